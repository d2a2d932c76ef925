"""Checks of the columns that make a `Sample`."""

from collections.abc import Sized
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from pybsgof.checks import counts, require, vector
from pybsgof.errors import DataError
from pybsgof.numerics import Array
from pybsgof.samples.base import MAX_ROWS, MAX_UNITS


def finite_times(values: Any, name: str) -> Array:
    """A column of times, all finite."""
    time = column(values, name)
    require(np.isfinite(time), time, name, "every time must be a finite number")
    return time


def column(values: Any, name: str) -> Array:
    """A column of numbers that is neither empty nor too long."""
    if np.iterable(values) and isinstance(values, Sized) and len(values) > MAX_ROWS:
        raise DataError(f"{name} has {len(values):,} values; the limit is {MAX_ROWS:,}.")
    array = vector(values, name)
    if array.size == 0:
        raise DataError(f"{name} is empty.")
    return array


def matching(array: Array, name: str, size: int) -> Array:
    """`array`, if it has a value for each of `size` times."""
    if array.size != size:
        raise DataError(f"{name} has {array.size:,} values for {size:,} times; give one for each.")
    return array


def check_same_order(**columns: Any) -> None:
    """Rows are paired by position, so refuse Series that their labels would pair otherwise."""
    series = [(name, c.index) for name, c in columns.items() if isinstance(c, pd.Series)]
    for (name, index), (other, labels) in pairwise(series):
        if len(index) == len(labels) and not index.equals(labels) and index.isin(labels).all():
            raise DataError(
                f"{name} and {other} have the same labels in different orders. Put them in one "
                "DataFrame to pair them by label, or pass .to_numpy() to pair them by position."
            )


def frequencies(count: Any, size: int) -> Array:
    """The number of units in each row; by default one."""
    if count is None:
        return np.ones(size)
    array = matching(counts(count, "count"), "count", size)
    if not 1 <= array.sum() <= MAX_UNITS:
        raise DataError(f"count must add up to between 1 and {MAX_UNITS:,}; got {array.sum():g}.")
    return array


def entry_ages(entry: Any, left: Array, exact: Array) -> Array | None:
    """The ages at entry, or None if every unit was seen from the start."""
    if entry is None:
        return None
    ages = matching(finite_times(entry, "entry"), "entry", left.size)
    if not ages.any():
        return None
    rule = "a unit must enter before it fails or is last seen running"
    require(np.where(exact, ages < left, ages <= left), ages, "entry", rule)
    return ages
