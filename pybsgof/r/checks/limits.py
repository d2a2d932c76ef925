"""Tables of confidence limits as the rows of a check."""

import math
from collections.abc import Iterable
from itertools import product
from typing import NamedTuple

import pandas as pd

from pybsgof.r.checks.base import Expected, Simulation, close, simulated
from pybsgof.r.unchecked import leave_out

_LEAST_IN_TAIL = 10


class Intervals(NamedTuple):
    """Our intervals, and how they were made.

    The tables are those of ``confint``, of some quantiles and of some reliabilities, if any.
    """

    level: float
    n_resamples: int
    parameters: pd.DataFrame
    quantiles: pd.DataFrame | None = None
    reliabilities: pd.DataFrame | None = None

    def rows(self, names: Iterable[str]) -> pd.DataFrame:
        """All the rows under R's names, which for the parameters are `names`, with a ``label``."""
        tables = [self.parameters.assign(label=self.parameters.index).set_axis(list(names))]
        for word, table in (("quantile", self.quantiles), ("reliability", self.reliabilities)):
            if table is not None:
                labels = [_label(word, key) for key in table.index]
                numbers = [f"{word} {i}" for i in range(1, len(table) + 1)]
                tables.append(table.assign(label=labels).set_axis(numbers))
        return pd.concat(tables)


def _label(word: str, key: float | tuple[object, float]) -> str:
    return f"{word}({key[1]:g}) at {key[0]}" if isinstance(key, tuple) else f"{word}({key:g})"


def expected_limits(
    rows: pd.DataFrame, ours: Intervals, simulation: Simulation, accuracy: float = 0.0
) -> dict[str, Expected]:
    """Limits to a small part of their distance from the estimate, and the predictions' estimates.

    `accuracy` is the relative error of a fit that has kinks.
    """
    expected = {
        f"estimate {name}": close(value, max(accuracy, 1e-6), 1e-9 * name.startswith("rel"))
        for name, value in rows["estimate"].iloc[len(ours.parameters) :].items()
    }
    sizes = ours.n_resamples, simulation.n_resamples
    bootstrap = rows["method"].iloc[0] == "bootstrap"
    if bootstrap and (1 - ours.level) / 2 * min(sizes) < _LEAST_IN_TAIL:
        leave_out("the bootstrap limits", f"under {_LEAST_IN_TAIL} samples lie beyond each")
        return expected
    for (name, row), side in product(rows.iterrows(), ("lower", "upper")):
        limit = row[side]
        if math.isinf(limit):
            leave_out(f"the {side} limit of {row['label']}", "it is infinite")
        elif bootstrap:
            expected[f"{side} {name}"] = simulated(limit, *sizes)._replace(
                tolerance=1e-9 * abs(limit)
            )
        elif not math.isnan(limit):
            slack = 2e-5 * abs(limit - row["estimate"])
            expected[f"{side} {name}"] = close(limit, accuracy + 1e-12, slack)
    return expected


def labels(rows: pd.DataFrame) -> dict[str, str]:
    """The reader's names of the quantities."""
    return {
        f"{word} {name}": f"{prefix}{label}"
        for word, prefix in (("estimate", ""), ("lower", "lower "), ("upper", "upper "))
        for name, label in rows["label"].items()
    }
