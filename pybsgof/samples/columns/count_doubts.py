"""Unused columns that may mean that a row is several units, or that units are missing."""

from collections.abc import Iterator

import numpy as np

from pybsgof.numerics import Array
from pybsgof.samples.columns.choices import Doubt, Roles
from pybsgof.samples.columns.lives import Lives
from pybsgof.samples.columns.names import (
    is_fraction,
    is_running_total,
    may_count_units,
    role_of,
    tally_of,
    time_rank,
    tokens,
)
from pybsgof.samples.columns.numbers import (
    counts_rows,
    is_numeric,
    parse_counts,
    values_of,
    whole_values,
)
from pybsgof.samples.columns.status import count_advice
from pybsgof.samples.columns.table import Column, option


def _ignore() -> str:
    return f"{option('count', 'none')} to ignore it"


def count_doubts(column: Column, roles: Roles, lives: Lives) -> Iterator[Doubt]:
    """The doubts that one unused column raises about the numbers of units."""
    if roles.declined("count") or roles.has("at_risk", "tested"):
        return
    values = whole_values(column, roles.table)
    if is_fraction(column.name):
        yield from _fractions(column, roles, lives)
    elif values is None and is_numeric(column) and _goes_with_failures(column, roles):
        parse_counts(column, roles.table)  # It names the cell that is not a number of units.
    elif values is None and "weights" in tokens(column.name) and is_numeric(column):
        problem = "may hold weights, which must be whole numbers of units"
        yield Doubt(f"{column} {problem}. Use {_ignore()}.", slight=True)
    elif values is not None and values.max() > 1 and not counts_rows(column.cells):
        falls = _falls_by_the_units(column, values, lives)
        if falls or tally_of(column.name) == "at_risk":
            yield from _units_at_risk(column, values, roles, lives, falls=falls)
        elif not roles.has("count", "failed") and values.max() != roles.choices.units:
            yield from _units_of_a_row(column, values, roles, lives)


def _goes_with_failures(column: Column, roles: Roles) -> bool:
    """Whether the column is named like the units among which another column counts failures."""
    counts = roles.get("failed") or roles.get("count")
    tallied = counts is not None and tally_of(counts.name) == "failed"
    kind = tally_of(column.name)
    return tallied and (kind in ("at_risk", "tested", "survivors") or may_count_units(column.name))


def _falls_by_the_units(column: Column, values: Array, lives: Lives) -> bool:
    if (
        role_of(column.name) in ("identifier", "covariate")
        or not 4 <= values.size == lives.rows.size
    ):
        return False
    in_order = bool(np.all(np.diff(lives.last_seen) >= 0))
    return in_order and np.array_equal(-np.diff(values), lives.units[:-1]) and values[-1] > 0


def _units_at_risk(
    column: Column, values: Array, roles: Roles, lives: Lives, *, falls: bool
) -> Iterator[Doubt]:
    total = lives.units.sum()
    if values.max() == total or roles.choices.units or roles.declined("at_risk"):
        return
    remedy = f"{option('units', int(values.max()))} if the others were running at the last time"
    if not falls and roles.status and is_numeric(roles[roles.status]):
        remedy = f"{option('at_risk', column.handle)} if this is a life table"
    yield Doubt(
        f"{column} looks like the units at risk, but the rows hold {total:,.0f} units. Use "
        f"{remedy}, or {_ignore()}.",
        slight=tally_of(column.name) is None,
    )


def _units_of_a_row(column: Column, values: Array, roles: Roles, lives: Lives) -> Iterator[Doubt]:
    kind = tally_of(column.name)
    if is_running_total(column.name) and not roles.status:
        remedy = "Add a column with the failures of each row"
        if np.abs(np.diff(values)).max(initial=0) > 1:
            yield Doubt(
                f"{column} looks like a running total, so a row may stand for several units. "
                f"{remedy if kind == 'survivors' else count_advice(column)}. If each row is one "
                f"failure, use {option('count', 'none')}."
            )
    elif kind == "failed" and not roles.status and not time_rank(column.name):
        yield Doubt(f"{column} may count the failures. {count_advice(column)}. Use {_ignore()}.")
    elif _is_named_like_counts(column, values) or _counts_survivors(column, values, lives):
        total = np.ptp(values) == 0 and values[0] > lives.units.sum() and not role_of(column.name)
        size = f"{option('units', int(values[0]))} if it is the size of the whole test, "
        setting = 0 < 4 * len(column.few) <= values.size and values.min() > 1
        yield Doubt(
            f"{column} may be the number of units that each row stands for. Use "
            f"{option('count', column.handle)} if so, {size if total else ''}or {_ignore()}.",
            slight=setting or values.min() >= 100,
        )


def _is_named_like_counts(column: Column, values: Array) -> bool:
    words = tokens(column.name)
    if words == ["weights"]:
        return values.min() < 100
    if words in (["w"], ["wt"], ["wts"], ["weight"]):
        return bool(np.mean(values == 1) >= 0.3)
    sized = tally_of(column.name) in ("size", "tested") and len(words) > 1
    named = may_count_units(column.name) or role_of(column.name) == "count"
    return named or sized or words in (["f"], ["fi"])


def _counts_survivors(column: Column, values: Array, lives: Lives) -> bool:
    """Whether the values are those of failures that come one by one, and survivors in groups."""
    own = values[lives.rows]
    failed, running = own[lives.right < np.inf], own[lives.right == np.inf]
    if role_of(column.name) or failed.size < 3 or not running.size or values.min() < 1:
        return False
    return bool(np.mean(failed == 1) >= 0.5 and np.median(running) >= max(5, 2 * failed.max()))


def _fractions(column: Column, roles: Roles, lives: Lives) -> Iterator[Doubt]:
    """Fractions failed that are not those of a complete sample: a curve, or only its failures."""
    values = values_of(column, roles.table)
    if values is None or roles.choices.units or not np.all(lives.right < np.inf):
        return
    values = values[lives.rows][np.argsort(lives.last_seen, kind="stable")]
    steps = np.diff(values)
    if values.size < 3 or not steps.any() or not (np.all(steps >= 0) or np.all(steps <= 0)):
        return
    last = values[-1] / (100 if values.max() > 1 else 1)
    if (1 - last if np.all(steps >= 0) else last) > 1.1 / lives.units.sum():
        yield Doubt(
            f"{column} says that some units had not failed by the last time, but every row is a "
            f"failure. If each row is one failure, give the total with {option('units')}. If the "
            f"rows are points of a curve, replace it by numbers of units. Use {_ignore()}.",
            slight=True,
        )
