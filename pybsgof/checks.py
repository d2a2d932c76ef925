"""Checks of users' arguments, with messages that name the argument and the place."""

import difflib
import math
import numbers
import reprlib
import sys
from collections.abc import Iterable
from typing import Any

import numpy as np

from pybsgof import syntax
from pybsgof.errors import DataError
from pybsgof.numerics import Array


def choose(name: Any, options: Iterable[str], what: str) -> str:
    """Return the option that `name` spells, whatever its case and its dashes or spaces.

    The error suggests an option only for a slip of the keyboard or a name cut short. Any other
    name that looks alike, as "pois" looks like "logis", means another thing.
    """
    known = {_spelling(option): option for option in options}
    given = _spelling(str(name))
    if isinstance(name, str) and given in known:
        return known[given]
    initials = "".join(word[:1] for word in given.split("_"))
    likely = difflib.get_close_matches(given, known, n=5, cutoff=0.5)
    nearest = (
        [option for option in known if len(initials) > 1 and option == initials]
        or [option for option in likely if _slips(given, option) <= 1 + (len(option) > 7)]
        or [option for option in known if given and option.startswith(given)]
    )
    hint = f" Did you mean {known[nearest[0]]!r}?" if nearest else " It is not offered."
    raise DataError(f"Unknown {what} {name!r}.{hint} Choose from: {', '.join(known.values())}.")


def _slips(typed: str, meant: str) -> int:
    """How many letters were added, dropped or changed. Letters in the wrong order count once."""
    if sorted(typed) == sorted(meant):
        return 1
    edits = difflib.SequenceMatcher(None, typed, meant).get_opcodes()
    return sum(max(i2 - i1, j2 - j1) for kind, i1, i2, j1, j2 in edits if kind != "equal")


def _spelling(name: str) -> str:
    return name.strip().lower().replace("-", "_").replace(" ", "_")


def spelled(name: str) -> str:
    """An argument's name as the caller knows it: the command has ``--n-resamples``."""
    is_keyword = name.isidentifier() and "_" in name
    return syntax.option(name) if is_keyword and syntax.in_command() else name


def is_number(value: Any) -> bool:
    """Whether `value` is one finite real number. A bool is not."""
    real = isinstance(value, numbers.Real) and not isinstance(value, bool)
    return real and bool(abs(value) <= sys.float_info.max)


def whole_number(value: Any, name: str, *, least: int = 1, most: int | None = None) -> int:
    """Return `value` as an int from `least` to `most`."""
    whole = is_number(value) and value == int(value)
    if whole and value >= least and (most is None or value <= most):
        return int(value)
    span = f"of at least {least}" if most is None else f"from {least} to {most:,}"
    raise DataError(f"{spelled(name)} must be a whole number {span}; got {value!r}.")


def positive_number(value: Any, name: str) -> float:
    """Return `value` as a finite float above zero."""
    if is_number(value) and value > 0:
        return float(value)
    raise DataError(f"{spelled(name)} must be a positive number; got {value!r}.")


def probability(value: Any, name: str) -> float:
    """Return `value` as a float strictly between 0 and 1."""
    if is_number(value) and 0 < value < 1:
        return float(value)
    raise DataError(f"{spelled(name)} must be a number between 0 and 1, exclusive; got {value!r}.")


def vector(values: Any, name: str) -> Array:
    """Copy `values` to a one-dimensional float array. Missing values become NaN."""
    if isinstance(values, Iterable) and not hasattr(values, "__len__"):
        values = list(values)
    if np.ma.isMaskedArray(values):
        values = np.ma.filled(values.astype(float), np.nan)
    try:
        raw = np.atleast_1d(np.asarray(values))
    except ValueError:
        raise DataError(f"{name} must be a flat list of numbers; got ragged rows.") from None
    if raw.ndim == 2 and raw.shape[1] == 1:
        raw = raw[:, 0]
    if raw.ndim != 1:
        raise DataError(f"{name} must be one-dimensional; got shape {raw.shape}.")
    if raw.dtype.kind in "mM":
        raise DataError(
            f"{name} holds dates or durations. Convert them to numbers in a unit of your choice, "
            "such as `durations / pandas.Timedelta(hours=1)`."
        )
    if raw.dtype.kind in "biuf":
        return raw.astype(float)
    return np.array([_cell(value, name, i) for i, value in enumerate(raw.tolist())], dtype=float)


def _cell(value: Any, name: str, position: int) -> float:
    if value is None or type(value).__name__ == "NAType":
        return math.nan
    try:
        return float(value)
    except (TypeError, ValueError, OverflowError):
        shown = repr(value) if isinstance(value, str) else reprlib.repr(value)
        raise DataError(f"{name} at position {position} is {shown}, not a number.") from None


def require(valid: Any, values: Array, name: str, rule: str) -> None:
    """Raise for the first of `values` that is not `valid`, naming its position (from 0)."""
    wrong = np.flatnonzero(~np.asarray(valid))
    if wrong.size == 0:
        return
    value = values[wrong[0]]
    shown = "missing (NaN)" if np.isnan(value) else "infinite" if np.isinf(value) else f"{value:g}"
    kind = {"0": "zero", "-0": "zero"}.get(shown, shown)
    if np.isfinite(value) and value < 0:
        kind = f"negative ({shown})"
    others = f" {wrong.size:,} values break this rule." if wrong.size > 1 else ""
    raise DataError(f"{name} at position {wrong[0]} is {kind}: {rule}.{others}")


def counts(values: Any, name: str) -> Array:
    """Return `values` as a vector of whole numbers, zero or more."""
    array = vector(values, name)
    whole = np.isfinite(array) & (array >= 0) & (array == np.floor(array))
    require(whole, array, name, "it must be a whole number, zero or more")
    return array
