"""Scans the records of .xls and .xlsb sheets for `Marks`.

python-calamine reads their values, but gives an error value such as #DIV/0! as an empty cell. The
record numbers are those of Microsoft's specifications MS-CFB, MS-XLS and MS-XLSB.
"""

import struct
from collections.abc import Iterator
from xml.etree import ElementTree
from zipfile import ZipFile

import numpy as np

from pybsgof.io.sheets.marks import Marks, Merge
from pybsgof.samples.columns.table import MAX_LINES, check_size

_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}
_SMALL_STREAM = 4096


def _error(code: int) -> str:
    return _ERRORS.get(code, "#VALUE!")


def _chain(data: bytes, size: int, table: bytes, sector: int) -> bytes:
    """Join the sectors of `data` from `sector` on, in the order that an allocation table gives."""
    following = np.frombuffer(table, "<i4", len(table) // 4).tolist()
    parts: list[bytes] = []
    while sector >= 0 and len(parts) <= len(data) // size:
        parts.append(data[sector * size : (sector + 1) * size])
        sector = following[sector]
    return b"".join(parts)


def _workbook_stream(content: bytes) -> bytes:
    """The stream of the workbook within a compound file."""
    size = 1 << content[30]
    sectors = content[size:]
    directory, _, _, small_table, _, more = struct.unpack_from("<6i", content, 48)
    index = content[76:512]
    while more >= 0 and len(index) < len(content):
        sector = sectors[more * size : (more + 1) * size]
        index, more = index + sector[:-4], struct.unpack("<i", sector[-4:])[0]
    places = np.frombuffer(index, "<i4")[: len(sectors) // size].tolist()
    table = b"".join(sectors[at * size : (at + 1) * size] for at in places if at >= 0)
    entries = _chain(sectors, size, table, directory)
    streams = {
        entries[at : at + 64].decode("utf-16-le", "replace").partition("\0")[0].lower(): at
        for at in range(0, len(entries), 128)
    }
    entry = streams["workbook" if "workbook" in streams else "book"]
    start, length = struct.unpack_from("<iI", entries, entry + 116)
    if length >= _SMALL_STREAM:
        return _chain(sectors, size, table, start)
    small = _chain(sectors, size, table, struct.unpack_from("<i", entries, 116)[0])
    return _chain(small, 64, _chain(sectors, size, table, small_table), start)


def _xls_records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    """The records of the part that begins at `at`, without those of charts within it."""
    depth = 0
    while at + 4 <= len(stream):
        kind, length = struct.unpack_from("<HH", stream, at)
        depth += (kind == 0x809) - (kind == 0x0A)
        if depth <= 0:
            return
        if depth == 1:
            yield kind, stream[at + 4 : at + 4 + length]
        at += 4 + length


def xls_marks(content: bytes) -> list[Marks]:
    """The marks of each sheet, in the workbook's order."""
    stream, sheets = _workbook_stream(content), []
    starts = [data[:4] for kind, data in _xls_records(stream, 0) if kind == 0x85]
    for start in starts:
        sheets.append(marks := Marks())
        for kind, data in _xls_records(stream, int.from_bytes(start, "little")):
            if kind == 0xE5:
                areas = struct.iter_unpack("<4H", data[2:])
                marks.merges += [Merge(a + 1, c + 1, b + 1, d + 1) for a, b, c, d in areas]
            elif kind in (0x205, 0x06):
                _xls_cell(kind == 0x06, data, marks)
    return sheets


def _xls_cell(formula: bool, data: bytes, marks: Marks) -> None:
    row, column = struct.unpack_from("<HH", data)
    place = row + 1, column + 1
    if not formula:
        if data[7]:
            marks.texts[place] = _error(data[6])
        return
    result = data[6] if data[12:14] == b"\xff\xff" else None
    if result == 2:
        marks.texts[place] = _error(data[8])
    if result == 3 and b"\x17\x00" not in data[22:]:  # Empty text, from a formula without "".
        marks.placeholders.append(place)
    else:
        marks.calculated = True


def _xlsb_records(data: bytes) -> Iterator[tuple[int, bytes]]:
    at = 0
    while at < len(data):
        header = []
        for _ in range(2):  # The kind and the length, each in groups of seven bits.
            value = shift = 0
            while True:
                value, shift, at = value | (data[at] & 0x7F) << shift, shift + 7, at + 1
                if data[at - 1] < 0x80 or shift > 21:
                    break
            header.append(value)
        yield header[0], data[at : at + header[1]]
        at += header[1]


def xlsb_marks(archive: ZipFile, index: int, source: str) -> Marks:
    """The marks of one sheet. If it is past the limits, it is refused before it is expanded."""
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.bin.rels"))
    entry = [data for kind, data in _xlsb_records(archive.read("xl/workbook.bin")) if kind == 156]
    (length,) = struct.unpack_from("<I", entry[index], 8)
    link = entry[index][12 : 12 + 2 * length].decode("utf-16-le")
    target = next(item.attrib["Target"] for item in links if item.get("Id") == link)
    path = target[1:] if target.startswith("/") else f"xl/{target}"
    marks, row, width = Marks(), 0, 0
    for kind, data in _xlsb_records(archive.read(path)):
        if kind == 0:
            row = int.from_bytes(data[:4], "little") + 1
        elif 2 <= kind <= 11:
            column = int.from_bytes(data[:4], "little") + 1
            check_size(source, row, width := max(width, column), MAX_LINES)
            if kind in (3, 11):
                marks.texts[row, column] = _error(data[8])
        elif kind == 176:
            top, bottom, left, right = struct.unpack("<4I", data)
            marks.merges.append(Merge(top + 1, left + 1, bottom + 1, right + 1))
    return marks
