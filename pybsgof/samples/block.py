"""Blocks: many samples of one design, with replicates on the first axis."""

from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any, Self

import numpy as np

from pybsgof.distributions.base import Distribution
from pybsgof.distributions.positions import PlottingPositions
from pybsgof.numerics import Array
from pybsgof.numerics.logspace import log1mexp

_NARROW = 1e-2
_GAUSS = tuple(zip(*np.polynomial.legendre.leggauss(3), strict=True))


def take_rows(array: Any, rows: Any) -> Any:
    """Select rows of an array, unless it is absent or has one row for all."""
    return array if array is None or len(array) == 1 else array[rows]


def weighted_sum(weights: Array, values: Array) -> Array:
    """Sum weights * values along the last axis. A value of no weight may be infinite or NaN."""
    total = np.einsum("...j,...j->...", weights, values)
    if np.isnan(total).any():
        return np.where(weights != 0, weights * values, 0.0).sum(axis=-1)
    return total


def log_mass(law: Distribution, left: Array, right: Array) -> Array:
    """Log P(left < X <= right), by a subtraction within the nearer tail.

    Over a narrow interval the subtraction would lose its digits, so the density is integrated.
    """
    below_left, above_left = law.logcdf_and_logsf(left)
    below_right, above_right = law.logcdf_and_logsf(right)
    early = below_right < above_left
    outer = np.where(early, below_right, above_left)
    inner = np.where(early, below_left, above_right)
    with np.errstate(all="ignore"):
        mass = np.where(outer > -np.inf, outer + log1mexp(inner - outer), -np.inf)
        half = (right - left) / 2
        narrow = (half > 0) & (half < _NARROW * np.abs(left))
        if narrow.any() and (narrow := narrow & (outer - inner < _NARROW)).any():
            logs = [law.logpdf(left + half * (1 + x)) + np.log(w * half) for x, w in _GAUSS]
            mass = np.where(narrow, np.logaddexp.reduce(logs), mass)
    return mass


@dataclass(frozen=True)
class Block:
    """Complete or right-censored samples, one a row.

    `Family.closed_form_mle` receives this, and returns its estimates as columns. `failed` and
    `withdrawn` have one row a sample, or one row for all. For example, the exponential rate is
    ``block.failures[:, None] / block.total(block.time)``.

    Attributes
    ----------
    time : ndarray
        Ascending along each row, with failures before the censored times that equal them.
    failed : ndarray or None
        The number of units that failed at that time. None if every time is one failure.
    withdrawn : ndarray or None
        The number of units censored at that time. None if there are none.
    """

    time: Array
    failed: Array | None = None
    withdrawn: Array | None = None

    def __len__(self) -> int:
        return len(self.time)

    @property
    def complete(self) -> bool:
        """Whether no unit is censored."""
        return self.failed is None and self.withdrawn is None

    @cached_property
    def events(self) -> Array:
        """`failed`, as an array in every case."""
        return np.ones((1, self.time.shape[-1])) if self.failed is None else self.failed

    @cached_property
    def failures(self) -> Array:
        """The number of failures in each row, or in all rows alike."""
        return self.events.sum(axis=-1)

    @cached_property
    def leaving(self) -> Array:
        """The units that fail or are censored at each time."""
        return self.events if self.withdrawn is None else self.events + self.withdrawn

    @cached_property
    def at_risk(self) -> Array:
        """The units on test just before each time."""
        return np.cumsum(self.leaving[:, ::-1], axis=-1)[:, ::-1]

    @property
    def first_failure(self) -> Array:
        """The time of each row's first failure, as a column."""
        if self.failed is None:
            return self.time[:, :1]
        return np.where(self.failed, self.time, np.inf).min(axis=-1, keepdims=True)

    def total(self, values: Array) -> Array:
        """Sum a value for each time over all the units, as a column."""
        return weighted_sum(self.leaving, values)[:, None]

    @property
    def units(self) -> Array:
        """The number of units in each row, or in all rows alike."""
        return self.at_risk[:, 0]

    @cached_property
    def kaplan_meier(self) -> Array:
        """The product-limit estimate of survival just after each time."""
        return np.cumprod(1 - self.events / np.maximum(self.at_risk, 1), axis=-1)

    def rows(self, rows: Array) -> Self:
        """Select samples by their row numbers."""
        if len(rows) == len(self) and np.array_equal(rows, np.arange(len(self))):
            return self
        others = {item.name: take_rows(getattr(self, item.name), rows) for item in fields(self)[1:]}
        return type(self)(self.time[rows], **others)

    def distinct_failures(self) -> Array:
        """The number of different failure times in each row."""
        new = np.empty(self.time.shape, dtype=bool)
        time = self.time.ravel()  # One long comparison is faster than one for each row.
        np.greater(time[1:], time[:-1], out=new.reshape(-1)[1:])
        new[:, 0] = True
        if self.failed is not None:
            new &= self.failed > 0
        return np.full(len(new), self.time.shape[-1]) if new.all() else new.sum(axis=-1)

    def points(self) -> PlottingPositions:
        """Plotting positions at the middle of each step of the Kaplan-Meier estimate."""
        after = self.kaplan_meier
        before = np.concatenate([np.ones((len(after), 1)), after[:, :-1]], axis=-1)
        edge = 0.5 / self.units[:, None]
        probability = np.clip(1 - (before + after) / 2, edge, 1 - edge)
        # The last time counts even if censored: a few close failures suggest too little spread.
        weight = self.events.copy()
        weight[:, -1] = np.maximum(weight[:, -1], 1)
        return PlottingPositions(
            self.time, probability, weight / weight.sum(axis=-1, keepdims=True)
        )

    @cached_property
    def censored_part(self) -> tuple[Array, Array]:
        """Times and `withdrawn`, in the columns where some sample has a withdrawal."""
        if self.withdrawn is None:
            return self.time[:, :0], self.events[:, :0]
        columns = np.flatnonzero(self.withdrawn.any(axis=0))
        return self.time[:, columns], self.withdrawn[:, columns]

    def _log_failure(self, law: Distribution) -> Array:
        return law.logpdf(self.time)

    def loglik(self, law: Distribution) -> Array:
        """The log-likelihood of each sample, without combinatorial constants."""
        total = weighted_sum(self.events, self._log_failure(law))
        if self.withdrawn is not None:
            time, withdrawn = self.censored_part
            total = total + weighted_sum(withdrawn, law.logsf(time))
        return total


@dataclass(frozen=True, kw_only=True)
class GroupedBlock(Block):
    """Rounded samples with one column a cell: `failed` counts the failures in (low, high]."""

    low: Array
    high: Array

    def _log_failure(self, law: Distribution) -> Array:
        return log_mass(law, self.low, self.high)
