import datetime

import pytest

import pybsgof as bg
from tests.io.helpers import read, rows, workbook

LIVES = [["Time (h)", "Failed"], [1.234, True], [70, True], [96, False]]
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
