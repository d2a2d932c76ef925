"""The Birnbaum-Saunders tests against SciPy and against their floor; threads, memory, start-up."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
from scipy import stats

import pybsgof as bg
from tests.benchmarks.harness import Ratio, best_times

LAW = bg.BirnbaumSaunders(0.5, 2)
X = LAW.rvs(100, rng=1)
BEAMS = bg.datasets.load("wood_beams")


def against_scipy():
    def theirs():
        options = {"known_params": {"loc": 0}, "statistic": "ad", "n_mc_samples": 199}
        stats.goodness_of_fit(stats.fatiguelife, X, **options)

    # SciPy fits its replicates one by one, so short runs scale, and can alternate with ours.
    ours, short = best_times(lambda: bg.gof(X, statistic="ad", workers=1), theirs, repeats=40)
    scipy = short * 10_000 / 200
    detail = f"{ours * 1e3:.0f} ms against {scipy:.0f} s, scaled from 199 replicates"
    yield Ratio(
        "BS Anderson-Darling, speed over `goodness_of_fit`", scipy / ours, 1000, True, detail
    )

    design = bg.Progressive(BEAMS.removed)
    law = bg.fit(BEAMS).distribution
    samples = [design.simulate(law, rng=seed) for seed in range(50)]
    data = [
        stats.CensoredData.right_censored(s.time.repeat(s.count), ~s.event.repeat(s.count))
        for s in samples
    ]
    ours, scipy = best_times(
        lambda: bg.gof(BEAMS, statistic="kl", workers=1),
        lambda: [stats.fatiguelife.fit(sample, floc=0) for sample in data],
        repeats=3,
    )
    detail = f"{ours * 1e3:.0f} ms against 9,999 fits of {scipy * 20:.0f} ms (50 timed)"
    name = "Progressive KL on `wood_beams`, speed over SciPy's censored fits"
    yield Ratio(name, scipy / 50 * 9999 / ours, 2000, True, detail)


def against_the_floor():
    rng = np.random.default_rng(1)
    ours, floor = best_times(
        lambda: bg.gof(X, statistic="kl", workers=1),
        lambda: rng.standard_normal((9999, 100)).sort(axis=-1),
        repeats=60,
    )
    detail = f"{ours * 1e3:.0f} ms against {floor * 1e3:.0f} ms"
    yield Ratio("BS KL, cost over drawing and sorting the normals", ours / floor, 3, False, detail)


def threads():
    one, two = best_times(*(lambda w=w: bg.gof(X, n_resamples=99_999, workers=w) for w in (1, 2)))
    detail = f"{one * 1e3:.0f} ms against {two * 1e3:.0f} ms, 99,999 replicates"
    yield Ratio("Default test, speed of two threads over one", one / two, 1.6, True, detail)


def two_cores():
    def draw(seed):
        generator, values = np.random.default_rng(seed), np.empty(10**6)
        for _ in range(20):
            generator.standard_normal(out=values)

    with ThreadPoolExecutor(2) as pool:
        one, two = best_times(lambda: [draw(0), draw(1)], lambda: list(pool.map(draw, [0, 1])))
    yield Ratio(
        "Plain NumPy draws, two threads over one", one / two, detail="the machine's ceiling"
    )


def python(code):
    return subprocess.run([sys.executable, "-c", code], check=True, capture_output=True).stdout


def start_up():
    command = [Path(sys.executable).with_name("pybsgof"), "gof", "aluminium_31kpsi"]
    base, ours, job = best_times(
        lambda: python("import pandas, scipy.stats"),
        lambda: python("import pybsgof"),
        lambda: subprocess.run(command, check=True, capture_output=True),
    )
    detail = f"{ours:.2f} s against {base:.2f} s"
    yield Ratio(
        "`import pybsgof`, cost over `import pandas, scipy.stats`", ours / base, 1, False, detail
    )
    yield Ratio("The README's command, cost over the same", job / base, 1.5, False, f"{job:.2f} s")


def memory():
    code = (
        "import re, pybsgof as bg\n"
        "bg.gof(bg.BirnbaumSaunders(0.5).rvs(100_000, rng=1), n_resamples=999)\n"
        "print(re.search(r'VmHWM:\\s*(\\d+)', open('/proc/self/status').read())[1])"
    )
    yield Ratio(
        "Peak memory of a test of 100,000 times, in MB", int(python(code)) / 1024, 500, False
    )


def measure():
    for part in (against_scipy, against_the_floor, threads, two_cores, start_up, memory):
        yield from part()
