"""The cases of the regression."""

from functools import cache, partial
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from pybsgof import datasets
from pybsgof.r.cases import inputs
from pybsgof.r.cases.inputs import Case, Cases
from pybsgof.r.checks import regressions
from pybsgof.r.checks.base import Check
from pybsgof.r.checks.fits import rounded
from pybsgof.r.checks.limits import Intervals
from pybsgof.regression import Regression, regress
from pybsgof.regression.goodness import RESIDUAL_STATISTICS

_DESIGNS = ("complete", "type2", "type1", "random")
_KERNELS = ("normal", *(name for name in inputs.KERNELS if name != "laplace"))
_PROFILES = ("profile", "severini", "fraser_reid", "cox_reid")
_UNITS = 40


def regression_table(design: str) -> pd.DataFrame:
    """Lives at five stresses, of two alloys that do not differ."""
    u, errors = inputs.uniforms(2 * _UNITS), inputs.law("bs").ppf
    stress = np.resize([20.0, 24, 28, 32, 36], _UNITS)
    lives = rounded(errors(u[:_UNITS]) * (stress / 28) ** -2)
    limits = {
        "complete": np.inf,
        "type2": np.sort(lives)[27],
        "type1": 180.0,
        "stopped": np.round(130 * (stress / 28) ** -2),  # Each stress at a time of its own.
        "random": rounded(80 + 400 * u[_UNITS:]),
    }[design]
    columns = {"time": np.minimum(lives, limits), "failed": (lives <= limits).astype(int)}
    return pd.DataFrame(columns | {"stress": stress, "alloy": np.resize(["a", "b"], _UNITS)})


@cache
def _model(kernel: str, design: str, terms: str = "log(stress) + alloy") -> Regression:
    formula = f"Surv(time, failed) ~ {terms}"
    return regress(
        formula, regression_table(design), kernel=kernel, fixed=inputs.KERNELS.get(kernel)
    )


def _fit(kernel: str, design: str) -> Check:
    return regressions.regression(_model(kernel, design))


def _aluminium() -> Check:
    return regressions.regression(regress("cycles ~ log(stress)", datasets.load("aluminium")))


def _information(kernel: str, design: str) -> Check:
    return regressions.information(_model(kernel, design))


def _profile(kernel: str, design: str, method: str, refit: bool) -> Check:
    return regressions.profile(_model(kernel, design).profile(method, refit=refit), alpha=0.4)


def _intervals(kernel: str, design: str, method: str) -> Check:
    level, size = (0.8, 300) if method == "bootstrap" else (0.95, 0)
    simulation = inputs.simulation(f"regression/{design}", size)
    model = _model(kernel, design)
    how: dict[str, Any] = {"level": level, "method": method, "rng": simulation.seed}
    how["n_resamples"] = inputs.OUR_RESAMPLES
    new = model.data.table.iloc[:1].set_axis(["unit 1"])
    quantiles = model.predict(new, quantile=[0.1], **how)
    tables = model.confint(**how), quantiles, model.reliability(new, time=[150.0], **how)
    return regressions.intervals(
        model, Intervals(level, inputs.OUR_RESAMPLES, *tables), new, simulation, refined=True
    )


def _nested(design: str, size: int) -> Check:
    small, large = _model("normal", design, "log(stress)"), _model("normal", design)
    return regressions.nested(small, large, inputs.simulation(f"nested/{design}", size))


def _diagnostics(design: str, step: float = 0.0) -> Check:
    simulation = inputs.simulation(f"diagnostics/{design}", 299)
    return regressions.diagnostics(_model("normal", design), RESIDUAL_STATISTICS, step, simulation)


def _with_packages(case: Case) -> Check:
    check = case()
    check.arguments["model"]["packages"] = True
    return check


def cases() -> Cases:
    """Each case with its name."""
    return ((name, partial(_with_packages, case)) for name, case in _cases())


def _cases() -> Cases:
    yield "regression/normal/aluminium", _aluminium
    for kernel, design in product(_KERNELS, _DESIGNS):
        yield f"regression/{kernel}/{design}", partial(_fit, kernel, design)
    for kernel, design in product(("normal", "t"), _DESIGNS):
        name = f"regression/{kernel}/{design}"
        if design != "random":
            yield f"{name}/expected_information", partial(_information, kernel, design)
        for method in _PROFILES if kernel == "normal" or design == "type2" else ():
            yield f"{name}/{method}", partial(_profile, kernel, design, method, True)
            yield f"{name}/{method}_held", partial(_profile, kernel, design, method, False)
        for method in ("wald", "adjusted", "bootstrap")[: 3 if kernel == "normal" else 2]:
            yield f"{name}/{method}_intervals", partial(_intervals, kernel, design, method)
    for design in _DESIGNS:
        yield f"regression/normal/{design}/nested", partial(_nested, design, 0)
        yield f"regression/normal/{design}/diagnostics", partial(_diagnostics, design)
    yield "regression/normal/type2/rounded_diagnostics", partial(_diagnostics, "type2", 20.0)
    yield "regression/normal/stopped/diagnostics", partial(_diagnostics, "stopped")
    yield "regression/normal/type2/nested_bootstrap", partial(_nested, "type2", 299)
