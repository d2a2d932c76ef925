"""Mendonca: Kullback-Leibler tests of the Birnbaum-Saunders law."""

import pandas as pd

import pybsgof as bg
from tests.published.comparison import cells, within
from tests.published.points import compare_points

NUMBERS = {(0.5, 0.1): "3.1", (1.5, 0.1): "3.5", (1.5, 0.05): "3.6"}
APPLICATIONS = pd.DataFrame(
    [
        ("aluminium_26kpsi", 8, 0.9270, 0.8834),
        ("aluminium_31kpsi", 7, 0.9478, 0.8824),
        ("aluminium_21kpsi", 7, 0.9008, 0.8839),
        ("insulating_fluid", 3, 0.6321, 0.1595),
        ("wood_beams", 4, 0.2228, 0.0511),
    ],
    columns=["dataset", "window", "statistic", "critical_value"],
).assign(level=0.05)


def kl_critical_values(run):
    by = ["alpha", "level", "n"]
    for (alpha, level, n), rows in run.read("kl_critical_values", by).groupby(by):
        law, options = bg.BirnbaumSaunders(alpha), run.options(40_000)
        compared = compare_points(rows, law, bg.Complete(n), "kl", decimals=4, options=options)
        table = NUMBERS[alpha, level]
        yield cells(rows, [*by, "window"], compared, simulation=by, table=table)


def kl_applications(run):
    for dataset, rows in APPLICATIONS.groupby("dataset", sort=False):
        window = rows.window.item()
        data = bg.datasets.load(dataset)
        test = bg.gof(data, statistic="kl", window=window, resolution=0, n_resamples=19, rng=1)
        censored = test.design.name == "progressive"
        about = {"table": "applications", "excused": censored}
        about["erratum"] = "progressive applications" * censored
        compared = within(rows.statistic, [test.statistic], 5e-5)
        yield cells(rows, ["dataset"], compared, quantity="statistic", **about)
        law, options = test.fit.distribution, run.options(20_000)
        compared = compare_points(rows, law, test.design, "kl", decimals=4, options=options)
        yield cells(rows, ["dataset"], compared, simulation=["dataset"], quantity="5 %", **about)


FILES = [kl_critical_values, kl_applications]
