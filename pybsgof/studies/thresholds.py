"""Rejection rules read from a simulated null distribution, and the noise that they carry.

A test rejects when any of its oriented statistics exceeds that statistic's threshold. Beside the
rule itself stand pairs of rules that are moved by two standard errors in each way in which the
simulation can err. A quarter of a pair's difference in power is a standard error of the power.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from pybsgof.errors import DataError
from pybsgof.goodness.calibration import at_least
from pybsgof.numerics import Array
from pybsgof.studies import grid
from pybsgof.studies.sets import SetOfTests

_HUGE = 1e300
"""Stands for an infinite threshold, which could not be interpolated."""


class Rules(NamedTuple):
    """The thresholds of each test of a set, of shape (knots, levels, rules, statistics)."""

    thresholds: Sequence[Array]
    knots: Array | None = None

    def rejections(self, test_set: SetOfTests, scores: Array, place: Array | None) -> list[Array]:
        """For each test, the rejections by level and rule. `place` is each sample's shape."""
        counts = []
        if self.knots is not None and place is not None:
            position = np.interp(place, self.knots, np.arange(self.knots.size))
            cell = np.minimum(position.astype(int), self.knots.size - 2)
            share = (position - cell)[:, None, None]
        for test, table in zip(test_set.tests, self.thresholds, strict=True):
            rejected = np.zeros((len(scores), *table.shape[1:3]), dtype=bool)
            for column, limit in zip(test.columns, np.moveaxis(table, -1, 0), strict=True):
                if self.knots is not None:
                    limit = limit[cell] + share * np.diff(limit, axis=0)[cell]
                rejected |= scores[:, column, None, None] > limit
            counts.append(rejected.sum(axis=0))
        return counts


def calibration_variance(shares: Array) -> float:
    """The variance that the noise of the thresholds adds, from the power under each rule."""
    return float(np.sum((shares[1::2] - shares[2::2]) ** 2) / 16)


def from_null(test_set: SetOfTests, null: Array, levels: Sequence[float]) -> list[Array]:
    """The thresholds of each test, of shape (levels, rules, statistics), from oriented scores.

    The list is empty if the scores are too few for the levels.
    """
    if min(levels) * (len(null) + 1) + 1e-9 < 1:
        return []
    descending = np.clip(np.sort(null, axis=0)[::-1], -_HUGE, _HUGE)
    descending += 1e-10 * np.abs(descending)  # A tie with the threshold does not reject.
    tables = []
    for test in test_set.tests:
        own = null[:, test.columns]
        ranks = _joint_ranks(own, levels) if own.shape[1] > 1 else _single_ranks(len(own), levels)
        tables.append(
            descending[np.clip(np.rint(ranks).astype(int), 1, len(own)) - 1, test.columns]
        )
    return tables


def _single_ranks(size: int, levels: Sequence[float]) -> Array:
    """How many null values lie at or beyond the threshold: for the rule, and moved both ways."""
    level = np.array(levels)[:, None, None]
    moves = np.array([0, 2, -2])[:, None] * np.sqrt(size * level * (1 - level))
    return np.floor(level * (size + 1) + 1e-9) + moves


def _joint_ranks(null: Array, levels: Sequence[float]) -> Array:
    """The same for a test by the smallest p-value, which can also err in its balance of parts."""
    size, parts = null.shape
    ranks = np.empty(null.shape, dtype=int)
    for column, order in enumerate(np.argsort(null, axis=0).T):
        ranks[order, column] = at_least(null[order, column], null[order, column])
    smallest = np.sort(ranks.min(axis=-1))
    allowed = np.clip(np.rint(_single_ranks(size, levels)).astype(int), 0, size - 1)
    common = smallest[allowed] - 1
    tables = []
    for own in common:
        beyond = ranks <= own[0]
        spread = np.sqrt(np.var(beyond, axis=-1, ddof=1).sum())
        tilts = 2 * spread * (np.eye(parts) - 1 / parts)
        moved = own[0] + np.stack([tilts, -tilts], axis=1).reshape(-1, parts)
        tables.append(np.vstack([np.repeat(own, parts, axis=1), moved]))
    return np.array(tables)


def from_table(test_set: SetOfTests, table: pd.DataFrame, levels: Sequence[float]) -> Rules:
    """Look the thresholds up, by those of the study's columns that the table has."""
    if "critical_value" not in table:
        raise DataError("A table for calibration needs a column critical_value.")
    tables = []
    for test in test_set.tests:
        if len(test.columns) > 1:
            raise DataError(f"The joint test {test.name!r} cannot be calibrated from a table.")
        large = test_set.procedure.parts[test.columns[0]].statistic.large_rejects
        wanted = grid.design_columns(test_set.design) | {"statistic": test.name}
        wanted |= {"window": test.window}
        wanted = {key: value for key, value in wanted.items() if key in table and value is not None}
        own = table
        for key, value in wanted.items():
            own = own[own[key] == value]
        values = np.array([_entry(own, wanted, level) for level in levels])
        tables.append((values if large else -values)[None, :, None, None])
    return Rules(tables)


def _entry(table: pd.DataFrame, wanted: dict[str, object], level: float) -> float:
    values = pd.to_numeric(table["critical_value"], errors="coerce").to_numpy(float)
    if "level" in table:
        values = values[np.isclose(pd.to_numeric(table["level"], errors="coerce"), level)]
    values = np.unique(values[~np.isnan(values)])
    if values.size != 1:
        place = ", ".join(f"{key} {value}" for key, value in (wanted | {"level": level}).items())
        raise DataError(f"The table has {values.size} critical values for {place}; one is needed.")
    return float(values[0])
