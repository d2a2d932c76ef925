import json
import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import pybsgof as bg
from pybsgof.goodness.calibration import critical_value, monte_carlo_pvalues
from pybsgof.goodness.statistics import statistics_for
from tests.distributions.cases import TYPICAL, constants

X = bg.BirnbaumSaunders(0.5, 2).rvs(30, rng=1)
ALUMINIUM = bg.datasets.load("aluminium_31kpsi")


def test_pvalues_by_hand():
    null = np.array([[1.0, 4], [2, 1], [3, 2], [5, 0]])
    parts, joint, smallest = monte_carlo_pvalues(np.array([4.0, 3]), null)
    assert_allclose(parts, [2 / 5, 2 / 5])
    assert_allclose(smallest, [1 / 5, 4 / 5, 3 / 5, 1 / 5])
    assert joint == 3 / 5
    assert monte_carlo_pvalues(np.array([np.inf]), np.array([[1.0], [np.inf]]))[1] == 2 / 3


def test_the_critical_value_agrees_with_the_pvalue():
    null = np.arange(1.0, 100)
    assert (critical_value(null, 0.05, True), critical_value(null, 0.05, False)) == (95, 5)
    assert monte_carlo_pvalues(np.array([95.01]), null[:, None])[1] == 0.05
    assert monte_carlo_pvalues(np.array([95.0]), null[:, None])[1] == 0.06
    assert critical_value(null, 0.001, True) == np.inf


def test_a_seed_gives_one_result_whatever_the_workers():
    first, second = (bg.gof(X, rng=7, workers=workers) for workers in (1, 3))
    assert np.array_equal(first.null_distribution, second.null_distribution)
    assert first.to_dict() == second.to_dict()
    assert bg.gof(X, rng=8).pvalue != first.pvalue


@pytest.mark.parametrize("rng", [None, np.random.default_rng(1)])
def test_the_recorded_seed_repeats_the_test(rng):
    first = bg.gof(X, n_resamples=199, rng=rng)
    assert bg.gof(X, n_resamples=199, rng=first.seed).to_dict() == first.to_dict()


def test_the_parts_of_a_combined_test_are_the_single_tests():
    combined = bg.gof(X, n_resamples=999, rng=1)
    for name, row in combined.table.iterrows():
        single = bg.gof(X, statistic=name, n_resamples=999, rng=1)
        assert (single.statistic, single.pvalue) == (row.statistic, row.pvalue)
        assert single.critical_value(0.1) == combined.critical_value(0.1, statistic=name)
    assert list(combined.table.index) == ["kl", "ad"]
    assert combined.statistic <= combined.pvalue <= 2 * combined.statistic


@pytest.mark.parametrize("factor", [1e-9, 1 / 60, 1e9])
def test_units_change_nothing_even_with_ties(factor):
    base, scaled = (bg.gof(ALUMINIUM * f, n_resamples=499, rng=1) for f in (1, factor))
    assert scaled.resolution == pytest.approx(factor)
    assert_allclose(scaled.table.statistic, base.table.statistic, rtol=1e-9)
    assert scaled.pvalue == base.pvalue


def test_a_fully_specified_null_has_the_classical_law():
    law = bg.BirnbaumSaunders(0.6, 2.2)
    test = bg.gof(X, law, statistic="ks", rng=1)
    theirs = stats.kstest(X, stats.fatiguelife(0.6, scale=2.2).cdf)
    assert test.statistic == pytest.approx(theirs.statistic)
    assert test.pvalue == pytest.approx(theirs.pvalue, abs=4 * test.mc_error)
    assert bg.gof(X, fixed=law.params, statistic="ks", rng=1).pvalue == test.pvalue


def test_a_frozen_scipy_law_is_a_fully_specified_null():
    ours = bg.gof(X, bg.Weibull(2, 2.5), n_resamples=1999, rng=1)
    theirs = bg.gof(X, stats.weibull_min(2, scale=2.5), n_resamples=1999, rng=1)
    assert_allclose(theirs.table.statistic, ours.table.statistic, rtol=1e-10)
    assert theirs.pvalue == pytest.approx(ours.pvalue, abs=4 * np.sqrt(2) * ours.mc_error)
    assert "scipy.stats.weibull_min(2, scale=2.5)" in str(pickle.loads(pickle.dumps(theirs)))


def test_data_outside_a_specified_law_reject_it_with_the_reason():
    test = bg.gof(X, bg.GEV(2, 0.5, -0.5), n_resamples=99, rng=1)
    assert test.pvalue == 0.01
    assert "outside the support" in str(test)


def test_the_search_takes_the_window_with_the_best_critical_value():
    options = {"statistic": "kl", "rng": 1}
    chosen = bg.gof(X, window="search", **options)
    points = [bg.gof(X, window=w, **options).critical_value() for w in range(1, 11)]
    assert points[chosen.window - 1] == chosen.critical_value()
    assert chosen.critical_value() > max(points) - 0.004  # twice the Monte Carlo error of a point


def test_ties_are_treated_as_rounding_and_the_result_says_so():
    test = bg.gof(ALUMINIUM, window=1, n_resamples=99, rng=1)
    assert (test.resolution, test.design.name) == (1, "rounded")
    assert "rounded to steps of 1" in str(test)
    assert test.fit.params == bg.fit(ALUMINIUM).params
    assert bg.gof(ALUMINIUM, resolution=5, n_resamples=99).resolution == 5
    assert bg.gof(X, n_resamples=99).resolution == 0
    assert "no grid" in str(bg.gof([*X, X[0]], n_resamples=99))


@pytest.mark.filterwarnings("ignore::pybsgof.CalibrationWarning")
def test_replicates_with_no_maximum_are_scored_and_counted():
    test = bg.gof(bg.Sample.type2([57, 86, 118, 174, 260], 20), n_resamples=1999, rng=1)
    assert test.n_at_limit > 0
    assert test.null_distribution.size == 1999
    assert any(note.startswith(f"{test.n_at_limit} of the 1,999") for note in test.notes)


@pytest.mark.filterwarnings("ignore::pybsgof.CalibrationWarning")
def test_replicates_with_too_few_failures_are_counted():
    test = bg.gof(bg.Sample([3, 5, 6, 7], [1, 1, 1, 0], [1, 1, 1, 10**9]), "weibull", rng=1)
    assert test.n_failed == 9999 - test.null_distribution.size
    assert test.n_failed / 9999 == pytest.approx(stats.poisson(3).cdf(2), abs=4 * 0.005)
    assert "fewer than 3 failures" in " ".join(test.notes)


@pytest.mark.parametrize("law", TYPICAL, ids=lambda law: law.name)
def test_every_family_takes_every_statistic(law):
    x = law.ppf((np.arange(40) + 0.5) / 40)
    names = list(statistics_for(type(law), bg.Complete(40)))
    test = bg.gof(x, type(law), statistic=names, fixed=constants(law), n_resamples=39, rng=1)
    assert test.table.pvalue.min() > 0.2  # A perfect sample fits better than random ones.
    assert np.isfinite(test._null_parts).all()


def test_a_result_prints_pickles_and_serialises():
    test = bg.gof(bg.datasets.load("wood_beams"), rng=1)
    assert "progressive type II" in str(test)
    assert test.verdict().startswith("The data reject")
    assert test.verdict(0.0005).startswith("The data do not reject")
    assert bg.gof(X, n_resamples=9).verdict().startswith("Too few samples")
    stored = json.loads(json.dumps(test.to_dict(), allow_nan=False))
    assert stored == pickle.loads(pickle.dumps(test)).to_dict()
    assert (stored["pvalue"], stored["params"]) == (test.pvalue, test.fit.params)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"statistic": "kuipr"}, "Did you mean 'kuiper'"),
        ({"statistic": []}, "statistic is empty"),
        (
            {"statistic": "laio"},
            "not defined for the Birnbaum-Saunders distribution.*Use: combined, kl",
        ),
        ({"data": bg.Sample(X, X < 3), "statistic": "kl"}, "random right.*Use: combined, ad"),
        ({"data": bg.Sample.interval([0, 1, 2], [1, 2, np.inf], [4] * 3)}, "Too few cells to test"),
        ({"data": [1, 2]}, "needs at least 3, and there are 2"),
        ({"data": [1, 2, 4], "family": "pareto"}, "needs at least 4"),
        ({"window": 15}, "With 30 failures, window must be a whole number from 1 to 14"),
        ({"window": 0}, "window must be"),
        ({"window": 2, "statistic": "ad"}, "window applies to"),
        ({"resolution": -1}, "resolution must be"),
        ({"resolution": 1e-300}, "finer than these numbers"),
        ({"resolution": 100}, "resolution"),
        ({"n_resamples": 0}, "n_resamples must be"),
        ({"n_resamples": 10**9}, "n_resamples must be"),
        ({"rng": -1}, "rng must be"),
        ({"workers": 0}, "workers must be"),
        ({"data": ALUMINIUM, "resolution": 0, "window": 1}, "Ties make a spacing zero"),
        ({"data": [1, 1, 2, 3, 5, 8], "family": "pareto", "resolution": 0}, "smallest failures"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(bg.DataError, match=message):
        bg.gof(**{"data": X} | options)


@pytest.mark.filterwarnings("ignore::pybsgof.CalibrationWarning")
def test_coarse_rounding_is_tested_on_its_cells_and_says_so():
    law = bg.BirnbaumSaunders(2)
    x = np.maximum(np.rint(law.ppf((np.arange(100) + 0.5) / 100)), 1)
    for statistic in ("combined", ["kl", "ad"]):
        test = bg.gof(x, statistic=statistic, n_resamples=99, rng=1)
        assert "how many failures fall in each step" in " ".join(test.notes)
        assert test.table.statistic["ad"] < 0.1  # Even spreading would give more than 5.
    assert "in each step" not in " ".join(bg.gof(ALUMINIUM, n_resamples=99).notes)


def test_a_law_fitted_to_the_same_data_is_no_specified_null():
    x = bg.Weibull(2, 3).rvs(20, rng=1)
    with pytest.warns(bg.CalibrationWarning, match="fit of these very data"):
        bg.gof(x, bg.fit(x, "weibull").distribution, n_resamples=19, rng=1)
    assert not bg.gof(x, bg.Weibull(2, 3), n_resamples=19, rng=1).cautions


@pytest.mark.parametrize(
    ("data", "options", "cause"),
    [
        (X, {}, None),
        (bg.Sample(X, np.arange(30) % 3 > 0), {}, None),
        (bg.Sample(X, np.arange(30) % 4 == 0), {"family": bg.Weibull(2, 3)}, None),
        (X, {"family": "bs_t"}, "three or more parameters"),
        (bg.Sample(X, np.arange(30) % 4 == 0), {}, "not planned"),
        (bg.datasets.load("insulating_fluid"), {}, "alpha is large"),
        (bg.Sample([1, 2, 3, 4, 6], count=[20, 9, 4, 1, 1]), {}, "one rounding step"),
        (bg.Sample(X, np.arange(30) % 3 > 0), {"statistic": "ad"}, "martingale"),
    ],
)
def test_a_conservative_test_says_so(data, options, cause):
    test = bg.gof(data, n_resamples=19, rng=1, **options)
    assert test.conservative == (cause is not None)
    assert cause is None or cause in " ".join(test.notes)


def test_a_given_law_is_not_spoken_of_as_its_family():
    test = bg.gof(X, bg.Weibull(2, 50), n_resamples=99, rng=1)
    assert test.verdict().startswith("The data reject this Weibull distribution")
    assert "other families" not in test.verdict()
    assert "fitted by" not in str(test.fit)


@pytest.mark.parametrize(("failures", "scale"), [([], 2), ([1.0], 2), ([1.0, 2, 3, 4], 1000)])
def test_the_number_of_failures_counts_against_a_given_law(failures, scale):
    time = np.append(failures, np.full(20, 5.5))
    test = bg.gof(bg.Sample(time, time < 5.5), bg.Weibull(2, scale), n_resamples=99, rng=1)
    assert (test.pvalue, test.n_failed) == (0.01, 0)


def test_an_estimated_end_of_the_support_does_not_blind_the_test():
    test = bg.gof(X, "pareto", fixed={"shape": 1}, n_resamples=99, rng=1)
    assert list(test.table.index) == ["kl", "cvm"]
    assert np.isfinite(test.table.statistic).all()
    with pytest.raises(bg.DataError, match="estimate of scale is one of the failures"):
        bg.gof(X, "pareto", fixed={"shape": 1}, statistic="ad")


@pytest.mark.parametrize("options", [{"refit": False}, {"fixed": {"scale": X.min()}}])
def test_a_failure_at_the_end_of_the_support_is_no_rejection(options):
    with pytest.raises(bg.DataError, match="exactly at an end"):
        bg.gof(X, "pareto", **options)


def test_a_null_of_several_laws_at_once_is_refused():
    with pytest.raises(bg.DataError, match="arrays for parameters"):
        bg.gof([80, 95, 101, 130], stats.norm([100, 90], 50))
