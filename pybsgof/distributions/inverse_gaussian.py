"""The inverse Gaussian distribution."""

import math
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy import special

from pybsgof.distributions.birnbaum_saunders import BirnbaumSaunders
from pybsgof.distributions.family import Family, Parameter, Values
from pybsgof.distributions.positions import PlottingPositions
from pybsgof.numerics import Array
from pybsgof.numerics.logspace import LOG_2, LOG_SQRT_2PI, log1mexp
from pybsgof.numerics.roots import find_root
from pybsgof.numerics.special import both_tails, patch

if TYPE_CHECKING:
    from pybsgof.samples.block import Block


def _log_small_difference(middle: Array, half: Array) -> Array:
    """Log of erfcx(middle - half) - erfcx(middle + half), from the slope at the middle."""
    near = np.log(2 / math.sqrt(math.pi) - 2 * middle * special.erfcx(middle))
    far = np.log1p((3.75 / middle**2 - 1.5) / middle**2) - 2 * np.log(middle)
    return np.log(2 * half) + np.where(middle < 100, near, far - math.log(math.pi) / 2)


class InverseGaussian(Family):
    """Inverse Gaussian distribution: the time at which a drifting random walk reaches a limit.

    The density is sqrt(shape / (2 pi x^3)) exp(-shape (x - mu)^2 / (2 mu^2 x)) for x > 0.

    Parameters
    ----------
    mu : float
        The mean.
    shape : float
        Often written lambda. It has the unit of time, and the variance is mu^3 / shape.

    Notes
    -----
    The distribution function elsewhere:

    - SciPy: ``stats.invgauss.cdf(x, mu / shape, scale=shape)``
    - R: ``actuar::pinvgauss(x, mean = mu, shape = shape)``
    """

    name = "inverse_gaussian"
    title = "inverse Gaussian"

    mu = Parameter(default=1.0, role="scale")
    shape = Parameter(default=1.0)

    def log_density(self, x: Array) -> Array:
        exponent = (x / self.mu - 1) * (1 / self.mu - 1 / x) * (self.shape / 2)
        return (np.log(self.shape) / 2 - LOG_SQRT_2PI) - 1.5 * np.log(x) - exponent

    def log_tails(self, x: Array) -> tuple[Array, Array]:
        # Both normal probabilities in F share the factor exp(-z^2), which erfcx takes out.
        half = np.sqrt(self.shape / 2) / np.sqrt(x)
        middle = half * x / self.mu
        z = half * (x - self.mu) / self.mu
        left = z < 0
        rest = np.log(special.erfcx(np.abs(z)) - np.copysign(special.erfcx(middle + half), z))
        rest = patch(rest, 1e5 * half < middle, _log_small_difference, middle, half)
        return both_tails(rest - z * z - LOG_2, left)

    def log_survival(self, x: Array) -> Array:
        return self.log_tails(x)[1]

    def log_distribution(self, x: Array) -> Array:
        return self.log_tails(x)[0]

    def _from_score(self, z: Array) -> Array:
        """The x at which sqrt(shape / x) (x / mu - 1) is z."""
        return self.mu * np.exp(2 * np.arcsinh(z * np.sqrt(self.mu / self.shape) / 2))

    def time_at_hazard(self, h: Array) -> Array:
        # At the score z, F lies between Phi(z) and twice that.
        low, high = special.ndtri_exp(log1mexp(-h) - LOG_2), -special.ndtri_exp(-h)
        start, end = np.log(self._from_score(low - 0.01)), np.log(self._from_score(high + 0.01))
        root = find_root(
            lambda y: np.log(-self.log_survival(np.exp(y)) / h), start, end, tolerance=1e-14
        )
        return np.exp(root)

    def draw(self, generator: np.random.Generator, size: tuple[int, ...]) -> Array:
        # The squared score is chi-squared, and a second draw chooses between its two roots.
        ratio = self._from_score(generator.standard_normal(size)) / self.mu
        return self.mu * np.where(generator.random(size) * (1 + ratio) < 1, ratio, 1 / ratio)

    def mean(self) -> Any:
        return self.mu + 0 * self.shape

    def var(self) -> Any:
        return self.mu**3 / self.shape

    @classmethod
    def starts(cls, points: PlottingPositions, fixed: Values) -> list[Values]:
        pairs = [(near["alpha"], near["beta"]) for near in BirnbaumSaunders.starts(points, {})]
        return [{"mu": beta * (1 + a**2 / 2), "shape": beta / a**2} for a, beta in pairs]

    @classmethod
    def closed_form_mle(cls, block: "Block", fixed: Values) -> Values | None:
        if not block.complete:
            return None
        mu = fixed.get("mu", block.time.mean(axis=-1, keepdims=True))
        ratio = block.time / mu
        return {"mu": mu, "shape": mu / ((ratio - 1) ** 2 / ratio).mean(axis=-1, keepdims=True)}
