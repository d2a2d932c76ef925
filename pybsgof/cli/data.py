"""The DATA argument that the commands share, and the options that say how to read it."""

import os
import re
from collections.abc import Callable
from typing import Any

import click
import pandas as pd

from pybsgof import datasets
from pybsgof.errors import DataError
from pybsgof.io import read, read_table
from pybsgof.samples import Sample
from pybsgof.samples.saving import design_of_text

_FILE_OPTIONS = (
    click.option("--decimal", metavar="MARK", help="Decimal mark of the file: '.' or ','."),
    click.option("--delimiter", metavar="CHAR", help="What separates columns: , ; | tab or space."),
    click.option("--encoding", metavar="NAME", help="Encoding of the file, such as cp1252."),
    click.option("--sheet", metavar="NAME", help="Sheet of a workbook, or object of an R file."),
    click.option("--header/--no-header", default=None, help="Whether a row names the columns."),
    click.option("--skip", type=int, metavar="N", help="Rows to pass over at the top."),
)
_COLUMNS = {
    "time": "Column of lifetimes, by name or by number from 1; 'all' for every cell.",
    "event": "Column that marks the failures (1, TRUE, F, failed).",
    "censored": "Column that marks the censored units instead.",
    "removed": "Column of the units withdrawn at each failure.",
    "count": "Column of the units that each row stands for.",
    "left": "Column of lower limits, for interval-censored data; or 'previous' or 'zero'.",
    "right": "Column of upper limits.",
    "entry": "Column of the ages at which observation began (late entry).",
    "at-risk": "Column of the units at risk, in a life table.",
    "tested": "Column of the units tested once at each time.",
    "start": "Column of the dates on which the lives began.",
    "end": "Column of the dates on which the lives, or their observation, ended.",
}
_COLUMN_OPTIONS = (
    *(click.option(f"--{role}", metavar="COLUMN", help=text) for role, text in _COLUMNS.items()),
    click.option("--failure", metavar="CODE", help="The status that means a failure."),
    click.option(
        "--where",
        metavar="CONDITION",
        multiple=True,
        callback=lambda context, parameter, conditions: conditions or None,
        help="Keep only these rows, as in Base=D or 'temp>=80'. Repeatable.",
    ),
    click.option("--units", type=int, metavar="N", help="All units, if the file omits survivors."),
    click.option("--until", metavar="DATE", help="End of observation, for rows with no end date."),
    click.option("--date-order", metavar="dmy|mdy|ymd", help="Order of day, month and year."),
)
_DESIGN_OPTION = click.option(
    "--design",
    metavar="TEXT",
    help="How the test was run, if the data cannot show it: 'hybrid failures=8 time=500 "
    "stop=first' or 'inspections times=10,20,40 removed=5,0'.",
)


def _decorate(command: Callable[..., Any], *options: Any) -> Callable[..., Any]:
    for option in reversed((click.argument("data"), *options)):
        command = option(command)
    return command


def data_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """Add DATA and the options of `read`. The command passes them on to `load_sample`."""
    return _decorate(command, *_COLUMN_OPTIONS, _DESIGN_OPTION, *_FILE_OPTIONS)


def table_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """Add DATA and the options of `read_table`. The command passes them on to `load_table`."""
    text = click.option("--text", metavar="COLUMN", multiple=True, help="Column of labels.")
    return _decorate(command, text, *_FILE_OPTIONS)


def model_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """Add DATA, and the options of `read_table` and of the columns of a regression."""
    for option in reversed(_COLUMN_OPTIONS):
        command = option(command)
    return table_options(command)


def column_options(given: dict[str, Any]) -> dict[str, Any]:
    """Those of a command's options that say what the columns mean."""
    keys = (*(role.replace("-", "_") for role in _COLUMNS), "failure", "where", "units", "until")
    return {key: given[key] for key in (*keys, "date_order")}


def file_options(given: dict[str, Any]) -> dict[str, Any]:
    """DATA, and those of a command's options that say how the file is written."""
    keys = ("data", "decimal", "delimiter", "encoding", "sheet", "header", "skip")
    return {key: given[key] for key in keys}


def reading_options(given: dict[str, Any]) -> dict[str, Any]:
    """The arguments of `load_sample`."""
    design = {"design": given["design"]} if given.get("design") else {}
    return file_options(given) | column_options(given) | design


def data_source(data: str) -> str | pd.DataFrame:
    """DATA as the readers take it. A file goes before a data set of the same name."""
    if data == "-" or os.path.isfile(data) or not re.fullmatch(r"[\w-]+", data):
        return data
    try:
        frame = datasets.load(data)
    except DataError as error:
        raise DataError(f"There is no file {data!r}. {error}") from None
    frame.attrs["source"] = f"the data set {data}"
    return frame


def load_sample(data: str, design: str | None = None, **options: Any) -> Sample:
    """Read lifetimes from a file, standard input or a shipped data set."""
    sample = read(data_source(data), **options)
    return sample if design is None else sample._with_design(design_of_text(design, sample.n))


def load_table(data: str, **options: Any) -> pd.DataFrame:
    """Read a table from a file, standard input or a shipped data set."""
    return read_table(data_source(data), row_numbers=True, **options)
