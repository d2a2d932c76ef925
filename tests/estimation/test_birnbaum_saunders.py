import numpy as np
import pytest
from numpy.testing import assert_allclose

import pybsgof as bg
from pybsgof.estimation.methods import Estimator
from pybsgof.estimation.search import minus_loglik, search
from pybsgof.numerics.newton import Status
from tests.stress.size import design_for

NO_MAXIMUM = bg.Sample.type2([57, 66, 78, 174, 411], 20)
KINDS = ["complete", "type2", "progressive", "type1", "random"]


@pytest.mark.parametrize(
    ("name", "alpha", "beta", "loglik", "digits"),
    [
        ("aluminium_26kpsi", 0.16144842, 392.762281, -567.700372, 8),
        ("aluminium_31kpsi", 0.17038469, 131.818792, -457.270528, 8),
        ("aluminium_21kpsi", 0.31013476, 1336.376561, -751.332237, 8),
        ("insulating_fluid", 2.109129, 5.544962, -26.428053, 6),
        ("wood_beams", 0.342353, 97.555710, -102.605058, 6),
    ],
)
def test_reference_fits(name, alpha, beta, loglik, digits):
    fit = bg.fit(bg.datasets.load(name), "bs")
    assert fit.params["alpha"] == pytest.approx(alpha, abs=10**-digits)
    assert fit.params["beta"] == pytest.approx(beta, abs=2e-6)
    assert fit.loglik == pytest.approx(loglik, abs=1e-6)


@pytest.mark.parametrize("method", ["mle", "modified_moments"])
def test_worked_by_hand(method):
    # For 1 and 4, s = 5/2 and r = 8/5, so beta = 2 by symmetry and alpha^2 = 2 (5/4 - 1).
    assert_allclose(list(bg.fit([4, 1], method=method).params.values()), [0.5**0.5, 2])
    corrected = "bias_corrected_" + method.removeprefix("modified_")
    assert_allclose(list(bg.fit([4, 1], method=corrected).params.values()), [2**0.5, 2 / 1.25])


@pytest.mark.parametrize("method", ["bias_corrected_mle", "bias_corrected_moments"])
def test_the_correction_removes_most_of_the_bias(method):
    block = bg.Complete(10)._draw(bg.BirnbaumSaunders(0.5), np.random.default_rng(1), 20_000)
    plain, corrected = (Estimator.of("bs", m)(block).law.alpha for m in ("mle", method))
    error = corrected.std() / np.sqrt(corrected.size)
    assert abs(corrected.mean() - 0.5) + 4 * error < abs(plain.mean() - 0.5) / 2


def test_moment_standard_errors_match_simulation():
    law = bg.BirnbaumSaunders(1.2, 3)
    refits = Estimator.of("bs", "modified_moments")(
        bg.Complete(400)._draw(law, np.random.default_rng(1), 2000)
    )
    fit = bg.fit(law.ppf((np.arange(400) + 0.5) / 400), method="modified_moments")
    for key, error in fit.stderr.items():
        assert error == pytest.approx(refits.law.params[key].std(), rel=4 / np.sqrt(2 * 2000))


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("alpha", [1e-4, 0.3, 10])
def test_units_change_only_the_scale(alpha, kind):
    law = bg.BirnbaumSaunders(alpha)
    frame = design_for(kind, law, 60, 0.2).simulate(law, rng=1).to_frame()
    base = bg.fit(frame)
    assert base.params["alpha"] == pytest.approx(alpha, abs=4 * base.stderr["alpha"])
    for factor in (1e-9, 1e9):
        scaled = bg.fit(frame.assign(time=frame.time * factor))
        units = np.array([1, factor])
        assert_allclose(list(scaled.params.values()) / units, list(base.params.values()), 1e-9)
        assert_allclose(list(scaled.stderr.values()) / units, list(base.stderr.values()), 1e-4)


@pytest.mark.parametrize("family", ["bs", "bs_logistic", "bs_cauchy", "bs_laplace"])
@pytest.mark.parametrize("kind", KINDS)
def test_the_special_route_is_never_worse_than_the_general_search(family, kind):
    law, estimator = bg.BirnbaumSaunders(2), Estimator.of(family)
    with np.errstate(all="ignore"):
        block = design_for(kind, law, 20, 0.5)._draw(law, np.random.default_rng(1), 60)
        special = estimator(block)
        general = search(minus_loglik, estimator.space, block)
        gain = block.loglik(special.law) - block.loglik(general.law)
    assert np.all(special.status <= Status.LIMIT)
    assert gain.min() > -1e-8
    assert np.median(gain) < 1e-8


def test_a_likelihood_with_no_maximum_says_so():
    with pytest.raises(bg.EstimationError, match=r"no maximum.*alpha grows.*Heavy censoring"):
        bg.fit(NO_MAXIMUM)
    profile = [bg.fit(NO_MAXIMUM, fixed={"alpha": alpha}).loglik for alpha in (3, 10, 100)]
    assert_allclose(profile, [-40.1427, -39.9601, -39.9534], atol=5e-5)


def test_a_replicate_with_no_maximum_gets_the_limit_law():
    law, status = Estimator.of("bs")(NO_MAXIMUM._block)
    assert status[0] == Status.LIMIT
    far = bg.fit(NO_MAXIMUM, fixed={"alpha": 1e5})
    assert NO_MAXIMUM._block.loglik(law)[0] == pytest.approx(far.loglik, abs=1e-8)
    assert law.cdf(1e15).item() == pytest.approx(0.5, abs=1e-5)
