"""Evaluates the expressions of a formula on a table."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from pybsgof.errors import DataError
from pybsgof.regression.formulas.columns import column, name_rows, numbers
from pybsgof.regression.formulas.functions import TAKE_LABELS, function
from pybsgof.regression.formulas.language import Node, label, split_arguments
from pybsgof.regression.formulas.values import (
    Basis,
    Factor,
    State,
    Undefined,
    categories,
    operate,
)

CONSTANTS = {"NA": np.nan, "Inf": np.inf, "pi": np.pi}


@dataclass(frozen=True)
class Evaluator:
    """The columns of a table, and what the expressions have learned from the data so far.

    `gaps` allows missing and infinite values, which the limits of an interval may have.
    """

    table: pd.DataFrame
    learned: dict[Node, State] = field(default_factory=dict)
    gaps: bool = False

    def variable(self, node: Node) -> Any:
        """The value of an expression that must have one value for each row."""
        if node.kind == "name":
            column(self.table, node.text, gaps=True)
        with np.errstate(all="ignore"):
            value = self._value(node)
        if not isinstance(value, Factor | Basis) and not (
            isinstance(value, np.ndarray) and value.ndim
        ):
            raise DataError(f"{described(node)} must have one value for each row.")
        return value

    def _value(self, node: Node, as_labels: bool = False) -> Any:
        try:
            if node.kind == "name":
                return self._column(node, as_labels)
            return self._compound(node) if node.parts or node.kind == "call" else _leaf(node)
        except Undefined as error:
            rows, reason = error.rows, str(error)
            place = (
                f" in {name_rows(self.table.index, rows)}" if rows is not None and rows.ndim else ""
            )
            raise DataError(f"{described(node)} {reason.replace('{rows}', place, 1)}.") from None

    def _compound(self, node: Node) -> Any:
        if node.kind != "call":
            values = tuple(map(self._value, node.parts))
            if node.kind == "operator":
                return operate(node.text, *values)
            return values if node.kind == "list" else values[0]
        apply, (given, named) = function(node.text), split_arguments(node)
        labels = node.text in TAKE_LABELS
        arguments = [self._value(part, labels and i == 0) for i, part in enumerate(given)]
        options = {key: self._value(part, labels and key == "x") for key, part in named.items()}
        try:
            return apply(self.learned.setdefault(node, {}), *arguments, **options)
        except (TypeError, ValueError, ArithmeticError, LookupError) as error:
            reason = str(error).partition("\n")[0].rpartition("() ")[2].rstrip(".")
            if "positional argument" in reason:
                reason = "it has too many or too few arguments"
            raise Undefined(f"cannot be evaluated: {reason}") from None

    def _column(self, node: Node, as_labels: bool) -> Any:
        if node.text in CONSTANTS and node.text not in self.table:
            return np.float64(CONSTANTS[node.text])
        values = column(self.table, node.text, gaps=self.gaps)
        state = self.learned.setdefault(node._replace(kind="labels") if as_labels else node, {})
        if "levels" in state or (not state and (as_labels or holds_labels(values))):
            try:
                return categories(values, state)
            except TypeError as error:
                raise Undefined(f"cannot be categories: {error}") from None
        array = numbers(values, self.table.index, described(node), gaps=self.gaps)
        logical = state.setdefault("logical", pd.api.types.infer_dtype(values) == "boolean")
        return array == 1 if logical and np.isin(array, (0, 1)).all() else array


def _leaf(node: Node) -> Any:
    if node.kind == "dot":
        raise DataError("A dot stands for the other columns only as a term of the right side.")
    if node.kind == "contrast":
        return function(node.text)({})
    if node.kind == "number":
        return np.float64(node.text)
    return {"text": node.text, "logical": np.bool_(node.text == "True"), "list": ()}[node.kind]


def described(node: Node) -> str:
    """An expression as the subject of a message."""
    return f"{'Column' if node.kind == 'name' else 'The expression'} {label(node)!r}"


def holds_labels(values: pd.Series) -> bool:
    """Whether a column holds categories or text. Numbers with a stray word are an error."""
    if isinstance(values.dtype, pd.CategoricalDtype):
        return True
    if values.dtype.kind not in "OU":
        return False
    values = values.dropna()
    if isinstance(next(iter(values), None), list | dict | tuple | set | np.ndarray):
        raise DataError(f"Column {values.name!r} must hold one value in each row.")
    words = pd.to_numeric(values.astype(object), errors="coerce").isna()
    if 0 < 2 * words.sum() < len(words):
        raise DataError(
            f"Column {values.name!r} holds numbers, but text such as {values[words].iloc[0]!r} in "
            f"{name_rows(values.index, words)}. Correct it, or put a column of labels in C()."
        )
    return bool(words.any()) or pd.api.types.is_string_dtype(values)
