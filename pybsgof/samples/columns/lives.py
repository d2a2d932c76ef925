"""Reads each row's time or limits, with its status, as the interval in which the life ended."""

from typing import NamedTuple

import numpy as np

from pybsgof.errors import DataError
from pybsgof.numerics import Array
from pybsgof.samples.columns.choices import Roles
from pybsgof.samples.columns.clocks import is_last_inspection, span_advice
from pybsgof.samples.columns.dates import elapsed
from pybsgof.samples.columns.numbers import Numbers, parse
from pybsgof.samples.columns.table import Column, Table, option


class Lives(NamedTuple):
    """The lives of `units` ended in (left, right], by the table's row at position `rows`."""

    left: Array
    right: Array
    units: Array
    rows: Array
    origin: Column | None = None
    """The place of each life in the file, if `rows` does not give it."""

    def take(self, indices: Array) -> "Lives":
        """Only these lives."""
        left, right, count, rows = (one[indices] for one in self[:4])
        return Lives(left, right, count, rows, self.origin and self.origin.places(indices))

    def plus(self, time: Array, count: Array, rows: Array) -> "Lives":
        """These lives, and then units that were still running at `time`."""
        more = time, np.full(time.size, np.inf), count, rows
        left, right, count, rows = (
            np.append(a, b[count > 0]) for a, b in zip(self[:4], more, strict=True)
        )
        return Lives(left, right, count, rows, self.origin)

    @property
    def last_seen(self) -> Array:
        """The time of each failure's upper limit, and of each censored unit."""
        return np.where(self.right < np.inf, self.right, self.left)


def parse_times(column: Column, table: Table) -> Numbers:
    """Read a column in which every row needs a time."""
    time = parse(column, table)
    column.require(~np.isnan(time.values), "is a missing time. Fill it in or delete the row")
    column.require(np.isfinite(time.values), "is not a finite time")
    others, last = time.values[:-1], time.values[-1]
    if others.size > 3 and 0 < others.min() < others.max() < 1e300:
        for word, value in (("sum", others.sum()), ("mean", others.mean())):
            if abs(value - last) <= 1e-6 * last:
                table.notes.append(
                    f"The time in row {column.rows[-1]} is the {word} of all the others. It was "
                    "read as a lifetime; delete it if it is a summary."
                )
    return time


def limits_of(roles: Roles, kind: Array | None, series: Array | None) -> tuple[Array, Array]:
    """The limits of each row's life, given the kinds that its status names, if it has one.

    `series` labels the groups of rows that share their inspection times.
    """
    if "left" in roles:
        return _from_limits(roles, kind)
    if "start" in roles:
        values, failed, running = elapsed(roles)
        time, column = Numbers(values, running, np.zeros_like(running)), roles["end"]
        if kind is not None and roles.status:
            problem = f"is the date of a failure, but {roles[roles.status]} calls the unit censored"
            roles.get("failed_on", column).require(~failed | (kind != "right"), problem)
    else:
        time, column = parse_times(roles["time"], roles.table), roles["time"]
    if kind is None:
        kind = np.where(time.censored, "right", "failed")
    elif roles.status:
        status = roles[roles.status]
        sign = "shows no failure" if "start" in roles else "is marked as censored"
        column.require(
            ~time.censored | (kind == "right"), f"{sign}, but {status} calls it a failure"
        )
        column.require(
            ~time.below | (kind != "right"),
            f"is marked as a failure, but {status} calls it censored",
        )
    values, running = time.values, kind == "right"
    left = np.where(time.below | (kind == "left"), -np.inf, values)
    found = ((kind == "failed") | (kind == "interval")) & ~time.below
    if roles.keywords.get("left") == "previous":
        left = np.where(found, _previous(values, series), left)
    elif roles.keywords.get("left") == "zero":
        left = np.where(found, -np.inf, left)
    elif roles.status:
        roles[roles.status].require(
            kind != "interval",
            f"needs a lower limit too. Name its column with {option('left')}, or use "
            f"{option('left', 'previous')} if it is the previous time in the table",
        )
    return left, np.where(running, np.inf, values)


def _previous(time: Array, series: Array | None) -> Array:
    """For each time, the one before it in its series. The first has no lower limit."""
    left = np.empty(time.size)
    series = np.zeros(time.size) if series is None else series
    for label in np.unique(series):
        times, index = np.unique(time[series == label], return_inverse=True)
        left[series == label] = np.append(-np.inf, times)[index]
    return left


def _from_limits(roles: Roles, kind: Array | None) -> tuple[Array, Array]:
    lower, upper = roles["left"], roles["right"]
    first, second = (parse(column, roles.table) for column in (lower, upper))
    low = np.where(np.isnan(first.values) | first.below, -np.inf, first.values)
    high = np.where(np.isnan(second.values) | second.censored, np.inf, second.values)
    low = np.where(second.censored, np.fmax(low, second.values), low)
    high = np.where(first.below, np.fmin(high, first.values), high)
    problem = "has a censoring sign. For a unit still running, leave the upper limit empty"
    lower.require(~first.censored | (high == np.inf), problem)
    lower.require(np.isfinite(low) | np.isfinite(high), f"gives no limit, and nor does {upper}")
    if kind is not None and roles.status:
        low, high = _with_status(roles, roles[roles.status], kind, low, high)
    lower.require(low <= high, f"is above its upper limit in {upper}")
    return low, high


def _with_status(
    roles: Roles, status: Column, kind: Array, low: Array, high: Array
) -> tuple[Array, Array]:
    """Programs put the one time of a censored unit in either limit, or in both."""
    lower, upper = roles["left"], roles["right"]
    right, left = kind == "right", kind == "left"
    high = np.where(right & (high == 0) & (low > 0), np.inf, high)
    has_low, has_high = np.isfinite(low), np.isfinite(high)
    if np.any(left & ~has_high) and np.any(right & ~has_low):
        raise DataError(
            f"{status.source}: {status} contradicts the limits, since its Left rows have only a "
            f"lower limit and its Right rows only an upper one. Use {option('event', 'none')} to "
            "go by the limits alone, or exchange the two words."
        )
    wide = has_low & has_high & (low < high)
    if not is_last_inspection(lower):
        status.require(
            ~(right & wide & (low > 0)),
            f"says that the unit did not fail, but {lower} and {upper} both describe the "
            f"lifetimes as ended. Empty its upper limit if so. "
            f"{span_advice(lower, upper, limits=False)}",
        )
    status.require(~(left & wide & (low > 0)), f"means no lower limit, but {lower} gives one")
    status.require(~((kind == "exact") & wide), f"means one time, but {lower} and {upper} differ")
    status.require(~((kind == "interval") & ~has_high), f"needs an upper limit in {upper}")
    lower.require(low <= high, f"is above its upper limit in {upper}")
    time = np.where(has_high, high, low)
    single = (kind == "exact") | ((kind == "failed") & ~has_high)
    return np.select([left, right | single], [-np.inf, time], low), np.where(right, np.inf, time)
