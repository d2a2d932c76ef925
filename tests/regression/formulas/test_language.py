"""The names of coefficients, the places where we differ from R, and what is refused."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import pybsgof as bg
from pybsgof.regression.formulas.frame import model_frame
from tests.regression.formulas.generated import HERE

TABLE = pd.read_csv(HERE / "table.csv")


def frame_of(right, table=TABLE):
    return model_frame(f"Surv(t, s) ~ {right}", table, {"count": "none"})


@pytest.mark.parametrize(
    ("status", "failures"), [("(h=='a') & s==0", 5), ("k != '5'", 33), ("s == 1 & h == 'a'", 21)]
)
def test_failures_as_r_counts_them(status, failures):
    assert model_frame(f"Surv(t, {status}) ~ k", TABLE, {}).sample.n_failures == failures


@pytest.mark.parametrize(
    ("right", "names"),
    [
        ("ok * x", "ok; x; ok:x"),
        ("ok:x", "ok[False]:x; ok[True]:x"),
        ("h + x %in% h", "h[T.b]; h[a]:x; h[b]:x"),
        ("as.factor(k) + C(ok)", "C(k)[T.10]; C(k)[T.20]; C(ok)[T.True]"),
        ("h:C(ok)", "C(ok)[T.True]; h[T.b]:C(ok)[False]; h[T.b]:C(ok)[True]"),
        ("C(k, contr.sum)", "C(k, contr.sum)[S.5]; C(k, contr.sum)[S.10]"),
        ("C(h, levels=['b', \"a\"])", "C(h, levels=['b', 'a'])[T.a]"),
        ("poly(x,2)", "poly(x, 2)[1]; poly(x, 2)[2]"),
        ("poly(x,1,raw=TRUE)", "poly(x, 1, raw=True)[0]"),
        ("I(x^-1) + I(-x^2) + I(1e3*z)", "I(x ** (-1)); I(-x ** 2); I(1000.0 * z)"),
        ("np.log(x) + {z+1} + I(.5/(w*2))", "log(x); z + 1; I(0.5 / (w * 2))"),
        ("I((x>2)&(z>2))", "I((x > 2) & (z > 2))"),
        ("splines::bs(x, 2, degree=1)", "bs(x, 2, degree=1)[1]; bs(x, 2, degree=1)[2]"),
    ],
)
def test_names(right, names):
    assert list(frame_of(right).main.x) == ["Intercept", *names.split("; ")]


@pytest.mark.parametrize(
    "right",
    [
        *("poly(x, 2) + poly(z, 2, raw=TRUE)", "bs(x, df=4) + cr(z, df=3)", "ok:scale(x)"),
        *("I(x - mean(x)) + factor(z > 2)", "relevel(factor(k), '10') * ordered(h)"),
        *("ifelse(ok, 'u', 'v') + factor(g, c('steel', 'Alu', 'Zinc', 'brass'))", "I(g == 'Alu')"),
    ],
)
def test_one_new_unit_is_coded_as_it_was_among_the_data(right):
    main = frame_of(right).main
    for row in (0, 17, 59):
        assert_allclose(main.covariates.encode(TABLE.iloc[row].to_dict()), main.x.iloc[[row]])


def test_a_natural_spline_with_an_intercept():
    fits = [
        bg.regress(f"Surv(t, s) ~ cr(x, df=4){end}", TABLE[["t", "s", "x"]]) for end in ("", " - 1")
    ]
    assert fits[0].loglik == pytest.approx(fits[1].loglik)
    assert len(fits[0].params) == len(fits[1].params) == 5


@pytest.mark.parametrize("level", ["(5,10]", "(5, 10]"])
def test_a_reference_level_with_brackets(level):
    bands = pd.cut(TABLE.k, [0, 5, 10, 20], labels=None if " " in level else ["a", level, "c"])
    x = frame_of(f"C(band, Treatment('{level}'))", TABLE.assign(band=bands)).main.x
    assert_allclose(x.iloc[:, 1:], np.column_stack([TABLE.k == 5, TABLE.k == 20]))


def test_notes_where_r_would_code_the_same_model_otherwise():
    table = TABLE.assign(band=pd.cut(TABLE.k, [0, 5, 10, 20], labels=["lo", "mid", "hi"]))
    frame = frame_of("band", table)
    assert list(frame.main.x) == ["Intercept", "band[T.mid]", "band[T.hi]"]
    assert any("C(band, contr.poly)" in note for note in frame.notes)
    assert any("Treatment('brass')" in n for n in frame_of("g", table.query("g != 'Alu'")).notes)
    assert not frame_of("g + C(band, contr.poly)", table).notes


@pytest.mark.parametrize(
    ("right", "message"),
    [
        ("I(g > 'b')", "compares text by its order"),
        ("I(k > '5')", "compares text by its order"),
        ("I(k == '5.0')", "compares the number 5 with the text '5.0'"),
        ("I(k * 20000 == '100000')", "compares the number 100000"),
        ("I(ok == 'True')", "compares TRUE or FALSE"),
        ("I(k == c(5, 10))", "one number for each row"),
        ("I(x %in% z)", "list of constants"),
        ("I(k %in% c(5, 'a'))", "mixes numbers and text"),
        ("I(log(x - 2) > 0)", "undefined value in rows"),
        ("I(1 < x < 3)", "cannot be chained"),
        ("I(x<-1)", "with a space between"),
        ("I(ok && s)", "Use &"),
        ("I(k %% 2)", "cannot contain '%%'"),
        ("as.numeric(factor(k))", "needs numbers"),
        ("factor(k, levels=c(5, 10))", "does not list 20"),
        ("C(h, Treatment('c'))", "the levels are 'a', 'b'"),
        ("C(k, [[1], [2]])", "contrasts|shape|dimension"),
        ("relevel(factor(k), 10)", "name of a level in quotes"),
        ("poly(x, z)", "only its first argument"),
        ("poly(k, 3)", "at most 2"),
        ("2 * x", r"Put arithmetic in I\(\)"),
        ("'x'", "cannot be a term"),
        ("log(.)", "dot stands for"),
        ("poly(x, 3000000)", "3,000,000 columns"),
        ("bs(x, df=1e9)", "at most"),
        ("I(x*9^9^9)", "not finite"),
        ("I(k %in% 1:1e12)", "short list"),
        ("(" + " + ".join(f"I(x^{i})" for i in range(40)) + ")^1e9", "too many terms"),
        (":".join(f"I(x > {i})" for i in range(40)), "it takes from 1 to 500 columns"),
        ("(" * 2000 + "x" + ")" * 2000, "nested"),
        ("I(" + "x+" * 3000 + "x)", "too long"),
    ],
    ids=lambda text: text[:30],
)
def test_refusals(right, message):
    with pytest.raises(bg.DataError, match=message):
        frame_of(right)


@pytest.mark.parametrize("kind", [float, str])
def test_all_interactions_of_seven_columns_on_sixty_rows(kind):
    values = np.random.default_rng(1).integers(3, size=(60, 7))
    table = pd.DataFrame(values, columns=list("abcdefg")).astype(kind).assign(t=TABLE.t)
    with pytest.raises(
        bg.PybsgofError, match=r"128 coefficients, but|it takes from 1 to 500 columns"
    ):
        bg.regress("t ~ (a+b+c+d+e+f+g)^7", table)


def test_the_longest_sum_of_terms():
    assert list(frame_of("x+" * 4000 + "z").main.x) == ["Intercept", "x", "z"]
