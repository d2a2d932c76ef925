"""The lifetimes and the design matrix of one model, checked once."""

import ast
import re
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from pybsgof.checks import vector
from pybsgof.errors import DataError
from pybsgof.numerics import Array
from pybsgof.regression.block import RegressionBlock
from pybsgof.regression.censoring import Censoring, implied_censoring
from pybsgof.regression.columns import as_table, column, events, lifetimes
from pybsgof.regression.covariates import (
    Covariates,
    FormulaCovariates,
    MatrixCovariates,
    values_of,
)
from pybsgof.regression.formula import FUNCTIONS, Formula, parse
from pybsgof.samples.coerce import FLAG_NAMES


@dataclass(frozen=True, eq=False)
class ModelData:
    """What a model is fitted to.

    Attributes
    ----------
    formula : str or None
        As the user wrote it; None for a plain design matrix.
    time, event : ndarray
        Each unit's time, and whether it failed then.
    x : DataFrame
        The design matrix, with the coefficients' names and the table's row labels.
    table : DataFrame
        The columns that the right side of the formula uses, or else the design matrix.
    """

    formula: str | None
    time: Array
    event: Array
    x: pd.DataFrame
    table: pd.DataFrame
    covariates: Covariates
    notes: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        self.time.flags.writeable = self.event.flags.writeable = False
        names = pd.Index([*self.x.columns, "alpha"])
        for name in names[names.duplicated()]:
            raise DataError(
                f"Two parameters would be named {name!r} ('alpha' is the shape and 'Intercept' "
                "the constant). Rename the column."
            )

    @cached_property
    def block(self) -> RegressionBlock:
        """The data as a block of one row."""
        failed = None if self.event.all() else self.event[None]
        return RegressionBlock(np.log(self.time)[None], self.x.to_numpy()[None], failed)

    @cached_property
    def censoring(self) -> Censoring:
        """The rule by which bootstraps censor their samples."""
        return implied_censoring(self.block.y[0], self.event)


def from_matrix(time: Any, matrix: Any, event: Any) -> ModelData:
    """Check lifetimes and a design matrix, which are matched by position."""
    covariates, x = MatrixCovariates.learn(matrix)
    time = lifetimes(vector(time, "time"), x.index, "time")
    return ModelData(None, time, _event_argument(event, x), x, x, covariates)


def from_formula(text: str, data: Any, event: Any) -> ModelData:
    """Evaluate both sides of a formula on a table."""
    table = as_table(data, "data")
    formula = parse(text, table, event if isinstance(event, str) else None)
    time_code, status_code = _response(formula)
    time = lifetimes(*_evaluate(formula, time_code, table))
    notes: tuple[str, ...] = ()
    if status_code is None:
        failed = _event_argument(event, table)
    elif event is not None:
        raise DataError("Give the status once: in Surv(time, status) or as event, not both.")
    else:
        status, index, what = _evaluate(formula, status_code, table)
        if status.isin([1, 2]).all() and (status == 2).any():
            status = status == 2
            notes = (f"{what} is read as R's Surv reads it: 1 is censored and 2 is a failure.",)
        failed = events(status, index, what)
    covariates, x = FormulaCovariates.learn(formula, table)
    names = {variable.name for variable in formula.used_in(formula.right).values()}
    if status_code is None and event is None:
        _refuse_ignored_flags(table, names)
    used = table.loc[:, [str(label) in names for label in table.columns]].rename(columns=str)
    return ModelData(text, time, failed, x, used, covariates, notes)


def _refuse_ignored_flags(table: pd.DataFrame, covariates: set[str]) -> None:
    """A forgotten status column would silently turn survivors into failures."""
    for label, values in table.items():
        flags = str(label) not in covariates and FLAG_NAMES.search(str(label).lower())
        if flags and values.nunique() == 2:
            raise DataError(
                f"The column {str(label)!r} looks like censoring flags, which would be ignored. "
                "Use it, as in Surv(time, status) ~ ..., or drop it if every unit failed."
            )


def _event_argument(event: Any, table: pd.DataFrame) -> Array:
    if event is None:
        return np.ones(len(table), dtype=bool)
    if isinstance(event, str):
        return events(column(table, event), table.index, f"Column {event!r}")
    return events(vector(event, "event"), table.index, "event")


def _response(formula: Formula) -> tuple[str, str | None]:
    """Split the left side into the code of the time and that of the status, if any."""
    usage = "The left side of a formula is the lifetime, or Surv(time, status) if right censored"
    try:
        node = ast.parse(formula.left, mode="eval").body
    except (SyntaxError, RecursionError, MemoryError):
        raise DataError(f"{usage}; got {formula.restore(formula.left)!r}.") from None
    parts = {"time": node}
    if isinstance(node, ast.Call) and ast.unparse(node.func) == "Surv":
        parts = dict(zip(("time", "event"), node.args, strict=False))
        parts |= {str(keyword.arg): keyword.value for keyword in node.keywords}
        given = len(node.args) + len(node.keywords)
        if len(parts) < given or set(parts) not in ({"time"}, {"time", "event"}):
            raise DataError(f"{usage}. Other kinds of censoring are not supported.")
    time = ast.unparse(parts["time"])
    if re.match(r"log\w*\(", time):
        raise DataError(f"{usage}. Leave out the log: the model takes it.")
    return time, ast.unparse(parts["event"]) if "event" in parts else None


def _evaluate(formula: Formula, code: str, table: pd.DataFrame) -> tuple[pd.Series, pd.Index, str]:
    """The values of a part of the left side, their row labels, and their name in a message."""
    columns = {alias: values_of(table, v) for alias, v in formula.used_in(code).items()}
    what = f"{'Column' if code in columns else 'The expression'} {formula.restore(code)!r}"
    try:
        with np.errstate(all="ignore"):
            values = eval(code, {"__builtins__": {}}, FUNCTIONS | columns)  # Checked by `parse`.
    except Exception as error:
        raise DataError(f"{what} cannot be evaluated: {formula.restore(str(error))}.") from None
    if not isinstance(values, pd.Series):
        raise DataError(f"{what} must have one value for each row.")
    return values, table.index, what
