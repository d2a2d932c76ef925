"""Design matrices: built from a formula, or given as they are, and built alike for new units."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

import numpy as np
import pandas as pd

from pybsgof.errors import DataError
from pybsgof.numerics import Array
from pybsgof.regression.formulas.coding import Piece, build, check_size, plan
from pybsgof.regression.formulas.columns import as_table, column, listing, name_rows, numbers
from pybsgof.regression.formulas.evaluation import Evaluator, described
from pybsgof.regression.formulas.language import Node, label
from pybsgof.regression.formulas.terms import Terms
from pybsgof.regression.formulas.values import Factor, State
from pybsgof.samples.columns import is_table


class Covariates(Protocol):
    """The rule that turns units into rows of a design matrix."""

    def encode(self, new: Any) -> pd.DataFrame:
        """Return the design matrix of the units in `new`."""

    def offset(self, new: Any) -> Array | None:
        """Return the sum of the offsets for the units in `new`, or None if the model has none."""


class Predictor(NamedTuple):
    """One right side: its design matrix and offset, and the rule that builds both for new units."""

    x: pd.DataFrame
    covariates: Covariates
    offset: Array | None = None


@dataclass(frozen=True)
class FormulaCovariates:
    """The right side of a formula, with the categories, centres and knots that the data gave it."""

    terms: Terms
    pieces: tuple[Piece, ...]
    learned: dict[Node, State]

    @classmethod
    def learn(cls, terms: Terms, table: pd.DataFrame) -> tuple[Predictor, list[str]]:
        """Return the predictor of the units in `table`, and notes on how it is coded."""
        evaluator = Evaluator(table)
        values = {node: evaluator.variable(node) for node in terms.variables}
        factors = {node: value for node, value in values.items() if isinstance(value, Factor)}
        for node, factor in factors.items():
            if len(factor.levels) == 1:
                only = listing(factor.levels)
                raise DataError(f"{described(node)} has the one category {only}; drop it.")
        rule = cls(terms, plan(terms, values, len(table)), evaluator.learned)
        predictor = Predictor(rule._matrix(values, table.index), rule, rule._offset(evaluator))
        return predictor, list(_coding_notes(factors, table))

    def encode(self, new: Any) -> pd.DataFrame:
        evaluator = Evaluator(as_table(new, "new"), self.learned)
        values = {node: evaluator.variable(node) for node in self.terms.variables}
        return self._matrix(values, evaluator.table.index)

    def offset(self, new: Any) -> Array | None:
        return self._offset(Evaluator(as_table(new, "new"), self.learned))

    def _matrix(self, values: dict[Node, Any], index: pd.Index) -> pd.DataFrame:
        with np.errstate(all="ignore"):
            matrix, names = build(self.pieces, values, len(index))
        for j in np.flatnonzero(~np.isfinite(matrix).all(axis=0)):
            _require_finite(matrix[:, j], names[j], index)
        return pd.DataFrame(matrix, index, names, copy=False)

    def _offset(self, evaluator: Evaluator) -> Array | None:
        index = evaluator.table.index
        total = np.zeros(len(index))
        for node in self.terms.offsets:
            value = evaluator.variable(node.parts[0]) if len(node.parts) == 1 else None
            if not isinstance(value, np.ndarray):
                raise DataError(f"The term {label(node)!r} needs one number for each row.")
            _require_finite(value, label(node), index)
            total += value
        return total if self.terms.offsets else None


def _require_finite(values: Array, name: str, index: pd.Index) -> None:
    if (wrong := ~np.isfinite(values)).any():
        raise DataError(f"The term {name!r} is not finite in {name_rows(index, wrong)}.")


def _coding_notes(factors: dict[Node, Factor], table: pd.DataFrame) -> Iterator[str]:
    """Say where R would fit the same model with other coefficients."""
    for node, factor in factors.items():
        inner = node.parts[0] if node.calls("C") and len(node.parts) == 1 else node
        if inner.kind != "name":
            continue
        first, name = factor.levels[0], inner.text
        if factor.ordered:
            yield (
                f"Each level of the ordered column {name!r} is compared with {str(first)!r}. For "
                f"the polynomial contrasts that R would use, write C({name}, contr.poly)."
            )
        elif column(table, name).dtype != "category" and isinstance(first, str):
            usual = min(map(str, factor.levels), key=lambda text: (text.lower(), text.swapcase()))
            if usual != first:
                yield (
                    f"The reference level of {name!r} is {first!r}, because capital letters sort "
                    f"first. R usually takes {usual!r}; for that, write C({name}, "
                    f"Treatment({usual!r}))."
                )


@dataclass(frozen=True)
class MatrixCovariates:
    """A design matrix that the user built."""

    names: tuple[str, ...]

    @classmethod
    def learn(cls, matrix: Any) -> tuple[Covariates, pd.DataFrame]:
        """Return the rule, and the checked matrix. Unnamed columns become Intercept, x1, ..."""
        if is_table(matrix):
            matrix = as_table(matrix, "The design matrix")
            rule = cls(tuple(map(str, matrix.columns)))
            return rule, rule.encode(matrix)
        array = _array(matrix)
        array = array[:, None] if array.ndim == 1 else array
        check_size(*array.shape)
        names = [f"x{j}" for j in range(array.shape[1])]
        for j in np.flatnonzero((array == 1).all(axis=0))[:1]:
            names[j] = "Intercept"
        rule = cls(tuple(names))
        return rule, rule.encode(array)

    def encode(self, new: Any) -> pd.DataFrame:
        if not is_table(new):
            array = _array(new)
            array = array.reshape(-1, 1) if len(self.names) == 1 == array.ndim else array
            array = np.atleast_2d(array)
            if array.shape[1] != len(self.names):
                raise DataError(
                    f"new has {array.shape[1]} columns; the design matrix has {len(self.names)}: "
                    f"{listing(self.names)}."
                )
            new = pd.DataFrame(array, columns=self.names)
        table = as_table(new, "The design matrix")
        check_size(len(table), len(self.names))
        columns = [numbers(column(table, n), table.index, f"Column {n!r}") for n in self.names]
        return pd.DataFrame(np.column_stack(columns), table.index, self.names, copy=False)

    def offset(self, new: Any) -> None:
        return None


def _array(matrix: Any) -> Array:
    try:
        array: Array = np.ma.filled(np.ma.asarray(matrix, dtype=float), np.nan)
    except (TypeError, ValueError) as error:
        raise DataError(f"A design matrix must be a rectangle of numbers: {error}.") from None
    if array.ndim not in (1, 2):
        raise DataError(f"A design matrix has a row for each unit; got shape {array.shape}.")
    return array
