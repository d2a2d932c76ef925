"""Design matrices: built from a formula, or given as they are, and built alike for new units."""

import math
import warnings
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np
import pandas as pd

from pybsgof.errors import DataError
from pybsgof.numerics import Array
from pybsgof.regression.formulas.columns import as_table, column, listing, name_rows, numbers
from pybsgof.regression.formulas.language import FUNCTIONS, Formula, Variable

MAX_COEFFICIENTS = 500
_MAX_CELLS = 10**8


class Covariates(Protocol):
    """The rule that turns units into rows of a design matrix."""

    def encode(self, new: Any) -> pd.DataFrame:
        """Return the design matrix of the units in `new`."""


def check_size(rows: int, columns: int, cause: str = "") -> None:
    """Refuse a design matrix that is empty or too large."""
    if not 1 <= columns <= MAX_COEFFICIENTS or rows * columns > _MAX_CELLS:
        raise DataError(
            f"The design matrix would have {rows:,} rows and {columns:,} columns{cause}; it takes "
            f"from 1 to {MAX_COEFFICIENTS} columns and at most {_MAX_CELLS:,} cells."
        )


def values_of(table: pd.DataFrame, variable: Variable) -> pd.Series:
    """A column as floats, or as categories if it holds text or is marked as categorical."""
    values = column(table, variable.name)
    if isinstance(values.dtype, pd.CategoricalDtype):
        return values.cat.remove_unused_categories()
    if variable.as_category or _is_text(values):
        try:
            return values.astype("category")
        except TypeError as error:
            raise DataError(f"Column {variable.name!r} cannot be categories: {error}.") from None
    array = numbers(values, table.index, f"Column {variable.name!r}")
    return pd.Series(array, table.index, copy=False)


def _is_text(values: pd.Series) -> bool:
    """Whether a column holds labels. Numbers with a stray word among them are an error."""
    if values.dtype.kind != "O":
        return False
    words = pd.to_numeric(values.astype(object), errors="coerce").isna()
    if 0 < words.mean() < 0.5:
        raise DataError(
            f"Column {values.name!r} holds numbers, but text such as {values[words].iloc[0]!r} in "
            f"{name_rows(values.index, words)}. Correct it, or put a column of labels in C()."
        )
    return bool(words.any()) or pd.api.types.is_string_dtype(values)


@dataclass(frozen=True)
class FormulaCovariates:
    """The right side of a formula, with the categories and centres that the data gave it."""

    formula: Formula
    spec: Any
    levels: dict[str, pd.Index]

    @classmethod
    def learn(cls, formula: Formula, table: pd.DataFrame) -> tuple[Covariates, pd.DataFrame]:
        """Return the rule, and the design matrix of `table`."""
        used = formula.used_in(formula.right)
        columns = {alias: values_of(table, variable) for alias, variable in used.items()}
        levels = {key: v.cat.categories for key, v in columns.items() if v.dtype == "category"}
        for alias, known in levels.items():
            if len(known) == 1:
                name = used[alias].name
                raise DataError(f"Column {name!r} has the one category {listing(known)}; drop it.")
        terms = _terms(formula)
        for term in map(str, terms):
            width = math.prod(len(levels[key]) - 1 for key in formula.used_in(term) & levels.keys())
            check_size(len(table), width, f" for the term {formula.restore(term)!r}")
        matrix, spec = _materialize(formula, terms, columns, table.index)
        return cls(formula, spec, levels), matrix

    def encode(self, new: Any) -> pd.DataFrame:
        table = as_table(new, "new")
        columns = {}
        for alias, variable in self.formula.used_in(self.formula.right).items():
            values, what = column(table, variable.name), f"Column {variable.name!r}"
            if alias not in self.levels:
                columns[alias] = pd.Series(numbers(values, table.index, what))
                continue
            known = self.levels[alias]
            codes = known.astype(object).get_indexer(values.astype(object))
            if (codes < 0).any():
                raise DataError(
                    f"{what} has {listing(values[codes < 0].unique())} in "
                    f"{name_rows(table.index, codes < 0)}, but the model knows only the "
                    f"categories {listing(known)}."
                )
            columns[alias] = pd.Series(pd.Categorical.from_codes(codes, known))
        return _materialize(self.formula, self.spec, columns, table.index)[0]


def _unusable(formula: Formula, error: Exception) -> DataError:
    reason = formula.restore(str(error).partition("\n")[0])
    return DataError(f"The formula's right side cannot be evaluated. {reason}")


def _terms(formula: Formula) -> Any:
    import formulaic

    try:
        terms = formulaic.Formula(formula.right)
    except Exception as error:  # The parser lets Python's own errors through.
        raise _unusable(formula, error) from None
    if not isinstance(terms, formulaic.SimpleFormula):
        raise DataError("The formula's right side cannot be split into parts by |.")
    return terms


def _materialize(
    formula: Formula, spec: Any, columns: dict[str, pd.Series], index: pd.Index
) -> tuple[pd.DataFrame, Any]:
    import formulaic

    arrays = {alias: values.array for alias, values in columns.items()}
    table = pd.DataFrame(arrays, pd.RangeIndex(len(index)), copy=False)
    try:
        with np.errstate(all="ignore"), warnings.catch_warnings():
            warnings.simplefilter("error", formulaic.errors.DataMismatchWarning)
            built = formulaic.model_matrix(
                spec, table, context=FUNCTIONS, na_action="ignore", output="numpy"
            )
        spec, matrix = built.model_spec, np.asarray(built, dtype=float)
        names = [formula.restore(name) for name in spec.column_names]
    except Exception as error:  # Whatever a formula's own arithmetic can raise.
        raise _unusable(formula, error) from None
    check_size(*matrix.shape)
    for name, finite in zip(names, np.isfinite(matrix).all(axis=0), strict=True):
        if not finite:
            wrong = ~np.isfinite(matrix[:, names.index(name)])
            raise DataError(f"The term {name!r} is not finite in {name_rows(index, wrong)}.")
    return pd.DataFrame(matrix, index, names, copy=False), spec


@dataclass(frozen=True)
class MatrixCovariates:
    """A design matrix that the user built."""

    names: tuple[str, ...]

    @classmethod
    def learn(cls, matrix: Any) -> tuple[Covariates, pd.DataFrame]:
        """Return the rule, and the checked matrix. Unnamed columns become Intercept, x1, ..."""
        if isinstance(matrix, pd.DataFrame):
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
        if not isinstance(new, pd.DataFrame | dict):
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


def _array(matrix: Any) -> Array:
    try:
        array: Array = np.ma.filled(np.ma.asarray(matrix, dtype=float), np.nan)
    except (TypeError, ValueError) as error:
        raise DataError(f"A design matrix must be a rectangle of numbers: {error}.") from None
    if array.ndim not in (1, 2):
        raise DataError(f"A design matrix has a row for each unit; got shape {array.shape}.")
    return array
