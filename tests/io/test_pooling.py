"""The warning for an unused column that explains the lifetimes."""

import json
import shlex

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner

import pybsgof as bg
from pybsgof.cli.app import app
from pybsgof.io.reading import read_labelled
from pybsgof.samples.columns import read_lifetimes
from pybsgof.samples.columns.association import between_groups, pool
from tests.stress.false_alarms import LAYOUTS, alarms

RNG = np.random.default_rng(1)
STRESS = np.repeat([200, 250, 300], 12)
FATIGUE = pd.DataFrame(
    {"Stress (MPa)": STRESS, "Cycles": np.ceil(1e5 * (200 / STRESS) ** 6 * RNG.weibull(3, 36))}
)
MODES = pd.DataFrame(
    {
        "Hours": np.r_[10 * RNG.weibull(1, 15), 200 * RNG.weibull(5, 15), [300] * 5],
        "Failure Mode": np.repeat(["Surge", "Wear", "Suspended"], [15, 15, 5]),
    }
)


def test_expected_failures_worked_by_hand():
    # The hazards are 1/4 at time 1, 1/3 at time 3, where a late entrant is at risk, and 1 at 5.
    time, failed = np.array([1.0, 2, 3, 5, 4]), np.array([1, 0, 1, 1, 0], dtype=bool)
    pooled = pool(time, np.where(failed, time, np.inf), np.ones(5), np.array([0, 0, 0, 0, 2.5]))
    np.testing.assert_allclose(pooled.expected, np.array([3, 3, 7, 19, 4]) / 12)
    deviance = 2 * (2 * np.log(2 / (13 / 12)) + np.log(1 / (23 / 12)))
    assert between_groups(pooled, np.array([0, 0, 0, 1, 1])).deviance == pytest.approx(deviance)


def test_expected_failures_of_units_tested_once():
    # A fifth have failed by age 1 and half by age 2, so the hazards are 1/5 and 3/8.
    left, right = np.array([0, 1, 0, 2.0]), np.array([1, np.inf, 2, np.inf])
    count = np.array([20, 80, 50, 50.0])
    each = pool(left, right, count, None).expected / count
    np.testing.assert_allclose(each, [0.2, 0.2, 0.2 + 0.6 * 0.375, 0.575], rtol=1e-3)


@pytest.mark.slow
@pytest.mark.parametrize("layout", LAYOUTS)
def test_irrelevant_columns_raise_at_most_2_percent_of_false_alarms(layout):
    tables = 400
    assert alarms(layout, 60, tables, seed=1) <= 0.02 + 2 * np.sqrt(0.02 * 0.98 / tables)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_column_that_triples_the_life_is_found(layout):
    assert alarms(layout, 300, 5, seed=1, ratio=3) == 1


def test_every_function_warns_and_the_result_keeps_the_warning():
    with pytest.warns(
        bg.PybsgofWarning, match=r"'Stress \(MPa\)'.*regress\('~ log\(`Stress"
    ) as got:
        fit = bg.fit(FATIGUE, "weibull")
    assert got[0].filename == __file__
    assert str(got[0].message) in fit.to_dict()["notes"]


@pytest.mark.parametrize(
    "derived",
    [
        {"log life": np.log(FATIGUE["Cycles"])},
        {"median rank": (FATIGUE["Cycles"].rank() - 0.3) / 36.4},
        {"Test time (h)": FATIGUE["Cycles"] / RNG.uniform(30, 40, 36)},
        {"Specimen": np.arange(36) + 101},
        {"label": [f"P{i}" for i in range(36)]},
    ],
)
def test_labels_and_functions_of_the_time_explain_nothing(derived):
    assert not bg.read(FATIGUE[["Cycles"]].assign(**derived), time="Cycles")._cautions


def test_a_remark_on_the_censored_units_explains_nothing():
    time = np.r_[RNG.random(40), np.ones(20)]
    remark = np.r_[RNG.choice(["grip", "gauge"], 40), ["none"] * 20]
    table = pd.DataFrame({"time": time, "event": time < 1, "where": remark})
    copies = {"status": np.where(time < 1, "F", "S"), "intact": 1 * (time == 1)}
    assert not bg.read(table.assign(**copies, code=np.resize([1, 2], 60) * (time < 1)))._cautions


def test_a_column_that_is_used_raises_no_warning():
    assert not read_lifetimes(FATIGUE, {}, covariates=["Stress (MPa)"]).sample._cautions
    assert bg.read(FATIGUE, where={"Stress": 200}).n == 12
    sample, groups = read_labelled(FATIGUE, by="stress", where="Stress>200")
    assert (groups.tolist(), sample.n) == (["250"] * 12 + ["300"] * 12, 24)
    sample, modes = read_labelled(MODES, mode="Failure Mode")
    assert set(modes[~sample.event]) == {"Suspended"}


def test_a_regression_on_a_constant_pools_the_lives_too():
    with pytest.warns(bg.PybsgofWarning, match="depend on column"):
        model = bg.regress("~ 1", FATIGUE, family="weibull")
    assert model.summary().startswith("Warning: The lifetimes depend")


def test_failure_modes_of_different_ages():
    with pytest.warns(bg.PybsgofWarning, match=r"fit_modes\(table, mode='Failure Mode'\)"):
        assert bg.read(MODES).n_censored == 5
    assert bg.read(MODES, failure="Wear").n_failures == 15


def test_recurrent_failures():
    table = pd.DataFrame(
        {"id": np.repeat(range(5), 3), "time": np.arange(1, 16), "status": [1, 1, 0] * 5}
    )
    with pytest.warns(bg.PybsgofWarning, match="recurrent failures"):
        bg.read(table)


@pytest.mark.parametrize("command", ["fit", "gof", "compare", "report"])
def test_the_warning_stands_above_the_result_and_in_json(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    FATIGUE.to_csv("s n.csv", index=False)
    family = ["--families" if command in ("compare", "report") else "--family", "weibull"]
    arguments = [command, "s n.csv", *family, "--n-resamples", "99", "--seed", "1"]
    arguments += ["--output", "page.html"] if command == "report" else []
    assert CliRunner().invoke(app, arguments).stdout.startswith("Warning: The lifetimes depend")
    notes = json.loads(CliRunner().invoke(app, [*arguments, "--json"]).stdout)["notes"]
    assert any(note.startswith("The lifetimes depend") for note in notes)


@pytest.mark.parametrize("table", [FATIGUE, MODES], ids=["stress", "modes"])
def test_the_suggested_commands_run(table, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    table.to_csv("s n.csv", index=False, sep=";")
    arguments = ["fit", "s n.csv", "--family", "weibull", "--delimiter", ";", "--count", "none"]
    warning = CliRunner().invoke(app, arguments).stderr.splitlines()[0]
    for command in warning.split(" pybsgof ")[1:]:
        result = CliRunner().invoke(app, shlex.split(command.removesuffix(" or")))
        assert (result.exit_code, result.stderr) == (0, "")
