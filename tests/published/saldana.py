"""Saldana Zepeda: tests of the Pareto law under type II censoring."""

import numpy as np
import pandas as pd

import pybsgof as bg
from pybsgof.cli.laws import parse_law
from pybsgof.goodness.correlation import nelson_aalen
from pybsgof.goodness.entropy import default_window
from pybsgof.montecarlo.engine import simulate
from pybsgof.samples.block import Block
from tests.published.comparison import FOLDER, cells, rates, within
from tests.published.points import THEIRS, compare_points

DESIGN = ["n", "r"]
EDF = {"W2": "cvm_truncated", "A2": "ad_truncated"}
EXPONENTIAL_FORM = "tests of exponentiality"


def printed_points(name):
    table = pd.read_csv(FOLDER / f"{name}.csv").rename(columns={"r": "failures"})
    return table.replace({"statistic": EDF})


def pareto_rna_critical_values(run):
    for (n, r), rows in run.read("pareto_rna_critical_values", DESIGN).groupby(DESIGN):
        test = (bg.Pareto(1), bg.TypeII(n, r), "nelson_aalen")
        compared = compare_points(rows, *test, decimals=4, options=run.options(20_000))
        yield cells(rows, [*DESIGN, "level"], compared, simulation=DESIGN)


def pareto_edf_critical_values(run):
    table = run.read("pareto_edf_critical_values", DESIGN)
    for (n, r, name), rows in table.groupby([*DESIGN, "statistic"]):
        test = (bg.Exponential(), bg.TypeII(n, r), EDF[name])
        compared = compare_points(rows, *test, decimals=3, options=run.options(20_000))
        erratum = np.where(rows.level != rows.level_as_printed, "levels reversed", "")
        keys = ["statistic", *DESIGN, "level"]
        yield cells(rows, keys, compared, simulation=DESIGN, erratum=erratum)


def pareto_kl_critical_values(run):
    for (n, r), rows in run.read("pareto_kl_critical_values", DESIGN).groupby(DESIGN):
        test = (rows.assign(window=rows.m_inferred), bg.Exponential(), bg.TypeII(n, r), "kl_park")
        compared = compare_points(*test, decimals=4, options=run.options(40_000))
        erratum = np.where(rows.m != rows.m_inferred, "other windows", "")
        yield cells(rows, [*DESIGN, "level"], compared, simulation=DESIGN, erratum=erratum)


def powers(run, table, family, points, *, decimals, erratum=""):
    """Count rejections at the printed critical values, as the source does."""
    by = ["alternative", *DESIGN]
    for (alternative, n, r), rows in table.groupby(by):
        ours = bg.studies.power(
            family,
            {alternative: parse_law(alternative)},
            design=bg.TypeII(n, r),
            statistic=rows.statistic.unique(),
            level=rows.level.unique(),
            calibration=points,
            **run.options(10_000),
        )
        ours = rows[["statistic", "level"]].merge(ours)
        sizes = {"replicates": ours.replicates, "theirs": THEIRS}
        compared = rates(rows.power, ours.power, rounding=0.5 * 10.0**-decimals, **sizes)
        yield cells(rows, [*by, "statistic", "level"], compared, simulation=by, erratum=erratum)


def pareto_rna_power(run):
    table = run.read("pareto_rna_power", ["alternative", *DESIGN]).assign(statistic="nelson_aalen")
    return powers(run, table, "pareto", printed_points("pareto_rna_critical_values"), decimals=4)


def pareto_edf_power(run):
    table = run.read("pareto_edf_power", ["alternative", *DESIGN]).replace({"statistic": EDF})
    points = printed_points("pareto_edf_critical_values")
    return powers(run, table, "exponential", points, decimals=3, erratum=EXPONENTIAL_FORM)


def pareto_kl_power(run):
    table = run.read("pareto_kl_power", ["alternative", *DESIGN]).assign(statistic="kl_park")
    points = printed_points("pareto_kl_critical_values")
    return powers(run, table, "exponential", points, decimals=4, erratum=EXPONENTIAL_FORM)


def shifted_correlations(run, law, n, r):
    """R with a risk set that starts at n, where the test's own starts at n - 1."""

    def task(generator, size):
        time = bg.TypeII(n, r)._draw(law, generator, size).time
        reduced = Block(
            np.log(time[:, 1:] / time[:, :1]), None, bg.TypeII(n, r - 1)._traits.withdrawals[None]
        )
        return nelson_aalen(reduced, bg.Exponential())

    seed = int(np.random.default_rng([run.seed, n, r, round(10 * law.shape)]).integers(2**53))
    blocks = simulate(task, run.size(10_000), columns=r, seed=seed, workers=run.workers)
    return np.concatenate(blocks)


def pareto_rna_size(run):
    by = ["shape", "scale", *DESIGN]
    points = pd.read_csv(FOLDER / "pareto_rna_critical_values.csv").drop(columns="table")
    table = run.read("pareto_rna_size", by).merge(points, on=[*DESIGN, "level"])
    for (shape, scale, n, r), rows in table.groupby(by):
        values = shifted_correlations(run, bg.Pareto(shape, scale), n, r)
        ours = (values[:, None] < rows.critical_value.to_numpy()).mean(axis=0)
        compared = rates(rows["size"], ours, replicates=values.size, theirs=THEIRS, rounding=5e-5)
        yield cells(rows, [*DESIGN, "level"], compared, simulation=by, erratum="risk set of n")


def pareto_kl_window(run):
    rows = run.read("pareto_kl_window")
    for end in ("r_min", "r_max"):
        yield cells(rows, [end], within(rows.m, rows[end].map(default_window), 0))


def pareto_applications(run):
    rows, ours = run.read("pareto_applications"), []
    for row in rows.itertuples():
        failures = np.sort(bg.datasets.load(row.dataset)["time"])[: row.r]
        sample = bg.Sample.type2(failures, row.n)
        options = {"statistic": "nelson_aalen", "resolution": 0, "n_resamples": 19, "rng": 1}
        ours.append(bg.gof(sample, "pareto", **options).statistic)
    yield cells(rows, ["dataset", "r"], within(rows.r_na, ours, 5e-5), table="applications")


FILES = [
    pareto_rna_critical_values,
    pareto_rna_size,
    pareto_rna_power,
    pareto_edf_power,
    pareto_edf_critical_values,
    pareto_kl_window,
    pareto_kl_power,
    pareto_kl_critical_values,
    pareto_applications,
]
