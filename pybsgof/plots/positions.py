"""Plotting positions: the estimated fraction failed at which each failure is drawn."""

from typing import NamedTuple

import numpy as np

from pybsgof.distributions import Family
from pybsgof.errors import DataError
from pybsgof.numerics import Array
from pybsgof.plots import canvas
from pybsgof.samples.curves import RiskSets, reliable_start, risk_sets
from pybsgof.samples.interval_curve import masses
from pybsgof.samples.sample import Sample


class Points(NamedTuple):
    """The points of a probability plot, in order, and their name in the legend."""

    time: Array
    probability: Array
    label: str


def has_points(sample: Sample) -> bool:
    """Whether a probability plot of the sample would show anything."""
    return bool(sample.n_failures and _observed(sample).time.size)


def positions(sample: Sample, law: Family) -> Points:
    """The middle of each step of the nonparametric estimate: (i - 1/2) / n if none is censored.

    An interval gets one point, at its upper end. With late entry the data give only the survival
    of units that reached a starting age, so `law` supplies the fraction that failed before it.
    """
    if sample.n_failures == 0:
        raise DataError('No unit has failed, so this plot has no points. Use kind="survival".')
    points = _observed(sample)
    if not points.time.size:
        raise DataError('These intervals give no points to plot. Use kind="survival".')
    if (start := reliable_start(sample)) <= 0:
        return points
    before = float(law.cdf(start))
    label = f"{points.label}\nafter age {start:.4g}; the fit gives {100 * before:.2g} % before"
    return Points(points.time, before + (1 - before) * points.probability, label)


def _observed(sample: Sample) -> Points:
    return _exact(sample) if sample.right is None else _inspected(sample)


def _exact(sample: Sample) -> Points:
    sets = risk_sets(sample)
    used = (sets.failures > 0) & (sets.time > reliable_start(sample))
    time, at_risk, failures = RiskSets(*(column[used] for column in sets))
    before = np.append(1.0, np.cumprod(1 - failures / at_risk))
    ends = np.cumsum(failures)
    size = int(failures.sum())
    ranks = canvas.thin(size)
    step = np.searchsorted(ends, ranks, side="right")
    within = ranks - (ends - failures)[step] + 0.5
    probability = 1 - before[step] + before[step] * within / at_risk[step]
    count = f"{size:,}" if ranks.size == size else f"{ranks.size:,} of {size:,} shown"
    return Points(time[step], probability, f"Failures ({count})")


def _inspected(sample: Sample) -> Points:
    left, right, mass, _ = masses(sample._units)
    probability = np.cumsum(mass) - np.where(left == right, mass / 2, 0.0)
    shown = np.flatnonzero((probability < 1 - 1e-9) & (right < np.inf))
    shown = shown[canvas.thin(shown.size)]
    return Points(right[shown], probability[shown], "Turnbull's estimate")
