"""Lifetimes as a paper prints them: running on from cell to cell, or in a table on its side."""

import re
from dataclasses import replace
from itertools import pairwise

import numpy as np

from pybsgof.numerics import Array
from pybsgof.samples.columns.codes import looks_like_flags
from pybsgof.samples.columns.names import is_known, role_of
from pybsgof.samples.columns.numbers import counts_rows, is_numeral, mostly_numbers, rough_value
from pybsgof.samples.columns.table import SPACE, Column, Table


def gather(table: Table) -> Column:
    """All the cells as one column, row by row."""
    rows = table.columns[0].rows
    found = [
        (column.cells[index], row, column.position)
        for index, row in enumerate(rows)
        for column in table.columns
        if column.cells[index]
    ]
    cells, numbers, positions = zip(*found, strict=True)
    return Column(table.source, "", 1, cells, numbers, positions)


def refuse_spaced_thousands(column: Column) -> None:
    """Refuse a list, split at its spaces, in which 1 016 may have become 1 and 016."""
    cells = column.cells[:2000]
    split = [
        index
        for index, pair in enumerate(pairwise(cells))
        if re.fullmatch(r"[1-9]\d? \d{3}([.,]\d+)?\+?", " ".join(pair))
    ]
    values = np.array(list(map(rough_value, cells)))
    joined = values.copy()
    joined[split] = 1000 * values[split] + values[1:][split]
    joined[1:][split] = np.nan
    padded = any(cells[index + 1].startswith("0") for index in split)
    if padded or (_is_sorted(joined) and not _is_sorted(values)):
        raise column.fault(
            split,
            f"may be the thousands of {cells[split[0]]} {cells[split[0] + 1]}. Delete the spaces "
            "within numbers, or use --time all if each stands alone",
        )


def upright(table: Table) -> Table:
    """Turn a table whose variables are its rows, each named in the first column."""
    first, *others = table.columns
    if table.headed or len(others) < max(len(first.cells), 2):
        return table
    names = list(first.cells)
    if any(map(is_numeral, names)):
        return table
    if not any(is_known(name) or name in ("R", "Ri", "R_i") for name in names):
        return table
    positions = [column.position for column in others]
    columns = [
        Column(
            table.source, name, i + 1, [c.cells[i] for c in others], [row] * len(others), positions
        )
        for i, (name, row) in enumerate(zip(names, first.rows, strict=True))
    ]
    note = "The table lies on its side, so each of its rows was read as a column."
    return replace(table, columns=columns, notes=[*table.notes, note])


def is_list(table: Table) -> bool:
    """Whether several columns hold nothing but lifetimes, beyond reasonable doubt."""
    columns = table.columns
    if len(columns) < 2 or (table.headed and not _header_may_be_a_title(table)):
        return False
    filled = [column for column in columns if any(column.cells)]
    if len(columns[0].cells) == 1:
        return len(filled) > 2 and mostly_numbers(column.cells[0] for column in filled)
    if 2 * sum(mostly_numbers(c.cells) for c in filled) <= len(filled) or any(
        map(_is_other, filled)
    ):
        return False
    values = np.array([list(map(rough_value, column.cells[:500])) for column in filled]).T
    ragged = any("" in column.cells for column in filled)
    if np.count_nonzero(values == 0) > 1 or np.isin(values[-1], (0, 1)).all():
        return False  # Flags or removals, in a row of their own.
    if len(filled) == 2:
        return ragged and _is_sorted(values)
    if _is_sorted(values):
        return True
    if table.headed:
        return ragged and not _a_column_stands_apart(values)
    return _is_sorted(values.T) or (
        (ragged or len(filled) > 4) and not _a_column_stands_apart(values)
    )


def _header_may_be_a_title(table: Table) -> bool:
    """Split at its spaces, a title can have as many words as a row has numbers."""
    roles = {role_of(column.name) for column in table.columns}
    return table.delimiter == SPACE and roles <= {None, "failures", "event", "right"}


def _is_other(column: Column) -> bool:
    """Whether the column holds row numbers, flags, removals or labels."""
    cells = [cell for cell in column.cells if cell]
    if len(cells) > 1 and not any(map(is_numeral, cells)):
        return True
    return (
        counts_rows(cells) or (len(cells) > 2 and looks_like_flags(column)) or cells.count("0") > 1
    )


def _is_sorted(values: Array) -> bool:
    present = values[np.isfinite(values)]
    return bool(np.all(present[1:] >= present[:-1]))


def _a_column_stands_apart(values: Array) -> bool:
    """Whether some column's values lie wholly above or below all the others."""
    ranges = [(c.min(), c.max()) for c in (c[np.isfinite(c)] for c in values.T) if c.size > 4]
    if len(ranges) < 2:
        return False
    lows, highs = np.sort(ranges, axis=0).T
    return bool(highs[0] < lows[1] or highs[-2] < lows[-1])
