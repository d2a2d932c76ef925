"""survreg, predict and anova against those of survival."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import pybsgof as bg
from pybsgof import rcompat as rc
from tests.rcompat.session import r_session, r_vector

LIVES = bg.datasets.load("aluminium").iloc[::5]
DATA = pd.DataFrame(
    {
        "time": LIVES["cycles"].clip(upper=1500).to_numpy(float),
        "status": 1 + (LIVES["cycles"] <= 1500).to_numpy(int),
        "stress": LIVES["stress"].to_numpy(float),
        "batch": np.resize(["a", "b", "c"], len(LIVES)),
        "units": np.resize([1, 2, 3, 1], len(LIVES)),
    }
)
NEW = {"stress": [22.0, 30.0, 25.0], "batch": ["a", "c", "b"]}
DISTRIBUTIONS = [
    "weibull",
    "exponential",
    "rayleigh",
    "lognormal",
    "loglogistic",
    "gaussian",
    "logistic",
    "extreme",
]
FORMULA = "Surv(time, status) ~ log(stress) + batch"


@pytest.fixture(scope="module")
def r():
    columns = ", ".join(f"{name} = {r_vector(DATA[name])}" for name in DATA if name != "batch")
    return r_session(
        f"""Surv <- survival::Surv; strata <- survival::strata
        d <- data.frame({columns}); d$batch <- rep_len(c("a", "b", "c"), nrow(d))
        new <- data.frame(stress = c(22, 30, 25), batch = c("a", "c", "b"))
        tight <- survival::survreg.control(rel.tolerance = 1e-13, maxiter = 200)"""
    )


def fit_both(r, formula, dist="weibull", more="", name="m", **options):
    call = f"survival::survreg({formula}, d, dist = '{dist}', control = tight{more})"
    r(f"{{{name} <- {call}; {name}$call$data <- d; {name}$call$control <- tight; 0}}")
    return rc.survreg(formula, DATA, dist=dist, **options)


def assert_same(r, ours):
    assert_allclose(ours.coefficients, r("coef(m)"), rtol=1e-6, atol=1e-8)
    assert_allclose(ours.scale, r("m$scale"), rtol=1e-6)
    assert_allclose(ours.loglik, r("m$loglik"), rtol=1e-9)
    assert_allclose(ours.linear_predictors, r("m$linear.predictors"), rtol=1e-6)
    assert_allclose(
        ours.table.iloc[:, :3].to_numpy().ravel("F"), r("summary(m)$table[, 1:3]"), rtol=1e-4
    )
    errors = ours.table["Std. Error"].to_numpy()
    theirs = r("cov2cor(m$var)").reshape(ours.var.shape)
    assert_allclose(ours.var / np.outer(errors, errors), theirs, atol=1e-4)


@pytest.mark.r
@pytest.mark.parametrize("dist", DISTRIBUTIONS)
def test_each_distribution_with_its_predictions(r, dist):
    ours = fit_both(r, FORMULA, dist)
    assert_same(r, ours)
    assert r(f"identical(names(coef(m)), c({str(list(ours.coefficients.index))[1:-1]}))")
    for kind in ("response", "lp", "quantile", "uquantile"):
        found = rc.predict(ours, NEW, kind, se_fit=True)
        r(f"{{p <- predict(m, new, '{kind}', se.fit = TRUE); 0}}")
        assert_allclose(found.fit.ravel("F"), r("p$fit"), rtol=1e-5)
        assert_allclose(found.se_fit.ravel("F"), r("p$se.fit"), rtol=1e-4)


@pytest.mark.r
@pytest.mark.parametrize(
    ("terms", "more", "options"),
    [
        ("log(stress) + strata(batch)", "", {}),
        ("strata(batch) + log(stress)", ", weights = units", {"weights": "units"}),
        ("log(stress)", ", scale = 0.3", {"scale": 0.3}),
        ("batch + offset(-6 * log(stress))", "", {}),
        ("1", ", subset = stress == 26", {"subset": DATA["stress"] == 26}),
    ],
)
def test_strata_weights_a_held_scale_an_offset_and_a_subset(r, terms, more, options):
    assert_same(r, fit_both(r, f"Surv(time, status) ~ {terms}", "lognormal", more, **options))


@pytest.mark.r
def test_quantiles_within_strata(r):
    ours = fit_both(r, "Surv(time, status) ~ log(stress) + strata(batch)")
    assert_same(r, ours)
    theirs = r("predict(m, new, 'quantile', p = 0.1)")
    assert_allclose(rc.predict(ours, NEW, "quantile", p=0.1), theirs, rtol=1e-6)


@pytest.mark.r
def test_anova_of_terms_and_of_models(r):
    large = fit_both(r, FORMULA)
    small = fit_both(r, "Surv(time, status) ~ log(stress)", name="small")
    for ours, call in ((rc.anova(large), "anova(m)"), (rc.anova(small, large), "anova(small, m)")):
        for column, values in ours.items():
            assert_allclose(values, r(f"{call}[['{column}']]"), rtol=1e-6)


@pytest.mark.r
def test_r_checks_a_result_of_survreg():
    table = bg.r.compare(rc.survreg(FORMULA, DATA))
    assert table["passed"].all() and "survival::survreg" in set(table["reference"])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: rc.survreg(FORMULA, DATA, dist="t"), "It is not offered"),
        (lambda: rc.survreg(f"{FORMULA} * strata(batch)", DATA), "added to the other terms"),
        (lambda: rc.survreg(f"{FORMULA} + strata(batch)", DATA, scale=1), "cannot have strata"),
        (lambda: rc.survreg(FORMULA, DATA, subset=[1, 2]), "True or False"),
        (lambda: rc.survreg(FORMULA, DATA, np.full(len(DATA), 0.5)), "whole number"),
        (lambda: rc.predict(rc.survreg(FORMULA, DATA), type="terms"), "It is not offered"),
        (lambda: rc.anova(rc.fitdist([1, 2, 4], "exp")), "takes results of survreg"),
        (
            lambda: rc.anova(
                rc.survreg(FORMULA, DATA), rc.survreg(FORMULA, DATA, dist="lognormal")
            ),
            "not nested",
        ),
    ],
)
def test_refusals(call, message):
    with pytest.raises(bg.DataError, match=message):
        call()
