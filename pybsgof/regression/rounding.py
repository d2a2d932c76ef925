"""Rounded lifetimes: the data and every simulated sample are rounded, and their ties spread."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from pybsgof.goodness.resolution import design_with_rounding
from pybsgof.numerics import Array
from pybsgof.regression.block import RegressionBlock, group_numbers
from pybsgof.regression.data import ModelData
from pybsgof.samples.block import Block
from pybsgof.samples.rounding import Rounded, places_in_runs
from pybsgof.samples.sample import Sample


@dataclass(frozen=True)
class Rounding:
    """The grid of the recorded times, if any, and a number for each distinct row of covariates."""

    grid: Rounded | None
    groups: Array
    notes: tuple[str, ...]

    @classmethod
    def of(cls, data: ModelData, resolution: Any) -> Self:
        """Read `resolution` as `gof` does."""
        design, notes = design_with_rounding(Sample(data.time, data.event), resolution, (0, np.inf))
        groups = group_numbers(data.x.to_numpy())
        return cls(design if isinstance(design, Rounded) else None, groups, tuple(notes))

    @property
    def step(self) -> float:
        """The grid's step, or 0."""
        return 0.0 if self.grid is None else self.grid.resolution

    def spread(self, block: RegressionBlock) -> RegressionBlock:
        """Round, then spread evenly over their cell the failures with equal time and covariates."""
        if self.grid is None:
            return block
        with np.errstate(over="ignore"):
            time = self.grid._round(Block(np.exp(block.y))).time
        key = time if block.failed is None else np.where(block.failed, time, np.nan)
        order = np.lexsort((key, np.broadcast_to(self.groups, key.shape)), axis=-1)
        place = np.empty(key.shape)
        runs = places_in_runs(np.take_along_axis(key, order, axis=-1), self.groups[order])
        np.put_along_axis(place, order, runs, axis=-1)
        half = np.minimum(self.step / 2, time)
        return RegressionBlock(np.log(time + half * (2 * place - 1)), block.x, block.failed)
