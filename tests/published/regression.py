"""The dissertation on adjusted profile likelihoods in log-Birnbaum-Saunders regression."""

import numpy as np

import pybsgof as bg
from tests.published.comparison import cells, means, rates, within
from tests.regression.test_published import RESAMPLES, compute, fit

THEIRS = 10_000
THEIR_RESAMPLES, OUR_RESAMPLES = 1000, 199
HELD = "coefficients held"
MEANS = ("mean", "bias", "abs_relative_bias_pct")
LOW = {  # By alpha, n and the per cent censored: the quantities, and the methods if not all.
    (0.1, 30, 50): (("variance", "mse"), ("severini",)),
    (0.25, 20, 50): (MEANS, ("severini", "fraser_reid")),
    (0.25, 30, 50): (MEANS, ("severini", "fraser_reid")),
    (1.0, 20, 30): (MEANS, None),
    (1.0, 20, 50): ((*MEANS, "variance", "mse"), None),
}
"""The printed cells that lie about four or more standard errors below 40,000 replicates of ours."""
NONE = ((), None)
ERRATA = {
    "37": "misprinted log-likelihood",
    "44": "rotated entries",
    "46": "standard errors of t kernels",
    "48": "percentile interval",
}


def model(row):
    return bg.studies.RegressionModel(
        row.alpha,
        n=row.n,
        covariates=getattr(row, "p", 2) - 1,
        censored=row.censoring_pct / 100,
        kernel=getattr(row, "true_kernel", None) or row.kernel,
        fitted_kernel=getattr(row, "fitted_kernel", None),
    )


def simulations(run, name, by):
    for _, rows in run.read(name, by).groupby(by):
        yield rows, model(next(rows.itertuples()))


def sizes(ours):
    return {"replicates": ours.replicates - ours.failed, "theirs": THEIRS}


def regression_sim_estimators(run):
    by = ["alpha", "n", "p", "censoring_pct"]
    for rows, truth in simulations(run, "regression_sim_estimators", by):
        options = {"method": rows.method.unique(), "refit": False, **run.options(5000)}
        ours = bg.studies.regression_estimators(truth, **options).query("parameter == 'alpha'")
        ours = rows[["method"]].merge(ours)
        ours["mean_stderr"] = ours.bias_stderr
        ours["abs_relative_bias_pct"] = 100 * ours.bias.abs() / truth.alpha
        ours["abs_relative_bias_pct_stderr"] = 100 * ours.bias_stderr / truth.alpha
        for name in rows.loc[:, "mean":]:
            error = ours[f"{name}_stderr"]
            compared = means(rows[name], ours[name], error, rounding=5e-5, **sizes(ours))
            quantities, methods = LOW.get((truth.alpha, truth.n, rows.censoring_pct.iloc[0]), NONE)
            low = rows.method.isin(methods or rows.method).to_numpy() & (name in quantities)
            about = {"erratum": np.where(low, "low means", HELD), "excused": low}
            yield cells(rows, [*by, "method"], compared, simulation=by, quantity=name, **about)


def regression_sim_tests(run):
    by = ["kernel", "alpha", "alpha0", "n", "censoring_pct"]
    for table, truth in simulations(run, "regression_sim_tests", by):
        alpha0 = table.alpha0.iloc[0]
        found = bg.studies.regression_tests(
            truth,
            alpha0=None if alpha0 == truth.alpha else alpha0,
            method=table.method.unique(),
            refit=False,
            **run.options(5000),
        )
        for quantity, rows in table.groupby("quantity"):
            ours = rows[["method"]].assign(level=rows.level_pct.fillna(5) / 100).merge(found)
            if quantity == "size_pct":
                compared = rates(rows.value / 100, ours.power, rounding=5e-5, **sizes(ours))
            else:
                unit, value, error = {
                    "power_pct": (100, "corrected_power", "corrected_stderr"),
                    "lr_mean": (1, "mean", "mean_stderr"),
                    "lr_variance": (1, "variance", "variance_stderr"),
                }[quantity]
                pair = (rows.value / unit, ours[value], ours[error])
                compared = means(*pair, rounding=5e-5, **sizes(ours))
            # Table 10 sets every alternative against one simulation of the null.
            shared = ["alpha0"] if quantity == "power_pct" else by
            keys = [*by, "method", "quantity", "level_pct"]
            yield cells(rows, keys, compared, simulation=shared, erratum=HELD)


def regression_sim_coverage(run):
    by = ["true_kernel", "fitted_kernel", "alpha", "n", "censoring_pct"]
    for table, truth in simulations(run, "regression_sim_coverage", by):
        for interval, rows in table.groupby("interval"):
            level, options = (
                rows.level_pct / 100,
                {"interval": "symmetric_wald", **run.options(5000)},
            )
            if interval == "percentile":
                options = {
                    "interval": "bootstrap",
                    "n_resamples": OUR_RESAMPLES,
                    **run.options(100 if truth.fitted_kernel == "t4" else 300),  # t4 fits are slow.
                }
            ours = bg.studies.regression_coverage(truth, level=level, **options)
            ours = ours.query("parameter == 'alpha'")
            compared = rates(rows.coverage_pct / 100, ours.coverage, rounding=5e-5, **sizes(ours))
            yield cells(rows, [*by, "interval", "level_pct"], compared, simulation=by)


def regression_applications(run):
    by = ["dataset", "covariates", "n_failures", "kernel"]
    table = run.read("regression_applications", by).query("status != 'not_published'")
    for key, own in table.groupby(by):
        fitted = fit(run.folder(), *key)
        for status, rows in own.groupby("status"):
            refit = status != "reproduced_with_gamma_fixed"
            ours = np.array([compute(fitted, row, refit) for row in rows.itertuples()])
            tolerance = np.maximum(10.0**-rows.decimals, 2e-5 * rows.published.abs())
            exact = within(rows.published, ours, tolerance)
            # The standard error of a simulated 2.5 % point of a normal law.
            error = 2.67 * fitted.stderr["alpha"] / np.sqrt(RESAMPLES)
            counts = {"replicates": RESAMPLES, "theirs": THEIR_RESAMPLES}
            noisy = means(rows.published, ours, error, rounding=5e-5, **counts)
            simulated = rows.quantity.str.startswith("percentile")
            compared = {name: np.where(simulated, noisy[name], exact[name]) for name in exact}
            excused = status == "not_reproduced"
            erratum = rows.table.map(ERRATA) if excused else "" if refit else HELD
            about = {"simulation": by, "erratum": erratum, "excused": excused}
            yield cells(rows, [*by, "term", "quantity"], compared, **about)


FILES = [
    regression_sim_estimators,
    regression_sim_tests,
    regression_sim_coverage,
    regression_applications,
]
