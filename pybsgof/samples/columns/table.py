"""Cells as a file holds them, each with its place, before they are given a meaning."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import pandas as pd

from pybsgof.errors import DataError
from pybsgof.samples.designs import MAX_ROWS

SPACE = " "
"""The delimiter of text whose cells are separated by any run of spaces."""
MAX_COLUMNS = 16_384
MAX_CELLS = 20_000_000
MAX_LINES = 1_048_576
"""The rows of a worksheet: `MAX_ROWS` of data, with room for titles and empty rows."""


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

    def __str__(self) -> str:
        return f"column {quote(self.name) if self.name else self.position}"

    @property
    def handle(self) -> str:
        """What an option takes to mean this column."""
        if not self.name or len(self.name) > 40:
            return str(self.position)
        return self.name if self.name.isidentifier() else repr(self.name)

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
    """Name an option in both its spellings, since a message does not know who reads it."""
    if value is None:
        return f"--{name} ({name}= in Python)"
    keyword = value if isinstance(value, int) else repr(str(value).strip("'"))
    shown = f"'{value}'" if value in (",", ".") else value
    return f"--{name} {shown} ({name}={keyword} in Python)"


def check_size(source: str, rows: int, columns: int, most_rows: int = MAX_ROWS) -> None:
    """Refuse a table past the limits."""
    if rows > most_rows:
        raise DataError(f"{source} has too many rows; the limit is {MAX_ROWS:,}.")
    if columns > MAX_COLUMNS:
        raise DataError(f"{source} has {columns:,} columns; the limit is {MAX_COLUMNS:,}.")
    if rows * columns > MAX_CELLS:
        raise DataError(f"{source} has too many cells; the limit is {MAX_CELLS:,}.")
