"""Tables of confidence limits as the rows of a check."""

import math
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import pandas as pd

from pybsgof.r.checks.base import Expected, Simulation, close, simulated
from pybsgof.r.unchecked import leave_out

_LEAST_IN_TAIL = 10
_IN_R = ("wald", "profile", "rstar", "bootstrap", "exact", "adjusted", "fraser_reid")
_ACCURACY = {"rstar": 4e-3}
"""As a share of the distance from the estimate. Our r* is solved to 0.002 in the signed root."""


class Intervals(NamedTuple):
    """Our intervals, and how they were made.

    The tables are those of ``confint`` and, if any, of some quantiles, of some reliabilities of a
    unit that has reached the age `given`, and of the mean life.
    """

    level: float
    n_resamples: int
    parameters: pd.DataFrame
    quantiles: pd.DataFrame | None = None
    reliabilities: pd.DataFrame | None = None
    means: pd.DataFrame | None = None
    given: float | None = None

    @property
    def sides(self) -> tuple[str, ...]:
        """The limits that were asked for."""
        side = self.parameters.attrs.get("side", "both")
        return ("lower", "upper") if side == "both" else (side,)

    @property
    def central_level(self) -> float:
        """The level of the two-sided interval that has these limits."""
        return self.level if len(self.sides) == 2 else 2 * self.level - 1

    def rows(self, names: Iterable[str]) -> pd.DataFrame:
        """All the rows under R's names, which for the parameters are `names`, with a ``label``."""
        tables = [self.parameters.assign(label=self.parameters.index).set_axis(list(names))]
        lives = {"quantile": self.quantiles, "reliability": self.reliabilities, "mean": self.means}
        for word, table in lives.items():
            if table is not None:
                labels = [_label(word, key) for key in table.index]
                numbers = [f"{word} {i}" for i in range(1, len(table) + 1)]
                tables.append(table.assign(label=labels).set_axis(numbers))
        rows = pd.concat([pd.DataFrame(dict(table.items())) for table in tables])
        return rows.assign(method=rows["method"].replace("approximate pivot", "exact"))

    def arguments(self) -> dict[str, Any]:
        """What R needs to find the same targets."""
        tables = {"q": self.quantiles, "t": self.reliabilities}
        points: dict[str, Any] = {
            k: [] if t is None else t.index.unique(-1).to_numpy() for k, t in tables.items()
        }
        more = {"mean": self.means is not None, "given": self.given}
        return points | more | {"level": self.central_level}


def _label(word: str, key: Any) -> str:
    if word == "mean":
        return "mean life" if key == "mean life" else f"mean life at {key}"
    return f"{word}({key[1]:g}) at {key[0]}" if isinstance(key, tuple) else f"{word}({key:g})"


def methods_in_r(
    rows: pd.DataFrame, ours: Intervals, simulation: Simulation, lacking: Mapping[str, str]
) -> dict[str, str]:
    """The method of each row, or "none" where R gives no limits.

    `lacking` says for some methods why R cannot apply them to this result.
    """
    reasons = dict.fromkeys({*rows["method"]} - {*_IN_R}, "it has no version of that method")
    if (1 - ours.central_level) / 2 * min(ours.n_resamples, simulation[0]) < _LEAST_IN_TAIL:
        reasons["bootstrap"] = f"under {_LEAST_IN_TAIL} samples lie beyond each"
    if ours.central_level < 0.2:
        reasons = dict.fromkeys(rows["method"], "their level is too low")
    reasons |= lacking
    for name in rows["method"].unique():
        if name in reasons and name != "none":
            leave_out(f"the {name.replace('wald', 'Wald')} limits", reasons[name])
    finite = rows[list(ours.sides)].abs().lt(math.inf).any(axis=1)
    usable = finite & ~rows["method"].isin(reasons)
    return {str(name): method for name, method in rows["method"].where(usable, "none").items()}


def expected_limits(
    rows: pd.DataFrame,
    ours: Intervals,
    simulation: Simulation,
    accuracy: float = 0.0,
    methods: Mapping[str, str] | None = None,
) -> dict[str, Expected]:
    """Limits to a small part of their distance from the estimate, and the predictions' estimates.

    `accuracy` is the relative error of a fit that has kinks. `methods` is from `methods_in_r`.
    """
    methods = methods or methods_in_r(rows, ours, simulation, {})
    expected = {
        f"estimate {name}": close(value, max(accuracy, 1e-6), 1e-9 * name.startswith("rel"))
        for name, value in rows["estimate"].iloc[len(ours.parameters) :].items()
        if math.isfinite(value)
    }
    for name, row in rows.iterrows():
        for side in ours.sides:
            limit, method = row[side], methods[name]
            if math.isinf(limit):
                leave_out(f"the {side} limit of {row['label']}", "it is infinite")
            elif method == "bootstrap":
                found = simulated(limit, ours.n_resamples, simulation.n_resamples)
                expected[f"{side} {name}"] = found._replace(tolerance=1e-9 * abs(limit))
            elif method != "none" and not math.isnan(limit):
                slack = _ACCURACY.get(method, 2e-5) * abs(limit - row["estimate"])
                expected[f"{side} {name}"] = close(limit, accuracy + 1e-12, slack)
    return expected


def labels(rows: pd.DataFrame) -> dict[str, str]:
    """The reader's names of the quantities."""
    return {
        f"{word} {name}": f"{prefix}{label}"
        for word, prefix in (("estimate", ""), ("lower", "lower "), ("upper", "upper "))
        for name, label in rows["label"].items()
    }
