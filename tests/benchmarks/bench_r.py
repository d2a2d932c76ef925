"""Refits here against the same refits by fitdistrplus, with its default settings."""

import numpy as np

import pybsgof as bg
from pybsgof.estimation.methods import Estimator
from pybsgof.r import bridge
from pybsgof.samples.designs import Complete
from tests.benchmarks.harness import Ratio, best_times

# Plain R densities and starts at the true law: both favour R. Each function returns its estimates.
SETUP = """
attach(name = "benchmark", list(
  dipl = function(x, a, b) a * b^2 / (1 + b) * (1 + x^a) * x^(-2 * a - 1) * exp(-b * x^-a),
  pipl = function(q, a, b) (1 + b * q^-a / (1 + b)) * exp(-b * q^-a),
  dbs = function(x, a, b) {
    dnorm((sqrt(x / b) - sqrt(b / x)) / a) * (x + b) / (2 * a * sqrt(b * x^3))
  },
  pbs = function(q, a, b) pnorm((sqrt(q / b) - sqrt(b / q)) / a)
))
list(
  function(samples, start) suppressWarnings(apply(samples, 1, function(x) {
    fitdistrplus::mgedist(x, "ipl", gof = "AD", start = start)$estimate
  })),
  function(samples, removed, start) suppressWarnings(apply(samples, 1, function(x) {
    data <- data.frame(left = c(x, rep(x, removed)), right = c(x, rep(NA, sum(removed))))
    fitdistrplus::fitdistcens(data, "bs", start = start)$estimate
  }))
)
"""


def _start(law):
    return bridge.encode(dict(zip("ab", law.params.values(), strict=True)))


def _same_estimates(theirs, ours):
    """R's default search is good to about three digits; anything else is not the same work."""
    theirs = np.reshape(list(theirs), (-1, 2))
    ours = np.hstack(list(ours.params.values()))[: len(theirs)]
    assert np.median(np.abs(theirs / ours - 1)) < 1e-3


def _distance_refits(mgedist, ours=2000, theirs=100):
    law, estimator = bg.InversePowerLindley(2, 3), Estimator.of("inverse_power_lindley", "ad")
    block = Complete(50)._draw(law, np.random.default_rng(1), ours)
    arguments = bridge.encode(block.time[:theirs]), _start(law)
    _same_estimates(mgedist(*arguments), estimator(block).law)
    python, r = best_times(lambda: estimator(block), lambda: mgedist(*arguments))
    detail = f"n = 50: {1e6 * python / ours:.0f} us a fit against {1e3 * r / theirs:.2f} ms"
    name = "inverse power Lindley AD refits against fitdistrplus::mgedist"
    return Ratio(name, (r / theirs) / (python / ours), 20, detail=detail)


def _progressive_test(fitdistcens, size=499):
    beams = bg.datasets.load("wood_beams")
    fit = bg.fit(beams)
    law, design = fit.distribution, fit.sample.design
    block = design._draw(law, np.random.default_rng(1), size)
    arguments = bridge.encode(block.time), bridge.encode(design._traits.withdrawals), _start(law)
    _same_estimates(fitdistcens(*arguments), Estimator.of("bs")(block).law)
    python, r = best_times(
        lambda: bg.gof(beams, statistic="kl", n_resamples=size, rng=1, workers=1),
        lambda: fitdistcens(*arguments),
        repeats=3,
    )
    detail = f"{size} replicates: the whole test {1e3 * python:.1f} ms, R's fits alone {r:.2f} s"
    return Ratio("progressive KL test against fitdistrplus::fitdistcens", r / python, detail=detail)


def measure():
    bridge.require()
    evaluate = bridge.interface().evalr
    mgedist, fitdistcens = evaluate(SETUP)
    try:
        yield _distance_refits(mgedist)
        yield _progressive_test(fitdistcens)
    finally:
        evaluate('detach("benchmark")')
