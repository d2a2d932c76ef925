"""Files that R wrote (see r_files/make.R) are read without R."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import pybsgof as bg
from tests.io.helpers import read, rows

FOLDER = Path(__file__).parent / "r_files"
CENSORED = [(1234.5, 1), (70.25, 1), (2100, 0), (96.5, 1)]


@pytest.mark.parametrize(
    "name",
    [
        *("right.rds", "matrix.rds", "list.rds", "portuguese.rds", "surv_column.rds"),
        *("one.RData", "workspace.RData", "vectors.RData"),
    ],
)
def test_censored_sample(name):
    assert rows(bg.read(FOLDER / name)) == CENSORED


def test_vectors():
    assert bg.read(FOLDER / "vector.rds").time.tolist() == [1.234, 70, 96]
    assert bg.read(FOLDER / "sequence.rds").time.tolist() == [3, 4, 5, 6]


def test_a_table_counts_the_times_that_name_it():
    assert rows(bg.read(FOLDER / "table.rds")) == [(10, 1)] * 2 + [(20.5, 1)] + [(30, 1)] * 3


def test_left_and_interval_censoring():
    left = bg.read(FOLDER / "left.rds")
    assert left.time.tolist() == [1234.5, 70.25, -np.inf, 96.5]
    assert left.right.tolist() == [1234.5, 70.25, 2100, 96.5]
    interval = bg.read(FOLDER / "interval.rds")
    assert interval.time.tolist() == [-np.inf, 5, 7, 10]
    assert interval.right.tolist() == [5, 10, 7, np.inf]


def test_a_frame_keeps_its_covariates_and_missing_values():
    frame = bg.read_table(FOLDER / "surv_column.rds")
    assert list(frame) == ["time", "event", "stress", "lot", "start"]
    assert frame["event"].tolist() == [1, 1, 0, 1]
    np.testing.assert_array_equal(frame["stress"], [21, np.nan, 26, 31])
    assert frame["lot"].fillna("?").tolist() == ["b", "a", "?", "b"]
    assert pd.Timestamp(frame["start"][3]) == pd.Timestamp("2020-01-04")


def test_a_counting_process_keeps_its_entry_times():
    assert list(bg.read_table(FOLDER / "counting.rds")) == ["entry", "time", "event"]
    sample = bg.read(FOLDER / "counting.rds")
    assert rows(sample) == CENSORED and (sample.entry == sample.time - 1).all()


def test_factors_keep_their_levels_in_order():
    frame = bg.read_table(FOLDER / "factors.rds")
    assert frame["batch"].cat.categories.tolist() == ["2", "10"]
    assert frame["dose"].cat.categories.tolist() == ["low", "high"] and frame["dose"].cat.ordered
    assert frame["dose"].tolist() == ["high", "low", "low", "high"]
    assert frame["status"].tolist() == [1, 1, 0, 1]


@pytest.mark.parametrize("name", ["words", "answers", "phrases", "integer64"])
def test_labelled_and_64_bit_columns(name):
    sample = bg.read(FOLDER / "classes.rds", sheet=name)
    assert sample.event.tolist() == [True, True, False, True]
    assert sample.time.tolist() == [1234, 70, 2100, 96]


def test_a_labelled_covariate_stays_a_number_and_declared_missing_values_are_missing():
    frame = bg.read_table(FOLDER / "classes.rds", sheet="covariates")
    np.testing.assert_array_equal(frame["heat"], [150, 200, np.nan, 150])
    np.testing.assert_array_equal(frame["load"], [1, np.nan, 3, 4])


def test_labels_that_are_not_known_are_not_guessed():
    with pytest.raises(bg.DataError, match="'relapse'"):
        bg.read(FOLDER / "classes.rds", sheet="unknown")
    assert bg.read(FOLDER / "classes.rds", sheet="unknown", failure="relapse").n_failures == 3


def test_one_of_several_objects_is_chosen_by_name():
    path = FOLDER / "several.RData"
    with pytest.raises(bg.DataError, match=r"--sheet.*'labelled', 'sets\$short', 'sets\$long'"):
        bg.read(path)
    assert rows(bg.read(path, sheet="labelled")) == CENSORED
    assert bg.read(path, sheet="long").time.tolist() == [3, 4, 5]
    with pytest.raises(bg.DataError, match="no single object 'x'"):
        bg.read(path, sheet="x")


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("missing.rds", "row 2, column 1: the empty cell is a missing time"),
        ("long.rds", "limit is 1,000,000"),
        ("twins.rds", "two columns of one name"),
        ("clash.rds", "'y_event' may say"),
        ("function.rds", "no vector, data frame or Surv"),
    ],
)
def test_refusals(name, message):
    with pytest.raises(bg.DataError, match=message):
        bg.read(FOLDER / name)


def test_a_file_cut_short_is_refused():
    with pytest.raises(bg.DataError, match="damaged"):
        read((FOLDER / "sequence.rds").read_bytes()[:60])
