"""Warns where one distribution would pool lives that an unused column tells apart."""

import shlex
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from pybsgof import syntax
from pybsgof.numerics import Array
from pybsgof.samples.columns.association import Pooled, between_groups, pool, trend
from pybsgof.samples.columns.choices import Roles
from pybsgof.samples.columns.codes import lists_modes, looks_like_flags
from pybsgof.samples.columns.dates import holds_dates
from pybsgof.samples.columns.lives import Lives
from pybsgof.samples.columns.names import (
    is_age,
    is_failure_mode,
    is_fraction,
    is_running_total,
    role_of,
    tally_of,
    time_rank,
    tokens,
)
from pybsgof.samples.columns.numbers import counts_rows, values_of
from pybsgof.samples.columns.table import Column, labels, plural

LEVEL = 0.01
"""The chance of a false alarm that all the tests of one table share."""
_LEAST_DEVIANCE = 0.005
"""Per failure. It is that of two equal groups whose hazards differ by 15 %."""
_MOST_GROUPS = 30
_MOST_COLUMNS = 50


class _Factor(NamedTuple):
    """An unused column, with the group of each life, or -1 where it has none."""

    column: Column
    group: Array
    ordered: bool
    mode: bool
    """Whether it describes the failures only, so that it cannot be known beforehand."""


def pooling_cautions(roles: Roles, lives: Lives, entry: Array | None) -> list[str]:
    """The cautions for a sample that is analysed as one population."""
    if repeated := _repeated_unit(roles, lives):
        return [
            f"Several rows of {roles.table.source} belong to one unit of {repeated}, with rising "
            "times and the last one censored. They look like recurrent failures, which are not "
            "independent lifetimes. Keep each unit's first row, or use the times between failures."
        ]
    if roles.covariates or roles.choices.mode or np.sum(lives.units[lives.right < np.inf]) < 3:
        return []
    columns = [
        *roles.free[:_MOST_COLUMNS],
        *(c for c in roles.values() if lists_modes(c) and roles.choices.failure is None),
    ]
    factors = [factor for column in columns if (factor := _factor(column, roles, lives))]
    pvalues = dict(zip([f.column for f in factors], _pvalues(factors, lives, entry), strict=True))
    found = sorted(
        (f for f in factors if pvalues[f.column] * len(factors) < LEVEL),
        key=lambda f: pvalues[f.column],
    )
    modes, others = [f for f in found if f.mode], [f for f in found if not f.mode]
    cautions = [_covariate_caution(others, roles, pvalues[others[0].column])] if others else []
    return cautions + [_mode_caution(f.column, roles, pvalues[f.column]) for f in modes[:1]]


def _repeated_unit(roles: Roles, lives: Lives) -> Column | None:
    if not roles.status or "count" in roles or "left" in roles:
        return None
    for column in roles.free:
        if role_of(column.name) == "identifier" or tokens(column.name)[:1] in (
            ["system"],
            ["engine"],
        ):
            unit = column.levels[0][lives.rows]
            order = np.argsort(unit, kind="stable")
            same = np.diff(unit[order]) == 0
            failed, rising = (lives.right < np.inf)[order], np.diff(lives.last_seen[order]) >= 0
            if (
                same.sum() >= 5
                and (~same).sum() >= 3
                and np.array_equal(failed, np.append(same, False))
                and rising[same].all()
            ):
                return column
    return None


def _factor(column: Column, roles: Roles, lives: Lives) -> _Factor | None:
    """The column as groups, unless it only labels the rows or restates their lifetimes."""
    if not _may_explain(column):
        return None
    failed, values = lives.right < np.inf, values_of(column, roles.table)
    values = None if values is None else values[lives.rows]
    setting = role_of(column.name) == "covariate"
    mode = not setting and _is_outcome(column, lives, values)
    if values is None or mode:
        group = column.levels[0][lives.rows]
        if np.unique(group).size > min(_MOST_GROUPS, max(lives.units.sum() / 2, 2)):
            return None
        group = np.where(failed, group, -1) if mode else group
    else:
        measured_at_failure = np.any(~failed) and np.isnan(values[~failed]).all()
        if measured_at_failure or (
            not setting and _restates_the_time(values[failed], lives.last_seen[failed])
        ):
            return None
        edges = np.unique(values[~np.isnan(values)])
        if edges.size > _MOST_GROUPS:
            edges = edges[np.linspace(0, edges.size - 1, _MOST_GROUPS + 1).astype(int)[1:]]
        group = np.where(np.isnan(values), -1, np.searchsorted(edges, values))
    if np.count_nonzero(np.bincount(group + 1)[1:]) < 2:
        return None
    return _Factor(column, group, ordered=values is not None and not mode, mode=mode)


def _may_explain(column: Column) -> bool:
    """Whether the column can be a condition of the units, and not their label, count or time."""
    role = role_of(column.name)
    if role not in (None, "covariate", "event") or (role is None and tally_of(column.name)):
        return False
    recurring = 0 < 3 * len(column.few) <= len(column.cells)
    clock = time_rank(column.name) and not is_age(column.name) and not recurring
    totals = is_running_total(column.name) or is_fraction(column.name)
    return not (clock or totals or counts_rows(column.cells) or holds_dates(column))


def _is_outcome(column: Column, lives: Lives, values: Array | None) -> bool:
    """Whether the column says how each unit ended: no label stands for both kinds of unit."""
    if not column.few:
        return False
    label, failed = column.levels[0][lives.rows], lives.right < np.inf
    running = np.unique(label[~failed])
    if np.isin(running, label[failed]).any():
        return False
    coded = values is None or looks_like_flags(column) or not values[~failed].any()
    return is_failure_mode(column.name) or (running.size == 1 and coded)


def _restates_the_time(values: Array, time: Array) -> bool:
    """Whether the values are a function of the time, as its logarithm or its rank is."""
    values, time = values[:2000], time[:2000]
    steps = [np.diff(values[np.lexsort((sign * values, time))]) for sign in (1, -1)]
    monotone = not np.any(steps[0] < 0) or not np.any(steps[1] > 0)
    return monotone and np.unique(values).size > 0.6 * np.unique(time).size


def _pvalues(factors: list[_Factor], lives: Lives, entry: Array | None) -> Iterator[float]:
    failures = lives.units * (lives.right < np.inf)
    pools: dict[bytes, Pooled] = {}
    for factor in factors:
        known = (factor.group >= 0) & (lives.units > 0)
        if failures[known].sum() < 3:
            yield 1.0
            continue
        if known.tobytes() not in pools:
            ages = None if entry is None else entry[known]
            pools[known.tobytes()] = pool(
                lives.left[known], lives.right[known], lives.units[known], ages
            )
        pooled, group = pools[known.tobytes()], factor.group[known]
        groups = np.count_nonzero(np.bincount(group))
        tests = [trend(pooled, group)] if factor.ordered or groups == 2 else []
        if not tests or (2 < groups <= 12 and 3 * groups <= lives.units.sum()):
            tests.append(between_groups(pooled, group))
        shares = (1,) if len(tests) == 1 else (0.8, 0.2)  # Most effects of a number are monotone.
        least = _LEAST_DEVIANCE * failures[known].sum()
        yield min(
            test.pvalue / share if test.deviance >= least else 1.0
            for test, share in zip(tests, shares, strict=True)
        )


def _evidence(pvalue: float) -> str:
    return f"log-rank test, p {'< 0.0001' if pvalue < 1e-4 else f'= {pvalue:.2g}'}"


def _covariate_caution(factors: list[_Factor], roles: Roles, pvalue: float) -> str:
    columns = [factor.column for factor in factors]
    formula = "~ " + " + ".join(_term(factor, roles) for factor in factors[:4])
    advice = _call(roles, "regress", "regress", "formula", formula)
    if len(columns) == 1 and columns[0].few:
        groups = _call(roles, "fit", "fit_groups", "by", columns[0].handle)
        advice += f" or {groups}"
    return (
        f"The lifetimes depend on {plural('column', len(columns))} {labels(columns)} "
        f"({_evidence(pvalue)}), which this analysis ignores. One distribution for all the rows "
        f"mixes different populations. Instead, run {advice}"
    )


def _mode_caution(column: Column, roles: Roles, pvalue: float) -> str:
    return (
        f"The failure modes in {column} occur at different ages ({_evidence(pvalue)}), so one "
        "distribution for all the failures may predict badly. To fit each mode, run "
        + _call(roles, "fit", "fit_modes", "mode", column.handle)
    )


def _term(factor: _Factor, roles: Roles) -> str:
    """A column in a formula. Lives usually follow a power of a stress, a voltage or a load."""
    column = factor.column
    name = column.name or f"column{column.position}"
    name = name if name.isidentifier() else f"`{name}`"
    values = values_of(column, roles.table)
    words = set(tokens(column.name))
    power = bool(words & {"stress", "strain", "load", "voltage", "volts", "pressure", "work"})
    if values is not None and words & {
        "plant",
        "batch",
        "lot",
        "group",
        "vendor",
        "machine",
        "site",
    }:
        return f"factor({name})"
    return f"log({name})" if power and values is not None and np.all(values > 0) else name


def _call(roles: Roles, command: str, function: str, name: str, value: str) -> str:
    """The command or the call that repeats the user's options and adds one."""
    choices = roles.choices
    given = {**choices.columns, "failure": choices.failure, "where": choices.where or None}
    given |= {"until": choices.until, "date_order": choices.date_order}
    if not syntax.in_command():
        kept = "".join(f", {syntax.option(k, v)}" for k, v in given.items() if v is not None)
        first = f"{value!r}, table" if name == "formula" else f"table, {syntax.option(name, value)}"
        return f"pybsgof.{function}({first}{kept})"
    flags = [
        syntax.option(key, one)
        for key, values in (given | dict(choices.file_options)).items()
        if values is not None
        for one in (values if key == "where" and isinstance(values, list | tuple) else [values])
    ]
    return " ".join(
        ["pybsgof", command, shlex.quote(choices.path), syntax.option(name, value), *flags]
    )
