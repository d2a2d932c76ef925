"""Writes tables as CSV that a spreadsheet opens without running anything."""

import csv
import io
import os
import re
import sys
from typing import IO, Any

import pandas as pd

from pybsgof.errors import DataError

# Where semicolons or tabs separate cells, a spreadsheet starts a new cell after each of them.
_FORMULA = re.compile(r"""(^|[;\t\r\n])(?=[\s"]*[=+\-@\uff1d\uff0b\uff0d\uff20])""")
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")


def write_csv(table: pd.DataFrame, path: str | os.PathLike[str] | IO[str]) -> None:
    """Write a table as UTF-8 CSV, with all the digits of its numbers.

    Text that a spreadsheet would run as a formula, since it begins with =, +, - or @, gets a
    leading apostrophe. A named index is written as columns.

    Parameters
    ----------
    table : DataFrame
    path : str, path or open text file
        "-" is standard output, and a leading "~" is your home folder.

    Examples
    --------
    >>> write_csv(pd.DataFrame({"time": [12.5, 40.0], "remark": ["=A1", "worn"]}), "-")
    time,remark
    12.5,'=A1
    40.0,worn
    """
    if not isinstance(table, pd.DataFrame):
        raise DataError(f"write_csv takes a DataFrame; got {type(table).__name__}.")
    text = _csv_text(table)
    if isinstance(path, str | os.PathLike) and path != "-":
        try:
            # Excel takes a file for UTF-8 only if it has a byte-order mark.
            encoding = "ascii" if text.isascii() else "utf-8-sig"
            with open(
                os.path.expanduser(path), "w", encoding=encoding, errors="replace", newline=""
            ) as file:
                file.write(text)
        except OSError as error:
            raise DataError(f"Cannot write {os.fspath(path)!r}: {error.strerror}.") from None
    else:
        (sys.stdout if isinstance(path, str | os.PathLike) else path).write(text)


def _csv_text(table: pd.DataFrame) -> str:
    if any(name is not None for name in table.index.names):
        table = table.reset_index(allow_duplicates=True)
    buffer = io.StringIO()
    writer = csv.writer(buffer, lineterminator="\n")
    writer.writerow(map(_cell, table.columns))
    writer.writerows(map(_cell, row) for row in table.itertuples(index=False, name=None))
    return buffer.getvalue()


def _cell(value: Any) -> str:
    if pd.api.types.is_scalar(value) and pd.isna(value):
        return ""
    text = re.sub("\r\n?", "\n", str(value))
    if isinstance(value, float) or _NUMBER.fullmatch(text):
        return text
    return _FORMULA.sub(r"\1'", text)
