"""Distributions, statistics, p-values and systems, against the answers of outside packages."""

from typing import Any

import numpy as np

from pybsgof import distributions, systems
from pybsgof.errors import CalibrationWarning, ignoring
from pybsgof.estimation import fit
from pybsgof.goodness import GofResult, gof
from pybsgof.r.cases.inputs import Cases
from pybsgof.r.cases.outside_data import Recorded, Values, case, lives, near
from pybsgof.r.checks.base import simulated_pvalue
from pybsgof.samples.sample import Sample

_RESAMPLES = 49_999


def _test(data: Any, family: Any, statistic: str, size: int = 1, **options: Any) -> GofResult:
    with ignoring(CalibrationWarning):
        return gof(
            data, family, statistic=statistic, resolution=0, n_resamples=size, rng=1, **options
        )


def _pvalue(test: GofResult, recorded: Recorded) -> Values:
    return {"pvalue": simulated_pvalue(test.pvalue, _RESAMPLES, recorded["replicates"])}


def _entropy(recorded: Recorded, data: str) -> Values:
    tests = [_test(lives(data), "bs", "kl", window=window) for window in recorded["window"]]
    fitted = tests[0].fit.distribution.logpdf(lives(data)).mean()
    return near(1e-9, entropy=[np.log(test.statistic) - fitted for test in tests])


def _kl(recorded: Recorded, data: str, family: str) -> Values:
    """The package's search for Weibull and gamma estimates stops early."""
    test = _test(lives(data), family, "kl_park", window=recorded["window"])
    rough = family in ("weibull", "gamma")
    values = near(1e-9, 1e-7 * rough, statistic=test.statistic)
    if "estimate" not in recorded:
        return values
    estimates = np.squeeze(list(test.fit.params.values()))
    return values | near(2e-4 if rough else 1e-8, estimate=estimates)


def _kl_given(recorded: Recorded) -> Values:
    result = fit(lives("early"), "pareto")
    test = _test(lives("early"), result.distribution, "kl_park", window=recorded["window"])
    return near(1e-9, statistic=test.statistic, estimate=list(result.params.values()))


def _kl_bs(recorded: Recorded) -> Values:
    tests = [_test(lives("aluminium_21"), "bs", "kl", window=m) for m in recorded["window"]]
    return near(0.0, 1e-9, statistic=[-np.log(test.statistic) for test in tests])


def _kl_pvalue_given(recorded: Recorded) -> Values:
    test = _test(lives("early"), distributions.Pareto(8, 30), "kl_park", _RESAMPLES, window=1)
    return near(1e-9, statistic=test.statistic) | _pvalue(test, recorded)


def _kl_pvalue_weibull(recorded: Recorded) -> Values:
    test = _test(np.log(lives("wood")), "gumbel_min", "kl_park", _RESAMPLES, window=3)
    return near(0.0, 1e-8, statistic=test.statistic) | _pvalue(test, recorded)


def _edf_pvalue(recorded: Recorded, name: str, family: str, data: str) -> Values:
    """EWGoF multiplies the statistics by Stephens's factors, and finds a shape to 1e-4."""
    test, n = _test(lives(data), family, name, _RESAMPLES), lives(data).size
    if family == "weibull":
        factor, accuracy = 1 + 0.2 / np.sqrt(n), 1e-4
    else:
        factor, accuracy = 1 + {"ad": 0.6, "cvm": 0.16}[name] / n, 1e-9
    return near(accuracy, statistic=factor * test.statistic) | _pvalue(test, recorded)


def _random_censoring(recorded: Recorded) -> Values:
    """GofCens scales by the number of failures, and we by the number of units."""
    sample = Sample(lives("glass"), np.arange(1, 64) % 4 != 0)
    given, share = distributions.Lognormal(0.5, 0.25), sample.n_failures / sample.n
    return near(1e-9, **{name: share * _test(sample, given, name).statistic for name in recorded})


def _correlation(recorded: Recorded, data: str) -> Values:
    return near(1e-9, statistic=_test(lives(data), "bs", "correlation").statistic)


def _functions(recorded: Recorded, item: distributions.Family) -> Values:
    x, p = np.array([0.4, 0.9, 1.5, 2]), [0.01, 0.1, 0.5, 0.99]
    return near(1e-9, pdf=item.pdf(x), cdf=item.cdf(x), ppf=item.ppf(p), hazard=item.hazard(x))


def _inverse_gaussian(recorded: Recorded) -> Values:
    item, x = distributions.InverseGaussian(2, 3), [0.05, 0.5, 2, 10, 200]
    logs = {name: getattr(item, name)(x) for name in ("logpdf", "logcdf", "logsf")}
    return near(1e-9, **logs, ppf=item.ppf([1e-6, 0.1, 0.5, 0.999]))


def _system(recorded: Recorded, layout: str, n: int, l: int) -> Values:
    system = getattr(systems, layout)(distributions.Exponential(rate=1), n=n, l=l)
    return near(1e-9, sf=system.sf([0.2, 1, 2.5]), mean=system.mean())


def cases() -> Cases:
    """Each case with its name."""
    for data in ("glass", "aluminium_21"):
        yield case(f"vasicek_entropy_{data}", _entropy, data)
    for family in ("lognormal", "weibull", "gamma"):
        yield case(f"kl_{family}", _kl, "glass", family)
    yield case("kl_exponential", _kl, "excess", "exponential")
    yield case("kl_pareto_given", _kl_given)
    yield case("kl_pareto_family", _kl, "early", "pareto")
    yield case("kl_bs", _kl_bs)
    yield case("kl_pvalue_given_pareto", _kl_pvalue_given)
    yield case("kl_pvalue_weibull_wood", _kl_pvalue_weibull)
    for name in ("ad", "cvm"):
        for data in ("aluminium_31", "wood", "early")[: 3 if name == "ad" else 2]:
            yield case(f"{name}_pvalue_weibull_{data}", _edf_pvalue, name, "weibull", data)
        yield case(f"{name}_pvalue_exponential", _edf_pvalue, name, "exponential", "excess")
    yield case("ad_cvm_random_censoring", _random_censoring)
    for data in ("ten", "glass"):
        yield case(f"correlation_bs_{data}", _correlation, data)
    lindleys = {
        "lindley": distributions.Lindley(beta=1.5),
        "ilindley": distributions.InverseLindley(beta=1.5),
        "plindley": distributions.PowerLindley(alpha=2.5, beta=1.5),
        "genilindley": distributions.InversePowerLindley(alpha=2.5, beta=1.5),
    }
    for name, item in lindleys.items():
        yield case(f"functions_{name}", _functions, item)
    yield case("inverse_gaussian_functions", _inverse_gaussian)
    yield case("system_parallel_series", _system, "parallel_series", 2, 3)
    yield case("system_series_parallel", _system, "series_parallel", 3, 2)
