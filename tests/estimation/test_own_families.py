"""Families that users write: real parameters, moving supports, and slips."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import pybsgof as bg

X = np.array([412, 508, 600, 655, 702, 760, 812, 930, 1010, 1188, 1200, 1475])


class Gompertz(bg.Family):
    a = bg.Parameter()
    b = bg.Parameter(above=-np.inf)

    def log_density(self, x):
        return np.log(self.a) + self.b * x + self.log_survival(x)

    def log_survival(self, x):
        return -self.a / self.b * np.expm1(self.b * x)


class Undeclared(bg.Family):
    scale = bg.Parameter()
    start = bg.Parameter()

    def support(self):
        return self.start, np.inf

    def log_density(self, x):
        return self.log_survival(x) - np.log(self.scale)

    def log_survival(self, x):
        return (self.start - x) / self.scale


class Shifted(Undeclared):
    endpoint = "start"


class Uniform(bg.Family):
    top = bg.Parameter()
    endpoint = "top"

    def support(self):
        return 0.0, self.top

    def log_density(self, x):
        return 0 * x - np.log(self.top)

    def log_survival(self, x):
        return np.log1p(-x / self.top)


@pytest.mark.parametrize("factor", [1e-9, 1, 1e9])
def test_a_real_parameter_that_is_a_rate(factor):
    c, _, scale = stats.gompertz.fit(X, 0.1, floc=0, scale=400)
    params = bg.fit(X * factor, Gompertz).params
    assert_allclose([params["a"] * factor, params["b"] * factor], [c / scale, 1 / scale], 1e-4)


def test_an_end_of_the_support_needs_one_declaration():
    with pytest.raises(bg.EstimationError, match='declare endpoint = "start"'):
        bg.fit(X, Undeclared)
    assert_allclose(list(bg.fit(X, Shifted).params.values()), [X.mean() - 412, 412], 1e-6)
    assert bg.fit(X, Uniform).params["top"] == pytest.approx(1475)


def test_the_bootstrap_puts_an_end_of_the_support_beyond_the_data():
    options = {"method": "bootstrap", "n_resamples": 99, "rng": 1}
    assert bg.fit(X, Uniform).confint(**options).loc["top", "lower"] > 1475
    assert bg.fit(X, Shifted).confint(**options).loc["start", "upper"] < 412
    assert bg.fit(X, "pareto").confint(**options).loc["scale", "upper"] < 412


@pytest.mark.parametrize(
    "slip",
    [lambda law, x: np.exp(-law.rate * x), lambda law, x: -x / law.rate],
    ids=["log", "rate"],
)
def test_hooks_of_different_laws_are_refused(slip):
    class Slipped(bg.Family):
        rate = bg.Parameter()
        log_survival = slip

        def log_density(self, x):
            return np.log(self.rate) - self.rate * x

    with pytest.raises(bg.DataError, match="describe different distributions"):
        bg.gof(X, Slipped, n_resamples=19)


def test_a_parameter_may_not_hide_a_method():
    with pytest.raises(bg.DataError, match="'mean' cannot name a parameter"):
        type("Exponential", (bg.Family,), {"mean": bg.Parameter()})


class Normal(bg.Family):
    mu = bg.Parameter(above=-np.inf)
    sigma = bg.Parameter()

    def log_density(self, x):
        return stats.norm.logpdf(x, self.mu, self.sigma)

    def log_survival(self, x):
        return stats.norm.logsf(x, self.mu, self.sigma)


class Borrowed(bg.Weibull):
    def log_density(self, x):
        return stats.fisk.logpdf(x, self.shape, scale=self.scale)

    def log_survival(self, x):
        return stats.fisk.logsf(x, self.shape, scale=self.scale)


class Scalar(Gompertz):
    def log_density(self, x):
        return math.log(self.a) + self.b * x + self.log_survival(x)


@pytest.mark.parametrize(
    ("data", "family", "message"),
    [
        (X, Normal, "declare domain"),
        (X - 500, Normal, "declare its domain"),
        (X, Borrowed, "derive from Family itself"),
        (X, Scalar, "log_density of Scalar fails on arrays"),
    ],
)
def test_a_first_attempt_is_told_what_it_lacks(data, family, message):
    with pytest.raises(bg.DataError, match=message):
        bg.fit(data, family)


def test_a_law_on_the_whole_line():
    class Whole(Normal):
        domain = (-math.inf, math.inf)

    assert bg.fit(X, Whole).distribution.ppf(1e-4) == pytest.approx(
        stats.norm.ppf(1e-4, X.mean(), X.std())
    )


def test_a_law_under_which_most_units_never_fail():
    class Cure(bg.Family):
        weak = bg.Parameter(search=(0.001, 0.999))
        scale = bg.Parameter()

        def log_density(self, x):
            return np.log(self.weak / self.scale) - x / self.scale

        def log_survival(self, x):
            return np.log1p(self.weak * np.expm1(-x / self.scale))

    sample = bg.Sample([*X, 20_000], [1] * 12 + [0], [1] * 12 + [36])
    assert_allclose(list(bg.fit(sample, Cure).params.values()), [0.25, X.mean()], 1e-4)
