"""Reads a worksheet of an .xlsx, .xls, .xlsb or .ods workbook into a grid."""

import io
import zipfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache, partial
from itertools import islice
from typing import Any, NamedTuple

from pybsgof.errors import DataError, ignoring
from pybsgof.io.sheets import binary, markup
from pybsgof.io.sheets.marks import Marks, Sheet
from pybsgof.io.source import MAX_BYTES, too_large
from pybsgof.samples.columns.names import fold, is_known
from pybsgof.samples.columns.numbers import is_numeral
from pybsgof.samples.columns.table import (
    MAX_LINES,
    Row,
    abridged,
    cell_of,
    check_size,
    option,
    quote,
)

_MAX_UNPACKED = 3 * MAX_BYTES  # The markup around a cell is several times its content.
_ZIP, _COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_MARGIN_ROWS = 120
"""The most rows of titles and footnotes around a table."""


class _Tab(NamedTuple):
    """A worksheet that has not been read yet. Its values begin at cell A1."""

    title: str
    visible: bool
    values: Callable[[], Iterable[Sequence[Any]]]
    marks: Callable[[], Marks]


def is_workbook(content: bytes) -> bool:
    """Whether the content is a zip archive or a compound file, as a workbook is."""
    return content.startswith((_ZIP, _COMPOUND))


def read_workbook(content: bytes, source: str, sheet: str | int | None, skip: int) -> Sheet:
    """Read the sheet that is named, or the only one that holds data."""
    try:
        with ignoring(UserWarning):  # openpyxl warns of styles and charts that it drops.
            tabs = _tabs(content, source)
            chosen = _choose(tabs, source, sheet)
            if len(tabs) > 1:
                source = f"{source}, sheet {quote(chosen.title)}"
            marks = chosen.marks()
            rows = list(_rows(chosen, source))
    except DataError:
        raise
    except BaseException as error:  # Each parser has its own errors, and calamine's may be panics.
        if not isinstance(error, Exception) and type(error).__name__ != "PanicException":
            raise
        if type(error).__name__ == "PasswordError" or "Encrypt".encode("utf-16-le") in content:
            raise DataError(f"{source} is protected by a password. Save it without one.") from None
        other = ", or another kind of document than .xls" if content.startswith(_COMPOUND) else ""
        reason = quote(str(error), 80)
        raise DataError(f"{source} is a damaged workbook{other} ({reason}).") from None
    marks.write_on(rows)
    return Sheet(source, rows[skip:], merges=marks.merges)


def _tabs(content: bytes, source: str) -> list[_Tab]:
    if content.startswith(_COMPOUND):
        return _calamine_tabs(content, lambda index: binary.xls_marks(content)[index])
    archive = zipfile.ZipFile(io.BytesIO(content))
    if sum(member.file_size for member in archive.infolist()) > _MAX_UNPACKED:
        raise too_large(source)
    names = archive.namelist()
    if "xl/workbook.xml" in names:
        return _xlsx_tabs(content, archive, source)
    if "xl/workbook.bin" in names:
        return _calamine_tabs(content, partial(binary.xlsb_marks, archive, source=source))
    if "mimetype" in names and b"opendocument.spreadsheet" in archive.read("mimetype"):
        return _calamine_tabs(content, markup.ods_marks(archive, source).__getitem__)
    raise DataError(
        f"{source} is an archive or a document, not a workbook. "
        "Unpack it, or save the data as CSV or .xlsx."
    )


def _xlsx_tabs(content: bytes, archive: zipfile.ZipFile, source: str) -> list[_Tab]:
    """Openpyxl streams the rows and keeps error values, which calamine does not."""
    import openpyxl

    def values(sheet: Any) -> Any:
        sheet.reset_dimensions()  # Some programs record a wrong size.
        return sheet.iter_rows(values_only=True)

    def marks(path: str) -> Marks:
        check_size(source, markup.xlsx_rows(archive, path) - _MARGIN_ROWS, 1)
        return markup.xlsx_marks(archive, path)

    book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
    return [
        _Tab(
            sheet.title,
            sheet.sheet_state == "visible",
            partial(values, sheet),
            partial(marks, sheet._worksheet_path),
        )
        for sheet in book.worksheets
    ]


def _calamine_tabs(content: bytes, scan: Callable[[int], Marks]) -> list[_Tab]:
    import python_calamine as calamine

    book, marks = calamine.CalamineWorkbook.from_filelike(io.BytesIO(content)), cache(scan)

    def values(index: int) -> Any:
        marks(index)  # The scan refuses a sheet that is too large to expand.
        return book.get_sheet_by_index(index).to_python(skip_empty_area=False)

    return [
        _Tab(
            sheet.name,
            sheet.visible == calamine.SheetVisibleEnum.Visible,
            partial(values, index),
            partial(marks, index),
        )
        for index, sheet in enumerate(book.sheets_metadata)
        if sheet.typ == calamine.SheetTypeEnum.WorkSheet
    ]


def _rows(tab: _Tab, source: str) -> Iterator[Row]:
    width = 0
    for number, values in enumerate(tab.values(), 1):
        cells = list(map(cell_of, values))
        while cells and not cells[-1]:
            cells.pop()
        width = max(width, len(cells))
        check_size(source, number, width if cells else 0, MAX_LINES)
        yield Row(number, cells)


def _choose(tabs: list[_Tab], source: str, wanted: str | int | None) -> _Tab:
    titles = abridged([quote(tab.title) for tab in tabs], most=12)
    if wanted is not None:
        found = [tab for tab in tabs if fold(tab.title) == fold(str(wanted))]
        found += [tab for number, tab in enumerate(tabs, 1) if str(number) == str(wanted)]
        if not found:
            raise DataError(f"{source} has no sheet {wanted!r}. It has: {titles}.")
        return found[0]
    visible = [tab for tab in tabs if tab.visible] or tabs
    with_data = visible if len(visible) == 1 else [t for t in visible if _holds_data(t, source)]
    if len(with_data) > 1:
        raise DataError(
            f"{source} has data on several sheets. Choose with {option('sheet')} from: {titles}."
        )
    return (with_data or visible)[0]


def _holds_data(tab: _Tab, source: str) -> bool:
    """Whether a sheet has more than the stray number or two of a cover page."""
    rows = list(islice(_rows(tab, source), 200))
    numbers = sum(is_numeral(cell) for row in rows for cell in row.cells)
    return numbers > 2 or (numbers > 0 and any(is_known(c) for row in rows for c in row.cells))
