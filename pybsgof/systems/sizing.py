"""How much redundancy a target reliability needs."""

import math
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from pybsgof.checks import is_number, probability
from pybsgof.errors import DataError
from pybsgof.results import Result, note_lines, number, paragraph
from pybsgof.syntax import option
from pybsgof.systems.algebra import Tails
from pybsgof.systems.layouts import MAX_COUNT, component, count, from_groups
from pybsgof.systems.system import Group, System


@dataclass(frozen=True, repr=False, eq=False)
class Redundancy(Result):
    """The result of `redundancy`.

    Attributes
    ----------
    layout : {"parallel_series", "series_parallel"}
        The first if n was found, the second if l was.
    n, l : int or float
        The subsystems, and the components in each.
    time, target, reliability : float
        The mission time, and the reliability asked for and reached at that time.
    system : System
        The system of that size.
    """

    kind: ClassVar[str] = "redundancy"

    layout: str
    n: float
    l: float
    time: float
    target: float
    reliability: float
    system: System
    notes: tuple[str, ...]

    def summary(self) -> str:
        n, l = number(self.n, 12), number(self.l, 12)
        if self.layout == "parallel_series":
            size = f"n = {n} strings in parallel, of l = {l} in series"
        else:
            size = f"l = {l} components in parallel in each of n = {n} blocks"
        reached = f"{number(self.reliability, 10)} at time {number(self.time)}"
        return "\n".join(
            [
                f"Redundancy needed: {size}",
                paragraph("System", repr(self.system)),
                f"Reliability: {reached}; the target is {number(self.target, 15)}",
                *note_lines(self.notes),
            ]
        )

    def _content(self) -> dict[str, Any]:
        return vars(self) | {"system": repr(self.system)}


def redundancy(
    law: Any, *, time: float, reliability: float, l: float | None = None, n: float | None = None
) -> Redundancy:
    """Find the least redundancy with which a system reaches a target reliability.

    Parameters
    ----------
    law : Distribution
        The component: a pybsgof distribution, a fit, a frozen scipy.stats distribution or a system.
    time : float
        The mission time.
    reliability : float
        The least acceptable probability of surviving it.
    l : float, optional
        Find how many strings of `l` components in series to put in parallel. This is the default,
        with l = 1.
    n : float, optional
        Instead, find how many components to put in parallel in each of `n` blocks in series.

    Returns
    -------
    Redundancy

    Examples
    --------
    >>> from pybsgof import Weibull
    >>> redundancy(Weibull(shape=2), time=0.5, reliability=0.99, l=4).n
    11
    """
    law, target = component(law, "law"), probability(reliability, "reliability")
    if not is_number(time):
        raise DataError(f"time must be a finite number; got {time!r}.")
    if l is not None and n is not None:
        raise DataError(
            f"Give {option('l')} to find the number of strings, or {option('n')} to find the size "
            "of each block, but not both."
        )
    with np.errstate(all="ignore"):
        # A target that is met to within its own rounding is met: 0.9 twice in parallel gives 0.99.
        lenient = np.nextafter(target, 0)
        goal, unit = Tails(np.log1p(-lenient), np.log(lenient)), Tails(*law.logcdf_and_logsf(time))
        if n is None:
            l = count(1 if l is None else l, "l")
            n = _copies(_in_series(unit, l), goal, time)
            layout, kind = "parallel_series", "parallel"
        else:
            n = count(n, "n")
            l = _copies(unit, _in_series(goal, 1 / n), time)
            layout, kind = "series_parallel", "series"
    system = from_groups(kind, [Group(law, float(n), float(l))])
    notes = (
        "The parts are assumed to fail independently. Redundancy does not protect against a "
        "common cause of failure.",
    )
    n, l = (int(value) if value == int(value) < 2**53 else float(value) for value in (n, l))
    return Redundancy(layout, n, l, float(time), target, float(system.sf(time)), system, notes)


def _in_series(tails: Tails, copies: float) -> Tails:
    return Tails.from_loglog(tails.loglog(series=True) + math.log(copies), series=True)


def _copies(unit: Tails, goal: Tails, time: float) -> int:
    """The fewest copies of `unit` in parallel whose cdf is at most that of `goal`."""
    needed = np.exp(goal.loglog(series=False) - unit.loglog(series=False))
    if not needed <= MAX_COUNT:
        raise DataError(
            f"No redundancy up to 1e300 reaches this reliability at time {time:g}: the part to "
            f"be repeated survives that long with probability {np.exp(unit.logsf):.3g}."
        )
    return max(math.ceil(needed * (1 - 1e-14)), 1)
