"""Runs the R and the Python columns of vignettes/coming-from-r.md, and compares their values."""

import contextlib
import os
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import pybsgof as bg
from pybsgof import rcompat
from pybsgof.r import bridge
from tests.rcompat.session import r_session

PAGE = (Path(__file__).parents[2] / "vignettes" / "coming-from-r.md").read_text(encoding="utf-8")
pytestmark = pytest.mark.filterwarnings("ignore::pybsgof.CalibrationWarning")


TABLES, RETICULATE = PAGE.split("## Calling pybsgof from R")


def block(language, text=TABLES):
    return "\n".join(re.findall(rf"```{language}\n(.*?)```", text, re.S))


def table_rows():
    """Each row of each table of calls, as a dict from its column's title to its code."""
    for table in re.findall(r"(?:^\|.*\n)+", PAGE, re.M):
        titles, _, *rows = (
            [cell.strip() for cell in line.split("|")[1:-1]] for line in table.splitlines()
        )
        if "pybsgof" in titles:
            yield from (dict(zip(titles, (c.strip("`") for c in row), strict=True)) for row in rows)


ROWS = list(table_rows())


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("page")


@pytest.fixture(scope="module")
def python(folder):
    names = {}
    with contextlib.chdir(folder):
        exec(block("python"), names)

    def evaluate(code):
        value = eval(code, names)
        return np.ravel(list(value.values()) if isinstance(value, dict) else value)

    return evaluate


@pytest.fixture(scope="module")
def r(folder, python):
    attached = r_session()("length(search())")[0]
    with contextlib.chdir(folder):
        session = r_session(block("r"))
    yield session
    session(f"{{while (length(search()) > {attached}) detach(pos = 2); 0}}")


def test_the_page_has_its_tables():
    assert sum("R" in row for row in ROWS) >= 20
    assert sum("R (not run)" in row for row in ROWS) >= 10


@pytest.mark.r
@pytest.mark.parametrize("row", [row for row in ROWS if "R" in row], ids=lambda row: row["R"])
def test_r_and_python_agree(row, r, python):
    # The tests of the fits themselves, in test_against_r.py, make R's optimiser work harder.
    rtol = 1e-3 if "fitdist" in row["R"] else 1e-5 if re.search(r"~|\bm\b", row["R"]) else 1e-11
    for column in row.keys() & {"rcompat", "pybsgof"}:
        assert_allclose(python(row[column]), r(row["R"]), rtol=rtol)


@pytest.mark.parametrize("row", [r for r in ROWS if "rcompat" in r], ids=lambda row: row["rcompat"])
def test_a_wrapper_gives_what_the_library_gives(row, python):
    assert_allclose(python(row["rcompat"]), python(row["pybsgof"]), rtol=1e-12)


@pytest.mark.r
def test_the_saved_surv_object_reads_back(r, folder):
    sample = bg.read(folder / "lives.rds")
    assert_array_equal(np.append(sample.time, sample.event), r("c(time, status)"))


def test_the_page_lists_every_wrapper():
    listed = PAGE[PAGE.index("## All the wrappers") : PAGE.index("## Where")]
    names = [name[1:] if name.endswith("lindley") else name for name in rcompat.__all__]
    assert [name for name in names if f"`{name}`" not in listed] == []


@pytest.mark.r
@pytest.mark.slow
def test_the_example_runs_in_r_through_reticulate(tmp_path):
    if bridge.missing(("reticulate",)):
        pytest.skip("the R package reticulate is not installed")
    verdict = """
    theirs <- survival::survreg(survival::Surv(time, status) ~ 1, lung)
    stopifnot(all.equal(fit$params$shape, 1 / theirs$scale, tolerance = 1e-6),
              abs(b10$estimate - predict(theirs, type = "quantile", p = 0.1)[[1]]) < 1e-4,
              model$n_failures == sum(lung$status == 2))
    """
    (tmp_path / "example.R").write_text(block("r", RETICULATE) + verdict, encoding="utf-8")
    paths = {"RETICULATE_PYTHON": sys.executable, "PYTHONPATH": str(Path(bg.__file__).parents[1])}
    done = subprocess.run(
        ["Rscript", tmp_path / "example.R"], capture_output=True, text=True, env=os.environ | paths
    )
    if "shared library not found" in done.stderr:
        pytest.skip("this Python was built without the shared library that reticulate needs")
    assert done.returncode == 0, done.stderr


def test_the_optima_that_gbs_misses():
    lives = bg.datasets.load("aluminium_21kpsi")
    assert rcompat.mlegbs(lives, "laplace").betaEstimate == pytest.approx(1416, abs=0.005)
    assert rcompat.mlebstNuFixed(lives, 4).betaEstimate == pytest.approx(1375.65, abs=0.005)
