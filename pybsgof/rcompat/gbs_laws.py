"""The distribution functions of the R package gbs.

(sqrt(T / beta) - sqrt(beta / T)) / alpha follows the `kernel`: "normal", "t" with `nu` degrees of
freedom, "logistic" or "laplace".
"""

from typing import Any

from pybsgof import distributions
from pybsgof.checks import choose
from pybsgof.distributions.family import Family
from pybsgof.errors import DataError
from pybsgof.rcompat.recycling import Law, density, hazard, probability, quantile, random

_FAMILIES: dict[str, type[Family]] = {
    "normal": distributions.BirnbaumSaunders,
    "t": distributions.BirnbaumSaundersT,
    "logistic": distributions.BirnbaumSaundersLogistic,
    "laplace": distributions.BirnbaumSaundersLaplace,
}


def family_of(kernel: str) -> type[Family]:
    """The family that gbs means by a kernel."""
    return _FAMILIES[choose(kernel, _FAMILIES, "kernel")]


def _law(alpha: Any, beta: Any, nu: Any, kernel: str) -> Law:
    family = family_of(kernel)
    return family, {"alpha": alpha, "beta": beta} | (
        {"df": nu} if "df" in family.parameters else {}
    )


def _shaped_law(family: type[Family], alpha: Any, beta: Any, parameters: Any) -> Law:
    names = list(family.parameters)
    if not hasattr(parameters, "__len__") or len(parameters) != len(names) - 2:
        raise DataError(f"parameters must be ({', '.join(names[2:])}); got {parameters!r}.")
    return family, dict(zip(names, (alpha, beta, *parameters), strict=True))


def dgbs(
    x: Any, alpha: Any = 1, beta: Any = 1, nu: Any = 1, kernel: str = "normal", log: bool = False
) -> Any:
    """Density of a generalized Birnbaum-Saunders distribution.

    Examples
    --------
    >>> print(round(dgbs(1.2, 0.5, 2, 4, "t"), 4))
    0.3575
    """
    return density(x, _law(alpha, beta, nu, kernel), log)


def pgbs(
    q: Any,
    alpha: Any = 1,
    beta: Any = 1,
    nu: Any = 1,
    kernel: str = "normal",
    lower_tail: bool = True,
    log_p: bool = False,
) -> Any:
    """Distribution function of a generalized Birnbaum-Saunders distribution.

    Examples
    --------
    >>> print(round(pgbs(1.2, 0.5, 2, 4, "t"), 4))
    0.18
    """
    return probability(q, _law(alpha, beta, nu, kernel), lower_tail, log_p)


def qgbs(
    p: Any,
    alpha: Any = 1,
    beta: Any = 1,
    nu: Any = 1,
    kernel: str = "normal",
    lower_tail: bool = True,
    log_p: bool = False,
) -> Any:
    """Quantile function of a generalized Birnbaum-Saunders distribution.

    Examples
    --------
    >>> print(round(qgbs(0.1, 0.5, 2, 4, "t"), 4))
    0.9457
    """
    return quantile(p, _law(alpha, beta, nu, kernel), lower_tail, log_p)


def rgbs(
    n: Any, alpha: Any = 1, beta: Any = 1, nu: Any = 1, kernel: str = "normal", *, rng: Any = None
) -> Any:
    """Random values from a generalized Birnbaum-Saunders distribution.

    Examples
    --------
    >>> rgbs(5, 0.5, 2, 4, "t", rng=1).shape
    (5,)
    """
    return random(n, _law(alpha, beta, nu, kernel), rng)


def frgbs(x: Any, alpha: Any = 1, beta: Any = 1, nu: Any = 1, kernel: str = "normal") -> Any:
    """Failure rate (hazard) of a generalized Birnbaum-Saunders distribution.

    Examples
    --------
    >>> print(round(frgbs(1, 0.5, 2), 4))
    0.3379
    """
    return hazard(x, _law(alpha, beta, nu, kernel), False)


def rfgbs(x: Any, alpha: Any = 1, beta: Any = 1, nu: Any = 1, kernel: str = "normal") -> Any:
    """Reliability function of a generalized Birnbaum-Saunders distribution.

    Examples
    --------
    >>> print(round(rfgbs(1, 0.5, 2), 4))
    0.9214
    """
    return probability(x, _law(alpha, beta, nu, kernel), False, False)


def dgbskotz(
    x: Any, alpha: Any = 1, beta: Any = 1, parameters: Any = (1, 1, 1), log: bool = False
) -> Any:
    """Density under the Kotz kernel |z|^(2q - 2) exp(-r |z|^(2s)); `parameters` is (q, r, s).

    Examples
    --------
    >>> print(round(dgbskotz(1, 0.5, 2, (1, 0.5, 1)), 4))
    0.3113
    """
    return density(x, _shaped_law(distributions.BirnbaumSaundersKotz, alpha, beta, parameters), log)


def dgbspvii(
    x: Any, alpha: Any = 1, beta: Any = 1, parameters: Any = (1, 1), log: bool = False
) -> Any:
    """Density under the Pearson VII kernel (1 + z^2 / r)^(-q); `parameters` is (q, r).

    Examples
    --------
    >>> print(round(dgbspvii(1, 0.5, 2, (2.5, 4)), 4))
    0.2887
    """
    law = _shaped_law(distributions.BirnbaumSaundersPearsonVII, alpha, beta, parameters)
    return density(x, law, log)
