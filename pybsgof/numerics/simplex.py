"""The Nelder-Mead search for a block of problems whose objectives have kinks."""

import numpy as np

from pybsgof.numerics import Array
from pybsgof.numerics.interrupt import check_interrupt
from pybsgof.numerics.newton import Minimum, Objective, Problem, Status

_RESTARTS = 30


def nelder_mead(problem: Problem, start: Array, axes: Array) -> Minimum:
    """Minimise each row's objective from `start`, with first moves along the columns of `axes`.

    A simplex can collapse on a kink short of the minimum. Each row therefore restarts, in a new
    orientation, until a whole search gains nothing.
    """
    point = np.array(start, dtype=float)
    count, size = point.shape
    turns = np.random.default_rng(0)  # Fixed orientations: the search is deterministic.
    with np.errstate(all="ignore"):
        value = _finite(problem(np.arange(count)), point)
        status = np.where(np.isfinite(value), Status.STALLED, Status.UNDEFINED)
        rows = np.flatnonzero(np.isfinite(value))
        for attempt in range(_RESTARTS):
            if rows.size == 0:
                break
            turn = np.linalg.qr(turns.standard_normal((size, size)))[0]
            edges = (axes[rows] @ turn).transpose(2, 0, 1) * (0.02 if attempt else 0.2)
            corners = np.concatenate([point[None, rows], point[rows] + edges])
            point[rows], found = _search(problem, rows, corners)
            done = (value[rows] - found < 1e-12 * (1 + np.abs(found))) & (attempt > 0)
            value[rows] = found
            status[rows[done]] = Status.CONVERGED
            rows = rows[~done]
    return Minimum(point, value, status, axes)


def _finite(objective: Objective, points: Array) -> Array:
    values = objective(points)
    return np.where(np.isfinite(values), values, np.inf)


def _search(problem: Problem, rows: Array, corners: Array) -> tuple[Array, Array]:
    """Run one search from `corners`, of shape (p + 1, rows, p)."""
    objective = problem(rows)
    heights = _finite(objective, corners)
    best, lowest = np.empty(corners.shape[1:]), np.empty(rows.size)
    live = np.arange(rows.size)
    for _ in range(200 * corners.shape[-1]):
        check_interrupt()
        order = np.argsort(heights, axis=0, kind="stable"), np.arange(live.size)
        corners, heights = corners[order], heights[order]
        best[live], lowest[live] = corners[0], heights[0]
        going = heights[-1] - heights[0] > 1e-13 * (1 + np.abs(heights[0]))
        if not going.all():
            live, corners, heights = live[going], corners[:, going], heights[:, going]
            if live.size == 0:
                break
            objective = problem(rows[live])
        centre = corners[:-1].mean(axis=0)
        away = centre - corners[-1]
        mirrored = _finite(objective, centre + away)
        factor = np.where(mirrored < heights[0], 2.0, np.where(mirrored < heights[-1], 0.5, -0.5))
        second = _finite(objective, centre + factor[:, None] * away)
        keep = (mirrored < heights[-2]) & ((factor != 2) | (mirrored <= second))
        shrink = ~keep & ~(second < np.minimum(mirrored, heights[-1]))
        factor = np.where(keep, 1.0, np.where(shrink, -1.0, factor))
        corners[-1], heights[-1] = centre + factor[:, None] * away, np.where(keep, mirrored, second)
        if shrink.any():
            corners[1:, shrink] = (corners[1:, shrink] + corners[0, shrink]) / 2
            heights[1:, shrink] = _finite(problem(rows[live[shrink]]), corners[1:, shrink])
    return best, lowest
