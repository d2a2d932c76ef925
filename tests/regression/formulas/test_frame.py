"""The lifetimes, matrices and offsets that a model takes from a table."""

import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import pybsgof as bg
from pybsgof.regression.formulas.frame import model_frame

INF = np.inf
TABLE = pd.DataFrame(
    {
        "hours": [30.0, 12.0, 50.0, 41.0, 77.0, 90.0],
        "status": ["failed", "failed", "suspended", "failed", "failed", "suspended"],
        "count": [1, 2, 5, 1, 1, 3],
        "volts": [3.0, 3.0, 3.0, 2.0, 2.0, 1.0],
        "alloy": list("ababab"),
    }
)
PLAIN = TABLE[["hours", "volts", "alloy"]]
FAILED = np.array([1, 1, 0, 1, 1, 0])


def limits(frame):
    sample = frame.sample
    high = np.where(sample.event, sample.time, INF) if sample.right is None else sample.right
    return list(zip(np.maximum(sample.time, 0), high, sample.count, strict=True))


@pytest.mark.parametrize(
    "left", ["", "hours", "Surv(hours)", "Surv(hours, status)", "Surv(hours, status == 'failed')"]
)
def test_status_words_and_counts_are_those_of_read(left):
    frame = model_frame(f"{left} ~ log(volts)", TABLE, {"time": None, "where": None})
    assert_array_equal(frame.sample.event, FAILED)
    assert_array_equal(frame.sample.count, TABLE["count"])
    assert_allclose(frame.main.x["log(volts)"], np.log(TABLE.volts))
    assert "'count'" in frame.notes[0]


@pytest.mark.parametrize("library", ["polars", "pyarrow"])
def test_other_libraries(library):
    module = pytest.importorskip(library)
    convert = module.DataFrame if library == "polars" else module.table
    table = convert(TABLE.to_dict("list"))
    theirs, ours = (model_frame("~ volts + alloy", data, {}) for data in (table, TABLE))
    assert limits(theirs) == limits(ours)
    pd.testing.assert_frame_equal(theirs.main.x, ours.main.x)
    pd.testing.assert_frame_equal(ours.main.covariates.encode(table), ours.main.x)
    assert list(model_frame(TABLE.hours, table.select(["volts"]), {}).main.x) == ["volts"]


@pytest.mark.parametrize("arguments", [("hours ~ volts", PLAIN), (PLAIN.hours, PLAIN[["volts"]])])
def test_arrays_for_the_status_the_counts_and_the_entry(arguments):
    entry = [0, 5, 0, 40, 0, 1]
    frame = model_frame(*arguments, {"event": TABLE.status, "count": range(1, 7), "entry": entry})
    assert_array_equal(frame.sample.event, FAILED)
    assert_array_equal(frame.sample.count, range(1, 7))
    assert_array_equal(frame.sample.entry, entry)


def test_a_failure_code():
    table = PLAIN.assign(mode=[3, 1, 0, 3, 2, 0])
    for formula, options in [("Surv(hours, mode) ~ 1", {}), ("~ volts", {"event": "mode"})]:
        frame = model_frame(formula, table, {"failure": 3, **options})
        assert_array_equal(frame.sample.event, table["mode"] == 3)


def test_limits_with_counts_and_entry():
    table = {"a": [0, 2, 3, 4], "b": [5, np.nan, 3, 6], "n": [4, 1, 2, 2], "age": [0, 1, 1, 2]}
    options = {"count": "n", "entry": "age"}
    for left, more in [("Surv(a, b, type='interval2')", {}), ("", {"left": "a", "right": "b"})]:
        frame = model_frame(f"{left} ~ 1", table, options | more)
        assert limits(frame) == [(0, 5, 4), (2, INF, 1), (3, 3, 2), (4, 6, 2)]
        assert_array_equal(frame.sample.entry, table["age"])


def test_rows_that_are_split_keep_their_covariates():
    table = {"hours": [5, 5, 9], "tested": [10, 8, 4], "failed": [2, 0, 3], "volts": [1, 2, 6]}
    frame = model_frame(
        "~ center(volts) + offset(volts)", table, {"tested": "tested"}, {"shape": "~ volts"}
    )
    found = {(*life, v) for life, v in zip(limits(frame), frame.table.volts, strict=True)}
    running = {(5, INF, 8, 1), (5, INF, 8, 2), (9, INF, 1, 6)}
    assert found == {(0, 5, 2, 1), (0, 9, 3, 6), *running}
    assert_allclose(frame.main.x["center(volts)"], frame.table.volts - 3)
    assert_array_equal(frame.main.offset, frame.table.volts)
    assert_array_equal(frame.others["shape"].x["volts"], frame.table.volts)


@pytest.mark.parametrize("left", ["", "Surv(hours / 1, status)"])
def test_rows_that_are_left_out_are_not_looked_at(left):
    table = TABLE.assign(volts=TABLE.volts.mask(TABLE.alloy == "b"), site=list("pqrspt"))
    table.loc[1, "hours"] = np.nan
    frame = model_frame(f"{left} ~ volts + site", table, {"where": {"alloy": "a"}})
    assert list(frame.main.x) == ["Intercept", "volts", "site[T.r]"]
    assert list(frame.table.index) == [0, 2, 4]
    assert_array_equal(frame.sample.time, [30, 50, 77])


def test_rows_without_units_or_without_age():
    table = TABLE.assign(count=[1, 0, 5, 1, 1, 3], hours=[30, 12, 0, 41, 77, 90])
    frame = model_frame("~ volts", table, {})
    assert list(frame.main.x.index) == [0, 3, 4, 5]
    assert_array_equal(frame.sample.time, [30, 41, 77, 90])
    assert "Left out row 1, with a count of 0." in frame.notes
    assert any("censored at age 0" in note for note in frame.notes)


def test_offsets_and_further_formulas():
    formulas = {"Shape": "~ alloy + offset(volts)", "other": "~ 1"}
    frame = model_frame("~ offset(log(volts)) + offset(-volts)", TABLE, {}, formulas)
    frame = pickle.loads(pickle.dumps(frame))
    assert_allclose(frame.main.offset, np.log(TABLE.volts) - TABLE.volts)
    assert_allclose(frame.main.covariates.offset({"volts": [1, 4]}), [-1, np.log(4) - 4])
    assert list(frame.others) == ["Shape", "other"]
    assert list(frame.others["Shape"].x) == ["Intercept", "alloy[T.b]"]
    assert frame.others["other"].offset is frame.others["other"].covariates.offset(TABLE) is None
    assert list(frame.table) == ["volts", "alloy"]


@pytest.mark.parametrize("left", ["", "hours", "Surv(hours, status)"])
def test_a_dot_leaves_out_what_describes_the_lifetimes(left):
    frame = model_frame(f"{left} ~ .", TABLE, {})
    assert list(frame.main.x) == ["Intercept", "volts", "alloy[T.b]"]
    assert (frame.sample.n, frame.sample.n_failures) == (13, 5)


def test_a_covariate_has_no_other_role():
    frame = model_frame("hours ~ volts", TABLE, {}, {"shape": "~ count"})
    assert frame.sample.n == 6


@pytest.mark.parametrize("dtype", ["int32", "int64", "Int32", "float64"])
def test_the_missing_integer_of_r(dtype):
    table = PLAIN.assign(volts=pd.array([1, 2, -(2**31), 1, 2, 3], dtype))
    for arguments in [
        ("hours ~ volts", table),
        ("~ C(volts)", table),
        (table.hours, table[["volts"]]),
    ]:
        with pytest.raises(bg.DataError, match="'volts' has a missing value in row 2"):
            model_frame(*arguments, {})
    assert table.volts[2] == -(2**31)


@pytest.mark.parametrize(
    ("formula", "options", "message"),
    [
        ("~ strata(alloy)", {}, r"formulas=\{'shape': '~ C\(g\)'\}"),
        ("~ sinh(volts)", {}, r"Unknown function 'sinh'\. Formulas do not offer it"),
        ("~ ns(volts, 2)", {}, r"Unknown function 'ns'\. Formulas do not offer it"),
        ("~ alloy:offset(volts)", {}, "offset can only be added"),
        ("~ alloy - offset(volts)", {}, "offset can only be added"),
        ("~ I(offset(volts))", {}, "must be a term"),
        ("~ offset(alloy)", {}, "one number for each row"),
        ("~ offset(log(volts - 1))", {}, "not finite in row 5"),
        ("hours ~ hours", {}, "both sides"),
        ("hours ~ 1", {"time": "volts"}, "not both"),
        ("Surv(volts, hours, status) ~ 1", {"entry": "volts"}, "not both"),
        ("Surv(hours, volts, status) ~ 1", {}, "must enter before"),
        ("Surv(hours, volts, type='interval2') ~ 1", {}, "above its upper one"),
        ("Surv(volts, hours, count, type='interval') ~ 1", {}, "unknown code in row 2"),
        ("Surv(hours, status, type='left') ~ 1", {}, "must hold numbers"),
        ("Surv(hours, status, origin=1) ~ 1", {}, "one of these forms"),
        ("~ volts", {"time": [1, 2]}, "name or number"),
        ("~ volts", {"count": [1, 2]}, "each of the 6 rows"),
    ],
)
def test_refusals(formula, options, message):
    with pytest.raises(bg.DataError, match=message):
        model_frame(formula, TABLE, options)


@pytest.mark.parametrize("formulas", ["~ volts", {"shape": "hours ~ volts"}, {"shape": 1}])
def test_further_formulas_have_one_side(formulas):
    with pytest.raises(bg.DataError, match="no left side"):
        model_frame("~ 1", TABLE, {}, formulas)


def test_surv_does_not_pass_over_inspections():
    table = PLAIN.assign(failed=FAILED, **{"last inspected": TABLE.hours - 10 * FAILED})
    with pytest.raises(bg.DataError, match="left='none'"):
        model_frame("Surv(hours, failed) ~ volts", table, {})
    assert model_frame("Surv(hours, failed) ~ volts", table, {"left": "none"}).sample.right is None
    assert limits(model_frame("~ volts", table, {}))[0] == (20, 30, 1)
