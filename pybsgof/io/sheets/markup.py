"""Scans the XML of .xlsx and .ods sheets for `Marks`."""

import re
from collections.abc import Iterator
from typing import IO
from xml.etree import ElementTree
from zipfile import ZipFile

from pybsgof.io.sheets.marks import UNCALCULATED, Marks, Merge
from pybsgof.samples.columns.table import MAX_LINES, check_size

_CHUNK = 1 << 22
_FORMULA = re.compile(rb"[<:]f[ >/]")
_MERGE = re.compile(rb"""mergeCell ref=["']([A-Z]+\d+:[A-Z]+\d+)""")
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_TYPE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}value-type"
_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"


def _chunks(file: IO[bytes]) -> Iterator[bytes]:
    """Pieces of XML that do not cut a tag in two."""
    rest = b""
    while piece := file.read(_CHUNK):
        whole, end, tail = piece.rpartition(b">")
        yield rest + whole + end
        rest = tail[-1000:]


def xlsx_rows(archive: ZipFile, path: str) -> int:
    """The number of rows that have cells, found far sooner than by parsing them."""
    with archive.open(path) as file:
        return sum(chunk.count(b"</c></row>") for chunk in _chunks(file))


def xlsx_marks(archive: ZipFile, path: str) -> Marks:
    """The merged cells and uncalculated formulas of the sheet at `path`."""
    from openpyxl.utils.cell import range_boundaries

    marks, formulas = Marks(), False
    with archive.open(path) as file:
        for chunk in _chunks(file):
            formulas = formulas or bool(_FORMULA.search(chunk))
            for area in _MERGE.findall(chunk):
                left, top, right, bottom = range_boundaries(area.decode())
                marks.merges.append(Merge(top, left, bottom, right))
    if formulas:
        # A program that saves 0 for every formula asks the spreadsheet to calculate on opening.
        asks = re.search(rb"""fullCalcOnLoad=["'](1|true)""", archive.read("xl/workbook.xml"))
        marks.calculated = not asks
        with archive.open(path) as file:
            _xlsx_formulas(file, marks)
    return marks


def _xlsx_formulas(file: IO[bytes], marks: Marks) -> None:
    from openpyxl.utils.cell import coordinate_to_tuple

    row = 0
    for _, element in ElementTree.iterparse(file):
        if not element.tag.endswith("}row"):
            continue
        row, column, space = int(element.get("r", row + 1)), 0, element.tag.removesuffix("row")
        for cell in element:
            column = coordinate_to_tuple(cell.get("r"))[1] if cell.get("r") else column + 1
            if cell.find(f"{space}f") is None or cell.get("t") == "inlineStr":
                continue
            value = cell.findtext(f"{space}v")
            if value is None or (not value and cell.get("t") != "str"):
                marks.texts[row, column] = UNCALCULATED
            elif value in ("0", ""):
                marks.placeholders.append((row, column))
            else:
                marks.calculated = True
        element.clear()


def ods_marks(archive: ZipFile, source: str) -> list[Marks]:
    """The marks of each sheet. One that is past the limits is refused before it is expanded."""
    sheets, marks, row, width = [], Marks(), 1, 0
    with archive.open("content.xml") as file:
        for _, element in ElementTree.iterparse(file):
            if element.tag == f"{_TABLE}table":
                sheets.append(marks)
                marks, row, width = Marks(), 1, 0
            elif element.tag == f"{_TABLE}table-row":
                rows = range(row, row + int(element.get(f"{_TABLE}number-rows-repeated", 1)))
                for cell, columns in _ods_cells(element):
                    width = max(width, columns[-1])
                    check_size(source, rows[-1], width, MAX_LINES)
                    _ods_cell(cell, rows, columns, marks)
                row = rows.stop
                element.clear()
    return sheets


def _ods_cells(row: ElementTree.Element) -> Iterator[tuple[ElementTree.Element, range]]:
    """The cells that hold something, each with the columns over which it is repeated."""
    column = 1
    for cell in row:
        columns = range(column, column + int(cell.get(f"{_TABLE}number-columns-repeated", 1)))
        if len(cell) or cell.get(_TYPE) or cell.get(f"{_TABLE}formula"):
            yield cell, columns
        column = columns.stop


def _ods_cell(cell: ElementTree.Element, rows: range, columns: range, marks: Marks) -> None:
    height, width = (int(cell.get(f"{_TABLE}number-{s}-spanned", 1)) for s in ("rows", "columns"))
    if height * width > 1:
        marks.merges.append(
            Merge(rows[0], columns[0], rows[0] + height - 1, columns[0] + width - 1)
        )
    text = None
    if cell.get(_CALC_TYPE) == "error":
        text = "".join(cell.itertext()).strip() or "#VALUE!"
    elif cell.get(f"{_TABLE}formula") and not (len(cell) or cell.get(_TYPE)):
        text = UNCALCULATED
    if text:
        marks.texts |= {(row, column): text for row in rows for column in columns}
