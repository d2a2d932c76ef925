"""fitdist's "mme" and "qme", bootdist and quantile."""

import numpy as np
import pytest
from matplotlib import pyplot as plt
from numpy.testing import assert_allclose

import pybsgof as bg
from pybsgof import rcompat as rc
from tests.rcompat.session import r_session, r_vector

X = bg.datasets.load("lindley_glass_fibres")["strength"].to_numpy()
TIGHT = "control = list(reltol = 1e-14, maxit = 5000)"


@pytest.fixture(scope="module")
def r():
    return r_session(f"x <- {r_vector(X)}")


@pytest.mark.r
@pytest.mark.parametrize("distr", ["norm", "lnorm", "exp", "gamma", "logis", "beta"])
def test_moments_against_the_closed_forms_of_fitdistrplus(r, distr):
    ours = rc.fitdist(X / 5, distr, "mme")
    r(f"{{f <- fitdistrplus::fitdist(x / 5, '{distr}', 'mme'); 0}}")
    assert_allclose(ours.estimate, r("f$estimate"), rtol=1e-7)
    assert_allclose([ours.loglik, ours.aic, ours.bic], r("f[c('loglik', 'aic', 'bic')]"), rtol=1e-7)
    assert_allclose(rc.gofstat(ours).ad, r("fitdistrplus::gofstat(f)$ad"), rtol=1e-6)
    assert ours.sd is None


@pytest.mark.r
@pytest.mark.parametrize("distr", ["weibull", "llogis"])
@pytest.mark.parametrize("order", [(1, 2), (1, 3)])
def test_moments_against_those_of_actuar(r, distr, order):
    shape, scale = rc.fitdist(X, distr, "mme", order=order).estimate
    theirs = r(f"actuar::m{distr}({r_vector(order)}, {shape!r}, scale = {scale!r})")
    assert_allclose(theirs, [np.mean(X**k) for k in order], rtol=1e-7)


@pytest.mark.parametrize("unit", [1e-9, 1, 1e9])
def test_birnbaum_saunders_moments_by_their_formulas(unit):
    beta, alpha = rc.fitdist(X * unit, "bisa", "mme").estimate
    assert_allclose(beta * (1 + alpha**2 / 2), unit * X.mean(), rtol=1e-8)
    assert_allclose(alpha * beta * np.sqrt(1 + 5 * alpha**2 / 4), unit * X.std(), rtol=1e-8)


def test_moments_that_no_distribution_has_are_refused():
    """A Birnbaum-Saunders coefficient of variation is below sqrt(5)."""
    with pytest.raises(bg.EstimationError, match="moments of these data"):
        rc.fitdist([*np.linspace(1, 2, 20), 1e4], "bisa", "mme")


@pytest.mark.r
@pytest.mark.parametrize(
    ("distr", "qtype"), [("weibull", 7), ("lnorm", 6), ("gamma", 1), ("norm", 8)]
)
def test_quantile_matching_against_fitdistrplus(r, distr, qtype):
    ours = rc.fitdist(X, distr, "qme", probs=[0.2, 0.75], qtype=qtype)
    options = f"probs = c(0.2, 0.75), qtype = {qtype}, {TIGHT}"
    call = f"fitdistrplus::fitdist(x, '{distr}', 'qme', {options})"
    assert_allclose(ours.estimate, r(f"{call}$estimate"), rtol=1e-5)


@pytest.mark.parametrize(
    "distr", ["bisa", "plindley", "genilindley", "gumbel", "pareto1", "log_bs"]
)
def test_matched_quantiles_are_those_of_the_data(distr):
    found = rc.quantile(rc.fitdist(X, distr, "qme", probs=[0.25, 0.75]), [0.25, 0.75])
    assert_allclose(found.quantiles.iloc[0], np.quantile(X, [0.25, 0.75]), rtol=1e-7)


@pytest.mark.r
@pytest.mark.parametrize(
    ("method", "bootmethod", "size"),
    [("mle", "param", 600), ("mle", "nonparam", 600), ("mme", "param", 200)],
)
def test_bootdist_and_its_quantiles_against_fitdistrplus(r, method, bootmethod, size):
    """The means and the spreads of the estimates and of B10, within 4.5 standard errors."""
    boot = rc.bootdist(rc.fitdist(X, "lnorm", method), bootmethod, size, rng=1)
    ours = np.column_stack([boot.estim, rc.quantile(boot, 0.1).bootquant])
    fitted = f"fitdistrplus::fitdist(x, 'lnorm', '{method}')"
    r(f"{{set.seed(1); b <- fitdistrplus::bootdist({fitted}, '{bootmethod}', {size}); 0}}")
    theirs = r("c(b$estim, quantile(b, 0.1)$bootquant)").reshape(3, size).T
    error = theirs.std(axis=0) * np.sqrt(2 / size)
    assert (np.abs(ours.mean(axis=0) - theirs.mean(axis=0)) < 4.5 * error).all()
    assert (np.abs(ours.std(axis=0) - theirs.std(axis=0)) < 4.5 * error / np.sqrt(2)).all()


@pytest.mark.r
@pytest.mark.parametrize("side", ["two.sided", "less", "greater"])
def test_the_limits_of_quantiles_are_those_that_r_takes_from_the_same_samples(r, side):
    boot = rc.bootdist(rc.fitdist(X, "weibull"), niter=50, rng=1)
    estim = ", ".join(f"{name} = {r_vector(values)}" for name, values in boot.estim.items())
    r("{b <- fitdistrplus::bootdist(fitdistrplus::fitdist(x, 'weibull'), niter = 50); 0}")
    r(f"{{b$estim <- data.frame({estim}); q <- quantile(b, c(0.1, 0.5), '{side}', 0.9); 0}}")
    ours = rc.quantile(boot, [0.1, 0.5], side, 0.9)
    for field in ("quantCI", "quantmedian"):
        assert_allclose(ours[field].to_numpy().ravel("F"), r(f"q${field}"), rtol=1e-10)


def test_bootstrap_samples_without_an_estimate_are_counted():
    with pytest.warns(bg.CalibrationWarning, match="have no estimate"):
        boot = rc.bootdist(rc.fitdist([1, 2, 4], "weibull"), "nonparam", 900, rng=1)
    assert len(boot.estim) == 900 - boot.converg.sum()
    assert abs(boot.converg.sum() - 100) < 4.5 * np.sqrt(900 / 9 * 8 / 9)  # All three are equal.


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: rc.fitdist(X, "weibull", "qme"), "needs probs"),
        (lambda: rc.fitdist(X, "weibull", "qme", probs=0.5), "needs 2 different"),
        (lambda: rc.fitdist(X, "weibull", probs=[0.1, 0.5]), "belongs to the method 'qme'"),
        (lambda: rc.fitdist(X - 2, "weibull", "mme"), "position 0 is negative"),
        (lambda: rc.fitdist(rc.Surv(X, X < 2), "weibull", "mme"), "complete data"),
        (lambda: rc.bootdist(rc.fitdistcens(rc.Surv(X, X < 2), "weibull")), "confint"),
        (lambda: rc.quantile(X), "numpy.quantile"),
        (lambda: rc.ksgbs(X, colour=2), "colour is not offered"),
        (lambda: rc.fitdist(X, "pois"), r"'pois'\. It is not offered\. Choose"),
        (lambda: bg.fit(X, "logistic"), r"It is not offered\. Choose"),
        (lambda: bg.fit(X, "gengamma"), r"It is not offered\. Choose"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(bg.DataError, match=message):
        call()


def test_a_missing_function_is_called_missing():
    with pytest.raises(AttributeError, match=r"does not offer ppgbs\. Use .*plot"):
        _ = rc.ppgbs


def test_the_plot_arguments_of_gbs():
    plt.switch_backend("Agg")
    rc.ksgbsc(X, X < 2, "normal", True, "Fibres", yLabel="F", n_resamples=99, rng=1)
    assert (plt.gca().get_title(), plt.gca().get_ylabel()) == ("Fibres", "F")
    plt.close("all")
    with pytest.warns(bg.PybsgofWarning, match="draws no ellipse"):
        assert "alphaAci" in rc.acigbs(X, colourRegion=1)
