"""Refuses text that is past the limits, from counts of bytes, before it is split into cells."""

import re
from collections.abc import Iterator

import numpy as np

from pybsgof.errors import DataError
from pybsgof.samples.columns.table import MAX_CELLS, MAX_COLUMNS, MAX_LINES, SPACE, check_size
from pybsgof.samples.designs import MAX_ROWS

MAX_LINE = 2_000_000
"""The bytes of one line: over a hundred for each of `MAX_COLUMNS`."""

_CHUNK = 1 << 22
_MARGIN = 100
"""More lines than the titles above a table, or the footnotes below it, can take."""


def check_lines(content: bytes, source: str) -> None:
    """Refuse a line that is too long, and too many lines."""
    start = 0
    while start + MAX_LINE < len(content):
        ends = (b"\n", b"\r", "\u2028".encode())
        end = max(content.rfind(mark, start, start + MAX_LINE) for mark in ends)
        if end < 0:
            row = content.count(b"\n", 0, start) + 1
            raise DataError(
                f"{source}, row {row} is too long; the limit is {MAX_COLUMNS:,} columns and "
                f"{MAX_LINE // 10**6} MB. Put each unit on a line of its own."
            )
        start = end + 1
    if b"\0" not in content[:2000]:  # In UTF-16, the byte of a line feed is also part of letters.
        check_size(source, content.count(b"\n"), 1, MAX_LINES)


def check_cells(text: str, delimiter: str, source: str) -> None:
    """Refuse text that has too many cells, or too many rows that are clearly data."""
    if len(text) > MAX_CELLS:
        cells = _words(text) if delimiter == SPACE else text.count(delimiter) + text.count("\n")
        check_size(source, cells, 1, cells)
    if text.count("\n") >= MAX_ROWS:
        check_size(source, _rows_of_data(text), 1)


def _chunks(text: str) -> Iterator[str]:
    """Pieces that end with a line."""
    start = 0
    while start < len(text):
        end = text.find("\n", start + _CHUNK) + 1 or len(text)
        yield text[start:end]
        start = end


def _words(text: str) -> int:
    filled = (np.frombuffer(f" {chunk}".encode(), np.uint8) > 32 for chunk in _chunks(text))
    return sum(int(np.count_nonzero(mask[1:] > mask[:-1])) for mask in filled)


def _rows_of_data(text: str) -> int:
    """The lines with a digit, less comments and those at the ends that differ from the rest."""

    def shapes(lines: list[str]) -> list[str]:
        return [re.sub(r"[\d.]+", "0", line) for line in lines if re.search(r"\d", line)]

    total = sum(len(re.findall(r"(?m)^(?!#|//)[^\d\n]*\d", chunk)) for chunk in _chunks(text))
    top = text[:_CHUNK].split("\n", 20 * _MARGIN)[:-1]
    usual = set(shapes(top[_MARGIN:]))
    ends = shapes(top[:_MARGIN] + text[-_CHUNK:].rsplit("\n", _MARGIN)[1:])
    return total - sum(shape not in usual for shape in ends)
