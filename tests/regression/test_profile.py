"""The likelihoods for alpha."""

import numpy as np
import pytest
from scipy import optimize, stats

import pybsgof as bg
from tests.regression.helpers import array, fatigue, hessian, unit_logliks

ADJUSTED = ["severini", "fraser_reid", "cox_reid"]


@pytest.fixture(scope="module")
def model():
    return bg.regress("Surv(t, e) ~ x", fatigue(failures=14), kernel="t8")


def by_differences(model, method, alpha):
    """The definition, with SciPy's optimiser and numerical derivatives."""
    x, time, event = model.data.x.to_numpy(), model.data.time, model.data.event
    mle = array(model.params)

    def units(slopes, alpha=alpha):
        return unit_logliks(np.append(slopes, alpha), x, time, event, stats.t(8))

    def scores(slopes, alpha):
        moves = 1e-5 * np.eye(2)
        return np.array([units(slopes + m, alpha) - units(slopes - m, alpha) for m in moves])

    best = optimize.root(lambda v: scores(v, alpha).sum(axis=1), mle[:2]).x
    information = -hessian(lambda v: units(v).sum(), best)
    mixed = {
        "severini": scores(best, alpha) @ scores(mle[:2], mle[2]).T,
        "fraser_reid": -hessian(lambda v: units(v)[event].sum(), best),
        "cox_reid": information,
    }[method]
    return units(best).sum() + np.log(np.linalg.det(information) ** 0.5 / np.linalg.det(mixed))


@pytest.mark.parametrize("method", ADJUSTED)
def test_the_curve_follows_the_definition(model, method):
    profile = model.profile(method)
    alphas = profile.estimate * np.array([1, 0.6, 0.99, 1.01, 1.7])
    expected = np.array([by_differences(model, method, alpha) for alpha in alphas])
    curve = profile.curve(alphas)["relative_loglik"]
    np.testing.assert_allclose(curve, expected - expected[0], atol=1e-5)
    assert expected.argmax() == 0


@pytest.mark.parametrize("method", ["profile", *ADJUSTED])
@pytest.mark.parametrize("refit", [True, False])
def test_the_interval_inverts_the_test(model, method, refit):
    profile = model.profile(method, refit=refit)
    for limit in profile.confint(0.9).loc["alpha", ["lower", "upper"]]:
        assert profile.test(limit).pvalue == pytest.approx(0.1, abs=1e-7)
    assert profile.test(profile.estimate).statistic == pytest.approx(0, abs=1e-9)
    assert bool(profile.notes) == (method == "profile" or not refit)


@pytest.mark.parametrize("method", ADJUSTED)
@pytest.mark.parametrize("alpha", [1e-3, 1e-8])
def test_a_small_alpha_gets_the_usual_degrees_of_freedom(method, alpha):
    model = bg.regress("t ~ x + g", fatigue(alpha=alpha))
    expected = model.params["alpha"] * np.sqrt(24 / 20)
    assert model.profile(method).estimate == pytest.approx(expected, rel=1e-6)


def test_fraser_reid_is_cox_reid_for_complete_data():
    model = bg.regress("t ~ x", fatigue(), kernel="t4")
    assert model.profile("fraser_reid").estimate == pytest.approx(
        model.profile("cox_reid").estimate
    )


def test_an_undefined_adjustment_is_refused():
    model = bg.regress("t ~ x", fatigue())
    with pytest.raises(bg.EstimationError, match=r"undefined at alpha = 2\.2"):
        model.profile("severini").test(2.2)
    assert model.profile("severini").curve([0.5, 2.2])["defined"].tolist() == [True, False]
    for alpha in (1e-9, 5, 1e9):
        assert model.profile("profile").test(alpha).pvalue < 1e-6


def test_an_open_interval_says_so():
    model = bg.regress("t ~ 1", {"t": [1, 3, 9, 9, 9, 9]}, event=[1, 1, 1, 0, 0, 0])
    interval = model.profile("profile").confint(0.99)
    assert interval.loc["alpha", "upper"] == np.inf
    assert "no upper limit" in interval.attrs["notes"][-1]


def test_the_summary_shows_the_adjustment_beside_the_mle(model):
    profile = model.profile()
    line = next(line for line in str(model).splitlines() if "Fraser-Reid" in line)
    assert all(f"{value:.6g}" in line for value in profile.confint().iloc[0, :3])
    assert model.to_dict()["shape"][1]["estimate"] == profile.to_dict()["estimate"]
    assert f"{profile.estimate:.6g}" in str(profile)
    assert profile.curve()["relative_loglik"].max() == pytest.approx(0, abs=1e-9)


def test_bad_options(model):
    for call in (
        lambda: model.profile("barndorff"),
        lambda: model.profile(refit="no"),
        lambda: model.profile().test(0),
        lambda: model.profile().confint(95),
        lambda: model.profile().curve([0.5, -1]),
    ):
        with pytest.raises(bg.DataError):
            call()
