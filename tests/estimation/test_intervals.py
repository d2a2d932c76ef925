import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, stats

import pybsgof as bg
from pybsgof.estimation.special.pareto import Pivots

CUT = stats.chi2.ppf(0.95, 1)
BEAMS = bg.datasets.load("wood_beams")
LIMITS = ["lower", "upper"]


def test_exponential_by_hand():
    # Three failures in a total time of 20: the rate is 0.15, with information 3 / rate^2.
    fit = bg.fit(bg.Sample([1, 4, 5, 10], [1, 1, 0, 1]), "exponential")
    assert fit.information().iloc[0, 0] == pytest.approx(3 / 0.15**2, rel=1e-8)
    factor = np.exp(np.sqrt(CUT / 3))
    assert_allclose(fit.confint(method="wald")[LIMITS], [[0.15 / factor, 0.15 * factor]], 1e-8)
    rates = fit.confint(method="profile")[LIMITS].to_numpy()[0]
    assert_allclose(2 * (3 * np.log(0.15 / rates) + 20 * rates - 3), CUT, rtol=1e-6)
    assert_allclose(
        fit.quantile(0.1, method="profile")[LIMITS], [-np.log(0.9) / rates[::-1]], rtol=1e-6
    )
    assert_allclose(
        fit.reliability(2, method="profile")[LIMITS], [np.exp(-2 * rates[::-1])], rtol=1e-6
    )


def test_expected_information_under_type1_censoring():
    fit = bg.fit(bg.Sample([1, 4, 6, 6, 6], [1, 1, 0, 0, 0]), "exponential")
    rate = fit.params["rate"]
    expected = 5 * -np.expm1(-6 * rate) / rate**2
    assert fit.information("expected").iloc[0, 0] == pytest.approx(expected, rel=1e-8)


def test_expected_information_is_the_large_sample_observed_one():
    law = bg.BirnbaumSaunders(0.8, 2)
    sample = bg.RandomCensoring(40_000, bg.Weibull(2, 3)).simulate(law, rng=1)
    fit = bg.fit(sample)
    assert_allclose(fit.information("expected"), fit.information("observed"), rtol=0.03)


@pytest.mark.parametrize(
    "family", ["bs", "weibull", "gamma", "inverse_power_lindley", "bs_laplace"]
)
def test_profile_limits_are_where_the_deviance_reaches_its_quantile(family):
    fit = bg.fit(BEAMS, family)
    for key, row in fit.confint(method="profile").iterrows():
        assert row.lower < row.estimate < row.upper
        for limit in row[LIMITS]:
            held = bg.fit(BEAMS, family, fixed={key: limit})
            assert 2 * (fit.loglik - held.loglik) == pytest.approx(CUT, abs=1e-4)


def test_b10_profile_against_a_reparametrised_likelihood():
    fit, z = bg.fit(BEAMS), stats.norm.ppf(0.1)

    def deviance(b10):
        def minus_loglik(alpha):
            law = stats.fatiguelife(alpha, scale=b10 / np.exp(2 * np.arcsinh(alpha * z / 2)))
            return -(law.logpdf(BEAMS.time) + BEAMS.removed * law.logsf(BEAMS.time)).sum()

        return 2 * (optimize.minimize_scalar(minus_loglik, bounds=(0.1, 1)).fun + fit.loglik)

    lower, upper = fit.quantile(0.1, method="profile")[LIMITS].to_numpy()[0]
    assert_allclose([deviance(lower), deviance(upper)], CUT, atol=1e-5)
    table = fit.reliability([lower, upper], method="profile")
    assert_allclose([table.lower.iloc[0], table.upper.iloc[1]], 0.9, atol=1e-6)


def test_a_side_that_the_data_do_not_limit_is_infinite():
    fit = bg.fit(bg.Sample.type2([57, 86, 118, 174, 260], 20))
    assert 2 * (fit.loglik - bg.fit(fit.sample, fixed={"alpha": 1e4}).loglik) < CUT
    assert fit.confint(method="profile").upper.tolist() == [np.inf, np.inf]
    assert fit.quantile(0.1, method="profile").upper.iloc[0] < 1000


def test_reliability_outside_the_support():
    assert_allclose(bg.fit(BEAMS).reliability([0, -1])[["estimate", *LIMITS]], 1)


def test_bootstrap_of_the_exponential_has_its_exact_percentiles():
    fit = bg.fit(bg.TypeII(20, 12).simulate(bg.Exponential(2), rng=1), "exponential")
    table = fit.confint(0.9, method="bootstrap", n_resamples=9999, rng=1)
    levels = stats.gamma(12).sf(12 * fit.params["rate"] / table[LIMITS].to_numpy()[0])
    assert_allclose(levels, [0.05, 0.95], atol=4 * np.sqrt(0.05 * 0.95 / 9999))
    assert table.equals(fit.confint(0.9, method="bootstrap", n_resamples=9999, rng=1, workers=1))


def test_bootstrap_counts_the_refits_with_no_maximum():
    table = bg.fit(bg.Sample.type2([57, 86, 118, 174, 260], 20)).quantile(0.1, method="bootstrap")
    assert table.at_limit.iloc[0] > 0
    assert np.isfinite(table[LIMITS]).all(axis=None)


def test_distance_fits_take_their_errors_from_the_bootstrap():
    x = bg.Weibull(2).ppf((np.arange(100) + 0.5) / 100)
    fit, efficient = bg.fit(x, "weibull", method="ad"), bg.fit(x, "weibull")
    assert fit.stderr_method == "bootstrap"
    assert 0.95 < fit.stderr["shape"] / efficient.stderr["shape"] < 1.3
    assert set(fit.confint(n_resamples=99).method) == {"bootstrap"}
    with pytest.raises(bg.DataError, match=r"no profile interval\. Use: bootstrap, wald"):
        fit.confint(method="profile")


def test_interval_data_are_bootstrapped_by_resampling_units():
    cuts = np.arange(8.0)
    fit = bg.fit(
        bg.Sample.interval(cuts[:-1], cuts[1:], count=[20, 60, 90, 70, 40, 15, 5]), "gamma"
    )
    resampled, profile = fit.quantile(0.5, method="bootstrap", rng=1), fit.quantile(0.5)
    assert_allclose(resampled[LIMITS], profile[LIMITS], rtol=0.02)


def test_pareto_closed_forms_by_hand():
    # V = 0 + 1 + 2 + 3 + 2 * 3 = 12
    sample = bg.Sample.type2(2 * np.exp([0, 1, 2, 3]), 6)
    fit = bg.fit(sample, "pareto")
    assert_allclose(list(fit.params.values()), [4 / 12, 2])
    assert fit.stderr["shape"] == pytest.approx(4 / 12 / 2)
    assert np.isnan(fit.stderr["scale"])
    assert "end of the support" in str(fit)
    limits = fit.confint()[LIMITS].to_numpy()
    assert_allclose(limits[0], stats.chi2.ppf([0.025, 0.975], 6) / 24)
    assert_allclose(limits[1], 2 * np.exp(-stats.f.ppf([0.975, 0.025], 2, 6) * 12 / (6 * 3)))
    assert bg.fit(sample, "pareto", method="bias_corrected_mle").params["shape"] == pytest.approx(
        1 / 6
    )


@pytest.mark.parametrize("design", [bg.TypeII(15, 6), bg.Progressive([3, 0, 2, 0])], ids=str)
@pytest.mark.parametrize("hazard", [0.0, 0.02, 0.3, 4.0])
def test_pareto_limits_are_exact(design, hazard):
    law, size = bg.Pareto(2, 5), 3000
    time = law.inverse_cumulative_hazard(hazard)
    with np.errstate(all="ignore"):
        pivots = Pivots.of(design._draw(law, np.random.default_rng(1), size))
        levels = np.array([0.05, 0.5, 0.95])
        above = pivots.quantile_limit(np.array(hazard), levels) >= time
        if hazard:
            assert np.array_equal(above, pivots.hazard_limit(time, 1 - levels) <= hazard)
    assert np.all(np.abs(above.mean(axis=0) - levels) < 4 * np.sqrt(levels * (1 - levels) / size))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda fit: fit.confint(95), "level must be"),
        (lambda fit: fit.confint(method="wold"), "Did you mean 'wald'"),
        (lambda fit: fit.confint(method="exact"), "no exact interval"),
        (lambda fit: fit.quantile([0.1, 10]), "q at position 1"),
        (lambda fit: fit.reliability(np.nan), "time at position 0"),
    ],
)
def test_bad_options(call, message):
    with pytest.raises(bg.DataError, match=message):
        call(bg.fit(BEAMS))


def test_pareto_with_a_known_shape_by_hand():
    # 5 * 2 * log(3 / scale) is standard exponential.
    fit = bg.fit(bg.Sample.type2([3, 4, 6], 5), "pareto", fixed={"shape": 2})
    scale = 3 * np.array([0.025, 0.975]) ** 0.1
    assert_allclose(fit.confint()[LIMITS], [scale])
    assert_allclose(fit.quantile(0.75, method="exact")[LIMITS], [2 * scale])
    assert_allclose(fit.reliability([1, 5])[LIMITS], [[1, 1], (scale / 5) ** 2])
    assert fit.confint()["method"].tolist() == ["exact"]


def test_pareto_limits_with_a_known_shape_cover():
    table = bg.studies.coverage(bg.Pareto(2), n=5, fixed={"shape": 2}, replicates=200, rng=1)
    assert abs(table["coverage"].item() - 0.95) < 4 * np.sqrt(0.95 * 0.05 / 200)


def test_a_bootstrap_too_short_for_its_level_is_refused():
    fit = bg.fit(bg.datasets.load("wood_beams"))
    with pytest.raises(bg.DataError, match="n_resamples must be a whole number from 1999"):
        fit.confint(0.999, method="bootstrap", n_resamples=1998)
    with pytest.raises(bg.DataError, match="n_resamples must be a whole number from 19 "):
        fit.confint(0.5, method="bootstrap", n_resamples=18)


def test_a_profile_that_levels_off_leaves_its_side_open():
    # As alpha and mu grow together, this law tends to one that fits the early failures as well.
    sample = bg.TypeII(20, 8).simulate(bg.SinhT(8, 1, 0.7, df=5), rng=4)
    fit, far = bg.fit(sample, "sinh_t"), bg.fit(sample, "sinh_t", fixed={"mu": 12.0})
    assert 2 * (fit.loglik - far.loglik) < 3.84
    assert fit.confint(method="profile").loc["mu", "upper"] == np.inf


def test_the_range_of_df_sets_a_limit_when_nothing_else_is_estimated():
    x = bg.BirnbaumSaunders(0.5, 100).rvs(20, rng=3)
    fit = bg.fit(x, "bs_t", fixed={"alpha": 0.4, "beta": 100})
    cauchy = bg.BirnbaumSaundersCauchy(0.4, 100)
    assert 2 * (fit.loglik - cauchy.logpdf(x).sum()) < 3.84
    assert fit.quantile(0.1, method="profile").lower.item() == pytest.approx(cauchy.ppf(0.1))


def test_a_profile_with_df_free_holds_the_profiles_at_both_of_its_ends():
    x, time = np.array([12.0, 36, 48, 54, 72, 72, 78, 96]), 13.13709
    fit = bg.fit(x, "bs_t")
    lowest = 1.0
    for df in (1, 100):
        held = bg.fit(x, "bs_t", fixed={"df": df})
        level = stats.chi2.cdf(stats.chi2.ppf(0.95, 1) - 2 * (fit.loglik - held.loglik), 1)
        lowest = min(lowest, held.reliability(time, level=level, method="profile").lower.item())
    assert fit.reliability(time, method="profile").lower.item() == pytest.approx(lowest, rel=1e-6)


def test_many_censoring_times_do_not_bias_the_expected_information():
    # An exponential rate has information (expected failures) / rate^2.
    sample = bg.RandomCensoring(2000, bg.Exponential(1)).simulate(bg.Exponential(1), rng=1)
    fit = bg.fit(sample, "exponential")
    censoring = bg.kaplan_meier(bg.Sample(sample.time, ~sample.event))
    watched = censoring(fit.distribution.ppf((np.arange(200_000) + 0.5) / 200_000))
    expected = 2000 * watched.mean() / fit.params["rate"] ** 2
    assert fit.information("expected").iloc[0, 0] == pytest.approx(expected, rel=1e-4)
