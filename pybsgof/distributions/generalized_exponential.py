"""The generalized exponential distribution."""

from typing import Any

import numpy as np
from scipy import special

from pybsgof.distributions.exponent import ExponentFamily
from pybsgof.distributions.family import Parameter, Values
from pybsgof.distributions.positions import PlottingPositions
from pybsgof.numerics import Array
from pybsgof.numerics.logspace import LOG_2, log1mexp, log1mexp_of_log


def _log_median(log_shape: Array) -> Array:
    """Log of the median at rate 1."""
    return np.log(-log1mexp(-LOG_2 * np.exp(-log_shape)))


class GeneralizedExponential(ExponentFamily):
    """Generalized (exponentiated) exponential distribution.

    F(x) = (1 - exp(-rate x))^shape for x > 0.

    Parameters
    ----------
    shape : float
        The hazard falls for a shape below 1 and rises for a shape above 1.
    rate : float
        The limit of the hazard at great ages.

    Notes
    -----
    The distribution function elsewhere:

    - SciPy: ``stats.exponweib.cdf(x, shape, 1, scale=1 / rate)``
    - R: ``stats::pexp(x, rate)^shape``
    """

    name = "generalized_exponential"
    title = "generalized exponential"
    _rising = False

    shape = Parameter()
    rate = Parameter(default=1.0, role="rate")

    def log_density(self, x: Array) -> Array:
        y = self.rate * x
        return np.log(self.shape * self.rate) - y + (self.shape - 1) * log1mexp(-y)

    def _log_exponent(self, x: Array) -> Array:
        y = self.rate * x
        return np.log(self.shape) + np.where(y > 40, -y, np.log(-log1mexp(-y)))

    def _from_log_exponent(self, log_c: Array) -> Array:
        return -log1mexp_of_log(log_c - np.log(self.shape)) / self.rate

    def mean(self) -> Any:
        return (special.digamma(self.shape + 1) + np.euler_gamma) / self.rate

    @classmethod
    def starts(cls, points: PlottingPositions, fixed: Values) -> list[Values]:
        # It is nearly Gumbel at a large shape; at a small one, F is nearly a power of x.
        logs, log_p = np.log(points.time), np.log(points.probability)
        location, spread = points.line(points.time, -np.log(-log_p))
        shapes = [np.exp(location / spread), 1 / points.line(logs, log_p)[1]]
        return [
            {"shape": shape, "rate": np.exp(points.mean(np.log(-log1mexp(log_p / shape)) - logs))}
            for shape in ([fixed["shape"]] if "shape" in fixed else shapes)
        ]

    @classmethod
    def decorrelate(cls, free: dict[str, Array]) -> dict[str, Array]:
        if len(free) < 2:
            return free
        return {"shape": free["shape"], "rate": _log_median(free["shape"]) - free["rate"]}

    @classmethod
    def correlate(cls, free: dict[str, Array]) -> dict[str, Array]:
        return cls.decorrelate(free)  # The map is its own inverse.
