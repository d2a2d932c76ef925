"""The page as a file: self-contained, repeatable, and never at the cost of another file."""

import os
import stat
import warnings
from concurrent.futures import ThreadPoolExecutor

import matplotlib
import numpy as np
import pytest

import pybsgof as bg
from pybsgof.report import writing
from pybsgof.report.output import replace_files
from tests.report.reading import Page

BEAMS = bg.datasets.load("wood_beams")
QUICK = {"families": ["bs", "lognormal"], "n_resamples": 99}
PAPER = "Birnbaum-Saunders probability plot"
MARKUP = "<script>alert(1)</script> & \"x\" 'y'"


@pytest.fixture(autouse=True)
def in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_the_page_is_self_contained_and_its_own_call_repeats_it(tmp_path):
    unit = "</text>$\\bad{$ 時間"
    bg.write_report(BEAMS, tmp_path / "r.html", title=MARKUP, unit=unit, **QUICK)
    page = Page("r.html")
    assert page.texts["h1"] == page.texts["title"] == [MARKUP]
    assert not {"script", "link", "a", "iframe", "object"} & {tag for tag, _ in page.elements}
    sources = [attrs["src"] for _, attrs in page.elements if "src" in attrs]
    assert len(sources) >= 6 and all(source.startswith("data:image/svg+xml") for source in sources)
    assert "://" not in page.source and "url(" not in page.source
    assert str(tmp_path) not in page.source and bg.__version__ in page.text
    assert f"Time ({unit})" in page.pictures["Survival"].itertext()

    os.remove("r.html")
    with matplotlib.rc_context({"font.size": 30, "text.usetex": True}):
        eval(page.texts["pre"][0], {"pybsgof": bg, "data": BEAMS})
        assert matplotlib.rcParams["font.size"] == 30
    assert Page("r.html").source == page.source


@pytest.mark.parametrize(
    ("data", "titles"),
    [
        (
            bg.Sample.interval([0, 1, 2], [1, 2, np.inf], count=[2, 6, 3]),
            {PAPER, "Survival", "Hazard"},
        ),
        ([12e9, 31e9], {PAPER, "Survival", "Hazard", "Density"}),
    ],
    ids=["intervals", "two failures"],
)
def test_untested_data_get_the_plots_that_they_can_have(data, titles):
    bg.write_report(data, "r.html", families=["bs"], rng=1)
    assert set(Page("r.html").pictures) == titles


@pytest.mark.parametrize(
    ("path", "message"),
    [
        ("missing/r.html", "folder does not exist"),
        ("lives.csv/r.html", "folder does not exist"),
        (".", "names a folder"),
        ("new/", "names a folder"),
        ("", "needs a file's name"),
        (None, "needs a file's name"),
        ("r" * 300 + ".html", "Cannot write"),
        ("lives.csv", "not an .html file"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_bad_path_is_refused_before_the_work(path, message, tmp_path, monkeypatch):
    (tmp_path / "lives.csv").write_text("1\n2\n")
    monkeypatch.setattr(writing, "sample_content", lambda *args: pytest.fail("The work began."))
    with pytest.raises(bg.DataError, match=message):
        bg.write_report(BEAMS, path)
    assert os.listdir() == ["lives.csv"] and (tmp_path / "lives.csv").read_text() == "1\n2\n"


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_only_an_ordinary_file_is_replaced():
    os.mkfifo("pipe.html")
    with pytest.raises(bg.DataError, match="not an ordinary file"):
        bg.write_report(BEAMS, "pipe.html")


def test_a_failed_write_leaves_every_file_as_it_was(tmp_path):
    def fail(draft):
        draft.write_text("half")
        raise OSError(28, "No space left on device")

    (old := tmp_path / "r.html").write_text("old")
    with pytest.raises(bg.DataError, match="No space left"):
        replace_files({old: lambda draft: draft.write_text("new"), tmp_path / "t.csv": fail})
    assert os.listdir() == ["r.html"] and old.read_text() == "old"


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX permissions")
def test_a_replaced_file_keeps_its_permissions(tmp_path):
    (old := tmp_path / "r.html").touch(0o600)
    replace_files({old: lambda draft: draft.write_text("new")})
    assert old.read_text() == "new" and stat.S_IMODE(old.stat().st_mode) == 0o600


def test_reports_in_threads_leave_the_users_settings():
    def write(number):
        bg.write_report([12, 31, 45, 60], f"{number}.html", families="exponential", rng=1)
        return Page(f"{number}.html").source.replace(f"{number}.html", "")

    with matplotlib.rc_context({"font.size": 30}), ThreadPoolExecutor(2) as pool:
        before = dict(dict.items(matplotlib.rcParams)), warnings.filters[:]
        assert len(set(pool.map(write, range(2)))) == 1
        assert (dict(dict.items(matplotlib.rcParams)), warnings.filters) == before
