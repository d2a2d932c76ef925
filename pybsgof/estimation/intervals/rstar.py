"""The modified signed root r* = r + log(u / r) / r, which is much closer to standard normal.

u is that of Skovgaard (1996), with the sums over units that Severini (1999) puts in place of its
expectations. It therefore needs no simulation and no knowledge of the censoring.
"""

from typing import Any

import numpy as np
from scipy import special

from pybsgof.estimation.block_fit import BlockFit
from pybsgof.estimation.intervals.base import (
    IntervalMethod,
    Limits,
    Question,
    Trial,
    sides_of_roots,
)
from pybsgof.estimation.intervals.corrected import corrected_limits
from pybsgof.estimation.intervals.profile import ConstrainedFit, roots_at_truth
from pybsgof.estimation.targets import Target
from pybsgof.numerics import Array
from pybsgof.numerics.newton import differences
from pybsgof.samples.units import UnitBlock, at

_STEP = 2e-3
_LARGEST = 1.0
"""A larger correction is beyond the approximation, and is cut to this."""


def _terms_and_scores(fit: BlockFit, units: UnitBlock, point: Array) -> tuple[Array, Array]:
    """Each unit's log-likelihood, and its derivatives along the axes of the covariance."""

    def terms(point: Array) -> Array:
        values = units.log_terms(at(fit.space.law(point), units.x))
        return np.where(units.weight > 0, values, 0.0)

    moves = _STEP * fit.cov_factor.transpose(2, 0, 1)
    scores = [terms(point + move) - terms(point - move) for move in moves]
    return terms(point), np.stack(scores, axis=-1) / (2 * _STEP)


def correction(fit: BlockFit, target: Target, component: Array, near: ConstrainedFit) -> Array:
    """r* - r at each constrained fit; NaN where it is undefined."""
    units = fit.block if isinstance(fit.block, UnitBlock) else UnitBlock.of(fit.block)
    terms, scores = _terms_and_scores(fit, units, fit.point)
    held_terms, held_scores = _terms_and_scores(fit, units, near.point)
    weighted = (units.weight[..., None] * scores).transpose(0, 2, 1)
    mixed, shift = weighted @ held_scores, weighted @ (terms - held_terms)[..., None]

    def value(point: Array) -> Any:
        return target.per_row(component).unbounded(fit.space.law(point))[..., 0]

    axes = np.broadcast_to(fit.cov_factor, mixed.shape)
    normal, bend = differences(value, near.point, value(near.point), axes, _STEP)
    gradient, hessian = fit.likelihood.derivatives(near.point, axes)
    multiplier = (gradient * normal).sum(axis=-1) / (normal**2).sum(axis=-1)
    lagrangian = multiplier[:, None, None] * bend - hessian
    u = _bordered(mixed, shift[..., 0], normal) / np.linalg.det(weighted @ scores)
    u /= np.sqrt(_bordered(lagrangian, normal, normal))
    return np.clip(np.log(u / near.root) / near.root, -_LARGEST, _LARGEST)


def _bordered(matrix: Array, column: Array, row: Array) -> Array:
    """det(matrix) times row' inverse(matrix) column, which exists for a singular matrix too."""
    whole = np.zeros((len(matrix), row.shape[-1] + 1, row.shape[-1] + 1))
    whole[:, :-1, :-1], whole[:, :-1, -1], whole[:, -1, :-1] = matrix, column, row
    return -np.linalg.det(whole)


def _limits(fit: BlockFit, question: Question) -> Limits:
    z, size = -special.ndtri(question.tail), fit.values(question.target).shape[-1]
    names = np.full(size, "rstar", dtype=object)

    def critical(sign: Array, component: Array, near: ConstrainedFit) -> Array:
        shifts = np.zeros(sign.size)
        for run in np.array_split(np.arange(sign.size), -(-sign.size // 16)):
            part = ConstrainedFit(*(field[run] for field in near))
            shifts[run] = correction(fit, question.target, component[run], part)
        names[component[np.isnan(shifts) & np.isfinite(near.value)]] = "profile"
        return z - sign * np.where(np.isfinite(near.value), np.nan_to_num(shifts), 0.0)

    return Limits(corrected_limits(fit, question, critical, 2e-3, 6), names)


def _sides(fit: BlockFit, trial: Trial) -> Array:
    columns = []
    for j, (root, near) in enumerate(roots_at_truth(fit, trial)):
        shift = np.nan_to_num(correction(fit, trial.target, np.full(len(fit), j), near))
        columns.append(root + np.where(np.abs(near.root) > 0.05, shift, 0.0))
    return sides_of_roots(np.column_stack(columns), trial.tails)


def _applies(fit: BlockFit) -> bool:
    return fit.regular and not fit.irregular


RSTAR = IntervalMethod(_limits, _applies, _sides)
