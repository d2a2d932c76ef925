"""The wrappers against VGAM, fitdistrplus and survival."""

import itertools

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import pybsgof as bg
from pybsgof import rcompat as rc
from tests.rcompat.session import r_session, r_vector

pytestmark = pytest.mark.r

X = bg.datasets.load("lindley_glass_fibres")["strength"].to_numpy()
LEFT = [np.nan, 0.5, 0.8, 1, 1, 1.3, 1.5, 2, 2.2, 3]
RIGHT = [0.6, 0.5, 1.2, 1, np.nan, 1.9, 1.5, 2.5, 2.2, np.nan]
TIGHT = "control = list(reltol = 1e-14, maxit = 5000)"  # At 1e-15, R's simplex can degenerate.


@pytest.fixture(scope="module")
def r():
    limits = f"data.frame(left = {r_vector(LEFT)}, right = {r_vector(RIGHT)})"
    return r_session(f"x <- {r_vector(X)}; limits <- {limits}")


@pytest.mark.parametrize("flags", list(itertools.product([True, False], repeat=2)))
def test_bisa_with_recycled_arguments_by_position(r, flags):
    x, scale, shape = [0.3, 1, 2.5, 4, 9, 0.7], [1, 2], [0.4, 1, 3]
    rest = f"{r_vector(scale)}, {r_vector(shape)}"
    lower, log = (str(flag).upper() for flag in flags)
    density = r(f"VGAM::dbisa({r_vector(x)}, {rest}, {log})")
    assert_allclose(rc.dbisa(x, scale, shape, flags[1]), density, rtol=1e-11)
    p = r(f"VGAM::pbisa({r_vector(x)}, {rest}, {lower}, {log})")
    assert_allclose(rc.pbisa(x, scale, shape, *flags), p, rtol=1e-11)
    quantile = r(f"VGAM::qbisa({r_vector(p)}, {rest}, {lower}, {log})")
    assert_allclose(rc.qbisa(p, scale, shape, *flags), quantile, rtol=1e-11)


def test_parameters_are_recycled_down_the_columns_of_a_matrix(r):
    theirs = r("VGAM::dbisa(rbind(1:3, 4:6), c(1, 2), 1)").reshape(3, 2).T
    matrix = np.array([[1, 2, 3], [4, 5, 6]])
    assert_allclose(rc.dbisa(matrix, [1, 2], 1), theirs, rtol=1e-12)
    assert_allclose(rc.dbisa(pd.DataFrame(matrix), [1, 2], 1), theirs, rtol=1e-12)


def test_lindley_against_vgam(r):
    assert_allclose(rc.dlindley(X, 1.5), r("VGAM::dlind(x, 1.5)"), rtol=1e-12)
    assert_allclose(rc.plindley(X, 1.5), r("VGAM::plind(x, 1.5)"), rtol=1e-12)


def assert_same_fit(r, ours, call):
    r(f"{{f <- {call}; 0}}")
    assert r(f"identical(names(f$estimate), c({str(list(ours.estimate.index))[1:-1]}))")
    assert_allclose(ours.estimate, r("f$estimate"), rtol=1e-5)
    assert_allclose(ours.sd, r("f$sd"), rtol=1e-4)  # R's Hessian is by differences.
    for field in ("loglik", "aic", "bic", "n"):
        assert_allclose(ours[field], r(f"f${field}"), rtol=1e-9)


@pytest.mark.parametrize("distr", ["weibull", "lnorm", "gamma", "exp", "norm", "logis"])
def test_fitdist(r, distr):
    ours = rc.fitdist(X, distr)
    assert_same_fit(r, ours, f"fitdistrplus::fitdist(x, '{distr}', {TIGHT})")
    for field in ("ks", "cvm", "ad"):
        assert_allclose(rc.gofstat(ours)[field], r(f"fitdistrplus::gofstat(f)${field}"), rtol=1e-5)


def test_fitdist_with_a_fixed_parameter(r):
    call = f"fitdistrplus::fitdist(x, 'weibull', fix.arg = list(shape = 3), {TIGHT})"
    assert_same_fit(r, rc.fitdist(X, "weibull", fix_arg={"shape": 3}), call)


@pytest.mark.parametrize("gof", ["CvM", "KS", "AD", "ADR", "ADL"])
def test_fitdist_by_minimum_distance(r, gof):
    theirs = r(f"fitdistrplus::fitdist(x, 'lnorm', 'mge', gof = '{gof}', {TIGHT})$estimate")
    assert_allclose(rc.fitdist(X, "lnorm", "mge", gof=gof).estimate, theirs, rtol=1e-6)


@pytest.mark.parametrize("distr", ["weibull", "lnorm", "gamma"])
def test_fitdistcens(r, distr):
    ours = rc.fitdistcens(pd.DataFrame({"left": LEFT, "right": RIGHT}), distr)
    assert_same_fit(r, ours, f"fitdistrplus::fitdistcens(limits, '{distr}', {TIGHT})")
    assert_allclose(np.ravel(ours.cor), r("f$cor"), atol=1e-5)


def test_weights(r):
    weights = np.arange(1, 11)
    ours = rc.fitdistcens({"left": LEFT, "right": RIGHT}, "weibull", weights=weights)
    theirs = r(f"fitdistrplus::fitdistcens(limits, 'weibull', weights = 1:10, {TIGHT})$estimate")
    assert_allclose(ours.estimate, theirs, rtol=1e-6)


TIME, UPPER = [1, 2, 3, 5, 8, 9], [1, 4, 3, 7, 8, 12]


@pytest.mark.parametrize(
    ("args", "kind"),
    [
        ((TIME,), None),
        ((TIME, [1, 0, 1, 1, 0, 1]), None),
        ((TIME, [2, 1, 2, 2, 1, 2]), "right"),
        ((TIME, [2] * 6), None),
        ((TIME, [1, 0, 1, 1, 0, 1]), "left"),
        ((LEFT, RIGHT), "interval2"),
        ((TIME, UPPER, [1, 3, 2, 3, 0, 3]), "interval"),
    ],
)
def test_surv_means_what_it_means_to_survreg(r, args, kind):
    code = ", ".join([*map(r_vector, args), *[f"type = '{kind}'"] * bool(kind)])
    r(f"{{m <- survival::survreg(survival::Surv({code}) ~ 1, rel.tolerance = 1e-13); 0}}")
    fit = bg.fit(rc.Surv(*args, type=kind), "weibull")
    assert_allclose(list(fit.params.values()), r("c(1 / m$scale, exp(coef(m)))"), rtol=1e-7)
    assert_allclose(fit.loglik, r("m$loglik[2]"), rtol=1e-11)
    assert_array_equal(fit.sample.n, r("nrow(m$y)"))
