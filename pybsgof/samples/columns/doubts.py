"""Unused columns that could change the answer, and the options that settle each doubt."""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from pybsgof.numerics import Array
from pybsgof.samples.columns.choices import STATUS_ROLES, Roles
from pybsgof.samples.columns.clocks import is_last_inspection, named_limits
from pybsgof.samples.columns.codes import (
    NOTHING,
    as_code,
    few_codes,
    looks_like_flags,
    mentions_censoring,
    names_outcomes,
    names_sides,
    outcome_of,
)
from pybsgof.samples.columns.dates import holds_dates
from pybsgof.samples.columns.entry import names_entry, speaks_of_truncation
from pybsgof.samples.columns.lives import Lives
from pybsgof.samples.columns.names import (
    fold,
    is_failure_mode,
    is_running_total,
    may_count_units,
    role_of,
    tally_of,
    time_rank,
    time_unit,
    tokens,
)
from pybsgof.samples.columns.numbers import (
    counts_rows,
    is_missing,
    is_numeric,
    values_of,
    whole_values,
)
from pybsgof.samples.columns.roles import may_be_remarks
from pybsgof.samples.columns.status import count_advice
from pybsgof.samples.columns.table import Column, labels, option, options

_HINTS = re.compile("cens|fail|stat(?!i)|falh|fall|result|caus")
_FLAG_NAMES = re.compile(
    r"^(d|di|c|s|f|y|ev|ind|ok|flag|code|indicator|mark|done|complete\w*|pass\w*)$|status|cens|"
    "fail|susp|delta|event(?!s)|dead|death|died|fal[hl]|estado|remov|withdr|run.?out|alive|surviv|"
    "running|observed|broken|romp|quebr|rotur|situa|result|outcome"
)


class Doubt(NamedTuple):
    """What a column may mean, and the options for it. A slight doubt rests on its values alone."""

    text: str
    slight: bool = False


def doubts(roles: Roles, lives: Lives) -> Iterator[Doubt]:
    """The doubts that the unused columns raise about this reading."""
    if not roles.has(*STATUS_ROLES, "removed", "failed", "failure_times") and not roles.declined(
        *STATUS_ROLES, "removed"
    ):
        yield from _possible_statuses(roles, lives)
    for column in roles.free:
        if not roles.declined("count"):
            yield from _possible_counts(column, roles, lives)
        if not roles.has("entry") and not roles.declined("entry"):
            yield from _possible_entry(column, roles, lives)
        if not roles.asked("time"):
            _refuse_mixed_units(column)
    if not roles.asked("time", "left", "right", "start", "end"):
        yield from _other_clocks(roles)


def _possible_statuses(roles: Roles, lives: Lives) -> Iterator[Doubt]:
    if "left" in roles and not np.any(lives.left == lives.right) and np.any(lives.right == np.inf):
        return  # The limits say all.
    free = [
        c
        for c in roles.free
        if may_be_remarks(c) and not holds_dates(c) and not speaks_of_truncation(c)
    ]
    for column in sorted(free, key=lambda column: not names_outcomes(column)):
        longest = _marks_the_longest(column, lives)
        if not (names_outcomes(column) or longest or _may_mark_censoring(column)):
            continue
        named = _FLAG_NAMES.search(fold(column.name)) or not column.name
        yield Doubt(
            f"{column} may say which units were censored. {_status_advice(column)}, or "
            f"{option('event', 'none')} to ignore it.",
            slight=not (named or longest or names_outcomes(column) or mentions_censoring(column)),
        )


def _status_advice(column: Column) -> str:
    name = column.handle
    if names_sides(column):
        return f"Use {option('event', name)} if it gives the kind of censoring"
    if is_numeric(column) or looks_like_flags(column) or not column.few:
        counts = (
            f", {option('removed', name)} if it counts withdrawals" if is_numeric(column) else ""
        )
        return (
            f"Use {option('event', name)} if it marks the failures, {option('censored', name)} if "
            f"it marks the others{counts}"
        )
    written = [cell for cell in column.few if cell not in ("", "-")]
    failed = [c for c in written if not _is_nothing(c) and outcome_of(fold(c)) is not False]
    known = [cell for cell in failed if outcome_of(fold(cell))]
    if failed and (known or is_failure_mode(column.name)):
        codes = ",".join(failed if is_failure_mode(column.name) else known)
        once = (
            f" (add {option('left', 'zero')} if each unit was tested only once)"
            if "pass" in few_codes(column)
            else ""
        )
        return f"Use {options(event=name, failure=codes)} if those are the failures{once}"
    return (
        f"Use {option('censored', name)} if its marks or remarks are on the censored units, "
        f"{option('event', name)} with {option('failure')} to list the codes of the failures"
    )


def _is_nothing(cell: str) -> bool:
    return is_missing(cell) or as_code(cell) in NOTHING


def _may_mark_censoring(column: Column) -> bool:
    codes = set(column.few or column.cells[:500])
    if len(codes) < 2 or counts_rows(column.cells):
        return False
    if mentions_censoring(column) or names_sides(column):
        return True
    removals = "0" in codes and all(code.isdigit() for code in codes - {""})
    signs = codes <= {"", "*", "+", "x", "X"}
    # A unit with no failure mode did not fail.
    blanks, mode = any(map(_is_nothing, codes)), is_failure_mode(column.name)
    two = "S" in codes if mode else len(codes) == 2
    telling = (mode or bool(_HINTS.search(fold(column.name)))) and (two or blanks)
    return looks_like_flags(column) or removals or signs or telling


def _marks_the_longest(column: Column, lives: Lives) -> bool:
    """Whether the units of the longest time, and no others, carry a mark, as runouts do."""
    if len(column.few) != 2 or lives.rows.size < 4:
        return False
    level, time = column.levels[0][lives.rows], lives.last_seen
    longest = time == time.max()
    if is_numeric(column) and (longest.sum() < 2 or not looks_like_flags(column)):
        return False
    return any(np.array_equal(level == code, longest) for code in (0, 1))


def _possible_counts(column: Column, roles: Roles, lives: Lives) -> Iterator[Doubt]:
    values, kind = whole_values(column, roles.table), tally_of(column.name)
    ignore = f"{option('count', 'none')} to ignore it"
    if values is None or values.max() <= 1 or counts_rows(column.cells):
        if values is None and "weights" in tokens(column.name) and is_numeric(column):
            yield Doubt(
                f"{column} may hold weights, which must be whole numbers of units. Use {ignore}.",
                True,
            )
        return
    total, named = lives.units.sum(), role_of(column.name) in ("identifier", "covariate")
    falls = not named and _falls_by_the_units(values, lives)
    if roles.has("at_risk", "tested") or (
        values.max() == total and (falls or kind in ("at_risk", "tested"))
    ):
        return
    if (
        (falls or kind == "at_risk")
        and roles.choices.units is None
        and not roles.declined("at_risk")
    ):
        remedy = f"{option('units', int(values.max()))} if the others were running at the last time"
        if not falls and roles.status and is_numeric(roles[roles.status]):
            remedy = f"{option('at_risk', column.handle)} if this is a life table"
        yield Doubt(
            f"{column} looks like the units at risk, but the rows hold {total:,.0f} units. Use "
            f"{remedy}, "
            f"or {ignore}.",
            slight=kind is None,
        )
    elif roles.has("count", "failed") or (
        roles.choices.units is not None
        and kind in ("at_risk", "size")
        and values.max() == roles.choices.units
    ):
        return
    elif is_running_total(column.name) and not roles.status:
        if np.abs(np.diff(values)).max(initial=0) > 1:
            remedy = (
                count_advice(column)
                if kind != "survivors"
                else "Add a column with the failures of each row"
            )
            yield Doubt(
                f"{column} looks like a running total, so a row may stand for several units. "
                f"{remedy}. If each row is one failure, use {option('count', 'none')}."
            )
    elif kind == "failed" and not roles.status and not time_rank(column.name):
        yield Doubt(f"{column} may count the failures. {count_advice(column)}. Use {ignore}.")
    elif _may_be_counts(column, values, lives):
        whole = np.ptp(values) == 0 and values[0] > total and role_of(column.name) != "count"
        size = (
            f"{option('units', int(values[0]))} if it is the size of the whole test, "
            if whole
            else ""
        )
        yield Doubt(
            f"{column} may be the number of units that each row stands for. Use "
            f"{option('count', column.handle)} if so, {size}or {ignore}.",
            slight=values.min() >= 100
            or (0 < 4 * len(column.few) <= values.size and values.min() > 1),
        )


def _falls_by_the_units(values: Array, lives: Lives) -> bool:
    if values.size != lives.rows.size or values.size < 4 or np.any(np.diff(lives.last_seen) < 0):
        return False
    return np.array_equal(-np.diff(values), lives.units[:-1]) and values[-1] > 0


def _may_be_counts(column: Column, values: Array, lives: Lives) -> bool:
    words = tokens(column.name)
    if role_of(column.name) == "failures":
        return False
    if may_count_units(column.name) or (
        tally_of(column.name) in ("size", "tested") and len(words) > 1
    ):
        return True
    if words in (["f"], ["fi"]) or (role_of(column.name) == "count" and words != ["weights"]):
        return True
    if words in (["w"], ["wt"], ["wts"], ["weight"], ["weights"]) and np.mean(values == 1) >= 0.3:
        return True
    if words == ["weights"] and values.min() < 100:
        return True
    # Failures come one by one, and survivors in groups.
    failed, running = (
        values[lives.rows[rows]] for rows in (lives.right < np.inf, lives.right == np.inf)
    )
    if role_of(column.name) or failed.size < 3 or not running.size or values.min() < 1:
        return False
    return bool(np.mean(failed == 1) >= 0.5 and np.median(running) >= max(5, 2 * failed.max()))


def _possible_entry(column: Column, roles: Roles, lives: Lives) -> Iterator[Doubt]:
    ages, ignore = values_of(column, roles.table), f"{option('entry', 'none')} to ignore it"
    if speaks_of_truncation(column) and not all(
        _is_nothing(c) or as_code(c) in ("0", "exact", "no", "false") for c in column.few or "1"
    ):
        yield Doubt(
            f"{column} says that some lifetimes are truncated. Left truncation needs the ages at "
            f"entry, named with {option('entry')}; right truncation cannot be analysed. "
            f"Use {ignore}."
        )
    if ages is None or not np.any(ages > 0) or "start" in roles:
        return
    others = (values_of(other, roles.table) for other in roles.free if other is not column)
    own, time = ages[lives.rows], lives.last_seen
    words = set(tokens(column.name))
    started = bool(words & {"start", "tstart", "begin", "initial", "inicio", "inicial", "t0"})
    started &= len(words) == 1 or bool(time_rank(column.name))
    started &= not counts_rows(column.cells) and not looks_like_flags(column)
    if not (started or names_entry(column)):
        return
    if any(
        end is not None and np.mean(np.isclose(end[lives.rows], own + time)) > 0.9 for end in others
    ) and (started or roles.asked("time")):
        return  # The time runs from this column to another.
    if np.all(own <= time):
        yield Doubt(
            f"{column} may be the age at which observation began. Use "
            f"{option('entry', column.handle)} if so, or {ignore}.",
            slight=True,
        )
    elif names_entry(column):
        yield Doubt(
            f"{column} is named like an age at entry, but is often larger than the time. Late "
            f"entry needs the times as ages too. Add the entry to them, or use {ignore}.",
            slight=True,
        )


def _other_clocks(roles: Roles) -> Iterator[Doubt]:
    if "time" in roles and (limits := named_limits(roles)):
        yield Doubt(
            f"the limits {labels(limits)} and {roles['time']} both describe the lifetimes. Use "
            f"{options(left=limits[0].handle, right=limits[1].handle)} or "
            f"{option('time', roles['time'].handle)}.",
            slight=True,
        )
    for column in filter(is_last_inspection, roles.free if "time" in roles else ()):
        yield Doubt(
            f"{column} is named like a lower limit, but is later than the time in some rows. "
            f"Correct them, or use {option('left', 'none')} to ignore it.",
            slight=True,
        )
    for column in roles.free if "start" in roles else ():
        if (
            is_numeric(column)
            and not role_of(column.name)
            and len(set(column.cells[:50])) > max(2, 0.8 * len(column.cells[:50]))
            and not counts_rows(column.cells)
        ):
            yield Doubt(
                f"the lifetimes may be in {column}, or between the dates. Use "
                f"{option('time', column.handle)} or "
                f"{options(start=roles['start'].handle, end=roles['end'].handle)}."
            )


def _refuse_mixed_units(column: Column) -> None:
    cells = [cell for cell in column.few if cell]
    if any(len(cell) > 1 for cell in cells) and all(map(time_unit, cells)):
        same = [not cell or time_unit(cell) == time_unit(cells[0]) for cell in column.few]
        column.require(
            np.array(same)[column.levels[0]],
            f"is another unit than {cells[0]!r}. Convert the times to one unit or, if they are in "
            f"one, name their column with {option('time')}",
        )
