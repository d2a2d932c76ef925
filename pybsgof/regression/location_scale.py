"""Exact derivatives for the families whose log-lives have a location and a scale."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from pybsgof.distributions import LogLogistic, Lognormal, Weibull
from pybsgof.distributions.kernels import Kernel, Logistic, Normal
from pybsgof.numerics import Array
from pybsgof.regression.likelihood import RegressionLikelihood, UnitCoordinates, UnitValues
from pybsgof.regression.linear import LinearModel
from pybsgof.samples.units import UnitBlock


def _extreme_value(z: Array, failed: Array) -> tuple[Array, Array]:
    hazard = np.exp(z)
    return hazard - failed, hazard


def _symmetric(kernel: Kernel, z: Array, failed: Array) -> tuple[Array, Array]:
    first, second = kernel.psi(z).copy(), kernel.psi_slope(z).copy()
    running = np.broadcast_to(~failed, z.shape)
    first[running], second[running] = kernel.hazard_and_slope(z[running])
    return first, second


_STANDARD: dict[type, tuple[float, Callable[[Array, Array], tuple[Array, Array]]]] = {
    Weibull: (-1.0, _extreme_value),
    LogLogistic: (-1.0, partial(_symmetric, Logistic())),
    Lognormal: (1.0, partial(_symmetric, Normal())),
}
"""The power of the shape that is the scale of log-life, and minus the first two derivatives of the
log-likelihood in the standardized log-life."""


class LocationScaleLikelihood(RegressionLikelihood):
    """Several times as fast as differences."""

    @staticmethod
    def suits(space: LinearModel, block: UnitBlock) -> bool:
        """Whether the shape is estimated, and every life is exact or right censored."""
        plain = block.entry is None and not block.has_intervals
        return plain and space.family in _STANDARD and not space.fixed

    def _unit_derivatives(self, units: UnitCoordinates, block: UnitBlock) -> Iterator[UnitValues]:
        sign, derivatives = _STANDARD[self.space.family]
        location, log_shape, *_ = (*units.predictions, units.common)
        slope = np.exp(-sign * log_shape)
        z = (np.log(block.left) - location) * slope
        first, second = derivatives(z, block.failed)
        both = first + z * second
        yield (0,), first * slope
        yield (1,), sign * (z * first - block.failed)
        yield (0, 0), second * slope**2
        yield (0, 1), both * (sign * slope)
        yield (1, 1), z * both
