"""Newton's method for a block of small minimisation problems.

A `Problem` takes the numbers of the rows still being solved and returns their objective, so that
finished rows cost nothing. An objective maps points of shape (..., rows, p) to values of shape
(..., rows). It should be a mean over observations, since the tolerances are absolute.
"""

import itertools
from collections.abc import Callable
from enum import IntEnum
from functools import cache
from typing import NamedTuple, TypeAlias

import numpy as np

from pybsgof.numerics import Array
from pybsgof.numerics.interrupt import check_interrupt

Objective: TypeAlias = Callable[[Array], Array]
Problem: TypeAlias = Callable[[Array], Objective]
Derivatives: TypeAlias = Callable[[Array, Array], tuple[Array, Array]]

_STEP = 5e-5
_LONGEST_AXIS = 300.0
_FRACTIONS = (1.0, 0.5, *(0.25**k for k in range(1, 14)))


class Status(IntEnum):
    """How the search of one row ended."""

    CONVERGED = 0
    LIMIT = 1
    """The objective levels off toward an edge of the space; the point stands for that limit."""
    STALLED = 2
    """The search stopped short of a verified optimum; the point is the best one seen."""
    UNDEFINED = 3
    """The problem has no finite objective, or too few data; the point means nothing."""


class Minimum(NamedTuple):
    """The end of a search, one row a problem."""

    point: Array
    value: Array
    status: Array
    axes: Array
    """Columns along which the objective's curvature is about 1: a root of the inverse Hessian."""


def symmetric_eigen(matrix: Array) -> tuple[Array, Array]:
    """`numpy.linalg.eigh` of a stack, in no set order, and in closed form up to 2 by 2."""
    size = matrix.shape[-1]
    if size == 1:
        return matrix[..., 0], np.ones_like(matrix)
    if size > 2:
        values, vectors = np.linalg.eigh(matrix)
        return values, vectors
    a, b, d = matrix[..., 0, 0], matrix[..., 0, 1], matrix[..., 1, 1]
    angle = 0.5 * np.arctan(np.divide(2 * b, a - d, out=np.full_like(b, np.inf), where=a != d))
    cos, sin = np.cos(angle), np.sin(angle)
    shift = b * sin / cos
    vectors = np.stack([cos, -sin, sin, cos], axis=-1).reshape(matrix.shape)
    return np.stack([a + shift, d - shift], axis=-1), vectors


@cache
def _stencil(size: int) -> Array:
    unit = np.eye(size)
    half = [*unit, *(unit[i] + unit[j] for i, j in itertools.combinations(range(size), 2))]
    return np.concatenate([half, np.negative(half)])


def differences(
    objective: Objective, point: Array, value: Array, axes: Array, step: float = _STEP
) -> tuple[Array, Array]:
    """Central-difference gradient and Hessian along the columns of `axes`."""
    size = point.shape[-1]
    offsets = np.tensordot(_stencil(size), axes, axes=(1, 2))
    ahead, behind = np.split(objective(point + step * offsets), 2)
    bend = (ahead + behind - 2 * value) / step**2
    hessian = np.empty(axes.shape)
    for i in range(size):
        hessian[:, i, i] = bend[i]
    for k, (i, j) in enumerate(itertools.combinations(range(size), 2), start=size):
        hessian[:, i, j] = hessian[:, j, i] = (bend[k] - bend[i] - bend[j]) / 2
    return (ahead[:size] - behind[:size]).T / (2 * step), hessian


def newton(
    problem: Problem,
    start: Array,
    *,
    unit: Array | float = 1.0,
    derivatives: Derivatives | None = None,
    iterations: int = 200,
) -> Minimum:
    """Minimise each row's smooth objective from its row of `start`.

    `unit` is the size of a large move in each coordinate. `derivatives(rows, points)` gives exact
    gradients and Hessians; without it they are differences along axes that follow the Hessian, so
    that neither the scale nor the correlation of the coordinates matters. Negative curvature is
    taken in absolute value, and a value that is not finite counts as worse than any other.
    """
    point = np.array(start, dtype=float)
    count, size = point.shape
    unit = np.broadcast_to(unit, point.shape)
    axes = unit[:, :, None] * np.eye(size)
    reach = np.full(count, 2.0)
    with np.errstate(all="ignore"):
        value = np.array(problem(np.arange(count))(point))
        status = np.where(np.isfinite(value), Status.STALLED, Status.UNDEFINED)
        rows = np.flatnonzero(np.isfinite(value))
        for _ in range(iterations):
            if rows.size == 0:
                break
            check_interrupt()
            here, frame = point.take(rows, axis=0), axes.take(rows, axis=0)
            if derivatives is None:
                slopes = differences(problem(rows), here, value[rows], frame)
            else:
                slopes = derivatives(rows, here)
            move = _plan(*slopes, frame, unit.take(rows, axis=0), exact=derivatives is not None)
            axes[rows] = move.axes
            settled = move.trusted & move.convex & (move.gain < 1e-8) & (move.length < 1e-3)
            level = move.trusted & ~settled & (move.gain < 1e-10) & move.flat
            point[rows[settled]] += move.step[settled]
            value[rows[settled]] -= move.gain[settled] / 2
            status[rows[settled]] = Status.CONVERGED
            status[rows[level]] = Status.LIMIT

            going = np.flatnonzero(~settled & ~level & move.finite)
            share = np.minimum(1.0, reach[rows[going]] / move.length[going])
            step = move.step.take(going, axis=0) * share[:, None]
            taken = _descend(problem, rows[going], point, value, step)
            reach[rows[going]] = np.where((share < 1) & (taken == 1), 2 * reach[rows[going]], 2.0)
            stuck = going[(taken == 0) & move.trusted[going]]
            noise = stuck[move.gain[stuck] < 1e-7]
            verified = np.where(move.convex[noise], Status.CONVERGED, Status.STALLED)
            status[rows[noise]] = np.where(move.flat[noise], Status.LIMIT, verified)
            ended = settled | level
            ended[stuck] = True
            rows = rows[~ended]
    return Minimum(point, value, status, axes)


class _Move(NamedTuple):
    step: Array
    length: Array  # of the step, in units
    gain: Array  # twice the fall that the step promises
    axes: Array  # for the next iteration
    finite: Array
    trusted: Array  # the differences were taken at a suitable scale
    convex: Array
    flat: Array  # some direction has no curvature to speak of


def _rows_last(array: Array) -> Array:
    """NumPy is much faster on a stack of tiny matrices when the stack is the last axis."""
    return np.ascontiguousarray(array.transpose(*range(1, array.ndim), 0))


def _plan(gradient: Array, hessian: Array, axes: Array, unit: Array, *, exact: bool) -> _Move:
    """Newton's step and the next axes. Derivatives are along `axes` unless they are `exact`."""
    gradient, hessian, axes, unit = map(_rows_last, (gradient, hessian, axes, unit))
    if exact:
        gradient = np.einsum("ib,ijb->jb", gradient, axes)
        hessian = np.einsum("ijb,ikb->jkb", axes, np.einsum("ijb,jkb->ikb", hessian, axes))
    finite = np.isfinite(gradient.sum(axis=0) + hessian.sum(axis=(0, 1)))
    if not finite.all():  # The differences left the domain: draw them in and try again.
        gradient = np.where(finite, gradient, 0.0)
        hessian = np.where(finite, hessian, 1e3 * np.eye(len(axes))[:, :, None])
    curvature, vectors = map(_rows_last, symmetric_eigen(hessian.transpose(2, 0, 1)))
    directions = np.einsum("ijb,jkb->ikb", axes, vectors)
    slope = np.einsum("ib,ijb->jb", gradient, vectors)
    span = np.abs(directions / unit[:, None]).max(axis=0)
    bend = np.maximum(np.abs(curvature), 1e-12 * span**2)
    step = -np.einsum("ijb,jb->ib", directions, slope / bend)
    stretch = np.minimum(1 / np.sqrt(np.clip(bend, 1e-4, 1e12)), _LONGEST_AXIS / span)
    return _Move(
        step=step.T,
        length=np.abs(step / unit).max(axis=0),
        gain=(slope**2 / bend).sum(axis=0),
        axes=(directions * stretch).transpose(2, 0, 1),
        finite=finite,
        trusted=finite & (exact | ((stretch > 0.1) & (stretch < 10)).all(axis=0)),
        convex=(curvature > 1e-9 * span**2).all(axis=0),
        flat=(bend < 1e-7 * span**2).any(axis=0),
    )


def _descend(problem: Problem, rows: Array, point: Array, value: Array, step: Array) -> Array:
    """Shorten each step until it goes down, take it, and return the fractions taken."""
    taken = np.zeros(rows.size)
    waiting = np.arange(rows.size)
    for fraction in _FRACTIONS:
        if waiting.size == 0:
            break
        trial = point.take(rows[waiting], axis=0) + fraction * step.take(waiting, axis=0)
        trial_value = problem(rows[waiting])(trial)
        lower = (trial_value < value[rows[waiting]]) & np.isfinite(trial_value)
        moved = rows[waiting[lower]]
        point[moved], value[moved] = trial.compress(lower, axis=0), trial_value[lower]
        taken[waiting[lower]] = fraction
        waiting = waiting[~lower]
    return taken
