"""What a test must say about its own calibration."""

import numpy as np

from pybsgof.estimation.result import Fit
from pybsgof.goodness.procedure import Procedure
from pybsgof.numerics import Array
from pybsgof.numerics.newton import Status


def replicate_notes(procedure: Procedure, status: Array) -> list[str]:
    """Account for every simulated sample that had no ordinary estimate."""
    fates = {
        Status.LIMIT: "had no optimum within the family, and were scored at the limiting law",
        Status.STALLED: "were scored where the search for an estimate stopped short",
        Status.UNDEFINED: (
            f"could not be fitted or had fewer than {procedure.least_failures} failures. Such data "
            "would not be tested, so the p-value rests on the others"
        ),
    }
    counts = {fate: np.count_nonzero(status == fate) for fate in fates}
    return [
        f"{count:,} of the {status.size:,} simulated samples {fates[fate]}."
        for fate, count in counts.items()
        if count
    ]


def size_cautions(procedure: Procedure, fit: Fit, status: Array, refit: bool) -> list[str]:
    """Say where the p-value is known not to hold its level."""
    cautions = []
    if not refit and fit._estimator.chart.free:
        cautions.append(
            "Known-parameter p-value: refit=False ignores that the parameters were estimated from "
            "these data, so the p-value is too large, often by far."
        )
    if np.mean(status == Status.STALLED) > 0.02:
        cautions.append("The p-value is approximate: many refits stopped short of an optimum.")
    return cautions
