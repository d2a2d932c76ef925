"""How often a fit misses an optimum that searches from many random starts find.

python -m tests.stress.optima [SAMPLES]
"""

import sys
from functools import partial

import numpy as np

import pybsgof as bg
from pybsgof.estimation.methods import Estimator, _distance_criterion
from pybsgof.estimation.search import minimise, minus_loglik, problem_of
from pybsgof.estimation.starts import best_start
from pybsgof.numerics.newton import Status
from tests.distributions.cases import TYPICAL

METHODS = ("mle", "cvm", "ad", "ad2r")


def missed(law, method, n, samples, searches=20):
    """Which samples have an estimate, and a better optimum that the fit would have accepted."""
    generator, estimator = np.random.default_rng(1), Estimator.of(type(law), method)
    space = estimator.space
    criterion = minus_loglik if method == "mle" else partial(_distance_criterion, method)
    barred = np.array([not item.edge_allowed for item in space.free.values()])
    beaten = np.zeros(samples, dtype=bool)
    with np.errstate(all="ignore"):
        block = bg.Complete(n)._draw(law, generator, samples)
        fitted, status = estimator(block)
        reached, centre = criterion(block, fitted), best_start(criterion, space, block)
        for spread in np.resize([0.5, 1, 2], searches):
            start = centre + spread * space.unit(centre) * generator.normal(size=centre.shape)
            found = minimise(problem_of(criterion, space, block), space, start, smooth=True)
            inside = ~(space.on_edge(found.point) & barred).any(axis=-1)
            better = n * (reached - found.value) > 1e-3
            beaten |= better & inside & (found.status == Status.CONVERGED)
    return beaten & (status == Status.CONVERGED)


if __name__ == "__main__":
    SAMPLES = int(sys.argv[1]) if sys.argv[1:] else 200
    print("Percent of samples of 12 with a missed optimum, by", *METHODS)
    for LAW in {law.name: law for law in reversed(TYPICAL)}.values():
        RATES = [100 * missed(LAW, method, 12, SAMPLES).mean() for method in METHODS]
        print(f"{LAW.name:25}", *(f"{rate:5.1f}" for rate in RATES), flush=True)
