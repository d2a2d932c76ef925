"""Rounded data: simulating the rounding, and spreading the ties it makes."""

import numbers
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from pybsgof.checks import is_number, positive_number
from pybsgof.distributions.base import Distribution
from pybsgof.errors import DataError
from pybsgof.numerics import Array
from pybsgof.samples.base import Design, Traits
from pybsgof.samples.block import Block, GroupedBlock
from pybsgof.samples.grids import GRID_TOLERANCE
from pybsgof.samples.units import UnitBlock, group_numbers


def _opens_run(values: Array) -> Array:
    opens = np.ones(values.shape, dtype=bool)
    np.not_equal(values[:, 1:], values[:, :-1], out=opens[:, 1:])
    return opens


def places_in_runs(key: Array, group: Array | None = None) -> Array:
    """(j - 1/2) / k for the j-th of k neighbours in a row with equal `key` and `group`."""
    opens = _opens_run(key) if group is None else _opens_run(key) | _opens_run(group)
    first = np.flatnonzero(opens)
    sizes = np.diff(first, append=key.size)
    place = (np.arange(0.5, key.size) - np.repeat(first, sizes)) / np.repeat(sizes, sizes)
    return place.reshape(key.shape)


def _has_exact_times(design: Design) -> bool:
    traits = design._traits
    return traits.parametric and not (traits.resolution or traits.intervals)


@dataclass(frozen=True)
class Rounded(Design):
    """A design whose times are recorded to the nearest ``origin + k * resolution``.

    Parameters
    ----------
    design : Design
        How the exact times are censored.
    resolution : float
        The step between the times that can be recorded.
    origin : float
        One of those times.
    floor, ceiling : float
        A value that would be rounded to `floor` or below, such as a lifetime to zero, is recorded
        as the first grid point above it, and likewise at `ceiling`. A distribution on the whole
        line needs ``floor=-math.inf``.

    Examples
    --------
    >>> from pybsgof import Complete, Weibull
    >>> Rounded(Complete(3), 10).simulate(Weibull(200, 52), rng=1).time.tolist()
    [50.0, 50.0, 50.0]
    """

    design: Design
    resolution: float
    origin: float = 0.0
    floor: float = 0.0
    ceiling: float = np.inf
    name = "rounded"

    def __post_init__(self) -> None:
        if not isinstance(self.design, Design) or not _has_exact_times(self.design):
            raise DataError(f"Rounded wraps a design of exact times; got {self.design!r}.")
        if not is_number(self.origin):
            raise DataError(f"origin must be a finite number; got {self.origin!r}.")
        ends = (self.floor, self.ceiling)
        if not all(isinstance(end, numbers.Real) for end in ends) or not self.floor < self.ceiling:
            raise DataError(f"floor and ceiling must be two ascending numbers; got {ends!r}.")
        self._set(resolution=positive_number(self.resolution, "resolution"))

    @property
    def n(self) -> int:
        return self.design.n

    @property
    def _traits(self) -> Traits:
        return self.design._traits._replace(resolution=self.resolution)

    @property
    def _columns(self) -> int:
        return self.design._columns

    @property
    def _ends_within_a_cell(self) -> bool:
        """Whether the test stops at a failure, with survivors, and so sees part of a cell."""
        withdrawals = self._traits.withdrawals
        return withdrawals is not None and bool(withdrawals[-1])

    def _columns_under(self, law: Distribution) -> int:
        return self.design._columns_under(law)

    def _as_observed(self, block: Any) -> Design:
        return self.design._as_observed(block)

    def _with_stops(self, stops: Array | None) -> Design:
        return replace(self, design=self.design._with_stops(stops))

    def _ends(self, units: UnitBlock, generator: np.random.Generator, size: int) -> Array:
        return self.design._ends(units, generator, size)

    def _observe(self, life: Array, units: UnitBlock, generator: np.random.Generator) -> UnitBlock:
        return self._spread_units(self.design._observe(life, units, generator))

    def _draw(self, law: Distribution, generator: np.random.Generator, size: int) -> Block:
        return self._spread(self._exact(law, generator, size))

    def _record(self, law: Distribution, generator: np.random.Generator, size: int) -> Block:
        return self._round(self._exact(law, generator, size))

    def _exact(self, law: Distribution, generator: np.random.Generator, size: int) -> Block:
        """Draw the times before rounding, unless many would be piled up at the floor."""
        if np.min(law.support()[0]) < self.floor and np.max(law.cdf(self.floor)) > 1e-3:
            raise DataError(
                f"{law!r} has values below {self.floor:g}, which this design would record as above "
                "it. For a distribution on the whole line, use Rounded(design, resolution, "
                "floor=-math.inf)."
            )
        return self.design._draw(law, generator, size)

    def _extreme_cells(self) -> tuple[float, float]:
        low, high = ((end - self.origin) / self.resolution for end in (self.floor, self.ceiling))
        return np.floor(low + GRID_TOLERANCE) + 1, np.ceil(high - GRID_TOLERANCE) - 1

    def _round(self, block: Block) -> Block:
        """Round the times as they would be recorded. A type I test keeps its planned end."""
        cell = np.rint((block.time - self.origin) / self.resolution)
        cell = np.clip(cell, *self._extreme_cells())
        time = self.origin + cell * self.resolution
        if block.failed is None:
            return Block(time, None, block.withdrawn)
        if self._traits.stop is not None:
            end = block.time[:, -1:]
            time = np.where(block.failed, time, end)
            return Block(np.minimum(time, end), block.failed, block.withdrawn)
        assert block.withdrawn is not None
        order = np.argsort(2 * cell - block.failed, axis=-1, kind="stable")  # failures first
        columns = (time, block.failed, block.withdrawn)
        return Block(*(np.take_along_axis(column, order, axis=-1) for column in columns))

    def _limits(self, time: Array, *, whole: bool) -> tuple[Array, Array]:
        """The cell of each rounded time. If `whole`, the outermost reach the floor and ceiling."""
        cell = np.rint((time - self.origin) / self.resolution)
        centre = self.origin + cell * self.resolution
        low = np.maximum(centre - self.resolution / 2, self.floor)
        high = np.minimum(centre + self.resolution / 2, self.ceiling)
        if whole:
            lowest, highest = self._extreme_cells()
            low = np.where(cell > lowest, low, self.floor)
            high = np.where(cell < highest, high, self.ceiling)
        if (stop := self._traits.stop) is not None:
            high = np.minimum(high, stop)
        return low, high

    def _spread(self, block: Block, law: Distribution | None = None) -> Block:
        """Round, then place the k failures recorded alike at fractions (j - 1/2) / k of their cell.

        The fractions are of the cell's length or, given a `law`, of its probability. The data and
        every replicate pass through this, so ties neither break a statistic nor inflate it against
        its null distribution.
        """
        block = self._round(block)
        key = block.time if block.failed is None else np.where(block.failed, block.time, np.nan)
        place = places_in_runs(key)
        low, high = self._limits(block.time, whole=law is not None)
        if law is None:
            time = low + (high - low) * place
        else:
            start = law.cumulative_hazard(low)
            hazard = start - np.log1p(place * np.expm1(start - law.cumulative_hazard(high)))
            if self._ends_within_a_cell:
                # The last cell's failures are the first few that it would have held.
                last = block.time == block.time[:, -1:]
                expected = start + np.cumsum(last / block.at_risk, axis=-1)
                hazard = np.where(last, np.minimum(hazard, expected), hazard)
            time = np.clip(law.inverse_cumulative_hazard(hazard), low, high)
        if block.failed is not None:  # A censored unit outlives the failures of its cell.
            time = np.maximum.accumulate(np.where(block.failed, time, block.time), axis=-1)
        return Block(time, block.failed, block.withdrawn)

    def _spread_units(self, block: UnitBlock) -> UnitBlock:
        """`_spread` for units in any order. Failures tie only if their covariates are equal."""
        time, stop = self._round(Block(block.left)).time, self._traits.stop
        time = time if stop is None else np.where(block.failed, np.minimum(time, stop), stop)
        key = np.where(block.failed & (block.weight > 0), time, np.nan)
        groups = np.zeros(key.shape[-1]) if block.x is None else group_numbers(block.x[0])
        order = np.lexsort((key, np.broadcast_to(groups, key.shape)), axis=-1)
        place = np.empty(key.shape)
        runs = places_in_runs(np.take_along_axis(key, order, axis=-1), groups[order])
        np.put_along_axis(place, order, runs, axis=-1)
        low, high = self._limits(time, whole=False)
        if block.entry is not None:  # Rounding must not put a unit's exit before its entry.
            low, time = np.maximum(low, block.entry), np.maximum(time, block.entry)
        time = np.where(block.failed, low + (high - low) * place, time)
        right = None if block.right is None else np.where(block.failed, time, np.inf)
        return replace(block, left=time, right=right)

    def _grouped(self, block: Block) -> GroupedBlock:
        """Round, and count the failures and the censored units at each recorded time."""
        block = self._round(block)
        column = np.cumsum(_opens_run(block.time), axis=-1) - 1
        shape = (len(block), column.max() + 1)
        slot = (column + shape[1] * np.arange(len(block))[:, None]).ravel()

        def count(units: Array) -> Array:
            weights = np.broadcast_to(units, column.shape).ravel()
            return np.bincount(slot, weights, shape[0] * shape[1]).reshape(shape)

        time = np.repeat(block.time[:, -1:], shape[1], axis=-1)
        time.flat[slot] = block.time.ravel()
        withdrawn = None if block.withdrawn is None else count(block.withdrawn)
        low, high = self._limits(time, whole=True)
        return GroupedBlock(time, count(block.events), withdrawn, low=low, high=high)

    def __str__(self) -> str:
        return f"{self.design}, rounded to steps of {self.resolution:g}"
