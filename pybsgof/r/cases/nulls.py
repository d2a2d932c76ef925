"""Null distributions and small p-values, against large simulations that R made once.

The data do not follow the family that is tested, so that the p-values are small.
"""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from pybsgof import datasets
from pybsgof.errors import CalibrationWarning, ignoring
from pybsgof.goodness import gof
from pybsgof.goodness.calibration import critical_value
from pybsgof.numerics import Array
from pybsgof.r.cases import inputs
from pybsgof.r.cases.inputs import Cases
from pybsgof.r.cases.regressions import regression_table
from pybsgof.r.checks import fits, regressions
from pybsgof.r.checks.base import TEST_LEVELS, Check, Expected, critical_values
from pybsgof.r.checks.limits import Intervals
from pybsgof.r.recorded import Simulated
from pybsgof.regression import regress

_RESAMPLES = 19_999
_REGRESSION_RESAMPLES = 9_999
_LIMIT_RESAMPLES = 4_999
_PLANNED = ("kl", "ad", "cvm", "ks")
_UNPLANNED = ("martingale", "ad", "cvm", "ks")


def _gof(name: str, data: Any, family: str, statistics: tuple[str, ...]) -> Check:
    simulation = inputs.simulation(name, _RESAMPLES)
    with ignoring(CalibrationWarning):
        test = gof(
            data(), family, statistic=statistics, n_resamples=_RESAMPLES, rng=simulation.seed
        )
    points: dict[str, Expected] = {}
    for part in statistics:
        points |= critical_values(
            partial(test.critical_value, statistic=part), part, _RESAMPLES, _RESAMPLES
        )
    return _recorded(fits.gof(test, simulation), name, points)


def _few_failures() -> pd.DataFrame:
    """Fourteen lives of two alloys at five stresses, stopped at the ninth failure."""
    table = regression_table("complete").iloc[:14]
    lives = table["time"] * np.where(table["alloy"] == "a", 1.0, 0.55)
    end = np.sort(lives)[8]
    return table.assign(time=lives.clip(upper=end), failed=1 * (lives <= end))


def _points(null: Array, name: str) -> dict[str, Expected]:
    points = partial(critical_value, null, large_rejects=True)
    return critical_values(points, name, null.size, _REGRESSION_RESAMPLES)


def _recorded(check: Check, name: str, points: dict[str, Expected]) -> Check:
    arguments = check.arguments | {"levels": TEST_LEVELS}
    return Simulated(check.function, arguments, check.expected | points, check.labels, name)


def _nested(name: str) -> Check:
    """With so few failures, the chi-squared p-value is far too small."""
    simulation, table = inputs.simulation(name, _REGRESSION_RESAMPLES), _few_failures()
    small, large = (
        regress(
            f"Surv(time, failed) ~ log(stress){more}", table[["time", "failed", "stress", *used]]
        )
        for more, used in (("", []), (" + alloy", ["alloy"]))
    )
    test = small.lr_test(large, method="bootstrap", n_resamples=_RESAMPLES, rng=simulation.seed)
    assert test.null_distribution is not None
    points = _points(test.null_distribution, "statistic")
    return _recorded(regressions.ratio_test(test, simulation), name, points)


def _residuals(name: str) -> Check:
    simulation = inputs.simulation(name, _REGRESSION_RESAMPLES)
    model = regress("Surv(time, failed) ~ log(stress) + alloy", _few_failures())
    test = model.gof("ad", resolution=0, n_resamples=_RESAMPLES, rng=simulation.seed)
    return _recorded(regressions.gof(test, simulation), name, _points(test.null_distribution, "ad"))


def _limits(name: str) -> Check:
    """Four lives in five are cut off, so a fixed stopping time would give other limits."""
    simulation, table = inputs.simulation(name, _LIMIT_RESAMPLES), regression_table("complete")
    end = np.sort(table["time"])[7]
    table = table.assign(time=table["time"].clip(upper=end), failed=1 * (table["time"] <= end))
    model = regress("Surv(time, failed) ~ log(stress)", table.drop(columns="alloy"))
    found = model.confint(0.8, method="bootstrap", n_resamples=_RESAMPLES, rng=simulation.seed)
    check = regressions.intervals(model, Intervals(0.8, _RESAMPLES, found), None, simulation)
    return Simulated(check.function, check.arguments, check.expected, check.labels, name)


def cases() -> Cases:
    """Each case with its name."""
    chosen = [
        ("bs", "complete", partial(inputs.sample, "exponential", "complete"), _PLANNED),
        ("bs", "type2", partial(inputs.sample, "half_normal", "type2"), _PLANNED),
        ("bs", "wood_beams", partial(datasets.load, "wood_beams"), _PLANNED),
        ("bs", "type1", partial(inputs.sample, "half_normal", "type1"), _UNPLANNED),
        ("bs", "random", partial(inputs.sample, "half_normal", "random"), _UNPLANNED),
        ("bs", "aluminium_21kpsi", partial(datasets.load, "aluminium_21kpsi"), _PLANNED),
        ("weibull", "type2", partial(inputs.sample, "bs", "type2"), _PLANNED),
        (
            "pareto",
            "type2",
            partial(inputs.sample, "inverse_lindley", "type2"),
            (*_PLANNED, "nelson_aalen"),
        ),
    ]
    for family, label, data, statistics in chosen:
        name = f"null/{family}/{label}"
        yield name, partial(_gof, name, data, family, statistics)
    for label, build in {"nested": _nested, "residuals": _residuals, "intervals": _limits}.items():
        yield f"null/regression/{label}", partial(build, f"null/regression/{label}")
