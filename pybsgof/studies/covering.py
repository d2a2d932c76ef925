"""`coverage`: how often the intervals of a fit hold the truth."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from pybsgof.checks import choose, probability, require, vector, whole_number
from pybsgof.distributions import Family
from pybsgof.errors import DataError
from pybsgof.estimation.intervals.table import INTERVALS, methods_of
from pybsgof.estimation.methods import Estimator
from pybsgof.estimation.result import block_fit
from pybsgof.estimation.targets import Parameters, Quantiles, Reliabilities, Target
from pybsgof.montecarlo.percentiles import fewest_resamples
from pybsgof.montecarlo.streams import Rng
from pybsgof.numerics import Array
from pybsgof.samples.designs import Complete
from pybsgof.studies import grid
from pybsgof.studies.checkpoint import StudyRows
from pybsgof.studies.critical import own_estimator
from pybsgof.studies.intervals import DEFAULT, Experiment, coverage_columns
from pybsgof.studies.runner import Job, Path, Runner, run_study

NO_INTERVAL = "have no interval, and the coverage is that of the others"
MAX_NESTED = 100_000


def coverage(
    law: Any,
    *,
    n: Any = None,
    censored: Any = 0,
    design: Any = None,
    interval: Any = None,
    level: Any = 0.95,
    quantile: Any = None,
    reliability: Any = None,
    method: str = "mle",
    fixed: Any = None,
    n_resamples: int = 199,
    replicates: int = 10_000,
    rng: Rng = None,
    workers: int | None = None,
    executor: Any = None,
    checkpoint: Path = None,
) -> pd.DataFrame:
    """Simulate the coverage of the intervals of `Fit.confint`, `quantile` and `reliability`.

    Parameters
    ----------
    law : distribution, or a list or dict of them
        The true distribution. Its own family is fitted.
    interval : str or list of str, optional
        A method of `Fit.confint`, or "default" for the one that each sample's fit would choose.
        Without it, the study takes the best method that needs no simulation: "profile" after
        maximum likelihood, "exact" for the Pareto distribution, and else "bootstrap".
    level : float or list
        The confidence level.
    quantile, reliability : float or list, optional
        Besides the parameters: fractions failed (0.1 for B10), and times of survival.
    n_resamples : int
        The size of the simulation for each sample. For "calibrated", 39 are enough.
    n, censored, design, method, fixed, replicates, rng, workers, executor, checkpoint
        As in `power`.

    Returns
    -------
    DataFrame
        Columns ``law, design, n, failures, interval, level, parameter, truth, coverage, stderr``;
        ``too_low`` and ``too_high``, the shares of intervals wholly below and above the truth;
        ``replicates, failed``.

    Examples
    --------
    >>> from pybsgof import Weibull
    >>> table = coverage(Weibull(2), n=10, interval="wald", quantile=0.1, replicates=2000, rng=1)
    >>> table.set_index("parameter").coverage["quantile(0.1)"].item() < 0.9
    True
    """
    laws, designs = grid.laws(law, "law"), grid.designs(n, censored, design)
    levels, replicates = tuple(grid.levels(level)), grid.count(replicates)
    n_resamples = whole_number(n_resamples, "n_resamples", least=19, most=MAX_NESTED)
    cells: list[tuple[str, Experiment]] = []
    true_law: Any
    for label, true_law in laws.items():
        estimator = own_estimator(true_law, method, fixed)
        targets = _targets(true_law, estimator, quantile, reliability)
        for one in designs:
            estimator.check_design(one)
            cells += [
                (label, Experiment(true_law, one, estimator, targets, name, levels, n_resamples))
                for name in _intervals(true_law, estimator, interval)
            ]
    if any(cell.interval == "bootstrap" for _, cell in cells):
        whole_number(n_resamples, "n_resamples", least=fewest_resamples(max(levels)))
    jobs = [
        Job(grid.stream_name("data", label, cell.design), cell.count, replicates, cell.cost)
        for label, cell in cells
    ]
    arguments = {
        "law": laws,
        "design": designs,
        "level": levels,
        "replicates": replicates,
        "n_resamples": n_resamples,
        "interval": [cell.interval for _, cell in cells],
        "quantile or reliability": [
            [target.index().name, target.index().tolist()] for target in cells[0][1].targets[1:]
        ],
        "method or fixed": [cell.estimator for _, cell in cells],
    }

    def study(runner: Runner) -> StudyRows:
        found = runner.run(jobs, "Fitting")
        rows = [
            row
            for (label, cell), (counts,) in zip(cells, found, strict=True)
            for row in _rows(label, cell, counts, replicates)
        ]
        return rows, grid.failure_notes(rows, NO_INTERVAL)

    return run_study("coverage", study, arguments, rng, workers, executor, checkpoint)


def _targets(
    law: Family, estimator: Estimator, quantile: Any, reliability: Any
) -> tuple[Target, ...]:
    if not estimator.space.free:
        raise DataError("Every parameter is fixed, so nothing has an interval.")
    targets: list[Target] = [Parameters(estimator.space.free)]
    if quantile is not None:
        fractions = grid.each(quantile, "quantile", lambda value: probability(value, "quantile"))
        targets.append(Quantiles(np.array(fractions), law.domain[0] >= 0))
    if reliability is not None:
        times = vector(reliability, "reliability")
        rule = "it must be a time that some units survive and some do not"
        require((law.cdf(times) > 0) & (law.sf(times) > 0), times, "reliability", rule)
        targets.append(Reliabilities(times))
    return tuple(targets)


def _intervals(law: Family, estimator: Estimator, interval: Any) -> list[str]:
    block = Complete(5).simulate(law, rng=0)._block
    usable = [*methods_of(block_fit(estimator, block, Complete(5), law)), DEFAULT]
    if interval is None:
        return [next(name for name in ("exact", "profile", "bootstrap") if name in usable)]
    known = (*INTERVALS, DEFAULT)
    names = grid.each(interval, "interval", lambda name: choose(name, known, "interval"))
    if missing := [name for name in names if name not in usable]:
        raise DataError(f"This fit has no {missing[0]} interval. Use: {', '.join(usable)}.")
    return names


def _rows(label: str, cell: Experiment, counts: Array, replicates: int) -> Iterator[dict[str, Any]]:
    forms = {Quantiles: "quantile({:g})", Reliabilities: "reliability({:g})"}
    quantities = [
        {"parameter": forms.get(type(target), "{}").format(key), "truth": value}
        for target in cell.targets
        for key, value in zip(
            target.index(), target.natural(target.unbounded(cell.law)), strict=True
        )
    ]
    shared = {"law": label, **grid.design_columns(cell.design), "interval": cell.interval}
    for level, by_quantity in zip(cell.levels, counts, strict=True):
        for quantity, own in zip(quantities, by_quantity, strict=True):
            yield shared | {"level": level} | quantity | coverage_columns(own, replicates)
