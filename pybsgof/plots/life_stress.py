"""A regression by its conditions: the S-N plot, and the lines of a probability plot."""

import re
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from pybsgof.distributions import Family
from pybsgof.errors import DataError
from pybsgof.groups.by_group import subset
from pybsgof.numerics import Array
from pybsgof.plots import canvas
from pybsgof.plots.canvas import Axes
from pybsgof.plots.positions import has_points, positions
from pybsgof.plots.probability import (
    Bounds,
    Quantile,
    Series,
    confidence_bounds,
    life_name,
    quick_limits,
)
from pybsgof.regression.data import standardized
from pybsgof.regression.model import Regression
from pybsgof.results import number
from pybsgof.samples.sample import Sample

_MOST_LINES = 6
_MOST_SERIES = 9
_MOST_UNITS = 5000
_LOADS = re.compile(r"stress|strain|load|\b(mpa|ksi|psi)\b", re.I)


class Lines(NamedTuple):
    """The fitted lives along one covariate, for each setting of the other covariates.

    `groups` holds, for each setting, its name, its rows in the data and its distributions along
    `levels`. `bounds` are limits of the quantile `share`, with `levels` in place of probabilities.
    """

    name: str
    levels: Array
    log: bool
    groups: list[tuple[str, Array, Any]]
    share: float
    bounds: Bounds | None
    marked: Array


def condition_name(values: Mapping[Any, Any]) -> str:
    """Covariates as a label, such as "stress = 24, alloy = A"."""
    return ", ".join(f"{name} = {number(value)}" for name, value in values.items())


def _distributions(model: Regression, new: pd.DataFrame) -> Any:
    """The fitted distribution, with a column of parameters for each row of `new`."""
    predictors = model._core.estimator.space.predictors
    return model._core.law.at(standardized(predictors, model.data._at(new)))


def _settings(table: pd.DataFrame) -> list[tuple[dict[Any, Any], Array]]:
    """Each different row of covariates, in order, with the positions at which it stands."""
    if table.columns.empty:
        return [({}, np.arange(len(table)))]
    codes = table.groupby(list(table), observed=True).ngroup().to_numpy()
    order = np.argsort(codes, kind="stable")
    parts = np.split(order, np.flatnonzero(np.diff(codes[order])) + 1)
    records = table.iloc[[rows[0] for rows in parts]].to_dict("records")
    return list(zip(records, parts, strict=True))


def life_stress_lines(
    model: Regression, new: pd.DataFrame, share: float, level: float
) -> Lines | None:
    """Lines along the numeric covariate with the most values, as far as the rows of `new`.

    It is None if there is no such covariate, or if the others have too many settings.
    """
    table = model.data.table
    counts = table.select_dtypes("number").nunique()
    if counts.empty or counts.max() < 2 or model.formula is None or not model._positive:
        return None
    name = counts.idxmax()
    settings = _settings(table.drop(columns=name))
    marked = new[name].to_numpy(dtype=float)
    values = np.append(table[name].to_numpy(dtype=float), marked)
    log = bool(values.min() > 0 and re.search(r"~.*\blog\w*\(", model.formula))
    levels = canvas.grid((values.min(), values.max()), log, 21)
    if len(settings) > _MOST_LINES:
        return None
    grids = [pd.DataFrame({name: levels, **others}) for others, _ in settings]
    try:
        groups = [
            (condition_name(others), rows, _distributions(model, grid))
            for (others, rows), grid in zip(settings, grids, strict=True)
        ]
    except DataError:  # The numbers are labels of categories.
        return None
    bounds = None
    if len(groups) == 1:
        bounds = quick_limits(partial(model.quantile, share, grids[0][::2]), levels[::2], level)
    return Lines(str(name), levels, log, groups, share, bounds, marked)


def life_stress_plot(ax: Axes, model: Regression, lines: Lines) -> Axes:
    """The S-N plot in its usual orientation: life to the right, and the covariate upward."""
    sample, stress = model.data._frame.sample, model.data.table[lines.name].to_numpy(dtype=float)
    alone, name = len(lines.groups) == 1, life_name(lines.share)
    shares = dict.fromkeys([0.5, lines.share, 1 - lines.share] if alone else [0.5])
    lives = [sample.time, sample.time if sample.right is None else sample.right]
    for index, (label, rows, law) in enumerate(lines.groups):
        for share in shares:
            style, life = canvas.next_style(ax), np.ravel(law.ppf(share))
            text = ("Median" if share == 0.5 else life_name(share)) if alone else label
            ax.plot(life, lines.levels, label=canvas.literal(text, 44), **style)
            lives.append(life)
            if lines.bounds and share == lines.share:
                levels, *ends, band = lines.bounds[:4]
                shade = canvas.shade(style["color"]) | {
                    "label": band.replace(" (", f" of {name} (")
                }
                ax.fill_betweenx(levels, *np.clip(ends, 1e-300, 1e300), **shade)
        colour = canvas.INK if alone else canvas.COLOURS[index]
        _lives(ax, sample, stress, rows[sample.count[rows] > 0], colour, index == 0)
    for level in lines.marked:
        ax.axhline(level, color=canvas.GREY, linewidth=0.9, linestyle=":", label="Asked for")
    canvas.scale(ax, "x", canvas.span(np.concatenate(lives), True), True)
    canvas.scale(ax, "y", canvas.span(lines.levels, lines.log), lines.log)
    title = "S-N plot" if _LOADS.search(lines.name) else f"Life against {lines.name}"
    title += f", {model._title} regression" + ("" if alone else " (median lives)")
    return canvas.finish(ax, title, canvas.time_label(sample._unit, "Life"), lines.name, "below")


def _lives(ax: Axes, sample: Sample, stress: Array, rows: Array, colour: str, named: bool) -> None:
    """Failures as dots, intervals as bars, and runouts as arrowheads with their numbers."""
    rows = rows[np.argsort(sample.time[rows])[canvas.thin(rows.size, _MOST_UNITS)]]
    right = sample.time if sample.right is None else sample.right
    failed, running = rows[sample.event[rows]], rows[~sample.event[rows]]
    look = canvas.dots(sample.time.size) | {"color": colour}
    label = f"Failures ({sample.n_failures:,})" if named else None
    ax.plot(right[failed], stress[failed], label=label, **look)
    if (wide := failed[sample.time[failed] < right[failed]]).size:
        starts = np.maximum(sample.time[wide], 1e-300)
        ax.hlines(stress[wide], starts, right[wide], colour, linewidth=1, label="Failed within")
    look |= {"marker": ">", "markerfacecolor": "white", "markersize": 7}
    if sample.n_censored:
        label = f"Runouts ({sample.n_censored:,})" if named else None
        ax.plot(sample.time[running], stress[running], label=label, **look)
    piles = pd.Series(sample.count[running]).groupby([sample.time[running], stress[running]]).sum()
    for place, count in piles[piles > 1].head(30).items():
        offset = {"xytext": (6, 3), "textcoords": "offset points"}
        ax.annotate(f"{count:,}", place, fontsize="small", color=colour, **offset)


def condition_series(
    model: Regression,
    new: pd.DataFrame,
    marks: Callable[[str], Sequence[Quantile]],
    level: float,
) -> list[Series]:
    """A series for each tested condition, then a line with bounds for the first row of `new`.

    It is empty if the conditions are too many to tell apart. `marks` gives the quantiles of a
    condition from its name.
    """
    sample, table = model.data._frame.sample, model.data.table
    settings = [pair for pair in _settings(table) if sample.count[pair[1]].any()]
    if len(settings) > _MOST_SERIES:
        return []
    series = []
    for values, rows in settings:
        law, part = _one(_distributions(model, table.iloc[rows[:1]])), subset(sample, rows)
        series.append(Series(canvas.literal(_short(values, table), 44), law, part))
    drawn = [positions(s.sample, s.law) for s in series if s.sample and has_points(s.sample)]
    if drawn and len(new):
        values, law = new.to_dict("records")[0], _one(_distributions(model, new[:1]))
        quantiles = marks(condition_name(values))
        reach = np.concatenate([[q.probability for q in quantiles], *(p[1] for p in drawn)])
        bounds = confidence_bounds(partial(model.quantile, new=new[:1]), law, reach, level)
        label = canvas.literal(f"{_short(values, table)} (asked for)", 44)
        series.append(Series(label, law, None, bounds, quantiles))
    return series if drawn else []


def _short(values: Mapping[Any, Any], table: pd.DataFrame) -> str:
    """A condition's name in a legend, where several long names would not fit."""
    name = condition_name(values)
    return name if len(name) <= 32 else ", ".join(number(values[key]) for key in table)


def _one(law: Any) -> Family:
    values = {key: np.float64(np.ravel(value)[0]) for key, value in law.params.items()}
    return law._unchecked(values)  # type: ignore[no-any-return]
