"""What all plots share: the Axes, the styles, plain text, and readable log scales."""

import textwrap
from collections.abc import Iterable
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from pybsgof.errors import DataError
from pybsgof.montecarlo.percentiles import spread_ranks
from pybsgof.numerics import Array

Axes: TypeAlias = Any
"""A matplotlib Axes. Naming the class would import matplotlib."""

INK, GREY, PALE = "#1a1a1a", "#6b6b6b", "#d9d9d9"
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9")
"""Okabe and Ito's colours, which colour-blind readers can tell apart."""
MARKERS = "os^Dv*PX<>ph"
DASHES = ("-", (0, (5, 2)), (0, (1, 1.3)), (0, (6, 1.5, 1, 1.5)), (0, (2.5, 2.5)))
BARS = {"fill": True, "facecolor": PALE, "edgecolor": GREY, "linewidth": 0.8}
SIZE = (6.0, 4.2)
MOST_POINTS = 1500

_SERIES = "pybsgof-series"
_STEPS = (1, 2, 5, 10)
_CHARACTERS = 50
"""The digits that fit along the horizontal axis of a report's plot."""
_WIDE = 200
"""The ratio of the largest to the smallest value above which an axis is logarithmic."""


def axes(ax: Axes | None) -> Axes:
    """The user's Axes, or those of a new pyplot figure."""
    import matplotlib.axes

    if ax is None:
        from matplotlib import pyplot

        return pyplot.subplots(figsize=SIZE, layout="constrained")[1]
    if not isinstance(ax, matplotlib.axes.Axes):
        raise DataError(f"ax must be one matplotlib Axes; got {type(ax).__name__}.")
    return ax


def next_style(ax: Axes) -> dict[str, Any]:
    """A colour and a dash that differ from those of the series already on `ax`."""
    index = sum(line.get_gid() == _SERIES for line in ax.lines)
    colour, dash = COLOURS[index % len(COLOURS)], DASHES[index % len(DASHES)]
    return {"color": colour, "linestyle": dash, "linewidth": 1.8, "gid": _SERIES}


def shade(colour: str) -> dict[str, Any]:
    """The style of a band."""
    return {"color": colour, "alpha": 0.18, "linewidth": 0}


def literal(text: Any, width: int = 56) -> str:
    """`text` as matplotlib shows it unchanged: never as mathematics, and wrapped if long."""
    printable = "".join(c if c.isprintable() else " " for c in str(text))
    wrapped = textwrap.fill(printable, width, max_lines=3, placeholder="...")
    # A legend passes over a label that begins with an underscore.
    return " " * wrapped.startswith("_") + wrapped.replace("$", r"\$")


def capital(text: str) -> str:
    """`text` with its first letter in upper case, and the others as they are."""
    return text[:1].upper() + text[1:]


def percent(share: float) -> str:
    """A share as the package writes percentages."""
    return f"{100 * share:.10g} %"


def time_label(unit: str | None, name: str = "Time") -> str:
    """The label of an axis of time, with its unit if one is known."""
    return f"{name} ({unit})" if unit else name


def finish(ax: Axes, title: str, xlabel: str, ylabel: str, legend: str = "best") -> Axes:
    """Label the plot. `legend` is a place inside the Axes, or "below"."""
    ax.set_title(literal(capital(title)), fontsize="medium")
    ax.set_xlabel(literal(xlabel))
    ax.set_ylabel(literal(ylabel, 40))
    ax.grid(True, color="#ebebeb", linewidth=0.8)
    ax.set_axisbelow(True)
    ax.spines[["top", "right"]].set_visible(False)
    return add_legend(ax, legend)


def add_legend(ax: Axes, legend: str) -> Axes:
    """Name each labelled series once. `legend` is as in `finish`."""
    handles, labels = ax.get_legend_handles_labels()
    entries = dict(zip(labels, handles, strict=True))
    if entries:
        style = {"fontsize": "small", "handlelength": 3, "edgecolor": PALE, "framealpha": 0.85}
        ax.legend(entries.values(), entries.keys(), **style, **_place(ax, legend, list(entries)))
    return ax


def _place(ax: Axes, legend: str, labels: list[str]) -> dict[str, Any]:
    if legend != "below":
        return {"loc": legend}
    if not ax.figure.get_constrained_layout():  # Nothing would make room for it.
        return {"loc": "best"}
    from matplotlib.transforms import ScaledTranslation

    under_label = ax.transAxes + ScaledTranslation(0, -0.5, ax.figure.dpi_scale_trans)
    anchor = {"bbox_to_anchor": (0.5, 0), "bbox_transform": under_label}
    return {"loc": "upper center", "ncols": _columns(ax, labels), "frameon": False, **anchor}


def _columns(ax: Axes, labels: list[str]) -> int:
    """The most columns of a legend that fit under the Axes, going by counts of characters."""
    room = 17.5 * ax.figure.get_figwidth() * ax.get_position().width
    lengths = np.array([max(map(len, label.split("\n"))) + 9 for label in labels])
    for columns in (3, 2):
        if sum(part.max(initial=0) for part in np.array_split(lengths, columns)) <= room:
            return columns
    return 1


def is_wide(values: Array) -> bool:
    """Whether the values are positive and span so much that they need a log scale."""
    return bool(values.min() > 0 and values.max() / _WIDE > values.min())


def span(values: Array, log: bool, margin: float = 0.05) -> tuple[float, float]:
    """The range of the finite `values` with a margin, and with some width if they are equal."""
    values = values[np.isfinite(values) & ((values > 0) | (not log))]
    low, high = np.log([values.min(), values.max()]) if log else (values.min(), values.max())
    room = margin * (high - low) or (0.5 if log else abs(high) / 2 or 1.0)
    if log:
        low, high = np.exp(np.clip([low - room, high + room], -700, 700))
        return float(low), float(high)
    return float(low - room), float(high + room)


def grid(limits: tuple[float, float], log: bool, size: int = 400) -> Array:
    """Points that are evenly spaced on an axis."""
    return np.geomspace(*limits, size) if log else np.linspace(*limits, size)


def scale(ax: Axes, side: str, limits: tuple[float, float], log: bool) -> None:
    """Set the range of the "x" or "y" axis, and give a log scale plain numbers."""
    from matplotlib import ticker

    ax.set(**{f"{side}scale": "log" if log else "linear"})
    ax.set(**{f"{side}lim": limits})
    axis = getattr(ax, f"{side}axis")
    if not log:
        axis.set_major_locator(ticker.MaxNLocator(8, steps=_STEPS))
        ax.ticklabel_format(axis=side, useOffset=False, scilimits=(-3, 6))
        return
    decades = np.log10(limits[1]) - np.log10(limits[0])
    locators: list[ticker.Locator]
    if decades < 0.8:
        locators = [ticker.MaxNLocator(bins, steps=_STEPS) for bins in (9, 6, 4, 3)]
        axis.set_minor_locator(ticker.NullLocator())
    else:
        digits = [(1, 2, 5)] * int(decades < 2.4) + [(1, 3)] * int(decades < 3.5)
        locators = [*(ticker.LogLocator(subs=s) for s in digits), ticker.LogLocator(numticks=7)]
    roomy = (each for each in locators if side == "y" or _labels_fit(each, limits))
    axis.set_major_locator(next(roomy, locators[-1]))
    axis.set_major_formatter(ticker.FuncFormatter(_tick))
    axis.set_minor_formatter(ticker.NullFormatter())


def _labels_fit(locator: Any, limits: tuple[float, float]) -> bool:
    """Whether the labels of a horizontal log axis stay apart, going by counts of characters."""
    ticks = [tick for tick in locator.tick_values(*limits) if limits[0] <= tick <= limits[1]]
    lengths = np.array([len(_tick(tick, None)) for tick in ticks])
    gaps = _CHARACTERS * np.diff(np.log(ticks)) / np.ptp(np.log(limits))
    return bool(np.all(gaps >= (lengths[1:] + lengths[:-1]) / 2 + 0.5))


def _tick(value: float, position: Any) -> str:
    if 1e-4 <= value < 1e6:
        return f"{value:.10g}"
    return np.format_float_scientific(value, 10, trim="-", exp_digits=1).replace("+", "")


def thin(size: int, most: int = MOST_POINTS) -> Array:
    """At most `most` places among `size` ordered ones, dense at both ends, where tails show."""
    return spread_ranks(size, most)


def dots(size: int) -> dict[str, Any]:
    """The style of `size` observations."""
    diameter = 5 if size <= 40 else 3.5 if size <= 300 else 2
    return {"linestyle": "none", "marker": "o", "markersize": diameter, "color": INK, "zorder": 3}


def check_table(table: Any, columns: Iterable[str], source: str) -> None:
    """Refuse anything but a table with rows and with these columns."""
    if not isinstance(table, pd.DataFrame):
        raise DataError(f"Expected the table from {source}; got {type(table).__name__}.")
    if missing := [name for name in columns if name not in table]:
        raise DataError(f"Expected the table from {source}; this one has no column {missing[0]!r}.")
    if table.empty:
        raise DataError("The table has no rows to plot.")
