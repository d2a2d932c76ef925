"""`fit`: from a user's data to a result, or to the reason why there is none."""

import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import Any

import numpy as np

from pybsgof.distributions.birnbaum_saunders import GeneralizedBS
from pybsgof.distributions.family import Family
from pybsgof.errors import (
    ApproximationWarning,
    DataError,
    EstimationError,
    NoMaximumError,
    PybsgofError,
)
from pybsgof.estimation.methods import METHODS, Estimator
from pybsgof.estimation.own_family import (
    RANGE_ADVICE,
    check_broadcasting,
    check_hooks,
    check_whole,
    endpoint_advice,
    is_own,
)
from pybsgof.estimation.parametrization import Parametrization
from pybsgof.estimation.result import Fit
from pybsgof.estimation.rounded import in_cells, rounding_caution
from pybsgof.estimation.search import minus_loglik
from pybsgof.estimation.special.no_failures import NoFailuresFit
from pybsgof.estimation.starts import best_start
from pybsgof.estimation.threshold import why_no_maximum
from pybsgof.numerics.newton import Status
from pybsgof.samples.coerce import as_sample
from pybsgof.samples.sample import Sample
from pybsgof.syntax import option


def fit(
    data: Any,
    family: Any = "bs",
    *,
    method: str = "mle",
    fixed: Mapping[str, float] | None = None,
    resolution: float | None = None,
    rounding: str = "nearest",
) -> Fit:
    """Fit a family of distributions to lifetimes.

    Parameters
    ----------
    data : Sample, array_like, DataFrame or scipy.stats.CensoredData
        A DataFrame has one column, or columns time and event, removed or count.
    family : str or Family subclass
        Such as "bs", "weibull", "pareto" or "inverse_power_lindley".
    method : str
        "mle" works for every family and design. "mps", the maximum product of spacings, needs exact
        or right-censored times, and serves where a threshold leaves the likelihood unbounded.
        The minimum-distance methods "cvm", "ks", "ad",
        "adr", "adl", "ad2r", "ad2l" and "ad2" [1]_ need complete data. "modified_moments",
        "bias_corrected_moments" and "bias_corrected_mle" [2]_ are for complete
        Birnbaum-Saunders data; the last also serves the Pareto distribution.
    fixed : dict, optional
        Parameters to hold, such as ``{"df": 4}``.
    resolution : float, optional
        The step to which the failure times were rounded. Each is then fitted as the interval that
        it stands for. 0 declares the times exact.
    rounding : {"nearest", "up", "down"}
        How the times were rounded. Under "up", a 3 means "between 2 and 3".

    Returns
    -------
    Fit

    Raises
    ------
    DataError
        If the data are outside the family's support, or the method has no meaning for them.
    EstimationError
        If no estimate exists, as can happen under heavy censoring.

    Warns
    -----
    ApproximationWarning
        If the times look rounded, and allowing for that could move an estimate by half its
        standard error.

    References
    ----------
    .. [1] Luceno, A. (2006). Fitting the generalized Pareto distribution to data using maximum
       goodness-of-fit estimators. Comput. Statist. Data Anal. 51, 904-917.
    .. [2] Ng, H. K. T., Kundu, D. and Balakrishnan, N. (2003). Modified moment estimation for the
       two-parameter Birnbaum-Saunders distribution. Comput. Statist. Data Anal. 43, 283-298.

    Examples
    --------
    >>> from pybsgof import datasets
    >>> round(fit(datasets.load("aluminium_31kpsi"), "bs").params["beta"], 4)
    131.8188
    """
    sample, estimator = as_sample(data), Estimator.of(family, method, fixed)
    cells = in_cells(sample, estimator.space, resolution, rounding)
    if not sample.n_failures and (endless := NoFailuresFit.endless(estimator)):
        check_support(sample, estimator.space)
        return Fit(endless, 0.0, sample, estimator)
    with suggesting_families(lambda name: fit_sample(cells, Estimator.of(name))):
        result = fit_sample(cells, estimator)
    if resolution is None and (caution := rounding_caution(result)):
        warnings.warn(caution, ApproximationWarning, stacklevel=2)
        return replace(result, sample=sample._with_cautions(caution))
    return result


@contextmanager
def suggesting_families(attempt: Callable[[str], object]) -> Iterator[None]:
    """If there is no estimate, add to the error the usual families with which `attempt` works."""

    def works(name: str) -> bool:
        with suppress(PybsgofError):
            attempt(name)
            return True
        return False

    try:
        yield
    except NoMaximumError as error:
        names = list(filter(works, ("weibull", "lognormal", "loglogistic", "gamma")))
        if not names:
            raise
        raise EstimationError(
            f"{error} These families have an estimate: {', '.join(names)}. For example, use "
            f"{option('family', names[0])}."
        ) from None


def fit_sample(sample: Sample, estimator: Estimator) -> Fit:
    """`fit`, for arguments that have been checked."""
    space = estimator.space
    check_support(sample, space)
    estimator.check_design(sample.design)
    estimator = _for_failures(sample, estimator)
    with np.errstate(all="ignore"):
        own = is_own(space.family)
        if own and space.free:
            check_broadcasting(space)
        law, status = estimator(sample._block)
        if own:
            check_hooks(law, sample.time if sample.right is None else sample.right)
        if status[0] != Status.CONVERGED:
            raise NoMaximumError(_why_not(sample, estimator, law, Status(status[0])))
        values = {key: np.asarray(value).item() for key, value in law.params.items()}
        values |= _edges(space, law)
        distribution = space.family(**values)
        if own:
            check_whole(distribution)
        loglik = float(sample._block.loglik(distribution)[0])
    return Fit(distribution, loglik, sample, estimator)


def check_support(sample: Sample, space: Parametrization) -> None:
    """Refuse times that no distribution of the family can give, and list the families that can."""
    lower, upper = space.family.data_range(space.fixed)
    if sample.right is None:
        inside = (sample.time > lower) & (sample.time < upper)
    else:
        inside = (sample.right > lower) & (sample.time < upper)
        inside &= (sample.time >= lower) | (sample.time == -np.inf) | (lower > 0)
    inside |= sample.count == 0
    idle = ~sample.event & (sample.count > 0) & (sample.time <= lower) & (sample.time >= 0)
    if (inside | idle).all():
        rule = (
            f"a unit still running at {lower:g} or less tells nothing about a distribution that "
            "starts"
        )
        return sample._require(~idle, f"{rule} there, so leave it out")
    limits = [f"above {lower:g}"] * bool(lower > -np.inf)
    limits += [f"below {upper:g}"] * bool(upper < np.inf)
    rule = f"the {space.family.title} distribution needs values {' and '.join(limits)}"
    try:
        sample._require(inside, rule)
    except DataError as error:
        if is_own(space.family):
            raise DataError(f"{error} If it takes others too, declare its domain.") from None
        usable = "gumbel, gumbel_min, gev, gev_min, sinh_normal and log_bs"
        if sample.time.min() > 0:
            usable = "bs, weibull, lognormal and gamma"
        raise DataError(f"{error} Families that take these values include {usable}.") from None


def _for_failures(sample: Sample, estimator: Estimator) -> Estimator:
    """Refuse too few failures. Replicates must have no more of them than the data have."""
    space = estimator.space
    needed, title = len(space.free), space.family.title
    if needed and sample.n_failures == 0:
        raise EstimationError(
            f"All {sample.n:,} units are censored. With no failures there is no estimate. If "
            "the shape is known, the data still give a lower bound for the life: fit with "
            f"{option('family', 'weibull')} and {option('fixed', {'shape': 2})}, for example."
        )
    distinct = int(sample._block.distinct_failures()[0])
    if distinct >= needed:
        _check_intervals(sample, space)
        return estimator
    used = sample.count > 0
    outlived = sample.time[used].max() > sample.time[used & sample.event].max()
    if sample.right is None and outlived and distinct + 1 == needed:  # That bounds the spread.
        return replace(estimator, least=distinct)
    if distinct == 1 and sample.n > 1 and sample.design.name == "complete":
        raise EstimationError(
            f"The data are constant: all {sample.n_failures:,} failures are at "
            f"{sample.failures[0]:g}, so the spread of the {title} distribution cannot be "
            "estimated."
        )
    raise EstimationError(
        f"Too few failures: the {title} distribution has {needed} parameters to estimate, so it is "
        f"fitted only to {needed} or more different failure or inspection times, and the data have "
        f"{distinct}. Hold a parameter with {option('fixed')}, or collect more failures."
    )


def _check_intervals(sample: Sample, space: Parametrization) -> None:
    """Refuse intervals that share a time: the likelihood then rises as the spread falls to 0."""
    if sample.right is None or len(space.free) < 2:
        return
    used = sample.count > 0
    if sample.time[used].max() <= (shared := sample.right[used].min()):
        raise EstimationError(
            f"No estimate of the {space.family.title} distribution exists: every unit could have "
            f"failed at about {shared:g}, so these data give no lower limit for the spread. Hold a "
            f"parameter with {option('fixed')}, or inspect more often."
        )


def _edges(space: Parametrization, law: Family) -> dict[str, float]:
    """The parameters that are on an edge of their search range, with that edge."""
    if not space.free:
        return {}
    values = law.params
    on_edge = space.on_edge(space.point(values, 1))[0]
    return {
        key: item.search[int(np.abs(np.ravel(values[key]) - item.search).argmin())]
        for (key, item), there in zip(space.free.items(), on_edge, strict=True)
        if there and item.search
    }


def _why_not(sample: Sample, estimator: Estimator, law: Family, status: Status) -> str:
    space = estimator.space
    subject = f"the {space.family.title} distribution by {METHODS[estimator.method].title}"
    likelihood = estimator.method in ("mle", "mps")
    if likelihood and (reason := why_no_maximum(space, law, sample._block, status)):
        return f"No estimate of {subject} exists. {reason}"
    values = np.array([np.ravel(getattr(law, key))[0] for key in space.free])
    if status == Status.UNDEFINED or np.abs(values).max() > 1e290:
        return (
            f"No estimate of {subject} was found: the data are too close together, too far apart "
            "or too far from 1 for its parameters to be finite floating-point numbers, or a fixed "
            "value excludes some of them. Try other units, other fixed values or another family."
        ) + RANGE_ADVICE * is_own(space.family)
    shown = ", ".join(f"{key} = {value:.4g}" for key, value in zip(space.free, values, strict=True))
    if status == Status.STALLED:
        return (
            f"No estimate of {subject} was found: the search stopped at {shown} without reaching "
            f"an optimum, and there may be none. Hold a parameter with {option('fixed')}, or try "
            f"another family.{endpoint_advice(law) if is_own(space.family) else ''}"
        )
    trend = "likelihood has no maximum: it keeps rising"
    if estimator.method == "mps":
        trend = "product has no maximum: it keeps rising"
    elif not likelihood:
        trend = "distance has no minimum: it keeps falling, or stays level,"
    cause = " Heavy censoring causes this." if 2 * sample.n_censored >= sample.n else ""
    return (
        f"No estimate of {subject} exists. The {trend} as {_drift(sample, space, law)}.{cause} "
        f"Hold that parameter with {option('fixed')}, try another family, or collect more failures."
    )


def _drift(sample: Sample, space: Parametrization, law: Family) -> str:
    """Name the parameter that the search was carrying out of the family."""
    for key, edge in _edges(space, law).items():
        if not space.free[key].edge_allowed:
            return f"{key} goes to {edge:g}, the end of the range where estimates are sought"
    if isinstance(law, GeneralizedBS) and law.alpha > 100:
        return (
            "alpha grows without bound, toward a distribution under which half the units never fail"
            if (law.beta > np.median(sample.time))
            else (
                "alpha grows without bound, toward a distribution under which half the units fail "
                "at once"
            )
        )
    start = space.law(best_start(minus_loglik, space, sample._block))
    moves = {
        key: float(np.log(getattr(law, key) / getattr(start, key)).item())
        for key, item in space.free.items()
        if item.above == 0 and item.search is None
    }
    if not moves:
        return "the parameters grow without bound"
    key = max(moves, key=lambda name: abs(moves[name]))
    return f"{key} {'grows without bound' if moves[key] > 0 else 'goes to 0'}"
