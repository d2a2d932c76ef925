"""`Fit.plot`: the choice among the plots of one fit."""

from pybsgof.checks import choose, probability
from pybsgof.distributions import Family
from pybsgof.estimation.result import Fit
from pybsgof.montecarlo.streams import Rng
from pybsgof.plots import canvas, diagnostics
from pybsgof.plots.canvas import Axes
from pybsgof.plots.curves import QUANTITIES, function_plot
from pybsgof.plots.envelope import positions, simulate_band
from pybsgof.samples.designs import Design
from pybsgof.studies.grid import flag

KINDS = ("probability", "pp", "qq", *QUANTITIES)


def law_label(law: Family, remark: str = "") -> str:
    """A law's name in a legend."""
    return canvas.literal(canvas.capital(law.title) + remark, 44)


def fit_plot(
    fit: Fit,
    kind: str | None,
    ax: Axes | None,
    *,
    design: Design | None = None,
    envelope: bool = True,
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
    positions(sample)  # Refuses what has no such plot, before a figure is opened.
    band = None
    if flag(envelope, "envelope"):
        band = simulate_band(
            fit, design, level=level, n_resamples=n_resamples, rng=rng, workers=workers
        )
    if kind == "probability":
        return diagnostics.probability_plot(canvas.axes(ax), sample, laws, band)
    draw = diagnostics.pp_plot if kind == "pp" else diagnostics.qq_plot
    return draw(canvas.axes(ax), sample, law, band)
