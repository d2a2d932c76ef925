"""Minimises the largest of many absolute residuals, for a block of small problems.

Each step solves the linearised problem by Stiefel's exchange method. Where one more residual than
there are parameters is largest at the optimum, as is usual, the steps converge quadratically.
"""

import numpy as np

from pybsgof.numerics import Array
from pybsgof.numerics.interrupt import check_interrupt
from pybsgof.numerics.newton import Problem

_STEP = 1e-7
_TOLERANCE = 1e-13


def minimax(problem: Problem, start: Array, unit: Array) -> tuple[Array, Array]:
    """The points found, and which of them are verified minima.

    The problem's objective returns the residuals along a last axis, in an order in which
    neighbours behave alike. `unit` is the size of a large move in each coordinate.
    """
    point, (count, size) = np.array(start, dtype=float), start.shape
    rows, verified = np.arange(count), np.zeros(count, dtype=bool)
    residuals = problem(rows)(point)
    places = (np.arange(size + 1) + 0.5) / (size + 1) * residuals.shape[-1]
    reference = np.tile(places.astype(int), (count, 1))
    for _ in range(30):
        check_interrupt()
        nearby = problem(rows)(point[rows] + _STEP * np.eye(size)[:, None] * unit[rows])
        slopes = ((nearby - residuals) / _STEP).swapaxes(0, 1)
        step, bound, reference = _exchange(residuals, slopes, reference)
        largest, length = np.abs(residuals).max(axis=-1), np.abs(step).max(axis=-1)
        done = (largest - bound < _TOLERANCE) & (length < 1e-6)
        verified[rows[done]] = True
        step *= unit[rows] / np.maximum(length, 1.0)[:, None]
        waiting, moved = np.flatnonzero(~done & np.isfinite(length)), np.zeros_like(done)
        for fraction in (1.0, 0.5, 0.2, 0.05):
            if waiting.size:
                trial = point[rows[waiting]] + fraction * step[waiting]
                found = problem(rows[waiting])(trial)
                lower = np.abs(found).max(axis=-1) < largest[waiting]
                point[rows[waiting[lower]]], residuals[waiting[lower]] = trial[lower], found[lower]
                moved[waiting[lower]], waiting = True, waiting[~lower]
        rows, residuals, reference = rows[moved], residuals[moved], reference[moved]
        if not rows.size:
            break
    return point, verified


def _inverse(matrices: Array) -> Array:
    """NaN where a matrix is singular."""
    identity = np.eye(matrices.shape[-1])
    finite = np.isfinite(matrices).all(axis=(1, 2), keepdims=True)
    usable = finite & (np.linalg.det(np.where(finite, matrices, identity)) != 0)[:, None, None]
    return np.where(usable, np.linalg.inv(np.where(usable, matrices, identity)), np.nan)


def _exchange(residuals: Array, slopes: Array, reference: Array) -> tuple[Array, Array, Array]:
    """The step that minimises the largest linearised residual, that residual, and its places.

    The residuals at the `reference` are made equal in size, with signs under which no step can
    lower them all. The largest other one then replaces one of them, until none is larger.
    """
    count, size = slopes.shape[:2]
    rows, reference = np.arange(count), reference.copy()
    terms = np.concatenate([slopes, residuals[:, None]], axis=1)
    step, bound = np.full((count, size), np.nan), np.full(count, np.nan)
    for _ in range(40):
        inverse = _inverse(np.take_along_axis(terms, reference[rows, None], axis=-1))
        weights = inverse[..., -1]  # They cancel the slopes, and sum the residuals to 1.
        signs, level = np.sign(weights), 1 / np.abs(weights).sum(axis=-1)
        move = np.einsum("bjk,bj->bk", inverse, signs * level[:, None])
        linear = np.matmul(move[:, None], terms)[:, 0]
        worst = np.abs(linear).argmax(axis=-1)
        own = np.arange(rows.size)
        excess = np.abs(linear[own, worst]) - level
        done = excess < _TOLERANCE
        step[rows[done]], bound[rows[done]] = move[done, :size], level[done]
        entering = np.sign(linear[own, worst])[:, None] * terms[own, :size, worst]
        ratios = np.einsum("bjk,bk->bj", inverse[..., :size], entering) / weights
        going = excess >= _TOLERANCE
        reference[rows[going], ratios[going].argmax(axis=-1)] = worst[going]
        rows, terms = rows[going], terms[going]
        if not rows.size:
            break
    return step, bound, reference
