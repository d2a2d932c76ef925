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
from pybsgof.samples.columns.choices import ROLES
from pybsgof.samples.sample import Sample
from pybsgof.syntax import option

_TAKE_VALUES = ("event", "count", "entry")
_RIVALS = {"time": ("time",), "event": ("event", "censored", "left", "right"), "entry": ("entry",)}
_NOUNS = {"time": "lifetimes", "event": "status", "entry": "ages at entry"}


class Response(NamedTuple):
    """The lifetimes, the position in the table of each of their rows, and what to tell the user."""

    sample: Sample
    rows: Array
    notes: tuple[str, ...]
    used: tuple[str, ...]
    """The columns that the interpreter gave a role."""
    side: LeftSide


def read_response(
    left: Node | None, table: pd.DataFrame, options: Mapping[str, Any], covariates: Collection[str]
) -> Response:
    """Read the lifetimes. No `options` are None, and the `covariates` can have no role."""
    settings = {key: value for key, value in options.items() if key not in ROLES}
    roles = {
        role: _given(role, value, table.index, "failure" in settings)
        for role, value in options.items()
        if role in ROLES
    }
    side = LeftSide({})
    if left is not None:
        side = left_side(left, table, "failure" in settings, "where" in settings)
        _refuse_rivals(side, roles)
        covariates = {*covariates, *left.names()}
    frame, asked = _with_columns(table, roles := roles | side.roles)
    labels = [label for label in table if str(label) in covariates]
    sample, rows, used = read_lifetimes(frame, asked, covariates=labels, **settings)
    if side.has_flags and sample.right is not None:
        raise DataError(
            "Surv says how each life ended, but the table also has the limits of inspections. "
            f"Leave out the formula's left side to use them, or use {option('left', 'none')}."
        )
    # The first note says what was read, which is no news if the user stated all of it.
    stated = left is not None and set(used) <= set(asked.values()) and len(rows) == len(table)
    stated &= isinstance(roles.get("event"), np.ndarray) or sample.n_censored == 0
    summary, *others = sample.notes
    for role in (role for role in roles if isinstance(roles[role], np.ndarray)):
        origin = "the formula" if role in side.roles else option(role)
        summary = summary.replace(f"column {asked[role]!r}", origin)
    news = [] if stated else [summary]
    notes = (*side.notes, *news, *others)
    if side.limits is not None:
        low, high = (limit[rows] for limit in side.limits)
        _check_limits(low, high, table.index[rows], rows)
        sample = _rebuilt(sample, low, high, np.ones(len(rows), dtype=bool))
    return _usable(Response(sample, rows, notes, used, side), table.index)


def _given(role: str, value: Any, index: pd.Index, coded: bool) -> Any:
    """An option as the name or number of a column, or as an array."""
    if isinstance(value, str | int | np.integer):
        return int(value) if isinstance(value, np.integer) else value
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


def _check_limits(low: Array, high: Array, index: pd.Index, rows: Array) -> None:
    if np.unique(rows).size < rows.size:
        raise DataError(
            "Surv gives the limits of every life, but the table also counts withdrawals. Give the "
            "withdrawn units rows of their own."
        )
    if (low > high).any():
        where = name_rows(index, low > high)
        raise DataError(f"Surv's lower limit is above its upper one in {where}.")


def _rebuilt(read: Sample, low: Array, high: Array, kept: Array) -> Sample:
    """The `kept` rows of a sample, with these limits."""
    entry = None if read.entry is None else read.entry[kept]
    sample = Sample.interval(low[kept], high[kept], read.count[kept], entry)
    vars(sample).update({key: getattr(read, key) for key in ("notes", "_cautions", "_unit")})
    return sample


def _usable(response: Response, index: pd.Index) -> Response:
    """Refuse lifetimes that are not positive, and leave out the rows that stand for no unit."""
    sample, rows, notes = response[:3]
    kept, low = sample.count > 0, sample.time
    high = np.where(sample.event, low if sample.right is None else sample.right, np.inf)
    wrong = (high <= 0) | ((low <= 0) & ~sample.event) | ((low < 0) & np.isfinite(low))
    if (wrong & kept).any():
        where = name_rows(index[rows], wrong & kept)
        raise DataError(f"The time is zero or negative in {where}: lifetimes must be positive.")
    if kept.all():
        return response
    empty = np.isin(np.arange(len(index)), np.setdiff1d(rows, rows[kept]))
    if empty.any():
        notes += (f"Left out {name_rows(index, empty)}, with a count of 0.",)
    return response._replace(sample=_rebuilt(sample, low, high, kept), rows=rows[kept], notes=notes)
