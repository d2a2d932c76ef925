"""The Bessel kernel."""

from functools import cached_property
from typing import Any

import numpy as np
from scipy import special

from pybsgof.distributions.family import Parameter, Values
from pybsgof.distributions.kernels.base import Kernel
from pybsgof.distributions.kernels.tabulated import TabulatedKernel
from pybsgof.numerics import Array
from pybsgof.numerics.logspace import LOG_2


def _scaled_k(order: Any, x: Array) -> Array:
    """exp(x) K(x). SciPy's general routine is slow at whole orders and gives up beyond 1e9."""
    order = np.abs(order)
    if np.ndim(order) == 0 and order == int(order):
        lower, upper = special.k0e(x), special.k1e(x)
        for k in range(1, int(order)):
            lower, upper = upper, lower + 2 * k / x * upper
        return upper if order else lower
    far = np.sqrt(np.pi / (2 * x)) * (1 + (4 * order**2 - 1) / (8 * x))
    return np.where(x > 1e8, far, special.kve(order, x))


class _UnitBessel(TabulatedKernel):
    """The Bessel kernel with r = 1."""

    title = "Bessel"

    q = Parameter(above=-0.5)

    def log_density(self, x: Array) -> Array:
        size, q = np.abs(x), self.q
        value = q * np.log(size) + np.log(_scaled_k(q, size)) - size
        at_zero = np.where(q > 0, (q - 1) * LOG_2 + special.gammaln(q), np.inf)
        value = np.where(np.isfinite(value), value, np.where(size < 1, at_zero, -np.inf))
        return value - (q * LOG_2 + np.log(np.pi) / 2 + special.gammaln(q + 0.5))

    def psi(self, z: Array) -> Array:
        size = np.maximum(np.abs(z), 1e-10)
        return np.sign(z) * _scaled_k(self.q - 1, size) / _scaled_k(self.q, size)


class Bessel(Kernel):
    """Density proportional to |z|^q K_q(|z| / r), for q > -1/2."""

    name = "bessel"
    title = "Bessel"

    q = Parameter(above=-0.5, default=2.0, constant=True)
    r = Parameter(default=1.0, constant=True)

    @cached_property
    def _unit(self) -> _UnitBessel:
        return _UnitBessel(self.q)

    def log_density(self, x: Array) -> Array:
        return self._unit.log_density(x / self.r) - np.log(self.r)

    def log_upper_tail(self, z: Array) -> Array:
        return self._unit.log_upper_tail(z / self.r)

    def upper_quantile(self, log_q: Array) -> Array:
        return self.r * self._unit.upper_quantile(log_q)

    def draw(self, generator: np.random.Generator, size: tuple[int, ...]) -> Array:
        variance = 2 * generator.standard_gamma(self.q + 0.5, size)  # a mixture of normal laws
        return self.r * np.sqrt(variance) * generator.standard_normal(size)

    def psi(self, z: Array) -> Array:
        return self._unit.psi(z / self.r) / self.r

    def psi_slope(self, z: Array) -> Array:
        size = np.maximum(np.abs(z) / self.r, 1e-10)
        ratio = self._unit.psi(size)
        return (ratio * (ratio + (2 * self.q - 1) / size) - 1) / self.r**2

    @classmethod
    def is_regular(cls, fixed: Values) -> bool:
        return bool(fixed["q"] > 1)

    @classmethod
    def likelihood_defect(cls, fixed: Values) -> str | None:
        if fixed["q"] >= 0.5:
            return None
        return "for q < 1/2 it has a pole or a cusp at every observation"
