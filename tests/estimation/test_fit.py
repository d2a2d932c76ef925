"""What holds for every family and method."""

import json
import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import integrate, stats

import pybsgof as bg
from pybsgof.estimation.distances import DISTANCES
from pybsgof.estimation.methods import Estimator
from tests.distributions.cases import TYPICAL, constants

typical_laws = pytest.mark.parametrize("law", TYPICAL, ids=lambda law: law.name)
X = bg.Weibull(2, 3).rvs(25, rng=1)


def ideal(law, n):
    return law.ppf((np.arange(n) + 0.5) / n)


@typical_laws
@pytest.mark.parametrize("method", ["cvm", "ad", "adr", "adl", "ad2r", "ad2l", "ad2", "ks"])
def test_a_perfect_sample_gives_its_law_back(law, method):
    fit = bg.fit(ideal(law, 15), type(law), method=method, fixed=constants(law))
    assert_allclose(list(fit.params.values()), list(law.params.values()), rtol=1e-4)


@typical_laws
def test_exact_class_frequencies_give_their_law_back(law):
    cuts = np.concatenate([[-np.inf], law.ppf(np.arange(1, 20) / 20), [np.inf]])
    fit = bg.fit(bg.Sample.interval(cuts[:-1], cuts[1:]), type(law), fixed=constants(law))
    assert_allclose(list(fit.params.values()), list(law.params.values()), rtol=2e-4)
    assert fit.loglik == pytest.approx(20 * np.log(1 / 20), abs=1e-9)


@typical_laws
def test_a_block_is_fitted_as_its_samples_are_one_by_one(law):
    estimator = Estimator.of(type(law), fixed=constants(law))
    with np.errstate(all="ignore"):
        block = bg.RandomCensoring(150, law)._draw(law, np.random.default_rng(1), 3)
        together = block.loglik(estimator(block).law)
        rows = [block.rows(np.array([row])) for row in range(3)]
        assert_allclose(together, [row.loglik(estimator(row).law)[0] for row in rows], atol=1e-7)
        assert np.all(together >= block.loglik(law))


@pytest.mark.parametrize("law", [law for law in TYPICAL if len(law.params) == 2], ids=repr)
def test_fixing_a_parameter_at_its_estimate_changes_nothing(law):
    for sample in (law.rvs(40, rng=1), bg.TypeII(40, 30).simulate(law, rng=1)):
        free = bg.fit(sample, type(law))
        for key, value in free.params.items():
            held = bg.fit(sample, type(law), fixed={key: value})
            assert held.loglik == pytest.approx(free.loglik, abs=1e-8)
            assert held.aic == pytest.approx(free.aic - 2, abs=1e-7)
            assert key not in held.stderr


@pytest.mark.parametrize(
    ("method", "weight"),
    [
        ("cvm", lambda u: 1),
        ("ad", lambda u: 1 / (u * (1 - u))),
        ("adr", lambda u: 1 / (1 - u)),
        ("adl", lambda u: 1 / u),
        ("ad2r", lambda u: (1 - u) ** -2),
        ("ad2l", lambda u: u**-2),
        ("ad2", lambda u: u**-2 + (1 - u) ** -2),
    ],
)
def test_each_distance_is_its_integral(method, weight):
    u = np.array([0.1, 0.35, 0.35, 0.9])
    exact = integrate.quad(lambda v: (np.mean(u <= v) - v) ** 2 * weight(v), 0, 1, points=u)[0]
    assert DISTANCES[method](u, bg.Beta(1, 1)) == pytest.approx(4 * exact, rel=1e-10)


def test_mixed_censoring_against_scipy():
    data = stats.CensoredData(X[:15], left=[1, 2], right=[3, 5], interval=[[1, 2], [2, 4.5]])
    shape, _, scale = stats.weibull_min.fit(data, floc=0)
    assert_allclose(list(bg.fit(data, "weibull").params.values()), [shape, scale], rtol=1e-4)


def test_counts_equal_repeated_rows():
    event, count = np.arange(25) % 3 > 0, np.arange(25) % 4
    short, long = bg.Sample(X, event, count), bg.Sample(X.repeat(count), event.repeat(count))
    assert bg.fit(short).params == bg.fit(long).params


def test_degrees_of_freedom_estimated_fixed_and_at_the_edge():
    data = bg.datasets.load("aluminium_31kpsi")
    free, held = bg.fit(data, "bs_t"), bg.fit(data, "bs_t", fixed={"df": 8})
    assert 7 < free.params["df"] < 9
    assert 0 < free.loglik - held.loglik < 0.01
    light = bg.fit(np.linspace(10, 20, 30), "bs_t")
    assert light.params["df"] == 100
    assert "end of the range searched" in str(light)
    assert light.confint(method="profile").loc["df", "upper"] == 100


class OwnWeibull(bg.Family):
    shape = bg.Parameter()
    scale = bg.Parameter()

    def log_density(self, x):
        return np.log(self.shape / x) + self.shape * np.log(x / self.scale) + self.log_survival(x)

    def log_survival(self, x):
        return -((x / self.scale) ** self.shape)


@pytest.mark.parametrize("factor", [1e-9, 1, 1e9])
@pytest.mark.parametrize("method", ["mle", *DISTANCES])
def test_a_users_family_equals_the_built_in_one(method, factor):
    own, built_in = (bg.fit(X * factor, f, method=method) for f in (OwnWeibull, "weibull"))
    assert_allclose(list(own.params.values()), list(built_in.params.values()), rtol=1e-6)


def test_a_users_family_gets_tests_and_intervals():
    sample = bg.Sample.type2(np.sort(X)[:18], 25)
    own, built_in = (bg.gof(sample, f, n_resamples=199, rng=1) for f in (OwnWeibull, "weibull"))
    assert_allclose(own.table.statistic, built_in.table.statistic, rtol=1e-6)
    assert own.pvalue == built_in.pvalue
    assert_allclose(*(t.fit.quantile(0.1)[["lower", "upper"]] for t in (own, built_in)), rtol=1e-6)


def test_a_result_prints_pickles_and_serialises():
    fit = bg.fit(X, "Birnbaum-Saunders", method="MLE")
    assert fit.aic == pytest.approx(4 - 2 * fit.distribution.logpdf(X).sum())
    assert fit.bic - fit.aic == pytest.approx(2 * np.log(25) - 4)
    assert "complete sample of 25" in repr(fit)
    assert fit._repr_html_().startswith("<pre>Birnbaum-Saunders")
    stored = json.loads(json.dumps(fit.to_dict(), allow_nan=False))
    assert stored == pickle.loads(pickle.dumps(fit)).to_dict()
    assert (stored["format"], stored["params"], stored["design"]) == (1, fit.params, "complete")


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        ([5, 5, 5], {}, "constant: all 3 failures are at 5"),
        ([5], {}, "Too few failures"),
        (bg.Sample([1, 2], [0, 0]), {}, "All 2 units are censored"),
        (bg.Sample([2, 1], [1, 0]), {"family": "weibull"}, "Too few failures"),
        (np.linspace(1, 2, 20), {"family": "gpd"}, "no maximum.*shape goes to -0.95"),
        (stats.t(3).ppf(np.arange(1, 30) / 30), {"family": "sinh_normal"}, "no maximum"),
        (1e9 + np.arange(9.0), {"family": "power_lindley"}, "floating-point.*other units"),
        (bg.Sample.interval([0, 10], [10, None], count=[3, 7]), {}, "Too few failures"),
        (bg.Sample.interval([0, 0], [1, 2]), {"family": "weibull"}, "No estimate"),
        (bg.Sample.interval([0, 1], [1, 2]), {"family": "weibull"}, "could have failed at about 1"),
        (bg.Sample([5, 5, 3], [1, 1, 0]), {}, "Too few failures"),
        (bg.Sample.interval([0, 1], [2, 3]), {"family": "weibull"}, "No estimate"),
    ],
)
def test_where_no_estimate_exists_the_error_says_why(data, options, message):
    with pytest.raises(bg.EstimationError, match=message):
        bg.fit(data, **options)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"family": "weibul"}, "Did you mean 'weibull'"),
        ({"family": stats.weibull_min}, "family must be a name"),
        ({"method": "mel"}, "Did you mean 'mle'"),
        ({"fixed": {"alhpa": 1}}, "Did you mean 'alpha'"),
        ({"fixed": {"alpha": -1}}, "alpha must be"),
        ({"fixed": [1]}, "fixed must map"),
        ({"family": "weibull", "method": "modified_moments"}, "use: mle, cvm, ks"),
        (
            {"data": bg.Sample.type2([1, 2, 3], 5), "method": "ad"},
            r"complete data.*use: mle, mps\.",
        ),
        ({"family": "bs_kotz", "fixed": {"q": 2}}, "cannot be maximised.*cvm"),
    ],
)
def test_choices_with_no_meaning_list_those_that_work(options, message):
    with pytest.raises(bg.DataError, match=message):
        bg.fit(**{"data": X} | options)
