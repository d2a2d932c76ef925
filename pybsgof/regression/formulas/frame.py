"""The lifetimes and the design matrices that a model's formulas take from a table."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from pybsgof.checks import vector
from pybsgof.errors import DataError
from pybsgof.numerics import Array
from pybsgof.regression.formulas.columns import as_table, column, listing, numbers
from pybsgof.regression.formulas.covariates import FormulaCovariates, MatrixCovariates, Predictor
from pybsgof.regression.formulas.evaluation import CONSTANTS
from pybsgof.regression.formulas.functions import function
from pybsgof.regression.formulas.language import Node, parse
from pybsgof.regression.formulas.response import Response, read_response, row_values
from pybsgof.regression.formulas.terms import Terms, expand
from pybsgof.samples.columns.names import is_known, may_count_units
from pybsgof.samples.sample import Sample
from pybsgof.syntax import option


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
    """Evaluate a model's formulas on a table.

    Parameters
    ----------
    formula : str or array_like
        The main formula. Or else the lifetimes, and `data` is then the design matrix.
    data : table or array_like
        A pandas, polars or Arrow table, or a dict of columns.
    columns : dict
        The options of `read`. Any can be None; event, count and entry can also be arrays.
    formulas : dict, optional
        A one-sided formula for each further parameter.

    Examples
    --------
    >>> table = {"hours": [5, 8, 9], "status": ["F", "F", "S"], "volts": [3, 2, 1]}
    >>> frame = model_frame("~ log(volts)", table, {})
    >>> frame.sample.n_failures, list(frame.main.x)
    (2, ['Intercept', 'log(volts)'])
    """
    options = {key: value for key, value in columns.items() if value is not None}
    rights = _further_right_sides(formulas)
    if not isinstance(formula, str):
        return _from_matrix(formula, data, options, rights)
    table = as_table(data, "data")
    left, right = parse(formula)
    dot = _dot(left, [right, *rights.values()], table, options)
    sides = [expand(node, dot) for node in (right, *rights.values())]
    used = list(dict.fromkeys(name for terms in sides for name in terms.names()))
    _check_variables(left, [right, *rights.values()], sides, table)
    response = read_response(left, table, options, used)
    written = {name for node in (right, *rights.values()) for name in node.names()}
    _refuse_roles_in_dot(left, table, options, used, set(used) - written, response)
    (main, *others), notes = _predictors(sides, table, response.rows)
    kept = table.iloc[response.rows, [str(name) in used for name in table]].rename(columns=str)
    further = dict(zip(rights, others, strict=True))
    return ModelFrame(formula, response.sample, main, kept, (*response.notes, *notes), further)


def _further_right_sides(formulas: Any) -> dict[str, Node]:
    given = {} if formulas is None else formulas
    texts = isinstance(given, Mapping) and all(isinstance(text, str) for text in given.values())
    parsed = {key: parse(text) for key, text in given.items()} if texts else {}
    if not texts or any(formula.left is not None for formula in parsed.values()):
        example = option("formulas", {"shape": "~ log(stress)"})
        raise DataError(
            f"Each further parameter takes a formula with no left side, as in {example}; got "
            f"{formulas!r}."
        )
    return {key: formula.right for key, formula in parsed.items()}


def _dot(
    left: Node | None, rights: list[Node], table: pd.DataFrame, options: Mapping[str, Any]
) -> list[str]:
    """The columns that a dot stands for: all that the left side and the options do not name."""
    if not any(node.kind == "dot" for right in rights for node in right.walk()):
        return []
    if left is None:
        raise DataError("A formula with a dot needs a left side, as in 'Surv(time, status) ~ .'.")
    named = [v for key, v in options.items() if isinstance(v, str | int) and key != "failure"]
    where = options.get("where")
    taken = {*left.names(), *named, *(where if isinstance(where, Mapping) else ())}
    return [str(name) for i, name in enumerate(table, 1) if taken.isdisjoint((str(name), i))]


def _check_variables(
    left: Node | None, rights: list[Node], sides: list[Terms], table: pd.DataFrame
) -> None:
    """Look for unknown names first, since a mistyped covariate would be left to the interpreter."""
    for node in (node for right in rights for node in right.walk()):
        if node.kind == "name" and node.text not in CONSTANTS:
            column(table, node.text, gaps=True)
        elif node.kind == "call" and node.text != "offset":
            function(node.text)
    if any(left in terms.variables for terms in sides):
        raise DataError("The lifetime stands on both sides of the formula; remove it on the right.")


def _refuse_roles_in_dot(
    left: Node | None,
    table: pd.DataFrame,
    options: Mapping[str, Any],
    used: list[str],
    dotted: set[str],
    response: Response,
) -> None:
    """A dot must not turn a status or a count into a covariate."""
    doubtful = [
        name
        for name in used
        if name in dotted
        and (
            is_known(name)
            or may_count_units(name)
            or column(table, name, gaps=True).dtype.kind == "O"
        )
    ]

    def differs(offered: list[str]) -> bool:
        other = read_response(left, table, options, set(used) - set(offered))
        return not other.sample.to_frame().equals(response.sample.to_frame())

    if doubtful and differs(doubtful):
        blamed = [name for name in doubtful if differs([name])] or doubtful
        raise DataError(
            f"The column {listing(blamed)} looks like censoring flags or numbers of units, but the "
            f"dot would make it a covariate. Name it with {option('event')} or {option('count')}, "
            "or write it out in the formula if it is a covariate."
        )


def _predictors(
    sides: list[Terms], table: pd.DataFrame, rows: Array
) -> tuple[list[Predictor], list[str]]:
    """Learn from each row of the table once, as R would, and then repeat the split rows."""
    distinct, repeated = np.unique(rows, return_inverse=True)
    units = table if len(distinct) == len(table) else table.iloc[distinct]
    predictors, notes = [], []
    for terms in sides:
        predictor, remarks = FormulaCovariates.learn(terms, units)
        predictors.append(_at(predictor, repeated))
        notes += remarks
    return predictors, list(dict.fromkeys(notes))


def _at(predictor: Predictor, rows: Array) -> Predictor:
    x, covariates, offset = predictor
    return Predictor(x.iloc[rows], covariates, None if offset is None else offset[rows])


def _from_matrix(
    time: Any, matrix: Any, options: dict[str, Any], rights: dict[str, Node]
) -> ModelFrame:
    """Check lifetimes and a design matrix, which are matched by position."""
    if unusable := options.keys() - {"event", "failure", "count", "entry"}:
        raise DataError(
            f"{option(min(unusable))} needs a formula and a table, not a design matrix."
        )
    covariates, x = MatrixCovariates.learn(matrix)
    inputs = (matrix, time, *options.values())
    labelled = (given for given in inputs if isinstance(given, pd.DataFrame | pd.Series))
    x.index = next((given.index for given in labelled if len(given) == len(x)), x.index)
    times = row_values(
        time if isinstance(time, pd.Series) else vector(time, "time"), x.index, "time"
    )
    lives = pd.DataFrame({"time": numbers(times, x.index, "time")}, x.index)
    for role in options.keys() - {"failure"}:
        if isinstance(options[role], str):
            options[role] = column(x, options[role])
    sample, rows, notes = read_response(Node("name", "time"), lives, options, ())
    others, _ = _predictors([expand(node, list(x)) for node in rights.values()], x, rows)
    main = _at(Predictor(x, covariates), rows)
    return ModelFrame(None, sample, main, main.x, notes, dict(zip(rights, others, strict=True)))
