"""Candidate families together: their curves over the data, and their ranking."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from pybsgof.checks import choose, probability
from pybsgof.distributions.registry import FAMILIES
from pybsgof.errors import DataError, PybsgofError
from pybsgof.estimation.fitting import fit_sample
from pybsgof.estimation.methods import Estimator
from pybsgof.estimation.result import Fit
from pybsgof.goodness.comparison import DEFAULT_FAMILIES
from pybsgof.goodness.ranking import is_ranked
from pybsgof.plots import canvas
from pybsgof.plots.canvas import Axes
from pybsgof.plots.curves import QUANTITIES, function_plot
from pybsgof.plots.fits import law_label
from pybsgof.plots.paper import Paper
from pybsgof.plots.positions import positions
from pybsgof.plots.probability import Series, probability_plot
from pybsgof.samples.coerce import as_sample
from pybsgof.samples.sample import Sample

BEST_SHOWN = 4
_MOST_CURVES = 10


def families(
    data: Any, families: Any = None, *, kind: str = "survival", ax: Axes | None = None
) -> Axes:
    """Fit several families by maximum likelihood, and draw them over the data.

    Parameters
    ----------
    data : Sample, array_like, DataFrame or scipy.stats.CensoredData
        The lifetimes.
    families : list, optional
        Up to ten, as in `compare`; a distribution with its parameters is drawn as it is. One that
        has no estimate is named in the legend. The default is the four best by AIC of `compare`'s
        ten.
    kind : {"survival", "cdf", "density", "hazard", "cumulative_hazard", "probability"}
        "probability" uses the paper of the first family, and shows the early failures best.
    ax : matplotlib Axes, optional
        Where to draw; by default a new figure.

    Returns
    -------
    matplotlib Axes

    Examples
    --------
    >>> import pybsgof as bg
    >>> ax = bg.plots.families(bg.datasets.load("wood_beams"), ["weibull", "bs"])
    """
    sample = as_sample(data)
    kind = choose(kind, (*QUANTITIES, "probability"), "kind of plot")
    chosen = estimators_of(DEFAULT_FAMILIES if families is None else families)
    if families is not None and len(chosen) > _MOST_CURVES:
        raise DataError(f"One plot takes up to {_MOST_CURVES} families; got {len(chosen)}.")
    fits, errors = [], {}
    for estimator in chosen:
        try:
            fits.append(fit_sample(sample, estimator))
        except PybsgofError as error:
            errors[estimator.space.family.title] = error
    if not fits:
        raise next(iter(errors.values()))
    if families is None:
        fits, errors = sorted(fits, key=lambda fit: (not is_ranked(fit), fit.aic))[:BEST_SHOWN], {}
    if kind == "probability":
        positions(sample, fits[0].distribution)  # Any refusal comes before a figure is opened.
    return draw_fits(canvas.axes(ax), sample, fits, kind, list(errors))


def estimators_of(families: Any) -> list[Estimator]:
    """The different maximum likelihood estimators that `families` names, as `compare` reads it."""
    if isinstance(families, pd.DataFrame):
        raise DataError("families takes a list of names, such as table['family'].head(4).")
    several = np.iterable(families) and not isinstance(families, str)
    chosen: list[Estimator] = []
    for item in families if several else [families]:
        family, fixed = item if isinstance(item, tuple | list) and len(item) == 2 else (item, None)
        if (estimator := Estimator.of(family, "mle", fixed)) not in chosen:
            chosen.append(estimator)
    if not chosen:
        raise DataError("families is empty.")
    return chosen


def held_values(estimator: Estimator) -> str:
    """The parameters that are not estimated, as a remark after a family's name."""
    return "".join(f", {key} = {value:.4g}" for key, value in estimator.space.fixed.items())


def draw_fits(
    ax: Axes, sample: Sample, fits: Sequence[Fit], kind: str, missing: Sequence[str] = ()
) -> Axes:
    """Draw fits over their sample, and name the families that are `missing` an estimate."""
    laws = [(law_label(f.distribution, held_values(f._estimator)), f.distribution) for f in fits]
    if kind == "probability":
        probability_plot(ax, sample, [Series(*law) for law in laws])
    else:
        function_plot(ax, sample, laws, kind, 0.95)
    for title in missing:
        label = canvas.literal(f"{canvas.capital(title)}: no estimate", 44)
        ax.plot([], [], linestyle="none", label=label)
    if kind == "probability":
        title = f"Families on {Paper.of(laws[0][1]).law.title} paper"
        ax.set_title(canvas.literal(title), fontsize="medium")
    return canvas.add_legend(ax, "below")


def ranking(table: pd.DataFrame, *, level: float = 0.05, ax: Axes | None = None) -> Axes:
    """Draw the table of `compare`: each family's distance from the best AIC, and its p-value.

    Parameters
    ----------
    table : DataFrame
        From `compare`.
    level : float
        The level of the tests. The families that they reject get a cross.
    ax : matplotlib Axes, optional
        Where to draw; by default a new figure.

    Returns
    -------
    matplotlib Axes

    Examples
    --------
    >>> import pybsgof as bg
    >>> table = bg.compare(bg.datasets.load("wood_beams"), ["weibull", "bs"], rng=1)
    >>> ax = bg.plots.ranking(table)
    """
    canvas.check_table(table, ("family", "delta_aic", "pvalue"), "compare")
    level, ax = probability(level, "level"), canvas.axes(ax)
    behind, pvalue = (table[name].to_numpy(dtype=float) for name in ("delta_aic", "pvalue"))
    fitted, rows = np.isfinite(behind), np.arange(len(table))
    groups = (
        ("Not rejected", pvalue > level, "o", canvas.COLOURS[0]),
        (f"Rejected at {canvas.percent(level)}", pvalue <= level, "X", canvas.COLOURS[1]),
        ("Not tested", np.isnan(pvalue), "s", canvas.GREY),
    )
    for label, members, marker, colour in groups:
        if (shown := members & fitted).any():
            ax.hlines(rows[shown], 0, behind[shown], color=colour, linewidth=1)
            ax.plot(behind[shown], rows[shown], marker, color=colour, markersize=8, label=label)
    for row, length, p in zip(rows, np.where(fitted, behind, 0), pvalue, strict=True):
        text = "" if np.isnan(p) else f"p = {p:.2g}"
        if not fitted[row]:
            unranked = "aic" in table and np.isfinite(table["aic"].iloc[row])
            text = f"not ranked, {text}".rstrip(", ") if unranked else "no estimate"
        place = {"xytext": (8, 0), "textcoords": "offset points", "va": "center"}
        ax.annotate(text, (length, row), fontsize="small", **place)
    titles = [FAMILIES[name].title if name in FAMILIES else name for name in table["family"]]
    ax.set_yticks(rows, [canvas.literal(canvas.capital(title), 22) for title in titles])
    ax.tick_params(axis="y", labelsize="small")
    ax.set_ylim(len(table) - 0.5, -0.5)
    _aic_axis(ax, behind[fitted].max(initial=1.0))
    return canvas.finish(ax, "Families by AIC", "AIC above the best", "Family", "below")


def _aic_axis(ax: Axes, worst: float) -> None:
    """Linear among the close families; beyond 10, where none is plausible, logarithmic."""
    if worst <= 30:
        ax.set_xlim(-0.04 * worst, 1.3 * worst)
        return
    ax.set_xscale("symlog", linthresh=10)
    ticks = [0, 5, *10.0 ** np.arange(1, np.log10(worst) + 0.5)]
    ax.set_xticks(ticks, [f"{tick:g}" for tick in ticks])
    ax.set_xlim(-1, worst**1.45)
