"""Turns the plots of a report into SVG, whatever the user's matplotlib settings are."""

import io
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

from pybsgof.errors import ignoring
from pybsgof.report.content import Plot

_SIZE, _LARGE = (5.4, 4.3), (8.4, 5.0)
_STYLE = {"svg.fonttype": "none", "svg.hashsalt": "pybsgof"}
"""The browser sets the text, so every script shows; and one seed gives one page, byte for byte."""
_NOT_STYLE = ("backend", "interactive", "toolbar", "webagg", "date.epoch", "timezone")
_DRAWING = threading.Lock()


class Picture(NamedTuple):
    """A plot, its title and its caption."""

    svg: bytes
    title: str
    caption: str
    large: bool


def pictures(plots: Sequence[Plot]) -> list[Picture]:
    """Draw the plots without pyplot. The first is large."""
    with _default_style(), ignoring(UserWarning, "Glyph|Matplotlib currently does not support"):
        return [_picture(plot, plot.large or index == 0) for index, plot in enumerate(plots)]


@contextmanager
def _default_style() -> Iterator[None]:
    """Matplotlib has one set of settings for all threads, so reports take turns.

    Unlike ``rc_context``, this puts back only the settings that it changed.
    """
    import matplotlib

    current: Any = matplotlib.rcParams
    defaults: Any = matplotlib.rcParamsDefault
    wanted = {key: defaults[key] for key in defaults if not key.startswith(_NOT_STYLE)} | _STYLE
    with _DRAWING:
        saved = {key: current[key] for key, value in wanted.items() if current[key] != value}
        try:
            current.update({key: wanted[key] for key in saved})
            yield
        finally:
            current.update({key: old for key, old in saved.items() if current[key] == wanted[key]})


def _picture(plot: Plot, large: bool) -> Picture:
    from matplotlib.figure import Figure

    figure = Figure(figsize=_LARGE if large else _SIZE, layout="constrained")
    ax = plot.draw(ax=figure.subplots())
    svg = io.BytesIO()
    figure.savefig(svg, format="svg", metadata=dict.fromkeys(("Creator", "Date", "Format", "Type")))
    return Picture(svg.getvalue(), " ".join(ax.get_title().split()), plot.caption, large)
