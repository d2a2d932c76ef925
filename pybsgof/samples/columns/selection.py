"""Keeps the rows that `where` asks for."""

import operator
import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from pybsgof.errors import DataError
from pybsgof.numerics import Array
from pybsgof.samples.columns.choices import find_column
from pybsgof.samples.columns.names import fold
from pybsgof.samples.columns.numbers import is_missing, parse, values_of
from pybsgof.samples.columns.table import Column, Table, abridged, cell_of, counted, option, quote

_ORDERS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_SIGN = re.compile(r"[<>!=]=|[<>=]")


def select(table: Table, where: Any) -> tuple[Table, Array]:
    """The table with the rows that meet every condition, and their positions in it."""
    size = len(table.columns[0].cells)
    conditions = list(_conditions(table, where))
    if not conditions:
        return table, np.arange(size)
    kept = np.flatnonzero(np.all([_meets(table, *one) for one in conditions], axis=0))
    shown = " and ".join(
        f"{column} {sign} {' or '.join(map(quote, values))}" for column, sign, values in conditions
    )
    if not kept.size:
        raise DataError(f"{table.source} has no row with {shown}.")
    notes = [*table.notes, f"Kept {kept.size:,} of {counted(size, 'row')}: those with {shown}."]
    return replace(table, columns=[c.take(kept) for c in table.columns], notes=notes), kept


def _conditions(table: Table, where: Any) -> Iterator[tuple[Column, str, list[str]]]:
    """Each column with its comparison. Several values to equal are alternatives."""
    if where is None:
        return
    if isinstance(where, Mapping):
        for name, wanted in where.items():
            several = np.iterable(wanted) and not isinstance(wanted, str)
            values = [
                v.item() if isinstance(v, np.generic) else v
                for v in (wanted if several else [wanted])
            ]
            yield find_column(table, name, "where"), "=", list(map(cell_of, values))
        return
    equal: dict[Column, list[str]] = {}
    for text in where if isinstance(where, list | tuple) else [where]:
        name, sign, value = _split(table, text)
        column = find_column(table, name, "where")
        if sign in ("=", "=="):
            equal.setdefault(column, []).append(value)
        else:
            yield column, sign, [value]
    yield from ((column, "=", values) for column, values in equal.items())


def _split(table: Table, text: Any) -> tuple[str, str, str]:
    signs = list(_SIGN.finditer(text)) if isinstance(text, str) else []
    if not signs:
        raise DataError(
            f"{option('where')} takes a condition such as 'Base=D' or 'temp>=80'; got {text!r}."
        )
    names = {column.name for column in table.columns}  # A name may hold a sign itself.
    sign = next((s for s in signs if text[: s.start()].strip() in names), signs[0])
    return text[: sign.start()].strip(), sign[0], text[sign.end() :].strip()


def _meets(table: Table, column: Column, sign: str, values: list[str]) -> Array:
    if sign in _ORDERS:
        scratch, bound = replace(table, notes=[]), _number(values[0])
        if np.isnan(bound):
            other = parse(find_column(table, values[0], "where"), scratch).values
        own = parse(column, scratch).values
        return _ORDERS[sign](own, other if np.isnan(bound) else bound)
    found = np.any([_equals(table, column, value) for value in values], axis=0)
    return ~found if sign == "!=" else found


def _number(text: str) -> float:
    try:
        return float(text.replace(",", "."))
    except ValueError:
        return np.nan


def _equals(table: Table, column: Column, value: str) -> Array:
    """The rows that hold the value: as it is written, else as a number or in any case."""
    index, cells = column.levels
    numbers = values_of(column, table)
    if numbers is not None and (found := numbers == _number(value)).any():
        return found
    for same in (
        lambda c: c == value,
        lambda c: fold(c) == fold(value) or is_missing(c) > bool(value),
    ):
        if any(matches := list(map(same, cells))):
            return np.array(matches)[index]
    raise DataError(
        f"{table.source}: {column} never holds {quote(value)}. It holds "
        f"{abridged(list(map(quote, cells[:12])), len(cells), most=12)}."
    )
