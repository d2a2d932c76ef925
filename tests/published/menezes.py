"""Menezes, Mazucheli and Barco: nine estimators of the inverse power Lindley law."""

import warnings

import numpy as np
import pandas as pd
from scipy import stats

import pybsgof as bg
from tests.published.comparison import cells, means, rates, within

THEIRS = 100_000
OPTIMISER = 6e-4
"""How far the source's optimiser stops from the optimum, in estimates and in statistics."""
SIMULATION = ["beta_inferred", "n"]
ROW = ["table", "n", "parameter", "measure"]


def simulated(run, rows, beta, n):
    """Our value of each cell. One simulation serves both alphas, since x^c has alpha / c."""
    ours = bg.studies.estimators(
        bg.InversePowerLindley(1, beta),
        n=n,
        method=rows.method.unique(),
        **run.options(50_000 / np.sqrt(n) * (20 / n) ** 0.25),
    )
    ours = rows.assign(method=rows.method.str.lower()).merge(ours, on=["method", "parameter"])
    unit, bias = np.where(ours.parameter == "alpha", ours.alpha_inferred, 1), ours.measure != "mse"
    return rows.assign(
        ours=np.where(bias, unit * ours.bias.abs(), unit**2 * ours.mse),
        stderr=np.where(bias, unit * ours.bias_stderr, unit**2 * ours.mse_stderr),
        replicates=(ours.replicates - ours.failed).to_numpy(),
    )


def ranks(row):
    """A printed rank disagrees if we find that method clearly on the other side of another."""
    value, rank = row.ours.to_numpy(), row["rank"].to_numpy()
    error = (row.stderr * np.sqrt(1 + row.replicates / THEIRS)).to_numpy()
    # The methods share their samples, so this overstates the error of a difference.
    z = np.sign(rank[:, None] - rank) * (value - value[:, None]) / np.hypot(error[:, None], error)
    pvalue = np.minimum(stats.norm.sf(z.max(axis=1)) * (len(row) - 1), 1)
    return {"printed": rank, "ours": stats.rankdata(value), "pvalue": pvalue, "z": np.nan}


def lindley_simulation(run):
    for (beta, n), rows in run.read("lindley_simulation", SIMULATION).groupby(SIMULATION):
        for _, row in simulated(run, rows, beta, n).groupby(ROW):
            keys = [*ROW[1:], "method"]
            wild = (beta, n) == (1, 20) and (row.parameter == "beta") & (row.method == "AD2R")
            erratum = np.where(wild, "diverged fits", "captions")
            sizes = {"replicates": row.replicates, "theirs": THEIRS}
            compared = means(row.value, row.ours, row.stderr, rounding=5e-4, **sizes)
            yield cells(row, keys, compared, simulation=SIMULATION, erratum=erratum, excused=wild)
            yield cells(row, keys, ranks(row), quantity="rank", erratum="captions")


def lindley_rank_totals(run):
    """Table 6 adds up the ranks of Tables 2 to 5, each of which is compared above."""
    rows, ranked = run.read("lindley_rank_totals"), run.read("lindley_simulation")
    ranked = pd.concat([ranked, ranked.assign(table="all")])
    sums = ranked.groupby(["table", "method"])["rank"].sum().rename("ours")
    rows = rows.join(sums, on=["table", "method"])
    slip = rows.table.isin(["5", "all"]) & rows.method.isin(["MLE", "KS"])
    about = {"erratum": np.where(slip, "rank totals", ""), "excused": slip}
    keys = ["table", "method"]
    yield cells(rows, keys, within(rows.rank_sum, rows.ours, 0), table="6", **about)
    order = rows.groupby("table").ours.rank()
    yield cells(rows, keys, within(rows["rank"], order, 0), table="6", quantity="rank")


def by_dataset(run, name):
    """The data set that is shipped comes first, so that it is compared without the other."""
    table = run.read(name)
    shipped = table.dataset == "lindley_glass_fibres"
    yield table[shipped], bg.datasets.load("lindley_glass_fibres")
    yield table[~shipped], pd.read_csv(run.folder() / "data" / "lindley_relief_times.csv")


def fitted(data, method):
    return bg.fit(data, "inverse_power_lindley", method=method).distribution


def lindley_estimates(run):
    for rows, data in by_dataset(run, "lindley_estimates"):
        ours = pd.DataFrame([fitted(data, method).params for method in rows.method])
        for name in ours:
            compared = within(rows[name], ours[name], OPTIMISER)
            yield cells(rows, ["dataset", "method"], compared, table="7", quantity=name)


def lindley_gof(run):
    keys, size = ["dataset", "method", "statistic"], run.size(50_000)
    for table, data in by_dataset(run, "lindley_gof"):
        for method, rows in table.groupby("method"):
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", bg.CalibrationWarning)
                options = {"resolution": 0, "n_resamples": size, "rng": run.seed}
                test = bg.gof(data, fitted(data, method), statistic=list(rows.statistic), **options)
            ours, ks = test.table, (rows.statistic == "KS").to_numpy()
            yield cells(rows, keys, within(rows.value, ours.statistic, OPTIMISER), table="8")
            about = {"table": "8", "quantity": "p", "erratum": "known-parameter p-values"}
            # The printed p-values are not simulated, which a huge sample stands for.
            sizes = {"replicates": size, "theirs": 10**7, "rounding": OPTIMISER}
            compared = rates(rows.p_value[~ks], ours.pvalue[~ks], **sizes)
            yield cells(rows[~ks], keys, compared, simulation=["dataset"], **about)
            distance, n = ours.statistic[ks], len(data)
            tied = data.duplicated().any()  # R then takes the limit law.
            pvalue = stats.kstwobign.sf(distance * n**0.5) if tied else stats.kstwo.sf(distance, n)
            yield cells(rows[ks], keys, within(rows.p_value[ks], pvalue, OPTIMISER), **about)


FILES = [lindley_simulation, lindley_rank_totals, lindley_estimates, lindley_gof]
