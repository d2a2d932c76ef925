"""Where a search begins: at the best of a family's starts, and again near rival optima."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple, Self, TypeAlias

import numpy as np

from pybsgof.distributions.family import Family, Values
from pybsgof.distributions.kernels.base import KernelFamily
from pybsgof.distributions.positions import PlottingPositions
from pybsgof.estimation.parametrization import Parametrization
from pybsgof.numerics import Array
from pybsgof.numerics.newton import Status


class Estimates(NamedTuple):
    """The fits of a block: a distribution with parameters in columns, and a `Status` a row."""

    law: Family
    status: Array

    def redo(self, rows: Array, space: Parametrization, fit: Callable[[], "Estimates"]) -> Self:
        """Overwrite some `rows` with another fit of them, which is made only if there are any."""
        if rows.size:
            law, self.status[rows] = fit()
            for key in space.free:
                getattr(self.law, key)[rows] = getattr(law, key)
        return self


Criterion: TypeAlias = Callable[[Any, Family], Array]
"""The value to minimise for each sample of a block, scaled as a mean over its observations."""
Refiner: TypeAlias = Callable[[Any, Array], Estimates]
"""Finds the optimum of each sample of a block from its starting point."""

_MANY_FAILURES = 40
"""With this many, an optimum that is like the data has no rival."""
_HOPELESS = 15.0
"""A start whose log-likelihood is this far below an optimum's is not tried."""


def best_start(criterion: Criterion, space: Parametrization, block: Any) -> Array:
    """For each sample, the family's candidate start with the lowest criterion."""
    return _best(criterion, space, block, space.family.starts(block.points(), space.fixed))


def _best(
    criterion: Criterion, space: Parametrization, block: Any, candidates: list[Values]
) -> Array:
    best = space.point(candidates[0], len(block))
    if len(candidates) > 1:
        lowest = np.full(len(block), np.inf)
        for candidate in candidates:
            point = space.point(candidate, len(block))
            value = criterion(block, space.law(point))
            better = (value < lowest) & np.isfinite(value + point.sum(axis=-1))
            best[better], lowest[better] = point[better], value[better]
    return best


def from_starts(
    refine: Refiner,
    criterion: Criterion,
    space: Parametrization,
    block: Any,
    *,
    method: str = "mle",
) -> Estimates:
    """Refine the best start, and then each rival start that may lead to a better optimum.

    A heavy-tailed kernel, or the Cramer-von Mises distance, can take stray values as outliers of a
    narrow distribution or as part of a wide one, and may have an optimum for each. A distance that
    allows values below the support may have one for each number of them.
    """
    found = refine(block, best_start(criterion, space, block))
    law = found.law
    rivals: list[tuple[Array, Array]] = []
    if method == "cvm" or (isinstance(law, KernelFamily) and law.kernel.heavy_tailed):
        rivals.extend(_narrow_and_wide(criterion, space, block, law))
    rivals.extend(_other_shapes(criterion, space, block))
    if method in ("cvm", "ks", "adr", "ad2r") and law.endpoint in space.free:
        rivals.extend(_moved_ends(space, block.time, law))
    for rows, start in rivals:
        found = _keep_better(refine, criterion, space, block, found, rows, start)
    return found


def _keep_better(
    refine: Refiner,
    criterion: Criterion,
    space: Parametrization,
    block: Any,
    found: Estimates,
    rows: Array,
    start: Array,
) -> Estimates:
    """Search again from `start` in some `rows`, and take the optima that beat those `found`."""
    if not rows.size:
        return found
    part = block.rows(rows)
    law, status = refine(part, start)
    gain = criterion(part, found.law._rows(rows)) - criterion(part, law)
    better = (gain > 1e-7) & (status != Status.UNDEFINED)
    columns = {key: getattr(found.law, key).copy() for key in space.free}
    for key, column in columns.items():
        column[rows[better]] = getattr(law, key)[better]
    merged = found.status.copy()
    merged[rows[better]] = status[better]
    return Estimates(space.family._unchecked(columns | space.fixed), merged)


def _narrow_and_wide(
    criterion: Criterion, space: Parametrization, block: Any, law: Family
) -> Iterator[tuple[Array, Array]]:
    """Rows and their starts: from the densest half of the data, and light-tailed if df is free."""
    probes = _probes(block.points())
    doubtful = _unlike(law.cdf(probes.time), probes.probability, probes)
    rows = np.flatnonzero(doubtful | (block.failures < _MANY_FAILURES))
    if not rows.size:
        return
    block, law, family, fixed = block.rows(rows), law._rows(rows), space.family, space.fixed
    points = block.points()
    core = points.densest_half(np.log(points.time) if family.domain[0] == 0 else points.time)
    rivals = [(core, fixed)]
    if issubclass(family, KernelFamily) and "df" in space.free:
        rivals = [(core, fixed | {"df": 1.5}), (points, fixed | {"df": 30.0})]
    probes, value = _probes(points), criterion(block, law)
    for rival in rivals:
        start = _best(criterion, space, block, family.starts(*rival))
        other = space.law(start)
        hopeful = (criterion(block, other) - value) * block.failures < _HOPELESS
        hopeful &= _unlike(other.cdf(probes.time), law.cdf(probes.time), probes)
        yield rows[hopeful], start[hopeful]


def _other_shapes(
    criterion: Criterion, space: Parametrization, block: Any
) -> Iterator[tuple[Array, Array]]:
    """Every row, with a start at each of the family's `_rival_shapes` that can be reached."""
    for shape in space.family._rival_shapes:
        if shape.keys() <= space.free.keys():
            starts = space.family.starts(block.points(), space.fixed | shape)
            yield np.arange(len(block)), _best(criterion, space, block, starts)


def _moved_ends(space: Parametrization, time: Array, law: Family) -> Iterator[tuple[Array, Array]]:
    """Rows and starts that leave no value below the support, one fewer, or one or two more."""
    assert law.endpoint is not None
    outside = np.sum(time <= getattr(law, law.endpoint), axis=-1, keepdims=True)
    first = time[:, :1] - np.minimum(time[:, 1:2] - time[:, :1], np.abs(time[:, :1]) / 2) / 2
    gaps = np.hstack([first, (time[:, :-1] + time[:, 1:]) / 2])
    for count in (np.where(outside > 1, 0, -1), outside - 1, outside + 1, outside + 2):
        rows = np.flatnonzero((count >= 0) & (2 * count < time.shape[-1]))
        end = np.take_along_axis(gaps[rows], count[rows], axis=-1)
        yield rows, space.point(law._rows(rows).params | {law.endpoint: end}, rows.size)


def _probes(points: PlottingPositions) -> PlottingPositions:
    """Three of the points, spread over the sample."""
    at = (np.array([0.2, 0.5, 0.8]) * points.time.shape[-1]).astype(int)
    return PlottingPositions(points.time[:, at], points.probability[:, at], points.weight[:, at])


def _unlike(first: Array, second: Array, probes: PlottingPositions) -> Array:
    """Whether two distribution functions differ by much, for the share of units seen to fail."""
    return np.abs(first - second).max(axis=-1) > probes.probability[:, -1] / 8
