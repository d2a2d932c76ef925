"""Finding the grid of recorded times, in the ways that laboratories round."""

import numpy as np
import pytest

import pybsgof as bg
from pybsgof.samples.grids import find_grid, find_step, has_stray_ties

LAW = bg.BirnbaumSaunders(0.17, 105)


def tens(x):
    return 10 * np.round(x / 10)


RECORDS = {
    "two digits": (lambda x: np.where(x < 100, x.round(), tens(x)), 10),
    "one exact value": (lambda x: np.append(x[0], tens(x[1:])), 10),
    "one finer value": (lambda x: np.append(tens(x[0]) + 3, tens(x[1:])), 10),
    "two observers": (lambda x: np.append(x[:20].round(), tens(x[20:])), 10),
    "hours as days": (lambda x: np.round(tens(x) / 24, 2), 10 / 24),
    "single precision": (lambda x: (tens(x) / 70).astype(np.float32).astype(float), 1 / 7),
}


@pytest.mark.parametrize("factor", [1, 1e-9, 1e9, 1 / 60, 25.4])
@pytest.mark.parametrize(
    ("values", "step"),
    [
        ([70, 90, 96, 96, 97], 1),
        ([0.1, 0.7, 0.7, 1.5], 0.2),
        ([5, 15, 15, 45], 10),
        ([3, 13, 28], 5),
    ],
)
def test_the_step_is_found_in_any_unit(values, step, factor):
    assert find_step(np.array(values) * factor) == pytest.approx(step * factor, rel=1e-10)


def test_continuous_values_have_no_step():
    assert find_step(LAW.rvs(30, rng=1)) is None


@pytest.mark.parametrize("kind", RECORDS)
def test_the_coarsest_step_in_use_is_found(kind):
    record, step = RECORDS[kind]
    test = bg.gof(record(LAW.rvs(80, rng=1)), n_resamples=19, rng=1)
    assert test.resolution == pytest.approx(step, rel=0.01)
    assert ("recorded more finely" in test.notes[0]) == (kind != "single precision")


@pytest.mark.parametrize("kind", ["two digits", "hours as days"])
def test_the_level_holds_for_such_records(kind):
    rng = np.random.default_rng(1)
    samples = map(RECORDS[kind][0], LAW.rvs((60, 60), rng=rng))
    rejected = [bg.gof(x, statistic="ad", n_resamples=19, rng=rng).pvalue <= 0.05 for x in samples]
    assert np.mean(rejected) < 0.05 + 4 * np.sqrt(0.05 * 0.95 / len(rejected))


@pytest.mark.parametrize("law", [LAW, bg.Weibull(0.5, 100), bg.Pareto(1, 50)], ids=repr)
@pytest.mark.parametrize("step", [1, 20])
@pytest.mark.parametrize("n", [30, 2000])
def test_one_step_throughout_is_left_as_it_is(law, step, n):
    x = bg.Rounded(bg.Complete(n), step).simulate(law, rng=1).failures
    grid = find_grid(x)
    assert grid.step == step
    assert not has_stray_ties(x, grid)


@pytest.mark.parametrize("decimals", [1, 12])
def test_repeated_records_get_a_caution(decimals):
    twice = np.repeat(LAW.rvs(20, rng=1).round(decimals), 2)
    with pytest.warns(bg.CalibrationWarning, match="More failures tie than rounding"):
        bg.gof(twice, n_resamples=19, rng=1)
