"""Formulas mean what R's model.matrix and Surv make of them."""

import json

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import linalg

import pybsgof as bg
from pybsgof.regression.formulas.frame import model_frame
from tests.regression.formulas import generated

TABLE = generated.table()
PROBE = np.sin(np.arange(1, len(TABLE) + 1) ** 2)
REFUSALS = "needs a term on each side|Put arithmetic in I|columns.*it takes from 1 to 500"
"""R passes over an empty operand and a power of one term, and has no limit on the columns."""


def disagreement(text, theirs):
    """How our reading differs from R's: not at all (None), by a refusal, or by wrong numbers."""
    try:
        frame = model_frame(
            text, TABLE[[name for name in TABLE if name in text]], {"count": "none"}
        )
    except bg.DataError as error:
        if theirs is not None:
            with pytest.raises(bg.DataError, match=REFUSALS):
                raise error from None
        return theirs and "refused"
    assert theirs is not None, text
    sample, x, offset = frame.sample, frame.main.x.to_numpy(), frame.main.offset
    high = sample.time * sample.event if sample.right is None else sample.right
    ours = [sample.time, high, sample.entry, offset]
    ours = [0 if v is None else PROBE @ np.where(np.isfinite(v), v, 0) for v in ours]
    close = {"rtol": 1e-7, "atol": 1e-8, "err_msg": text}
    assert_allclose(ours, theirs["response"] + theirs["offset"], **close)
    space = linalg.orth(x / np.maximum(np.abs(x).max(axis=0), 1e-300), 1e-10)
    assert [space.shape[1]] == theirs["rank"], text
    assert_allclose(np.sum((PROBE @ space) ** 2), theirs["projection"], **close)
    if x.shape[1] == len(theirs["columns"]):  # Otherwise R keeps columns that repeat others.
        assert_allclose(np.sort(PROBE @ x), theirs["columns"], **close)
    return None


def check(answers):
    refused = [text for text, theirs in answers.items() if disagreement(text, theirs)]
    assert sum(theirs is not None for theirs in answers.values()) > 450
    assert len(refused) < 20


def test_written_formulas():
    answers = json.loads(generated.STORED.read_text())
    texts = [f"Surv(t, s) ~ {right}" for right in generated.WRITTEN]
    for text in texts + [f"{left} ~ x" for left in generated.LEFT_SIDES]:
        assert answers[text], text
        assert disagreement(text, answers[text]) is None, text


@pytest.mark.slow
def test_stored_answers():
    check(json.loads(generated.STORED.read_text()))


@pytest.mark.r
@pytest.mark.slow
def test_other_formulas_in_a_live_r():
    check(generated.ask_r(generated.formulas(seed=2)))
