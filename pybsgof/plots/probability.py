"""Probability plots: failures and fitted lines, with an envelope or confidence bounds."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from pybsgof.distributions import Family
from pybsgof.errors import PybsgofError
from pybsgof.goodness.envelope import Envelope
from pybsgof.numerics import Array
from pybsgof.plots import canvas, empirical
from pybsgof.plots.canvas import Axes
from pybsgof.plots.paper import Paper, probability_range
from pybsgof.plots.positions import Points, has_points, positions
from pybsgof.samples.sample import Sample

_BOUND_POINTS = 12
_REACH = 1000
"""How many times beyond the data and the estimate a time axis stretches to show a limit."""
_METHODS = {"profile": "likelihood ratio", "wald": "Wald"}


class Bounds(NamedTuple):
    """Pointwise confidence limits of the quantiles at the probabilities `along`.

    If `vertical`, they are instead limits of the fraction failed at the times `along`.
    """

    along: Array
    lower: Array
    upper: Array
    label: str
    vertical: bool = False


class Quantile(NamedTuple):
    """A quantile to mark on the plot, with its confidence limits if it has them."""

    probability: float
    estimate: float
    lower: float = np.nan
    upper: float = np.nan


class Series(NamedTuple):
    """A fitted line, and the sample that is drawn in its colour if it has one of its own."""

    label: str
    law: Family
    sample: Sample | None = None
    bounds: Bounds | None = None
    quantiles: Sequence[Quantile] = ()


def life_name(probability: float) -> str:
    """A quantile as engineers name it: B10 for 0.1."""
    return f"B{100 * probability:.10g}"


def confidence_bounds(
    quantile: Callable[..., pd.DataFrame], law: Family, reach: Array, level: float
) -> Bounds | None:
    """Limits from a model's `quantile` method, over the probabilities in `reach`."""
    paper = Paper.of(law)
    bottom, top = paper.height(probability_range(reach))
    heights = np.linspace(bottom, top, _BOUND_POINTS)
    shares = np.unique(np.clip(paper.share(heights), 1e-15, 1 - 1e-15))
    return quick_limits(partial(quantile, shares), shares, level)


def quick_limits(
    question: Callable[..., pd.DataFrame], along: Array, level: float
) -> Bounds | None:
    """Likelihood ratio limits, or else Wald limits. A band needs too many to simulate each."""
    for method, name in _METHODS.items():
        try:
            table = question(level=level, method=method)
        except PybsgofError:
            continue
        known = (table["method"] != "none").to_numpy()
        if known.any():
            lower, upper = (np.where(known, table[side], np.nan) for side in ("lower", "upper"))
            return Bounds(
                along, lower, upper, f"{canvas.percent(level)} confidence bounds ({name})"
            )
    return None


def probability_plot(
    ax: Axes, sample: Sample, series: Sequence[Series], envelope: Envelope | None = None
) -> Axes:
    """One sample and one or more fits of it, on the paper of the first."""
    law = series[0].law
    points = positions(sample, law)
    paper, limits = _frame(ax, law, [sample], [(points, law)], series)
    ax.plot(points.time, points.probability, label=points.label, **canvas.dots(points.time.size))
    empirical.censoring_rug(ax, sample)
    for one in series:
        style = canvas.next_style(ax)
        _line(ax, one, paper, limits, style)
    if envelope is not None:
        ends = np.clip(law.inverse_cumulative_hazard([envelope.lower, envelope.upper]), *limits)
        ax.fill_betweenx(envelope.position, *ends, **envelope_style(envelope, style))
    title = f"{paper.law.title} probability plot"
    place = "below" if any(one.bounds or one.quantiles for one in series) else "upper left"
    return canvas.finish(ax, title, canvas.time_label(sample._unit), "Failed (%)", place)


def grouped_probability_plot(ax: Axes, series: Sequence[Series], title: str) -> Axes:
    """Several samples, each with its own line, on the paper of the first."""
    samples = [one.sample for one in series if one.sample is not None]
    drawn = {
        index: (positions(one.sample, one.law), one.law)
        for index, one in enumerate(series)
        if one.sample is not None and has_points(one.sample)
    }
    paper, limits = _frame(ax, series[0].law, samples, list(drawn.values()), series)
    for index, one in enumerate(series):
        style = canvas.next_style(ax)
        if one.sample is None:
            style["color"] = canvas.INK
        if index in drawn:
            time, probability, _ = drawn[index][0]
            marker = canvas.MARKERS[index % len(canvas.MARKERS)]
            look = canvas.dots(time.size) | {"color": style["color"], "marker": marker}
            ax.plot(time, probability, **look)
            style |= {"marker": marker, "markersize": 5, "markevery": []}  # For the legend.
        _line(ax, one, paper, limits, style)
    title = f"{paper.law.title} probability plot {title}"
    return canvas.finish(ax, title, canvas.time_label(samples[0]._unit), "Failed (%)", "below")


def envelope_style(envelope: Envelope, line: dict[str, Any]) -> dict[str, Any]:
    """The style of an envelope. That of a single failure is a stroke, and so needs a width."""
    stroke = {"linewidth": 6} if envelope.position.size == 1 else {}
    return canvas.shade(line["color"]) | stroke | {"label": envelope.label}


def _frame(
    ax: Axes,
    law: Family,
    samples: Sequence[Sample],
    drawn: Sequence[tuple[Points, Family]],
    series: Sequence[Series],
) -> tuple[Paper, tuple[float, float]]:
    """Scale the axes to hold the data and the marked quantiles; return the limits of time."""
    paper = Paper.of(law)
    marked = np.array([mark for one in series for mark in one.quantiles]).reshape(-1, 4)
    paper.rule(ax, np.concatenate([marked[:, 0], *(points.probability for points, _ in drawn)]))
    times = np.concatenate(
        [
            marked[:, 1],
            *(sample.time[sample.count > 0] for sample in samples),
            *(points.time for points, _ in drawn),
            *(each.ppf(points.probability[[0, -1]]) for points, each in drawn),
        ]
    )
    low, high = canvas.span(times, paper.log_time, 0)
    reach = (low / _REACH, high * _REACH) if paper.log_time else canvas.span(times, False, 2)
    ends = marked[:, 2:].ravel()
    times = np.append(times, ends[(ends >= reach[0]) & (ends <= reach[1])])
    limits = canvas.span(times, paper.log_time, 0.06 if marked.size else 0.1)
    canvas.scale(ax, "x", limits, paper.log_time)
    return paper, limits


def _line(
    ax: Axes, series: Series, paper: Paper, limits: tuple[float, float], style: dict[str, Any]
) -> None:
    """Draw a fitted distribution with its bounds and its marked quantiles."""
    law, (bottom, top) = series.law, paper.height(np.array(ax.get_ylim()))
    steps = np.maximum(paper.share(np.linspace(bottom, top, 200)), 0.0)
    if law is not paper.law:  # A curve may level off, and is then traced better along time.
        along = law.cdf(canvas.grid(limits, paper.log_time, 100))
        steps = np.unique(np.append(steps, np.clip(along, steps[0], steps[-1])))
    ax.plot(np.clip(law.ppf(steps), -1e300, 1e300), steps, label=series.label, **style)
    outside = canvas.span(np.array(limits), paper.log_time, 3)
    if bounds := series.bounds:
        shade = canvas.shade(style["color"]) | {"label": bounds.label}
        if bounds.vertical:
            ax.fill_between(bounds.along, bounds.lower, bounds.upper, **shade)
        else:
            ax.fill_betweenx(
                bounds.along, *np.clip([bounds.lower, bounds.upper], *outside), **shade
            )
    for share, estimate, lower, upper in series.quantiles:
        ax.axhline(share, color=canvas.GREY, linewidth=0.7, linestyle=":")
        look = {"color": canvas.INK, "linewidth": 1.3, "marker": "|", "markersize": 9, "zorder": 4}
        ax.plot(np.clip([lower, upper], *outside), [share] * 2, **look)
        label = f"{life_name(share)} life" + ("" if np.isnan(lower) else " and its limits")
        look |= {"marker": "D", "markersize": 6, "markerfacecolor": "white"}
        ax.plot([estimate], [share], label=label, **look)
