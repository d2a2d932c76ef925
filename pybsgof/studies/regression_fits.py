"""Studies of a regression's estimates and intervals."""

from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from pybsgof.checks import choose, whole_number
from pybsgof.errors import PybsgofError
from pybsgof.montecarlo.percentiles import fewest_resamples, percentiles
from pybsgof.montecarlo.streams import Rng
from pybsgof.numerics import Array
from pybsgof.numerics.interrupt import check_interrupt
from pybsgof.regression import regress
from pybsgof.regression.adjusted import METHODS, ShapeLikelihood
from pybsgof.regression.block import RegressionBlock
from pybsgof.regression.fitting import BlockFit
from pybsgof.studies import grid, intervals, moments
from pybsgof.studies.accuracy import NO_ESTIMATE
from pybsgof.studies.checkpoint import Arrays, StudyRows
from pybsgof.studies.covering import MAX_NESTED, NO_INTERVAL
from pybsgof.studies.regression_model import RegressionModel, likelihoods, models_of, numbered
from pybsgof.studies.runner import Path, Runner, run_study


def regression_estimators(
    model: Any,
    *,
    method: Any = tuple(METHODS),
    refit: bool = True,
    replicates: int = 10_000,
    rng: Rng = None,
    workers: int | None = None,
    executor: Any = None,
    checkpoint: Path = None,
) -> pd.DataFrame:
    """Compare the profile-likelihood estimators of a regression's shape, on the same samples.

    Parameters
    ----------
    model : RegressionModel or list
    method, refit
        As in `Regression.profile`; `method` may be a list. "profile" is maximum likelihood, and
        has rows for the coefficients too.
    replicates, rng, workers, executor, checkpoint
        As in `power`.

    Returns
    -------
    DataFrame
        Columns ``model`` (its place in the list), ``alpha, n, failures, p`` (the number of
        coefficients), ``kernel, fitted_kernel``, and from ``method`` on those of `estimators`.
    """
    models, methods = models_of(model), likelihoods(method)
    refit, replicates = grid.flag(refit, "refit"), grid.count(replicates)
    jobs = [m._job("data", partial(_error_sums, m, methods, refit), replicates) for m in models]
    arguments = {"model": models, "method": methods, "refit": refit, "replicates": replicates}

    def study(runner: Runner) -> StudyRows:
        found = runner.run(jobs, "Fitting")
        rows = []
        for cell, one, sums in numbered(models, found):
            rows += moments.ranked(
                [
                    cell
                    | {"method": name, "parameter": parameter}
                    | moments.summarize(own, truth)
                    | {"replicates": replicates, "failed": replicates - int(own[0])}
                    for name, by_parameter in zip(methods, sums, strict=True)
                    for (parameter, truth), own in zip(
                        _parameters(one)[-len(by_parameter) :], by_parameter, strict=True
                    )
                ]
            )
        return rows, grid.failure_notes(rows, NO_ESTIMATE)

    return run_study("regression_estimators", study, arguments, rng, workers, executor, checkpoint)


def _parameters(model: RegressionModel) -> list[tuple[str, float]]:
    names = ["Intercept", *(f"x{j}" for j in range(1, model.coefficients.size)), "alpha"]
    return list(zip(names, _truth(model), strict=True))


def _truth(model: RegressionModel) -> Array:
    return np.append(model.coefficients, model.alpha)


def _error_sums(
    model: RegressionModel,
    methods: Sequence[str],
    refit: bool,
    generator: np.random.Generator,
    size: int,
) -> Arrays:
    fit = model._fit(model._draw(generator, size))
    return tuple(
        moments.power_sums(
            fit.estimates - _truth(model)
            if name == "profile"
            else ShapeLikelihood(fit, name, refit).estimate.value[:, None] - model.alpha
        )
        for name in methods
    )


def regression_coverage(
    model: Any,
    *,
    interval: Any = ("wald", "fraser_reid"),
    level: Any = 0.95,
    refit: bool = True,
    n_resamples: int = 199,
    replicates: int = 10_000,
    rng: Rng = None,
    workers: int | None = None,
    executor: Any = None,
    checkpoint: Path = None,
) -> pd.DataFrame:
    """Simulate the coverage of a regression's intervals.

    Parameters
    ----------
    model : RegressionModel or list
    interval : str or list of str
        "wald", "bootstrap" and "adjusted", as in `Regression.confint`, for all the parameters; the
        last is computed sample by sample, and is slow. The methods of `Regression.profile`, with
        `refit`, give likelihood intervals for alpha.
    level : float or list
        The confidence level.
    n_resamples : int
        The size of the bootstrap of each sample.
    replicates, rng, workers, executor, checkpoint
        As in `power`.

    Returns
    -------
    DataFrame
        The model's columns of `regression_estimators`, and from ``interval`` on those of
        `coverage`.
    """
    models, levels = models_of(model), grid.levels(level)
    known = ("wald", "bootstrap", "adjusted", *METHODS)
    names = grid.each(interval, "interval", lambda name: choose(name, known, "interval"))
    refit, replicates = grid.flag(refit, "refit"), grid.count(replicates)
    least = fewest_resamples(max(levels)) if "bootstrap" in names else 19
    n_resamples = whole_number(n_resamples, "n_resamples", least=least, most=MAX_NESTED)
    measure = partial(_count_sides, names, levels, refit, n_resamples)
    cost = n_resamples if {"bootstrap", "adjusted"}.intersection(names) else 1
    jobs = [m._job("data", partial(measure, m), replicates, cost) for m in models]
    arguments = {
        "model": models,
        "interval": names,
        "level": levels,
        "refit": refit,
        "n_resamples": n_resamples,
        "replicates": replicates,
    }

    def study(runner: Runner) -> StudyRows:
        found = runner.run(jobs, "Fitting")
        rows = [
            cell
            | {"interval": name, "level": confidence, "parameter": parameter, "truth": truth}
            | intervals.coverage_columns(own, replicates)
            for cell, one, counts in numbered(models, found)
            for name, by_level in zip(names, counts, strict=True)
            for confidence, table in zip(levels, by_level, strict=True)
            for (parameter, truth), own in zip(_parameters(one)[-len(table) :], table, strict=True)
        ]
        return rows, grid.failure_notes(rows, NO_INTERVAL)

    return run_study("regression_coverage", study, arguments, rng, workers, executor, checkpoint)


def _count_sides(
    names: Sequence[str],
    levels: Sequence[float],
    refit: bool,
    n_resamples: int,
    model: RegressionModel,
    generator: np.random.Generator,
    size: int,
) -> Arrays:
    block = model._draw(generator, size)
    fit, counts = model._fit(block), []
    for name in names:
        if name == "bootstrap":
            limits = _percentiles(model, block.x, fit, levels, n_resamples, generator)
            sides = intervals.sides_of_limits(*limits, _truth(model))
        elif name == "adjusted":
            sides = intervals.sides_of_limits(*_adjusted(model, block, levels), _truth(model))
        elif name == "wald":
            sides = intervals.sides_of_roots((fit.estimates - _truth(model)) / fit.stderr, levels)
        else:
            sides = _likelihood_sides(ShapeLikelihood(fit, name, refit), model.alpha, levels)
        counts.append(intervals.count_sides(sides))
    return tuple(counts)


def _likelihood_sides(likelihood: ShapeLikelihood, alpha: float, levels: Sequence[float]) -> Array:
    """An interval covers when the statistic at the truth is small, if that is defined."""
    estimate, statistic = likelihood.estimate.value, likelihood.statistic(alpha).value
    sides = intervals.sides_of_roots(
        (np.sign(estimate - alpha) * np.sqrt(statistic))[:, None], levels
    )
    beyond = np.isnan(statistic) & ~np.isnan(estimate)
    for place, level in enumerate(levels if beyond.any() else ()):
        sides[beyond, place, 0] = intervals.sides_of_limits(*likelihood.interval(level), alpha)[
            beyond
        ]
    return sides


def _adjusted(
    model: RegressionModel, block: RegressionBlock, levels: Sequence[float]
) -> tuple[Array, Array]:
    """The limits that `Regression.confint` gives each sample."""
    limits = np.full((len(block), len(levels), block.x.shape[-1] + 1, 2), np.nan)
    for row in range(len(block)):
        check_interrupt()
        one = block.rows(np.array([row]))
        event = None if one.failed is None else one.failed[0]
        with suppress(PybsgofError):
            kernel = model.fitted_kernel or model.kernel
            fit = regress(np.exp(one.y[0]), one.x[0], event=event, kernel=kernel)
            tables = [fit.confint(level, method="adjusted") for level in levels]
            limits[row] = [table[["lower", "upper"]] for table in tables]
    return limits[..., 0], limits[..., 1]


def _percentiles(
    model: RegressionModel,
    x: Array,
    fit: BlockFit,
    levels: Sequence[float],
    n_resamples: int,
    generator: np.random.Generator,
) -> tuple[Array, Array]:
    """The limits of each sample. As in a fit, there are none if most of its refits fail."""
    limits = np.full((2, len(fit.point), len(levels), fit.point.shape[-1]), np.nan)
    rows = np.flatnonzero(fit.converged)
    if rows.size:
        parents = np.repeat(rows, n_resamples)
        x, alpha = x if len(x) == 1 else x[parents], fit.alpha[parents, None]
        block = model._redraw(
            x, fit.coefficients[parents], alpha, fit.kernel, generator, len(alpha)
        )
        estimates = model._fit(block).estimates.reshape(rows.size, n_resamples, -1)
        for row, refits in zip(rows, estimates, strict=True):
            kept = refits[~np.isnan(refits[:, -1])]
            if 2 * len(kept) >= n_resamples:
                limits[:, row] = np.stack([percentiles(kept, (1 - c) / 2) for c in levels], axis=1)
    return limits[0], limits[1]
