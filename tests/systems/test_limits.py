import json
import math
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import pybsgof as bg
from pybsgof.systems import parallel_series as PS
from pybsgof.systems import series_parallel as SP

TABLES = Path(__file__).parents[1] / "published" / "tables"
COMPONENTS = {
    "exponential": bg.Exponential(),
    "uniform": stats.uniform(),
    "weibull(0.5)": bg.Weibull(0.5),
    "weibull(2)": bg.Weibull(2),
    "lognormal(0.5)": bg.Lognormal(0, 0.5),
    "birnbaum_saunders(0.5)": bg.BirnbaumSaunders(0.5),
}
WEIBULL = COMPONENTS["weibull(2)"]
far_models = pytest.mark.filterwarnings("ignore::pybsgof.ApproximationWarning")


def rows(name):
    return list(pd.read_csv(TABLES / name).itertuples())


def four_digits(value):
    return pytest.approx(value, rel=6e-4)


@far_models
@pytest.mark.parametrize("row", rows("systems_reference_direct.csv"), ids=lambda row: row.Index)
def test_direct_constants(row):
    system = {"ps": PS, "sp": SP}[row.kind](COMPONENTS[row.component], n=row.n, l=row.l)
    gumbel, gev = system.limit("ultimate"), system.limit("penultimate")
    np.testing.assert_allclose([gev.loc, gev.scale], [row.loc, row.scale], rtol=1e-8)
    assert (gumbel.loc, gumbel.scale, gumbel.shape) == (gev.loc, gev.scale, 0)
    assert gev.shape == pytest.approx(row.theta, abs=2e-8)
    assert gumbel.distance == four_digits(row.sup_ultimate)
    assert gev.distance == four_digits(row.sup_penultimate)
    np.testing.assert_allclose(
        [system.ppf(0.1), gumbel.quantile(0.1), gev.quantile(0.1)],
        [row.b10_exact, row.b10_ultimate, row.b10_penultimate],
        rtol=1e-7,
    )


@far_models
@pytest.mark.parametrize("row", rows("systems_reference_thesis.csv"), ids=lambda row: row.Index)
def test_thesis_constants_and_their_mirror_image(row):
    families = {
        "gev_min": (bg.GEVMin, bg.GEV),
        "gpd_min": (bg.GeneralizedParetoMin, bg.GeneralizedPareto),
    }
    for layout, family, sign in zip((PS, SP), families[row.component], (1, -1), strict=True):
        system = layout(family(shape=row.gamma), n=row.n, l=row.l)
        for model, constants, shape, distance in [
            ("ultimate", "thesis", 0, row.sup_ultimate),
            ("penultimate", "thesis", row.theta_leading, row.sup_penultimate_leading),
            ("penultimate", "thesis_exact", row.theta_exact, row.sup_penultimate_exact),
        ]:
            found = system.limit(model, constants=constants)
            expected = [sign * row.loc, row.scale, shape]
            np.testing.assert_allclose([found.loc, found.scale, found.shape], expected, rtol=1e-7)
            assert found.distance == four_digits(distance)


@pytest.mark.parametrize("gamma", [-2, -0.5, 0, 1])
def test_the_two_rates_of_convergence(gamma):
    def rescaled(n):
        system = PS(bg.GEVMin(shape=gamma), n=n, l=10)
        ultimate = system.limit("ultimate", constants="thesis").distance * math.log(n)
        penultimate = system.limit(constants="thesis_exact").distance * math.log(n) ** 2
        return np.array([ultimate, penultimate]) / abs(gamma + 1)

    np.testing.assert_allclose(rescaled(1e300), [0.2401, 0.2139], atol=1.5e-3)
    np.testing.assert_allclose(rescaled(1e9), [0.2401, 0.2139], rtol=0.11)


def test_rates_for_components_that_are_not_stable():
    for system, n, size, expected in [
        (PS(bg.Gamma(2), n=1e30, l=1e30**1.25), 1e30, 0.5, [0.238, 0.210]),
        (SP(bg.Exponential(), n=1e9, l=1e10), 1e9, 1, [0.236, 0.207]),
    ]:
        ultimate = system.limit("ultimate", constants="thesis").distance * math.log(n)
        penultimate = system.limit(constants="thesis_exact").distance * math.log(n) ** 2
        np.testing.assert_allclose(np.array([ultimate, penultimate]) / size, expected, atol=1e-3)


def test_exponential_strings_converge_like_one_over_n():
    system = PS(bg.Exponential(), n=10**4, l=3)
    assert system.limit("ultimate").distance == pytest.approx(0.0677e-4, rel=1e-3)
    assert system.limit().distance == pytest.approx(0.0590e-4, rel=1e-3)


@pytest.mark.parametrize(
    ("layout", "law", "l", "shape"),
    [(PS, stats.uniform(), 4, -0.25), (PS, bg.Pareto(2), 4, 0.125), (SP, WEIBULL, 3, -1 / 6)],
)
def test_the_other_tail_sets_the_limit_for_fixed_l(layout, law, l, shape):
    assert layout(law, n=1e12, l=l).limit().shape == pytest.approx(shape, abs=1e-4)


def test_stable_components_avoid_the_cancellation_in_the_location():
    system = PS(bg.GEVMin(shape=2), n=1e9, l=10)
    assert system.limit(constants="thesis").loc == pytest.approx(0.3836, abs=1e-4)
    with pytest.warns(bg.ApproximationWarning, match="far from"):
        spoilt = PS(bg.GeneralizedParetoMin(2), n=1e9, l=10).limit(constants="thesis")
    assert "Rounding error" in spoilt.notes[0]


def test_a_far_model_warns():
    with pytest.warns(bg.ApproximationWarning, match="far from the exact distribution"):
        found = PS(bg.BirnbaumSaunders(0.5), n=1e4, l=100).limit(constants="thesis")
    assert found.distance == pytest.approx(1, abs=0.01)
    assert "far from" in found.summary()


def test_a_negative_life_warns():
    system = SP(bg.Exponential(), n=20, l=2)
    with pytest.warns(bg.ApproximationWarning) as caught:
        found = system.limit("ultimate")
    assert any("negative life" in str(warning.message) for warning in caught)
    assert caught[0].filename == __file__
    with pytest.warns(bg.ApproximationWarning, match="negative life"):
        assert found.quantile(0.1) == pytest.approx(-0.061, abs=1e-3)


def test_a_law_narrower_than_floating_point_has_no_model():
    with pytest.raises(bg.EstimationError, match="floating-point"):
        PS(bg.GEVMin(shape=-2), n=100, l=1e12).limit()


@pytest.mark.parametrize("unit", [1e-9, 1e9])
def test_a_model_follows_the_unit(unit):
    base, scaled = (SP(bg.Weibull(2, scale), n=100, l=10).limit() for scale in (1, unit))
    np.testing.assert_allclose(
        [scaled.loc / unit, scaled.scale / unit, scaled.shape, scaled.distance],
        [base.loc, base.scale, base.shape, base.distance],
        rtol=1e-8,
    )


def test_shares_and_whole_system_model_of_two_groups():
    system = PS([bg.Exponential(), WEIBULL], n=[30, 70], l=10)
    found = system.dominance()
    assert found.dominant == 1
    np.testing.assert_allclose(found.table["share"], [0.042651, 0.957349], atol=1e-6)
    gev = found.penultimate
    np.testing.assert_allclose(
        [found.time, gev.scale, gev.shape], [0.655660969, 0.076528781, -0.10374772], rtol=2e-7
    )
    assert gev.distance == pytest.approx(0.00442, abs=1e-5)
    assert system.limit("ultimate").distance == pytest.approx(0.02207, abs=1e-5)
    assert json.loads(json.dumps(found.to_dict()))["table"][1]["group"] == 1
    assert "Group 1 has the largest share" in found.summary()


@pytest.mark.parametrize(("n", "distance"), [(1e4, 0.0094), (1e9, 0.0041), (1e30, 0.0012)])
def test_with_equal_lower_ends_the_largest_index_dominates(n, distance):
    system = PS([bg.Exponential(), WEIBULL], n=[0.3 * n, 0.7 * n], l=n**0.5)
    found = system.dominance()
    assert found.dominant == 1
    assert found.limit.distance == pytest.approx(distance, abs=1e-4)
    assert system.limit("ultimate", constants="thesis").loc == pytest.approx(found.limit.loc)


@far_models
@pytest.mark.parametrize(
    ("laws", "power", "distances"),
    [
        ([bg.GEVMin(shape=0.5), bg.GEVMin(shape=1)], 0.5, [0.080, 0.036, 0.011]),
        ([bg.GEVMin(shape=-0.5), bg.GEVMin(shape=0.5)], 0.5, [0.028, 0.012, 0.004]),
        ([bg.GEVMin(shape=-2), bg.GEVMin(shape=-0.5)], 0, [0.059, 0.025, 0.007]),
    ],
)
def test_where_the_smallest_index_dominates(laws, power, distances):
    found = [PS(laws, n=[0.3 * n, 0.7 * n], l=n**power).dominance() for n in (1e4, 1e9, 1e30)]
    assert [each.dominant for each in found] == [0, 0, 0]
    np.testing.assert_allclose([each.limit.distance for each in found], distances, atol=6e-4)


def test_series_parallel_groups_mirror_parallel_series_ones():
    sizes = {"n": [3e8, 7e8], "l": 1e9**0.5}
    strings = PS([bg.GEVMin(shape=-0.5), bg.GEVMin(shape=0.5)], **sizes)
    blocks = SP([bg.GEV(shape=-0.5), bg.GEV(shape=0.5)], **sizes)
    assert strings.dominance().limit.distance == pytest.approx(0.012, abs=1e-3)
    for model in ("ultimate", "penultimate"):
        one, other = (system.limit(model, constants="dominant") for system in (strings, blocks))
        assert (other.loc, other.distance) == pytest.approx((-one.loc, one.distance))
    assert one.distance < 0.002


def test_a_tie_between_groups_warns():
    with pytest.warns(bg.ApproximationWarning, match="No group dominates|Dominant group: .* far"):
        found = PS(WEIBULL, n=[40, 60], l=5).dominance()
    assert len(found.notes) == 2
    assert found.share == pytest.approx(0.6)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"model": "penultimat"}, "Did you mean 'penultimate'"),
        ({"constants": "other"}, "Unknown constants"),
        ({"gamma": 0.5}, "do not use gamma"),
        ({"constants": "thesis", "gamma": "0"}, "gamma must be"),
        ({"constants": "thesis"}, "at least 2 subsystems"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(bg.DataError, match=message):
        PS(WEIBULL, n=1, l=2).limit(**options)
