"""The text and the dictionary that describe a fitted model."""

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from pybsgof.errors import CalibrationWarning, ignoring
from pybsgof.regression.kernels import describe_kernel
from pybsgof.regression.profile import open_limit_notes
from pybsgof.results import note_lines, number, paragraph, text_table

if TYPE_CHECKING:
    from pybsgof.regression.model import Regression


def _report(model: "Regression", level: float) -> tuple[pd.DataFrame, pd.DataFrame, list[str]]:
    """The coefficients' table, alpha's table, and the notes on both."""
    with ignoring(CalibrationWarning):  # It is among the notes.
        intervals = model.confint(level)
    notes = [*model.notes, *intervals.attrs["notes"]]
    coefficients = model.table.join(intervals[["lower", "upper", "method"]])
    wald, best = model.confint(level, method="wald").iloc[-1], intervals.iloc[-1]
    shape = pd.DataFrame([wald] if best["method"] == "wald" else [wald, best])
    if best["method"] == "fraser_reid":
        shape["estimate"] = [wald["estimate"], model.profile("fraser_reid").estimate]
    elif best["method"] == "profile":
        notes.append("The Fraser-Reid adjustment is undefined here; alpha's intervals lie too low.")
    if best["method"] != "wald":
        notes += open_limit_notes(best["lower"], best["upper"])
    shape.insert(1, "stderr", [model.stderr["alpha"], np.nan][: len(shape)])
    return coefficients, shape.reset_index(drop=True), notes


def describe(model: "Regression", level: float) -> str:
    """Lay out the summary."""
    coefficients, shape, notes = _report(model, level)
    ends = [f"lower {100 * level:g}%", f"upper {100 * level:g}%"]
    rows = [
        [name, row.estimate, row.stderr, number(row.z, 4), number(row.pvalue, 3), *row.iloc[4:6]]
        for name, row in coefficients.iterrows()
    ]
    titles = {"wald": "MLE, Wald", "profile": "MLE, profile", "fraser_reid": "Fraser-Reid"}
    shapes = [[titles[row.method], *row.iloc[:4]] for _, row in shape.iterrows()]
    data, log_time = model.data, model.log_time
    lines = [
        f"Log-Birnbaum-Saunders regression, {describe_kernel(model.kernel)} kernel",
        paragraph("Model", data.formula or "given as a design matrix"),
        f"Data: {model.n:,} units, {model.n_failures:,} failures, {data.censoring.title}",
        "",
        f"Coefficients of the log median life, with {coefficients['method'].iloc[0]} intervals",
        text_table(["", "estimate", "std. error", "z", "p-value", *ends], rows),
        "",
        "Shape alpha",
        text_table(["", "estimate", "std. error", *ends], shapes),
        "",
        text_table(
            ["", "log-likelihood", "AIC", "SIC (BIC)"],
            [
                ["of the lifetimes", model.loglik, model.aic, model.bic],
                ["of their logs", *log_time],
            ],
        ),
    ]
    return "\n".join([*lines, *note_lines(notes)])


def content(model: "Regression", level: float) -> dict[str, Any]:
    """Gather what `to_dict` holds."""
    coefficients, shape, notes = _report(model, level)
    keys = ("formula", "n", "n_failures", "params", "stderr", "loglik", "aic", "bic")
    return {key: getattr(model, key) for key in keys} | {
        "kernel": model.kernel.name,
        "fixed": model.kernel.params,
        "design": model.data.censoring.name,
        "cov": model.cov.to_dict(),
        "log_time": model.log_time._asdict(),
        "level": level,
        "coefficients": coefficients,
        "shape": shape,
        "notes": notes,
    }
