"""Functions of time, as the data give them and as fitted distributions do."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from pybsgof.distributions import Family
from pybsgof.numerics import Array
from pybsgof.plots import canvas, empirical
from pybsgof.plots.canvas import Axes
from pybsgof.samples.curves import Curve, estimate_curve, reliable_start
from pybsgof.samples.designs import MAX_ROWS
from pybsgof.samples.interval_curve import IntervalCurve
from pybsgof.samples.sample import Sample


class Quantity(NamedTuple):
    """A function of time: the method of a distribution that gives it, and its names on a plot."""

    method: str
    title: str
    label: str
    from_survival: Callable[[Array], Array] | None = None


QUANTITIES = {
    "survival": Quantity("sf", "Survival", "Fraction surviving", lambda s: s),
    "cdf": Quantity("cdf", "Distribution function", "Fraction failed", lambda s: 1 - s),
    "density": Quantity("pdf", "Density", "Density"),
    "hazard": Quantity("hazard", "Hazard", "Failure rate"),
    "cumulative_hazard": Quantity(
        "cumulative_hazard", "Cumulative hazard", "Cumulative hazard", lambda s: -np.log(s)
    ),
}
_ESTIMATES = {"survival": "Kaplan-Meier", "cumulative_hazard": "Nelson-Aalen"}


def time_range(sample: Sample) -> tuple[tuple[float, float], bool]:
    """The limits of a time axis for the sample, and whether it is logarithmic."""
    used = sample.count > 0
    time = sample.time[used]
    if sample.right is not None:
        time = np.append(time, sample.right[used])
    time = time[np.isfinite(time)]
    log = canvas.is_wide(time)
    low, high = canvas.span(time, log, 0.08)
    return (max(low, 0.0) if time.min() >= 0 else low, high), log


def curve_plot(curve: Curve, ax: Axes | None, label: str | None) -> Axes:
    """`Curve.plot`. Axes that already hold a curve keep it in view."""
    ax, quantity, name = canvas.axes(ax), QUANTITIES[curve.quantity], _ESTIMATES[curve.quantity]
    limits, log = time_range(curve.sample)
    if ax.lines:
        limits = min(limits[0], ax.get_xlim()[0]), max(limits[1], ax.get_xlim()[1])
        log = ax.get_xscale() == "log" and limits[0] > 0
    style = canvas.next_style(ax)
    label = name if label is None else canvas.literal(label, 36)
    empirical.steps(ax, curve, limits[0], label, style)
    canvas.scale(ax, "x", limits, log)
    if curve.table.empty:
        ax.update_datalim([(limits[0], 0), (limits[0], 1)])
        ax.autoscale_view()
    return canvas.finish(
        ax, f"{name} estimate", canvas.time_label(curve.sample._unit), quantity.label
    )


def interval_curve_plot(curve: IntervalCurve, ax: Axes | None) -> Axes:
    """`IntervalCurve.plot`."""
    ax, quantity, (limits, log) = canvas.axes(ax), QUANTITIES["survival"], time_range(curve.sample)
    given = -np.inf if curve.given is None else curve.given
    empirical.interval_steps(ax, curve.sample, limits[0], np.asarray, given)
    canvas.scale(ax, "x", limits, log)
    time = canvas.time_label(curve.sample._unit)
    return canvas.finish(ax, "Turnbull's estimate", time, quantity.label)


def function_plot(
    ax: Axes, sample: Sample, laws: Sequence[tuple[str, Family]], kind: str, level: float
) -> Axes:
    """One of `QUANTITIES`, from the data and from each of the labelled `laws`."""
    quantity = QUANTITIES[kind]
    limits, log = time_range(sample)
    start, title = reliable_start(sample), quantity.title
    conditional = start > 0 and quantity.from_survival is not None
    if conditional:
        limits, title = (start, limits[1]), f"{title} of units that reach age {start:.4g}"
    if quantity.from_survival is None:
        observed = _rates(ax, sample, kind, log)
    elif sample.right is None:
        observed = _steps(ax, sample, kind, limits[0], level)
    else:
        observed = empirical.interval_steps(ax, sample, limits[0], quantity.from_survival)
    time = canvas.grid(limits, log)
    fitted = np.array([getattr(law, quantity.method)(time) for _, law in laws])
    if conditional and quantity.from_survival is not None:
        survival = np.exp([law.logsf(time) - law.logsf(start) for _, law in laws])
        with np.errstate(divide="ignore"):
            fitted = quantity.from_survival(survival)
    for (label, _), values in zip(laws, fitted, strict=True):
        ax.plot(time, values, label=label, **canvas.next_style(ax))
    canvas.scale(ax, "x", limits, log)
    log_height = log and quantity.from_survival is None
    canvas.scale(ax, "y", _heights(kind, observed, fitted[:, 20:-20], log_height), log_height)
    return canvas.finish(ax, title, *axis_labels(sample, kind))


def axis_labels(sample: Sample, kind: str) -> tuple[str, str]:
    """The labels of time and of one of `QUANTITIES`, with their units."""
    quantity = QUANTITIES[kind]
    per = f"1 / {sample._unit}" if sample._unit and quantity.from_survival is None else None
    return canvas.time_label(sample._unit), canvas.time_label(per, quantity.label)


def _steps(ax: Axes, sample: Sample, kind: str, start: float, level: float) -> Array:
    given = None if sample.entry is None else reliable_start(sample)
    curve = estimate_curve(kind if kind in _ESTIMATES else "survival", sample, level, given)
    name, style = _ESTIMATES[curve.quantity], empirical.DATA_LINE
    return empirical.steps(ax, curve, start, name, style, flip=kind == "cdf")


def _rates(ax: Axes, sample: Sample, kind: str, log: bool) -> Array:
    """Draw the histogram or the observed failure rates, if exact times give them."""
    heights = np.empty(0)
    listed = sample.right is None and sample.n_failures <= MAX_ROWS
    if (
        listed
        and np.unique(sample.failures).size > 1
        and (kind == "hazard" or sample.entry is None)
    ):
        if kind == "density":
            edges, heights = empirical.histogram(sample, log)
            label = "Histogram" + " (Kaplan-Meier)" * bool(sample.n_censored)
        else:
            edges, heights = empirical.failure_rates(sample)
            label = "Failures over time at risk"
        ax.stairs(heights, edges, label=label, **canvas.BARS)
    empirical.censoring_rug(ax, sample)
    return heights


def _heights(kind: str, observed: Array, fitted: Array, log: bool) -> tuple[float, float]:
    """Limits that show all of the data, and the fits short of any pole."""
    observed, fitted = observed[np.isfinite(observed)], fitted[np.isfinite(fitted)]
    if kind in ("survival", "cdf"):
        low, high = canvas.span(np.append(observed, fitted), False, 0.03)
        return (-0.03, 1.03) if high - low > 0.5 else (low, high)
    if log:
        return canvas.span(observed if observed.size > 1 else np.append(observed, fitted), log, 0.2)
    peak = observed.max(initial=0.0)
    top = max(peak, min(fitted.max(initial=0.0), 3 * peak or np.inf)) or 1.0
    return 0.0, top * (1.05 if kind == "cumulative_hazard" else 1.35)
