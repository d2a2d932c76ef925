"""Fits, intervals and regressions, against the answers of outside packages.

Each tolerance is the accuracy to which the package works, as ``outside.json`` explains.
"""

from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from pybsgof import datasets
from pybsgof.distributions import Family, Parameter
from pybsgof.estimation import Fit, fit
from pybsgof.numerics import Array
from pybsgof.r.cases.bounds import CALIBRATION_RESAMPLES, calibrated
from pybsgof.r.cases.inputs import Cases
from pybsgof.r.cases.outside_data import (
    Recorded,
    Values,
    aluminium,
    case,
    flexsurv_values,
    lives,
    near,
    small_sample,
    stopped,
)
from pybsgof.regression import regress
from pybsgof.samples import Sample, turnbull

_FORMULA = "Surv(time, event) ~ z"
_WEIBULL = ("shape", "scale")


def _limits(table: pd.DataFrame) -> Any:
    return table[["lower", "upper"]].to_numpy(float)


def _log_bs(recorded: Recorded, kernel: str, end: float) -> Values:
    """The package ssym holds alpha near its estimate, so it gives a point of our profile."""
    model = regress(_FORMULA, aluminium(end), kernel=kernel)
    drop = model.profile("profile").test(recorded["alpha"]).statistic / 2
    return near(0.0, 1e-6, loglik_log_time=model.log_time.loglik - drop)


def _sinh(recorded: Recorded, family: str, fixed: dict[str, float]) -> Values:
    result = fit(stopped(np.log(lives("aluminium_21")), np.log(1500)), family, fixed=fixed)
    return near(1e-7, mu=result.params["mu"], sigma=result.params["sigma"], loglik=result.loglik)


def _modified_profile(recorded: Recorded, design: str) -> Values:
    """The package simulates a third approximation to the same modified likelihood."""
    times = aluminium()["time"].iloc[7::15]
    end = np.inf if design == "complete" else np.sort(times)[14]
    model = regress(_FORMULA, aluminium(end).iloc[7::15])
    table = model.profile("fraser_reid").confint(0.95)
    adjusted = {"estimate": table["estimate"].item(), "limits_95": _limits(table)}
    accuracy = 1e-3 if design == "complete" else 5e-3
    return near(1e-5, mle=model.params["alpha"]) | near(accuracy, **adjusted)


def _b10(result: Fit, method: str, percent: int) -> Any:
    return _limits(result.quantile(0.1, level=percent / 100, method=method))


def _rstar(recorded: Recorded, family: str, design: str) -> Values:
    """The package's r* simulates its covariances, and is nearly exact. So are calibrated limits.

    They are the default for ten failures. Our own r* takes sums over the units instead, and with so
    few failures its lower limits are up to 7 % higher.
    """
    result = fit(small_sample(design), family)
    values = near(2e-3, **{f"profile_{n}": _b10(result, "profile", n) for n in (90, 95)})
    for n, (i, side) in product((90, 95), enumerate(("lower", "upper"), 1)):
        level = (100 + n) / 200
        limit = calibrated(_bound(result, 0.1, side, level), side, level)
        values[f"rstar_{n} {i}"] = limit._replace(tolerance=limit.tolerance + 1e-2 * limit.value)
    return values


def _bound(result: Fit, q: float, side: str = "lower", level: float = 0.95) -> pd.DataFrame:
    how: dict[str, Any] = {"method": "calibrated", "n_resamples": CALIBRATION_RESAMPLES}
    return result.quantile(q, level=level, side=side, **how)


def _tolerance_limits(recorded: Recorded, data: str) -> Values:
    result = fit(lives(data), "lognormal")
    return {
        "lower_b10": calibrated(_bound(result, 0.1), "lower", 0.95),
        "upper_b90": calibrated(_bound(result, 0.9, "upper"), "upper", 0.95),
    }


def _tolerance_factors(recorded: Recorded) -> Values:
    """With a mean of 0 and a standard deviation of 1, the lower bound is minus the factor."""
    values = {}
    for (i, n), (name, q) in product(enumerate(recorded["n"], 1), (("k_b10", 0.1), ("k_b1", 0.01))):
        x = np.arange(n) - (n - 1) / 2
        bound = calibrated(_bound(fit(x / x.std(ddof=1), "normal"), q), "lower", 0.95, False)
        values[f"{name} {i}"] = bound._replace(value=-bound.value)
    return values


def _profile_quantiles(recorded: Recorded, family: str) -> Values:
    result = fit(small_sample("type2"), family)
    table = result.quantile(recorded["q"], level=0.9, method="profile")
    limits = near(5e-4, lower=table["lower"], upper=table["upper"])
    return near(2e-3, estimate=table["estimate"]) | limits


def _progressive_profile(recorded: Recorded) -> Values:
    result = fit(datasets.load("wood_beams"), "bs")
    tables = result.quantile(0.1, method="profile"), result.confint(method="profile").iloc[:1]
    table = pd.concat(tables)
    return near(1e-5, estimate=table["estimate"], limits=_limits(table))


def _lognormal_threshold(recorded: Recorded) -> Values:
    mu, sigma, threshold = fit(lives("glass"), "lognormal3").params.values()
    return near(1e-5, meanlog=mu, sdlog=sigma, threshold=threshold)


def _weibull_threshold(recorded: Recorded) -> Values:
    result = fit(lives("aluminium_21"), "weibull3")
    shape, scale, threshold = result.params.values()
    estimates = near(1e-5, shape=shape, scale=scale, thres=threshold)
    return estimates | near(0.0, 1e-7, loglik=result.loglik)


def _inverse_gaussian(recorded: Recorded) -> Values:
    result = fit(stopped(lives("aluminium_31"), 140), "inverse_gaussian")
    estimates = near(1e-6, mean=result.params["mu"], shape=result.params["shape"])
    return estimates | near(0.0, 1e-7, loglik=result.loglik)


class _NonMixtureCure(Family):
    """R(t) = theta ^ F(t), with a Weibull F. It is written as a user would write a family."""

    theta = Parameter(search=(0.0, 1.0))
    shape = Parameter()
    scale = Parameter()

    def log_survival(self, x: Array) -> Array:
        return -np.log(self.theta) * np.expm1(-((x / self.scale) ** self.shape))

    def log_density(self, x: Array) -> Array:
        power = (x / self.scale) ** self.shape
        return self.log_survival(x) + np.log(-np.log(self.theta) * self.shape * power / x) - power


def _cure(recorded: Recorded, family: Any, share: str) -> Values:
    """The share that never fails is theta. Errors are those of its logit, and of the logs."""
    result = fit(stopped(aluminium()["time"].to_numpy()[101:], 180), family)
    values, errors = result.params, result.stderr
    theta = values["theta"] if share == "theta" else 1 - values[share]
    scaled = [errors[share] / (theta * (1 - theta)), *(errors[k] / values[k] for k in _WEIBULL)]
    estimates = {"theta": theta} | {key: values[key] for key in _WEIBULL}
    return flexsurv_values(estimates, scaled, result.loglik)


def _turnbull(recorded: Recorded) -> Values:
    times = lives("aluminium_31")
    step = np.resize([20, 25], times.size)
    right = step * np.ceil(times / step)
    curve = turnbull(Sample.interval(right - step, right))
    ends = near(0.0, left=curve.table["left"], right=curve.table["right"])
    return ends | near(0.0, 1e-6, mass=-np.diff(curve(curve.table["right"]), prepend=1.0))


def cases() -> Cases:
    """Each case with its name."""
    for kernel, (design, end) in product(
        ("normal", "t4"), (("complete", np.inf), ("censored", 1500))
    ):
        yield case(f"logbs_{kernel}_{design}", _log_bs, kernel, end)
    yield case("sinh_normal_censored", _sinh, "sinh_normal", {"alpha": 0.5})
    yield case("sinh_t_censored", _sinh, "sinh_t", {"alpha": 0.5, "df": 4})
    for design in ("complete", "type2"):
        yield case(f"modified_profile_alpha_{design}", _modified_profile, design)
        for family in ("bs", "weibull"):
            yield case(f"rstar_b10_{family}_{design}", _rstar, family, design)
    for family in ("weibull", "lognormal"):
        yield case(f"profile_quantiles_{family}", _profile_quantiles, family)
    yield case("profile_b10_bs_progressive", _progressive_profile)
    yield case("lognormal_threshold", _lognormal_threshold)
    yield case("weibull_threshold", _weibull_threshold)
    yield case("inverse_gaussian_censored", _inverse_gaussian)
    yield case("cure_weibull_mixture", _cure, "limited_weibull", "fraction")
    yield case("cure_weibull_nonmixture", _cure, _NonMixtureCure, "theta")
    yield case("tolerance_factors", _tolerance_factors)
    for data in ("ten", "aluminium_31"):
        yield case(f"tolerance_lognormal_{data}", _tolerance_limits, data)
    yield case("turnbull", _turnbull)
