"""Checks of a family that a user wrote, whose slips would otherwise pass for bad data."""

import numpy as np

from pybsgof.distributions.family import Family
from pybsgof.errors import DataError
from pybsgof.estimation.parametrization import Parametrization
from pybsgof.numerics import Array

RANGE_ADVICE = (
    " If a parameter has an upper limit, declare it, as in Parameter(search=(0.001, 0.999))."
)


def is_own(family: type) -> bool:
    """Whether the family was written outside the library."""
    return not family.__module__.startswith("pybsgof.")


def check_broadcasting(space: Parametrization) -> None:
    """Refuse hooks that take their parameters for plain numbers."""
    law = space.law(np.full((2, len(space.free)), 0.5))
    for hook in (law.log_density, law.log_survival):
        try:
            hook(np.ones((2, 3)))
        except (TypeError, ValueError) as error:
            raise DataError(
                f"{hook.__name__} of {type(law).__name__} fails on arrays ({error}). Both x and "
                "the parameters come as arrays, so use NumPy's functions and not math's, and "
                "numpy.where in place of if."
            ) from error


def check_whole(law: Family) -> None:
    """Refuse a distribution whose quantiles and tails do not agree with its survival function."""
    name, fractions = type(law).__name__, np.array([1e-5, 0.1, 0.5])
    time = law.ppf(fractions)
    survival = law.sf(time)
    # A distribution under which some units never fail has infinite quantiles.
    wrong = ~(np.abs(survival + fractions - 1) < 1e-4) & (time != np.inf)
    wrong |= np.abs(survival + law.cdf(time) - 1) > 1e-4
    if not wrong.any():
        return
    parent = next(base for base in type(law).__mro__ if not is_own(base))
    if parent is not Family or type(law).time_at_hazard is not Family.time_at_hazard:
        advice = (
            "Each hook must describe the same distribution. For a new distribution, derive from "
            "Family itself."
        )
    else:
        advice = (
            f"Its survival must fall from 1 at {law.support()[0]:g}, where its support starts. For "
            "a distribution on the whole line declare domain = (-math.inf, math.inf), and for one "
            "that starts at a parameter define support(self)."
        )
    raise DataError(f"The quantiles of {name} do not agree with its log_survival. {advice}")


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
            f"log_density and log_survival of {type(law).__name__} describe different "
            f"distributions. At x = {places[telling][0]:.6g}, density over survival is "
            f"{hazard[telling][0]:.4g}, but log_survival falls at the rate "
            f"{slope[telling][0]:.4g}. Both must be natural logs, with every constant."
        )


def endpoint_advice(law: Family) -> str:
    """What to declare if a parameter of a search that stopped short is an end of the support."""
    for key, value in law.params.items():
        if law.endpoint is None and any(np.array_equal(value, end) for end in law.support()):
            return (
                f" If the likelihood is highest where {key} meets the data, declare "
                f'endpoint = "{key}" in {type(law).__name__}. To give a family a threshold, '
                "shifted(family) is safer."
            )
    return ""
