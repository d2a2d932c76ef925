import datetime
import io
import struct
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pytest

import pybsgof as bg
from tests.io.helpers import read, rows, workbook

LIVES = [["Time (h)", "Failed"], [1.234, True], [70, True], [96, False]]
FOLDER = Path(__file__).parent / "workbooks"
EXPECTED = [(1.234, 1), (70, 1), (96, 0)]


def test_stored_numbers_are_never_ambiguous():
    assert rows(read(workbook(lives=LIVES))) == EXPECTED
    assert rows(read(workbook(lives=LIVES), decimal=",")) == EXPECTED


def test_a_table_anywhere_on_the_sheet_with_numbers_typed_as_text():
    sheet = [["Rig 2"], [], [None, "tempo", "falha"], [None, "12,5", 1], [None, 7.25, "0"]]
    assert rows(read(workbook(lives=sheet))) == [(12.5, 1), (7.25, 0)]


def test_a_block_of_lifetimes():
    assert read(workbook(lives=[[1.5, 2, 3], [4, 5]])).time.tolist() == [1.5, 2, 3, 4, 5]


def test_the_only_sheet_with_data_is_taken_and_named():
    sample = read(workbook(cover=[["Report", 2024]], lives=LIVES, blank=[]))
    assert rows(sample) == EXPECTED
    assert "sheet 'lives'" in sample.notes[0]


def test_one_of_several_sheets_is_chosen_by_name_or_number():
    book = workbook(first=[["time"], [1], [2], [3]], Second=LIVES)
    with pytest.raises(bg.DataError, match=r"--sheet.*'first', 'Second'"):
        read(book)
    assert rows(read(book, sheet="second")) == rows(read(book, sheet=2)) == EXPECTED
    with pytest.raises(bg.DataError, match="no sheet 'third'"):
        read(book, sheet="third")


@pytest.mark.parametrize(
    ("cell", "problem"),
    [
        ("=A2*2", "formula with no saved value"),
        (datetime.datetime(2020, 5, 12), "date"),
        (datetime.timedelta(hours=30), "date or a clock time"),
        ("#DIV/0!", "not a number"),
    ],
)
def test_a_bad_cell_is_reported_by_its_row_on_the_sheet(cell, problem):
    with pytest.raises(bg.DataError, match=f"row 4, column 'time': .*{problem}"):
        read(workbook(lives=[["time"], [5], [], [cell], [7]]))


def test_a_damaged_workbook_is_refused():
    with pytest.raises(bg.DataError, match="damaged workbook"):
        read(workbook(lives=LIVES)[:500])


@pytest.mark.parametrize("name", ["lives.xls", "lives.ods", "lives.xlsx"])
def test_workbooks_that_libreoffice_saved(name):
    """Each has a cover, a merged title, merged cells, a formula, and a hidden sheet of errors."""
    sample = bg.read(FOLDER / name)
    assert rows(sample) == [(1.234, 1), (70, 1), (96, 0), (120, 0), (130, 0)]
    assert bg.read_table(FOLDER / name)["lot"].tolist() == list("aabbb")
    with pytest.raises(bg.DataError, match=r"row 3, column 'right': '#DIV/0!' is not a number\.$"):
        bg.read(FOLDER / name, left="left", right="right", sheet="errors")


def xlsb(cells, merges=()):
    """A binary workbook with the given rows of numbers, text and, for None, #DIV/0!."""

    def record(kind, data=b""):
        return (
            bytes([kind] if kind < 128 else [kind % 128 + 128, kind >> 7])
            + bytes([len(data)])
            + data
        )

    def text(string):
        return struct.pack("<I", len(string)) + string.encode("utf-16-le")

    sheet = record(129) + record(148, struct.pack("<4I", 0, len(cells) - 1, 0, 1)) + record(145)
    for number, row in enumerate(cells):
        sheet += record(0, struct.pack("<I21x", number))
        for column, value in enumerate(row):
            kind, data = (3, b"\x07") if value is None else (6, text(str(value)))
            if isinstance(value, int):
                kind, data = 5, struct.pack("<d", value)
            sheet += record(kind, struct.pack("<II", column, 0) + data)
    sheet += record(146) + b"".join(record(176, struct.pack("<4I", *area)) for area in merges)
    entry = record(156, struct.pack("<II", 0, 1) + text("rId1") + text("lives"))
    link = '<Relationships><Relationship Id="rId1" Target="worksheets/s.bin"/></Relationships>'
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr(
            "xl/workbook.bin", record(131) + entry + record(144) + record(157) + record(132)
        )
        archive.writestr("xl/_rels/workbook.bin.rels", link)
        archive.writestr("xl/worksheets/s.bin", sheet + record(130))
    return file.getvalue()


def test_binary_workbooks():
    content = xlsb([["time", "censored"], [5], [7, "yes"], [9]], merges=[(2, 3, 1, 1)])
    assert rows(read(content)) == [(5, 1), (7, 0), (9, 0)]
    with pytest.raises(bg.DataError, match="row 3, column 'right': '#DIV/0!'"):
        read(xlsb([["left", "right"], [5, 6], [7, None], [9, 12]]))


def merged(cells, *areas):
    book = openpyxl.load_workbook(io.BytesIO(workbook(lives=cells)))
    for area in areas:
        book.active.merge_cells(area)
    book.save(file := io.BytesIO())
    return file.getvalue()


def test_cells_that_are_merged_for_looks_add_no_units():
    cells = [["time", None, "status"], [], [5, None, "F"], [], [7, None, "S"], []]
    areas = [f"{a}{row}:{b}{row + 1}" for row in (1, 3, 5) for a, b in ("AB", "CC")]
    assert rows(read(merged(cells, *areas))) == [(5, 1), (7, 0)]


def test_limits_merged_into_one_cell_are_an_exact_time():
    sample = read(merged([["left", "right"], [1, 3], [4], [5], [6, 8]], "A3:B3"))
    assert sample.right.tolist() == [3, 4, np.inf, 8]


def test_a_merged_number_of_units_is_not_repeated():
    with pytest.raises(bg.DataError, match="row 3, column 'count'"):
        read(merged([["time", "count"], [5, 2], [7], [9, 1]], "B2:B3"))


@pytest.mark.parametrize(
    "cells",
    [
        [["left", "right"], [1, "=A2+1"], [3, 4], [5, 6]],
        [["time", "censored"], *([t, '=IF(A2>6,"yes","")'] for t in (5, 7, 9))],
        [["load", "life"], *([t, "=A2*2"] for t in (5, 7, 9))],
    ],
)
def test_a_formula_that_was_never_calculated_is_refused(cells):
    with pytest.raises(bg.DataError, match="cell B2 is a formula with no saved value"):
        read(workbook(lives=cells))


def test_the_zero_that_stands_for_an_uncalculated_formula_is_refused():
    with pytest.raises(bg.DataError, match="cell B2 is a formula with no saved value"):
        bg.read(FOLDER / "placeholder_zero.xlsx")


def test_uncalculated_formulas_beside_the_lifetimes_do_no_harm():
    cells = [["id", "time", "half"], *([f"u{t}", t, "=B2/2"] for t in (5, 7, 9)), ["Mean", "=B2"]]
    assert rows(read(workbook(lives=cells))) == [(5, 1), (7, 1), (9, 1)]
