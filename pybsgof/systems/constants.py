"""The location, scale and shape of a system's limit model, by each method."""

import math
from typing import NamedTuple

import numpy as np
from scipy import special

from pybsgof.distributions import GEV, GEVMin, Gumbel, GumbelMin
from pybsgof.distributions.base import Distribution
from pybsgof.errors import DataError, EstimationError
from pybsgof.numerics import Array
from pybsgof.systems.algebra import Tails, time_at, time_at_variate
from pybsgof.systems.indices import OPPOSITE, has_pareto_tail, is_stable
from pybsgof.systems.system import Group

_STENCIL = 0.02 * np.arange(-2, 3)
_OUTWARD = {"max": 1, "min": -1}


class Constants(NamedTuple):
    """The parameters of an extreme value distribution."""

    loc: float
    scale: float
    shape: float

    def law(self, extreme: str) -> Distribution:
        """The distribution itself, for maxima or for minima."""
        if not (math.isfinite(self.loc + self.shape) and 0 < self.scale < math.inf):
            raise EstimationError(
                "The constants are outside the range of floating-point numbers (location "
                f"{self.loc:g}, scale {self.scale:g}), so there is no limit model. Use the exact "
                "distribution."
            )
        if self.shape == 0:
            return (Gumbel if extreme == "max" else GumbelMin)(loc=self.loc, scale=self.scale)
        return (GEV if extreme == "max" else GEVMin)(**self._asdict())

    def power(self, p: float, extreme: str) -> "Constants":
        """The constants of this distribution's cdf (for minima, its reliability) to the power p."""
        move = self.scale * math.log(p) * special.exprel(self.shape * math.log(p))
        loc = self.loc + _OUTWARD[extreme] * move
        return Constants(float(loc), self.scale * p**self.shape, self.shape)


def _log_slope(law: Distribution, time: Array, extreme: str) -> tuple[Array, Array]:
    """The reduced Gumbel variate y at `time`, and log |d time / dy|."""
    tails = Tails(*law.logcdf_and_logsf(time))
    y = -tails.loglog(series=extreme == "min")
    return y, (tails.logcdf if extreme == "max" else tails.logsf) - y - law.logpdf(time)


def direct_constants(law: Distribution, extreme: str) -> Constants:
    """v(0), |v'(0)| and v''(0) / v'(0), where v(y) is the time at reduced Gumbel variate y.

    The first derivative comes from the density, and the second from five-point differences.
    """
    time = time_at_variate(law, _STENCIL, extreme)
    with np.errstate(all="ignore"):
        y, log_slope = _log_slope(law, time, extreme)
    if not (np.isfinite(log_slope).all() and np.allclose(y, _STENCIL, rtol=0, atol=1e-4)):
        raise EstimationError(
            f"Near its characteristic life {time[2]:.6g}, the system's distribution is too narrow "
            "for floating-point numbers, or has no smooth density, so there is no limit model. If "
            "the component's lives start far from zero, measure them from their start."
        )
    shape = np.polynomial.polynomial.polyfit(y, log_slope - log_slope[2], 4)[1]
    return Constants(float(time[2]), math.exp(log_slope[2]), float(shape))


def normalising_constants(law: Distribution, n: float, extreme: str, gamma: float) -> Constants:
    """b_n and a_n, with which the extreme of n lives tends to a GEV of shape `gamma`.

    They are those of equation 1.20 of Reis (2011), taken at the quantile exp(-1/n), except that
    a generalized Pareto tail has its own closed form, at the quantile 1 - 1/n.
    """
    with np.errstate(all="ignore"):
        if has_pareto_tail(law, extreme) and n > 1:
            loc = exceeded_once(law, n, extreme)
            return Constants(float(loc), float(np.exp(-law.logpdf(loc)) / n), gamma)
        loc = time_at_variate(law, math.log(n), extreme)
        return Constants(float(loc), float(np.exp(_log_slope(law, loc, extreme)[1])), gamma)


def exceeded_once(law: Distribution, n: float, extreme: str) -> Array:
    """The quantile with tail probability 1 / n."""
    rare, common = np.log(np.array(1 / n)), np.log1p(np.array(-1 / n))
    return time_at(law, Tails(common, rare) if extreme == "max" else Tails(rare, common))


def thesis_constants(
    group: Group, extreme: str, gamma: float, exact_shape: bool
) -> tuple[Constants, float]:
    """The constants of Reis (2011), and the size of the terms whose sum is `loc`.

    See Theorems 2.1, 2.2, 3.2 and 3.3 there. For minima the location is b_n - a_n b*; the source
    prints a plus sign.
    """
    law, n, l = group
    if n < 2:
        raise DataError(f"Reis's constants need at least 2 subsystems; got n = {n:g}.")
    q, c = -math.log(-math.expm1(-1 / n)), 1 / (n * math.expm1(1 / n))
    shape = c + 1 / n - 1 - (gamma + 1) * c / q if exact_shape else -(gamma + 1) / math.log(n)
    inner = OPPOSITE[extreme]
    # A stable distribution gives the same constants from any index; at l / q nothing cancels.
    stable = is_stable(law, inner, gamma)
    b, a, _ = normalising_constants(law, l / q if stable else n, inner, gamma)
    log_w = 0.0 if stable else math.log(n) + math.log(q) - math.log(l)
    with np.errstate(all="ignore"):
        loc = b + _OUTWARD[extreme] * a * log_w * special.exprel(-gamma * log_w)
        scale = a * np.exp(-gamma * log_w) * c / q
    return Constants(float(loc), float(scale), shape), max(abs(b), abs(float(loc)))
