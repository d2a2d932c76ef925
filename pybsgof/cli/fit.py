"""``pybsgof fit``."""

from typing import Any

import click
import pandas as pd

from pybsgof.cli import bounds, options
from pybsgof.cli.data import data_options, data_source, load_sample, reading_options
from pybsgof.errors import CalibrationWarning, DataError, ignoring
from pybsgof.estimation import Fit, fit
from pybsgof.estimation.intervals.table import INTERVALS
from pybsgof.groups import GroupFits, ModeFits, fit_groups, fit_modes
from pybsgof.montecarlo.streams import resolve_seed
from pybsgof.r.checks import fits
from pybsgof.r.checks.base import Check, Simulation
from pybsgof.r.checks.limits import Intervals
from pybsgof.r.unchecked import leave_out
from pybsgof.results import note_lines, text_table


@click.command("fit")
@data_options
@options.family_option
@options.method_option
@options.fixed_option
@click.option("--by", metavar="COLUMN", help="Fit each group, and test that they are alike.")
@click.option("--mode", metavar="COLUMN", help="Fit each failure mode, and the unit with them all.")
@click.option(
    "--quantile",
    type=float,
    multiple=True,
    default=[0.1],
    show_default=True,
    help="Report the life by which this fraction fails. Repeatable.",
)
@bounds.bound_options
@click.option("--interval", help=f"{', '.join(INTERVALS)}. [default: one that holds its level]")
@click.option(
    "--resolution", type=float, metavar="STEP", help="Fit the times as rounded to this step."
)
@click.option("--rounding", default="nearest", show_default=True, help="Or up, or down.")
@options.resamples_option(1999)
@options.seed_option
@options.workers_option
@options.json_option
@options.check_r_option
def command(**given: Any) -> None:
    """Estimate a distribution's parameters and B10 life, with confidence limits.

    DATA is a file, - for standard input, or a data set such as aluminium_31kpsi.
    """
    model = {key: given[key] for key in ("method", "resolution", "rounding")}
    held = options.assignments(given["fixed"], "--fixed")
    if given["by"] is not None or given["mode"] is not None:
        return _fit_parts(given, held)
    result = fit(load_sample(**reading_options(given)), given["family"], fixed=held, **model)
    if given["interval"] == "bootstrap" or given["method"] != "mle":  # One seed for all tables
        given["seed"] = resolve_seed(given["seed"])
    tables = limit_tables(result, given) if result.stderr else {}

    def checks(simulation: Simulation) -> list[Check]:
        if not tables:
            return []
        if "forecast" in tables:
            leave_out("the forecast", "it has no version of that")
        lives = (tables.get(kind) for kind in ("quantile", "reliability", "mean_life"))
        ours = Intervals(given["level"], given["n_resamples"], tables["confint"], *lives)
        ours = ours._replace(given=given["given"])
        return [fits.intervals(result, ours, simulation)]

    notes = bounds.notes_of(tables.values())
    options.show(
        result,
        check_r=given["check_r"],
        more=checks,
        seed=given["seed"],
        as_json=given["as_json"],
        extra={"level": given["level"], "side": given["side"], **tables, "interval_notes": notes},
        extra_text=describe_limits(tables, given["given"]),
    )


def _fit_parts(given: dict[str, Any], held: dict[str, Any]) -> None:
    """Fit each group or each failure mode, and print the limits of each."""
    role = "by" if given["mode"] is None else "mode"
    refused = {
        "--by": role == "mode" and given["by"] is not None,
        "--method": given["method"] != "mle",
        "--design": given["design"],
        "--resolution": role == "mode" and given["resolution"] is not None,
        "--rounding": role == "mode" and given["rounding"] != "nearest",
    }
    for flag in filter(refused.get, refused):
        raise DataError(f"{flag} cannot be used with --{role}.")
    source = reading_options(given)
    data = data_source(source.pop("data"))
    result: GroupFits | ModeFits
    if role == "by":
        how = {key: given[key] for key in ("resolution", "rounding", "n_resamples", "workers")}
        how["rng"] = given["seed"]
        with ignoring(CalibrationWarning):  # The notes say the same.
            result = fit_groups(data, given["by"], given["family"], fixed=held, **how, **source)
    else:
        result = fit_modes(data, given["mode"], given["family"], fixed=held, **source)
    if given["interval"] == "bootstrap":
        given["seed"] = resolve_seed(given["seed"])
    own = given | {"forecast": ()} if role == "mode" else given  # Only the unit has a forecast.
    each = {name: limit_tables(part, own) for name, part in result.fits.items() if part.stderr}
    sections = {f"{result._part.capitalize()} {name}": tables for name, tables in each.items()}
    unit = {}
    if role == "mode" and each and not result.unfitted:
        unit = sections["Unit with all modes"] = limit_tables(result, given)
    notes = {name: bounds.notes_of(tables.values()) for name, tables in each.items()}
    extra = {
        "level": given["level"],
        "side": given["side"],
        "limits": {name: tables | {"interval_notes": notes[name]} for name, tables in each.items()},
        **unit,
        "interval_notes": bounds.notes_of(unit.values()),
    }
    texts = (
        f"{name}\n{describe_limits(t, given['given'])}".rstrip() for name, t in sections.items()
    )
    options.show(
        result,
        check_r=given["check_r"],
        seed=given["seed"],
        as_json=given["as_json"],
        extra=extra,
        extra_text="\n\n".join(texts),
    )


def limit_tables(result: Any, given: dict[str, Any]) -> dict[str, pd.DataFrame]:
    """The tables of limits that the options ask for, by the name of the method that gives each."""
    how = bounds.interval_options(given, given["interval"])
    with ignoring(CalibrationWarning):  # The notes say the same.
        tables = {"confint": result.confint(**how)} if isinstance(result, Fit) else {}
        tables["quantile"] = result.quantile(given["quantile"], **how)
        if given["reliability"]:
            tables["reliability"] = result.reliability(
                given["reliability"], given=given["given"], **how
            )
        if given["mean_life"]:
            tables["mean_life"] = result.mean_life(**how)
        if given["forecast"]:
            tables["forecast"] = result.forecast(given["forecast"], **how)
    return tables


def describe_limits(tables: dict[str, pd.DataFrame], age: float | None) -> str:
    """One table of all the limits, the one-sided ones in words, and the notes."""
    if not tables:
        return ""
    first = next(iter(tables.values()))
    side, level = first.attrs["side"], first.attrs["level"]
    columns = ["estimate", *(["lower", "upper"] if side == "both" else [side]), "method"]
    rows: list[tuple[Any, ...]] = []
    lines: list[str] = []
    for kind, table in tables.items():
        names = [bounds.subject(kind, point, age) for point in table.index]
        rows += [(name, *row) for name, row in zip(names, table[columns].to_numpy(), strict=True)]
        lines += [] if kind == "confint" else bounds.statements(names, table)
    title = f"{100 * level:g} % {'interval' if side == 'both' else 'bound'}"
    if "forecast" in tables:
        lines.append(
            f"The forecast is for the {tables['forecast']['at_risk'].iloc[0]:,} units still "
            "running. Its limits are prediction limits."
        )
    if "seed" in first:
        seed, at_limit, failed = (first[key].iloc[0] for key in ("seed", "at_limit", "failed"))
        lines.append(f"Bootstrap: seed {seed}; refits at a limit: {at_limit}; failed: {failed}")
    notes = bounds.notes_of(tables.values())
    return "\n".join([text_table([title, *columns], rows), "", *lines, *note_lines(notes)])
