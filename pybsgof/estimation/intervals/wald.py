"""Wald intervals: the estimate plus and minus a multiple of its standard error."""

import numpy as np
from scipy import special

from pybsgof.estimation.block_fit import BlockFit
from pybsgof.estimation.intervals.base import (
    IntervalMethod,
    Limits,
    Question,
    Trial,
    sides_of_limits,
)
from pybsgof.estimation.targets import Target
from pybsgof.numerics import Array


def _ends(fit: BlockFit, target: Target, tails: Array) -> tuple[Array, Array]:
    centre = fit.values(target)[:, None]
    reach = -special.ndtri(tails)[:, None] * fit.errors(target)[:, None]
    return centre - reach, centre + reach


def _limits(fit: BlockFit, question: Question) -> Limits:
    return Limits(np.array(_ends(fit, question.target, np.array([question.tail])))[:, 0, 0])


def _sides(fit: BlockFit, trial: Trial) -> Array:
    return sides_of_limits(*_ends(fit, trial.target, trial.tails), trial.truth)


WALD = IntervalMethod(_limits, lambda fit: True, _sides)
