"""The lognormal distribution."""

from typing import TYPE_CHECKING, Any

import numpy as np

from pybsgof.distributions import likelihood_equations
from pybsgof.distributions.family import Parameter, Values
from pybsgof.distributions.kernels import Normal
from pybsgof.distributions.kernels.base import KernelFamily
from pybsgof.distributions.positions import PlottingPositions
from pybsgof.numerics import Array

if TYPE_CHECKING:
    from pybsgof.samples.block import Block


class Lognormal(KernelFamily):
    """Lognormal distribution.

    F(x) = Phi((log(x) - mu) / sigma) for x > 0, where Phi is the standard normal distribution
    function.

    Parameters
    ----------
    mu : float
        The mean of log X, and so the log of the median.
    sigma : float
        The standard deviation of log X.

    Notes
    -----
    The distribution function elsewhere:

    - SciPy: ``stats.lognorm.cdf(x, sigma, scale=np.exp(mu))``
    - R: ``stats::plnorm(x, meanlog = mu, sdlog = sigma)``
    """

    name = title = "lognormal"
    _kernel_family = Normal

    mu = Parameter(above=-np.inf, default=0.0, role="log_scale")
    sigma = Parameter(default=1.0)

    def _to_kernel(self, x: Array) -> Array:
        return (np.log(x) - self.mu) / self.sigma

    def _from_kernel(self, z: Array) -> Array:
        return np.exp(self.mu + self.sigma * z)

    def _log_slope(self, x: Array) -> Array:
        return -np.log(self.sigma) - np.log(x)

    def mean(self) -> Any:
        return np.exp(self.mu + self.sigma**2 / 2)

    @classmethod
    def starts(cls, points: PlottingPositions, fixed: Values) -> list[Values]:
        mu, sigma = points.line(np.log(points.time), points.quantiles(Normal()))
        return [{"mu": mu, "sigma": sigma}]

    @classmethod
    def closed_form_mle(cls, block: "Block", fixed: Values) -> Values | None:
        logs = np.log(block.time)
        if not fixed:
            mu, sigma = likelihood_equations.location_and_scale(Normal(), logs, block)
            return {"mu": mu, "sigma": sigma}
        if not block.complete:
            return None
        mu = fixed.get("mu", logs.mean(axis=-1, keepdims=True))
        return {"mu": mu, "sigma": np.sqrt(((logs - mu) ** 2).mean(axis=-1, keepdims=True))}
