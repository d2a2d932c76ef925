"""The normal distribution."""

from typing import Any

import numpy as np

from pybsgof.distributions import kernels, likelihood_equations
from pybsgof.distributions.family import Parameter, Values
from pybsgof.distributions.kernels.base import KernelFamily
from pybsgof.distributions.positions import PlottingPositions
from pybsgof.numerics import Array


class Normal(KernelFamily):
    """Normal distribution, with F(x) = Phi((x - mu) / sigma)."""

    name = title = "normal"
    domain = (-np.inf, np.inf)
    _kernel_family = kernels.Normal

    mu = Parameter(above=-np.inf, default=0.0, unit="sigma", role="location")
    sigma = Parameter(default=1.0)

    def _to_kernel(self, x: Array) -> Array:
        return (x - self.mu) / self.sigma

    def _from_kernel(self, z: Array) -> Array:
        return self.mu + self.sigma * z

    def _log_slope(self, x: Array) -> Array:
        return -np.log(self.sigma)

    def mean(self) -> Any:
        return self.median()

    @classmethod
    def starts(cls, points: PlottingPositions, fixed: Values) -> list[Values]:
        mu, sigma = points.line(points.time, points.quantiles(kernels.Normal()))
        return [{"mu": mu, "sigma": sigma}]

    @classmethod
    def closed_form_mle(cls, block: Any, fixed: Values) -> Values | None:
        if fixed:
            return None
        mu, sigma = likelihood_equations.location_and_scale(kernels.Normal(), block.time, block)
        return {"mu": mu, "sigma": sigma}
