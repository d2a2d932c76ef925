"""Turns whatever a user passes as data into a `Sample`."""

import os
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from pybsgof.errors import DataError
from pybsgof.samples.sample import Sample


def as_sample(data: Any) -> Sample:
    """Accept a Sample, an array-like, SciPy's CensoredData or a table."""
    if isinstance(data, Sample):
        return data
    if isinstance(data, str | bytes | os.PathLike):
        raise DataError(
            f"Expected data, got the name {data!r}. Open a file with pybsgof.read(path), or a "
            "shipped data set with pybsgof.datasets.load(name)."
        )
    if isinstance(data, pd.DataFrame | Mapping):
        return _from_table(data)
    if type(data).__name__ == "CensoredData":
        # SciPy offers no public access to the values.
        exact, early, late, between = data._uncensored, data._left, data._right, data._interval
        return Sample.interval(
            np.concatenate([exact, np.full(early.size, -np.inf), late, between[:, 0]]),
            np.concatenate([exact, early, np.full(late.size, np.inf), between[:, 1]]),
        )
    return Sample(data)


def _from_table(table: Any) -> Sample:
    labels = list(table.keys())
    names = [str(label).strip().lower() for label in labels]
    columns = {name: table[label] for name, label in zip(names, labels, strict=True)}
    if len(columns) < len(labels):
        raise DataError(f"The table has two columns of one name: {labels}.")
    if len(columns) == 1:
        return Sample(columns[names[0]])
    if {"left", "right"} <= columns.keys():
        return Sample.interval(columns["left"], columns["right"], count=columns.get("count"))
    if "time" not in columns:
        raise DataError(
            f"The table has columns {labels}. Pass one column, or name them time and, as needed, "
            "event, removed or count."
        )
    if "removed" in columns:
        if columns.keys() & {"event", "count"}:
            raise DataError(
                "A table with a removed column lists one failure a row, so it cannot also have an "
                "event or count column."
            )
        return Sample.progressive(columns["time"], columns["removed"])
    doubtful = columns.keys() & {"status", "censored", "censor", "cens", "failed", "delta"}
    if doubtful and "event" not in columns:
        raise DataError(
            f"The column {min(doubtful)!r} looks like censoring flags, which would be ignored. "
            "Name it event, with 1 for a failure and 0 for a unit still running."
        )
    return Sample(columns["time"], columns.get("event"), columns.get("count"))
