"""Blocks whose units keep their order, and may have intervals, entry times and covariates."""

from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any, Self, TypeAlias

import numpy as np
import pandas as pd

from pybsgof.distributions.base import Distribution
from pybsgof.distributions.positions import PlottingPositions
from pybsgof.numerics import Array
from pybsgof.samples.block import Block, log_mass, take_rows, weighted_sum
from pybsgof.samples.tails import Tails


def at(law: Any, x: Array | None) -> Any:
    """The distribution of units with the covariates `x`. Without covariates it is `law` itself."""
    return law if x is None else law.at(x)


def group_numbers(x: Array) -> Array:
    """Number the rows of a matrix from 0, so that equal rows share a number."""
    return pd.DataFrame(x).groupby(list(range(x.shape[1])), sort=False).ngroup().to_numpy()


def sorted_block(time: Array, failed: Array, count: Array | float = 1.0) -> Block:
    """Sort right-censored units into a `Block`, with failures before the censored that tie."""
    time, failed, count = np.broadcast_arrays(time, failed, count)
    order = np.lexsort((~failed, time), axis=-1)
    time, failed, count = (np.take_along_axis(a, order, axis=-1) for a in (time, failed, count))
    return Block(time, count * failed, count * ~failed)


@dataclass(frozen=True)
class UnitBlock:
    """Samples, one a row, of lives that lie in (left, right]. Equal limits give an exact time.

    Each field has one row a sample, or one row for all. An absent field is None.

    Attributes
    ----------
    left, right : ndarray, shape (rows, n)
        `right` is infinite for a unit still running, and None if every time is exact.
    count : ndarray
        The number of units that each column stands for; by default one.
    entry : ndarray
        The age at which each unit came under observation.
    x : ndarray, shape (rows, n, p)
        The covariates.
    """

    left: Array
    right: Array | None = None
    count: Array | None = None
    entry: Array | None = None
    x: Array | None = None

    @classmethod
    def of(cls, block: Block) -> Self:
        """The same samples, with a column for each failure and each withdrawal."""
        if block.complete:
            return cls(block.time)
        time, withdrawn = block.censored_part
        rows = max(len(block.events), len(withdrawn))
        counts = [np.broadcast_to(c, (rows, c.shape[-1])) for c in (block.events, withdrawn)]
        right = np.hstack([block.time, np.full(time.shape, np.inf)])
        return cls(np.hstack([block.time, time]), right, np.hstack(counts))

    def _arrays(self) -> dict[str, Array]:
        arrays = {item.name: getattr(self, item.name) for item in fields(self)}
        return {name: array for name, array in arrays.items() if array is not None}

    def __len__(self) -> int:
        return max(len(self.left), 1 if self.count is None else len(self.count))

    def rows(self, rows: Array) -> Self:
        """Select samples by their row numbers, which may repeat."""
        if len(rows) == len(self) and np.array_equal(rows, np.arange(len(self))):
            return self
        arrays = {name: take_rows(array, rows) for name, array in self._arrays().items()}
        if len(self) == 1:  # One field must tell how many rows there are.
            arrays["left"] = np.broadcast_to(self.left, (len(rows), self.left.shape[-1]))
        return type(self)(**arrays)

    def columns(self, columns: Array | slice) -> Self:
        """Select units."""
        return type(self)(**{name: array[:, columns] for name, array in self._arrays().items()})

    def censored(self, life: Array, limit: Array | float) -> Self:
        """These units with new lives, each watched up to its `limit`."""
        return replace(
            self, left=np.minimum(life, limit), right=np.where(life > limit, np.inf, life)
        )

    @cached_property
    def weight(self) -> Array:
        """`count`, as an array in every case."""
        return np.ones((1, self.left.shape[-1])) if self.count is None else self.count

    @cached_property
    def failed(self) -> Array:
        """Which units are known to have failed."""
        everyone = np.ones((1, self.left.shape[-1]), dtype=bool)
        return everyone if self.right is None else self.right < np.inf

    @cached_property
    def exact(self) -> Array:
        """Which units have a failure time."""
        return self.failed if self.right is None else self.left == self.right

    @cached_property
    def has_intervals(self) -> bool:
        """Whether some failure has no exact time."""
        return bool((self.failed & ~self.exact).any())

    @cached_property
    def failures(self) -> Array:
        """The number of units known to have failed, in each row."""
        return np.broadcast_to((self.weight * self.failed).sum(axis=-1), len(self))

    @property
    def units(self) -> Array:
        """The number of units in each row, or in all rows alike."""
        return self.weight.sum(axis=-1)

    @cached_property
    def middle(self) -> Array:
        """One time for each unit: the middle of its interval, or else its one finite limit."""
        if self.right is None or not self.has_intervals:
            return self.left
        inner = np.where(self.left > -np.inf, (self.left + self.right) / 2, self.right)
        return np.where(self.failed, inner, self.left)

    def distinct_failures(self) -> Array:
        """The number of different failure times in each row or, with intervals, of all limits."""
        left, right = np.broadcast_arrays(
            self.left, self.left if self.right is None else self.right
        )
        origin = (left == 0) & (right > 0)  # That a life exceeds 0 tells nothing.
        limits = np.hstack([np.where(origin | (not self.has_intervals), np.nan, left), right])
        limits = np.sort(np.where(np.tile(self.weight, 2) > 0, limits, np.nan), axis=-1)
        new = np.insert(limits[:, 1:] > limits[:, :-1], 0, True, axis=-1)
        return np.count_nonzero(new & np.isfinite(limits), axis=-1)

    def points(self) -> PlottingPositions:
        """Rough plotting positions, with each failure at the middle of its interval."""
        spread = np.where(self.failed, self.middle, np.nan)
        alike = np.fmin.reduce(spread, axis=-1) == np.fmax.reduce(spread, axis=-1)
        # Where one interval holds every failure, all the limits serve.
        return sorted_block(self.middle, self.failed | alike[:, None], self.weight).points()

    def log_terms(self, law: Distribution) -> Array:
        """The log-likelihood of one unit of each column, whose parameters `law` already has."""
        if self.right is None:
            terms = law.logpdf(self.left)
        else:
            inexact = self.has_intervals
            terms = log_mass(law, self.left, self.right) if inexact else law.logsf(self.left)
            if self.exact.any():
                terms = np.where(self.exact, law.logpdf(self.left), terms)
        return terms if self.entry is None else terms - law.logsf(self.entry)

    def loglik(self, law: Any) -> Array:
        """The log-likelihood of each sample."""
        if self._tails is not None:
            with np.errstate(all="ignore"):
                total = self._tails.loglik(law)
            # Only `log_terms` reaches far into the left tail, if the distribution has one.
            if getattr(law, "endpoint", None) or not (total == -np.inf).any():
                return total
        return weighted_sum(self.weight, self.log_terms(at(law, self.x)))

    @cached_property
    def _tails(self) -> Tails | None:
        """A quicker form of the likelihood, for many samples of intervals without covariates."""
        if self.x is not None or self.right is None or len(self) == 1 or not self.has_intervals:
            return None
        return Tails.of(self.left, self.right, self.weight, self.entry)


AnyBlock: TypeAlias = Block | UnitBlock
