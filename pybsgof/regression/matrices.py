"""Linear algebra on design matrices, which may be one for all samples or one for each."""

from typing import Any

import numpy as np

from pybsgof.numerics import Array

RUN = 2**13
"""Units handled together in a long sample, so that the temporaries stay in the cache."""
_RANK_TOLERANCE = 1e-11
"""A column is redundant if the earlier ones leave less than this share of its length."""


def cross_product(a: Array, b: Array, weights: Array) -> Array:
    """A' diag(w) B for each row w of `weights`."""
    (shared, n, p), q = a.shape, b.shape[-1]
    if shared == len(b) == 1 and len(weights) > p:
        products = a[0, :, :, None] * b[0, :, None, :]
        return (weights @ products.reshape(n, p * q)).reshape(-1, p, q)
    return (a.transpose(0, 2, 1) * weights[:, None]) @ b


def _triangle(x: Array) -> Array:
    """R of the QR decomposition of a matrix or a stack, taken a run of rows at a time."""
    runs = range(0, x.shape[-2], RUN)
    pieces: list[Any] = [np.linalg.qr(x[..., first : first + RUN, :], mode="r") for first in runs]
    if len(pieces) > 1:
        pieces = [np.linalg.qr(np.concatenate(pieces, axis=-2), mode="r")]
    return pieces[0]


def orthogonaliser(x: Array) -> tuple[Array, Array]:
    """T such that x T has orthogonal columns of mean square 1, and whether x has full rank."""
    (n, p), upper = x.shape[-2:], _triangle(x)
    left = np.abs(np.diagonal(upper, axis1=-2, axis2=-1))
    full_rank = (left > _RANK_TOLERANCE * np.abs(upper).max(axis=-2)).all(axis=-1)
    upper = np.where(full_rank[..., None, None], upper, np.eye(p))
    return np.linalg.inv(upper) * np.sqrt(n), full_rank


def dependence(x: Array) -> tuple[Array, Array]:
    """The columns of the first linear dependence in `x`, if any, and the weights that show it."""
    upper = _triangle(np.vstack([x, np.zeros((x.shape[1],) * 2)]))
    size = np.abs(upper).max(axis=0)
    weights = np.zeros(x.shape[1])
    for j in np.flatnonzero(np.abs(np.diag(upper)) <= _RANK_TOLERANCE * size)[:1]:
        weights[:j], weights[j] = np.linalg.solve(upper[:j, :j], upper[:j, j]), -1.0
        return (np.abs(weights) * size > 1e-8 * size[j]) | (np.arange(size.size) == j), weights
    return weights != 0, weights
