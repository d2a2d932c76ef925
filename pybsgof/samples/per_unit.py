"""Designs whose units differ from each other, by their covariates or their ages at entry."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from pybsgof.numerics import Array
from pybsgof.samples.designs import Design, Traits
from pybsgof.samples.random_censoring import ObservedCensoring, check_units
from pybsgof.samples.units import UnitBlock, at, group_numbers, sorted_block


def one_column_each(block: UnitBlock) -> UnitBlock:
    """Repeat each column of one sample for every unit that it stands for."""
    if block.count is None:
        return block
    check_units(block.units[0])
    columns = np.repeat(np.arange(block.count.size), block.count[0].astype(int))
    return replace(block, count=None).columns(columns)


@dataclass(frozen=True, eq=False, repr=False)
class PerUnit(Design):
    """Each unit keeps its covariates and its age at entry, and `design` censors the lives.

    Units that enter late are followed for a time that `design` draws, unless all are stopped at
    one age. Where every unit is alike, the draws are those of `design` itself.
    """

    design: Design
    observed: UnitBlock

    @property
    def name(self) -> str:  # type: ignore[override]
        return self.design.name

    @property
    def n(self) -> int:
        return self.design.n

    @property
    def _traits(self) -> Traits:
        traits = self.design._traits
        return traits if self.observed.entry is None else traits._replace(entry=True)

    @cached_property
    def _units(self) -> UnitBlock:
        return one_column_each(self.observed)

    @cached_property
    def _alike(self) -> bool:
        x = self.observed.x
        return self.observed.entry is None and x is not None and bool((x == x[:1, :1]).all())

    @cached_property
    def _censoring(self) -> Design:
        """`design`, told of the groups of units that were stopped together."""
        return self.design._with_stops(self._stops)

    @cached_property
    def _stops(self) -> Array | None:
        """The time at which each unit's group of equal covariates was stopped, or NaN.

        The groups count as stopped if no survivor left before another unit of its group, and some
        two of one group left together.
        """
        block = self.observed
        if block.x is None or block.entry is not None or not self._traits.random:
            return None
        groups, time, running = group_numbers(block.x[0]), block.left[0], ~block.failed[0]
        survivors = np.bincount(groups, running * block.weight[0])[groups]
        last = np.full(groups.size, -np.inf)
        np.maximum.at(last, groups, time)
        if survivors.max() < 2 or (time != last[groups])[running].any():
            return None
        return np.repeat(np.where(survivors > 0, last[groups], np.nan), block.weight[0].astype(int))

    def _rows(self, rows: Array) -> Design:
        return self if len(self.observed) == 1 else PerUnit(self.design, self.observed.rows(rows))

    def _columns_under(self, law: Any) -> int:
        if not self._alike or self.observed.x is None:
            return self.n
        return self.design._columns_under(law.at(self.observed.x[:1, :1]))

    def _draw(self, law: Any, generator: np.random.Generator, size: int) -> UnitBlock:
        if self._alike and self.observed.x is not None:
            x = self.observed.x[:1, :1]
            drawn = self.design._draw(law.at(x), generator, size)
            block = drawn if isinstance(drawn, UnitBlock) else UnitBlock.of(drawn)
            return replace(block, x=np.repeat(x, block.left.shape[-1], axis=1))
        units = self._units
        law, shape = at(law, units.x), (size, self.n)
        if units.entry is None:
            return self._censoring._observe(law.draw(generator, shape), units, generator)
        hazard = law.cumulative_hazard(units.entry) + generator.standard_exponential(shape)
        life = law.inverse_cumulative_hazard(hazard)
        if not self._traits.random:
            return self.design._observe(life, units, generator)
        seen = self.design._observe(life - units.entry, _since_entry(units), generator)
        return units.censored(life, np.where(seen.failed, np.inf, seen.left + units.entry))

    def __repr__(self) -> str:
        return f"{self.design}{', with late entry' if self._traits.entry else ''}"


def _since_entry(units: UnitBlock) -> UnitBlock:
    assert units.entry is not None
    right = None if units.right is None else units.right - units.entry
    return UnitBlock(units.left - units.entry, right, units.count)


def late_entry(design: Design, block: UnitBlock) -> PerUnit:
    """The design of right-censored units with entry times, whose ages alone suggest `design`."""
    if design._traits.stop is None:
        followed = _since_entry(block)
        design = ObservedCensoring(sorted_block(followed.left, followed.failed, followed.weight))
    return PerUnit(design, block)
