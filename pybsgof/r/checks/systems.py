"""Checks of systems, their limit models and the tail tests. R is given the index gamma."""

import math
from typing import Any

from pybsgof.errors import DataError
from pybsgof.goodness import laio
from pybsgof.r.checks import describe
from pybsgof.r.checks.base import Check, Expected, close, each_close
from pybsgof.r.checks.fits import rounded
from pybsgof.systems import (
    Attraction,
    Dominance,
    ExtremeValueIndex,
    ExtremeValueTest,
    LimitModel,
    Redundancy,
    System,
    SystemLife,
    ThesisCondition,
)

_SIGNS = {"max": 1, "min": -1}
_DISTANCE_NOISE = 1e-9


def life(result: SystemLife) -> Check:
    """The mean, the quantiles and the table of an exact distribution."""
    times, quantiles = result.table["time"].to_numpy(), result.quantiles
    expected = each_close("quantile", quantiles["time"], 1e-9)
    labels = {f"quantile {i}": f"quantile({q:g})" for i, q in enumerate(quantiles["q"], 1)}
    for name in ("logcdf", "logsf", "pdf", "hazard"):
        expected |= each_close(name, result.table[name], 1e-9, 1e-300)
        labels |= {f"{name} {i}": f"{name}({time:.6g})" for i, time in enumerate(times, 1)}
    if math.isfinite(result.mean):
        expected["mean"] = close(result.mean, 1e-7)
    arguments = {"system": describe.law(result.system), "time": times}
    arguments |= {"q": quantiles["q"].to_numpy(), "mean": "mean" in expected}
    return Check("check_system", arguments, expected, labels)


def system(item: System) -> Check:
    """`life`, in the middle and far out in both tails."""
    times = rounded([item.ppf(1e-9), item.median(), item.isf(1e-9)], 8)
    return life(item.life(time=times, q=(1e-6, 0.1, 0.9)))


def _model_rows(result: LimitModel, prefix: str = "") -> dict[str, Expected]:
    return {
        f"{prefix}loc": close(result.loc, 1e-12, 1e-7 * result.scale),
        f"{prefix}scale": close(result.scale, 1e-7),
        f"{prefix}shape": close(result.shape, 0.0, 1e-6),
        f"{prefix}distance": close(result.distance, 0.0, 1e-6),
    }


def limit(result: LimitModel) -> Check:
    """The constants of a limit model and its distance from the exact distribution."""
    options = {name: getattr(result, name) for name in ("model", "constants", "gamma")}
    arguments = {"system": describe.law(result.system)} | options
    return Check("check_limit", arguments, _model_rows(result))


def dominance(result: Dominance) -> Check:
    """The shares and both models."""
    expected = {"time": close(result.time, 1e-9)}
    expected |= each_close("share", result.table["share"], 0.0, 1e-8)
    expected |= _model_rows(result.limit, "limit ")
    expected |= _model_rows(result.penultimate, "penultimate ")
    return Check("check_dominance", {"system": describe.law(result.system)}, expected)


def redundancy(result: Redundancy) -> Check:
    """The size found and the reliability that it reaches. R is given only the other size."""
    found = "n" if result.layout == "parallel_series" else "l"
    part = result.system.parts[0]  # Whatever the component, n of these make the system.
    component = part.parts[0] if isinstance(part, System) and result.l != 1 else part
    arguments = {name: getattr(result, name) for name in ("layout", "n", "l", "time", "target")}
    arguments |= {"component": describe.law(component), found: None}
    expected = {name: close(getattr(result, name), 1e-9) for name in (found, "reliability")}
    return Check("check_redundancy", arguments, expected)


def attraction(result: Attraction) -> Check:
    """The normalising constants and their error."""
    if result.scale is None:
        raise DataError("R recomputes the normalising constants, not the index itself; give n.")
    expected = {
        name: close(getattr(result, name), 1e-8, 1e-9 * result.scale)
        for name in ("loc", "scale", "classical_loc", "classical_scale")
    }
    expected["distance"] = close(result.distance or 0.0, 1e-5, _DISTANCE_NOISE)
    arguments = {"component": describe.law(result.law), "sign": _SIGNS[result.extreme]}
    return Check("check_attraction", arguments | {"n": result.n, "gamma": result.gamma}, expected)


def condition(result: ThesisCondition) -> Check:
    """e_n and, unless it is lost in rounding error, the logs of the two conditions."""
    expected = {"error": close(result.error, 1e-5, _DISTANCE_NOISE)}
    if result.error > 100 * _DISTANCE_NOISE:
        slack = expected["error"].tolerance / result.error
        for name in ("log_ultimate", "log_penultimate"):
            expected[name] = close(getattr(result, name), 1e-10, slack)
    arguments = {"system": describe.law(result.system), "gamma": result.gamma}
    return Check("check_condition", arguments, expected)


def _tail(result: ExtremeValueTest | ExtremeValueIndex) -> dict[str, Any]:
    return {"x": result.data, "k": result.k, "sign": _SIGNS[result.extreme], "shift": result.shift}


def tail_test(result: ExtremeValueTest) -> Check:
    """The index, the statistic and its p-value, which both languages take from a grid."""
    expected = {
        "index": close(result.index, 0.0, 1e-6),
        "statistic": close(result.statistic, 1e-6),
        "pvalue": close(result.pvalue, 0.0, 2e-3),
    }
    return Check("check_tail_test", _tail(result) | {"name": result.name}, expected)


def tail_index(result: ExtremeValueIndex) -> Check:
    """The estimate of the index and its standard error."""
    expected = {name: close(getattr(result, name), 0.0, 1e-6) for name in ("estimate", "stderr")}
    if result.method == "mle":
        expected["scale"] = close(result.scale, 1e-6)
    return Check("check_tail_index", _tail(result) | {"method": result.method}, expected)


def laio_transform(a2: list[float]) -> Check:
    """Laio's omega and its asymptotic p-value at some values of A^2."""
    omega = laio.omega(a2)
    expected = each_close("omega", omega, 1e-12)
    expected |= each_close("pvalue", laio.pvalue(omega), 0.0, 1e-8)
    return Check("check_laio", {"a2": a2}, expected)
