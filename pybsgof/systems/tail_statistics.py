"""Statistics of the k largest values, for blocks of samples.

Replicates lie on the first axis. `largest` cuts a block down to the `top` that the other functions
take. For minima, negate the samples first. A row that has no answer gives NaN, never a warning.

A simulation of the test's rejection rate is::

    block = system.rvs((1000, 500), rng=1)
    tests = condition_tests(largest(block, 25, shift=True))
    tests.reject(0.05).mean()
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from pybsgof.numerics import Array
from pybsgof.numerics.interrupt import check_interrupt
from pybsgof.numerics.roots import find_root
from pybsgof.systems import tail_null

HEAVY = 0.05
"""T is preferred to E when both estimates of the index exceed this (Hüsler and Li 2006)."""

_PROFILE_GRID = np.sinh(np.linspace(-3.9, 5.7, 81))
"""Values of log(1 + shape * largest excess / scale) between which optima are looked for."""


def largest(block: Array, k: int, *, shift: bool = False) -> Array:
    """The k + 1 largest values of each row, descending; the last is the threshold.

    With `shift` they are measured from the row's minimum, which makes them positive.
    """
    top = np.sort(np.partition(block, -k - 1, axis=-1)[:, -k - 1 :], axis=-1)[:, ::-1]
    return top - block.min(axis=-1, keepdims=True) if shift else top


def _log_spacings(top: Array) -> tuple[Array, Array, Array]:
    """Logs of the values over the threshold, and the moment estimator's two parts, as columns."""
    threshold = np.where(top[:, -1:] > 0, top[:, -1:], np.nan)
    logs = np.log1p((top[:, :-1] - threshold) / threshold)
    positive = logs.mean(axis=-1, keepdims=True)
    variance = np.where(top[:, :1] > top[:, -2:-1], logs.var(axis=-1, keepdims=True), np.nan)
    return logs, positive, (1 - positive**2 / variance) / 2


def moment_index(top: Array) -> Array:
    """The moment estimate of the extreme value index. It needs a positive threshold."""
    with np.errstate(all="ignore"):
        _, positive, negative = _log_spacings(top)
        return (positive + negative)[:, 0]


def e_statistic(top: Array) -> Array:
    """E of Dietrich, de Haan and Hüsler (2002), with weight t^2. It needs a positive threshold."""
    k = top.shape[-1] - 1
    t = np.arange(1, k + 1) / k
    with np.errstate(all="ignore"):
        logs, positive, theta = _log_spacings(top)
        steps = logs / positive
        # The square is expanded around z(t) = (t^-theta - 1) / theta, whose integrals against
        # t^2 have closed forms that do not cancel at theta = 0.
        z = -np.log(t) * special.exprel(-theta * np.log(t))
        z_pieces = np.diff(t**3 * (3 * z + 1) / (3 * (3 - theta)), prepend=0.0)
        z_squared = 2 / (3 * (3 - theta) * (3 - 2 * theta))
        terms = steps * (steps * np.diff(t**3 / 3, prepend=0.0) - 2 * (1 - theta) * z_pieces)
        return k * (terms.sum(axis=-1) + ((1 - theta) ** 2 * z_squared)[:, 0])


def _log_ratio(s: Array, y: Array) -> Array:
    """log(1 + s y) / s, which is y at s = 0."""
    s = np.where(s == 0, 1e-100, s)
    return np.log1p(s * y) / s


def _profile(u: Array, y: Array) -> tuple[Array, Array]:
    """Minus the profile log-likelihood of excesses y <= 1 at s = expm1(u), and its slope in s."""
    s = np.expm1(u)
    scale = _log_ratio(s[:, None], y).mean(axis=-1)
    slope = (y / (1 + s[:, None] * y)).mean(axis=-1) * (1 + 1 / (s * scale)) - 1 / s
    exponential = np.abs(s) < 1e-8
    if exponential.any():
        slope = np.where(exponential, scale - (y**2).mean(axis=-1) / (2 * scale), slope)
    return np.log(scale) + s * scale, slope


def excess_fit(top: Array) -> tuple[Array, Array]:
    """Fit a generalized Pareto shape and scale to the excesses over the threshold.

    The likelihood is unbounded, so this is its best local maximum, whose shape always exceeds -1.
    Few excesses may have none.
    """
    with np.errstate(all="ignore"):
        span = top[:, 0] - top[:, -1]
        y = (top[:, :-1] - top[:, -1:]) / span[:, None]
        values, slopes = np.empty((2, _PROFILE_GRID.size, len(y)))
        for place, u in enumerate(_PROFILE_GRID):
            check_interrupt()
            values[place], slopes[place] = _profile(np.array([u]), y)
        turning = (slopes[:-1] < 0) & (slopes[1:] >= 0)
        best = np.where(turning, np.minimum(values[:-1], values[1:]), np.inf).argmin(axis=0)
        root = find_root(lambda u: _profile(u, y)[1], _PROFILE_GRID[best], _PROFILE_GRID[best + 1])
        s = np.where(turning.any(axis=0), np.expm1(root), np.nan)
        scale = _log_ratio(s[:, None], y).mean(axis=-1)
        return s * scale, scale * span


def t_statistic(top: Array, shape: Array, scale: Array) -> Array:
    """T of Drees, de Haan and Li (2006), with weight 1 / t, from the result of `excess_fit`."""
    k = top.shape[-1] - 1
    above = np.arange(1, k + 1) / k
    with np.errstate(all="ignore"):
        log_t = -_log_ratio(shape[:, None], (top - top[:, -1:]) / scale[:, None])
        pieces = above * (above * np.diff(log_t) - 2 * np.diff(np.exp(log_t)))
        return k * (0.5 + pieces.sum(axis=-1))


@dataclass(frozen=True, eq=False)
class ConditionTests:
    """A test of the extreme value condition for each row of a block.

    Attributes
    ----------
    uses_t : ndarray of bool
        Where the statistic is T; elsewhere it is E.
    statistic : ndarray
        NaN where the test does not exist.
    index : ndarray
        The estimate that selects the null distribution: maximum likelihood for T, moments for E.
    """

    uses_t: Array
    statistic: Array
    index: Array

    def critical_value(self, level: float) -> Array:
        """The value above which each row's test rejects at `level`."""
        values = np.empty(self.statistic.shape)
        for name, rows in (("e", ~self.uses_t), ("t", self.uses_t)):
            values[rows] = tail_null.critical_value(name, self.index[rows], level)
        return values

    def reject(self, level: float) -> Array:
        """Whether each row's test rejects at `level`. It is False where `statistic` is NaN."""
        return self.statistic > self.critical_value(level)

    def pvalue(self) -> Array:
        """Each row's asymptotic p-value."""
        values = np.empty(self.statistic.shape)
        for name, rows in (("e", ~self.uses_t), ("t", self.uses_t)):
            values[rows] = tail_null.pvalue(name, self.index[rows], self.statistic[rows])
        return values


def condition_tests(top: Array, statistic: str = "auto") -> ConditionTests:
    """Test each row by "e", by "t", or by the one that the rule of Hüsler and Li (2006) picks."""
    index, values = moment_index(top), e_statistic(top)
    uses_t = index > HEAVY if statistic == "auto" else np.full(len(top), statistic == "t")
    rows = np.flatnonzero(uses_t)
    if rows.size:
        shape, scale = excess_fit(top[rows])
        t = np.where(shape > -0.5, t_statistic(top[rows], shape, scale), np.nan)
        kept = (shape > HEAVY) | (statistic == "t")
        uses_t[rows] = kept
        index[rows[kept]], values[rows[kept]] = shape[kept], t[kept]
    return ConditionTests(uses_t, values, index)
