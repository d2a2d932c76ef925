"""Designs in which each unit has its own censoring time, or its own inspections."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from pybsgof.checks import whole_number
from pybsgof.distributions.base import Distribution
from pybsgof.distributions.scipy_law import as_law
from pybsgof.errors import DataError
from pybsgof.numerics import Array
from pybsgof.samples.block import Block, IntervalBlock
from pybsgof.samples.designs import MAX_ROWS, Design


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

    def _draw(self, law: Distribution, generator: np.random.Generator, size: int) -> Block:
        shape = (size, self.n)
        return _censor(law.draw(generator, shape), self.censoring.draw(generator, shape))

    def __str__(self) -> str:
        return f"random right censoring of {self.n:,} units by {self.censoring!r}"


@dataclass(frozen=True, eq=False, repr=False)
class ObservedCensoring(Design):
    """Random censoring as in one sample: the conditional bootstrap of Davison and Hinkley (1997).

    A censored unit keeps its censoring time. A failed unit draws one from the Kaplan-Meier
    estimate of the censoring law, given that it is not before the failure.
    """

    observed: Block
    name = "random"

    @property
    def n(self) -> int:
        return int(self.observed.units[0])

    def _draw(self, law: Distribution, generator: np.random.Generator, size: int) -> Block:
        if self.n > MAX_ROWS:
            raise DataError(
                f"Random censoring is simulated unit by unit, for at most {MAX_ROWS:,} units; "
                f"this sample has {self.n:,}."
            )
        block = self.observed
        assert block.withdrawn is not None
        time, failed, withdrawn = block.time[0], block.events[0] > 0, block.withdrawn[0]
        uncensored = np.cumprod(1 - withdrawn / np.maximum(block.at_risk[0], 1))
        level = uncensored[failed] * generator.random((size, np.count_nonzero(failed)))
        drawn = np.append(time, np.inf)[np.searchsorted(-uncensored, -level)]
        kept = np.repeat(time, withdrawn.astype(int))
        limit = np.concatenate([drawn, np.broadcast_to(kept, (size, kept.size))], axis=-1)
        return _censor(law.draw(generator, limit.shape), limit)

    def __repr__(self) -> str:
        failures = int(self.observed.failures[0])
        return f"random right censoring, {failures:,} failures among {self.n:,} units"


@dataclass(frozen=True, eq=False, repr=False)
class IntervalCensoring(Design):
    """Left or interval censoring as in one sample.

    The data do not tell when a unit would have been inspected had it lived longer. So this design
    can only resample the observed units, which serves a bootstrap interval but not a test.
    """

    observed: IntervalBlock
    name = "interval"

    @property
    def n(self) -> int:
        return int(self.observed.units[0])

    @property
    def _columns(self) -> int:
        return self.observed.left.size

    def _draw(self, law: Distribution, generator: np.random.Generator, size: int) -> IntervalBlock:
        block = self.observed
        count = generator.multinomial(self.n, block.count[0] / self.n, size)
        return IntervalBlock(block.left, block.right, count.astype(float))

    def _record(self, law: Distribution, generator: np.random.Generator, size: int) -> Any:
        raise DataError("Interval-censored data cannot be simulated: the inspections are unknown.")

    def __repr__(self) -> str:
        failures = int(self.observed.failures[0])
        return f"interval censoring, {failures:,} failures among {self.n:,} units"
