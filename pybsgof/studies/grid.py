"""The factors of a study: one value or a list of each, checked and labelled."""

import itertools
from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeVar

import numpy as np

from pybsgof.checks import is_number, probability, whole_number
from pybsgof.distributions.base import Distribution
from pybsgof.distributions.scipy_law import as_law
from pybsgof.errors import DataError
from pybsgof.estimation.parametrization import Parametrization
from pybsgof.numerics import Array
from pybsgof.samples.designs import Complete, Design, TypeII
from pybsgof.samples.hybrid import Hybrid
from pybsgof.samples.inspections import Inspections
from pybsgof.samples.random_censoring import RandomCensoring
from pybsgof.samples.rounding import Rounded
from pybsgof.samples.units import AnyBlock, UnitBlock

T = TypeVar("T")

MAX_REPLICATES = 10**9


def each(values: Any, name: str, check: Callable[[Any], T]) -> list[T]:
    """Check one value, or each of several, and drop repeats."""
    several = np.iterable(values) and not isinstance(values, str)
    checked: list[T] = []
    for value in values if several else [values]:
        if (item := check(value)) not in checked:
            checked.append(item)
    if not checked:
        raise DataError(f"{name} is empty.")
    return checked


def levels(level: Any) -> list[float]:
    """Levels of tests or of intervals."""
    return each(level, "level", lambda value: probability(value, "level"))


def count(replicates: Any) -> int:
    """The number of samples in each cell."""
    return whole_number(replicates, "replicates", least=2, most=MAX_REPLICATES)


def flag(value: Any, name: str) -> bool:
    """Accept True or False only."""
    if not isinstance(value, bool | np.bool_):
        raise DataError(f"{name} must be True or False; got {value!r}.")
    return bool(value)


def law_label(law: Distribution) -> str:
    """A distribution's text, without the address that a plain object prints."""
    return type(law).__name__ if type(law).__repr__ is object.__repr__ else repr(law)


def laws(values: Any, name: str) -> dict[str, Distribution]:
    """Distributions by label, from one distribution, a list, or a dict with the labels."""

    def check(value: Any) -> Distribution:
        law = as_law(value, name)
        if np.ndim(law.median()):
            raise DataError(
                f"{name} has arrays for parameters; give a list of distributions instead."
            )
        return law

    if isinstance(values, Mapping) and values:
        return {str(label): check(law) for label, law in values.items()}
    checked = each(values, name, check)
    labelled = {law_label(law): law for law in checked}
    if len(labelled) < len(checked):
        raise DataError(f"Two distributions in {name} print alike. Label them in a dict.")
    return labelled


def failures_of(n: int, censored: Any) -> int:
    """The failures seen when the share `censored` of `n` units outlives the test."""
    if not (is_number(censored) and 0 <= censored < 1):
        raise DataError(f"censored must be a fraction, at least 0 and below 1; got {censored!r}.")
    return max(1, round(n * (1 - censored)))


def stopped_early(n: Any, censored: Any) -> Design:
    """`n` units, with type II censoring of the share `censored`."""
    n = whole_number(n, "n")
    failures = failures_of(n, censored)
    return Complete(n) if failures == n else TypeII(n, failures)


def check_design(design: Any) -> Design:
    """Accept a design that can be simulated."""
    if not isinstance(design, Design) or not design._traits.parametric:
        raise DataError(
            "design must be Complete, TypeII, Progressive, TypeI, Hybrid, Inspections, "
            f"RandomCensoring or Rounded, such as TypeII(30, 20); got {design!r}."
        )
    return design


def designs(n: Any, censored: Any, design: Any) -> list[Design]:
    """The designs given outright, or those of every `n` and `censored`."""
    if (n is None) == (design is None):
        raise DataError("Give either n, the number of units, or design, such as TypeII(30, 20).")
    shares = each(censored, "censored", lambda share: share)
    if design is None:
        pairs = itertools.product(each(n, "n", lambda size: size), shares)
        design = [stopped_early(*pair) for pair in pairs]
    elif shares != [0]:
        raise DataError("censored goes with n, not with design: a design has its own censoring.")
    return each(design, "design", check_design)


def scheme_text(scheme: Array) -> str:
    """The withdrawals at each failure, with "0*9" for nine zeros."""
    runs = [(int(key), len(list(run))) for key, run in itertools.groupby(scheme)]
    return ",".join(f"{units}*{times}" if times > 1 else str(units) for units, times in runs)


def design_label(design: Design) -> str:
    """The kind of a design, with what its numbers of units and failures leave unsaid."""
    if isinstance(design, Rounded):
        return f"{design_label(design.design)}, rounded to {design.resolution:g}"
    traits = design._traits
    if traits.stop is not None:
        return f"type I at {traits.stop:g}"
    if isinstance(design, Hybrid):
        return f"hybrid, {design.stop} of failure {design.failures} and time {design.time:g}"
    if isinstance(design, Inspections):
        removed = f", removing {scheme_text(np.array(design.removed))}" if design.removed else ""
        return f"inspections at {','.join(f'{time:g}' for time in design.times)}{removed}"
    if isinstance(design, RandomCensoring):
        return f"random by {law_label(design.censoring)}"
    if traits.withdrawals is not None and not traits.single_stop:
        return f"progressive {scheme_text(traits.withdrawals)}"
    return {"type2": "type II"}.get(traits.censoring, traits.censoring)


def design_columns(design: Design) -> dict[str, Any]:
    """The columns that describe a design. `failures` is missing where it is random."""
    failures = None if not design._traits.planned else design._columns
    return {"design": design_label(design), "n": design.n, "failures": failures}


def stream_name(role: str, label: str, design: Design) -> str:
    """Names a cell's random numbers, so that they do not depend on the other cells."""
    return f"{role}: {label}: {design_label(design)}: {design.n}: {design._columns}"


def in_range(block: AnyBlock, space: Parametrization) -> Array:
    """Which samples hold only values that the family accepts."""
    lower, upper = space.family.data_range(space.fixed)
    if isinstance(block, UnitBlock):
        right = block.left if block.right is None else block.right
        return np.all(((right > lower) & (block.left < upper)) | (block.weight == 0), axis=-1)
    return (block.time[:, 0] > lower) & (block.time[:, -1] < upper)


def rate(hits: Any, total: Any) -> tuple[float, float]:
    """A share and its standard error, which stays above zero when no sample or every one hit."""
    if total == 0:
        return np.nan, np.nan
    inner = np.clip(hits, 0.5, total - 0.5) / total
    return float(hits / total), float(np.sqrt(inner * (1 - inner) / total))


def failure_notes(rows: Iterable[Mapping[str, Any]], consequence: str) -> list[str]:
    """Point at the column `failed` if it is not all zero."""
    worst = max(row["failed"] / row["replicates"] for row in rows)
    note = (
        f"Up to {100 * worst:.3g} % of the samples in a row {consequence}. The column 'failed' "
        "counts them."
    )
    return [note] * bool(worst)
