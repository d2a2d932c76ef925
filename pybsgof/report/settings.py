"""The options of a report, checked before any work is done."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from pybsgof.checks import choose, probability, require, vector, whole_number
from pybsgof.errors import DataError
from pybsgof.estimation.methods import Estimator
from pybsgof.goodness.comparison import DEFAULT_FAMILIES, MOST_RESAMPLES
from pybsgof.montecarlo.engine import MAX_RESAMPLES, resolve_workers
from pybsgof.montecarlo.streams import Rng, resolve_seed
from pybsgof.plots.candidates import estimators_of
from pybsgof.syntax import option

SCALE_FAMILIES = ("bs", "weibull", "lognormal", "loglogistic", "exponential")
"""The default candidates for a regression, for groups and for failure modes."""

_LONGEST = {"title": 300, "unit": 40}
_MOST_ROWS = 20


@dataclass(frozen=True)
class Settings:
    """The checked options of `write_report`. The first of `quantiles` gives the headline."""

    asked: Estimator
    estimators: list[Estimator]
    default_families: bool
    quantiles: tuple[float, ...]
    times: tuple[float, ...]
    title: str
    unit: str
    level: float
    side: str
    resolution: Any
    n_resamples: int
    stop_early: bool
    seed: int
    workers: int

    @classmethod
    def of(
        cls,
        kind: str,
        *,
        family: Any,
        families: Any,
        quantile: Any,
        reliability: Any,
        title: Any,
        unit: Any,
        level: float,
        side: str,
        resolution: Any,
        n_resamples: int | None,
        rng: Rng,
        workers: int | None,
    ) -> "Settings":
        """Check a user's options for a report of a `kind` that `kind_of` gave."""
        usual: Sequence[str] = DEFAULT_FAMILIES if kind == "sample" else SCALE_FAMILIES
        estimators = estimators_of(usual if families is None else families)
        default = "weibull" if kind in ("by", "mode") else "bs"
        asked = estimators_of([default if family is None else family])[0]
        if asked not in estimators:
            if family is None:
                asked = estimators[0]
            else:
                estimators.append(asked)
        fractions, times = _numbers(quantile, "quantile"), _numbers(reliability, "reliability")
        rule = "give a fraction between 0 and 1, such as 0.1 for the B10 life"
        require((fractions > 0) & (fractions < 1), fractions, "quantile", rule)
        require(np.isfinite(times), times, "reliability", "give the time to survive")
        size = MOST_RESAMPLES if n_resamples is None else n_resamples
        return cls(
            asked,
            estimators,
            families is None,
            tuple(dict.fromkeys(fractions.tolist())) or (0.1,),
            tuple(dict.fromkeys(times.tolist())),
            _text(title, "title") or "Life data report",
            _text(unit, "unit"),
            probability(level, "level"),
            choose(side, ("both", "lower", "upper"), "side"),
            resolution,
            whole_number(size, "n_resamples", least=99, most=MAX_RESAMPLES),
            n_resamples is None,
            resolve_seed(rng),
            resolve_workers(workers),
        )


def kind_of(*, by: Any, mode: Any, formula: Any, formulas: Any, at: Any) -> str:
    """The option that decides the kind of report: "by", "mode" or "formula"; else "sample"."""
    deciding = {"by": by, "mode": mode, "formula": formula}
    given = [name for name, value in deciding.items() if value is not None]
    if len(given) > 1:
        raise DataError(f"{option(given[0])} and {option(given[1])} cannot be used together.")
    for name, value in (("at", at), ("formulas", formulas)):
        if value is not None and formula is None:
            raise DataError(f"{option(name)} is for a regression. Give {option('formula')} too.")
    return given[0] if given else "sample"


def _numbers(values: Any, name: str) -> Any:
    numbers = vector([] if values is None else values, name)
    if numbers.size > _MOST_ROWS:
        raise DataError(f"{name} takes up to {_MOST_ROWS} values; got {numbers.size:,}.")
    return numbers


def _text(value: Any, name: str) -> str:
    if not isinstance(value, str | None):
        raise DataError(f"{name} must be text; got {type(value).__name__}.")
    if value and len(value) > _LONGEST[name]:
        raise DataError(f"{name} takes up to {_LONGEST[name]} characters; got {len(value):,}.")
    return " ".join((value or "").split())
