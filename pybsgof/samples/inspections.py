"""Tests in which failures are found only at planned inspections."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from pybsgof.checks import counts, require, vector, whole_number
from pybsgof.errors import DataError
from pybsgof.numerics import Array
from pybsgof.samples.base import MAX_UNITS, Design, Traits
from pybsgof.samples.fleets import binomial, by_lot, hazard_since_entry, like_units
from pybsgof.samples.units import UnitBlock, at

_MOST_INSPECTIONS = 10_000


def origin_of(law: Any, units: UnitBlock) -> float:
    """The left limit of a unit found failed at its first inspection: 0, or minus infinity."""
    return 0.0 if np.min(at(law, units.x).support()[0]) >= 0 else -np.inf


def hazards_at(law: Any, groups: UnitBlock, times: Array) -> Array:
    """The cumulative hazard since entry, with the axes (sample, group, time)."""
    size = groups.left.size
    grid = groups.columns(np.repeat(np.arange(size), times.size))
    return hazard_since_entry(law, grid, np.tile(times, size)[None]).reshape(-1, size, times.size)


def counted_block(groups: UnitBlock, left: Array, right: Array, count: Array) -> UnitBlock:
    """The samples in which ``count[sample, group, k]`` units have the limits ``[group, k]``."""
    left, right = (np.broadcast_to(limit, count.shape[1:]) for limit in (left, right))
    if groups.entry is not None:
        left = np.maximum(left, groups.entry.T)
    if groups.units[0] == groups.left.size:  # Single units need one column each.
        where = np.arange(groups.left.size), count.argmax(axis=-1)
        return replace(groups, left=left[where], right=right[where], count=None)
    group, k = np.nonzero(count.any(axis=0))
    limits = {"left": left[None, group, k], "right": right[None, group, k]}
    return replace(groups.columns(group), **limits, count=count[:, group, k].astype(float))


@dataclass(frozen=True)
class Inspections(Design):
    """All units are inspected at the same times, and a failure is found at the next inspection.

    With withdrawals this is progressive type I interval censoring.

    Parameters
    ----------
    n : int
        The number of units put on test.
    times : array_like
        The times of the inspections, ascending. The test ends at the last one.
    removed : array_like, optional
        The number of survivors withdrawn at random at each inspection, or all of them if fewer
        are left. Every survivor leaves at the last inspection, so its number may be left out.

    Examples
    --------
    >>> plan = Inspections(20, [100, 200, 300], removed=[5, 0])
    >>> print(plan)
    interval censoring, 20 units inspected at 100, 200, 300, with withdrawals
    """

    n: int
    times: tuple[float, ...]
    removed: tuple[int, ...] | None = None
    name = "interval"

    def __post_init__(self) -> None:
        times = vector(self.times, "times")
        whole_number(times.size, "The number of inspections", most=_MOST_INSPECTIONS)
        require(np.isfinite(times), times, "times", "every time must be a finite number")
        rule = "each inspection must be later than the one before"
        require(np.diff(times, prepend=-np.inf) > 0, times, "times", rule)
        n = whole_number(self.n, "n", most=MAX_UNITS)
        self._set(n=n, times=tuple(times.tolist()))
        if self.removed is None:
            return
        removed = counts(self.removed, "removed")
        if removed.size not in (times.size - 1, times.size):
            raise DataError(
                f"removed has {removed.size} values for {times.size} inspections; give one each."
            )
        removed = removed[: times.size - 1]
        if removed.sum() > n:
            raise DataError(f"removed adds up to {removed.sum():,.0f}, but n is only {n:,}.")
        self._set(removed=(*removed.astype(int).tolist(), 0) if removed.any() else None)

    @property
    def _traits(self) -> Traits:
        return Traits(intervals=True, inspections=self.times)

    @property
    def _columns(self) -> int:
        return 2 * len(self.times)

    @property
    def _scheme(self) -> tuple[int, ...]:
        """The most units withdrawn at each inspection."""
        return (*(self.removed or (0,) * len(self.times))[:-1], self.n)

    def _of_units(self, units: UnitBlock) -> Design:
        return _InspectedGroups(self, like_units(units)[0])

    def _draw(self, law: Any, generator: np.random.Generator, size: int) -> UnitBlock:
        everyone = UnitBlock(np.zeros((1, 1)), count=np.full((1, 1), float(self.n)))
        return _InspectedGroups(self, everyone)._draw(law, generator, size)

    def __str__(self) -> str:
        times = [f"{time:g}" for time in self.times]
        shown = ", ".join(times if len(times) <= 8 else [*times[:3], "...", times[-1]])
        withdrawals = ", with withdrawals" if self.removed else ""
        return f"interval censoring, {self.n:,} units inspected at {shown}{withdrawals}"


@dataclass(frozen=True, eq=False)
class _InspectedGroups(Design):
    """`Inspections` of groups that differ by their covariates or their ages at entry."""

    plan: Inspections
    groups: UnitBlock

    @property
    def _columns(self) -> int:
        return self.plan._columns * self.groups.left.size

    def _draw(self, law: Any, generator: np.random.Generator, size: int) -> UnitBlock:
        groups, times = self.groups, np.array(self.plan.times)
        hazard = hazards_at(law, groups, times)
        chance = -np.expm1(-np.diff(hazard, prepend=0.0))
        alive = np.repeat(groups.weight.astype(np.int64), size, axis=0)
        failed, withdrawn = np.zeros((2, size, groups.left.size, times.size), dtype=np.int64)
        for k, removed in enumerate(self.plan._scheme):
            failed[..., k] = binomial(generator, alive, chance[..., k], size)
            alive -= failed[..., k]
            if removed:
                present = alive if groups.entry is None else alive * (groups.entry <= times[k])
                withdrawn[..., k] = by_lot(generator, present, removed)
                alive -= withdrawn[..., k]
        left = np.concatenate([[origin_of(law, groups)], times[:-1], times])
        right = np.append(times, np.full(times.size, np.inf))
        return counted_block(groups, left, right, np.concatenate([failed, withdrawn], axis=-1))
