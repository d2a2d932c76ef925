"""Rounded failure times, taken as the intervals that they stand for."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from pybsgof.numerics import Array
from pybsgof.samples.designs import Design, Traits
from pybsgof.samples.grids import GRID_TOLERANCE
from pybsgof.samples.units import UnitBlock

ROUNDINGS = {"nearest": 0.5, "up": 1.0, "down": 0.0}
"""The share of a cell that lies below the time recorded for it."""


@dataclass(frozen=True)
class Cells(Design):
    """A design whose failures are known by their cell, (edge + k step, edge + (k + 1) step].

    The cell that reaches up to `lowest` starts at `floor`, as a lifetime is never recorded as 0.
    """

    design: Design
    step: float
    edge: float
    floor: float
    lowest: float
    name = "interval"

    @property
    def n(self) -> int:
        return self.design.n

    @property
    def _traits(self) -> Traits:
        return self.design._traits._replace(intervals=True, resolution=self.step)

    def _columns_under(self, law: Any) -> int:
        return self.design._columns_under(law)

    def _limits(self, high: Array) -> tuple[Array, Array]:
        """The limits of the cells that end at `high`."""
        first = high < self.lowest + GRID_TOLERANCE * self.step
        low = np.where(first, self.floor, np.maximum(high - self.step, self.floor))
        return low, np.maximum(high, self.lowest)

    def _draw(self, law: Any, generator: np.random.Generator, size: int) -> UnitBlock:
        drawn = self.design._draw(law, generator, size)
        block = drawn if isinstance(drawn, UnitBlock) else UnitBlock.of(drawn)
        cell = np.ceil((block.left - self.edge) / self.step)
        low, high = self._limits(self.edge + self.step * cell)
        low = low if block.entry is None else np.maximum(low, block.entry)
        left, right = np.where(block.failed, low, block.left), np.where(block.failed, high, np.inf)
        return replace(block, left=left, right=right)

    def __str__(self) -> str:
        return f"{self.design}, with failure times in cells of width {self.step:g}"
