"""The inspections that left- and interval-censored data suggest, where no design is given.

The data show only the two inspections around each failure. Each design here fills in the others,
and gives a failed unit the end of follow-up of a survivor that left later.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from pybsgof.numerics import Array
from pybsgof.samples.base import MAX_ROWS, Design, Traits
from pybsgof.samples.fleets import binomial, hazard_since_entry, like_units
from pybsgof.samples.grids import GRID_TOLERANCE
from pybsgof.samples.inspections import counted_block, hazards_at, origin_of
from pybsgof.samples.per_unit import PerUnit, group_stops, observed_follow_up
from pybsgof.samples.random_censoring import ObservedCensoring, ObservedUnits
from pybsgof.samples.units import UnitBlock, sorted_block

_MARGIN = 2
"""A regular schedule continues beyond the data by this many times their range."""


def _from_origin(block: UnitBlock) -> Array:
    """Which columns are left-censored."""
    zero = (block.left == 0) & (block.left[np.isfinite(block.left)].min(initial=0) == 0)
    return block.failed & ~block.exact & ((block.left == -np.inf) | zero)


def _from_entry(block: UnitBlock) -> Array:
    """Which columns were found failed at their first inspection."""
    if block.entry is None:
        return _from_origin(block)
    return _from_origin(block) | (block.failed & (block.left == block.entry))


def inspection_design(block: UnitBlock) -> Design:
    """The simplest inspections that explain one sample with intervals."""
    assert block.right is not None
    first = _from_entry(block)
    if np.array_equal(first, block.failed):
        return SingleInspections(block)
    low, high = block.left[block.failed], block.right[block.failed]
    limits = np.union1d(block.left[block.failed & ~first], high)
    nested = np.searchsorted(limits, high) > np.searchsorted(limits, low, side="right")
    shared = limits.size < 2 * block.failures[0] - block.weight[first].sum()
    if shared and not nested.any() and not block.exact.any():
        return CommonInspections(block, _schedule(block, limits))
    return IrregularInspections(block) if block.failures[0] <= MAX_ROWS else ObservedUnits(block)


def _schedule(block: UnitBlock, limits: Array) -> Array:
    """Add the inspections that found no failure to the `limits` of those that did."""
    assert block.right is not None
    widths = (block.right - block.left)[block.failed & ~_from_entry(block)]
    step = widths.min()
    places = (limits - limits[0]) / step
    even = max(np.ptp(widths) / step, np.abs(places - np.rint(places)).max()) < GRID_TOLERANCE
    if even and places[-1] < MAX_ROWS:
        return regular_schedule(block, limits, step)
    ends = np.unique(block.left[~block.failed])
    cell = np.append(limits, np.inf)[np.searchsorted(limits, ends)]
    return np.union1d(limits, ends[~np.isin(cell, block.right[block.failed])])


def regular_schedule(block: UnitBlock, limits: Array, step: float) -> Array:
    """Times `step` apart through the `limits`, which reach well beyond the data on both sides."""
    places = np.rint((limits - limits[0]) / step).astype(int)
    margin = _MARGIN * (places[-1] + 1)
    before = 0 if _from_origin(block).any() else margin
    times = limits[0] + step * np.arange(-before, places[-1] + margin + 1)
    times[before + places] = limits
    if limits[0] >= 0:
        times = times[times > GRID_TOLERANCE * step]
    last = block.left[~block.failed].max(initial=-np.inf)
    return np.append(times, last) if last > times[-1] else times


@dataclass(frozen=True, eq=False, repr=False)
class _Observed(Design):
    observed: UnitBlock
    name = "interval"

    @property
    def n(self) -> int:
        return int(self.observed.units[0])

    @property
    def _traits(self) -> Traits:
        return Traits(intervals=True, entry=self.observed.entry is not None)

    @property
    def _inspections(self) -> str:
        raise NotImplementedError

    def _of_units(self, units: UnitBlock) -> Design:
        return replace(self, observed=units)

    @cached_property
    def _last_seen(self) -> Array:
        """The time up to which each unit is known to have been under observation."""
        assert self.observed.right is not None
        return np.where(self.observed.failed, self.observed.right, self.observed.left)

    @cached_property
    def _follow_up(self) -> PerUnit:
        """The design of the same units, had their failure times been seen."""
        return observed_follow_up(self.observed.censored(self._exit, self._last_seen))

    @property
    def _exit(self) -> Array:
        return np.where(self.observed.failed, self._last_seen, np.inf)

    def __repr__(self) -> str:
        failures = f"{self.observed.failures[0]:,.0f} failures among {self.n:,} units"
        entry = ", with late entry" if self._traits.entry else ""
        return f"interval censoring, {failures}, {self._inspections}{entry}"


class SingleInspections(_Observed):
    """Each unit is inspected once, at its own time (current status data)."""

    _inspections = "one inspection for each unit"

    @cached_property
    def _groups(self) -> UnitBlock:
        units = replace(self.observed, left=self._last_seen, right=None)
        return like_units(units, units.left[0])[0]

    @property
    def _columns(self) -> int:
        return min(self.n, 2 * self._groups.left.size)

    def _draw(self, law: Any, generator: np.random.Generator, size: int) -> UnitBlock:
        groups, time = self._groups, self._groups.left[0]
        chance = -np.expm1(-hazard_since_entry(law, groups, groups.left))
        failed = binomial(generator, groups.weight, chance, size)
        left = np.column_stack([np.full(time.size, origin_of(law, groups)), time])
        right = np.column_stack([time, np.full(time.size, np.inf)])
        return counted_block(groups, left, right, np.stack([failed, groups.weight - failed], -1))


@dataclass(frozen=True, eq=False, repr=False)
class CommonInspections(_Observed):
    """All units are inspected at `times`, until they fail or are withdrawn."""

    times: Array

    @property
    def _inspections(self) -> str:
        early = (self._last_seen[~self.observed.failed] < self._last_seen.max()).any()
        return f"inspections common to all units{', with withdrawals' if early else ''}"

    @cached_property
    def _last_seen(self) -> Array:
        block = self.observed
        assert block.right is not None
        # A failure in the interval in which the last survivors left happened before they did.
        last = block.left[~block.failed].max(initial=-np.inf)
        found = np.where(block.left < last, np.minimum(block.right, last), block.right)
        return np.where(block.failed, found, block.left)

    @cached_property
    def _grid(self) -> Array:
        """The inspections and the withdrawals, as far as any unit is followed."""
        ends = self._last_seen[~self.observed.failed]
        grid = np.union1d(self.times, ends)
        return grid[grid <= ends.max()] if self._last_seen.max() in ends else grid

    @cached_property
    def _groups(self) -> tuple[UnitBlock, Array]:
        return like_units(self.observed)

    @property
    def _cells(self) -> int:
        return self._groups[0].left.size * self._grid.size

    @cached_property
    def _draws_counts(self) -> bool:
        """Whether it is cheaper to draw the count in each interval than the lives."""
        return self._cells <= max(2 * self.observed.failures[0] + self.observed.left.size, 50)

    @property
    def _has_shared_columns(self) -> bool:
        """Whether each interval has one column, which is the same in every drawn sample."""
        return self._draws_counts and self._groups[0].left.size == 1 < self.n

    def _columns_under(self, law: Any) -> int:
        return self._cells if self._draws_counts else self._follow_up._columns_under(law)

    def _interval(self, time: Array, origin: float) -> tuple[Array, Array]:
        """The inspections around each time."""
        limits = np.concatenate([[min(origin, self.times[0])], self.times, [np.inf]])
        after = np.searchsorted(self.times, time) + 1
        return limits[after - 1], limits[after]

    def _draw(self, law: Any, generator: np.random.Generator, size: int) -> UnitBlock:
        if self._draws_counts:
            return self._draw_counts(law, generator, size)
        block = self._follow_up._follow(law, generator, size)[0]
        low, high = self._interval(block.left, origin_of(law, block))
        low = low if block.entry is None else np.maximum(low, block.entry)
        left = np.where(block.failed, low, block.left)
        return replace(block, left=left, right=np.where(block.failed, high, np.inf))

    @cached_property
    def _ends_known(self) -> tuple[Array, Array, Array]:
        """By group and time of the grid, the units that leave then, and those that may from then.

        The third array is the chance that one of the latter leaves at each time.
        """
        block, grid, (groups, group) = self.observed, self._grid, self._groups
        stops = group_stops(block.censored(self._exit, self._last_seen))
        known = ~block.failed[0] if stops is None else ~np.isnan(stops)
        time = self._last_seen[0] if stops is None else np.where(known, stops, self._last_seen[0])
        place = np.minimum(np.searchsorted(grid, time), grid.size - 1)
        tally = np.zeros((2, groups.left.size, grid.size), dtype=np.int64)
        np.add.at(tally, (1 - known, group, place), block.weight[0].astype(np.int64))
        leaving, failing = tally.sum(axis=1)
        followed = np.cumsum((leaving + failing)[::-1])[::-1] - failing
        return tally[0], tally[1], np.append((leaving / np.maximum(followed, 1))[:-1], 1.0)

    def _draw_counts(self, law: Any, generator: np.random.Generator, size: int) -> UnitBlock:
        grid, groups, (known, free, chance) = self._grid, self._groups[0], self._ends_known
        stops = np.flatnonzero(chance)
        ending = np.repeat(known[None, :, stops], size, axis=0)
        waiting = np.zeros(ending.shape[:2], dtype=np.int64)
        for j, joining in enumerate(np.diff(np.cumsum(free, axis=-1)[:, stops], prepend=0).T):
            leaving = generator.binomial(waiting + joining, chance[stops[j]])
            ending[..., j] += leaving
            waiting += joining - leaving
        reached = -np.expm1(-hazards_at(law, groups, grid))
        failing = generator.binomial(ending, np.fmax(reached[..., stops], 0.0))
        # From the last time backward: of the units failed by a time, some failed in its interval.
        with np.errstate(invalid="ignore"):
            share = np.diff(reached, prepend=0.0) / reached
        failed = np.zeros((size, groups.left.size, grid.size), dtype=np.int64)
        failed[..., stops] = failing
        for k in reversed(range(grid.size)):
            waiting += failed[..., k]
            failed[..., k] = binomial(generator, waiting, share[..., k], size)
            waiting -= failed[..., k]
        low, high = self._interval(grid, origin_of(law, groups))
        high, starts = np.unique(high, return_index=True)
        count = np.concatenate([np.add.reduceat(failed, starts, axis=-1), ending - failing], -1)
        right = np.append(high, np.full(stops.size, np.inf))
        return counted_block(groups, np.append(low[starts], grid[stops]), right, count)


class IrregularInspections(_Observed):
    """Each unit's inspections continue both ways from its own limits, at its own spacing.

    An exact time has the spacing 0. A survivor or a left-censored unit borrows the spacing of
    another failure. A unit that is not left-censored borrows an earlier first inspection, or
    detection limit, in the way that a failed unit borrows a later end.
    """

    @property
    def _inspections(self) -> str:
        block = self.observed
        if (block.failed & ~block.exact & ~_from_origin(block)).any():
            return "irregular inspections"
        return "exact times above a detection limit"

    def _columns_under(self, law: Any) -> int:
        return self._follow_up._columns_under(law)

    @cached_property
    def _spacing(self) -> tuple[Array, Array]:
        """Each column's own spacing or NaN, and the spacings to borrow, one for each failure."""
        block = self.observed
        own = block.failed & ~_from_origin(block)
        spacing = np.where(own, self._last_seen - block.left, np.nan)[0]
        return spacing, np.repeat(spacing[own[0]], block.weight[own].astype(int))

    def _first_inspections(self, source: Array, generator: np.random.Generator, size: int) -> Array:
        """Left censoring is right censoring of the negated times."""
        block, early = self.observed, _from_origin(self.observed)
        if not early.any():
            return np.full((1, 1), -np.inf)
        mirrored = -np.where(early, self._last_seen, block.left)
        censoring = ObservedCensoring(sorted_block(mirrored, ~early, block.weight))
        return -censoring._limits(mirrored[0, source], ~early[0, source], generator, size)

    def _draw(self, law: Any, generator: np.random.Generator, size: int) -> UnitBlock:
        block, source, end = self._follow_up._follow(law, generator, size)
        life, anchor, (own, others) = block.left, self._last_seen[0, source], self._spacing
        spacing = np.where(np.isnan(own[source]), generator.choice(others, life.shape), own[source])
        with np.errstate(invalid="ignore", divide="ignore"):
            steps = np.ceil((life - anchor) / spacing)
            high = np.where(spacing > 0, anchor + spacing * steps, life)
            low = np.where(spacing > 0, anchor + spacing * (steps - 1), life)
        first, origin = self._first_inspections(source, generator, size), origin_of(law, block)
        start = origin if block.entry is None else block.entry
        early = (life <= first) & (first > start)
        low = np.maximum(np.where(early, origin, np.maximum(low, first)), start)
        high = np.where(early, first, np.minimum(high, end))
        left = np.where(block.failed, low, life)
        return replace(block, left=left, right=np.where(block.failed, high, np.inf))
