"""Many regression samples at once, and the linear algebra on their design matrices."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from pybsgof.numerics import Array
from pybsgof.regression.matrices import RUN, cross_product, orthogonaliser
from pybsgof.samples.block import take_rows


@dataclass(frozen=True)
class RegressionBlock:
    """Samples of n units with p covariates, one a row. The units are in no set order.

    Attributes
    ----------
    y : ndarray, shape (rows, n)
        The logs of the times.
    x : ndarray, shape (1, n, p) or (rows, n, p)
        One design matrix for all rows, or one for each. It includes any intercept.
    failed : ndarray of bool, shape (rows, n), or None
        False where a unit is right censored. None if no unit is.
    count : ndarray, shape (1, n) or (rows, n), or None
        The number of units that each column stands for. `cross`, `gram` and `total` weigh by it.
    """

    y: Array
    x: Array
    failed: Array | None = None
    count: Array | None = None

    def __len__(self) -> int:
        return len(self.y)

    @cached_property
    def failures(self) -> Array:
        """The number of failures in each row."""
        return self.total(np.ones(self.y.shape) if self.failed is None else self.failed)

    def _counted(self, values: Array) -> Array:
        return values if self.count is None else np.where(self.count > 0, self.count * values, 0.0)

    def total(self, values: Array) -> Array:
        """The sum of each row of `values` over the units."""
        return self._counted(values).sum(axis=-1)

    def rows(self, rows: Array) -> Self:
        """Select samples by their row numbers, which may repeat."""
        if len(rows) == len(self) and np.array_equal(rows, np.arange(len(self))):
            return self
        others = (take_rows(array, rows) for array in (self.x, self.count))
        failed = None if self.failed is None else self.failed[rows]
        return type(self)(self.y[rows], next(others), failed, next(others))

    def parts(self) -> Iterator[Self]:
        """Split the units into runs, over which sums can be taken one at a time."""
        for first in range(0, self.y.shape[-1], RUN):
            run = np.s_[:, first : first + RUN]
            others = (None if array is None else array[run] for array in (self.failed, self.count))
            yield type(self)(self.y[run], self.x[run], *others)

    def linear(self, coefficients: Array) -> Array:
        """X times each row of `coefficients`."""
        return apply(self.x, coefficients)

    def cross(self, values: Array) -> Array:
        """X' times each row of `values`."""
        return apply(self.x.transpose(0, 2, 1), self._counted(values))

    def gram(self, weights: Array) -> Array:
        """X' diag(w) X for each row w of `weights`."""
        return cross_product(self.x, self.x, self._counted(weights))


def apply(matrices: Array, vectors: Array) -> Array:
    """Multiply each row of `vectors` by its matrix, or by the only one."""
    if len(matrices) == 1:
        return vectors @ matrices[0].T
    return (matrices @ vectors[:, :, None])[:, :, 0]


class Standardized(NamedTuple):
    """A block in coordinates that are free of the units of the times and of the covariates."""

    block: RegressionBlock
    """The least-squares residuals, on orthogonal columns of mean square 1."""
    origin: Array
    """The least-squares coefficients."""
    transform: Array
    """The matrices that turn a move in the new coefficients into one in the old."""
    full_rank: Array

    def restore(self, coefficients: Array) -> Array:
        """Convert coefficients on the orthogonal columns to those on the original ones."""
        return self.origin + apply(self.transform, coefficients)


def standardize(block: RegressionBlock) -> Standardized:
    """Orthogonalise the columns and take out the least-squares fit."""
    n = block.x.shape[1]
    transform, full_rank = orthogonaliser(block.x)
    columns = transform.transpose(0, 2, 1) @ block.x.transpose(0, 2, 1)  # Each is contiguous.
    basis = RegressionBlock(block.y, columns.transpose(0, 2, 1))
    origin = basis.cross(block.y) / n
    residuals = block.y - basis.linear(origin)
    correction = basis.cross(residuals) / n  # Rounding leaves the columns not quite orthogonal.
    residuals -= basis.linear(correction)
    reduced = RegressionBlock(residuals, basis.x, block.failed, block.count)
    return Standardized(reduced, apply(transform, origin + correction), transform, full_rank)
