"""The plots of regressions, systems and studies."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import pybsgof as bg
from tests.plots.helpers import artist, check_readable, legend, xy

STRESS = r"cost $\bad{$"


@pytest.fixture(scope="module")
def frame():
    small = bg.datasets.load("aluminium").groupby("stress").sample(6, random_state=1)
    small["cycles"], small["failed"] = bg.censor_type2(small["cycles"], 15)
    return small.assign(**{STRESS: small["stress"], "lot": ["a", "b"] * 9})


@pytest.fixture(scope="module")
def model(frame):
    return bg.regress(f"Surv(cycles, failed) ~ log(`{STRESS}`)", frame)


def test_the_fit_shows_the_models_quantiles_against_its_covariate(model):
    ax = model.plot()
    check_readable(ax)
    assert ax.get_xlabel() == STRESS.replace("$", r"\$") and ax.get_xscale() == "log"
    assert legend(ax)[:2] == ["Failures (15)", "Censored (3)"]
    for label, share in (("Median", 0.5), ("B10", 0.1)):
        stress, life = xy(ax, label)
        expected = model.predict({STRESS: stress}, quantile=share, method="wald")["estimate"]
        np.testing.assert_allclose(life, expected)


@pytest.mark.filterwarnings("ignore:The lifetimes depend on")
@pytest.mark.parametrize("right", ["C(stress)", "stress + lot", "lot", "1"])
def test_other_models_are_drawn_against_their_medians(frame, right):
    model = bg.regress(f"cycles ~ {right}", frame.drop(columns="failed"))
    ax = model.plot()
    check_readable(ax)
    medians = model.predict(method="wald")["estimate"]
    np.testing.assert_allclose(np.sort(xy(ax, "Failures")[0]), np.sort(medians))


def test_a_design_matrix_is_drawn_against_its_one_covariate(frame):
    model = bg.regress(frame["cycles"], np.column_stack([np.ones(18), frame["stress"]]))
    assert model.plot().get_xlabel() == "x1"


def test_residuals(model):
    ax = model.plot("residuals", residual="martingale")
    check_readable(ax)
    failures = np.sort(model.residuals("martingale")[model.data.event])
    np.testing.assert_allclose(xy(ax, "Failures")[1], failures)
    ax = model.plot("qq", n_resamples=99, rng=1)
    check_readable(ax)
    table = model.envelope(n_resamples=99, rng=1).table
    assert artist(ax, "95 % pointwise").get_paths()[0].vertices[:, 1].max() == table["upper"].max()


def test_a_likelihood_crosses_the_cutoff_at_its_interval(model):
    profile = model.profile("severini")
    ax = profile.plot(level=0.9)
    alpha, height = xy(ax, "Severini")
    limits = profile.confint(0.9).iloc[0][["lower", "upper"]].to_numpy(dtype=float)
    cutoff = xy(ax, "Cutoff")[1, 0]
    assert cutoff == pytest.approx(-stats.chi2.ppf(0.9, 1) / 2)
    np.testing.assert_allclose(np.interp(limits, alpha, height), cutoff, atol=0.01)
    together = model.plot("profile")
    check_readable(together)
    assert len(legend(together)) == 5


def test_the_regressions_tests(model):
    ratio, fit = model.profile().test(0.1), model.gof(n_resamples=99, rng=1)
    for test in (ratio, fit):
        ax = test.plot()
        check_readable(ax)
        assert xy(ax, "Observed")[0, 0] == test.statistic
    edge = artist(ratio.plot(), "Rejects").get_paths()[0].vertices[:, 0].min()
    assert edge == pytest.approx(3.841, abs=1e-3)


def test_limit_models_against_the_exact_law():
    system = bg.systems.parallel_series(bg.Weibull(2), n=1000, l=50)
    model = system.limit("penultimate")
    for kind in ("density", "hazard", "error"):
        ax = model.plot(kind)
        check_readable(ax)
    for name in ("penultimate", "ultimate"):
        largest = np.abs(xy(ax, name.capitalize())[1]).max()
        assert largest == pytest.approx(system.limit(name).distance, rel=0.01)


def test_paths_over_k():
    lives = bg.Gumbel(10, 1).rvs(120, rng=1)
    table = bg.systems.extreme_value_path(lives, k=[30, 10, 20])
    ax = bg.plots.extreme_value_path(table)
    check_readable(ax)
    np.testing.assert_allclose(xy(ax, "Moments"), table.sort_values("k")[["k", "moment"]].T)
    check_readable(bg.plots.extreme_value_path(table, kind="test"))
    test = bg.systems.extreme_value_test(lives, k=15, statistic="e")
    assert dict(xy(test.plot(), "E").T)[15] == test.statistic
    index = bg.systems.extreme_value_index(lives, k=15, method="mle", extreme="min")
    assert dict(xy(index.plot(), "Maximum").T)[15] == index.estimate


def test_power_curves_follow_one_planned_censoring_across_sizes():
    options = {"n": [15, 25], "censored": [0, 0.3], "replicates": 100, "n_resamples": 99, "rng": 1}
    table = bg.studies.power("exponential", bg.Weibull(2), statistic=["kl", "ad"], **options)
    ax = bg.plots.power(table)
    check_readable(ax)
    rows = table.query("statistic == 'kl' and failures < n")
    np.testing.assert_allclose(xy(ax, "kl, 31 % censored"), rows[["n", "power"]].T.astype(float))
    assert len(legend(ax)) == 6 and xy(ax, "Nominal")[1, 0] == 0.05
    assert "kl, n = 15" in legend(bg.plots.power(table, x="censored"))


def test_bias_has_bars_of_two_errors_and_names_stay_text():
    laws = {STRESS: bg.Exponential(), "_other": bg.Exponential(2)}
    table = bg.studies.estimators(laws, n=[5, 10], replicates=100, rng=1)
    ax = bg.plots.bias(table)
    check_readable(ax)
    assert legend(ax)[:2] == [STRESS.replace("$", r"\$"), " _other"]
    bar = ax.collections[0].get_segments()[0][:, 1]
    np.testing.assert_allclose(bar, table["bias"][0] + np.array([-2, 2]) * table["bias_stderr"][0])
    by_law = bg.plots.study(table.query("n == 5"), "mse")
    check_readable(by_law)
    assert by_law.get_ylabel() == "Law"


def test_coverage_shows_its_level():
    table = bg.studies.coverage(bg.Exponential(), n=[5, 9], interval="wald", replicates=50, rng=1)
    assert xy(bg.plots.coverage(table), "Nominal")[1, 0] == 0.95


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ([1, 2], "got list"),
        (pd.DataFrame({"n": [1]}), "no column 'power'"),
        (pd.DataFrame({"n": [], "power": []}), "no rows"),
        (pd.DataFrame({"power": [0.1]}), "Name a column"),
        (pd.DataFrame({"n": [1, 2, 2], "power": 0.1}), "same n"),
        (pd.DataFrame({"n": range(13), "law": list("abcdefghijklm"), "power": 0.1}), "13 curves"),
    ],
)
def test_tables_that_give_no_plot(table, message):
    with pytest.raises(bg.DataError, match=message):
        bg.plots.power(table)
