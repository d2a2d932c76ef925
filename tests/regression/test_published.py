"""The applications of the source dissertation, row by row."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import pybsgof as bg

TABLE = pd.read_csv(Path(__file__).parents[1] / "published/tables/regression_applications.csv")
MODELS = TABLE.groupby(["dataset", "covariates", "n_failures", "kernel"])
NAMES = {"intercept": "Intercept", "log_work": "log(work)"}
RESAMPLES = 5000


def fit(folder, dataset, covariates, failures, kernel):
    data = pd.read_csv(folder / "data" / f"{dataset}.csv").rename(columns={"kilocycles": "cycles"})
    if "event" not in data:
        data["cycles"], data["event"] = bg.censor_type2(data["cycles"], failures)
    formula = f"Surv(cycles, event) ~ {NAMES.get(covariates, covariates)}"
    return bg.regress(formula, data, kernel=kernel)


def compute(model, row, refit=True):
    term, quantity = NAMES.get(row.term, row.term), row.quantity
    side = "lower" if "lower" in quantity else "upper"
    if quantity in ("loglik", "aic", "sic"):
        return getattr(model.log_time, quantity)
    if quantity.startswith("percentile"):
        return model.confint(method="bootstrap", n_resamples=RESAMPLES, rng=1).loc[term, side]
    if quantity.startswith("wald") and term == "alpha":  # The tables do not take its log.
        return (
            model.params[term]
            + {"lower": -1, "upper": 1}[side] * stats.norm.ppf(0.975) * model.stderr[term]
        )
    if quantity.startswith("wald"):
        return model.confint(method="wald").loc[term, side]
    if quantity == "p_value":
        return model.table.loc[term, "pvalue"]
    if term in model.params:
        estimate, stderr = model.params[term], model.stderr[term]
        return {"estimate": estimate, "se": stderr, "z": estimate / stderr}[quantity]
    profile = model.profile(term, refit=refit)
    if quantity == "alpha_estimate":
        return profile.estimate
    if quantity.endswith("95"):
        return profile.confint(0.95).loc["alpha", side]
    test = profile.test(row.alpha0)
    return {"lr_statistic": test.statistic, "lr_p_value": test.pvalue}[quantity]


def percentile_error(model, *sizes):
    """3.5 standard errors of the difference between two simulated 2.5% points of alpha."""
    return 3.5 * 2.67 * model.stderr["alpha"] * np.sqrt(sum(1 / size for size in sizes))


@pytest.mark.parametrize("key", MODELS.groups, ids=lambda key: "-".join(map(str, key)))
def test_every_row_has_its_status(reference_data, key):
    model = fit(reference_data, *key)
    assert model.n_failures == key[2]
    for row in MODELS.get_group(key).itertuples():
        value = compute(model, row)
        reference = pytest.approx(row.computed, rel=2e-5, abs=2e-6)
        printed = pytest.approx(row.published, rel=2e-5, abs=10.0**-row.decimals)
        if row.quantity.startswith("percentile"):
            reference = pytest.approx(row.computed, abs=percentile_error(model, RESAMPLES, 5000))
            printed = pytest.approx(row.published, abs=percentile_error(model, RESAMPLES, 1000))
        assert value == reference, row
        if not np.isnan(row.computed_gamma_fixed):
            held = compute(model, row, refit=False)
            assert held == pytest.approx(row.computed_gamma_fixed, rel=2e-5), row
        if row.status == "reproduced_with_gamma_fixed":
            assert held == printed, row
        if row.status != "not_published":
            assert (value == printed) == (row.status in ("reproduced", "monte_carlo")), row


def test_springs_with_the_t_kernel(reference_data):
    model = fit(reference_data, "springs", "new_method", 33, "t4")
    expected = {
        "profile": (0.765612, 2.50152),
        "severini": (0.792743, 3.16669),
        "fraser_reid": (0.797567, 3.27548),
        "cox_reid": (0.795531, 3.22051),
    }
    for method, (estimate, statistic) in expected.items():
        assert model.profile(method).estimate == pytest.approx(estimate, abs=1e-6)
        assert model.profile(method).test(0.6).statistic == pytest.approx(statistic, abs=1e-5)


def test_severini_is_undefined_past_its_pole(reference_data):
    profile = fit(reference_data, "biaxial_fatigue", "log_work", 46, "normal").profile("severini")
    assert profile.curve([2.05, 2.10])["defined"].tolist() == [True, False]


def test_the_die_data_prefer_t4(reference_data):
    data = pd.read_csv(reference_data / "data" / "die_lifetime_reconstructed.csv")
    assert bg.compare_kernels("cycles ~ temperature", data).index[0] == "t(df=4)"
