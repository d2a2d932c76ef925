"""The values of a formula's expressions, and what R's operators do with them.

A value is an array of floats or of booleans (without dimensions if it is a constant), a text,
a tuple of constants, a `Factor` or a `Basis`.
"""

import operator
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from pybsgof.numerics import Array
from pybsgof.regression.formulas.columns import listing

State = dict[str, Any]
"""What one part of a formula learns from the data, and applies to new units."""


class Undefined(Exception):
    """An expression has no value. `rows` marks the rows at fault, if only some are."""

    def __init__(self, reason: str, rows: Array | None = None) -> None:
        super().__init__(reason)
        self.rows = rows


class Factor(NamedTuple):
    """Categories. A code is a position in `levels`, or -1 for a missing value."""

    codes: Array
    levels: tuple[Any, ...]
    ordered: bool = False
    contrast: Any = None
    """One of formulaic's contrasts; None compares each level with the first."""


class Basis(NamedTuple):
    """The columns of a polynomial or a spline. They sum to one if it `spans_intercept`."""

    matrix: Array
    suffixes: tuple[str, ...]
    spans_intercept: bool = False


def categories(values: pd.Series, state: State) -> Factor:
    """Take values as categories: those that occur in the data, sorted unless they have an order."""
    if not state:
        found = values.astype("category").cat.remove_unused_categories().cat
        state.update(levels=tuple(found.categories), ordered=bool(found.ordered))
        return Factor(found.codes.to_numpy(dtype=int), **state)
    position = {level: code for code, level in enumerate(state["levels"])}
    codes = np.array([position.get(value, -1) for value in values.tolist()], dtype=int)
    if (codes < 0).any():
        raise Undefined(
            f"has {listing(values[codes < 0].unique())}{{rows}}, but the model knows only the "
            f"categories {listing(state['levels'])}",
            codes < 0,
        )
    return Factor(codes, **state)


def numeric(value: Any) -> Array:
    """A value as floats, where TRUE is 1."""
    if isinstance(value, Factor | str):
        raise Undefined("cannot be evaluated: it needs numbers, but gets text or categories")
    if not isinstance(value, np.ndarray | np.generic):
        raise Undefined("cannot be evaluated: it needs one number for each row")
    return np.asarray(value, dtype=float)


def missing(value: Any) -> Array:
    """Where a value is missing."""
    return value.codes < 0 if isinstance(value, Factor) else np.isnan(numeric(value))


def present(value: Any) -> Any:
    """Return a value, after checking it for gaps, where R's answer would be NA."""
    if not isinstance(value, str) and (gaps := missing(value)).any():
        raise Undefined("has a missing or undefined value{rows}", gaps)
    return value


def truth(value: Any) -> Array:
    """A value as booleans, where any number but 0 is TRUE."""
    return np.asarray(numeric(present(value)) != 0)


_ORDERINGS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_ARITHMETIC: dict[str, Callable[..., Any]] = {
    "+": np.add,
    "-": np.subtract,
    "*": np.multiply,
    "/": np.divide,
    "^": np.power,
}


def operate(sign: str, *operands: Any) -> Any:
    """Apply an operator.

    >>> float(operate("+", np.True_, np.True_)), bool(operate("==", np.float64(5), "5"))
    (2.0, True)
    """
    if sign == "!":
        return ~truth(*operands)
    left, right = operands if len(operands) == 2 else (np.float64(0), *operands)
    if sign in _ARITHMETIC:
        return _ARITHMETIC[sign](numeric(left), numeric(right))
    if sign in ("&", "|"):
        return truth(left) & truth(right) if sign == "&" else truth(left) | truth(right)
    if sign in _ORDERINGS:
        return _ORDERINGS[sign](*_ranks(present(left), present(right)))
    if sign == ":":
        return _sequence(numeric(left), numeric(right))
    if sign == "%in%":
        return np.logical_or.reduce([_equal(left, item) for item in constants(right)])
    return _equal(left, right) == (sign == "==")


def constants(*values: Any) -> tuple[Any, ...]:
    """Join constants into one vector, as R's c() does."""
    items = [item for value in values for item in (value if type(value) is tuple else [value])]
    if not items or not all(isinstance(item, str | np.generic) or _is_0d(item) for item in items):
        raise Undefined("cannot be evaluated: it needs a list of constants, as in c(1, 2)")
    if len({isinstance(item, str) for item in items}) > 1:
        raise Undefined("mixes numbers and text in one list")
    return tuple(items)


def _is_0d(value: Any) -> bool:
    return isinstance(value, np.ndarray) and value.ndim == 0


def plain(value: Any) -> Any:
    """A constant as Python's own number, text or list."""
    if type(value) is tuple:
        return list(map(plain, value))
    if isinstance(value, Factor | Basis) or np.ndim(value):
        raise Undefined("cannot be evaluated: only its first argument can be a column")
    value = value.item() if isinstance(value, np.ndarray | np.generic) else value
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _sequence(first: Array, last: Array) -> tuple[Any, ...]:
    if first.ndim or last.ndim or not abs(last - first) < 1000:
        raise Undefined("cannot be evaluated: inside a function, : makes a short list such as 1:3")
    steps = np.arange(int(abs(last - first) + 1e-10) + 1)
    return tuple(first + np.sign(last - first) * steps)


def _ranks(left: Any, right: Any) -> tuple[Array, Array]:
    """Both sides as numbers. The order of plain text in R depends on the user's language."""
    sides = left, right
    if not any(isinstance(side, Factor | str) for side in sides):
        return numeric(left), numeric(right)
    factors = [side for side in sides if isinstance(side, Factor)]
    if len({f.levels for f in factors}) != 1 or not all(f.ordered for f in factors):
        raise Undefined(
            "compares text by its order, which only the levels of an ordered factor have. Compare "
            "numbers with numbers, or list the categories with %in%"
        )
    levels = factors[0].levels
    first, second = (
        side.codes if isinstance(side, Factor) else np.array(level_position(levels, plain(side)))
        for side in sides
    )
    return first, second


def level_position(levels: tuple[Any, ...], wanted: Any) -> int:
    """The position of the level that a constant names."""
    for position, level in enumerate(levels):
        if same(level, wanted):
            return position
    raise Undefined(f"names the level {wanted!r}, but the levels are {listing(levels)}")


def _equal(left: Any, right: Any) -> Array:
    sides = present(left), present(right)
    if not any(isinstance(side, Factor | str) for side in sides):
        return np.asarray(numeric(left) == numeric(right))
    (a, first), (b, second) = map(_coded, sides)
    pairs, inverse = np.unique(a * len(second) + b, return_inverse=True)
    found = [same(first[pair // len(second)], second[pair % len(second)]) for pair in pairs]
    return np.array(found)[inverse].reshape(np.broadcast_shapes(a.shape, b.shape))


def _coded(value: Any) -> tuple[Array, Any]:
    if isinstance(value, Factor):
        return value.codes, value.levels
    levels, codes = np.unique(value, return_inverse=True)
    return codes.reshape(np.shape(value)), levels.tolist()


def same(first: Any, second: Any) -> bool:
    """Whether two labels are equal. R compares a number with a text by printing the number."""
    if isinstance(first, str) == isinstance(second, str):
        return bool(first == second)
    text, other = (first, second) if isinstance(first, str) else (second, first)
    if isinstance(other, bool | np.bool_):
        if text not in ("TRUE", "FALSE"):
            raise Undefined(f"compares TRUE or FALSE with the text {text!r}")
        return text == str(other).upper()
    if not isinstance(other, int | float | np.number):  # An interval of pandas.cut, or a date.
        return text == str(other)
    printed = f"{other:.15g}"
    try:
        if f"{float(text):.15g}" != printed:
            return False
    except ValueError:
        return False
    # R prints 100000 as 1e+05 unless it is stored as an integer, and 0.0001 as 1e-04.
    if text != printed or "e" in text or text.endswith("00000") or "0.000" in text:
        raise Undefined(
            f"compares the number {printed} with the text {text!r}. Compare numbers with numbers, "
            "and text with text in quotes"
        )
    return True
