"""Size, power and coverage for thresholds, limited populations, groups and failure modes.

Run it as  python -m tests.stress.derived_families [SAMPLES]
"""

import sys

import numpy as np
import pandas as pd

import pybsgof as bg
from pybsgof.distributions.registry import as_family
from pybsgof.estimation.intervals.base import Trial
from pybsgof.estimation.intervals.table import METHODS
from pybsgof.estimation.targets import Means, Quantiles
from tests.stress.batched import outcomes
from tests.stress.size import design_for, run_tests

WEIBULL3, LOGNORMAL3, BS3, LIMITED = map(
    as_family, ("weibull3", "lognormal3", "bs3", "limited_weibull")
)
NULLS = [
    bg.Normal(10, 2),
    bg.InverseGaussian(2, 7),
    WEIBULL3(1.3, 1, 5),
    WEIBULL3(2.5, 1, 5),
    LOGNORMAL3(0, 0.6, 5),
    BS3(0.6, 1, 5),
]
RIVALS = [
    ("normal", bg.Lognormal(0, 0.5), bg.Complete),
    ("inverse_gaussian", bg.Weibull(2), bg.Complete),
    ("weibull3", bg.LogLogistic(5), bg.Complete),
    ("lognormal3", bg.Beta(1, 1.5), bg.Complete),
    ("bs3", bg.Beta(1, 1.5), bg.Complete),
    ("limited_weibull", bg.limited("lognormal")(0, 1, 0.6), lambda n: bg.TypeI(n, 30)),
]


def size(null, design, samples):
    rejected = outcomes(null, design, samples, 39, seed=design.n)["rejected"]
    return f"{100 * rejected.mean():.1f} ({len(rejected):,})"


def main(samples):
    print("| Truth | Design | n = 30 | n = 100 |\n|---|---|---|---|")
    for null in NULLS:
        for kind, censored in (("complete", 0), ("type1", 0.3)):
            sizes = (size(null, design_for(kind, null, n, censored), samples) for n in (30, 100))
            print(f"| `{null}` | {kind} |", " | ".join(sizes), "|", flush=True)
    for stop in (1, 3):
        null = LIMITED(1.5, 1, 0.6)
        sizes = (size(null, bg.TypeI(n, stop), samples) for n in (30, 100))
        print(f"| `{null}` | stopped at {stop} |", " | ".join(sizes), "|", flush=True)
    print("\n| Family | Truth | Power, n = 100 |\n|---|---|---|")
    for family, truth, design in RIVALS:
        tests = run_tests(truth, design(100), samples // 20, seed=1, family=family)
        rejected = [test.pvalue <= 0.05 for test in tests if test]
        print(f"| `{family}` | `{truth}` | {100 * np.mean(rejected):.0f} ({len(rejected)}) |")


def misses(fit, truth, design, target, method, samples):
    """The percent of 95 % intervals that are too high and too low, among samples with a fit."""
    generator = np.random.default_rng(1)
    with np.errstate(all="ignore"):
        refits, status = fit.refitted(design._draw(truth, generator, samples), truth)
        trial = Trial(target, target.unbounded(truth), np.array([0.025]), 39, generator)
        sides = METHODS[method].sides(refits.rows(np.flatnonzero(status == 0)), trial)
    return f"{100 * np.mean(sides == 1):.1f} / {100 * np.mean(sides == -1):.1f}"


def coverage(samples):
    print("\n| Truth, 30 units | Interval | Too high / too low |\n|---|---|---|")
    design = bg.Complete(30)
    for truth in (WEIBULL3(1.5, 1, 5), WEIBULL3(2.5, 1, 5), LOGNORMAL3(0, 0.6, 5)):
        fit = bg.fit(truth.ppf(np.arange(0.5, 30) / 30), type(truth))._core
        found = misses(fit, truth, design, Quantiles(np.array([0.1]), False), "profile", samples)
        print(f"| `{truth}` | profile, B10 | {found} |", flush=True)
    lives = np.column_stack(
        [bg.Weibull(0.67, 450).rvs(30, rng=1), bg.Weibull(4.3, 340).rvs(30, rng=2)]
    )
    table = pd.DataFrame({"time": np.minimum(lives.min(axis=1), 300), "mode": lives.argmin(axis=1)})
    fit = bg.fit_modes(table.assign(event=table["time"] < 300), "mode", "weibull")._core
    truth = type(fit.law)(0.67, 450, 4.3, 340)
    for target in (Quantiles(np.array([0.1])), Means(np.zeros(1))):
        found = misses(fit, truth, fit.design, target, "rstar", samples)
        print(f"| two Weibull modes | rstar, {target.titles()[0]} | {found} |", flush=True)


def groups(samples):
    print("\n| Weibull groups: units and share failing | Size of the test |\n|---|---|")
    generator = np.random.default_rng(1)
    for units, shares in (((15, 15), (0.3, 0.9)), ((60, 30, 10), (0.1, 0.5, 0.9))):
        limit, pvalues = np.repeat(bg.Weibull(2).ppf(shares), units), []
        for life in bg.Weibull(2).rvs((samples, limit.size), rng=generator):
            table = pd.DataFrame(
                {"time": np.minimum(life, limit), "event": life < limit, "g": limit}
            )
            test = bg.fit_groups(table, "g", "weibull", n_resamples=39, rng=generator, workers=1)
            pvalues += [test.pvalue] * (not test.unfitted)
        print(
            f"| {units}, {shares} | {100 * np.mean(np.less_equal(pvalues, 0.05)):.1f} |", flush=True
        )


if __name__ == "__main__":
    for part in (main, coverage, groups):
        part(int(sys.argv[1]) if sys.argv[1:] else 1500)
