import pandas as pd
import pytest

import pybsgof as bg
from pybsgof.studies import power, rank_schemes, sample_size

WEIBULL = bg.Weibull(2)
QUICK = {"replicates": 1000, "n_resamples": 999, "rng": 1}


@pytest.mark.parametrize("censored", [0, 0.5])
def test_the_size_found_reaches_the_power_and_one_less_does_not(censored):
    options = QUICK | {"censored": censored, "statistic": "ad"}
    found = sample_size("exponential", WEIBULL, power=0.9, **options).iloc[0]
    near = power("exponential", WEIBULL, n=[found.n - 1, found.n], **options)
    assert near.power[0] < 0.9 <= near.power[1] == found.power
    assert found.n_lower <= found.n <= found.n_upper


def test_a_power_out_of_reach_has_no_size():
    laws = [bg.Exponential(), bg.Weibull(30)]
    table = sample_size("exponential", laws, max_n=40, statistic="ad", **QUICK)
    assert pd.isna(table.n[0])
    assert table.n[1] == 3
    assert "do not reach" in table.attrs["notes"][0]


def test_a_design_may_be_any_function_of_n():
    def half(n):
        return bg.Progressive([n // 2] + [0] * (n - n // 2 - 1))

    found = sample_size("exponential", WEIBULL, design=half, **QUICK).iloc[0]
    assert found.failures == found.n - found.n // 2


def test_early_withdrawal_keeps_power_and_late_withdrawal_saves_time():
    table = rank_schemes("bs", WEIBULL, n=30, failures=12, **QUICK).set_index("scheme")
    assert table["rank"].tolist() == [1, 2, 3, 4, 5]
    assert set(table.index[:2]) == {"first", "second"}
    assert not table.near_best["next to last"]
    assert (table.n == 30).all()
    assert table.duration.idxmin() == "last"
    # The twelfth of 30 uniform values has a median of 0.3846, with a standard error of 0.0025 here.
    assert WEIBULL.cdf(table.duration["last"]) == pytest.approx(0.3846, abs=3.5 * 0.0025)


def test_own_schemes_keep_their_names():
    schemes = {"early": [4, 0, 0, 0, 0], "late": bg.TypeII(9, 5), "again": [0, 0, 0, 0, 4]}
    table = rank_schemes("exponential", WEIBULL, schemes=schemes, **QUICK)
    assert set(table.scheme) == {"early", "late"}


@pytest.mark.parametrize(
    ("study", "options", "message"),
    [
        (sample_size, {"power": 0.04}, "must exceed the level"),
        (sample_size, {"design": bg.Complete(9)}, "function of n"),
        (sample_size, {"statistic": "nothing"}, "Unknown statistic"),
        (rank_schemes, {"n": 20}, "either n and failures"),
        (rank_schemes, {"n": 20, "failures": 20}, "failures must be"),
        (rank_schemes, {"schemes": [5, 0, 0]}, "A scheme lists"),
        (rank_schemes, {"schemes": [[5, -1, 0]]}, "position 1"),
    ],
)
def test_bad_options_are_named(study, options, message):
    with pytest.raises(bg.DataError, match=message):
        study("bs", WEIBULL, **options)
