"""Three ways to put limits on a quantity at given covariates.

Each has a method ``limits(target, x, tails)`` that returns a row for each of the two
probabilities in `tails`, which add up to 1, and a column for each row of `x`.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import special

from pybsgof.montecarlo.percentiles import percentiles
from pybsgof.numerics import Array
from pybsgof.numerics.roots import find_root
from pybsgof.regression.adjusted import ShapeLikelihood
from pybsgof.regression.fitting import BlockFit
from pybsgof.regression.likelihood import score_and_information
from pybsgof.regression.targets import Target

_NODES = 0.4 * np.arange(-13, 26)
"""Values of log alpha, in standard errors. Its likelihood has a long upper tail.

With half a dozen failures that tail passes the last node, and a wider grid would move the limits by
some 4 % of their width. The coverage is that of this grid.
"""
_CELLS = 2**17


@dataclass(frozen=True)
class Wald:
    """The delta method, with the observed information at the MLE."""

    fit: BlockFit

    def limits(self, target: Target, x: Array, tails: Array) -> Array:
        location, alpha, root = x @ self.fit.coefficients[0], self.fit.alpha, self.fit.root[0]
        by_location, by_alpha = target.slopes(location, alpha)
        spread = by_location[:, None] * (x @ root[:-1]) + by_alpha[:, None] * root[-1]
        stderr = np.hypot.reduce(spread, axis=-1)
        return target.value(location, alpha) + special.ndtri(tails)[:, None] * stderr


@dataclass(frozen=True)
class Percentile:
    """Quantiles over the bootstrap's `estimates`, one replicate a row."""

    estimates: Array

    def limits(self, target: Target, x: Array, tails: Array) -> Array:
        values = target.value(self.estimates[:, :-1] @ x.T, self.estimates[:, -1:])
        return percentiles(values, tails[0])


@dataclass(frozen=True)
class CoxReidMixture:
    """Normal laws for the coefficients at each alpha, averaged over the Cox-Reid likelihood.

    This is Laplace's approximation to the posterior for a flat prior on the coefficients and log
    alpha. For complete data, the normal kernel and a small alpha, it gives the exact Student and
    non-central t intervals of the normal linear model.

    Attributes
    ----------
    weight, alpha, coefficients, root : ndarray
        One row for each value of alpha. `root` times its transpose is the covariance.
    """

    weight: Array
    alpha: Array
    coefficients: Array
    root: Array

    @classmethod
    def build(cls, fit: BlockFit) -> Self | None:
        """Tabulate the only row of `fit`. None if its likelihood has no peak near the MLE."""
        block, likelihood = fit.standardized.block, ShapeLikelihood(fit, "cox_reid")
        inflation = np.sqrt(block.failures / (block.failures - block.x.shape[-1]))
        log_alpha = fit.point[0, -1] + np.log(inflation) + _NODES * likelihood.spread * inflation
        points, heights = likelihood.trace(log_alpha)
        kept = _hill(heights, int(np.abs(_NODES).argmin()))
        if kept is None:
            return None
        points, weight = points[kept], np.exp(heights[kept] - heights[kept].max())
        with np.errstate(all="ignore"):
            information = [score_and_information(block, fit.kernel, p[None])[1] for p in points]
        curvature, vectors = np.linalg.eigh(np.concatenate(information)[:, :-1, :-1])
        root = fit.standardized.transform @ (vectors / np.sqrt(curvature)[:, None])
        coefficients = fit.standardized.restore(points[:, :-1])
        return cls(weight / weight.sum(), np.exp(points[:, -1:]), coefficients, root)

    def limits(self, target: Target, x: Array, tails: Array) -> Array:
        centre = (self.coefficients @ x.T)[:, None]
        spread = np.maximum(np.hypot.reduce(x @ self.root, axis=-1), 1e-300)[:, None]
        alpha, tails = self.alpha[:, None], tails[:, None]

        def excess(value: Array) -> Array:
            below = special.ndtr((target.location(value, alpha) - centre) / spread)
            return np.tensordot(self.weight, below, 1) - tails

        each = target.value(centre + special.ndtri(tails) * spread, alpha)
        low, high = each.min(axis=0), each.max(axis=0)
        scale = np.abs(each[self.weight.argmax()]) + 1e-9 * np.minimum(high - low, 1.0) + 1e-300
        ends = np.arcsinh(low / scale), np.arcsinh(high / scale)  # They may be very far apart.
        root = scale * np.sinh(find_root(lambda v: excess(scale * np.sinh(v)), *ends))
        return np.where(np.isnan(root), low, root)  # No bracket: all the laws agree.


def _hill(heights: Array, start: int) -> slice | None:
    """The stretch that falls away on both sides of the local maximum uphill from `start`."""
    rises, falls = np.diff(heights) > 0, np.diff(heights) < 0
    top = start
    while top < rises.size and rises[top]:
        top += 1
    while top > 0 and falls[top - 1]:
        top -= 1
    first = last = top
    while first > 0 and rises[first - 1]:
        first -= 1
    while last < falls.size and falls[last]:
        last += 1
    return slice(first, last + 1) if first < top < last else None


def limits(
    rule: Wald | Percentile | CoxReidMixture, target: Target, x: Array, level: float
) -> Array:
    """The lower and the upper limits, taken a few rows of `x` at a time to bound the memory."""
    depth = len(rule.estimates) if isinstance(rule, Percentile) else _NODES.size * x.shape[1]
    size, tails = max(1, _CELLS // depth), np.array([1 - level, 1 + level]) / 2
    with np.errstate(all="ignore"):
        runs = [rule.limits(target, x[i : i + size], tails) for i in range(0, len(x), size)]
    return np.concatenate(runs, axis=-1)
