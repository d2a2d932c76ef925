"""``pybsgof report``."""

import os
import shlex
import sys
from pathlib import Path
from typing import Any

import click

from pybsgof.cli import options
from pybsgof.cli.data import data_options, load_sample
from pybsgof.errors import DataError
from pybsgof.report.analysis import Settings
from pybsgof.report.output import writable, writable_page
from pybsgof.report.writing import publish

_NOT_REPEATED = ("data", "output", "csv", "seed", "workers", "as_json")


@click.command("report")
@data_options
@click.option(
    "-o", "--output", required=True, metavar="FILE", help="The page, such as report.html."
)
@click.option("--csv", metavar="FILE", help="Also write the table of families as CSV.")
@click.option("--family", help="Law that the verdict is about. [default: bs]")
@click.option(
    "--families",
    multiple=True,
    help="Families to compare, separated by commas. [default: ten common ones]",
)
@click.option("--title", help="Heading of the page.")
@click.option("--unit", help="Unit of time, such as hours.")
@options.level_option
@options.resolution_option
@options.resamples_option(1999)
@options.seed_option
@options.workers_option
@options.json_option
def command(
    output: str,
    csv: str | None,
    family: str | None,
    families: tuple[str, ...],
    title: str | None,
    unit: str | None,
    level: float,
    resolution: Any,
    n_resamples: int,
    seed: int | None,
    workers: int | None,
    as_json: bool,
    **source: Any,
) -> None:
    """Write one HTML page with the verdict, the B10 life and plots.

    DATA is a file, - for standard input, or a data set such as aluminium_31kpsi.
    """
    data = source["data"]
    target, table = _targets(data, output, csv)
    settings = Settings.of(
        family,
        [name for text in families for name in text.split(",")] or None,
        level=level,
        resolution=resolution,
        n_resamples=n_resamples,
        rng=seed,
        workers=workers,
    )
    if title is None and data != "-":
        title = f"Life data report: {os.path.basename(data)}"
    line = _command_line(click.get_current_context(), settings.seed)
    sample = load_sample(**source)
    report = publish(sample, settings, target, title=title, unit=unit, command=line, csv=table)
    written = " and ".join(click.format_filename(name) for name in (output, csv) if name)
    options.show(report, as_json=as_json, extra_text=f"Wrote {written}.")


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
        else:
            words += [option.opts[0], ",".join(value) if isinstance(value, tuple) else str(value)]
    return shlex.join([*words, "--seed", str(seed)])


def _file_name(path: str) -> str:
    name = os.path.basename(path)
    return f"./{name}" if name.startswith("-") and path != "-" else name
