"""Rounded failure times, taken as the intervals that they stand for."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from pybsgof.numerics import Array
from pybsgof.samples.base import MAX_ROWS, Design, Traits
from pybsgof.samples.grids import GRID_TOLERANCE
from pybsgof.samples.observed_inspections import CommonInspections, regular_schedule
from pybsgof.samples.per_unit import PerUnit
from pybsgof.samples.units import UnitBlock

ROUNDINGS = {"nearest": 0.5, "up": 1.0, "down": 0.0}
"""The share of a cell that lies below the time recorded for it."""


def has_many_ties(block: UnitBlock) -> bool:
    """Whether the failures of a sample are so many, and so tied, that they are best counted."""
    failures = block.failures[0]
    tied = failures > 10 * np.unique(block.left[block.failed]).size
    return bool(failures > MAX_ROWS or (failures > 2000 and tied))


@dataclass(frozen=True)
class Cells(Design):
    """A design whose failures are known by their cell, (edge + k step, edge + (k + 1) step].

    The cell that reaches up to `lowest` starts at `floor`, as a lifetime is never recorded as 0.
    If the observed cells are given as `counted`, the count in each cell is drawn instead of lives.
    """

    design: Design
    step: float
    edge: float
    floor: float
    lowest: float
    counted: UnitBlock | None = None
    name = "interval"

    @classmethod
    def around(cls, design: Design, first: float, step: float, below: float, floor: float) -> Self:
        """The cells of times from `first` on, with the share `below` of a cell under its time."""
        edge, lowest = first + (1 - below) * step, -np.inf
        if floor > -np.inf:  # The first cell is that of the first time that can be recorded.
            place = np.floor((floor - edge) / step + 1 - below + GRID_TOLERANCE) + 1
            lowest = edge + step * min(place, 0)
        return cls(design, step, edge, floor, lowest)

    @property
    def n(self) -> int:
        return self.design.n

    @property
    def _traits(self) -> Traits:
        traits = self.design._traits._replace(intervals=True, resolution=self.step)
        if self._by_counts is None:
            return traits
        return traits._replace(parametric=True, counted=self._by_counts._has_shared_columns)

    def _of_units(self, units: UnitBlock) -> Design:
        counted = None if self.counted is None else self._in_cells(units)
        return replace(self, design=PerUnit(self.design, units), counted=counted)

    @cached_property
    def _by_counts(self) -> CommonInspections | None:
        block = self.counted
        if block is None or self.design._traits.intervals:
            return None
        assert block.right is not None
        limits = np.unique(block.right[block.failed])
        if np.ptp(limits) > MAX_ROWS * self.step:
            return None
        times = regular_schedule(block, limits, self.step)
        times = times[times > self.lowest - GRID_TOLERANCE * self.step]
        stop = self.design._traits.stop
        if stop is not None:
            times = np.append(times[times < stop], stop)
        return CommonInspections(block, times)

    def _columns_under(self, law: Any) -> int:
        return (self._by_counts or self.design)._columns_under(law)

    def _limits(self, cell: Array) -> tuple[Array, Array]:
        """The limits of the cells with these numbers."""
        low, high = self.edge + self.step * (cell - 1), self.edge + self.step * cell
        first = high < self.lowest + GRID_TOLERANCE * self.step
        low = np.where(first, self.floor, np.maximum(low, self.floor))
        high, stop = np.maximum(high, self.lowest), self.design._traits.stop
        return low, high if stop is None else np.where(low < stop, np.minimum(high, stop), high)

    def _in_cells(self, block: UnitBlock) -> UnitBlock:
        """Replace each exact time by its cell."""
        low, high = self._limits(np.ceil((block.left - self.edge) / self.step))
        low = low if block.entry is None else np.maximum(low, block.entry)
        right = np.where(block.exact, high, np.inf if block.right is None else block.right)
        return replace(block, left=np.where(block.exact, low, block.left), right=right)

    def _draw(self, law: Any, generator: np.random.Generator, size: int) -> UnitBlock:
        if self._by_counts is not None:
            return self._by_counts._draw(law, generator, size)
        drawn = self.design._draw(law, generator, size)
        return self._in_cells(drawn if isinstance(drawn, UnitBlock) else UnitBlock.of(drawn))

    def __str__(self) -> str:
        return f"{self.design}, with failure times in cells of width {self.step:g}"
