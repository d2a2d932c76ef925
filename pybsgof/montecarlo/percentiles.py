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


def spread_ranks(size: int, most: int) -> Array:
    """At most `most` ranks, from 0, among `size` ordered values. They are dense in both tails."""
    if size <= most:
        return np.arange(size)
    ends = np.geomspace(1, size, most // 3) - 1
    places = np.concatenate([ends, size - 1 - ends, np.linspace(0, size - 1, most // 3)])
    return np.unique(np.rint(places).astype(int))
