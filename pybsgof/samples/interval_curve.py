"""Turnbull's estimate of a distribution from left- and interval-censored lifetimes."""

import warnings
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from pybsgof.checks import is_number, vector
from pybsgof.errors import DataError, PybsgofWarning
from pybsgof.numerics import Array
from pybsgof.numerics.interrupt import check_interrupt
from pybsgof.results import Result, caution_lines, note_lines, paragraph, text_table
from pybsgof.samples.coerce import as_sample
from pybsgof.samples.sample import Sample
from pybsgof.samples.units import UnitBlock
from pybsgof.syntax import option

_LEAST = 1e-9
"""The expected number of failures in an interval that stands for none."""
_ROWS_SHOWN = 30


class Masses(NamedTuple):
    """The share that fails in each (left, right]. The data do not say where within it."""

    left: Array
    right: Array
    mass: Array
    converged: bool


def masses(block: UnitBlock, given: float = -np.inf) -> Masses:
    """The nonparametric maximum likelihood estimate, for units that survive to `given`."""
    left, right, hazard, converged = _hazards(block)
    kept = (hazard > 0) & (right > given)
    before = np.exp(-np.cumsum(np.append(0.0, hazard[kept])))[:-1]
    return Masses(left[kept], right[kept], -before * np.expm1(-hazard[kept]), converged)


def _hazards(block: UnitBlock) -> tuple[Array, Array, Array, bool]:
    """The innermost intervals, and the rise of the cumulative hazard over each.

    The log-likelihood is concave in these rises, with late entry too (Frydman 1994).
    """
    rows, weight = block.left.size, block.weight[0]
    entry = np.full(rows, -np.inf) if block.entry is None else block.entry[0]
    right = block.left if block.right is None else block.right
    limits = np.concatenate([block.left[0], right[0], entry])
    # At one value, an exact time opens first, then intervals close, and then intervals open.
    turn = np.concatenate([np.where(block.exact[0], 0, 2), np.ones(2 * rows)])
    order = np.lexsort((turn, limits))
    inner = np.flatnonzero((order[:-1] < rows) & (order[1:] >= rows))
    first, past, entered = np.searchsorted(inner, np.argsort(order)).reshape(3, rows)

    def total(start: Array, stop: Array, values: Array) -> Array:
        """For each innermost interval, the sum of `values` over the ranges that hold it."""
        size = inner.size + 1
        return np.cumsum(np.bincount(start, values, size) - np.bincount(stop, values, size))[:-1]

    # Where no unit is known to survive an interval, its hazard is infinite.
    survivors = total(entered, first, weight)
    fatal = np.append(0, np.cumsum(survivors == 0))
    open_ = fatal[past] == fatal[first]
    first, past, weight = first[open_], past[open_], weight[open_]
    scale = np.maximum(survivors, 1)

    def objective(expected: Array) -> tuple[float, Array]:
        check_interrupt()
        cumulative = np.append(0.0, np.cumsum(expected / scale))
        within = np.maximum(cumulative[past] - cumulative[first], 1e-300)
        slope = 1 - total(first, past, weight / np.expm1(within)) / scale
        return expected.sum() - weight @ np.log(-np.expm1(-within)), slope

    expected = scale * np.log1p(total(first, past, weight / (past - first)).clip(0) / scale)
    with np.errstate(all="ignore"):
        if (past - first > 1).any():  # Otherwise this is the life table, which is the maximum.
            expected = _minimum(objective, np.maximum(expected, _LEAST))
        slope = objective(expected)[1]
    empty = (expected < 1e-6) & (slope > -1e-3)
    hazard = np.where(survivors == 0, np.inf, np.where(empty, 0.0, expected / scale))
    converged = bool(np.all(empty | (np.abs(slope) < 1e-3)))
    return limits[order[inner]], limits[order[inner + 1]], hazard, converged


def _minimum(objective: Any, point: Array) -> Array:
    from scipy import optimize

    options = {"ftol": 0, "gtol": 1e-9, "maxiter": 3000, "maxcor": 20, "maxls": 60}
    for _ in range(3):  # Each search starts afresh, in units that suit the point reached.
        unit = np.sqrt(np.maximum(point, 0.1))

        def scaled(trial: Array, unit: Array = unit) -> tuple[float, Array]:
            value, slope = objective(trial * unit)
            return value, slope * unit

        bounds = optimize.Bounds(_LEAST / unit, np.inf)
        found = optimize.minimize(
            scaled, point / unit, jac=True, method="L-BFGS-B", bounds=bounds, options=options
        )
        point = found.x * unit
    return point


@dataclass(frozen=True, repr=False, eq=False)
class IntervalCurve(Result):
    """Turnbull's estimate of the survival function. Call it to evaluate it.

    Attributes
    ----------
    table : DataFrame
        A row for each interval (``left``, ``right``] in which the estimate falls, with the
        ``mass`` that fails in it and the ``estimate`` of survival just after it.
    sample : Sample
        The data.
    given : float or None
        The age that the units are assumed to have survived, if one was asked for.
    """

    kind = "turnbull"

    table: pd.DataFrame
    sample: Sample
    given: float | None
    _cautions: tuple[str, ...]

    def __call__(self, t: ArrayLike) -> Any:
        """The survival at `t`. It is NaN inside an interval, where the data do not determine it."""
        t = vector(np.ravel(t), "t").reshape(np.shape(t))
        passed = np.searchsorted(self.table["right"], t, side="right")
        known = t <= np.append(self.table["left"], np.inf)[passed]
        return np.where(known, np.append(1.0, self.table["estimate"])[passed], np.nan)[()]

    @property
    def notes(self) -> tuple[str, ...]:
        """What a reader should know."""
        entry = self.sample._units.entry
        ages = [age for age in (self.given, None if entry is None else entry.min()) if age]
        given = (
            [f"The estimate is for units that have survived to age {max(ages):g}."] if ages else []
        )
        return (*self.sample.notes, *self._cautions, *given)

    def plot(self, *, ax: Any = None) -> Any:
        """Draw the estimate, dotted where it is not determined, and return the matplotlib Axes."""
        from pybsgof.plots.curves import interval_curve_plot

        return interval_curve_plot(self, ax)

    def summary(self) -> str:
        hidden = len(self.table) - _ROWS_SHOWN
        return "\n".join(
            [
                *caution_lines(self.sample._cautions),
                "Turnbull's estimate of survival",
                paragraph("Design", str(self.sample.design)),
                "",
                text_table(list(self.table), self.table.head(_ROWS_SHOWN).to_numpy()),
                *([f"  and {hidden:,} more rows in .table"] if hidden > 0 else []),
                *note_lines(self.notes, shown=self.sample._cautions),
            ]
        )

    def _content(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in ("given", "table", "notes")}


def turnbull(data: Any, *, given: float | None = None) -> IntervalCurve:
    """Estimate the survival function from left- or interval-censored data (Turnbull 1976).

    This is the nonparametric maximum likelihood estimate. It says how much fails in certain
    intervals, but not where within them. For right-censored data it is the Kaplan-Meier estimate.

    Parameters
    ----------
    data : Sample, array_like, DataFrame or scipy.stats.CensoredData
        Lifetimes with any censoring, with or without late entry.
    given : float, optional
        Estimate the survival of units that have survived to this age.

    Returns
    -------
    IntervalCurve

    Warns
    -----
    PybsgofWarning
        If late entry makes the estimate fall to zero before the last failures.

    Examples
    --------
    >>> curve = turnbull(Sample.interval([0, 10, 20], [10, 20, np.inf], count=[2, 5, 3]))
    >>> curve([10, 15, 20]).round(3).tolist()
    [0.8, nan, 0.3]
    """
    sample = as_sample(data)
    if given is not None and not is_number(given):
        raise DataError(f"given must be an age; got {given!r}.")
    left, right, mass, converged = masses(sample._units, -np.inf if given is None else given)
    if given is not None and not (left.size and left[0] >= given):
        where = f"between {left[0]:g} and {right[0]:g}" if left.size else "after the last failure"
        raise DataError(f"The data do not determine the survival to {given:g}, which is {where}.")
    cautions = [] if converged else ["The search stopped short, so the estimate is approximate."]
    if (mass == 0).any():
        age = float(right[mass > 0][-1])
        cautions.append(
            f"The estimate falls to 0 at age {age:g}, because every unit then under observation "
            f"may have failed. To start later, use {option('given', age)}."
        )
    for caution in cautions:
        warnings.warn(caution, PybsgofWarning, stacklevel=2)
    estimate = np.append(np.cumsum(mass[::-1])[-2::-1], 0.0)
    table = pd.DataFrame({"left": left, "right": right, "mass": mass, "estimate": estimate})
    return IntervalCurve(table[mass > 0], sample, given, tuple(cautions))
