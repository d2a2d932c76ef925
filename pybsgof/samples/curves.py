"""The Kaplan-Meier and Nelson-Aalen estimates."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import special

from pybsgof.checks import probability
from pybsgof.errors import DataError
from pybsgof.numerics import Array
from pybsgof.results import Result, note_lines, paragraph, text_table
from pybsgof.samples.coerce import as_sample
from pybsgof.samples.sample import Sample

_TITLES = {
    "survival": "Kaplan-Meier estimate of survival",
    "cumulative_hazard": "Nelson-Aalen estimate of the cumulative hazard",
}
_ROWS_SHOWN = 30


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
    """

    kind = "curve"

    quantity: str
    table: pd.DataFrame
    level: float
    sample: Sample

    def __call__(self, t: ArrayLike) -> Any:
        """The estimate at `t`. It is NaN past the last time, if a unit was still running then."""
        try:
            t = np.asarray(t, dtype=float)
        except (TypeError, ValueError) as error:
            raise DataError(f"A curve takes times as numbers: {error}.") from None
        steps = np.append(float(self.quantity == "survival"), self.table["estimate"])
        values = steps[np.searchsorted(self.table["time"], t, side="right")]
        block = self.sample._block
        unknown = (t > block.time[0, -1]) & (block.kaplan_meier[0, -1] > 0)
        return np.where(unknown | np.isnan(t), np.nan, values)[()]

    @property
    def notes(self) -> tuple[str, ...]:
        """What a reader should know."""
        spent = "Once the estimate is 0, Greenwood's formula gives no variance or interval."
        return (*self.sample.notes, *[spent] * bool(self.table["variance"].isna().any()))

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
        return {name: getattr(self, name) for name in ("quantity", "level", "table", "notes")}


def _risk_sets(sample: Sample) -> tuple[Array, Array, Array]:
    """The different failure times, the units at risk at each, and the failures there."""
    if sample.right is not None:
        raise DataError("This estimate needs exact or right-censored times, not intervals.")
    times, index = np.unique(sample.time, return_inverse=True)
    leaving = np.bincount(index, sample.count)
    failures = np.bincount(index, sample.count * sample.event)
    at_risk = np.cumsum(leaving[::-1])[::-1]
    return times[failures > 0], at_risk[failures > 0], failures[failures > 0]


def _curve(quantity: str, data: Any, level: float) -> Curve:
    sample = as_sample(data)
    z = special.ndtri((1 + probability(level, "level")) / 2)
    time, at_risk, failures = _risk_sets(sample)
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
    return Curve(quantity, pd.DataFrame(table), level, sample)


def kaplan_meier(data: Any, *, level: float = 0.95) -> Curve:
    """Estimate the survival function (Kaplan and Meier 1958), with Greenwood's variance.

    A unit censored at a failure time is at risk at that time. The limits are symmetric on the log
    scale, as in R's ``survfit``.

    Parameters
    ----------
    data : Sample, array_like, DataFrame or scipy.stats.CensoredData
        Complete or right-censored lifetimes.
    level : float
        The confidence level of the pointwise limits.

    Returns
    -------
    Curve
    """
    return _curve("survival", data, level)


def nelson_aalen(data: Any, *, level: float = 0.95) -> Curve:
    """Estimate the cumulative hazard by Nelson and Aalen's sum of failures over units at risk.

    The variance sums failures over squared units at risk. Arguments are as in `kaplan_meier`.
    """
    return _curve("cumulative_hazard", data, level)
