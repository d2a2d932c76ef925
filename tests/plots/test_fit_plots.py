"""The plots of a fit, a test and a step estimate: what they draw, and that it can be read."""

import subprocess
import sys

import numpy as np
import pytest
from matplotlib import pyplot
from matplotlib.figure import Figure
from scipy import stats

import pybsgof as bg
from pybsgof.distributions.registry import FAMILIES
from pybsgof.plots.fits import KINDS
from pybsgof.samples.interval_curve import masses
from tests.plots.helpers import artist, check_readable, legend, xy

COUPONS, BEAMS = bg.datasets.load("aluminium_31kpsi"), bg.datasets.load("wood_beams")
BY_HAND = bg.Sample([7, 2, 4, 5, 10], event=[1, 1, 1, 0, 1])  # Survival: .8, .6, .3, 0.
INSPECTED = bg.Sample.interval([0, 10, 20, 30], [10, 20, 30, np.inf], count=[2, 3, 4, 1])
LATE = bg.Sample([4, 6, 7, 9, 5], [1, 1, 0, 1, 0], entry=[2, 2, 4, 5, 3])


def test_importing_the_package_leaves_matplotlib_alone():
    code = "import sys, pybsgof; pybsgof.plots.power; sys.exit('matplotlib' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_points_stand_in_the_middle_of_the_kaplan_meier_steps():
    fit, middle, time = bg.fit(BY_HAND, "weibull"), [0.1, 0.3, 0.55, 0.85], [2, 4, 7, 10]
    law = stats.weibull_min(fit.params["shape"], scale=fit.params["scale"])
    expected = {"probability": [time, middle], "pp": [middle, law.cdf(time)]}
    for kind, points in (expected | {"qq": [law.ppf(middle), time]}).items():
        ax = fit.plot(kind, envelope=False)
        np.testing.assert_allclose(xy(ax, "Failures"), points)
        assert "Censored (1)" in legend(ax) and not ax.collections


@pytest.mark.parametrize(
    ("family", "classical"),
    [("weibull", lambda p: np.log(-np.log1p(-p))), ("lognormal", stats.norm.ppf)],
)
def test_the_paper_is_the_classical_one(family, classical):
    ax = bg.fit(COUPONS, family).plot(envelope=False)
    shares = np.array([0.01, 0.1, 0.5, 0.9, 0.99])
    heights = ax.yaxis.get_transform().transform(shares)
    assert np.corrcoef(heights, classical(shares))[0, 1] == pytest.approx(1, abs=1e-12)
    assert ax.get_xscale() == "log"
    labels = [float(label.get_text()) for label in ax.get_yticklabels()]
    np.testing.assert_allclose(labels, 100 * ax.get_yticks())


def test_steps_and_censoring_marks():
    fit = bg.fit(BY_HAND, "weibull")
    survival, cdf = fit.plot("survival"), fit.plot("cdf")
    np.testing.assert_allclose(xy(survival, "Kaplan")[1], [1, 0.8, 0.6, 0.3, 0, 0])
    np.testing.assert_allclose(xy(survival, "Censored"), [[5], [0.6]])
    np.testing.assert_allclose(xy(cdf, "Censored"), [[5], [0.4]])
    total = xy(fit.plot("cumulative_hazard"), "Nelson")[1][-1]
    assert total == pytest.approx(1 / 5 + 1 / 4 + 1 / 2 + 1)
    time, height = xy(survival, "Weibull")
    np.testing.assert_allclose(height, fit.distribution.sf(time))


def test_observed_failure_rates_are_failures_over_time_at_risk():
    rates, edges, _ = artist(bg.fit(BY_HAND, "weibull").plot("hazard"), "Failures over").get_data()
    np.testing.assert_allclose(edges, [2, 7, 10])
    np.testing.assert_allclose(rates, [2 / (2 + 3 + 5 + 5), 1 / 3])


@pytest.mark.parametrize("data", [COUPONS, BEAMS], ids=["tied", "censored"])
def test_a_histogram_has_the_area_of_the_fraction_failed(data):
    heights, edges, _ = artist(bg.fit(data).plot("density"), "Histogram").get_data()
    failed = 1 - bg.kaplan_meier(data).table["estimate"].iloc[-1]
    assert heights @ np.diff(edges) == pytest.approx(failed)


@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_is_readable_on_censored_data(kind):
    ax = bg.fit(BEAMS).plot(kind, n_resamples=39)
    check_readable(ax)
    assert "Censored (12)" in legend(ax)
    assert ("95 % pointwise envelope" in legend(ax)) == (kind in ("probability", "pp", "qq"))


HARD = {
    "tiny": ([12, 31], "bs"),
    "one failure": (bg.Sample([5, 9, 9], [1, 0, 0]), "exponential"),
    "constant": ([4, 4, 4], "exponential"),
    "small units": (1e-9 * COUPONS, "weibull"),
    "large units": (1e9 * COUPONS, "lognormal"),
    "narrow": (1e6 + COUPONS, "lognormal"),
    "outlier": ([1, 2, 3, 4, 5, 1e12], "loglogistic"),
    "negative": (COUPONS - 500, "gumbel"),
    "lower end": (bg.datasets.load("pareto_failure_times"), "pareto"),
    "fleet": (bg.Sample([3, 5, 8, 9, 10], [1, 1, 1, 1, 0], [1, 1, 1, 1, 10**9]), "weibull"),
    "wrong law": (COUPONS, bg.Weibull(8, 100)),
}


@pytest.mark.parametrize("case", HARD)
def test_hard_samples_are_readable(case):
    fit, turn = bg.fit(*HARD[case]), list(HARD).index(case)
    for kind in ("probability", KINDS[1 + turn % 2], KINDS[3 + turn % 5]):
        check_readable(fit.plot(kind, n_resamples=99))


@pytest.mark.parametrize("family", FAMILIES)
def test_every_family_has_a_straight_line_in_an_envelope(family):
    time = bg.Weibull(3, 0.4).rvs(25, rng=1)
    fixed = {"gpd": {"shape": -0.2}, "gpd_min": {"shape": -0.2, "loc": 1.0}}.get(family)
    fit = bg.fit(bg.Sample(time, np.arange(25) % 6 > 0), family, fixed=fixed)
    ax = fit.plot(ax=Figure().subplots(), n_resamples=29, level=0.8)
    line = ax.transData.transform(ax.lines[-1].get_xydata())
    assert np.corrcoef(line[ax.lines[-1].get_ydata() > 0].T)[0, 1] == pytest.approx(1, abs=1e-9)
    assert np.isfinite(artist(ax, "80 % pointwise").get_paths()[0].vertices).all()


def test_a_large_sample_is_thinned_but_keeps_its_tails():
    time = np.sort(bg.Weibull(2).rvs(20_000, rng=1))
    ax = bg.fit(time, "weibull").plot(envelope=False)
    shown = xy(ax, "Failures")[0]
    assert shown.size <= 1500 and f"{shown.size:,} of 20,000 shown" in legend(ax)[0]
    np.testing.assert_array_equal(shown[[0, 1, 2, -2, -1]], time[[0, 1, 2, -2, -1]])


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("data", [INSPECTED, LATE], ids=["intervals", "late entry"])
def test_intervals_and_late_entry_have_every_plot(data, kind):
    check_readable(bg.fit(data, "weibull").plot(kind))


def test_an_interval_is_plotted_at_its_upper_end_between_confidence_bounds():
    ax = bg.fit(INSPECTED, "weibull").plot("probability")
    np.testing.assert_allclose(xy(ax, "Turnbull"), [[10, 20, 30], [0.2, 0.5, 0.9]])
    assert "95 % confidence bounds (likelihood ratio)" in legend(ax)


def test_with_late_entry_the_fit_supplies_the_failures_before_the_first_entry():
    fit = bg.fit(LATE, "weibull")
    reached = fit.distribution.sf(2)  # Then 3, 3 and 1 units are at risk at the failures.
    survival = reached * np.array([5 / 6, 2 / 3 * 5 / 6, 4 / 9 / 2])
    np.testing.assert_allclose(xy(fit.plot("probability"), "Failures"), [[4, 6, 9], 1 - survival])
    time, height = xy(fit.plot("survival"), "Weibull")
    np.testing.assert_allclose(height, fit.distribution.sf(time) / reached)
    rates = artist(fit.plot("hazard"), "Failures over").get_data()[0]
    np.testing.assert_allclose(rates, [1 / (3 + 3), 1 / (2 + 2)])


def test_the_bounds_of_a_limited_population_enclose_its_level_part():
    data = bg.Sample([2, 5, 9, 14, 30, 1000], [1, 1, 1, 1, 1, 0], [1, 1, 1, 1, 1, 95])
    ax = bg.fit(data, "limited_weibull").plot(bounds=True)
    time, share = artist(ax, "95 % confidence bounds").get_paths()[0].vertices.T
    assert share[time > 1000].min() < 0.05 < share[time > 1000].max()


def test_confidence_bounds_reach_the_quantile_asked_for():
    fit = bg.fit(bg.Sample.type2([30, 52, 61, 75, 90], n=2000), "weibull")
    ax = fit.plot(quantile=0.1)
    check_readable(ax)
    life = fit.quantile(0.1, rng=0).iloc[0]
    assert ax.get_ylim()[1] > 0.1 and ax.get_xlim()[1] > life.upper
    np.testing.assert_allclose(xy(ax, "B10 life"), [[life.estimate], [0.1]])
    time, share = artist(ax, "95 % confidence bounds").get_paths()[0].vertices.T
    ends = fit.quantile(share.max(), method="profile")[["lower", "upper"]].iloc[0]
    assert share.max() > 0.1 and not any("envelope" in text for text in legend(ax))
    np.testing.assert_allclose(np.unique(time[share == share.max()]), ends, rtol=1e-5)


def test_turnbulls_estimate_by_hand():
    time, height = xy(bg.fit(INSPECTED, "weibull").plot(), "Turnbull")
    known = {t: round(h, 9) for t, h in zip(time, height, strict=True) if np.isfinite(t)}
    assert known == {0: 1, 10: 0.8, 20: 0.5, 30: 0.1}
    # The likelihood of the two innermost intervals is a^2 b (a + b), so a = 2/3.
    overlapping = bg.Sample.interval([0, 1, 3, 0], [2, 2.5, 5, 4])
    left, right, mass, converged = masses(overlapping._block)
    assert converged and left.tolist() == [1, 3] and right.tolist() == [2, 4]
    np.testing.assert_allclose(mass, [2 / 3, 1 / 3], atol=1e-3)


def test_turnbulls_estimate_is_kaplan_meiers_where_that_applies():
    sample = bg.Sample.interval([2, 4, 4, 5, 7, 9], [2, 4, np.inf, np.inf, 7, 10])
    np.testing.assert_allclose(masses(sample._block).mass, [1 / 6, 1 / 6, 1 / 3, 1 / 3], atol=1e-3)


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (BEAMS, {"kind": "survivl"}, "Did you mean 'survival'"),
        (BEAMS, {"n_resamples": 20}, "95 % envelope, n_resamples must be a whole number from 39"),
        (BEAMS, {"level": 95}, "level must be"),
        (BEAMS, {"envelope": "no"}, "True or False"),
        (BEAMS, {"ax": "left", "envelope": False}, "one matplotlib Axes"),
    ],
)
def test_a_refusal_opens_no_figure(data, options, message):
    with pytest.raises(bg.DataError, match=message):
        bg.fit(data, "weibull").plot(**options)
    assert not pyplot.get_fignums()


def test_groups_share_axes_in_their_own_styles_and_labels_stay_text():
    ax = Figure(layout="constrained").subplots()
    assert bg.kaplan_meier(BEAMS).plot(ax=ax, label=r"_lot $\bad{$") is ax
    bg.kaplan_meier(COUPONS).plot(ax=ax, label="B")
    check_readable(ax)
    first, second = artist(ax, r" _lot \$\bad{\$"), artist(ax, "B")
    assert first.get_color() != second.get_color()
    assert first.get_linestyle() != second.get_linestyle()
    assert ax.get_xlim()[0] < 43.19 and ax.get_xlim()[1] > 212
    assert not pyplot.get_fignums()


def test_a_null_distribution_shows_the_test():
    test = bg.gof(BEAMS, n_resamples=499, rng=1)
    for part, value in ((None, test.statistic), ("ad", test.table.statistic["ad"])):
        ax = test.plot(statistic=part)
        check_readable(ax)
        assert xy(ax, "Observed")[0, 0] == value
        assert artist(ax, "499 simulated").get_data()[0].sum() > 0.99
        ends = artist(ax, "Rejects").get_paths()[0].vertices[:, 0]
        assert (ends.min() if part else ends.max()) == test.critical_value(0.05, statistic=part)
    with pytest.raises(bg.DataError, match="combined, kl, ad"):
        test.plot(statistic="ks")
    assert "95 % pointwise envelope" in legend(test.plot("qq", n_resamples=39))


def test_a_far_statistic_is_drawn_at_the_edge():
    ax = bg.gof(COUPONS, "exponential", statistic="ad", n_resamples=99, rng=1).plot()
    check_readable(ax)
    assert legend(ax)[-1].endswith("off the scale (p = 0.01)")
    assert xy(ax, "Observed")[0, 0] < ax.get_xlim()[1] < 20


def test_families_together():
    table = bg.compare(BEAMS, n_resamples=19, rng=1)
    titles = [FAMILIES[name].title.lower() for name in table["family"][:4]]
    ax = bg.plots.families(BEAMS)
    check_readable(ax)
    assert [label.lower() for label in legend(ax)[-4:]] == titles
    ax = bg.plots.families(BEAMS, ["gamma", ("bs_t", {"df": 4}), "beta"], kind="probability")
    check_readable(ax)
    assert legend(ax)[-2:] == ["Birnbaum-Saunders (t kernel), df = 4", "Beta: no estimate"]
    with pytest.raises(bg.DataError, match="below 1"):
        bg.plots.families(BEAMS, "beta")


def test_the_ranking_marks_rejections_and_missing_fits():
    table = bg.compare(COUPONS, ["exponential", "bs", "beta"], n_resamples=99, rng=1)
    ax = bg.plots.ranking(table)
    check_readable(ax)
    np.testing.assert_allclose(xy(ax, "Rejected"), [[table["delta_aic"][1]], [1]])
    assert [text.get_text() for text in ax.texts][1:] == ["p = 0.01", "no estimate"]
    with pytest.raises(bg.DataError, match="table from compare"):
        bg.plots.ranking(COUPONS)


@pytest.mark.parametrize("times", [(650, 870, 1500, 2100), (5800, 4e4, 2e5, 4.9e5), (2e-4, 9e-3)])
def test_the_labels_of_a_log_axis_stay_apart(times):
    from matplotlib import pyplot

    figure, ax = pyplot.subplots(figsize=(5.4, 4.1), layout="constrained")
    bg.fit(times, "lognormal").plot(ax=ax, envelope=False)
    figure.draw_without_rendering()
    low, high = ax.get_xlim()
    shown = [label for label in ax.get_xticklabels() if low <= label.get_position()[0] <= high]
    edges = np.array([label.get_window_extent().intervalx for label in shown])
    assert len(shown) >= 3
    assert np.all(edges[1:, 0] - edges[:-1, 1] > 4)
