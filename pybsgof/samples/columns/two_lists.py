"""Tables that keep the times of failures in one column and those of suspensions in another."""

from dataclasses import replace

import numpy as np

from pybsgof.errors import DataError
from pybsgof.samples.columns.choices import Roles
from pybsgof.samples.columns.codes import looks_like_flags
from pybsgof.samples.columns.lives import Lives, parse_times
from pybsgof.samples.columns.names import role_of, side_of, time_rank
from pybsgof.samples.columns.numbers import is_missing, is_numeric, rough_value
from pybsgof.samples.columns.table import Column, labels


def find_lists(roles: Roles) -> bool:
    """Take the two lists, unless the user or another column gives the time or the status."""
    sides = [
        [c for c in roles.free if side_of(c.name) == side and is_numeric(c)]
        for side in ("failed", "suspended")
    ]
    if roles or roles.choices.failure is not None or any(len(found) != 1 for found in sides):
        return False
    pair = failed, suspended = sides[0][0], sides[1][0]
    others = [column for column in roles.free if column not in pair]
    plain = (None, "identifier", "covariate")
    if any(role_of(c.name) not in plain or time_rank(c.name) for c in others):
        return False
    if (others and not all(time_rank(c.name) for c in pair)) or any(map(looks_like_flags, pair)):
        return False
    _refuse_two_times_a_unit(failed, suspended)
    roles["failure_times"], roles["censored_times"] = pair
    return True


def _refuse_two_times_a_unit(failed: Column, suspended: Column) -> None:
    """A row may also be one unit, with its failure and the time when it would have been stopped."""
    rows = list(zip(failed.cells, suspended.cells, strict=True))
    shared = [(a, b) for a, b in rows if not is_missing(a) and not is_missing(b)]
    shorter = len(shared) < len(rows) and shared == rows[: len(shared)]
    if shorter and any(rough_value(a) > rough_value(b) for a, b in shared):
        return  # No unit is seen to fail after it was stopped.
    if shared and not any(is_missing(b) for _, b in rows):
        raise DataError(
            f"{failed.source}: columns {labels([failed, suspended])} may be two lists, or two "
            "times for each unit. Give every unit a row of its own, with only one of them filled."
        )


def listed_lives(roles: Roles) -> Lives:
    """Stack the filled cells of the failures' column on those of the suspensions'."""
    sides = failed, _ = roles["failure_times"], roles["censored_times"]
    found = [(c, i) for c in sides for i, cell in enumerate(c.cells) if not is_missing(cell)]
    rows, positions = [c.rows[i] for c, i in found], [c.position for c, _ in found]
    stacked = Column(failed.source, "", 1, [c.cells[i] for c, i in found], rows, positions)
    time = parse_times(stacked, roles.table)
    event = np.array([column is failed for column, _ in found])
    stacked.require(~(event & time.censored), f"is marked as censored, but {failed} has it")
    stacked.require(event | ~time.below, "is marked as a failure, but stands among the censored")
    return Lives(
        np.where(time.below, -np.inf, time.values),
        np.where(event, time.values, np.inf),
        np.ones(event.size),
        np.array([index for _, index in found]),
        origin=replace(stacked, cells=()),
    )
