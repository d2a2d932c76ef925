"""The "special case" kernel of Diaz-Garcia and Leiva-Sanchez (2005)."""

import math
from typing import Any

import numpy as np

from pybsgof.distributions.kernels.base import Kernel
from pybsgof.numerics import Array
from pybsgof.numerics.logspace import LOG_2
from pybsgof.numerics.special import patch

_ROOT_2 = math.sqrt(2)
_LOG_PEAK = math.log(_ROOT_2 / math.pi)


def _far_tail(z: Array) -> Array:
    """The closed form cancels to z^-3, so sum its series in z^-4."""
    series = np.polynomial.polynomial.polyval(-(z**-4), 1 / (3 + 4 * np.arange(7)))
    return _LOG_PEAK - 3 * np.log(z) + np.log(series)


class SpecialCase(Kernel):
    """Density (sqrt(2) / pi) / (1 + z^4)."""

    name = "special"
    title = "special case"

    def log_density(self, x: Array) -> Array:
        growth = np.log1p(np.square(x * x))
        return _LOG_PEAK - patch(growth, growth == np.inf, lambda x: 4 * np.log(np.abs(x)), x)

    def log_upper_tail(self, z: Array) -> Array:
        angle = np.arctan2(_ROOT_2 * z, z * z - 1)
        tail = np.log((angle - np.arctanh(_ROOT_2 * z / (z * z + 1))) / (2 * np.pi))
        return patch(tail, z > 4, _far_tail, z)

    def upper_quantile(self, log_q: Array) -> Array:
        # Newton's method on log S, from the curve that has its slope at 0 and its far tail.
        far = np.exp((_LOG_PEAK - math.log(3) - log_q) / 3)
        near = np.maximum(0.5 - np.exp(log_q), 0) * math.exp(-_LOG_PEAK)
        z = np.where(log_q > -2 * LOG_2 - 0.5, near, far)
        for _ in range(5):
            log_s = self.log_upper_tail(z)
            z = z + (log_s - log_q) * np.exp(log_s - self.log_density(z))
        return np.where(far < np.inf, z, far)

    def draw(self, generator: np.random.Generator, size: tuple[int, ...]) -> Array:
        ratio = generator.standard_gamma(0.25, size) / generator.standard_gamma(0.75, size)
        return np.copysign(ratio**0.25, generator.random(size) - 0.5)

    def tail_indices(self) -> tuple[Any, Any]:
        return 3.0, 3.0

    def psi(self, z: Array) -> Array:
        square = z * z
        return 4 * z * square / (1 + square * square)

    def psi_slope(self, z: Array) -> Array:
        square = z * z
        return 4 * square * (3 - square * square) / (1 + square * square) ** 2
