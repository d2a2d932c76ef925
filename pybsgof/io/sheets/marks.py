"""The cells of a worksheet that look empty, or zero, but are not."""

from bisect import bisect_left, bisect_right
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from pybsgof.errors import DataError
from pybsgof.samples.columns.names import role_of, time_rank
from pybsgof.samples.columns.table import Column, Grid, Row, abridged, plural

Place: TypeAlias = tuple[int, int]
"""The row and the column of a cell, both from 1."""

UNCALCULATED = "=formula"
"""The text that stands for a formula with no saved value."""

_NUMBERS_OF_UNITS = ("count", "removed", "failures")


class Merge(NamedTuple):
    """The first and last rows and columns of a merged cell, from 1."""

    top: int
    left: int
    bottom: int
    right: int


@dataclass
class Marks:
    """What a scan of a sheet's own records finds."""

    merges: list[Merge] = field(default_factory=list)
    texts: dict[Place, str] = field(default_factory=dict)
    """Error values such as #DIV/0!, and `UNCALCULATED`."""
    placeholders: list[Place] = field(default_factory=list)
    """Formulas whose saved value is one that programs write when they do not calculate."""
    calculated: bool = False
    """Whether some formula has another value, which shows that the placeholders are results."""

    def write_on(self, rows: list[Row]) -> None:
        """Put the texts into the cells of `rows`, which begin at row 1."""
        doubtful = [] if self.calculated else self.placeholders
        for (row, column), text in (dict.fromkeys(doubtful, UNCALCULATED) | self.texts).items():
            rows += [Row(number, []) for number in range(len(rows) + 1, row + 1)]
            cells = rows[row - 1].cells
            cells += [""] * (column - len(cells))
            cells[column - 1] = text


def address(row: int, column: int) -> str:
    """A cell's name in a spreadsheet, such as B5."""
    letters = ""
    while column:
        column, digit = divmod(column - 1, 26)
        letters = chr(ord("A") + digit) + letters
    return f"{letters}{row}"


@dataclass
class Sheet(Grid):
    """The grid of a worksheet."""

    merges: list[Merge] = field(default_factory=list)

    def complete(self, columns: list[Column], notes: list[str]) -> None:
        """Fill in the merged cells among the data, and refuse formulas that have no value.

        This waits until the table has been found, since titles and headers are merged too.
        """
        self._fill(columns, notes)
        named_time = any(time_rank(c.name) == 3 and UNCALCULATED not in c.cells for c in columns)
        for column in columns:
            if UNCALCULATED not in column.cells:
                continue
            cell = address(column.rows[column.cells.index(UNCALCULATED)], column.position)
            problem = f"cell {cell} is a formula with no saved value"
            role = role_of(column.name)
            aside = column.name and role in (None, "identifier") and time_rank(column.name) < 3
            if not (aside and named_time and set(column.cells) <= {UNCALCULATED, ""}):
                raise DataError(
                    f"{column.place(column.cells.index(UNCALCULATED))}: {problem}. Open the file "
                    "in a spreadsheet, recalculate it and save it again."
                )
            notes.append(f"The values of {column} are unknown: {problem}.")

    def _fill(self, columns: list[Column], notes: list[str]) -> None:
        """Give each row that a merged cell covers its value. A number of units counts once."""
        by_position = {column.position: column for column in columns}
        numbers, filled = columns[0].rows, {}
        for merge in self.merges:
            first, past = bisect_left(numbers, merge.top), bisect_right(numbers, merge.bottom)
            if first == past or numbers[first] != merge.top or merge.left not in by_position:
                continue
            value = by_position[merge.left].cells[first]
            for column in columns:
                own = column.position == merge.left
                beside = column.name and merge.left < column.position <= merge.right
                if not value or not (own or beside) or role_of(column.name) in _NUMBERS_OF_UNITS:
                    continue
                if not isinstance(column.cells, list):
                    column.cells = list(column.cells)
                for index in range(first, past):
                    if not column.cells[index]:
                        column.cells[index] = value
                        filled[merge] = f"{address(*merge[:2])}:{address(*merge[2:])}"
        if filled:
            notes.append(
                f"The value of the merged {plural('cell', len(filled))} "
                f"{abridged(list(filled.values()))} was used in each row and column covered."
            )
