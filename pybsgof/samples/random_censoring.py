"""Designs in which each unit has its own censoring time, or that repeat what was observed."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from pybsgof.checks import whole_number
from pybsgof.distributions.base import Distribution
from pybsgof.distributions.scipy_law import as_law
from pybsgof.errors import DataError
from pybsgof.numerics import Array
from pybsgof.samples.base import MAX_ROWS, Design, Traits, room_for
from pybsgof.samples.block import Block
from pybsgof.samples.fleets import bounded, draw_failures, pick
from pybsgof.samples.units import UnitBlock


def _censor(life: Array, limit: Array) -> Block:
    time = np.minimum(life, limit)
    order = np.argsort(time, axis=-1)
    failed = np.take_along_axis(life <= limit, order, axis=-1).astype(float)
    return Block(np.take_along_axis(time, order, axis=-1), failed, 1 - failed)


@dataclass(frozen=True)
class RandomCensoring(Design):
    """Random censoring: each unit is withdrawn at its own time, which is independent of its life.

    Parameters
    ----------
    n : int
        The number of units put on test.
    censoring : distribution
        The distribution of the censoring times.

    Examples
    --------
    >>> from pybsgof import Exponential
    >>> RandomCensoring(20, Exponential(0.5)).simulate(Exponential(1), rng=1).n
    20
    """

    n: int
    censoring: Any
    name = "random"

    def __post_init__(self) -> None:
        n = whole_number(self.n, "n", most=MAX_ROWS)
        self._set(n=n, censoring=as_law(self.censoring, "censoring"))

    @property
    def _traits(self) -> Traits:
        return Traits(random=True)

    def _as_observed(self, block: Any) -> Design:
        return ObservedCensoring(block)

    def _ends(self, units: UnitBlock, generator: np.random.Generator, size: int) -> Array:
        return self.censoring.draw(generator, (size, units.left.shape[-1]))

    def _draw(self, law: Distribution, generator: np.random.Generator, size: int) -> Block:
        shape = (size, self.n)
        return _censor(law.draw(generator, shape), self.censoring.draw(generator, shape))

    def __str__(self) -> str:
        return f"random right censoring of {self.n:,} units by {self.censoring!r}"


def _rank(ascending: Array, keys: Array) -> Array:
    """For each key, how many of its row of `ascending` lie below it."""
    if len(ascending) == 1:
        return np.searchsorted(ascending[0], keys)
    return (ascending[:, None] < keys[:, :, None]).sum(axis=-1)


def check_units(n: float) -> None:
    """Refuse a simulation of more units than can be drawn one by one."""
    if n > MAX_ROWS:
        raise DataError(
            f"This design is simulated unit by unit, for at most {MAX_ROWS:,} units; the sample "
            f"has {n:,.0f}."
        )


@dataclass(frozen=True, eq=False, repr=False)
class ObservedCensoring(Design):
    """Random censoring as it was seen: the conditional bootstrap of Davison and Hinkley (1997).

    A censored unit keeps its censoring time. A failed unit draws one from the Kaplan-Meier
    estimate of the censoring distribution, given that it is not before the failure.

    Attributes
    ----------
    observed : Block
        One sample, or one for each row to be drawn.
    stops : ndarray, optional
        For `_ends`: each unit's censoring time where it is known, and NaN elsewhere.
    """

    observed: Block
    stops: Array | None = None
    name = "random"

    @property
    def n(self) -> int:
        return int(self.observed.units[0])

    @property
    def _traits(self) -> Traits:
        return Traits(random=True)

    def _rows(self, rows: Array) -> Design:
        return self if len(self.observed) == 1 else ObservedCensoring(self.observed.rows(rows))

    def _with_stops(self, stops: Array | None) -> Design:
        return replace(self, stops=stops)

    def _places(self, time: Array, generator: np.random.Generator, size: int) -> Array:
        """Draw the observed column at which each failure at `time` would have been censored.

        The place after the last column means never.
        """
        block = self.observed
        assert block.withdrawn is not None
        uncensored = np.cumprod(1 - block.withdrawn / np.maximum(block.at_risk, 1), axis=-1)
        reached = pick(np.insert(uncensored, 0, 1.0, axis=-1), _rank(block.time, time))
        return _rank(-uncensored, -reached * generator.random((size, time.shape[-1])))

    @cached_property
    def _times(self) -> Array:
        """The censoring time at each of the `_places`."""
        return np.insert(self.observed.time, self.observed.time.shape[-1], np.inf, axis=-1)

    def _limits(
        self, time: Array, failed: Array, generator: np.random.Generator, size: int
    ) -> Array:
        """The censoring times, in `size` replicates, of units that left at `time`."""
        columns = failed.any(axis=0)
        limit = np.array(np.broadcast_to(time, (size, time.shape[-1])))
        drawn = pick(self._times, self._places(time[:, columns], generator, size))
        limit[:, columns] = np.where(failed[:, columns], drawn, time[:, columns])
        return limit

    def _ends(self, units: UnitBlock, generator: np.random.Generator, size: int) -> Array:
        limit = self._limits(units.left, units.failed, generator, size)
        return limit if self.stops is None else np.where(np.isnan(self.stops), limit, self.stops)

    @property
    def _is_fleet(self) -> bool:
        """Whether so many survivors share their times that they are best drawn as groups."""
        return len(self.observed) == 1 and self.n > 2 * self.observed.time.size

    def _columns_under(self, law: Distribution) -> int:
        if not self._is_fleet:
            return self.n
        time, withdrawn = self.observed.censored_part
        expected = np.nan_to_num(withdrawn * law.cdf(time)).sum(axis=-1).max()
        return time.size + room_for(max(expected, self.observed.failures[0]))

    def _draw(self, law: Distribution, generator: np.random.Generator, size: int) -> Block:
        if self._is_fleet:
            return self._draw_fleet(law, generator, size)
        block = self.observed
        assert block.withdrawn is not None
        time, failed = block.time, block.events > 0
        if len(block) == 1:  # Its censored units may share a column.
            time = np.append(time[failed], np.repeat(time, block.withdrawn[0].astype(int)))[None]
            failed = np.arange(self.n)[None] < block.failures
        limit = bounded(self._limits(time, failed, generator, size), law, UnitBlock(time))
        return _censor(law.draw(generator, limit.shape), limit)

    def _draw_fleet(self, law: Distribution, generator: np.random.Generator, size: int) -> Block:
        """The same draws by groups: each failed unit joins those of the censoring time it drew."""
        block = self.observed
        assert block.withdrawn is not None
        is_end = np.append(block.withdrawn[0] > 0, True)
        end = bounded(self._times[:, is_end], law, UnitBlock(block.time))
        places = self._places(block.time[:, block.events[0] > 0], generator, size)
        joined = (np.cumsum(is_end) - is_end)[places] + end.size * np.arange(size)[:, None]
        count = np.bincount(joined.ravel(), minlength=size * end.size).reshape(size, -1)
        groups = UnitBlock(end, count=count + np.append(block.withdrawn[0], 0)[is_end])
        survivors, life, _, used = draw_failures(law, generator, size, groups, end)
        time = np.hstack([np.where(used, life, np.inf), np.where(survivors > 0, end, np.inf)])
        order = np.argsort(time, axis=-1)[:, : (time < np.inf).sum(axis=-1).max()]
        time, units = pick(time, order), pick(np.hstack([used, survivors]), order)
        failed = order < life.shape[-1]
        # The columns that a sample does not need stand empty at its last time.
        time = np.maximum.accumulate(np.where(units > 0, time, -np.inf), axis=-1)
        return Block(time, units * failed, units * ~failed)

    def __repr__(self) -> str:
        failures = int(self.observed.failures[0])
        return f"random right censoring, {failures:,} failures among {self.n:,} units"


@dataclass(frozen=True, eq=False, repr=False)
class ObservedUnits(Design):
    """The rows of one sample, for data whose design cannot be simulated.

    Millions of failures are too many to draw one by one. So this design resamples the observed
    units, which serves a bootstrap interval but not a test.
    """

    observed: UnitBlock

    @property
    def name(self) -> str:  # type: ignore[override]
        return self._traits.censoring

    @property
    def n(self) -> int:
        return int(self.observed.units[0])

    @property
    def _traits(self) -> Traits:
        block = self.observed
        return Traits(
            intervals=block.has_intervals, entry=block.entry is not None, parametric=False
        )

    def _of_units(self, units: UnitBlock) -> Design:
        return ObservedUnits(units)

    @property
    def _columns(self) -> int:
        return self.observed.left.shape[-1]

    def _draw(self, law: Distribution, generator: np.random.Generator, size: int) -> UnitBlock:
        count = generator.multinomial(self.n, self.observed.weight[0] / self.n, size)
        return replace(self.observed, count=count.astype(float))

    def _record(self, law: Distribution, generator: np.random.Generator, size: int) -> Any:
        raise DataError(f"Samples cannot be simulated under this design ({self}).")

    def __repr__(self) -> str:
        kind = "interval censoring" if self._traits.intervals else "counted failure times"
        entry = ", with late entry" if self._traits.entry else ""
        return f"{kind}, {self.observed.failures[0]:,.0f} failures among {self.n:,} units{entry}"
