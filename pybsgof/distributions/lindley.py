"""The Lindley distribution and its powers: X^k is Lindley for k = 1, -1, alpha or -alpha."""

from typing import TYPE_CHECKING, Any

import numpy as np
from scipy import special

from pybsgof.distributions.exponent import ExponentFamily
from pybsgof.distributions.family import Parameter, Values
from pybsgof.distributions.positions import PlottingPositions
from pybsgof.numerics import Array
from pybsgof.numerics.logspace import softplus
from pybsgof.numerics.special import patch

if TYPE_CHECKING:
    from pybsgof.samples.block import Block


def _shortfall(v: Array) -> Array:
    """1 - log(1 + v) / v, which is about v / 2 near zero."""
    v = np.minimum(v, 1e300)
    return patch(1 - np.log1p(v) / v, v < 1e-3, _shortfall_series, v)


def _shortfall_series(v: Array) -> Array:
    return v * (1 / 2 - v * (1 / 3 - v * (1 / 4 - v * (1 / 5 - v / 6))))


def _best_beta(mean: Array) -> Array:
    """The Lindley estimate from a mean, in the form that does not cancel."""
    root = np.hypot(mean - 1, np.sqrt(8 * mean))
    return np.where(mean <= 1, (1 - mean + root) / (2 * mean), 4 / (mean - 1 + root))


class _PowerOfLindley(ExponentFamily):
    """With y = x^k and v = beta y / (1 + beta), the exponent is v (beta + shortfall(v))."""

    alpha: Any
    beta: Any

    @property
    def _power(self) -> Any:
        return self.alpha if self._rising else -self.alpha

    def log_density(self, x: Array) -> Array:
        log_x, log_beta = np.log(x), np.log(self.beta)
        log_y = self._power * log_x
        constant = np.log(self.alpha) + 2 * log_beta - np.log1p(self.beta)
        return constant + softplus(log_y) + log_y - np.exp(log_y + log_beta) - log_x

    def _log_exponent(self, x: Array) -> Array:
        log_v = self._power * np.log(x) - np.log1p(1 / self.beta)
        return log_v + np.log(self.beta + _shortfall(np.exp(log_v)))

    def _from_log_exponent(self, log_c: Array) -> Array:
        # Newton's method falls monotonically from this upper bound, as the exponent is convex.
        c = np.exp(log_c)
        v = np.minimum(c / self.beta, c + np.sqrt(2 * c))
        for _ in range(6):
            v = v - (v * (self.beta + _shortfall(v)) - c) / (self.beta + v / (1 + v))
        log_v = log_c - np.log(self.beta + _shortfall(v))
        return np.exp((log_v + np.log1p(1 / self.beta)) / self._power)

    def draw(self, generator: np.random.Generator, size: tuple[int, ...]) -> Array:
        first, second = generator.standard_exponential((2, *size))
        total = first + second * (generator.random(size) * (1 + self.beta) < 1)
        return np.exp((np.log(total) - np.log(self.beta)) / self._power)

    def tail_indices(self) -> tuple[Any, Any]:
        return np.inf, np.inf if self._rising else self.alpha

    def mean(self) -> Any:
        s = 1 / self._power
        with np.errstate(all="ignore"):
            value = special.gamma(1 + s) * (1 + s / (1 + self.beta)) * self.beta**-s
        return np.where(s > -1, value, np.inf)[()]

    @classmethod
    def starts(cls, points: PlottingPositions, fixed: Values) -> list[Values]:
        sign = 1 if cls._rising else -1
        log_x = sign * np.log(points.time)
        tail = points.hazard if cls._rising else -np.log(points.probability)
        alpha = fixed.get("alpha") if "alpha" in cls.parameters else 1.0
        candidates = []
        # Y is nearly exponential for a large beta, and nearly gamma of shape 2 for a small one.
        for standard in (np.log(tail), np.log(tail + np.log1p(np.sqrt(2 * tail) + tail / 2))):
            power = alpha or 1 / points.line(log_x, standard)[1]
            beta = np.exp(points.mean(standard - power * log_x))
            candidates.append({"alpha": power, "beta": beta})
        return candidates

    @classmethod
    def closed_form_mle(cls, block: "Block", fixed: Values) -> Values | None:
        alpha = fixed.get("alpha") if "alpha" in cls.parameters else 1.0
        if alpha is None or not block.complete:
            return None
        y = block.time ** (alpha if cls._rising else -alpha)
        return {"beta": _best_beta(y.mean(axis=-1, keepdims=True))}

    @classmethod
    def decorrelate(cls, free: dict[str, Array]) -> dict[str, Array]:
        if len(free) < 2:
            return free
        return {"alpha": free["alpha"], "beta": free["beta"] * np.exp(-free["alpha"])}

    @classmethod
    def correlate(cls, free: dict[str, Array]) -> dict[str, Array]:
        if len(free) < 2:
            return free
        return {"alpha": free["alpha"], "beta": free["beta"] * np.exp(free["alpha"])}


class Lindley(_PowerOfLindley):
    """Lindley distribution.

    F(x) = 1 - (1 + beta x / (1 + beta)) exp(-beta x) for x > 0.

    Parameters
    ----------
    beta : float
        The rate.

    Notes
    -----
    The distribution function elsewhere:

    - SciPy has no equivalent.
    - R: ``VGAM::plind(x, beta)``

    The Lindley families have no scale parameter, so a fit in minutes is not the fit in hours.
    """

    name = "lindley"
    title = "Lindley"

    alpha = 1.0
    beta = Parameter()


class InverseLindley(_PowerOfLindley):
    """Inverse Lindley distribution: 1 / X follows `Lindley`.

    F(x) = (1 + beta / ((1 + beta) x)) exp(-beta / x) for x > 0. The mean is infinite.

    Parameters
    ----------
    beta : float
        The rate of the Lindley variable.

    Notes
    -----
    The distribution function elsewhere:

    - SciPy has no equivalent.
    - R: ``1 - VGAM::plind(1 / x, beta)``

    The Lindley families have no scale parameter, so a fit in minutes is not the fit in hours.
    """

    name = "inverse_lindley"
    title = "inverse Lindley"
    _rising = False

    alpha = 1.0
    beta = Parameter()


class PowerLindley(_PowerOfLindley):
    """Power Lindley distribution: X^alpha follows `Lindley`.

    F(x) = 1 - (1 + beta y / (1 + beta)) exp(-beta y), with y = x^alpha and x > 0.

    Parameters
    ----------
    alpha : float
        The power.
    beta : float
        The rate of the Lindley variable.

    Notes
    -----
    The distribution function elsewhere:

    - SciPy has no equivalent.
    - R: ``VGAM::plind(x^alpha, beta)``

    The Lindley families have no scale parameter, so a fit in minutes is not the fit in hours.
    """

    name = "power_lindley"
    title = "power Lindley"

    alpha = Parameter()
    beta = Parameter()


class InversePowerLindley(_PowerOfLindley):
    """Inverse power Lindley distribution: X^(-alpha) follows `Lindley`.

    F(x) = (1 + beta y / (1 + beta)) exp(-beta y), with y = x^(-alpha) and x > 0.

    Parameters
    ----------
    alpha : float
        The power. Moments exist below this order.
    beta : float
        The rate of the Lindley variable.

    Notes
    -----
    The distribution function elsewhere:

    - SciPy has no equivalent.
    - R: ``1 - VGAM::plind(x^-alpha, beta)``

    The Lindley families have no scale parameter, so a fit in minutes is not the fit in hours.

    References
    ----------
    Barco, Mazucheli and Janeiro (2017). The inverse power Lindley distribution.
    """

    name = "inverse_power_lindley"
    title = "inverse power Lindley"
    _rising = False

    alpha = Parameter()
    beta = Parameter()
