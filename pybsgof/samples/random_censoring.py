"""Designs in which each unit has its own censoring time, or that repeat what was observed."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from pybsgof.checks import whole_number
from pybsgof.distributions.base import Distribution
from pybsgof.distributions.scipy_law import as_law
from pybsgof.errors import DataError
from pybsgof.numerics import Array
from pybsgof.samples.block import Block
from pybsgof.samples.designs import MAX_ROWS, Design, Traits
from pybsgof.samples.units import UnitBlock


def _censor(life: Array, limit: Array) -> Block:
    time = np.minimum(life, limit)
    order = np.argsort(time, axis=-1)
    failed = np.take_along_axis(life <= limit, order, axis=-1).astype(float)
    return Block(np.take_along_axis(time, order, axis=-1), failed, 1 - failed)


@dataclass(frozen=True)
class RandomCensoring(Design):
    """Each of `n` units is censored at an independent time drawn from the law `censoring`."""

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

    def _observe(self, life: Array, units: UnitBlock, generator: np.random.Generator) -> UnitBlock:
        return units.censored(life, self.censoring.draw(generator, life.shape))

    def _draw(self, law: Distribution, generator: np.random.Generator, size: int) -> Block:
        shape = (size, self.n)
        return _censor(law.draw(generator, shape), self.censoring.draw(generator, shape))

    def __str__(self) -> str:
        return f"random right censoring of {self.n:,} units by {self.censoring!r}"


def _look_up(values: Array, ascending: Array, keys: Array) -> Array:
    """For each key, the one of `values` whose place is the number of `ascending` below the key."""
    if len(ascending) == 1:
        return values[0, np.searchsorted(ascending[0], keys)]
    return np.take_along_axis(values, (ascending[:, None] < keys[:, :, None]).sum(axis=-1), axis=-1)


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
        For `_observe`: each unit's censoring time where it is known, and NaN elsewhere.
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

    def _limits(
        self, time: Array, failed: Array, generator: np.random.Generator, size: int
    ) -> Array:
        """The censoring times, in `size` replicates, of units that left at `time`."""
        block, columns = self.observed, failed.any(axis=0)
        assert block.withdrawn is not None
        uncensored = np.cumprod(1 - block.withdrawn / np.maximum(block.at_risk, 1), axis=-1)
        reached = _look_up(np.insert(uncensored, 0, 1.0, axis=-1), block.time, time[:, columns])
        level = reached * generator.random((size, np.count_nonzero(columns)))
        ends = np.insert(block.time, block.time.shape[-1], np.inf, axis=-1)
        limit = np.array(np.broadcast_to(time, (size, time.shape[-1])))
        drawn = _look_up(ends, -uncensored, -level)
        limit[:, columns] = np.where(failed[:, columns], drawn, time[:, columns])
        return limit

    def _observe(self, life: Array, units: UnitBlock, generator: np.random.Generator) -> UnitBlock:
        limit = self._limits(units.left, units.failed, generator, len(life))
        if self.stops is not None:
            limit = np.where(np.isnan(self.stops), limit, self.stops)
        return units.censored(life, limit)

    def _draw(self, law: Distribution, generator: np.random.Generator, size: int) -> Block:
        check_units(self.n)
        block = self.observed
        assert block.withdrawn is not None
        time, failed = block.time, block.events > 0
        if len(block) == 1:  # Its censored units may share a column.
            time = np.append(time[failed], np.repeat(time, block.withdrawn[0].astype(int)))[None]
            failed = np.arange(self.n)[None] < block.failures
        limit = self._limits(time, failed, generator, size)
        return _censor(law.draw(generator, limit.shape), limit)

    def __repr__(self) -> str:
        failures = int(self.observed.failures[0])
        return f"random right censoring, {failures:,} failures among {self.n:,} units"


@dataclass(frozen=True, eq=False, repr=False)
class ObservedUnits(Design):
    """The rows of one sample, for data whose design cannot be simulated.

    Interval-censored data do not tell when a unit would have been inspected had it lived longer,
    and millions of failures are too many to draw. So this design resamples the observed units,
    which serves a bootstrap interval but not a test.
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
