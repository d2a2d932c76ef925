"""Builds a sample from the columns of a table, and says what was read."""

import sys
import warnings
from collections.abc import Collection, Mapping
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from pybsgof.errors import DataError, PybsgofWarning
from pybsgof.numerics import Array
from pybsgof.samples.columns.choices import Choices, Roles, find_column
from pybsgof.samples.columns.clocks import split_ranges
from pybsgof.samples.columns.dates import holds_dates
from pybsgof.samples.columns.doubts import doubts, inspection_cautions
from pybsgof.samples.columns.entry import entry_ages
from pybsgof.samples.columns.frames import from_frame
from pybsgof.samples.columns.lists import upright
from pybsgof.samples.columns.lives import Lives, limits_of
from pybsgof.samples.columns.names import unit_in
from pybsgof.samples.columns.numbers import common_unit, parse, parse_counts
from pybsgof.samples.columns.pooling import pooling_cautions
from pybsgof.samples.columns.roles import assign
from pybsgof.samples.columns.selection import select
from pybsgof.samples.columns.status import failures, kinds
from pybsgof.samples.columns.table import Column, Table, abridged, counted, labels, option, plural
from pybsgof.samples.columns.tallies import failure_counts, series_of, tallied_lives
from pybsgof.samples.columns.two_lists import listed_lives
from pybsgof.samples.sample import Sample

_MEANINGS = {
    "time": "times",
    "failure_times": "failure times",
    "censored_times": "censored times",
    "left": "lower limits",
    "right": "upper limits",
    "start": "starts of life",
    "failed_on": "dates of failure",
    "end": "ends of life or of observation",
    "event": "status",
    "censored": "status",
    "censoring": "status",
    "earlier": "left censoring",
    "removed": "units withdrawn at each failure",
    "count": "units per row",
    "failed": "failure counts",
    "withdrawn": "censored counts",
    "at_risk": "units at risk",
    "tested": "units tested",
    "entry": "ages at entry",
    "truncation": "the kind of truncation",
}


class Reading(NamedTuple):
    """A table's lifetimes."""

    sample: Sample
    rows: Array
    """For each row of the sample, the position from 0 of the table's row that it came from."""
    used: tuple[str, ...]
    """The names of the columns that were given a role."""


def read_lifetimes(
    frame: pd.DataFrame,
    asked: Mapping[str, Any],
    *,
    covariates: Collection[Any] = (),
    **others: Any,
) -> Reading:
    """Read the lifetimes in a frame.

    `asked` maps roles to the columns that the user named, and "none" rules a role out.
    `covariates` are the columns that a model or a grouping uses, which therefore have no role.
    The other keywords are those of `Choices`, such as `failure`, `where`, `units` and `mode`.
    """
    present = tuple(str(name).strip() for name in frame.columns if name in covariates)
    choices = Choices(asked, covariates=present, lenient=True, **others)
    return interpret(from_frame(frame), choices)


def interpret(table: Table, choices: Choices) -> Reading:
    """Read the lifetimes in a table, and warn of each caution that the sample carries."""
    whole = split_ranges(upright(table))
    table, kept = select(whole, choices.where)
    roles = Roles(table, choices)
    assign(roles)
    lives, coding = _lives(roles, whole, kept)
    pooled = "time" in roles and roles["time"] not in table.columns
    cautions = [] if pooled else _settled_doubts(roles, lives)
    lives, entry = _observed(roles, lives)
    if not pooled:
        cautions += inspection_cautions(roles, lives) + pooling_cautions(roles, lives, entry)
    lives, entry = _with_survivors(roles, lives, entry)
    sample = _sample(roles, lives, entry)
    clock = next(roles[role] for role in ("time", "right", "end", "failure_times") if role in roles)
    origin = lives.origin or roles.get("left", clock).places(lives.rows)
    sample = sample._with_notes(_summary(sample, roles, coding, pooled), *table.notes)
    sample = sample._with_place(origin.place)._with_cautions(*cautions)
    vars(sample)["_unit"] = (
        "days" if holds_dates(clock) else common_unit(clock) or unit_in(clock.name)
    )
    for caution in cautions:
        warnings.warn(caution, PybsgofWarning, stacklevel=_depth())
    rows = lives.rows if pooled else kept[lives.rows]
    return Reading(sample, rows, tuple(column.name for column in roles.values()))


def _depth() -> int:
    """The stack level of the first caller outside the package."""
    frame, depth = sys._getframe(1), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("pybsgof."):
        frame, depth = frame.f_back, depth + 1
    return depth


def _lives(roles: Roles, whole: Table, kept: Array) -> tuple[Lives, str]:
    """The lives in the table, and the coding of their status in words."""
    if "failure_times" in roles:
        return listed_lives(roles), ""
    if "failed" in roles:
        return tallied_lives(roles), ""
    if "time" in roles:  # A stray row is best reported by its time.
        parse(roles["time"], roles.table)
    kind, coding = _kinds(roles, whole, kept) if roles.status else (None, "")
    series = series_of(roles) if roles.keywords.get("left") == "previous" else None
    left, right = limits_of(roles, kind, series)
    if "earlier" in roles:
        earlier = failures(roles["earlier"], "event")[0]
        right = np.where(earlier & (right == np.inf), left, right)
        left = np.where(earlier, -np.inf, left)
    count = failure_counts(roles["count"], roles) if "count" in roles else np.ones(left.size)
    lives = Lives(left, right, count, np.arange(left.size))
    if "removed" not in roles:
        return lives, coding
    removed = parse_counts(roles["removed"], roles.table)
    rule = f"but a table with withdrawals ({roles['removed']}) lists one failure a row"
    roles.get("time", roles["removed"]).require(right < np.inf, f"is a censored time, {rule}")
    if "count" in roles:
        roles["count"].require(count == 1, f"is not 1, {rule}")
    return lives.plus(right, removed, lives.rows), coding


def _kinds(roles: Roles, whole: Table, kept: Array) -> tuple[Array | None, str]:
    role = roles.status or ""
    column, limits = roles[role], "left" in roles
    how = role, roles.choices.failure, whole.margins
    if kept.size < len(whole.columns[0].cells):
        # The rows that are left out may be needed to tell a coding, as that of 1 and 2.
        with suppress(DataError):
            kind, coding = kinds(
                whole.columns[roles.table.columns.index(column)], *how, limits=limits
            )
            return kind[kept], coding
    try:
        return kinds(column, *how, limits=limits)
    except DataError:
        if not (limits and not roles.asked(role) and _repeats_the_limits(column, roles)):
            raise
    return None, "it agrees with the limits"


def _repeats_the_limits(column: Column, roles: Roles) -> bool:
    """Whether the limits show units still running, and each code belongs to one kind of row."""
    left, right = limits_of(roles, None, None)
    kind = np.select([right == np.inf, left == right], [0, 1], 2)
    codes = [set(column.levels[0][kind == one].tolist()) for one in range(3)]
    return bool(codes[0]) and len(codes[1]) <= 1 and codes[0].isdisjoint(codes[1] | codes[2])


def _settled_doubts(roles: Roles, lives: Lives) -> list[str]:
    """Refuse a doubtful reading. Slight doubts are returned, where they may be only warned of."""
    cautions = []
    for doubt in doubts(roles, lives):
        text = f"{roles.table.source}: {doubt.text}"
        if not (doubt.slight and (roles.choices.lenient or "none" in roles.keywords.values())):
            raise DataError(text)
        takers = " These are options of read and regress." if roles.choices.lenient else ""
        cautions.append(f"In {roles.table.source}, {doubt.text}{takers}")
    return cautions


def _observed(roles: Roles, lives: Lives) -> tuple[Lives, Array | None]:
    """The lives that were under observation for some time, with their ages at entry."""
    running, entry = lives.right == np.inf, None
    if "entry" in roles:
        ages = entry_ages(roles)
        entry = ages[lives.rows]
        early = np.where(running, lives.left < entry, lives.right <= entry) & (entry > 0)
        clock = roles.get("time") or roles.get("right") or roles["end"]
        skip = option("where", f"{clock.handle}>{roles['entry'].handle}")
        roles["entry"].require(
            ~np.isin(np.arange(ages.size), lives.rows[early & (lives.units > 0)]),
            f"is not before the time in {clock}, but a unit must enter before it fails or is last "
            "seen. Correct the row"
            + (f", or leave such rows out with {skip}" if "time" in roles else "")
            + f". If the column is no age at entry, use {option('entry', 'none')}",
        )
        lives = lives._replace(
            left=np.where((entry > 0) & ~early, np.maximum(lives.left, entry), lives.left)
        )
    idle = running & (lives.left == (0 if entry is None else entry))
    if entry is not None:
        idle |= early
    # Among values that can be negative, 0 is no special time.
    if not idle.any() or idle.all() or np.any(lives.last_seen[~idle] <= 0):
        return lives, entry
    if units := int(lives.units[idle].sum()):
        when = "age 0" if entry is None else "entry"
        places = np.asarray((lives.origin or roles.table.columns[0]).rows)
        rows = [str(row) for row in places[idle if lives.origin else lives.rows[idle]]]
        roles.table.notes.append(
            f"Left out {counted(units, 'unit')} censored at {when} "
            f"({plural('row', len(rows))} {abridged(rows)}). Such units add nothing to the "
            "likelihood."
        )
        roles.idle = units
    return lives.take(np.flatnonzero(~idle)), None if entry is None else entry[~idle]


def _with_survivors(roles: Roles, lives: Lives, entry: Array | None) -> tuple[Lives, Array | None]:
    """Add the units that `units` counts and the table omits, as running at its last time."""
    if roles.choices.units is None:
        return lives, entry
    listed = int(lives.units.sum()) + roles.idle
    missing, last = roles.choices.units - listed, [lives.last_seen.argmax()]
    if missing < 0:
        raise DataError(
            f"{option('units', roles.choices.units)} counts all units, but "
            f"{roles.table.source} lists {listed:,}."
        )
    if missing and (entry is not None or roles.covariates):
        what = "ages at entry" if entry is not None else f"values of {labels(roles.covariates)}"
        raise DataError(
            f"{option('units')} cannot give the {what} for the units that {roles.table.source} "
            "omits. Add rows for them, with a status and a count."
        )
    if missing:
        roles.table.notes.append(
            f"Of {roles.choices.units:,} units, the {missing:,} that the table omits were taken as "
            f"still running at {lives.last_seen.max():g}."
        )
    return lives.plus(lives.last_seen[last], np.array([missing]), lives.rows[last]), entry


def _sample(roles: Roles, lives: Lives, entry: Array | None) -> Sample:
    failed = lives.right < np.inf
    if (
        "removed" in roles
        and entry is None
        and np.array_equal(lives.left[failed], lives.right[failed])
    ):
        removed = np.bincount(lives.rows[~failed], lives.units[~failed], failed.sum())
        sample = Sample.progressive(lives.left[failed], removed)
        if sample.time.size == failed.size:
            return sample
    return Sample.interval(lives.left, lives.right, lives.units, entry)


def _summary(sample: Sample, roles: Roles, coding: str, pooled: bool) -> str:
    taken = [
        f"{meaning} from {'every cell, row by row' if pooled else roles[role]}"
        + (f" ({coding})" if meaning == "status" else "")
        for role, meaning in _MEANINGS.items()
        if role in roles
    ]
    if "start" in roles:
        taken.append(
            f"each lifetime is the {'days' if holds_dates(roles['start']) else 'time'} between them"
        )
    elif (
        roles.keys() <= {"time", "count", "entry"}
        and roles.choices.units is None
        and sample.n_censored
    ):
        taken.append("a time with + or > is censored")
    if roles.keywords.get("left") in ("previous", "zero"):
        since = (
            "since the previous time"
            if roles.keywords["left"] == "previous"
            else "at some earlier time"
        )
        taken.append(f"each failure happened {since}")
    elif roles.keys() <= {"time", "count", "entry"} and sample.right is not None:
        taken.append("a time with < is an upper limit")
    units = (
        f"{counted(sample.n_failures, 'failure')} and {counted(sample.n_censored, 'censored unit')}"
    )
    text = f"Read {units} from {roles.table.source}: {'; '.join(taken)}."
    mode = roles.choices.mode and find_column(roles.table, roles.choices.mode, "mode")
    ignored = [] if pooled else [column for column in roles.free if column is not mode]
    if ignored:
        text += f" Ignored {plural('column', len(ignored))} {labels(ignored)}."
    return text
