"""The fits of several groups or failure modes on one pair of axes."""

from collections.abc import Mapping

import numpy as np

from pybsgof.estimation.result import Fit
from pybsgof.plots import canvas
from pybsgof.plots.canvas import Axes
from pybsgof.plots.curves import QUANTITIES, axis_labels, time_range
from pybsgof.samples.curves import estimate_curve
from pybsgof.samples.sample import Sample


def parts_plot(ax: Axes, sample: Sample, fits: Mapping[str, Fit], kind: str) -> Axes:
    """Each fit's "survival" with its Kaplan-Meier steps, or its "hazard"."""
    limits, log = time_range(sample)
    time, heights = canvas.grid(limits, log), []
    for name, fit in fits.items():
        style, values = (
            canvas.next_style(ax),
            getattr(fit.distribution, QUANTITIES[kind].method)(time),
        )
        ax.plot(time, values, label=canvas.literal(name, 30), **style)
        heights.append(values[20:-20])
        if kind == "survival" and fit.sample.right is None and fit.sample.entry is None:
            curve = estimate_curve(kind, fit.sample, 0.95)
            steps = curve.table["time"].to_numpy()[canvas.thin(len(curve.table))]
            steps = np.concatenate([[limits[0]], steps, [curve._last_time]])
            look = {"color": style["color"], "linewidth": 0.9, "drawstyle": "steps-post"}
            ax.plot(steps, curve(steps), **look)
            ax.plot([], [], label="Kaplan-Meier", **look | {"color": canvas.GREY})
            heights.append(curve(steps))
    values = np.concatenate(heights)
    wide = kind == "hazard" and canvas.is_wide(values[np.isfinite(values) & (values > 0)])
    if wide:  # A rate near zero would take most of a logarithmic axis.
        values = np.maximum(values, values[np.isfinite(values)].max() * 1e-6)
    canvas.scale(ax, "x", limits, log)
    canvas.scale(ax, "y", canvas.span(values, wide), wide)
    return canvas.finish(ax, QUANTITIES[kind].title, *axis_labels(sample, kind), "below")
