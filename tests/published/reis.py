"""Reis: limit models for large parallel-series systems."""

import warnings

import numpy as np
import pandas as pd

import pybsgof as bg
from pybsgof.distributions.registry import as_family
from pybsgof.systems import tail_null
from tests.published.comparison import cells, means, rates, within
from tests.systems.test_limits import COMPONENTS

THEIRS, LIFETIMES = 1000, 500
SYSTEM = ["component", "gamma", "l", "n"]
SIMULATION = ["component", "gamma", "shared_l", "n"]
LAIO = pd.DataFrame({"level": [0.1, 0.05, 0.01], "critical_value": [0.347, 0.461, 0.743]})


def system(component, gamma, l, n):
    return bg.systems.parallel_series(as_family(component)(shape=gamma), n=n, l=l)


def simulations(run, name):
    """With extreme value components l moves only location and scale, so one l serves for all."""
    table = run.read(name, SYSTEM)
    table["table"] = table.table.str.removeprefix("T")
    table["shared_l"] = table.l.where(table.component != "gev_min", 2)
    for key, rows in table.groupby(SIMULATION):
        yield rows, system(*key), run.options(2000 if key[0] == "gev_min" else 1000)


def rejections(rows, ours, keys, **about):
    compared = rates(
        rows.published, ours.power, replicates=ours.replicates, theirs=THEIRS, rounding=5e-4
    )
    return cells(rows, [*SYSTEM, *keys], compared, simulation=SIMULATION, **about)


def systems_gumbel_test_rejection(run):
    test = {"n": LIFETIMES, "statistic": "laio", "level": LAIO.level, "calibration": LAIO}
    for rows, law, options in simulations(run, "systems_gumbel_test_rejection"):
        ours = bg.studies.power("gumbel", law, **test, **options)
        ours = rows[["alpha"]].merge(ours, left_on="alpha", right_on="level", how="left")
        yield rejections(rows, ours, ["alpha"], erratum="formulas of the Gumbel test")


def systems_evc_test_rejection(run):
    for rows, law, options in simulations(run, "systems_evc_test_rejection"):
        test = {"n": LIFETIMES, "k": rows.k.unique(), "level": rows.alpha.unique(), "shift": True}
        ours = bg.studies.extreme_value_power(law, **test, **options)
        ours = rows[["k"]].assign(level=rows.alpha).merge(ours, how="left")
        yield rejections(rows, ours, ["k", "alpha"], erratum="formula of E")


def systems_shape_mse_bias(run):
    for rows, law, options in simulations(run, "systems_shape_mse_bias"):
        options["replicates"] = max(options["replicates"] * 2 // 5, 100)
        found = bg.studies.estimators(law, n=LIFETIMES, family="gev", truth={"shape": 0}, **options)
        ours = found.iloc[0]
        size = ours.replicates - ours.failed
        leading = -(rows.gamma + 1) / np.log(rows.n)
        for model, target in {"penultimate": leading, "ultimate": 0 * leading}.items():
            bias, v = ours["mean"] - target, ours.variance
            spread = v**2 * (ours["kurtosis"] - 1) + 4 * bias * (v**1.5 * ours.skewness + bias * v)
            for name, value, variance in (("bias", bias, v), ("mse", v + bias**2, spread)):
                printed = rows[f"{name}_{model}"]
                sizes = {"replicates": size, "theirs": THEIRS, "rounding": 5e-5}
                compared = means(printed, value, np.sqrt(variance / size), **sizes)
                yield cells(rows, SYSTEM, compared, simulation=SIMULATION, quantity=printed.name)


def quietly(method, *arguments, **options):
    """Some of these limit models are poor, and say so."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", bg.ApproximationWarning)
        return method(*arguments, **options)


def constants(rows, keys, ours, table):
    """These files hold ten digits of each constant and four of each distance."""
    ours = pd.DataFrame(ours)
    for name in ours:
        tolerance = rows[name].abs() * (6e-4 if name.startswith("sup") else 1e-7)
        compared = within(rows[name], ours[name], tolerance + 2e-8 * name.startswith("theta"))
        yield cells(rows, keys, compared, table=table, quantity=name)


def systems_reference_thesis(run):
    rows, ours = run.read("systems_reference_thesis", SYSTEM), []
    for key in rows[SYSTEM].itertuples(index=False):
        law = system(*key)
        leading, exact = (quietly(law.limit, constants=name) for name in ("thesis", "thesis_exact"))
        ours.append(
            {
                "scale": leading.scale,
                "loc": leading.loc,
                "theta_leading": leading.shape,
                "theta_exact": exact.shape,
                "sup_ultimate": quietly(law.limit, "ultimate", constants="thesis").distance,
                "sup_penultimate_leading": leading.distance,
                "sup_penultimate_exact": exact.distance,
            }
        )
    return constants(rows, SYSTEM, ours, "3.15, extended")


def systems_reference_direct(run):
    keys = ["component", "kind", "n", "l"]
    rows, ours = run.read("systems_reference_direct", keys), []
    layouts = {"ps": bg.systems.parallel_series, "sp": bg.systems.series_parallel}
    for row in rows.itertuples():
        law = layouts[row.kind](COMPONENTS[row.component], n=row.n, l=row.l)
        gumbel, gev = quietly(law.limit, "ultimate"), quietly(law.limit, "penultimate")
        ours.append(
            {"scale": gev.scale, "loc": gev.loc, "theta": gev.shape, "b10_exact": law.ppf(0.1)}
            | {"sup_ultimate": gumbel.distance, "sup_penultimate": gev.distance}
            | {"b10_ultimate": quietly(gumbel.quantile, 0.1)}
            | {"b10_penultimate": quietly(gev.quantile, 0.1)}
        )
    return constants(rows, keys, ours, "direct constants")


def systems_evc_critical_values(run):
    keys = ["test", "theta", "prob"]

    def ours(rows):
        return [tail_null.critical_value(t.lower(), x, 1 - p) for t, x, p in rows[keys].to_numpy()]

    rows = run.read("systems_evc_critical_values", ["test", "theta"])
    compared = within(rows.computed, ours(rows), 5e-5 + 1e-3 * rows.computed)
    yield cells(rows, keys, compared, table="limit laws of E and T")
    theirs = pd.read_csv(run.folder() / "published" / "systems_evc_critical_values.csv")
    rows = rows[keys].merge(theirs).dropna()
    if len(rows):
        # Their accuracy is not stated; these are the gaps to an independent computation.
        tolerance = rows.computed * np.where(rows.test == "E", 0.016, 0.038)
        slip = (rows.theta == -0.499) & (rows.prob == 0.975)
        about = {"erratum": np.where(slip, "misprinted T point", ""), "excused": slip}
        compared = within(rows.published, ours(rows), tolerance)
        yield cells(rows, keys, compared, table="Li and Huesler", **about)


FILES = [
    systems_gumbel_test_rejection,
    systems_evc_test_rejection,
    systems_shape_mse_bias,
    systems_reference_thesis,
    systems_reference_direct,
    systems_evc_critical_values,
]
