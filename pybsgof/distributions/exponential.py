"""The exponential distribution."""

from typing import TYPE_CHECKING, Any

import numpy as np

from pybsgof.distributions.family import Family, Parameter, Values
from pybsgof.distributions.positions import PlottingPositions
from pybsgof.numerics import Array

if TYPE_CHECKING:
    from pybsgof.samples.block import Block


class Exponential(Family):
    """Exponential distribution.

    F(x) = 1 - exp(-rate x) for x > 0.

    Parameters
    ----------
    rate : float
        The constant hazard. The mean life is 1 / rate.

    Notes
    -----
    The distribution function elsewhere:

    - SciPy: ``stats.expon.cdf(x, scale=1 / rate)``
    - R: ``stats::pexp(x, rate)``
    """

    name = title = "exponential"

    rate = Parameter(default=1.0, role="rate")

    def log_density(self, x: Array) -> Array:
        return np.log(self.rate) - self.rate * x

    def log_survival(self, x: Array) -> Array:
        return -self.rate * x

    def log_hazard(self, x: Array) -> Array:
        return np.log(self.rate) + np.zeros_like(x)

    def time_at_hazard(self, h: Array) -> Array:
        return h / self.rate

    def mean(self) -> Any:
        return 1 / self.rate

    @classmethod
    def starts(cls, points: PlottingPositions, fixed: Values) -> list[Values]:
        return [{"rate": np.exp(points.mean(np.log(points.hazard / points.time)))}]

    @classmethod
    def closed_form_mle(cls, block: "Block", fixed: Values) -> Values | None:
        return {"rate": block.failures[:, None] / block.total(block.time)}
