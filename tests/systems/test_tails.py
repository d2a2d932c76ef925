import itertools
import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, special, stats

import pybsgof as bg
from pybsgof.systems import extreme_value_index, extreme_value_path, extreme_value_test, tail_null
from pybsgof.systems.tail_statistics import (
    condition_tests,
    e_statistic,
    excess_fit,
    largest,
    moment_index,
    t_statistic,
)
from tests.systems.samples import reference_lifetimes

CRITICAL = Path(__file__).parents[1] / "published" / "tables" / "systems_evc_critical_values.csv"
LIVES = reference_lifetimes(2)


@pytest.mark.parametrize(
    ("shape", "k", "e", "t"),
    [
        (2, 20, (-0.02416558, 0.11665274, 0.107), (-0.071162, 0.088581, 0.299118, 0.133)),
        (2, 40, (-0.40912635, 0.24782626, 0.004), (-0.268671, 0.136742, 0.506169, 0.030)),
        (0.5, 20, (0.20092388, 0.11665274, 0.113), (0.176604, 0.374930, 0.289283, 0.113)),
        (0.5, 40, (-0.09159808, 0.24782626, 0.004), (-0.030985, 0.494492, 0.466195, 0.023)),
    ],
)
def test_reference_statistics(shape, k, e, t):
    x = reference_lifetimes(shape)
    by_e, by_t = (extreme_value_test(x, k=k, statistic=name) for name in "ET")
    fit = extreme_value_index(x, k=k, method="mle")
    np.testing.assert_allclose([by_e.index, by_e.statistic], e[:2], atol=1e-8)
    np.testing.assert_allclose([by_t.index, fit.scale, by_t.statistic], t[:3], atol=1e-6)
    np.testing.assert_allclose([by_e.pvalue, by_t.pvalue], [e[2], t[3]], atol=6e-4)
    assert (extreme_value_index(x, k=k).estimate, fit.estimate) == (by_e.index, by_t.index)
    assert extreme_value_test(x, k=k).name == ("t" if (shape, k) == (0.5, 20) else "e")


def piecewise_integral(function, edges):
    pieces = enumerate(itertools.pairwise(edges))
    return sum(integrate.quad(function, a, b, args=(i,), epsabs=1e-13)[0] for i, (a, b) in pieces)


@pytest.mark.parametrize(
    "logs", [[3, 1.2, 1, 0.4, 0.1], [2, 2, 0, 0], [2, 2, 1e-9, 0]], ids=["plain", "zero", "near"]
)
def test_e_against_its_integral_even_where_the_index_is_zero(logs):
    logs, k = np.array(logs, dtype=float), len(logs)
    theta = 1 - 0.5 / (1 - logs.mean() ** 2 / np.mean(logs**2))

    def integrand(t, i):
        return (logs[i] / logs.mean() - (1 - theta) * special.boxcox(1 / t, theta)) ** 2 * t**2

    expected = k * piecewise_integral(integrand, np.arange(k + 1) / k)
    assert e_statistic(np.exp([[*logs, 0]]))[0] == pytest.approx(expected, rel=1e-8)


def test_t_against_its_integral():
    top = largest(LIVES[None], 12)
    shape, scale = excess_fit(top)
    law = stats.genpareto(shape[0], top[0, -1], scale[0])

    def integrand(t, above):
        return (above / 12 - t) ** 2 / t

    expected = 12 * piecewise_integral(integrand, [0, *law.sf(top[0])])
    assert t_statistic(top, shape, scale)[0] == pytest.approx(expected, rel=1e-8)


@pytest.mark.parametrize("shape", [-0.4, 0.0, 0.5, 3.0])
def test_excess_fit_against_scipy(shape):
    top = largest(bg.GeneralizedPareto(shape).rvs((4, 300), rng=3), 100)
    for row, ours in zip(top, np.transpose(excess_fit(top)), strict=True):
        y = row[:-1] - row[-1]
        c, _, scale = stats.genpareto.fit(y, shape, floc=0, scale=np.median(y) * 3)
        np.testing.assert_allclose(ours, [c, scale], rtol=1e-3, atol=1e-3)
        loss = stats.genpareto.nnlf
        assert loss((ours[0], 0, ours[1]), y) <= loss((c, 0, scale), y) + 1e-10


def test_excess_fit_at_exactly_shape_zero():
    # The mean square is twice the squared mean, which puts the optimum at the exponential law.
    y = np.array([6 + np.sqrt(44), 3, 2, 1])
    shape, scale = excess_fit(np.append(y, 0)[None])
    np.testing.assert_allclose([shape[0], scale[0]], [0, y.mean()], atol=1e-6)


@pytest.mark.parametrize(
    ("method", "gamma", "k", "factor"),
    [
        ("moment", -0.3, 400, 1),
        ("moment", 0.5, 400, 1),
        ("mle", 0.5, 400, 1),
        ("mle", -0.3, 400, 1.2),  # the two shortfalls that the result's note quotes
        ("mle", -0.3, 40, 1.6),
    ],
)
def test_standard_errors_against_simulation(method, gamma, k, factor):
    law = bg.Pareto(1 / gamma) if gamma > 0 else bg.GeneralizedPareto(gamma, loc=100)
    block = law.rvs((400, 4 * k), rng=4)
    top = largest(block, k)
    estimates = moment_index(top) if method == "moment" else excess_fit(top)[0]
    typical = block[np.nanargmin(np.abs(estimates - gamma))]
    stderr = extreme_value_index(typical, k=k, method=method).stderr
    assert np.nanstd(estimates) == pytest.approx(factor * stderr, rel=4 / np.sqrt(2 * 400))


def test_critical_values_against_the_computed_table():
    for row in pd.read_csv(CRITICAL).itertuples():
        found = tail_null.critical_value(row.test.lower(), row.theta, 1 - row.prob)
        assert found == pytest.approx(row.computed, abs=2e-4), row


def test_critical_values_against_those_of_li_and_huesler(reference_data):
    table = pd.read_csv(reference_data / "published" / CRITICAL.name).dropna()
    misprint = (table["theta"] == -0.499) & (table["prob"] == 0.975)
    for row in table[~misprint].itertuples():
        found = tail_null.critical_value(row.test.lower(), row.theta, 1 - row.prob)
        assert row.published == pytest.approx(found, rel={"E": 0.016, "T": 0.038}[row.test])


def test_inversion_against_the_cramer_von_mises_law():
    values, tail = tail_null.survival(1 / (np.pi * np.arange(1, 100_001)) ** 2)
    found = np.interp([0.34730, 0.46136, 0.74346, 1.16786], values, tail)
    np.testing.assert_allclose(found, [0.1, 0.05, 0.01, 0.001], rtol=1e-4)


@pytest.mark.parametrize(("name", "index"), [("e", [-50, -0.33, 2]), ("t", [-0.49, 0.7, 90])])
def test_pvalues_invert_critical_values(name, index):
    for level in (0.9, 0.05, 1e-8):
        values = tail_null.critical_value(name, index, level)
        np.testing.assert_allclose(tail_null.pvalue(name, index, values), level, rtol=1e-9)
    assert np.all(tail_null.pvalue(name, index, 0.0) > 0.999999)
    assert np.all(tail_null.pvalue(name, index, 1e6) < 1e-300)


@pytest.mark.parametrize("law", [bg.Pareto(1), bg.GeneralizedPareto(-0.5, loc=50)], ids=repr)
def test_the_level_holds(law):
    tests = condition_tests(largest(law.rvs((2000, 1000), rng=5), 100))
    assert abs(tests.reject(0.05).mean() - 0.05) < 4 * np.sqrt(0.05 * 0.95 / 2000)
    np.testing.assert_array_equal(tests.reject(0.05), tests.pvalue() < 0.05)


def test_power_against_a_law_in_no_domain():
    grid = np.linspace(0, 30, 30_001)
    hazards = np.random.default_rng(6).standard_exponential((300, 500))
    block = np.interp(hazards, grid + np.sin(grid), grid)
    assert condition_tests(largest(block, 50)).reject(0.05).mean() > 0.98 - 4 * 0.0115


def test_a_row_of_a_block_is_a_users_sample():
    block = bg.GEV(5, 1, 0.1).rvs((12, 200), rng=7)
    tests = condition_tests(largest(block, 25, shift=True))
    assert 0 < tests.uses_t.sum() < 12
    singles = [extreme_value_test(row, k=25, shift=True) for row in block]
    np.testing.assert_allclose([test.statistic for test in singles], tests.statistic)
    np.testing.assert_allclose([test.pvalue for test in singles], tests.pvalue())


def test_invariances():
    def value(x, **options):
        return extreme_value_test(x, k=40, **options).statistic

    assert value(1e-9 * LIVES**3, statistic="e") == pytest.approx(value(LIVES, statistic="e"))
    assert value(1e9 * (LIVES - 7), statistic="t") == pytest.approx(value(LIVES, statistic="t"))
    assert value(reference_lifetimes(0.5) + 10, statistic="e") == pytest.approx(0.218, abs=1e-3)
    assert value(3 - LIVES, extreme="min", shift=True) == pytest.approx(value(LIVES, shift=True))


def test_the_path_repeats_the_test_and_explains_its_gaps():
    path = extreme_value_path(LIVES, level=0.01).set_index("k")
    test = extreme_value_test(LIVES, k=40)
    assert (path.index.min(), path.index.max()) == (10, 50)
    assert path.loc[40, "pvalue"] == test.pvalue
    assert path.loc[40, "critical_value"] == test.critical_value(0.01)
    assert path.loc[40, "mle"] == pytest.approx(-0.268671, abs=1e-6)
    gaps = extreme_value_path(LIVES - np.median(LIVES), k=[20, 150])
    assert gaps["pvalue"].isna().tolist() == [False, True]
    assert "threshold must be positive" in gaps["note"][1]


def test_results_print_and_serialise():
    rounded = extreme_value_test(LIVES.round(1), k=60)
    assert "tied with another" in rounded.summary()
    assert "over a quarter" in rounded.summary()
    index = json.loads(json.dumps(extreme_value_index(LIVES, k=20).to_dict(), allow_nan=False))
    assert (index["n"], index["threshold"]) == (200, np.sort(LIVES)[-21])


@pytest.mark.parametrize(
    ("data", "options", "error", "message"),
    [
        (LIVES, {"k": 2}, bg.DataError, "k must be a whole number from 3 to 199"),
        (LIVES, {"k": 200}, bg.DataError, "k must be"),
        (LIVES, {"k": 10.5}, bg.DataError, "k must be"),
        (LIVES - 2, {"k": 20}, bg.DataError, "threshold must be positive"),
        (LIVES, {"k": 20, "extreme": "min"}, bg.DataError, "after negation"),
        (LIVES, {"k": 199, "shift": True}, bg.DataError, "smaller k"),
        (LIVES, {"k": 20, "shift": 3.0}, bg.DataError, "True or False"),
        (LIVES, {"k": 20, "statistic": "x"}, bg.DataError, "Unknown statistic"),
        ([1, 2, 3], {"k": 2}, bg.DataError, "at least 4"),
        (bg.Sample.type2(LIVES, 300), {"k": 20}, bg.DataError, "complete sample"),
        ([1, 2, 5, 5, 5], {"k": 3}, bg.EstimationError, "are equal"),
        (range(9), {"k": 4, "statistic": "t"}, bg.EstimationError, "no maximum"),
        (
            bg.GeneralizedPareto(-0.7).ppf(np.arange(0.5, 400) / 400),
            {"k": 200, "statistic": "t"},
            bg.EstimationError,
            "above -0.5",
        ),
    ],
)
def test_refusals(data, options, error, message):
    with pytest.raises(error, match=message):
        extreme_value_test(data, **options)


@pytest.mark.parametrize("seed", range(25))
def test_hard_samples_end_in_an_answer_or_our_error(seed):
    rng = np.random.default_rng(seed)
    x = rng.lognormal(size=rng.integers(4, 40)).round(rng.integers(0, 4))
    x[0] *= rng.choice([1, 1e12])
    x *= 10.0 ** rng.integers(-9, 10)
    for statistic, extreme in itertools.product(["auto", "e", "t"], ["max", "min"]):
        options = {"statistic": statistic, "extreme": extreme, "shift": bool(seed % 2)}
        try:
            test = extreme_value_test(x, k=rng.integers(3, x.size), **options)
        except bg.PybsgofError:
            continue
        assert test.statistic >= 0
        assert 0 < test.pvalue <= 1


def test_a_path_does_not_read_text_as_a_list():
    with pytest.raises(bg.DataError, match="got '10'"):
        bg.systems.extreme_value_path(LIVES, k="10")
