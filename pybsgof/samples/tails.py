"""The likelihood of intervals from the survival function alone, evaluated once at each limit."""

from typing import Any, NamedTuple, Self

import numpy as np

from pybsgof.distributions.base import Distribution
from pybsgof.numerics import Array
from pybsgof.samples.block import weighted_sum

_NARROW = 2e-5
"""The relative width below which the difference of two tails loses too many digits."""


class Tails(NamedTuple):
    """Sets of times, each with the weights of its terms in the log-likelihood."""

    times: Array
    """All the times at which the survival function is needed. Shared ones come once, ascending."""
    survival: Array
    """The weight of the log of the survival function at each of the `times`."""
    low: Any
    high: Any
    """The places of the intervals' limits among the `times`."""
    within: Array
    """The weight of each interval's probability, given survival to its left limit."""
    exact: Array
    density: Array

    @classmethod
    def of(cls, left: Array, right: Array, weight: Array, entry: Array | None) -> Self | None:
        """Arrange the limits of a block, unless an interval is too narrow."""
        left, right = np.broadcast_arrays(left, right)
        exact, failed = left == right, (left < right) & (right < np.inf)
        if (failed & (right - left < _NARROW * np.abs(right))).any():
            return None
        some, sharp = failed.any(axis=0), exact.any(axis=0)
        parts = [left, np.where(failed, right, left + np.abs(left))[:, some]]
        weights = [weight * ~exact, 0 * (weight * failed)[:, some]]
        if entry is not None:
            parts, weights = [*parts, entry], [*weights, -weight]
        times, survival = _side_by_side(parts), _side_by_side(weights)
        low: Any = np.flatnonzero(some)
        high: Any = slice(some.size, some.size + low.size)
        if len(times) == 1:
            distinct, index = np.unique(times[0], return_inverse=True)
            order = np.argsort(index)
            starts = np.searchsorted(index[order], np.arange(distinct.size))
            times, survival = distinct[None], np.add.reduceat(survival[:, order], starts, axis=-1)
            low, high = index[low], index[high]
        elif some.all():
            low = slice(some.size)
        within, density = (weight * failed)[:, some], (weight * exact)[:, sharp]
        return cls(times, survival, low, high, within, left[:, sharp], density)

    def loglik(self, law: Distribution) -> Array:
        """The log-likelihood of each sample."""
        # The origin is left out, since distributions are slow at an end of their support.
        if len(self.times) == 1 and self.times[0, 0] <= np.min(law.support()[0]):
            tail = np.insert(law.logsf(self.times[:, 1:]), 0, 0.0, axis=-1)
        else:
            tail = law.logsf(self.times)
        # Beyond the support, where the difference is NaN, an interval has no probability.
        within = np.log(-np.expm1(np.fmin(tail[..., self.high] - tail[..., self.low], 0.0)))
        total = weighted_sum(self.survival, tail) + weighted_sum(self.within, within)
        if self.exact.size:
            total += weighted_sum(self.density, law.logpdf(self.exact))
        return np.where(np.isnan(tail[..., -1]), np.nan, total)


def _side_by_side(arrays: list[Array]) -> Array:
    rows = max(map(len, arrays))
    return np.hstack([np.broadcast_to(array, (rows, array.shape[-1])) for array in arrays])
