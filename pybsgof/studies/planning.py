"""Planning a life test: how many units, and when to withdraw them."""

import itertools
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from pybsgof.checks import counts, probability, whole_number
from pybsgof.distributions import Distribution
from pybsgof.errors import DataError
from pybsgof.montecarlo.streams import Rng
from pybsgof.samples.designs import MAX_ROWS, Design, Progressive, design_of_scheme
from pybsgof.studies import grid
from pybsgof.studies.checkpoint import Arrays, StudyRows
from pybsgof.studies.rejection import PowerStudy, power_notes
from pybsgof.studies.runner import Job, Path, Runner, run_study
from pybsgof.syntax import option

_DURATION_SAMPLES = 2000
_SURE = 2.0
"""Standard errors by which a power must clear another to count as different."""


def sample_size(
    family: Any,
    alternative: Any,
    *,
    power: float = 0.8,
    censored: float = 0,
    design: Callable[[int], Design] | None = None,
    max_n: int = 2000,
    statistic: Any = "combined",
    level: float = 0.05,
    method: str = "mle",
    fixed: Any = None,
    n_resamples: int | None = None,
    replicates: int = 10_000,
    rng: Rng = None,
    workers: int | None = None,
    executor: Any = None,
    checkpoint: Path = None,
) -> pd.DataFrame:
    """Find the smallest number of units with which `gof` reaches a power.

    The search doubles n and then bisects, so it assumes that the power increases with n.

    Parameters
    ----------
    power : float
        The power to reach.
    censored : float
        The fraction of the units still running when the test stops (type II).
    design : callable, optional
        In place of `censored`: a function from n to a design, such as ``lambda n: TypeI(n, 3)``.
    max_n : int
        The search stops here.
    family, alternative, statistic, level, method, fixed, n_resamples, replicates
        As in `studies.power`.
    rng, workers, executor, checkpoint
        As in `studies.power`.

    Returns
    -------
    DataFrame
        For each family, alternative and statistic, the row of `studies.power` at the n found.
        ``n_lower`` and ``n_upper`` bound that n within the noise of the simulation: the sizes
        tried outside them miss or pass the target by two standard errors. Where `max_n` is not
        enough, ``n`` is missing and ``power`` is that at `max_n`.

    Examples
    --------
    >>> from pybsgof import Weibull
    >>> plan = sample_size("exponential", Weibull(1.5), statistic="ad", replicates=2000, rng=1)
    >>> 30 < plan.n.item() < 50
    True
    """
    target, level = probability(power, "power"), probability(level, "level")
    if target <= level:
        raise DataError(f"power must exceed the level, {level:g}; got {target:g}.")
    max_n, laws = whole_number(max_n, "max_n", most=MAX_ROWS), grid.laws(alternative, "alternative")
    build = _builder(censored, design)
    whole = PowerStudy.of(
        family, statistic, None, level, method, fixed, "fitted", n_resamples, replicates
    )
    whole.plans(laws, [build(max_n)])
    arguments = whole.arguments() | {"alternative": laws, "power": target, "max_n": max_n}
    arguments |= {"design": [build(max_n), build(max(max_n - 1, 1))]}

    def study(runner: Runner) -> StudyRows:
        rows = [
            _smallest(partial(_power_at, runner, test, {label: law}, build), target, max_n)
            for label, law in laws.items()
            for test in whole.single_tests()
        ]
        short = (
            f"Where n is missing, {max_n:,} units do not reach a power of {target:g}. Increase "
            f"{option('max_n')}."
        )
        return rows, power_notes(rows) + [short for row in rows if row["n"] is None]

    return run_study("sample_size", study, arguments, rng, workers, executor, checkpoint)


def _builder(censored: Any, design: Any) -> Callable[[int], Design]:
    if design is None:
        return partial(grid.stopped_early, censored=censored)
    if censored != 0 or not callable(design):
        raise DataError(
            "Give censored, or design as a function of n, such as lambda n: TypeII(n, n // 2)."
        )
    return lambda n: grid.check_design(design(n))


def _power_at(
    runner: Runner,
    study: PowerStudy,
    law: dict[str, Distribution],
    build: Callable[[int], Design],
    n: int,
) -> dict[str, Any] | None:
    """The row at `n`, or None if so few units allow no test."""
    try:
        plans = study.plans(law, [build(n)])
    except DataError:
        return None
    return study.run(runner, plans)[0]


def _smallest(power_at: Callable[[int], Any], target: float, max_n: int) -> dict[str, Any]:
    tried: dict[int, Any] = {}

    def reaches(n: int, margin: float) -> bool:
        if n not in tried:
            tried[n] = power_at(n)
        return bool(tried[n] and tried[n]["power"] >= target + margin * tried[n]["stderr"])

    def first(margin: float, precision: float) -> int | None:
        """The n at which the power passes the target by `margin` standard errors."""
        high = min((n for n in tried if reaches(n, margin)), default=max(tried, default=16))
        while not reaches(high := min(high, max_n), margin):
            if high == max_n:
                return None
            high *= 2
        low = max((n for n in tried if n < high), default=0)
        while high - low > max(1, precision * high):
            middle = (low + high) // 2
            low, high = (low, middle) if reaches(middle, margin) else (middle, high)
        return low + 1 if margin < 0 else high

    n = first(0.0, 0.0)
    bounds = {"n_lower": first(-_SURE, 0.02), "n_upper": first(_SURE, 0.02)}
    if n is None:
        return tried[max_n] | {"n": None, "failures": None} | bounds
    return tried[n] | bounds


def rank_schemes(
    family: Any,
    alternative: Any,
    *,
    n: int | None = None,
    failures: int | None = None,
    schemes: Any = None,
    statistic: Any = "combined",
    level: float = 0.05,
    method: str = "mle",
    fixed: Any = None,
    n_resamples: int | None = None,
    replicates: int = 10_000,
    rng: Rng = None,
    workers: int | None = None,
    executor: Any = None,
    checkpoint: Path = None,
) -> pd.DataFrame:
    """Rank progressive censoring schemes by the power of `gof`, and report their duration.

    Parameters
    ----------
    n, failures : int
        The units and the failures to observe. The candidates are then those in section 4.4 of
        Mendonça: all withdrawals at the "first", "second", "next to last" or "last" failure, or
        spread over all failures ("even").
    schemes : list or dict, optional
        Your own candidates instead. Each lists the number of units withdrawn at each failure.
    family, alternative, statistic, level, method, fixed, n_resamples, replicates
        As in `power`.
    rng, workers, executor, checkpoint
        As in `power`.

    Returns
    -------
    DataFrame
        The rows of `power`, the best first for each family, alternative and statistic, with
        ``scheme``, ``rank``, ``near_best`` (within two standard errors of the best) and
        ``duration``, the median time of the last failure under the alternative.

    Examples
    --------
    >>> from pybsgof import Weibull
    >>> table = rank_schemes("exponential", Weibull(2), n=30, failures=15, replicates=500, rng=1)
    >>> table.scheme[table.duration.idxmin()]
    'last'
    """
    candidates, laws = _candidates(n, failures, schemes), grid.laws(alternative, "alternative")
    level = probability(level, "level")
    options = PowerStudy.of(
        family, statistic, None, level, method, fixed, "fitted", n_resamples, replicates
    )
    plans, designs = options.plans(laws, list(candidates.values())), list(candidates.values())
    jobs = [
        Job("duration", partial(_ends, law, one), _DURATION_SAMPLES, one._columns, keep=True)
        for law in laws.values()
        for one in designs
    ]
    arguments = options.arguments() | {"alternative": laws, "schemes": candidates}

    def study(runner: Runner) -> StudyRows:
        rows = options.run(runner, plans)
        medians = runner.run(jobs, "Timing", lambda _, ends: np.median(ends[0]))
        names = {tuple(grid.design_columns(one).values()): key for key, one in candidates.items()}
        durations = dict(zip(itertools.product(laws, candidates), medians, strict=True))
        table = pd.DataFrame(rows)
        table.insert(2, "scheme", [names[row["design"], row["n"], row["failures"]] for row in rows])
        table["duration"] = [durations[row.alternative, row.scheme] for row in table.itertuples()]
        groups = table.groupby(["family", "alternative", "statistic"], sort=False)
        ranked = [row for _, group in groups for row in _ranking(group).to_dict("records")]
        return ranked, power_notes(rows)

    return run_study("rank_schemes", study, arguments, rng, workers, executor, checkpoint)


def _ends(law: Distribution, design: Design, generator: np.random.Generator, size: int) -> Arrays:
    return (design._draw(law, generator, size).time[:, -1].copy(),)


def _ranking(table: pd.DataFrame) -> pd.DataFrame:
    table = table.sort_values(["power", "duration"], ascending=[False, True])
    best = table.iloc[0]
    near = best.power - table.power <= _SURE * np.hypot(best.stderr, table.stderr)
    return table.assign(rank=np.arange(1, len(table) + 1), near_best=near)


def _candidates(n: Any, failures: Any, schemes: Any) -> dict[str, Design]:
    """The designs by name; of those that coincide, the first."""
    if schemes is None and n is not None and failures is not None:
        schemes = _usual_schemes(whole_number(n, "n", least=2), failures)
    elif schemes is None or n is not None or failures is not None:
        raise DataError("Give either n and failures, or schemes, such as [[5, 0, 0], [0, 0, 5]].")

    def check(scheme: Any) -> Design:
        if isinstance(scheme, Design) and scheme._traits.planned and not scheme._traits.resolution:
            scheme = scheme._traits.withdrawals
        if not np.iterable(scheme):
            raise DataError(f"A scheme lists the units withdrawn at each failure; got {scheme!r}.")
        return design_of_scheme(
            np.array(Progressive(tuple(counts(scheme, "scheme"))).removed, dtype=float)
        )

    if not isinstance(schemes, Mapping) or not schemes:
        designs = grid.each(schemes, "schemes", check)
        return {grid.scheme_text(np.asarray(one._traits.withdrawals)): one for one in designs}
    named: dict[Design, str] = {}
    for name, scheme in schemes.items():
        named.setdefault(check(scheme), str(name))
    return {name: one for one, name in named.items()}


def _usual_schemes(n: int, failures: Any) -> dict[str, Any]:
    failures = whole_number(failures, "failures", least=2, most=min(n - 1, MAX_ROWS))
    order, spare = np.arange(failures), n - failures
    places = {"first": 0, "second": 1, "next to last": failures - 2, "last": failures - 1}
    even = np.diff(-(-np.arange(failures + 1) * spare // failures))
    return {name: spare * (order == place) for name, place in places.items()} | {"even": even}
