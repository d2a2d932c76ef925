import numpy as np
import pytest

import pybsgof as bg

BEAMS = bg.datasets.load("wood_beams")


def test_rows_are_the_single_tests_in_order_of_aic():
    table = bg.compare(BEAMS, ["bs", bg.Weibull, ("bs_t", {"df": 4})], n_resamples=199, rng=1)
    assert table.family.tolist() == ["weibull", "bs_t", "bs"]
    test, row = bg.gof(BEAMS, "bs", n_resamples=199, rng=1), table.iloc[-1]
    assert (row.pvalue, row.aic, row.bic) == (test.pvalue, test.fit.aic, test.fit.bic)
    assert row.params == test.fit.params
    assert row.delta_aic == row.aic - table.aic[0]
    assert table.params[1]["df"] == 4


def test_a_family_that_cannot_be_fitted_keeps_its_row_and_the_reason():
    sample = bg.Sample.type2([57, 66, 78, 174, 411], 20)
    table = bg.compare(sample, ["bs", "beta", "weibull"], n_resamples=99).set_index("family")
    assert table.index[0] == "weibull"
    assert "no maximum" in table.note["bs"]
    assert "below 1" in table.note["beta"]
    assert table.loc[["bs", "beta"], ["aic", "pvalue"]].isna().all(axis=None)


def test_interval_data_are_ranked_and_tested():
    cuts = np.arange(6.0)
    table = bg.compare(
        bg.Sample.interval(cuts[:-1], cuts[1:], count=[3, 9, 12, 5, 2]), n_resamples=99
    )
    assert len(table) == 10
    assert table.aic.notna().all()
    assert table.pvalue[0] > 0.05 >= table.set_index("family").pvalue["exponential"]
    assert "inspections common to all units" in table.attrs["design"]


@pytest.mark.parametrize(
    "options",
    [
        *({"families": families} for families in (["weibul"], [], 3, [("bs", {"df": 4})])),
        *({"statistic": "x"}, {"statistic": []}, {"resolution": "x"}, {"method": "x"}),
    ],
)
def test_a_mistaken_option_is_an_error_and_not_ten_empty_rows(options):
    with pytest.raises(bg.DataError):
        bg.compare(BEAMS, **options)


def test_an_aic_that_coarse_rounding_distorts_is_flagged():
    table = bg.compare([1] * 20 + [2] * 9 + [3] * 4 + [4, 6], ["bs", "pareto"], n_resamples=19)
    assert table.note.str.contains("AIC takes the times as exact").all()


@pytest.mark.parametrize(
    "families", [("bs_t", {"df": 4}), {"bs_t": {"df": 4}}, bg.BirnbaumSaundersT(0.3, 100, 4)]
)
def test_one_candidate_keeps_its_fixed_parameters(families):
    assert [row["df"] for row in bg.compare(BEAMS, families, n_resamples=19).params] == [4]


def test_a_likelihood_that_cannot_be_maximised_keeps_its_row():
    table = bg.compare(BEAMS, ["bs", ("bs_kotz", {"q": 0.7})], n_resamples=19)
    assert table.family.tolist() == ["bs", "bs_kotz"]
    assert "cannot be maximised" in table.note[1]


def test_an_aic_away_from_the_maximum_is_flagged():
    table = bg.compare([3, 4, 6, 9, 14], "bs", method="cvm", n_resamples=19)
    assert "not at the maximum" in table.attrs["notes"][0]


def test_a_family_that_ends_at_an_estimate_keeps_an_unranked_row():
    sample = bg.Sample.type2([57, 66, 78, 174, 411], 20)
    table = bg.compare(sample, ["pareto", "beta", "weibull"], n_resamples=99, rng=1)
    assert table.family.tolist() == ["weibull", "pareto", "beta"]
    assert table.aic[1] < table.aic[0]
    assert table.delta_aic.isna().tolist() == [False, True, True]
    assert "not ranked" in table.note[1]
    assert table.pvalue[1] > 0


def test_a_known_end_of_the_support_is_ranked():
    table = bg.compare(BEAMS, [("pareto", {"scale": 1}), "weibull"], n_resamples=19)
    assert table.delta_aic.notna().all()


def test_lindley_fits_depend_on_the_unit_and_say_so():
    tables = [bg.compare(BEAMS.time * k, ["lindley", "gamma"], n_resamples=19) for k in (1, 1e-4)]
    assert abs(tables[0].delta_aic[1] - tables[1].delta_aic[1]) > 1
    assert tables[0].note.str.contains("unit of time").tolist() == [False, True]
