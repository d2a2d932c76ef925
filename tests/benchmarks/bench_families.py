"""The default test of each family against that of the Birnbaum-Saunders family, and SciPy's."""

import warnings

import numpy as np
from scipy import stats

import pybsgof as bg
from pybsgof.distributions.registry import LIFETIME_FAMILIES
from tests.benchmarks.harness import Ratio, best_times
from tests.distributions.cases import TYPICAL, constants

CASES = {case.name: case for case in TYPICAL}
CENSORED_TARGETS = {"bs": 5, "weibull": 5, "gamma": 15, "lognormal": None, "loglogistic": None}
CENSORED_TARGETS |= {"exponential": None, "normal": None, "inverse_gaussian": None}
SCIPY = {
    "weibull": (stats.weibull_min, {"loc": 0}),
    "gamma": (stats.gamma, {"loc": 0}),
    "lognormal": (stats.lognorm, {"loc": 0}),
    "loglogistic": (stats.fisk, {"loc": 0}),
    "exponential": (stats.expon, {"loc": 0}),
    "inverse_gaussian": (stats.invgauss, {"loc": 0}),
    "half_normal": (stats.halfnorm, {"loc": 0}),
    "pareto": (stats.pareto, {"loc": 0}),
    "generalized_exponential": (stats.exponweib, {"loc": 0, "c": 1}),
    "normal": (stats.norm, {}),
    "gumbel": (stats.gumbel_r, {}),
    "gumbel_min": (stats.gumbel_l, {}),
    "gev": (stats.genextreme, {}),
    "gpd": (stats.genpareto, {"loc": 0}),
    "beta": (stats.beta, {"loc": 0, "scale": 1}),
}


def default_test(case, data=None, **options):
    data = case.rvs(100, rng=1) if data is None else data
    return lambda: bg.gof(data, type(case), fixed=constants(case), rng=1, workers=1, **options)


def a_third_censored(case):
    """The censoring hazard is half that of failure."""
    life = case.rvs(100, rng=1)
    limit = case.inverse_cumulative_hazard(np.random.default_rng(5).exponential(2, 100))
    return bg.Sample(np.minimum(life, limit), life <= limit)


def cost(name, call, target):
    ours, base = best_times(call, default_test(CASES["bs"]), repeats=3)
    return Ratio(
        f"{name}, cost over that of `bs`", ours / base, target, False, f"{ours * 1e3:.0f} ms"
    )


def against_scipy(name):
    """The Anderson-Darling test. Where SciPy fits replicates one by one, a short run is scaled."""
    (family, known), data = SCIPY[name], CASES[name].rvs(100, rng=1)

    def theirs(size):
        with warnings.catch_warnings(action="ignore"):
            stats.goodness_of_fit(family, data, known_params=known, n_mc_samples=size)

    size = 199 if best_times(lambda: theirs(199), repeats=1)[0] > 0.05 else 9999
    ours, scipy = best_times(
        default_test(CASES[name], statistic="ad"), lambda: theirs(size), repeats=2
    )
    scipy *= 10_000 / (size + 1)
    title = f"Anderson-Darling test of `{name}`, speed over `goodness_of_fit`"
    return Ratio(title, scipy / ours, detail=f"{ours * 1e3:.0f} ms against {scipy:.3g} s")


def measure():
    for name, case in CASES.items():
        if type(case) in (*LIFETIME_FAMILIES, bg.Normal) and name != "bs":
            yield cost(
                f"Default test of `{name}`", default_test(case), 2 if name == "weibull" else 10
            )
    for case in (bg.shifted("weibull")(2.5, 1, 5), bg.shifted("lognormal")(0, 0.6, 5)):
        yield cost(f"Default test of `{case.name}`", default_test(case), None)
    for name, target in CENSORED_TARGETS.items():
        call = default_test(CASES[name], a_third_censored(CASES[name]))
        yield cost(f"Default test of `{name}` with a third censored", call, target)
    yield from map(against_scipy, SCIPY)
