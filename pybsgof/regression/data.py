"""The lifetimes and the design matrix of one model, checked once."""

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
from pybsgof.regression.columns import as_table, lifetimes
from pybsgof.regression.covariates import (
    Covariates,
    FormulaCovariates,
    MatrixCovariates,
)
from pybsgof.regression.formula import parse
from pybsgof.regression.response import event_argument, read_response, require_same_order
from pybsgof.regression.unused import ignored_count_notes, refuse_ignored_flags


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
        return implied_censoring(self.block.y[0], self.event, self.block.x[0])


def from_matrix(time: Any, matrix: Any, event: Any) -> ModelData:
    """Check lifetimes and a design matrix, which are matched by position."""
    covariates, x = MatrixCovariates.learn(matrix)
    labelled = (
        given for given in (matrix, time, event) if isinstance(given, pd.DataFrame | pd.Series)
    )
    x.index = next((given.index for given in labelled if len(given) == len(x)), x.index)
    require_same_order(time, x.index, "time")
    time = lifetimes(vector(time, "time"), x.index, "time")
    return ModelData(None, time, event_argument(event, x), x, x, covariates)


def from_formula(text: str, data: Any, event: Any) -> ModelData:
    """Evaluate both sides of a formula on a table."""
    table = as_table(data, "data")
    formula = parse(text, table, event if isinstance(event, str) else None)
    time, failed, notes = read_response(formula, table, event)
    covariates, x = FormulaCovariates.learn(formula, table)
    names = {variable.name for variable in formula.used_in(formula.right).values()}
    unnamed = table.loc[:, [str(label) not in formula.named for label in table.columns]]
    if failed is None:
        refuse_ignored_flags(unnamed)
        failed = event_argument(None, table)
    notes += ignored_count_notes(unnamed)
    used = table.loc[:, [str(label) in names for label in table.columns]].rename(columns=str)
    return ModelData(text, time, failed, x, used, covariates, notes)
