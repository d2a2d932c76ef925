"""Each statistic against a published number, an integral, SciPy or a case worked by hand."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import integrate, stats

import pybsgof as bg
from pybsgof.goodness import martingale
from pybsgof.goodness.entropy import default_window

UNIFORM = bg.Beta(1, 1)


def textbook(data, family="bs", *, n_resamples=1, **options):
    data = bg.datasets.load(data) if isinstance(data, str) else data
    return bg.gof(data, family, resolution=0, n_resamples=n_resamples, rng=1, **options)


def assert_pvalue(test, expected, replicates, rounding):
    error = np.hypot(test.mc_error, np.sqrt(expected * (1 - expected) / replicates))
    assert abs(test.pvalue - expected) < 4 * error + rounding


def assert_five_percent_point(test, point, replicates, rounding):
    """The share of our null distribution beyond a reference point must be near 5 %."""
    sign = 1 if test.table.rejects.iloc[0] == "large" else -1
    shares = [np.mean(sign * (test.null_distribution - point) > d) for d in (rounding, -rounding)]
    margin = 4 * np.sqrt(0.05 * 0.95 * (1 / replicates + 1 / test.n_resamples))
    assert shares[0] - margin < 0.05 < shares[1] + margin


@pytest.mark.parametrize(
    ("name", "window", "statistic", "critical", "pvalue", "replicates"),
    [
        ("aluminium_26kpsi", 8, 0.926979, 0.8839, 0.57, 20_000),
        ("aluminium_31kpsi", 7, 0.947764, 0.8822, 0.91, 20_000),
        ("aluminium_21kpsi", 7, 0.900770, 0.8833, 0.17, 20_000),
        ("insulating_fluid", None, -0.056546, 0.005, 0.27, 1500),
        ("wood_beams", None, 0.078110, -0.010, 0.003, 1500),
    ],
)
def test_kullback_leibler_applications(name, window, statistic, critical, pvalue, replicates):
    test = textbook(name, statistic="kl", window=window, n_resamples=9999)
    assert test.statistic == pytest.approx(statistic, abs=1e-6)
    assert_pvalue(test, pvalue, replicates, 0.005 if pvalue > 0.01 else 0.0005)
    assert_five_percent_point(test, critical, replicates, 5e-5 if window else 5e-4)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("aluminium_26kpsi", [0.054829, 0.051026, 0.411390, 0.049676, 0.408617]),
        ("aluminium_31kpsi", [0.084970, 0.085730, 0.494257, 0.086418, 0.502276]),
        ("aluminium_21kpsi", [0.078977, 0.117468, 0.731092, 0.102372, 0.681279]),
    ],
)
def test_classical_statistics(name, expected):
    names = ["ks", "cvm", "ad", "chen_balakrishnan_cvm", "chen_balakrishnan"]
    assert_allclose(textbook(name, statistic=names).table.statistic, expected, atol=1e-6)


def test_the_correlation_of_bsgof():
    test = textbook("aluminium_31kpsi", statistic="correlation")
    assert test.statistic == pytest.approx(0.989924, abs=1e-6)


def test_entropy_against_scipy():
    x = bg.Weibull(2).rvs(30, rng=1)
    test = textbook(x, "weibull", statistic=["kl", "kl_park"], window=3)
    log_kl = stats.differential_entropy(x, window_length=3, method="vasicek") + test.fit.loglik / 30
    assert_allclose(test.table.statistic, [np.exp(log_kl), -log_kl], rtol=1e-12)


def test_progressive_statistic_by_hand():
    # At risk 5, 3, 2; so E = 1/6, 3/8, 7/12. Spacings of x: 1, 3, 2; of E: 5/24, 10/24, 5/24.
    sample = bg.Sample.progressive([1, 2, 4], [1, 0, 1])
    entropy = np.log(24 / 5 * 72 / 10 * 48 / 5) / 5 - 0.4 * np.log(0.4)
    test = textbook(sample, bg.Exponential(1), statistic="kl")
    assert test.statistic == pytest.approx(-entropy + 12 / 5)


@pytest.mark.parametrize(
    "sample",
    [
        bg.Sample([0.1, 0.4, 0.4, 0.8]),
        bg.Sample.type2([0.1, 0.3, 0.45], 6),
        bg.Sample.progressive([0.1, 0.3, 0.45, 0.7], [2, 0, 1, 0]),
        bg.Sample([0.1, 0.2, 0.5, 0.6, 0.6], [1, 1, 1, 0, 0]),
        bg.Sample([0.05, 0.1, 0.3, 0.3, 0.5, 0.9], [0, 1, 1, 0, 1, 0]),
        bg.Sample([0.05, 0.1, 0.3, 0.5, 0.9], [0, 1, 1, 0, 1]),
    ],
    ids=str,
)
def test_edf_statistics_are_their_definitions(sample):
    curve = bg.kaplan_meier(sample)
    end = 1 if curve(sample.time.max()) == 0 else sample.time.max()

    def integral(weight):
        def integrand(u):
            return (1 - curve(u) - u) ** 2 * weight(u)

        return sample.n * integrate.quad(integrand, 0, end, points=sample.time)[0]

    grid = np.clip(np.add.outer([0, end, *sample.time], [-1e-13, 0]).ravel(), 0, end)
    gaps = 1 - curve(grid) - grid
    expected = [np.abs(gaps).max(), np.ptp(gaps), integral(lambda u: 1)]
    expected.append(integral(lambda u: 1 / (u * (1 - u))))
    test = textbook(sample, UNIFORM, statistic=["ks", "kuiper", "cvm", "ad"], n_resamples=19)
    assert_allclose(test.table.statistic, expected, rtol=1e-9)


def test_martingale_statistic_by_hand():
    # Expected failures grow by 3, 2 and 2; observed less expected runs 0..-3, -2..-4 and -4..-6.
    block = bg.Sample([1, 2, 4], [1, 0, 1])._block
    assert martingale.cramer_von_mises(block, bg.Exponential(1))[0] == pytest.approx(
        (27 + (64 - 8) + (216 - 64)) / 3 / 7**2
    )


def test_the_default_window_is_parks_table():
    failures = [3, 4, 5, 7, 8, 15, 16, 30, 31, 40, 41, 50, 60, 100, 200, 400]
    assert list(map(default_window, failures)) == [1, 1, 2, 2, 3, 3, 4, 4, 5, 5, 6, 6, 6, 7, 10, 14]


PARETO_TESTS = ["nelson_aalen", "cvm_truncated", "ad_truncated", "kl_park"]


@pytest.mark.parametrize(
    ("name", "r", "shape", "window", "statistics", "pvalues"),
    [
        ("lives", 20, 6.778396, 4, [0.989861, 0.019768, 0.112990, 0.102234], [79, 87, 93, 81]),
        ("firms", 10, 2.160834, 3, [0.982032, 0.028479, 0.163648, 0.185618], [77, 69, 78, 59]),
        ("wages", 27, 5.387566, 4, [0.990129, 0.040901, 0.317364, 0.175268], [73, 77, 65, 31]),
        ("wages", 24, 5.712084, 4, [0.996606, 0.046399, 0.350616, 0.182243], [99.5, 59, 48, 23]),
        ("wages", 18, 5.420524, 4, [0.992353, 0.027262, 0.247459, 0.178755], [92, 62, 47, 17]),
        ("wages", 12, 4.908710, 3, [0.984784, 0.011156, 0.146093, 0.170720], [78, 69, 51, 11]),
        ("wages", 6, 5.614016, 2, [0.985921, 0.008660, 0.139240, 0.161007], [89, 15, 15, 7]),
        ("wages", 30, 5.917885, 4, [0.941306, 0.067060, 0.483088, 0.337850], [5, 56, 49, 2]),
    ],
)  # fmt: skip
def test_pareto_applications(name, r, shape, window, statistics, pvalues):
    name = {"lives": "failure_times", "firms": "business_lifetimes"}.get(name, name)
    times = np.sort(bg.datasets.load(f"pareto_{name}").time)
    sample = bg.Sample.type2(times[:r], times.size)
    test = textbook(sample, "pareto", statistic=PARETO_TESTS, n_resamples=9999)
    assert (test.fit.params["shape"], test.window) == (pytest.approx(shape, abs=1e-6), window)
    assert_allclose(test.table.statistic, statistics, atol=1e-6)
    assert np.all(
        np.abs(test.table.pvalue - np.divide(pvalues, 100)) < 4 * test.table.mc_error + 0.006
    )
    if r < times.size:
        plain = textbook(sample, "pareto", statistic=["cvm", "ad"])
        assert_allclose(plain.table.statistic, statistics[1:3], atol=1e-6)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("pareto_failure_times", [0.993470, 4.766096, 1.642462]),
        ("pareto_business_lifetimes", [0.338370, 1.735902, 0.952526]),
    ],
)
def test_exponential_form(name, expected):
    test = textbook(name, "exponential", statistic=["cvm", "ad", "kl_park"])
    assert_allclose(test.table.statistic, expected, atol=1e-6)


def test_pareto_null_laws_do_not_depend_on_the_parameters():
    x = np.sort(bg.Pareto(3).rvs(20, rng=1))[:12]
    first, second = (
        textbook(bg.Sample.type2(y, 20), "pareto", statistic=PARETO_TESTS, n_resamples=199)
        for y in (x, 7 * x**4)
    )
    columns = ["statistic", "pvalue", "critical_value"]
    assert_allclose(first.table[columns], second.table[columns], rtol=1e-9)


def test_pareto_under_random_censoring_is_the_exponential_test_of_the_later_units():
    time, event = np.array([0.5, 1, 1.2, 1.5, 2, 3, 5, 9]), np.array([0, 1, 1, 0, 1, 1, 0, 1])
    options = {"statistic": ["ad", "ks", "nelson_aalen"], "n_resamples": 19}
    pareto = textbook(bg.Sample(time, event), "pareto", **options)
    exponential = textbook(bg.Sample(np.log(time[2:]), event[2:]), "exponential", **options)
    assert_allclose(pareto.table.statistic, exponential.table.statistic, rtol=1e-12)
