import math

import numpy as np
import pytest
from scipy import stats

import pybsgof as bg
from pybsgof.distributions.registry import FAMILIES
from pybsgof.distributions.scipy_law import as_law
from pybsgof.systems import domain_of_attraction, parallel, parallel_series, series
from pybsgof.systems.indices import _SCIPY


class Disguised(bg.Distribution):
    """The same law, with nothing to recognise its family by."""

    def __init__(self, law):
        law = as_law(law)
        for hook in ("log_density", "log_survival", "log_distribution", "time_at_hazard"):
            setattr(self, hook, getattr(law, hook))
        self.support = law.support


def examples():
    for family in FAMILIES.values():
        free = [key for key, p in family.parameters.items() if not p.constant]
        yield family(**dict(zip(free, [1.5, 2.5, 0.4, 3], strict=False)))
    for name in _SCIPY:
        family = getattr(stats, name)
        yield as_law(family(*[1.5, 2.5][: family.numargs]))
    yield series(bg.LogLogistic(2), copies=3)
    yield parallel(bg.LogLogistic(2), copies=3)


@pytest.mark.parametrize("law", list(examples()), ids=repr)
@pytest.mark.parametrize("extreme", ["min", "max"])
def test_the_table_of_indices_agrees_with_the_laws_own_quantiles(law, extreme):
    known = domain_of_attraction(law, extreme=extreme)
    estimated = domain_of_attraction(Disguised(law), extreme=extreme)
    assert (known.source, estimated.source) == ("known", "estimated")
    assert estimated.gamma == pytest.approx(known.gamma, abs=0.01)
    assert estimated.domain == known.domain
    assert "is estimated" in estimated.notes[0]


def test_a_given_index_is_used_and_checked_where_it_can_be():
    assert domain_of_attraction(stats.rice(1), gamma=0).source == "given"
    wrong = domain_of_attraction(stats.weibull_min(c=2, scale=5), extreme="min", gamma=0.5)
    assert wrong.gamma == 0.5
    assert "is -0.5" in wrong.notes[0]


@pytest.mark.parametrize(
    ("law", "extreme", "loc", "scale"),
    [
        (bg.Pareto(2), "max", 0, 10),
        (stats.uniform(), "max", 1, 0.01),
        (bg.Exponential(2), "max", math.log(100) / 2, 0.5),
        (stats.cauchy(), "min", 0, 1 / math.tan(math.pi / 100)),
        (bg.Pareto(1, 3), "min", 3, 3 / 99),
        (stats.laplace(), "min", -math.log(50), 1),
    ],
)
def test_classical_constants_by_hand(law, extreme, loc, scale):
    found = domain_of_attraction(law, extreme=extreme, n=100)
    assert (found.classical_loc, found.classical_scale) == pytest.approx((loc, scale))


def test_a_stable_law_is_its_own_limit():
    found = domain_of_attraction(bg.Weibull(2, 3), extreme="min", n=100)
    assert (found.loc, found.scale, found.distance) == pytest.approx((0.3, 0.15, 0))
    assert found.to_dict()["domain"] == "weibull"
    assert "classical form" in found.summary()
    condition = parallel_series(bg.Weibull(2), n=100, l=2).thesis_condition()
    assert condition.log_ultimate == -np.inf
    assert condition.to_dict()["log_penultimate"] == "-inf"


@pytest.mark.parametrize(
    ("law", "expected"),
    [(stats.norm(), 0.125), (bg.Lognormal(0, 0.5), 0.54), (bg.BirnbaumSaunders(0.5), 0.45)],
)
def test_the_condition_fails_for_slowly_converging_laws(law, expected):
    n = 1e9
    condition = parallel_series(law, n=n, l=n * math.log(n)).thesis_condition()
    assert condition.error * math.log(n) == pytest.approx(expected, abs=0.006)
    assert condition.log_ultimate == pytest.approx(1 + math.log(condition.error * math.log(n)))


@pytest.mark.parametrize(("power", "holds"), [(0.9, False), (1.5, True), (2.2, False)])
def test_the_condition_for_uniform_components(power, holds):
    condition = parallel_series(stats.uniform(), n=1e6, l=1e6**power).thesis_condition()
    assert condition.error == pytest.approx(0.2707e-6, rel=1e-3)
    assert (condition.log_ultimate < 0) == holds
    assert ("give no guarantee" in condition.summary()) != holds


def test_an_error_lost_in_rounding_is_flagged():
    assert "rounding" in domain_of_attraction(bg.Exponential(), n=1e20).notes[0]


@pytest.mark.parametrize("options", [{"n": 1}, {"n": 0}, {"extreme": "both"}, {"gamma": np.nan}])
def test_bad_options(options):
    with pytest.raises(bg.DataError):
        domain_of_attraction(bg.Weibull(2), **options)
