"""The normal law, which is no law of lifetimes but is the first that `fitdist` is asked for."""

import numpy as np

from pybsgof.distributions.family import Parameter, Values
from pybsgof.distributions.kernels import Normal
from pybsgof.distributions.kernels.base import KernelFamily
from pybsgof.distributions.points import Points
from pybsgof.numerics import Array


class Gaussian(KernelFamily):
    """The normal law with mean `mu` and standard deviation `sigma`."""

    name = title = "normal"
    kernel_family = Normal
    domain = (-np.inf, np.inf)

    mu = Parameter(above=-np.inf, unit="sigma")
    sigma = Parameter()

    def to_kernel(self, x: Array) -> Array:
        return (x - self.mu) / self.sigma

    def from_kernel(self, z: Array) -> Array:
        return self.mu + self.sigma * z

    def log_slope(self, x: Array) -> Array:
        return -np.log(self.sigma)

    @classmethod
    def starts(cls, points: Points, fixed: Values) -> list[Values]:
        mu, sigma = points.line(points.time, points.quantiles(Normal()))
        return [{"mu": mu, "sigma": sigma}]
