"""Many regression samples at once, and the linear algebra on their design matrices."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

import numpy as np
import pandas as pd

from pybsgof.numerics import Array

_PART = 2**13
"""Units handled together in a long sample, so that the temporaries stay in the cache."""
RANK_TOLERANCE = 1e-11
"""A column is redundant if the earlier ones leave less than this share of its length."""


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
    """

    y: Array
    x: Array
    failed: Array | None = None

    def __len__(self) -> int:
        return len(self.y)

    @property
    def failures(self) -> Array:
        """The number of failures in each row."""
        if self.failed is None:
            return np.full(len(self), self.y.shape[-1])
        return np.count_nonzero(self.failed, axis=-1)

    def rows(self, rows: Array) -> Self:
        """Select samples by their row numbers, which may repeat."""
        if len(rows) == len(self) and np.array_equal(rows, np.arange(len(self))):
            return self
        x = self.x if len(self.x) == 1 else self.x[rows]
        return type(self)(self.y[rows], x, None if self.failed is None else self.failed[rows])

    def parts(self) -> Iterator[Self]:
        """Split the units into runs, over which sums can be taken one at a time."""
        for first in range(0, self.y.shape[-1], _PART):
            run = np.s_[:, first : first + _PART]
            failed = None if self.failed is None else self.failed[run]
            yield type(self)(self.y[run], self.x[run], failed)

    def linear(self, coefficients: Array) -> Array:
        """X times each row of `coefficients`."""
        return apply(self.x, coefficients)

    def cross(self, values: Array) -> Array:
        """X' times each row of `values`."""
        return apply(self.x.transpose(0, 2, 1), values)

    def gram(self, weights: Array) -> Array:
        """X' diag(w) X for each row w of `weights`."""
        shared, n, p = self.x.shape
        if shared == 1 and len(weights) > p:
            products = self.x[0, :, :, None] * self.x[0, :, None, :]
            return (weights @ products.reshape(n, p * p)).reshape(-1, p, p)
        return (self.x.transpose(0, 2, 1) * weights[:, None]) @ self.x


def apply(matrices: Array, vectors: Array) -> Array:
    """Multiply each row of `vectors` by its matrix, or by the only one."""
    if len(matrices) == 1:
        return vectors @ matrices[0].T
    return (matrices @ vectors[:, :, None])[:, :, 0]


def group_numbers(x: Array) -> Array:
    """Number the rows of a design matrix from 0, so that equal rows share a number."""
    return pd.DataFrame(x).groupby(list(range(x.shape[1])), sort=False).ngroup().to_numpy()


def triangle(x: Array) -> Array:
    """R of the QR decomposition of a matrix or a stack, taken run by run."""
    runs = range(0, x.shape[-2], _PART)
    pieces: list[Any] = [np.linalg.qr(x[..., first : first + _PART, :], mode="r") for first in runs]
    if len(pieces) > 1:
        pieces = [np.linalg.qr(np.concatenate(pieces, axis=-2), mode="r")]
    return pieces[0]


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
    _, n, p = block.x.shape
    upper = triangle(block.x)
    left = np.abs(np.diagonal(upper, axis1=1, axis2=2))
    full_rank = (left > RANK_TOLERANCE * np.abs(upper).max(axis=1)).all(axis=-1)
    transform = np.linalg.inv(np.where(full_rank[:, None, None], upper, np.eye(p))) * np.sqrt(n)
    columns = transform.transpose(0, 2, 1) @ block.x.transpose(0, 2, 1)  # Each is contiguous.
    basis = RegressionBlock(block.y, columns.transpose(0, 2, 1))
    origin = basis.cross(block.y) / n
    residuals = block.y - basis.linear(origin)
    correction = basis.cross(residuals) / n  # Rounding leaves the columns not quite orthogonal.
    residuals -= basis.linear(correction)
    reduced = RegressionBlock(residuals, basis.x, block.failed)
    return Standardized(reduced, apply(transform, origin + correction), transform, full_rank)
