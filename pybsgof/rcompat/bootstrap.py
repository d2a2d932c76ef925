"""bootdist and quantile, from the R package fitdistrplus."""

import warnings
from typing import Any

import numpy as np
import pandas as pd

from pybsgof.checks import choose, probability, require, vector, whole_number
from pybsgof.errors import CalibrationWarning, DataError, EstimationError
from pybsgof.estimation.methods import Estimator
from pybsgof.montecarlo.engine import simulate
from pybsgof.montecarlo.streams import Rng, resolve_seed
from pybsgof.numerics import Array
from pybsgof.numerics.interrupt import check_interrupt
from pybsgof.numerics.newton import Status
from pybsgof.rcompat.fitdistrplus import spelling
from pybsgof.rcompat.matching import Matched
from pybsgof.rcompat.values import RList
from pybsgof.samples.block import Block

_DECILES = tuple(k / 10 for k in range(1, 10))


def _refit(result: Any, samples: Array, names: list[str]) -> Array:
    """The estimates `names` of each sorted sample, or NaN where it has none."""
    if not isinstance(result, Matched):
        estimator = Estimator.of(type(result.distribution), result.method, result.fixed)
        found, status = estimator(Block(samples))
        values = np.hstack([found.params[name] for name in names])
        return np.where((status == Status.CONVERGED)[:, None], values, np.nan)
    values = np.full((len(samples), len(names)), np.nan)
    for row, x in zip(values, samples, strict=True):
        check_interrupt()
        if (matched := result.matcher.solve(x, result.distribution)) is not None:
            row[:] = [matched.params[name] for name in names]
    return values


def _percent(share: float) -> str:
    return f"{round(100 * share, 10):g}"


def bootdist(f: RList, bootmethod: str = "param", niter: int = 1001, *, rng: Rng = None) -> RList:
    """Bootstrap the estimates of `fitdist`, by the method that made them.

    Parameters
    ----------
    f : RList
        A result of `fitdist`.
    bootmethod : {"param", "nonparam"}
        Draw from the fitted distribution, or from the data.
    niter : int
        The number of samples.
    rng : int or Generator, optional

    Returns
    -------
    RList
        ``estim`` has a row for each sample that has an estimate, and ``converg`` is 0 for those
        samples and 1 for the others. ``CI`` has the medians and the 95 % percentile limits, which
        cover less often than stated in small samples. Also ``method``, ``nbboot`` and ``fitpart``.

    Examples
    --------
    >>> from pybsgof.rcompat import fitdist
    >>> f = fitdist([12, 19, 23, 31, 38, 44, 60, 95], "weibull")
    >>> list(bootdist(f, niter=199, rng=1).CI)
    ['Median', '2.5%', '97.5%']
    """
    if not (isinstance(f, RList) and "distname" in f):
        raise DataError("bootdist takes a result of fitdist.")
    method = choose(bootmethod, ("param", "nonparam"), "bootmethod")
    niter, result = whole_number(niter, "niter", least=10, most=1_000_000), f.result
    if not result.sample.design._traits.complete:
        raise DataError(
            "bootdist needs complete data. For censored data use "
            "f.result.confint(method='bootstrap'), which simulates the censoring too."
        )
    x, names = result.sample.failures, [spelling(f.distname)[name] for name in f.estimate.index]

    def task(generator: np.random.Generator, size: int) -> Array:
        shape = (size, x.size)
        drawn = result.distribution.draw(generator, shape) if method == "param" else None
        return _refit(
            result, np.sort(generator.choice(x, shape) if drawn is None else drawn), names
        )

    values = np.concatenate(simulate(task, niter, columns=x.size, seed=resolve_seed(rng)))
    failed = np.isnan(values).any(axis=1)
    if failed.any():
        text = f"{failed.sum():,} of {niter:,} bootstrap samples have no estimate"
        if failed.mean() > 0.5:
            raise EstimationError(f"{text}: the data are too few for a bootstrap of this fit.")
        warnings.warn(f"{text}. The limits rest on the others.", CalibrationWarning, stacklevel=2)
    estim = pd.DataFrame(values, columns=f.estimate.index)[~failed]
    limits = estim.quantile([0.5, 0.025, 0.975]).set_axis(["Median", "2.5%", "97.5%"]).T
    return RList(estim=estim, converg=1 * failed, method=method, nbboot=niter, CI=limits, fitpart=f)


def quantile(
    x: RList, probs: Any = _DECILES, CI_type: str = "two.sided", CI_level: float = 0.95
) -> RList:
    """Quantiles of a fitted distribution and, after `bootdist`, their percentile limits.

    Parameters
    ----------
    x : RList
        A result of `fitdist`, `fitdistcens` or `bootdist`.
    probs : array_like
    CI_type : {"two.sided", "less", "greater"}
        "less" gives an upper bound, and "greater" a lower bound.
    CI_level : float

    Returns
    -------
    RList
        ``quantiles`` and ``probs``. After `bootdist` also ``bootquant``, ``quantCI``,
        ``quantmedian``, ``CI_type``, ``CI_level``, ``nbboot`` and ``nbconverg``.

    Examples
    --------
    >>> from pybsgof.rcompat import fitdist
    >>> quantile(fitdist([1, 2, 3, 6], "exp"), 0.5).quantiles.round(3)  # 3 log 2
              p=0.5
    estimate  2.079
    """
    f = x.get("fitpart", x) if isinstance(x, RList) else None
    if f is None or "distname" not in f:
        raise DataError(
            "quantile takes a result of fitdist, fitdistcens or bootdist. For the quantiles of "
            "data, use numpy.quantile."
        )
    levels = vector(probs, "probs")
    require((levels >= 0) & (levels <= 1), levels, "probs", "it must be from 0 to 1")
    fitted, columns = f.result.distribution, [f"p={p:g}" for p in levels]
    estimates = pd.DataFrame([fitted.ppf(levels)], ["estimate"], columns)
    if x is f:
        return RList(quantiles=estimates, probs=levels)
    level = probability(CI_level, "CI_level")
    sides = {
        "two.sided": [(1 - level) / 2, (1 + level) / 2],
        "less": [level],
        "greater": [1 - level],
    }
    kind = choose(CI_type, sides, "CI_type")
    refits = {spelling(f.distname)[name]: x.estim[[name]].to_numpy() for name in x.estim}
    drawn = pd.DataFrame(type(fitted)(**fitted.params | refits).ppf(levels), columns=columns)
    return RList(
        quantiles=estimates,
        probs=levels,
        bootquant=drawn,
        quantCI=drawn.quantile(sides[kind]).set_axis([f"{_percent(p)} %" for p in sides[kind]]),
        quantmedian=drawn.median().to_frame("estimate").T,
        CI_type=kind,
        CI_level=level,
        nbboot=x.nbboot,
        nbconverg=len(drawn),
    )
