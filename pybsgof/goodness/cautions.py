"""What a test must say about its own calibration."""

import numpy as np

from pybsgof.distributions.birnbaum_saunders import GeneralizedBS
from pybsgof.estimation.result import Fit
from pybsgof.goodness.procedure import Procedure
from pybsgof.numerics import Array
from pybsgof.numerics.newton import Status
from pybsgof.samples.base import Design
from pybsgof.samples.grids import Grid, has_stray_ties
from pybsgof.samples.rounding import Rounded
from pybsgof.syntax import in_command

CONSERVATIVE = "The test may be conservative"
FEW_UNPLANNED = "the failures are few and their number was not planned"
NOISY = 'random censoring makes these statistics noisy (add "martingale")'


def replicate_notes(procedure: Procedure, status: Array) -> list[str]:
    """Account for every simulated sample that had no ordinary estimate."""
    cells = " or too few different intervals" if procedure.design._traits.intervals else ""
    fates = {
        Status.LIMIT: ("had no finite estimate, so the limiting distribution was used"),
        Status.STALLED: "had a fit that did not converge, so its best point was used",
        Status.UNDEFINED: (
            f"could not be fitted or had fewer than {procedure.least_failures} failures{cells}. "
            "Such data would not be tested, so the p-value rests on the others"
        ),
    }
    counts = {fate: np.count_nonzero(status == fate) for fate in fates}
    return [
        f"{count:,} of the {status.size:,} simulated samples {fates[fate]}."
        for fate, count in counts.items()
        if count
    ]


def conservative_notes(procedure: Procedure, design: Design, fit: Fit) -> list[str]:
    """Say where the size sweep (vignettes/size.md) found that the test rejects too seldom."""
    space, sample = procedure.estimator.space, fit.sample
    if not space.free:
        return []
    names, failures = procedure.part_names, sample.n_failures
    cells = design._grouped(sample._block).events if isinstance(design, Rounded) else np.zeros(1)
    wide = isinstance(fit.distribution, GeneralizedBS) and fit.params["alpha"] > 1.5
    noisy = procedure.design._traits.censoring == "random" and 5 * sample.n_censored >= sample.n
    causes = {
        "three or more parameters are estimated": len(space.free) >= 3,
        FEW_UNPLANNED: not design._traits.planned and failures < 10,
        "alpha is large and the failures are few": wide and failures <= 20,
        "half or more of the failures share one rounding step": 2 * cells.max() >= failures,
        NOISY: noisy and "martingale" not in names,
    }
    return conservative_because(causes)


def conservative_because(causes: dict[str, bool]) -> list[str]:
    """One note that names the `causes` present, or none."""
    found = [cause for cause, present in causes.items() if present]
    if not found:
        return []
    return [
        f"{CONSERVATIVE} here, because {' and '.join(found)}: it can reject a true distribution "
        "less often than its level says. A rejection can be trusted, but not rejecting is weak "
        "evidence that the distribution fits."
    ]


def size_cautions(design: Design, fit: Fit, status: Array, refit: bool) -> list[str]:
    """Say where the p-value may be wrong by much, or in either direction."""
    cautions = []
    if not refit and fit._estimator.space.free:
        cautions.append(
            f"Known-parameter p-value: {'--no-refit' if in_command() else 'refit=False'} ignores "
            "that the parameters were estimated from these data, so the p-value is too large, "
            "often by far."
        )
    if isinstance(design, Rounded):
        cautions += tie_cautions(fit.sample.failures, design)
    if np.mean(status == Status.STALLED) > 0.02:
        cautions.append("The p-value is approximate: many refits did not converge.")
    return cautions


def tie_cautions(failures: Array, design: Rounded) -> list[str]:
    """Say if the failures have ties that the simulated samples will lack."""
    if not has_stray_ties(failures, Grid(design.resolution, design.origin)):
        return []
    return [
        f"More failures tie than rounding to steps of {design.resolution:g} explains, which "
        "makes the p-value too small. Give the coarsest step that was used as resolution, or "
        "look for repeated records."
    ]
