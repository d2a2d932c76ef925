"""Lifetimes given by two dates, or by two readings of a clock."""

import re
from datetime import date
from itertools import islice
from typing import Any

import numpy as np

from pybsgof.numerics import Array
from pybsgof.samples.columns.choices import Roles
from pybsgof.samples.columns.names import fold, tokens
from pybsgof.samples.columns.numbers import is_missing, parse
from pybsgof.samples.columns.table import Column, StoredCells, cell_of, labels, option, options

_MONTH_NAMES = "jan,ene feb,fev mar apr,abr may,mai jun jul aug,ago sep,set oct,out nov dec,dez,dic"
_MONTHS = {
    name: number
    for number, names in enumerate(_MONTH_NAMES.split(), 1)
    for name in names.split(",")
}
_PART = r"(\d{1,4}|[a-z]{3,10})"
_DATE = re.compile(
    rf"{_PART}([-/. ]){_PART},?\2(\d{{1,4}})"
    r"(?:[ t](\d{1,2}):(\d\d)(?::(\d\d(?:\.\d+)?))? ?([ap]m)? ?(?:z|utc|([+-])(\d\d):?(\d\d))?)?"
)
_COMPACT = re.compile(r"^((?:19|20)\d\d)(0[1-9]|1[0-2])([0-3]\d)$")
_FIRST = re.compile(
    r"start|begin|instal|commis|inservice|deploy|inici|entra|entry|from|sold|sale|ship|built|manufac|purchas"
)
_LAST = re.compile(
    r"end|stop|remov|fail|last|exit|retir|return|replac|fim|fin|fal[hl]|sa[il]+da|to$"
)


def _parts(cell: str) -> re.Match[str] | None:
    match = _DATE.fullmatch(cell.lower())
    if match is None:
        return None
    words = [part for part in (match[1], match[3]) if not part.isdigit()]
    sizes = sorted(len(part) for part in (match[1], match[3], match[4]) if part.isdigit())
    if words:
        return match if len(words) == 1 and words[0][:3] in _MONTHS else None
    return match if match[2] != " " and sizes[1] <= 2 and sizes[2] in (2, 4) else None


def is_date(cell: str) -> bool:
    """Whether the cell is written like a date, with or without a time of day."""
    return _parts(cell) is not None


def holds_dates(column: Column) -> bool:
    """Whether most of the first cells that hold something are dates."""
    named = not {"date", "data", "fecha"}.isdisjoint(tokens(column.name))
    if isinstance(column.cells, StoredCells) and not named:
        return False
    present = list(islice((cell for cell in column.cells if not is_missing(cell)), 20))
    if named and present and all(map(_COMPACT.match, present)):
        return True
    return 2 * sum(map(is_date, present)) > len(present)


def dated_columns(roles: Roles) -> dict[str, Column]:
    """The start and the end among the columns of dates, or nothing if their names do not say.

    Failures may have their dates in a column of their own, "failed_on".
    """
    dated = list(filter(holds_dates, roles.free))
    named = {column: "".join(tokens(column.name)) for column in dated}
    starts = [roles["start"]] if "start" in roles else [c for c in dated if _FIRST.search(named[c])]
    ends = [c for c in dated if c not in starts and _LAST.search(named[c])]
    if "end" in roles:
        return {"start": starts[0]} if len(starts) == 1 else {}
    failed = [column for column in ends if re.search("fail|fal[hl]", fold(column.name))]
    if len(starts) == 1 and len(ends) == 2 and len(failed) == 1:
        ends.remove(failed[0])
        return {"start": starts[0], "end": ends[0], "failed_on": failed[0]}
    return {"start": starts[0], "end": ends[0]} if len(starts) == len(ends) == 1 else {}


def date_advice(roles: Roles) -> str:
    """The options for a table with several columns of dates."""
    dated = list(filter(holds_dates, roles.free))
    if len(dated) < 2:
        return ""
    first, last = dated[:2]
    return (
        f" If a lifetime runs between two of the dates {labels(dated)}, name them, as in "
        f"{options(start=first.handle, end=last.handle)}."
    )


def elapsed(roles: Roles) -> tuple[Array, Array, Array]:
    """The time from start to end, in days for dates; which rows show a failure; which show none."""
    columns = [roles[role] for role in ("start", "end", "failed_on") if role in roles]
    until: Any = roles.choices.until
    if until is not None:
        columns.append(Column("the option", "until", 1, [cell_of(until)], [1]))
    if holds_dates(columns[0]):
        order = roles.choices.date_order or _order(columns)
        start, end, *others = (_days(column, order) for column in columns)
    else:
        start, end, *others = (parse(column, roles.table).values for column in columns)
    columns[0].require(np.isfinite(start), "is a missing start. Fill it in or delete the row")
    failed = np.isfinite(others[0]) if "failed_on" in roles else np.zeros(start.size, dtype=bool)
    end = np.where(failed, others[0], end) if "failed_on" in roles else end
    running = ~failed if "failed_on" in roles else np.isnan(end)
    end = end if until is None else np.where(np.isnan(end), others[-1], end)
    columns[1].require(
        np.isfinite(end),
        "gives no end. If the unit was still running, say when the observation ended with "
        f"{option('until')}",
    )
    columns[0].require(start <= end, "is later than the end of that unit's life")
    return np.round(end - start, 9), failed, running


def _order(columns: list[Column]) -> str:
    """The order of day and month in dates such as 03/04/2021, if only one fits them all."""
    orders, doubtful = {"dmy", "mdy"}, None
    for column in columns:
        for cell in column.levels[1]:
            match = _parts(cell)
            if match is None or len(match[1]) > 2 or not (match[1] + match[3]).isdigit():
                continue
            first, second = int(match[1]), int(match[3])
            if first > 12 or match[2] == ".":
                orders.discard("mdy")
            elif second > 12:
                orders.discard("dmy")
            # Two digits at each end, between dashes, may also begin with the year.
            unsure = len(match[4]) <= 2 and match[2] == "-"
            if unsure or (first != second and doubtful is None):
                doubtful = column, cell, unsure
    if doubtful and (len(orders) == 2 or doubtful[2]):
        column, cell, unsure = doubtful
        year = f", or {option('date_order', 'ymd')} if the year does" if unsure else ""
        raise column.fault(
            [column.cells.index(cell)],
            f"is an ambiguous date. Use {option('date_order', 'dmy')} if the day comes first, or "
            f"{option('date_order', 'mdy')} if the month does{year}",
        )
    return min(orders, default="dmy")


def _days(column: Column, order: str) -> Array:
    index, cells = column.levels
    days = np.array([_day(cell, order) for cell in cells])
    sound = np.isfinite(days) | np.array(list(map(is_missing, cells)))
    column.require(sound[index], "is not a date like the others. Write it as in 2021-03-31")
    return days[index]


def _day(cell: str, order: str) -> float:
    """Days since 1970, or NaN."""
    match = _parts(_COMPACT.sub(r"\1-\2-\3", cell))
    if match is None:
        return np.nan
    texts = match[1], match[3], match[4]
    if texts[0].isalpha():
        order = "mdy"
    elif len(texts[0]) == 4:
        order = "ymd"
    elif texts[1].isalpha() and order != "ymd":
        order = "dmy"
    part = {key: int(_MONTHS.get(text[:3], text)) for key, text in zip(order, texts, strict=True)}
    year = part["y"] + (0 if part["y"] > 99 else 2000 if part["y"] < 69 else 1900)
    hour, minute, second = (float(match[group] or 0) for group in (5, 6, 7))
    hour = hour % 12 + 12 * (match[8] == "pm") if match[8] else hour
    if match[9]:
        minute -= int(f"{match[9]}1") * (60 * int(match[10]) + int(match[11]))
    try:
        whole = (date(year, part["m"], part["d"]) - date(1970, 1, 1)).days
    except ValueError:
        return np.nan
    return whole + (hour + (minute + second / 60) / 60) / 24
