"""What the data say without a model: step functions, histograms, rates and censoring marks."""

from collections.abc import Callable
from typing import Any

import numpy as np

from pybsgof.numerics import Array
from pybsgof.plots import canvas
from pybsgof.plots.canvas import Axes
from pybsgof.samples.curves import Curve, risk_sets
from pybsgof.samples.interval_curve import masses
from pybsgof.samples.sample import Sample

DATA_LINE: dict[str, Any] = {"color": canvas.INK, "linewidth": 1.2}
_MOST_MARKS = 300


def _censored(sample: Sample) -> tuple[Array, str]:
    """The different times at which units were last seen running, and their label."""
    times = np.unique(sample.time[~sample.event & (sample.count > 0)])
    return times[canvas.thin(times.size, _MOST_MARKS)], f"Censored ({sample.n_censored:,})"


def censoring_rug(
    ax: Axes, sample: Sample, place: Callable[[Array], Array] = np.asarray, side: str = "x"
) -> None:
    """Mark the censored times along the "x" or "y" axis, where `place` puts them."""
    times, label = _censored(sample)
    if times.size == 0:
        return
    along, across = place(times), np.full(times.size, 0.025)
    style = {"linestyle": "none", "color": canvas.GREY, "markersize": 9, "label": label}
    if side == "x":
        ax.plot(along, across, marker="|", mew=1.3, transform=ax.get_xaxis_transform(), **style)
    else:
        ax.plot(across, along, marker="_", mew=1.3, transform=ax.get_yaxis_transform(), **style)


def steps(
    ax: Axes, curve: Curve, start: float, label: str, style: dict[str, Any], *, flip: bool = False
) -> Array:
    """Draw a step estimate from `start`, with its limits and censoring; return the heights drawn.

    `flip` draws one minus the estimate.
    """
    table = curve.table.iloc[canvas.thin(len(curve.table))]
    origin = np.full((1, 3), float(curve.quantity == "survival"))
    heights = np.vstack([origin, table[["estimate", "lower", "upper"]].to_numpy()])
    heights = np.vstack([heights, heights[-1]])
    time = np.concatenate([[start], table["time"], [curve._last_time]])
    censored, censored_label = _censored(curve.sample)
    censored = censored[censored >= start]
    marks = curve(censored)
    if flip:
        heights, marks = 1 - heights, 1 - marks
    ax.plot(time, heights[:, 0], drawstyle="steps-post", label=label, **style)
    # Each step is a rectangle of its own, so one without limits does not take its neighbour's.
    seen = np.where(np.diff(time)[:, None] > 0, heights[:-1], np.nan)
    corners = np.repeat(seen[:, 1:], 2, axis=0).T
    band = canvas.shade(style["color"]) | {"alpha": 0.12}
    limits = f"{canvas.percent(curve.level)} pointwise limits"
    ax.fill_between(np.repeat(time, 2)[1:-1], *corners, label=limits, **band)
    if censored.size:
        look = {"color": style["color"], "markersize": 8, "label": censored_label}
        ax.plot(censored, marks, "+", **look)
    return np.append(heights[:, 0], seen)


def interval_steps(
    ax: Axes,
    sample: Sample,
    start: float,
    from_survival: Callable[[Array], Array],
    given: float = -np.inf,
) -> Array:
    """Draw Turnbull's estimate, dotted where only the ends of a fall are known."""
    left, right, mass, converged = masses(sample._units, given)
    survival = np.append(np.cumsum(mass[::-1])[::-1], 0.0)
    with np.errstate(divide="ignore"):
        heights = from_survival(np.minimum(survival, 1.0))
    time = np.maximum(np.append(start, np.column_stack([left, right])), start)
    height = np.repeat(heights, 2)[:-1]
    ax.plot(time, height, linestyle=":", label="Somewhere in this interval", **DATA_LINE)
    unknown = 2 * np.flatnonzero(left < right) + 2
    label = "Turnbull's estimate" + " (not converged)" * (not converged)
    known = np.insert(time, unknown, np.nan), np.insert(height, unknown, np.nan)
    ax.plot(*known, marker=".", markersize=5 if mass.size < 40 else 0, label=label, **DATA_LINE)
    return height[np.isfinite(time)]


def _bins(sample: Sample) -> int:
    return int(np.clip(np.ceil(np.sqrt(sample.n_failures)), 1, 30))


def histogram(sample: Sample, log: bool) -> tuple[Array, Array]:
    """Edges, and the Kaplan-Meier mass between them over their distance.

    It needs two different failure times. A long tail gets more bins, to keep the bulk in view.
    """
    block, distinct = sample._sorted, np.unique(sample.failures)
    failures = np.log(sample.failures) if log else sample.failures
    width = 2 * np.ptp(np.quantile(failures, [0.25, 0.75])) / np.cbrt(failures.size)
    bins = np.clip(np.ptp(failures) / (width or np.inf), _bins(sample), 2 * _bins(sample))
    edges = canvas.grid((distinct[0], distinct[-1]), log, int(bins) + 1)
    if distinct.size < sample.n_failures and not log:  # Give each bin as many grid points.
        step = np.diff(distinct).min()
        width = step * np.ceil((edges[1] - edges[0]) / step)
        count = int((distinct[-1] - distinct[0] + step / 2) / width) + 1
        edges = distinct[0] - step / 2 + width * np.arange(count + 1)
    mass = -np.diff(block.kaplan_meier[0], prepend=1.0)
    return edges, np.histogram(block.time[0], edges, weights=mass)[0] / np.diff(edges)


def failure_rates(sample: Sample) -> tuple[Array, Array]:
    """Edges that share out the failures after the first, and failures over time at risk in each."""
    sets, failures = risk_sets(sample), sample.failures
    ranks = np.rint(np.linspace(0, failures.size - 1, _bins(sample) + 1)).astype(int)
    edges = np.unique(failures[ranks])
    exposure = np.append(0.0, np.cumsum(np.diff(sets.time) * sets.at_risk[1:]))
    count = np.diff(np.searchsorted(failures, edges, side="right"))
    return edges, count / np.diff(np.interp(edges, sets.time, exposure))
