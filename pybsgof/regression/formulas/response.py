"""The lifetimes and their status, from the left side of a formula or from `event`."""

import ast
import re
from typing import Any

import numpy as np
import pandas as pd

from pybsgof.checks import vector
from pybsgof.errors import DataError
from pybsgof.numerics import Array
from pybsgof.regression.formulas.columns import column, events, lifetimes
from pybsgof.regression.formulas.covariates import values_of
from pybsgof.regression.formulas.language import FUNCTIONS, Formula

_SURVIVOR_NAMES = re.compile("cens|susp|run.?out|alive|survived|running", re.IGNORECASE)


def read_response(
    formula: Formula, table: pd.DataFrame, event: Any
) -> tuple[Array, Array | None, tuple[str, ...]]:
    """The times, which units failed (None if no status is given), and notes on the coding."""
    time_code, status_code = _split(formula)
    time = lifetimes(*_evaluate(formula, time_code, table))
    if status_code is None:
        failed = None if event is None else event_argument(event, table)
        return time, failed, _inversion_notes(event) if isinstance(event, str) else ()
    if event is not None:
        raise DataError("Give the status once: in Surv(time, status) or as event, not both.")
    status, index, what = _evaluate(formula, status_code, table)
    if status.isin([1, 2]).all() and (status == 2).any():
        note = f"{what} is read as R's Surv reads it: 1 is censored and 2 is a failure."
        return time, events(status == 2, index, what), (note,)
    plain = formula.variables.get(status_code)
    return time, events(status, index, what), _inversion_notes(plain.name) if plain else ()


def event_argument(event: Any, table: pd.DataFrame) -> Array:
    """Which units failed, from a column's name or from values. None means all."""
    if event is None:
        return np.ones(len(table), dtype=bool)
    if isinstance(event, str):
        return events(column(table, event), table.index, f"Column {event!r}")
    require_same_order(event, table.index, "event")
    return events(vector(event, "event"), table.index, "event")


def require_same_order(values: Any, index: pd.Index, name: str) -> None:
    """Refuse a Series that has the table's row labels in another order."""
    if not isinstance(values, pd.Series) or values.index.equals(index):
        return
    if len(values) == len(index) and values.index.isin(index).all():
        raise DataError(
            f"{name} has the table's row labels in another order. Reindex it to match them, or "
            "pass a plain array to match the rows by position."
        )


def _inversion_notes(name: str) -> tuple[str, ...]:
    note = (
        f"In column {name!r}, 1 is read as a failure. If it marks the units still running, as the "
        f"name suggests, write Surv(time, {name} == 0)."
    )
    return (note,) if _SURVIVOR_NAMES.search(name) else ()


def _split(formula: Formula) -> tuple[str, str | None]:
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
        if "type" in parts and ast.unparse(parts["type"]) == "'right'":
            del parts["type"]
            given -= 1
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
