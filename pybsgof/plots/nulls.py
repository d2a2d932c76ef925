"""A test's null distribution, with the observed value."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special

from pybsgof.checks import choose
from pybsgof.goodness import calibration
from pybsgof.goodness.result import GofResult
from pybsgof.numerics import Array
from pybsgof.plots import canvas, fits
from pybsgof.plots.canvas import Axes
from pybsgof.regression.goodness import RegressionGof
from pybsgof.regression.ratio import LikelihoodRatioTest

_LEVEL = 0.05
_BINS = 40
_REACH = 2
"""How far an axis stretches for the observed value, in widths of the null distribution."""


@dataclass(frozen=True)
class Outcome:
    """A statistic's name, its observed value and its p-value."""

    name: str
    value: float
    pvalue: float
    large_rejects: bool = True


def gof_plot(
    test: GofResult, kind: str, ax: Axes | None, statistic: str | None, **options: Any
) -> Axes:
    """`GofResult.plot`. `options` are those of `Fit.plot`."""
    kind = choose(kind, ("null", *fits.KINDS), "kind of plot")
    if kind != "null":
        options.setdefault("rng", test.seed)
        return fits.fit_plot(test.fit, kind, ax, design=test.design, **options)
    title, names = f"Test of the {test.fit.distribution.title} distribution", list(test.table.index)
    name = choose(statistic or test.name, dict.fromkeys([test.name, *names]), "part of this test")
    if name not in names:
        outcome = Outcome(
            f"Smallest p-value of the parts: {', '.join(names)}", test.statistic, test.pvalue, False
        )
        return _simulated(ax, test.null_distribution, outcome, title, log=True)
    part, row = test._procedure.parts[names.index(name)].statistic, test.table.loc[name]
    outcome = Outcome(f"{part.title} statistic", row.statistic, row.pvalue, part.large_rejects)
    return _simulated(ax, test._null_parts[:, names.index(name)], outcome, title)


def regression_gof_plot(test: RegressionGof, ax: Axes | None) -> Axes:
    """`RegressionGof.plot`."""
    joint, title = test.name == "combined", "Test of the regression's residuals"
    name = "Smallest p-value of the parts" if joint else f"{test._title} statistic"
    outcome = Outcome(name, test.statistic, test.pvalue, not joint)
    return _simulated(ax, test.null_distribution, outcome, title, log=joint)


def ratio_plot(test: LikelihoodRatioTest, ax: Axes | None) -> Axes:
    """`LikelihoodRatioTest.plot`."""
    outcome = Outcome("Likelihood-ratio statistic", test.statistic, test.pvalue)
    title = f"Null hypothesis: {test.hypothesis}"
    if test.null_distribution is not None:
        return _simulated(ax, test.null_distribution, outcome, title)
    edges = np.linspace(0, special.chdtri(test.df, 0.002), _BINS + 1)
    shares = np.diff(special.chdtr(test.df, edges))
    critical, label = test.critical_value(_LEVEL), f"Chi-squared distribution, {test.df} df"
    return _draw(canvas.axes(ax), edges, shares, label, outcome, critical, title, False)


def _simulated(
    ax: Axes | None, null: Array, outcome: Outcome, title: str, log: bool = False
) -> Axes:
    finite = null[np.isfinite(null)]
    bulk = np.quantile(finite, [0.002, 0.998]) if finite.size else np.zeros(1)
    edges = canvas.grid(canvas.span(bulk, log, 1e-9), log, _BINS // (1 + log) + 1)
    shares = np.histogram(finite, edges)[0] / null.size
    critical = calibration.critical_value(null, _LEVEL, outcome.large_rejects)
    label = f"{null.size:,} simulated samples"
    return _draw(canvas.axes(ax), edges, shares, label, outcome, critical, title, log)


def _draw(
    ax: Axes,
    edges: Array,
    shares: Array,
    label: str,
    outcome: Outcome,
    critical: float,
    title: str,
    log: bool,
) -> Axes:
    """Draw the bars, the values that reject, and the observed one, at the edge if it is far."""
    reach = np.inf if log else _REACH * (edges[-1] - edges[0])
    place = float(np.clip(outcome.value, edges[0] - reach, edges[-1] + reach))
    limits = canvas.span(np.append(edges, place), log)
    peak = shares.max() or 1.0
    ax.stairs(shares, edges, label=label, **canvas.BARS)
    if np.isfinite(critical):
        far, rejects = limits[outcome.large_rejects], f"Rejects at {canvas.percent(_LEVEL)}"
        style = {
            "facecolor": "none",
            "edgecolor": canvas.COLOURS[1],
            "linewidth": 0.6,
            "alpha": 0.7,
        }
        ax.fill_between([critical, far], 0, peak, hatch="//", label=rejects, **style)
    remark = ", off the scale" * bool(place != outcome.value)
    observed = f"Observed {outcome.value:.4g}{remark} (p = {outcome.pvalue:.2g})"
    marker = "o" if place == outcome.value else ">" if outcome.value > place else "<"
    style = {"color": canvas.COLOURS[0], "linewidth": 2, "markevery": [1], "marker": marker}
    ax.plot([place, place], [0, peak], label=observed, **style)
    canvas.scale(ax, "x", limits, log)
    ax.set_ylim(0, 1.4 * peak)
    return canvas.finish(ax, title, outcome.name, "Probability under the null", "upper right")
