"""Two-sided limits from simulated values."""

import math

import numpy as np

from pybsgof.numerics import Array


def fewest_resamples(level: float, floor: int = 19) -> int:
    """With fewer, even the extreme replicates make a narrower band than `level` asks for.

    At low levels the `floor` holds instead, since percentiles of a handful say little.
    """
    return max(floor, math.ceil(2 / (1 - level) - 1 - 1e-9))


def percentiles(values: Array, tail: float) -> Array:
    """The two order statistics of each column that a new replicate passes with chance `tail`."""
    rank = max(int(tail * (len(values) + 1) + 1e-9), 1)
    return np.sort(values, axis=0)[[rank - 1, -rank]]
