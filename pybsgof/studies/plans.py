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
from pybsgof.studies.battery import Battery
from pybsgof.studies.checkpoint import Arrays
from pybsgof.studies.runner import Job, Runner

_PILOT = 2000


@dataclass
class Plan:
    """One battery against one alternative.

    Attributes
    ----------
    route : str
        "exact", "interpolated", "nested", "fixed" or "table".
    null_laws : list
        The laws to simulate: one, or one for each of `knots` along `axis`.
    """

    battery: Battery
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
        scores, fitted = self.battery.data_scores(self.alternative, generator, size)
        place = self.axis.place(getattr(fitted, self.axis.name)[:, 0]) if self.axis else None
        return np.array(len(scores)), *self.rules.rejections(self.battery, scores, place)


def calibrate(
    runner: Runner, plans: list[Plan], calibration: Any, levels: list[float], n_resamples: int
) -> None:
    """Give each plan its route and, unless that is "nested", its rules."""
    if isinstance(calibration, pd.DataFrame):
        tables: dict[int, thresholds.Rules] = {}
        for plan in plans:
            if id(plan.battery) not in tables:
                tables[id(plan.battery)] = thresholds.from_table(plan.battery, calibration, levels)
            plan.route, plan.rules = "table", tables[id(plan.battery)]
        return
    if isinstance(calibration, Distribution):
        for plan in plans:
            plan.route, plan.null_laws = "fixed", [calibration]
    elif calibration == "fitted":
        _choose_routes(runner, [plan for plan in plans if plan.battery.is_planned])
    _simulate_nulls(runner, [plan for plan in plans if plan.null_laws], levels, n_resamples)


def _choose_routes(runner: Runner, plans: list[Plan]) -> None:
    for plan in plans:
        chart = plan.battery.procedure.estimator.chart
        if not chart.free:
            plan.route, plan.null_laws = "exact", [chart.family(**chart.fixed)]
    plans = [plan for plan in plans if not plan.null_laws]
    jobs = [
        Job(
            grid.stream_name("pilot", plan.label, plan.battery.design),
            partial(shapes.pilot_fits, plan.battery, plan.alternative),
            _PILOT,
            plan.battery.design._columns,
            keep=True,
        )
        for plan in plans
    ]
    simulated: dict[int, list[Family]] = {id(plan.battery): [] for plan in plans}

    def choose(index: int, pilot: Arrays) -> None:
        plan, fits = plans[index], pilot[0]
        if len(fits) < _PILOT / 10:  # Too few to span the shapes; such samples cost little.
            return
        own = shapes.typical_law(plan.battery, fits)
        names = shapes.influential(plan.battery, own)
        if len(names) > 1:
            return
        # Alternatives share their null simulations where one law can stand for another.
        known = simulated[id(plan.battery)]
        law = next((one for one in known if shapes.stands_for(plan.battery, one, own, names)), own)
        if law is own:
            known.append(own)
        if not names:
            plan.route, plan.null_laws = "exact", [law]
        else:
            free = list(plan.battery.procedure.estimator.chart.free)
            plan.route, plan.axis = "interpolated", shapes.Axis(law, names[0])
            plan.knots = plan.axis.knots(fits[:, free.index(names[0])])
            plan.null_laws = [plan.axis.law_at(knot) for knot in plan.knots]

    runner.run(jobs, "Locating the fits", choose)


def _simulate_nulls(runner: Runner, plans: list[Plan], levels: list[float], size: int) -> None:
    """Knots share their random numbers, so the thresholds are smooth and err together."""
    needed = {
        (id(plan.battery), repr(law)): (plan.battery, law)
        for plan in plans
        for law in plan.null_laws
    }
    batteries = [battery for battery, _ in needed.values()]
    jobs = [
        Job(
            grid.stream_name("calibration", "", battery.design),
            partial(battery.null_scores, law),
            size,
            battery.design._columns_under(law),
            keep=True,
        )
        for battery, law in needed.values()
    ]
    found = runner.run(
        jobs, "Calibrating", lambda i, null: thresholds.from_null(batteries[i], null[0], levels)
    )
    tables = dict(zip(needed, found, strict=True))
    for plan in plans:
        by_knot = [tables[id(plan.battery), repr(law)] for law in plan.null_laws]
        if all(by_knot):
            by_test = [np.stack(own) for own in zip(*by_knot, strict=True)]
            plan.rules = thresholds.Rules(by_test, plan.knots)
        elif plan.route == "fixed":
            raise EstimationError(
                f"Too few samples of the calibration's law can be fitted under this design "
                f"({plan.battery.design}) for a test at level {min(levels):g}."
            )
        else:  # Some shape is too extreme to be simulated.
            plan.route = "nested"
