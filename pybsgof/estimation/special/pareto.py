"""Exact inference for the Pareto distribution.

With r failures of n units and V the total time on test of log(x / x1), 2 shape V is chi-squared
with 2 (r - 1) degrees of freedom, and n shape log(x1 / scale) is an independent standard
exponential. This is exact for complete, type II and progressive data.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from pybsgof.distributions.family import Values
from pybsgof.numerics import Array
from pybsgof.numerics.roots import invert_increasing
from pybsgof.samples.block import Block


@dataclass(frozen=True)
class Pivots:
    """The sufficient statistics of each sample of a block, as columns."""

    first: Array
    total: Array
    failures: Array
    units: Array

    @classmethod
    def of(cls, block: Block) -> "Pivots":
        """Summarise a block. Units censored before the first failure tell nothing."""
        first = block.first_failure
        total = block.total(np.log1p(np.maximum(block.time - first, 0) / first))
        return cls(first, total, block.failures[:, None], block.total(block.time >= first))

    def unbiased(self) -> Values:
        """Unbiased estimates of the shape and of the log of the scale."""
        offset = self.total / ((self.failures - 1) * self.units)
        shape = np.where(self.failures > 2, (self.failures - 2) / self.total, np.nan)
        return {"shape": shape, "scale": self.first * np.exp(-offset)}

    def shape_limit(self, probability: Array) -> Array:
        """The confidence limit that the shape is below with this probability."""
        return special.gammaincinv(self.failures - 1, probability) / self.total

    def _confidence(self, hazard: Array, offset: Array) -> Array:
        """Confidence that the cumulative hazard at first * exp(offset) is below `hazard`.

        That hazard is G offset / V + E / n, with G gamma and E exponential.
        """
        k, n = self.failures - 1, self.units
        slope = offset / self.total
        reach, tilt = hazard / np.abs(slope), 1 - n * slope
        negative = 1 - np.exp(-n * hazard - k * np.log(tilt))
        # E exp(n slope G - n hazard) over G < reach, by Kummer's function once the tilt is spent
        tilted = np.exp(-n * hazard - k * np.log(tilt) + np.log(special.gammainc(k, tilt * reach)))
        weight = np.exp(k * np.log(reach) - reach - special.gammaln(k + 1))
        kummer = weight * special.hyp1f1(1, k + 1, np.minimum(tilt * reach, k))
        below = special.gammainc(k, reach) - np.where(tilt * reach > k, tilted, kummer)
        return np.where(slope > 0, below, negative)

    def quantile_limit(self, hazard: Array, probability: Array) -> Array:
        """The limit that the time of cumulative hazard `hazard` is below with this probability."""
        offset = invert_increasing(
            lambda d: 1 - self._confidence(hazard, np.where(np.abs(d) < 1e-15, 0.0, d)),
            probability + 0 * hazard + 0 * self.first,
            -700.0,
            700.0,
        )
        return self.first * np.exp(offset)

    def hazard_limit(self, time: Array, probability: Array) -> Array:
        """The limit that the cumulative hazard at `time` is below with this probability."""
        offset = np.log(time / self.first)
        hazard = invert_increasing(
            lambda h: self._confidence(h, offset), probability + 0 * offset, 0.0, 1e6
        )
        return np.where(time > 0, hazard, 0.0)


@dataclass(frozen=True)
class KnownShape:
    """The limits of `Pivots` when the shape is held, and only the exponential pivot is left."""

    first: Array
    units: Array
    shape: float

    def quantile_limit(self, hazard: Array, probability: Array) -> Array:
        """The limit that the time of cumulative hazard `hazard` is below with this probability."""
        return self.first * np.exp((hazard + np.log(probability) / self.units) / self.shape)

    def hazard_limit(self, time: Array, probability: Array) -> Array:
        """The limit that the cumulative hazard at `time` is below with this probability."""
        hazard = self.shape * np.log(time / self.first) - np.log1p(-probability) / self.units
        return np.where(time > 0, np.maximum(hazard, 0.0), 0.0)
