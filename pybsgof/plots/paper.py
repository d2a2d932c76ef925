"""Probability paper: a scale of probabilities on which a given distribution is a straight line."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from pybsgof.distributions import Family
from pybsgof.numerics import Array
from pybsgof.plots.canvas import Axes

_TAILS = [10.0**-power for power in range(2, 14)]
_TICKS = (
    *(0.0, 0.1, 0.5, 0.9, *_TAILS, *(1 - tail for tail in _TAILS[:5])),
    *(0.3, 0.7, 0.05, 0.95, 0.2, 0.8, 0.02, 0.98, 0.4, 0.6),
    *(digit * tail for digit in (5, 2) for tail in _TAILS[1:]),
)
"""Round probabilities, those that a reader wants most first."""
_CLOSEST = 0.065
"""The least distance between ticks, as a share of the axis."""


def probability_range(position: Array) -> Array:
    """A range of probabilities that is a little wider than the plotting positions."""
    last = position.max()
    return np.array([0.6 * position.min(), min(1 - 0.6 * (1 - last), 2 * last)])


@dataclass(frozen=True)
class Paper:
    """The paper of `law`. For a Weibull or a lognormal distribution it is the classical one."""

    law: Family

    @classmethod
    def of(cls, law: Any) -> "Paper":
        """The paper for a fit. If only a fraction can fail, it is the paper of those that can."""
        while "fraction" in law.params and hasattr(law, "_base"):
            law = law._base
        return cls(law)

    @property
    def log_time(self) -> bool:
        """Whether the time axis is logarithmic, as it is for lifetimes."""
        return bool(self.law.data_range(self.law.params)[0] >= 0)

    def height(self, share: Array) -> Array:
        """Where a probability lies. The paper is mirrored below 0, to leave a margin there."""
        height = self._quantile(np.abs(share))
        return np.where(share < 0, 2 * self._floor - height, height)

    def share(self, height: Array) -> Array:
        """The inverse of `height`."""
        above = np.where(height < self._floor, 2 * self._floor - height, height)
        share = self.law.cdf(np.exp(np.minimum(above, 700)) if self.log_time else above)
        return np.where(height < self._floor, -share, share)

    @cached_property
    def _floor(self) -> float:
        return float(self._quantile(np.zeros(1))[0])

    def _quantile(self, share: Array) -> Array:
        time = np.clip(self.law.ppf(np.clip(share, 1e-16, 1 - 1e-16)), -1e300, 1e300)
        return np.log(np.maximum(time, 1e-300)) if self.log_time else time

    def rule(self, ax: Axes, position: Array) -> Array:
        """Give `ax` this scale, a little wider than the plotting positions; return its limits."""
        first, limits = position.min(), probability_range(position)
        bottom, top = self.height(np.array([first, limits[1]]))
        limits[0] = min(limits[0], self.share(bottom - 0.04 * (top - bottom)).item())
        ax.set_yscale("function", functions=(self.height, self.share))
        ax.set_ylim(*limits)
        ticks = self._ticks(*limits)
        ax.set_yticks(ticks, [np.format_float_positional(100 * t, 12, trim="-") for t in ticks])
        return limits

    def _ticks(self, low: float, high: float) -> list[float]:
        shares = np.array([tick for tick in _TICKS if low <= tick <= high])
        gap = _CLOSEST * np.ptp(self.height(np.array([low, high])))
        kept: dict[float, float] = {}
        for share, height in zip(shares, self.height(shares), strict=True):
            if all(abs(height - other) > gap for other in kept.values()):
                kept[share] = height
        return sorted(kept)
