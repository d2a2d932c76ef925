import dataclasses

import numpy as np
import pytest
from scipy import stats

import pybsgof as bg
from pybsgof import rcompat

ALUMINIUM = bg.datasets.load("aluminium")
LIVES = bg.datasets.load("aluminium_31kpsi")["time"].to_numpy(float)
SYSTEM = bg.systems.parallel_series(bg.Weibull(2), n=100, l=10)
FLAT = bg.regress("cycles ~ 1", ALUMINIUM.iloc[:200:10][["cycles"]])
SLOPED = bg.regress("cycles ~ stress", ALUMINIUM.iloc[:200:10])

REGRESSION_TESTS = {
    "residuals": lambda: SLOPED.gof(n_resamples=199, rng=1),
    "shape": lambda: SLOPED.profile("severini").test(0.3),
    "nested": lambda: SLOPED.lr_test(FLAT),
    "nested, simulated": lambda: FLAT.lr_test(SLOPED, method="bootstrap", n_resamples=199, rng=1),
}
RESULTS = {
    "law": lambda: bg.InversePowerLindley(2, 3),
    "fit": lambda: bg.fit(bg.datasets.load("wood_beams"), "weibull"),
    "tiny units": lambda: bg.fit(LIVES * 1e-9),
    "huge units": lambda: bg.fit(LIVES * 1e9, "gumbel"),
    "outlier": lambda: bg.fit(np.append(LIVES[::4], 5000), "gamma"),
    "from zero": lambda: bg.fit(bg.Sample.interval([0, 1, 2], [1, 2, None], count=[4, 9, 6])),
    "huge Pareto": lambda: bg.fit(1e9 * np.array([1, 1, 1.1, 1.1, 1.3, 1.4, 2, 3]), "pareto"),
    "withdrawals among ties": lambda: bg.fit(
        bg.Sample.progressive([3, 5, 5, 5, 6, 8, 8, 11, 14], [0, 4, 0, 0, 1, 3, 0, 0, 2]),
        "bs_laplace",
    ),
    "rcompat": lambda: rcompat.fitdist(LIVES, "lnorm"),
    "rcompat test": lambda: rcompat.ksgbs(LIVES, n_resamples=199, rng=1),
    "distance": lambda: bg.fit(LIVES, method="cvm"),
    "gof": lambda: bg.gof(LIVES, rng=1, n_resamples=999),
    "curve": lambda: bg.kaplan_meier([1, 2, 2, 5]),
    "regression": lambda: bg.regress("cycles ~ C(stress) - 1", ALUMINIUM.iloc[::15]),
    "profile": lambda: bg.regress("cycles ~ stress", ALUMINIUM.iloc[::15]).profile("severini"),
    "system": lambda: bg.systems.series(bg.Pareto(3), bg.Weibull(2, 2)),
    "life": lambda: SYSTEM.life(time=[-1, 0.7]),
    "limit": SYSTEM.limit,
    "dominance": SYSTEM.dominance,
    "condition": SYSTEM.thesis_condition,
    "redundancy": lambda: bg.systems.redundancy(SYSTEM, time=0.8, reliability=0.99),
    "attraction": lambda: bg.systems.domain_of_attraction(bg.Gamma(2), n=50),
    "tail test": lambda: bg.systems.extreme_value_test(LIVES, k=20),
    "tail index": lambda: bg.systems.extreme_value_index(LIVES, k=20),
}


@pytest.mark.r
@pytest.mark.parametrize("name", RESULTS)
def test_r_agrees_with_a_result_of_each_kind(name):
    table = bg.r.compare(RESULTS[name](), n_resamples=99, rng=1)
    assert len(table) and table["passed"].all(), table.to_string()


@pytest.mark.r
@pytest.mark.parametrize("name", REGRESSION_TESTS)
@pytest.mark.parametrize("size", [0, 99])
def test_r_recomputes_the_tests_of_a_regression(name, size):
    test = REGRESSION_TESTS[name]()
    table = bg.r.compare(test, n_resamples=size, rng=1)
    assert table["passed"].all(), table.to_string()
    assert table["quantity"].str.contains("statistic").any()
    unsimulated = test.null_distribution is not None and size == 0
    assert (test.pvalue in table["python"].tolist()) != unsimulated


@pytest.mark.r
def test_a_fit_is_set_beside_the_published_estimate():
    rows = bg.r.compare(bg.fit(LIVES)).set_index(["quantity", "reference"])
    row = rows.loc["beta", "VGAM::vglm"]
    assert row["r"] == pytest.approx(131.818792, abs=1e-6)
    assert row["difference"] == row["python"] - row["r"]
    assert row["established"]


@pytest.mark.r
def test_r_does_not_echo_a_wrong_estimate():
    fit = bg.fit(LIVES, "weibull")
    wrong = bg.Weibull(fit.params["shape"] * 1.0001, fit.params["scale"])
    table = bg.r.compare(dataclasses.replace(fit, distribution=wrong))
    assert not table.loc[table["quantity"] == "shape", "passed"].any()
    assert table.loc[table["quantity"] == "scale", "passed"].all()


@pytest.mark.r
def test_a_seed_repeats_the_simulation_and_zero_leaves_it_out():
    test = bg.gof(LIVES, n_resamples=99, rng=1)
    first, again, other = (bg.r.compare(test, n_resamples=99, rng=seed) for seed in (1, 1, 2))
    assert first.equals(again)
    assert not first.equals(other)
    assert not bg.r.compare(test, n_resamples=0)["quantity"].str.startswith("pvalue").any()


class Shifted(bg.Weibull):
    name = "weibull"


@pytest.mark.parametrize(
    ("result", "message"),
    [
        (lambda: bg.fit(LIVES, Shifted), "no version of the distribution Shifted"),
        (lambda: bg.systems.series(stats.expon(), copies=2), "scipy.stats"),
        (lambda: bg.Weibull([1, 2]), "one distribution at a time"),
        (lambda: bg.systems.domain_of_attraction(bg.Gamma(2)), "give n"),
        (lambda: LIVES, "cannot recompute a ndarray"),
    ],
)
def test_what_r_cannot_recompute_is_refused(result, message):
    with pytest.raises(bg.DataError, match=message):
        bg.r.compare(result())


@pytest.mark.r
def test_a_simulation_that_is_too_large_is_called_unchecked():
    test = bg.gof(bg.Sample.type2(LIVES, 10**6), "weibull", n_resamples=9)
    with pytest.warns(bg.r.RWarning, match="does not recompute the p-values"):
        table = bg.r.compare(test)
    assert table["passed"].all() and not table["quantity"].str.startswith("pvalue").any()
    assert "at most 20,000 units" in table.attrs["unchecked"][0]


@pytest.mark.parametrize("size", [-1, 5, 10**7, 1.5])
def test_a_bad_size_is_refused(size):
    with pytest.raises(bg.DataError, match="n_resamples"):
        bg.r.compare(bg.Weibull(2), n_resamples=size)


@pytest.mark.parametrize("only", ["weibul/", ["law/", "nothing"], [], 3])
def test_a_pattern_without_a_case_is_refused(only):
    with pytest.raises(bg.DataError, match="No case matches"):
        bg.r.validate(only=only)
