"""Hard samples for every family, method and design, and what must become of them."""

import sys
import warnings
import zlib
from typing import NamedTuple

import numpy as np

import pybsgof as bg
from pybsgof.estimation.distances import DISTANCES
from pybsgof.estimation.search import natural_axes
from tests.distributions.cases import TYPICAL, constants

KINDS = ["plain", "three", "ties", "tiny", "huge", "outlier", "early", "tight", "wide", "one"]
DESIGNS = ["complete", "type2", "progressive", "type1", "random", "counts", "interval"]


def hard_values(law, kind, rng):
    x = np.sort(law.rvs(3 if kind == "three" else int(rng.integers(5, 40)), rng=rng))
    if kind == "ties":
        x = np.quantile(x, [0.2, 0.5, 0.9])[rng.integers(3, size=x.size)]
    elif kind in ("tiny", "huge"):
        x = x * (1e-9 if kind == "tiny" else 1e9)
    elif kind == "outlier":
        x[-1] *= 1e3
    elif kind == "early":
        x[0] /= 1e3
    elif kind == "tight":
        x = np.median(x) + 1e-4 * (x - np.median(x))
    elif kind == "wide":
        x = np.sign(x) * np.abs(x) ** 6
    return np.sort(x)


def hard_sample(law, kind, design, rng):
    x = hard_values(law, kind, rng)
    kept = 1 if kind == "one" else int(rng.integers(2, x.size))
    if design == "type2":
        return bg.Sample.type2(x[:kept], x.size)
    if design == "progressive":
        return bg.Sample.progressive(x[:kept], rng.integers(4, size=kept))
    if design == "type1":
        end = (x[kept - 1] + x[kept]) / 2
        return bg.Sample(np.minimum(x, end), x <= end)
    if design == "random":
        return bg.Sample(x, rng.permutation(x.size) < kept)
    if design == "counts":
        return bg.Sample(x, rng.permutation(x.size) < kept, rng.integers(1, 30, size=x.size))
    if design == "interval":
        visits = np.unique(np.quantile(x, rng.random(4)))
        slot = np.searchsorted(visits, x)
        left, right = np.append(-np.inf, visits)[slot], np.append(visits, np.inf)[slot]
        exact = rng.random(x.size) < 0.2
        return bg.Sample.interval(np.where(exact, x, left), np.where(exact, x, right))
    return bg.Sample(x[:1] if kind == "one" else x)


def hard_case(law, number):
    """Case `number` of a family. It does not depend on which other families there are."""
    start = zlib.crc32(law.name.encode())
    rng = np.random.default_rng([start, number])
    kind, design = KINDS[(start + number) % len(KINDS)], DESIGNS[(start + number) % len(DESIGNS)]
    if rng.random() < 0.6:
        return "mle", kind, hard_sample(law, kind, design, rng), rng
    closed_forms = ["modified_moments", "bias_corrected_moments", "bias_corrected_mle"]
    methods = [*DISTANCES, "mps", *(closed_forms if law.name == "bs" else [])]
    return str(rng.choice(methods)), kind, hard_sample(law, kind, "complete", rng), rng


def best_gain_nearby(fit, rng):
    """How much lower than the fit's objective any of 3,000 random nearby laws gets."""
    space = fit._estimator.space
    point = space.point(fit.params, 1)
    with np.errstate(all="ignore"):
        sizes = 10.0 ** rng.uniform(-7, -2.5, (3000, 1))
        moves = sizes * rng.standard_normal((3000, point.size)) @ natural_axes(space, point)[0].T
        laws, block = space.law(point + moves), fit.sample._block
        values = (
            -block.loglik(laws) if fit.method == "mle" else DISTANCES[fit.method](block.time, laws)
        )
    return (fit.objective - np.nanmin(values)) / (1 + abs(fit.objective))


class Refusal(NamedTuple):
    step: str  # "fit" or "test"
    error: Exception


def run_case(law, number):
    """Fit, verify the optimum, take intervals and test. Returns a `Refusal`, or None."""
    method, _, sample, rng = hard_case(law, number)
    options = {"method": method, "fixed": constants(law)}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", bg.PybsgofWarning)
        try:
            fit = bg.fit(sample, type(law), **options)
        except bg.PybsgofError as error:
            return Refusal("fit", error)
        assert np.isfinite([*fit.params.values(), fit.objective]).all()
        if method == "mle" or method in DISTANCES:
            assert best_gain_nearby(fit, rng) < 1e-7
        if fit.stderr_method != "bootstrap":
            assert "nan" not in fit.summary()
            assert not np.isnan(list(fit.stderr.values())).any() or fit.notes
            for table in (fit.confint(n_resamples=39, rng=1), fit.quantile(0.1, method="wald")):
                assert (table.lower <= table.upper).all()
        try:
            test = bg.gof(sample, type(law), **options, n_resamples=19, rng=number)
        except bg.PybsgofError as error:
            return Refusal("test", error)
    assert 0 < test.pvalue <= 1
    assert not test.table.statistic.isna().any()
    return None


if __name__ == "__main__":
    warnings.simplefilter("error")
    cases = [(law, number) for law in TYPICAL for number in range(int(sys.argv[1]))]
    refusals = sum(run_case(*case) is not None for case in cases)
    print(f"{len(cases)} cases: {refusals} ended in one of our errors, the rest in an optimum.")
