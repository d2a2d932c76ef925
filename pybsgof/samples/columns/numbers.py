"""Numbers as people write them: either decimal mark, grouped thousands, censoring signs."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

import numpy as np

from pybsgof.errors import DataError
from pybsgof.numerics import Array
from pybsgof.samples.columns.names import is_iberian, is_unit, word_set
from pybsgof.samples.columns.table import Column, Stored, StoredCells, Table, option

_MISSING = word_set("na n/a n.a. nan null none - -- . ? * <na>") | {""}
_SIGN = re.compile(r"^([<>]=?|[\u2264\u2265])")
_MARK_NAMES = {".": "point", ",": "comma"}

# Full-width forms, typographic minus signs, and the spaces and apostrophes that group digits.
_TO_ASCII: dict[int, int | str] = {
    **{code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)},
    **dict.fromkeys(map(ord, "\u2212\u2013\u2014"), "-"),
    **dict.fromkeys(map(ord, "\u00a0\u2007\u2009\u202f\u3000"), " "),
    **dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060"), ""),
    0x2019: "'",
    0x221E: "inf",
}


def _number_pattern(mark: str, group: str) -> re.Pattern[str]:
    whole = rf"(?:\d+|[1-9]\d{{0,2}}([{group} '])\d{{3}}(?:\1\d{{3}})*)"
    return re.compile(
        rf"[+-]?(?:(?:{whole}(?:[{mark}]\d*)?|[{mark}]\d+)(?:e[+-]?\d+)?|inf|infinity)", re.A | re.I
    )


_NUMBER = {".": _number_pattern(".", ","), ",": _number_pattern(",", ".")}
_TO_PYTHON = {".": str.maketrans("", "", ", '"), ",": str.maketrans(",", ".", ". '")}
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_GROUPED = re.compile(r"[1-9]\d{0,2}([.,])\d{3}(\1\d{3})*")
_WITH_UNIT = re.compile(r"([-+<>\d.,' ]*\d) ?([^\W\d]+\.?|%) ?(\+?)")


class Numbers(NamedTuple):
    """A column's values, NaN where missing, and which are signed as in 120+ and as in <5."""

    values: Array
    censored: Array
    below: Array


def _ascii(cell: str) -> str:
    return cell if cell.isascii() else cell.translate(_TO_ASCII).strip()


def _bare(cell: str) -> str:
    """The cell without a censoring sign, as in 120+, >120 or <5."""
    text = _ascii(cell)
    if text[:1] in "<>\u2264\u2265":
        return _SIGN.sub("", text).strip() or cell
    return text.removesuffix("+").strip() or cell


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


def is_numeric(column: Column) -> bool:
    """Whether the column holds numbers, though some may be missing or mistyped."""
    if "numeric" not in column.judged:
        cells = column.cells
        stored = isinstance(cells, StoredCells) and not np.isnan(cells.values).all()
        column.judged["numeric"] = stored or mostly_numbers(cells)
    return column.judged["numeric"]


def values_of(column: Column, table: Table) -> Array | None:
    """The column's numbers, to judge it by, or None if it cannot be read as numbers."""
    if "values" not in column.judged:
        try:
            found = parse(column, replace(table, notes=[])).values if is_numeric(column) else None
        except DataError:
            found = None
        column.judged["values"] = found
    return column.judged["values"]


def _ungrouped(column: Column, table: Table) -> Column:
    """A number of units is whole, so the mark in 1,498 or 1.498 can only group its thousands."""
    if isinstance(column.cells, StoredCells) or table.decimal:
        return column
    marked = [cell for cell in column.cells[:500] if _EITHER.fullmatch(cell)]
    if all(cell.endswith("000") or isinstance(cell, Stored) for cell in marked):
        return column
    if "ungrouped" not in column.judged:
        cells = [re.sub("[.,]", "", c) if _GROUPED.fullmatch(c) else c for c in column.cells]
        whole = all(cell.isdecimal() or is_missing(cell) for cell in cells)
        column.judged["ungrouped"] = replace(column, cells=cells) if whole else None
    return column.judged["ungrouped"] or column


def whole_values(column: Column, table: Table, *, gaps: bool = False) -> Array | None:
    """The numbers, if they can be numbers of units. With `gaps`, an empty cell is 0."""
    values = values_of(_ungrouped(column, table), table)
    if values is None:
        return None
    values = np.where(np.isnan(values), 0, values) if gaps else values
    return values if np.all((values >= 0) & (values <= 1e12) & (values == values.round())) else None


def parse_counts(column: Column, table: Table, *, gaps: bool = False) -> Array:
    """Read a column as numbers of units. With `gaps`, an empty cell is 0."""
    values, above, below = parse(_ungrouped(column, table), table)
    values = np.where(np.isnan(values), 0, values) if gaps else values
    whole = np.isfinite(values) & (values >= 0) & (values == np.floor(values)) & ~(above | below)
    column.require(whole, "is not a number of units, which is a whole number, zero or more")
    column.require(values <= 10**12, "is more units than a sample can hold")
    return values


def parse(column: Column, table: Table) -> Numbers:
    """Read a column as numbers, and add any guess to the table's notes."""
    if "parsed" not in column.judged:
        guesses: list[str] = []
        column.judged["parsed"] = _parse(column, replace(table, notes=guesses)), guesses
    numbers, guesses = column.judged["parsed"]
    table.notes += [guess for guess in guesses if guess not in table.notes]
    return numbers


def _parse(column: Column, table: Table) -> Numbers:
    decimal, plain = table.decimal, None
    if isinstance(column.cells, StoredCells):
        plain = column.cells.values.astype(float)
    elif decimal != ",":
        plain = _plain(column.cells)
    if plain is not None:
        unsigned = np.zeros(plain.size, dtype=bool)
        return Numbers(plain, unsigned, unsigned)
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
    below = np.array([_ascii(cell).startswith(("<", "\u2264")) for cell in cells])
    known = np.array(signed) & ~np.isnan(values)
    return Numbers(values, known & ~below, known & below)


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
        return (
            "is a date or a clock time, not a number. Give each lifetime as a plain number, or "
            f"name two columns of dates with {option('start')} and {option('end')}"
        )
    if text.startswith("="):
        return "is a formula with no saved value. Open the file in a spreadsheet and save it again"
    return "is not a number"


def common_unit(column: Column) -> str:
    """The unit that the column's first number carries, if any."""
    return _without_unit(column.cells[0])[1]


def _drop_common_unit(column: Column, table: Table) -> Sequence[str]:
    """Strip a unit that every number carries. Mixed units stay, to be refused."""
    unit = common_unit(column)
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
