"""Where a search begins: at the best of a family's starts, and again near rival optima."""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from pybsgof.distributions.family import Family, Values
from pybsgof.distributions.kernels.base import KernelFamily
from pybsgof.distributions.points import Points
from pybsgof.estimation.chart import Chart
from pybsgof.numerics import Array
from pybsgof.numerics.newton import Status


class Estimates(NamedTuple):
    """A fit of each sample of a block: one law with parameters in columns, and a `Status` each."""

    law: Family
    status: Array


Criterion: TypeAlias = Callable[[Any, Family], Array]
"""The value to minimise for each sample of a block, scaled as a mean over its observations."""
Refiner: TypeAlias = Callable[[Any, Array], Estimates]
"""Finds the optimum of each sample of a block from its starting point."""

_MANY_FAILURES = 40
"""With this many, an optimum that is like the data has no rival."""
_HOPELESS = 15.0
"""A start whose log-likelihood is this far below an optimum's is not tried."""


def best_start(criterion: Criterion, chart: Chart, block: Any) -> Array:
    """For each sample, the family's candidate start with the lowest criterion."""
    return _best(criterion, chart, block, chart.family.starts(block.points(), chart.fixed))


def _best(criterion: Criterion, chart: Chart, block: Any, candidates: list[Values]) -> Array:
    best = chart.point(candidates[0], len(block))
    if len(candidates) > 1:
        lowest = np.full(len(block), np.inf)
        for candidate in candidates:
            point = chart.point(candidate, len(block))
            value = criterion(block, chart.law(point))
            better = (value < lowest) & np.isfinite(value + point.sum(axis=-1))
            best[better], lowest[better] = point[better], value[better]
    return best


def from_starts(
    refine: Refiner, criterion: Criterion, chart: Chart, block: Any, *, forgiving: bool = False
) -> Estimates:
    """Refine the best start, and then each rival start that may lead to a better optimum.

    A heavy-tailed kernel, or a criterion that is `forgiving` of outliers, can take stray values
    as outliers of a narrow law or as part of a wide one, and may have an optimum for each.
    """
    found = refine(block, best_start(criterion, chart, block))
    law = found.law
    if not (forgiving or (isinstance(law, KernelFamily) and law.kernel.heavy_tailed)):
        return found
    probes = _probes(block.points())
    doubtful = _unlike(found.law.cdf(probes.time), probes.probability, probes)
    rows = np.flatnonzero(doubtful | (block.failures < _MANY_FAILURES))
    if rows.size:
        part = Estimates(found.law._rows(rows), found.status[rows])
        found = _replace(
            chart, found, rows, _contest(refine, criterion, chart, block.rows(rows), part)
        )
    return found


def _contest(
    refine: Refiner, criterion: Criterion, chart: Chart, block: Any, found: Estimates
) -> Estimates:
    points = block.points()
    probes, value = _probes(points), criterion(block, found.law)
    for start in _rival_starts(criterion, chart, block, points):
        law = chart.law(start)
        hopeful = (criterion(block, law) - value) * block.failures < _HOPELESS
        rows = np.flatnonzero(
            hopeful & _unlike(law.cdf(probes.time), found.law.cdf(probes.time), probes)
        )
        if rows.size:
            part = block.rows(rows)
            law, status = refine(part, start[rows])
            reached = criterion(part, law)
            better = (reached < value[rows] - 1e-7) & (status != Status.UNDEFINED)
            value[rows[better]] = reached[better]
            found = _replace(
                chart, found, rows[better], Estimates(law._rows(better), status[better])
            )
    return found


def _rival_starts(criterion: Criterion, chart: Chart, block: Any, points: Points) -> list[Array]:
    """A narrow start from the densest half of the data, and a light-tailed one if df is free."""
    family, fixed = chart.family, chart.fixed
    core = points.densest_half(np.log(points.time) if family.domain[0] == 0 else points.time)
    rivals = [(core, fixed)]
    if issubclass(family, KernelFamily) and "df" in chart.free:
        rivals = [(core, fixed | {"df": 1.5}), (points, fixed | {"df": 30.0})]
    return [_best(criterion, chart, block, family.starts(*rival)) for rival in rivals]


def _probes(points: Points) -> Points:
    """Three of the points, spread over the sample."""
    at = (np.array([0.2, 0.5, 0.8]) * points.time.shape[-1]).astype(int)
    return Points(points.time[:, at], points.probability[:, at], points.weight[:, at])


def _unlike(first: Array, second: Array, probes: Points) -> Array:
    """Whether two distribution functions differ by much, for the share of units seen to fail."""
    return np.abs(first - second).max(axis=-1) > probes.probability[:, -1] / 8


def _replace(chart: Chart, found: Estimates, rows: Array, new: Estimates) -> Estimates:
    columns = {key: getattr(found.law, key).copy() for key in chart.free}
    for key, column in columns.items():
        column[rows] = getattr(new.law, key)
    status = found.status.copy()
    status[rows] = new.status
    return Estimates(chart.family._unchecked(columns | chart.fixed), status)
