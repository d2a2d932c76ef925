"""A fit for each failure mode, and the bounds of the unit."""

import json
import pickle
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner
from numpy.testing import assert_allclose
from scipy import integrate, optimize, stats

import pybsgof as bg
from pybsgof.cli.app import app

HOURS = np.array([3, 11, 24, 40, 58, 71, 83, 90, 104, 112, 120, 120.0])
MODES = np.array([*["seal"] * 3, "gear", "seal", "gear", "gear", "seal", "gear", "gear"])
TABLE = pd.DataFrame({"hours": HOURS, "failure mode": [*MODES, "suspended", "suspended"]})
LIMITS = ["estimate", "lower", "upper"]


@pytest.mark.parametrize("method", ["wald", "profile"])
@pytest.mark.parametrize("entry", [0, 2])
def test_exponential_modes_give_the_bounds_of_one_exponential(method, entry):
    """The total rate is orthogonal to the shares of the modes."""
    modes = bg.fit_modes(TABLE.assign(entry=entry), "failure mode", "exponential")
    one = bg.fit(modes.sample, "exponential")
    assert modes.fits["seal"].params["rate"] == pytest.approx(5 / (HOURS - entry).sum())
    for name, arguments in (("quantile", [[0.1, 0.5]]), ("reliability", [30]), ("mean_life", [])):
        tables = (getattr(r, name)(*arguments, method=method, level=0.9) for r in (modes, one))
        assert_allclose(*(table[LIMITS] for table in tables), rtol=1e-5)


def test_calibrated_bounds_of_exponential_modes_are_the_chi_squared_ones():
    modes = bg.fit_modes(TABLE.iloc[:10], "failure mode", "exponential", event="none")
    bound = modes.quantile(0.1, level=0.9, side="lower", method="calibrated", n_resamples=999)
    chance = stats.chi2.sf(-2 * HOURS[:10].sum() * np.log(0.9) / bound["lower"].item(), 20)
    assert chance == pytest.approx(0.1, abs=4 * np.sqrt(0.09 / 999))


def test_the_profile_of_weibull_modes_against_a_constrained_search():
    modes = bg.fit_modes(TABLE, "failure mode", "weibull")

    def loglik(p):
        total = 0
        for name, (shape, scale) in zip(("seal", "gear"), np.exp(p).reshape(2, 2), strict=True):
            failed = HOURS[:10][name == MODES]
            total += np.log(shape / scale * (failed / scale) ** (shape - 1)).sum()
            total -= ((HOURS / scale) ** shape).sum()
        return total

    start = np.log([value for fit in modes.fits.values() for value in fit.params.values()])
    assert modes.loglik == pytest.approx(loglik(start))
    for limit in modes.reliability(60, method="profile")[["lower", "upper"]].iloc[0]:

        def gap(p, limit=limit):
            return ((60 / np.exp(p[1::2])) ** np.exp(p[::2])).sum() + np.log(limit)

        constraint = {"type": "eq", "fun": gap}
        best = optimize.minimize(lambda p: -loglik(p), start, constraints=constraint, tol=1e-12)
        assert 2 * (modes.loglik + best.fun) == pytest.approx(stats.chi2.ppf(0.95, 1), abs=1e-4)


@pytest.mark.parametrize("method", ["rstar", "bootstrap"])
@pytest.mark.parametrize("gear", ["lognormal", "normal"])
def test_each_mode_can_have_its_own_family(gear, method):
    modes = bg.fit_modes(TABLE, "failure mode", {"seal": "exponential", "gear": gear})
    row = modes.mean_life(method=method, n_resamples=99, rng=1).iloc[0]
    assert row["lower"] < row["estimate"] < row["upper"] < np.inf
    assert row["estimate"] == pytest.approx(modes.distribution.mean(), rel=1e-4)
    assert pickle.loads(pickle.dumps(modes)).to_dict() == modes.to_dict()


@pytest.mark.parametrize("family", ["weibull", "lognormal", "gamma", "loglogistic"])
def test_the_mean_life_with_a_wide_and_a_narrow_mode(family):
    table = TABLE.assign(hours=[0.01, 2, 24, 99, 58, 100, 101, 90, 102, 103, 100, 100])
    modes = bg.fit_modes(table, "failure mode", family)
    pieces = pairwise([0, 1, 90, 100, 110, 200, np.inf])
    expected = sum(integrate.quad(modes.distribution.sf, a, b)[0] for a, b in pieces)
    assert modes.to_dict()["unit"]["mean"] == pytest.approx(expected, rel=1e-7)


def test_a_rare_mode_is_reported_and_withholds_the_unit():
    table = pd.concat([TABLE, pd.DataFrame({"hours": [150], "failure mode": ["shaft"]})])
    modes = bg.fit_modes(table, "failure mode", "weibull")
    assert list(modes.fits) == ["seal", "gear"]
    assert "Too few failures" in modes.unfitted["shaft"]
    assert modes.to_dict()["unit"] is None
    with pytest.raises(bg.EstimationError, match="too long without shaft"):
        modes.quantile(0.1)
    with pytest.raises(bg.DataError, match="count as still running"):
        modes.fits["seal"].forecast(10)


def test_exponential_modes_forecast_as_their_pooled_failures_do():
    modes = bg.fit_modes(TABLE, "failure mode", "exponential")
    pooled = bg.fit(modes.sample, "exponential")
    ours, theirs = (one.forecast(50, method="profile").iloc[0, :3] for one in (modes, pooled))
    assert ours.tolist() == pytest.approx(theirs.tolist(), rel=1e-6)


@pytest.mark.parametrize(
    ("table", "options", "message"),
    [
        (TABLE, {"family": {"seal": "weibull"}}, "one entry for each mode: seal, gear"),
        (TABLE, {"event": "none"}, "'suspended' were read as failures"),
        (TABLE.replace("suspended", None).assign(status=1), {}, "has no failure mode"),
        (
            TABLE.iloc[:10].assign(left=HOURS[:10] - 1),
            {"left": "left", "right": "hours"},
            "exact or right",
        ),
    ],
)
def test_refusals(table, options, message):
    with pytest.raises(bg.DataError, match=message):
        bg.fit_modes(table, "failure mode", **options)


def test_the_command(tmp_path):
    TABLE.to_csv(path := tmp_path / "pumps.csv", index=False)
    words = ["fit", str(path), "--mode", "failure mode", "--family", "weibull", "--mean-life"]
    words += ["--interval", "wald", "--side", "lower"]
    assert "95 % confident that the mean life exceeds" in CliRunner().invoke(app, words).output
    saved = json.loads(CliRunner().invoke(app, [*words, "--json"]).stdout)
    expected = bg.fit_modes(TABLE, "failure mode", "weibull").mean_life(method="wald", side="lower")
    assert saved["mean_life"][0]["lower"] == pytest.approx(expected["lower"].item())
    assert set(saved["limits"]) == {"seal", "gear"}


@pytest.mark.parametrize("name", ["DeviceG", "ShockAbsorber"])
def test_field_data_agree_with_r(name, reference_data):
    expected = json.loads((reference_data / "field/expected.json").read_text())[name]["competing"]
    modes = bg.fit_modes(reference_data / f"field/data/{name}.csv", "Failure Mode", "weibull")
    for mode, theirs in expected["modes"].items():
        assert modes.fits[mode].params == pytest.approx(theirs["params"], rel=1e-6)
    tables = modes.quantile(0.1, method="wald"), modes.mean_life(method="wald")
    ours = [table["estimate"].item() for table in tables]
    assert_allclose(ours, list(expected["series_system"].values()), rtol=1e-6)


@pytest.mark.r
def test_r_recomputes_the_fit_of_each_mode():
    with pytest.warns(bg.PybsgofWarning, match="what the modes give together"):
        table = bg.r.compare(bg.fit_modes(TABLE, "failure mode", "weibull"), n_resamples=0)
    assert table["passed"].all()
    assert set(table["quantity"].str.partition(":")[0]) == {"seal", "gear"}
