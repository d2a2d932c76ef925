"""Checks of a family that a user wrote, whose slips would otherwise pass for bad data."""

import numpy as np

from pybsgof.distributions.family import Family
from pybsgof.errors import DataError
from pybsgof.numerics import Array


def is_own(family: type[Family]) -> bool:
    """Whether the family was written outside the library."""
    return not family.__module__.startswith("pybsgof.")


def check_hooks(law: Family, time: Array) -> None:
    """Refuse a density that is not the slope of the survival function, where the data are."""
    time = np.unique(time[np.isfinite(time)])
    if time.size == 0:
        return
    places = np.quantile(time, [0.3, 0.5, 0.7])[None]
    step = 1e-5 * (np.ptp(time) or np.abs(time[0]))
    before, after = places - step, places + step
    slope = (law.logsf(before) - law.logsf(after)) / (after - before)
    hazard = np.exp(law.logpdf(places) - law.logsf(places))
    telling = np.isfinite(slope) & (np.abs(slope * step) > 1e-12) & ~np.isnan(hazard)
    if telling.any() and np.all(np.abs(hazard / slope - 1)[telling] > 0.01):
        raise DataError(
            f"log_density and log_survival of {type(law).__name__} describe different laws. At "
            f"x = {places[telling][0]:.6g}, density over survival is {hazard[telling][0]:.4g}, but "
            f"log_survival falls at the rate {slope[telling][0]:.4g}. Both must be natural logs, "
            "with every constant."
        )


def endpoint_advice(law: Family) -> str:
    """What to declare if a parameter of a search that stopped short is an end of the support."""
    for key, value in law.params.items():
        if law.endpoint is None and any(np.array_equal(value, end) for end in law.support()):
            return (
                f" If the likelihood is highest where {key} meets the data, declare "
                f'endpoint = "{key}" in {type(law).__name__}.'
            )
    return ""
