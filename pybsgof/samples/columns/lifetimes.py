"""Builds a sample from the columns of a table, and says what was read."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from pybsgof.errors import DataError
from pybsgof.numerics import Array
from pybsgof.samples.columns.frames import from_frame
from pybsgof.samples.columns.lists import upright
from pybsgof.samples.columns.names import tokens
from pybsgof.samples.columns.numbers import Numbers, is_missing, mostly_numbers, parse
from pybsgof.samples.columns.paired import Pair, find_pair
from pybsgof.samples.columns.roles import STATUS_ROLES, assign
from pybsgof.samples.columns.status import failures
from pybsgof.samples.columns.table import Column, Table, counted, labels, option, plural
from pybsgof.samples.sample import Sample

_MEANINGS = {
    "time": "times",
    "left": "lower limits",
    "right": "upper limits",
    "removed": "units withdrawn at each failure",
    "count": "units per row",
}


class Reading(NamedTuple):
    """A table's lifetimes, and for each row of the sample its position in the table, from 0."""

    sample: Sample
    rows: Array


def read_lifetimes(
    frame: pd.DataFrame,
    asked: Mapping[str, Any],
    *,
    failure: Any = None,
    covariates: Collection[str] = (),
) -> Reading:
    """Read the lifetimes in a frame.

    `asked` maps roles to the columns that the user named, and "none" rules a role out.
    `covariates` are the columns that a model uses, which therefore have no role.
    """
    table = from_frame(frame, frame.attrs.get("source", "the table"))
    kept = [c for c in table.columns if c.name not in covariates or c.name in asked.values()]
    return interpret(replace(table, columns=kept), asked, failure, None)


def interpret(table: Table, asked: Mapping[str, Any], failure: Any, decimal: str | None) -> Reading:
    """Read the lifetimes in a table. `asked` maps roles to the columns that the user named."""
    table = upright(table)
    if failure is None and (pair := find_pair(table, asked)):
        return _from_pair(table, pair, asked, decimal)
    roles = assign(table, asked)
    taken = [_described(role, roles[role]) for role in _MEANINGS if role in roles]
    if failure is not None and roles.keys().isdisjoint(STATUS_ROLES):
        raise DataError(f"A failure code needs a status column. Name it with {option('event')}.")
    count = _counts(roles["count"], table, decimal) if "count" in roles else None
    if "left" in roles:
        sample = _intervals(roles["left"], roles["right"], count, table, decimal)
    else:
        time = _times(roles["time"], table, decimal)
        event, coding = _events(roles, time, failure, table)
        taken[1:1] = coding
        if "removed" in roles:
            sample = _progressive(time.values, event, count, roles, table, decimal)
        else:
            sample = Sample(time.values, event, count)
    origin = replace(roles.get("time") or roles["left"], cells=())
    summary = _summary(sample, table, roles, taken)
    rows = np.arange(len(origin.rows))
    if "removed" in roles:
        rows = np.append(rows, np.flatnonzero(_counts(roles["removed"], table, decimal)))
    return Reading(sample._with_notes(summary, *table.notes)._with_place(origin.place), rows)


def _from_pair(table: Table, pair: Pair, asked: Mapping[str, Any], decimal: str | None) -> Reading:
    """Stack the filled cells of the failures' column on those of the suspensions'."""
    sides = pair.failed, pair.suspended
    found = [(c, i) for c in sides for i, cell in enumerate(c.cells) if not is_missing(cell)]
    rows, positions = [c.rows[i] for c, i in found], [c.position for c, _ in found]
    stacked = Column(table.source, "", 1, [c.cells[i] for c, i in found], rows, positions)
    roles = {"event": pair.failed, "censored": pair.suspended}
    times, count = stacked, None
    taken = [f"failure times from {pair.failed}", f"censored times from {pair.suspended}"]
    if pair.tallies:
        rest = replace(table, columns=[column for column in table.columns if column not in sides])
        clock = roles["time"] = assign(rest, {**asked, "event": "none"})["time"]
        times = replace(clock, cells=[clock.cells[i] for _, i in found], rows=rows)
        count = _counts(stacked, table, decimal)
        taken = [_described("time", clock), *(t.replace("times", "counts", 1) for t in taken)]
    time = _times(times, table, decimal)
    event = np.array([column is pair.failed for column, _ in found])
    _require(~(event & time.censored), times, f"is marked as censored, but {pair.failed} has it")
    sample = Sample(time.values, event, count)
    summary = _summary(sample, table, roles, taken)
    sample = sample._with_notes(summary, *table.notes)._with_place(replace(times, cells=()).place)
    return Reading(sample, np.array([index for _, index in found]))


def _is_pooled(column: Column) -> bool:
    return column.positions is not None and not column.name


def _described(role: str, column: Column) -> str:
    where = "every cell, row by row" if _is_pooled(column) else column
    return f"{_MEANINGS[role]} from {where}"


def _require(valid: Array, column: Column, problem: str) -> None:
    if not valid.all():
        raise column.fault(np.flatnonzero(~valid).tolist(), problem)


def _times(column: Column, table: Table, decimal: str | None) -> Numbers:
    time = parse(column, table, decimal)
    _require(~np.isnan(time.values), column, "is a missing time. Fill it in or delete the row")
    _require(np.isfinite(time.values), column, "is not a finite time")
    *others, last = time.values.tolist()
    if len(others) > 3 and 0 < min(others) < max(others):
        for word, value in (("sum", sum(others)), ("mean", sum(others) / len(others))):
            if abs(value - last) <= 1e-6 * last:
                table.notes.append(
                    f"The time in row {column.rows[-1]} is the {word} of all the others. It was "
                    "read as a lifetime; delete it if it is a summary."
                )
    return time


def _counts(column: Column, table: Table, decimal: str | None) -> Array:
    values, signed = parse(column, table, decimal)
    whole = np.isfinite(values) & (values >= 0) & (values == np.floor(values)) & ~signed
    _require(whole, column, "is not a number of units, which is a whole number, zero or more")
    _require(values <= 10**12, column, "is more units than a sample can hold")
    return values


def _events(
    roles: dict[str, Column], time: Numbers, failure: Any, table: Table
) -> tuple[Array, list[str]]:
    """Which rows are failures, and where that was read."""
    role = next((role for role in STATUS_ROLES if role in roles), None)
    if role is None:
        signs = ["a time with + or > is censored"] if time.censored.any() else []
        return ~time.censored, signs
    event, coding = failures(roles[role], role, failure, table.margins)
    problem = f"is marked as censored, but {roles[role]} calls it a failure"
    _require(~(event & time.censored), roles["time"], problem)
    return event, [f"status from {roles[role]} ({coding})"]


def _progressive(
    time: Array,
    event: Array,
    count: Array | None,
    roles: dict[str, Column],
    table: Table,
    decimal: str | None,
) -> Sample:
    removed = _counts(roles["removed"], table, decimal)
    rule = f"but a table with withdrawals ({roles['removed']}) lists one failure a row"
    _require(event, roles["time"], f"is a censored time, {rule}")
    if count is not None:
        _require(count == 1, roles["count"], f"is not 1, {rule}")
    return Sample.progressive(time, removed)


def _intervals(
    left: Column, right: Column, count: Array | None, table: Table, decimal: str | None
) -> Sample:
    low, high = (parse(column, table, decimal) for column in (left, right))
    for limit, column in ((low, left), (high, right)):
        problem = "has a censoring sign. For a unit still running, leave the upper limit empty"
        _require(~limit.censored, column, problem)
    known = np.isfinite(low.values) | np.isfinite(high.values)
    _require(known, left, f"gives no limit, and nor does {right}")
    _require(~(low.values > high.values), left, f"is above its upper limit in {right}")
    return Sample.interval(low.values, high.values, count=count)


def _may_be_entry(column: Column) -> bool:
    words = set(tokens(column.name))
    started = not words.isdisjoint(("start", "tstart", "entrada")) and mostly_numbers(column.cells)
    return started or not words.isdisjoint(("entry", "truncation"))


def _summary(sample: Sample, table: Table, roles: dict[str, Column], taken: list[str]) -> str:
    pooled = any(map(_is_pooled, roles.values()))
    ignored = [] if pooled else [c for c in table.columns if c not in roles.values()]
    units = (
        f"{counted(sample.n_failures, 'failure')} and {counted(sample.n_censored, 'censored unit')}"
    )
    text = f"Read {units} from {table.source}: {'; '.join(taken)}."
    if ignored:
        text += f" Ignored {plural('column', len(ignored))} {labels(ignored)}."
    if any(map(_may_be_entry, ignored)):
        text += " Delayed entry is not supported: every unit counts as observed from time 0."
    if "time" in roles and any("inspected" in tokens(column.name) for column in ignored):
        text += " Failures count as exact; if found at inspections, give their limits instead."
    return text
