"""The size and power of the default test under the designs of field data.

Each sample gets its own fit, its own inferred design and its own simulation, as in `gof`. The one
difference is that many samples are fitted in one block.
"""

import argparse
import itertools
import zlib

import numpy as np

import pybsgof as bg
from pybsgof.estimation.methods import Estimator
from pybsgof.goodness.calibration import monte_carlo_pvalues
from pybsgof.goodness.procedure import Procedure
from pybsgof.numerics.newton import Status
from pybsgof.samples.block import Block
from pybsgof.samples.units import UnitBlock
from tests.stress.size import run_tests
from tests.stress.sweep import table

RESAMPLES = 19
LAWS = {"weibull": bg.Weibull(2), "lognormal": bg.Lognormal(0, 0.6), "bs": bg.BirnbaumSaunders(0.5)}
SIX = np.array([0.1, 0.25, 0.42, 0.6, 0.76, 0.9])
"""The share that has failed by each of six inspections."""


def inspected(life, times):
    """The sample that rows of inspection times give."""
    limits = np.pad(times, [(0, 0), (1, 1)], constant_values=(0, np.inf))
    found = (times < life[:, None]).sum(axis=1)
    rows = np.arange(life.size)
    return bg.Sample.interval(limits[rows, found], limits[rows, found + 1])


def common(law, n, rng):
    return inspected(law.rvs(n, rng=rng), np.tile(law.ppf(SIX), (n, 1)))


def even(law, n, rng):
    return inspected(law.rvs(n, rng=rng), np.tile(law.ppf(0.95) * np.arange(1, 11) / 10, (n, 1)))


def staggered(law, n, rng):
    times = np.minimum(law.ppf(SIX), rng.choice(law.ppf(SIX[[2, 3, 4, 5, 5, 5]]), (n, 1)))
    return inspected(law.rvs(n, rng=rng), times)


def planned(law, n, rng):
    return bg.Inspections(n, law.ppf(SIX), [n // 15] * 5).simulate(law, rng=rng)


def once(law, n, rng):
    return inspected(law.rvs(n, rng=rng), law.ppf(rng.uniform(0.02, 0.98, (n, 1))))


def once_in_groups(law, n, rng):
    return inspected(law.rvs(n, rng=rng), np.resize(law.ppf(SIX), (n, 1)))


def irregular(law, n, rng):
    gaps = law.ppf(0.9) / 6 * rng.uniform(0.3, 1.7, (n, 6))
    return inspected(law.rvs(n, rng=rng), np.cumsum(gaps, axis=1))


def detection_limits(law, n, rng):
    life, limit = law.rvs(n, rng=rng), rng.choice(law.ppf([0.2, 0.4]), n)
    return bg.Sample.interval(np.where(life > limit, life, 0), np.maximum(life, limit))


def mixed(law, n, rng):
    sample, life = irregular(law, n - n // 3, rng), law.rvs(n // 3, rng=rng)
    return bg.Sample.interval(np.append(sample.time, life), np.append(sample.right, life))


def late(law, n, rng):
    entry = law.ppf(rng.uniform(0, 0.6, n))
    life = law.inverse_cumulative_hazard(law.cumulative_hazard(entry) + rng.exponential(size=n))
    end = entry + law.ppf(0.9) * rng.uniform(0.1, 1, n)
    return bg.Sample(np.minimum(life, end), life <= end, entry=entry)


def late_inspected(law, n, rng):
    entry = np.resize([0, 0, law.ppf(SIX[1])], n)
    life = law.inverse_cumulative_hazard(law.cumulative_hazard(entry) + rng.exponential(size=n))
    sample = inspected(life, np.tile(law.ppf(SIX), (n, 1)))
    return bg.Sample.interval(sample.time, sample.right, entry=entry)


def hybrid(stop):
    return lambda law, n, rng: bg.Hybrid(n, 0.6 * n, law.ppf(0.6), stop).simulate(law, rng=rng)


def fleet(law, n, rng):
    """A million units of twenty ages, of which about n fail."""
    ages = law.ppf(2 * n / 1e6 * np.arange(1, 21) / 21)
    failures = rng.binomial(50_000, law.cdf(ages))
    life = law.ppf(np.repeat(law.cdf(ages), failures) * rng.random(failures.sum()))
    time, count = np.append(life, ages), np.append(np.ones(life.size), 50_000 - failures)
    return bg.Sample(time, np.arange(time.size) < life.size, count)


DESIGNS = {
    "six common inspections": common,
    "ten evenly spaced inspections": even,
    "common, with staggered ends": staggered,
    "`Inspections` with withdrawals": planned,
    "one inspection a unit": once,
    "one inspection, at six ages": once_in_groups,
    "irregular inspections": irregular,
    "two detection limits": detection_limits,
    "irregular, a third exact": mixed,
    "late entry": late,
    "late entry, common inspections": late_inspected,
    "`Hybrid`, first": hybrid("first"),
    "`Hybrid`, last": hybrid("last"),
    "fleet of a million, n failures": fleet,
}


COARSE = {
    "weibull, shape 1.2": (bg.Weibull(1.2), 0.5),
    "bs, alpha 1": (bg.BirnbaumSaunders(1), 0.5),
}
"""Distributions, each with a step that is coarse for it."""


def coarse_rate(label, n, stopped, samples):
    """The size through `gof` itself, for samples that are tested on their cells."""
    law, step = COARSE[label]
    end = step * np.ceil(law.ppf(0.85) / step) + step / 2
    design = bg.Rounded(bg.TypeI(n, end) if stopped else bg.Complete(n), step)
    seed = zlib.crc32(repr((label, n, stopped, True)).encode())
    tests = filter(None, run_tests(law, design, samples, seed, n_resamples=RESAMPLES))
    return 100 * np.mean([_share(test.pvalue, test.null_distribution.size) for test in tests])


def _share(pvalue, replicates):
    """Where replicates were lost, 5 % falls within a rank: count that share of it."""
    return np.clip((0.05 - pvalue) * (replicates + 1) + 1, 0, 1)


def stacked(blocks):
    """One block of the samples of several, with empty columns where some have fewer."""
    width = max(_first(block).shape[-1] for block in blocks)

    def join(arrays, mode):
        full = [
            np.broadcast_to(a, (len(b), a.shape[-1])) for a, b in zip(arrays, blocks, strict=True)
        ]
        return np.vstack([np.pad(a, [(0, 0), (0, width - a.shape[-1])], mode) for a in full])

    times = join([_first(block) for block in blocks], "edge")
    if isinstance(blocks[0], Block):
        failed, leaving = (
            join([getattr(b, key) for b in blocks], "constant") for key in ("events", "leaving")
        )
        return Block(times, failed, leaving - failed)
    right = join([b.left if b.right is None else b.right for b in blocks], "edge")
    entry = None if blocks[0].entry is None else join([b.entry for b in blocks], "edge")
    return UnitBlock(times, right, join([b.weight for b in blocks], "constant"), entry)


def _first(block):
    return block.time if isinstance(block, Block) else block.left


def rejections(samples, family, rng):
    """For each sample that `gof` would accept, whether it is rejected at the 5 % level."""
    procedure = Procedure.of(Estimator.of(family), samples[0].design)
    samples = [one for one in samples if type(one._block) is type(samples[0]._block)]
    (observed, status), fitted = procedure.fit_and_score(stacked([one._block for one in samples]))
    rows = np.flatnonzero(status == Status.CONVERGED)
    with np.errstate(all="ignore"):
        drawn = [samples[row].design._draw(fitted._rows(row), rng, RESAMPLES) for row in rows]
    values, status = (a.reshape(rows.size, RESAMPLES, -1) for a in procedure.score(stacked(drawn)))
    for data, null, state in zip(observed[rows], values, status[..., 0], strict=True):
        kept = null[state != Status.UNDEFINED]
        pvalue = monte_carlo_pvalues(procedure.orient(data), procedure.orient(kept))[1]
        yield _share(pvalue, len(kept))


def rate(design, n, truth, family, samples):
    """The per cent of samples from `truth` for which `family` is rejected."""
    rng = np.random.default_rng(zlib.crc32(repr((design, n, truth, family)).encode()))
    found = []
    for _ in range(samples // 50):
        drawn = [DESIGNS[design](LAWS[truth], n, rng) for _ in range(50)]
        found += rejections(drawn, family, rng)
    return 100 * np.mean(found)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("designs", nargs="*", help="words of the designs to run; by default all")
    parser.add_argument("--family", default="weibull", choices=LAWS)
    parser.add_argument("--samples", type=int, default=2000)
    options = parser.parse_args()
    family, samples = options.family, options.samples
    other = "lognormal" if family == "weibull" else "weibull"
    columns = ["size, 30", "size, 100", "power, 30", "power, 100", "exponential, 30"]
    print(table(["design", *columns], []), end="")
    for design in DESIGNS:
        if any(word in design for word in options.designs or [""]):
            rates = [f"{rate(design, n, family, family, samples):.1f}" for n in (30, 100)]
            rates += [f"{rate(design, n, other, family, samples // 5):.0f}" for n in (30, 100)]
            rates.append(f"{rate(design, 30, family, 'exponential', samples // 10):.0f}")
            print(f"| {' | '.join([design, *rates])} |", flush=True)
    print("\n" + table(["coarse rounding", "size, 30", "size, 100"], []), end="")
    for stopped, label in itertools.product((False, True), COARSE):
        design = f"coarse{' type I' if stopped else ''}: {label}"
        if any(word in design for word in options.designs or [""]):
            rates = [f"{coarse_rate(label, n, stopped, samples // 2):.1f}" for n in (30, 100)]
            print(f"| {' | '.join([design, *rates])} |", flush=True)


if __name__ == "__main__":
    main()
