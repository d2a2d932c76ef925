"""Decides which column holds the times, the status, the removals and the counts."""

from itertools import pairwise

import numpy as np

from pybsgof.errors import DataError
from pybsgof.samples.columns.choices import STATUS_ROLES, Roles
from pybsgof.samples.columns.clocks import find_time, find_two_columns
from pybsgof.samples.columns.codes import (
    ANSWERS,
    OUTCOMES,
    SIDES,
    as_code,
    few_codes,
    lists_modes,
    looks_like_flags,
    marks_suspensions,
    names_outcomes,
    names_sides,
)
from pybsgof.samples.columns.dates import holds_dates
from pybsgof.samples.columns.entry import find_entry, release_unlikely_entry, speaks_of_truncation
from pybsgof.samples.columns.lists import gather, is_list, refuse_spaced_thousands
from pybsgof.samples.columns.names import is_failure_mode, may_count_units, role_of, tokens
from pybsgof.samples.columns.numbers import counts_rows, is_numeric, values_of, whole_values
from pybsgof.samples.columns.status import failures, listed_codes
from pybsgof.samples.columns.table import SPACE, Column, labels, option
from pybsgof.samples.columns.tallies import find_tallies, find_unnamed_risk
from pybsgof.samples.columns.two_lists import find_lists


def assign(roles: Roles) -> None:
    """Give a column to each role that the table has, beyond those that the user named."""
    _assign(roles)
    _check_combination(roles)


def _assign(roles: Roles) -> None:
    table = roles.table
    if roles.keywords.get("time") == "all" or (
        not roles and not roles.covariates and is_list(table)
    ):
        roles["time"] = _pool(roles)
        return
    if len(roles.free) == 1 and not roles and _may_stand_alone(roles.free[0]):
        roles["time"] = roles.free[0]
        return
    if not roles.declined(*STATUS_ROLES) and find_lists(roles):
        return
    find_entry(roles)
    find_two_columns(roles)
    find_tallies(roles)
    for kind in () if "failed" in roles else (STATUS_ROLES, ("removed",), ("count",)):
        if not roles.asked(*kind):
            _take_by_name(roles, kind)
    if not roles.has(*STATUS_ROLES, "failed", "removed"):
        _take_status_in_words(roles)
    if "failed" not in roles and not roles.declined(*STATUS_ROLES):
        earlier = [c for c in roles.free if role_of(c.name) == "earlier" and looks_like_flags(c)]
        roles |= {"earlier": earlier[0]} if earlier else {}
    find_time(roles)
    find_unnamed_risk(roles)
    release_unlikely_entry(roles)
    if not table.headed and not roles.has(*STATUS_ROLES, "removed") and not roles.keywords:
        _take_bare_flags(roles)


def _pool(roles: Roles) -> Column:
    table = roles.table
    if roles:
        raise DataError(
            f"With {option('time', 'all')} every cell is a lifetime, so no other column can be "
            "named."
        )
    if table.headed:
        table.notes.append(f"Passed over the line above the numbers: {table.listing()}.")
    column = gather(table)
    if "time" not in roles.keywords and table.delimiter == SPACE:
        refuse_spaced_thousands(column)
    return column


def _may_stand_alone(column: Column) -> bool:
    """Whether a table's only column can be its lifetimes, as one called "Failures" can."""
    role = role_of(column.name)
    counts = role == "count" and tokens(column.name) != ["weights"]
    return role != "removed" and not counts and not (role and looks_like_flags(column))


def _declared_role(column: Column) -> str | None:
    """The role of a column by its name and, for names with several uses, its content."""
    role, words, head = role_of(column.name), tokens(column.name), column.cells[:500]
    whole = all(cell.isascii() and cell.isdigit() and len(cell) < 15 for cell in head)
    if holds_dates(column):
        return None
    if role == "failures":
        return "count" if whole and "0" not in head else "event"
    if role == "event" and counts_rows(column.cells) and head[0] == "1":
        return None  # "Failure number"
    if role == "count" and words[0].startswith("fre") and _is_setting(column):
        return None
    if words == ["weights"] and not (whole and min(map(int, head)) < 5):
        return None  # They may be masses.
    if words == ["e"] and set(column.few) in ({"0", "1"}, {"TRUE", "FALSE"}):
        return "event"  # As lifelines names it.
    if words in (["r"], ["ri"], ["r", "i"]) and whole and "0" in head:
        return "removed"
    if role != "count" and may_count_units(column.name) and whole:
        # Not a row number, the size of the whole test, the number still at risk, or the N cycles
        # of a fatigue test.
        steps = {(int(b) > int(a)) - (int(b) < int(a)) for a, b in pairwise(head)}
        return "count" if len(steps) > 1 and min(map(int, head)) < 100 else None
    return role


def _is_setting(column: Column) -> bool:
    """Whether a frequency is the same in every row, as that of a test machine is."""
    return len(column.cells) > 2 and len(column.few) == 1 and column.few != ["1"]


def _is_namesake(role: str, column: Column, roles: Roles) -> bool:
    """Whether the values speak against a role that the name only suggests, as "State" does."""
    words = tokens(column.name)
    if role == "event" and words in (["state"], ["estado"], ["events"], ["eventos"]):
        codes = set(map(as_code, column.cells[:200]))
        return not any(c in OUTCOMES or c in SIDES or c in ANSWERS[0] or c.isdigit() for c in codes)
    if words == ["e"] or (role == "removed" and words[0] in ("r", "ri") and roles.status):
        return roles.status is not None or any(role_of(c.name) in STATUS_ROLES for c in roles.free)
    if role != "count" or words == ["count"]:
        return False
    values = whole_values(column, roles.table)
    if not roles.choices.lenient:
        return may_count_units(column.name) and set(column.few) == {"0", "1"}
    if values is None or values.max() <= 1 or values.min() >= 100 or counts_rows(column.cells):
        return not all(cell == "1" for cell in column.few or "0")
    # In a frame, other columns are often settings of the test, with a few values that recur.
    setting = 0 < 4 * len(column.few) <= values.size and values.min() > 1
    return setting or (role_of(column.name) == "failures" and roles.status is not None)


def _take_by_name(roles: Roles, kind: tuple[str, ...]) -> None:
    found = [(r, c) for c in roles.free if (r := _declared_role(c)) and r in kind]
    found = [(role, column) for role, column in found if not _is_namesake(role, column, roles)]
    if len(found) > 1 and roles.choices.lenient:
        found = [
            (role, column) for role, column in found if column.name.lower() == kind[0]
        ] or found
    if len(found) > 1 and kind == STATUS_ROLES:
        found = _one_status(roles, found)
    if len(found) > 1:
        raise DataError(
            f"{roles.table.source}: columns {labels([column for _, column in found])} compete for "
            f"one role. Choose with {option(kind[0])}."
        )
    roles |= dict(found)


def _one_status(roles: Roles, found: list[tuple[str, Column]]) -> list[tuple[str, Column]]:
    """Of several columns named like a status, keep one if those that are coded like it agree."""
    sided = [(role, column) for role, column in found if _tells_sides(column, roles)]
    if len(sided) == 1:
        return sided
    coded = [(r, c) for r, c in found if looks_like_flags(c) or names_outcomes(c)]
    rivals = [values_of(c, roles.table) for r, c in found if (r, c) not in coded]
    if any(values is not None and not np.isnan(values).any() for values in rivals):
        return found
    readings = {failures(column, role)[0].tobytes() for role, column in coded}
    return coded[:1] if len(readings) == 1 else found


def _tells_sides(column: Column, roles: Roles) -> bool:
    """Whether Left and Right are kinds of censoring, and not the sides of a vehicle."""
    if not names_sides(column) or speaks_of_truncation(column):
        return False
    plain = all(
        code.isalpha() and "cens" not in code and SIDES.get(code, "interval") != "interval"
        for code in few_codes(column)
    )
    named = role_of(column.name) in STATUS_ROLES or "cens" in column.name.lower()
    typed = "left" in roles and tokens(column.name) in (["type"], ["kind"], ["indicator"])
    return not plain or named or typed or ("exact" in few_codes(column) and len(column.few) > 1)


def may_be_remarks(column: Column) -> bool:
    """Whether the column's name leaves room for a status."""
    if tokens(column.name) == ["obs"]:  # A row's number in English, and remarks in Portuguese.
        return not is_numeric(column)
    return role_of(column.name) not in ("identifier", "covariate")


def _take_status_in_words(roles: Roles) -> None:
    """Take a status column that its content gives away."""
    free = list(filter(may_be_remarks, roles.free))
    worded = [c for c in free if _tells_sides(c, roles)] or list(filter(names_outcomes, free))
    worded = worded or list(filter(lists_modes, free))
    if roles.choices.failure is not None:
        wanted = listed_codes(roles.choices.failure)
        worded = [
            c for c in free if is_failure_mode(c.name) and wanted <= set(map(as_code, c.few))
        ] or worded
    if len(worded) != 1:
        return
    if roles.declined(*STATUS_ROLES):
        if not _equal_limits(roles):
            return
        roles.table.notes.append(
            f"Although it was ruled out, {worded[0]} was read: equal limits alone do not say "
            "whether a unit failed."
        )
    roles["censored" if marks_suspensions(worded[0]) else "event"] = worded[0]


def _equal_limits(roles: Roles) -> bool:
    if not {"left", "right"} <= roles.keys():
        return False
    low, high = (values_of(roles[side], roles.table) for side in ("left", "right"))
    return low is not None and bool(np.any(low == high))


def _take_bare_flags(roles: Roles) -> None:
    flags = [column for column in roles.free if looks_like_flags(column) and len(column.few) > 1]
    if len(flags) == 1 and "2" not in flags[0].few:
        roles["event"] = flags[0]
        roles.table.notes.append(
            f"With no header, {flags[0]} was taken to mark the failures. If it marks the censored "
            f"units, use {option('censored', flags[0].position)}."
        )


def _check_combination(roles: Roles) -> None:
    for pair in (("left", "right"), ("start", "end")):
        if len(roles.keys() & pair) == 1:
            raise DataError(
                f"These data need both a {pair[0]} and {'an' if 'end' in pair else 'a'} {pair[1]} "
                f"column. Name them with {option(pair[0])} and {option(pair[1])}."
            )
    for one, other in (("event", "censored"), ("at_risk", "tested")):
        if {one, other} <= roles.keys():
            raise DataError(f"Name a column with {option(one)} or with {option(other)}, not both.")
    clocks = [roles[role] for role in ("time", "left", "start") if role in roles]
    if len(clocks) > 1:
        raise DataError(
            f"{roles.table.source}: columns {labels(clocks)} both describe the lifetimes. Name one "
            "time, or two limits, or a start and an end."
        )
    if roles.choices.failure is not None and not roles.status:
        raise DataError(f"A failure code needs a status column. Name it with {option('event')}.")
    if roles.choices.until is not None and "start" not in roles:
        raise DataError(
            f"{option('until')} needs the columns of a start and an end. Name them with "
            f"{option('start')} and {option('end')}."
        )
