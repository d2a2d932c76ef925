"""Kaplan-Meier and Nelson-Aalen estimates with late entry and near ties, against survfit."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import pybsgof as bg
from pybsgof.r import bridge

SURVFIT = """function(entry, time, event, count, start) {
  f <- survival::survfit(survival::Surv(entry, time, event) ~ 1, weights = count, robust = FALSE,
                         start.time = start)
  unlist(lapply(unclass(f)[c("time", "n.risk", "surv", "lower", "cumhaz")], `[`, f$n.event > 0))
}"""


@pytest.mark.r
@pytest.mark.parametrize("given", [0.0, 0.75])
def test_late_entry_and_times_found_by_subtraction(given):
    generator = np.random.default_rng(1)
    entry, watched = generator.integers([[0], [1]], [[10], [20]], (2, 300)) / 10
    installed = 1000 * generator.random(300)
    time = (installed + entry + watched) - installed
    event = (generator.random(300) < 0.6) & (time < 2.45)
    count = generator.integers(1, 4, 300)
    r = bridge.interface()
    with bridge.LOCK:
        columns = (r.FloatSexpVector(1.0 * x) for x in (entry, time, event, count, np.r_[given]))
        theirs = np.reshape(list(r.evalr(SURVFIT)(*columns)), (5, -1))
    sample = bg.Sample(time, event, count, entry)
    ours = bg.kaplan_meier(sample, given=given).table
    assert len(ours) < np.unique(time[event]).size / 2
    assert_allclose(ours[["time", "at_risk", "estimate", "lower"]].T, theirs[:4], rtol=1e-10)
    assert_allclose(bg.nelson_aalen(sample, given=given).table["estimate"], theirs[4], rtol=1e-10)
