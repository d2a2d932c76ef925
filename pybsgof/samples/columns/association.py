"""A log-rank test of whether a column explains lives that may be censored in any way.

Each row's failures are compared with the number expected from the hazard of all rows together,
which is estimated without a model: by Nelson and Aalen's estimator or, for intervals, by
Turnbull's self-consistency. The statistic is the Poisson deviance of observed against expected.
It leaves that hazard fixed, so it is smaller than the likelihood ratio, and conservative.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import chdtrc, xlogy

from pybsgof.numerics import Array


class Evidence(NamedTuple):
    """A deviance, and its p-value."""

    deviance: float
    pvalue: float


def expected_failures(left: Array, right: Array, count: Array, entry: Array | None) -> Array:
    """For each row, the pooled hazard that its units went through before they failed or left."""
    failed = right < np.inf
    grid = np.unique(right[failed])
    size = grid.size
    # Each row's units enter before the grid's point `start` and survive the points before `first`.
    start = (
        np.zeros(left.size, dtype=int) if entry is None else np.searchsorted(grid, entry, "right")
    )
    stop = np.searchsorted(grid, right, "right")
    first = np.where(left == right, stop - 1, np.searchsorted(grid, left, "right"))
    wide = failed & (stop - first > 1)

    def total(index: Array, weights: Array) -> Array:
        return np.bincount(index, weights, size + 1)[:size]

    observed = np.cumsum(total(start, count) - total(first[~failed], count[~failed]))
    known = total(first[failed & ~wide], count[failed & ~wide])
    low, high, units = first[wide], stop[wide], count[wide]

    def within(values: Array) -> Array:
        tail = np.append(np.cumsum(values[::-1])[::-1], 0)
        return np.maximum(tail[low] - tail[high], 1e-300)

    mass, before = np.full(size, 1 / size), np.zeros(size)
    for _ in range(int(np.clip(5e6 / (low.size + size), 20, 500))):
        share = units / within(mass)
        deaths = known + mass * np.maximum(np.cumsum(total(low, share) - total(high, share)), 0)
        at_risk = observed - np.cumsum(deaths) + deaths
        hazard = np.clip(deaths / np.maximum(at_risk, 1e-9), 0, 1)
        alive = np.cumprod(1 - np.minimum(hazard, 0.999))
        mass = np.maximum(hazard * np.append(1, alive[:-1]), 1e-14)
        if not low.size or np.abs(deaths - before).sum() < 1e-4 * np.sqrt(deaths.sum()):
            break
        before = deaths
    cumulative = np.append(0, np.cumsum(hazard))
    reached = cumulative[np.where(failed, stop, first)]
    reached[wide] = within(mass * cumulative[1:]) / within(mass)
    return count * np.maximum(reached - cumulative[start], 0)


def between_groups(group: Array, observed: Array, expected: Array) -> Evidence:
    """Whether the groups, numbered from 0, differ in any way."""
    seen, due = np.bincount(group, observed), np.bincount(group, expected)
    seen, due = seen[due > 0], due[due > 0]
    if due.size < 2 or not seen.any():
        return Evidence(0, 1)
    due *= seen.sum() / due.sum()
    deviance = 2 * xlogy(seen, seen / due).sum()
    # Williams' correction for groups in which few failures are expected.
    inflation = 1 + np.minimum(1 / due, 1).sum() / (6 * (due.size - 1))
    return Evidence(deviance, chdtrc(due.size - 1, deviance / inflation))


def trend(group: Array, observed: Array, expected: Array) -> Evidence:
    """Whether the hazard rises or falls along the groups, which are numbered in their order."""
    seen, due = np.bincount(group, observed), np.bincount(group, expected)
    seen, due = seen[due > 0], due[due > 0]
    if due.size < 2 or not seen.any():
        return Evidence(0, 1)
    share = due / due.sum()
    score = np.linspace(0, 1, due.size)
    score -= seen @ score / seen.sum()
    slopes = np.geomspace(0.01, 50, 100)
    smallest = (np.exp(np.append(slopes, -slopes)[:, None] * score) @ share).min()
    deviance = max(-2 * seen.sum() * np.log(smallest), 0)
    return Evidence(deviance, chdtrc(1, deviance))
