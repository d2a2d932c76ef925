import json

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import optimize

import pybsgof as bg
from pybsgof.samples.saving import design_of_text

LAW = bg.Weibull(1.5, 3)
INF = np.inf


def test_one_inspection_a_unit_gives_the_isotonic_regression():
    rng = np.random.default_rng(1)
    time = np.sort(rng.uniform(0, 6, 300))
    failed = LAW.rvs(300, rng=rng) <= time
    curve = bg.turnbull(bg.Sample.interval(np.where(failed, 0, time), np.where(failed, time, INF)))
    assert_allclose(1 - curve(time), optimize.isotonic_regression(failed).x, atol=1e-6)


@pytest.mark.parametrize("late", [0, 1])
def test_right_censored_data_give_the_kaplan_meier_estimate(late):
    rng = np.random.default_rng(2)
    life, entry = np.ceil(LAW.rvs(200, rng=rng) * 4), rng.integers(0, 6, 200) * late
    used = life > entry
    sample = bg.Sample(life[used], rng.random(used.sum()) < 0.7, entry=entry[used])
    times = np.unique(sample.time)
    assert_allclose(bg.turnbull(sample)(times), bg.kaplan_meier(sample)(times), atol=1e-12)


@pytest.mark.parametrize("factor", [1, 10**8])
def test_overlapping_intervals_with_late_entry_worked_by_hand(factor):
    # With a = S(1) and b = S(2) / S(1), the likelihood is (1 - a)(1 - ab)(ab)(1 - b) b^3.
    rows = [0, 0, 2, 1, 2], [1, 2, INF, 2, INF], np.array([1, 1, 1, 1, 3]) * factor, [0, 0, 0, 1, 1]

    def slopes(point):
        a, b = point
        return [1 / a - 1 / (1 - a) - b / (1 - a * b), 4 / b - 1 / (1 - b) - a / (1 - a * b)]

    a, b = optimize.fsolve(slopes, [0.5, 0.7], xtol=1e-13)
    assert_allclose(bg.turnbull(bg.Sample.interval(*rows))([1, 2]), [a, a * b], rtol=1e-6)
    assert_allclose(bg.turnbull(bg.Sample.interval(*rows), given=1)(2), b, rtol=1e-6)


def test_an_early_fall_to_zero_is_reported():
    sample = bg.Sample.interval([0, 3, 4], [1, 4, INF], entry=[0, 2, 2])
    with pytest.warns(bg.PybsgofWarning, match="falls to 0 at age 1.*given=1"):
        assert bg.turnbull(sample)(1) == 0
    assert bg.turnbull(sample, given=1)(4) == 0.5
    with pytest.raises(bg.DataError, match="between 3 and 4"):
        bg.turnbull(sample, given=3.5)


def test_the_estimate_prints_saves_and_plots():
    curve = bg.turnbull(bg.Sample.interval([0, 10, 20], [10, 20, INF], [2, 5, 3]))
    assert "Turnbull" in curve.summary()
    assert [row["mass"] for row in curve.to_dict()["table"]] == pytest.approx([0.2, 0.5, 0.3])
    pytest.importorskip("matplotlib")
    from matplotlib.figure import Figure

    assert curve.plot(ax=Figure().subplots()).get_ylabel() == "Fraction surviving"


@pytest.mark.parametrize(
    "sample",
    [
        bg.Sample([3, 4, 6], [1, 1, 0], [1, 2, 3], entry=[0, 1, 2]),
        bg.Sample([3, 4, 6], [1, 1, 0], entry=[0, 1, 2], design=bg.RandomCensoring(3, LAW)),
        bg.Sample.interval([-INF, 1, 2], [1, 3, INF], entry=None),
        bg.Sample.progressive([1, 2, 3], [2, 0, 1]),
        bg.Rounded(bg.Hybrid(12, 5, 2.0, "last"), 0.1).simulate(LAW, rng=1),
        bg.Inspections(15, [1, 2, 4], [3, 2]).simulate(LAW, rng=1),
    ],
    ids=str,
)
def test_a_sample_is_saved_as_json_with_its_design(sample, tmp_path):
    (tmp_path / "s.json").write_text(json.dumps(sample.to_dict(), allow_nan=False))
    again = bg.Sample.from_dict(bg.read_result(tmp_path / "s.json"))
    assert str(again.design) == str(sample.design)
    assert again.to_frame().equals(sample.to_frame())


def test_designs_are_read_from_text():
    assert design_of_text("hybrid failures=8 time=5 stop=last", 20) == bg.Hybrid(20, 8, 5, "last")
    planned = bg.Inspections(9, [1, 2], [3])
    assert design_of_text("Inspections times=1, 2 removed=3", 9) == planned
    for text, message in [
        ("hybrid time=5", "failures is missing"),
        ("hybrid failures=8 time=5 colour=1", "got colour"),
        ("inspections 1,2", "Cannot read '1,2'"),
        ("", "design"),
    ]:
        with pytest.raises(bg.DataError, match=message):
            design_of_text(text, 20)
