"""The wrappers against stored output of gbs 1.0 and bsgof 0.23.8, within its tolerances."""

import json
import math

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import pybsgof as bg
from pybsgof import rcompat as rc

KERNELS = ["normal", "logistic", "laplace", "t"]
ignoring_cautions = pytest.mark.filterwarnings("ignore::pybsgof.CalibrationWarning")


@pytest.fixture(scope="module")
def outputs(reference_data):
    return json.loads((reference_data / "published" / "r_gbs_outputs.json").read_text())


@pytest.fixture(scope="module")
def allowed(outputs):
    return outputs["about"]["tolerances_that_the_package_numbers_allow"]


@pytest.fixture(scope="module", params=["aluminium_31000psi", "sim_normal_n30", "sim_t4_n60"])
def case(request, outputs):
    return outputs["datasets"][request.param]


@pytest.fixture(scope="module")
def fits(case):
    return {kernel: rc.mlegbs(case["x"], kernel) for kernel in KERNELS}


def tolerances(allowed, kernel):
    prefix = "laplace_" * (kernel == "laplace")
    return allowed[f"{prefix}estimates_rel"], allowed[f"{prefix}minus_loglik_abs"]


def assert_same_fit(ours, theirs, allowed, kernel="normal"):
    rtol, atol = tolerances(allowed, kernel)
    estimates = [ours.alphaEstimate, ours.betaEstimate]
    assert_allclose(estimates, [theirs["alphaEstimate"], theirs["betaEstimate"]], rtol=rtol)
    assert_allclose(-ours.logLikelihood, theirs["logLikelihood"], rtol=0, atol=atol)
    assert theirs.keys() - {"independent_check"} <= ours.keys()
    assert all(ours[key] == theirs[key] for key in theirs if key.startswith("nu"))
    tight = theirs["independent_check"]
    alpha = tight["alpha"]
    if kernel == "laplace":  # The stored search is up to 3e-7 off this closed form.
        root = np.sqrt(ours.result.sample.failures / tight["beta"])
        alpha = np.abs(root - 1 / root).mean()
    assert_allclose(estimates, [alpha, tight["beta"]], rtol=2e-7)  # eight digits
    assert_allclose(-ours.logLikelihood, tight["minus_loglik"], rtol=0, atol=1e-8)


def test_distribution_functions(outputs, allowed):
    for row in outputs["dpq"]:
        x, law = row["x"], (row["alpha"], row["beta"], row["nu"], row["kernel"])
        exact = row["independent_check"]
        assert_allclose(rc.dgbs(x, *law), row["dgbs"], rtol=allowed["dgbs_rel"])
        assert_allclose(rc.pgbs(x, *law), row["pgbs"], rtol=0, atol=allowed["pgbs_abs"])
        assert_allclose(rc.qgbs(row["p"], *law), row["qgbs"], rtol=allowed["qgbs_rel"])
        assert_allclose(rc.pgbs(x, *law), exact["cdf"], rtol=1e-11)
        assert_allclose(rc.qgbs(row["p"], *law), exact["quantile"], rtol=1e-10)
        # The hazard of gbs divides by its own 1 - pgbs, and inherits that error.
        survival = np.divide(row["dgbs"], row["frgbs"])
        for ours in (rc.rfgbs(x, *law), rc.dgbs(x, *law) / rc.frgbs(x, *law)):
            assert_allclose(ours, survival, rtol=0, atol=allowed["pgbs_abs"])


@pytest.mark.parametrize("name", ["dgbskotz", "dgbspvii"])
def test_other_kernels(outputs, allowed, name):
    for row in outputs["other_kernels"][name]:
        ours = getattr(rc, name)(row["x"], row["alpha"], row["beta"], row["parameters"])
        assert_allclose(ours, row["density"], rtol=allowed["dgbs_rel"])


def test_complete_fits(case, fits, allowed):
    x, gbs = case["x"], case["gbs"]
    for name, value in rc.mlebs(x).items():
        assert value == pytest.approx(gbs["mlebs"][name], rel=allowed["estimates_rel"])
    for kernel, theirs in gbs["mlegbs"].items():
        assert_same_fit(fits[kernel], theirs, allowed, kernel)
    assert_same_fit(rc.mlebst(x), gbs["mlebst"], allowed)
    for theirs in gbs["mlebstNuFixed"].values():
        assert_same_fit(rc.mlebstNuFixed(x, theirs["nuFixed"]), theirs, allowed)


def test_censored_fits(case, allowed):
    data = case["type2_censored"]
    time, status = data["time"], data["status"]
    assert_same_fit(rc.mlegbsc(time, status), data["gbs"]["mlegbsc"], allowed)
    assert_same_fit(rc.mlegbstc(time, 4, status), data["gbs"]["mlegbstc_nu4"], allowed)


@pytest.mark.parametrize("kernel", KERNELS)
def test_likelihood_and_criterion(case, allowed, kernel):
    x, gbs, atol = case["x"], case["gbs"], tolerances(allowed, kernel)[1]
    nu = gbs["mlebst"]["nuOptimal"]
    assert abs(rc.loglikgbs(x, nu, kernel) - gbs["loglikgbs"][kernel]) < atol
    assert abs(rc.sicgbs(x, nu, kernel) / 2 - len(x) * gbs["sicgbs"][kernel]) < atol


@ignoring_cautions
@pytest.mark.parametrize("kernel", KERNELS)
def test_distance_and_probability_plot(case, fits, allowed, kernel):
    x, theirs, rtol = (
        np.sort(case["x"]),
        case["gbs"]["ksgbs"][kernel],
        tolerances(allowed, kernel)[0],
    )
    test = rc.ksgbs(x, kernel, n_resamples=499, rng=1)
    assert abs(test.statistic - theirs["D"]) < allowed["pgbs_abs"] + rtol
    assert test.p_value < theirs["p_value"] + 4 * test.result.mc_error  # Theirs is conservative.
    positions = (np.arange(x.size) + 0.5) / x.size
    r2 = np.corrcoef(fits[kernel].result.distribution.cdf(x), positions)[0, 1] ** 2
    assert r2 == pytest.approx(case["gbs"]["ppgbs_R2_percent"][kernel] / 100, rel=rtol)


@pytest.mark.parametrize("kernel", KERNELS)
def test_intervals(case, fits, kernel):
    fit, theirs = fits[kernel].result, case["gbs"]["acigbs_95"][kernel]
    ours = rc.acigbs(case["x"], kernel)
    for name in ("alpha", "beta"):
        for limit in ours[f"{name}Aci"]:
            held = bg.fit(case["x"], fit.family, fixed=fit.fixed | {name: limit})
            assert 2 * (fit.loglik - held.loglik) == pytest.approx(
                stats.chi2.ppf(0.95, 1), rel=1e-5
            )
        if "error" not in theirs:  # The extent of the joint ellipse, printed to two decimals.
            extent = fit.params[name] + np.array([-1, 1]) * math.sqrt(5.99) * fit.stderr[name]
            assert_allclose(extent, theirs[f"{name}Aci"], rtol=0, atol=0.00501)


@ignoring_cautions
def test_bsgof(case, allowed):
    x, theirs = case["x"], case["bsgof"]
    assert rc.bs_mle(x) == pytest.approx(theirs["bs.mle"], rel=allowed["bs.mle_rel"])
    assert rc.bs_mme(x) == pytest.approx(theirs["bs.mme"], rel=1e-12)
    gap = rc.bs_test(x, n_resamples=99).statistic - theirs["bs.test"]["correlation"]
    assert abs(gap) < allowed["bs.test_correlation_abs"]


def assert_null_fraction(n, correlations, fractions):
    """The table of bsgof is the null distribution at alpha = 1."""
    law = bg.BirnbaumSaunders(1, 1)
    test = bg.gof(law.rvs(n, rng=1), law, statistic="correlation", n_resamples=20_000, rng=2)
    for correlation, p in zip(correlations, fractions, strict=True):
        error = math.sqrt(p * (1 - p) / test.n_resamples)
        assert abs(np.mean(test.null_distribution <= correlation) - p) < 4 * error


def test_bsgof_critical_values(outputs):
    for row in outputs["bsgof_critical_values"]:
        assert_null_fraction(row["n"], row["critical"], row["level"])


def test_bsgof_p_values(case):
    test = case["bsgof"]["bs.test"]
    correlations = [test["correlation"], case["bsgof"]["critical_0.05"]]
    assert_null_fraction(len(case["x"]), correlations, [test["p_value"], 0.05])
