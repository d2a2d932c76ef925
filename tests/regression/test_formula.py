"""Formulas, design matrices, and the messages for bad input."""

import pickle
import re

import numpy as np
import pandas as pd
import pytest

import pybsgof as bg
from tests.regression.helpers import array, fatigue

DATA = fatigue(failures=20)
COMPLETE = DATA.drop(columns="e")
X, ONE, B, C = DATA.x, np.ones(24), DATA.g == "b", DATA.g == "c"


@pytest.mark.parametrize(
    ("right", "columns"),
    [
        ("log(x)", [ONE, np.log(X)]),
        ("np.sqrt(x) - 1", [np.sqrt(X)]),
        ("x + I(x^2)", [ONE, X, X**2]),
        ("I(1 / (x + 273.15))", [ONE, 1 / (X + 273.15)]),
        ("x * g", [ONE, X, B, C, X * B, X * C]),
        ("(x + factor(g))^2", [ONE, X, B, C, X * B, X * C]),
        ("C(g, Treatment('c'))", [ONE, DATA.g == "a", B]),
        ("I(g == 'b')", [ONE, B]),
        ("g + x %in% g", [ONE, B, C, X * ~(B | C), X * B, X * C]),
        ("center(x)", [ONE, X - X.mean()]),
        (".", [ONE, X, B, C]),
    ],
)
def test_a_formula_equals_its_design_matrix(right, columns):
    matrix = np.column_stack(columns)
    by_formula = bg.regress(f"t ~ {right}", DATA, event="e")
    by_matrix = bg.regress(DATA.t, matrix, event=DATA.e)
    np.testing.assert_allclose(array(by_formula.params), array(by_matrix.params), rtol=1e-6)
    one = by_formula.predict(DATA.iloc[[4]], method="wald").iloc[0, :3]
    two = by_matrix.predict(matrix[[4]], method="wald").iloc[0, :3]
    assert one.tolist() == pytest.approx(two.tolist())


def test_names():
    data = COMPLETE.assign(k=np.resize([21, 21, 26, 26], 24))
    names = ["Intercept", "log(x)", "g[T.b]", "g[T.c]", "C(k)[T.26]", "alpha"]
    assert list(bg.regress("t ~ log(x) + g + C(k)", data).params) == names
    matrix = np.column_stack([ONE, X])
    assert list(bg.regress(DATA.t, matrix).params) == ["Intercept", "x1", "alpha"]
    assert "no intercept" in bg.regress(DATA.t, DATA[["x"]]).notes[0]


@pytest.mark.parametrize(
    "left",
    ["Surv(t, e)", "Surv(t, event=e)", "Surv(t, e + 1)", "Surv(t, s == 'F')", "Surv(t, e > 0)"],
)
def test_ways_to_give_the_status(left):
    model = bg.regress(f"{left} ~ x", DATA.assign(s=np.where(DATA.e, "F", "S")))
    assert model.loglik == bg.regress("t ~ x", DATA, event=DATA.e == 1).loglik
    assert ("2 is a failure" in model.notes[0]) == ("+" in left)


@pytest.mark.parametrize("dtype", ["object", "string", "category"])
def test_kinds_of_text_column(dtype):
    data = COMPLETE.astype({"g": dtype}).query("g != 'a'")
    assert list(bg.regress("t ~ g", data).params) == ["Intercept", "g[T.c]", "alpha"]


def test_digits_kept_as_text_are_labels():
    model = bg.regress("t ~ g", COMPLETE.assign(g=np.where(B, "01", "02")))
    assert list(model.params)[1] == "g[T.02]"


def test_a_huge_interaction_is_refused_before_it_is_built():
    data = fatigue(400)[["t"]].assign(a=range(400), b=range(400), c=range(400))
    with pytest.raises(bg.DataError, match=r"160,000 columns for the term 'C\(a\):C\(b\)'"):
        bg.regress("t ~ C(a):C(b) + C(a):C(b):C(c)", data)


def test_names_and_cells_stay_text(tmp_path):
    marker = tmp_path / "ran"
    code = f"open({str(marker)!r}, 'w')"
    data = pd.DataFrame({"life (h)": DATA.t, code: X, "log": np.where(B, code, "{0}")})
    expected = bg.regress("t ~ x + I(g != 'b')", COMPLETE).loglik
    for right in (".", f"I(`{code}`) + log", f"`{code}` + C(log)"):
        model = bg.regress(f"`life (h)` ~ {right}", data)
        assert model.loglik == pytest.approx(expected)
        assert any(code in name for name in model.params)
        assert len(model.predict(data, method="wald")) == 24
    assert not marker.exists()


@pytest.mark.parametrize(
    ("formula", "message"),
    [
        ("t ~ xx", "Unknown column 'xx'. Did you mean 'x'"),
        ("T ~ x", "Did you mean 't'"),
        ("t ~ ONE", "Unknown column 'ONE'"),
        ("t ~ lgo(x)", "Unknown function 'lgo'. Did you mean 'log'"),
        ("t ~ print(x)", "Unknown function"),
        ("t ~ x.mean()", "Unknown function"),
        ("t ~ log(x).T", "'.' is out of place"),
        ("t ~ x; 1", "cannot contain ';'"),
        ("t x", "one ~"),
        ("t ~", "one ~"),
        ("t ~ (x", "cannot be evaluated"),
        ("t ~ x | g", "cannot be split"),
        ("t ~ log(g)", r"log\(g\)' cannot be evaluated: it needs numbers"),
        ("t ~ sqrt(x, 10)", "too many or too few arguments"),
        ("t ~ 0", "0 columns"),
        ("t ~ log(e)", r"'log\(e\)' is not finite in rows"),
        ("log(t) ~ x", "Leave out the log"),
        ("Surv(x, t, e, type='left') ~ 1", "Surv takes one of these forms"),
        ("Surv(t, 3 * e) ~ x", "neither 0 nor 1"),
        ("Surv(t, g) ~ x", "'a' is not a status"),
        ("t * e ~ x", "zero or negative in rows"),
        ("5 ~ x", "one value for each row"),
    ],
)
def test_bad_formulas(formula, message):
    with pytest.raises(bg.DataError, match=message):
        bg.regress(formula, DATA if re.search(r"\be\b", formula) else COMPLETE)


@pytest.mark.parametrize("name", ["t", "e", "x", "g"])
def test_a_missing_value_is_named_by_its_row(name):
    data = DATA.set_axis([f"unit {i}" for i in range(24)]).assign(unused=np.nan)
    assert bg.regress("Surv(t, e) ~ x + g", data).n == 24
    data[name] = data[name].mask(data.index == "unit 7")
    with pytest.raises(bg.DataError, match=f"'{name}' has a missing value in row 'unit 7'"):
        bg.regress("Surv(t, e) ~ x + g", data)


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        (("t ~ x", COMPLETE.assign(x=[*X[:23], "n/a"])), {}, "text such as 'n/a' in row 23"),
        (("t ~ x", COMPLETE.assign(x=pd.Timestamp(0))), {}, "plain numbers"),
        (("t ~ g", COMPLETE.assign(g="a")), {}, "one category"),
        (("t ~ alpha", COMPLETE.assign(alpha=X)), {}, "Two parameters would be named 'alpha'"),
        (("t ~ x", pd.concat([DATA, X], axis=1)), {}, "2 columns named 'x'"),
        (("t ~ x", DATA.iloc[:0]), {}, "it has 0"),
        (("t ~ x", [1, 2]), {}, "DataFrame or a dict"),
        ((DATA, "t ~ x"), {}, "formula and then a table"),
        (("Surv(t, e) ~ x", DATA), {"event": "e"}, "not both"),
        (("t ~ x", DATA), {"event": [1, 0]}, "each of the 24 rows"),
        (("t ~ x", DATA), {"event": DATA.e + 1}, "neither 0 nor 1"),
        ((DATA.t[:5], ONE), {}, "each of the 24 rows"),
        ((DATA.t, np.append(ONE[1:], np.nan)), {}, "missing value in row 23"),
    ],
)
def test_bad_data(arguments, options, message):
    with pytest.raises(bg.DataError, match=message):
        bg.regress(*arguments, **options)


def test_new_units_are_checked():
    model = bg.regress("Surv(t, e) ~ log(x) + g", DATA)
    for new, message in [
        ({"x": 0.5, "g": "z"}, "'z' in row 0.*'a', 'b', 'c'"),
        ({"x": 0.5}, "Unknown column 'g'"),
        ({"x": [0.5, -1], "g": "a"}, "not finite in row 1"),
        ({"x": np.nan, "g": "a"}, "missing value"),
    ]:
        with pytest.raises(bg.DataError, match=message):
            model.predict(new)


def test_a_model_outlives_its_table_and_a_pickle():
    data = DATA.copy()
    model = bg.regress("Surv(t, e) ~ poly(x, 2) + g", data)
    before = model.predict(DATA)
    data.loc[:, ["t", "x"]] = 1.0
    pd.testing.assert_frame_equal(pickle.loads(pickle.dumps(model)).predict(DATA), before)
    pd.testing.assert_series_equal(model.data.table["x"], X)


def test_a_status_column_is_used_without_being_named():
    frame = bg.datasets.load("aluminium").assign(Status=lambda f: f.cycles < 2000)
    model = bg.regress("cycles ~ log(stress)", frame)
    assert model.n_failures == frame.Status.sum() < len(frame)
    assert "status from column 'Status'" in model.notes[0]


LIVES = DATA[["t", "x"]]


def test_a_dot_does_not_take_a_status_for_a_covariate():
    table = LIVES.assign(status=DATA.e)
    assert bg.regress("t ~ .", table).loglik == bg.regress("Surv(t, e) ~ x", DATA).loglik
    assert list(bg.regress("t ~ . - status", table).params) == ["Intercept", "x", "alpha"]
    assert bg.regress("t ~ .", table, event="status").n_failures == DATA.e.sum()


@pytest.mark.parametrize(
    ("name", "values"),
    [("state", ["F", "S"]), ("state", ["Failed", "In service"]), ("delta", [0.0, 1.0])],
)
def test_other_codings_of_a_status_that_is_not_named(name, values):
    assert bg.regress("t ~ x", LIVES.assign(**{name: values * 12})).n_failures == 12


@pytest.mark.parametrize("values", [["p", "q"], [0, 1, 2]])
def test_a_status_that_cannot_be_read_is_not_ignored(values):
    with pytest.raises(bg.DataError, match="'status'"):
        bg.regress("t ~ x", LIVES.assign(status=np.resize(values, 24)))


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("state", ["Ohio", "Utah", "Iowa"]),
        ("station", [1, 2]),
        ("station", ["N", "S"]),
        ("delta_t", [50, 100]),
        ("failure_mode", ["crack", "wear"]),
        ("events", [[1], [2]]),
    ],
)
def test_an_innocent_column_is_not_taken_for_a_status(name, values):
    assert bg.regress("t ~ x", LIVES.assign(**{name: (values * 12)[:24]})).n == 24


def test_notes_on_columns_that_may_be_misread():
    data = LIVES.assign(censored=1 - DATA.e)
    assert (
        "1 is read as a failure"
        in bg.regress("Surv(t, censored) ~ 1", data.assign(censored=DATA.e)).notes[0]
    )
    inverted = bg.regress("Surv(t, censored == 0, type='right') ~ x", data)
    assert inverted.loglik == bg.regress("Surv(t, e) ~ x", DATA).loglik
    assert not any("is read as" in note for note in inverted.notes)


def test_a_series_in_another_order_is_refused():
    with pytest.raises(bg.DataError, match="event has the table's row labels in another order"):
        bg.regress("t ~ x", LIVES, event=DATA.e.sort_values())
    with pytest.raises(bg.DataError, match="time has the table's row labels in another order"):
        bg.regress(DATA.t.sort_values(), DATA[["x"]])
    ordered = DATA.sort_values("t")
    assert bg.regress(ordered.t.to_numpy(), ordered.x.to_numpy(), event=ordered.e).n == 24


@pytest.mark.parametrize("right", ["1/x", "(1 / x)", "x + x^2", "log(x)**2", "g + `x`^2"])
def test_arithmetic_that_would_silently_mean_something_else(right):
    with pytest.raises(bg.DataError, match=r"Put arithmetic in I\(\)"):
        bg.regress(f"Surv(t, e) ~ {right}", DATA)


def test_kernels_as_users_spell_them():
    assert bg.compare_kernels("t ~ x", LIVES, kernels="T4").index.tolist() == ["t(df=4)"]
    assert len(bg.compare_kernels("t ~ x", LIVES, kernels=None)) == 4
    with pytest.raises(bg.DataError, match="Unknown kernel 4"):
        bg.compare_kernels("t ~ x", LIVES, kernels=4)
