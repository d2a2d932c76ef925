import pickle

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import pybsgof as bg
from pybsgof.samples.coerce import as_sample


@pytest.mark.parametrize(
    ("sample", "name", "n", "failures"),
    [
        (bg.Sample([3, 1, 2]), "complete", 3, 3),
        (bg.Sample([3, 1], count=[2, 5]), "complete", 7, 7),
        (bg.Sample([3, 1, 9], [1, 1, 0], [1, 1, 0]), "complete", 2, 2),
        (bg.Sample([3, 1, 3], [0, 1, 1]), "type2", 3, 2),
        (bg.Sample([4, 1, 3, 4], [False, True, True, False]), "type1", 4, 2),
        (bg.Sample([4, 1, 3], [1, 1, 0]), "random", 3, 2),
        (bg.Sample.type2([2, 1], 10**9), "type2", 10**9, 2),
        (bg.Sample.type2([2, 1], 2), "complete", 2, 2),
        (bg.Sample.progressive([1, 2, 3], [0, 0, 4]), "type2", 7, 3),
        (bg.Sample.progressive([3, 2, 1], [0, 0, 4]), "progressive", 7, 3),
        (bg.Sample.interval([0, 1, 2], [1, 2, None]), "interval", 3, 2),
        (bg.Sample.interval([1, 2, 3], [1, 2, np.inf]), "type1", 3, 2),
    ],
)
def test_the_design_follows_from_the_data(sample, name, n, failures):
    for copy in (sample, as_sample(sample.to_frame()), pickle.loads(pickle.dumps(sample))):
        assert (copy.design.name, copy.n, copy.n_failures) == (name, n, failures)


@pytest.mark.parametrize(
    "data",
    [
        pd.DataFrame({"Time": [5, 1, 2], "event": [0, 1, 1], "batch": list("abc")}),
        {"time": [1, 2, 5], "event": [True, True, False]},
        stats.CensoredData(uncensored=[1, 2], right=[5]),
    ],
)
def test_every_form_of_data_gives_the_same_fit(data):
    assert bg.fit(data, "exponential").params["rate"] == pytest.approx(2 / 8)


def test_a_sample_neither_changes_nor_follows_its_input():
    values = np.array([3.0, 1.0, 2.0])
    sample = bg.Sample(values)
    bg.gof(sample, n_resamples=19)
    assert values.tolist() == [3, 1, 2]
    values[0] = 9
    assert sample.time[0] == 3
    with pytest.raises(ValueError, match="read-only"):
        sample.time[0] = 9


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: bg.fit([1, 0, 2]), "position 1 is zero"),
        (lambda: bg.fit([1, 2, -3]), r"position 2 is negative \(-3\).*gumbel"),
        (lambda: bg.Sample([1, np.nan]), "position 1 is missing"),
        (lambda: bg.Sample([1, None]), "position 1 is missing"),
        (lambda: bg.Sample(pd.array([1, None], dtype="Int64")), "position 1 is missing"),
        (lambda: bg.Sample(np.ma.array([1, 2], mask=[1, 0])), "position 0 is missing"),
        (lambda: bg.Sample([np.inf, 1]), "position 0 is infinite"),
        (lambda: bg.Sample([1, "two"]), "position 1 is 'two', not a number"),
        (lambda: bg.Sample([1, 2j]), "not a number"),
        (lambda: bg.Sample([]), "empty"),
        (lambda: bg.Sample([[1, 2], [3, 4]]), "one-dimensional"),
        (lambda: bg.Sample([[1, 2], [3]]), "ragged"),
        (lambda: bg.Sample(pd.to_timedelta([1, 2], "h")), "durations"),
        (lambda: bg.Sample([1, 2], [1, 2]), "event at position 1 is 2"),
        (lambda: bg.Sample([1, 2], [1]), "event has 1 values for 2 times"),
        (lambda: bg.Sample([1, 2], count=[1, 0.5]), "count at position 1"),
        (lambda: bg.Sample(range(10**12)), "limit is 1,000,000"),
        (lambda: bg.Sample.type2([1, 2, 3], 2), "fewer than the 3 failures"),
        (lambda: bg.Sample.progressive([1, 2, 3], [0, 1]), "removed has 2 values for 3"),
        (lambda: bg.Sample.progressive([1, 2], [0, -1]), "removed at position 1 is negative"),
        (lambda: bg.Sample.interval([1, 5], [2, 4]), "left at position 1"),
        (lambda: bg.Sample.interval([1, None], [2, None]), "position 1.*finite limit"),
        (lambda: bg.fit("data.csv"), "pybsgof.read"),
        (lambda: bg.fit([0.5, 2], "beta"), "position 1.*below 1.*weibull"),
        (lambda: bg.fit([1, 3], "pareto", fixed={"scale": 2}), "position 0.*above 2"),
    ],
)
def test_bad_data_are_named_with_their_place(build, message):
    with pytest.raises(bg.DataError, match=message):
        build()
