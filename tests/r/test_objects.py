import math

import numpy as np
import pandas as pd
import pytest

import pybsgof as bg
from pybsgof.r import bridge, from_r, to_r

pytestmark = pytest.mark.r


def r(code):
    return bridge.interface().evalr(code)


def identical(ours, code):
    return r("identical")(to_r(ours), r(code))[0]


def test_a_sample_becomes_the_surv_that_r_would_make():
    sample = bg.Sample([3, 1, 2], event=[1, 0, 1], count=[1, 2, 0])
    assert identical(sample, "survival::Surv(c(3, 1, 1), c(1, 0, 0))")
    sample = bg.Sample.interval([None, 1, 2, 4], [2, 1, 3, None])
    assert identical(sample, "survival::Surv(c(NA, 1, 2, 4), c(2, 1, 3, NA), type = 'interval2')")
    assert to_r(sample).rclass[0] == "Surv"


@pytest.mark.parametrize(
    ("code", "left", "right"),
    [
        (
            "Surv(c(NA, 1, 2, 4), c(2, 1, 3, NA), type = 'interval2')",
            [-np.inf, 1, 2, 4],
            [2, 1, 3, np.inf],
        ),
        ("Surv(c(5, 7), c(0, 1), type = 'left')", [-np.inf, 7], [5, 7]),
    ],
)
def test_left_and_interval_censoring_come_back(code, left, right):
    sample = from_r(r(f"survival::{code}"))
    assert (list(sample.time), list(sample.right)) == (left, right)


def test_right_censoring_comes_back_with_its_design():
    sample = bg.Sample.type2([0.1, 1 / 3, 7], 5)
    assert from_r(to_r(sample)).design == sample.design
    assert list(from_r(r("survival::Surv(c(4, 6), c(2, 1))")).event) == [True, False]


def test_a_progressive_scheme_survives_as_a_table():
    sample = bg.Sample.progressive([1, 2, 4], [2, 0, 1])
    assert bg.fit(from_r(to_r(sample.to_frame()))).sample.design == sample.design


def test_a_table_keeps_its_types_names_and_missing_values():
    frame = pd.DataFrame(
        {
            "a b`); q(": [0.1, np.nan],
            "count": pd.array([None, 3], dtype="Int64"),
            "whole": [1, 2],
            "flag": pd.array([True, None], dtype="boolean"),
            "text": ["NA", None],
            "grade": pd.Categorical([None, "é"], ["z", "é"], ordered=True),
        },
        index=["first", "second"],
    )
    back = from_r(to_r(frame))
    pd.testing.assert_frame_equal(back, frame)
    assert identical(
        frame[["count", "flag"]].reset_index(drop=True),
        "data.frame(count = c(NA, 3L), flag = c(TRUE, NA))",
    )
    assert from_r(to_r(frame.iloc[:0])).shape == (0, 6)


def test_a_surv_column_becomes_time_and_event():
    frame = from_r(r("data.frame(load = c(1, 2), y = survival::Surv(c(5, 6), c(1, 0)))"))
    assert frame.to_dict("list") == {"load": [1, 2], "time": [5, 6], "event": [1, 0]}


def test_estimates_and_curves_become_data_frames():
    data = bg.datasets.load("aluminium")
    fit, model = bg.fit(data["cycles"], fixed={"alpha": 1}), bg.regress("cycles ~ stress", data)
    back = from_r(to_r(fit))
    assert back["estimate"].to_dict() == fit.params
    assert math.isnan(back.loc["alpha", "stderr"])
    assert from_r(to_r(model))["stderr"].to_dict() == model.stderr
    curve = bg.kaplan_meier([1, 2, 2, 5])
    pd.testing.assert_frame_equal(from_r(to_r(curve)), curve.table)


def test_tests_become_htests_that_r_prints():
    data = bg.datasets.load("aluminium")
    model = bg.regress("cycles ~ log(stress)", data)
    tests = [
        bg.gof(bg.datasets.load("wood_beams"), n_resamples=99, rng=1),
        model.profile().test(0.2),
        model.gof(n_resamples=99, rng=1),
        bg.systems.extreme_value_test(data["cycles"], k=30),
    ]
    for test in tests:
        back = from_r(to_r(test))
        assert (back.pvalue, *back.statistic.values()) == (test.pvalue, test.statistic)
        printed = r("function(x) paste(utils::capture.output(x), collapse = ' ')")(to_r(test))[0]
        assert "p-value" in printed
        assert back.method in printed


def test_an_htest_of_r_comes_back():
    test = from_r(r("t.test(c(1, 2, 3))"))
    assert test.statistic == {"t": pytest.approx(math.sqrt(12))}
    assert (test.parameter, test.estimate) == ({"df": 2}, {"mean of x": 2})
    assert "One Sample t-test" in repr(test)
    assert from_r(to_r(test)).to_dict() == test.to_dict()


@pytest.mark.parametrize(
    ("code", "message"),
    [
        ("survival::Surv(1:2, factor(1:2))", "type 'mright'"),
        ("survival::Surv(c(1, NA), c(1, 1))", "time"),
        ("survival::Surv(c(1, NA), c(2, NA), type = 'interval2')", "finite limit"),
        ("quote(stop('ran'))", "class 'call'"),
        ("data.frame(day = Sys.Date())", "class 'Date'"),
        ("diag(2)", "class 'matrix'"),
    ],
)
def test_what_has_no_counterpart_is_refused(code, message):
    with pytest.raises(bg.DataError, match=message):
        from_r(r(code))


def test_other_python_values_are_refused():
    with pytest.raises(bg.DataError, match="no R form"):
        to_r("1 + 1")
    with pytest.raises(bg.DataError, match="object of rpy2"):
        from_r([1, 2])
    with pytest.raises(bg.DataError, match="to_frame"):
        to_r(bg.Sample.type2([1, 2], 10**9))


@pytest.mark.r
def test_late_entry_is_a_counting_process():
    back = bg.r.from_r(bg.r.to_r(bg.Sample([5, 8, 9], [1, 0, 1], [1, 2, 1], entry=[0, 2, 7])))
    assert (list(back.entry), list(back.time), back.n_failures) == ([0, 2, 2, 7], [5, 8, 8, 9], 2)
