"""The fit against SciPy's laws, identities, and data that have no estimate."""

import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

import pybsgof as bg
from pybsgof.montecarlo.resampling import Resampling
from pybsgof.regression.api import held_family
from pybsgof.regression.data import modelled_scale
from pybsgof.regression.information import expected_cov_factor
from pybsgof.regression.linear import LinearModel, LinearPredictor
from pybsgof.samples.units import UnitBlock
from tests.regression.helpers import array, fatigue, hessian, unit_logliks

KERNELS = [
    ({}, stats.norm),
    ({"kernel": "t", "df": 4}, stats.t(4)),
    ({"kernel": "cauchy"}, stats.cauchy),
    ({"kernel": "logistic"}, stats.logistic),
    ({"kernel": "pearson7", "fixed": {"q": 3, "r": 20}}, stats.t(5, scale=2)),
    ({"kernel": "kotz", "fixed": {"q": 1, "r": 1, "s": 1.5}}, stats.gennorm(3)),
    ({"kernel": "logistic1"}, None),
    ({"kernel": "special"}, None),
    ({"kernel": "bessel", "fixed": {"q": 2, "r": 1}}, None),
]


@pytest.mark.parametrize(("options", "law"), KERNELS)
@pytest.mark.parametrize("failures", [24, 16])
def test_maximum_and_information_match_a_plain_likelihood(options, law, failures):
    model = bg.regress("Surv(t, e) ~ x", fatigue(failures=failures), **options)
    data, point = model.data, array(model.params)

    def loglik(params):
        x = data.x.to_numpy()
        return unit_logliks(params, x, data.time, data.event, law or model.kernel).sum()

    assert model.loglik == pytest.approx(loglik(point), abs=1e-9)
    slope = [loglik(point + move) - loglik(point - move) for move in 1e-5 * np.eye(3)]
    np.testing.assert_allclose(slope, 0, atol=1e-10)
    information = -hessian(loglik, point, 2e-5)
    np.testing.assert_allclose(model.information(), information, rtol=1e-4, atol=1e-3)
    np.testing.assert_allclose(model.cov @ model.information(), np.eye(3), atol=1e-9)
    assert model.aic == pytest.approx(6 - 2 * model.loglik)
    assert model.sic == pytest.approx(3 * np.log(24) - 2 * model.loglik)
    assert model.profile().estimate > model.params["alpha"]


def test_a_case_worked_by_hand():
    """Two groups with lives m / 4 and 4 m: the medians are m, and alpha is 2 - 1/2."""
    model = bg.regress("t ~ g", {"t": [40, 0.25, 2.5, 4], "g": list("baba")})
    np.testing.assert_allclose(array(model.params), [0, np.log(10), 1.5], atol=1e-9)
    assert model.stderr["alpha"] == pytest.approx(1.5 / np.sqrt(8))
    assert model.log_time.loglik == pytest.approx(4 * (stats.norm.logpdf(1) + np.log(1.25 / 1.5)))
    np.testing.assert_allclose(model.residuals(), [1, -1, -1, 1])


@pytest.mark.parametrize("failures", [24, 12])
def test_an_intercept_alone_is_the_fit_of_one_sample(failures):
    data = fatigue(failures=failures)
    model, single = bg.regress("t ~ 1", data, event="e"), bg.fit(bg.Sample(data.t, data.e), "bs")
    assert model.params["alpha"] == pytest.approx(single.params["alpha"], rel=1e-6)
    assert np.exp(model.params["Intercept"]) == pytest.approx(single.params["beta"], rel=1e-6)
    assert model.stderr["alpha"] == pytest.approx(single.stderr["alpha"], rel=1e-4)
    for key in ("loglik", "aic", "bic"):
        assert getattr(model, key) == pytest.approx(getattr(single, key), abs=1e-8)


@pytest.mark.parametrize("unit", [1e-9, 1e9])
def test_units_of_time_move_only_the_intercept(unit):
    data = fatigue(failures=15)
    first = bg.regress("Surv(t, e) ~ x", data, kernel="t4")
    second = bg.regress("Surv(t, e) ~ x", data.assign(t=data.t * unit), kernel="t4")
    np.testing.assert_allclose(
        array(second.params), array(first.params) + np.array([np.log(unit), 0, 0])
    )
    np.testing.assert_allclose(array(second.stderr), array(first.stderr))
    assert second.loglik == pytest.approx(first.loglik - 15 * np.log(unit))


@pytest.mark.parametrize("mixing", [[[2, 1], [-1, 3]], [[1, 0], [0, 1e-9]], [[1, 1e9], [0, 1e3]]])
def test_mixing_the_columns_changes_no_inference(mixing):
    data = fatigue(failures=15)
    x = np.column_stack([np.ones(24), data.x])
    first, second = (bg.regress(data.t, m, event=data.e) for m in (x, x @ mixing))
    for method in ("profile", "severini", "fraser_reid", "cox_reid"):
        one, two = first.profile(method), second.profile(method)
        assert one.estimate == pytest.approx(two.estimate, rel=1e-6)
        assert one.test(0.3).statistic == pytest.approx(two.test(0.3).statistic, rel=1e-6)
    pd.testing.assert_frame_equal(first.predict(quantile=0.1), second.predict(quantile=0.1))


def test_many_degrees_of_freedom_give_the_normal_kernel():
    data = fatigue(failures=15)
    normal, student = (
        bg.regress("t ~ x", data, event="e", kernel=k) for k in ("normal", "t9999999")
    )
    np.testing.assert_allclose(array(student.params), array(normal.params), rtol=1e-5)
    np.testing.assert_allclose(array(student.stderr), array(normal.stderr), rtol=1e-5)


def test_a_long_sample_is_summed_in_parts():
    data = fatigue(failures=15)
    short, long = (bg.regress("Surv(t, e) ~ x", pd.concat([data] * k)) for k in (1, 400))
    np.testing.assert_allclose(array(long.params), array(short.params), rtol=1e-7)
    np.testing.assert_allclose(array(long.stderr), array(short.stderr) / 20, rtol=1e-7)
    assert set(long.confint()["method"]) == {"wald"}


@pytest.mark.parametrize(
    ("kernel", "stop", "expected"),
    [
        ("normal", np.inf, [4.26335, 0, 8]),
        ("normal", 0, [3.40491, -1.78459, 4]),
        ("t4", np.inf, [2.91283, 0, 4.57143]),
        ("t4", 0, [2.58141, -0.74339, 2.28571]),
    ],
)
def test_expected_curvatures(kernel, stop, expected):
    single = held_family("bs", kernel)
    predictor = LinearPredictor("beta", ("Intercept",), slice(0, 1), None, np.eye(1))
    x = np.ones((1, 1, 1))
    space = LinearModel(single.family, single.fixed, modelled_scale(single), (predictor,), x)
    design = bg.Complete(1) if stop == np.inf else bg.TypeI(1, 1.0)
    point, block = np.array([[0.0, np.log(0.5)]]), UnitBlock(np.ones((1, 1)), x=x)
    with np.errstate(all="ignore"):
        factor = expected_cov_factor(space, point, block, design._traits)[0]
    means = np.linalg.inv(factor @ factor.T)[np.triu_indices(2)]
    np.testing.assert_allclose(means * [1, 2, 4], expected, atol=1e-5)


@pytest.mark.slow
def test_expected_information():
    model = bg.regress("t ~ x", fatigue())
    expected, alpha = model.information("expected"), model.params["alpha"]
    np.testing.assert_allclose(expected["alpha"], [0, 0, 48 / alpha**2], atol=1e-9)
    data = fatigue(20_000, failures=10_000)
    large = bg.regress("Surv(t, e) ~ x", data)
    np.testing.assert_allclose(large.information("expected"), large.information(), rtol=0.02)
    with pytest.raises(bg.DataError, match="randomly censored"):
        bg.regress("t ~ x", fatigue(), event=np.arange(24) % 3 > 0).information("expected")


@pytest.mark.parametrize("seed", range(4))
def test_the_highest_of_several_maxima_is_found(seed):
    model = bg.regress("t ~ x", fatigue(10, alpha=6, seed=seed))
    x, time = model.data.x.to_numpy(), model.data.time

    def deviance(slopes):
        half = (np.log(time)[:, None, None] - np.tensordot(x, slopes, 1)) / 2
        return 5 * np.log(np.mean(np.sinh(half) ** 2, axis=0)) - np.log(np.cosh(half)).sum(axis=0)

    grid = np.mgrid[-12:12:200j, -25:25:200j]
    start = grid.reshape(2, -1)[:, deviance(grid).argmin()]
    best = optimize.minimize(lambda v: deviance(v[:, None, None]).item(), start)
    assert deviance(array(model.params)[:2, None, None]).item() < best.fun + 1e-7


def test_a_start_that_overflows_does_not_displace_the_maximum():
    for seed in range(6):
        data = fatigue(25, alpha=6, seed=seed)
        data.loc[0, "t"] *= 1e-9
        model = bg.regress("t ~ x", data)
        assert np.mean(model.residuals("kernel") ** 2) == pytest.approx(1)


def test_compare_kernels_finds_heavy_tails():
    data = fatigue(60, alpha=0.2)
    data.loc[:2, "t"] *= [8, 0.1, 6]
    table = bg.compare_kernels("t ~ x", data, kernels=["normal", "t4", ("t", {"df": 9})])
    assert table.index.tolist() == ["t(df=4)", "t(df=9)", "normal"]
    assert table.loc["normal", "aic"] == bg.regress("t ~ x", data).aic


def test_rank_deficiency_names_the_columns():
    data = fatigue().assign(w=lambda d: 3 - 2 * d.x, v=np.arange(24), zero=0.0)
    with pytest.raises(bg.DataError, match="'Intercept', 'x', 'w' are linearly dependent"):
        bg.regress("t ~ x + v + w", data)
    with pytest.raises(bg.DataError, match="'zero' is zero in every row"):
        bg.regress("t ~ x + zero", data)


@pytest.mark.parametrize("kernel", ["normal", "t4"])
@pytest.mark.parametrize(("group", "first"), [("a", 0), ("c", 2)])
def test_a_group_without_failures(kernel, group, first):
    with pytest.raises(bg.EstimationError, match=rf"no failures \(rows {first}, .*g\[T.c\]"):
        bg.regress(f"Surv(t, g != '{group}') ~ x + g", fatigue(), kernel=kernel)


def test_survivors_on_both_sides_bound_a_slope():
    data = {"t": [3, 4, 5, 7, 6, 6], "x": [1, 1, 1, 1, 0, 2], "e": [1, 1, 1, 1, 0, 0]}
    model = bg.regress("Surv(t, e) ~ x", data)
    assert model.params["x"] == pytest.approx(0, abs=1e-7)
    assert model.confint(method="adjusted")["method"].iloc[-1] == "profile"
    with pytest.raises(bg.EstimationError, match="undefined at the MLE"):
        model.profile("fraser_reid")


def test_perfect_fits():
    x = np.arange(12.0)
    line = np.exp(1 + x / 3)
    for time, options in [
        (line, {}),
        (np.full(12, 7.0), {}),
        (line * np.where(x < 3, 0.5, 1), {"event": x >= 3}),
        (line * np.where(x == 5, 2, 1), {"kernel": "t4"}),
    ]:
        with pytest.raises(bg.EstimationError, match="perfect"):
            bg.regress("t ~ x", {"t": time, "x": x}, **options)


def test_a_likelihood_that_rises_for_ever():
    with pytest.raises(bg.EstimationError, match="No finite estimate"):
        bg.regress("t ~ 1", {"t": [1e-3, 1, *[50] * 20]}, event=[1, 1, *[0] * 20])


@pytest.mark.parametrize("failures", [0, 2])
def test_too_few_failures(failures):
    with pytest.raises(bg.EstimationError, match=f"at least 3.*have {failures}"):
        bg.regress("t ~ x", fatigue(), event=np.arange(24) < failures)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"kernel": "laplace"}, "not smooth.*These can: normal, t"),
        ({"kernel": "kotz", "fixed": {"q": 2, "r": 1, "s": 1}}, "not smooth"),
        ({"kernel": "t"}, "give df=4"),
        ({"kernel": "t4", "df": 5}, "twice"),
        ({"kernel": "t", "df": -1}, "df must be"),
        ({"df": 4}, "no constants"),
        ({"kernel": "norml"}, "Did you mean 'normal'"),
    ],
)
def test_bad_kernels(options, message):
    with pytest.raises(bg.DataError, match=message):
        bg.regress("t ~ x", fatigue(), **options)


@pytest.mark.filterwarnings("ignore::pybsgof.CalibrationWarning")
@pytest.mark.parametrize("seed", range(24))
def test_hard_data_end_in_a_maximum_or_a_reason(seed):
    pick = np.random.default_rng(seed).choice
    n = pick([4, 6, 12])
    data = fatigue(n, pick([1e-7, 0.05, 1, 8]), seed, pick([n, n - 1]))
    data["t"] = (np.ceil(data.t) if pick(4) == 0 else data.t) * pick([1e-9, 1e9])
    data.loc[0, "t"] *= pick([1, 1, 1e4])
    kernel, law = [("normal", stats.norm), ("t8", stats.t(8))][seed % 2]
    try:
        model = bg.regress("Surv(t, e) ~ x", data, kernel=kernel)
    except bg.EstimationError as error:
        assert str(error).startswith(("The fit is perfect", "No finite estimate"))
        return
    point, arguments = array(model.params), (model.data.x.to_numpy(), data.t, data.e, law)
    for move in 0.01 * np.linalg.cholesky(model.cov).T:
        assert max(unit_logliks(point + s * move, *arguments).sum() for s in (-1, 1)) < model.loglik
    model = replace(model, _resampling=Resampling(39))
    table = model.predict(data[:2], quantile=0.1, n_resamples=39)
    assert (table["lower"] < table["upper"]).all()
    assert json.loads(json.dumps(model.to_dict(), allow_nan=False))["params"]["alpha"] > 0
