"""Probability, P-P and Q-Q plots: the failures against where the fitted law puts them."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from pybsgof.distributions import Family
from pybsgof.numerics import Array
from pybsgof.plots import canvas, empirical
from pybsgof.plots.canvas import Axes
from pybsgof.plots.envelope import Band, positions
from pybsgof.plots.paper import Paper
from pybsgof.samples.sample import Sample


def probability_plot(
    ax: Axes, sample: Sample, laws: Sequence[tuple[str, Family]], band: Band | None = None
) -> Axes:
    """The failures and the labelled `laws`, on the paper of the first."""
    time, position = positions(sample)
    law = laws[0][1]
    paper = Paper(law)
    bottom, top = paper.height(paper.rule(ax, position))
    times = np.concatenate([sample.time[sample.count > 0], law.ppf(position[[0, -1]])])
    limits = canvas.span(times, paper.log_time, 0.1)
    canvas.scale(ax, "x", limits, paper.log_time)
    _failures(ax, time, position)
    empirical.censoring_rug(ax, sample)
    steps = np.maximum(paper.share(np.linspace(bottom, top, 200)), 0.0)
    for label, each in laws:
        style = canvas.next_style(ax)
        ax.plot(np.clip(each.ppf(steps), -1e300, 1e300), steps, label=label, **style)
    if band is not None:
        ends = np.clip(law.inverse_cumulative_hazard([band.lower, band.upper]), *limits)
        ax.fill_betweenx(position[band.ranks], *ends, **_shade(band, style))
    title = f"{law.title} probability plot"
    return canvas.finish(ax, title, "Time", "Failed (%)", "upper left")


def pp_plot(ax: Axes, sample: Sample, law: Family, band: Band | None) -> Axes:
    """The fitted probability of each failure against its plotting position."""
    time, position = positions(sample)
    fitted = law.cdf(time)
    top = min(1.0, 1.15 * max(position[-1], fitted[-1]))
    limits = -0.02 * top, 1.02 * top
    style = _against_diagonal(ax, position, fitted, limits, False)
    empirical.censoring_rug(ax, sample, law.cdf, side="y")
    if band is not None:
        ends = -np.expm1([-band.lower, -band.upper])
        ax.fill_between(position[band.ranks], *ends, **_shade(band, style))
    labels = "Observed fraction failed", "Fitted fraction failed"
    return canvas.finish(ax, f"{law.title} P-P plot", *labels, "lower right")


def qq_plot(ax: Axes, sample: Sample, law: Family, band: Band | None) -> Axes:
    """Each failure against the fitted quantile of its plotting position."""
    time, position = positions(sample)
    expected = law.ppf(position)
    both = np.concatenate([sample.time[sample.count > 0], expected])
    log = canvas.is_wide(both)
    limits = canvas.span(both, log, 0.08)
    style = _against_diagonal(ax, expected, time, limits, log)
    empirical.censoring_rug(ax, sample, side="y")
    if band is not None:
        ends = np.clip(law.inverse_cumulative_hazard([band.lower, band.upper]), *limits)
        ax.fill_between(expected[band.ranks], *ends, **_shade(band, style))
    title = f"{law.title} Q-Q plot"
    return canvas.finish(ax, title, "Fitted quantile", "Observed time", "lower right")


def _failures(ax: Axes, x: Array, y: Array) -> None:
    shown = canvas.thin(x.size)
    count = f"{x.size:,}" if shown.size == x.size else f"{shown.size:,} of {x.size:,} shown"
    ax.plot(x[shown], y[shown], label=f"Failures ({count})", **canvas.dots(x.size))


def _against_diagonal(
    ax: Axes, x: Array, y: Array, limits: tuple[float, float], log: bool
) -> dict[str, Any]:
    """Draw the points and the line of a perfect fit, and return the line's style."""
    for side in "xy":
        canvas.scale(ax, side, limits, log)
    _failures(ax, x, y)
    style = canvas.next_style(ax)
    ax.plot(limits, limits, label="Perfect fit", **style)
    return style


def _shade(band: Band, line: dict[str, Any]) -> dict[str, Any]:
    """The band's style. That of a single failure is a stroke, and so needs a width."""
    stroke = {"linewidth": 6} if band.ranks.size == 1 else {}
    return canvas.shade(line["color"]) | stroke | {"label": band.label}
