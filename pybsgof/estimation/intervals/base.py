"""What every interval method takes and returns."""

from collections.abc import Callable, Mapping
from types import MappingProxyType
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from pybsgof.estimation.block_fit import BlockFit
from pybsgof.estimation.targets import Target
from pybsgof.montecarlo.resampling import Resampling
from pybsgof.numerics import Array


class Question(NamedTuple):
    """The limits that are asked for."""

    target: Target
    tail: float
    """The chance that one limit lies on the wrong side of the truth."""
    ends: tuple[int, ...]
    """The limits that are wanted: 0 is the lower one and 1 the upper one."""
    options: Resampling


class Limits(NamedTuple):
    """The answer of an interval method."""

    ends: Array
    """Shape (2, components), on the target's unbounded scale. NaN where there is no limit."""
    names: Any = None
    """The method of each component, if some differ from the one that was asked for."""
    columns: Mapping[str, int] = MappingProxyType({})
    notes: tuple[str, ...] = ()


class Trial(NamedTuple):
    """What a coverage study asks of a block of fits."""

    target: Target
    truth: Array
    tails: Array
    n_resamples: int
    generator: np.random.Generator


class IntervalMethod(NamedTuple):
    """One entry of the table of methods."""

    limits: Callable[[BlockFit, Question], Limits]
    """The limits of one fit."""
    applies: Callable[[BlockFit], bool]
    sides: Callable[[BlockFit, Trial], Array] | None = None
    """For a block, where each interval lies, without a search for its limits.

    The shape is (samples, tails, components). A side is -1 if the interval is too low, 0 if it
    covers, 1 if it is too high, and NaN if there is none.
    """


def sides_of_limits(lower: Array, upper: Array, truth: Any) -> Array:
    """The sides of intervals that are given by their limits."""
    missing = np.isnan(lower) | np.isnan(upper)
    return np.where(missing, np.nan, 1.0 * (lower > truth) - (upper < truth))


def sides_of_roots(root: Array, tails: Array) -> Array:
    """The sides of the intervals that take a statistic at the truth as standard normal."""
    z = -special.ndtri(tails)[:, None]
    return sides_of_limits(root[:, None] - z, root[:, None] + z, 0.0)
