"""What a checkpoint refuses, and what it keeps across releases."""

import json
import sqlite3
from contextlib import closing, nullcontext
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal
from scipy import stats

import pybsgof as bg
from pybsgof import studies
from pybsgof.montecarlo.streams import stream
from pybsgof.studies import checkpoint, runner
from tests.studies.helpers import assert_same, query

WEIBULL = bg.Weibull(2)
MODEL = studies.RegressionModel(0.5, covariates=range(10), censored=0.2, kernel="t4")
DESIGNS = [
    bg.Rounded(bg.Progressive([2, 0, 0, 0, 1]), 0.01),
    bg.TypeI(9, 1),
    bg.RandomCensoring(9, bg.Exponential(0.2)),
]
SYSTEM = bg.systems.parallel(WEIBULL, copies=2)
AD, PROFILE = {"statistic": "ad", "n_resamples": 39}, {"method": "profile"}
FORMAT_1 = {
    "power": partial(studies.power, [stats.expon(), "bs"], {"a": WEIBULL}, n=8, **AD),
    "sample_size": partial(studies.sample_size, bg.Exponential(9), WEIBULL, max_n=8, **AD),
    "rank_schemes": partial(
        studies.rank_schemes, WEIBULL, SYSTEM, schemes=[[2, 0, 0], [1] * 3], **AD
    ),
    "critical_values": partial(studies.critical_values, WEIBULL, n=8, window=2, level=0.1),
    "estimators": partial(studies.estimators, WEIBULL, design=DESIGNS, fixed={"shape": 2}),
    "coverage": partial(studies.coverage, WEIBULL, n=9, censored=0.3, quantile=0.1, reliability=1),
    "regression_estimators": partial(studies.regression_estimators, MODEL, **PROFILE),
    "regression_coverage": partial(studies.regression_coverage, MODEL, interval="wald"),
    "regression_tests": partial(studies.regression_tests, MODEL, alpha0=0.3, level=0.1, **PROFILE),
    "regression_quantiles": partial(studies.regression_quantiles, MODEL, q=0.9, **PROFILE),
    "extreme_value_power": partial(studies.extreme_value_power, SYSTEM, n=50, k=10, statistic="e"),
}
"""The calls, with 20 replicates and seed 1, that wrote checkpoints/*.sql. Neither may change."""

short_study = partial(
    studies.estimators, WEIBULL, n=10, method=["mle", "ad"], replicates=100, rng=1
)
cut_study = partial(studies.estimators, bg.Exponential(), n=[20, 30], replicates=4000, rng=1)


@pytest.mark.parametrize("kind", FORMAT_1)
def test_the_files_of_the_first_release_open_and_resume(kind, tmp_path, performed, monkeypatch):
    monkeypatch.setattr(checkpoint, "SOFTWARE", "a later release")
    path, study = tmp_path / "study", partial(FORMAT_1[kind], replicates=20)
    dump = (Path(__file__).parent / "checkpoints" / f"{kind}.sql").read_text(encoding="utf-8")
    with closing(sqlite3.connect(path)) as file:
        file.executescript(dump)
    stored = json.loads(query(path, "SELECT outcome FROM result")[0][0])
    table = study(checkpoint=path)
    assert_frame_equal(table, pd.DataFrame(stored["rows"]).astype(table.dtypes), check_exact=True)
    assert (table.attrs["seed"], performed) == (1, [])
    assert "computed by pybsgof 0.1.0" in table.attrs["notes"][-1]

    query(path, "DELETE FROM result")
    assert_frame_equal(study(checkpoint=path), study(rng=1), rtol=1e-4)


@pytest.fixture
def begun(tmp_path, monkeypatch):
    """A file that lacks the last of its eight tasks, as a later release finds it."""
    path = tmp_path / "study"
    cut_study(checkpoint=path)
    query(path, "DELETE FROM result")
    query(path, "DELETE FROM tasks WHERE job = 1 AND first = 3000")
    monkeypatch.setattr(checkpoint, "SOFTWARE", "a later release")
    return path


def test_a_later_release_keeps_the_tasks_that_it_can_repeat(begun, performed):
    table = cut_study(checkpoint=begun, workers=1)
    assert [(place.job, place.first) for place in performed] == [(0, 0), (1, 0), (1, 3000)]
    assert_same(table, cut_study())


@pytest.mark.parametrize(
    ("name", "value"),
    [("stream", lambda seed, *key: stream(seed + 1, *key)), ("_MOST_CELLS", 2**13)],
    ids=["other streams", "other blocks"],
)
def test_a_release_with_other_numbers_redoes_the_tasks(name, value, begun, monkeypatch):
    before = query(begun, "SELECT * FROM tasks")
    monkeypatch.setattr(runner, name, value)
    table = cut_study(checkpoint=begun)
    assert_frame_equal(table, cut_study(), check_exact=True)
    assert "gives other numbers for this seed" in table.attrs["notes"][-1]
    assert set(before) < set(query(begun, "SELECT * FROM tasks"))


@pytest.mark.parametrize(
    ("study", "first", "second"),
    [
        (
            partial(studies.power, alternative=WEIBULL, n=8, **AD),
            {"family": stats.expon()},
            {"family": stats.chi(2)},
        ),
        (
            partial(studies.estimators, n=8),
            {"law": {"a": WEIBULL, "b": WEIBULL}},
            {"law": {"b": WEIBULL, "a": WEIBULL}},
        ),
        (FORMAT_1["critical_values"], {}, {"level": 0.2}),
        (FORMAT_1["regression_quantiles"], {}, {"q": 0.8}),
        (FORMAT_1["rank_schemes"], {}, {"schemes": {"a": [2, 0, 0], "b": [1] * 3}}),
    ],
    ids=["null law", "order", "level", "q", "names"],
)
def test_whatever_changes_the_table_makes_another_study(study, first, second, tmp_path):
    study(replicates=20, checkpoint=tmp_path / "study", **first)
    with pytest.raises(bg.DataError, match="another study: it differs in"):
        study(replicates=20, checkpoint=tmp_path / "study", **second)


def test_a_path_may_start_at_home(tmp_path, monkeypatch):
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path))
    short_study(checkpoint="~/study")
    assert (tmp_path / "study").exists()


@pytest.mark.parametrize(
    ("other", "reason"),
    [
        (partial(short_study, rng=2), "differs in rng"),
        (partial(short_study, n=11), "differs in design"),
        (partial(short_study, replicates=101), "differs in replicates"),
        (partial(short_study, method="mle"), "differs in family, method or fixed"),
        (FORMAT_1["power"], "checkpoint of estimators, not power"),
    ],
)
def test_a_file_of_another_study_is_refused_and_kept(other, reason, tmp_path):
    path = tmp_path / "study"
    short_study(checkpoint=path)
    content = path.read_bytes()
    with pytest.raises(bg.DataError, match=f"another study: .*{reason}"):
        other(checkpoint=path)
    assert path.read_bytes() == content


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ("PRAGMA user_version = 2", "checkpoint format 2"),
        ("PRAGMA application_id = 0", "not a pybsgof checkpoint"),
        ("UPDATE study SET header = '[]'", "Cannot use"),
        ("INSERT INTO result VALUES ('', '{')", "Cannot use"),
        ("UPDATE tasks SET arrays = substr(arrays, 1, 50)", "Cannot use"),
        ("UPDATE tasks SET name = 'other'", "another study"),
    ],
)
def test_a_changed_file_is_refused(change, message, tmp_path):
    short_study(checkpoint=tmp_path / "study")
    query(tmp_path / "study", "DELETE FROM result")
    query(tmp_path / "study", change)
    with pytest.raises(bg.DataError, match=message):
        short_study(checkpoint=tmp_path / "study")


@pytest.mark.parametrize("content", [b"x", b"time\n1\n2\n" * 200])
def test_other_files_are_left_alone(content, tmp_path):
    (tmp_path / "data.csv").write_bytes(content)
    for path in (tmp_path / "data.csv", tmp_path, tmp_path / "missing" / "study"):
        with pytest.raises(bg.DataError, match="checkpoint"):
            short_study(checkpoint=path)
    assert (tmp_path / "data.csv").read_bytes() == content


def test_a_checkpoint_takes_no_pickle(tmp_path):
    job = runner.Job("objects", lambda generator, size: (np.array([print]),), 1, 1)
    with pytest.raises(ValueError, match="allow_pickle"):
        runner.run_study("test", lambda run: run.run([job], ""), {}, 1, 1, None, tmp_path / "study")


@pytest.mark.parametrize("released", [True, False])
def test_a_reader_of_the_file_does_not_end_the_study(released, tmp_path, monkeypatch):
    path, save = tmp_path / "a.study", checkpoint.Checkpoint.save
    with closing(sqlite3.connect(path, isolation_level=None)) as reader:

        def save_while_read(*arguments):
            if not reader.in_transaction:
                reader.executescript("BEGIN; SELECT * FROM study")
            save(*arguments)
            if released:
                reader.execute("COMMIT")

        monkeypatch.setattr(checkpoint.Checkpoint, "save", save_while_read)
        monkeypatch.setattr(checkpoint, "_PATIENCE", 0.1)
        with nullcontext() if released else pytest.warns(bg.PybsgofWarning, match="locked"):
            table = short_study(checkpoint=path)
    assert_same(table, short_study())
    assert [bool(query(path, f"SELECT * FROM {t}")) for t in ("tasks", "result")] == [released] * 2
