"""Splits text into rows of cells, finding out what separates them."""

import csv
import re
import unicodedata
from collections import Counter
from collections.abc import Iterator
from itertools import pairwise, takewhile

from pybsgof.errors import DataError
from pybsgof.io.limits import check_cells
from pybsgof.samples.columns.dates import is_date
from pybsgof.samples.columns.names import is_known, is_unit, time_rank
from pybsgof.samples.columns.numbers import is_numeral
from pybsgof.samples.columns.table import MAX_LINES, SPACE, Grid, Row, check_size, option, quote

_NONE = "\x00"  # Text never holds it, so each line stays one cell.
_NAMED = {"tab": "\t", "\\t": "\t", "space": SPACE, "comma": ",", "semicolon": ";", "none": _NONE}
_TOKEN = re.compile(r'"([^"]*)"|(\S+(?: [(\[][^()\[\]]*[)\]]| \+(?!\S))?)')
_SAMPLE_LINES = 300
_SAMPLE_SIZE = 100_000
_RAISED = "^*\u207b\u2070\u00b9\u00b2\u00b3\u2074\u2075\u2076\u2077\u2078\u2079"
_POWER = re.compile(
    r"(?<=\d) ?[xX*\u00d7\u00b7] ?10(?:\^|\*\*|(?=[\u207b\u2070\u00b9\u00b2\u00b3\u2074-\u2079]))"
    r"([-+\u207b]?[\d\u2070\u00b9\u00b2\u00b3\u2074-\u2079]+)"
)
"""The tail of 1.2 x 10^5, whose spaces would split the number into columns."""


def split(text: str, source: str, delimiter: str | None, decimal: str | None, skip: int) -> Grid:
    """Split a file's text. `delimiter` is found from the text if it is None."""
    for end in ("\r\r\n", "\r\n", "\r", "\u2028", "\u2029"):
        text = text.replace(end, "\n")
    check_size(source, text.count("\n"), 1, MAX_LINES)
    if re.match(r'\s*(\{\s*"|\[\s*[\[{]|<[?!a-zA-Z]+[\s>])', text):
        raise DataError(
            f"{source} holds JSON or markup, not a table. Save the data as CSV or .xlsx. "
            "A saved result opens with pybsgof.read_result."
        )
    if declared := re.match(r'"?sep=(.)"?[,;]*\n', text, re.I):  # Excel's own hint.
        delimiter, skip = delimiter or declared[1], max(skip, 1)
    text = "".join(text.split("\n", skip)[skip:])
    if any(sign in text for sign in _RAISED):
        text = _POWER.sub(_exponent, text)
    lines = _first_lines(text)
    mark = _detect(lines, source, decimal) if delimiter is None else _given(delimiter)
    check_cells(text, mark, source)
    rows, width = [], 0
    for row in _rows(text, mark, source, skip + 1):
        rows.append(row)
        if len(row.cells) > width or len(rows) % 10_000 == 0:
            width = max(width, len(row.cells))
            check_size(source, len(rows), width, MAX_LINES)
    quoted = bool(lines) and lines[-1].startswith('"')
    return Grid(source, rows, [], mark, quoted)


def _first_lines(text: str) -> list[str]:
    """Enough lines to find the delimiter. Of very long lines, fewer are enough."""
    end = text.find("\n", _SAMPLE_SIZE)
    lines = text[: len(text) if end < 0 else end].split("\n", _SAMPLE_LINES)[:_SAMPLE_LINES]
    return [line[:_SAMPLE_SIZE] for line in lines if line.strip()]


def _exponent(power: re.Match[str]) -> str:
    return "e" + unicodedata.normalize("NFKC", power[1]).replace("\u2212", "-")


def _given(delimiter: str) -> str:
    mark = _NAMED.get(str(delimiter).lower(), delimiter)
    if not isinstance(mark, str) or len(mark) != 1 or mark in '"\r\n':
        raise DataError(f"delimiter must be one character, tab, space or none; got {delimiter!r}.")
    return mark


def _rows(text: str, delimiter: str, source: str, first: int) -> Iterator[Row]:
    lines = (match[0] for match in re.finditer(r".*\n|.+", text))
    if delimiter == SPACE:
        yield from (Row(number, _words(line)) for number, line in enumerate(lines, first))
        return
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    number = first
    try:
        for cells in reader:
            after = first + reader.line_num
            if after > number + 1 and _swallows_rows(cells, delimiter):
                raise csv.Error
            yield Row(number, [cell.strip() for cell in cells])
            number = after
    except csv.Error:
        raise DataError(
            f"{source}, row {number}: a quotation mark is not closed, or a cell is far too long."
        ) from None


def _swallows_rows(cells: list[str], delimiter: str) -> bool:
    """Whether a cell of several lines holds what look like whole rows of the table."""
    inner = (line.split(delimiter) for cell in cells for line in cell.split("\n")[1:])
    return any(len(parts) >= len(cells) and any(map(is_numeral, parts)) for parts in inner)


def _words(line: str) -> list[str]:
    """Split at spaces, keeping "Time (h)" and "120 +" whole, and dropping R's [1] prefix."""
    line = re.sub(r"^\s*\[\d+\]", "", line)
    words = (quoted or word.rstrip(",;") or None for quoted, word in _TOKEN.findall(line))
    return [word for word in words if word is not None]


def _cells(line: str, delimiter: str) -> list[str]:
    if delimiter == SPACE:
        return _words(line)
    cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    return [cell.strip() for cell in cells]


def _merit(lines: list[str], delimiter: str) -> tuple[bool, int]:
    """Whether a header matches the rows below it, and how many digits land in clean numbers."""
    rows = [_cells(line, delimiter) for line in lines]
    numbers = [[cell for cell in cells if is_numeral(cell) or is_date(cell)] for cells in rows]
    both = list(zip(rows, numbers, strict=True))
    widths = Counter(len(cells) for cells, found in both if found)
    width = widths.most_common(1)[0][0] if widths else 0
    headers = (  # A title is followed by words, and a header by numbers or by as many cells.
        cells
        for (cells, found), (below, found_below) in pairwise(both)
        if not found and (found_below or len(below) == len(cells))
    )
    headed = delimiter != SPACE and any(
        len(cells) == width and sum(map(bool, cells)) > 1 and any(map(is_known, cells))
        for cells in headers
    )
    return headed, sum(c.isdigit() for found in numbers for cell in found for c in cell)


def _detect(lines: list[str], source: str, decimal: str | None) -> str:
    body = [line for line in lines if re.search(r"\d", line)] or lines
    common = [mark for mark in "\t;|," if 3 * sum(mark in line for line in body) >= len(body)]
    merits = {mark: _merit(lines, mark) for mark in (*common, _NONE, SPACE)}
    if 3 * sum(len(line.split()) > 1 for line in body) < len(body):  # A stray word, not a column.
        merits[SPACE] = (False, -1)
    best = max(merits, key=merits.__getitem__)
    numbers = [line.strip() for line in lines if is_numeral(line.strip())]
    labels = list(takewhile(lambda line: not is_numeral(line), map(str.strip, lines)))
    if best == "," and merits[_NONE][1] >= 0.7 * merits[","][1] and "," in "".join(numbers):
        return _comma_or_decimal(numbers, labels, merits[","][0], source, decimal)
    if best == "," and not merits[","][0] and merits[SPACE][1] == merits[","][1]:
        # In "0,19, 0,78" the comma that separates is the one before a space.
        mixed = any(re.search(r"\d,\d+,\s+\d", line) for line in body)
        return SPACE if mixed else best
    if best == _NONE and any(SPACE in number for number in numbers):
        return _space_or_thousands(numbers, labels, source)
    return best


def _comma_or_decimal(
    numbers: list[str], labels: list[str], headed: bool, source: str, decimal: str | None
) -> str:
    """Decide whether lines such as 12,5 hold one number or two."""
    names = _cells(labels[-1], ",") if labels else []
    with_unit = len(names) == 2 and time_rank(names[0]) > 1 and is_unit(names[1])
    with_unit = with_unit and ", " in labels[-1]  # "Time, h"
    paired = [number for number in numbers if "," in number]
    if numbers[0] == ",0" or (any(n.count(",") > 1 for n in paired) and len(names) != 1):
        return ","
    if (headed or len(names) > 1) and not with_unit and len(paired) >= 0.7 * len(numbers):
        return "," if headed or decimal != "," else _NONE
    if decimal == ",":
        return _NONE
    flags = len(paired) >= 0.7 * len(numbers) and all(n[-2:] in (",0", ",1") for n in paired)
    if flags and not (names and time_rank(names[0]) == 3):
        return ","
    if not flags and (len(names) == 1 or with_unit or len(paired) < 0.7 * len(numbers)):
        return _NONE
    if decimal == ".":
        return _NONE if all(re.search(r",\d{3}(\.|$)", number) for number in paired) else ","
    raise DataError(
        f"{source}: the line {quote(paired[0])} may be one number or two columns. Use "
        f"{option('decimal', ',')} for a decimal comma, or {option('delimiter', ',')} for columns."
    )


def _space_or_thousands(numbers: list[str], labels: list[str], source: str) -> str:
    """Decide whether lines such as 1 250 hold one number or two."""
    spaced = [number for number in numbers if re.search(r"\d \d", number)]
    if not spaced or any(re.search(r" 0\d\d", number) for number in spaced):
        return _NONE
    names = _words(labels[-1]) if labels else []
    if len(names) == 2 and len(spaced) == len(numbers) and time_rank(labels[-1]) < 3:
        return SPACE
    if len(names) == 1 and all(re.match(r"\d\d? \d{3}(?! )", number) for number in spaced):
        return _NONE
    if all(re.fullmatch(r"\d{3}( \d{3})+", n) for n in spaced) and max(map(len, spaced)) > 7:
        return SPACE
    raise DataError(
        f"{source}: the line {quote(spaced[0])} may be one number or several. Use "
        f"{option('delimiter', 'none')} for one, or {option('delimiter', 'space')} for several."
    )
