"""The gamma distribution."""

from typing import TYPE_CHECKING, Any

import numpy as np
from scipy import special

from pybsgof.distributions import likelihood_equations
from pybsgof.distributions.family import Family, Parameter, Values
from pybsgof.distributions.kernels import Normal
from pybsgof.distributions.positions import PlottingPositions
from pybsgof.numerics import Array
from pybsgof.numerics.special import inverse_gamma_hazard, log_gamma_tails, log_gamma_weight

if TYPE_CHECKING:
    from pybsgof.samples.block import Block


class Gamma(Family):
    """Gamma distribution.

    The density is rate^shape x^(shape - 1) exp(-rate x) / Gamma(shape) for x > 0.

    Parameters
    ----------
    shape : float
        The hazard falls for a shape below 1 and rises for a shape above 1.
    rate : float
        The reciprocal of the scale. The mean life is shape / rate.

    Notes
    -----
    The distribution function elsewhere:

    - SciPy: ``stats.gamma.cdf(x, shape, scale=1 / rate)``
    - R: ``stats::pgamma(x, shape, rate)``
    """

    name = title = "gamma"

    shape = Parameter()
    rate = Parameter(default=1.0, role="rate")

    def log_density(self, x: Array) -> Array:
        return log_gamma_weight(self.shape, self.rate * x) - np.log(x)

    def log_tails(self, x: Array) -> tuple[Array, Array]:
        return log_gamma_tails(self.shape, self.rate * x)

    def log_survival(self, x: Array) -> Array:
        return self.log_tails(x)[1]

    def log_distribution(self, x: Array) -> Array:
        return self.log_tails(x)[0]

    def time_at_hazard(self, h: Array) -> Array:
        return inverse_gamma_hazard(self.shape, h) / self.rate

    def draw(self, generator: np.random.Generator, size: tuple[int, ...]) -> Array:
        return generator.standard_gamma(self.shape, size) / self.rate

    def mean(self) -> Any:
        return self.shape / self.rate

    @classmethod
    def starts(cls, points: PlottingPositions, fixed: Values) -> list[Values]:
        # The cube root is nearly normal at a large shape; at a small one, F is nearly a power of x.
        root, spread = points.line(np.cbrt(points.time), points.quantiles(Normal()))
        large = fixed.get("shape", (root / spread) ** 2 / 9 + 2 / 9)
        location, slope = points.line(np.log(points.time), np.log(points.probability))
        small = fixed.get("shape", 1 / slope)
        return [
            {"shape": large, "rate": large * ((1 - 1 / (9 * large)) / root) ** 3},
            {"shape": small, "rate": np.exp(special.gammaln(1 + small) / small - location)},
            {"shape": small, "rate": small / points.mean(points.time)},
        ]

    @classmethod
    def closed_form_mle(cls, block: "Block", fixed: Values) -> Values | None:
        if not fixed:
            shape, rate = likelihood_equations.gamma(block)
            return {"shape": shape, "rate": rate}
        if not block.complete or "rate" in fixed:
            return None
        return {"rate": fixed["shape"] / block.time.mean(axis=-1, keepdims=True)}
