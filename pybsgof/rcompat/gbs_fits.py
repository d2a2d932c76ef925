"""The fitting and inference functions of the R package gbs (Barros, Paula and Leiva).

``logLikelihood`` is the log-likelihood; gbs puts its negative there. With the t kernel, the
degrees of freedom are the best whole number from 1 to 100 where a function has no `nu`.
"""

import warnings
from typing import Any

from pybsgof.checks import is_number
from pybsgof.errors import DataError, PybsgofWarning
from pybsgof.estimation import Fit, fit
from pybsgof.goodness import gof
from pybsgof.rcompat.gbs_laws import family_of
from pybsgof.rcompat.values import RList, htest, simulation_options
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
    """Maximum likelihood: ``alphabsEstimate``, ``betabsEstimate`` and the moment ``betaStart``.

    Examples
    --------
    >>> x = [12, 19, 23, 31, 38, 44, 60, 95]
    >>> print(round(mlebs(x).alphabsEstimate, 3))
    0.638
    """
    result = fit(x, "bs")
    return RList(
        result,
        betaStart=fit(result.sample, "bs", method="modified_moments").params["beta"],
        alphabsEstimate=result.params["alpha"],
        betabsEstimate=result.params["beta"],
    )


def mlegbs(x: Any, kernel: str = "normal") -> RList:
    """Maximum likelihood: ``alphaEstimate``, ``betaEstimate`` and ``logLikelihood``.

    Examples
    --------
    >>> x = [12, 19, 23, 31, 38, 44, 60, 95]
    >>> print(round(mlegbs(x, "logistic").alphaEstimate, 3))
    0.374
    """
    return _estimates(_fit(x, kernel))


def mlebst(x: Any) -> RList:
    """`mlegbs` for the t kernel, with the best whole degrees of freedom in ``nuOptimal``.

    Examples
    --------
    >>> x = [12, 19, 23, 31, 38, 44, 60, 95]
    >>> print(round(mlebst(x).nuOptimal, 3))
    100.0
    """
    return _estimates(_fit(x, "t"))


def mlebstNuFixed(x: Any, nu: float = 1) -> RList:
    """`mlegbs` for the t kernel with `nu` degrees of freedom.

    Examples
    --------
    >>> x = [12, 19, 23, 31, 38, 44, 60, 95]
    >>> print(round(mlebstNuFixed(x, 4).alphaEstimate, 3))
    0.551
    """
    return _estimates(_fit(x, "t", nu), "nuFixed")


def mlegbsc(x: Any, status: Any) -> RList:
    """`mlegbs` for right-censored data. `status` is 1 for a failure and 0 otherwise.

    Examples
    --------
    >>> x = [12, 19, 23, 31, 38, 44, 60, 95]
    >>> print(round(mlegbsc(x, [1, 1, 1, 1, 1, 1, 0, 0]).alphaEstimate, 3))
    0.824
    """
    return _estimates(_fit(Sample(x, status), "normal"))


def mlegbstc(x: Any, nuFixed: float = 2, status: Any = None) -> RList:
    """`mlegbsc` for the t kernel with `nuFixed` degrees of freedom.

    Examples
    --------
    >>> x = [12, 19, 23, 31, 38, 44, 60, 95]
    >>> print(round(mlegbstc(x, 4, [1, 1, 1, 1, 1, 1, 0, 0]).alphaEstimate, 3))
    0.7
    """
    if status is None:
        raise DataError("The argument status is missing. In gbs's order it follows nuFixed.")
    return _estimates(_fit(Sample(x, status), "t", nuFixed), "nuFixed")


def loglikgbs(x: Any, nu: float = 1, kernel: str = "normal") -> float:
    """The maximised log-likelihood.

    Examples
    --------
    >>> x = [12, 19, 23, 31, 38, 44, 60, 95]
    >>> print(round(loglikgbs(x), 3))
    -35.459
    """
    return _fit(x, kernel, nu).loglik


def sicgbs(x: Any, nu: float = 1, kernel: str = "normal") -> float:
    """Schwarz's criterion (BIC), counting alpha and beta. gbs returns this divided by 2n.

    Examples
    --------
    >>> x = [12, 19, 23, 31, 38, 44, 60, 95]
    >>> print(round(sicgbs(x), 3))
    75.077
    """
    return _fit(x, kernel, nu).bic


def acigbs(
    x: Any,
    kernel: str = "normal",
    confLevel: float = 95,
    chart: Any = None,
    colourRegion: Any = None,
    colourEstimates: Any = None,
) -> RList:
    """Confidence intervals ``alphaAci`` and ``betaAci``, each from its profile likelihood.

    `confLevel` is in percent. gbs gives the extent of a joint ellipse, which is wider, and
    draws it. Nothing is drawn here, so the last three arguments only give a warning.

    Examples
    --------
    >>> x = [12, 19, 23, 31, 38, 44, 60, 95]
    >>> print(round(acigbs(x).betaAci[0], 3))
    20.625
    """
    if not (is_number(confLevel) and 1 < confLevel < 100):
        raise DataError(f"confLevel is a percentage, such as 95; got {confLevel!r}.")
    if any(value is not None for value in (chart, colourRegion, colourEstimates)):
        warnings.warn(
            "acigbs draws no ellipse here, so chart, colourRegion and colourEstimates are not "
            "used.",
            PybsgofWarning,
            stacklevel=2,
        )
    result = _fit(x, kernel)
    table = result.confint(confLevel / 100, method="profile")
    fields = {}
    for name, row in table.iterrows():
        fields[f"{name}Estimate"] = row["estimate"]
        fields[f"{name}Aci"] = row[["lower", "upper"]].to_numpy(dtype=float)
    return RList(result, **fields)


def ksgbs(
    x: Any,
    kernel: str = "normal",
    graph: bool = False,
    mainTitle: str | None = None,
    xLabel: str | None = None,
    yLabel: str | None = None,
    **options: Any,
) -> RList:
    """Kolmogorov-Smirnov test of a generalized Birnbaum-Saunders distribution.

    The statistic is gbs's. The p-value comes from refitting simulated samples; gbs treats the
    estimates as known, which makes its p-value far too large.

    Parameters
    ----------
    x : array_like
    kernel : {"normal", "t", "logistic", "laplace"}
        The simulation holds the t kernel's degrees of freedom at the data's best value.
    graph : bool
        Also plot the fitted distribution against the data.
    mainTitle, xLabel, yLabel : str, optional
        The title of that plot, and the labels of its axes.
    **options
        `n_resamples`, `rng`, `workers` and `resolution` (here 0 by default), as in `pybsgof.gof`.

    Returns
    -------
    RList
        ``statistic``, ``p_value``, ``estimate`` and ``method``.

    Examples
    --------
    >>> x = [12, 19, 23, 31, 38, 44, 60, 95]
    >>> print(round(ksgbs(x, n_resamples=999, rng=1).statistic, 3))
    0.097
    """
    result = _fit(x, kernel)
    sample = result.sample
    if result.fixed:
        sample = sample._with_notes(
            "The degrees of freedom were chosen from the data but held in the simulation, so the "
            "p-value is approximate. pybsgof.gof(x, 'bs_t') estimates them in every sample."
        )
    settings: dict[str, Any] = {"fixed": result.fixed} | simulation_options(options)
    test = htest(gof(sample, result.family, statistic="ks", **settings), "Kolmogorov-Smirnov test")
    if graph:
        texts = {"title": mainTitle, "xlabel": xLabel, "ylabel": yLabel}
        test.result.fit.plot("cdf").set(
            **{k: text for k, text in texts.items() if text is not None}
        )
    return test


def ksgbsc(
    x: Any,
    status: Any,
    kernel: str = "normal",
    graph: bool = False,
    mainTitle: str | None = None,
    xLabel: str | None = None,
    yLabel: str | None = None,
    **options: Any,
) -> RList:
    """`ksgbs` for right-censored data, against the Kaplan-Meier estimate.

    Examples
    --------
    >>> x = [12, 19, 23, 31, 38, 44, 60, 95]
    >>> print(round(ksgbsc(x, [1, 1, 1, 1, 1, 1, 0, 0], n_resamples=999, rng=1).statistic, 3))
    0.187
    """
    return ksgbs(Sample(x, status), kernel, graph, mainTitle, xLabel, yLabel, **options)
