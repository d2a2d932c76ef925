"""A regression's fitted lives, its residuals, and the likelihoods of its shape."""

import re
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from pybsgof.checks import choose, probability
from pybsgof.errors import DataError, EstimationError
from pybsgof.estimation.intervals.table import quick_method
from pybsgof.estimation.targets import Quantiles
from pybsgof.numerics import Array
from pybsgof.plots import canvas
from pybsgof.plots.canvas import Axes
from pybsgof.regression.data import standardized
from pybsgof.regression.log_bs.adjusted import METHODS
from pybsgof.regression.model import Regression
from pybsgof.regression.profile import ShapeProfile
from pybsgof.regression.residuals import Envelope

_KINDS = ("fit", "residuals", "qq", "profile")
_MOST_UNITS = 5000
_CUT = "Some censored units lie below"


def regression_plot(
    model: Regression, kind: str, ax: Axes | None, residual: str, level: float, **simulation: Any
) -> Axes:
    """`Regression.plot`. `simulation` is for `Regression.envelope`."""
    kind, level = choose(kind, _KINDS, "kind of plot"), probability(level, "level")
    if kind == "qq":
        return envelope_plot(model.envelope(residual, level=level, **simulation), ax)
    if kind == "profile":
        return _all_profiles(model, canvas.axes(ax), level)
    if kind == "residuals":
        return _residuals(model, model.residuals(residual), canvas.axes(ax))
    return _lives(model, canvas.axes(ax), level)


def _units(
    ax: Axes, x: Array, y: Array, failed: Array, running: str = "^", units: Any = None
) -> None:
    """Failures as dots, and censored units as arrowheads toward their true value.

    `units` is the number of units that each point stands for, if that is not one.
    """
    hollow = {"marker": running, "markerfacecolor": "white", "color": canvas.GREY, "markersize": 6}
    for name, members, style in (("Failures", failed, {}), ("Censored", ~failed, hollow)):
        rows = np.flatnonzero(members)
        shown = rows[np.argsort(y[rows])[canvas.thin(rows.size, _MOST_UNITS)]]
        count = f"{shown.size:,} of {rows.size:,} shown" if shown.size < rows.size else rows.size
        if units is not None and (total := int(units[rows].sum())) > rows.size:
            count = f"{total:,}, at {shown.size:,} point{'' if shown.size == 1 else 's'}"
        if rows.size:
            ax.plot(x[shown], y[shown], label=f"{name} ({count})", **canvas.dots(x.size) | style)


def _life(model: Regression, name: str = "Life") -> str:
    return canvas.time_label(model.data._frame.sample._unit, name)


def _medians(model: Regression) -> Array:
    return model._core.law.at(model._core.block.x).median()[0]


def _sweep(model: Regression) -> tuple[str, pd.DataFrame, bool] | None:
    """If one number alone varies: its name, units along its range, and whether it is logged."""
    table = model.data.table
    varying = [name for name in table if table[name].nunique() > 1]
    if len(varying) != 1 or table[name := varying[0]].dtype.kind not in "iuf":
        return None
    values = table[name].to_numpy(dtype=float)
    log = bool(values.min() > 0 and re.search(r"~.*\blog\w*\(", model.formula or ""))
    new = table.iloc[np.zeros(41, dtype=int)].reset_index(drop=True)
    new[name] = canvas.grid((values.min(), values.max()), log, len(new))
    try:
        model.data.covariates.encode(new)
    except DataError:  # The numbers are labels of categories.
        return None
    return name, new, log


def _lives(model: Regression, ax: Axes, level: float) -> Axes:
    """Life against the one covariate that varies, or else against the fitted median."""
    data, sweep = model.data, _sweep(model)
    if sweep is None:
        name, x, log = _life(model, "Fitted median life"), _medians(model), True
        order = np.argsort(x)[canvas.thin(x.size, 200)]
        along, units = x[order], model._core.block.x[:, order]
    else:
        name, new, log = sweep
        x, along = data.table[name].to_numpy(dtype=float), new[name].to_numpy()
        units = standardized(model._core.estimator.space.predictors, data._at(new))
        predicted = model.predict(
            new, level=level, method=quick_method(model._core, Quantiles(np.ones(1)))
        )
    lives = model._core.law.at(units).ppf(np.array([[0.5], [0.1], [0.9]]))
    median, deciles, time = lives[0], lives[1:].T, model._core.block.middle[0]
    _units(ax, x, time, data.event, units=data.count)
    style = canvas.next_style(ax)
    ax.plot(along, median, label="Median", **style)
    ax.plot(along, deciles, label=["B10 and B90 lives"] * 2, **canvas.next_style(ax))
    limits = canvas.span(np.append(time, deciles), True)
    if sweep is not None:
        ends = np.clip(predicted[["lower", "upper"]].to_numpy().T, *limits)
        label = f"{canvas.percent(level)} pointwise limits"
        ax.fill_between(along, *ends, label=label, **canvas.shade(style["color"]))
    canvas.scale(ax, "x", canvas.span(x, log), log)
    canvas.scale(ax, "y", limits, True)
    return canvas.finish(ax, f"Regression {model.formula or 'fit'}", name, _life(model), "below")


def _residual_name(kind: Any) -> str:
    return "Cox-Snell" if kind == "cox_snell" else str(kind)


def _arrowhead(kind: Any) -> str:
    """A longer life lowers a martingale residual, and raises the others."""
    return "v" if kind == "martingale" else "^"


def _floor(residuals: Array, failed: Array, kind: Any) -> float | None:
    """Where to cut the axis, if units that were censored very early would squeeze the failures."""
    floor = float(residuals[failed].min(initial=0.0)) - 1.5
    return floor if kind in ("quantile", "kernel") and residuals.min() < floor else None


def _residuals(model: Regression, residuals: pd.Series, ax: Axes) -> Axes:
    medians = _medians(model)
    values, data = residuals.to_numpy(), model.data
    _units(ax, medians, values, data.event, _arrowhead(residuals.name), data.count)
    if (floor := _floor(values, data.event, residuals.name)) is not None:
        ax.set_ylim(canvas.span(np.append(values[values > floor], [floor, 0]), False))
        ax.plot([], [], linestyle="none", label=_CUT)
    ax.axhline(float(residuals.name == "cox_snell"), label="Expected mean", **canvas.next_style(ax))
    canvas.scale(ax, "x", canvas.span(medians, True), True)
    label = canvas.capital(f"{_residual_name(residuals.name)} residual")
    return canvas.finish(
        ax, "Residuals against the fit", _life(model, "Fitted median life"), label, "below"
    )


def envelope_plot(envelope: Envelope, ax: Axes | None) -> Axes:
    """`Envelope.plot`."""
    ax, table = canvas.axes(ax), envelope.table
    expected, failed = table["median"].to_numpy(), table["event"].to_numpy(dtype=bool)
    _units(ax, expected, table["residual"].to_numpy(), failed, _arrowhead(envelope.residual))
    style = canvas.next_style(ax)
    ax.plot(expected[[0, -1]], expected[[0, -1]], label="Perfect fit", **style)
    band = canvas.shade(style["color"])
    label = f"{canvas.percent(envelope.level)} pointwise envelope"
    ax.fill_between(expected, table["lower"], table["upper"], label=label, **band)
    if (floor := _floor(table["residual"].to_numpy(), failed, envelope.residual)) is not None:
        limits = floor, table[["upper", "residual"]].max(axis=None) + 0.3
        ax.set(xlim=(floor, expected.max() + 0.3), ylim=limits)
        ax.plot([], [], linestyle="none", label=_CUT)
    title = f"Q-Q plot of the {_residual_name(envelope.residual)} residuals"
    return canvas.finish(ax, title, "Median of the simulated residuals", "Residual", "upper left")


def profile_plot(profile: ShapeProfile, ax: Axes | None, level: float) -> Axes:
    """`ShapeProfile.plot`."""
    level, ax = probability(level, "level"), canvas.axes(ax)
    _likelihood(ax, profile, level)
    return _finish_profiles(ax, level)


def _all_profiles(model: Regression, ax: Axes, level: float) -> Axes:
    for method, title in METHODS.items():
        try:
            _likelihood(ax, model.profile(method), level)
        except EstimationError:
            ax.plot([], [], linestyle="none", label=f"{canvas.capital(title)}: no maximum")
    return _finish_profiles(ax, level)


def _cutoff(level: float) -> float:
    return float(-special.chdtri(1, 1 - level) / 2)


def _likelihood(ax: Axes, profile: ShapeProfile, level: float) -> None:
    """Draw the hill around the estimate, as far as it falls and not too far below the cutoff."""
    curve = profile.curve()
    alpha, height = curve["alpha"].to_numpy(), curve["relative_loglik"].to_numpy()
    top = int(np.abs(alpha - profile.estimate).argmin())
    shown = np.ones(alpha.size, dtype=bool)
    for side in (np.arange(top, alpha.size), np.arange(top, -1, -1)):
        falling = (np.diff(height[side]) < 0) & (height[side[:-1]] > 2 * _cutoff(level))
        shown[side[1:]] = np.logical_and.accumulate(falling)
    remark = ", coefficients held" * (not profile.refit)
    label = f"{canvas.capital(METHODS[profile.method])}{remark}: {profile.estimate:.3g}"
    ax.plot(alpha[shown], height[shown], label=label, **canvas.next_style(ax))


def _finish_profiles(ax: Axes, level: float) -> Axes:
    label = f"Cutoff of the {canvas.percent(level)} interval"
    ax.axhline(_cutoff(level), color=canvas.GREY, linewidth=1, label=label)
    ax.set_ylim(2 * _cutoff(level), -0.1 * _cutoff(level))
    title = "Likelihood of the shape, and its maximum"
    return canvas.finish(ax, title, "alpha", "Log-likelihood less its maximum", "below")
