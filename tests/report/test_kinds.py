"""The tables and plots of each kind of report: one sample, groups, modes and a regression."""

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from numpy.testing import assert_allclose

import pybsgof as bg
from pybsgof.report import page
from tests.plots.helpers import artist, check_readable, legend, xy
from tests.report.reading import Page

HOURS = np.array([20, 50, 80, 150, 35, 60, 110, 240, 15, 95, 170, 300.0])
LOTS = pd.DataFrame({"Life (h)": HOURS * np.repeat([1, 10], 6), "lot": list("aaaaaabbbbbb")})
STRESS = np.repeat([300, 350, 400], 8)
CYCLES = 1e4 * (STRESS / 300) ** -8.0 * bg.Weibull(3).rvs(24, rng=1)
FATIGUE = pd.DataFrame(
    {"stress": STRESS, "cycles": np.minimum(CYCLES, 1e4), "failed": (CYCLES < 1e4).astype(int)}
)


@pytest.fixture
def report(tmp_path, monkeypatch):
    """Writes a report, and gives the result, the page's text and the Axes of its plots."""

    def write(data, **options):
        plots = []
        monkeypatch.setattr(page, "pictures", lambda given: plots.extend(given) or [])
        result = bg.write_report(data, tmp_path / "r.html", n_resamples=199, rng=1, **options)
        axes = (p.draw(ax=Figure((8.4, 5), layout="constrained").subplots()) for p in plots)
        return result, Page(tmp_path / "r.html").text, axes

    return write


def rows(result, subject=""):
    return result.estimates.set_index(["subject", "quantity"]).loc[subject].drop(columns="method")


def test_the_tables_hold_the_quantities_asked_for(report):
    options = {"quantile": [0.02, 0.2], "reliability": 10, "level": 0.9}
    result, text, axes = report(
        LOTS.assign(**{"Life (h)": HOURS})[["Life (h)"]], families="exponential", **options
    )
    table, fit, mean = rows(result), bg.fit(HOURS, "exponential"), HOURS.mean()
    by_hand = [mean, -np.log(0.98) * mean, np.exp(-10 / mean), 1 / mean]
    assert_allclose(table["estimate"][["Mean life", "B2", "Reliability at 10", "rate"]], by_hand)
    limits = fit.quantile(0.02, level=0.9, n_resamples=199, rng=1)
    assert_allclose(table.loc[["B2"]], limits.iloc[:, :3], rtol=1e-3)
    assert_allclose(result.table.loc[0, ["b10", "life"]].tolist(), table["estimate"][["B10", "B2"]])
    assert f"{table['estimate']['B2']:.3f} h" in text and "B2 life:" in result.summary()
    first = next(axes)
    check_readable(first)
    assert first.get_xlabel() == "Time (h)" and "90 % confidence bounds" in " ".join(legend(first))
    assert_allclose(xy(first, "B20 life"), [[table["estimate"]["B20"]], [0.2]])


def test_a_one_sided_bound(report):
    result, text, _ = report(HOURS, families="exponential", side="lower", level=0.9)
    options = {"side": "lower", "level": 0.9, "n_resamples": 199, "rng": 1}
    bound = bg.fit(HOURS, "exponential").quantile(0.1, **options)["lower"].item()
    assert f"90 % lower bound {bound:.3f}," in text and "Upper" in text
    assert result.to_dict()["b10"]["upper"] == "inf"


def test_the_first_plot_is_on_the_paper_of_the_family_that_gives_the_life(report):
    lives = bg.Weibull(8, 100).rvs(40, rng=1)
    result, _, axes = report(lives, families=["exponential", "weibull"])
    assert (result.family, next(axes).get_title()) == ("weibull", "Weibull probability plot")


def test_a_column_that_explains_the_lives_is_named_above_the_verdict(report):
    with pytest.warns(bg.PybsgofWarning, match="stress"):
        result, _, _ = report(FATIGUE, families="weibull")
    assert result.summary().startswith("Warning:")


def test_a_population_of_which_few_can_fail_has_no_b10_life(report):
    times = np.append(bg.Weibull(1, 5).rvs(25, rng=1), 1000)
    result, text, _ = report(bg.Sample(times, times < 1000, [1] * 25 + [4000]))
    assert result.family.startswith("limited") and "never reached" in text


def test_groups(report):
    result, text, axes = report(LOTS, by="lot", families=["exponential"])
    means = LOTS.groupby("lot")["Life (h)"].mean()
    assert_allclose([rows(result, f"lot = {n}")["estimate"]["Mean life"] for n in "ab"], means)
    assert result.table["aic"][0] == pytest.approx(4 + 12 * (np.log(means) + 1).sum())
    tests = [
        bg.gof(LOTS["Life (h)"][LOTS.lot == n], "exponential", n_resamples=199, rng=1) for n in "ab"
    ]
    assert result.table["pvalue"][0] == min(1, 2 * min(test.pvalue for test in tests))
    assert "The groups differ" in text
    for ax in axes:
        check_readable(ax)
        assert {"a", "b"} <= set(legend(ax)) and ax.get_xlabel() == "Time (h)"


def test_a_group_without_failures_is_named_and_the_others_are_reported(report):
    table = LOTS.assign(failed=[1] * 10 + [0] * 2, lot=list("aaaaabbbbbcc"))
    result, _, _ = report(table, by="lot", families=["weibull"])
    assert "The group c has no fit" in result.verdict
    assert set(result.estimates["subject"]) == {"lot = a", "lot = b"}


def test_failure_modes(report):
    table = pd.DataFrame({"hours": HOURS, "cause": ["seal", "gear", "seal", "suspended"] * 3})
    result, text, axes = report(table, mode="cause", families=["exponential"])
    means = [
        rows(result, name)["estimate"]["Mean life"] for name in ("All modes together", "gear alone")
    ]
    assert_allclose(means, HOURS.sum() / np.array([9, 3]), rtol=1e-6)
    assert "modes are independent" in text
    first = next(axes)
    check_readable(first)
    time, share = xy(first, "All modes")
    assert_allclose(share, -np.expm1(-time / means[0]), rtol=1e-6)


def test_a_regression(report):
    options = {"formula": "~ log(stress)", "at": [{"stress": 250}, {"stress": 320}]}
    result, text, axes = report(FATIGUE, families=["weibull", "exponential"], **options)
    model = bg.regress("~ log(stress)", FATIGUE, family="weibull")
    b10 = model.quantile(0.1, {"stress": [250]}, n_resamples=199, rng=1).iloc[0]
    assert_allclose(rows(result, "stress = 250").loc["B10"], b10[:3].astype(float), rtol=1e-3)
    assert result.table["aic"][0] == model.aic and "stress was tested from 300 to 400 only" in text
    lines, paper, *residuals = axes
    for ax in (lines, paper, *residuals):
        check_readable(ax)
    assert len(residuals) == 2 and lines.get_title().startswith("S-N plot")
    assert (lines.get_xlabel(), lines.get_ylabel()) == ("Life (cycles)", "stress")
    runouts = FATIGUE.query("failed == 0")
    assert_allclose(xy(lines, "Runouts"), runouts[["cycles", "stress"]].T)
    assert artist(lines, "Runouts").get_marker() == ">"
    assert_allclose(xy(lines, "B10")[:, 0], [b10["estimate"], 250])
    assert_allclose(xy(paper, "B10 life"), [[b10["estimate"]], [0.1]])
    assert {"stress = 300", "stress = 400"} <= set(legend(paper))


def test_a_regression_on_a_label_alone_has_no_s_n_plot(report):
    result, _, axes = report(LOTS, formula="~ lot", families=["exponential"])
    assert list(dict.fromkeys(result.estimates["subject"])) == ["lot = b", "lot = a", ""]
    assert not any("S-N" in ax.get_title() for ax in axes)


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (LOTS, {"by": "lot", "formula": "~ lot"}, "cannot be used together"),
        (LOTS, {"at": {"lot": "a"}}, "is for a regression"),
        (HOURS, {"by": "lot"}, "must be a table"),
        (HOURS, {"quantile": 10}, "0.1 for the B10 life"),
        (FATIGUE, {"formula": "~ stress", "at": {"load": 3}}, "stress"),
        (FATIGUE[["cycles"]], {"formula": "cycles ~ 1"}, "no covariate"),
    ],
)
def test_refusals(report, data, options, message):
    with pytest.raises(bg.DataError, match=message):
        report(data, **options)
