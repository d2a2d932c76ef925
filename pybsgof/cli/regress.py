"""``pybsgof regress``: lifetimes against covariates."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import click
import pandas as pd

from pybsgof.cli import bounds, options
from pybsgof.cli.data import column_options, file_options, load_table, model_options
from pybsgof.errors import CalibrationWarning, DataError, ignoring
from pybsgof.estimation.intervals.table import METHODS as INTERVAL_METHODS
from pybsgof.io import read_table
from pybsgof.montecarlo.percentiles import fewest_resamples
from pybsgof.montecarlo.resampling import Resampling
from pybsgof.montecarlo.streams import resolve_seed
from pybsgof.r.checks import regressions
from pybsgof.r.checks.base import Check, Simulation
from pybsgof.r.checks.limits import Intervals
from pybsgof.r.unchecked import leave_out
from pybsgof.regression import Regression, compare_kernels, regress
from pybsgof.regression.formulas.columns import column
from pybsgof.regression.log_bs.adjusted import METHODS
from pybsgof.regression.profile import ShapeProfile
from pybsgof.results import Result, note_lines, number, text_table

_TITLES = {
    "intervals": "Parameters",
    "profile": "Shape by its profile likelihood",
    "predictions": "Quantiles of life",
    "reliability": "Reliability",
    "mean_life": "Mean life",
    "forecast": "Failures among the units still running",
    "kernels": "Kernels, the best first",
}


def _section(key: str, extra: Result | pd.DataFrame, age: float | None) -> str:
    if isinstance(extra, Result):
        return extra.summary()
    level = f", with {100 * extra.attrs['level']:g}% limits" if "level" in extra.attrs else ""
    table, side = extra.reset_index(), extra.attrs.get("side", "both")
    # The notes give a bootstrap's seed and its lost samples.
    unused = ["at_limit", "failed", "seed", {"lower": "upper", "upper": "lower"}.get(side)]
    table = table.drop(columns=unused, errors="ignore")
    table = table.loc[:, (table != "").any()]
    title = _TITLES[key] + (f" of units aged {age:g}" if age and key == "reliability" else "")
    lines = [f"{title}{level}", text_table(table.columns, table.to_numpy(dtype=object))]
    if side != "both" and key != "intervals":
        lines += bounds.statements([_subject(key, label, age) for label in extra.index], extra)
    return "\n".join(lines)


def _subject(key: str, label: Any, age: float | None) -> str:
    if key == "forecast":
        return bounds.subject(key, label)
    if key == "mean_life":
        return f"mean life at {label}"
    kind = "quantile" if key == "predictions" else key
    return f"{bounds.subject(kind, label[1], age)} at {label[0]}"


@click.command("regress")
@model_options
@click.argument("formula", required=False)
@click.option("--formula", "named_formula", metavar="TEXT", help="Another way to give FORMULA.")
@options.family_option
@options.formulas_option
@click.option("--kernel", default="normal", show_default=True, help="Or t, logistic, cauchy, ...")
@click.option("--df", type=float, help="Degrees of freedom of the t kernel.")
@click.option("--fixed", metavar="NAME=NUMBER", multiple=True, help="Parameter to hold.")
@click.option("--compare-kernels", "rank", is_flag=True, help="Rank normal and t kernels by AIC.")
@click.option("--at", metavar="NAME=VALUE,...", multiple=True, help="Covariates to predict at.")
@click.option("--predict", metavar="FILE", help="Table of covariates to predict at.")
@click.option("--quantile", type=float, multiple=True, help="0.1 is B10. [default: 0.1 and 0.5]")
@bounds.bound_options
@click.option("--method", help=f"Of intervals: {', '.join(INTERVAL_METHODS)}, adjusted.")
@click.option("--profile", metavar="NAME", help=f"Likelihood for alpha: {', '.join(METHODS)}.")
@click.option("--refit/--no-refit", default=True, help="Maximise the coefficients at each alpha.")
@click.option("--test-alpha", type=float, metavar="VALUE", help="Test this value of alpha.")
@click.option("--gof", is_flag=True, help="Test the model's goodness of fit by the bootstrap.")
@click.option("--statistic", metavar="NAME,...", help="Of --gof, such as ad. [default: combined]")
@options.resolution_option
@options.resamples_option(1999)
@options.seed_option
@options.workers_option
@options.json_option
@options.check_r_option
def command(formula: str | None, named_formula: str | None, **given: Any) -> None:
    """Fit a regression of lifetimes on covariates, and predict lives.

    DATA is a file, - for standard input, or a data set's name. FORMULA has the lifetime, or
    Surv(time, status), on its left. With nothing there, the lifetimes are found as in the other
    commands. For example:

    pybsgof regress aluminium "cycles ~ log(stress)" --at stress=24
    """
    if (formula is None) == (named_formula is None):
        raise DataError("Give one formula after the data, such as 'cycles ~ log(stress)'.")
    table, columns = load_table(**file_options(given), text=given["text"]), column_options(given)
    text, fixed = formula or named_formula or "", options.assignments(given["fixed"], "--fixed")
    family = {key: given[key] for key in ("family", "kernel", "df")}
    model = regress(text, table, formulas=given["formulas"], fixed=fixed, **family, **columns)
    with ignoring(CalibrationWarning, "With "):  # The notes say the same.
        extras = _inference(model, given)
    if given["rank"]:
        extras["kernels"] = compare_kernels(text, table, **columns)
    frames = [extra for extra in extras.values() if isinstance(extra, pd.DataFrame)]
    notes = [*table.attrs.get("notes", ()), *bounds.notes_of(frames)]
    if any("seed" in frame for frame in frames):
        notes.append(f"The bootstrap's seed is {given['seed']}.")
    notes = [note for note in dict.fromkeys(notes) if note not in model.notes]
    sections = [_section(key, extra, given["given"]) for key, extra in extras.items()]
    if given["as_json"]:  # In text, these notes follow the tables that they are about.
        model = replace(model, notes=(*model.notes, *notes))
    size = max(given["n_resamples"], fewest_resamples(given["level"]))
    resampling = Resampling(size, given["seed"], given["workers"])
    options.show(
        replace(model, _level=given["level"], _resampling=resampling),
        check_r=given["check_r"],
        more=partial(_checks, model, extras, given),
        seed=given["seed"],
        as_json=given["as_json"],
        extra=extras,
        extra_text="\n\n".join([*sections, "\n".join(note_lines(notes))]),
    )


def _inference(model: Regression, given: dict[str, Any]) -> dict[str, Result | pd.DataFrame]:
    if given["method"] == "bootstrap":  # One seed for all tables
        given["seed"] = resolve_seed(given["seed"])
    intervals = bounds.interval_options(given, given["method"])
    extras: dict[str, Result | pd.DataFrame] = {}
    if given["method"] or given["side"] != "both":
        extras["intervals"] = model.confint(**intervals)
    if given["profile"] or given["test_alpha"] is not None or not given["refit"]:
        profile = _profile(model, given)
        extras["profile"] = profile.confint(given["level"])
        if given["test_alpha"] is not None:
            extras["test"] = profile.test(given["test_alpha"])
    if any(given[key] for key in ("at", "predict", "quantile", "reliability", "mean_life")):
        new = given["new"] = _new_units(model, given)
        quantiles = given["quantile"] or (0.1, 0.5)
        extras["predictions"] = model.predict(new, quantile=quantiles, **intervals)
        if given["reliability"]:
            extras["reliability"] = model.reliability(
                new, time=given["reliability"], given=given["given"], **intervals
            )
        if given["mean_life"]:
            extras["mean_life"] = model.mean_life(new, **intervals)
    if given["forecast"]:
        extras["forecast"] = model.forecast(given["forecast"], **intervals)
    if given["gof"] or given["statistic"] or given["resolution"] != "auto":
        names = (given["statistic"] or "combined").split(",")
        simulation = {key: intervals[key] for key in ("n_resamples", "workers", "rng")}
        extras["gof"] = model.gof(names, resolution=given["resolution"], **simulation)
    return extras


def _profile(model: Regression, given: dict[str, Any]) -> ShapeProfile:
    return model.profile(given["profile"] or "fraser_reid", refit=given["refit"])


def _checks(
    model: Regression, extras: dict[str, Any], given: dict[str, Any], simulation: Simulation
) -> Iterator[Check]:
    """R's version of the summary's intervals and of each of the `extras`."""
    level, size = given["level"], given["n_resamples"]
    with ignoring(CalibrationWarning):  # It is among the summary's notes.
        usual = model.confint(level)
    if "forecast" in extras:
        leave_out("the forecast", "it has no version of that")
    asked = extras.get("intervals", usual)
    if not asked.equals(usual):
        yield regressions.intervals(model, Intervals(level, size, usual), None, simulation)
    lives = (extras.get(kind) for kind in ("predictions", "reliability", "mean_life"))
    ours = Intervals(level, size, asked, *lives)._replace(given=given["given"])
    yield regressions.intervals(model, ours, given.get("new"), simulation)
    if "profile" in extras:
        yield regressions.profile(_profile(model, given), given["test_alpha"], level)
    if "gof" in extras:
        yield regressions.gof(extras["gof"], simulation)
    if "kernels" in extras:
        yield from regressions.kernels(model, extras["kernels"])


def _new_units(model: Regression, given: dict[str, Any]) -> pd.DataFrame:
    """The covariates to predict at, by default the data's own, each labelled by its values."""
    known = model.data.table
    labels = [name for name, values in known.items() if not pd.api.types.is_numeric_dtype(values)]
    tables = [parse_condition(text, known) for text in given["at"]]
    if given["predict"]:
        tables.append(read_table(given["predict"], text=labels))
    if known.columns.empty:
        return pd.DataFrame(index=pd.Index(["any"], name="at"))
    used = [pd.DataFrame({name: column(table, name) for name in known}) for table in tables]
    new = pd.concat(used) if used else known.drop_duplicates()
    rows = new.to_dict("records")
    names = [", ".join(f"{name}={number(value)}" for name, value in row.items()) for row in rows]
    return new.set_axis(pd.Index(names, name="at"))


def parse_condition(text: str, known: pd.DataFrame) -> pd.DataFrame:
    """Parse one ``--at``."""
    values: dict[str, Any] = {}
    for pair in text.split(","):
        name, sign, value = (part.strip() for part in pair.partition("="))
        if not sign or name in values:
            raise DataError(
                f"--at takes one name=value for each covariate, such as stress=24,alloy=A; got "
                f"{text!r}. Repeat --at for another unit."
            )
        kind = column(known, name).dtype.kind
        if kind == "b":
            values[name] = {"true": True, "false": False}.get(value.lower(), value)
        else:
            values[name] = options.assignments([pair], "--at")[name] if kind in "iuf" else value
    for name in known.columns.difference(list(values)):
        raise DataError(f"--at {text} gives no value for {name!r}.")
    return pd.DataFrame([values])
