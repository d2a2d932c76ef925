"""Decides which column holds the times, the status, the removals and the counts."""

from collections.abc import Mapping
from itertools import pairwise
from typing import Any

from pybsgof.errors import DataError
from pybsgof.samples.columns.codes import (
    looks_like_flags,
    marks_suspensions,
    mentions_censoring,
    names_outcomes,
)
from pybsgof.samples.columns.lists import gather, is_list, refuse_spaced_thousands
from pybsgof.samples.columns.names import (
    fold,
    is_age,
    is_running_total,
    is_time_to_failure,
    may_count_units,
    role_of,
    side_of,
    time_rank,
    time_unit,
    tokens,
)
from pybsgof.samples.columns.numbers import counts_rows, is_missing, mostly_numbers, rough_value
from pybsgof.samples.columns.status import failures
from pybsgof.samples.columns.table import SPACE, Column, Table, labels, option

STATUS_ROLES = ("event", "censored", "censoring")
_NOTHING = ("none", "ok", "nenhum", "nenhuma", "ninguno", "ninguna")
_HINTS = ("cens", "fail", "stat", "falh", "fall", "result", "caus")
_KINDS = (STATUS_ROLES, ("removed",), ("count",), ("left",), ("right",))


def find_column(table: Table, wanted: Any, what: str) -> Column:
    """The column that an option names: exactly, by its number, or whatever its case and units."""
    text = str(wanted)
    tests = (
        lambda column: column.name == wanted,
        lambda column: str(column.position) == text,
        lambda column: fold(column.name) == fold(text),
        lambda column: tokens(column.name) == tokens(text) != [],
    )
    for test in tests:
        found = list(filter(test, table.columns))
        if len(found) > 1:
            numbers = " or ".join(str(column.position) for column in found[:6])
            raise DataError(
                f"{table.source} has several columns named {wanted!r}. Give {what} as the "
                f"column's number: {numbers}."
            )
        if found:
            return found[0]
    raise DataError(
        f"{table.source} has no column {wanted!r} for {what}. Its columns are: {table.listing()}."
    )


def assign(table: Table, asked: Mapping[str, Any]) -> dict[str, Column]:
    """Map roles to columns. `asked` has the user's choices, where "none" rules a role out."""
    names = {column.name for column in table.columns}
    declined = {role for role, name in asked.items() if name == "none" and name not in names}
    wanted = {role: name for role, name in asked.items() if role not in declined}
    pooled = wanted.get("time") == "all" and "all" not in names
    if pooled or (not wanted and is_list(table)):
        return {"time": _pool(table, wanted)}
    roles = {role: find_column(table, name, role) for role, name in wanted.items()}
    if len(set(roles.values())) < len(roles):
        raise DataError(f"One column cannot serve twice; got {wanted}.")
    if len(table.columns) == 1 and not roles and _may_stand_alone(table.columns[0]):
        return {"time": table.columns[0]}
    for kind in _KINDS:
        if asked.keys().isdisjoint(kind):
            roles |= _by_name(table, kind, roles)
    if "time" in asked or not {"left", "right"} <= roles.keys():
        roles = {r: c for r, c in roles.items() if r in asked or r not in ("left", "right")}
    if roles.keys().isdisjoint(("time", "left", "right")):
        roles["time"] = _time_column(table, roles)
    if not declined and roles.keys().isdisjoint((*STATUS_ROLES, "removed")):
        roles |= _unnamed_status(table, roles)
    if not declined and "count" not in roles:
        _refuse_possible_counts(table, roles)
    _check_combination(table, roles)
    if "time" not in asked:
        _refuse_mixed_units(table, roles)
    return roles


def _pool(table: Table, wanted: Mapping[str, Any]) -> Column:
    if wanted.keys() - {"time"}:
        raise DataError(
            "With time='all' every cell is a lifetime, so no other column can be named."
        )
    if table.headed:
        table.notes.append(f"Passed over the line above the numbers: {table.listing()}.")
    column = gather(table)
    if not wanted and table.delimiter == SPACE:
        refuse_spaced_thousands(column)
    return column


def _may_stand_alone(column: Column) -> bool:
    """Whether a file's only column can be its lifetimes, as one called "Failures" can."""
    role = role_of(column.name)
    return role not in ("removed", "count") and not (role and looks_like_flags(column))


def _free(table: Table, roles: Mapping[str, Column]) -> list[Column]:
    return [column for column in table.columns if column not in roles.values()]


def _declared_role(column: Column) -> str | None:
    """The role of a column by its name and, for names with several uses, its content."""
    role, words = role_of(column.name), tokens(column.name)
    whole = all(cell.isascii() and cell.isdigit() and len(cell) < 15 for cell in column.cells[:500])
    if role == "failures":
        return "count" if whole and "0" not in column.cells else "event"
    if role == "event" and counts_rows(column.cells) and column.cells[0] == "1":
        return None  # "Failure number"
    if role == "count" and words[0].startswith("fre") and _is_setting(column):
        return None
    if words in (["r"], ["ri"], ["r", "i"]) and whole and "0" in column.cells:
        return "removed"
    if role != "count" and may_count_units(column.name) and whole:
        # Not a row number, the size of the whole test, the number still at risk, or the N cycles
        # of a fatigue test.
        steps = {(int(b) > int(a)) - (int(b) < int(a)) for a, b in pairwise(column.cells[:500])}
        return "count" if len(steps) > 1 and min(map(int, column.cells[:500])) < 100 else None
    return None if role in ("identifier", "covariate") else role


def _is_setting(column: Column) -> bool:
    """Whether a frequency is the same in every row, as that of a test machine is."""
    return len(column.cells) > 2 and len(set(column.cells)) == 1 and column.cells[0] != "1"


def _by_name(table: Table, kind: tuple[str, ...], roles: dict[str, Column]) -> dict[str, Column]:
    found = [(r, c) for c in _free(table, roles) if (r := _declared_role(c)) and r in kind]
    if len(found) > 1 and kind == STATUS_ROLES:
        found = _one_status(found)
    if len(found) > 1:
        raise DataError(
            f"{table.source}: columns {labels([column for _, column in found])} compete for one "
            f"role. Choose with {option(kind[0])}."
        )
    return dict(found)


def _one_status(found: list[tuple[str, Column]]) -> list[tuple[str, Column]]:
    """Of several columns named like a status, keep one if those that are coded like it agree."""
    coded = [(r, c) for r, c in found if looks_like_flags(c) or names_outcomes(c)]
    if any(mostly_numbers(column.cells) for role, column in found if (role, column) not in coded):
        return found
    readings = {failures(column, role)[0].tobytes() for role, column in coded}
    return coded[:1] if len(readings) == 1 else found


def _time_column(table: Table, roles: dict[str, Column]) -> Column:
    free = _free(table, roles)
    named = [column for column in free if time_rank(column.name)]
    found = [column for column in named if mostly_numbers(column.cells)]
    found = [column for column in found if not looks_like_flags(column)] or found
    if found:
        found = _likeliest_times(found)
    else:
        found = [c for c in named if time_rank(c.name) > 1] or list(filter(_may_be_times, free))
        found = found or named  # Its cells will show what is wrong with them.
    if len(found) == 1:
        return found[0]
    if not found:
        raise DataError(
            f"{table.source} has no column of lifetimes among: {table.listing()}. Name one with "
            f"{option('time')}, or pass over lines at the top with {option('skip')}."
        )
    others = (
        "--left and --right" if table.headed else "--event, --removed, --count, --left, --right"
    )
    raise DataError(
        f"{table.source}: the lifetimes may be in any of the columns {labels(found)}. Choose with "
        f"{option('time', found[0].handle)}, or --time all if every cell is a lifetime. "
        f"Columns can also be named with {others}."
    )


def _likeliest_times(found: list[Column]) -> list[Column]:
    """Narrow down columns named like times. "Repair time" is no likelier than "Hours"."""
    to_failure = [column for column in found if is_time_to_failure(column.name)]
    if any(time_rank(column.name) == 3 for column in found):
        found = [c for c in found if time_rank(c.name) > 1 or c in to_failure]
        return [column for column in found if column.name.lower() == "time"] or found
    if to_failure:
        return [c for c in found if c in to_failure or side_of(c.name)]
    if any(time_rank(column.name) == 2 for column in found):
        return [column for column in found if not is_age(column.name)]
    return found


def _may_be_times(column: Column) -> bool:
    if role_of(column.name) in ("identifier", "covariate") or counts_rows(column.cells):
        return False
    return mostly_numbers(column.cells) and not looks_like_flags(column)


def _unnamed_status(table: Table, roles: dict[str, Column]) -> dict[str, Column]:
    """Take a status column that its content gives away, and refuse to ignore a possible one."""
    free = list(filter(_may_be_remarks, _free(table, roles)))
    worded = list(filter(names_outcomes, free))
    if len(worded) == 1:
        return {"censored" if marks_suspensions(worded[0]) else "event": worded[0]}
    doubtful = worded or [
        c for c in free if _may_mark_censoring(c) or _marks_the_longest(c, roles.get("time"))
    ]
    if not doubtful:
        return {}
    column = doubtful[0]
    if (
        not table.headed
        and len(doubtful) == 1
        and looks_like_flags(column)
        and "2" not in column.cells
    ):
        table.notes.append(
            f"With no header, {column} was taken to mark the failures. If it marks the censored "
            f"units, use {option('censored', column.position)}."
        )
        return {"event": column}
    raise DataError(
        f"{table.source}: {column} may say which units were censored. Use "
        f"{option('event', column.handle)} if it marks the failures, --censored if it marks the "
        "others, --removed if it counts withdrawals, or --event none to ignore it."
    )


def _may_be_remarks(column: Column) -> bool:
    if tokens(column.name) == ["obs"]:  # A row's number in English, and remarks in Portuguese.
        return not mostly_numbers(column.cells)
    return role_of(column.name) not in ("identifier", "covariate")


def _may_mark_censoring(column: Column) -> bool:
    codes = set(column.cells)
    if len(codes) < 2 or counts_rows(column.cells):
        return False
    if mentions_censoring(column):
        return True
    hinted = any(stem in fold(column.name) for stem in _HINTS)
    removals = "0" in codes and all(code.isdigit() for code in codes - {""})
    signs = codes <= {"", "*", "+", "x", "X"}
    # A unit with no failure mode did not fail.
    blanks = any(is_missing(code) or fold(code) in _NOTHING for code in codes)
    telling = hinted and (len(codes) == 2 or blanks)
    return looks_like_flags(column) or removals or signs or telling


def _marks_the_longest(column: Column, time: Column | None) -> bool:
    """Whether the units of the longest time, and no others, carry a remark, as runouts do."""
    codes = set(column.cells)
    if time is None or len(codes) != 2 or len(column.cells) < 4 or mostly_numbers(codes):
        return False
    pairs = list(zip(time.cells, column.cells, strict=True))
    few, many = sorted(({t for t, own in pairs if own == code} for code in codes), key=len)
    return len(few) == 1 and max(map(rough_value, few)) > max(map(rough_value, many))


def _refuse_possible_counts(table: Table, roles: dict[str, Column]) -> None:
    for column in _free(table, roles):
        counting = may_count_units(column.name) or role_of(column.name) == "count"
        counting |= tokens(column.name) in (["weights"], ["f"], ["fi"])
        counting |= _tallies_failures(column) and roles.keys() == {"time"}
        whole = all(map(str.isdecimal, column.cells)) and set(column.cells) != {"1"}
        running = is_running_total(column.name) and roles.keys() == {"time"}
        if running and whole and _moves_by_several(column):
            raise DataError(
                f"{table.source}: {column} looks like a running total, so a row may stand for "
                "several units. Add a column with the failures of each row, or use "
                f"{option('count', 'none')} if each row is one failure."
            )
        if counting and whole and not counts_rows(column.cells):
            raise DataError(
                f"{table.source}: {column} may be the number of units that each row stands for. "
                f"Use {option('count', column.handle)} if so, or --count none to ignore it."
            )


def _tallies_failures(column: Column) -> bool:
    return side_of(column.name) == "failed" and not time_rank(column.name)


def _moves_by_several(column: Column) -> bool:
    return any(abs(float(b) - float(a)) > 1 for a, b in pairwise(column.cells[:500]))


def _refuse_mixed_units(table: Table, roles: dict[str, Column]) -> None:
    for column in _free(table, roles):
        cells = [cell for cell in dict.fromkeys(column.cells) if cell]
        if any(len(cell) > 1 for cell in cells) and all(map(time_unit, cells)):
            first = time_unit(cells[0])
            other = [i for i, cell in enumerate(column.cells) if cell and time_unit(cell) != first]
            if other:
                raise column.fault(
                    other,
                    f"is another unit than {cells[0]!r}. Convert the times to one unit or, if "
                    f"they are in one, name their column with {option('time')}",
                )


def _check_combination(table: Table, roles: dict[str, Column]) -> None:
    limits = roles.keys() & {"left", "right"}
    if len(limits) == 1:
        raise DataError("Interval-censored data need both a left and a right column.")
    if {"event", "censored"} <= roles.keys():
        raise DataError("Name an event column or a censored column, not both.")
    others = [c for role, c in roles.items() if role not in ("left", "right", "count")]
    others += [column for column in _free(table, roles) if time_rank(column.name) == 3]
    if limits and others:
        raise DataError(
            f"{table.source}: the limits {labels([roles['left'], roles['right']])} and "
            f"{others[0]} both describe the lifetimes. Name one time column with {option('time')}, "
            "or keep only the limits, with the right one empty for a unit still running. Numbers "
            f"of units go to {option('count')}."
        )
