"""A question for R, and the table that sets its answer beside ours."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from pybsgof.r import bridge
from pybsgof.r.unchecked import leave_out

STANDARD_ERRORS = 4.5
"""A right Monte Carlo value is this far off about once in 150,000 comparisons."""

TEST_LEVELS = (0.1, 0.05, 0.01)

_LEFT_OUT = "left out: "
"""Begins the reference of a row for which R found no value."""

COLUMNS = [
    *("quantity", "python", "r", "difference", "tolerance"),
    *("reference", "established", "passed"),
]
_TYPES = dict.fromkeys(COLUMNS[1:5], float) | dict.fromkeys(COLUMNS[6:], bool)
"""A check can have no rows, and joining its table to others must not turn theirs into objects."""

Answer = Mapping[str, list[Any]]
"""R's rows by column: ``quantity, value, error, reference, established``."""


class Simulation(NamedTuple):
    """The size and the seed of R's own simulation."""

    n_resamples: int
    seed: int


class Expected(NamedTuple):
    """Our value, and how far R's may be from it."""

    value: float
    tolerance: float
    errors: float = 1.0
    """The tolerance grows by this many of the errors that R reports for its own value."""
    at_most: bool = False
    """Ours may be smaller by any amount, as it is a minimum that R's search can miss."""


def close(value: float, relative: float, absolute: float = 0.0) -> Expected:
    """A value that both languages compute without simulating."""
    size = abs(value) if math.isfinite(value) else 0.0
    return Expected(float(value), relative * size + absolute)


def small_pvalue(value: float, accuracy: float) -> Expected:
    """A p-value, compared on the log scale: the `accuracy` is that of its logarithm, relative."""
    return close(value, accuracy * (1 - math.log(max(value, 1e-300))), 1e-300)


def each_close(
    label: str, values: Iterable[float], relative: float, absolute: float = 0.0
) -> dict[str, Expected]:
    """`close` for each of `values`, as "label 1", "label 2" and so on."""
    return {f"{label} {i}": close(v, relative, absolute) for i, v in enumerate(values, 1)}


def simulated(value: float, ours: int, theirs: int) -> Expected:
    """A value from `ours` replicates, which R estimates from `theirs` with a standard error."""
    return Expected(float(value), 0.0, STANDARD_ERRORS * math.sqrt(1 + theirs / ours))


def simulated_pvalue(value: float, ours: int, theirs: int, inflation: float = 1.0) -> Expected:
    """A simulated p-value. Four more replicates cover the skew of counts near 0."""
    variance = inflation * value * (1 - value) * (1 / ours + 1 / theirs)
    return Expected(float(value), STANDARD_ERRORS * math.sqrt(variance) + 4 / min(ours, theirs))


def pvalues(test: Any, theirs: int) -> dict[str, Expected]:
    """The simulated p-value of each part of a test, and the combined one as "pvalue"."""
    parts, sizes = test.table["pvalue"], (test.null_distribution.size, theirs)
    expected = {f"pvalue {name}": simulated_pvalue(value, *sizes) for name, value in parts.items()}
    if len(parts) > 1:  # The error of the smallest p-value passes into the joint one, scaled.
        inflation = max(1.0, test.pvalue / parts.min())
        expected["pvalue"] = simulated_pvalue(test.pvalue, *sizes, inflation)
    return expected


def critical_values(
    critical_value: Callable[[float], float], name: str, ours: int, theirs: int
) -> dict[str, Expected]:
    """The 90, 95 and 99 % points of the null distribution of one statistic."""
    return {
        f"critical {name} {level}": simulated(critical_value(level), ours, theirs)
        for level in TEST_LEVELS
    }


def errors_and_correlations(
    covariance: Any, names: Iterable[Any], tolerance: float
) -> dict[str, Expected]:
    """A covariance matrix in the form that R reports it."""
    covariance = np.asarray(covariance)
    errors = np.sqrt(np.diag(covariance))
    correlations = (covariance / np.outer(errors, errors))[np.tril_indices(errors.size, -1)]
    return {
        f"stderr {name}": close(error, tolerance) for name, error in zip(names, errors, strict=True)
    } | each_close("correlation", correlations, 0.0, tolerance)


@dataclass(frozen=True)
class Check:
    """A call of the R package, and the values that we expect of it by quantity.

    `arguments` holds data and options, never our estimates: R's searches start from the data.
    `labels` renames quantities for the reader.
    """

    function: str
    arguments: dict[str, Any]
    expected: dict[str, Expected]
    labels: dict[str, str] = field(default_factory=dict)

    def recording(self) -> Answer | None:
        """The answer that is shipped with the library, if R cannot give it at once."""
        return None

    def ask(self) -> Answer:
        """Run the call in R."""
        return bridge.call(self.function, **self.arguments)

    def judge(self, answer: Answer) -> pd.DataFrame:
        """A row for each value of `answer` that we expect.

        One that is absent fails, unless R says that it left it out.
        """
        found: dict[str, list[tuple[Any, ...]]] = {}
        columns = ("quantity", "value", "error", "reference", "established")
        for quantity, *rest in zip(*(answer[column] for column in columns), strict=True):
            found.setdefault(quantity, []).append(tuple(rest))
        skipped: dict[str, list[str]] = {}
        for quantity in self.expected:
            if quantity in found and (reference := found[quantity][0][2]).startswith(_LEFT_OUT):
                reason = reference.removeprefix(_LEFT_OUT)
                skipped.setdefault(reason, []).append(self.labels.get(quantity, quantity))
                del found[quantity][0]
        for reason, names in skipped.items():
            leave_out("; ".join(names), reason)
        rows = [
            (self.labels.get(quantity, quantity), *_row(expected, *entry))
            for quantity, expected in self.expected.items()
            for entry in found.get(quantity, [(math.nan, 0.0, None, False)])
        ]
        return table_of(rows)


def table_of(rows: Iterable[tuple[Any, ...]] = ()) -> pd.DataFrame:
    """The table of a comparison."""
    return pd.DataFrame(list(rows), columns=COLUMNS).astype(_TYPES)


def _row(
    ours: Expected, value: float, error: float, reference: str | None, established: bool
) -> tuple[Any, ...]:
    alike = ours.value == value or (math.isnan(ours.value) and math.isnan(value))
    difference = 0.0 if alike and reference else ours.value - value
    tolerance = ours.tolerance + ours.errors * error
    passed = (difference if ours.at_most else abs(difference)) <= tolerance
    return ours.value, value, difference, tolerance, reference or "no answer", established, passed
