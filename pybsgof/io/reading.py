"""`read` and `read_table`: from a file as people save it to a Sample or a DataFrame."""

import gc
import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import IO, Any, TypeAlias

import numpy as np
import pandas as pd

from pybsgof.checks import whole_number
from pybsgof.errors import DataError
from pybsgof.io.delimited import split
from pybsgof.io.layout import find_table
from pybsgof.io.rfiles import is_r_file, read_r_file
from pybsgof.io.source import decode, load
from pybsgof.io.workbook import is_workbook, read_workbook
from pybsgof.numerics import Array
from pybsgof.samples.columns.choices import ROLES, Choices, find_column
from pybsgof.samples.columns.frames import as_frame, from_frame, is_table, to_frame
from pybsgof.samples.columns.lifetimes import interpret
from pybsgof.samples.columns.table import MAX_LINES, Table
from pybsgof.samples.sample import Sample

Source: TypeAlias = str | os.PathLike[str] | IO[Any] | pd.DataFrame
Choice = str | int | None

_FILE_OPTIONS = ("decimal", "delimiter", "encoding", "sheet", "header", "skip")
_DECIMALS = {None: None, ".": ".", "point": ".", "dot": ".", ",": ",", "comma": ","}


def read(
    path: Source,
    time: Choice = None,
    event: Choice = None,
    removed: Choice = None,
    count: Choice = None,
    *,
    censored: Choice = None,
    left: Choice = None,
    right: Choice = None,
    entry: Choice = None,
    at_risk: Choice = None,
    tested: Choice = None,
    start: Choice = None,
    end: Choice = None,
    failure: Any = None,
    where: Any = None,
    units: int | None = None,
    until: Any = None,
    date_order: str | None = None,
    decimal: str | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    sheet: Choice = None,
    header: bool | None = None,
    skip: int | None = None,
) -> Sample:
    r"""Read lifetimes from a text file, a workbook, an R file or a table in memory.

    Columns are found by their names, in English, Portuguese or Spanish. The options are needed
    only where a file is ambiguous, and the error then names the one to use. A column is given by
    its name or its number from 1; "none" says that no column has that role.

    Parameters
    ----------
    path : str, path, open file, or a pandas, polars or Arrow table
        CSV or other delimited text, .xlsx, .rds or .RData, up to 100 MB and 1,000,000 rows. The
        content decides the format, not the extension. "-" is standard input.
    time : str or int, optional
        The lifetimes. A trailing + marks a censored one. "all" takes every cell as a lifetime.
    event : str or int, optional
        The status: 1, TRUE, yes, F or "failed" for a failure; with R's 1/2 coding, 2.
    removed : str or int, optional
        The units withdrawn at each failure, under progressive censoring.
    count : str or int, optional
        The units that each row stands for.
    censored : str or int, optional
        A status in which 1, TRUE or yes marks a censored unit.
    left, right : str or int, optional
        The limits of interval-censored lifetimes. An empty `right` means still running. For
        failures found at inspections, `left` may be "previous" (each happened since the previous
        time in the table) or "zero" (at any time before its own).
    entry : str or int, optional
        The age at which each unit came under observation (late entry, or left truncation).
    at_risk : str or int, optional
        In a life table, the units still under observation. `count` then names the failures.
    tested : str or int, optional
        The units tested once at each time. `count` then names the number found failed.
    start, end : str or int, optional
        Two dates, or two readings of a clock. The lifetime is their difference, in days for dates.
    failure : str, number or list, optional
        The status that means a failure. Every other status is then censored.
    where : dict, str or list of str, optional
        The rows to keep: ``{"Base": "D"}``, ``{"temp": [80, 100]}``, or conditions such as
        ``"temp>=80"``, ``"Base!=D"`` and ``"exit>entry"``.
    units : int, optional
        The total number of units. Those that the table omits were running at its last time.
    until : date, str or number, optional
        When observation ended, for the rows whose `end` is empty.
    date_order : {"dmy", "mdy", "ymd"}, optional
        The order of day, month and year, where the dates themselves leave it open.
    decimal, delimiter, encoding, sheet, header, skip : optional
        As in `read_table`.

    Returns
    -------
    Sample
        Its `notes` say which columns were taken, what was passed over and what was guessed.

    Raises
    ------
    DataError
        For a bad cell, with its row and column, and for an ambiguous file.

    Warns
    -----
    PybsgofWarning
        If the lifetimes depend on a column that was not used, such as a stress.

    Examples
    --------
    >>> import io
    >>> read(io.StringIO("Tempo (h);Estado\n12,5;F\n31;F\n40;S"))
    Sample: type I censoring, 3 units stopped at time 40
    """
    return read_labelled(**locals())[0]


def read_table(
    path: Source,
    *,
    text: str | Sequence[str | int] = (),
    row_numbers: bool = False,
    decimal: str | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    sheet: Choice = None,
    header: bool | None = None,
    skip: int | None = None,
) -> pd.DataFrame:
    r"""Read a whole table, such as lifetimes with their covariates.

    A column that is mostly numbers must be all numbers or missing values, so that a typing error
    cannot turn a covariate into labels. A Surv column of an R file becomes ``time`` and ``event``.

    Parameters
    ----------
    path : str, path, open file or DataFrame
        As in `read`.
    text : str or list, optional
        Columns to keep as they are written.
    row_numbers : bool
        Label the rows with their numbers in the file, so that later messages point there.
    decimal : {".", ","}, optional
        The decimal mark. The other one may then group thousands.
    delimiter : str, optional
        One character, "tab", "space", or "none" for one cell a line.
    encoding : str, optional
        The encoding of text that has no byte-order mark, such as "cp1252".
    sheet : str or int, optional
        The sheet of a workbook, by name or number from 1, or the object of an R file.
    header : bool, optional
        Whether the first row names the columns.
    skip : int, optional
        The number of rows to pass over at the top.

    Returns
    -------
    DataFrame
        ``attrs["notes"]`` says what was read, passed over and guessed.

    Examples
    --------
    >>> import io
    >>> read_table(io.StringIO("Cycles;Stress;Status\n1200;2,5;failed\n5000;1,5;runout"))
       Cycles  Stress  Status
    0    1200     2.5       1
    1    5000     1.5       0
    """
    table = open_table(path, decimal, delimiter, encoding, sheet, header, skip)
    names = [text] if isinstance(text, str | int) else text
    frame = to_frame(table, [find_column(table, name, "text") for name in names])
    if row_numbers:
        frame.index = pd.Index(table.columns[0].rows)
        frame.attrs.update(source=table.source, row_numbers=True)
    return frame


def read_labelled(path: Source, **options: Any) -> tuple[Sample, Array | None]:
    """Read as `read` does, and give each row of the sample its group or its failure mode.

    Beside the keywords of `read`, `by` or `mode` names the column of the labels, which are text.
    """
    opening = {name: options.pop(name, None) for name in _FILE_OPTIONS}
    columns = {role: options.pop(role, None) for role in ROLES}
    by = options.pop("by", None)
    shown = os.fspath(path) if isinstance(path, str | os.PathLike) else "FILE"
    given = {name: value for name, value in opening.items() if name != "header"}
    groups = () if by is None else (by,)
    choices = Choices(columns, covariates=groups, path=shown, file_options=given, **options)
    table = open_table(path, **opening)
    reading = interpret(table, choices)
    if by is None and choices.mode is None:
        return reading.sample, None
    column = find_column(table, *((choices.mode, "mode") if by is None else (by, "by")))
    return reading.sample, np.array(list(column.cells), dtype=object)[reading.rows]


def open_table(
    path: Source,
    decimal: str | None,
    delimiter: str | None,
    encoding: str | None,
    sheet: Choice,
    header: bool | None,
    skip: int | None,
) -> Table:
    """The cells of the table in a file or a frame."""
    mark = _decimal(decimal)
    return replace(_table(path, mark, delimiter, encoding, sheet, header, skip), decimal=mark)


def _decimal(decimal: str | None) -> str | None:
    if not isinstance(decimal, str | None) or decimal not in _DECIMALS:
        raise DataError(f"decimal must be '.' or ','; got {decimal!r}.")
    return _DECIMALS[decimal]


@contextmanager
def _without_collection() -> Iterator[None]:
    """Pause the cycle collector, which would spend half the time rescanning the rows."""
    running = gc.isenabled()
    if running:  # Only the call that pauses it resumes it, so overlapping calls leave it running.
        gc.disable()
    try:
        yield
    finally:
        if running:
            gc.enable()


@_without_collection()
def _table(
    path: Source,
    decimal: str | None,
    delimiter: str | None,
    encoding: str | None,
    sheet: Choice,
    header: bool | None,
    skip: int | None,
) -> Table:
    if not isinstance(header, bool | None):
        raise DataError(f"header must be True or False; got {header!r}. To skip rows, use skip.")
    skip = whole_number(skip or 0, "skip", least=0, most=MAX_LINES)
    if is_table(path):
        return from_frame(as_frame(path))
    source, content = load(path)
    if is_r_file(content):
        source, frame = read_r_file(content, source, sheet)
        return from_frame(frame, source)
    if is_workbook(content):
        return find_table(read_workbook(content, source, sheet, skip), header)
    if sheet is not None:
        raise DataError(f"{source} is a text file, so it has no sheet {sheet!r}.")
    text, notes = decode(content, source, encoding)
    grid = split(text, source, delimiter, decimal, skip)
    grid.notes += notes
    return find_table(grid, header)
