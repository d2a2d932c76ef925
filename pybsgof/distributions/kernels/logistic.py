"""The two logistic kernels."""

import math

import numpy as np

from pybsgof.distributions.kernels.base import Kernel
from pybsgof.distributions.kernels.tabulated import TabulatedKernel
from pybsgof.numerics import Array
from pybsgof.numerics.logspace import log1mexp, softplus


def _log_logistic_density(size: Array) -> Array:
    return -size - 2 * np.log1p(np.exp(-size))


class Logistic(Kernel):
    """The ordinary logistic distribution of scale 1, also called type II."""

    name = title = "logistic"

    def log_density(self, x: Array) -> Array:
        return _log_logistic_density(np.abs(x))

    def log_upper_tail(self, z: Array) -> Array:
        return -softplus(z)

    def log_hazard(self, x: Array) -> Array:
        return -softplus(-x)

    def time_at_hazard(self, h: Array) -> Array:
        return h + log1mexp(-h)

    def draw(self, generator: np.random.Generator, size: tuple[int, ...]) -> Array:
        return generator.logistic(size=size)

    def psi(self, z: Array) -> Array:
        return np.tanh(z / 2)

    def psi_slope(self, z: Array) -> Array:
        return 0.5 / np.cosh(z / 2) ** 2

    def psi_and_slope(self, z: Array) -> tuple[Array, Array]:
        hazard, slope = self.hazard_and_slope(z)
        return 2 * hazard - 1, 2 * slope

    def hazard_and_slope(self, z: Array) -> tuple[Array, Array]:
        hazard = 1 / (1 + np.exp(-z))
        return hazard, hazard * (1 - hazard)


class LogisticI(TabulatedKernel):
    """The type I logistic distribution: the logistic density at z^2, rescaled."""

    name = "logistic1"
    title = "logistic type I"

    def log_density(self, x: Array) -> Array:
        # The constant is 1 / (sqrt(pi) eta(-1/2)), with Dirichlet's eta function.
        return math.log(1.4843000268115582) + _log_logistic_density(x * x)

    def psi(self, z: Array) -> Array:
        return 2 * z * np.tanh(z * z / 2)

    def psi_slope(self, z: Array) -> Array:
        return 2 * np.tanh(z * z / 2) + 2 * (z / np.cosh(z * z / 2)) ** 2
