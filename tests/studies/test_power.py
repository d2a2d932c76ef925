from contextlib import suppress

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import pybsgof as bg
from pybsgof.goodness.calibration import monte_carlo_pvalues
from pybsgof.studies import critical_values, nested, power, thresholds
from pybsgof.studies.critical import own_estimator
from pybsgof.studies.sets import Choice, SetOfTests
from tests.studies.helpers import assert_near, assert_rates

BS, WEIBULL = bg.BirnbaumSaunders, bg.Weibull(2)
QUICK = {"replicates": 200, "n_resamples": 199, "rng": 1}


def test_reference_powers_at_the_fitted_shape():
    """KL, A2, D and the combination at n = 30, from an independent program's 4,000 samples."""
    reference = {
        BS(0.3): (0.045, 0.052, 0.058, 0.050),
        BS(2): (0.046, 0.052, 0.052, 0.049),
        bg.Gamma(3): (0.171, 0.238, 0.211, 0.219),
        bg.Gamma(0.5): (0.724, 0.848, 0.816, 0.820),
        WEIBULL: (0.409, 0.496, 0.420, 0.474),
        bg.Beta(2, 1): (0.980, 0.944, 0.830, 0.972),
        stats.uniform(1, 1): (0.716, 0.399, 0.216, 0.640),
        bg.Pareto(2): (0.953, 0.945, 0.836, 0.954),
        bg.LogLogistic(1 / 0.3): (0.061, 0.193, 0.154, 0.161),
    }
    tests = ["kl", "ad", "ks", "combined"]
    table = power("bs", list(reference), n=30, window=4, statistic=tests, replicates=4000, rng=1)
    assert set(table.calibration) == {"interpolated"}
    assert_rates(table, np.ravel(list(reference.values())), 4000, 5e-4)


def test_a_fixed_table_does_not_hold_its_level():
    """At window 4 the reference is R's, and at window 5 an independent program's."""
    options = {"n": 30, "statistic": "kl", "window": [4, 5], "calibration": BS(1), "rng": 1}
    table = power("bs", [BS(0.2), BS(1), BS(2)], **options)
    assert_rates(table, [0.094, 0.127, 0.05, 0.05, 0.012, 0.007], 10_000, 5e-4)
    assert "does not hold its level" in table.attrs["notes"][0]


def test_the_correlation_is_the_weakest_pareto_test():
    reference = {
        bg.Weibull(0.5): (0.41, 0.77, 0.70, 0.74, 0.86, 0.98, 0.98, 0.97),
        bg.Lognormal(1, 1): (0.24, 0.58, 0.51, 0.56, 0.62, 0.92, 0.90, 0.88),
        bg.Gamma(3): (0.33, 0.70, 0.63, 0.67, 0.77, 0.97, 0.96, 0.95),
        bg.Gamma(0.8): (0.43, 0.78, 0.72, 0.75, 0.88, 0.99, 0.98, 0.98),
    }
    tests = ["nelson_aalen", "cvm_truncated", "ad_truncated", "kl_park"]
    options = {"n": [20, 40], "censored": 0.4, "statistic": tests, "replicates": 4000, "rng": 1}
    table = power("pareto", list(reference), **options)
    assert set(table.calibration) == {"exact"}
    assert_rates(table, np.ravel(list(reference.values())), 100_000, 5e-3)


def test_the_exact_power_of_a_fully_specified_test():
    """A sample wholly below the null's 1e-9 point has D = 1; under the null D has SciPy's law."""
    null = bg.Exponential()
    points = critical_values(null, n=12, statistic="ks", refit=False, replicates=50_000, rng=1)
    assert_near(points.critical_value, stats.kstwo.isf(points.level, 12), points.stderr)
    table = power(null, [null, bg.Exponential(1e12)], n=12, statistic="ks", rng=1)
    assert_rates(table, [0.05, 1])


@pytest.mark.filterwarnings("ignore::pybsgof.CalibrationWarning")
@pytest.mark.parametrize(
    ("family", "design", "calibrations"),
    [
        ("bs", bg.Complete(15), ["fitted", "nested"]),
        ("pareto", bg.TypeI(8, 1.3), ["fitted"]),  # A fifth of these samples are complete.
    ],
)
def test_the_power_is_that_of_gof_itself(family, design, calibrations):
    law, pvalues = bg.Gamma(0.7), np.ones(400)
    for seed in range(pvalues.size):
        with suppress(bg.DataError, bg.EstimationError):
            sample = design.simulate(law, rng=seed)
            pvalues[seed] = bg.gof(sample, family, n_resamples=199, rng=seed + 1000).pvalue
    for calibration in calibrations:
        options = {"design": design, "level": [0.05, 0.2], "replicates": 800, "rng": 1}
        table = power(family, law, calibration=calibration, **options)
        assert_rates(table, [np.mean(pvalues <= level) for level in table.level], pvalues.size)


def test_a_block_gives_each_sample_the_p_values_of_gof():
    design, options = bg.TypeI(20, 1.0), ["cvm", "combined"]
    battery = SetOfTests.of(own_estimator(WEIBULL, "mle", None), design, Choice.of(options, None))
    block = design._draw(bg.Lognormal(), np.random.default_rng(1), 3)
    routes = nested._together, nested._one_by_one
    together, alone = (
        np.array(list(f(battery, block, 1999, np.random.default_rng(2)))) for f in routes
    )
    assert_near(together.ravel(), alone.ravel(), np.sqrt(2 * alone * (1 - alone) / 1999).ravel())


def test_thresholds_decide_as_the_p_values_do():
    battery = SetOfTests.of(
        own_estimator(BS(1), "mle", None), bg.Complete(20), Choice.of(["ad", "kl+ad"], None)
    )
    generator = np.random.default_rng(1)
    (null,), (data,) = (battery.null_scores(law, generator, 999) for law in (BS(1), WEIBULL))
    rules = thresholds.Rules([table[None] for table in thresholds.from_null(battery, null, [0.05])])
    single, joint = (counts[0, 0] for counts in rules.rejections(battery, data, None))
    found = [monte_carlo_pvalues(row, null) for row in data]
    assert single == sum(parts[0] <= 0.05 for parts, _, _ in found)
    # The joint test splits the samples whose smallest p-value is the critical one or next to it.
    smallest = np.sort([parts.min() for parts, _, _ in found])
    assert abs(smallest[joint] - smallest[sum(p <= 0.05 for _, p, _ in found)]) < 0.0021


@pytest.mark.parametrize(
    ("family", "statistic", "route"),
    [
        ("weibull", "ad", "exact"),
        ("weibull", "kl", "interpolated"),
        ("lognormal", "kl", "interpolated"),
        ("exponential", "kl", "exact"),
        ("gamma", "ad", "interpolated"),
        ("inverse_power_lindley", "ad", "interpolated"),
        ("inverse_power_lindley", "kl", "nested"),
    ],
)
def test_the_route_follows_the_parameters_that_matter(family, statistic, route):
    table = power(family, WEIBULL, n=15, statistic=statistic, **QUICK | {"replicates": 10})
    assert table.calibration.item() == route


@pytest.mark.parametrize(
    "design",
    [
        bg.TypeI(25, 1.2),
        bg.RandomCensoring(25, bg.Exponential(0.3)),
        bg.Rounded(bg.Complete(25), 0.2),
    ],
    ids=lambda design: design.name,
)
def test_size_where_each_sample_needs_its_own_simulation(design):
    null = bg.Exponential()
    table = power(
        "exponential", null, design=design, level=0.25, n_resamples=19, replicates=300, rng=1
    )
    assert table.calibration.item() == "nested"
    assert_rates(table, 0.25)


def test_standard_errors_include_the_noise_of_the_critical_values():
    """With 399 null samples that noise is the larger part, so leaving it out would show."""
    options = {"statistic": ["kuiper", "kuiper+ad"], "n_resamples": 399, "replicates": 2000}
    runs = [
        power(bg.Exponential(), bg.Weibull(1.6), n=20, rng=s, workers=1, **options)
        for s in range(120)
    ]
    powers, errors = (np.array([run[name] for run in runs]) for name in ("power", "stderr"))
    claimed = np.sqrt(np.mean(errors**2, axis=0))
    assert (claimed > 2 * np.sqrt(0.25 / 2000)).all()
    assert_near(np.log(powers.std(axis=0, ddof=1) / claimed), 0, np.sqrt(0.5 / len(runs)))


def test_samples_without_an_estimate_are_counted():
    """An independent program found no maximum in 4 % of 200 such samples."""
    table = power("bs", BS(2), design=bg.TypeII(20, 5), n_resamples=199, replicates=2000, rng=1)
    assert_near(table.failed / 2000, 0.04, np.sqrt(0.04 * 0.96 / 200))
    assert table.failed.item() > 0
    assert "could not be tested" in table.attrs["notes"][-1]


def test_values_outside_the_family_are_failures():
    table = power("weibull", [stats.norm(2), stats.norm(-9)], n=10, statistic="ad", **QUICK)
    share = 1 - stats.norm.cdf(2) ** 10
    assert_near(table.failed[0] / 200, share, np.sqrt(share * (1 - share) / 200))
    assert (table.failed[1], table.power[1]) == (200, 0)


def test_a_cell_depends_on_neither_the_others_nor_the_unit():
    alone = power("bs", {"a": WEIBULL}, n=20, **QUICK)
    among = power("bs", {"b": bg.Gamma(2), "a": bg.Weibull(2, 1e9)}, n=[10, 20], **QUICK)
    assert among.power.iloc[-1] == alone.power.item()


def test_a_shape_that_matters_to_one_alternative_only():
    """Near alpha = 0 the law is lognormal, and A2 does not depend on alpha. At 2.5 it does."""
    table = power("bs", [BS(0.001), BS(2.5)], n=20, statistic="ad", n_resamples=1999, rng=1)
    assert table.calibration.tolist() == ["exact", "interpolated"]
    assert_rates(table, 0.05)


def test_a_location_may_take_its_unit_from_a_constant():
    table = power("log_bs", bg.LogBS(1, 3), n=20, statistic="ad", **QUICK)
    assert table.calibration.item() == "interpolated"
    assert_rates(table, 0.05)


def test_critical_values_calibrate_a_study():
    options = {"n": [8, 20], "statistic": ["kl", "ad"], "window": [1, 5], "level": [0.1, 0.05]}
    points = critical_values(BS(1), replicates=60_000, rng=1, **options)
    assert points.groupby("n").window.max().tolist() == [1, 5]
    table = power("bs", BS(1), calibration=points, rng=2, **options)
    assert_rates(table, table.level, 60_000)


def test_critical_values_and_their_errors_follow_the_exact_law():
    options = {"n": 5, "statistic": "ks", "refit": False, "level": 0.05, "replicates": 24_000}
    runs = pd.concat(critical_values(WEIBULL, rng=seed, workers=1, **options) for seed in range(60))
    z = (runs.critical_value - stats.kstwo.isf(0.05, 5)) / runs["stderr"]
    assert_near([z.mean(), z.std()], [0, 1], np.sqrt([1 / 60, 1 / 120]))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"n": None}, "either n"),
        ({"design": bg.Complete(5)}, "either n"),
        ({"n": None, "design": 20}, "design must be"),
        ({"n": None, "design": bg.Complete(9), "censored": 0.5}, "censored goes with n"),
        ({"n": []}, "n is empty"),
        ({"n": 2}, "Too few failures"),
        ({"censored": 30}, "fraction, at least 0"),
        ({"statistic": "kll"}, "Did you mean 'kl'"),
        ({"window": 10}, "window must be"),
        ({"window": 2, "statistic": "ad"}, "window applies"),
        ({"level": 5}, "between 0 and 1"),
        ({"level": 0.001, "n_resamples": 99}, "n_resamples of at least 999"),
        ({"replicates": 1e12}, "replicates must be"),
        ({"alternative": "weibull"}, "must be a distribution"),
        ({"alternative": bg.Weibull([1, 2])}, "arrays for parameters"),
        ({"calibration": "exact"}, "Unknown calibration"),
        ({"calibration": pd.DataFrame({"x": [1]})}, "column critical_value"),
        ({"calibration": pd.DataFrame({"critical_value": [1]})}, "joint test"),
        (
            {"calibration": pd.DataFrame({"n": [9], "critical_value": [1]}), "statistic": "ad"},
            "0 critical values for n 20",
        ),
        ({"executor": "dask"}, "executor must be"),
        ({"checkpoint": True}, "path of a file"),
    ],
)
def test_bad_options_are_named(options, message):
    with pytest.raises(bg.DataError, match=message):
        power(**{"family": "bs", "alternative": WEIBULL, "n": 20} | options)


def test_critical_values_need_a_family_and_one_statistic():
    with pytest.raises(bg.DataError, match="no family"):
        critical_values(stats.expon(), n=10)
    with pytest.raises(bg.DataError, match="joint test"):
        critical_values(WEIBULL, n=10, statistic="combined")


@pytest.mark.parametrize(
    "design", [bg.Hybrid(60, 45, 1.2), bg.Inspections(60, [0.3, 0.6, 0.9, 1.2], [3, 3, 3])], ids=str
)
def test_hybrid_and_inspection_designs_are_studied(design):
    laws, how = [bg.Exponential(1), bg.Weibull(3)], {"design": design, "replicates": 200, "rng": 1}
    table = bg.studies.power("exponential", laws, n_resamples=19, **how)
    assert abs(table.power[0] - 0.05) < 4 * np.sqrt(0.05 * 0.95 / 200)
    assert table.power[1] > 0.9
    rate = bg.studies.estimators(laws[0], **how).iloc[0]
    assert abs(rate.bias) < 1 / 30 + 4 * rate.bias_stderr  # About 1 / failures, at most.
