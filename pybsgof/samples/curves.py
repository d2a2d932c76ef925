"""The Kaplan-Meier and Nelson-Aalen estimates."""

import warnings
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import special

from pybsgof.checks import is_number, probability, vector
from pybsgof.errors import DataError, PybsgofWarning
from pybsgof.numerics import Array
from pybsgof.results import Result, note_lines, paragraph, text_table
from pybsgof.samples.coerce import as_sample
from pybsgof.samples.sample import Sample
from pybsgof.syntax import option

_TITLES = {
    "survival": "Kaplan-Meier estimate of survival",
    "cumulative_hazard": "Nelson-Aalen estimate of the cumulative hazard",
}
_ROWS_SHOWN = 30
_TIED = 1.5e-8
"""The relative difference within which two times are equal, as in R's ``survfit``."""
_FEW_AT_RISK = 5


@dataclass(frozen=True, repr=False, eq=False)
class Curve(Result):
    """A right-continuous step function estimated without a model. Call it to evaluate it.

    Attributes
    ----------
    quantity : {"survival", "cumulative_hazard"}
        What is estimated.
    table : DataFrame
        A row for each failure time: ``time, at_risk, failures, estimate, variance, lower, upper``.
    level : float
        The confidence level of the pointwise limits.
    sample : Sample
        The data.
    given : float or None
        The age that the units are assumed to have survived, if one was asked for.
    """

    kind = "curve"

    quantity: str
    table: pd.DataFrame
    level: float
    sample: Sample
    given: float | None = None
    _cautions: tuple[str, ...] = ()

    def __call__(self, t: ArrayLike) -> Any:
        """The estimate at `t`. It is NaN past the last time, if a unit was still running then."""
        try:
            t = vector(np.ravel(t), "t").reshape(np.shape(t))
        except (TypeError, ValueError) as error:
            raise DataError(f"A curve takes times as numbers: {str(error).rstrip('.')}.") from None
        steps = np.append(float(self.quantity == "survival"), self.table["estimate"])
        values = steps[np.searchsorted(self.table["time"], t, side="right")]
        all_failed = (self.table["failures"] == self.table["at_risk"]).iloc[-1:].any()
        last, rest = self._last_time, self.sample.time[~self.sample.event & (self.sample.count > 0)]
        unknown = (t > last) & (not all_failed or last in rest)
        return np.where(unknown | np.isnan(t), np.nan, values)[()]

    @property
    def _last_time(self) -> float:
        return float(self.sample.time[self.sample.count > 0].max())

    @property
    def notes(self) -> tuple[str, ...]:
        """What a reader should know."""
        notes = [*self.sample.notes, *self._cautions]
        start = max(_first_entry(self.sample), -np.inf if self.given is None else self.given)
        if start > 0 or self.given is not None:
            notes.append(f"The estimate is for units that have survived to age {start:g}.")
        if self.table["variance"].isna().any():
            notes.append("Once the estimate is 0, Greenwood's formula gives no variance or limits.")
        return tuple(notes)

    def plot(self, *, ax: Any = None, label: str | None = None) -> Any:
        """Draw the steps, their limits and the censored times, and return the matplotlib Axes.

        To compare groups, draw each on the same `ax` with its own `label`.
        """
        from pybsgof.plots.curves import curve_plot

        return curve_plot(self, ax, label)

    def summary(self) -> str:
        hidden = len(self.table) - _ROWS_SHOWN
        return "\n".join(
            [
                f"{_TITLES[self.quantity]}, with {100 * self.level:g} % limits",
                paragraph("Design", str(self.sample.design)),
                "",
                text_table(list(self.table), self.table.head(_ROWS_SHOWN).to_numpy()),
                *[f"  and {hidden:,} more rows in .table"] * (hidden > 0),
                *note_lines(self.notes),
            ]
        )

    def _content(self) -> dict[str, Any]:
        names = ("quantity", "level", "given", "table", "notes")
        return {name: getattr(self, name) for name in names}


class RiskSets(NamedTuple):
    """Each different time of entry or exit, the units at risk just before it, and its failures."""

    time: Array
    at_risk: Array
    failures: Array


def _first_entry(sample: Sample) -> float:
    return -np.inf if sample.entry is None else float(sample.entry[sample.count > 0].min())


def _distinct(values: Array) -> tuple[Array, Array]:
    """`numpy.unique` with its inverse, but values that differ by rounding error are equal.

    The tolerance is relative to each value, so that it suits every unit of time. It shrinks for
    values that are all close together, whose small differences are the data.
    """
    times, index = np.unique(values, return_inverse=True)
    size = np.abs(times[1:])
    tolerance = np.maximum(_TIED * np.minimum(size, np.ptp(times)), 1e-12 * size)
    new = np.append(True, np.diff(times) > tolerance)
    return times[new], (np.cumsum(new) - 1)[index]


def risk_sets(sample: Sample) -> RiskSets:
    """Count the units at risk. A unit is at risk after its entry, up to and including its exit."""
    if sample.right is not None:
        raise DataError(
            "This estimate needs exact or right-censored times, not intervals. Use turnbull."
        )
    used = sample.count > 0
    count, failed = sample.count[used], sample.event[used]
    entry = np.empty(0) if sample.entry is None else sample.entry[used]
    times, index = _distinct(np.append(sample.time[used], entry))
    exits, entries = index[: count.size], index[count.size :]
    net = np.bincount(exits, count, times.size)
    if entries.size:  # A unit that fails within rounding error of its entry was still at risk.
        net -= np.bincount(np.minimum(entries, exits - failed) + 1, count, times.size + 1)[1:]
    failures = np.bincount(exits, count * failed, times.size)
    return RiskSets(times, np.cumsum(net[::-1])[::-1], failures)


def _weak_times(sets: RiskSets) -> Array:
    """The rows at which late entry leaves so few units at risk that the rest is unreliable."""
    later = np.maximum.accumulate(sets.at_risk[::-1])[::-1]
    begun = np.logical_or.accumulate(sets.at_risk > 0)
    few = (sets.failures > 0) & (sets.at_risk < _FEW_AT_RISK) & (later >= 2 * _FEW_AT_RISK)
    emptied = (sets.failures == sets.at_risk) & begun & (np.append(later[1:], 0) > 0)
    return np.flatnonzero(few | emptied)


def reliable_start(sample: Sample) -> float:
    """The age after which the data alone can estimate survival: -inf without late entry."""
    if sample.entry is None or sample.right is not None:
        return _first_entry(sample)
    sets = risk_sets(sample)
    return float(sets.time[_weak_times(sets)].max(initial=_first_entry(sample)))


def _entry_cautions(sets: RiskSets) -> tuple[str, ...]:
    if not (weak := _weak_times(sets)).size:
        return ()
    first = weak[0]
    age, size = sets.time[first], int(sets.at_risk[first])
    cause = f"No unit was under observation just before age {age:g}, so failures there are unseen."
    if size:
        units = "1 unit was" if size == 1 else f"{size:,} units were"
        cause = f"Only {units} at risk at the failure at age {age:g}, because others entered later."
    remedy = option("given", float(sets.time[weak[-1]]))
    return (f"{cause} The rest of the estimate is unreliable. To start later, use {remedy}.",)


def estimate_curve(
    quantity: str, sample: Sample, level: float, given: float | None = None
) -> Curve:
    """`kaplan_meier` or `nelson_aalen`, with cautions in the notes only."""
    z = special.ndtri((1 + probability(level, "level")) / 2)
    sets = risk_sets(sample)
    if given is not None:
        if not (is_number(given) and given < sets.time[-1]):
            raise DataError(
                f"given must be an age below the last time, {sets.time[-1]:g}; got {given!r}."
            )
        given = float(given)
        sets = RiskSets(*(column[sets.time > given] for column in sets))
    time, at_risk, failures = (column[sets.failures > 0] for column in sets)
    with np.errstate(all="ignore"):
        if quantity == "survival":
            estimate = np.cumprod(1 - failures / at_risk)
            variance = estimate**2 * np.cumsum(failures / (at_risk * (at_risk - failures)))
        else:
            estimate, variance = np.cumsum(failures / at_risk), np.cumsum(failures / at_risk**2)
        factor = np.exp(z * np.sqrt(variance) / estimate)
    table = {
        "time": time,
        "at_risk": at_risk.astype(np.int64),
        "failures": failures.astype(np.int64),
        "estimate": estimate,
        "variance": variance,
        "lower": estimate / factor,
        "upper": np.minimum(estimate * factor, 1 if quantity == "survival" else np.inf),
    }
    return Curve(quantity, pd.DataFrame(table), level, sample, given, _entry_cautions(sets))


def _curve(quantity: str, data: Any, level: float, given: float | None) -> Curve:
    curve = estimate_curve(quantity, as_sample(data), level, given)
    for caution in curve._cautions:
        warnings.warn(caution, PybsgofWarning, stacklevel=3)
    return curve


def kaplan_meier(data: Any, *, level: float = 0.95, given: float | None = None) -> Curve:
    """Estimate the survival function (Kaplan and Meier 1958), with Greenwood's variance.

    A unit censored at a failure time is at risk at that time, and a unit that enters at that time
    is not. Times that differ only by floating-point error are tied, and the limits are symmetric
    on the log scale, both as in R's ``survfit``.

    Parameters
    ----------
    data : Sample, array_like, DataFrame or scipy.stats.CensoredData
        Complete or right-censored lifetimes, with or without late entry.
    level : float
        The confidence level of the pointwise limits.
    given : float, optional
        Estimate the survival of units that have survived to this age. With late entry, use it to
        start after the early ages at which few units are at risk.

    Returns
    -------
    Curve

    Warns
    -----
    PybsgofWarning
        If late entry leaves very few units at risk at an early failure, or none for a while.

    Examples
    --------
    >>> curve = kaplan_meier(Sample([2, 3, 5, 8], event=[1, 0, 1, 0]))
    >>> curve([2, 5]).tolist()
    [0.75, 0.375]
    """
    return _curve("survival", data, level, given)


def nelson_aalen(data: Any, *, level: float = 0.95, given: float | None = None) -> Curve:
    """Estimate the cumulative hazard by Nelson and Aalen's sum of failures over units at risk.

    The variance is the sum of failures over squared units at risk.

    Parameters
    ----------
    data, level, given
        As in `kaplan_meier`.

    Returns
    -------
    Curve

    Examples
    --------
    >>> curve = nelson_aalen(Sample([2, 3, 5, 8], event=[1, 0, 1, 0]))
    >>> curve([2, 5]).tolist()
    [0.25, 0.75]
    """
    return _curve("cumulative_hazard", data, level, given)
