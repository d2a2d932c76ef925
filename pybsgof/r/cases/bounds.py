"""The cases of fits with late entry, and of limits for small samples."""

from functools import partial
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from pybsgof.estimation import Fit, fit
from pybsgof.r.cases import inputs
from pybsgof.r.cases.inputs import NO_SIMULATION, Cases
from pybsgof.r.checks import describe, fits
from pybsgof.r.checks.base import STANDARD_ERRORS, Check, Expected, close
from pybsgof.r.checks.limits import Intervals
from pybsgof.samples import Sample, kaplan_meier, nelson_aalen

CALIBRATION_RESAMPLES = 19_999


def calibrated(table: pd.DataFrame, side: str, level: float, log: bool = True) -> Expected:
    """A calibrated limit. Its error is that of a simulated quantile of the signed root.

    Far from the estimate, a limit moves up to twice as fast as the root.
    """
    limit, estimate, z = table[side].item(), table["estimate"].item(), special.ndtri(level)
    error = np.sqrt(level * (1 - level) / CALIBRATION_RESAMPLES * 2 * np.pi) * np.exp(z**2 / 2)
    distance = abs(limit * np.log(limit / estimate) if log else limit - estimate)
    return close(limit, 0.0, 2 * STANDARD_ERRORS * error / z * distance)


def _late(family: str, design: str) -> Sample:
    """Two rows in three are first seen at a third or two thirds of their age."""
    rows = describe.limits(inputs.sample(family, design))
    shares = np.arange(rows["left"].size) % 3 / 3
    return Sample.interval(**rows, entry=fits.rounded(shares * np.maximum(rows["left"], 0), 3))


def _late_fit(family: str, design: str) -> Check:
    check = fits.fit(fit(_late(family, design), family), NO_SIMULATION)
    check.arguments["packages"] = True
    return check


def _late_curve(estimator: Any) -> Check:
    return fits.curve(estimator(_late("weibull", "random"), level=0.9))


def _limits(result: Fit, method: str, side: str = "both") -> Check:
    """Of the parameters, B10, the mean, and the reliability of a unit that has aged."""
    age, time = fits.rounded(result.distribution.ppf([0.2, 0.5]), 2)
    how: dict[str, Any] = {"level": 0.9, "method": method, "side": side}
    tables = (
        result.confint(**how),
        result.quantile(0.1, **how),
        result.reliability(time, given=age, **how),
        result.mean_life(**how),
    )
    check = fits.intervals(result, Intervals(0.9, 0, *tables, given=age), NO_SIMULATION)
    check.arguments["packages"] = side == "both"
    return check


def _late_limits(family: str, method: str) -> Check:
    return _limits(fit(_late(family, "random"), family), method)


def _plain_limits(family: str, design: str, method: str, side: str = "both") -> Check:
    return _limits(fit(inputs.sample(family, design), family), method, side)


def _exact_theory(family: str, design: str) -> Check:
    """Calibrated limits from eight failures, where the t or chi-squared distribution is exact."""
    lives = inputs.sample(family, "complete").time
    sample = Sample(lives[:8]) if design == "complete" else Sample.type2(np.sort(lives)[:8], 60)
    result, log = fit(sample, family), family != "normal"
    how: dict[str, Any] = {"level": 0.9, "method": "calibrated"}
    how["n_resamples"] = CALIBRATION_RESAMPLES
    parameters = result.confint(**how)
    tables = {name: parameters.loc[[name]] for name in parameters.index}
    tables["B10"] = result.quantile(0.1, **how)
    expected = {
        f"{side} {name}": calibrated(table, side, 0.95, name != "mu" and (log or name == "sigma"))
        for (name, table), side in product(tables.items(), ("lower", "upper"))
    }
    arguments = {"name": family, "data": describe.limits(sample), "level": 0.9}
    return Check("check_exact_limits", arguments, expected)


def cases() -> Cases:
    """Each case with its name."""
    for family, design in product(("bs", "weibull", "lognormal", "gamma"), ("random", "interval")):
        yield f"fit/{family}/mle/{design}_late_entry", partial(_late_fit, family, design)
    for estimator in (kaplan_meier, nelson_aalen):
        yield f"curve/{estimator.__name__}/late_entry", partial(_late_curve, estimator)
    for method in ("wald", "profile", "rstar"):
        yield f"interval/weibull/{method}/late_entry", partial(_late_limits, "weibull", method)
        one_sided = partial(_plain_limits, "lognormal", "type2", method, "lower")
        yield f"interval/lognormal/{method}/lower_side", one_sided
    for family, design in product(("bs", "weibull"), inputs.DESIGNS):
        yield f"interval/{family}/rstar/{design}", partial(_plain_limits, family, design, "rstar")
    exact = [
        *product(("lognormal", "normal", "exponential"), ["complete"]),
        ("exponential", "type2"),
    ]
    for family, design in exact:
        yield f"interval/{family}/calibrated/{design}", partial(_exact_theory, family, design)
