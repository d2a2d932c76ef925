"""The normal and logistic laws, which are no laws of lifetimes but are asked of `fitdist`."""

import numpy as np

from pybsgof.distributions.family import Parameter, Values
from pybsgof.distributions.kernels import Logistic, Normal
from pybsgof.distributions.kernels.base import KernelFamily
from pybsgof.distributions.positions import PlottingPositions
from pybsgof.numerics import Array


class _Symmetric(KernelFamily):
    """A kernel moved to `mu` and stretched by `sigma`."""

    domain = (-np.inf, np.inf)

    mu = Parameter(above=-np.inf, unit="sigma")
    sigma = Parameter()

    def _to_kernel(self, x: Array) -> Array:
        return (x - self.mu) / self.sigma

    def _from_kernel(self, z: Array) -> Array:
        return self.mu + self.sigma * z

    def _log_slope(self, x: Array) -> Array:
        return -np.log(self.sigma)

    @classmethod
    def starts(cls, points: PlottingPositions, fixed: Values) -> list[Values]:
        mu, sigma = points.line(points.time, points.quantiles(cls._kernel_family()))
        return [{"mu": mu, "sigma": sigma}]


class Gaussian(_Symmetric):
    """The normal law with mean `mu` and standard deviation `sigma`."""

    name = title = "normal"
    _kernel_family = Normal


class Logis(_Symmetric):
    """The logistic law with location `mu` and scale `sigma`."""

    name = title = "logistic"
    _kernel_family = Logistic
