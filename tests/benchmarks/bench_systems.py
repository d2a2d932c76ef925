"""A system's cost does not depend on how many components it has."""

from functools import partial

import numpy as np

import pybsgof as bg
from pybsgof.systems.tail_statistics import condition_tests, largest
from tests.benchmarks.harness import Ratio, best_times

SIZE = 10_000


def _calls(system):
    times = system.rvs(SIZE, rng=1)
    return {
        "draw": partial(system.rvs, SIZE, rng=1),
        "evaluate": lambda: (system.logsf(times), system.logcdf(times), system.logpdf(times)),
    }


def measure():
    fatigue, weibull = bg.BirnbaumSaunders(0.5), bg.Weibull(2)
    layouts = {
        "parallel-series": lambda n: bg.systems.parallel_series(fatigue, n=n, l=100),
        "series-parallel": lambda n: bg.systems.series_parallel(weibull, n=n, l=3),
        "two groups": lambda n: bg.systems.parallel_series([fatigue, weibull], n=n, l=[100, 5]),
    }
    for layout, build in layouts.items():
        small, large = _calls(build(10)), _calls(build(1e12))
        for task in small:
            few, many = best_times(small[task], large[task], repeats=30)
            yield Ratio(
                f"{layout}: {task} 10,000 times, slower over faster of n = 10 and n = 1e12",
                max(few, many) / min(few, many),
                target=1.5,
                at_least=False,
                detail=f"{1e3 * few:.2f} ms and {1e3 * many:.2f} ms",
            )
    system = bg.systems.parallel_series(bg.GEVMin(shape=-2), n=20, l=10)
    draw = partial(system.rvs, (1000, 500), rng=np.random.default_rng(1))
    block = draw()
    drawing, testing = best_times(
        draw, lambda: condition_tests(largest(block, 50, shift=True)).reject(0.05)
    )
    yield Ratio(
        "E and T tests of 1,000 samples of 500 at k = 50, over drawing them",
        testing / drawing,
        detail=f"{1e3 * testing:.0f} ms and {1e3 * drawing:.0f} ms",
    )
