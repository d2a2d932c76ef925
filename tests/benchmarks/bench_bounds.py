"""The default limits that ``pybsgof fit`` prints for 20 units, against the default test."""

from functools import partial

import pybsgof as bg
from tests.benchmarks.harness import Ratio, best_times

TRUTH = bg.BirnbaumSaunders(0.5)
DESIGNS = {
    "complete": bg.Complete(20),
    "type I": bg.TypeI(20, 1.0),
    "randomly censored": bg.RandomCensoring(20, bg.Weibull(2, 1.6)),
}


def limits(sample, family):
    fit = bg.fit(sample, family)
    return fit.confint(workers=1), fit.quantile(0.1, workers=1)


def measure():
    unit = partial(bg.gof, TRUTH.rvs(100, rng=1), rng=1, workers=1)
    for family in ("bs", "weibull"):
        for name, design in DESIGNS.items():
            test, ours = best_times(unit, partial(limits, design.simulate(TRUTH, rng=1), family))
            title = f"default limits of 20 units, {family}, {name}, in BS tests"
            yield Ratio(title, ours / test, 20, False, f"{ours:.2f} s")
