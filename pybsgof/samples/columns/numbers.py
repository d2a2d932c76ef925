"""Numbers as people write them: either decimal mark, grouped thousands, censoring signs."""

import re
from collections.abc import Iterable, Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np

from pybsgof.errors import DataError
from pybsgof.numerics import Array
from pybsgof.samples.columns.names import is_iberian, is_unit
from pybsgof.samples.columns.table import Column, Stored, Table, option

_MISSING = frozenset(("", "na", "n/a", "n.a.", "nan", "null", "none", "-", "--", ".", "?", "<na>"))
_MARK_NAMES = {".": "point", ",": "comma"}

# Full-width forms, typographic minus signs, and the spaces and apostrophes that group digits.
_TO_ASCII: dict[int, int | str] = {
    **{code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)},
    **dict.fromkeys(map(ord, "\u2212\u2013\u2014"), "-"),
    **dict.fromkeys(map(ord, "\u00a0\u2007\u2009\u202f\u3000"), " "),
    **dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060"), ""),
    0x2019: "'",
}


def _number_pattern(mark: str, group: str) -> re.Pattern[str]:
    whole = rf"(?:\d+|[1-9]\d{{0,2}}([{group} '])\d{{3}}(?:\1\d{{3}})*)"
    return re.compile(
        rf"[+-]?(?:(?:{whole}(?:[{mark}]\d*)?|[{mark}]\d+)(?:e[+-]?\d+)?|inf|infinity)", re.A | re.I
    )


_NUMBER = {".": _number_pattern(".", ","), ",": _number_pattern(",", ".")}
_TO_PYTHON = {".": str.maketrans("", "", ", '"), ",": str.maketrans(",", ".", ". '")}
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_WITH_UNIT = re.compile(r"([-+>\d.,' ]*\d) ?([^\W\d]+\.?|%) ?(\+?)")


class Numbers(NamedTuple):
    """A column's values, NaN where missing, and which of them carry a censoring sign."""

    values: Array
    censored: Array


def _ascii(cell: str) -> str:
    return cell if cell.isascii() else cell.translate(_TO_ASCII).strip()


def _bare(cell: str) -> str:
    """The cell without a censoring sign, as in 120+ or >120."""
    return _ascii(cell).removesuffix("+").removeprefix(">").strip() or cell


def is_missing(cell: str) -> bool:
    """Whether the cell is empty or says that its value is missing."""
    return _ascii(cell).lower() in _MISSING or cell == "#N/A"


def is_numeral(cell: str) -> bool:
    """Whether the cell is a number under either decimal mark, with or without a unit."""
    text = _bare(_without_unit(cell)[0])
    return any(pattern.fullmatch(text) for pattern in _NUMBER.values())


def rough_value(cell: str) -> float:
    """The cell's value under the likelier decimal mark, or NaN: enough to tell layouts apart."""
    text = _bare(cell)
    mark = next((mark for mark, pattern in _NUMBER.items() if pattern.fullmatch(text)), None)
    return float(text.translate(_TO_PYTHON[mark])) if mark else np.nan


def mostly_numbers(cells: Iterable[str]) -> bool:
    """Whether at least half of the first cells that hold something are numbers."""
    present = list(islice((cell for cell in cells if not is_missing(cell)), 200))
    return bool(present) and 2 * sum(map(is_numeral, present)) >= len(present)


def counts_rows(cells: Sequence[str]) -> bool:
    """Whether the cells run 1, 2, 3, ... or 0, 1, 2, ..."""
    if len(cells) < 3 or cells[0] not in ("0", "1"):
        return False
    return all(cell == str(number) for number, cell in enumerate(cells, int(cells[0])))


def _without_unit(cell: str) -> tuple[str, str]:
    match = _WITH_UNIT.fullmatch(_ascii(cell)) if cell and not cell[-1].isdigit() else None
    if match and is_unit(match[2]) and match[2] not in ("S", "C"):  # Suspended, censored.
        return match[1] + match[3], match[2]
    return cell, ""


def parse(column: Column, table: Table, decimal: str | None) -> Numbers:
    """Read a column as numbers, and add any guess to the table's notes."""
    plain = _plain(column.cells) if decimal != "," else None
    if plain is not None:
        return Numbers(plain, np.zeros(plain.size, dtype=bool))
    cells = _drop_common_unit(column, table)
    texts = [cell if isinstance(cell, Stored) else _bare(cell) for cell in cells]
    mark = decimal or _decimal_mark(texts, column, table)
    matches, to_python = _NUMBER[mark].fullmatch, _TO_PYTHON[mark]
    values = np.full(len(texts), np.nan)
    wrong = []
    for index, text in enumerate(texts):
        if isinstance(text, Stored):
            values[index] = float(text)
        elif matches(text):
            values[index] = float(text.translate(to_python))
        elif not is_missing(cells[index]):
            wrong.append(index)
    if wrong:
        raise column.fault(wrong, _why_not_a_number(texts[wrong[0]], mark))
    signed = [text != _ascii(cell) for text, cell in zip(texts, cells, strict=True)]
    return Numbers(values, np.array(signed) & ~np.isnan(values))


def _plain(cells: Sequence[str]) -> Array | None:
    """The values, if all are written as Python writes them and leave no doubt."""
    if re.search(r"[^-+.0-9eE]", "".join(cells)):
        return None
    pointed = [cell for cell in cells if "." in cell]
    if pointed and all(map(_EITHER.fullmatch, pointed)):
        return None
    try:
        return np.array(list(map(float, cells)))
    except ValueError:
        return None


def _why_not_a_number(text: str, mark: str) -> str:
    if any(pattern.fullmatch(text) for pattern in _NUMBER.values()):
        return (
            f"is not a number with the decimal {_MARK_NAMES[mark]} that the column is read with. "
            f"Write all its numbers one way, or set {option('decimal')}"
        )
    if re.match(r"\d+(:|[-/]\d+[-/])\d|\d+ days?\b", text):
        return "is a date or a clock time, not a number. Give each lifetime as a plain number"
    if text.startswith("="):
        return "is a formula with no saved value. Open the file in a spreadsheet and save it again"
    return "is not a number"


def _drop_common_unit(column: Column, table: Table) -> Sequence[str]:
    """Strip a unit that every number carries. Mixed units stay, to be refused."""
    unit = _without_unit(column.cells[0])[1]
    if not unit:
        return column.cells
    parts = [_without_unit(cell) for cell in column.cells]
    wrong = [i for i, (text, own) in enumerate(parts) if own != unit and not is_missing(text)]
    if wrong:
        raise column.fault(wrong, f"is not a number in {unit!r}, the unit of the first row")
    table.notes.append(f"The numbers of {column} are in {unit!r}.")
    return [text for text, _ in parts]


def _evident_mark(texts: Iterable[str]) -> str | None:
    """The mark that most of the unambiguous numbers use."""
    marked = (t for t in texts if ("." in t or "," in t) and not isinstance(t, Stored))
    readings = ([mark for mark in _NUMBER if _NUMBER[mark].fullmatch(text)] for text in marked)
    votes = list(islice((marks[0] for marks in readings if len(marks) == 1), 200))
    return max(_NUMBER, key=votes.count) if votes else None


def _decimal_mark(texts: list[str], column: Column, table: Table) -> str:
    """Take the mark from the column's own numbers, else from the other columns', else guess."""
    if own := _evident_mark(texts):
        return own
    doubtful = [
        i for i, t in enumerate(texts) if not isinstance(t, Stored) and _EITHER.fullmatch(t)
    ]
    if not doubtful:
        return "."
    numeric = (other for other in table.columns if mostly_numbers(other.cells))
    elsewhere = {_evident_mark(other.cells[:1000]) for other in numeric} - {None}
    mark = elsewhere.pop() if len(elsewhere) == 1 else _customary_mark(texts, doubtful, table)
    text = texts[doubtful[0]]
    if mark is None:
        raise _ambiguity(column, doubtful[0], text)
    if "," in text or mark == "," or table.delimiter != ",":
        value = float(text.translate(_TO_PYTHON[mark]))
        table.notes.append(
            f"In {column}, {text!r} was read as {value:g}; {option('decimal')} overrides that."
        )
    return mark


def _customary_mark(texts: list[str], doubtful: list[int], table: Table) -> str | None:
    """The mark for numbers such as 1.234 and 1,234, where the file's custom settles it."""
    signs = {texts[index][-4] for index in doubtful}
    if len(signs) > 1:
        return None
    sign = signs.pop()
    whole = [float(text) for text in texts if text.isascii() and text.isdigit()]
    written = (text for text in texts if not isinstance(text, Stored))
    if any(re.fullmatch(r"[1-9][0-9]{3,}", text) for text in written):  # Thousands are not grouped.
        return sign
    as_decimals = max(float(texts[index].replace(",", ".")) for index in doubtful)
    like_thousands = bool(whole) and np.median(whole) > as_decimals
    if table.delimiter == ",":
        # Whatever writes 98.750 for a decimal would write 950.000, not 950.
        if sign == "." and like_thousands and any(texts[i].endswith("0") for i in doubtful):
            return None
        return "." if sign == "." or like_thousands else None
    if like_thousands or (sign == "." and any(is_iberian(c.name) for c in table.columns)):
        return None
    return sign if (sign == ",") == (table.delimiter == ";") else None


def _ambiguity(column: Column, index: int, text: str) -> DataError:
    point, comma = (float(text.translate(_TO_PYTHON[mark])) for mark in ".,")
    return column.fault(
        [index],
        f"is ambiguous, since its mark may be a decimal or a thousands separator. Use "
        f"{option('decimal', '.')} for {point:g}, or {option('decimal', ',')} for {comma:g}",
    )
