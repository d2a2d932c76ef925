"""Studies of a regression's estimates and intervals."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from pybsgof.checks import choose, whole_number
from pybsgof.estimation.intervals import table
from pybsgof.estimation.intervals.base import Trial, sides_of_limits, sides_of_roots
from pybsgof.montecarlo.percentiles import fewest_resamples
from pybsgof.montecarlo.streams import Rng
from pybsgof.numerics import Array
from pybsgof.regression.log_bs.adjusted import METHODS, ShapeLikelihood
from pybsgof.studies import grid, intervals, moments
from pybsgof.studies.accuracy import NO_ESTIMATE
from pybsgof.studies.checkpoint import Arrays, StudyRows
from pybsgof.studies.covering import MAX_NESTED, NO_INTERVAL
from pybsgof.studies.regression_model import (
    RegressionModel,
    all_log_bs,
    likelihoods,
    models_of,
    numbered,
)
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

    Examples
    --------
    The unadjusted estimate of alpha is too low in small samples.

    >>> model = RegressionModel(0.5, n=20)
    >>> table = regression_estimators(model, method="profile", replicates=200, rng=1)
    >>> alpha = table.set_index("parameter").loc["alpha"]
    >>> bool(alpha.bias < -3 * alpha.bias_stderr)
    True
    """
    models = models_of(model)
    methods = likelihoods(method, models)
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
    return list(zip(model._spaces[1].free, _truth(model), strict=True))


def _truth(model: RegressionModel) -> Array:
    return np.append(model.coefficients, model.alpha)


def _error_sums(
    model: RegressionModel,
    methods: Sequence[str],
    refit: bool,
    generator: np.random.Generator,
    size: int,
) -> Arrays:
    draws = model._draw(generator, size)
    return tuple(
        moments.power_sums(
            draws.estimates - _truth(model)
            if name == "profile"
            else draws.shape_likelihood(name, refit).estimate.value[:, None] - model.alpha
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
        A method of `Regression.confint`, or "default", for all the parameters; "adjusted" is
        computed sample by sample, and is slow. "symmetric_wald" takes the Wald interval of the
        shape on its own scale, as published tables do. For a log-Birnbaum-Saunders model, the
        methods of `Regression.profile`, with `refit`, give likelihood intervals for alpha alone.
        For other families, "profile" stands in for "fraser_reid" in the default.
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

    Examples
    --------
    >>> model = RegressionModel(0.5, n=20)
    >>> table = regression_coverage(model, interval="fraser_reid", replicates=200, rng=1)
    >>> abs(table.coverage.item() - 0.95) < 3 * table.stderr.item()
    True
    """
    models, levels = models_of(model), grid.levels(level)
    known = [*table.METHODS, "symmetric_wald", intervals.DEFAULT]
    if all_log_bs(models):
        known += ["adjusted", *METHODS]
    elif isinstance(interval, tuple) and interval == ("wald", "fraser_reid"):
        interval = ("wald", "profile")
    names = grid.each(interval, "interval", lambda name: choose(name, known, "interval"))
    refit, replicates = grid.flag(refit, "refit"), grid.count(replicates)
    least = fewest_resamples(max(levels)) if "bootstrap" in names else 19
    n_resamples = whole_number(n_resamples, "n_resamples", least=least, most=MAX_NESTED)
    measure = partial(_count_sides, names, levels, refit, n_resamples)
    cost = n_resamples if {*intervals.SIMULATED, "adjusted"}.intersection(names) else 1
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
            for confidence, rows in zip(levels, by_level, strict=True)
            for (parameter, truth), own in zip(_parameters(one)[-len(rows) :], rows, strict=True)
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
    draws, tails, counts = model._draw(generator, size), (1 - np.array(levels)) / 2, []
    trial = Trial(draws.parameters, model._truth.point, tails, n_resamples, generator)
    for name in names:
        if name in METHODS and all_log_bs([model]):
            sides = likelihood_sides(draws.shape_likelihood(name, refit), model.alpha, tails)
        elif not draws.converged.size:
            sides = np.empty((0, tails.size, trial.truth.size))
        elif name == "symmetric_wald":
            estimates, errors = draws.estimates[draws.converged], draws.fit.errors(trial.target)
            errors[:, -1] *= estimates[:, -1]
            sides = sides_of_roots((estimates - _truth(model)) / errors, tails)
        else:
            sides = intervals.judge(draws.fit, name, trial)
        counts.append(intervals.count_sides(sides))
    return tuple(counts)


def likelihood_sides(likelihood: ShapeLikelihood, alpha: float, tails: Array) -> Array:
    """An interval covers when the statistic at the truth is small, if that is defined."""
    estimate, statistic = likelihood.estimate.value, likelihood.statistic(alpha).value
    sides = sides_of_roots((np.sign(estimate - alpha) * np.sqrt(statistic))[:, None], tails)
    beyond = np.isnan(statistic) & ~np.isnan(estimate)
    for place, tail in enumerate(tails if beyond.any() else ()):
        sides[beyond, place, 0] = sides_of_limits(*likelihood.interval(1 - 2 * tail), alpha)[beyond]
    return sides
