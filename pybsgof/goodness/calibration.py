"""From simulated statistics to p-values. Statistics here are oriented: large values reject."""

import numpy as np

from pybsgof.numerics import Array

_TIE_TOLERANCE = 1e-10


def at_least(values: Array, pool: Array) -> Array:
    """For each of `values`, how many of `pool` are as large, allowing for rounding error."""
    threshold = values * np.where(values > 0, 1 - _TIE_TOLERANCE, 1 + _TIE_TOLERANCE)
    order = np.argsort(threshold)  # Searching in order is several times as fast.
    below = np.empty(order.size, dtype=np.intp)
    below[order] = np.searchsorted(np.sort(pool), threshold[order])
    return pool.size - below


def pooled_pvalues(scores: Array) -> Array:
    """The p-value of each statistic of each row, among all the rows, itself included."""
    # Stored by columns, so that the smallest of each row is quick to find.
    return np.array([at_least(column, column) for column in scores.T.copy()]).T / len(scores)


def combine(pvalues: Array, resolution: float) -> Array:
    """An oriented statistic that orders rows by their smallest p-value.

    The p-values are multiples of `resolution`, so the smallest often ties, which would make the
    test conservative when replicates are few. The largest p-value breaks ties, and then the first.
    """
    tie_break = pvalues.max(axis=-1) + resolution / 2 * pvalues[..., 0]
    return -(pvalues.min(axis=-1) + resolution / 2 * tie_break)


def monte_carlo_pvalues(observed: Array, null: Array) -> tuple[Array, float, Array]:
    """Rank the data within their simulation.

    Returns the p-value of each part, (1 + replicates as extreme) / (1 + replicates); the p-value
    of the parts together; and the smallest p-value of each replicate.
    """
    pvalues = pooled_pvalues(np.vstack([observed, null]))
    joint = combine(pvalues, 1 / len(pvalues))
    return pvalues[0], float(np.mean(joint >= joint[0])), pvalues[1:].min(axis=-1)


def mc_error(pvalue: Array | float, replicates: int) -> Array:
    """The standard error of a simulated p-value."""
    return np.sqrt(pvalue * (1 - pvalue) / replicates)


def critical_value(null: Array, level: float, large_rejects: bool) -> float:
    """The value beyond which the p-value is at most `level`; infinite if it never is."""
    rank = int(level * (null.size + 1) + 1e-9)
    if rank == 0:
        return np.inf if large_rejects else -np.inf
    return float(np.sort(null)[-rank if large_rejects else rank - 1])
