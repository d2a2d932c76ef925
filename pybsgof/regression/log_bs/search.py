"""Maximisation of the likelihood of a standardized block, from one start or from many."""

from typing import NamedTuple

import numpy as np

from pybsgof.distributions.kernels import Kernel
from pybsgof.numerics import Array
from pybsgof.numerics.newton import Objective, Status, newton
from pybsgof.regression.log_bs.block import RegressionBlock
from pybsgof.regression.log_bs.terms import loglik, score_and_information

_BIMODAL = 2.0
"""Above this alpha the log-times of the normal kernel have two modes."""
_HEAVY_TAIL = 4.0
_CELLS = 2**16
_SAME_HEIGHT = 1e-7


class Maximum(NamedTuple):
    """The end of each row's search."""

    point: Array
    loglik: Array
    status: Array

    def keep_higher(self, rows: Array, other: "Maximum") -> None:
        """Take over the results of `other`, which belong to `rows`, where they are better."""
        gain = other.loglik - self.loglik[rows]
        verified = (other.status == Status.CONVERGED) & (self.status[rows] != Status.CONVERGED)
        better = gain > np.where(verified, -_SAME_HEIGHT, _SAME_HEIGHT)
        for mine, theirs in zip(self, other, strict=True):
            mine[rows[better]] = theirs[better]


def units(point: Array) -> Array:
    """The size of a large move in each coordinate: the errors' spread, and 1 for log alpha."""
    unit = np.ones(point.shape)
    unit[:, :-1] = np.exp(np.minimum(point[:, -1:], 0.0))
    return unit


def maximise(block: RegressionBlock, kernel: Kernel, start: Array, *, hold_alpha: bool) -> Maximum:
    """Run Newton's method from each row of `start`, over the coefficients alone if asked."""
    size = start.shape[-1] - hold_alpha
    scale = np.maximum(block.failures, 1.0)
    if hold_alpha:  # Far from its estimate, alpha can make the log-likelihood huge.
        scale = np.fmax(scale, np.abs(loglik(block, kernel, start)) / 100)

    def whole(rows: Array, free: Array) -> Array:
        return np.concatenate([free, start[rows, size:]], axis=-1)

    def problem(rows: Array) -> Objective:
        return lambda free: -loglik(block.rows(rows), kernel, whole(rows, free)) / scale[rows]

    def derivatives(rows: Array, free: Array) -> tuple[Array, Array]:
        score, information = score_and_information(block.rows(rows), kernel, whole(rows, free))
        weight = 1 / scale[rows, None]
        return -score[:, :size] * weight, information[:, :size, :size] * weight[:, None]

    end = newton(problem, start[:, :size], unit=units(start)[:, :size], derivatives=derivatives)
    height = np.where(end.status == Status.UNDEFINED, -np.inf, -end.value * scale)
    return Maximum(whole(np.arange(len(block)), end.point), height, end.status)


def least_squares_start(block: RegressionBlock) -> Array:
    """The origin, with the alpha that is best there for complete data and the normal kernel."""
    start = np.zeros((len(block), block.x.shape[-1] + 1))
    start[:, -1] = 0.5 * np.log(4 * np.mean(np.sinh(block.y / 2) ** 2, axis=-1))
    return start


def restart(block: RegressionBlock, kernel: Kernel, maximum: Maximum, *, hold_alpha: bool) -> None:
    """Improve `maximum` from further starts, in the rows that may have several maxima."""
    n = block.y.shape[-1]
    wide = (maximum.point[:, -1] > np.log(_BIMODAL)) | (maximum.status == Status.STALLED)
    heavy = ~wide & (kernel.tail_indices()[1] <= _HEAVY_TAIL)
    for chosen, count in ((wide, 32), (heavy, 8)):
        rows = np.flatnonzero(chosen & (maximum.status != Status.UNDEFINED))
        if rows.size == 0:
            continue
        count = count if n <= 1000 else count // 8
        together = min(count, max(1, _CELLS // (rows.size * n)))
        for first in range(0, count, together):
            numbers = range(first, min(count, first + together))
            samples, log_alpha = block.rows(rows), maximum.point[rows, -1]
            starts = np.concatenate([_subset_start(samples, log_alpha, k) for k in numbers])
            if hold_alpha:
                starts[:, -1] = np.tile(log_alpha, len(numbers))
            stacked = block.rows(np.tile(rows, len(numbers)))
            ends = maximise(stacked, kernel, starts, hold_alpha=hold_alpha)
            for part in zip(*(np.split(field, len(numbers)) for field in ends), strict=True):
                maximum.keep_higher(rows, Maximum(*part))


def _subset_start(block: RegressionBlock, log_alpha: Array, number: int) -> Array:
    """A plane through p of the units, or for an odd `number` through modes of their errors.

    The units are picked by rank, so the start depends on neither their order nor a user's seed.
    """
    _, n, p = block.x.shape
    generator = np.random.default_rng(number)
    picked = np.argsort(block.y, axis=-1)[:, generator.choice(n, p, replace=False)]
    weights = np.full(block.y.shape, 1e-4 / n)  # The others settle what the picked leave open.
    np.put_along_axis(weights, picked, 1.0, axis=-1)
    mode = 2 * np.arccosh(np.clip(np.exp(log_alpha[:, None]) / _BIMODAL, 1.0, 1e3))
    offsets = np.zeros(block.y.shape)
    np.put_along_axis(offsets, picked, number % 2 * mode * generator.choice([-1, 1], p), axis=-1)
    target = block.cross(weights * (block.y - offsets))
    coefficients = np.linalg.solve(block.gram(weights), target[:, :, None])[:, :, 0]
    sizes = np.sort(np.abs(2 * np.sinh((block.y - block.linear(coefficients)) / 2)), axis=-1)
    typical = np.maximum(1.5 * sizes[:, (n + p) // 2], 1e-6 * sizes.mean(axis=-1))
    return np.column_stack([coefficients, np.log(typical)])
