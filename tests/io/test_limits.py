"""Files past a limit are refused before they are split, and reading changes no shared state."""

import threading
import warnings
from concurrent.futures import ThreadPoolExecutor

import pandas as pd
import pytest

import pybsgof as bg
from pybsgof.errors import ignoring
from pybsgof.io import delimited, limits
from tests.io.helpers import read, read_table, workbook


@pytest.mark.parametrize(
    ("head", "line", "times", "message"),
    [
        ("time\n", "1.5,", 600_000, "row 2 is too long"),
        ("Rig 2\ntime,status\n", "12.5,F\n", 1_000_001, "too many rows"),
        ("", "1," * 9999 + "1\n", 2001, "too many cells"),
        ("", "1 " * 9999 + "1\n", 2001, "too many cells"),
    ],
    ids=["line", "rows", "cells", "words"],
)
def test_text_past_a_limit_is_never_split(head, line, times, message, monkeypatch):
    monkeypatch.setattr(delimited, "_rows", lambda *args: pytest.fail("The text was split."))
    with pytest.raises(bg.DataError, match=message):
        read(head + line * times)


def test_titles_and_totals_do_not_count_against_the_limit():
    text = "Rig 2, 2020\ntime,status\n" + "12.5,F\n" * 1_000_000 + "# 1 more\nMean,12.5\n"
    limits.check_cells(text, ",", "lab.csv")


@pytest.mark.parametrize("remark", ["………", "“é”", "“ação”…", "25°\u00a0\u2013\u00a0é"])
def test_western_punctuation_is_windows_1252(remark):
    frame = read_table(f"time,remark\n5,{remark}\n7,où\n".encode("cp1252"))
    assert frame["remark"].tolist() == [remark, "où"]


def test_a_path_may_begin_with_a_tilde(tmp_path, monkeypatch):
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path))
    bg.write_csv(pd.DataFrame({"time": [1, 2]}), "~/x.csv")
    assert (tmp_path / "x.csv").read_text() == "time\n1\n2\n"


def test_reading_in_threads_leaves_the_warning_filters():
    content, before = workbook(lives=[["time"], *([t] for t in range(1, 300))]), warnings.filters[:]
    with ThreadPoolExecutor(4) as pool:
        assert {sample.n for sample in pool.map(read, [content] * 16)} == {299}
    assert warnings.filters == before


def test_only_the_thread_that_asks_ignores_warnings():
    with pytest.warns(UserWarning) as seen, ignoring():
        warnings.warn("mine", stacklevel=1)
        (other := threading.Thread(target=warnings.warn, args=["other"])).start()
        other.join()
    assert [str(warning.message) for warning in seen] == ["other"]
