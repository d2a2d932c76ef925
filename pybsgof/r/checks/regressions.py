"""Checks of a log-Birnbaum-Saunders regression, with its adjusted profile likelihoods.

Every other regression is passed on to `linear`. R is given our design matrix here, and builds its
own in `formulas`.
"""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from pybsgof.errors import DataError, EstimationError
from pybsgof.r.checks import describe, limits, linear
from pybsgof.r.checks.base import (
    Check,
    Expected,
    Simulation,
    close,
    errors_and_correlations,
    pvalues,
    simulated,
    small_pvalue,
)
from pybsgof.r.unchecked import leave_out
from pybsgof.regression.goodness import RegressionGof
from pybsgof.regression.log_bs.kernels import resolve_kernel
from pybsgof.regression.model import Regression
from pybsgof.regression.profile import ShapeProfile
from pybsgof.regression.ratio import LikelihoodRatioTest
from pybsgof.regression.residuals import RESIDUALS

_OUR_RESAMPLES = 999
_MOST_REPEATED_UNITS = 20_000


def _is_plain(result: Regression | ShapeProfile, *, repeated: bool = False) -> bool:
    """Whether it is a log-Birnbaum-Saunders model of single, right-censored units.

    If `repeated`, a row may stand for several units, provided that R can take a row for each.
    """
    frame = result.data._frame
    sample = frame.sample
    if result.kernel is None or frame.others or frame.main.offset is not None:
        return False
    simple = sample.design._traits.censoring in linear.SIMULATED and sample.entry is None
    single = (sample.count == 1).all() or (repeated and sample.n <= _MOST_REPEATED_UNITS)
    return simple and single and "alpha" not in getattr(result, "fixed", ())


def _model(result: Regression | ShapeProfile) -> dict[str, Any]:
    if not _is_plain(result, repeated=True):
        raise DataError(
            f"R has this only for up to {_MOST_REPEATED_UNITS:,} right-censored units, with no "
            "offset and no late entry."
        )
    data, sample = result.data, result.data._frame.sample
    kernel: Any = result.kernel
    rows = {"time": data.time, "event": np.asarray(data.event, bool), "x": data.x.to_numpy()}
    model: dict[str, Any] = {
        key: np.repeat(values, data.count.astype(int), axis=0) for key, values in rows.items()
    }
    model |= {"kernel": kernel.name, "constants": kernel.params}
    model["censoring"] = sample.design._traits.censoring
    return {"model": model}


def _shape_rows(result: ShapeProfile, level: float, prefix: str = "") -> dict[str, Expected]:
    row = result.confint(level).iloc[0]
    return {prefix + name: close(row[name], 1e-5) for name in ("estimate", "lower", "upper")}


def regression(result: Regression) -> Check:
    """The estimates, errors, criteria, two units' residuals and the adjusted interval of alpha."""
    if not _is_plain(result):
        return linear.regression(result)
    expected = linear.estimates(result, 1e-5)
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
    return Check("check_regression", arguments, expected | shape, linear.labels(result))


def information(result: Regression) -> Check:
    """The inverse of the expected information."""
    covariance = np.linalg.inv(result.information("expected"))
    expected = errors_and_correlations(covariance, range(1, len(covariance) + 1), 1e-5)
    return Check("check_regression_information", _model(result), expected, linear.labels(result))


def kernels(result: Regression, table: pd.DataFrame) -> Iterator[Check]:
    """The rows of `compare_kernels` with its default kernels, for the data of `result`."""
    for name, row in table.dropna().iterrows():
        kernel = resolve_kernel(re.sub(r"\(df=|\)", "", name))
        model = _model(result)["model"] | {"kernel": kernel.name, "constants": kernel.params}
        expected = {key: close(row[key], 1e-11, 1e-8) for key in ("loglik", "aic", "bic")}
        labels = {key: f"{key}, kernel {name}" for key in expected}
        alpha = f"estimate {len(result.params)}"
        expected[alpha], labels[alpha] = close(row["alpha"], 1e-5), f"alpha, kernel {name}"
        arguments = {"model": model, "units": [], "adjusted": False}
        yield Check("check_regression", arguments, expected, labels)


def profile(result: ShapeProfile, alpha: float | None = None, level: float = 0.95) -> Check:
    """The estimate and the interval of alpha, and the test of a value of it."""
    expected = _shape_rows(result, level)
    if alpha is not None:
        test = result.test(alpha)
        expected["statistic"] = close(test.statistic, 1e-6, 1e-6)
        expected["pvalue"] = small_pvalue(test.pvalue, 1e-5)
    options = {"method": result.method, "refit": result.refit, "level": level, "alpha": alpha}
    labels = {name: f"{result.method} {name}" for name in expected}
    return Check("check_profile", _model(result) | options, expected, labels)


def intervals(
    result: Regression,
    ours: limits.Intervals,
    new: pd.DataFrame | None,
    simulation: Simulation,
    *,
    refined: bool = False,
) -> Check:
    """Intervals for the parameters, and for sequences of quantiles and times at the units `new`.

    If `refined`, R averages over a finer and wider grid of alpha than the adjusted method has.
    """
    methods = ours.parameters["method"]
    adjusted, lives = (
        methods.iloc[0] == "adjusted",
        ours.means is not None or ours.given is not None,
    )
    own = {"adjusted", "fraser_reid", "profile"} if adjusted else {methods.iloc[0]}
    rows = ours.rows(map(str, range(1, len(result.params) + 1)))
    same = {*rows["method"]} <= own and (adjusted or own <= {"wald", "bootstrap"})
    if not _is_plain(result, repeated=adjusted) or not (adjusted or (same and not lives)):
        return linear.intervals(result, ours, new, simulation)
    if lives or not same:
        leave_out("the adjusted limits of the lives", "it has no version of some of them")
        ours, new = limits.Intervals(ours.level, ours.n_resamples, ours.parameters), None
        rows = rows.iloc[: len(methods)].copy()
    arguments = _model(result) | simulation._asdict() | {"refined": refined}
    arguments |= {"method": methods.iloc[0], "shape_method": methods.iloc[-1]}
    arguments |= {key: ours.arguments()[key] for key in ("level", "q", "t")}
    arguments["new"] = None if new is None else result.data.covariates.encode(new).to_numpy()
    rows["label"] += ", " + rows["method"]
    expected = limits.expected_limits(rows, ours, simulation)
    return Check("check_regression_intervals", arguments, expected, limits.labels(rows))


def ratio_test(test: LikelihoodRatioTest, simulation: Simulation) -> Check:
    """A test of alpha, or of nested models. R simulates a p-value only if ours is simulated."""
    if isinstance(test._tested[0], ShapeProfile):
        return profile(*test._tested)
    small, large = test._tested
    if not (_is_plain(small) and _is_plain(large)):
        return linear.nested(test, simulation)
    expected, simulation = linear.nested_values(test, simulation)
    arguments = _model(small) | simulation._asdict() | {"larger": large.data.x.to_numpy()}
    return Check("check_nested", arguments, expected)


def nested(small: Regression, large: Regression, simulation: Simulation) -> Check:
    """`ratio_test` of two models; its p-value is asymptotic if R does not simulate."""
    kind = "bootstrap" if simulation.n_resamples else "asymptotic"
    test = small.lr_test(large, method=kind, n_resamples=_OUR_RESAMPLES, rng=simulation.seed)
    return ratio_test(test, simulation)


def gof(test: RegressionGof, simulation: Simulation) -> Check:
    """The statistics and the p-values of a test of the residuals."""
    if not _is_plain(test._model):
        return linear.gof(test, simulation)
    statistics = test.table["statistic"]
    expected = {f"statistic {name}": close(value, 1e-5) for name, value in statistics.items()}
    if simulation.n_resamples:
        expected |= pvalues(test, simulation.n_resamples)
    grid = test._grid
    arguments = _model(test._model) | simulation._asdict()
    arguments |= {"design": grid and describe.design(grid), "names": tuple(statistics.index)}
    arguments |= {"rank": None, "level": None}
    return Check("check_diagnostics", arguments, expected, {"pvalue": "pvalue combined"})


def diagnostics(
    result: Regression, names: tuple[str, ...], step: float, simulation: Simulation
) -> Check:
    """`gof` and, unless times are rounded, the 80 % envelope of the fifth quantile residual."""
    options: dict[str, Any] = {"n_resamples": _OUR_RESAMPLES, "rng": simulation.seed}
    check = gof(result.gof(names, resolution=step, **options), simulation)
    if not step:
        rank, level = 5, 0.8
        band = result.envelope(level=level, **options).table.loc[rank]
        check.arguments.update(rank=rank, level=level)
        for side in ("lower", "upper"):
            limit = simulated(band[side], _OUR_RESAMPLES, simulation.n_resamples)
            check.expected[f"{side} envelope"] = limit
    return check
