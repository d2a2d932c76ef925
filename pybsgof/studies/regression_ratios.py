"""Studies of the likelihood-ratio tests of a regression's shape."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from pybsgof.checks import positive_number, probability
from pybsgof.montecarlo.streams import Rng
from pybsgof.numerics import Array
from pybsgof.regression.log_bs.adjusted import METHODS
from pybsgof.studies import grid, moments
from pybsgof.studies.checkpoint import Arrays, StudyRows, describe
from pybsgof.studies.quantiles import Tally, check_resolution, tallies
from pybsgof.studies.regression_model import RegressionModel, likelihoods, models_of, numbered
from pybsgof.studies.runner import Job, Path, Runner, run_study
from pybsgof.studies.thresholds import calibration_variance

_PROBABILITIES = (*(k / 20 for k in range(1, 20)), 0.975, 0.99)


def regression_tests(
    model: Any,
    *,
    alpha0: float | None = None,
    method: Any = tuple(METHODS),
    refit: bool = True,
    level: Any = (0.1, 0.05, 0.01),
    replicates: int = 10_000,
    rng: Rng = None,
    workers: int | None = None,
    executor: Any = None,
    checkpoint: Path = None,
) -> pd.DataFrame:
    """Simulate the size or the power of the likelihood-ratio tests that alpha is `alpha0`.

    Parameters
    ----------
    model : RegressionModel or list
    alpha0 : float, optional
        The null value. By default it is each model's own, and the power is the size.
    method, refit
        As in `Regression.profile`; `method` may be a list.
    level, replicates, rng, workers, executor, checkpoint
        As in `power`.

    Returns
    -------
    DataFrame
        The model's columns of `regression_estimators`; ``alpha0, method, level``; ``power`` and
        ``stderr`` of the chi-squared test; the ``mean`` and the ``variance`` of the statistic,
        which are 1 and 2 in large samples, each with its ``_stderr``; ``replicates, failed``. With
        `alpha0`, also ``corrected_power`` and ``corrected_stderr``: the power at critical values
        simulated under `alpha0`, where every test has the same size.

    Examples
    --------
    >>> model = RegressionModel(0.5, n=20)
    >>> table = regression_tests(model, method="fraser_reid", level=0.1, replicates=500, rng=1)
    >>> abs(table.power.item() - 0.1) < 3 * table.stderr.item()
    True
    """
    models, levels = models_of(model), grid.levels(level)
    methods = likelihoods(method, models)
    refit, replicates = grid.flag(refit, "refit"), grid.count(replicates)
    if alpha0 is not None:
        alpha0 = positive_number(alpha0, "alpha0")
        check_resolution(levels, replicates, "replicates")
    arguments = {
        "model": models,
        "alpha0": alpha0,
        "method": methods,
        "refit": refit,
        "level": levels,
        "replicates": replicates,
    }

    def study(runner: Runner) -> StudyRows:
        nulls = _nulls(runner, models, alpha0, methods, refit, replicates)
        jobs = []
        for one, null in zip(models, nulls, strict=True):
            statistics = partial(_statistics, one, alpha0 or one.alpha, methods, refit)
            limits = [[_limits(tally, tail) for tail in levels] for tally in null]
            jobs.append(one._job("data", partial(_count, statistics, np.array(limits)), replicates))
        found = runner.run(jobs, "Testing")
        rows = [
            cell
            | {"alpha0": alpha0 or one.alpha, "method": name, "level": tail}
            | _rates(counts, sums, replicates)
            for cell, one, by_method in numbered(models, found)
            for name, by_level, sums in zip(methods, *by_method, strict=True)
            for tail, counts in zip(levels, by_level, strict=True)
        ]
        return rows, grid.failure_notes(rows, "have no test, and count as not rejected")

    return run_study("regression_tests", study, arguments, rng, workers, executor, checkpoint)


def _statistics(
    model: RegressionModel,
    alpha0: float,
    methods: Sequence[str],
    refit: bool,
    generator: np.random.Generator,
    size: int,
) -> Arrays:
    draws = model._draw(generator, size)
    values = [draws.shape_statistic(name, refit, alpha0) for name in methods]
    return (np.column_stack(values),)


def _null_job(model: RegressionModel, methods: list[str], refit: bool, replicates: int) -> Job:
    return model._job("null", partial(_statistics, model, model.alpha, methods, refit), replicates)


def _nulls(
    runner: Runner,
    models: list[RegressionModel],
    alpha0: float | None,
    methods: list[str],
    refit: bool,
    replicates: int,
) -> list[Any]:
    """Each model's null tallies. Models that differ in alpha alone share them."""
    if alpha0 is None:
        return [[None] * len(methods)] * len(models)
    keys = [repr(describe(replace(model, alpha=alpha0))) for model in models]
    distinct = {key: replace(model, alpha=alpha0) for key, model in zip(keys, models, strict=True)}
    jobs = [_null_job(model, methods, refit, replicates) for model in distinct.values()]
    found = dict(zip(distinct, tallies(runner, jobs), strict=True))
    return [found[key] for key in keys]


def _limits(null: Tally | None, level: float) -> list[float]:
    """The chi-squared point; then the simulated one, and that moved by two standard errors."""
    if null is None:
        return [special.chdtri(1, level)]
    point, error = null.upper_point(level)
    return [special.chdtri(1, level), point, point - 2 * error, point + 2 * error]


def _count(statistics: Any, limits: Array, generator: np.random.Generator, size: int) -> Arrays:
    (values,) = statistics(generator, size)
    return (values[:, :, None, None] > limits).sum(axis=0), moments.power_sums(values)


def _rates(counts: Array, sums: Array, replicates: int) -> dict[str, Any]:
    row: dict[str, Any] = dict(
        zip(("power", "stderr"), grid.rate(counts[0], replicates), strict=True)
    )
    if counts.size > 1:
        row["corrected_power"], error = grid.rate(counts[1], replicates)
        row["corrected_stderr"] = np.sqrt(error**2 + calibration_variance(counts[1:] / replicates))
    summary = moments.summarize(sums, 0.0)
    row |= {"mean": summary["mean"], "mean_stderr": summary["bias_stderr"]}
    row |= {key: summary[key] for key in ("variance", "variance_stderr")}
    return row | {"replicates": replicates, "failed": replicates - int(sums[0])}


def regression_quantiles(
    model: Any,
    *,
    q: Any = _PROBABILITIES,
    method: Any = tuple(METHODS),
    refit: bool = True,
    replicates: int = 10_000,
    rng: Rng = None,
    workers: int | None = None,
    executor: Any = None,
    checkpoint: Path = None,
) -> pd.DataFrame:
    """Compare the null quantiles of the likelihood-ratio statistics with the chi-squared ones.

    `q` holds the probabilities. The other arguments are those of `regression_tests`.

    Returns
    -------
    DataFrame
        The model's columns of `regression_estimators`; ``method, q, quantile, chi2_quantile``;
        ``discrepancy``, which is quantile / chi2_quantile - 1, and its ``stderr``; ``replicates,
        failed``.

    Examples
    --------
    The unadjusted statistic is too large in small samples.

    >>> model = RegressionModel(0.5, n=10)
    >>> table = regression_quantiles(model, q=0.9, method="profile", replicates=500, rng=1)
    >>> table.discrepancy.item() > 0
    True
    """
    models = models_of(model)
    methods = likelihoods(method, models)
    fractions = grid.each(q, "q", lambda value: probability(value, "q"))
    refit, replicates = grid.flag(refit, "refit"), grid.count(replicates)
    check_resolution(fractions, replicates, "replicates")
    arguments = {
        "model": models,
        "q": fractions,
        "method": methods,
        "refit": refit,
        "replicates": replicates,
    }

    def study(runner: Runner) -> StudyRows:
        found = tallies(runner, [_null_job(one, methods, refit, replicates) for one in models])
        rows = [
            cell
            | {"method": name, "q": fraction}
            | _discrepancy(tally, 1 - fraction)
            | {"replicates": replicates, "failed": replicates - tally.total}
            for cell, _, by_method in numbered(models, found)
            for name, tally in zip(methods, by_method, strict=True)
            for fraction in fractions
        ]
        return rows, grid.failure_notes(rows, "have no statistic, and are left out")

    return run_study("regression_quantiles", study, arguments, rng, workers, executor, checkpoint)


def _discrepancy(tally: Tally, tail: float) -> dict[str, float]:
    (point, error), limit = tally.upper_point(tail), special.chdtri(1, tail)
    quantiles = {"quantile": point, "chi2_quantile": limit}
    return quantiles | {"discrepancy": point / limit - 1, "stderr": error / limit}
