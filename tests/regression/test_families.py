"""Regression for every family: identities that need no other program."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import pybsgof as bg
from tests.regression.helpers import array, assert_share, fatigue, hessian

LIMITS = ["estimate", "lower", "upper"]
TRUTH = bg.Weibull(2, 100)
SAMPLES = {
    "complete": bg.Complete(12).simulate(TRUTH, rng=1),
    "type II": bg.TypeII(20, 10).simulate(TRUTH, rng=1),
    "progressive": bg.Progressive((2, 0, 1, 0, 0, 3, 0, 2)).simulate(TRUTH, rng=1),
    "type I": bg.TypeI(20, 90).simulate(TRUTH, rng=1),
    "random": bg.RandomCensoring(20, bg.Weibull(2, 120)).simulate(TRUTH, rng=1),
    "inspections": bg.Inspections(30, [40, 70, 100, 130]).simulate(TRUTH, rng=1),
    "late entry": bg.Sample(
        50 + 9.0 * np.arange(12), [1, 1, 0] * 4, entry=np.resize([0, 30, 45, 9], 12)
    ),
}


class Lomax(bg.Family):
    power = bg.Parameter()
    width = bg.Parameter()

    def log_density(self, x):
        return np.log(self.power / (self.width + x)) + self.log_survival(x)

    def log_survival(self, x):
        return -self.power * np.log1p(x / self.width)


@pytest.mark.slow
@pytest.mark.parametrize("design", SAMPLES)
@pytest.mark.parametrize(
    ("family", "shape", "scale"), [("weibull", "shape", "scale"), ("bs", "alpha", "beta")]
)
def test_a_regression_on_a_constant_is_a_fit(design, family, shape, scale):
    sample = SAMPLES[design].to_frame()
    fit, model = bg.fit(sample, family), bg.regress("~ 1", sample, family=family)
    assert_allclose(array(model.params), [np.log(fit.params[scale]), fit.params[shape]], 1e-7)
    assert_allclose(
        array(model.stderr), [fit.stderr[scale] / fit.params[scale], fit.stderr[shape]], 1e-5
    )
    assert (model.loglik, model.bic) == pytest.approx((fit.loglik, fit.bic))
    # Inspections with covariates are drawn in groups, so one seed gives other samples than a fit's.
    simulated = () if design == "inspections" else ("bootstrap", "calibrated")
    for method in ("wald", "profile", "rstar", *simulated):
        options = {"level": 0.8, "method": method, "n_resamples": 39, "rng": 1, "side": "lower"}
        pairs = [(model.confint(**options).iloc[1:], fit.confint(**options).iloc[:1])]
        pairs.append((model.reliability(time=50, **options)[:1], fit.reliability(50, **options)))
        for ours, theirs in pairs:
            assert_allclose(ours[LIMITS], theirs[LIMITS], rtol=1e-3, err_msg=method)
    options = {"statistic": ["ad", "cvm", "ks", "kuiper"], "n_resamples": 39, "rng": 1}
    tables = [test.table for test in (model.gof(**options), bg.gof(sample, family, **options))]
    columns = ["statistic", "pvalue"] if simulated else ["statistic"]
    assert_allclose(*(table[columns] for table in tables), rtol=1e-5)


@pytest.mark.parametrize("family", ["bs", "weibull", "gamma"])
def test_counts_equal_repeated_rows(family):
    data = fatigue(failures=16).assign(count=np.resize([1, 3, 2], 24))
    repeated = data.loc[data.index.repeat(data["count"])].drop(columns="count")
    one, two = (bg.regress("Surv(t, e) ~ x", d, family=family) for d in (data, repeated))
    assert (one.n, one.n_failures) == (two.n, two.n_failures)
    assert_allclose([*array(one.params), one.bic], [*array(two.params), two.bic], rtol=1e-7)
    assert_allclose(one.cov, two.cov, rtol=1e-5)
    method = "adjusted" if family == "bs" else "rstar"
    assert_allclose(*(m.confint(method=method)[LIMITS] for m in (one, two)), rtol=1e-4)
    assert_allclose(
        *(m.envelope(n_resamples=39, rng=1).table["residual"] for m in (one, two)), atol=1e-6
    )


@pytest.mark.parametrize("family", ["bs", "lognormal", "gamma"])
def test_an_offset_at_the_estimate_changes_nothing(family):
    data = fatigue(failures=16)
    free = bg.regress("Surv(t, e) ~ x", data, family=family)
    held = bg.regress(f"Surv(t, e) ~ offset({free.params['x']!r} * x)", data, family=family)
    assert held.loglik == pytest.approx(free.loglik)
    lives = (
        m.predict({"x": [0.2, 2]}, quantile=0.1, method="wald")["estimate"] for m in (free, held)
    )
    assert_allclose(*lives, rtol=1e-6)
    assert held.lr_test(free).statistic == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize("family", ["weibull", "lognormal", "bs", "gamma", "inverse_gaussian"])
def test_a_shape_for_each_group_gives_the_separate_fits(family):
    data = fatigue(36)
    model = bg.regress("t ~ g", data, family=family, formulas={"shape": "~ g"})
    fits = {name: bg.fit(lives, family) for name, lives in data.groupby("g")["t"]}
    assert model.loglik == pytest.approx(sum(fit.loglik for fit in fits.values()))
    ours = model.predict({"g": "b"}, quantile=0.1, method="profile")[LIMITS]
    assert_allclose(ours, fits["b"].quantile(0.1, method="profile")[LIMITS], rtol=1e-5)
    test = model.lr_test(bg.regress("t ~ g", data, family=family))
    assert (test.df, list(model.params)[3]) == (2, "shape:Intercept")


def test_a_family_of_ones_own_has_its_scale_found_and_its_errors_right():
    x = np.linspace(0, 1, 200)
    time = Lomax(2, 1).rvs(200, rng=1) * np.exp(1 + x)
    model = bg.regress("t ~ x", {"t": time, "x": x}, family=Lomax)

    def loglik(point):
        return Lomax(point[2], np.exp(point[0] + point[1] * x)).logpdf(time).sum()

    point = array(model.params)
    assert loglik(point) == pytest.approx(model.loglik)
    assert_allclose(np.linalg.inv(-hessian(loglik, point)), model.cov, rtol=1e-4)


@pytest.mark.parametrize("family", [bg.Weibull, bg.Lognormal, bg.LogLogistic])
@pytest.mark.parametrize("formulas", [None, {"shape": "~ x"}])
def test_exact_derivatives_agree_with_differences(family, formulas):
    data = fatigue(failures=16).assign(count=np.resize([1, 3, 2], 24))
    exact, numerical = (
        bg.regress("Surv(t, e) ~ x", data, family=kind, formulas=formulas)
        for kind in (family, type("Copy", (family,), {}))
    )
    assert_allclose(array(exact.params), array(numerical.params), rtol=1e-6)
    assert_allclose(exact.cov, numerical.cov, rtol=1e-5)


def test_the_normal_family_gives_least_squares():
    data = fatigue()
    model = bg.regress("t ~ x", data, family="normal")
    assert_allclose(array(model.params)[1::-1], np.polyfit(data.x, data.t, 1), rtol=1e-7)


@pytest.mark.parametrize(
    "family", ["half_normal", "generalized_exponential", "bs_t", "bs_laplace", "weibull3", "gumbel"]
)
def test_other_families_reach_the_fit_of_a_constant(family):
    data = fatigue(60, seed=2)
    model = bg.regress("t ~ 1", data, family=family)
    assert model.loglik == pytest.approx(bg.fit(data.t, family).loglik, abs=1e-6)


def test_the_kernel_is_another_name_for_a_family():
    one = bg.regress("t ~ x", fatigue(), kernel="t4")
    assert one.params == bg.regress("t ~ x", fatigue(), family="bs_t", fixed={"df": 4}).params


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"family": "inverse_power_lindley"}, "has no scale parameter"),
        ({"family": "pareto"}, "scale is an end of the support"),
        ({"family": "weibull3", "formulas": {"threshold": "~ x"}}, "threshold is an end"),
        ({"family": "exponential", "formulas": {"shape": "~ x"}}, "it has none"),
        ({"family": "weibull", "fixed": {"scale": 1}}, "cannot be fixed"),
        ({"family": "weibull", "kernel": "t4"}, "for the family bs"),
        ({"family": "weibull", "formulas": {"shape": "~ h"}}, "cannot determine the formula"),
    ],
)
def test_a_model_without_meaning_is_refused(options, message):
    data = fatigue().assign(h=["one", *["rest"] * 23])
    with pytest.raises(bg.PybsgofError, match=message):
        bg.regress("t ~ x + h", data, **options)


def test_compare_ranks_the_regressions_of_each_family():
    data, options = fatigue(failures=18), {"n_resamples": 39, "rng": 1}
    table = bg.compare(data, ["bs", "weibull", "pareto"], formula="Surv(t, e) ~ x", **options)
    model = bg.regress("Surv(t, e) ~ x", data, family="weibull")
    row = table.set_index("family").loc["weibull"]
    assert (row["aic"], row["pvalue"]) == (model.aic, model.gof(**options).pvalue)
    assert "end of the support" in table["note"].iloc[-1]


@pytest.mark.slow
def test_a_study_of_a_lognormal_model_finds_the_level_of_the_t_interval():
    model = bg.studies.RegressionModel(0.5, n=8, family="lognormal")
    options = {"interval": "calibrated", "level": 0.8, "n_resamples": 19, "replicates": 500}
    for share in bg.studies.regression_coverage(model, **options, rng=1)["coverage"]:
        assert_share(np.arange(500) < 500 * share, 0.8)
    row = bg.studies.regression_tests(model, level=0.05, replicates=2000, rng=1).iloc[0]
    ratio = np.random.default_rng(1).chisquare(6, 10**6) / 8
    size = np.mean(8 * (ratio - 1 - np.log(ratio)) > 3.8415)
    assert_share(np.arange(2000) < 2000 * row["power"], size)
