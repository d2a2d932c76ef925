import copy
import itertools
import math
import pickle

import mpmath as mp
import numpy as np
import pytest
from scipy import integrate, stats

import pybsgof as bg
from pybsgof.systems import parallel, parallel_series, redundancy, series, series_parallel

WEIBULL, BS, EXPONENTIAL = bg.Weibull(2), bg.BirnbaumSaunders(0.5), bg.Exponential()
PS, SP = parallel_series, series_parallel


@pytest.mark.parametrize(
    ("law", "layout", "n", "l", "t", "logcdf", "logsf"),
    [
        (WEIBULL, PS, 100, 10, 0.7, -0.747444728562, -0.641646637463),
        (WEIBULL, PS, 1e9, 1e9, 1.45e-4, -0.739534634663, -0.648816467780),
        (WEIBULL, PS, 1e9, 1e9, 1e-4, -45400.9603705, 0),
        (WEIBULL, PS, 1e9, 1e9, 3e-4, -8.19401262399e-31, -69.2767341631),
        (WEIBULL, SP, 1e12, 3, 0.01, -0.458762444976, -0.999850012500),
        (WEIBULL, SP, 1e9, 1e9, 4.2, -1.26714587392, -0.330776501935),
        (WEIBULL, SP, 100, 1000, 0.5, -1504.08637926, 0),
        (BS, PS, 1000, 100, 0.5, -0.277040245626, -1.41891668727),
        (BS, SP, 1000, 100, 2, -1.41891668727, -0.277040245626),
    ],
)
def test_reference_tails(law, layout, n, l, t, logcdf, logsf):
    found = layout(law, n=n, l=l).logcdf_and_logsf(t)
    np.testing.assert_allclose(found, (logcdf, logsf), rtol=1e-11)


def test_reference_groups_medians_and_mean():
    groups = {"law": [EXPONENTIAL, WEIBULL, BS], "n": [3, 2, 1], "l": [2, 5, 4]}
    assert PS(**groups).sf(0.5) == pytest.approx(0.9640751273, abs=1e-10)
    assert SP(**groups).sf(0.5) == pytest.approx(0.6030784602, abs=1e-10)
    assert PS(WEIBULL, n=10**9, l=10**9).median() == pytest.approx(1.452232032e-4, rel=1e-9)
    assert SP(WEIBULL, n=10**9, l=10**9).median() == pytest.approx(4.204102442, rel=1e-9)
    system, ranks = PS(EXPONENTIAL, n=100, l=10), np.arange(1, 101)
    assert system.mean() == pytest.approx(np.sum(1 / ranks) / 10, rel=1e-12)
    assert system.var() == pytest.approx(np.sum(1 / ranks**2) / 100, rel=1e-11)


PRECISE_CDF = {
    WEIBULL: lambda t: 1 - mp.exp(-(t**2)),
    BS: lambda t: mp.ncdf(2 * (mp.sqrt(t) - 1 / mp.sqrt(t))),
    bg.LogLogistic(3): lambda t: t**3 / (1 + t**3),
}


@pytest.mark.parametrize("law", PRECISE_CDF, ids=repr)
@pytest.mark.parametrize("layout", [PS, SP])
def test_both_log_tails_and_the_density_against_mpmath(law, layout):
    for n, l in itertools.product([1, 7, 10**6, 10**12], [1, 3, 10**4, 10**12]):
        system = layout(law, n=n, l=l)

        def cdf(t, n=n, l=l):
            p = PRECISE_CDF[law](t)
            return (1 - (1 - p) ** l) ** n if layout is PS else 1 - (1 - p**l) ** n

        for t in [*system.ppf([1e-60, 1e-6, 0.5]), *system.isf([1e-6, 1e-60])]:
            with mp.workdps(200):
                x = mp.mpf(t)
                value = cdf(x)
                density = (cdf(x * (1 + mp.mpf(10) ** -40)) - value) / x * 10**40
                expected = [mp.log(value), mp.log(1 - value), density, density / (1 - value)]
            found = [system.logcdf(t), system.logsf(t), system.pdf(t), system.hazard(t)]
            np.testing.assert_allclose(found, np.array(expected, dtype=float), rtol=1e-10)


def test_tails_far_beyond_underflow():
    system = PS(WEIBULL, n=10**12, l=5)
    assert system.logsf(1e3) == pytest.approx(math.log(1e12) - 5e6, rel=1e-14)
    assert system.logcdf(1e-200) == pytest.approx(1e12 * (math.log(5) - 400 * math.log(10)))
    assert system.hazard(1e9) == pytest.approx(1e10, rel=1e-12)
    assert series(WEIBULL, copies=1e100).ppf(1e-300) == pytest.approx(1e-200, rel=1e-10, abs=0)


def brute_force(law, rng, size):
    """Draw every single component."""
    if not isinstance(law, bg.systems.System):
        return law.rvs(size, rng=rng)
    pairs = zip(law.parts, law.copies, strict=True)
    lives = [brute_force(part, rng, size) for part, count in pairs for _ in range(int(count))]
    return np.min(lives, axis=0) if law.kind == "series" else np.max(lives, axis=0)


SMALL = [
    PS(BS, n=4, l=3),
    SP(WEIBULL, n=5, l=2),
    PS([EXPONENTIAL, WEIBULL, BS], n=[3, 2, 1], l=[2, 5, 4]),
    SP([stats.uniform(0.2, 2), bg.Gamma(2)], n=2, l=[2, 3]),
    series(parallel(series(BS, WEIBULL, copies=[2, 1]), EXPONENTIAL, copies=[3, 1]), BS),
    parallel(stats.norm(), bg.Pareto(5, 0.5), stats.uniform(), copies=2),
]


@pytest.mark.parametrize("system", SMALL, ids=range(len(SMALL)))
def test_small_systems_against_simulation_of_every_component(system):
    lives = brute_force(system, np.random.default_rng(1), 20_000)
    assert stats.kstest(lives, system.cdf).pvalue > 1e-4
    assert stats.ks_2samp(lives, system.rvs(5000, rng=2)).pvalue > 1e-4
    assert abs(lives.mean() - system.mean()) < 4 * stats.sem(lives)


@pytest.mark.parametrize("system", SMALL, ids=range(len(SMALL)))
def test_density_hazard_and_quantiles_agree_with_the_cdf(system):
    q = np.array([1e-6, 0.1, 0.5, 0.9, 0.999])
    t = system.ppf(q)
    np.testing.assert_allclose(system.cdf(t), q, rtol=1e-9)
    slope = (system.cdf(t * (1 + 1e-7)) - system.cdf(t * (1 - 1e-7))) / (2e-7 * t)
    np.testing.assert_allclose(system.pdf(t), slope, rtol=1e-5)
    np.testing.assert_allclose(system.hazard(t), system.pdf(t) / system.sf(t), rtol=1e-12)


def test_mean_life_across_a_sharp_change_of_cause():
    system = series(bg.Exponential(0.3), bg.Weibull(200))
    for age in (0.0, 0.5):
        area = integrate.quad(system.sf, age, 1.1, points=[0.95, 1, 1.01], epsabs=1e-13)[0]
        assert system.mean_residual_life([age]) == pytest.approx([area / system.sf(age)], rel=1e-10)
    gapped = series(bg.Exponential(1), stats.uniform(1, 1))
    assert gapped.mean() == pytest.approx(1 - math.exp(-1) + math.exp(-2), rel=1e-10)
    assert np.isnan(gapped.mean_residual_life(3))


@pytest.mark.parametrize("law", [bg.Pareto(0.4), stats.pareto(0.4)], ids=["ours", "scipy"])
def test_a_mean_exists_only_when_the_tail_allows(law):
    assert series(law, copies=2).mean() == np.inf
    assert series(law, copies=2).mean_residual_life(2.0) == np.inf
    assert series(law, copies=3).mean() == pytest.approx(6, rel=1e-8)
    assert parallel(law, WEIBULL).mean() == np.inf


def test_series_parallel_mirrors_parallel_series():
    t = np.linspace(-3, 8, 12)
    mirrored = PS(bg.GumbelMin(), n=1e6, l=7)
    np.testing.assert_allclose(SP(bg.Gumbel(), n=1e6, l=7).logsf(t), mirrored.logcdf(-t))


def test_ends_of_the_support_and_shapes():
    system = PS([EXPONENTIAL, WEIBULL], n=2, l=3)
    np.testing.assert_array_equal(system.sf([-1, 0, np.inf, np.nan]), [1, 1, 0, np.nan])
    np.testing.assert_array_equal(system.pdf([-1, 0, np.inf]), 0)
    np.testing.assert_array_equal(system.ppf([0, 1, 2]), [0, np.inf, np.nan])
    assert PS(EXPONENTIAL, n=1, l=3).pdf(0) == pytest.approx(3)
    assert system.hazard(np.ones((2, 3))).shape == system.rvs((2, 3), rng=1).shape == (2, 3)
    assert system.sf([]).shape == (0,)
    assert np.ndim(system.rvs(rng=1)) == 0
    assert pickle.loads(pickle.dumps(system)).sf(1) == system.sf(1)


def test_nesting_has_no_depth_limit_and_shared_parts_cost_once():
    chain = doubled = EXPONENTIAL
    for _ in range(1500):
        chain = series(chain, EXPONENTIAL)
    for _ in range(60):
        doubled = series(doubled, doubled)
    assert chain.hazard(0.01) == pytest.approx(1501)
    assert doubled.components == 2.0**60
    assert doubled.median() * 2.0**60 == pytest.approx(math.log(2))
    assert len(repr(chain)) <= 400


@pytest.mark.parametrize("seed", range(12))
def test_random_systems_invert_in_any_unit(seed):
    rng = np.random.default_rng(seed)
    unit = 10.0 ** rng.integers(-9, 10)

    def build(depth):
        if depth == 0:
            family = rng.choice([bg.Weibull, bg.BirnbaumSaunders, bg.LogLogistic])
            return family(rng.uniform(0.5, 4), unit * rng.uniform(0.5, 2))
        parts = [build(depth - 1) for _ in range(rng.integers(1, 3))]
        return rng.choice([series, parallel])(parts, copies=10 ** rng.uniform(0, 9, len(parts)))

    system, q = build(3), np.array([1e-30, 0.3, 0.9])
    np.testing.assert_allclose(system.cdf(system.ppf(q)), q, rtol=1e-6)
    assert not np.isnan(system.logpdf(unit * np.logspace(-12, 12, 25))).any()


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: PS(BS, n=0, l=2), "n must be a count of at least 1"),
        (lambda: SP(BS, n=2, l=0.5), "l must be a count of at least 1"),
        (lambda: PS(BS, n=10**400, l=2), "at most 1e300"),
        (lambda: PS(BS, n=np.nan, l=2), "got nan"),
        (lambda: PS(BS, n="3", l=2), "got '3'"),
        (lambda: PS(BS, n=[], l=2), "n has 0 values"),
        (lambda: PS([BS, BS], n=[1, 2, 3], l=2), "law has 2 values"),
        (lambda: series(BS, BS, copies=[1, -1]), "copies at position 1"),
        (lambda: series(), "at least one part"),
        (lambda: parallel(BS, "weibull"), "part at position 1 must be a distribution"),
        (lambda: parallel(bg.Weibull([1, 2])), "arrays for parameters"),
        (lambda: parallel({stats.norm(): 3}), "part must be a distribution"),
        (lambda: parallel(stats.norm(), copies={1: 3}), "copies must be a count"),
        (lambda: parallel(stats.norm([1, 2])), "arrays for parameters"),
        (lambda: redundancy(BS, time=1, reliability=1), "reliability must be"),
        (lambda: redundancy(BS, time=np.nan, reliability=0.9), "time must be"),
        (lambda: redundancy(BS, time=1, reliability=0.9, n=2, l=2), "not both"),
        (lambda: redundancy(stats.uniform(), time=2, reliability=0.9), "No redundancy"),
    ],
)
def test_bad_input(build, message):
    with pytest.raises(bg.DataError, match=message):
        build()


@pytest.mark.parametrize(("time", "size"), [(0.3, 1), (0.5, 4), (1.0, 20), (0.01, 10**5)])
@pytest.mark.parametrize("target", [0.5, 0.999999])
def test_redundancy_is_the_least_that_reaches_the_target(time, size, target):
    strings = redundancy(WEIBULL, time=time, reliability=target, l=size)
    blocks = redundancy(WEIBULL, time=time, reliability=target, n=size)
    assert strings.reliability >= target <= blocks.reliability
    assert strings.n == 1 or PS(WEIBULL, n=strings.n - 1, l=size).sf(time) < target
    assert blocks.l == 1 or SP(WEIBULL, n=size, l=blocks.l - 1).sf(time) < target


def test_redundancy_by_hand():
    for n, target in enumerate([0.9, 0.99, 0.999, 0.9999, 0.99999], start=1):
        assert redundancy(stats.uniform(), time=0.1, reliability=target).n == n
    certain = redundancy(WEIBULL, time=0, reliability=0.99)
    assert certain.to_dict()["n"] == 1
    assert "n = 1 strings" in certain.summary()


def test_life_by_hand():
    life = series(EXPONENTIAL, copies=4).life(time=0.5, q=[0.5])
    expected = [0.5, math.exp(-2), -math.expm1(-2), -2, math.log1p(-math.exp(-2))]
    np.testing.assert_allclose(life.table.iloc[0], [*expected, 4 * math.exp(-2), 4])
    assert (life.mean, life.quantiles["time"][0]) == pytest.approx((0.25, math.log(2) / 4))
    assert "too heavy" in parallel(bg.Pareto(0.5)).life().summary()
    assert "negative life with probability 0.75" in series(stats.norm(), copies=2).life().notes[0]
    with pytest.raises(bg.DataError, match="q at position 1"):
        series(BS).life(q=[0.5, 10])


def test_scipy_laws_whose_own_quantiles_fail_in_the_far_tail():
    system = parallel(stats.genlogistic(2), copies=1e20)
    assert system.median() == pytest.approx(math.log(2e20 / math.log(2)), rel=1e-12)
    assert parallel(stats.f(4, 9)).mean() == pytest.approx(9 / 7, rel=1e-9)
    assert parallel(stats.mielke(3, 4), bg.Weibull(2, 1e-9)).mean() == pytest.approx(1, rel=1e-9)


def test_a_sound_scipy_quantile_stands_where_the_tail_is_inexact():
    mean = parallel(stats.fisk(3), copies=1e12).mean()
    assert mean == pytest.approx(1e4 * math.gamma(2 / 3), rel=1e-8)


def test_a_life_lost_to_rounding_says_so():
    assert "six correct digits" in parallel(stats.uniform(), copies=1e14).life().notes[0]
    assert not series(stats.uniform(), copies=1e14).life().notes


def test_a_copy_of_a_system_that_was_used_works():
    system = parallel_series(bg.Weibull(2), n=3, l=2)
    before = system.sf(1)
    assert copy.copy(system).sf(1) == before
