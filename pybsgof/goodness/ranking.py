"""When Akaike's criterion cannot rank a fit, or ranks it by an arbitrary choice."""

import numpy as np

from pybsgof.estimation.result import Fit

UNRANKED = (
    "AIC is not valid for a distribution whose range ends at an estimated point, so this family "
    "is not ranked."
)
UNIT_DEPENDENT = (
    "The Lindley families have no scale parameter, so the fit, its AIC and its p-value depend on "
    "the unit of time."
)
_TOUCHING = 1e-6
"""The distance, as a share of the range of the data, within which an end lies on the data."""


def is_ranked(fit: Fit) -> bool:
    """False if an estimated end of the support lies on the data, as the Pareto scale does.

    Such a fit gives the next unit zero density with a probability of about 1 / (n + 1), which
    AIC does not penalise. An end that stays clear of the data, such as a threshold at an interior
    maximum of the likelihood, is an ordinary parameter.
    """
    space, sample = fit._estimator.space, fit.sample
    if space.family.endpoint in space.free:
        return False
    if not space.free:
        return True
    used = sample.count > 0
    times = np.append(sample.time[used], [] if sample.right is None else sample.right[used])
    times = times[np.isfinite(times)]
    ends = zip(fit.distribution.support(), space.family.data_range(space.fixed), strict=True)
    return not any(
        end != limit and np.abs(times - end).min() <= _TOUCHING * np.ptp(times)
        for end, limit in ends
    )


def ranking_notes(fit: Fit) -> list[str]:
    """What a reader of a table of families should know about this fit's AIC."""
    notes = [] if is_ranked(fit) else [UNRANKED]
    if fit.family.endswith("lindley"):
        notes.append(UNIT_DEPENDENT)
    return notes
