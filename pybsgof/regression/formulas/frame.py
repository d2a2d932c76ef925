"""The lifetimes and the design matrices that a model's formulas take from a table."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import pandas as pd

from pybsgof.checks import vector
from pybsgof.numerics import Array
from pybsgof.regression.formulas.columns import as_table, lifetimes
from pybsgof.regression.formulas.covariates import Covariates, FormulaCovariates, MatrixCovariates
from pybsgof.regression.formulas.language import parse
from pybsgof.regression.formulas.response import event_argument, read_response, require_same_order
from pybsgof.regression.formulas.unused import ignored_count_notes, refuse_ignored_flags
from pybsgof.samples.sample import Sample


class Predictor(NamedTuple):
    """One right side: its design matrix and offset, and the rule that builds both for new units."""

    x: pd.DataFrame
    covariates: Covariates
    offset: Array | None = None


@dataclass(frozen=True, eq=False)
class ModelFrame:
    """What a model is fitted to. The sample, the matrices and the table have the same rows.

    Attributes
    ----------
    formula : str or None
        As the user wrote it; None for a plain design matrix.
    main : Predictor
        That of the log of the scale.
    table : DataFrame
        The columns that the right sides use, or else the design matrix.
    others : dict
        The predictors of further parameters, by the parameter's name.
    """

    formula: str | None
    sample: Sample
    main: Predictor
    table: pd.DataFrame
    notes: tuple[str, ...] = ()
    others: dict[str, Predictor] = field(default_factory=dict)


def model_frame(
    formula: Any, data: Any, columns: Mapping[str, Any], formulas: Mapping[str, str] | None = None
) -> ModelFrame:
    """Evaluate formulas on a table. `columns` holds the options of `read` that name columns."""
    build = _from_formula if isinstance(formula, str) else _from_matrix
    return build(formula, data, columns.get("event"))


def _from_matrix(time: Any, matrix: Any, event: Any) -> ModelFrame:
    """Check lifetimes and a design matrix, which are matched by position."""
    covariates, x = MatrixCovariates.learn(matrix)
    labelled = (
        given for given in (matrix, time, event) if isinstance(given, pd.DataFrame | pd.Series)
    )
    x.index = next((given.index for given in labelled if len(given) == len(x)), x.index)
    require_same_order(time, x.index, "time")
    time = lifetimes(vector(time, "time"), x.index, "time")
    return ModelFrame(None, Sample(time, event_argument(event, x)), Predictor(x, covariates), x)


def _from_formula(text: str, data: Any, event: Any) -> ModelFrame:
    """Evaluate both sides of a formula on a table."""
    table = as_table(data, "data")
    formula = parse(text, table, event if isinstance(event, str) else None)
    time, failed, notes = read_response(formula, table, event)
    covariates, x = FormulaCovariates.learn(formula, table)
    names = {variable.name for variable in formula.used_in(formula.right).values()}
    unnamed = table.loc[:, [str(label) not in formula.named for label in table.columns]]
    if failed is None:
        refuse_ignored_flags(unnamed)
    notes += ignored_count_notes(unnamed)
    used = table.loc[:, [str(label) in names for label in table.columns]].rename(columns=str)
    return ModelFrame(text, Sample(time, failed), Predictor(x, covariates), used, notes)
