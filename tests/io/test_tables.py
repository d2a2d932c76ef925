"""`read_table`, frames in memory, `write_csv` and `read_result`."""

import csv
import io
import json

import numpy as np
import pandas as pd
import pytest

import pybsgof as bg
from pybsgof.results import FORMAT_VERSION, record
from pybsgof.samples.coerce import as_sample
from tests.io.helpers import opened, read_table, rows

CLEAN = "cycles,stress,lot,failed\n1234.5,21,a,True\n70.25,26,b,False\n96,31,,True\n"


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        "Rig 2\n\n" + CLEAN.replace(",", ";").replace(".", ",").replace("1234", "1.234"),
        '"","cycles","stress","lot","failed"\n"1",1234.5,21,"a",TRUE\n"2",70.25,26,"b",FALSE\n'
        '"3",96,31,NA,TRUE\n',
    ],
)
def test_a_table_equals_what_pandas_reads_from_the_clean_file(content):
    frame = read_table(content)
    pd.testing.assert_frame_equal(frame, pd.read_csv(io.StringIO(CLEAN)))
    assert frame.attrs["notes"][0].startswith("Read 3 rows from lab.csv")


def test_a_typing_error_cannot_turn_a_covariate_into_labels():
    content = "life,stress\n5,21\n6,2l\n7,31\n"
    with pytest.raises(bg.DataError, match=r"row 3, column 'stress': '2l'.*--text stress"):
        read_table(content)
    assert read_table(content, text="stress")["stress"].tolist() == ["21", "2l", "31"]


def test_a_slip_of_spelling_is_not_a_group_of_its_own():
    content = "life,alloy,code\n5,aço,Aa\n6,Aço,AA\n7,aço,Aa\n8,ac\u0327o.,aa\n"
    frame = read_table(content)
    assert set(frame["alloy"]) == {"aço"}
    assert "read 'Aço' as 'aço'" in frame.attrs["notes"][-1]
    assert frame["code"].nunique() == read_table(content, text="alloy")["alloy"].nunique() == 3


def test_missing_values_are_kept_and_noted():
    frame = read_table("life,stress\n5,21\n6,NA\n7,31\n")
    np.testing.assert_array_equal(frame["stress"], [21, np.nan, 31])
    assert "1 value missing in column 'stress', from row 3." in frame.attrs["notes"]


def test_a_status_in_words_or_signs_becomes_a_flag():
    assert read_table("life,status\n5,F\n6,S\n")["status"].tolist() == [1, 0]
    assert read_table("life,x\n5,1\n6+,2\n").to_dict("list") == {
        "life": [5, 6],
        "event": [1, 0],
        "x": [1, 2],
    }


def test_columns_need_distinct_names():
    assert list(read_table("5,21\n6,26\n", delimiter=",")) == ["column1", "column2"]
    with pytest.raises(bg.DataError, match="2 columns named 'x'"):
        read_table("x,x\n1,2\n")


def test_a_frame_means_the_same_to_read_and_to_other_functions():
    frame = pd.DataFrame({"time": [1.234, 70], "Censored": [False, True], "lot": ["a", "b"]})
    assert rows(bg.read(frame)) == rows(as_sample(frame)) == [(1.234, 1), (70, 0)]
    assert "Ignored column 'lot'" in as_sample(frame).notes[0]


@pytest.mark.parametrize(
    "sample",
    [
        bg.Sample([1.234, 2 / 3, 1e-9, 1e22], [1, 0, 1, 1], [1, 4, 2, 1]),
        bg.Sample.progressive([1.5, 2.125, 4], [2, 0, 1]),
        bg.Sample.interval([-np.inf, 1, 2], [1, 2, np.inf], count=[3, 4, 5]),
    ],
)
def test_a_sample_survives_writing_and_reading(sample, tmp_path):
    bg.write_csv(sample.to_frame(), tmp_path / "sample.csv")
    pd.testing.assert_frame_equal(bg.read(tmp_path / "sample.csv").to_frame(), sample.to_frame())


def test_text_stays_text_in_a_csv(tmp_path):
    texts = ["=1+1", "+A1", "-A1", "@SUM(A1)", " =A1", "a;=A1", "a\r=A1", "-1.5", 'é, "b"', None]
    table = pd.DataFrame({"=name": texts, "x": -0.1}).rename_axis("@row")
    bg.write_csv(table, tmp_path / "out.csv")
    with (tmp_path / "out.csv").open(encoding="utf-8-sig", newline="") as file:
        header, *body = csv.reader(file)
    assert header == ["'@row", "'=name", "x"]
    assert [row[1] for row in body] == [
        *("'=1+1", "'+A1", "'-A1", "'@SUM(A1)", "' =A1", "a;'=A1", "a\n'=A1"),
        *("-1.5", 'é, "b"', ""),
    ]
    assert {row[2] for row in body} == {"-0.1"}


def test_an_unwritable_path_is_our_error(tmp_path):
    with pytest.raises(bg.DataError, match="Cannot write"):
        bg.write_csv(pd.DataFrame({"x": [1]}), tmp_path / "absent" / "out.csv")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_a_saved_result_reads_back(encoding):
    saved = record("fit", {"params": {"alpha": 0.5}, "upper": np.inf, "stderr": np.nan})
    assert bg.read_result(opened(json.dumps(saved).encode(encoding))) == saved


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (json.dumps(record("fit", {}) | {"format": FORMAT_VERSION + 1}), "upgrade pybsgof"),
        (json.dumps(record("fit", {}) | {"format": "1"}), "not a saved result"),
        ('{"kind": "fit"}', "not a saved result"),
        ("[1, 2]", "not a saved result"),
        ('{"kind": "fi', "not valid JSON.*line 1"),
        ("[" * 100_000, "not valid JSON"),
    ],
    ids=range(6),
)
def test_other_json_is_refused(content, message):
    with pytest.raises(bg.DataError, match=message):
        bg.read_result(opened(content))
