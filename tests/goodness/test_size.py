"""Quick checks of size and power. tests/stress/sweep.py measures the size in full."""

import numpy as np
import pytest

import pybsgof as bg
from pybsgof.distributions.registry import LIFETIME_FAMILIES
from pybsgof.estimation.methods import Estimator
from pybsgof.goodness.procedure import Procedure
from pybsgof.numerics.newton import Status
from tests.distributions.cases import TYPICAL
from tests.stress.batched import outcomes
from tests.stress.size import design_for, run_tests

CENSORED = ["type2", "progressive", "type1", "random"]
KINDS = ["complete", *CENSORED, "rounded", "rounded type2"]
pytestmark = pytest.mark.filterwarnings("ignore::pybsgof.CalibrationWarning")


def assert_rate(hits, expected, reference_samples=np.inf):
    variance = expected * (1 - expected) * (1 / len(hits) + 1 / reference_samples)
    assert abs(np.mean(hits) - expected) < 4 * np.sqrt(variance)


@pytest.mark.parametrize("kind", KINDS)
def test_size_under_each_design(kind):
    law = bg.BirnbaumSaunders(0.5)
    found = outcomes(law, design_for(kind, law, 30, 0.3), 1000, 19, seed=1)
    assert_rate(found.rejected, 0.05)
    assert_rate(found.pvalue <= 0.5, 0.5)


@pytest.mark.parametrize("kind", ["complete", "type2"])
@pytest.mark.parametrize(
    "law", [law for law in TYPICAL if type(law) in LIFETIME_FAMILIES], ids=repr
)
def test_pvalues_of_each_family_are_uniform_on_average(law, kind):
    pvalues = outcomes(law, design_for(kind, law, 30, 0.3), 100, 9, seed=1).pvalue
    assert abs(pvalues.mean() - 0.55) < 4 * np.sqrt(1 / 12 / pvalues.size)


def test_gof_itself_holds_its_level():
    law = bg.BirnbaumSaunders(0.5)
    designs = [design_for(kind, law, 30, 0.3) for kind in KINDS]
    pvalues = np.array(
        [t.pvalue for i, d in enumerate(designs) for t in run_tests(law, d, 80, i, n_resamples=19)]
    )
    assert_rate(pvalues <= 0.05, 0.05)
    assert_rate(pvalues <= 0.5, 0.5)


@pytest.mark.parametrize("kind", CENSORED)
def test_each_censored_design_has_power(kind):
    truth = bg.Weibull(1.5)
    tests = run_tests(truth, design_for(kind, truth, 100, 0.3), 50, 1, family="bs")
    rejected = [test.pvalue <= 0.05 for test in tests if test]
    assert np.mean(rejected) - 4 * np.sqrt(0.25 / len(rejected)) > 0.25


def rejections(law, step, resolution, samples):
    """Whether KL and Anderson-Darling reject each sample of 100 rounded to `step`."""
    rng, design = np.random.default_rng(1), bg.Rounded(bg.Complete(100), step)
    options = {"resolution": resolution, "n_resamples": 39, "rng": rng}

    def rejects(sample):
        try:
            return bg.gof(sample, **options).table.pvalue <= 0.05
        except bg.DataError:  # Ties have made KL zero, which the textbook test takes as rejection.
            return True, bg.gof(sample, statistic="ad", **options).pvalue <= 0.05

    return np.array([rejects(design.simulate(law, rng=rng)) for _ in range(samples)])


def test_rounding_ignored_and_allowed_for():
    law = bg.BirnbaumSaunders(0.17, 132)
    for hits, expected in zip(rejections(law, 5, 0, 200).T, [0.183, 0.178], strict=True):
        assert_rate(hits, expected, 400)
    for hits, expected in zip(rejections(law, 10, "auto", 200).T, [0.048, 0.035], strict=True):
        assert_rate(hits, expected, 400)


def test_spreading_the_ties_keeps_power():
    assert_rate(rejections(bg.Weibull(7, 140), 20, "auto", 60)[:, 0], 0.81, 400)


@pytest.mark.parametrize(("alpha", "expected"), [(0.2, 0.127), (2, 0.007)])
def test_a_table_made_at_one_shape_fails_at_another(alpha, expected):
    # At alpha = 1 the window with the best critical value is 5.
    procedure = Procedure.of(Estimator.of("bs"), bg.Complete(30), "kl", 5)
    table, data = (
        procedure.simulate(bg.BirnbaumSaunders(a), size, seed=seed, workers=1).values
        for a, size, seed in [(1, 40_000, 1), (alpha, 4000, 2)]
    )
    assert_rate(data < np.quantile(table, 0.05), expected, 4000)


def test_how_often_the_likelihood_has_no_maximum():
    block = bg.TypeII(20, 5)._draw(bg.BirnbaumSaunders(2), np.random.default_rng(1), 3000)
    assert_rate(Estimator.of("bs")(block).status == Status.LIMIT, 0.04, 200)
