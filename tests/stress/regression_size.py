"""Measures the size of a regression's default test: ``python -m tests.stress.regression_size``.

Each of 4,000 samples of 30 units is ranked among 19 samples from its own fit, which makes an exact
5 % rule wherever the statistics are pivots.
"""

import numpy as np

import pybsgof as bg
from pybsgof.goodness.calibration import monte_carlo_pvalues
from pybsgof.regression.estimator import RegressionFit
from pybsgof.regression.goodness import residual_distances
from pybsgof.samples.per_unit import PerUnit

NAMES, INNER, BLOCK = ("ad", "martingale"), 19, 250


def size(family, design, samples=4000, seed=1):
    generator, x = np.random.default_rng(seed), np.repeat([0.0, 0.5, 1.0], 10)
    lives = np.exp(-x) * bg.Weibull(2).ppf(np.tile(np.arange(0.05, 1, 0.1), 3))
    truth = bg.regress("t ~ x", {"t": lives, "x": x}, family=family)._core
    design, pvalues = PerUnit(design, truth.block), []
    for _ in range(samples // BLOCK):
        with np.errstate(all="ignore"):
            block = design._draw(truth.law, generator, BLOCK)
            law, status = truth.estimator(block)
            fit = RegressionFit(truth.estimator, block, design, law).rows(
                np.flatnonzero(status == 0)
            )
            null = residual_distances(fit.children(fit.law, INNER, generator)[0], NAMES)
            pairs = zip(
                residual_distances(fit, NAMES), null.reshape(len(fit), INNER, -1), strict=True
            )
        pvalues += [monte_carlo_pvalues(own, others)[1] for own, others in pairs]
    return np.mean(np.array(pvalues) <= 0.05 + 1e-12)


if __name__ == "__main__":
    for family in ("weibull", "lognormal"):
        for design in (bg.Complete(30), bg.TypeII(30, 20), bg.TypeI(30, 0.65)):
            print(f"{family}, {design}: {100 * size(family, design):.1f} %", flush=True)
