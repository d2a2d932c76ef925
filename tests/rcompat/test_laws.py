"""R's conventions, and right values where the originals are wrong."""

import pickle

import mpmath as mp
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import pybsgof as bg
from pybsgof import rcompat as rc

LAWS = {
    "bisa": (2, 0.5),
    "bs": (0.5, 2),
    "gbs": (0.5, 2, 4, "t"),
    "lindley": (1.5,),
    "ilindley": (1.5,),
    "plindley": (1.5, 0.7),
    "genilindley": (1.5, 0.7),
}
X = np.array([0.2, 1, 3.5])


def functions(name):
    return (getattr(rc, letter + name) for letter in "dpqr")


@pytest.mark.parametrize(("name", "args"), LAWS.items())
def test_tails_and_logs_by_position(name, args):
    d, p, q, _ = functions(name)
    assert_allclose(d(X, *args, True), np.log(d(X, *args)), rtol=1e-13)
    assert_allclose(p(X, *args) + p(X, *args, False), 1, rtol=1e-14)
    for flags in ((True, False), (False, False), (True, True), (False, True)):
        assert_allclose(q(p(X, *args, *flags), *args, *flags), X, rtol=1e-9)
    assert_array_equal(q([0, 1], *args), [0, np.inf])
    assert_array_equal(q([-np.inf, 0], *args, log_p=True), [0, np.inf])
    assert_array_equal(p([-1, 0, np.inf], *args), [0, 0, 1])


@pytest.mark.parametrize("name", ["bs", "ilindley"])
@pytest.mark.parametrize("lower_tail", [True, False])
def test_quantiles_of_probabilities_that_underflow(name, lower_tail):
    _, p, q, _ = functions(name)
    log_p = [-1, -690] if (name, lower_tail) == ("ilindley", False) else [-1, -720, -5000]
    x = q(log_p, *LAWS[name], lower_tail, True)
    assert_allclose(p(x, *LAWS[name], lower_tail, True), log_p, rtol=1e-12)


@pytest.mark.parametrize(
    ("name", "args"), [*LAWS.items(), ("gbs", (0.5, 2, 1, "laplace")), ("bs", (0.5, 10))]
)
def test_random_values_follow_the_law(name, args):
    _, p, _, r = functions(name)
    assert stats.kstest(p(r(5000, *args, rng=1), *args), "uniform").pvalue > 1e-4


@pytest.mark.parametrize(
    ("name", "args", "power"),
    [
        ("lindley", (1.5,), 1),
        ("ilindley", (1.5,), -1),
        ("plindley", (1.5, 0.7), 0.7),
        ("genilindley", (1.5, 0.7), -0.7),
    ],
)
def test_lindley_laws_against_their_formulas(name, args, power):
    d, p, _, _ = functions(name)
    theta, y = args[0], X**power
    tail = (1 + theta * y / (1 + theta)) * np.exp(-theta * y)
    survival = tail if power > 0 else 1 - tail
    density = abs(power) * theta**2 / (1 + theta) * (1 + y) * y / X * np.exp(-theta * y)
    hazard = getattr(rc, "h" + name)
    assert_allclose(d(X, *args), density, rtol=1e-13)
    assert_allclose(p(X, *args, lower_tail=False), survival, rtol=1e-13)
    assert_allclose(hazard(X, *args), density / survival, rtol=1e-13)
    assert_allclose(hazard(X, *args, log=True), np.log(density / survival), rtol=1e-12)


def test_recycling():
    expected = [stats.fatiguelife.pdf(x, a) for x, a in ((1, 0.5), (2, 1), (1, 2), (2, 0.5))]
    assert_allclose(rc.dbs([1, 2], [0.5, 1, 2, 0.5]), expected, rtol=1e-13)
    assert_allclose(rc.qbisa(0.1, 1, [0.5, 1]), stats.fatiguelife.ppf(0.1, [0.5, 1]), rtol=1e-13)
    assert isinstance(rc.pbs(1), float)
    assert rc.pbs([1]).shape == (1,)
    assert rc.pbs(np.ones((2, 3)), [1, 2]).shape == (2, 3)
    assert rc.pbs(pd.Series([1, 2], index=[5, 9])).shape == (2,)
    assert rc.dbisa([], 1, 1).shape == rc.pbs(1, []).shape == (0,)


def test_the_length_of_random_values_is_n_whatever_the_parameters():
    assert_allclose(rc.rbs(5, 1e-9, [1, 10]), [1, 10, 1, 10, 1], rtol=1e-7)
    assert rc.rbs(1, 1, [1, 2, 3]).shape == (1,)
    assert rc.rbs([7, 7, 7]).shape == (3,)
    assert rc.rbs(0).shape == (0,)
    assert_array_equal(rc.rbs(3, rng=5), rc.rbs(3, rng=5))


def test_missing_values_pass_through_and_invalid_ones_warn():
    assert_array_equal(rc.pbisa([1, None, np.nan], 1, 1), [0.5, np.nan, np.nan])
    assert np.isnan(rc.dbs(1, np.nan))
    with pytest.warns(bg.PybsgofWarning, match="NaNs produced") as caught:
        assert_array_equal(rc.pbs(1, [1, -1, 0]), [0.5, np.nan, np.nan])
    assert caught[0].filename == __file__
    for options in ({"p": 1.5}, {"p": 0.5, "log_p": True}):
        with pytest.warns(bg.PybsgofWarning, match="NaNs produced"):
            assert np.isnan(rc.qbs(**options))


def test_right_values_where_the_originals_are_wrong():
    with mp.workdps(60):
        t, theta, x = mp.mpf(1000), mp.mpf("0.01"), mp.mpf("1e-12")
        log_density = mp.log(mp.npdf((t - 1) / mp.sqrt(t) * 2) * (t + 1) / t**1.5)
        early = 1 - (1 + theta * x / (1 + theta)) * mp.exp(-theta * x)
        half = 50 * mp.sqrt(2) * mp.erfinv(2 * mp.mpf("1e-15") - 1)
        low = (half + mp.sqrt(half**2 + 1)) ** 2
    assert rc.dgbs(1000, 0.5, 1, log=True) == pytest.approx(float(log_density), rel=1e-14)
    assert_allclose(rc.plindley(1e-12, 0.01), float(early), rtol=1e-12)
    assert_allclose(rc.qbisa(1e-15, 1, 100), float(low), rtol=1e-12)
    assert rc.pgbs(1000, 0.1, 1) == 1
    assert rc.qgbs(0.5, 0.1, [1, 1e6]) == pytest.approx([1, 1e6], rel=1e-14)


def test_fits_do_not_depend_on_the_unit():
    x = bg.datasets.load("aluminium_31kpsi")["time"]
    assert rc.bs_mle(x * 1e-6).beta == pytest.approx(rc.bs_mle(x).beta * 1e-6, rel=1e-12)


def test_a_result_is_a_named_list():
    test = rc.bs_test([3, 5, 8, 9, 14, 20], n_resamples=99, rng=1)
    assert test.p_value == test["p_value"] == test["p.value"] == test.result.pvalue
    assert "$statistic" in repr(test)
    assert pickle.loads(pickle.dumps(rc.bs_mle([3, 5, 8]))).result.family == "bs"
    with pytest.raises(AttributeError, match="fields are: statistic"):
        _ = test.pvalue


def test_gofstat_takes_one_name_for_one_fit():
    assert list(rc.gofstat(rc.fitdist(X, "exp"), fitnames="first").ks.index) == ["first"]


def test_ksgbs_draws_on_request():
    from matplotlib import pyplot as plt

    plt.switch_backend("agg")
    plt.close("all")
    rc.ksgbs([3, 5, 8, 9, 14, 20], "normal", True, n_resamples=99, rng=1)
    assert plt.gca().lines
    plt.close("all")


def test_the_censored_test_is_the_complete_one_when_nothing_is_censored():
    x, options = [3, 5, 8, 9, 14, 20, 22], {"n_resamples": 199, "rng": 1}
    assert rc.ksgbsc(x, [1] * 7, **options) == rc.ksgbs(x, **options)
    assert rc.ksgbsc(x, [1] * 6 + [0], **options).result.design == bg.TypeI(7, 22)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: rc.dbisa(1, 0.5), "shape is missing"),
        (lambda: rc.dgbs(1, kernel="cauchy"), "Unknown kernel"),
        (lambda: rc.dgbskotz(1, parameters=(1, 1)), r"\(q, r, s\)"),
        (lambda: rc.dbs("one"), "not a number"),
        (lambda: rc.rbs(-1), "whole number"),
        (lambda: rc.mlegbstc(X, [1, 1, 0]), "status is missing"),
        (lambda: rc.acigbs(X, confLevel=0.95), "percentage"),
        (lambda: rc.bs_test(X, a=0), "can only be 0.375"),
        (lambda: rc.Surv([0, 4], [2, 3], [1, 0]), "must enter before"),
        (lambda: rc.Surv(X, [0, 1, 2]), "event at position 2"),
        (lambda: rc.Surv(X, type="interval2"), "takes time and time2"),
        (lambda: rc.Surv(X, [1, None, 4], [1, 3, 3], "interval"), "upper limit"),
        (lambda: rc.fitdist(X, "pareto"), "Lomax"),
        (lambda: rc.fitdist(X, "pois"), "Unknown distribution"),
        (lambda: rc.fitdist(X, "lnorm", "mse"), "Unknown method"),
        (lambda: rc.fitdist(X, "lnorm", fix_arg={"mu": 0}), "meanlog"),
        (lambda: rc.gofstat(rc.fitdistcens(rc.Surv(X, [1, 1, 0]), "exp")), "complete data"),
        (lambda: rc.gofstat(rc.bs_test(X, n_resamples=99)), "result of fitdist"),
        (lambda: rc.fitdist(X, "gamma", start={"shape": 1, "scale": 2}), "1 / scale"),
        (lambda: rc.fitdist(X, "lnorm", start={"mu": 1}), "meanlog"),
        (lambda: rc.plindley(X, 1.5, 0.7), "lower_tail must be True or False"),
        (lambda: rc.dbs(X, log="FALSE"), "log must be True or False"),
        (lambda: rc.rbs(None), "whole number"),
        (lambda: rc.gofstat([rc.fitdist(X, "exp"), rc.fitdist(2 * X, "exp")]), "same data"),
    ],
)
def test_misuse_is_named(call, message):
    with pytest.raises(bg.DataError, match=message):
        call()
