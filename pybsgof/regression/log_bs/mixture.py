"""The adjusted intervals of coefficients, quantiles and reliabilities."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import special

from pybsgof.numerics import Array
from pybsgof.numerics.roots import find_root
from pybsgof.regression.log_bs.adjusted import ShapeLikelihood
from pybsgof.regression.log_bs.fitting import LogBSFit
from pybsgof.regression.log_bs.terms import score_and_information

_NODES = 0.4 * np.arange(-13, 26)
"""Values of log alpha, in standard errors. Its likelihood has a long upper tail.

With half a dozen failures that tail passes the last node, and a wider grid would move the limits by
some 4 % of their width. The coverage is that of this grid.
"""
_CELLS = 2**17


@dataclass(frozen=True)
class LogQuantile:
    """The log of the life at which the kernel's variable is `z`. At 0 it is the location."""

    z: Array

    def value(self, location: Array, alpha: Array) -> Array:
        """The quantity under these parameters. It rises with the location."""
        return location + 2 * np.arcsinh(alpha * self.z / 2)

    def location(self, value: Array, alpha: Array) -> Array:
        """The inverse of `value`."""
        return value - 2 * np.arcsinh(alpha * self.z / 2)


@dataclass(frozen=True)
class KernelReliability:
    """The value at which the kernel's distribution function is the reliability at log-time `y`."""

    y: Array

    def value(self, location: Array, alpha: Array) -> Array:
        return 2 * np.sinh(np.clip((location - self.y) / 2, -300.0, 300.0)) / alpha

    def location(self, value: Array, alpha: Array) -> Array:
        return self.y + 2 * np.arcsinh(alpha * value / 2)


@dataclass(frozen=True)
class CoxReidMixture:
    """Normal distributions of the coefficients, averaged over the Cox-Reid likelihood of alpha.

    This is Laplace's approximation to the posterior for a flat prior on the coefficients and log
    alpha. For complete data, the normal kernel and a small alpha, it gives the exact Student and
    non-central t intervals of the normal linear model.

    Attributes
    ----------
    weight, alpha, coefficients, cov_factor : ndarray
        One row for each value of alpha. `cov_factor` times its transpose is the covariance.
    """

    weight: Array
    alpha: Array
    coefficients: Array
    cov_factor: Array

    @classmethod
    def build(cls, fit: LogBSFit) -> Self | None:
        """Tabulate the only row of `fit`. None if its likelihood has no maximum near the MLE."""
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
        cov_factor = fit.standardized.transform @ (vectors / np.sqrt(curvature)[:, None])
        coefficients = fit.standardized.restore(points[:, :-1])
        return cls(weight / weight.sum(), np.exp(points[:, -1:]), coefficients, cov_factor)

    def limits(
        self,
        kind: type[LogQuantile | KernelReliability],
        at: Array,
        offset: Array,
        x: Array,
        tail: float,
    ) -> Array:
        """Both limits of ``kind(at)`` for each row of `x`, a few at a time to bound the memory."""
        size, tails = max(1, _CELLS // (_NODES.size * x.shape[1])), np.array([tail, 1 - tail])
        runs = (slice(first, first + size) for first in range(0, len(x), size))
        return np.hstack([self._limits(kind(at[run]), offset[run], x[run], tails) for run in runs])

    def _limits(
        self, target: LogQuantile | KernelReliability, offset: Array, x: Array, tails: Array
    ) -> Array:
        centre = (self.coefficients @ x.T + offset)[:, None]
        spread = np.maximum(np.hypot.reduce(x @ self.cov_factor, axis=-1), 1e-300)[:, None]
        alpha, tails = self.alpha[:, None], tails[:, None]

        def excess(value: Array) -> Array:
            below = special.ndtr((target.location(value, alpha) - centre) / spread)
            return np.tensordot(self.weight, below, 1) - tails

        each = target.value(centre + special.ndtri(tails) * spread, alpha)
        low, high = each.min(axis=0), each.max(axis=0)
        scale = np.abs(each[self.weight.argmax()]) + 1e-9 * np.minimum(high - low, 1.0) + 1e-300
        ends = np.arcsinh(low / scale), np.arcsinh(high / scale)  # They may be very far apart.
        root = scale * np.sinh(find_root(lambda v: excess(scale * np.sinh(v)), *ends))
        return np.where(np.isnan(root), low, root)  # No bracket: all the distributions agree.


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
