"""A power study against plain R, on two workers, and in memory."""

import multiprocessing
import tracemalloc
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import pybsgof as bg
from pybsgof.goodness.entropy import default_window
from pybsgof.r import bridge
from pybsgof.studies import grid
from pybsgof.studies.rejection import PowerStudy
from pybsgof.studies.runner import Runner
from tests.benchmarks.harness import Ratio, best_times

N, REPLICATES, R_SAMPLES, RESAMPLES = 50, 10_000, 25, 199
TRUTH, TESTS = bg.Weibull(2), ["kl", "ad"]
cell = partial(bg.studies.power, "bs", TRUTH, n=N, statistic=TESTS, rng=1)

R_CELL = f"""
function() {{
  draw <- function(par) par$beta * exp(2 * asinh(par$alpha * rnorm({N}) / 2))
  rejects <- function(x) {{
    par <- bs_mle(x)
    score <- function(x) bs_statistics(x, {default_window(N)}) * c(-1, 1)
    null <- replicate({RESAMPLES}, score(draw(par)))
    (1 + rowSums(null >= score(x))) / {RESAMPLES + 1} <= 0.05
  }}
  rowMeans(replicate({R_SAMPLES}, rejects(rweibull({N}, 2))))
}}
"""


def _samples_scored():
    """How many samples the cell fits and scores: its own, and those at the knots."""
    study = PowerStudy.of("bs", TESTS, None, 0.05, "mle", None, "fitted", None, REPLICATES)
    plans = study.plans(grid.laws(TRUTH, "law"), [bg.Complete(N)])
    study.run(Runner(seed=1, workers=1), plans)
    return REPLICATES + 9999 * len(plans[0].null_laws)


def _against_r():
    r = bridge.interface()
    in_r = r.baseenv["eval"](r.parse(R_CELL), bridge._reference())
    theirs, ours = best_times(in_r, partial(cell, workers=1), repeats=3)
    whole = theirs * REPLICATES / R_SAMPLES
    yield Ratio(
        "power cell (n = 50, 10,000 samples, KL and A2): plain R, testing each sample, over ours",
        whole / ours,
        target=100,
        detail=f"{whole:.0f} s, scaled from {R_SAMPLES} samples with {RESAMPLES} resamples each, "
        f"and {ours:.2f} s on one thread",
    )
    scored = _samples_scored()
    interpolating = theirs * scored / (R_SAMPLES * (RESAMPLES + 1))
    yield Ratio(
        "the same cell if plain R interpolated critical values as we do",
        interpolating / ours,
        detail=f"{interpolating:.1f} s, scaled to {scored:,} samples, and {ours:.2f} s",
    )


def _peak(replicates):
    tracemalloc.start()
    cell(replicates=replicates, workers=1)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 2**20


def _on_two_workers():
    long = partial(cell, replicates=300_000)
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        long(executor=pool)  # Starts the processes.
        calls = partial(long, workers=1), partial(long, workers=2), partial(long, executor=pool)
        one, *two = best_times(*calls)
    for kind, seconds in zip(("threads", "processes"), two, strict=True):
        yield Ratio(
            f"power cell of 300,000 samples: one worker over two {kind}",
            one / seconds,
            target=1.6,
            detail=f"{one:.2f} s and {seconds:.2f} s",
        )


def measure():
    yield from _against_r()
    yield from _on_two_workers()
    few, many = _peak(REPLICATES), _peak(100 * REPLICATES)
    yield Ratio(
        "peak memory of a power cell: 1,000,000 samples over 10,000",
        many / few,
        target=1.2,
        at_least=False,
        detail=f"{many:.1f} MiB and {few:.1f} MiB",
    )
