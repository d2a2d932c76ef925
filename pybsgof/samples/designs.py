"""The classical designs of life tests: complete, type I, type II and progressive."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from pybsgof.checks import counts, is_number, whole_number
from pybsgof.distributions.base import Distribution
from pybsgof.errors import DataError
from pybsgof.numerics import Array
from pybsgof.samples.base import MAX_ROWS as MAX_ROWS
from pybsgof.samples.base import MAX_UNITS, check_failures, room_for
from pybsgof.samples.base import Design as Design
from pybsgof.samples.base import Traits as Traits
from pybsgof.samples.block import Block
from pybsgof.samples.units import UnitBlock


@dataclass(frozen=True)
class Complete(Design):
    """A test without censoring: every unit runs to failure.

    Parameters
    ----------
    n : int
        The number of units put on test.

    Examples
    --------
    >>> print(Complete(20))
    complete sample of 20 failures
    """

    n: int
    name = "complete"

    def __post_init__(self) -> None:
        self._set(n=whole_number(self.n, "n", most=MAX_ROWS))

    @cached_property
    def _traits(self) -> Traits:
        return Traits(withdrawals=np.zeros(self.n))

    def _observe(self, life: Array, units: UnitBlock, generator: np.random.Generator) -> UnitBlock:
        return replace(units, left=life, right=None)

    def _draw(self, law: Distribution, generator: np.random.Generator, size: int) -> Block:
        time = law.draw(generator, (size, self.n))
        time.sort(axis=-1)
        return Block(time)

    def __str__(self) -> str:
        return f"complete sample of {self.n:,} failures"


def _draw_progressive(
    traits: Traits, law: Distribution, generator: np.random.Generator, size: int
) -> Block:
    """The cumulative hazard between failures is exponential, divided by the units at risk."""
    scheme = np.asarray(traits.withdrawals)
    at_risk = np.cumsum(scheme[::-1] + 1)[::-1]
    hazard = np.cumsum(generator.standard_exponential((size, scheme.size)) / at_risk, axis=-1)
    return Block(law.time_at_hazard(hazard), None, scheme[None] if scheme.any() else None)


def keep_shortest(life: Array, failures: int) -> tuple[Array, Array]:
    """The times and failures of a test stopped at a failure. Of tied lives, the first ones fail."""
    last = np.partition(life, failures - 1, axis=-1)[..., failures - 1, None]
    before, tied = life < last, life == last
    room = failures - before.sum(axis=-1, keepdims=True)
    return np.minimum(life, last), before | (tied & (np.cumsum(tied, axis=-1) <= room))


@dataclass(frozen=True)
class TypeII(Design):
    """Type II censoring: the test stops at a given number of failures.

    Parameters
    ----------
    n : int
        The number of units put on test.
    failures : int
        The number of failures at which it stops.

    Examples
    --------
    >>> print(TypeII(20, failures=8))
    type II censoring, 20 units stopped at failure 8
    """

    n: int
    failures: int
    name = "type2"

    def __post_init__(self) -> None:
        n = whole_number(self.n, "n", most=MAX_UNITS)
        self._set(n=n, failures=whole_number(self.failures, "failures", most=min(n, MAX_ROWS)))

    @property
    def _columns(self) -> int:
        return self.failures

    @cached_property
    def _traits(self) -> Traits:
        return Traits(withdrawals=np.append(np.zeros(self.failures - 1), self.n - self.failures))

    def _observe(self, life: Array, units: UnitBlock, generator: np.random.Generator) -> UnitBlock:
        time, failed = keep_shortest(life, self.failures)
        return replace(units, left=time, right=np.where(failed, time, np.inf))

    def _draw(self, law: Distribution, generator: np.random.Generator, size: int) -> Block:
        return _draw_progressive(self._traits, law, generator, size)

    def __str__(self) -> str:
        return f"type II censoring, {self.n:,} units stopped at failure {self.failures:,}"


@dataclass(frozen=True)
class Progressive(Design):
    """Progressive type II censoring: survivors are withdrawn at random at the failures.

    Parameters
    ----------
    removed : array_like
        The number of units withdrawn at each failure, in order of time.

    Examples
    --------
    >>> print(Progressive([2, 0, 0, 4]))
    progressive type II censoring, 4 failures among 10 units
    """

    removed: tuple[int, ...]
    name = "progressive"

    def __post_init__(self) -> None:
        removed = counts(self.removed, "removed")
        whole_number(removed.size, "The number of failures", most=MAX_ROWS)
        whole_number(removed.size + removed.sum(), "The number of units", most=MAX_UNITS)
        self._set(removed=tuple(removed.astype(int).tolist()))

    @property
    def n(self) -> int:
        return len(self.removed) + sum(self.removed)

    @property
    def _columns(self) -> int:
        return len(self.removed)

    @cached_property
    def _traits(self) -> Traits:
        return Traits(withdrawals=np.array(self.removed, dtype=float))

    def _observe(self, life: Array, units: UnitBlock, generator: np.random.Generator) -> UnitBlock:
        limit, lot = np.full(life.shape, np.inf), generator.random(life.shape)
        for removed in self.removed:
            first = np.where(limit < np.inf, np.inf, life).argmin(axis=-1, keepdims=True)
            now = np.take_along_axis(life, first, axis=-1)
            np.put_along_axis(lot, first, -1.0, axis=-1)  # It leaves with those drawn by lot.
            leaving = np.where(limit < np.inf, np.inf, lot).argpartition(removed, axis=-1)
            np.put_along_axis(limit, leaving[:, : removed + 1], now, axis=-1)
        return units.censored(life, limit)

    def _draw(self, law: Distribution, generator: np.random.Generator, size: int) -> Block:
        return _draw_progressive(self._traits, law, generator, size)

    def __str__(self) -> str:
        return f"progressive type II censoring, {self._columns:,} failures among {self.n:,} units"


def design_of_scheme(removed: Array) -> Design:
    """The simplest design that withdraws ``removed[i]`` units at failure i."""
    if not removed.any():
        return Complete(removed.size)
    if not removed[:-1].any():
        return TypeII(removed.size + int(removed[-1]), removed.size)
    return Progressive(tuple(removed))


@dataclass(frozen=True)
class TypeI(Design):
    """Type I censoring: the test stops at a given time.

    Parameters
    ----------
    n : int
        The number of units put on test.
    time : float
        The time at which it stops.

    Examples
    --------
    >>> print(TypeI(20, time=500))
    type I censoring, 20 units stopped at time 500
    """

    n: int
    time: float
    name = "type1"

    def __post_init__(self) -> None:
        if not is_number(self.time):
            raise DataError(f"time must be a finite number; got {self.time!r}.")
        self._set(n=whole_number(self.n, "n", most=MAX_UNITS), time=float(self.time))

    @property
    def _traits(self) -> Traits:
        return Traits(stop=self.time)

    def _ends(self, units: UnitBlock, generator: np.random.Generator, size: int) -> Array:
        return np.full((1, units.left.shape[-1]), self.time)

    def _columns_under(self, law: Distribution) -> int:
        return min(self.n, room_for(self.n * np.max(law.cdf(self.time))))

    def _draw(self, law: Distribution, generator: np.random.Generator, size: int) -> Block:
        # Only the failures are drawn, so that a large fleet with few of them costs little.
        reached = np.broadcast_to(law.cdf(self.time), (size, 1))
        failures = generator.binomial(self.n, reached)
        check_failures(failures.max())
        failed = np.arange(failures.max() + 1) < failures
        uniform = np.sort(np.where(failed, generator.random(failed.shape), 1.0), axis=-1)
        time = np.full(failed.shape, self.time)
        inner = law.time_at_hazard(-np.log1p(-reached * uniform))
        np.minimum(inner, self.time, out=time, where=failed)
        withdrawn = np.zeros(failed.shape)
        withdrawn[:, -1:] = self.n - failures
        return Block(time, failed.astype(float), withdrawn)

    def __str__(self) -> str:
        return f"type I censoring, {self.n:,} units stopped at time {self.time:g}"
