"""``pybsgof report``."""

import os
import shlex
import sys
from pathlib import Path
from typing import Any

import click
import pandas as pd

from pybsgof.cli import options
from pybsgof.cli.data import (
    column_options,
    data_options,
    data_source,
    file_options,
    load_sample,
    load_table,
    reading_options,
)
from pybsgof.cli.regress import parse_condition
from pybsgof.errors import DataError
from pybsgof.groups.parts import labelled
from pybsgof.regression.api import model_data
from pybsgof.report.content import Content
from pybsgof.report.groups import labelled_content
from pybsgof.report.output import writable, writable_page
from pybsgof.report.regression import regression_content
from pybsgof.report.settings import Settings, kind_of
from pybsgof.report.single import sample_content
from pybsgof.report.writing import publish

_NOT_REPEATED = ("data", "output", "csv", "seed", "workers", "as_json")
_SETTINGS = "family quantile reliability title unit level side resolution n_resamples workers"


@click.command("report")
@data_options
@click.option(
    "-o", "--output", required=True, metavar="FILE", help="The page, such as report.html."
)
@click.option("--csv", metavar="FILE", help="Also write the table of families as CSV.")
@click.option(
    "--family", help="Family that the verdict is about. [default: bs; weibull with --by or --mode]"
)
@click.option(
    "--families",
    multiple=True,
    help="Families to compare, separated by commas. [default: the common ones]",
)
@click.option(
    "--quantile",
    type=float,
    multiple=True,
    help="Fraction failed; 0.1 is B10. Repeatable; the first is the headline. [default: 0.1]",
)
@click.option(
    "--reliability", type=float, metavar="AGE", multiple=True, help="Age to survive. Repeatable."
)
@click.option("--by", metavar="COLUMN", help="Fit each group that this column names.")
@click.option("--mode", metavar="COLUMN", help="Fit each failure mode that this column names.")
@click.option("--formula", metavar="TEXT", help="Fit a regression, such as '~ log(stress)'.")
@options.formulas_option
@click.option("--text", metavar="COLUMN", multiple=True, help="Covariate that holds labels.")
@click.option("--at", metavar="NAME=VALUE,...", multiple=True, help="Covariates to predict at.")
@click.option("--title", help="Heading of the page.")
@click.option("--unit", help="Unit of time, such as hours. [default: from the column's header]")
@options.level_option
@click.option(
    "--side",
    type=click.Choice(["both", "lower", "upper"]),
    default="both",
    show_default=True,
    help="Two-sided intervals, or one-sided bounds.",
)
@options.resolution_option
@click.option(
    "--n-resamples", type=int, help="Samples to simulate. [default: up to 1999, stopping early]"
)
@options.seed_option
@options.workers_option
@options.json_option
def command(output: str, csv: str | None, **given: Any) -> None:
    """Write one HTML page with the verdict, the life with its confidence limits, and plots.

    DATA is a file, - for standard input, or a data set such as aluminium_31kpsi. The page is about
    one sample, or about groups (--by), failure modes (--mode) or a regression (--formula).
    """
    data = given["data"]
    target, table = _targets(data, output, csv)
    kind = kind_of(
        **{key: given[key] or None for key in ("by", "mode", "formula", "formulas", "at")}
    )
    if given["text"] and kind != "formula":
        raise DataError("--text is for a regression. Give --formula too.")
    if given["design"] and kind != "sample":
        raise DataError(f"--design is for one sample, and cannot be used with --{kind}.")
    if given["title"] is None and data != "-":
        given["title"] = f"Life data report: {os.path.basename(data)}"
    settings = Settings.of(
        kind,
        families=options.listed(given["families"]) or None,
        rng=given["seed"],
        **{key: given[key] for key in _SETTINGS.split()},
    )
    line = _command_line(click.get_current_context(), settings.seed)
    report = publish(_content(kind, given, settings), target, line, table)
    written = " and ".join(click.format_filename(name) for name in (output, csv) if name)
    options.show(report, as_json=given["as_json"], extra_text=f"Wrote {written}.")


def _content(kind: str, given: dict[str, Any], settings: Settings) -> Content:
    if kind == "sample":
        return sample_content(load_sample(**reading_options(given)), settings)
    if kind != "formula":
        reading = reading_options(given)
        parts = labelled(data_source(reading.pop("data")), kind, given[kind], reading)
        return labelled_content(*parts, kind, given[kind], settings)
    table = load_table(**file_options(given), text=given["text"])
    data = model_data(given["formula"], table, column_options(given), given["formulas"])
    at = [parse_condition(text, data.table) for text in given["at"]]
    notes = table.attrs.get("notes", ())
    return regression_content(data, pd.concat(at) if at else None, notes, settings)


def _targets(data: str, output: str, csv: str | None) -> tuple[Path, Path | None]:
    """Where the page and the table go, unless that would cost the data or each other."""
    for name in (output, csv):
        if name and _is_data(os.path.expanduser(name), data):
            raise DataError(f"{name!r} is the data file. Give the output another name.")
    target, table = writable_page(output), None if csv is None else writable(csv)
    if target == table:
        raise DataError("--output and --csv name the same file.")
    return target, table


def _is_data(path: str, data: str) -> bool:
    try:
        source = os.fstat(sys.stdin.fileno()) if data == "-" else os.stat(os.path.expanduser(data))
        return os.path.samestat(source, os.stat(os.path.realpath(path)))
    except (OSError, ValueError):  # One of the two is no file.
        return False


def _command_line(context: click.Context, seed: int) -> str:
    """The command that writes the same page, with files by their names alone."""
    values = context.params
    words = ["pybsgof", "report", _file_name(values["data"]), "-o", _file_name(values["output"])]
    for option in context.command.params:
        name = str(option.name)
        given = context.get_parameter_source(name) is click.core.ParameterSource.COMMANDLINE
        if not given or name in _NOT_REPEATED:
            continue
        if isinstance(value := values[name], bool):
            words.append((option.opts if value else option.secondary_opts)[0])
        elif isinstance(value, dict):
            words += [word for k, v in value.items() for word in (option.opts[0], f"{k}={v}")]
        else:
            for item in value if isinstance(value, tuple) else [value]:
                words += [option.opts[0], str(item)]
    return shlex.join([*words, "--seed", str(seed)])


def _file_name(path: str) -> str:
    name = os.path.basename(path)
    return f"./{name}" if name.startswith("-") and path != "-" else name
