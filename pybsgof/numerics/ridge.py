"""Minimisation when every kink or cliff of the objective lies across one coordinate.

That coordinate is found by golden-section search, which needs no derivatives. At each of its
values the objective is smooth in the others, which Newton's method solves.
"""

import math

import numpy as np

from pybsgof.numerics import Array
from pybsgof.numerics.newton import Minimum, Objective, Problem, Status, newton

_GOLDEN = (3 - math.sqrt(5)) / 2
_FARTHEST = 15.0
"""A search that is still falling this many units from its start is heading for a limit."""


class _Best:
    """The lowest point so far in each row, and the profile along the rough coordinate."""

    def __init__(self, problem: Problem, start: Array, rough: int, unit: Array) -> None:
        self.problem, self.rough, self.unit = problem, rough, unit
        self.point = np.array(start, dtype=float)
        self.value = np.full(len(start), np.inf)
        self.status = np.full(len(start), int(Status.UNDEFINED))

    def try_at(self, rows: Array, place: Array) -> Array:
        """Minimise over the smooth coordinates at `place`; keep and report any improvement."""
        trial = self.point[rows]
        trial[:, self.rough] = place
        smooth = np.arange(trial.shape[1]) != self.rough
        embed, held = np.eye(smooth.size)[smooth], trial * ~smooth

        def inner(part: Array) -> Objective:
            objective = self.problem(rows[part])
            return lambda point: objective(held[part] + point @ embed)

        if smooth.any():
            found = newton(inner, trial[:, smooth], unit=self.unit[rows][:, smooth], iterations=30)
            trial[:, smooth], value, status = found.point, found.value, found.status
        else:
            value, status = self.problem(rows)(trial), np.zeros(rows.size, dtype=int)
        lower = np.isfinite(value) & (value < self.value[rows])
        kept = rows[lower]
        self.point[kept], self.value[kept], self.status[kept] = (
            trial[lower],
            value[lower],
            status[lower],
        )
        return lower


def ridge_search(
    problem: Problem, start: Array, rough: int, *, unit: Array, axes: Array
) -> Minimum:
    """Minimise each row's objective, whose profile along coordinate `rough` has one valley."""
    with np.errstate(all="ignore"):
        best = _Best(problem, start, rough, unit)
        here = best.point[:, rough]  # a view, which follows the best point
        usable = np.flatnonzero(best.try_at(np.arange(len(start)), here))
        stride = 0.2 * np.minimum(np.linalg.norm(axes[:, rough], axis=-1), unit[:, rough])
        low, high = here - stride, here + stride
        gone = np.zeros(len(start), dtype=bool)
        falling = np.zeros(len(start), dtype=bool)
        for ahead, behind in ((high, low), (low, high)):
            rows = usable[~falling[usable]]
            while rows.size:
                before = here[rows]
                lower = best.try_at(rows, ahead[rows])
                rows, before = rows[lower], before[lower]
                behind[rows], falling[rows] = before, True
                ahead[rows] += (ahead[rows] - before) * 1.6
                gone[rows] = np.abs(here[rows] - start[rows, rough]) > _FARTHEST * unit[rows, rough]
                rows = rows[~gone[rows]]
        rows = usable[~gone[usable]]
        while rows.size:
            before = here[rows]
            upward = high[rows] - before > before - low[rows]
            place = before + _GOLDEN * (np.where(upward, high[rows], low[rows]) - before)
            lower = best.try_at(rows, place)
            end, raises_low = np.where(lower, before, place), lower == upward
            low[rows[raises_low]], high[rows[~raises_low]] = end[raises_low], end[~raises_low]
            rows = rows[high[rows] - low[rows] > 1e-8 * stride[rows] + 1e-15 * np.abs(before)]
    best.status[gone] = Status.LIMIT
    return Minimum(best.point, best.value, best.status, axes)
