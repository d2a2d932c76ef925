"""Finds the columns that measure the lifetimes: one time, two limits, or a start and an end."""

import re
from dataclasses import replace
from itertools import product

import numpy as np

from pybsgof.errors import DataError
from pybsgof.samples.columns.choices import Roles
from pybsgof.samples.columns.codes import looks_like_flags, names_sides
from pybsgof.samples.columns.dates import date_advice, dated_columns
from pybsgof.samples.columns.names import (
    is_age,
    is_time_to_failure,
    role_of,
    side_of,
    speaks_of_time,
    time_rank,
    tokens,
)
from pybsgof.samples.columns.numbers import counts_rows, is_missing, is_numeric, values_of
from pybsgof.samples.columns.table import Column, StoredCells, Table, labels, option, options

_LIMITS = (
    "lower/upper left/right low/high lo/hi from/to min/max l/r l/u ll/ul lb/ub xl/xr "
    "inferior/superior inf/sup desde/hasta"
)
_SPANS = (
    "start/end begin/end start/finish start/stop tstart/tstop starttime/endtime inicio/fim "
    "inicio/fin inicial/final time1/time2 time/time2 t1/t2 day1/day2 in/out"
)
"""Names that some programs use for limits, and others for the start and end of observation."""
_RANGE = re.compile(
    r"[(\[]?(\d[\d.,]*) ?(?:[-\u2013\u22a2\u22a3]|\|-|to|a|,(?=.*[\])])) ?(\d[\d.,]*|Inf)[\])]?"
)


def split_ranges(table: Table) -> Table:
    """Turn a column of classes such as 100-200 into two limits, if nothing else is a time."""
    timed = [column for column in table.columns if time_rank(column.name)]
    timed = timed or [
        c
        for c in table.columns
        if c.name and speaks_of_time(tokens(c.name)) and not role_of(c.name)
    ]
    if len(timed) != 1 or isinstance(timed[0].cells, StoredCells):
        return table
    column = timed[0]
    if 2 * sum(bool(_RANGE.fullmatch(cell)) for cell in column.cells[:20]) < len(column.cells[:20]):
        return table
    lows, highs = zip(*map(_class_limits, column.cells), strict=True)
    sides = [
        replace(column, name=f"{column.name} {word}", cells=cells)
        for word, cells in (("lower", lows), ("upper", highs))
    ]
    columns = [new for old in table.columns for new in (sides if old is column else [old])]
    note = f"The classes in {column} were read as lower and upper limits."
    return replace(table, columns=columns, notes=[*table.notes, note])


def _class_limits(cell: str) -> tuple[str, str]:
    match = _RANGE.fullmatch(cell)
    return (match[1], match[2]) if match else (cell, cell)


def _ordered(first: Column, second: Column, table: Table) -> bool:
    low, high = values_of(first, table), values_of(second, table)
    return low is not None and high is not None and not np.any(low > high)


def _pairs(roles: Roles, words: str) -> list[tuple[Column, Column, list[str]]]:
    """Columns whose names differ in one pair of words, with the words that they share."""
    names = {
        c: tokens(c.name)
        for c in roles.free[:200]
        if is_numeric(c) or all(map(is_missing, c.cells))
    }
    found = []
    for low, high in (pair.split("/") for pair in words.split()):
        firsts, seconds = ([c for c in names if word in names[c]] for word in (low, high))
        for first, second in product(firsts, seconds):
            stem = [word for word in names[first] if word != low]
            if first is not second and stem == [word for word in names[second] if word != high]:
                found.append((first, second, stem))
    return found


def named_limits(roles: Roles) -> tuple[Column, Column] | None:
    """The unused columns that are named like a lower and an upper limit of the lifetimes."""
    bare = [[c for c in roles.free if role_of(c.name) == side] for side in ("left", "right")]
    found = [
        (first, second)
        for first, second in product(*bare)
        if is_numeric(first) or is_numeric(second)
    ]
    timed = [c for c in roles.free if time_rank(c.name) and is_numeric(c)]
    for first, second, stem in _pairs(roles, _LIMITS):
        # "Stress lower" is a limit of the lifetimes only if nothing else can be.
        plain = "lower" in tokens(first.name) or "left" in tokens(first.name)
        sure = speaks_of_time(stem) and (bool(stem) or not timed)
        fits = plain or _ordered(first, second, roles.table)
        if (sure or (plain and not timed)) and fits and (first, second) not in found:
            found.append((first, second))
    if len(found) > 1 and "time" not in roles:
        raise DataError(
            f"{roles.table.source}: several pairs of columns may be the limits of the lifetimes. "
            f"Choose one, as in {options(left=found[0][0].handle, right=found[0][1].handle)}."
        )
    return found[0] if found else None


def is_last_inspection(column: Column) -> bool:
    """Whether the name is that of the last time when a unit was seen working."""
    name = " ".join(tokens(column.name))
    pattern = r"\b(last|previous|prior|ultim[oa]|anterior)\b"
    seen = r"insp|check|good|\bok\b|work|surviv|readout"
    return bool(re.search(pattern, name) and re.search(seen, name)) and is_numeric(column)


def find_two_columns(roles: Roles) -> None:
    """Take two dates or two limits, unless a single column is plainly the time."""
    if roles.has("start", "end"):
        roles |= {} if {"start", "end"} <= roles.keys() else dated_columns(roles)
        return
    if roles.has("time", "left", "right") or roles.asked("left", "right"):
        return
    limits = named_limits(roles)
    timed = [
        c for c in roles.free if time_rank(c.name) and is_numeric(c) and c not in (limits or ())
    ]
    if limits and not any(time_rank(column.name) == 3 for column in timed):
        roles["left"], roles["right"] = limits
    elif not roles.asked("start", "end"):
        found = _installed_and_removed(roles) or ({} if timed else dated_columns(roles))
        roles |= found if set(timed) <= set(found.values()) else {}


def _installed_and_removed(roles: Roles) -> dict[str, Column]:
    """Two readings of a meter, or two dates as a spreadsheet numbers them."""
    numeric = list(filter(is_numeric, roles.free))
    starts = [c for c in numeric if re.search("instal|commission", c.name.lower())]
    ends = [c for c in numeric if re.search("remov|fail|retir|replac|fal[hl]", c.name.lower())]
    ends = [column for column in ends if not is_time_to_failure(column.name)]
    if (
        len(starts) == len(ends) == 1
        and starts != ends
        and _ordered(starts[0], ends[0], roles.table)
    ):
        return {"start": starts[0], "end": ends[0]}
    return {}


def find_time(roles: Roles) -> None:
    """Take the time, with the last inspection before it, once the other roles are settled."""
    if not roles.has("time", "left", "right", "start", "end"):
        _take_span(roles)
    if roles.has("start", "end") or {"left", "right"} <= roles.keys():
        return
    if "right" in roles and roles.keywords.get("left") in ("previous", "zero"):
        roles["time"] = roles.pop("right")
    before = [] if roles.asked("left") else list(filter(is_last_inspection, roles.free))
    if not roles.has("time", "right") and not (
        "left" in roles and not is_last_inspection(roles["left"])
    ):
        others = [column for column in roles.free if column not in before]
        roles["time"] = time_column(
            roles, others if any(map(_may_be_times, others)) else roles.free
        )
    if (
        "time" in roles
        and len(before) == 1
        and before[0] is not roles["time"]
        and _ordered(before[0], roles["time"], roles.table)
    ):
        roles["left"] = before[0]
    if "left" in roles and "time" in roles and "right" not in roles:
        roles["right"] = roles.pop("time")


def _take_span(roles: Roles) -> None:
    """Decide what a start and an end are: limits, or the ages when observation began and ended."""
    pairs = [
        pair for pair in _pairs(roles, _SPANS) if speaks_of_time(pair[2]) or pair[2] == ["date"]
    ]
    spans = [(first, second) for first, second, _ in pairs]
    if len(spans) != 1 or any(
        time_rank(c.name) and is_numeric(c) for c in roles.free if c not in spans[0]
    ):
        return
    first, second = spans[0]
    low, high = (values_of(column, roles.table) for column in spans[0])
    if low is not None and high is not None and np.mean(low > high) > 0.2:
        return
    open_ended = low is None or high is None or not np.isfinite(low + high).all()
    status = roles[roles.status] if roles.status else None
    if pairs[0][2] == ["date"]:  # As a spreadsheet numbers the days.
        roles["start"], roles["end"] = first, second
    elif status and not open_ended and "stop" in second.name.lower() and not roles.asked("entry"):
        roles["entry"], roles["time"] = first, second
    elif open_ended or (
        np.any(low == high) or names_sides(status) if status else roles.has("count", "failed")
    ):
        roles["left"], roles["right"] = first, second
    elif not (roles.choices.lenient and first.name.lower() == "time"):
        raise DataError(
            f"{roles.table.source}: columns {labels([first, second])} have several meanings. "
            f"{span_advice(first, second, limits=not status)}."
        )


def span_advice(first: Column, second: Column, *, limits: bool) -> str:
    """The options for each meaning of a start and an end."""
    one, two = first.handle, second.handle
    between = f"{options(left=one, right=two)} if each unit failed between them, " if limits else ""
    return (
        f"Use {between}{options(entry=one, time=two)} if they are the ages at which observation "
        f"began and ended, or {options(start=one, end=two)} if the lifetime is their difference"
    )


def time_column(roles: Roles, free: list[Column]) -> Column:
    """The one of the `free` columns that holds the lifetimes."""
    table = roles.table
    exits = [c for c in free if {"exit", "saida", "salida"} & set(tokens(c.name)) and is_numeric(c)]
    if "entry" in roles and len(exits) == 1:
        return exits[0]
    named = [column for column in free if time_rank(column.name)]
    found = list(filter(is_numeric, named))
    found = [column for column in found if not looks_like_flags(column)] or found
    if found:
        found = _likeliest_times(found)
    else:
        found = [c for c in named if time_rank(c.name) > 1] or list(filter(_may_be_times, free))
        if "failed" in roles:  # The periods of a life table are often numbered.
            found = found or [
                c for c in free if counts_rows(c.cells) and role_of(c.name) != "identifier"
            ]
        found = found or named  # Its cells will show what is wrong with them.
    if len(found) == 1:
        return found[0]
    if not found:
        raise DataError(
            f"{table.source} has no column of lifetimes among: {table.listing()}. Name one with "
            f"{option('time')}, or pass over lines at the top with {option('skip')}."
            + date_advice(roles)
        )
    others = (
        "--left and --right" if table.headed else "--event, --removed, --count, --left, --right"
    )
    raise DataError(
        f"{table.source}: the lifetimes may be in any of the columns {labels(found)}. Choose with "
        f"{option('time', found[0].handle)}, or --time all if every cell is a lifetime. "
        f"Columns can also be named with {others}." + date_advice(roles)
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
    return is_numeric(column) and not looks_like_flags(column)
