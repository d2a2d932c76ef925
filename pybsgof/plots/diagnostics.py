"""P-P and Q-Q plots: the failures against where the fitted distribution puts them."""

from typing import Any

import numpy as np

from pybsgof.distributions import Family
from pybsgof.goodness.envelope import Envelope
from pybsgof.numerics import Array
from pybsgof.plots import canvas, empirical
from pybsgof.plots.canvas import Axes
from pybsgof.plots.positions import positions
from pybsgof.plots.probability import envelope_style
from pybsgof.samples.sample import Sample


def pp_plot(ax: Axes, sample: Sample, law: Family, envelope: Envelope | None) -> Axes:
    """The fitted probability of each failure against its plotting position."""
    time, position, label = positions(sample, law)
    fitted = law.cdf(time)
    top = min(1.0, 1.15 * max(position[-1], fitted[-1]))
    style = _against_diagonal(ax, position, fitted, label, (-0.02 * top, 1.02 * top), False)
    empirical.censoring_rug(ax, sample, law.cdf, side="y")
    if envelope is not None:
        ends = -np.expm1([-envelope.lower, -envelope.upper])
        ax.fill_between(envelope.position, *ends, **envelope_style(envelope, style))
    labels = "Observed fraction failed", "Fitted fraction failed"
    return canvas.finish(ax, f"{law.title} P-P plot", *labels, "lower right")


def qq_plot(ax: Axes, sample: Sample, law: Family, envelope: Envelope | None) -> Axes:
    """Each failure against the fitted quantile of its plotting position."""
    time, position, label = positions(sample, law)
    expected = law.ppf(position)
    both = np.concatenate([sample.time[sample.count > 0], expected])
    log = canvas.is_wide(both)
    limits = canvas.span(both, log, 0.08)
    style = _against_diagonal(ax, expected, time, label, limits, log)
    empirical.censoring_rug(ax, sample, side="y")
    if envelope is not None:
        ends = np.clip(law.inverse_cumulative_hazard([envelope.lower, envelope.upper]), *limits)
        ax.fill_between(law.ppf(envelope.position), *ends, **envelope_style(envelope, style))
    x, y = (canvas.time_label(sample._unit, name) for name in ("Fitted quantile", "Observed time"))
    return canvas.finish(ax, f"{law.title} Q-Q plot", x, y, "lower right")


def _against_diagonal(
    ax: Axes, x: Array, y: Array, label: str, limits: tuple[float, float], log: bool
) -> dict[str, Any]:
    """Draw the points and the line of a perfect fit, and return the line's style."""
    for side in "xy":
        canvas.scale(ax, side, limits, log)
    ax.plot(x, y, label=label, **canvas.dots(x.size))
    style = canvas.next_style(ax)
    ax.plot(limits, limits, label="Perfect fit", **style)
    return style
