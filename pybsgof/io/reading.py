"""`read` and `read_table`: from a file as people save it to a Sample or a DataFrame."""

import gc
import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import IO, Any, TypeAlias

import pandas as pd

from pybsgof.checks import whole_number
from pybsgof.errors import DataError
from pybsgof.io.delimited import split
from pybsgof.io.layout import find_table
from pybsgof.io.rfiles import is_r_file, read_r_file
from pybsgof.io.source import decode, load
from pybsgof.io.workbook import is_workbook, read_workbook
from pybsgof.samples.columns.frames import from_frame, to_frame
from pybsgof.samples.columns.lifetimes import interpret
from pybsgof.samples.columns.roles import find_column
from pybsgof.samples.columns.table import MAX_LINES, Table
from pybsgof.samples.sample import Sample

Source: TypeAlias = str | os.PathLike[str] | IO[Any] | pd.DataFrame
Choice = str | int | None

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
    failure: Any = None,
    decimal: str | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    sheet: Choice = None,
    header: bool | None = None,
    skip: int | None = None,
) -> Sample:
    r"""Read lifetimes from a text file, a workbook or an R file.

    Columns are found by their names, in English, Portuguese or Spanish. The options are needed
    only where a file is ambiguous, and the error then names the one to use. A column is given by
    its name or its number from 1; "none" says that no column has that role.

    Parameters
    ----------
    path : str, path, open file or DataFrame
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
        The limits of interval-censored lifetimes. An empty `right` means still running.
    failure : str, number or list, optional
        The status that means a failure. Every other status is then censored.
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

    Examples
    --------
    >>> import io
    >>> read(io.StringIO("Tempo (h);Estado\n12,5;F\n31;F\n40;S"))
    Sample: type I censoring, 3 units stopped at time 40
    """
    columns = {"time": time, "event": event, "censored": censored, "removed": removed}
    columns |= {"count": count, "left": left, "right": right}
    for role, column in columns.items():
        if isinstance(column, bool) or not isinstance(column, Choice):
            raise DataError(f"{role} takes a column's name or number; got {type(column).__name__}.")
    asked = {role: column for role, column in columns.items() if column is not None}
    mark = _decimal(decimal)
    table = _table(path, mark, delimiter, encoding, sheet, header, skip)
    return interpret(table, asked, failure, mark).sample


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
    """Read a whole table, such as lifetimes with their covariates.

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
    """
    mark = _decimal(decimal)
    table = _table(path, mark, delimiter, encoding, sheet, header, skip)
    names = [text] if isinstance(text, str | int) else text
    frame = to_frame(table, mark, [find_column(table, name, "text") for name in names])
    if row_numbers:
        frame.index = pd.Index(table.columns[0].rows)
    return frame


def _decimal(decimal: str | None) -> str | None:
    if not isinstance(decimal, str | None) or decimal not in _DECIMALS:
        raise DataError(f"decimal must be '.' or ','; got {decimal!r}.")
    return _DECIMALS[decimal]


@contextmanager
def _without_collection() -> Iterator[None]:
    """Pause the cycle collector, which would spend half the time rescanning the rows."""
    running = gc.isenabled()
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
    if isinstance(path, pd.DataFrame):
        return from_frame(path, path.attrs.get("source", "the table"))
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
