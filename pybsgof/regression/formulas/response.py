"""Hands a model's left side and options to the table interpreter, which reads the lifetimes."""

from collections.abc import Collection, Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from pybsgof.errors import DataError
from pybsgof.numerics import Array
from pybsgof.regression.formulas.columns import name_rows, numbers, refuse_missing
from pybsgof.regression.formulas.language import Node
from pybsgof.regression.formulas.surv import LeftSide, left_side, require_flags
from pybsgof.samples.columns import read_lifetimes
from pybsgof.samples.sample import Sample
from pybsgof.syntax import option

_SETTINGS = ("failure", "where", "units")
"""The options of `read` that do not name a column."""
_TAKE_VALUES = ("event", "count", "entry")
_RIVALS = {"time": ("time",), "event": ("event", "censored", "left", "right"), "entry": ("entry",)}
_NOUNS = {"time": "lifetimes", "event": "status", "entry": "ages at entry"}


class Response(NamedTuple):
    """The lifetimes, the position in the table of each of their rows, and what to tell the user."""

    sample: Sample
    rows: Array
    notes: tuple[str, ...]


def read_response(
    left: Node | None, table: pd.DataFrame, options: Mapping[str, Any], covariates: Collection[str]
) -> Response:
    """Read the lifetimes. No `options` are None, and the `covariates` can have no role."""
    settings = {key: value for key, value in options.items() if key in _SETTINGS}
    roles = {
        role: _given(role, value, table.index, "failure" in settings)
        for role, value in options.items()
        if role not in _SETTINGS
    }
    side = LeftSide("right", {})
    if left is not None:
        side = left_side(left, table, "failure" in settings, "where" in settings)
        _refuse_rivals(side, roles)
        covariates = {*covariates, *left.names()}
    frame, asked = _with_columns(table, roles | side.roles)
    reading = read_lifetimes(frame, asked, covariates=covariates, **settings)
    sample, rows = reading.sample, reading.rows
    as_written = len(rows) == len(table) == sample.n and sample.entry is None
    as_written &= sample.right is None and ("event" in asked or not sample.n_censored)
    worded = isinstance((roles | side.roles).get("event"), str)
    notes = sample.notes[1:] if left is not None and as_written and not worded else sample.notes
    if side.kind in ("left", "interval"):
        sample = _with_limits(sample, side, rows, table.index[rows])
    return usable(Response(sample, rows, (*side.notes, *notes)), table.index)


def _given(role: str, value: Any, index: pd.Index, coded: bool) -> Any:
    """An option as the name or number of a column, or as an array."""
    if isinstance(value, str | int | np.integer) and not isinstance(value, bool):
        return value
    if role not in _TAKE_VALUES:
        raise DataError(f"{role} takes a column's name or number; got {type(value).__name__}.")
    values = row_values(value, index, role)
    if role == "event" and (coded or pd.api.types.is_string_dtype(values)):
        return values.to_numpy()
    array = numbers(values, index, role)
    if role == "event":
        require_flags(array, index, role)
    return array


def row_values(values: Any, index: pd.Index, name: str) -> pd.Series:
    """Values that are matched with the rows by position. A Series must be in the rows' order."""
    labelled = isinstance(values, pd.Series) and len(values) == len(index)
    if labelled and not values.index.equals(index) and values.index.isin(index).all():
        raise DataError(
            f"{name} has the table's row labels in another order. Reindex it to match them, or "
            "pass a plain array to match the rows by position."
        )
    array = np.asarray(list(values) if isinstance(values, Iterator) else values, dtype=object)
    if array.shape not in ((len(index),), (len(index), 1)):
        raise DataError(f"{name} must have one value for each of the {len(index):,} rows.")
    if np.ma.is_masked(values):
        refuse_missing(np.ma.getmaskarray(values).ravel(), index, name)
    return pd.Series(array.ravel(), index).infer_objects()


def _refuse_rivals(side: LeftSide, roles: Mapping[str, Any]) -> None:
    for role in side.roles:
        for rival in _RIVALS[role]:
            if rival in roles and not (rival != role and _is_none(roles[rival])):
                raise DataError(
                    f"Give the {_NOUNS[role]} once: on the left side of the formula or with "
                    f"{option(rival)}, not both."
                )


def _is_none(value: Any) -> bool:
    return isinstance(value, str) and value == "none"


def _with_columns(
    table: pd.DataFrame, roles: Mapping[str, Any]
) -> tuple[pd.DataFrame, dict[str, Any]]:
    """Add each array to the table as a column, and name a column for every role."""
    frame, asked = table.copy(deep=False), dict(roles)
    for role, values in roles.items():
        if isinstance(values, np.ndarray):
            asked[role] = f"given {role}"
            while asked[role] in frame:
                asked[role] += "'"
            frame[asked[role]] = values
    return frame, asked


def _with_limits(read: Sample, side: LeftSide, rows: Array, index: pd.Index) -> Sample:
    """Give the rows that were read, with their counts and entry, the limits that Surv states."""
    if read.right is not None or np.unique(rows).size < rows.size:
        raise DataError(
            f"Surv's type {side.kind!r} gives the limits of every life, but other columns of the "
            "table also describe them. Remove those columns, or leave out the left side."
        )
    if side.limits is None:
        low, high = np.where(read.event, read.time, -np.inf), read.time
    else:
        low, high = (limit[rows] for limit in side.limits)
    if (low > high).any():
        raise DataError(
            f"Surv's lower limit is above its upper one in {name_rows(index, low > high)}."
        )
    return Sample.interval(low, high, read.count, read.entry)._with_notes(*read.notes[1:])


def usable(response: Response, index: pd.Index) -> Response:
    """Refuse lifetimes that are not positive, and leave out the rows that stand for no unit."""
    sample, rows, notes = response
    kept = sample.count > 0
    high = np.where(sample.event, sample.time if sample.right is None else sample.right, np.inf)
    wrong = (high <= 0) | ((sample.time <= 0) & ~sample.event)
    wrong = kept & (wrong | ((sample.time < 0) & np.isfinite(sample.time)))
    if wrong.any():
        where = name_rows(index[rows], wrong)
        raise DataError(f"The time is zero or negative in {where}: lifetimes must be positive.")
    if kept.all():
        return response
    entry = None if sample.entry is None else sample.entry[kept]
    smaller = Sample.interval(sample.time[kept], high[kept], sample.count[kept], entry)
    empty = np.isin(np.arange(len(index)), np.setdiff1d(rows, rows[kept]))
    if empty.any():
        notes += (f"Left out {name_rows(index, empty)}, with a count of 0.",)
    return Response(smaller._with_notes(*sample.notes), rows[kept], notes)
