"""The goodness-of-fit test of a regression."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import pybsgof as bg
from tests.regression.helpers import assert_share, fatigue


@pytest.mark.parametrize(("name", "test"), [("ks", stats.kstest), ("cvm", stats.cramervonmises)])
def test_gof_statistics_are_those_of_scipy(name, test):
    model = bg.regress("t ~ x", fatigue())
    result = model.gof(name, n_resamples=99, rng=1)
    assert result.statistic == pytest.approx(test(model.residuals(), "norm").statistic)
    assert np.count_nonzero(result.null_distribution >= result.critical_value(0.05)) == 5
    assert result.critical_value(0.001) == np.inf


@pytest.mark.filterwarnings("ignore::pybsgof.CalibrationWarning")
@pytest.mark.parametrize("design", ["type2", "type1", "random"])
def test_gof_p_values_are_uniform_under_the_model(design):
    pvalues = []
    for seed in range(50):
        data = fatigue(30, alpha=0.3, seed=seed, failures=20 if design == "type2" else None)
        limit = {"type2": np.inf, "type1": 5.5, "random": np.resize([4, 6, 9, 5, 7], 30)}[design]
        x, event = np.column_stack([np.ones(30), data.x]), (data.e == 1) & (data.t < limit)
        model = bg.regress(np.minimum(data.t, limit), x, event=event)
        assert model.data.censoring.name == design
        pvalues.append(model.gof(n_resamples=99, rng=seed).pvalue)
    assert stats.kstest(pvalues, "uniform").pvalue > 0.001


def test_gof_rejects_the_wrong_law():
    data = fatigue(100)
    data["t"] = np.exp(data.x) * np.random.default_rng(1).exponential(size=100)
    result = bg.regress("t ~ x", data).gof(n_resamples=199, rng=1)
    assert result.to_dict()["pvalue"] < 0.02


def test_the_default_test_joins_two_parts():
    model = bg.regress("Surv(t, e) ~ x", fatigue(failures=18))
    test = model.gof(n_resamples=199, rng=1)
    alone = [model.gof(name, n_resamples=199, rng=1).pvalue for name in ("ad", "martingale")]
    assert test.table["pvalue"].tolist() == alone
    assert test.statistic == min(alone) <= test.pvalue <= 2 * min(alone)
    assert test.mc_error == pytest.approx(np.sqrt(test.pvalue * (1 - test.pvalue) / 199))
    assert 0.02 <= test.critical_value(0.05) <= 0.05
    assert test.to_dict()["name"] == "combined"
    assert "Combined" in test.summary()


@pytest.mark.parametrize("resolution", ["auto", 0])
def test_without_covariates_the_statistics_are_those_of_gof(resolution):
    table, names = bg.datasets.load("aluminium_31kpsi"), ["ad", "ks", "martingale"]
    options = {"statistic": names, "resolution": resolution, "n_resamples": 9}
    ours, plain = bg.regress("time ~ 1", table).gof(**options), bg.gof(table, **options)
    assert ours.resolution == plain.resolution
    np.testing.assert_allclose(ours.table["statistic"], plain.table["statistic"], rtol=1e-6)


def rounded_model(x, step, seed):
    lives = np.exp(x) * bg.BirnbaumSaunders(0.3, 10).rvs(x.size, rng=seed)
    return bg.regress("t ~ x", pd.DataFrame({"t": step * np.ceil(lives / step - 0.5), "x": x}))


@pytest.mark.parametrize("x", [np.resize([0, 0.5, 1], 300), np.linspace(0, 1, 300)])
def test_rounding_alone_does_not_reject(x):
    models = (rounded_model(x, 2, seed) for seed in range(60))
    pvalues = np.array([m.gof(n_resamples=19, rng=100 + i).pvalue for i, m in enumerate(models)])
    assert_share(pvalues <= 0.25, 0.25)


def test_coarse_rounding_is_a_caution():
    with pytest.warns(bg.CalibrationWarning, match="a step of 6"):
        test = rounded_model(np.resize([0, 0.5, 1], 60), 6, 1).gof(n_resamples=19, rng=1)
    assert test.cautions == test.notes[-1:]


def test_a_model_with_one_failure_to_spare_has_no_test():
    with pytest.raises(bg.DataError, match="needs at least 4"):
        bg.regress("t ~ x", fatigue(3)).gof()


def test_the_result_says_what_it_assumes_of_the_censoring():
    x, t = np.repeat([0, 0.5, 1], 10), stats.fatiguelife.rvs(0.5, size=30, random_state=1)
    for stop, note in [(1.1, "stopped at one set time"), (np.linspace(1, 2, 30), "unrelated")]:
        table = {"t": np.minimum(t, stop) * np.exp(-3 * x), "e": t < stop, "x": x}
        assert note in bg.regress("Surv(t, e) ~ x", table).gof(n_resamples=19, rng=1).notes[0]


def test_a_conservative_test_says_so():
    def says(statistic, stop):
        data = fatigue(30, alpha=0.3)
        model = bg.regress("t ~ x", data.assign(t=np.minimum(data.t, stop)), event=data.t < stop)
        notes = model.gof(statistic, n_resamples=19, rng=1).notes
        return any("may be conservative" in note for note in notes)

    lives, random = np.sort(fatigue(30, alpha=0.3).t), np.linspace(3, 8, 30)
    assert [says("combined", lives[9]), says("combined", lives[20])] == [True, False]
    assert [says("ad", random), says("combined", random)] == [True, False]


@pytest.mark.parametrize("decimals", [2, 12])
def test_repeated_records_get_a_caution(decimals):
    data = fatigue(20).round(decimals)
    assert bg.regress("t ~ x", data).gof(n_resamples=19, rng=1).cautions == ()
    twice = bg.regress("t ~ x", pd.concat([data, data], ignore_index=True))
    with pytest.warns(bg.CalibrationWarning, match="More failures tie than rounding"):
        twice.gof(n_resamples=19, rng=1)
