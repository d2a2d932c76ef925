"""Checks of a regression and of the inference on it. R is given our design matrix."""

from typing import Any

import numpy as np
import pandas as pd

from pybsgof.errors import EstimationError
from pybsgof.r.checks.base import (
    Check,
    Expected,
    Simulation,
    close,
    errors_and_correlations,
    simulated,
    simulated_pvalue,
)
from pybsgof.r.checks.fits import interval_rows
from pybsgof.regression.model import Regression
from pybsgof.regression.profile import ShapeProfile
from pybsgof.regression.residuals import RESIDUALS

_OUR_RESAMPLES = 999


def _model(result: Regression | ShapeProfile) -> dict[str, Any]:
    data, kernel = result.data, result.kernel
    model = {"time": data.time, "event": np.asarray(data.event, bool), "x": data.x.to_numpy()}
    model |= {"kernel": kernel.name, "constants": kernel.params, "censoring": data.censoring.name}
    return {"model": model}


def _labels(result: Regression) -> dict[str, str]:
    """R knows the parameters by number, so that no name of a user's reaches it."""
    return {
        f"{word} {i}": f"{word} {name}"
        for word in ("estimate", "stderr", "pvalue", "lower", "upper")
        for i, name in enumerate(result.params, 1)
    }


def _shape_rows(result: ShapeProfile, level: float, prefix: str = "") -> dict[str, Expected]:
    row = result.confint(level).iloc[0]
    return {prefix + name: close(row[name], 1e-5) for name in ("estimate", "lower", "upper")}


def regression(result: Regression) -> Check:
    """The estimates, errors, criteria, two units' residuals and the adjusted interval of alpha."""
    expected = {}
    for i, (name, value) in enumerate(result.params.items(), 1):
        error = result.stderr[name]
        expected[f"estimate {i}"] = close(value, 0.0, 1e-5 * error)
        expected[f"stderr {i}"] = close(error, 1e-5)
    for i, value in enumerate(result.table["pvalue"], 1):
        expected[f"pvalue {i}"] = close(value, 0.0, 1e-5)
    for name in ("loglik", "aic", "bic"):
        expected[name] = close(getattr(result, name), 1e-11, 1e-8)
    expected["log-time loglik"] = close(result.log_time.loglik, 1e-11, 1e-8)
    units = sorted({1, result.n})
    for kind in RESIDUALS:
        values = result.residuals(kind)
        expected |= {f"{kind} residual {i}": close(values.iloc[i - 1], 1e-5, 1e-5) for i in units}
    try:
        shape = _shape_rows(result.profile("fraser_reid"), 0.95, "fraser_reid ")
    except EstimationError:
        shape = {}
    arguments = _model(result) | {"units": units, "adjusted": bool(shape)}
    return Check("check_regression", arguments, expected | shape, _labels(result))


def information(result: Regression) -> Check:
    """The inverse of the expected information."""
    covariance = np.linalg.inv(result.information("expected"))
    expected = errors_and_correlations(covariance, range(1, len(covariance) + 1), 1e-5)
    return Check("check_regression_information", _model(result), expected, _labels(result))


def profile(result: ShapeProfile, alpha: float | None = None) -> Check:
    """The estimate and the 95 % interval of alpha, and the test of a value of it."""
    expected = _shape_rows(result, 0.95)
    if alpha is not None:
        test = result.test(alpha)
        expected["statistic"] = close(test.statistic, 1e-6, 1e-6)
        expected["pvalue"] = close(test.pvalue, 0.0, 1e-6)
    options = {"method": result.method, "refit": result.refit, "level": 0.95, "alpha": alpha}
    return Check("check_profile", _model(result) | options, expected)


def intervals(
    result: Regression, method: str, *, level: float, q: float, t: float, simulation: Simulation
) -> Check:
    """Intervals for the parameters, and for the first unit's quantile and reliability."""
    options: dict[str, Any] = {"level": level, "method": method, "rng": simulation.seed}
    unit = result.data.table.iloc[:1]
    table = pd.concat(
        [
            result.confint(**options).set_axis(range(1, len(result.params) + 1)),
            result.predict(unit, quantile=q, **options).set_axis(["quantile"]),
            result.reliability(unit, time=t, **options).set_axis(["reliability"]),
        ]
    )
    arguments = _model(result) | simulation._asdict()
    arguments |= {"method": method, "level": level, "q": q, "t": t}
    arguments["new"] = result.data.x.to_numpy()[0]
    expected = interval_rows(table, method, simulation)
    return Check("check_regression_intervals", arguments, expected, _labels(result))


def nested(small: Regression, large: Regression, simulation: Simulation) -> Check:
    """The likelihood-ratio test; its p-value is asymptotic if R does not simulate."""
    size = simulation.n_resamples
    kind = "bootstrap" if size else "asymptotic"
    test = small.lr_test(large, method=kind, n_resamples=_OUR_RESAMPLES, rng=simulation.seed)
    expected = {
        "statistic": close(test.statistic, 1e-9, 1e-8),
        "pvalue": simulated_pvalue(test.pvalue, _OUR_RESAMPLES, size)
        if size
        else close(test.pvalue, 1e-7),
    }
    arguments = _model(small) | simulation._asdict() | {"larger": large.data.x.to_numpy()}
    return Check("check_nested", arguments, expected)


def diagnostics(result: Regression, names: tuple[str, ...], simulation: Simulation) -> Check:
    """The goodness-of-fit tests, and the 80 % envelope of the fifth quantile residual."""
    options: dict[str, Any] = {"n_resamples": _OUR_RESAMPLES, "rng": simulation.seed}
    sizes, rank, level = (_OUR_RESAMPLES, simulation.n_resamples), 5, 0.8
    expected = {}
    for name in names:
        test = result.gof(name, resolution=0, **options)
        expected[f"statistic {name}"] = close(test.statistic, 1e-5)
        expected[f"pvalue {name}"] = simulated_pvalue(test.pvalue, *sizes)
    band = result.envelope(level=level, **options).table.loc[rank]
    expected |= {f"{side} envelope": simulated(band[side], *sizes) for side in ("lower", "upper")}
    arguments = _model(result) | simulation._asdict()
    arguments |= {"names": names, "rank": rank, "level": level}
    return Check("check_diagnostics", arguments, expected)
