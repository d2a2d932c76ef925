"""Intervals, predictions, residuals and tests of a fitted model."""

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

import pybsgof as bg
from pybsgof.montecarlo.percentiles import percentiles
from tests.regression.helpers import array, assert_share, fatigue

NEW = pd.DataFrame({"x": [0.3, 1.5]}, ["inside", "outside"])
ENDS = ["lower", "upper"]


@pytest.fixture(scope="module")
def model():
    return bg.regress("Surv(t, e) ~ x", fatigue(failures=20))


def law_at(params, x):
    return stats.fatiguelife(params[2], scale=np.exp(params[0] + params[1] * x))


def test_predictions_are_those_of_scipy(model):
    law = law_at(array(model.params), NEW.x)
    np.testing.assert_allclose(model.predict(NEW)["estimate"], law.median())
    np.testing.assert_allclose(model.reliability(NEW, time=4)["estimate"], law.sf(4))
    table = model.predict(NEW, quantile=[0.01, 0.1])
    np.testing.assert_allclose(table.xs(0.1, level="quantile")["estimate"], law.ppf(0.1))
    assert table.index[1] == ("inside", 0.1)
    assert "1 of 2 rows lie beyond" in table.attrs["notes"][0]
    assert model.predict().attrs["notes"] == ()


def test_extrapolation_is_noted_on_the_short_side_of_a_lopsided_design():
    model = bg.regress("t ~ x", fatigue().assign(x=np.resize([10, 10, 10, 11, 12, 30], 24)))
    assert "1 of 3 rows lie beyond" in model.predict({"x": [2, 10, 20]}).attrs["notes"][0]


def test_new_covariates_may_be_a_column_or_a_row(model):
    column = pd.Series([0.3, 0.6], name="x")
    assert model.predict(column).equals(model.predict(column.to_frame()))
    assert model.predict(NEW.iloc[0]).equals(model.predict({"x": 0.3}))


def test_wald_limits_follow_the_delta_method(model):
    point = array(model.params)
    for table, scale, function in [
        (model.predict(NEW, quantile=0.1, method="wald"), np.log, lambda law: law.ppf(0.1)),
        (
            model.reliability(NEW, time=4, method="wald"),
            lambda r: -np.log(-np.log(r)),
            lambda law: law.sf(4),
        ),
    ]:

        def quantity(params, scale=scale, function=function):
            return scale(function(law_at(params, 0.3)))

        slope = optimize.approx_fprime(point, quantity)
        expected = stats.norm.interval(0.95, quantity(point), np.sqrt(slope @ model.cov @ slope))
        assert scale(table[ENDS].to_numpy()[0]) == pytest.approx(expected, abs=1e-5)


@pytest.mark.parametrize("n", [6, 24])
def test_adjusted_limits_are_exact_in_the_normal_linear_limit(n):
    data = fatigue(n, alpha=1e-5)
    model, line = bg.regress("t ~ x", data), stats.linregress(data.x, np.log(data.t))
    slope = (model.confint().loc["x", ENDS].to_numpy(float) - line.slope) / line.stderr
    np.testing.assert_allclose(slope, stats.t.interval(0.95, n - 2), rtol=1e-4)
    squares = n * data.x.var(ddof=0)
    share = np.sqrt(1 / n + (0.3 - data.x.mean()) ** 2 / squares)
    b10 = np.log(model.predict({"x": 0.3}, quantile=0.1)[ENDS].to_numpy()[0])
    pivot = (b10 - line.intercept - 0.3 * line.slope) / (line.stderr * np.sqrt(squares) * share)
    expected = stats.nct.interval(0.95, n - 2, stats.norm.ppf(0.1) / share)
    np.testing.assert_allclose(pivot, expected, rtol=1e-4, atol=1e-4)


def test_adjusted_limits_of_life_and_of_reliability_agree(model):
    life = model.predict({"x": 0.3}, quantile=0.1, level=0.9)
    for end in ENDS:
        table = model.reliability({"x": 0.3}, time=life[end].item(), level=0.9)
        assert table[end].item() == pytest.approx(0.9)


def test_the_adjusted_b10_interval_covers_under_heavy_censoring():
    truth, covered = law_at([1, 1, 0.5], 0.5).ppf(0.1), []
    for seed in range(150):
        data = fatigue(20, seed=seed, failures=10)
        model = bg.regress(data.t, np.column_stack([np.ones(20), data.x]), event=data.e)
        row = model.predict([1, 0.5], quantile=0.1, method="adjusted").iloc[0]
        covered.append(row["lower"] < truth < row["upper"])
    assert_share(covered, 0.95)


def test_extreme_times_and_quantiles(model):
    table = model.reliability({"x": 0.3}, time=[1e-300, 1e300])
    assert table[["estimate", *ENDS]].to_numpy().tolist() == [[1, 1, 1], [0, 0, 0]]
    low = model.predict({"x": 0.3}, quantile=1e-12).iloc[0]
    assert 0 < low["lower"] < low["estimate"] < low["upper"]


def test_the_bootstrap_follows_the_chi_squared_law_of_a_small_alpha():
    model = bg.regress("t ~ x", fatigue(alpha=1e-3))
    table = model.confint(method="bootstrap", n_resamples=6000, rng=3, workers=1)
    ratio = table.loc["alpha", ENDS].to_numpy(float) / model.params["alpha"]
    error = 3.5 * np.sqrt(0.025 * 0.975 / 6000)
    np.testing.assert_allclose(stats.chi2.cdf(24 * ratio**2, 22), [0.025, 0.975], atol=error)
    again = model.confint(method="bootstrap", n_resamples=6000, rng=3, workers=2)
    pd.testing.assert_frame_equal(table, again, check_exact=True)
    assert table[["at_limit", "failed", "seed"]].to_numpy().tolist() == [[0, 0, 3]] * 3


def test_failed_replicates_are_reported():
    model = bg.regress("t ~ 1", {"t": [6, 7, 8, *[9] * 7]}, event=np.arange(10) < 3)
    with pytest.warns(bg.CalibrationWarning, match="have no estimate"):
        table = model.confint(method="bootstrap", n_resamples=400, rng=1)
    share = model.reliability(time=9, method="wald")["estimate"].iloc[0]
    assert_share(np.arange(400) < table["failed"].iloc[0], stats.binom.cdf(1, 10, 1 - share))


def test_replicates_in_which_a_group_has_no_failures_are_at_the_limit():
    table = {"t": [3, 4, 4.5, 5, 6, 7, 8, 8.5, *[9] * 4], "g": list("aaaaaaabbbbb")}
    model = bg.regress("t ~ g", table, event=np.arange(12) < 8)
    row = model.reliability({"g": "b"}, time=9, method="bootstrap", rng=1).iloc[0]
    assert row["upper"] == pytest.approx(1)
    assert_share(np.arange(1999) < row["at_limit"], row["estimate"] ** 5)
    assert row["failed"] == 0


def test_a_short_simulation_keeps_the_level_of_its_limits():
    """A new replicate lies beyond the extremes of 39 others with chance 0.05."""
    model = bg.regress("t ~ x", fatigue(alpha=1e-3))
    options = {"method": "bootstrap", "n_resamples": 39, "rng": 1}
    assert percentiles(np.arange(39), 0.025).tolist() == [0, 38]
    assert model.confint(0.95, **options).equals(model.confint(0.91, **options))  # the same ranks
    bands = (model.envelope(level=level, n_resamples=39, rng=1) for level in (0.95, 0.91))
    pd.testing.assert_frame_equal(*(band.table for band in bands))
    with pytest.raises(bg.DataError, match="from 199 to"):
        model.confint(0.99, **options)


def test_residuals(model):
    data = model.data
    law = law_at(array(model.params), data.x["x"])
    np.testing.assert_allclose(model.residuals(), stats.norm.ppf(law.cdf(data.time)))
    np.testing.assert_allclose(model.residuals("cox_snell"), -law.logsf(data.time))
    np.testing.assert_allclose(model.residuals("martingale"), data.event + law.logsf(data.time))
    robust = bg.regress("t ~ x", fatigue(), kernel="t4")
    expected = stats.norm.ppf(stats.t.cdf(robust.residuals("kernel"), 4))
    np.testing.assert_allclose(robust.residuals(), expected)


def test_the_envelope_exposes_an_outlier():
    data = fatigue(40, alpha=0.2)
    data.loc[7, "t"] *= 6
    envelope = bg.regress("t ~ x", data).envelope(rng=1)
    last = envelope.table.loc[40]
    assert last["row"] == 7
    assert last["residual"] > last["upper"]
    scores = stats.norm.ppf((np.arange(1, 41) - 0.3175) / 40.365)
    np.testing.assert_allclose(envelope.table["median"], scores, atol=0.1)
    assert envelope.to_dict()["outside"] == envelope.outside > 0
    assert "no test" in " ".join(str(envelope).split())


def test_nested_models_give_the_f_test_for_a_small_alpha():
    data = fatigue(12, alpha=1e-4)
    small, large = bg.regress("t ~ x", data), bg.regress("t ~ x + g", data)
    test = large.lr_test(small)
    assert test.statistic == pytest.approx(2 * (large.loglik - small.loglik))
    assert (test.df, test.pvalue) == (2, pytest.approx(stats.chi2.sf(test.statistic, 2)))
    assert "too small" in str(test)
    simulated = small.lr_test(large, method="bootstrap", rng=1)
    exact = stats.f.sf(4 * np.expm1(test.statistic / 12), 2, 8)
    assert_share(np.arange(1999) < 1999 * simulated.pvalue, exact)


def test_models_that_are_not_nested(model):
    data = fatigue(failures=20)
    for other, message in [
        (bg.regress("Surv(t, e) ~ g", data), "special case"),
        (bg.regress("Surv(t, e) ~ I(2 * x)", data), "the same"),
        (bg.regress("Surv(t, e) ~ 1", data, kernel="t4"), "different kernels"),
        (bg.regress("t ~ 1", data[["t"]]), "same lifetimes"),
        ("t ~ 1", "result of regress"),
    ]:
        with pytest.raises(bg.DataError, match=message):
            model.lr_test(other)


def test_bad_options(model):
    for call in (
        lambda: model.predict(quantile=10),
        lambda: model.predict(quantile=[]),
        lambda: model.predict(level=1),
        lambda: model.reliability(time=0),
        lambda: model.confint(method="bca"),
        lambda: model.confint(method="bootstrap", n_resamples=5),
        lambda: model.residuals("pearson"),
        lambda: model.gof("kl"),
    ):
        with pytest.raises(bg.DataError):
            call()


def test_names_mean_what_they_do_on_a_fit():
    data = fatigue()
    model, fit = bg.regress("t ~ 1", data[["t"]]), bg.fit(data.t, "bs")
    assert type(model.params) is type(fit.params) is type(model.stderr) is dict
    ours, theirs = model.to_dict(), fit.to_dict()
    assert ours["n_failures"] == theirs["n_failures"] == 24
    assert ours["cov"]["alpha"]["alpha"] == pytest.approx(theirs["cov"]["alpha"]["alpha"], rel=1e-5)
    assert model.confint(method=None).equals(model.confint())
    options = {"method": "bootstrap", "n_resamples": 39, "rng": 1}
    columns = list(fit.confint(**options))
    assert list(model.confint(**options)) == list(model.predict(**options)) == columns


def test_a_ratio_test_has_critical_values_and_a_monte_carlo_error(model):
    smaller = bg.regress("Surv(t, e) ~ 1", fatigue(failures=20))
    plain = model.lr_test(smaller)
    assert (plain.critical_value(0.05), plain.mc_error) == (pytest.approx(1.959964**2), 0)
    drawn = model.lr_test(smaller, method="bootstrap", n_resamples=99, rng=1)
    assert np.count_nonzero(drawn.null_distribution >= drawn.critical_value(0.05)) == 5
    assert drawn.mc_error == pytest.approx(np.sqrt(drawn.pvalue * (1 - drawn.pvalue) / 99))
