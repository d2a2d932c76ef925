"""`estimators`: the bias, error and shape of the sampling distributions of estimates."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from pybsgof.checks import choose, is_number
from pybsgof.distributions import Distribution
from pybsgof.errors import DataError
from pybsgof.estimation.methods import Estimator
from pybsgof.montecarlo.streams import Rng
from pybsgof.numerics.newton import Status
from pybsgof.samples.designs import Design
from pybsgof.studies import grid, moments
from pybsgof.studies.checkpoint import Arrays, StudyRows
from pybsgof.studies.critical import own_estimator
from pybsgof.studies.runner import Job, Path, Runner, run_study

NO_ESTIMATE = "have no estimate, and the summaries are those of the others"


def estimators(
    law: Any,
    *,
    n: Any = None,
    censored: Any = 0,
    design: Any = None,
    method: Any = "mle",
    fixed: Any = None,
    family: Any = None,
    truth: Mapping[str, float] | None = None,
    replicates: int = 10_000,
    rng: Rng = None,
    workers: int | None = None,
    executor: Any = None,
    checkpoint: Path = None,
) -> pd.DataFrame:
    """Compare estimators on the same samples, as Menezes, Mazucheli and Barco do.

    Parameters
    ----------
    law : distribution, list or dict of distributions
        The true distribution. Its own family is fitted, unless `family` is given.
    method : str or list of str
        Methods of `fit`.
    family, truth : str or Family subclass, and dict, optional
        To fit another family, such as "gev" to a system, name it and the values that its
        estimates are measured against, such as ``{"shape": 0}``.
    n, censored, design, fixed, replicates, rng, workers, executor, checkpoint
        As in `power`.

    Returns
    -------
    DataFrame
        A row for each distribution, design, method and parameter, with columns ``law, design, n,
        failures, method, parameter, truth, mean``; ``bias`` (signed), ``variance, mse, skewness``
        and ``kurtosis`` (3 for a normal distribution), each followed by its ``_stderr``;
        ``replicates, failed``; and ``bias_rank, mse_rank`` among the methods.

    Examples
    --------
    >>> from pybsgof import BirnbaumSaunders
    >>> table = estimators(BirnbaumSaunders(0.5), n=10, method=["mle", "ad"], rng=1, replicates=500)
    >>> table.query("parameter == 'alpha' and bias_rank == 1").method.item()
    'ad'
    """
    laws, designs = grid.laws(law, "law"), grid.designs(n, censored, design)
    replicates = grid.count(replicates)

    def build(true_law: Distribution, name: str) -> Estimator:
        if family is None:
            return own_estimator(true_law, name, fixed)
        return Estimator.of(family, name, fixed)

    methods = {key: grid.each(method, "method", partial(build, item)) for key, item in laws.items()}
    truths = {key: _true_values(item, methods[key][0], truth) for key, item in laws.items()}
    cells = [(label, one) for label in laws for one in designs]
    jobs = []
    for label, one in cells:
        for estimator in methods[label]:
            estimator.check_design(one)
        measure = partial(_error_sums, laws[label], one, methods[label], truths[label])
        columns = one._columns_under(laws[label])
        jobs.append(Job(grid.stream_name("data", label, one), measure, replicates, columns))
    arguments = {
        "law": laws,
        "design": designs,
        "family, method or fixed": methods,
        "truth": truths,
        "replicates": replicates,
    }

    def study(runner: Runner) -> StudyRows:
        found = runner.run(jobs, "Fitting")
        rows = []
        for (label, one), sums in zip(cells, found, strict=True):
            cell = {"law": label, **grid.design_columns(one)}
            rows += moments.ranked(
                [
                    cell
                    | {"method": estimator.method, "parameter": name}
                    | moments.summarize(own, value, abs(value) or 1.0)
                    | {"replicates": replicates, "failed": replicates - int(own[0])}
                    for estimator, by_name in zip(methods[label], sums, strict=True)
                    for (name, value), own in zip(truths[label].items(), by_name, strict=True)
                ]
            )
        return rows, grid.failure_notes(rows, NO_ESTIMATE)

    return run_study("estimators", study, arguments, rng, workers, executor, checkpoint)


def _true_values(law: Any, estimator: Estimator, truth: Any) -> dict[str, float]:
    space = estimator.space
    if not space.free:
        raise DataError("Every parameter is fixed, so nothing is estimated.")
    if truth is None and type(law) is space.family:
        return {key: law.params[key] for key in space.free}
    if not isinstance(truth, Mapping) or not truth or not all(map(is_number, truth.values())):
        raise DataError(
            f"truth must give the values that the estimates of the {space.family.title} "
            f"distribution aim at, such as {{{next(iter(space.free))!r}: 1}}; got {truth!r}."
        )
    return {choose(key, space.free, "estimated parameter"): float(truth[key]) for key in truth}


def _error_sums(
    law: Distribution,
    design: Design,
    methods: Sequence[Estimator],
    truth: dict[str, float],
    generator: np.random.Generator,
    size: int,
) -> Arrays:
    block, sums = design._record(law, generator, size), []
    for estimator in methods:
        fitted, status = estimator(block)
        kept = (status == Status.CONVERGED) & grid.in_range(block, estimator.space)
        errors = [
            (getattr(fitted, key) - value) / (abs(value) or 1) for key, value in truth.items()
        ]
        sums.append(moments.power_sums(np.hstack(errors)[kept]))
    return tuple(sums)
