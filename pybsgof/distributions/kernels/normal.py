"""The standard normal kernel."""

import math

import numpy as np
from scipy import special

from pybsgof.distributions.kernels.base import Kernel
from pybsgof.numerics import Array
from pybsgof.numerics.logspace import LOG_SQRT_2PI
from pybsgof.numerics.special import patch


def _far_hazard(z: Array) -> Array:
    return math.sqrt(2 / math.pi) / special.erfcx(z * math.sqrt(0.5))


class Normal(Kernel):
    """The standard normal kernel. SciPy's ndtr is twice as fast as its logarithmic relatives."""

    name = title = "normal"

    def log_density(self, x: Array) -> Array:
        return -0.5 * x * x - LOG_SQRT_2PI

    def log_upper_tail(self, z: Array) -> Array:
        return patch(np.log(special.ndtr(-z)), z > 30, lambda far: special.log_ndtr(-far), z)

    def log_tails(self, x: Array) -> tuple[Array, Array]:
        # Near the centre, one probability gives both logs to 14 digits.
        below = special.ndtr(x)
        left, right = np.asarray(np.log(below)), np.asarray(np.log1p(-below))
        far = np.abs(x) > 2.5
        if np.any(far):
            left[far], right[far] = super().log_tails(np.asarray(x)[far])
        return left, right

    def log_hazard(self, x: Array) -> Array:
        return np.where(x < -30, self.log_density(x), np.log(_far_hazard(x)))

    def hazard_and_slope(self, z: Array) -> tuple[Array, Array]:
        hazard = patch(np.exp(self.log_density(z)) / special.ndtr(-z), z > 5, _far_hazard, z)
        return hazard, patch(hazard * (hazard - z), z > 1e4, lambda far: 1 - far**-2, z)

    def time_at_hazard(self, h: Array) -> Array:
        return -special.ndtri_exp(-h)

    def draw(self, generator: np.random.Generator, size: tuple[int, ...]) -> Array:
        return generator.standard_normal(size)

    def psi(self, z: Array) -> Array:
        return z

    def psi_slope(self, z: Array) -> Array:
        return np.ones_like(z)
