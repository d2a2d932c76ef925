"""The Kotz kernel, and the Laplace kernel, which is a case of it."""

from typing import Any

import numpy as np
from scipy import special

from pybsgof.distributions.family import Parameter, Values
from pybsgof.distributions.kernels.base import Kernel
from pybsgof.numerics import Array
from pybsgof.numerics.logspace import LOG_2
from pybsgof.numerics.special import inverse_gamma_hazard, log_gamma_tails


class Kotz(Kernel):
    """Density proportional to |z|^(2q - 2) exp(-r |z|^(2s)), for q > 1/2."""

    name = "kotz"
    title = "Kotz"

    q = Parameter(above=0.5, default=1.0, constant=True)
    r = Parameter(default=1.0, constant=True)
    s = Parameter(default=1.0, constant=True)

    @property
    def _gamma_shape(self) -> Any:
        """That of the gamma distribution of r |z|^(2s)."""
        return (2 * self.q - 1) / (2 * self.s)

    def log_density(self, x: Array) -> Array:
        size, shape = np.abs(x), self._gamma_shape
        constant = np.log(self.s) + shape * np.log(self.r) - special.gammaln(shape)
        return constant + special.xlogy(2 * self.q - 2, size) - self.r * size ** (2 * self.s)

    def log_upper_tail(self, z: Array) -> Array:
        return log_gamma_tails(self._gamma_shape, self.r * z ** (2 * self.s))[1] - LOG_2

    def upper_quantile(self, log_q: Array) -> Array:
        gamma = inverse_gamma_hazard(self._gamma_shape, np.maximum(-log_q - LOG_2, 0))
        return (gamma / self.r) ** (0.5 / self.s)

    def draw(self, generator: np.random.Generator, size: tuple[int, ...]) -> Array:
        value = (generator.standard_gamma(self._gamma_shape, size) / self.r) ** (0.5 / self.s)
        return np.copysign(value, generator.random(size) - 0.5)

    def psi(self, z: Array) -> Array:
        pole = np.where(self.q == 1, 0.0, 2 * (self.q - 1) / z)
        return 2 * self.r * self.s * np.sign(z) * np.abs(z) ** (2 * self.s - 1) - pole

    def psi_slope(self, z: Array) -> Array:
        pole = np.where(self.q == 1, 0.0, 2 * (self.q - 1) / (z * z))
        return 2 * self.r * self.s * (2 * self.s - 1) * np.abs(z) ** (2 * self.s - 2) + pole

    @classmethod
    def is_regular(cls, fixed: Values) -> bool:
        return bool(fixed["q"] == 1 and fixed["s"] >= 1)

    @classmethod
    def likelihood_defect(cls, fixed: Values) -> str | None:
        if fixed["q"] == 1 and fixed["s"] >= 0.5:
            return None
        return "unless q = 1 and s >= 1/2, it has a zero, a pole or a cusp at every observation"


class Laplace(Kernel):
    """Density exp(-|z|) / 2."""

    name = "laplace"
    title = "Laplace"

    def log_density(self, x: Array) -> Array:
        return -np.abs(x) - LOG_2

    def log_upper_tail(self, z: Array) -> Array:
        return -z - LOG_2

    def upper_quantile(self, log_q: Array) -> Array:
        return -log_q - LOG_2

    def psi(self, z: Array) -> Array:
        return np.sign(z)

    def psi_slope(self, z: Array) -> Array:
        return np.zeros_like(z)

    @classmethod
    def is_regular(cls, fixed: Values) -> bool:
        return False
