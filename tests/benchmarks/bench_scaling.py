"""The cost of ten times the data, in the entry points that the other benchmarks leave out."""

import tempfile
from pathlib import Path

import numpy as np

import pybsgof as bg
from tests.benchmarks.harness import Ratio, best_times

LAW = bg.BirnbaumSaunders(0.5, 2)


def calls(n, folder):
    x = LAW.rvs(n, rng=1)
    frame = bg.RandomCensoring(n, LAW).simulate(LAW, rng=1).to_frame()
    path = folder / f"{n}.csv"
    frame.to_csv(path, index=False)
    quick = {"n_resamples": 19, "rng": 1, "workers": 1}
    return {
        "`fit`": lambda: bg.fit(x).stderr,
        "`fit`, censored": lambda: bg.fit(frame, "weibull").stderr,
        "`fit`, KS method": lambda: bg.fit(x, "weibull", method="ks"),
        "B10 profile interval": lambda: bg.fit(frame).quantile(0.1),
        "`gof`": lambda: bg.gof(x, **quick),
        "`gof`, censored": lambda: bg.gof(frame, **quick),
        "`gof`, rounded": lambda: bg.gof(np.round(x, 3), **quick),
        "`compare`": lambda: bg.compare(x, ["bs", "weibull", "gamma"], **quick),
        "`kaplan_meier`": lambda: bg.kaplan_meier(frame),
        "`read`": lambda: bg.read(path),
        "`extreme_value_test`": lambda: bg.systems.extreme_value_test(x, k=n // 20),
        "`studies.power`": lambda: bg.studies.power(
            "exponential", LAW, n=n // 10, replicates=200, n_resamples=199, rng=1, workers=1
        ),
    }


def measure():
    with tempfile.TemporaryDirectory() as folder:
        small, large = (calls(n, Path(folder)) for n in (10_000, 100_000))
        for name, call in small.items():
            short, long = best_times(call, large[name], repeats=3)
            detail = f"{short * 1e3:.3g} ms to {long * 1e3:,.0f} ms"
            yield Ratio(f"{name}, cost of ten times the data", long / short, 13, False, detail)
