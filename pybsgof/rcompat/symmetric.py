"""The logistic distribution, which is not one of lifetimes but is asked of `fitdist`."""

import numpy as np

from pybsgof.distributions.family import Parameter, Values
from pybsgof.distributions.kernels import Logistic
from pybsgof.distributions.kernels.base import KernelFamily
from pybsgof.distributions.positions import PlottingPositions
from pybsgof.numerics import Array


class Logis(KernelFamily):
    """The logistic distribution with location `mu` and scale `sigma`."""

    name = title = "logistic"
    _kernel_family = Logistic
    domain = (-np.inf, np.inf)

    mu = Parameter(above=-np.inf, unit="sigma", role="location")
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
