"""Measures how often the default 95 % limits lie on the wrong side of the truth.

``python -m tests.stress.bounds [SAMPLES] [WORD ...]`` prints the table of vignettes/bounds.md, or
the rows that hold all the words. A calibrated interval misses the truth exactly when the calibrated
test rejects the truth, so each sample needs one small simulation and no search for its limits.
"""

import sys
import warnings
from functools import partial

import numpy as np

import pybsgof as bg
from pybsgof.estimation.intervals.base import Trial
from pybsgof.estimation.targets import Parameters, Quantiles, Reliabilities
from pybsgof.regression.estimator import RegressionEstimator, RegressionFit
from pybsgof.samples.per_unit import PerUnit
from pybsgof.studies.critical import own_estimator
from pybsgof.studies.intervals import DEFAULT, Experiment, count_sides, judge
from pybsgof.studies.regression_fits import likelihood_sides

TRUTHS = {
    "Birnbaum-Saunders": bg.BirnbaumSaunders(0.5),
    "Weibull": bg.Weibull(2),
    "lognormal": bg.Lognormal(0, 0.5),
    "gamma": bg.Gamma(3),
    "inverse power Lindley": bg.InversePowerLindley(2, 1),
}
INNER, BLOCK, TAIL = 39, 250, np.array([0.025])


def designs(truth):
    def at(q):
        return float(truth.ppf(q))

    return {
        "complete, 3": bg.Complete(3),
        "complete, 30 (r*)": bg.Complete(30),
        "type II, 3 of 20": bg.TypeII(20, 3),
        "progressive, 5 of 20": bg.Progressive((3, 3, 3, 3, 3)),
        "type I, 20 units, 25 % fail": bg.TypeI(20, at(0.25)),
        "random, 15 units, 40 % fail": bg.RandomCensoring(15, bg.Weibull(3, 1.1 * at(0.4))),
        "type II, 90 of 300 (r*)": bg.TypeII(300, 90),
        "type I, 200 units, 25 % fail (r*)": bg.TypeI(200, at(0.25)),
        "complete, 200 (profile)": bg.Complete(200),
    }


def one_sample(truth, design, samples, generator):
    """The counts of sides for B10, the reliability at the true B20, and the shape."""
    estimator = own_estimator(truth, "mle", None)
    shape = next(name for name, item in estimator.space.free.items() if not item.role)
    targets = (
        Quantiles(np.array([0.1])),
        Reliabilities(truth.ppf([0.2])),
        Parameters({shape: estimator.space.free[shape]}),
    )
    experiment = Experiment(truth, design, estimator, targets, DEFAULT, (0.95,), INNER)
    return sum(experiment.count(generator, BLOCK)[0][0] for _ in range(samples // BLOCK))


def regression(name, censoring, n, samples, generator):
    """The same at the lowest of four stresses, where a censored test sees half the units fail."""
    truth, x = TRUTHS[name], np.repeat([0.0, 1 / 3, 2 / 3, 1.0], n // 4)
    lives = truth.ppf(np.tile((np.arange(n // 4) + 0.5) / (n // 4), 4)) * np.exp(-x)
    space = bg.regress("t ~ x", {"t": lives, "x": x}, family=type(truth))._core
    law, units, estimator = space.law, space.block, RegressionEstimator(space.space)
    stop = bg.TypeII(n, n // 2) if censoring == "type II" else bg.TypeI(n, float(np.median(lives)))
    stop = bg.Complete(n) if censoring == "complete" else stop
    design, low, free = PerUnit(stop, units), units.x[:, :1], estimator.space.free
    shape = list(free)[-1]
    targets = (
        Quantiles(np.array([0.1]), x=low),
        Reliabilities(law.at(low).ppf(0.2)[0], x=low),
        Parameters({shape: free[shape]}),
    )
    total = np.zeros((3, 3), dtype=int)
    for _ in range(samples // BLOCK):
        block = design._draw(law, generator, BLOCK)
        fitted, status = estimator(block)
        fit = RegressionFit(estimator, block, design, fitted).rows(np.flatnonzero(status == 0))
        parts, judged = [fit], targets
        if fit.adjusted is not None and (censoring == "complete" or n > 16):
            # Adjusted limits are found sample by sample, but those of alpha have a form for blocks.
            parts, judged = [fit.rows(np.array([i])) for i in range(len(fit))], targets[:2]
            total[2] += count_sides(likelihood_sides(fit.adjusted.shape, law.params[shape], TAIL))[
                0, 0
            ]
        for part in parts:
            for counts, target in zip(total, judged, strict=False):
                trial = Trial(target, target.unbounded(law).ravel(), TAIL, INNER, generator)
                counts += count_sides(judge(part, DEFAULT, trial))[0, 0]
    return total


def cells():
    for name, truth in TRUTHS.items():
        for label, design in designs(truth).items():
            yield name, label, partial(one_sample, truth, design)
    small = [(name, kind, 16) for name in list(TRUTHS)[:2] for kind in ("type II", "type I")]
    for name, kind, n in [
        *small,
        ("Birnbaum-Saunders", "type I", 40),
        ("Weibull", "type I", 80),
        ("Birnbaum-Saunders", "complete", 8),
    ]:
        size = n if kind == "complete" else f"{n // 2} of {n}"
        yield name, f"regression, {kind}, {size}", partial(regression, name, kind, n)


def main(samples=4000, *words):
    warnings.simplefilter("ignore", bg.CalibrationWarning)
    print("| Truth | Design | B10 | Reliability | Shape |\n|---|---|---|---|---|")
    for number, (name, label, run) in enumerate(cells()):
        if all(word in f"{name} {label}" for word in words):
            with np.errstate(all="ignore"):
                counts = run(int(samples), np.random.default_rng(number))
            shares = 100 * counts / counts.sum(axis=-1, keepdims=True)
            errors = " | ".join(f"{high:.1f} / {low:.1f}" for low, _, high in shares)
            print(f"| {name} | {label} | {errors} |", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
