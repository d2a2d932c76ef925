"""The rows of `compare` for a regression."""

from typing import Any

from pybsgof.errors import CalibrationWarning, PybsgofError, ignoring
from pybsgof.estimation.methods import Estimator
from pybsgof.goodness.cautions import CONSERVATIVE
from pybsgof.montecarlo.resampling import Resampling
from pybsgof.regression.api import fit_model
from pybsgof.regression.data import ModelData
from pybsgof.regression.goodness import bootstrap_gof

FAMILIES = ("bs", "weibull", "lognormal", "loglogistic", "gamma", "exponential")
"""The families that are compared by default."""


def model_row(data: ModelData, family: Any, fixed: Any, options: dict[str, Any]) -> dict[str, Any]:
    """Fit and test one family. Whatever stands in the way becomes the row's note."""
    row: dict[str, Any] = {"params": {}}
    simulation = Resampling(options["n_resamples"], options["seed"], options["workers"])
    try:
        model = fit_model(data, Estimator.of(family, "mle", fixed).space)
        row |= {key: getattr(model, key) for key in ("params", "loglik", "aic", "bic")}
        row["ranked"] = True
        with ignoring(CalibrationWarning):  # The note says the same.
            test = bootstrap_gof(model, options["statistic"], options["resolution"], simulation)
    except PybsgofError as error:
        return row | {"note": str(error)}
    notes = list(test.cautions)
    if any(note.startswith(CONSERVATIVE) for note in test.notes):
        notes.append(f"{CONSERVATIVE}.")
    if test.n_failed:
        notes.append(f"{test.n_failed:,} simulated samples had too few failures or no estimate.")
    return row | {"pvalue": test.pvalue, "mc_error": test.mc_error, "note": " ".join(notes)}
