"""Checks of distributions, fits, intervals, curves and goodness-of-fit tests."""

import math
from typing import Any

import numpy as np

from pybsgof.distributions.family import Family
from pybsgof.errors import DataError
from pybsgof.estimation.distances import DISTANCES
from pybsgof.estimation.result import Fit
from pybsgof.goodness.result import GofResult
from pybsgof.r.checks import describe, limits
from pybsgof.r.checks.base import (
    Check,
    Expected,
    Simulation,
    close,
    each_close,
    errors_and_correlations,
    pvalues,
    simulated,
)
from pybsgof.r.unchecked import leave_out
from pybsgof.samples.curves import Curve
from pybsgof.samples.designs import Design
from pybsgof.samples.interval_curve import IntervalCurve
from pybsgof.samples.sample import Sample
from pybsgof.samples.units import UnitBlock

_TAILS = np.array([1e-4, 0.2, 0.7, 1 - 1e-4])
_MOST_SIMULATED_UNITS = 20_000
_ERROR_RESAMPLES = 200
_OUR_ERROR_RESAMPLES = 1000
_CURVE_POINTS = 6
_SURVFIT_ACCURACY = 0.01
"""survfit stops its iteration when a step is below 5e-5, well before it has converged."""


def rounded(values: Any, digits: int = 6) -> Any:
    """Round to significant digits, so that an input does not depend on our last digits."""
    return np.array([float(f"{value:.{digits}g}") for value in np.ravel(values)])


def law(item: Family) -> Check:
    """The density, both tails, the hazard and both inverses, far out and in the middle."""
    arguments = describe.law(item)
    x, p = rounded(item.ppf(_TAILS), 9), _TAILS[:2]
    expected: dict[str, Expected] = {}
    for name in ("logpdf", "logcdf", "logsf", "hazard"):
        expected |= each_close(name, getattr(item, name)(x), 1e-9, 1e-11 * (name == "logpdf"))
    for name in ("ppf", "isf"):
        expected |= each_close(name, getattr(item, name)(p), 1e-9, 1e-12 * (x[2] - x[1]))
    labels = {
        f"{name} {i}": f"{name}({value:.6g})"
        for name in ("logpdf", "logcdf", "logsf", "hazard", "ppf", "isf")
        for i, value in enumerate(p if name in ("ppf", "isf") else x, 1)
    }
    return Check("check_law", arguments | {"x": x, "p": p}, expected, labels)


def _is_smooth(result: Fit) -> bool:
    if result.method != "mle":
        return result.method != "ks"
    family = type(result.distribution)
    moving_end = family.endpoint not in (None, *result.fixed) and result.sample.right is not None
    return family.is_regular(result.fixed) and not moving_end


def _model(result: Fit) -> dict[str, Any]:
    model = {
        "family": describe.family_name(type(result.distribution)),
        "method": result.method,
        "held": result.fixed,
        "smooth": _is_smooth(result),
    }
    return {"model": model, "data": describe.limits(result.sample)}


def _accuracy(result: Fit) -> float:
    """How closely two searches can agree on an estimate, relative to its size."""
    if result.fixed.keys() == result.params.keys():
        return 1e-9
    return 1e-3 if result.method == "ks" else 1e-6 if _is_smooth(result) else 1e-5


def _estimates(result: Fit) -> dict[str, Expected]:
    """The estimates. The KS distance can be least on a whole range, so it has none to compare."""
    if result.method == "ks":
        return {}
    values, accuracy = result.params, _accuracy(result)
    expected = {}
    for name, item in type(result.distribution).parameters.items():
        if name not in result.fixed:
            real = item.above == -np.inf
            unit = float(getattr(result.distribution, item.unit or "", 1.0)) if real else 0.0
            expected[name] = close(values[name], accuracy, accuracy * unit)
    return expected


def why_no_simulation(sample: Sample, design: Design | None = None) -> str | None:
    """Why R cannot draw samples like this one, if it cannot."""
    if sample.entry is not None:
        return "it does not simulate late entry"
    design = design or sample.design
    if design._traits.intervals and not describe.inspections(design):
        return "it does not simulate the rounding of these data"
    if sample.n > _MOST_SIMULATED_UNITS:
        return f"it simulates at most {_MOST_SIMULATED_UNITS:,} units, and there are {sample.n:,}"
    return None


def fit(result: Fit, simulation: Simulation) -> Check:
    """The estimates, the criteria and the standard errors. R's KS search may stop short."""
    arguments, expected = _model(result), _estimates(result)
    searched = result.fixed.keys() != result.params.keys()
    if result.method in DISTANCES:
        expected["objective"] = close(result.objective, 1e-9, 1e-8)._replace(
            at_most=searched and result.method == "ks"
        )
    if not (searched and result.method == "ks"):
        at_peak = result.method == "mle" and _is_smooth(result)
        slack = 1e-8 if at_peak else _accuracy(result) * math.sqrt(result.sample.n)
        expected["loglik"] = close(result.loglik, 1e-10, slack)
        expected |= {
            name: close(getattr(result, name), 1e-10, 2 * slack) for name in ("aic", "bic")
        }
    basis: str | None = result.stderr_method
    size = min(simulation.n_resamples, _ERROR_RESAMPLES)
    if not searched or (basis == "bootstrap" and size == 0):
        basis = None
    elif basis == "bootstrap" and (reason := why_no_simulation(result.sample)):
        leave_out("the standard errors", reason)
        basis = None
    elif basis == "bootstrap":
        for name, error in result.stderr.items():
            if math.isfinite(error):
                expected[f"stderr {name}"] = simulated(error, _OUR_ERROR_RESAMPLES, size)
    else:
        regular = [name for name, error in result.stderr.items() if math.isfinite(error)]
        expected |= errors_and_correlations(result.cov.loc[regular, regular], regular, 1e-4)
        basis = basis if regular else None
    arguments |= {"design": describe.design(result.sample.design), "basis": basis}
    arguments |= {"n_resamples": size, "seed": simulation.seed}
    labels = {"objective": "objective, at most"} if searched and result.method == "ks" else {}
    return Check("check_fit", arguments, expected, labels)


def information(result: Fit, kind: str) -> Check:
    """The inverse of the observed or the expected information."""
    matrix = result.information(kind)
    expected = errors_and_correlations(np.linalg.inv(matrix), matrix.index, 1e-5)
    options = {"design": describe.design(result.sample.design), "basis": f"{kind} information"}
    return Check("check_information", _model(result) | options, expected)


def intervals(result: Fit, ours: limits.Intervals, simulation: Simulation) -> Check:
    """Intervals for the parameters, some quantiles, some reliabilities and the mean."""
    rows, lacking = ours.rows(ours.parameters.index), {}
    if reason := why_no_simulation(result.sample):
        lacking["bootstrap"] = reason
    if result.stderr_method == "bootstrap":
        lacking["wald"] = "they rest on simulated standard errors"
    if result.family != "pareto" or ours.means is not None or ours.given is not None:
        lacking["exact"] = "it has them only for Pareto quantiles and reliabilities"
    methods = limits.methods_in_r(rows, ours, simulation, lacking)
    accuracy = 0.0 if _is_smooth(result) else 1e-5
    expected = limits.expected_limits(rows, ours, simulation, accuracy, methods)
    if result.method == "ks":  # As in `_estimates`.
        expected = {key: value for key, value in expected.items() if not key.startswith("estimate")}
    arguments = _model(result) | simulation._asdict() | ours.arguments() | {"methods": methods}
    arguments |= {"design": describe.design(result.sample.design), "basis": result.stderr_method}
    return Check("check_intervals", arguments, expected, limits.labels(rows))


def curve(result: Curve) -> Check:
    """A few steps of the curve, from the first to the last."""
    if result.table.empty:
        raise DataError("The curve has no failures, so there is nothing to recompute.")
    steps = np.unique(np.linspace(1, len(result.table), _CURVE_POINTS).round().astype(int))
    cells = {
        f"{column} {step}": (column, result.table.iloc[step - 1])
        for step in steps
        for column in ("at_risk", "estimate", "variance", "lower", "upper")
    }
    arguments = {"data": describe.limits(result.sample), "quantity": result.quantity}
    return Check(
        "check_curve",
        arguments | {"level": result.level, "at": steps},
        {key: close(row[column], 1e-10) for key, (column, row) in cells.items()},
        {key: f"{column} at {row['time']:.6g}" for key, (column, row) in cells.items()},
    )


def gof(result: GofResult, simulation: Simulation) -> Check:
    """The estimates, each statistic and, if R simulates, each p-value."""
    procedure, table = result._procedure, result.table
    accuracy = _accuracy(result.fit) * (10 if result.fit.method == "ks" else 1)
    expected = _estimates(result.fit)
    for name, value in table["statistic"].items():
        expected[f"statistic {name}"] = close(value, accuracy, accuracy / 10)
    if simulation.n_resamples and (
        reason := why_no_simulation(result.fit.sample, procedure.design)
    ):
        leave_out("the p-values", reason)
        simulation = simulation._replace(n_resamples=0)
    if simulation.n_resamples:
        expected |= pvalues(result, simulation.n_resamples)
    arguments = _model(result.fit) | simulation._asdict()
    arguments |= {
        "design": describe.design(procedure.design),
        "parts": [{"name": part.name, "window": part.window} for part in procedure.parts],
        "refit": bool(procedure.estimator.space.free),
        "least_failures": procedure.least_failures,
    }
    labels = {"pvalue": "pvalue combined"}
    if isinstance(result._block, UnitBlock):
        tested = {"tested": describe.units(result._block)}
        return Check("check_interval_gof", arguments | tested, expected, labels)
    return Check("check_gof", arguments | {"coarse": procedure.spreads_by_fit}, expected, labels)


def interval_curve(result: IntervalCurve) -> Check:
    """Turnbull's estimate at the ends of a few of its intervals."""
    if result.sample.entry is not None or result.given is not None:
        raise DataError("R's survfit has no Turnbull estimate with late entry or a given age.")
    ends = result.table["right"].to_numpy()[:-1]
    if not ends.size:
        raise DataError("The estimate has only one interval, so there is nothing to recompute.")
    ends = ends[np.unique(np.linspace(0, ends.size - 1, _CURVE_POINTS).round().astype(int))]
    return Check(
        "check_turnbull",
        {"data": describe.limits(result.sample), "at": ends},
        each_close("estimate", result(ends), 0, _SURVFIT_ACCURACY),
        {f"estimate {i}": f"estimate at {end:.6g}" for i, end in enumerate(ends, 1)},
    )
