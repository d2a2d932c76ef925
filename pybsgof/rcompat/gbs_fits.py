"""The fitting and inference functions of the R package gbs (Barros, Paula and Leiva).

``logLikelihood`` is the log-likelihood; gbs puts its negative there. With the t kernel, the
degrees of freedom are the best whole number from 1 to 100 where a function has no `nu`.
"""

from typing import Any

from pybsgof.checks import is_number
from pybsgof.errors import DataError
from pybsgof.estimation import Fit, fit
from pybsgof.goodness import gof
from pybsgof.rcompat.gbs_laws import family_of
from pybsgof.rcompat.values import RList, htest
from pybsgof.samples import Sample
from pybsgof.samples.coerce import as_sample

_DEGREES = range(1, 101)


def _fit(x: Any, kernel: str, nu: float | None = None) -> Fit:
    family, sample = family_of(kernel), as_sample(x)
    if "df" not in family.parameters:
        return fit(sample, family)
    fits = (fit(sample, family, fixed={"df": df}) for df in (_DEGREES if nu is None else [nu]))
    return max(fits, key=lambda result: result.loglik)


def _estimates(result: Fit, degrees: str = "nuOptimal") -> RList:
    values = result.params
    fields = {"alphaEstimate": values["alpha"], "betaEstimate": values["beta"]}
    if "df" in values:
        fields[degrees] = values["df"]
    return RList(result, **fields, logLikelihood=result.loglik)


def mlebs(x: Any) -> RList:
    """Maximum likelihood: ``alphabsEstimate``, ``betabsEstimate`` and the moment ``betaStart``."""
    result = fit(x, "bs")
    return RList(
        result,
        betaStart=fit(result.sample, "bs", method="modified_moments").params["beta"],
        alphabsEstimate=result.params["alpha"],
        betabsEstimate=result.params["beta"],
    )


def mlegbs(x: Any, kernel: str = "normal") -> RList:
    """Maximum likelihood: ``alphaEstimate``, ``betaEstimate`` and ``logLikelihood``."""
    return _estimates(_fit(x, kernel))


def mlebst(x: Any) -> RList:
    """`mlegbs` for the t kernel, with the best whole degrees of freedom in ``nuOptimal``."""
    return _estimates(_fit(x, "t"))


def mlebstNuFixed(x: Any, nu: float = 1) -> RList:
    """`mlegbs` for the t kernel with `nu` degrees of freedom."""
    return _estimates(_fit(x, "t", nu), "nuFixed")


def mlegbsc(x: Any, status: Any) -> RList:
    """`mlegbs` for right-censored data. `status` is 1 for a failure and 0 otherwise."""
    return _estimates(_fit(Sample(x, status), "normal"))


def mlegbstc(x: Any, nuFixed: float = 2, status: Any = None) -> RList:
    """`mlegbsc` for the t kernel with `nuFixed` degrees of freedom."""
    if status is None:
        raise DataError("The argument status is missing. In gbs's order it follows nuFixed.")
    return _estimates(_fit(Sample(x, status), "t", nuFixed), "nuFixed")


def loglikgbs(x: Any, nu: float = 1, kernel: str = "normal") -> float:
    """The maximised log-likelihood."""
    return _fit(x, kernel, nu).loglik


def sicgbs(x: Any, nu: float = 1, kernel: str = "normal") -> float:
    """Schwarz's criterion (BIC), counting alpha and beta. gbs returns this divided by 2n."""
    return _fit(x, kernel, nu).bic


def acigbs(x: Any, kernel: str = "normal", confLevel: float = 95) -> RList:
    """Confidence intervals ``alphaAci`` and ``betaAci``, each from its profile likelihood.

    `confLevel` is in percent. gbs gives the extent of a joint ellipse, which is wider.
    """
    if not (is_number(confLevel) and 1 < confLevel < 100):
        raise DataError(f"confLevel is a percentage, such as 95; got {confLevel!r}.")
    result = _fit(x, kernel)
    table = result.confint(confLevel / 100, method="profile")
    fields = {}
    for name, row in table.iterrows():
        fields[f"{name}Estimate"] = row["estimate"]
        fields[f"{name}Aci"] = row[["lower", "upper"]].to_numpy(dtype=float)
    return RList(result, **fields)


def ksgbs(x: Any, kernel: str = "normal", graph: bool = False, **options: Any) -> RList:
    """Kolmogorov-Smirnov test of a generalized Birnbaum-Saunders law.

    The statistic is gbs's. The p-value comes from refitting simulated samples; gbs treats the
    estimates as known, which makes its p-value far too large.

    Parameters
    ----------
    x : array_like
    kernel : {"normal", "t", "logistic", "laplace"}
        The simulation holds the t kernel's degrees of freedom at the data's best value.
    graph : bool
        Also plot the fitted law against the data.
    **options
        `n_resamples`, `rng`, `workers` and `resolution` (here 0 by default), as in `pybsgof.gof`.

    Returns
    -------
    RList
        ``statistic``, ``p_value``, ``estimate`` and ``method``.
    """
    result = _fit(x, kernel)
    sample = result.sample
    if result.fixed:
        sample = sample._with_notes(
            "The degrees of freedom were chosen from the data but held in the simulation, so the "
            "p-value is approximate. pybsgof.gof(x, 'bs_t') estimates them in every sample."
        )
    settings = {"fixed": result.fixed, "resolution": 0, **options}
    test = htest(gof(sample, result.family, statistic="ks", **settings), "Kolmogorov-Smirnov test")
    if graph:
        test.result.fit.plot("cdf")
    return test


def ksgbsc(x: Any, status: Any, kernel: str = "normal", **options: Any) -> RList:
    """`ksgbs` for right-censored data, with the Kaplan-Meier estimate as the empirical law."""
    return ksgbs(Sample(x, status), kernel, **options)
