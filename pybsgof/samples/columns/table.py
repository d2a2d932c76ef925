"""Cells as a file holds them, each with its place, before they are given a meaning."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np
import pandas as pd

from pybsgof import syntax
from pybsgof.errors import DataError
from pybsgof.numerics import Array
from pybsgof.samples.designs import MAX_ROWS

SPACE = " "
"""The delimiter of text whose cells are separated by any run of spaces."""
MAX_COLUMNS = 16_384
MAX_CELLS = 20_000_000
MAX_LINES = 1_048_576
"""The rows of a worksheet: `MAX_ROWS` of data, with room for titles and empty rows."""
_MOST_CODES = 20


class Stored(str):
    """A number that its file stores as a number, so that its decimal mark is beyond doubt."""

    __slots__ = ()


def cell_of(value: object) -> str:
    """Write a typed value, from a workbook, an R file or a DataFrame, as a cell."""
    if value is None:
        return ""
    if isinstance(value, bool):
        return "TRUE" if value else "FALSE"
    if isinstance(value, int | float):
        return Stored(repr(value).removesuffix(".0")) if value == value else ""
    return str(value).strip()


class StoredCells(Sequence[str]):
    """The cells of a frame's numeric column, which become text only when they are looked at."""

    def __init__(self, values: Array) -> None:
        self.values = values

    def __len__(self) -> int:
        return len(self.values)

    def __getitem__(self, index: Any) -> Any:
        found = self.values[index].tolist()
        return list(map(cell_of, found)) if isinstance(index, slice) else cell_of(found)

    def __iter__(self) -> Iterator[str]:
        return (cell for at in range(0, len(self), 256) for cell in self[at : at + 256])


class Row(NamedTuple):
    """The cells of a row, and its number in the file, from 1."""

    number: int
    cells: list[str]

    @property
    def filled(self) -> list[str]:
        """The cells that are not empty."""
        return [cell for cell in self.cells if cell]


@dataclass
class Grid:
    """The rows of a text file or a worksheet, titles and footnotes included."""

    source: str
    rows: list[Row]
    notes: list[str] = field(default_factory=list)
    delimiter: str | None = None
    quoted_first_column: bool = False


@dataclass(eq=False)
class Column:
    """A column of data. `position` counts from 1, and `name` is empty if the file gives none."""

    source: str
    name: str
    position: int
    cells: Sequence[str]
    rows: Sequence[int]
    positions: Sequence[int] | None = None
    """Where each cell stood, if they were gathered from several columns."""
    factor: pd.CategoricalDtype | None = None
    """The levels in their order, if the column is a factor."""
    judged: dict[str, Any] = field(default_factory=dict, init=False, repr=False)
    """What has been worked out from the cells, so that it is done once."""

    def __str__(self) -> str:
        return f"column {quote(self.name) if self.name else self.position}"

    @property
    def handle(self) -> str:
        """What an option takes to mean this column."""
        if not self.name or len(self.name) > 40:
            return str(self.position)
        return self.name

    @cached_property
    def levels(self) -> tuple[Array, list[str]]:
        """For each row the index of its cell among the different cells, and those cells."""
        if isinstance(self.cells, StoredCells):
            index, found = pd.factorize(self.cells.values, use_na_sentinel=False)
            return index, StoredCells(found)[:]
        known = {cell: number for number, cell in enumerate(dict.fromkeys(self.cells))}
        return np.fromiter(map(known.__getitem__, self.cells), int, len(self.cells)), list(known)

    @cached_property
    def few(self) -> list[str]:
        """The different cells in their order; none if they are too many to be codes."""
        few = len(set(self.cells[:100])) <= _MOST_CODES and len(self.levels[1]) <= _MOST_CODES
        return self.levels[1] if few else []

    def places(self, indices: Array) -> Self:
        """Where these rows stand, without their cells."""
        rows: Any = np.asarray(self.rows)[indices]
        positions: Any = None if self.positions is None else np.asarray(self.positions)[indices]
        return replace(self, cells=(), rows=rows, positions=positions)

    def take(self, indices: Array) -> Self:
        """The column with only these rows."""
        if isinstance(self.cells, StoredCells):
            return replace(self.places(indices), cells=StoredCells(self.cells.values[indices]))
        return replace(self.places(indices), cells=[self.cells[i] for i in indices.tolist()])

    def require(self, valid: Array, problem: str) -> None:
        """Refuse the first cell that is not `valid`."""
        if not valid.all():
            raise self.fault(np.flatnonzero(~valid).tolist(), problem)

    def place(self, index: int) -> str:
        """Where a cell stands in the file."""
        column = self if self.positions is None else f"column {self.positions[index]}"
        return f"{self.source}, row {self.rows[index]}, {column}"

    def fault(self, wrong: Sequence[int], problem: str) -> DataError:
        """The error for the first of the `wrong` cells. `problem` follows the cell's text."""
        cell = self.cells[wrong[0]]
        shown = quote(cell) if cell else "the empty cell"
        rows = list(map(str, dict.fromkeys(self.rows[index] for index in wrong)))[1:]
        others = f" See also {plural('row', len(rows))} {abridged(rows)}."
        return DataError(f"{self.place(wrong[0])}: {shown} {problem}.{others if rows else ''}")


@dataclass
class Table:
    """The columns of data in a file, and what was passed over or guessed to find them."""

    source: str
    columns: list[Column]
    notes: list[str] = field(default_factory=list)
    delimiter: str | None = None
    margins: Sequence[str] = ()
    """The text of the titles, units and footnotes, which may explain a column's codes."""
    decimal: str | None = None
    """The decimal mark, if the user gave it."""

    @property
    def headed(self) -> bool:
        """Whether the columns have names."""
        return any(column.name for column in self.columns)

    def listing(self) -> str:
        """The columns, for a message."""
        return labels(self.columns)


def labels(columns: Sequence[Column]) -> str:
    """List columns by their names or numbers."""
    return abridged([str(column).removeprefix("column ") for column in columns], most=12)


def quote(text: str, most: int = 40) -> str:
    """Show a user's text in a message: short, and with control characters escaped."""
    return repr(str(text) if len(text) <= most else text[: most - 3] + "...")


def plural(noun: str, count: int) -> str:
    """The noun in the form that `count` takes."""
    return noun if count == 1 else f"{noun}s"


def counted(count: int, noun: str) -> str:
    """A number with its noun."""
    return f"{count:,} {plural(noun, count)}"


def abridged(items: Sequence[str], total: int | None = None, most: int = 6) -> str:
    """Join the first few of `total` items."""
    left_out = (len(items) if total is None else total) - len(items[:most])
    return ", ".join(items[:most]) + (f" and {left_out:,} more" if left_out else "")


def option(name: str, value: object = None) -> str:
    """Name one option of the reader, as `options` does."""
    return options(**{name: value})


def options(**values: object) -> str:
    """Name options of the reader: as flags and, for a caller in Python, as keywords too."""
    keywords = ", ".join(syntax.option(name, value) for name, value in values.items())
    with syntax.command_syntax():
        flags = " ".join(
            f"--{name} '{value}'" if value in (",", ".") else syntax.option(name, value)
            for name, value in values.items()
        )
    return flags if syntax.in_command() else f"{flags} ({keywords} in Python)"


def check_size(source: str, rows: int, columns: int, most_rows: int = MAX_ROWS) -> None:
    """Refuse a table past the limits."""
    if rows > most_rows:
        raise DataError(f"{source} has too many rows; the limit is {MAX_ROWS:,}.")
    if columns > MAX_COLUMNS:
        raise DataError(f"{source} has {columns:,} columns; the limit is {MAX_COLUMNS:,}.")
    if rows * columns > MAX_CELLS:
        raise DataError(f"{source} has too many cells; the limit is {MAX_CELLS:,}.")
