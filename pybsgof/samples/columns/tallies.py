"""Tables that count units at each time: life tables, and units that were tested once."""

from itertools import product

import numpy as np

from pybsgof.errors import DataError
from pybsgof.numerics import Array
from pybsgof.samples.columns.choices import Roles
from pybsgof.samples.columns.codes import looks_like_flags, names_outcomes, names_sides
from pybsgof.samples.columns.lives import Lives, limits_of
from pybsgof.samples.columns.names import (
    is_running_total,
    may_count_units,
    role_of,
    tally_of,
    tokens,
)
from pybsgof.samples.columns.numbers import is_numeric, parse_counts, values_of, whole_values
from pybsgof.samples.columns.table import Column, labels, option, options

_WIDEST = 30
"""Columns that are known only by their values are looked for among this many."""


def find_tallies(roles: Roles) -> None:
    """Take the number of failures in each row, if other columns count the units that did not fail.

    The roles are "failed" and "withdrawn", with "at_risk", "tested" or the undecided "size".
    """
    named = roles.has("at_risk", "tested")
    worded = any(names_outcomes(c) or names_sides(c) for c in roles.free)
    ruled_out = roles.declined("count") or roles.choices.failure is not None or "censored" in roles
    if not named and (ruled_out or worded):
        return
    free = [column for column in roles.free if is_numeric(column)]
    given = [roles[role] for role in ("count", "event") if role in roles]
    failed = given or [column for column in free if tally_of(column.name) == "failed"]
    withdrawn = [c for c in free if tally_of(c.name) == "withdrawn"]
    withdrawn = [roles["removed"]] if "removed" in roles else withdrawn
    if len(given) > 1 or len(withdrawn) > 1 or (len(failed) > 1 and not named):
        return
    found = {"withdrawn": withdrawn[0]} if withdrawn else {}
    if named:
        failed = failed or [c for c in free if role_of(c.name) in ("count", "event")]
        if len(failed) != 1:
            raise DataError(
                f"{roles.table.source}: name the column that counts the failures with "
                f"{option('count')}."
            )
        found["failed"] = failed[0]
    else:
        found |= _life_table(roles, failed, withdrawn) or _by_names(roles, failed, withdrawn)
    if "failed" in found:
        for role in ("count", "event", "removed"):
            roles.pop(role, None)
        roles |= found


def _life_table(roles: Roles, failed: list[Column], withdrawn: list[Column]) -> dict[str, Column]:
    """A column that falls by the failures of each row is the units at risk, whatever its name."""
    if roles.declined("at_risk"):
        return {}
    table = roles.table
    plain = [c for c in roles.free[:_WIDEST] if role_of(c.name) not in ("identifier", "covariate")]
    whole = [c for c in plain if c not in withdrawn and whole_values(c, table) is not None]
    gone = whole_values(withdrawn[0], table, gaps=True) if withdrawn else 0
    for risk, failures in product(whole, failed or whole):
        left, ended = whole_values(risk, table), whole_values(failures, table, gaps=True)
        if risk is failures or left is None or ended is None or gone is None:
            continue
        if (
            left.size < (2 if failed and tally_of(risk.name) else 3)
            or left[0] <= left[1] < left[-1]
        ):
            continue
        # A status of 1 in every row, beside counts or serial numbers that fall by 1, is no proof.
        named = tally_of(risk.name) in ("at_risk", "survivors") and bool(failed)
        if not named and (np.ptp(ended) == 0 or (ended.max() == 1 and role_of(risk.name))):
            continue
        out, fall = ended + gone, -np.diff(left)
        before = np.array_equal(fall, out[:-1]) and left[-1] >= out[-1]
        if fall.any() and (before or np.array_equal(fall, out[1:])):
            return {"failed": failures, "at_risk": risk}
    return {}


def _by_names(roles: Roles, failed: list[Column], withdrawn: list[Column]) -> dict[str, Column]:
    ended = whole_values(failed[0], roles.table, gaps=True) if failed else None
    if not failed or (ended is None and not withdrawn):
        return {}
    flags = looks_like_flags(failed[0]) and (ended is None or ended.max() <= 1)
    numbered = not {"n", "number", "num"}.isdisjoint(tokens(failed[0].name))
    if (flags and tally_of(failed[0].name) != "failed") or (
        flags and tokens(failed[0].name) == ["event"]
    ):
        return {}
    counted = not flags or numbered or role_of(failed[0].name) != "event"
    others = [c for c in roles.free if c not in failed and whole_values(c, roles.table) is not None]
    if any(role_of(c.name) in ("event", "censoring") and looks_like_flags(c) for c in others):
        return {}
    for kind in ("at_risk", "tested", "survivors", "size"):
        found = [column for column in others if tally_of(column.name) == kind]
        role = kind if kind in ("at_risk", "tested") else "size"
        if kind == "size" and withdrawn:  # It may be the sum of the two.
            continue
        if len(found) != 1 or roles.declined(role, "at_risk" if role == "size" else role):
            continue
        # Beside a status of 0 and 1, "n" is the number of units that the row stands for.
        if counted or kind == "tested" or (kind == "survivors" and not looks_like_flags(found[0])):
            return {"failed": failed[0], role: found[0]}
    if withdrawn:
        return {"failed": failed[0]} if _are_tallies(roles, failed[0], withdrawn[0]) else {}
    return (
        {"failed": failed[0]}
        if "left" in roles
        and not looks_like_flags(failed[0])
        and role_of(failed[0].name) == "failures"
        else {}
    )


def find_unnamed_risk(roles: Roles) -> None:
    """Once the time is known, take a column that falls with it by at least the failures."""
    role = next((role for role in ("failed", "count", "event") if role in roles), None)
    clock = roles.get("time") or roles.get("right")
    if not role or not clock or roles.has("at_risk", "tested", "size") or roles.declined("at_risk"):
        return
    if tally_of(roles[role].name) != "failed" or (role == "count" and roles.status):
        return
    time, out = values_of(clock, roles.table), whole_values(roles[role], roles.table, gaps=True)
    gone = whole_values(roles["withdrawn"], roles.table, gaps=True) if "withdrawn" in roles else 0
    if time is None or out is None or gone is None or out.size < 3 or out.max() < 2:
        return
    for column in roles.free[:_WIDEST]:
        number = whole_values(column, roles.table)
        if number is None or role_of(column.name) in ("identifier", "covariate"):
            continue
        series = series_of(roles, without=column)
        lost = _lost(column, roles, time, out + gone, series)
        if lost.min() >= 0 and np.unique(number).size > 2:
            roles["failed"], roles["size"] = roles.pop(role), column
            return


def _are_tallies(roles: Roles, failed: Column, withdrawn: Column) -> bool:
    """Whether the columns count units, and are not flags or the time when a test would stop."""
    failures, others = (values_of(column, roles.table) for column in (failed, withdrawn))
    if not {"at", "to"}.isdisjoint(tokens(failed.name) + tokens(withdrawn.name)):
        return False
    if failures is None or others is None:
        return True  # Their cells will show what is wrong with them.
    if role_of(withdrawn.name) == "removed" or withdrawn is roles.get("removed"):
        # One failure a row is progressive censoring.
        return not np.all(failures == 1) and (role_of(failed.name) != "event" or any(failures > 1))
    if role_of(failed.name) == "failures" or np.any(failures > 1):
        return True
    return bool(np.any(others > 1) and not np.all(others > 0))


def failure_counts(column: Column, roles: Roles, *, gaps: bool = False) -> Array:
    """The units of each row, also where the column adds them up."""
    count = parse_counts(column, roles.table, gaps=gaps)
    if not is_running_total(column.name) or tally_of(column.name) == "survivors":
        return count
    count = np.diff(count, prepend=0)
    column.require(count >= 0, "is less than the running total above it")
    roles.table.notes.append(f"The running total in {column} became the failures of each row.")
    return count


def series_of(roles: Roles, without: Column | None = None) -> Array | None:
    """Label the groups of a table that lists its times once for each group."""
    time = values_of(roles.get("time") or roles.get("right") or roles["end"], roles.table)
    if time is None or np.all(np.diff(time) > 0):
        return None
    others = (*roles.covariates, *roles.free)
    groups = [c.levels[0] for c in others if len(c.few) > 1 and c is not without]
    if len(groups) > 1:
        groups.append(np.unique(groups, axis=1, return_inverse=True)[1].ravel())
    for group in groups:
        order = np.argsort(group, kind="stable")
        same = np.diff(group[order]) == 0
        steps = np.diff(time[order])[same]
        tied = "failed" not in roles  # With a status, a time has a row for each kind of unit.
        if 2 * same.sum() >= same.size and np.all(steps >= 0 if tied else steps > 0):
            return group
    return None


def tallied_lives(roles: Roles) -> Lives:
    """The failures of each row, and the units that were last seen running there."""
    table, series = roles.table, series_of(roles)
    failed = failure_counts(roles["failed"], roles, gaps=True)
    gone = (
        parse_counts(roles["withdrawn"], table, gaps=True) if "withdrawn" in roles else 0 * failed
    )
    left, right = limits_of(roles, None, series)
    rows = np.arange(failed.size)
    lives = Lives(left, right, failed, rows)
    time = lives.last_seen
    roles["failed"].require((right < np.inf) | (failed == 0), "counts failures at a censored time")
    if roles.has("size", "tested"):
        _settle(roles, time, failed + gone, series)
    if "tested" in roles:
        column = roles["tested"]
        gone = parse_counts(column, table) - (tally_of(column.name) != "survivors") * failed
        roles["failed"].require(gone >= 0, f"is more than the units in {column}")
        lives = lives._replace(left=np.full(failed.size, -np.inf))
        table.notes.append(
            "Each unit was taken as tested once, so a failure happened before its test."
        )
    elif "at_risk" in roles:
        lost = _lost(roles["at_risk"], roles, time, failed + gone, series)
        roles["at_risk"].require(
            lost >= 0,
            "does not fit the failures and the other rows. The units at risk must fall at least by "
            f"the units that leave. Use {option('where')} to read one group at a time",
        )
        if np.count_nonzero(lost) > (1 if series is None else np.unique(series).size):
            table.notes.append(
                f"Units that leave {roles['at_risk']} without failing were censored at the last "
                "time when they were counted."
            )
        gone = gone + lost
        if "left" not in roles and not roles.asked("left"):
            table.notes.append(
                "The failures of the life table were taken at the times given. If they happened "
                f"since the time before, use {option('left', 'previous')}."
            )
    lives = lives.plus(time, gone, rows)
    return lives.take(np.flatnonzero(lives.units))


def _lost(column: Column, roles: Roles, time: Array, out: Array, series: Array | None) -> Array:
    """The units last seen in each row, beyond those that are `out`. It is negative at a misfit."""
    number = parse_counts(column, roles.table)
    series = np.zeros(time.size) if series is None else series
    order = np.lexsort((time, series))
    continues = np.append(np.diff(series[order]) == 0, False)
    readings = []
    for before in (number, number + out):  # The column counts before each row, or after it.
        lost = np.empty(time.size)
        lost[order] = (before - out)[order] - continues * np.roll(before[order], -1)
        readings.append(lost)
    if tally_of(column.name) == "survivors":
        readings.reverse()
    exact = [lost for lost in readings if not lost[order][continues].any() and lost.min() >= 0]
    return (exact or readings)[0]


def _settle(roles: Roles, time: Array, out: Array, series: Array | None) -> None:
    """Decide whether a column counts the same units again and again, or new ones in each row."""
    if roles.asked("tested"):
        return
    column, failed = roles.get("size") or roles["tested"], roles["failed"]
    lost = _lost(column, roles, time, out, series)
    number = parse_counts(column, roles.table)
    same = np.ptp(number) == 0
    repeated = lost.min() >= 0 and time.size > 1
    total = same and out.sum() <= number[0] and "size" in roles
    groups = 1 if series is None else np.unique(series).size
    if repeated and not same and np.count_nonzero(lost) <= groups and time.size > 2 * groups:
        roles["at_risk"] = roles.pop("size" if "size" in roles else "tested")
    elif repeated or total or is_running_total(failed.name):
        again = (
            options(count=failed.handle, units=int(number[0]), at_risk="none", tested="none")
            if same
            else option("at_risk", column.handle)
        )
        raise DataError(
            f"{roles.table.source}: columns {labels([column, failed])} have two meanings. Use "
            f"{again} if the same units were followed from row to row, or "
            f"{option('tested', column.handle)} if each row has its own units, tested once."
            + (
                ""
                if same or "tested" in roles
                else f" To ignore {column}, use {option('at_risk', 'none')}."
            )
        )
    elif "size" in roles:
        if (
            tally_of(column.name) == "size"
            and not may_count_units(column.name)
            and len(tokens(column.name)) == 1
        ):
            raise DataError(
                f"{roles.table.source}: {column} may be the units that were tested once at each "
                f"time. Use {option('tested', column.handle)} if so, or "
                f"{option('at_risk', 'none')} to ignore it."
            )
        roles["tested"] = roles.pop("size")
