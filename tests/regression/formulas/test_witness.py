"""R reads a model's formulas itself, and objects when we misread one."""

import json
from dataclasses import replace

import pandas as pd
import pytest

import pybsgof as bg
from pybsgof.r.checks.formulas import formula_checks
from pybsgof.regression.formulas import coding, language
from pybsgof.regression.formulas.frame import model_frame
from tests.regression.formulas import generated

pytestmark = pytest.mark.r
TABLE = generated.table()
NO_COUNTS = {"count": "none"}


def verdicts(formula, table=TABLE, options=None, formulas=None):
    frame = model_frame(formula, table, options or NO_COUNTS, formulas)
    rows = pd.concat([check.judge(check.ask()) for check in formula_checks(frame)])
    return rows.set_index("quantity")["passed"]


@pytest.mark.slow
def test_no_false_alarm_on_the_generated_formulas():
    compared = 0
    for text in json.loads(generated.STORED.read_text()):
        try:
            frame = model_frame(text, TABLE[[name for name in TABLE if name in text]], NO_COUNTS)
        except bg.DataError:
            continue
        if frame.main.x.any().all():  # A column of zeros is never fitted.
            (check,) = formula_checks(frame)
            assert check.judge(check.ask())["passed"].all(), text
            compared += 1
    assert compared > 400


@pytest.mark.parametrize(
    "right",
    [
        *("C(g, Treatment('steel')) + {x + 1}", "C(k, levels=[20, 5, 10]) + np.log(x)", "band * x"),
        *("C(band, contr.poly) + center(x)", "factor(f, contr.treatment(base='hi'))", "1", "."),
        *("C(h, contr.treatment)", "I(band > '(0, 5]')", "bs(x, 5, include_intercept=True) - 1"),
    ],
)
def test_what_r_spells_otherwise(right):
    table = TABLE.assign(band=pd.cut(TABLE.k, [0, 5, 10, 20, 30]))
    table = table[["t", "s", "x", "h", "ok"] if right == "." else ["t", "s", *"xghfk", "band"]]
    assert verdicts(f"Surv(t, s) ~ {right}", table).all()


def test_a_dot_for_no_column():
    assert verdicts("Surv(t, s) ~ .", TABLE[["t", "s"]]).all()


def test_selected_and_split_rows_and_further_formulas():
    table = {
        "hours": [5, 5, 9, 7],
        "tested": [9, 8, 4, 6],
        "failed": [2, 0, 3, 1],
        "v": [1, 2, 6, 9],
    }
    found = verdicts("~ scale(v)", table, {"where": "v<9"}, {"shape": "~ offset(log(v))"})
    assert found.all()
    assert "formula of shape: checksum of the offset" in found


@pytest.mark.parametrize(
    ("formula", "place", "name", "wrong", "row"),
    [
        ("Surv(t, (h=='a') & s==0) ~ x", language._BINARY, "&", 5, "rows with a failure"),
        ("Surv(t, s) ~ I(-x^2)", language._UNARY, "-", 11, "checksum of the design matrix"),
        ("Surv(t, s) ~ ok:x", vars(coding), "_is_factor", lambda value: False, "columns of"),
    ],
)
def test_a_planted_misreading_is_caught(monkeypatch, formula, place, name, wrong, row):
    table = TABLE[["t", "s", "h", "x", "ok"]]
    assert verdicts(formula, table).all()
    monkeypatch.setitem(place, name, wrong)
    assert not verdicts(formula, table).filter(like=row).any()


def test_compare_objects_to_a_misread_formula(monkeypatch):
    def failed_rows():
        model = bg.regress("Surv(t, (h=='a') | s==0) ~ x", TABLE[["t", "s", "h", "x"]])
        rows = bg.r.compare(model, n_resamples=0)
        return set(rows["quantity"][~rows["passed"]])

    assert not failed_rows()
    monkeypatch.setitem(language._BINARY, "|", 5)
    assert failed_rows() == {"formula: rows with a failure", "formula: checksum of the failures"}


def test_compare_says_when_r_cannot_read_a_formula():
    model = bg.regress("Surv(t, s) ~ cr(x, df=3)", TABLE[["t", "s", "x"]])
    with pytest.warns(bg.r.RWarning, match="no counterpart of 'cr'"):
        rows = bg.r.compare(model, n_resamples=0)
    assert rows["passed"].all()


def test_names_and_labels_stay_text(tmp_path):
    code = f'file.create("{(tmp_path / "ran").as_posix()}")'
    table = pd.DataFrame({"t": TABLE.t, code: TABLE.x, "g": TABLE.h.replace("a", code)})
    assert verdicts(f"t ~ `{code}` * I(g == '{code}')", table).all()
    assert not (tmp_path / "ran").exists()


@pytest.mark.parametrize("kind", ["call", "sign", "keyword", "constant", "contrast", "other"])
def test_r_takes_only_the_words_on_its_lists(kind):
    (check,) = formula_checks(model_frame("t ~ x", TABLE[["t", "x"]], {}))
    tokens = [*check.arguments["tokens"], {"kind": kind, "value": "nchar"}]
    with pytest.raises(bg.r.RError, match="no counterpart"):
        replace(check, arguments=check.arguments | {"tokens": tokens}).ask()
