"""Decides how each cell of a power study is calibrated, and simulates the thresholds."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from pybsgof.distributions import Distribution, Family
from pybsgof.errors import EstimationError
from pybsgof.numerics import Array
from pybsgof.studies import grid, shapes, thresholds
from pybsgof.studies.checkpoint import Arrays
from pybsgof.studies.runner import Job, Runner
from pybsgof.studies.sets import SetOfTests

_PILOT = 2000


@dataclass
class Plan:
    """One set of tests against one alternative.

    Attributes
    ----------
    route : str
        "exact", "interpolated", "nested", "fixed" or "table".
    null_laws : list
        The distributions to simulate: one, or one for each of `knots` along `axis`.
    """

    test_set: SetOfTests
    label: str
    alternative: Distribution
    route: str = "nested"
    null_laws: Sequence[Distribution] = field(default_factory=list)
    axis: shapes.Axis | None = None
    knots: Array | None = None
    rules: thresholds.Rules | None = None

    def count_rejections(self, generator: np.random.Generator, size: int) -> Arrays:
        """The samples tested, then each test's rejections of shape (levels, rules)."""
        assert self.rules is not None
        scores, fitted = self.test_set.data_scores(self.alternative, generator, size)
        place = self.axis.place(getattr(fitted, self.axis.name)[:, 0]) if self.axis else None
        return np.array(len(scores)), *self.rules.rejections(self.test_set, scores, place)


def calibrate(
    runner: Runner, plans: list[Plan], calibration: Any, levels: list[float], n_resamples: int
) -> None:
    """Give each plan its route and, unless that is "nested", its rules."""
    if isinstance(calibration, pd.DataFrame):
        tables: dict[int, thresholds.Rules] = {}
        for plan in plans:
            if id(plan.test_set) not in tables:
                tables[id(plan.test_set)] = thresholds.from_table(
                    plan.test_set, calibration, levels
                )
            plan.route, plan.rules = "table", tables[id(plan.test_set)]
        return
    if isinstance(calibration, Distribution):
        for plan in plans:
            plan.route, plan.null_laws = "fixed", [calibration]
    elif calibration == "fitted":
        _choose_routes(runner, [plan for plan in plans if plan.test_set.is_planned])
    _simulate_nulls(runner, [plan for plan in plans if plan.null_laws], levels, n_resamples)


def _choose_routes(runner: Runner, plans: list[Plan]) -> None:
    for plan in plans:
        space = plan.test_set.procedure.estimator.space
        if not space.free:
            plan.route, plan.null_laws = "exact", [space.family(**space.fixed)]
    plans = [plan for plan in plans if not plan.null_laws]
    jobs = [
        Job(
            grid.stream_name("pilot", plan.label, plan.test_set.design),
            partial(shapes.pilot_fits, plan.test_set, plan.alternative),
            _PILOT,
            plan.test_set.design._columns,
            keep=True,
        )
        for plan in plans
    ]
    simulated: dict[int, list[Family]] = {id(plan.test_set): [] for plan in plans}

    def choose(index: int, pilot: Arrays) -> None:
        plan, fits = plans[index], pilot[0]
        if len(fits) < _PILOT / 10:  # Too few to span the shapes; such samples cost little.
            return
        own = shapes.typical_law(plan.test_set, fits)
        names = shapes.influential(plan.test_set, own)
        if len(names) > 1:
            return
        # Alternatives share their null simulations where one distribution can stand for another.
        known = simulated[id(plan.test_set)]
        law = next((one for one in known if shapes.stands_for(plan.test_set, one, own, names)), own)
        if law is own:
            known.append(own)
        if not names:
            plan.route, plan.null_laws = "exact", [law]
        else:
            free = list(plan.test_set.procedure.estimator.space.free)
            plan.route, plan.axis = "interpolated", shapes.Axis(law, names[0])
            plan.knots = plan.axis.knots(fits[:, free.index(names[0])])
            plan.null_laws = [plan.axis.law_at(knot) for knot in plan.knots]

    runner.run(jobs, "Locating the fits", choose)


def _simulate_nulls(runner: Runner, plans: list[Plan], levels: list[float], size: int) -> None:
    """Knots share their random numbers, so the thresholds are smooth and err together."""
    needed = {
        (id(plan.test_set), repr(law)): (plan.test_set, law)
        for plan in plans
        for law in plan.null_laws
    }
    test_sets = [test_set for test_set, _ in needed.values()]
    jobs = [
        Job(
            grid.stream_name("calibration", "", test_set.design),
            partial(test_set.null_scores, law),
            size,
            test_set.design._columns_under(law),
            keep=True,
        )
        for test_set, law in needed.values()
    ]
    found = runner.run(
        jobs, "Calibrating", lambda i, null: thresholds.from_null(test_sets[i], null[0], levels)
    )
    tables = dict(zip(needed, found, strict=True))
    for plan in plans:
        by_knot = [tables[id(plan.test_set), repr(law)] for law in plan.null_laws]
        if all(by_knot):
            by_test = [np.stack(own) for own in zip(*by_knot, strict=True)]
            plan.rules = thresholds.Rules(by_test, plan.knots)
        elif plan.route == "fixed":
            raise EstimationError(
                "Too few samples of the calibration's distribution can be fitted under this "
                f"design ({plan.test_set.design}) for a test at level {min(levels):g}."
            )
        else:  # Some shape is too extreme to be simulated.
            plan.route = "nested"
