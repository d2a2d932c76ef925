"""Turns whatever a user passes as data into a `Sample`."""

import os
import re
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from pybsgof.errors import DataError
from pybsgof.numerics import Array
from pybsgof.results import Result
from pybsgof.samples.sample import Sample

_ROLES = frozenset(("time", "event", "removed", "count"))
FLAG_NAMES = re.compile(
    "stat(?!i)|cens|fail|susp|delta|event|dead|death|died|fal[hl]|estado|remov|withdr|"
    "run.?out|alive|survived|running|observed|broken|romp|quebr|rotur|situa"
)
_READ = "pybsgof.read(table) knows other names and codings, and takes the columns as options."


def as_sample(data: Any) -> Sample:
    """Accept a Sample, an array-like, SciPy's CensoredData or a table."""
    if isinstance(data, Sample):
        return data
    if isinstance(data, str | bytes | os.PathLike):
        raise DataError(
            f"Expected data, got the name {data!r}. Open a file with pybsgof.read(path), or a "
            "shipped data set with pybsgof.datasets.load(name)."
        )
    if isinstance(data, Result):
        raise DataError(
            f"Expected data, got a result ({type(data).__name__}). Pass the lifetimes themselves, "
            "which a fit keeps as fit.sample."
        )
    if isinstance(data, pd.DataFrame | Mapping):
        return _from_table(data)
    labelled = isinstance(data, pd.Series) and not isinstance(data.index, pd.RangeIndex)
    if labelled and data.name == "count":
        raise DataError(
            "This Series looks like frequencies, as value_counts gives them. If its index holds "
            "the times, pass Sample(series.index, count=series); if its values do, series.values."
        )
    if type(data).__name__ == "CensoredData":
        # SciPy offers no public access to the values.
        exact, early, late, between = data._uncensored, data._left, data._right, data._interval
        return Sample.interval(
            np.concatenate([exact, np.full(early.size, -np.inf), late, between[:, 0]]),
            np.concatenate([exact, early, np.full(late.size, np.inf), between[:, 1]]),
        )
    if isinstance(data, tuple) and len(data) == 2 and all(map(np.iterable, data)):
        raise DataError(
            "Got a pair of columns. For times and their status use Sample(time, event)."
        )
    return Sample(data)


def surv_limits(time: Array, time2: Array, status: Array) -> dict[str, Array]:
    """The columns left and right of R's interval Surv. A missing status leaves both missing.

    The status is 0 if right-censored, 1 if exact, 2 if left-censored and 3 for an interval.
    """
    cases = [status == code for code in range(4)]
    return {
        "left": np.select(cases, [time, time, -np.inf, time], np.nan),
        "right": np.select(cases, [np.inf, time, time, time2], np.nan),
    }


def _from_table(table: Any) -> Sample:
    labels = list(table.keys())
    names = [str(label).strip().lower() for label in labels]
    columns = {name: table[label] for name, label in zip(names, labels, strict=True)}
    if len(columns) < len(labels):
        raise DataError(f"The table has two columns of one name: {labels}.")
    if len(columns) == 1:
        if names[0] in _ROLES - {"time"}:
            raise DataError(
                f"The table's only column is {labels[0]!r}, and it has no time column. If the "
                "times are its index, pass table.reset_index() with that column named time."
            )
        return Sample(columns[names[0]])
    limits = {"left", "right"} <= columns.keys() and "time" not in columns
    if not limits and "time" not in columns:
        raise DataError(
            f"The table has columns {labels}. Pass one column, or name them time and, as needed, "
            f"event, removed or count. {_READ}"
        )
    roles = {"left", "right", "count"} if limits else _ROLES
    ignored = [name for name in names if name not in roles]
    doubtful = [name for name in ignored if FLAG_NAMES.search(name)]
    if doubtful and (limits or "event" not in columns):
        raise DataError(
            f"The column {doubtful[0]!r} looks like censoring flags, which would be ignored. "
            f"Drop it or, beside a time column, name it event, with 1 for a failure and 0 for a "
            f"unit still running. {_READ}"
        )
    sample = _from_columns({name: columns[name] for name in names if name in roles})
    note = f"Columns of the table that were ignored: {', '.join(ignored)}."
    return sample._with_notes(note) if ignored else sample


def _from_columns(columns: dict[str, Any]) -> Sample:
    if "left" in columns:
        return Sample.interval(**columns)
    if "removed" not in columns:
        return Sample(**columns)
    if len(columns) > 2:
        raise DataError(
            "A table with a removed column lists one failure a row, so it cannot also have an "
            "event or count column."
        )
    return Sample.progressive(columns["time"], columns["removed"])
