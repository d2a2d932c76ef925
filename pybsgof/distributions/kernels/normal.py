"""The standard normal kernel."""

import math

import numpy as np
from scipy import special

from pybsgof.distributions.kernels.base import Kernel
from pybsgof.numerics import Array
from pybsgof.numerics.logspace import LOG_SQRT_2PI


class Normal(Kernel):
    """The standard normal law."""

    name = title = "normal"

    def log_density(self, x: Array) -> Array:
        return -0.5 * x * x - LOG_SQRT_2PI

    def log_upper_tail(self, z: Array) -> Array:
        return np.log(0.5 * special.erfcx(z * math.sqrt(0.5))) - 0.5 * z * z

    def log_hazard(self, x: Array) -> Array:
        from_ratio = 0.5 * math.log(2 / math.pi) - np.log(special.erfcx(x * math.sqrt(0.5)))
        return np.where(x < -30, self.log_density(x), from_ratio)

    def hazard_and_slope(self, z: Array) -> tuple[Array, Array]:
        hazard = math.sqrt(2 / math.pi) / special.erfcx(z * math.sqrt(0.5))
        return hazard, np.where(z > 1e4, 1 - 1 / (z * z), hazard * (hazard - z))

    def time_at_hazard(self, h: Array) -> Array:
        return -special.ndtri_exp(-h)

    def draw(self, generator: np.random.Generator, size: tuple[int, ...]) -> Array:
        return generator.standard_normal(size)

    def psi(self, z: Array) -> Array:
        return z

    def psi_slope(self, z: Array) -> Array:
        return np.ones_like(z)
