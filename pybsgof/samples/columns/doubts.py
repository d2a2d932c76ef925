"""Unused columns that could change the answer, and the options that settle each doubt."""

import re
from collections.abc import Iterator

import numpy as np

from pybsgof.samples.columns.choices import STATUS_ROLES, Doubt, Roles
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
from pybsgof.samples.columns.count_doubts import count_doubts
from pybsgof.samples.columns.dates import holds_dates
from pybsgof.samples.columns.entry import names_entry, speaks_of_truncation
from pybsgof.samples.columns.lives import Lives
from pybsgof.samples.columns.names import (
    fold,
    is_failure_mode,
    role_of,
    time_rank,
    time_unit,
    tokens,
)
from pybsgof.samples.columns.numbers import (
    counts_rows,
    is_missing,
    is_numeric,
    values_of,
)
from pybsgof.samples.columns.roles import may_be_remarks
from pybsgof.samples.columns.table import Column, labels, option, options

_HINTS = re.compile("cens|fail|stat(?!i)|falh|fall|result|caus")
_FLAG_NAMES = re.compile(
    r"^(d|di|c|s|f|y|ev|ind|ok|flag|code|indicator|mark|done|complete\w*|pass\w*)$|status|cens|"
    "fail|susp|delta|event(?!s)|dead|death|died|fal[hl]|estado|remov|withdr|run.?out|alive|surviv|"
    "running|observed|broken|romp|quebr|rotur|situa|result|outcome"
)


def doubts(roles: Roles, lives: Lives) -> Iterator[Doubt]:
    """The doubts that the unused columns raise about this reading."""
    statuses = (*STATUS_ROLES, "removed")
    if not roles.has(*statuses, "failed", "failure_times") and not roles.declined(*statuses):
        yield from _possible_statuses(roles, lives)
    for column in roles.free:
        yield from count_doubts(column, roles, lives)
        if not roles.has("entry") and not roles.declined("entry"):
            yield from _possible_entry(column, roles, lives)
        if not roles.asked("time"):
            _refuse_mixed_units(column)
    if not roles.asked("time", "left", "right", "start", "end"):
        yield from _other_clocks(roles)


def inspection_cautions(roles: Roles, lives: Lives) -> list[str]:
    """A caution for failures that are taken as exact, though the times are named inspections."""
    named = "time" in roles and re.search("insp|read.?out", fold(roles["time"].name))
    if not named or roles.asked("left") or not np.any(lives.left == lives.right):
        return []
    return [
        f"The failures were taken to happen exactly at the times in {roles['time']}. If they were "
        f"only found then, use {option('left', 'previous')} for units that were inspected each "
        f"time, or {option('left', 'zero')} for units inspected once. If the times are exact, use "
        f"{option('left', 'none')}."
    ]


def _possible_statuses(roles: Roles, lives: Lives) -> Iterator[Doubt]:
    if "left" in roles and not np.any(lives.left == lives.right) and np.any(lives.right == np.inf):
        return  # The limits say all.
    others = holds_dates, speaks_of_truncation, _names_a_start
    free = [c for c in roles.free if may_be_remarks(c) and not any(test(c) for test in others)]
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


def _names_a_start(column: Column) -> bool:
    words = set(tokens(column.name))
    started = bool(words & {"start", "tstart", "begin", "initial", "inicio", "inicial", "t0"})
    timed = len(words) == 1 or bool(time_rank(column.name))
    return started and timed and not counts_rows(column.cells) and not looks_like_flags(column)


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
    started = _names_a_start(column)
    if not (started or names_entry(column)):
        return
    ends = (end[lives.rows] for end in others if end is not None)
    if (started or roles.asked("time")) and any(
        np.isclose(e, own + time).mean() > 0.9 for e in ends
    ):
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
