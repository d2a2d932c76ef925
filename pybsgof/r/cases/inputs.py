"""The data of the cases. They come from a stated generator and are rounded to six digits."""

import zlib
from collections.abc import Callable, Iterator
from functools import cache

import numpy as np

from pybsgof.distributions.family import Family
from pybsgof.distributions.registry import as_family
from pybsgof.numerics import Array
from pybsgof.r.checks.base import Check, Simulation
from pybsgof.r.checks.fits import rounded
from pybsgof.samples.hybrid import Hybrid
from pybsgof.samples.inspections import Inspections
from pybsgof.samples.sample import Sample

Case = Callable[[], Check]
Cases = Iterator[tuple[str, Case]]

NO_SIMULATION = Simulation(0, 0)
OUR_RESAMPLES = 1999
RIGHT_CENSORED = ("complete", "type2", "progressive", "type1", "random")
DESIGNS = (*RIGHT_CENSORED, "interval")
FIELD_DESIGNS = (
    *("planned", "common", "single", "irregular", "detection_limit"),
    *("entry_exact", "entry_common", "hybrid_first", "hybrid_last"),
)
KERNELS: dict[str, dict[str, float]] = {
    "t": {"df": 3},
    "cauchy": {},
    "logistic": {},
    "logistic1": {},
    "laplace": {},
    "pearson7": {"q": 2.5, "r": 3},
    "kotz": {"q": 1, "r": 0.5, "s": 1.5},
    "bessel": {"q": 2.5, "r": 0.5},
    "special": {},
}
LAWS: dict[str, dict[str, float]] = {
    "bs": {"alpha": 0.5, "beta": 120},
    **{f"bs_{name}": {"alpha": 0.4, "beta": 50, **more} for name, more in KERNELS.items()},
    "log_bs": {"alpha": 0.8, "mu": 1.5},
    **{f"log_bs_{name}": {"alpha": 0.6, "mu": -1, **more} for name, more in KERNELS.items()},
    "sinh_normal": {"alpha": 5, "mu": 3, "sigma": 1.5},
    "sinh_t": {"alpha": 8, "mu": 3, "sigma": 1.5, "df": 4},
    "lindley": {"beta": 0.4},
    "inverse_lindley": {"beta": 3},
    "power_lindley": {"alpha": 1.7, "beta": 0.3},
    "inverse_power_lindley": {"alpha": 2.5, "beta": 4},
    "exponential": {"rate": 0.002},
    "weibull": {"shape": 1.8, "scale": 900},
    "gamma": {"shape": 3, "rate": 0.25},
    "lognormal": {"mu": 4, "sigma": 0.7},
    "loglogistic": {"shape": 3, "scale": 0.02},
    "pareto": {"shape": 2.5, "scale": 10},
    "generalized_exponential": {"shape": 2.2, "rate": 0.1},
    "half_normal": {"scale": 7},
    "beta": {"a": 2, "b": 4},
    "gumbel": {"loc": 30, "scale": 4},
    "gumbel_min": {"loc": 30, "scale": 4},
    "gev": {"loc": 10, "scale": 2, "shape": 0.2},
    "gev_min": {"loc": 10, "scale": 2, "shape": -0.2},
    "gpd": {"shape": 0.4, "scale": 3, "loc": 5},
    "gpd_min": {"shape": 0.2, "scale": 3, "loc": 50},
    "normal": {"mu": 40, "sigma": 6},
    "inverse_gaussian": {"mu": 20, "shape": 70},
}
_SHIFTED = {
    "weibull3": {"shape": 2.6, "scale": 900, "threshold": 400},
    "lognormal3": {"mu": 4, "sigma": 0.7, "threshold": 30},
    "bs3": {"alpha": 0.8, "beta": 120, "threshold": 70},
}
_UNITS = 60
_SCHEME = np.array([6, 0, 0, 0, 0, 3, *[0] * 20, 5, *[0] * 14, 4])


def simulation(name: str, n_resamples: int) -> Simulation:
    """A simulation that is seeded by the name of its case."""
    return Simulation(n_resamples, zlib.crc32(name.encode()) // 2)


def uniforms(count: int) -> Array:
    """S / (2^31 - 1), where s starts at 12345 and is multiplied by 16807 modulo 2^31 - 1."""
    modulus = 2**31 - 1
    return (
        np.array([12345 * pow(16807, i, modulus) % modulus for i in range(1, count + 1)]) / modulus
    )


def law(family: str) -> Family:
    """The distribution of a family's cases."""
    return as_family(family)(**(LAWS | _SHIFTED)[family])


def held(family: str) -> dict[str, float]:
    """The parameters that its fits hold. Sixty lives do not settle all four of sinh-t."""
    constants = [key for key, item in as_family(family).parameters.items() if item.constant]
    return {key: LAWS[family][key] for key in constants + ["df"] * (family == "sinh_t")}


def _progressive(lives: Array) -> Sample:
    """Withdraw, at each failure, the survivors that were put on test first."""
    running, failures = list(lives), []
    for removed in _SCHEME:
        failures.append(running.pop(int(np.argmin(running))))
        del running[:removed]
    return Sample.progressive(failures, _SCHEME)


def _inspected(lives: Array, inspections: Array) -> Sample:
    """Every sixth life is seen exactly; the others only between inspections."""
    ends = np.concatenate([[-np.inf], inspections, [np.inf]])
    counts, exact = np.histogram(np.delete(lives, np.s_[::6]), ends)[0], lives[::6]
    left, right = np.append(ends[:-1], exact), np.append(ends[1:], exact)
    return Sample.interval(left, right, count=np.append(counts, np.ones(exact.size)))


def _censor(lives: Array, limits: Array, design: str) -> Sample:
    if design == "complete":
        return Sample(lives)
    if design == "type2":
        return Sample.type2(np.sort(lives)[:45], _UNITS)
    if design == "progressive":
        return _progressive(lives)
    return Sample(np.minimum(lives, limits), lives <= limits)


@cache
def sample(family: str, design: str, step: float | None = None) -> Sample:
    """Sixty lives of the family under a design, recorded to `step` if that is given.

    The design "counts" is the randomly censored sample, with 1 to 3 units in each row.
    """
    u, quantile = uniforms(2 * _UNITS), law(family).ppf
    lives, limits = rounded(quantile(u[:_UNITS])), rounded(quantile(u[_UNITS:] ** 0.3))
    if step:
        lives, limits = (step * np.round(values / step) for values in (lives, limits))
    if design == "interval":
        return _inspected(lives, rounded(quantile([0.15, 0.3, 0.5, 0.7, 0.85])))
    if design == "counts":
        rows = _censor(lives, limits, "random")
        return Sample(rows.time, rows.event, 1 + np.arange(_UNITS) % 3)
    return _censor(lives, rounded(quantile(0.8)) if design == "type1" else limits, design)


@cache
def field_sample(design: str) -> Sample:
    """Sixty Weibull lives under one of `FIELD_DESIGNS`."""
    u, unit = uniforms(2 * _UNITS), np.arange(_UNITS)
    lives, other = rounded(law("weibull").ppf(u[:_UNITS])), rounded(1500 * u[_UNITS:])
    if design.startswith("hybrid"):
        plan = Hybrid(_UNITS, 36, 850, design.removeprefix("hybrid_"))
        end = plan._end(np.sort(lives)[35])
        return Sample(np.minimum(lives, end), lives <= end, design=plan)
    if design == "entry_exact":
        return Sample(np.minimum(lives, 1400), lives <= 1400, entry=np.minimum(lives, other) / 2)
    if design == "detection_limit":
        limit = 300 + 200 * (unit % 2)
        return Sample.interval(np.where(lives > limit, lives, 0), np.maximum(lives, limit))
    common = np.array([250.0, 450, 700, 1000, 1400])
    times = {
        "single": other[:, None],
        "irregular": rounded(150 + other / 10)[:, None] * np.arange(1, 7),
    }.get(design, np.minimum(common, common[2 + unit % 3, None]))
    limits = np.pad(times, [(0, 0), (1, 1)], constant_values=(0, np.inf))
    found = (times < lives[:, None]).sum(axis=1)
    left, right = limits[unit, found], limits[unit, found + 1]
    removed = [np.sum((left == time) & (right == np.inf)) for time in common]
    planned = Inspections(_UNITS, tuple(common), tuple(removed)) if design == "planned" else None
    entry = np.where((left >= 250) & (unit % 2 == 0), 250, 0) if design == "entry_common" else None
    return Sample.interval(left, right, entry=entry, design=planned)
