"""The lifetimes and the design matrices that a model's formulas take from a table."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from pybsgof.checks import vector
from pybsgof.errors import DataError, PybsgofWarning, ignoring
from pybsgof.numerics import Array
from pybsgof.regression.formulas.columns import as_table, column, numbers
from pybsgof.regression.formulas.covariates import FormulaCovariates, MatrixCovariates, Predictor
from pybsgof.regression.formulas.evaluation import CONSTANTS
from pybsgof.regression.formulas.functions import function
from pybsgof.regression.formulas.language import Node, parse
from pybsgof.regression.formulas.response import Response, read_response, row_values
from pybsgof.regression.formulas.terms import Terms, expand
from pybsgof.samples.columns.names import is_known, may_count_units
from pybsgof.samples.sample import Sample
from pybsgof.syntax import option


class Source(NamedTuple):
    """What a model's formulas were evaluated on, so that R can evaluate them again.

    Attributes
    ----------
    table : DataFrame
        The columns that the formulas use, with each row of the user's table at most once.
    first_rows : ndarray
        For each of those rows, the first row of the sample that came from it.
    dot : list of str
        The columns that a dot stands for.
    formulas : dict
        The texts of the formulas of further parameters.
    left_side_is_whole : bool
        Whether the left side alone gives the sample's times, in numbers and codes that R takes.
    """

    table: pd.DataFrame
    first_rows: Array
    dot: list[str]
    formulas: dict[str, str]
    left_side_is_whole: bool
    entry_in_formula: bool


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
    source : Source or None
        None for a plain design matrix.
    """

    formula: str | None
    sample: Sample
    main: Predictor
    table: pd.DataFrame
    notes: tuple[str, ...] = ()
    others: dict[str, Predictor] = field(default_factory=dict)
    source: Source | None = None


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
    nodes = [right, *rights.values()]
    _check_names(nodes, table)
    dot = _dot(left, nodes, table, options)
    sides = [expand(node, dot) for node in nodes]
    if any(left in terms.variables for terms in sides):
        raise DataError("The lifetime stands on both sides of the formula; remove it on the right.")
    used = {name for terms in sides for name in terms.names()}
    response = read_response(left, table, options, used)
    (main, *others), notes = _predictors(sides, table, response.rows)

    distinct, first = np.unique(response.rows, return_index=True)
    named = {*dot, *(name for node in (left or right, *nodes) for name in node.names())}
    whole = left is not None and _is_whole(left, table, response)
    entry = "entry" in response.side.roles
    source = Source(_part(table, distinct, named), first, dot, dict(formulas or {}), whole, entry)
    return ModelFrame(
        formula,
        response.sample,
        main,
        _part(table, response.rows, used),
        (*response.notes, *notes),
        dict(zip(rights, others, strict=True)),
        source,
    )


def _part(table: pd.DataFrame, rows: Array, names: set[str]) -> pd.DataFrame:
    return table.iloc[rows, [str(name) in names for name in table]].rename(columns=str)


def _is_whole(left: Node, table: pd.DataFrame, response: Response) -> bool:
    sample, side = response.sample, response.side
    written = [column(table, v, gaps=True) for v in side.roles.values() if isinstance(v, str)]
    return (
        all(values.dtype.kind in "iuf" for values in written)
        and (side.has_flags or not left.calls("Surv"))
        and (sample.right is None or (side.limits is not None and sample.entry is None))
        and np.unique(response.rows).size == response.rows.size
    )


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


def _check_names(rights: list[Node], table: pd.DataFrame) -> None:
    """Look for unknown names first, since a mistyped covariate would be left to the interpreter."""
    for kind, text in dict.fromkeys(node[:2] for right in rights for node in right.walk()):
        if kind == "name" and text not in CONSTANTS:
            column(table, text, gaps=True)
        elif kind == "call" and text != "offset":
            function(text)


def _dot(
    left: Node | None, rights: list[Node], table: pd.DataFrame, options: Mapping[str, Any]
) -> list[str]:
    """The columns that a dot stands for: all that do not describe the lifetimes."""
    if not any(node.kind == "dot" for right in rights for node in right.walk()):
        return []
    covariates = {name for right in rights for name in expand(right, [""]).names()}
    if left is not None:  # Numbers under a name that suggests no role are covariates, as in R.
        numeric = (str(name) for name, values in table.items() if values.dtype.kind in "biuf")
        covariates |= {name for name in numeric if not is_known(name) and not may_count_units(name)}
    with ignoring(PybsgofWarning):  # The columns that it would warn of are about to be used.
        taken = {
            *read_response(left, table, options, covariates).used,
            *(left.names() if left else ()),
        }
    return [str(name) for name in table if taken.isdisjoint((str(name), str(name).strip()))]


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
    sample, rows, notes, *_ = read_response(Node("name", "time"), lives, options, ())
    others, _ = _predictors([expand(node, list(x)) for node in rights.values()], x, rows)
    main = _at(Predictor(x, covariates), rows)
    return ModelFrame(None, sample, main, main.x, notes, dict(zip(rights, others, strict=True)))
