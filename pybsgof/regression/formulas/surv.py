"""The left side of a formula: a time, or a call of Surv with the meaning that it has in R."""

import re
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from pybsgof.errors import DataError
from pybsgof.numerics import Array
from pybsgof.regression.formulas.columns import column, name_rows, numbers, refuse_missing
from pybsgof.regression.formulas.evaluation import Evaluator, described
from pybsgof.regression.formulas.language import Node, label, split_arguments
from pybsgof.regression.formulas.values import Basis, Factor

_SLOTS = ("time", "time2", "event", "type")
_ROLES = {
    ("right", 1): ("time",),
    ("right", 2): ("time", "event"),
    ("left", 2): ("time", "event"),
    ("interval2", 2): ("left", "right"),
    ("interval", 3): ("left", "right", "event"),
    ("counting", 3): ("entry", "time", "event"),
}
_USAGE = (
    "Surv takes one of these forms: Surv(time, status), Surv(time, status, type='left'), "
    "Surv(low, high, type='interval2'), Surv(time, time2, code, type='interval') and "
    "Surv(entry, time, status)."
)
_SURVIVOR_NAMES = re.compile("cens|susp|run.?out|alive|survived|running", re.IGNORECASE)


class LeftSide(NamedTuple):
    """What a left side says about each row of the table.

    Attributes
    ----------
    roles : dict
        For "time", "event" and "entry": the name of a column, or the values.
    limits : pair of ndarray, optional
        The limits of left- or interval-censored lives. `roles` then has one finite limit of each.
    """

    roles: dict[str, Any]
    limits: tuple[Array, Array] | None = None
    notes: tuple[str, ...] = ()

    @property
    def has_flags(self) -> bool:
        """Whether it gives a status in the codes that R's Surv takes."""
        event = self.roles.get("event")
        return isinstance(event, np.ndarray) and event.dtype == float


def left_side(node: Node, table: pd.DataFrame, coded: bool, selected: bool) -> LeftSide:
    """Evaluate a left side.

    `coded` says that the user has named the code of a failure. `selected` says that only some rows
    will be used, so that a gap in another row is no error.
    """
    kind, parts = _arguments(node)
    for role, part in parts.items():
        if role != "event" and part.calls("log", "log2", "log10", "log1p"):
            raise DataError(
                "The left side of a formula is the lifetime. Leave out the log: the model takes it."
            )
    values = {role: _values(part, table) for role, part in parts.items()}
    if kind not in ("right", "counting") and coded:
        raise DataError(f"A failure code has no meaning with Surv's type {kind!r}.")
    if "left" in parts:
        return _intervals(parts, values, table.index, selected)
    roles: dict[str, Any] = {}
    notes: list[str] = []
    for role, part in parts.items():
        found = values[role]
        if not selected and not (coded and role == "event"):
            refuse_missing(found.isna(), table.index, described(part))
        roles[role] = part.text if part.kind == "name" else found.to_numpy()
        if role == "event" and (kind == "left" or not (coded or _in_words(found))):
            roles[role], notes = _status(found, part)
        elif role == "event" and part.kind != "name":
            roles[role] = found.to_numpy(dtype=object)
    if kind != "left":
        return LeftSide(roles, None, tuple(notes))
    time = numbers(values["time"], table.index, described(parts["time"]), gaps=True)
    limits = np.where(roles["event"] == 1, time, -np.inf), time
    failed = np.where(np.isnan(roles["event"]), np.nan, 1.0)
    return LeftSide({"time": time, "event": failed}, limits, tuple(notes))


def _in_words(values: pd.Series) -> bool:
    if values.dtype.kind in "biuf":
        return False
    return bool(pd.to_numeric(pd.Series(values.dropna().unique(), dtype=object), "coerce").hasnans)


def _arguments(node: Node) -> tuple[str, dict[str, Node]]:
    """Surv's type, and its arguments by what they mean for that type."""
    if not node.calls("Surv"):
        return "right", {"time": node}
    given, named = split_arguments(node)
    free = [slot for slot in _SLOTS if slot not in named]
    named |= dict(zip(free, given, strict=False))
    found = [named[slot] for slot in _SLOTS[:3] if slot in named]
    default = Node("text", "counting" if len(found) == 3 else "right")
    kind = named.get("type", default)
    valid = len(given) <= len(free) and named.keys() <= set(_SLOTS) and "time" in named
    valid &= kind.kind == "text" and (kind.text != "interval2" or "time2" in named)
    if not valid or (kind.text, len(found)) not in _ROLES:
        raise DataError(f"{_USAGE} Got {label(node)}.")
    return kind.text, dict(zip(_ROLES[kind.text, len(found)], found, strict=True))


def _values(node: Node, table: pd.DataFrame) -> pd.Series:
    if node.kind == "name":
        return column(table, node.text, gaps=True)
    value = Evaluator(table, gaps=True).variable(node)
    if isinstance(value, Basis):
        raise DataError(f"{described(node)} must have one value for each row.")
    if isinstance(value, Factor):
        value = np.array([*value.levels, None], dtype=object)[value.codes]
    return pd.Series(value, table.index)


def _status(values: pd.Series, node: Node) -> tuple[Array, list[str]]:
    """A status in numbers as 1 and 0. R reads 1 and 2 as censored and failed if there is a 2."""
    what = described(node)
    codes = numbers(values, values.index, what, gaps=True)
    notes = []
    if 2 in codes and np.isin(codes[~np.isnan(codes)], (1, 2)).all():
        codes = codes - 1
        notes.append(f"{what} is read as R's Surv reads it: 1 is censored and 2 is a failure.")
    elif node.kind == "name" and _SURVIVOR_NAMES.search(node.text):
        notes.append(
            f"In column {node.text!r}, 1 is read as a failure. If it marks the units still "
            f"running, as the name suggests, write Surv(time, {node.text} == 0)."
        )
    elif node.kind != "name" and (codes == 1).all():
        notes.append(f"{what} is true in every row, so every unit counts as a failure.")
    require_flags(codes, values.index, what)
    return codes, notes


def require_flags(codes: Array, index: pd.Index, what: str) -> None:
    """Refuse a status that has numbers other than 0 and 1."""
    if (wrong := ~np.isin(codes, (0, 1)) & ~np.isnan(codes)).any():
        raise DataError(
            f"{what} is neither 0 nor 1 in {name_rows(index, wrong)}: use 1 for a failure and 0 "
            "for a unit still running. Other codes can be compared, as in Surv(time, status == 2)."
        )


def _intervals(
    parts: dict[str, Node], values: dict[str, pd.Series], index: pd.Index, selected: bool
) -> LeftSide:
    found = {r: numbers(values[r], index, described(p), gaps=True) for r, p in parts.items()}
    low, high = found["left"], found["right"]
    if "event" in found:
        cases = [found["event"] == code for code in range(4)]
        unknown = ~np.any(cases, axis=0) | np.isnan(low) | (cases[3] & np.isnan(high))
        if unknown.any() and not selected:
            raise DataError(
                f"Surv has a missing time or an unknown code in {name_rows(index, unknown)}. The "
                "codes are 0 (still running), 1 (exact), 2 (failed earlier) and 3 (interval)."
            )
        high = np.select([unknown, *cases], [np.nan, np.inf, low, low, high])
        low = np.where(unknown | cases[2], np.nan, low)
    failed = np.isfinite(high)
    limits = np.where(np.isfinite(low), low, -np.inf), np.where(failed, high, np.inf)
    time = np.where(failed, high, np.where(np.isfinite(low), low, np.nan))
    if np.isnan(time).any() and not selected:
        raise DataError(f"Surv has no finite limit in {name_rows(index, np.isnan(time))}.")
    return LeftSide({"time": time, "event": failed.astype(float)}, limits)
