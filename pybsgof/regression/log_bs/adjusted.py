"""The profile likelihood of alpha and its three adjustments, for every row of a block."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import special

from pybsgof.numerics import Array
from pybsgof.numerics.newton import Status
from pybsgof.numerics.roots import find_root, remembering
from pybsgof.regression.log_bs.block import RegressionBlock
from pybsgof.regression.log_bs.fitting import LogBSFit
from pybsgof.regression.log_bs.search import maximise, restart
from pybsgof.regression.log_bs.terms import Terms, loglik, score_and_information

METHODS = {
    "profile": "profile",
    "severini": "Severini",
    "fraser_reid": "Fraser-Reid",
    "cox_reid": "Cox-Reid",
}
"""The likelihoods for alpha, with their names in a sentence."""

_STRIDE = 0.5
"""The move in log alpha after which the coefficients are refitted on the way to a far alpha."""
_MOST_STRIDES = 12
_DIFFERENCE = 1e-5
_CELLS = 2**16
_FARTHEST = 12.0
"""How far in log alpha a maximum or a confidence limit is looked for."""


class RowValues(NamedTuple):
    """A number for each row, which is NaN unless the row's `Status` is CONVERGED."""

    value: Array
    status: Array


@dataclass(frozen=True)
class ShapeLikelihood:
    """A likelihood for alpha alone, in each row of a fitted block.

    With l the profile log-likelihood and j the information on the coefficients, an adjusted one
    is l + log det(j) / 2 - log det(X' W X), where `method` decides the weights W. It is undefined
    where a determinant is not positive, and has poles, so every search starts at the MLE.

    Attributes
    ----------
    method : str
        A key of `METHODS`.
    refit : bool
        Whether the coefficients are maximised at each alpha, or held at the MLE.
    """

    fit: LogBSFit
    method: str
    refit: bool = True

    @property
    def estimate(self) -> RowValues:
        """The local maximum nearest to the MLE. The status is UNDEFINED if there is none."""
        return self._row_values(np.exp(self.top[0]))

    def statistic(self, alpha: Array | float) -> RowValues:
        """The likelihood-ratio statistic of `alpha`, which is one number or one a row.

        The status is UNDEFINED if the likelihood is undefined there, or exceeds its local maximum.
        """
        top, height = self.top
        rows = np.arange(top.size)
        fall = 2 * (height - self.value(rows, np.broadcast_to(np.log(alpha), top.shape)))
        return self._row_values(np.where(fall > -1e-6, np.maximum(fall, 0.0), np.nan))

    def interval(self, level: float) -> tuple[Array, Array]:
        """The limits of the likelihood interval.

        A limit is 0 or infinite if the likelihood levels off, or ceases to be defined, before it
        has fallen far enough. Both are NaN in a row without an estimate.
        """
        top, height = self.top
        reach = special.ndtri((1 + level) / 2)

        def inside(rows: Array, log_alpha: Array) -> Array:
            fall = 2 * (height[rows] - self.value(rows, log_alpha))
            return np.where(fall > -1e-6, reach - np.sqrt(np.maximum(fall, 0.0)), np.nan)

        step = np.minimum(0.6 * reach * self.spread, 0.3)
        lower, upper = (np.exp(_walk(inside, top, side * step)) for side in (-1, 1))
        found = np.isfinite(top)
        lower[found & np.isnan(lower)], upper[found & np.isnan(upper)] = 0.0, np.inf
        return lower, upper

    def value(self, rows: Array, log_alpha: Array) -> Array:
        """The log-likelihood of the numbered `rows`, each at its `log_alpha`; NaN if undefined."""
        return self._value_at(rows, self._point(rows, log_alpha))

    def trace(self, log_alpha: Array) -> tuple[Array, Array]:
        """The standardized parameters and the `value` of the first row at many `log_alpha`."""
        size = max(1, _CELLS // self.fit.standardized.block.y.shape[-1])
        points, values = [], []
        for run in np.split(log_alpha, range(size, log_alpha.size, size)):
            rows = np.zeros(run.size, dtype=int)
            points.append(self._point(rows, run))
            values.append(self._value_at(rows, points[-1]))
        return np.concatenate(points), np.concatenate(values)

    def _value_at(self, rows: Array, point: Array) -> Array:
        with np.errstate(all="ignore"):
            return loglik(self._block(rows), self.fit.kernel, point) + self._adjustment(rows, point)

    def _point(self, rows: Array, log_alpha: Array) -> Array:
        """The standardized coefficients that go with each `log_alpha`, and then `log_alpha`.

        They follow the MLE's own branch of maxima, along which the determinants are continuous.
        The plain profile, which has no determinants, also tries the other branches.
        """
        point = self.fit.point[rows]
        if not self.refit:
            return np.column_stack([point[:, :-1], log_alpha])
        with np.errstate(all="ignore"):
            distance = log_alpha - point[:, -1]
            strides = np.minimum(np.ceil(np.abs(distance) / _STRIDE), _MOST_STRIDES)
            for stride in range(1, int(np.nanmax(strides, initial=0))):
                far = np.flatnonzero(strides > stride)
                point[far, -1] += distance[far] / strides[far]
                moved = maximise(
                    self._block(rows[far]), self.fit.kernel, point[far], hold_alpha=True
                )
                point[far] = moved.point
            point[:, -1] = log_alpha
            block = self._block(rows)
            maximum = maximise(block, self.fit.kernel, point, hold_alpha=True)
            if self.method == "profile":
                restart(block, self.fit.kernel, maximum, hold_alpha=True)
                return maximum.point
        return np.where((maximum.status == Status.CONVERGED)[:, None], maximum.point, np.nan)

    @cached_property
    def spread(self) -> Array:
        """The standard error of the MLE of log alpha."""
        return np.linalg.norm(self.fit.axes[:, -1], axis=-1)

    def _block(self, rows: Array) -> RegressionBlock:
        return self.fit.standardized.block.rows(rows)

    def _adjustment(self, rows: Array, point: Array) -> Array:
        if self.method == "profile":
            return np.zeros(len(rows))
        block, kernel = self._block(rows), self.fit.kernel
        information, mixed = np.zeros((2, len(rows), block.x.shape[-1], block.x.shape[-1]))
        for part in block.parts():
            terms = Terms.at(part, kernel, point)
            curvature = terms.location_curvature()
            information += part.gram(curvature)
            if self.method == "severini":
                at_mle = Terms.at(part, kernel, self.fit.point[rows])
                mixed += part.gram(terms.location_score() * at_mle.location_score())
            elif self.method == "fraser_reid":
                mixed += part.gram(np.asarray(terms.of_failures(curvature)))
        if self.method == "cox_reid":
            return -_log_determinant(information) / 2
        return _log_determinant(information) / 2 - _log_determinant(mixed)

    def _slope(self, rows: Array, log_alpha: Array) -> Array:
        """The derivative in log alpha: exact for l, by differences for the adjustment."""
        point = self._point(rows, log_alpha)
        score, information = score_and_information(self._block(rows), self.fit.kernel, point)
        tangent = np.zeros(point.shape)
        tangent[:, -1] = 1.0
        if self.refit:
            inner, mixed = information[:, :-1, :-1], information[:, :-1, -1:]
            usable = np.isfinite(_log_determinant(inner))
            tangent[usable, :-1] = -np.linalg.solve(inner[usable], mixed[usable])[:, :, 0]
        ahead = self._adjustment(rows, point + _DIFFERENCE * tangent)
        behind = self._adjustment(rows, point - _DIFFERENCE * tangent)
        return score[:, -1] + (ahead - behind) / (2 * _DIFFERENCE)

    @cached_property
    def top(self) -> tuple[Array, Array]:
        """Log alpha and the log-likelihood at the maximum."""
        start = self.fit.point[:, -1]
        if self.method == "profile":
            return start, self.fit.loglik
        everyone = np.arange(start.size)
        with np.errstate(all="ignore"):
            side = np.sign(self._slope(everyone, start) + np.finfo(float).tiny)

        def rise(rows: Array, log_alpha: Array) -> Array:
            return side[rows] * self.spread[rows] * self._slope(rows, log_alpha)

        top = _walk(rise, start, side * np.minimum(self.spread / 2, 0.1))
        return top, self.value(everyone, top)

    def _row_values(self, value: Array) -> RowValues:
        own = np.where(np.isnan(value), Status.UNDEFINED, Status.CONVERGED)
        return RowValues(value, np.where(self.fit.converged, own, self.fit.status))


def _log_determinant(matrices: Array) -> Array:
    """NaN where a symmetric matrix is not positive definite beyond rounding."""
    finite = np.isfinite(matrices.sum(axis=(1, 2)))
    values = np.linalg.eigvalsh(np.where(finite[:, None, None], matrices, 0.0))
    return np.where(values[:, 0] > 1e-12 * values[:, -1], np.log(values).sum(axis=-1), np.nan)


def _walk(function: Callable[[Array, Array], Array], start: Array, step: Array) -> Array:
    """The first zero of ``function(rows, x)`` from `start`, where it is positive, along `step`.

    Steps shrink where the function is NaN. The result is NaN if no zero comes before such a
    place, or if the change of sign is a jump.
    """
    near, far, step = start.copy(), np.full(start.shape, np.nan), step.copy()
    shortest = np.abs(step) / 100
    rows = np.flatnonzero(np.isfinite(start + step))
    with np.errstate(all="ignore"):
        while rows.size:
            trial = near[rows] + step[rows]
            value = function(rows, trial)
            near[rows[value > 0]], far[rows[value <= 0]] = trial[value > 0], trial[value <= 0]
            step[rows] *= np.where(np.isnan(value), 0.25, 1.2)
            hopeful = (np.abs(step) > shortest) & (np.abs(near - start) < _FARTHEST)
            rows = rows[~(value <= 0) & hopeful[rows]]
        rows = np.flatnonzero(np.isfinite(far))
        if rows.size:
            bracketed = remembering(function, rows)
            root = find_root(bracketed, near[rows], far[rows], tolerance=1e-9)
            far[rows] = np.where(np.abs(bracketed(root)) < 1e-3, root, np.nan)
    return far
