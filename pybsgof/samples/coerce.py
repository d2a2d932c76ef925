"""Turns whatever a user passes as data into a `Sample`."""

import os
from typing import Any

import numpy as np
import pandas as pd

from pybsgof.errors import DataError
from pybsgof.numerics import Array
from pybsgof.results import Result
from pybsgof.samples.columns import as_frame, is_table, read_lifetimes
from pybsgof.samples.sample import Sample

_PLAIN_NAMES = frozenset(("time", "event", "removed", "count", "left", "right", "entry"))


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
    if is_table(data):
        return _from_table(as_frame(data))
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


def _from_table(frame: pd.DataFrame) -> Sample:
    names = [str(label).strip().lower() for label in frame.columns]
    if len(names) == 1 and names[0] in ("event", "removed", "count"):
        raise DataError(
            f"The table's only column is {frame.columns[0]!r}, and it has no time column. If the "
            "times are its index, pass table.reset_index() with that column named time."
        )
    try:
        sample, _, used = read_lifetimes(frame, {})
    except DataError as error:
        if " in Python)" not in str(error):
            raise
        raise DataError(f"{error} Give the options to pybsgof.read(table, ...).") from None
    if len(used) == len(names) and (len(names) == 1 or set(names) <= _PLAIN_NAMES):
        vars(sample)["notes"] = sample.notes[1:]  # Such a table needs no account of its columns.
    return sample
