"""Designs whose units differ from each other, by their covariates or their ages at entry."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from pybsgof.numerics import Array
from pybsgof.samples.base import Design, Traits, check_failures
from pybsgof.samples.designs import TypeI
from pybsgof.samples.fleets import bounded, draw_groups, draw_planned, like_units, pick
from pybsgof.samples.random_censoring import ObservedCensoring, check_units
from pybsgof.samples.rounding import Rounded
from pybsgof.samples.units import UnitBlock, at, sorted_block


def one_column_each(block: UnitBlock) -> UnitBlock:
    """Repeat each column of one sample for every unit that it stands for."""
    if block.count is None:
        return block
    check_units(block.units[0])
    columns = np.repeat(np.arange(block.count.size), block.count[0].astype(int))
    return replace(block, count=None).columns(columns)


def draw_lives(law: Any, generator: np.random.Generator, size: int, units: UnitBlock) -> Array:
    """A life for each column of `units`, given that it lasts until the unit's entry."""
    law, shape = at(law, units.x), (size, units.left.shape[-1])
    if units.entry is None:
        return law.draw(generator, shape)
    hazard = law.cumulative_hazard(units.entry) + generator.standard_exponential(shape)
    return law.inverse_cumulative_hazard(hazard)


@dataclass(frozen=True, eq=False, repr=False)
class PerUnit(Design):
    """Each unit keeps its covariates and its age at entry, and `design` censors the lives.

    Units that enter late are followed for a time that `design` draws, unless all are stopped at
    one age. Where every unit is alike, the draws are those of `design` itself. Where the units
    far outnumber the rows and the failures, they are drawn in groups, as in `fleets`.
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

    def _of_units(self, units: UnitBlock) -> Design:
        return PerUnit(self.design, units)

    @cached_property
    def _own(self) -> Design | None:
        return self.design._of_units(self.observed)

    @cached_property
    def _alike(self) -> bool:
        x = self.observed.x
        return self.observed.entry is None and x is not None and bool((x == x[:1, :1]).all())

    @property
    def _exact(self) -> Design:
        """`design`, before any rounding."""
        return self.design.design if isinstance(self.design, Rounded) else self.design

    @cached_property
    def _fleet_columns(self) -> int | None:
        """The cost of drawing the units in groups, if that is possible and saves much."""
        block = self.observed
        if block.count is None or len(block) > 1:
            return None
        failures = int(block.failures[0])
        if isinstance(self._exact, TypeI | ObservedCensoring):
            columns = block.count.size + 2 * failures
        elif self._traits.planned and block.x is not None and block.entry is None:
            columns = like_units(block)[0].left.size * (failures + 1)
        else:
            return None
        return columns if 3 * columns < 2 * self.n else None

    @cached_property
    def _source(self) -> Array:
        """For each column of `_units`, the observed column that it comes from."""
        block = self.observed
        repeats = block.weight[0]
        if self._fleet_columns is None:
            check_units(self.n)
        else:  # Each failed unit draws a censoring time of its own.
            repeats = np.where(block.failed[0] & self._traits.random, repeats, 1)
            check_failures(block.failures[0])
        return np.repeat(np.arange(repeats.size), repeats.astype(int))

    @cached_property
    def _units(self) -> UnitBlock:
        """The units or groups whose lives are drawn."""
        if self._fleet_columns is None:
            return one_column_each(self.observed)
        units = self.observed.columns(self._source)
        return replace(units, count=units.weight / np.bincount(self._source)[self._source])

    @property
    def _each_failure(self) -> UnitBlock:
        """The observed sample with a column for each failure, so that its ties can be spread."""
        block = self.observed
        repeats = np.where(block.failed, block.weight, 1)[0].astype(int)
        block = replace(block, count=block.weight / repeats)
        return block.columns(np.repeat(np.arange(repeats.size), repeats))

    @cached_property
    def _censoring(self) -> Design:
        """`design`, told of the groups of units that were stopped together."""
        stops = group_stops(self.observed) if self._traits.random else None
        if stops is None:
            return self.design
        since = stops if self.observed.entry is None else stops - self.observed.entry[0]
        return self.design._with_stops(since[self._source])

    def _rows(self, rows: Array) -> Design:
        return self if len(self.observed) == 1 else PerUnit(self.design, self.observed.rows(rows))

    def _columns_under(self, law: Any) -> int:
        if self._own is not None:
            return self._own._columns_under(law)
        if not self._alike or self.observed.x is None:
            return self._fleet_columns or self.n
        return self.design._columns_under(law.at(self.observed.x[:1, :1]))

    def _draw(self, law: Any, generator: np.random.Generator, size: int) -> UnitBlock:
        if self._own is not None:
            return self._own._draw(law, generator, size)
        if self._alike and self.observed.x is not None:
            x = self.observed.x[:1, :1]
            drawn = self.design._draw(law.at(x), generator, size)
            block = drawn if isinstance(drawn, UnitBlock) else UnitBlock.of(drawn)
            return replace(block, x=np.repeat(x, block.left.shape[-1], axis=1))
        traits = self._traits
        if not self._fleet_columns and not (traits.entry and traits.random):
            life = draw_lives(law, generator, size, self._units)
            return self._censoring._observe(life, self._units, generator)
        if traits.withdrawals is None:
            block = self._follow(law, generator, size)[0]
        else:
            groups = like_units(self.observed)[0]
            block = draw_planned(law, generator, size, groups, traits.withdrawals)
        return self.design._spread_units(block) if isinstance(self.design, Rounded) else block

    def _follow(
        self, law: Any, generator: np.random.Generator, size: int
    ) -> tuple[UnitBlock, Array, Array]:
        """Exact times, with each column's observed column and the end of its follow-up."""
        units, source = self._units, self._source[None]
        if units.entry is None or not self._traits.random:
            end = self._censoring._ends(units, generator, size)
        else:
            end = units.entry + self._censoring._ends(_since_entry(units), generator, size)
        end = bounded(end, law, units)
        if self._fleet_columns is None:
            return units.censored(draw_lives(law, generator, size, units), end), source, end
        block, group = draw_groups(law, generator, size, units, end)
        return block, pick(source, group), pick(end, group)

    def __repr__(self) -> str:
        late = self._traits.entry and not self.design._traits.entry
        return f"{self.design}{', with late entry' if late else ''}"


def group_stops(block: UnitBlock) -> Array | None:
    """The age at which each column's group of equal covariates and entry was stopped, or NaN.

    The groups count as stopped if no survivor left before another unit of its group, and some two
    of one group left together.
    """
    if block.x is None and block.entry is None:
        return None
    block = block.rows(np.zeros(1, dtype=int))
    groups, time, running = like_units(block)[1], block.left[0], ~block.failed[0]
    survivors = np.bincount(groups, running * block.weight[0])[groups]
    last = np.full(groups.size, -np.inf)
    np.maximum.at(last, groups, time)
    if survivors.max() < 2 or (time != last[groups])[running].any():
        return None
    return np.where(survivors > 0, last[groups], np.nan)


def _since_entry(units: UnitBlock) -> UnitBlock:
    assert units.entry is not None
    right = None if units.right is None else units.right - units.entry
    return UnitBlock(units.left - units.entry, right, units.count)


def observed_follow_up(block: UnitBlock) -> PerUnit:
    """The design of right-censored units that are stopped at one age, or else each at its own."""
    ages = np.unique(block.left[~block.failed])
    if ages.size == 1 and ages[0] == block.left.max():
        return PerUnit(TypeI(int(block.units[0]), ages[0]), block)
    followed = block if block.entry is None else _since_entry(block)
    censoring = ObservedCensoring(sorted_block(followed.left, followed.failed, followed.weight))
    return PerUnit(censoring, block)
