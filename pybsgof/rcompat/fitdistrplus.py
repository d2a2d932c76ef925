"""fitdist, fitdistcens and gofstat, from the R package fitdistrplus."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from pybsgof.checks import choose
from pybsgof.distributions.registry import FAMILIES
from pybsgof.errors import DataError
from pybsgof.estimation import Fit, fit
from pybsgof.estimation.distances import DISTANCES
from pybsgof.estimation.methods import Estimator
from pybsgof.rcompat.matching import Matched, by_moments, by_quantiles, match
from pybsgof.rcompat.symmetric import Logis
from pybsgof.rcompat.values import RList
from pybsgof.samples import Sample
from pybsgof.samples.coerce import as_sample

# The family behind each of R's names, and its parameters in R's spelling and order.
_LAWS: dict[str, tuple[Any, dict[str, str]]] = {
    "norm": ("normal", {"mean": "mu", "sd": "sigma"}),
    "logis": (Logis, {"location": "mu", "scale": "sigma"}),
    "weibull": ("weibull", {"shape": "shape", "scale": "scale"}),
    "lnorm": ("lognormal", {"meanlog": "mu", "sdlog": "sigma"}),
    "gamma": ("gamma", {"shape": "shape", "rate": "rate"}),
    "exp": ("exponential", {"rate": "rate"}),
    "beta": ("beta", {"shape1": "a", "shape2": "b"}),
    "llogis": ("loglogistic", {"shape": "shape", "scale": "scale"}),
    "pareto1": ("pareto", {"shape": "shape", "min": "scale"}),
    "bisa": ("bs", {"scale": "beta", "shape": "alpha"}),
    "fatigue": ("bs", {"alpha": "alpha", "beta": "beta"}),
    "lindley": ("lindley", {"theta": "beta"}),
    "ilindley": ("inverse_lindley", {"theta": "beta"}),
    "plindley": ("power_lindley", {"theta": "beta", "alpha": "alpha"}),
    "genilindley": ("inverse_power_lindley", {"theta": "beta", "alpha": "alpha"}),
}


def _law(distr: Any) -> tuple[Any, dict[str, str]]:
    name = choose(distr, {**_LAWS, **FAMILIES}, "distribution")
    if name == "pareto":
        raise DataError(
            "In R, 'pareto' is the Lomax distribution in actuar and the Pareto I distribution in "
            "VGAM. Use 'pareto1' for Pareto I, or 'gpd' for the generalized Pareto distribution, "
            "which includes Lomax."
        )
    return _LAWS.get(name) or (name, {key: key for key in FAMILIES[name].parameters})


def spelling(distr: str) -> dict[str, str]:
    """The library's name of each parameter of R's distribution."""
    return _law(distr)[1]


def _renamed(values: Any, argument: str, distr: str, names: dict[str, str]) -> dict[str, Any]:
    """R's list of parameters, under the library's names."""
    if not isinstance(values, Mapping | None):
        raise DataError(f"{argument} must be a dict, such as {{'shape': 2}}; got {values!r}.")
    if "rate" in names and "scale" in (values or {}):
        raise DataError(
            f"{argument} names a scale, but {distr!r} is fitted by its rate, 1 / scale."
        )
    what = f"parameter of {distr!r}"
    return {names[choose(key, names, what)]: value for key, value in (values or {}).items()}


def _held(distr: str, start: Any, fix_arg: Any) -> tuple[Any, dict[str, Any]]:
    """The family, and the parameters to hold."""
    family, names = _law(distr)
    if isinstance(start, Mapping):  # In R, its names choose the parametrisation.
        _renamed(start, "start", distr, names)
    return family, _renamed(fix_arg, "fix_arg", distr, names)


def _listed(result: Fit | Matched, distr: str, method: str) -> RList:
    """A fit with R's fields and names. As in R, matching gives no standard errors."""
    free = {theirs: ours for theirs, ours in spelling(distr).items() if ours not in result.fixed}
    ours, theirs, n = list(free.values()), list(free), result.sample.n
    errors: dict[str, Any] = dict.fromkeys(("sd", "cor", "vcov"))
    if isinstance(result, Fit):
        vcov = result.cov.loc[ours, ours].set_axis(theirs).set_axis(theirs, axis=1)
        sd = pd.Series(np.sqrt(np.diag(vcov)), theirs)
        errors = {"sd": sd, "cor": vcov / np.outer(sd, sd), "vcov": vcov}
    return RList(
        result,
        estimate=pd.Series([result.distribution.params[key] for key in ours], theirs, float),
        **errors,
        loglik=result.loglik,
        aic=2 * len(free) - 2 * result.loglik,
        bic=float(np.log(n)) * len(free) - 2 * result.loglik,
        n=n,
        distname=distr,
        method=method,
    )


def _weighted(sample: Sample, weights: Any) -> Sample:
    if weights is None:
        return sample
    if (sample.count != 1).any():
        raise DataError("These data already have counts, so they cannot take weights.")
    if sample.right is None:
        return Sample(sample.time, sample.event, weights, sample.entry)
    return Sample.interval(sample.time, sample.right, count=weights, entry=sample.entry)


def fitdist(
    data: Any,
    distr: str,
    method: str = "mle",
    start: Any = None,
    fix_arg: Mapping[str, float] | None = None,
    *,
    gof: str = "CvM",
    weights: Any = None,
    order: Any = None,
    memp: Any = None,
    probs: Any = None,
    qtype: int = 7,
) -> RList:
    """Fit a distribution by maximum likelihood, by minimum distance, or by matching.

    Parameters
    ----------
    data : array_like
    distr : str
        R's name, such as "weibull", "lnorm", "gamma", "exp", "llogis", "bisa" or "plindley", with
        R's names for its parameters; or the name of any family of the library.
    method : {"mle", "mge", "mme", "qme"}
        The last two match moments and quantiles.
    start : optional
        Only its names are checked: each family finds its own starting values.
    fix_arg : dict, optional
        Parameters to hold.
    gof : {"CvM", "KS", "AD", "ADR", "ADL", "AD2R", "AD2L", "AD2"}
        The distance that "mge" minimises.
    weights : array_like, optional
        The whole number of units that each value stands for.
    order : list of int, optional
        The raw moments that "mme" matches, one for each parameter. By default 1, 2 and so on.
    memp : callable, optional
        ``memp(x, order)`` gives a raw moment of the data. By default the mean of the powers.
    probs : list of float
        The probabilities whose quantiles "qme" matches, one for each parameter.
    qtype : int
        The definition of the data's quantiles: the ``type`` of R's function ``quantile``.

    Returns
    -------
    RList
        ``estimate``, ``sd``, ``cor``, ``vcov``, ``loglik``, ``aic``, ``bic``, ``n``, ``distname``
        and ``method``. Matching gives no standard errors; `bootdist` gives its intervals.

    Examples
    --------
    >>> fitdist([1, 2, 3, 6], "gamma", "mme").estimate.round(4).to_dict()
    {'shape': 2.5714, 'rate': 0.8571}
    """
    method = choose(method, ("mle", "mge", "mme", "qme"), "method")
    for name, value, user in (
        ("order", order, "mme"),
        ("memp", memp, "mme"),
        ("probs", probs, "qme"),
    ):
        if value is not None and method != user:
            raise DataError(f"{name} belongs to the method {user!r}, but the method is {method!r}.")
    sample, (family, fixed) = _weighted(as_sample(data), weights), _held(distr, start, fix_arg)
    if method in ("mle", "mge"):
        estimator = choose(gof, DISTANCES, "distance") if method == "mge" else method
        return _listed(fit(sample, family, method=estimator, fixed=fixed), distr, method)
    space = Estimator.of(family, "cvm", fixed).space
    matcher = (
        by_moments(space, order, memp) if method == "mme" else by_quantiles(space, probs, qtype)
    )
    return _listed(match(sample, matcher), distr, method)


def fitdistcens(
    censdata: Any,
    distr: str,
    start: Any = None,
    fix_arg: Mapping[str, float] | None = None,
    *,
    weights: Any = None,
) -> RList:
    """`fitdist` by maximum likelihood for censored data.

    `censdata` is the result of `Surv`, or a table with columns ``left`` and ``right``: equal for
    a failure, with ``right`` missing for a unit still running and ``left`` missing for one that
    failed before `right`.

    Examples
    --------
    >>> limits = {"left": [1, 2, 3, 6], "right": [1, 2, 3, None]}
    >>> fitdistcens(limits, "exp").estimate.round(4).to_dict()  # 3 failures in 12 hours
    {'rate': 0.25}
    """
    sample, (family, fixed) = _weighted(as_sample(censdata), weights), _held(distr, start, fix_arg)
    return _listed(fit(sample, family, fixed=fixed), distr, "mle")


def gofstat(f: RList | Sequence[RList], *, fitnames: Sequence[str] | None = None) -> RList:
    """Distances and information criteria of one or several results of `fitdist`.

    The fields ``ks``, ``cvm``, ``ad``, ``aic`` and ``bic`` are Series with a value for each fit.
    For p-values, use `pybsgof.gof`.

    Examples
    --------
    >>> x = [12, 19, 23, 31, 38, 44, 60, 95]
    >>> gofstat([fitdist(x, "weibull"), fitdist(x, "lnorm")]).aic.idxmin()
    '2-mle-lnorm'
    """
    fits: list[Any] = list(f) if isinstance(f, list | tuple) else [f]
    if not fits or not all(isinstance(one, RList) and "distname" in one for one in fits):
        raise DataError("gofstat takes a result of fitdist, or a list of them.")
    if any(not one.result.sample.design._traits.complete for one in fits):
        raise DataError("gofstat needs complete data. pybsgof.gof tests censored data.")
    failures = fits[0].result.sample.failures
    if not all(np.array_equal(one.result.sample.failures, failures) for one in fits):
        raise DataError("The fits must all be to the same data.")
    if fitnames is None:
        fitnames = [f"{i}-{one.method}-{one.distname}" for i, one in enumerate(fits, 1)]
    elif isinstance(fitnames, str):
        fitnames = [fitnames]
    if len(fitnames) != len(fits):
        raise DataError(f"fitnames has {len(fitnames)} names for {len(fits)} fits.")
    with np.errstate(all="ignore"):
        columns = {
            name: [float(DISTANCES[name](failures, one.result.distribution)) for one in fits]
            for name in ("ks", "cvm", "ad")
        }
    columns |= {name: [one[name] for one in fits] for name in ("aic", "bic")}
    return RList(**{name: pd.Series(values, list(fitnames)) for name, values in columns.items()})
