"""The cases of regressions of every family, under every kind of censoring."""

from functools import cache, partial
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from pybsgof.errors import CalibrationWarning, ignoring
from pybsgof.r.cases import inputs
from pybsgof.r.cases.inputs import Cases
from pybsgof.r.checks import linear
from pybsgof.r.checks.base import Check
from pybsgof.r.checks.fits import rounded
from pybsgof.r.checks.limits import Intervals
from pybsgof.regression import Regression, regress
from pybsgof.regression.goodness import RESIDUAL_STATISTICS

IN_SURVREG = ("weibull", "lognormal", "loglogistic", "exponential")
_OTHERS = (
    *("bs", "bs_logistic", "gamma", "inverse_gaussian", "generalized_exponential"),
    *("half_normal", "normal", "gumbel", "gumbel_min"),
)
_TERMS = "log(stress) + alloy"
_UNITS = 48
_NEW = pd.DataFrame({"stress": [22.0], "alloy": ["b"]}, ["unit 1"])


def _table(design: str) -> pd.DataFrame:
    """Weibull lives at four stresses, of two alloys, as limits that hold each life."""
    u, stress = inputs.uniforms(2 * _UNITS), np.repeat([20.0, 24, 28, 32], _UNITS // 4)
    lives = rounded(inputs.law("weibull").ppf(u[:_UNITS]) * (stress / 28) ** -2)
    ends = {
        "complete": np.inf,
        "left": np.inf,
        "type2": np.sort(lives)[29],
        "interval": 2000.0,
    }.get(design, rounded(500 + 2500 * u[_UNITS:]))
    low, high = np.minimum(lives, ends), np.where(lives <= ends, lives, np.inf)
    if design == "left":
        low, high = np.where(lives < 500, 0.0, lives), np.maximum(lives, 500)
    if design == "interval":  # Every fourth life is seen exactly.
        cells, seen = 400 * np.floor(low / 400), np.arange(_UNITS) % 4 == 0
        low, high = np.where(seen, low, cells), np.where(seen | np.isinf(high), high, cells + 400)
    columns = {"low": np.where(low > 0, low, np.nan), "high": np.where(high < np.inf, high, np.nan)}
    return pd.DataFrame(columns | {"stress": stress, "alloy": np.resize(["a", "b"], _UNITS)})


@cache
def _model(family: str, design: str, extra: str = "", terms: str = _TERMS) -> Regression:
    table = _table(design)
    options: dict[str, Any] = {}
    if "weights" in extra:
        options["count"] = 1 + np.arange(_UNITS) % 3
    if "strata" in extra or "shape" in extra:
        options["formulas"] = {"shape": "~ alloy" if "strata" in extra else "~ log(stress)"}
    if "entry" in extra:
        options["entry"] = (np.arange(_UNITS) % 3 / 3 * table["low"].fillna(0)).round().to_numpy()
    if "offset" in extra:
        terms = "alloy + offset(-2 * log(stress))"
    table = table[
        ["low", "high", *(name for name in _NEW if name in terms + str(options.get("formulas")))]
    ]
    return regress(f"Surv(low, high, type='interval2') ~ {terms}", table, family=family, **options)


def _fit(family: str, design: str, extra: str = "") -> Check:
    check = linear.regression(_model(family, design, extra))
    check.arguments["packages"] = family not in IN_SURVREG or extra in ("shape", "entry")
    return check


def _intervals(family: str, design: str, extra: str, method: str) -> Check:
    level, size = (0.8, 300) if method == "bootstrap" else (0.95, 0)
    simulation, model = inputs.simulation(f"linear/{design}", size), _model(family, design, extra)
    how: dict[str, Any] = {"level": level, "method": method, "rng": simulation.seed}
    how["n_resamples"] = inputs.OUR_RESAMPLES
    tables = (
        model.confint(**how),
        model.predict(_NEW, quantile=[0.1, 0.5] if method == "wald" else [0.1], **how),
        model.reliability(_NEW, time=[600.0], **how),
        model.mean_life(_NEW, **how) if method == "wald" else None,
    )
    check = linear.intervals(
        model, Intervals(level, inputs.OUR_RESAMPLES, *tables), _NEW, simulation
    )
    check.arguments["packages"] = True
    return check


def _nested(family: str, design: str, terms: str, size: int = 0) -> Check:
    simulation = inputs.simulation(f"linear/nested/{family}", size)
    how: dict[str, Any] = {"method": "bootstrap" if size else "asymptotic", "rng": simulation.seed}
    test = _model(family, design, "", terms).lr_test(_model(family, design), **how)
    return linear.nested(test, simulation)


def _gof(family: str, design: str, extra: str = "") -> Check:
    simulation, model = (
        inputs.simulation(f"linear/gof/{family}/{design}", 299),
        _model(family, design, extra),
    )
    with ignoring(CalibrationWarning):
        test = model.gof(RESIDUAL_STATISTICS, resolution=0, n_resamples=999, rng=simulation.seed)
    return linear.gof(test, simulation)


def cases() -> Cases:
    """Each case with its name."""
    variants = [
        *((design, "") for design in ("complete", "right", "left", "interval")),
        *(("right", extra) for extra in ("weights", "strata", "offset")),
        ("interval", "weights_strata"),
    ]
    chosen = [
        *((family, *variant) for family, variant in product(IN_SURVREG, variants)),
        *((family, design, "") for family, design in product(_OTHERS, ("right", "interval"))),
        *product(("weibull", "lognormal", "bs", "gamma"), ["right"], ("shape", "entry")),
        ("bs", "right", "weights"),
        ("weibull", "interval", "entry"),
    ]
    for family, design, extra in chosen:
        if family != "exponential" or "strata" not in extra:
            yield (
                "/".join(filter(None, ("linear", family, design, extra))),
                partial(_fit, family, design, extra),
            )
    for family, design, extra, method in [
        *product(IN_SURVREG, ("right", "interval"), [""], ["wald"]),
        *product(["weibull"], ["right"], ("weights", "shape"), ("wald", "profile")),
        *product(("weibull", "lognormal"), ("right", "interval"), [""], ("profile", "rstar")),
        *product(["weibull"], ("type2", "right"), [""], ["bootstrap"]),
    ]:
        name = "/".join(filter(None, ("linear", family, design, extra, f"{method}_intervals")))
        yield name, partial(_intervals, family, design, extra, method)
    for family in IN_SURVREG:
        yield f"linear/{family}/right/nested", partial(_nested, family, "right", "log(stress)")
    yield (
        "linear/weibull/type2/nested_bootstrap",
        partial(_nested, "weibull", "type2", "log(stress)", 299),
    )
    for family, design in (
        *product(["weibull"], ("complete", "type2", "right")),
        ("lognormal", "complete"),
    ):
        yield f"linear/{family}/{design}/gof", partial(_gof, family, design)
