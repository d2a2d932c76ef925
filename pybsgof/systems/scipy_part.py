"""SciPy's laws, guarded for the far tails in which a large system lives."""

from functools import cached_property

import numpy as np

from pybsgof.distributions.scipy_law import ScipyLaw
from pybsgof.numerics import Array
from pybsgof.numerics.roots import invert_increasing

_SLACK = 1e-10


class ScipyPart(ScipyLaw):
    """A frozen SciPy law whose quantiles are verified against its tails."""

    @cached_property
    def _quartiles(self) -> Array:
        return self.frozen.ppf([0.25, 0.75])

    def log_tails(self, x: Array) -> tuple[Array, Array]:
        # Where a formula overflows it gives NaN or the wrong tail, and the right one is empty.
        left, right = super().log_tails(x)
        early = (x < self._quartiles[0]) & ~(left < right)
        late = (x > self._quartiles[1]) & ~(left > right)
        left = np.where(early, -np.inf, np.where(late, 0.0, left))
        return left, np.where(early, 0.0, np.where(late, -np.inf, right))

    def time_at_hazard(self, h: Array) -> Array:
        # Many laws compute isf(q) as ppf(1 - q), which is infinite for q below 1e-16.
        time = np.array(super().time_at_hazard(h))
        wrong = ~self._reaches(time, h)
        if wrong.any():
            found = invert_increasing(self.cumulative_hazard, h[wrong], *self.support())
            # Where the search fails too, the fault is in the tails, and a finite quantile stands.
            error = np.abs(self.cumulative_hazard(found) / h[wrong] - 1)
            time[wrong] = np.where((error < _SLACK) | ~np.isfinite(time[wrong]), found, time[wrong])
        return time

    def _reaches(self, time: Array, h: Array) -> Array:
        low, high = (self.cumulative_hazard(time + s * np.abs(time)) for s in (-_SLACK, _SLACK))
        return (low <= h * (1 + _SLACK)) & (h * (1 - _SLACK) <= high)
