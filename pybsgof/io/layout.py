"""Finds the table in a grid: its header, and the titles, units and footnotes around it."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import zip_longest
from typing import NamedTuple

from pybsgof.errors import DataError
from pybsgof.io.sheets.marks import UNCALCULATED, Sheet
from pybsgof.samples.columns.names import fold, is_known, is_unit, time_rank
from pybsgof.samples.columns.numbers import counts_rows, is_missing, is_numeral, mostly_numbers
from pybsgof.samples.columns.table import (
    SPACE,
    Column,
    Grid,
    Row,
    Table,
    abridged,
    check_size,
    counted,
    option,
    plural,
    quote,
)

_TOP = 60
"""Titles and the header are looked for in this many rows."""
_SUMMARY = re.compile(
    r"((grand |sub)?tota(l|ls|is|les)( geral| general)?|sum|soma|suma|mean|average|media|promedio|"
    r"median|mediana|sd|s\.d|std|(st|std|standard)\W*(dev|deviation|err|error)|variance|"
    r"variancia|varianza|desvio(\W*padrao)?|desviacion( estandar| tipica)?|avg|mt[bt]f|"
    r"min|max|minimum|maximum|minimo|maximo|count|(tempo|tiempo|vida) (medi[oa]|promedio))"
    r"( (life|time|hours|cycles|value))?( ?\(.*\))?\W*"
)
_FOOTNOTE = re.compile(r"(source|note|fonte|fuente|nota|obs)s?\b|[*+\u2020] ?[a-z]|end\b")
_RULE = re.compile(r"```\w*|[-=_:+]{3,}")
_SPREADSHEET_ERROR = re.compile(r"#[A-Z/0\u00a1\u00bf]+[!?]?|#{3,}")


class _Shape(NamedTuple):
    """What the rows of data look like."""

    numeric: frozenset[int]
    width: int


def find_table(grid: Grid, header: bool | None) -> Table:
    """Cut the table out of a grid. `header` forces or forbids a header in the first row."""
    rows = [row for row in grid.rows if any(row.cells) and not _is_rule(row)]
    if not rows:
        raise DataError(f"{grid.source} is empty.")
    shape = _shape(rows)
    if header is None:
        at, start = _find_header(rows, shape, grid)
    else:
        at, start = (0, 1) if header else (None, 0)
    end = _end_of_data(rows, start, shape)
    body, comments = _without_comments(rows[start:end])
    if not body:
        raise DataError(f"{grid.source} has no rows of data below {_shown(rows[0])}.")
    passed = {
        "above the table": rows[: start if at is None else at],
        "of units": [] if at is None else rows[at + 1 : start],
        "of comments": comments,
        "below the table": rows[end:],
    }
    notes = [*grid.notes, *(_passed_over(found, why) for why, found in passed.items() if found)]
    notes += _empty_rows(grid, body) + _summaries_left(body)
    names = [] if at is None else _names(rows[at], grid)
    margins = [" ".join(row.filled) for found in passed.values() for row in found[:_TOP]]
    margins += [cell for row in body[:_TOP] for cell in row.cells if "=" in cell]
    columns = _columns(names, body, grid, notes)
    if isinstance(grid, Sheet):
        grid.complete(columns, notes)
    return Table(grid.source, columns, notes, grid.delimiter, margins)


def _is_rule(row: Row) -> bool:
    """A line drawn with dashes, or the fence around a pasted block."""
    return not row.cells[0][:1].isalnum() and all(map(_RULE.fullmatch, row.filled))


def _is_comment(row: Row) -> bool:
    first = row.cells[0]
    return first.startswith(("#", "//")) and not _SPREADSHEET_ERROR.fullmatch(first)


def _extent(row: Row) -> int:
    return max(position for position, cell in enumerate(row.cells, 1) if cell)


def _shape(rows: list[Row]) -> _Shape:
    sample = [row for row in rows[: 4 * _TOP] if any(map(is_numeral, row.cells[:50]))] or rows[:1]
    sample = sample[len(sample) // 3 :]  # Settings listed above the table have numbers too.
    columns = zip_longest(*(row.cells for row in sample), fillvalue="")
    numeric = frozenset(i for i, cells in enumerate(columns) if mostly_numbers(cells))
    widths = Counter(map(_extent, sample))
    return _Shape(numeric, max(widths, key=lambda width: (widths[width], width)))


def _is_data(row: Row, shape: _Shape) -> bool:
    """Whether the row has numbers, sound or mistyped, where the table has them."""
    cells = [c for i, c in enumerate(row.cells) if c and (i in shape.numeric or i >= shape.width)]
    numbers = sum(is_numeral(cell) or bool(re.fullmatch(r"\d\S*", cell)) for cell in cells)
    words = sum(not is_missing(cell) for cell in cells) - numbers
    return numbers > words or (0 < numbers == words and _extent(row) == shape.width)


def _is_units(row: Row) -> bool:
    return all(is_unit(c) or re.fullmatch(r"-+|\(.*\)|\[.*\]|[01]/[01]", c) for c in row.filled)


def _names_a_column(row: Row, shape: _Shape) -> bool:
    named = any(is_known(cell) for i, cell in enumerate(row.cells) if i in shape.numeric)
    return named and not any(map(is_numeral, row.cells))


def _find_header(rows: list[Row], shape: _Shape, grid: Grid) -> tuple[int | None, int]:
    """The indices of the header, if there is one, and of the first row of data."""
    top = rows[:_TOP]
    data = [i for i, row in enumerate(top) if _is_data(row, shape) and not _is_comment(row)]
    data = data or [i for i, row in enumerate(top) if _is_data(row, shape)]
    if not data or top[0].cells[:2] == ["", "0"]:  # The header that pandas gives unnamed data.
        return 0, 1
    # Lines such as "Temperature, 25" may stand above a header that we recognise.
    named = next((i for i in range(data[-1]) if _heads_the_rows(top, i, shape)), 0)
    bare = sum(all(map(is_numeral, top[i].filled)) for i in data if i < named)
    start = data[0] if bare > 1 else next(i for i in data if i >= named)
    while start > 1 and _is_spoilt_data(top[start - 1], top[start - 2], shape):
        start -= 1
    candidates = [i for i in range(start) if _could_be_header(top[i], top[start], shape, grid)]
    while len(candidates) > 1 and _is_units(top[candidates[-1]]):
        candidates.pop()
    if candidates and all(_is_units(r) or _is_comment(r) for r in top[candidates[-1] + 1 : start]):
        return candidates[-1], start
    known = [i for i in candidates if _names_a_column(top[i], shape)]
    return (known[-1], known[-1] + 1) if known else (None, start)


def _heads_the_rows(top: list[Row], at: int, shape: _Shape) -> bool:
    row = top[at]
    fits = len(row.filled) >= len(shape.numeric) - 1 and _extent(row) >= shape.width - 1
    wider = len(row.filled) >= shape.width > max(map(_extent, top[:at]), default=shape.width)
    followed = any(_is_data(below, shape) for below in top[at + 1 : at + 3])
    return followed and (
        (fits and _names_a_column(row, shape)) or (wider and not _is_data(row, shape))
    )


def _is_spoilt_data(row: Row, above: Row, shape: _Shape) -> bool:
    """Whether a row without clean numbers is the first row of data, not the header."""
    if UNCALCULATED in row.cells and _names_a_column(above, shape):
        return True
    if _names_a_column(row, shape) or _is_units(row) or _is_comment(row) or _is_comment(above):
        return False
    if len(row.filled) > len(above.filled):
        return False
    if _names_a_column(above, shape) and (shape.width > 1 or time_rank(above.filled[0]) == 3):
        return True
    return any(
        is_missing(cell) or _SPREADSHEET_ERROR.fullmatch(cell) or re.search(r"\b\d", cell)
        for cell in (row.cells[i] for i in shape.numeric if i < len(row.cells))
    )


def _could_be_header(row: Row, first: Row, shape: _Shape, grid: Grid) -> bool:
    names = _names(row, grid)
    filled = [name for name in names if name]
    if _is_comment(row) and row.cells[0] != "#" and not any(map(is_known, filled)):
        return False
    if len(first.filled) == 1 == len(filled) and not is_missing(filled[0]):
        return True
    if grid.delimiter == SPACE:
        known = any(map(is_known, filled))
        return len(names) == shape.width or (
            len(names) == shape.width - 1 and (known or grid.quoted_first_column)
        )
    return len(filled) > 1 or not names[0] or (shape.width == 2 and time_rank(names[0]) == 3)


def _names(row: Row, grid: Grid) -> list[str]:
    """The header's cells, without the # that NumPy puts before them."""
    names = [" ".join(cell.split()) for cell in row.cells]
    if names[0] == "#" and grid.delimiter == SPACE and len(names) > 1:
        return names[1:]
    return [names[0].removeprefix("# "), *names[1:]]


def _end_of_data(rows: list[Row], start: int, shape: _Shape) -> int:
    """Leave out the totals, footnotes and signatures at the end."""
    first = max(start + 1, len(rows) - _TOP)
    uses = Counter(row.filled[0] for row in rows[start:][-20 * _TOP :])
    # A label that is repeated, as Media is between Baja and Alta, names a group.
    summaries = {
        row.number
        for row in rows[first:]
        if uses[row.filled[0]] == 1 and _SUMMARY.fullmatch(fold(row.filled[0]))
    }
    end = len(rows)
    while end > first and (
        rows[end - 1].number in summaries or _is_footnote(rows[end - 1], rows[end - 2], shape)
    ):
        end -= 1
    for at in range(first, end):
        if _is_closing_block(rows[at:], rows[max(start, at - 3) : at], summaries):
            return at
    return end


def _is_footnote(row: Row, above: Row, shape: _Shape) -> bool:
    label = fold(row.filled[0])
    apart = row.number > above.number + 1
    remark = apart and len(re.findall(r"[^\W\d]{2,}", label)) > 1 and not label[0].isdigit()
    return not _is_data(row, shape) and bool(remark or _FOOTNOTE.match(label))


def _is_closing_block(block: list[Row], above: list[Row], summaries: set[int]) -> bool:
    """Whether the last rows are statistics or signatures, though not all their labels are known."""
    labels = [row.filled[0] for row in block]
    if len(set(labels)) < len(labels) or not all(label[0].isalpha() for label in labels):
        return False
    apart = block[0].number > above[-1].number + 1
    serial = [int(row.filled[0]) for row in above if re.fullmatch(r"[0-9]{1,9}", row.filled[0])]
    numbered = len(serial) == 3 and serial[2] - serial[1] == serial[1] - serial[0] == 1
    numbered = numbered and len(above[-1].filled) > 1
    known = sum(row.number in summaries for row in block)
    if block[0].number in summaries:
        return numbered or (2 * known >= len(block) and (apart or known > 1))
    worded = numbered and labels[0].replace(" ", "").isalpha() and len(labels[0]) > 2
    return apart and (worded or all(label.endswith(":") for label in labels))


def _summaries_left(body: list[Row]) -> list[str]:
    """Point out rows labelled like a total or a mean that stand among the data."""
    labelled = [row for row in body if row.cells[0][:1].isalpha() and len(row.cells) > 1]
    verdicts = {c: _SUMMARY.fullmatch(fold(c)) for c in {row.cells[0] for row in labelled}}
    found = [row for row in labelled if verdicts[row.cells[0]]]
    if not found or 2 * len(found) >= len(body):
        return []
    shown = abridged([_shown(row) for row in found[:3]], len(found))
    return [f"Read as data, though labelled like a summary: {plural('row', len(found))} {shown}."]


def _without_comments(rows: list[Row]) -> tuple[list[Row], list[Row]]:
    comments = [row for row in rows if _is_comment(row) and not re.match(r"#\d", row.cells[0])]
    if not comments or 2 * len(comments) > len(rows):  # Then # begins the units' labels.
        return rows, []
    numbers = {row.number for row in comments}
    return [row for row in rows if row.number not in numbers], comments


def _shown(row: Row) -> str:
    return f"{row.number} ({quote(' '.join(row.filled))})"


def _passed_over(rows: list[Row], why: str) -> str:
    shown = abridged([_shown(row) for row in rows[:3]], len(rows))
    return f"Passed over {counted(len(rows), 'row')} {why}: {shown}."


def _empty_rows(grid: Grid, body: list[Row]) -> list[str]:
    first, last = body[0].number - 1, body[-1].number
    empty = [str(r.number) for r in grid.rows if first <= r.number < last and not any(r.cells)]
    return [f"Passed over empty {plural('row', len(empty))} {abridged(empty)}."] if empty else []


def _columns(names: list[str], body: list[Row], grid: Grid, notes: list[str]) -> list[Column]:
    numbers = [row.number for row in body]
    cells = list(zip_longest(*(row.cells for row in body), fillvalue=""))
    check_size(grid.source, len(body), len(cells))
    if names and len(cells) == len(names) + 1 and all(cells[-1]) and _are_row_names(cells[0], grid):
        names = ["", *names]
    columns = [
        Column(grid.source, name or "", position, column or [""] * len(body), numbers)
        for position, (name, column) in enumerate(zip_longest(names, cells), 1)
        if name or (column and any(column))
    ]
    if not any(names):
        return columns
    _check_alignment(columns, len(names), body, grid)
    first = columns[0]
    unnamed = first.position == 1 and first.name in ("", "Unnamed: 0")
    if unnamed and len(columns) > 1 and _are_row_names(first.cells, grid):
        notes.append("Column 1 holds row names.")
        return columns[1:]
    return columns


def _are_row_names(cells: Sequence[str], grid: Grid) -> bool:
    """R's write.table and write.csv, and pandas, put row labels in a column with no name."""
    labels = grid.quoted_first_column or counts_rows(cells) or not mostly_numbers(cells)
    return labels and len(set(cells)) == len(cells)


def _check_alignment(columns: list[Column], named: int, body: list[Row], grid: Grid) -> None:
    """A cell beyond the header means that a number or a remark was split in two."""
    if grid.delimiter is None:  # Nothing splits the cells of a worksheet.
        return
    for column in columns:
        pasted = grid.delimiter == SPACE and mostly_numbers(column.cells)
        if column.position > named and not pasted:
            index = next(i for i, cell in enumerate(column.cells) if cell)
            raise DataError(
                f"{grid.source}, row {body[index].number}: {_extent(body[index])} cells stand "
                f"under a header of {named}. Put numbers or remarks that hold "
                f"{grid.delimiter!r} in quotation marks, or set {option('delimiter')}."
            )
