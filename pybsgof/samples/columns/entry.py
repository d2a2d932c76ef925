"""The age at which each unit came under observation: late entry, or left truncation."""

import numpy as np

from pybsgof.numerics import Array
from pybsgof.samples.columns.choices import Roles
from pybsgof.samples.columns.codes import as_code
from pybsgof.samples.columns.names import fold, role_of, tokens
from pybsgof.samples.columns.numbers import counts_rows, is_missing, is_numeric, parse, values_of
from pybsgof.samples.columns.table import Column


def speaks_of_truncation(column: Column) -> bool:
    """Whether the column's name does."""
    return "trunc" in fold(column.name)


def names_entry(column: Column) -> bool:
    """Whether the column is named like an age at entry, and is not the number of a record."""
    numbered = counts_rows(column.cells) and not speaks_of_truncation(column)
    return role_of(column.name) == "entry" and is_numeric(column) and not numbered


def find_entry(roles: Roles) -> None:
    """Take the ages at entry, and the column that says which rows they apply to."""
    if roles.declined("entry"):
        return
    found = [] if "entry" in roles else list(filter(names_entry, roles.free))
    if len(found) > 1:  # "Truncation time" beside a "Truncation indicator" of 0 and 1.
        found = [column for column in found if not set(column.few or ["?"]) <= {"0", "1"}]
    if len(found) == 1 and not _is_flag(found[0]):
        roles["entry"] = found[0]
    marks = [c for c in roles.free if speaks_of_truncation(c) and not is_numeric(c) and c.few]
    if "entry" in roles and len(marks) == 1:
        roles["truncation"] = marks[0]


def _is_flag(column: Column) -> bool:
    plain = len(tokens(column.name)) == 1 or "indicator" in tokens(column.name)
    return plain and set(column.few) == {"0", "1"}


def release_unlikely_entry(roles: Roles) -> None:
    """Give up an entry, taken by its name, that is often past the end of the lifetime."""
    if "entry" not in roles or roles.asked("entry") or "time" not in roles:
        return
    ages, times = (values_of(roles[role], roles.table) for role in ("entry", "time"))
    if ages is not None and times is not None and np.mean(ages > times) > 0.2:
        del roles["entry"]


def entry_ages(roles: Roles) -> Array:
    """Each row's age at entry, with 0 for a unit that was seen from the start."""
    column = roles["entry"]
    ages = parse(column, roles.table).values
    if "truncation" in roles:
        ages = np.where(_is_truncated(roles["truncation"]), ages, 0)
    elif speaks_of_truncation(column) and np.isnan(ages).any():
        roles.table.notes.append(f"A missing value in {column} was taken as no truncation.")
        ages = np.where(np.isnan(ages), 0, ages)
    problem = "is not an age at entry. Write 0 for a unit that was seen from the start"
    column.require(np.isfinite(ages) & (ages >= 0), problem)
    return ages


def _is_truncated(column: Column) -> Array:
    index, cells = column.levels
    codes = [as_code(cell).removesuffix("truncated") or "left" for cell in cells]
    kinds = np.array(
        ["no" if is_missing(cell) else code for cell, code in zip(cells, codes, strict=True)]
    )[index]
    column.require(kinds != "right", "means right truncation. Only left truncation can be analysed")
    late = np.isin(kinds, ("left", "yes", "true", "y"))
    early = np.isin(kinds, ("exact", "no", "false", "n", "not", "un"))
    column.require(late | early, "is not a kind of truncation. Use Left or None")
    return late
