"""The normal distribution."""

from typing import TYPE_CHECKING, Any

import numpy as np

from pybsgof.distributions import kernels, likelihood_equations
from pybsgof.distributions.family import Parameter, Values
from pybsgof.distributions.kernels.base import KernelFamily
from pybsgof.distributions.positions import PlottingPositions
from pybsgof.numerics import Array

if TYPE_CHECKING:
    from pybsgof.samples.block import Block


class Normal(KernelFamily):
    """Normal distribution.

    F(x) = Phi((x - mu) / sigma), where Phi is the standard normal distribution function.

    Parameters
    ----------
    mu : float
        The mean.
    sigma : float
        The standard deviation. Its maximum likelihood estimate divides by n, not by n - 1.

    Notes
    -----
    The distribution function elsewhere:

    - SciPy: ``stats.norm.cdf(x, mu, sigma)``
    - R: ``stats::pnorm(x, mu, sigma)``
    """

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
    def closed_form_mle(cls, block: "Block", fixed: Values) -> Values | None:
        if fixed:
            return None
        mu, sigma = likelihood_equations.location_and_scale(kernels.Normal(), block.time, block)
        return {"mu": mu, "sigma": sigma}
