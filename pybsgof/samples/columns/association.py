"""A log-rank test of whether a column explains lives that may be censored in any way.

Each row's failures are compared with the number expected from the hazard of all rows together,
which is estimated without a model: by Nelson and Aalen's estimator or, for intervals, by
Turnbull's self-consistency. The statistic is the Poisson deviance of observed against expected.
Unlike the usual chi-square, it keeps its level where a group expects very few failures.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import chdtrc, xlogy

from pybsgof.numerics import Array


class Evidence(NamedTuple):
    """A deviance, and its p-value."""

    deviance: float
    pvalue: float


class Pooled(NamedTuple):
    """The rows under the hazard of all of them together, which has a step at each failure time."""

    units: Array
    observed: Array
    expected: Array
    """The hazard that each row's units went through before they failed or left."""
    hazard: Array
    start: Array
    stop: Array
    """Each row is at risk from the step `start` until before the step `stop`."""

    def totals(self, group: Array) -> tuple[Array, Array]:
        """The failures that are observed and expected in each group."""
        return np.bincount(group, self.observed), np.bincount(group, self.expected)

    def variance_within_risk_sets(self, score: Array) -> float:
        """The log-rank variance of a score that each row has."""

        def at_risk(values: Array) -> Array:
            size, weights = self.hazard.size + 1, self.units * values
            flow = np.bincount(self.start, weights, size) - np.bincount(self.stop, weights, size)
            return np.cumsum(flow)[:-1]

        units, first, second = (at_risk(score**power) for power in range(3))
        return float(self.hazard @ (second - first**2 / np.maximum(units, 1)))


def pool(left: Array, right: Array, count: Array, entry: Array | None) -> Pooled:
    """Estimate the hazard of lives that ended in (left, right]."""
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
    expected = count * np.maximum(reached - cumulative[start], 0)
    last = np.maximum(np.minimum(np.searchsorted(cumulative, reached - 1e-12), size), start)
    return Pooled(count, count * failed, expected, hazard, start, last)


def between_groups(pooled: Pooled, group: Array) -> Evidence:
    """Whether the groups, numbered from 0, differ in any way."""
    seen, due = pooled.totals(group)
    seen, due = seen[due > 0], due[due > 0]
    if due.size < 2 or not seen.any():
        return Evidence(0, 1)
    due *= seen.sum() / due.sum()
    deviance = 2 * xlogy(seen, seen / due).sum()
    # Williams' correction for groups in which few failures are expected.
    inflation = 1 + np.minimum(1 / due, 1).sum() / (6 * (due.size - 1))
    return Evidence(deviance, chdtrc(due.size - 1, deviance / inflation))


def trend(pooled: Pooled, group: Array) -> Evidence:
    """Whether the hazard rises or falls along the groups, which are numbered in their order."""
    group = np.unique(group, return_inverse=True)[1]
    seen, due = pooled.totals(group)
    if np.count_nonzero(due) < 2 or not seen.any():
        return Evidence(0, 1)
    failures, share = seen.sum(), due / due.sum()
    score = np.linspace(0, 1, due.size)
    score -= seen @ score / failures
    slopes = np.geomspace(0.01, 50, 100)
    smallest = (np.exp(np.append(slopes, -slopes)[:, None] * score) @ share).min()
    deviance = max(-2 * failures * np.log(smallest), 0)
    # Holding the hazard fixed loses power where the groups are at risk at different ages. The
    # log-rank variance gives it back, but is itself too small in a sample with few failures.
    overall = due @ (score - share @ score) ** 2
    loss = overall / max(pooled.variance_within_risk_sets(score[group]), overall / 3)
    gain = 1 + max(loss - 1, 0) * failures / (failures + 15)
    return Evidence(deviance, chdtrc(1, deviance * gain / (1 + 0.5 / failures)))
