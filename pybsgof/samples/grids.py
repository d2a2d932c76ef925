"""Finds the grid on which times were recorded, from their values and their ties."""

from typing import NamedTuple

import numpy as np
from scipy import special

from pybsgof.numerics import Array

GRID_TOLERANCE = 1e-4
"""How far from a grid point a value may lie, in steps."""
_COARSER = 4.5
"""The least ratio of two steps. Below it, rounding a second time fills the cells unevenly."""


class Grid(NamedTuple):
    """The points ``origin + k * step``."""

    step: float
    origin: float

    def offsets(self, values: Array) -> Array:
        """The distance of each value from its nearest point."""
        lengths = values - self.origin
        return np.abs(lengths - self.step * np.rint(lengths / self.step))

    def tally(self, values: Array) -> tuple[Array, Array]:
        """The numbers k of the points that values round to, and how many round to each."""
        return np.unique(np.rint((values - self.origin) / self.step), return_counts=True)


def _noise(values: Array) -> float:
    return 4 * np.spacing(np.abs(values).max())


def gaps_between(values: Array) -> Array:
    """The gaps between neighbouring values, ascending, apart from floating-point error."""
    gaps = np.diff(np.sort(values))
    return np.sort(gaps[gaps > _noise(values)])


def find_step(values: Array) -> float | None:
    """The largest step of a grid through all `values`, or None if they lie on no grid.

    The step need not be decimal, so that a change of units changes it by the same factor.
    """
    distinct = np.unique(values)
    gaps, noise = gaps_between(distinct), _noise(distinct)
    if gaps.size == 0:
        return None
    few = gaps[:8]
    for parts in range(1, 2001):
        step = gaps[0] / parts
        if noise > GRID_TOLERANCE * step:
            break
        if np.any(Grid(step, 0.0).offsets(few) > GRID_TOLERANCE * step + noise * few / gaps[0]):
            continue
        step = np.ptp(distinct) / np.rint(gaps / step).sum()  # The whole range gives more digits.
        if Grid(step, distinct[0]).offsets(distinct).max() <= GRID_TOLERANCE * step:
            return float(f"{step:.12g}")
    return None


def find_grid(values: Array) -> Grid | None:
    """The grid that accounts for the ties among `values`, or None.

    It is coarser than `find_step`'s if the values lie only near its points, as after a change of
    units, or if only some of them were recorded on it.
    """
    step = find_step(values)
    grid = _nearby_grid(values, step or 0.0) or (Grid(step, float(values.min())) if step else None)
    while coarser := _grid_of_digits(values, grid) or _grid_of_heaps(values, grid):
        grid = coarser
    return grid


def _nearby_grid(values: Array, finest: float) -> Grid | None:
    """The grid of the smallest gaps, if values often tie but never differ by a step or two."""
    gaps = gaps_between(values)
    ties = np.count_nonzero(values > values.min()) - gaps.size  # The first may hold a whole tail.
    if ties < 3 or gaps.size == 0 or gaps[0] < 2.5 * finest:
        return None
    single = gaps[gaps < 1.5 * gaps[0]]
    grid = Grid(float(np.ptp(values) / np.rint(gaps / single.mean()).sum()), float(values.min()))
    near = grid.offsets(values).max() < 0.25 * grid.step
    return grid if near and 3 * single.size > gaps.size else None


def _grid_of_digits(values: Array, fine: Grid | None) -> Grid | None:
    """Ten times the step, if the values past a power of ten have a place fewer, and often tie."""
    if fine is None or values.min() <= 0:
        return None
    power = 10 ** np.floor(np.log10(values.max()))
    grid, top = Grid(float(f"{10 * fine.step:.12g}"), float(power)), values[values >= power]
    ties = top.size - np.unique(top).size
    telling = ties >= max(3, values.size / 20) and np.sum(top > power) >= 3 and np.ptp(top) > 0
    return grid if telling and grid.offsets(top).max() < GRID_TOLERANCE * fine.step else None


def _grid_of_heaps(values: Array, fine: Grid | None) -> Grid | None:
    """A grid through the commonest values, if its points hold far more than their neighbours."""
    if fine is None:
        points, counts = np.unique(values, return_counts=True)
    else:
        cells, counts = fine.tally(values)
        points = fine.origin + fine.step * cells
    order = np.argsort(-counts, kind="stable")
    common = points[order[:8]][counts[order[:8]] > 1]
    best, most = None, 0.0
    for step in np.unique(np.abs(common[:, None] - common)):
        cell = fine.step if fine else GRID_TOLERANCE * step
        if step <= _COARSER * cell:
            continue
        grid = Grid(float(f"{step:.12g}"), float(common[0]))
        # The commonest value is left out, since a smooth density has a peak too.
        away = np.where(np.abs(points - grid.origin) > step / 2, grid.offsets(points), np.inf)
        heaps = counts[away < cell / 2]
        on, beside = heaps.sum(), counts[np.abs(away - cell) < cell / 2].sum()
        evidence = on * np.log(on * step / (cell * values.size)) if on else 0.0
        large = heaps.size > 1 and on > max(3 * beside, values.size / 5)
        if large and evidence > most and _exceeds(on, beside, 1e-3):
            best, most = grid, evidence
    return best


def _exceeds(count: int, other: int, level: float) -> bool:
    """Whether `count` is more than the half of `other` that it should be, at this level."""
    return bool(count > other and special.bdtrc(count - 1, count + other, 1 / 3) < level)


def has_stray_ties(values: Array, grid: Grid) -> bool:
    """Whether more values tie than rounding to `grid` explains.

    Under a smooth density, ties between two empty cells are at most half as common as occupied
    neighbours. The first cell is left out, since it may hold a whole tail.
    """
    cells, counts = grid.tally(values)
    touching = np.diff(cells) == 1
    alone = ~touching & ~np.append(touching[1:], False)
    return _exceeds(np.sum(counts[1:][alone] - 1), touching.sum(), 0.01)
