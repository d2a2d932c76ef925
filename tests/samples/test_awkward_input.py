"""Honest input that could be misread, and calls that users guess."""

import pandas as pd
import pytest

import pybsgof as bg

TABLE = pd.DataFrame({"time": [30.0, 10, 40, 20], "event": [1, 1, 0, 1]}, index=[7, 8, 9, 3])


@pytest.mark.parametrize("build", [bg.Sample, bg.Sample.progressive, bg.Sample.interval])
def test_series_in_different_orders_are_not_paired(build):
    with pytest.raises(bg.DataError, match="same labels in different orders"):
        build(TABLE["time"].sort_values(), TABLE["event"])


def test_series_with_unrelated_labels_are_paired_by_position():
    assert bg.Sample(TABLE["time"], pd.Series([1, 1, 0, 1])).failures.tolist() == [10, 20, 30]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (TABLE["time"].value_counts().to_frame(), "reset_index"),
        (TABLE["time"].value_counts(), "looks like frequencies"),
        (set(range(1, 1000)), r"\.\.\.}, not a number"),
        (TABLE.rename(columns={"event": "cens"}), r"censored='cens'.*pybsgof\.read\(table"),
        (TABLE.rename(columns={"event": "flag"}), "may say which units were censored"),
        ((TABLE["time"], TABLE["event"]), r"Sample\(time, event\)"),
        (bg.fit(TABLE), r"fit\.sample"),
        (bg.Sample([5, 0, 7, 9], [1, 0, 1, 1]), "position 1 is zero: a unit still running"),
        (bg.Sample.interval([1, 2, 0], [2, 4, None]), "position 2 is zero: a unit still running"),
    ],
)
def test_messages_name_the_slip(data, message):
    with pytest.raises(bg.DataError, match=message):
        bg.fit(data)


def test_a_status_or_a_fit_in_the_familys_place():
    with pytest.raises(bg.DataError, match=r"Sample\(time, event\)"):
        bg.fit(TABLE["time"], TABLE["event"])
    with pytest.raises(bg.DataError, match=r"fit\.family"):
        bg.gof(TABLE, bg.fit(TABLE))


def test_a_row_of_no_units_may_have_any_time():
    tallied = bg.Sample([0, 1, 2, 3, 5], count=[0, 1, 2, 1, 1])
    tests = [bg.gof(data, n_resamples=99, rng=1) for data in (tallied, [1, 2, 2, 3, 5])]
    assert tests[0].pvalue == tests[1].pvalue


def test_fixed_may_be_a_series():
    assert bg.fit(TABLE, "log-normal", fixed=pd.Series({"sigma": 2})).params["sigma"] == 2


def test_a_name_cut_short_or_spelled_out_gets_its_suggestion():
    with pytest.raises(bg.DataError, match="Did you mean 'exponential'"):
        bg.fit(TABLE, "exp")
    with pytest.raises(bg.DataError, match="Did you mean 'ad'"):
        bg.gof(TABLE, statistic="anderson-darling")


def test_a_curve_takes_numbers():
    with pytest.raises(bg.DataError, match="times as numbers"):
        bg.kaplan_meier(TABLE)("late")
