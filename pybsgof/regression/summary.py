"""The text and the dictionary that describe a fitted model."""

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from pybsgof.errors import CalibrationWarning, EstimationError, ignoring
from pybsgof.regression.log_bs.kernels import describe_kernel
from pybsgof.results import caution_lines, note_lines, number, paragraph, text_table

if TYPE_CHECKING:
    from pybsgof.regression.model import Regression


def _report(model: "Regression", level: float) -> tuple[pd.DataFrame, pd.DataFrame, list[str]]:
    """The coefficients' table, the table of the shared parameters, and the notes on both."""
    cache = vars(model._core).setdefault("_default_intervals", {})
    if (key := (level, model._resampling)) not in cache:
        with ignoring(CalibrationWarning):  # It is among the notes.
            cache[key] = model.confint(level, **model._resampling._asdict())
    intervals = cache[key]
    notes = [*model.notes, *intervals.attrs["notes"]]
    coefficients = model.table.join(intervals[["lower", "upper", "method"]])
    shape = intervals.iloc[len(coefficients) :].copy()
    shape.insert(1, "stderr", [model.stderr[name] for name in shape.index])
    if model._core.adjusted is not None and shape["method"].iloc[0] != "wald":
        shape = _with_adjustment(model, shape, level, notes)
    shape.attrs = {}
    return coefficients, shape.reset_index(), notes


def _with_adjustment(
    model: "Regression", default: pd.DataFrame, level: float, notes: list[str]
) -> pd.DataFrame:
    """Alpha's MLE with its Wald limits, its Fraser-Reid estimate, and any other default limits."""
    wald = model.confint(level, method="wald").iloc[-1:].assign(stderr=default["stderr"])
    rows = [wald[default.columns]]
    try:
        adjusted = model.profile("fraser_reid").confint(level).set_axis(default.index)
        rows.append(adjusted.assign(stderr=np.nan)[default.columns])
    except EstimationError:
        notes.append("The Fraser-Reid adjustment is undefined here.")
    if default["method"].iloc[0] != "fraser_reid":
        rows.append(default)
    for row in rows:
        row.attrs = {}
    return pd.concat(rows)


def _modelled(model: "Regression") -> str:
    space = model._core.estimator.space
    if model.kernel is not None:
        return "the log median life"
    positive = space.family.parameters[space.scale.name].above > -np.inf
    return (
        f"{'minus ' if space.scale.sign < 0 else ''}{'log ' if positive else ''}{space.scale.name}"
    )


def describe(model: "Regression", level: float) -> str:
    """Lay out the summary."""
    coefficients, shape, notes = _report(model, level)
    ends = [f"lower {100 * level:g}%", f"upper {100 * level:g}%"]
    rows = [
        [name, row.estimate, row.stderr, number(row.z, 4), number(row.pvalue, 3), *row.iloc[4:6]]
        for name, row in coefficients.iterrows()
    ]
    titles = {"wald": "MLE, Wald", "fraser_reid": "Fraser-Reid"}
    shapes = [
        [f"{row.parameter}: {titles.get(row.method, f'MLE, {row.method}')}", *row.iloc[1:5]]
        for _, row in shape.iterrows()
    ]
    title = f"{model._title[0].upper()}{model._title[1:]} regression"
    if model.kernel is not None:
        title = f"Log-Birnbaum-Saunders regression, {describe_kernel(model.kernel)} kernel"
    elif model.fixed:
        title += "".join(f", {key} fixed at {value:g}" for key, value in model.fixed.items())
    further = [
        f"; those named '{key}:' model the log of that parameter"
        for key in model.data._frame.others
    ]
    methods = " and ".join(coefficients["method"].unique())
    criteria = [["of the lifetimes", model.loglik, model.aic, model.bic]]
    lines = [
        title,
        paragraph("Model", model.formula or "given as a design matrix"),
        paragraph("Design", str(model._core.design)),
        "",
        f"Coefficients of {_modelled(model)}, with {methods} intervals{''.join(further)}",
        text_table(["", "estimate", "std. error", "z", "p-value", *ends], rows),
        "",
    ]
    if shapes:
        lines += ["Shape", text_table(["", "estimate", "std. error", *ends], shapes), ""]
    if model._positive:
        criteria.append(["of their logs", *model.log_time])
    lines.append(text_table(["", "log-likelihood", "AIC", "SIC (BIC)"], criteria))
    cautions = model._frame.sample._cautions
    return "\n".join([*caution_lines(cautions), *lines, *note_lines(notes, shown=cautions)])


def content(model: "Regression", level: float) -> dict[str, Any]:
    """Gather what `to_dict` holds."""
    coefficients, shape, notes = _report(model, level)
    keys = (
        "formula",
        "family",
        "n",
        "n_failures",
        "params",
        "fixed",
        "stderr",
        "loglik",
        "aic",
        "bic",
    )
    return {key: getattr(model, key) for key in keys} | {
        "kernel": model.kernel and model.kernel.name,
        "design": model._core.design._traits.censoring,
        "cov": model.cov.to_dict(),
        "log_time": model.log_time._asdict(),
        "level": level,
        "coefficients": coefficients,
        "shape": shape,
        "notes": notes,
    }
