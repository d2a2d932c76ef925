"""Regressions and fits with late entry, against the answers of flexsurv."""

from typing import Any

import numpy as np

from pybsgof.estimation import fit
from pybsgof.r.cases.inputs import Cases
from pybsgof.r.cases.outside_data import Recorded, Values, aluminium, case, flexsurv_values, lives
from pybsgof.regression import regress
from pybsgof.samples.sample import Sample

# For each of flexsurv's names: our family, and our name for each of its parameters.
_FAMILIES = {
    "weibull": ("weibull", {"shape": "shape", "scale": "scale"}),
    "lnorm": ("lognormal", {"meanlog": "mu", "sdlog": "sigma"}),
    "gamma": ("gamma", {"shape": "shape", "rate": "rate"}),
    "bs": ("bs", {"beta": "beta", "alpha": "alpha"}),
}
_MODELLED = {"scale": 1, "meanlog": 1, "beta": 1, "rate": -1}
"""The parameters of the main formula, and the sign of flexsurv's coefficients against ours."""


def _truncated(recorded: Recorded, name: str) -> Values:
    (family, spelling), times = _FAMILIES[name], lives("aluminium_21")
    entry = np.resize([0.0, 1000.0], times.size)
    times, entry = times[times > entry], entry[times > entry]
    result = fit(Sample(np.minimum(times, 1800), times <= 1800, entry=entry), family)
    values = {theirs: result.params[ours] for theirs, ours in spelling.items()}
    errors = [
        result.stderr[k] / (1.0 if k == "mu" else result.params[k]) for k in spelling.values()
    ]
    return flexsurv_values(values, errors, result.loglik)


def _regression(recorded: Recorded, name: str, kind: str) -> Values:
    family, spelling = _FAMILIES[name]
    table, formula = aluminium(1500), "Surv(time, event) ~ z"
    options: dict[str, Any] = {}
    if kind == "interval":
        right = 50 * np.ceil(aluminium().pop("time") / 50)
        table = table[["z"]].assign(left=right - 50, right=right)
        formula = "Surv(left, right, type='interval2') ~ z"
    elif kind == "weighted":
        options["count"] = np.resize([1, 2, 3], len(table))
    elif kind == "shape":
        options["formulas"] = {"shape": "~ z"}
    model = regress(formula, table, family=family, **options)
    found, values, errors = model.params, {}, []
    for theirs, ours in spelling.items():
        key = "Intercept" if theirs in _MODELLED else "shape:Intercept" if kind == "shape" else ours
        linear = _MODELLED.get(theirs, 1) * found[key]
        values[theirs] = linear if key == ours or theirs == "meanlog" else np.exp(linear)
        errors.append(model.stderr[key] / (found[key] if key == ours else 1.0))
    (main,), (spread,) = spelling.keys() & _MODELLED, spelling.keys() - _MODELLED
    values["z"] = _MODELLED[main] * found["z"]
    errors.append(model.stderr["z"])
    if kind == "shape":
        values[f"{spread}(z)"] = found["shape:z"]
        errors.append(model.stderr["shape:z"])
    return flexsurv_values(values, errors, model.loglik)


def cases() -> Cases:
    """Each case with its name."""
    for name in _FAMILIES:
        yield case(f"left_truncated_{name}", _truncated, name)
    for name in ("weibull", "lnorm", "bs"):
        yield case(f"shape_regression_{name}", _regression, name, "shape")
    for kind, other in (("censored", "gamma"), ("weighted", "gamma"), ("interval", "weibull")):
        for name in ("bs", other):
            yield case(f"{kind}_regression_{name}", _regression, name, kind)
