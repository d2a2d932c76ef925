"""The plots of a report, as SVG, each with a caption that says how to read it."""

import io
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

from pybsgof.errors import EstimationError
from pybsgof.goodness.result import GofResult
from pybsgof.plots import canvas
from pybsgof.plots.candidates import BEST_SHOWN, draw_fits
from pybsgof.plots.canvas import Axes
from pybsgof.report.analysis import Analysis

_SIZE = (5.4, 4.1)
_STYLE = {"svg.fonttype": "none", "svg.hashsalt": "pybsgof"}
"""The browser sets the text, so every script shows; and one seed gives one page, byte for byte."""
_MOST_RESAMPLES = 999
_CAPTIONS = {
    "line": "If the law is right, the points follow the line.",
    "envelope": (
        "If the law is right, the points follow the line, and each lies in the band 95 times in "
        "100. A few outside are normal."
    ),
    "null": (
        "What the test gives on samples that do follow the law, and on these data. A line in the "
        "hatched part rejects the law."
    ),
    "survival": "The fraction still working, from the data alone and from the leading fits.",
    "probability": "The fits on a scale that stretches the early failures, which decide B10.",
    "hazard": "The rate at which the surviving units fail. A rising rate means wear-out.",
    "density": "Where the failures fall, against each fit.",
}


class Picture(NamedTuple):
    """A plot, its title and its caption."""

    svg: bytes
    title: str
    caption: str


def pictures(analysis: Analysis, unit: str) -> list[Picture]:
    """Draw the plots, whatever the user's matplotlib settings are and without pyplot."""
    from matplotlib import style

    with style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph|Matplotlib currently does not support")
        return [_picture(draw, key, unit) for draw, key in _plan(analysis)]


def _plan(analysis: Analysis) -> Iterator[tuple[Callable[..., Axes], str]]:
    """Functions that draw on ``ax=``, with their keys in `_CAPTIONS`."""
    sample, settings = analysis.sample, analysis.settings
    exact = sample.right is None and sample.n_failures > 0
    featured = dict.fromkeys([analysis.asked, analysis.chosen])
    size = min(settings.n_resamples, _MOST_RESAMPLES)
    for one in featured:
        if one.test:
            options = {"n_resamples": size, "workers": settings.workers}
            yield partial(_probability, one.test, **options), "envelope"
            yield one.test.plot, "null"
        elif one.fit and exact:
            yield partial(one.fit.plot, "probability", envelope=False), "line"
    leading = dict.fromkeys([analysis.chosen, *featured, *analysis.plausible, *analysis.candidates])
    fits = [one.fit for one in leading if one.fit][:BEST_SHOWN]
    kinds = ["survival", *["probability"] * (exact and len(fits) > 1), "hazard"]
    for kind in kinds + ["density"] * exact:
        yield partial(draw_fits, sample=sample, fits=fits, kind=kind), kind


def _probability(test: GofResult, ax: Axes, **options: Any) -> Axes:
    try:
        return test.plot("probability", ax=ax, **options)
    except EstimationError:  # Too few of the simulated samples have a fit.
        return test.plot("probability", ax=ax, envelope=False)


def _picture(draw: Callable[..., Axes], key: str, unit: str) -> Picture:
    from matplotlib.figure import Figure

    figure = Figure(figsize=_SIZE, layout="constrained")
    ax = draw(ax=figure.subplots())
    if unit and ax.get_xlabel() == "Time":
        ax.set_xlabel(canvas.literal(f"Time ({unit})"))
    if key == "envelope" and not ax.collections:
        key = "line"
    svg = io.BytesIO()
    figure.savefig(svg, format="svg", metadata=dict.fromkeys(("Creator", "Date", "Format", "Type")))
    return Picture(svg.getvalue(), " ".join(ax.get_title().split()), _CAPTIONS[key])
