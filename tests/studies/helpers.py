"""Comparisons of tables, exact or within Monte Carlo error, and a look into checkpoints."""

import sqlite3
from contextlib import closing

import numpy as np
from pandas.testing import assert_frame_equal
from scipy import stats


def limit(count):
    """Standard errors that none of `count` differences exceeds, but once in 2,000 times."""
    return stats.norm.isf(2.5e-4 / count)


def assert_near(values, expected, error, rounding=0.0):
    values = np.asarray(values, dtype=float)
    z = (np.abs(values - np.asarray(expected)) - rounding) / np.asarray(error)
    assert values.size and (z < limit(values.size)).all(), (values, expected, z)


def assert_rates(table, expected, theirs=np.inf, rounding=0.0, column="power"):
    """`theirs` is the number of samples behind a simulated `expected`."""
    expected = np.asarray(expected)
    error = np.sqrt(table["stderr"].to_numpy() ** 2 + expected * (1 - expected) / theirs)
    assert_near(table[column], expected, error, rounding)


def assert_same(first, second):
    assert_frame_equal(first, second, check_exact=True)
    assert first.attrs == second.attrs


def query(path, text):
    with closing(sqlite3.connect(path, timeout=60)) as file, file:
        return file.execute(text).fetchall()
