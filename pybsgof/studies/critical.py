"""`critical_values`: tables of a statistic's null distribution."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import pandas as pd

from pybsgof.distributions import Family
from pybsgof.errors import DataError
from pybsgof.estimation.methods import Estimator
from pybsgof.montecarlo.streams import Rng
from pybsgof.studies import grid
from pybsgof.studies.checkpoint import StudyRows
from pybsgof.studies.quantiles import check_resolution, tallies
from pybsgof.studies.runner import Job, Path, Runner, run_study
from pybsgof.studies.sets import Choice, SetOfTests


def critical_values(
    law: Any,
    *,
    n: Any = None,
    censored: Any = 0,
    design: Any = None,
    statistic: Any = "kl",
    window: Any = None,
    level: Any = (0.1, 0.05, 0.01),
    method: str = "mle",
    fixed: Any = None,
    refit: bool = True,
    replicates: int = 10_000,
    rng: Rng = None,
    workers: int | None = None,
    executor: Any = None,
    checkpoint: Path = None,
) -> pd.DataFrame:
    """Simulate the critical values of goodness-of-fit statistics, as in a printed table.

    Parameters
    ----------
    law : Distribution, list or dict
        The null distribution with its parameters, such as ``BirnbaumSaunders(0.5)``. Each sample is
        fitted in the distribution's own family.
    statistic : str or list of str
        Single statistics: a joint test such as "combined" has no critical value of its own.
    refit : bool
        False computes each statistic at `law` itself, as for a fully specified null hypothesis.
    n, censored, design, window, level, method, fixed, replicates
        As in `power`.
    rng, workers, executor, checkpoint
        As in `power`.

    Returns
    -------
    DataFrame
        Columns ``law, design, n, failures, statistic, window, level, critical_value, stderr,
        rejects`` ("large" or "small" values), ``replicates, failed``.

    Examples
    --------
    >>> from pybsgof import BirnbaumSaunders
    >>> table = critical_values(BirnbaumSaunders(1.5), n=30, window=4, level=0.05, rng=1)
    >>> round(float(table.critical_value[0]), 1)
    0.8
    """
    laws, designs = grid.laws(law, "law"), grid.designs(n, censored, design)
    choice, levels = Choice.of(statistic, window), grid.levels(level)
    replicates, refit = grid.count(replicates), grid.flag(refit, "refit")
    check_resolution(levels, replicates, "replicates")
    estimators = {label: own_estimator(item, method, fixed, refit) for label, item in laws.items()}
    cells = [
        (label, SetOfTests.of(estimators[label], d, choice)) for label in laws for d in designs
    ]
    if joint := [test.name for _, one in cells for test in one.tests if len(test.columns) > 1]:
        raise DataError(
            f"The joint test {joint[0]!r} has no critical value of its own. Name its statistics "
            "in a list, such as ['kl', 'ad']."
        )
    jobs = [
        Job(
            grid.stream_name("null", label, test_set.design),
            partial(test_set.null_scores, laws[label]),
            replicates,
            test_set.design._columns_under(laws[label]),
        )
        for label, test_set in cells
    ]
    arguments = {
        "law": laws,
        "design": designs,
        "method, fixed or refit": estimators,
        "replicates": replicates,
        "statistic": choice.statistics,
        "window": choice.windows,
        "level": levels,
    }

    def study(runner: Runner) -> StudyRows:
        found = tallies(runner, jobs)
        rows = []
        for (label, test_set), columns in zip(cells, found, strict=True):
            for test, tail in ((test, tail) for test in test_set.tests for tail in levels):
                tally = columns[test.columns[0]]
                large = test_set.procedure.parts[test.columns[0]].statistic.large_rejects
                value, error = tally.upper_point(tail)
                rows.append(
                    {"law": label, **grid.design_columns(test_set.design)}
                    | {"statistic": test.name, "window": test.window, "level": tail}
                    | {"critical_value": value if large else -value, "stderr": error}
                    | {"rejects": "large" if large else "small"}
                    | {"replicates": replicates, "failed": replicates - tally.total}
                )
        return rows, grid.failure_notes(rows, "have no value of the statistic, and are left out")

    return run_study("critical_values", study, arguments, rng, workers, executor, checkpoint)


def own_estimator(law: Any, method: str, fixed: Any, refit: bool = True) -> Estimator:
    """The estimator of a distribution's own family, with its constants held fixed."""
    if not isinstance(law, Family):
        raise DataError(
            f"{grid.law_label(law)} belongs to no family that can be fitted. Use one of the "
            "package's distributions, such as Weibull(shape=2)."
        )
    if not refit:
        return Estimator.of(law, method, fixed)
    held = {key: law.params[key] for key, item in law.parameters.items() if item.constant}
    if isinstance(fixed, Mapping | None):  # Anything else is refused below.
        fixed = {**held, **(fixed or {})}
    return Estimator.of(type(law), method, fixed)
