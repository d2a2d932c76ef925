"""Draws groups of like units at a cost that follows their failures, however many they are.

In the blocks drawn here a column keeps its covariates in every sample, and `count` says how many
units it holds in each. Columns that a sample does not need hold none.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from pybsgof.errors import DataError
from pybsgof.numerics import Array
from pybsgof.samples.base import check_failures
from pybsgof.samples.units import UnitBlock, at, group_numbers

_MOST_BY_LOT = 10**9


def pick(values: Array, columns: Array) -> Array:
    """The `values` in each sample's own `columns`. Either may have one row for all."""
    return values[0, columns] if len(values) == 1 else np.take_along_axis(values, columns, axis=-1)


def like_units(units: UnitBlock, *keys: Array) -> tuple[UnitBlock, Array]:
    """One column for the units alike in covariates, entry and `keys`; and where each unit went."""
    known = [*keys, *(field[0] for field in (units.entry, units.x) if field is not None)]
    group = group_numbers(np.column_stack([np.zeros(units.left.size), *known]))
    first = np.unique(group, return_index=True)[1]
    return replace(units.columns(first), count=np.bincount(group, units.weight[0])[None]), group


def hazard_since_entry(law: Any, units: UnitBlock, time: Array) -> Array:
    """The cumulative hazard that `units` meet between their entry and `time`."""
    law = at(law, units.x)
    hazard = law.cumulative_hazard(time)
    if units.entry is None:
        return hazard
    return np.where(time > units.entry, hazard - law.cumulative_hazard(units.entry), 0.0)


def bounded(end: Array, law: Any, units: UnitBlock) -> Array:
    """Where some units never fail, a follow-up without an end stops at the last observed time."""
    endless = end == np.inf
    if endless.any() and np.isinf(at(law, units.x).inverse_cumulative_hazard(30.0)).any():
        return np.where(endless, units.left.max(axis=-1, keepdims=True), end)
    return end


def binomial(generator: np.random.Generator, count: Array, chance: Array, size: int) -> Array:
    """How many of `count` units fail in each of `size` samples. An undefined chance gives none."""
    chance = np.minimum(np.fmax(chance, 0.0), 1.0)
    shape = np.broadcast_shapes((size, 1), count.shape, chance.shape)
    return generator.binomial(count.astype(np.int64, copy=False), chance, shape)


def by_lot(generator: np.random.Generator, count: Array, wanted: float) -> Array:
    """Take `wanted` units, or all if there are fewer, at random from each row's groups."""
    rest = count.sum(axis=-1)
    needed = np.minimum(rest, int(wanted))
    if np.array_equal(needed, rest):
        return count.copy()
    if count.shape[-1] > 1 and rest.max() > _MOST_BY_LOT:
        raise DataError(
            f"Withdrawals from several groups are simulated for at most {_MOST_BY_LOT:,} units."
        )
    taken = np.empty_like(count)
    for group, here in enumerate(count.T[:-1]):
        rest = rest - here
        taken[:, group] = generator.hypergeometric(here, rest, needed)
        needed = needed - taken[:, group]
    taken[:, -1] = needed
    return taken


def _failure_columns(failures: Array, x: Array | None) -> tuple[Array, Array]:
    """Give each failure a column: return its group, and which columns are in use."""
    kinds = np.zeros(failures.shape[-1], dtype=int) if x is None else group_numbers(x[0])
    order, ends = np.argsort(kinds, kind="stable"), np.cumsum(np.bincount(kinds))
    failures = failures[:, order]
    totals = np.add.reduceat(failures, np.append(0, ends[:-1]), axis=-1)
    widths = totals.max(axis=0)
    widths[0] = max(widths[0], 1)
    check_failures(widths.sum())
    repeats = np.insert(failures, ends, widths - totals, axis=-1)
    places = np.repeat(np.tile(np.arange(repeats.shape[-1]), len(repeats)), repeats.ravel())
    place = places.reshape(len(repeats), -1)
    used = np.insert(np.ones(order.size, dtype=bool), ends, False)
    return np.insert(order, ends, order[ends - 1])[place], used[place]


def draw_failures(
    law: Any, generator: np.random.Generator, size: int, groups: UnitBlock, end: Array
) -> tuple[Array, Array, Array, Array]:
    """Watch each group up to its `end`, and draw only the lives that end before.

    Returns the survivors of each group; then, with a column for each failure, its time, its group
    and whether the column is in use.
    """
    chance = -np.expm1(-hazard_since_entry(law, groups, end))
    failures = binomial(generator, groups.weight, chance, size)
    group, used = _failure_columns(failures, groups.x)
    law = at(law, None if groups.x is None else groups.x[:, group[0]])
    hazard = -np.log1p(-pick(chance, group) * generator.random(group.shape))
    if groups.entry is not None:
        hazard += law.cumulative_hazard(pick(groups.entry, group))
    life = np.minimum(law.inverse_cumulative_hazard(hazard), pick(end, group))
    return groups.weight - failures, np.where(used, life, pick(groups.left, group)), group, used


def draw_groups(
    law: Any, generator: np.random.Generator, size: int, groups: UnitBlock, end: Array
) -> tuple[UnitBlock, Array]:
    """`draw_failures` as a block, and the group that each of its columns comes from."""
    survivors, life, group, used = draw_failures(law, generator, size, groups, end)
    own = np.broadcast_to(np.arange(survivors.shape[-1]), survivors.shape)
    seen = np.broadcast_to(np.where(end < np.inf, end, groups.left), survivors.shape)
    source = np.hstack([group, own])
    block = UnitBlock(
        np.hstack([life, seen]),
        np.hstack([life, np.full(seen.shape, np.inf)]),
        np.hstack([used, survivors]),
        None if groups.entry is None else pick(groups.entry, source),
        None if groups.x is None else groups.x[:, source[0]],
    )
    return block, source


def draw_planned(
    law: Any, generator: np.random.Generator, size: int, groups: UnitBlock, scheme: Array
) -> UnitBlock:
    """Draw a test of groups with covariates that withdraws ``scheme[i]`` units at failure i."""
    assert groups.x is not None
    alive = np.repeat(groups.weight.astype(np.int64), size, axis=0)
    kinds, spent = np.arange(alive.shape[-1]), np.zeros(alive.shape)
    times, owners, stops, withdrawn = [], [], [], []
    last = np.union1d(np.flatnonzero(scheme), [scheme.size - 1])
    for run, removed in zip(np.diff(last, prepend=-1), scheme[last], strict=True):
        # The next `run` failures of the test are among the next `run` of each group.
        at_risk = np.maximum(alive[..., None] - np.arange(run), 0)
        steps = generator.standard_exponential(at_risk.shape) / at_risk
        hazard = (spent[..., None] + np.cumsum(steps, axis=-1)).reshape(size, -1)
        life = law.at(np.repeat(groups.x, run, axis=1)).inverse_cumulative_hazard(hazard)
        first = np.argpartition(life, run - 1, axis=-1)[:, :run]
        times.append(np.take_along_axis(life, first, axis=-1))
        owners.append(first // run)
        alive -= (owners[-1][..., None] == kinds).sum(axis=1)
        stops.append(np.broadcast_to(times[-1][:, -1:], alive.shape))
        withdrawn.append(by_lot(generator, alive, removed))
        alive -= withdrawn[-1]
        spent = law.at(groups.x).cumulative_hazard(stops[-1])
    owner, seen = np.hstack(owners), np.hstack(stops)
    group, used = _failure_columns((owner[..., None] == kinds).sum(axis=1), groups.x)
    life = pick(groups.left, group)
    life[used] = pick(np.hstack(times), np.argsort(owner, axis=-1)).ravel()
    return UnitBlock(
        np.hstack([life, seen]),
        np.hstack([life, np.full(seen.shape, np.inf)]),
        np.hstack([used, *withdrawn]).astype(float),
        x=groups.x[:, np.append(group[0], np.tile(kinds, len(stops)))],
    )
