"""Null distributions and small p-values, against large simulations that R made once.

The data do not follow the family that is tested, so that the p-values are small.
"""

from functools import partial
from typing import Any

from pybsgof import datasets
from pybsgof.errors import CalibrationWarning, ignoring
from pybsgof.goodness import gof
from pybsgof.r.cases import inputs
from pybsgof.r.cases.inputs import Cases
from pybsgof.r.checks import fits
from pybsgof.r.checks.base import TEST_LEVELS, Check, critical_values
from pybsgof.r.recorded import Simulated

_RESAMPLES = 19_999
_PLANNED = ("kl", "ad", "cvm", "ks")
_UNPLANNED = ("martingale", "ad", "cvm", "ks")


def _gof(name: str, data: Any, family: str, statistics: tuple[str, ...]) -> Check:
    simulation = inputs.simulation(name, _RESAMPLES)
    with ignoring(CalibrationWarning):
        test = gof(
            data(), family, statistic=statistics, n_resamples=_RESAMPLES, rng=simulation.seed
        )
    check = fits.gof(test, simulation)
    for part in statistics:
        points = partial(test.critical_value, statistic=part)
        check.expected.update(critical_values(points, part, _RESAMPLES, _RESAMPLES))
    arguments = check.arguments | {"levels": TEST_LEVELS}
    return Simulated(check.function, arguments, check.expected, check.labels, name)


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
