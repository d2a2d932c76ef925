"""fitdist, fitdistcens and gofstat, from the R package fitdistrplus."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from pybsgof.checks import choose
from pybsgof.distributions.registry import FAMILIES
from pybsgof.errors import DataError
from pybsgof.estimation import fit
from pybsgof.estimation.distances import DISTANCES
from pybsgof.rcompat.symmetric import Gaussian, Logis
from pybsgof.rcompat.values import RList
from pybsgof.samples import Sample
from pybsgof.samples.coerce import as_sample

# The family behind each of R's names, and its parameters in R's spelling and order.
_LAWS: dict[str, tuple[Any, dict[str, str]]] = {
    "norm": (Gaussian, {"mean": "mu", "sd": "sigma"}),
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
            "In R, 'pareto' is the Lomax law in actuar and the Pareto I law in VGAM. Use 'pareto1' "
            "for Pareto I, or 'gpd' for the generalized Pareto law, which includes Lomax."
        )
    return _LAWS.get(name) or (name, {key: key for key in FAMILIES[name].parameters})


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


def _fit(sample: Sample, distr: str, method: str, start: Any, fix_arg: Any) -> RList:
    family, names = _law(distr)
    if isinstance(start, Mapping):  # In R, its names choose the parametrisation.
        _renamed(start, "start", distr, names)
    fixed = _renamed(fix_arg, "fix_arg", distr, names)
    result = fit(sample, family, method=method, fixed=fixed)
    free = {theirs: ours for theirs, ours in names.items() if ours not in result.fixed}
    ours, theirs = list(free.values()), list(free)
    vcov = result.cov.loc[ours, ours].set_axis(theirs).set_axis(theirs, axis=1)
    sd = pd.Series(np.sqrt(np.diag(vcov)), theirs)
    return RList(
        result,
        estimate=pd.Series([result.params[key] for key in ours], theirs),
        sd=sd,
        cor=vcov / np.outer(sd, sd),
        vcov=vcov,
        loglik=result.loglik,
        aic=result.aic,
        bic=result.bic,
        n=sample.n,
        distname=distr,
        method="mge" if method in DISTANCES else method,
    )


def _weighted(sample: Sample, weights: Any) -> Sample:
    if weights is None:
        return sample
    if (sample.count != 1).any():
        raise DataError("These data already have counts, so they cannot take weights.")
    if sample.right is None:
        return Sample(sample.time, sample.event, weights)
    return Sample.interval(sample.time, sample.right, count=weights)


def fitdist(
    data: Any,
    distr: str,
    method: str = "mle",
    start: Any = None,
    fix_arg: Mapping[str, float] | None = None,
    *,
    gof: str = "CvM",
    weights: Any = None,
) -> RList:
    """Fit a law by maximum likelihood or by minimum distance.

    Parameters
    ----------
    data : array_like
    distr : str
        R's name, such as "weibull", "lnorm", "gamma", "exp", "llogis", "bisa" or "plindley", with
        R's names for its parameters; or the name of any family of the library.
    method : {"mle", "mge"}
    start : optional
        Only its names are checked: each family finds its own starting values.
    fix_arg : dict, optional
        Parameters to hold.
    gof : {"CvM", "KS", "AD", "ADR", "ADL", "AD2R", "AD2L", "AD2"}
        The distance that "mge" minimises.
    weights : array_like, optional
        The whole number of units that each value stands for.

    Returns
    -------
    RList
        ``estimate``, ``sd``, ``cor``, ``vcov``, ``loglik``, ``aic``, ``bic``, ``n``, ``distname``
        and ``method``.
    """
    method = choose(method, ("mle", "mge"), "method")
    estimator = choose(gof, DISTANCES, "distance") if method == "mge" else method
    return _fit(_weighted(as_sample(data), weights), distr, estimator, start, fix_arg)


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
    """
    return _fit(_weighted(as_sample(censdata), weights), distr, "mle", start, fix_arg)


def gofstat(f: RList | Sequence[RList], *, fitnames: Sequence[str] | None = None) -> RList:
    """Distances and information criteria of one or several results of `fitdist`.

    The fields ``ks``, ``cvm``, ``ad``, ``aic`` and ``bic`` are Series with a value for each fit.
    For p-values, use `pybsgof.gof`.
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
