"""Tables that keep failures and suspensions in a column each: as two tallies, or as two lists."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from pybsgof.errors import DataError
from pybsgof.samples.columns.codes import looks_like_flags
from pybsgof.samples.columns.names import role_of, side_of, time_rank, tokens
from pybsgof.samples.columns.numbers import is_missing, mostly_numbers, rough_value
from pybsgof.samples.columns.roles import find_column
from pybsgof.samples.columns.table import Column, Table, labels


class Pair(NamedTuple):
    """The two columns. They hold numbers of units if `tallies`, and otherwise times."""

    failed: Column
    suspended: Column
    tallies: bool


def find_pair(table: Table, asked: Mapping[str, Any]) -> Pair | None:
    """The table's pair of columns, unless the user or another column gives the status."""
    sides = [
        [c for c in table.columns if side_of(c.name) == side and mostly_numbers(c.cells)]
        for side in ("failed", "suspended")
    ]
    if asked.keys() - {"time"} or any(len(found) != 1 for found in sides):
        return None
    pair = failed, suspended = sides[0][0], sides[1][0]
    others = [column for column in table.columns if column not in pair]
    if any(role_of(column.name) not in (None, "identifier", "covariate") for column in others):
        return None
    if asked and (asked["time"] == "all" or find_column(table, asked["time"], "time") in pair):
        return None
    timed = [bool(time_rank(column.name)) for column in pair]
    if asked or any(time_rank(column.name) for column in others):
        return Pair(failed, suspended, True) if not any(timed) and _are_tallies(*pair) else None
    if not (all(timed) or not others) or any(map(looks_like_flags, pair)):
        return None
    _refuse_two_times_a_unit(failed, suspended)
    return Pair(failed, suspended, False)


def _are_tallies(failed: Column, suspended: Column) -> bool:
    """Whether the columns count units, and are not flags or the time when a test would stop."""
    if not {"at", "to"}.isdisjoint(tokens(failed.name) + tokens(suspended.name)):
        return False
    failures, others = ([rough_value(cell) for cell in set(c.cells)] for c in (failed, suspended))
    if role_of(failed.name) == "failures" or any(value > 1 for value in failures):
        return True
    return any(value > 1 for value in others) and not all(value > 0 for value in others)


def _refuse_two_times_a_unit(failed: Column, suspended: Column) -> None:
    """A row may also be one unit, with its failure and the time when it would have been stopped."""
    rows = list(zip(failed.cells, suspended.cells, strict=True))
    shared = any(not is_missing(a) and not is_missing(b) for a, b in rows)
    if shared and not any(is_missing(b) for _, b in rows):
        raise DataError(
            f"{failed.source}: columns {labels([failed, suspended])} may be two lists, or two "
            "times for each unit. Give every unit a row of its own, with only one of them filled."
        )
