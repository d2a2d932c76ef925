"""The half-normal distribution."""

import math
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy import special

from pybsgof.distributions.family import Family, Parameter, Values
from pybsgof.distributions.kernels import Normal
from pybsgof.distributions.positions import PlottingPositions
from pybsgof.numerics import Array
from pybsgof.numerics.logspace import LOG_2
from pybsgof.numerics.special import both_tails, patch

if TYPE_CHECKING:
    from pybsgof.samples.block import Block

_NORMAL = Normal()


class HalfNormal(Family):
    """Half-normal distribution: the absolute value of a normal variable with mean 0.

    F(x) = 2 Phi(x / scale) - 1 for x > 0, where Phi is the standard normal distribution function.

    Parameters
    ----------
    scale : float
        The standard deviation of the normal variable.

    Notes
    -----
    The distribution function elsewhere:

    - SciPy: ``stats.halfnorm.cdf(x, scale=scale)``
    - R: ``VGAM::pfoldnorm(x, sd = scale)``
    """

    name = "half_normal"
    title = "half-normal"

    scale = Parameter(default=1.0, role="scale")

    def log_density(self, x: Array) -> Array:
        return _NORMAL.log_density(x / self.scale) + np.log(2 / self.scale)

    def log_tails(self, x: Array) -> tuple[Array, Array]:
        z = x / self.scale
        near = np.log(special.erf(z * math.sqrt(0.5)))
        return both_tails(
            patch(near, z > 2, lambda z: _NORMAL.log_upper_tail(z) + LOG_2, z), z <= 2
        )

    def log_survival(self, x: Array) -> Array:
        return self.log_tails(x)[1]

    def log_distribution(self, x: Array) -> Array:
        return self.log_tails(x)[0]

    def log_hazard(self, x: Array) -> Array:
        return _NORMAL.log_hazard(x / self.scale) - np.log(self.scale)

    def time_at_hazard(self, h: Array) -> Array:
        near = math.sqrt(2) * special.erfinv(-np.expm1(-h))
        return self.scale * patch(near, h > 2, _NORMAL.time_at_hazard, h + LOG_2)

    def draw(self, generator: np.random.Generator, size: tuple[int, ...]) -> Array:
        return self.scale * np.abs(generator.standard_normal(size))

    def mean(self) -> Any:
        return self.scale * math.sqrt(2 / math.pi)

    @classmethod
    def starts(cls, points: PlottingPositions, fixed: Values) -> list[Values]:
        return [{"scale": points.mean(points.time) / points.mean(points.quantiles(cls()))}]

    @classmethod
    def closed_form_mle(cls, block: "Block", fixed: Values) -> Values | None:
        if not block.complete:
            return None
        return {"scale": np.sqrt((block.time**2).mean(axis=-1, keepdims=True))}
