"""The beta distribution."""

from typing import Any

import numpy as np
from scipy import special

from pybsgof.distributions.family import Family, Parameter, Values
from pybsgof.distributions.positions import PlottingPositions
from pybsgof.numerics import Array
from pybsgof.numerics.special import both_tails, log_gamma_weight, mend_log_beta


class Beta(Family):
    """Beta distribution.

    The density is x^(a - 1) (1 - x)^(b - 1) / B(a, b) for 0 < x < 1.

    Parameters
    ----------
    a, b : float
        The shapes at 0 and at 1.

    Notes
    -----
    The distribution function elsewhere:

    - SciPy: ``stats.beta.cdf(x, a, b)``
    - R: ``stats::pbeta(x, a, b)``
    """

    name = title = "beta"
    domain = (0.0, 1.0)

    a = Parameter()
    b = Parameter()

    def log_density(self, x: Array) -> Array:
        total = self.a + self.b  # As a ratio of gamma densities, nothing cancels at large shapes.
        parts = log_gamma_weight(self.a, total * x) + log_gamma_weight(self.b, total * (1 - x))
        return parts - log_gamma_weight(total, total) - np.log(x * (1 - x))

    def log_tails(self, x: Array) -> tuple[Array, Array]:
        left = x * (self.a + self.b) < self.a
        a, b = np.where(left, self.a, self.b), np.where(left, self.b, self.a)
        y = np.where(left, x, 1 - x)
        return both_tails(mend_log_beta(np.log(special.betainc(a, b, y)), a, b, np.log(y)), left)

    def log_survival(self, x: Array) -> Array:
        return self.log_tails(x)[1]

    def log_distribution(self, x: Array) -> Array:
        return self.log_tails(x)[0]

    def time_at_hazard(self, h: Array) -> Array:
        if np.all((h > 1e-30) & (h < 8)):
            return special.betaincinv(self.a, self.b, -np.expm1(-h))
        return super().time_at_hazard(h)

    def draw(self, generator: np.random.Generator, size: tuple[int, ...]) -> Array:
        return generator.beta(self.a, self.b, size)

    def mean(self) -> Any:
        return self.a / (self.a + self.b)

    @classmethod
    def starts(cls, points: PlottingPositions, fixed: Values) -> list[Values]:
        mean = points.mean(points.time)
        total = mean * (1 - mean) / points.spread(points.time) ** 2 - 1
        return [{"a": mean * total, "b": (1 - mean) * total}, {"a": 1.0, "b": 1.0}]
