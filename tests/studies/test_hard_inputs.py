"""Extreme laws and tiny designs end in a table whose counts add up, or in one of our errors."""

import numpy as np
import pytest
from scipy import stats

import pybsgof as bg
from pybsgof import studies

LAWS = [
    bg.BirnbaumSaunders(1e-6, 1e9),
    bg.BirnbaumSaunders(50, 1e-9),
    bg.Weibull(0.05),
    bg.Pareto(0.02),
    bg.Gamma(0.01),
]
DESIGNS = [bg.Complete(4), bg.TypeII(10**6, 5), bg.Rounded(bg.Complete(6), 1.0), bg.TypeI(5, 1.0)]


def check(table, column):
    assert table.failed.between(0, table.replicates).all()
    answered = table[table.failed < table.replicates]
    assert np.isfinite(answered[column]).all()
    assert bool(table.attrs["notes"]) or not table.failed.any()


@pytest.mark.parametrize("design", DESIGNS, ids=lambda design: design.name)
@pytest.mark.parametrize("law", LAWS, ids=repr)
def test_extreme_laws(law, design):
    options = {"design": design, "replicates": 6, "rng": 1, "workers": 1}
    check(studies.power(type(law), law, n_resamples=19, **options), "stderr")
    check(studies.estimators(law, **options), "bias")
    check(studies.coverage(law, quantile=0.1, **options), "coverage")


def test_a_user_defined_law_has_a_label_that_outlives_the_process():
    class Shifted(bg.Distribution):
        def log_survival(self, x):
            return -(x**2)

    options = {"n": 10, "statistic": "ad", "replicates": 5, "n_resamples": 19, "rng": 1}
    assert studies.power("exponential", Shifted(), **options).alternative.item() == "Shifted"
    with pytest.raises(bg.DataError, match="print alike"):
        studies.power("exponential", [Shifted(), Shifted()], **options)
    assert studies.power("gumbel", stats.cauchy(), **options).failed.item() == 0
