"""Checks of a regression of any family, with any censoring, counts, offsets and late entry."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from pybsgof.errors import DataError
from pybsgof.r.checks import describe, limits
from pybsgof.r.checks.base import (
    Check,
    Expected,
    Simulation,
    close,
    pvalues,
    simulated_pvalue,
    small_pvalue,
)
from pybsgof.r.checks.fits import why_no_simulation
from pybsgof.r.unchecked import leave_out
from pybsgof.regression.formulas.covariates import Predictor
from pybsgof.regression.goodness import RegressionGof
from pybsgof.regression.model import Regression
from pybsgof.regression.ratio import LikelihoodRatioTest
from pybsgof.samples.sample import Sample

SIMULATED = ("complete", "type1", "type2", "random")
"""The kinds of censoring under which R can simulate a regression."""


def _side(side: Predictor) -> dict[str, Any]:
    return {
        "x": side.x.to_numpy(),
        "offset": side.offset if side.offset is not None else np.zeros(len(side.x)),
    }


def _is_smooth(result: Regression) -> bool:
    space = result._core.estimator.space
    return bool(space.family.is_regular(space.fixed))


def _model(result: Regression) -> dict[str, Any]:
    space = result._core.estimator.space
    predictors = [
        _side(side) | {"parameter": one.parameter, "sign": 1 if i else space.scale.sign}
        for i, (one, side) in enumerate(zip(space.predictors, result.data._sides, strict=True))
    ]
    model = {"family": describe.family_name(space.family), "held": result.fixed}
    return model | {
        "smooth": _is_smooth(result),
        "additive": space.scale.additive,
        "predictors": predictors,
    }


def _arguments(result: Regression) -> dict[str, Any]:
    if not _is_smooth(result):
        raise DataError("R has no search for a regression whose likelihood has kinks.")
    return {"model": _model(result), "data": describe.limits(result._frame.sample)}


def _censoring(result: Regression) -> dict[str, str]:
    return {"censoring": result._frame.sample.design._traits.censoring}


def _why_no_simulation(sample: Sample) -> str | None:
    if sample.design._traits.censoring not in SIMULATED:
        return "it does not simulate a regression with this censoring"
    return why_no_simulation(sample)


def labels(result: Regression) -> dict[str, str]:
    """R knows the parameters by number, so that no name of a user's reaches it."""
    return {
        f"{word} {i}": f"{word} {name}"
        for word in ("estimate", "stderr", "pvalue")
        for i, name in enumerate(result.params, 1)
    }


def estimates(result: Regression, accuracy: float) -> dict[str, Expected]:
    """The estimates, the criteria, and the standard errors and p-values to this `accuracy`."""
    expected = {}
    for i, (name, value) in enumerate(result.params.items(), 1):
        error = result.stderr[name]
        slack = 1e-5 * (error if math.isfinite(error) else abs(value))
        expected[f"estimate {i}"] = close(value, 0.0, slack)
        if all(map(math.isfinite, result.stderr.values())):
            expected[f"stderr {i}"] = close(error, accuracy)
    if "stderr 1" in expected:
        for i, value in enumerate(result.table["pvalue"], 1):
            expected[f"pvalue {i}"] = small_pvalue(value, 4 * accuracy)
    return expected | {
        key: close(getattr(result, key), 1e-11, 1e-8) for key in ("loglik", "aic", "bic")
    }


def regression(result: Regression) -> Check:
    """The estimates, their errors and tests, the criteria, and two units' residuals."""
    expected, sample = estimates(result, 1e-4), result._frame.sample
    units = (
        []
        if sample.right is not None or sample.entry is not None
        else sorted({1, sample.time.size})
    )
    for i in units:
        expected[f"cox_snell residual {i}"] = close(
            result.residuals("cox_snell").iloc[i - 1], 1e-5, 1e-5
        )
    if "stderr 1" not in expected:
        leave_out("the standard errors", "a parameter lies at an end of its range")
    arguments = _arguments(result) | {"errors": "stderr 1" in expected, "units": units}
    return Check("check_linear", arguments, expected, labels(result))


def intervals(
    result: Regression, ours: limits.Intervals, new: pd.DataFrame | None, simulation: Simulation
) -> Check:
    """Intervals for the parameters, and for the lives of the units `new`."""
    rows = ours.rows(map(str, range(1, len(result.params) + 1)))
    rows["label"] += ", " + rows["method"]
    lacking = dict.fromkeys(("adjusted", "fraser_reid", "exact"), "it has none for such a model")
    if reason := _why_no_simulation(result._frame.sample):
        lacking["bootstrap"] = reason
    methods = limits.methods_in_r(rows, ours, simulation, lacking)
    expected = limits.expected_limits(rows, ours, simulation, methods=methods)
    sides: Sequence[Predictor] = () if new is None else result.data._at(new)
    arguments = _arguments(result) | _censoring(result) | simulation._asdict() | ours.arguments()
    arguments |= {"methods": methods, "new": [_side(side) for side in sides] or None}
    return Check("check_linear_intervals", arguments, expected, limits.labels(rows))


def _feasible(result: Regression, simulation: Simulation) -> Simulation:
    if simulation.n_resamples and (reason := _why_no_simulation(result._frame.sample)):
        leave_out("the simulated p-values", reason)
        return simulation._replace(n_resamples=0)
    return simulation


def nested_values(
    test: LikelihoodRatioTest, simulation: Simulation
) -> tuple[dict[str, Expected], Simulation]:
    """The statistic and the p-value of nested models, which R simulates only if we did."""
    small, null = test._tested[0], test.null_distribution
    expected = {"statistic": close(test.statistic, 1e-9, 1e-7)}
    if null is None:
        simulation = simulation._replace(n_resamples=0)
        expected["pvalue"] = small_pvalue(test.pvalue, 1e-6)
    elif (simulation := _feasible(small, simulation)).n_resamples:
        expected["pvalue"] = simulated_pvalue(test.pvalue, null.size, simulation.n_resamples)
    return expected, simulation


def nested(test: LikelihoodRatioTest, simulation: Simulation) -> Check:
    """A test of nested models."""
    (small, large), (expected, simulation) = test._tested, nested_values(test, simulation)
    arguments = _arguments(small) | _censoring(small) | simulation._asdict()
    return Check("check_linear_nested", arguments | {"larger": _model(large)}, expected)


def gof(test: RegressionGof, simulation: Simulation) -> Check:
    """The statistics and the p-values of a test of the residuals."""
    model, statistics = test._model, test.table["statistic"]
    if reason := _why_no_simulation(model._frame.sample):
        raise DataError(f"R has no version of this test: {reason}.")
    expected = {f"statistic {name}": close(value, 1e-5) for name, value in statistics.items()}
    if simulation.n_resamples:
        expected |= pvalues(test, simulation.n_resamples)
    arguments = _arguments(model) | _censoring(model) | simulation._asdict()
    arguments |= {
        "design": test._grid and describe.design(test._grid),
        "names": tuple(statistics.index),
    }
    return Check("check_linear_gof", arguments, expected, {"pvalue": "pvalue combined"})
