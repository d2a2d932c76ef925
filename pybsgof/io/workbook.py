"""Reads a worksheet of an Excel workbook into a grid."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from itertools import islice
from typing import Any

from pybsgof.errors import DataError
from pybsgof.io.source import MAX_BYTES, too_large
from pybsgof.samples.columns.names import fold, is_known
from pybsgof.samples.columns.numbers import is_numeral
from pybsgof.samples.columns.table import (
    MAX_LINES,
    Grid,
    Row,
    abridged,
    cell_of,
    check_size,
    option,
    quote,
)

_MAX_UNPACKED = 3 * MAX_BYTES  # The markup around a cell is several times its content.


def is_workbook(content: bytes) -> bool:
    """Whether the content is a zip archive, as a workbook is."""
    return content.startswith(b"PK\x03\x04")


def read_workbook(content: bytes, source: str, sheet: str | int | None, skip: int) -> Grid:
    """Read the sheet that is named, or the only one that holds data."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # openpyxl warns of styles and charts that it drops.
            return _read(content, source, sheet, skip)
    except DataError:
        raise
    except Exception as error:  # zipfile, zlib, the XML parser and openpyxl each raise their own.
        raise DataError(f"{source} is a damaged workbook ({quote(str(error), 80)}).") from None


def _read(content: bytes, source: str, sheet: str | int | None, skip: int) -> Grid:
    import openpyxl

    has_formulas = _inspect(content, source)
    book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
    chosen = _choose(book.worksheets, source, sheet)
    if len(book.worksheets) > 1:
        source = f"{source}, sheet {quote(chosen.title)}"
    rows = list(_rows(chosen, source))
    if has_formulas:  # One that was never calculated would pass for an empty cell.
        formulas = openpyxl.load_workbook(io.BytesIO(content), read_only=True)[chosen.title]
        for row, written in zip(rows, _rows(formulas, source), strict=True):
            if not any(row.cells) and not any('""' in cell for cell in written.cells):
                row.cells[:] = written.cells
    return Grid(source, rows[skip:])


def _inspect(content: bytes, source: str) -> bool:
    """Check the archive's kind and size, and say whether it has formulas."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(member.file_size for member in archive.infolist()) > _MAX_UNPACKED:
            raise too_large(source)
        if "xl/workbook.xml" not in archive.namelist():
            raise DataError(
                f"{source} is an archive or a document, not an .xlsx workbook. "
                "Unpack it, or save the data as CSV or .xlsx."
            )
        sheets = (name for name in archive.namelist() if name.startswith("xl/worksheets/"))
        return any(b"</f>" in archive.read(name) for name in sheets)


def _rows(sheet: Any, source: str) -> Iterator[Row]:
    sheet.reset_dimensions()  # Some programs record a wrong size.
    width = 0
    for number, values in enumerate(sheet.iter_rows(values_only=True), 1):
        cells = list(map(cell_of, values))
        while cells and not cells[-1]:
            cells.pop()
        width = max(width, len(cells))
        check_size(source, number, width if cells else 0, MAX_LINES)
        yield Row(number, cells)


def _choose(sheets: list[Any], source: str, wanted: str | int | None) -> Any:
    titles = abridged([quote(sheet.title) for sheet in sheets], most=12)
    if wanted is not None:
        found = [sheet for sheet in sheets if fold(sheet.title) == fold(str(wanted))]
        found += [sheet for number, sheet in enumerate(sheets, 1) if str(number) == str(wanted)]
        if not found:
            raise DataError(f"{source} has no sheet {wanted!r}. It has: {titles}.")
        return found[0]
    visible = [sheet for sheet in sheets if sheet.sheet_state == "visible"] or sheets
    with_data = [sheet for sheet in visible if _holds_data(sheet, source)]
    if len(with_data) > 1:
        raise DataError(
            f"{source} has data on several sheets. Choose with {option('sheet')} from: {titles}."
        )
    return (with_data or visible)[0]


def _holds_data(sheet: Any, source: str) -> bool:
    """Whether a sheet has more than the stray number or two of a cover page."""
    rows = list(islice(_rows(sheet, source), 200))
    numbers = sum(is_numeral(cell) for row in rows for cell in row.cells)
    return numbers > 2 or (numbers > 0 and any(is_known(c) for row in rows for c in row.cells))
