"""Shifted and limited families, and the maximum product of spacings."""

import json
import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, stats

import pybsgof as bg
from pybsgof.distributions.registry import as_family

TWELVE = np.array([640, 735, 790, 850, 905, 960, 1020, 1090, 1170, 1260, 1400, 1610.0])
STEEP = 50 + bg.Weibull(0.8, 100).ppf((np.arange(30) + 0.5) / 30)


class Rayleigh(bg.Family):
    sigma = bg.Parameter()

    def log_density(self, x):
        return np.log(x / self.sigma**2) + self.log_survival(x)

    def log_survival(self, x):
        return -0.5 * (x / self.sigma) ** 2


class OwnWeibull3(bg.Family):
    endpoint = "start"
    shape, scale, start = bg.Parameter(), bg.Parameter(role="scale"), bg.Parameter()

    def support(self):
        return self.start, np.inf

    def log_density(self, x):
        z = (x - self.start) / self.scale
        return np.log(self.shape / self.scale) + (self.shape - 1) * np.log(z) - z**self.shape

    def log_survival(self, x):
        return -(((x - self.start) / self.scale) ** self.shape)


def maximise(function, start):
    options = {"xatol": 1e-9, "fatol": 1e-13, "maxfev": 20_000, "maxiter": 20_000}
    with np.errstate(all="ignore"):
        found = optimize.minimize(
            lambda p: np.nan_to_num(-function(*p), nan=1e300, posinf=1e300),
            start,
            method="Nelder-Mead",
            options=options,
        )
    return found.x


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        (as_family("weibull3")(1.5, 4, 7), stats.weibull_min(1.5, 7, 4)),
        (as_family("lognormal3")(1, 0.5, -2), stats.lognorm(0.5, -2, np.e)),
        (as_family("bs3")(0.5, 3, 7), stats.fatiguelife(0.5, 7, 3)),
        (as_family("shifted gamma")(2, 0.5, 7), stats.gamma(2, 7, 2)),
        (bg.shifted(Rayleigh)(2, 7), stats.rayleigh(7, 2)),
    ],
    ids=lambda value: type(value).__name__,
)
def test_a_threshold_is_scipys_loc(ours, theirs):
    x = np.append(theirs.ppf([0.01, 0.5, 0.99]), -5)
    for method in ("pdf", "cdf", "sf"):
        assert_allclose(getattr(ours, method)(x), getattr(theirs, method)(x), rtol=1e-10)
    assert_allclose(ours.ppf([0, 0.3]), theirs.ppf([0, 0.3]), rtol=1e-10)
    assert_allclose([ours.mean(), ours.var()], theirs.stats(), rtol=1e-8)
    assert stats.kstest(ours.rvs(5000, rng=1), theirs.cdf).pvalue > 1e-4
    assert pickle.loads(pickle.dumps(ours)) == ours


def test_a_limited_population_by_hand():
    ours, x = bg.limited("exponential")(rate=2, fraction=0.25), np.array([1e-12, 0.3, 50])
    assert_allclose(ours.cdf(x), -0.25 * np.expm1(-2 * x), rtol=1e-13)
    assert_allclose(ours.logsf(x), np.log1p(0.25 * np.expm1(-2 * x)), rtol=1e-13)
    assert_allclose(ours.pdf(x), 0.5 * np.exp(-2 * x), rtol=1e-13)
    assert_allclose(ours.ppf([0.125, 0.26, 0.9]), [np.log(2) / 2, np.inf, np.inf])
    assert ours.mean() == ours.var() == ours.moment(2) == ours.mean_residual_life(1) == np.inf
    assert np.isfinite(ours.rvs(10_000, rng=1)).mean() == pytest.approx(0.25, abs=4 * 0.0044)
    whole = bg.limited("weibull")(2, 3, fraction=1)
    assert whole.logsf(300) == pytest.approx(-1e4)
    assert whole.mean() == bg.Weibull(2, 3).mean()


def test_names_and_classes():
    assert as_family("weibull3") is bg.shifted(bg.Weibull) is as_family("shifted_weibull")
    assert bg.limited("weibull3") is bg.shifted("limited_weibull")
    for family in (bg.shifted("bs_t"), bg.limited("gumbel"), bg.limited("bs3")):
        assert as_family(family.name) is family is pickle.loads(pickle.dumps(family))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: bg.shifted("weibull3"), "already has a threshold"),
        (lambda: bg.limited("limited_bs"), "already has a fraction"),
        (lambda: bg.shifted("normal"), "start at 0"),
        (lambda: bg.shifted("pareto"), "start at 0"),
        (lambda: bg.fit(TWELVE, "limited_weibul"), "Did you mean 'weibull'"),
        (lambda: bg.fit(TWELVE, "limited_bs", fixed={"fraction": 1.5}), "at most 1"),
        (lambda: bg.fit(TWELVE, "weibull3", fixed={"threshold": 700}), "above 700"),
        (lambda: bg.fit(bg.Sample.interval([1, 2, 4], [2, 3, 6]), method="mps"), "exact or right"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(bg.DataError, match=message):
        call()


@pytest.mark.parametrize(("origin", "unit"), [(0, 1), (1e6, 1), (0, 1e-9), (-1e12, 1e9)])
def test_the_interior_maximum_in_any_units(origin, unit):
    shape, scale, threshold = bg.fit(origin + unit * TWELVE, "weibull3").params.values()
    found = [shape, scale / unit, (threshold - origin) / unit]
    assert_allclose(found, [1.5347667, 473.43175, 607.82762], rtol=1e-6)  # R's optim


def test_a_held_threshold_is_a_change_of_origin():
    held = bg.fit(TWELVE, "weibull3", fixed={"threshold": 500})
    plain = bg.fit(TWELVE - 500, "weibull")
    assert held.params == pytest.approx(plain.params | {"threshold": 500}, rel=1e-6)


def test_a_threshold_with_early_survivors_and_with_intervals():
    def survival(t, shape, scale, threshold):
        return stats.weibull_min.sf(t, shape, threshold, scale)

    def censored(shape, scale, threshold):
        density = stats.weibull_min.logpdf(TWELVE, shape, threshold, scale).sum()
        return density + np.log(survival([100, 900], shape, scale, threshold)).sum()

    fit = bg.fit(bg.Sample([*TWELVE, 100, 900], [1] * 12 + [0, 0]), "weibull3")
    assert_allclose(list(fit.params.values()), maximise(censored, [1.5, 470, 600]), rtol=1e-5)
    edges, count = np.array([0, 6, 7, 8, 9, 11, np.inf]), [3, 14, 22, 19, 18, 4]
    fit = bg.fit(bg.Sample.interval(edges[:-1], edges[1:], count), "weibull3")
    expected = maximise(lambda *p: np.log(-np.diff(survival(edges, *p))) @ count, [2, 3, 5])
    assert_allclose(list(fit.params.values()), expected, rtol=1e-5)


def test_the_two_parameter_exponential_starts_at_the_first_failure():
    fit = bg.fit(TWELVE, "shifted_exponential")
    assert fit.params == pytest.approx({"rate": 1 / (TWELVE.mean() - 640), "threshold": 640})


@pytest.mark.parametrize("family", ["weibull3", "shifted_gamma", OwnWeibull3])
def test_an_unbounded_likelihood_is_refused_and_spacings_work(family):
    with pytest.raises(bg.EstimationError, match=r"unbounded.*method='mps'"):
        bg.fit(STEEP, family)
    shape, _, threshold = bg.fit(STEEP, family, method="mps").params.values()
    assert 0.6 < shape < 0.9
    assert 49 < threshold < STEEP[0]


def test_an_own_endpoint_keeps_its_interior_maximum():
    assert bg.fit(TWELVE, OwnWeibull3).params["start"] == pytest.approx(607.82762, rel=1e-5)


@pytest.mark.parametrize("method", ["mle", "mps"])
def test_data_skewed_to_the_left_have_no_threshold(method):
    with pytest.raises(bg.EstimationError, match="minus infinity"):
        bg.fit(2000 - TWELVE, "lognormal3", method=method)


def test_spacings_with_ties_and_censoring_by_hand():
    def log_product(shape, scale):
        f = stats.weibull_min(shape, scale=scale).cdf
        spacings = np.log([f(2), f(5) - f(2), f(6) - f(5), f(11) - f(6), 1 - f(11)]).sum()
        return spacings + 2 * np.log(f(5.5) - f(4.5)) + np.log(1 - f(4)) + 3 * np.log(1 - f(12))

    data = bg.Sample([2, 4, 5, 6, 11, 12], [1, 0, 1, 1, 1, 0], [1, 1, 3, 1, 1, 3])
    fit = bg.fit(data, "weibull", method="mps")
    assert_allclose(list(fit.params.values()), maximise(log_product, [1, 10]), rtol=1e-6)


def test_spacings_agree_with_scipy():
    bounds = {"c": (0.5, 5), "loc": (300, 639), "scale": (100, 2000)}
    theirs = stats.fit(
        stats.weibull_min,
        TWELVE,
        bounds,
        method="mse",
        optimizer=lambda f, **_: optimize.minimize(f, [1.5, 550, 550], method="Nelder-Mead"),
    ).params
    ours = bg.fit(TWELVE, "weibull3", method="mps").params
    assert_allclose(list(ours.values()), [theirs.c, theirs.scale, theirs.loc], rtol=1e-5)


def test_with_no_sign_of_a_limit_every_unit_can_fail():
    fit = bg.fit(TWELVE, "limited_weibull")
    assert fit.params == pytest.approx(bg.fit(TWELVE, "weibull").params | {"fraction": 1}, rel=1e-6)


@pytest.mark.parametrize("family", ["weibull3", "limited_lognormal", bg.shifted(Rayleigh)])
def test_results_pickle_and_reopen(family, tmp_path):
    fit = bg.fit(bg.Sample([*TWELVE, 1700], [1] * 12 + [0]), family)
    assert pickle.loads(pickle.dumps(fit)).distribution == fit.distribution
    (tmp_path / "fit.json").write_text(json.dumps(fit.to_dict(), allow_nan=False))
    assert bg.read_result(tmp_path / "fit.json")["params"] == fit.params


def test_field_data_agree_with_r(reference_data):
    folder = reference_data / "field"
    expected = json.loads((folder / "expected.json").read_text())
    for name, theirs in expected["AlloyT7987"]["three_parameter"].items():
        fit = bg.fit(bg.read(folder / "data/AlloyT7987.csv"), f"{name}3")
        mu, sigma = theirs["mu"], theirs["sigma"]
        pair = [1 / sigma, np.exp(mu)] if name == "weibull" else [mu, sigma]
        assert_allclose(list(fit.params.values()), [*pair, theirs["threshold"]], rtol=1e-6)
    table = pd.read_csv(folder / "data/bofors_steel.csv")
    steel, theirs = bg.Sample(table["x"], count=table["n"]), expected["bofors_steel"]
    fit = bg.fit(steel, "weibull3", resolution=0)
    assert fit.params | {"loglik": fit.loglik} == pytest.approx(theirs["three_parameter_weibull"])
    assert bg.fit(steel, "normal", resolution=0).loglik == pytest.approx(theirs["normal"]["loglik"])
    fit = bg.fit(bg.read(folder / "data/LFP1370.csv"), "limited_weibull")
    theirs = expected["LFP1370"]["limited_failure_population"]
    assert_allclose(list(fit.params.values()), [theirs[k] for k in ("shape", "scale", "p")], 1e-6)


def test_threshold_limits_stay_clear_of_the_pole():
    fit = bg.fit(TWELVE, "weibull3")
    limits = fit.confint(method="profile")
    assert limits.loc["threshold", "upper"] == 640
    lowest = limits.loc["threshold", "lower"]
    held = stats.weibull_min(*stats.weibull_min.fit(TWELVE, floc=lowest))
    deviance = 2 * (fit.loglik - held.logpdf(TWELVE).sum())
    assert deviance == pytest.approx(stats.chi2.ppf(0.95, 1), abs=1e-3)
    mean = fit.mean_life(method="profile").iloc[0]
    assert 640 < mean["lower"] < TWELVE.mean() < mean["upper"] < 1610
    with pytest.raises(bg.DataError, match="no calibrated interval"):
        fit.confint(method="calibrated")


def test_quantiles_near_the_fraction_have_no_upper_limit():
    data = bg.Sample([2, 5, 9, 14, 30, 1e4], [1, 1, 1, 1, 1, 0], [1, 1, 1, 1, 1, 95])
    fit = bg.fit(data, "limited_weibull")
    # The failures have died out, so the fraction has the likelihood of 5 successes in 100.
    fraction = fit.confint(method="profile").loc["fraction", "lower"]
    deviance = 2 * np.diff(stats.binom.logpmf(5, 100, [fraction, 0.05])).item()
    assert deviance == pytest.approx(stats.chi2.ppf(0.95, 1), abs=1e-3)
    table = fit.quantile([0.005, 0.03, 0.1], method="profile")
    assert np.isfinite(table[["estimate", "upper"]]).sum().tolist() == [2, 1]
    assert (table["lower"].iloc[:2] > 0).all()
    assert bg.fit(TWELVE, "limited_weibull").quantile(0.1, method="profile")["upper"].item() < 1e3


@pytest.mark.parametrize("survivors", [1e3, 1e8])
def test_a_tiny_fraction_is_the_binomial_estimate(survivors):
    data = bg.Sample([2, 5, 9, 14, 30, 41, 1e4], [1] * 6 + [0], [1] * 6 + [survivors])
    fit, fraction = bg.fit(data, "limited_weibull"), 6 / (survivors + 6)
    assert fit.params["fraction"] == pytest.approx(fraction, rel=1e-6)
    assert fit.stderr["fraction"] == pytest.approx(fraction * np.sqrt((1 - fraction) / 6), rel=1e-3)
    for limit in fit.confint(method="profile").loc["fraction", ["lower", "upper"]]:
        deviance = 2 * np.diff(stats.binom.logpmf(6, survivors + 6, [limit, fraction])).item()
        assert deviance == pytest.approx(stats.chi2.ppf(0.95, 1), abs=1e-3)


@pytest.mark.parametrize("family", ["weibull3", OwnWeibull3])
def test_a_regression_with_an_unbounded_likelihood_is_refused(family):
    table = pd.DataFrame({"time": STEEP, "x": np.arange(30) % 3})
    with pytest.raises(bg.EstimationError):
        bg.regress("time ~ x", table, family=family)
