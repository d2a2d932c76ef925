"""`Fit.plot`: the choice among the plots of one fit."""

from collections.abc import Sequence
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from pybsgof.checks import choose, probability
from pybsgof.distributions import Family
from pybsgof.errors import DataError
from pybsgof.estimation.result import Fit
from pybsgof.goodness.envelope import has_envelope, simulate_envelope
from pybsgof.montecarlo.streams import Rng
from pybsgof.plots import canvas, diagnostics
from pybsgof.plots.canvas import Axes
from pybsgof.plots.curves import QUANTITIES, function_plot
from pybsgof.plots.paper import Paper
from pybsgof.plots.positions import positions
from pybsgof.plots.probability import (
    Bounds,
    Quantile,
    Series,
    confidence_bounds,
    probability_plot,
    quick_limits,
)
from pybsgof.samples.designs import Design
from pybsgof.studies.grid import flag

KINDS = ("probability", "pp", "qq", *QUANTITIES)


def law_label(law: Family, remark: str = "") -> str:
    """A distribution's name in a legend."""
    return canvas.literal(canvas.capital(law.title) + remark, 44)


def fit_plot(
    fit: Fit,
    kind: str | None,
    ax: Axes | None,
    *,
    design: Design | None = None,
    envelope: bool = True,
    bounds: bool = False,
    quantile: ArrayLike | None = None,
    level: float = 0.95,
    n_resamples: int = 999,
    rng: Rng,
    workers: int | None = None,
) -> Axes:
    """Draw one of `KINDS`. `design` is what an envelope simulates; the rest is as in `Fit.plot`."""
    sample, law = fit.sample, fit.distribution
    if kind is None:
        kind = "probability" if sample.right is None and sample.n_failures else "survival"
    kind, level = choose(kind, KINDS, "kind of plot"), probability(level, "level")
    laws = [(law_label(law), law)]
    if kind in QUANTITIES:
        return function_plot(canvas.axes(ax), sample, laws, kind, level)
    positions(sample, law)  # Any refusal comes before a figure is opened.
    bounds = flag(bounds, "bounds") or quantile is not None
    if bounds and kind != "probability":
        raise DataError('Confidence bounds and quantiles are drawn on kind="probability" only.')
    band = None
    if flag(envelope, "envelope") and not bounds and has_envelope(fit):
        band = simulate_envelope(
            fit, design, level=level, n_resamples=n_resamples, rng=rng, workers=workers
        )
    if kind != "probability":
        draw = diagnostics.pp_plot if kind == "pp" else diagnostics.qq_plot
        return draw(canvas.axes(ax), sample, law, band)
    series = Series(law_label(law), law)
    if bounds or (envelope and band is None):
        marks = [] if quantile is None else _marks(fit, quantile, level, rng)
        limits = fit_bounds(fit, [mark.probability for mark in marks], level)
        series = series._replace(bounds=limits, quantiles=marks)
    return probability_plot(canvas.axes(ax), sample, [series], band)


def fit_bounds(fit: Fit, shares: Sequence[float], level: float) -> Bounds | None:
    """Confidence bounds over the plotted failures, and as far as the quantiles of `shares`."""
    points = positions(fit.sample, fit.distribution)
    if Paper.of(fit.distribution).law is fit.distribution:
        reach = np.append(points.probability, shares)
        return confidence_bounds(fit.quantile, fit.distribution, reach, level)
    # The line of a limited population levels off, and has no quantiles above that level.
    times = canvas.grid(canvas.span(np.append(points.time, fit.sample.time), True, 0.1), True, 16)
    found = quick_limits(partial(fit.reliability, times), times, level)
    return found and Bounds(times, 1 - found.upper, 1 - found.lower, found.label, vertical=True)


def _marks(fit: Fit, quantile: ArrayLike, level: float, rng: Rng) -> list[Quantile]:
    table = fit.quantile(quantile, level=level, rng=rng)
    return [Quantile(*row) for row in table[["estimate", "lower", "upper"]].itertuples()]
