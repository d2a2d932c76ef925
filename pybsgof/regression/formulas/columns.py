"""Checks of the columns that a model uses. Messages name a row by its label in the table."""

import difflib
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from pybsgof.errors import DataError
from pybsgof.numerics import Array
from pybsgof.samples.designs import MAX_ROWS


def as_table(data: Any, name: str) -> pd.DataFrame:
    """Return a DataFrame for a DataFrame, or for a mapping of columns or of single values."""
    if isinstance(data, pd.Series) and not any(isinstance(label, str) for label in data.index):
        data = data.to_frame()  # A column of a table. With names for labels, it is a row.
    if isinstance(data, Mapping | pd.Series):
        single = not any(pd.api.types.is_list_like(value) for _, value in data.items())
        try:
            data = pd.DataFrame(dict(data), index=[0] if single else None)
        except (TypeError, ValueError) as error:
            raise DataError(f"{name} is not a table: {error}.") from None
    if not isinstance(data, pd.DataFrame):
        kind = type(data).__name__
        raise DataError(f"{name} must be a DataFrame or a dict of columns; got {kind}.")
    if not 1 <= len(data) <= MAX_ROWS:
        raise DataError(f"{name} must have from 1 to {MAX_ROWS:,} rows; it has {len(data):,}.")
    return data


def listing(items: Iterable[Any], most: int = 8) -> str:
    """Quote the first few of `items`."""
    items = list(items)
    shown = (repr(item.item() if isinstance(item, np.generic) else item) for item in items[:most])
    return ", ".join(shown) + (f" and {len(items) - most:,} more" if len(items) > most else "")


def name_rows(index: pd.Index, chosen: Any) -> str:
    """Name the rows where `chosen` is true."""
    labels = index[np.asarray(chosen)]
    return f"{'row' if len(labels) == 1 else 'rows'} {listing(labels)}"


def column(table: pd.DataFrame, name: str) -> pd.Series:
    """Return the column called `name`, which must have no missing value."""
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
    _refuse_missing(values.isna(), table.index, f"Column {name!r}")
    return values


def _refuse_missing(missing: Any, index: pd.Index, what: str) -> None:
    if missing.any():
        raise DataError(
            f"{what} has a missing value in {name_rows(index, missing)}. No row is dropped for "
            "you: fill the gaps, or remove those rows first."
        )


def numbers(values: Any, index: pd.Index, what: str) -> Array:
    """Return one finite float for each label of `index`."""
    if np.ndim(values) != 1 or len(values) != len(index):
        raise DataError(f"{what} must have one value for each of the {len(index):,} rows.")
    series = pd.Series(values)
    if series.dtype.kind in "mMc":
        raise DataError(f"{what} holds {series.dtype} values. Convert them to plain numbers.")
    _refuse_missing(series.isna(), index, what)
    if series.dtype.kind not in "biuf":
        parsed = pd.to_numeric(series.astype(object), errors="coerce")
        if (text := parsed.isna()).any():
            example, where = series[text].iloc[0], name_rows(index, text)
            raise DataError(f"{what} must hold numbers, but has text such as {example!r}: {where}.")
        series = parsed
    array = series.to_numpy(dtype=float)
    if not np.isfinite(array).all():
        raise DataError(f"{what} is infinite in {name_rows(index, ~np.isfinite(array))}.")
    return array


def lifetimes(values: Any, index: pd.Index, what: str) -> Array:
    """Return `values` as positive floats."""
    time = numbers(values, index, what)
    if (time <= 0).any():
        where = name_rows(index, time <= 0)
        raise DataError(f"{what} is zero or negative in {where}: lifetimes must be positive.")
    return time.copy()


def events(values: Any, index: pd.Index, what: str) -> Array:
    """Return whether each unit failed, from ones and zeros."""
    flags = numbers(values, index, what)
    wrong = (flags != 0) & (flags != 1)
    if wrong.any():
        raise DataError(
            f"{what} is neither 0 nor 1 in {name_rows(index, wrong)}: use 1 for a failure and 0 "
            "for a unit still running. Other codes can be compared, as in Surv(time, status == 2)."
        )
    return flags == 1
