"""A fit for each group, and the test that the groups are alike."""

import json
import pickle

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner
from scipy import optimize, stats

import pybsgof as bg
from pybsgof.cli.app import app

TABLE = pd.DataFrame(
    {
        "hours": [12, 30, 41, 75, 90, 55, 130, 160, 210, 260, 300, 300],
        "status": [1, 1, 1, 1, 0, 1, 1, 1, 1, 0, 0, 0],
        "plant": [*"AAAAA", *"BBBBB", *"CC"],
    }
)


def test_the_exponential_test_is_the_exact_f_test():
    """With complete samples, the ratio of the two means has an F distribution."""
    first, second = np.array([3.0, 9, 14]), np.array([8.0, 17, 25, 33, 41, 60, 72])
    table = pd.DataFrame({"time": [*first, *second], "lot": [1] * 3 + [2] * 7})
    groups = bg.fit_groups(table, "lot", "exponential", n_resamples=19_999, rng=1)

    def statistic(ratio):
        return 2 * (10 * np.log((3 * ratio + 7) / 10) - 3 * np.log(ratio))

    low = first.mean() / second.mean()
    high = optimize.brentq(lambda ratio: statistic(ratio) - statistic(low), 1, 100)
    exact = stats.f.cdf(low, 6, 14) + stats.f.sf(high, 6, 14)
    assert groups.statistic == pytest.approx(statistic(low), rel=1e-10)
    assert groups.pvalue == pytest.approx(exact, abs=4 * np.sqrt(exact * (1 - exact) / 19_999))


def test_a_group_without_failures_is_reported_and_the_others_are_fitted():
    groups = bg.fit_groups(TABLE, by="plant", family="weibull", n_resamples=199, rng=1)
    assert groups.unfitted == {"C": "None of its 2 units failed."}
    assert "leaves out C" in str(groups)
    assert groups.table["failures"].to_dict() == {"A": 4, "B": 4, "C": 0}
    fits = [bg.fit(TABLE.iloc[a:b, :2], "weibull") for a, b in ((0, 5), (5, 10), (0, 10))]
    assert groups.fits["B"].params == pytest.approx(fits[1].params)
    gain = fits[0].loglik + fits[1].loglik - fits[2].loglik
    assert groups.statistic == pytest.approx(2 * gain)
    assert pickle.loads(pickle.dumps(groups)).to_dict() == groups.to_dict()
    again = bg.fit_groups(TABLE, "plant", "weibull", n_resamples=199, rng=1, workers=3)
    assert again.pvalue == groups.pvalue


def test_one_fitted_group_has_no_test():
    groups = bg.fit_groups(TABLE, "plant", "weibull", where="plant!=A")
    assert np.isnan(groups.pvalue)
    assert "needs two fitted groups" in str(groups)


def test_late_entry_in_one_group():
    table = TABLE.iloc[:10].assign(entry=[0] * 5 + [20, 20, 100, 100, 0])
    groups = bg.fit_groups(table, "plant", "exponential", n_resamples=99)
    exposure = np.array([248, 815 - 240])
    expected = 2 * (4 * np.log(4 / exposure).sum() - 8 * np.log(8 / exposure.sum()))
    assert groups.statistic == pytest.approx(expected, rel=1e-7)
    assert groups.n_resamples == 99


@pytest.mark.parametrize(
    ("table", "options", "message"),
    [
        (TABLE, {"by": "site"}, "no column 'site'"),
        (TABLE, {"by": ["plant"]}, "one column's name"),
        (TABLE, {"by": "plant", "evnt": "status"}, "Did you mean 'event'"),
        (TABLE["hours"].to_numpy(), {"by": "plant"}, "Expected a table"),
        (TABLE.assign(plant=[None, *TABLE["plant"][1:]]), {"by": "plant"}, "has no group"),
        (TABLE.iloc[10:], {"by": "plant"}, "None of C can be fitted"),
    ],
)
def test_refusals(table, options, message):
    with pytest.raises(bg.PybsgofError, match=message):
        bg.fit_groups(table, **options)


@pytest.mark.slow
def test_the_size_with_few_failures_and_unlike_censoring():
    generator, pvalues = np.random.default_rng(1), []
    limit = np.repeat([0.6, 1.5], [15, 6])
    for life in bg.Weibull(2).rvs((600, 21), rng=generator):
        table = pd.DataFrame({"time": np.minimum(life, limit), "event": life < limit, "g": limit})
        groups = bg.fit_groups(table, "g", "weibull", n_resamples=39, rng=generator, workers=1)
        pvalues += [groups.pvalue] * (not groups.unfitted)
    error = np.sqrt(0.1 * 0.9 / len(pvalues))
    assert np.mean(np.array(pvalues) <= 0.1) == pytest.approx(0.1, abs=3 * error)


def test_the_command(tmp_path):
    TABLE.to_csv(path := tmp_path / "plants.csv", index=False)
    words = ["fit", str(path), "--by", "plant", "--family", "weibull", "--interval", "profile"]
    text = CliRunner().invoke(app, words).output
    assert "Group C is not fitted" in text
    assert "Test of one common distribution" in text
    saved = json.loads(CliRunner().invoke(app, [*words, "--json"]).stdout)
    expected = bg.fit(TABLE.iloc[:5, :2], "weibull").quantile(0.1, method="profile")
    assert saved["limits"]["A"]["quantile"][0]["lower"] == pytest.approx(expected["lower"].item())
    for extra in (["--mode", "plant"], ["--method", "mps"]):
        assert CliRunner().invoke(app, [*words, *extra]).exit_code == 2


def test_the_bleed_system_agrees_with_r(reference_data):
    expected = json.loads((reference_data / "field/expected.json").read_text())["BleedSystem"]
    path = reference_data / "field/data/BleedSystem.csv"
    groups = bg.fit_groups(path, by="Base", family="weibull", n_resamples=499, rng=1)
    for name, theirs in expected["by_base"].items():
        assert groups.fits[name].params == pytest.approx(theirs["params"], rel=1e-5)
    separate = sum(theirs["loglik"] for theirs in expected["by_base"].values())
    assert groups.statistic == pytest.approx(2 * (separate - expected["own"]["weibull"]["loglik"]))
    assert groups.pvalue < 0.01


def test_rounded_times_are_noticed_and_can_be_fitted_as_cells():
    months = np.ceil(bg.Weibull(1.5, 4).rvs(400, rng=1))
    table = pd.DataFrame({"time": months, "lot": np.arange(400) % 2})
    with pytest.warns(bg.ApproximationWarning, match="Group 0: .*rounded to steps of 1"):
        bg.fit_groups(table, "lot", "weibull", n_resamples=19)
    with pytest.warns(bg.ApproximationWarning, match="Mode 0: .*need exact times"):
        bg.fit_modes(table, "lot", "weibull")
    groups = bg.fit_groups(table, "lot", "weibull", resolution=1, rounding="up", n_resamples=199)
    fits = [
        bg.fit(bg.Sample.interval(x - 1, x), "weibull") for x in (months[::2], months[1::2], months)
    ]
    assert groups.fits["0"].params == pytest.approx(fits[0].params, rel=1e-6)
    gain = 2 * (fits[0].loglik + fits[1].loglik - fits[2].loglik)
    assert groups.statistic == pytest.approx(gain, abs=1e-6)
    assert groups.pvalue == pytest.approx(stats.chi2.sf(gain, 2), abs=4 * 0.5 / np.sqrt(199))
