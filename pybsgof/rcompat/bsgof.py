"""The functions of Park and Wang's R package bsgof."""

from typing import Any

from pybsgof.checks import is_number
from pybsgof.distributions import BirnbaumSaunders
from pybsgof.errors import DataError
from pybsgof.estimation import fit
from pybsgof.goodness import gof
from pybsgof.rcompat.recycling import density, probability, quantile, random
from pybsgof.rcompat.values import RList, htest, simulation_options
from pybsgof.samples.coerce import as_sample


def dbs(x: Any, alpha: Any = 1, beta: Any = 1, log: bool = False) -> Any:
    """Density of the Birnbaum-Saunders distribution, with the shape first.

    Examples
    --------
    >>> print(round(dbs(1.2, 0.5, 2), 4))
    0.4029
    """
    return density(x, (BirnbaumSaunders, {"alpha": alpha, "beta": beta}), log)


def pbs(q: Any, alpha: Any = 1, beta: Any = 1, lower_tail: bool = True, log_p: bool = False) -> Any:
    """Distribution function of the Birnbaum-Saunders distribution, with the shape first.

    Examples
    --------
    >>> print(round(pbs(1.2, 0.5, 2), 4))
    0.1508
    """
    return probability(q, (BirnbaumSaunders, {"alpha": alpha, "beta": beta}), lower_tail, log_p)


def qbs(p: Any, alpha: Any = 1, beta: Any = 1, lower_tail: bool = True, log_p: bool = False) -> Any:
    """Quantile function of the Birnbaum-Saunders distribution, with the shape first.

    Examples
    --------
    >>> print(round(qbs(0.1, 0.5, 2), 4))
    1.0649
    """
    return quantile(p, (BirnbaumSaunders, {"alpha": alpha, "beta": beta}), lower_tail, log_p)


def rbs(n: Any, alpha: Any = 1, beta: Any = 1, *, rng: Any = None) -> Any:
    """Random values from the Birnbaum-Saunders distribution, with the shape first.

    Examples
    --------
    >>> rbs(5, 0.5, 2, rng=1).shape
    (5,)
    """
    return random(n, (BirnbaumSaunders, {"alpha": alpha, "beta": beta}), rng)


def bs_mle(x: Any) -> RList:
    """Maximum likelihood estimates, in the fields ``alpha`` and ``beta``.

    Examples
    --------
    >>> x = [12, 19, 23, 31, 38, 44, 60, 95]
    >>> print(round(bs_mle(x).alpha, 3))
    0.638
    """
    result = fit(x, "bs")
    return RList(result, **result.params)


def bs_mme(x: Any) -> RList:
    """Modified moment estimates (Ng, Kundu and Balakrishnan 2003): ``alpha`` and ``beta``.

    Examples
    --------
    >>> x = [12, 19, 23, 31, 38, 44, 60, 95]
    >>> print(round(bs_mme(x).alpha, 3))
    0.638
    """
    result = fit(x, "bs", method="modified_moments")
    return RList(result, **result.params)


def bs_test(x: Any, a: float | None = None, **options: Any) -> RList:
    """Probability-plot correlation test of the Birnbaum-Saunders distribution.

    The statistic is bsgof's. Its p-value is simulated at the fitted shape, since bsgof's table
    holds its level only for alpha near 1.

    Parameters
    ----------
    x : array_like
        Complete lifetimes.
    a : float, optional
        The offset of the plotting positions. Only bsgof's default is available: 3/8 up to ten
        lifetimes, and 1/2 for more.
    **options
        `n_resamples`, `rng`, `workers` and `resolution` (here 0 by default), as in `pybsgof.gof`.

    Returns
    -------
    RList
        ``statistic``, ``p_value``, ``estimate`` and ``method``.

    Examples
    --------
    >>> x = [12, 19, 23, 31, 38, 44, 60, 95]
    >>> print(round(bs_test(x, n_resamples=999, rng=1).statistic, 3))
    0.998
    """
    sample = as_sample(x)
    offset = 3 / 8 if sample.n <= 10 else 1 / 2
    if a is not None and not (is_number(a) and a == offset):
        raise DataError(f"For {sample.n} lifetimes, a can only be {offset}; got {a!r}.")
    test = gof(sample, "bs", statistic="correlation", **simulation_options(options))
    return htest(test, "Correlation test of the Birnbaum-Saunders probability plot")
