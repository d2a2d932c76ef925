"""`power`: how often a goodness-of-fit test rejects."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Self

import numpy as np
import pandas as pd

from pybsgof.checks import choose, whole_number
from pybsgof.distributions import Distribution
from pybsgof.distributions.scipy_law import as_law
from pybsgof.estimation.methods import Estimator
from pybsgof.montecarlo.engine import MAX_RESAMPLES
from pybsgof.montecarlo.streams import Rng
from pybsgof.samples.designs import Design
from pybsgof.studies import grid, nested
from pybsgof.studies.checkpoint import Arrays, StudyRows
from pybsgof.studies.plans import Plan, calibrate
from pybsgof.studies.quantiles import check_resolution
from pybsgof.studies.runner import Job, Path, Runner, run_study
from pybsgof.studies.sets import Choice, SetOfTests
from pybsgof.studies.thresholds import calibration_variance

_SHARED_RESAMPLES = 9999
_NESTED_RESAMPLES = 199
_ROUTE_NOTES = {
    "fixed": (
        "The critical values are those of one fixed distribution. Where the null distribution "
        "depends on the shape, such a test does not hold its level, and this is not the power of "
        "gof."
    ),
    "table": "The critical values come from a table, and stderr does not include their error.",
    "nested": (
        "In the nested rows each sample has its own simulation. A test with few resamples has "
        "slightly less power than one with many."
    ),
}


def power(
    family: Any,
    alternative: Any,
    *,
    n: Any = None,
    censored: Any = 0,
    design: Any = None,
    statistic: Any = "combined",
    window: Any = None,
    level: Any = 0.05,
    method: str = "mle",
    fixed: Any = None,
    calibration: Any = "fitted",
    n_resamples: int | None = None,
    replicates: int = 10_000,
    rng: Rng = None,
    workers: int | None = None,
    executor: Any = None,
    checkpoint: Path = None,
) -> pd.DataFrame:
    """Simulate how often `gof` rejects a family when the lifetimes follow another distribution.

    The study has a row for every combination of its factors, each of which is one value or a
    list. An alternative within the family gives the size of the test.

    Parameters
    ----------
    family : str, Family subclass, Distribution or list
        The null hypothesis, as in `gof`.
    alternative : Distribution, list or dict
        The true distribution: a pybsgof distribution, a system, a fit or a frozen SciPy
        distribution. The keys of a dict are used as labels.
    n, censored : int and float, or lists
        The number of units, and the fraction of them still running when the test stops (type II).
    design : Design or list
        In place of `n`: any designs, such as ``Progressive([5, 0, 0, 5])``.
    statistic : str or list
        Each entry is a test of its own. "kl+ad" joins statistics into one test.
    window : int or list, optional
        For "kl" and "kl_park". Of several, each design takes those that its failures allow.
    level : float or list
        The level of the test.
    method, fixed
        How each sample is fitted, as in `fit`.
    calibration : "fitted", "nested", Distribution or DataFrame
        "fitted" calibrates each sample at its own estimates, as `gof` does, by the cheapest valid
        route: one null simulation if no parameter matters ("exact"), interpolation if one does
        ("interpolated"), and otherwise a simulation for each sample ("nested", which can be
        forced). A distribution calibrates every sample at that distribution, as printed tables do.
        A DataFrame such as `critical_values` returns gives the critical values outright.
    n_resamples : int, optional
        The size of each null simulation: 9,999, or 199 on the nested route.
    replicates : int
        The samples drawn from each alternative under each design.
    rng : int or Generator, optional
        A seed gives one result, whatever `workers`, `executor` and `checkpoint` are.
    workers : int, optional
        Threads; by default the usable cores, up to 8.
    executor : concurrent.futures.Executor or dask.distributed.Client, optional
        Runs the simulation in place of the threads.
    checkpoint : path, optional
        A file that keeps finished work. The same call resumes from it, and any other is refused.

    Returns
    -------
    DataFrame
        Columns ``family, alternative, design, n, failures, statistic, window, level, power,
        stderr, calibration, replicates, failed``. `stderr` includes the noise of simulated
        critical values. `failed` counts the samples that `gof` would refuse, because they have no
        estimate; they count as not rejected. ``attrs`` holds ``kind``, ``seed`` and ``notes``.

    Examples
    --------
    >>> from pybsgof import Weibull
    >>> table = power("bs", Weibull(2), n=30, statistic=["kl", "ad"], rng=1)
    >>> table.power.round(1).tolist()
    [0.4, 0.5]
    """
    options = PowerStudy.of(
        family, statistic, window, level, method, fixed, calibration, n_resamples, replicates
    )
    laws, designs = grid.laws(alternative, "alternative"), grid.designs(n, censored, design)
    plans = options.plans(laws, designs)
    arguments = options.arguments() | {"alternative": laws, "design": designs}

    def study(runner: Runner) -> StudyRows:
        rows = options.run(runner, plans)
        return rows, power_notes(rows)

    return run_study("power", study, arguments, rng, workers, executor, checkpoint)


def power_notes(rows: Sequence[dict[str, Any]]) -> list[str]:
    """What a reader of these powers should know."""
    routes = {row["calibration"] for row in rows}
    notes = [note for route, note in _ROUTE_NOTES.items() if route in routes]
    return notes + grid.failure_notes(rows, "could not be tested, and count as not rejected")


@dataclass(frozen=True)
class PowerStudy:
    """The checked options that all cells share."""

    estimators: list[Estimator]
    choice: Choice
    levels: list[float]
    calibration: Any
    n_resamples: int | None
    replicates: int

    @classmethod
    def of(
        cls,
        family: Any,
        statistic: Any,
        window: Any,
        level: Any,
        method: str,
        fixed: Any,
        calibration: Any,
        n_resamples: int | None,
        replicates: int,
    ) -> Self:
        """Check a user's options, which are those of `power`."""
        estimators = grid.each(family, "family", lambda one: Estimator.of(one, method, fixed))
        levels = grid.levels(level)
        if isinstance(calibration, str):
            calibration = choose(calibration, ("fitted", "nested"), "calibration")
        elif not isinstance(calibration, pd.DataFrame):
            calibration = as_law(calibration, "calibration")
        if n_resamples is not None:
            n_resamples = whole_number(n_resamples, "n_resamples", most=MAX_RESAMPLES)
        if not isinstance(calibration, pd.DataFrame):
            check_resolution(levels, n_resamples or _SHARED_RESAMPLES, "n_resamples")
        choice = Choice.of(statistic, window)
        return cls(estimators, choice, levels, calibration, n_resamples, grid.count(replicates))

    def arguments(self) -> dict[str, Any]:
        """What a checkpoint must agree on."""
        table = isinstance(self.calibration, pd.DataFrame)
        return {
            "family, method or fixed": self.estimators,
            "statistic": self.choice.statistics,
            "window": self.choice.windows,
            "level": self.levels,
            "calibration": self.calibration.to_csv(lineterminator="\n")
            if table
            else self.calibration,
            "n_resamples": self.n_resamples,
            "replicates": self.replicates,
        }

    def single_tests(self) -> list[Self]:
        """A study for each family and statistic."""
        return [
            replace(self, estimators=[estimator], choice=self.choice._replace(statistics=[names]))
            for estimator in self.estimators
            for names in self.choice.statistics
        ]

    def plans(self, laws: dict[str, Distribution], designs: Sequence[Design]) -> list[Plan]:
        """The cells, each checked."""
        plans = []
        for estimator in self.estimators:
            test_sets = [SetOfTests.of(estimator, design, self.choice) for design in designs]
            plans += [Plan(one, label, law) for label, law in laws.items() for one in test_sets]
        return plans

    def run(self, runner: Runner, plans: list[Plan]) -> list[dict[str, Any]]:
        """Calibrate and simulate the cells, and return their rows."""
        shared = self.n_resamples or _SHARED_RESAMPLES
        calibrate(runner, plans, self.calibration, self.levels, shared)
        counts = runner.run([self._job(plan) for plan in plans], "Testing")
        return [row for pair in zip(plans, counts, strict=True) for row in self._rows(*pair)]

    def _job(self, plan: Plan) -> Job:
        design = plan.test_set.design
        name = grid.stream_name("data", plan.label, design)
        columns = design._columns_under(plan.alternative)
        if plan.route != "nested":
            return Job(name, plan.count_rejections, self.replicates, columns)
        size = self.n_resamples or max(_NESTED_RESAMPLES, round(2 / min(self.levels)) - 1)
        measure = partial(
            nested.count_rejections, plan.test_set, plan.alternative, self.levels, size
        )
        return Job(name, measure, self.replicates, columns * size)

    def _rows(self, plan: Plan, counts: Arrays) -> Iterator[dict[str, Any]]:
        cell = {
            "family": _family_label(plan.test_set.procedure.estimator),
            "alternative": plan.label,
        }
        cell |= grid.design_columns(plan.test_set.design)
        totals = {"replicates": self.replicates, "failed": self.replicates - int(counts[0])}
        for test, by_level in zip(plan.test_set.tests, counts[1:], strict=True):
            for level, by_rule in zip(self.levels, by_level, strict=True):
                share, error = grid.rate(by_rule[0], self.replicates)
                error = np.sqrt(error**2 + calibration_variance(by_rule / self.replicates))
                own = {"statistic": test.name, "window": test.window, "level": level}
                yield (
                    cell
                    | own
                    | {"power": share, "stderr": error, "calibration": plan.route}
                    | totals
                )


def _family_label(estimator: Estimator) -> str:
    family = estimator.space.family
    held = ", ".join(f"{key}={value:g}" for key, value in estimator.space.fixed.items())
    return f"{family.name}({held})" if held else family.name
