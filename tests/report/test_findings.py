"""What a report concludes, in each situation that an engineer meets."""

import numpy as np
import pandas as pd
import pytest

import pybsgof as bg
from pybsgof.report import page
from pybsgof.report.estimates import Life
from pybsgof.report.wording import figure, life_text, limits, p_text
from tests.report.reading import Page

COUPONS = bg.datasets.load("aluminium_31kpsi")
TWO_MODES = np.append(bg.Weibull(20, 10).rvs(40, rng=1), bg.Weibull(20, 30).rvs(40, rng=2))


@pytest.fixture
def report(tmp_path, monkeypatch):
    """Writes a report without its plots, and gives the result and the page's text."""
    monkeypatch.setattr(page, "pictures", lambda plots: [])

    def write(data, **options):
        options = {"families": ["bs", "weibull", "gamma"], "n_resamples": 199, "rng": 1} | options
        return bg.write_report(data, tmp_path / "r.html", **options), Page(tmp_path / "r.html").text

    return write


def test_the_numbers_are_those_of_compare_and_fit(report):
    result, text = report(COUPONS, level=0.9)
    table = bg.compare(COUPONS, ["bs", "weibull", "gamma"], n_resamples=199, rng=1)
    shared = ["family", "params", "loglik", "aic", "delta_aic", "bic", "pvalue", "mc_error"]
    pd.testing.assert_frame_equal(result.table[shared], table[shared])
    life = bg.fit(COUPONS).quantile(0.1, level=0.9).iloc[0]
    assert result.to_dict()["b10"] == life.to_dict()
    assert f"90 % interval {life.lower:.1f} to {life.upper:.1f}, under the Birnbaum" in text


def test_several_families_fit(report):
    result, text = report(COUPONS, families=["bs", "weibull", "loglogistic"])
    assert result.family == "bs"
    assert result.verdict.startswith(
        "The data are consistent with the Birnbaum-Saunders distribution."
    )
    assert "The log-logistic family passes the test too. By AIC the best is log-logistic" in text
    assert "2 families that pass the test, B10 runs from 106.0 (Birnbaum-Saunders) to 107.9" in text
    assert "Kaplan-Meier estimate reaches 10 % at 107.0" in text  # The 11th of 101.


def test_a_rejected_family_does_not_give_the_life(report):
    result, text = report(COUPONS, family="exponential")
    assert result.verdict.startswith("The data reject the exponential distribution.")
    assert result.family == "gamma" and "It is taken from the gamma distribution" in text


def test_no_family_fits(report):
    result, text = report(TWO_MODES)
    assert set(result.table["outcome"]) == {"rejected"}
    assert "No family that was tested fits" in text and "although the test rejects it" in text
    assert "which does not fit" in text and "Do not rely on this figure" in text
    assert "Do not rely" in " ".join(result.summary().split())


def test_the_family_asked_for_has_no_estimate(report):
    result, text = report(COUPONS - 100, family="bs", families=["gumbel_min", "gev"])
    assert result.verdict.startswith("The Birnbaum-Saunders distribution has no estimate")
    assert "needs values above 0" in text
    assert result.table.iloc[-1][["family", "outcome"]].tolist() == ["bs", "no estimate"]


def test_without_any_estimate_there_is_no_page(report, tmp_path):
    with pytest.raises(bg.EstimationError, match="All 3 units are censored"):
        report(bg.Sample([1, 2, 3], [0, 0, 0]))
    assert not list(tmp_path.iterdir())


def test_families_without_bs_are_judged_by_their_first(report):
    result, _ = report(COUPONS, families=[("bs_t", {"df": 8})])
    assert "the Birnbaum-Saunders (t kernel) (df = 8) distribution" in result.verdict
    assert "No other family was tried." in result.verdict


def test_few_failures_and_extrapolation_are_pointed_out(report):
    _, text = report(bg.Sample.type2([30, 52, 61, 75, 90], n=200))
    assert "With only 5 failures a wrong family often passes" in text
    assert "Only 2.5 % of the units" in text and "extrapolation" in text


def test_families_that_disagree_are_flagged_beside_the_life(report):
    fleet = bg.TypeI(10**5, 100).simulate(bg.Weibull(2, 6000), rng=1)
    result, text = report(fleet, families=["lognormal", "weibull"], n_resamples=99)
    lowest = result.table.set_index("family").loc["weibull", "b10"]
    shown = f"{lowest:,.0f}".replace(",", "\xa0")
    assert (
        f"lognormal distribution; but another plausible family gives as little as {shown}" in text
    )
    assert "the choice of family matters" in text


def test_coarse_rounding_does_not_hand_the_life_to_a_spike_at_the_ties(report):
    result, text = report([1] * 20 + [2] * 9 + [3] * 4 + [4, 6], families=["bs", "pareto"])
    assert result.table["aic"].idxmin() == 1 and result.family == "bs"
    assert "rounded coarsely" in text


def test_the_pareto_family_gives_the_life_only_if_it_is_chosen(report):
    times, count = [18, 33, 41, 58, 10, 25, 45, 60, 75, 90], [1, 1, 1, 2, 40, 90, 300, 500, 600, 20]
    fleet = bg.Sample(times, np.arange(10) < 4, count)
    result, text = report(fleet, families=None, n_resamples=99)
    assert result.family == "weibull" and "not ranked" in text
    assert result.to_dict()["b10"]["estimate"] == pytest.approx(408.9, abs=0.05)  # R's survreg
    assert report(fleet, family="pareto", families="weibull", n_resamples=99)[0].family == "pareto"


def test_a_likelihood_without_a_maximum_is_explained_to_the_reader(report):
    result, text = report(bg.Sample([10, 400, 2500, 3000], [1, 1, 1, 0], [1, 1, 1, 40]))
    assert "The likelihood has no maximum" in result.verdict and "fixed=" not in text


def test_a_p_value_at_the_level_is_called_borderline(report):
    result, _ = report(bg.datasets.load("wood_beams"), families="weibull", n_resamples=499)
    assert result.verdict.startswith("The Weibull distribution is borderline")


@pytest.mark.slow
def test_too_few_intervals_are_ranked_but_not_tested(report):
    result, text = report(
        bg.Sample.interval([0, 10, 20], [10, 20, np.inf], count=[2, 6, 9]),
        families=["weibull", "gamma"],
    )
    assert set(result.table["outcome"]) == {"not tested"}
    assert "could not be tested" in text and "even the best of them may fit badly" in text


def test_numbers_keep_the_digits_that_matter():
    assert [figure(x) for x in (9999.7, 1234567, 1.5e-9, 2.0)] == [
        "10\xa0000",
        "1\xa0235\xa0000",
        "1.5e-09",
        "2",
    ]
    assert life_text(106, Life(106, 100, 110)) == "106.0"
    assert limits(Life(1000105, 1000101, 1000110)) == "1 000 101.0 to 1 000 110.0".replace(
        " 000 ", "\xa0000\xa0"
    )
    assert limits(Life(5, 0, np.inf)) == "0 to infinity"
    assert [p_text(p) for p in (0.0504, 0.0005, 0.3)] == ["0.0504", "0.0005", "0.300"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"family": "weibul"}, "Did you mean 'weibull'"),
        ({"families": []}, "families is empty"),
        ({"n_resamples": 10}, "n_resamples must be"),
        ({"level": 95}, "level must be"),
        ({"resolution": -1}, "resolution must be"),
        ({"title": 3}, "title must be text"),
        ({"unit": "h" * 41}, "up to 40 characters"),
    ],
)
def test_bad_options(report, options, message):
    with pytest.raises(bg.DataError, match=message):
        report(COUPONS, **options)
