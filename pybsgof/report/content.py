"""What a report says, whatever its kind, before it is laid out."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from pybsgof.plots.canvas import Axes
from pybsgof.report.analysis import Analysis
from pybsgof.report.estimates import Estimates


class Plot(NamedTuple):
    """A function that draws on the Axes given as ``ax``, and how to read the result."""

    draw: Callable[..., Axes]
    caption: str
    large: bool = False


class Content(NamedTuple):
    """The parts of a page.

    `lives` are the subjects whose life stands at the top, and `remarks` the paragraphs under
    them. `subjects` heads the column that names them in the tables. The first of `plots`
    stands beside them. `tests` says how the p-values were found.
    """

    analysis: Analysis
    estimates: Estimates
    subtitle: str
    lives: Sequence[str]
    remarks: Sequence[str]
    plots: Sequence[Plot]
    tests: str
    findings: Sequence[str] = ()
    subjects: str = ""
