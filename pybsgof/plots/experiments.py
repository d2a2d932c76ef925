"""Curves from the table of a simulation study."""

from typing import Any

import numpy as np
import pandas as pd

from pybsgof.checks import choose
from pybsgof.errors import DataError
from pybsgof.plots import canvas
from pybsgof.plots.canvas import Axes

_NUMBERS = ("n", "k", "alpha", "q", "p", "censored", "window", "alpha0", "level")
_NAMES = (
    *("alternative", "law", "family", "design", "kernel", "fitted_kernel"),
    *("statistic", "method", "interval", "parameter"),
)
_FOLLOWERS = ("censored", "window", "model")
"""Factors that often change with another, and set curves apart only where nothing else does."""
_LABELS = {
    **{name: name for name in ("q", "alpha", "alpha0")},
    "n": "Units, n",
    "k": "Extreme lifetimes, k",
    "p": "Coefficients, p",
    "censored": "Fraction censored",
    "power": "Probability of rejection",
    "mse": "Mean squared error",
}
_ERRORS = {"corrected_power": "corrected_stderr"} | dict.fromkeys(
    ("power", "coverage", "critical_value", "discrepancy"), "stderr"
)


def study(table: pd.DataFrame, y: str, *, x: str | None = None, ax: Axes | None = None) -> Axes:
    """Draw a column of a study against one factor, with a curve for each setting of the others.

    Bars reach two Monte Carlo standard errors each way.

    Parameters
    ----------
    table : DataFrame
        From a function of `studies`, or some of its rows. It may give up to twelve curves.
    y : str
        The column to draw, such as "mse" or "critical_value".
    x : str, optional
        A column, or "censored" for the fraction censored. The default is the numerical factor
        that takes the most values, or else the first other factor that varies.
    ax : matplotlib Axes, optional
        Where to draw; by default a new figure.

    Returns
    -------
    matplotlib Axes

    Examples
    --------
    >>> import pybsgof as bg
    >>> table = bg.studies.estimators(bg.Weibull(2), n=[10, 20], replicates=200, rng=1)
    >>> ax = bg.plots.study(table, "mse")
    """
    canvas.check_table(table, (), "a study")
    table = _with_censoring(table)
    y = choose(y, map(str, table.select_dtypes("number")), "numerical column")
    x = _default_factor(table) if x is None else choose(x, map(str, table), "column")
    curves = _curves(table, x)
    ax, numerical = canvas.axes(ax), pd.api.types.is_numeric_dtype(table[x])
    names = list(dict.fromkeys(table[x]))
    for index, (label, rows) in enumerate(curves):
        style = canvas.next_style(ax) | {"marker": canvas.MARKERS[index], "markersize": 5}
        if numerical:
            _curve(ax, rows.sort_values(x), x, y, style | {"label": label})
        else:
            offset = 0.6 * ((index + 0.5) / len(curves) - 0.5)
            places = np.array([names.index(name) for name in rows[x]]) + offset
            _dots(ax, rows, places, y, style | {"label": label, "linestyle": "none"})
    _references(ax.axhline if numerical else ax.axvline, table, x, y)
    labels = [_LABELS.get(name, name.replace("_", " ").capitalize()) for name in (x, y)]
    if _error_column(table, y):
        mark = "|" if numerical else "_"
        ax.plot([], [], mark, color=canvas.GREY, markersize=10, label="Two Monte Carlo errors")
    title = _title(table, y)
    if numerical:
        if table[x].dtype.kind in "iu":
            ax.locator_params(axis="x", integer=True)
        return canvas.finish(ax, title, labels[0], labels[1], "below")
    ax.set_yticks(range(len(names)), [canvas.literal(name, 28) for name in names])
    ax.set_ylim(len(names) - 0.5, -0.5)
    return canvas.finish(ax, title, labels[1], labels[0], "below")


def power(table: pd.DataFrame, *, x: str | None = None, ax: Axes | None = None) -> Axes:
    """Draw power curves, with the level of the test.

    Parameters
    ----------
    table, x, ax
        As in `study`.

    Returns
    -------
    matplotlib Axes

    Examples
    --------
    >>> import pybsgof as bg
    >>> table = bg.studies.power("bs", bg.Weibull(1), n=[10, 20], replicates=100, rng=1)
    >>> ax = bg.plots.power(table)
    """
    canvas.check_table(table, ["power"], "a study of power")
    return study(table, "power", x=x, ax=ax)


def bias(table: pd.DataFrame, *, x: str | None = None, ax: Axes | None = None) -> Axes:
    """Draw the bias of each estimator.

    Parameters
    ----------
    table, x, ax
        As in `study`.

    Returns
    -------
    matplotlib Axes

    Examples
    --------
    >>> import pybsgof as bg
    >>> table = bg.studies.estimators(bg.Weibull(2), n=[10, 20], replicates=200, rng=1)
    >>> ax = bg.plots.bias(table)
    """
    canvas.check_table(table, ["bias"], "a study of estimators")
    return study(table, "bias", x=x, ax=ax)


def coverage(table: pd.DataFrame, *, x: str | None = None, ax: Axes | None = None) -> Axes:
    """Draw the coverage of intervals, with their nominal level.

    Parameters
    ----------
    table, x, ax
        As in `study`.

    Returns
    -------
    matplotlib Axes

    Examples
    --------
    >>> import pybsgof as bg
    >>> options = {"interval": "wald", "replicates": 200, "rng": 1}
    >>> ax = bg.plots.coverage(bg.studies.coverage(bg.Weibull(2), n=[10, 20], **options))
    """
    canvas.check_table(table, ["coverage"], "a study of coverage")
    return study(table, "coverage", x=x, ax=ax)


def _floats(column: pd.Series) -> Any:
    return column.to_numpy(dtype=float, na_value=np.nan)


def _with_censoring(table: pd.DataFrame) -> pd.DataFrame:
    """Add the fraction censored. It replaces a `design` that says no more."""
    table = table.reset_index(drop=True)
    if not {"n", "failures"} <= set(table):
        return table
    table["censored"] = 1 - _floats(table["failures"]) / _floats(table["n"])
    if "design" in table and set(table["design"]) <= {"complete", "type II"}:
        return table.drop(columns="design")
    return table


def _varying(table: pd.DataFrame, names: tuple[str, ...]) -> list[str]:
    return [name for name in names if name in table and table[name].nunique(dropna=False) > 1]


def _default_factor(table: pd.DataFrame) -> str:
    numbers = [name for name in _varying(table, _NUMBERS) if table[name].nunique() > 1]
    if "n" in numbers:
        numbers = [name for name in numbers if name not in _FOLLOWERS]
    if numbers:
        return max(numbers, key=lambda name: table[name].nunique())
    for name in (*_varying(table, _NAMES), *_NAMES):
        if name in table:
            return name
    raise DataError("The table has none of a study's factors. Name a column with x=.")


def _curves(table: pd.DataFrame, x: str) -> list[tuple[str | None, pd.DataFrame]]:
    """Split the rows so that each part has one for each `x`, and label the parts."""
    free = [name for name in _varying(table, (*_NAMES, *_NUMBERS, "model")) if name != x]
    keys = table[[name for name in free if name not in _FOLLOWERS]].copy()
    for name in (name for name in _FOLLOWERS if name in free):
        cells = table.groupby([table[x], *(keys[key] for key in keys)], dropna=False)[name]
        if (cells.nunique(dropna=False) > 1).any():
            # Whole failures make one planned fraction differ a little with n, so go by its order.
            by_order = name == "censored"
            keys[name] = cells.rank("dense", na_option="top") if by_order else table[name]
    if keys.assign(place=table[x]).duplicated().any():
        raise DataError(f"Several rows have the same {x} and the same other factors. Keep one.")
    if keys.columns.empty:
        return [(None, table)]
    parts = [rows for _, rows in table.groupby([keys[k] for k in keys], dropna=False, sort=False)]
    if len(parts) > len(canvas.MARKERS):
        raise DataError(
            f"The table gives {len(parts)} curves, by {', '.join(keys)}; one plot takes "
            f"{len(canvas.MARKERS)}. Select some of its rows, as with table.query(...)."
        )
    return [(_label(rows, list(keys)), rows) for rows in parts]


def _label(rows: pd.DataFrame, factors: list[str]) -> str:
    words = []
    for name in factors:
        value = rows[name].iloc[0]
        if name == "censored" and pd.notna(value):
            words.append(f"{100 * rows[name].mean():.0f} % censored")
        elif pd.notna(value):
            words.append(str(value) if name in _NAMES else f"{name} = {value:g}")
    return canvas.literal(", ".join(words), 64)


def _title(table: pd.DataFrame, y: str) -> str:
    """What is drawn, and the family, the distribution and the parameter if all rows share them."""
    subjects = {"family": "for", "parameter": "of", "alternative": "against", "law": "under"}
    shared = [name for name in subjects if name in table and not _varying(table, (name,))]
    words = [f"{subjects[name]} {table[name].iloc[0]}" for name in shared]
    return " ".join([{"mse": "MSE"}.get(y, y.replace("_", " ")), *words])


def _error_column(table: pd.DataFrame, y: str) -> str | None:
    name = _ERRORS.get(y, f"{y}_stderr")
    return name if name in table else None


def _reach(rows: pd.DataFrame, y: str) -> tuple[Any, Any]:
    name = _error_column(rows, y)
    value, error = _floats(rows[y]), 2 * _floats(rows[name]) if name else 0.0
    return value - error, value + error


def _curve(ax: Axes, rows: pd.DataFrame, x: str, y: str, style: dict[str, Any]) -> None:
    ax.plot(_floats(rows[x]), _floats(rows[y]), **style)
    ax.vlines(_floats(rows[x]), *_reach(rows, y), color=style["color"], linewidth=1)


def _dots(ax: Axes, rows: pd.DataFrame, places: Any, y: str, style: dict[str, Any]) -> None:
    ax.plot(_floats(rows[y]), places, **style)
    ax.hlines(places, *_reach(rows, y), color=style["color"], linewidth=1)


def _references(line: Any, table: pd.DataFrame, x: str, y: str) -> None:
    """Draw what the column should be if all is well: no bias, or the nominal level."""
    if y in ("bias", "discrepancy"):
        line(0, color=canvas.GREY, linewidth=1)
    elif y in ("power", "corrected_power", "coverage") and "level" in table and x != "level":
        for level in table["level"].unique():
            line(level, color=canvas.GREY, linewidth=1, label="Nominal level")
