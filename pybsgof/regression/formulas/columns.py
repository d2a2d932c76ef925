"""Checks of the columns that a model uses. Messages name a row by its label in the table."""

import difflib
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from pybsgof.errors import DataError
from pybsgof.numerics import Array
from pybsgof.samples.columns import as_frame, is_table
from pybsgof.samples.designs import MAX_ROWS

_R_INTEGER_NA = -(2**31)


def as_table(data: Any, name: str) -> pd.DataFrame:
    """Return a DataFrame for any table, or for a mapping of single values."""
    if isinstance(data, pd.Series):  # With names for labels it is a row, and else a column.
        data = (
            dict(data) if any(isinstance(label, str) for label in data.index) else data.to_frame()
        )
    if not is_table(data):
        kind = type(data).__name__
        raise DataError(
            f"{name} must be a table: a DataFrame or a dict of columns, or a polars or Arrow "
            f"table; got {kind}."
        )
    table = as_frame(data)
    if not 1 <= len(table) <= MAX_ROWS:
        raise DataError(f"{name} must have from 1 to {MAX_ROWS:,} rows; it has {len(table):,}.")
    for position, (_, values) in enumerate(table.items()):
        if (known := _without_r_missing(values)) is not values:
            table = table.copy()
            table.isetitem(position, known)
    return table


def _without_r_missing(values: pd.Series) -> pd.Series:
    """R stores a missing integer as the smallest one, which reticulate passes on as a number."""
    if values.dtype.kind in "if" and (gaps := values.isin([_R_INTEGER_NA])).any():
        return values.astype(float).mask(gaps)
    return values


def listing(items: Iterable[Any], most: int = 8) -> str:
    """Quote the first few of `items`."""
    items = list(items)
    shown = (repr(item.item() if isinstance(item, np.generic) else item) for item in items[:most])
    return ", ".join(shown) + (f" and {len(items) - most:,} more" if len(items) > most else "")


def name_rows(index: pd.Index, chosen: Any) -> str:
    """Name the rows where `chosen` is true."""
    labels = index[np.asarray(chosen)]
    return f"{'row' if len(labels) == 1 else 'rows'} {listing(labels)}"


def column(table: pd.DataFrame, name: str, *, gaps: bool = False) -> pd.Series:
    """Return the column called `name`, which must have no missing value unless `gaps`."""
    names = [str(label) for label in table.columns]
    if name not in names:
        folded = {known.lower(): known for known in names}
        nearest = difflib.get_close_matches(name.lower(), folded, n=1, cutoff=0.5)
        hint = f" Did you mean {folded[nearest[0]]!r}?" if nearest else ""
        if not all(known.isidentifier() for known in names):
            hint += " In a formula, a name with spaces or signs goes in `backticks`."
        raise DataError(f"Unknown column {name!r}.{hint} The columns are: {listing(names, 20)}.")
    if names.count(name) > 1:
        raise DataError(f"The table has {names.count(name)} columns named {name!r}; rename them.")
    values = table.iloc[:, names.index(name)]
    if not gaps:
        refuse_missing(values.isna(), table.index, f"Column {name!r}")
    return values


def refuse_missing(missing: Any, index: pd.Index, what: str) -> None:
    """Refuse the rows where `missing` is true."""
    if missing.any():
        raise DataError(
            f"{what} has a missing value in {name_rows(index, missing)}. No row is dropped for "
            "you: fill the gaps, or remove those rows first."
        )


def numbers(values: Any, index: pd.Index, what: str, *, gaps: bool = False) -> Array:
    """Return one float for each label of `index`, which must be finite unless `gaps`."""
    if np.ndim(values) != 1 or len(values) != len(index):
        raise DataError(f"{what} must have one value for each of the {len(index):,} rows.")
    series = _without_r_missing(pd.Series(values))
    if series.dtype.kind in "mMc":
        raise DataError(f"{what} holds {series.dtype} values. Convert them to plain numbers.")
    if not gaps:
        refuse_missing(series.isna(), index, what)
    if series.dtype.kind not in "biuf":
        parsed = pd.to_numeric(series.astype(object), errors="coerce")
        if (text := parsed.isna() & series.notna()).any():
            example, where = series[text].iloc[0], name_rows(index, text)
            raise DataError(f"{what} must hold numbers, but has text such as {example!r}: {where}.")
        series = parsed
    array = series.to_numpy(dtype=float, na_value=np.nan)
    if not gaps and not np.isfinite(array).all():
        raise DataError(f"{what} is infinite in {name_rows(index, ~np.isfinite(array))}.")
    return array
