"""VGAM's Birnbaum-Saunders functions. The scale, beta, comes before the shape, alpha."""

from typing import Any

from pybsgof.distributions import BirnbaumSaunders
from pybsgof.errors import DataError
from pybsgof.rcompat.recycling import Law, density, probability, quantile, random


def _law(scale: Any, shape: Any) -> Law:
    if shape is None:
        raise DataError("The argument shape is missing. In VGAM's order it follows the scale.")
    return BirnbaumSaunders, {"alpha": shape, "beta": scale}


def dbisa(x: Any, scale: Any = 1, shape: Any = None, log: bool = False) -> Any:
    """Density of the Birnbaum-Saunders distribution, with the scale first.

    Examples
    --------
    >>> print(round(dbisa(1.2, 2, 0.5), 4))
    0.4029
    """
    return density(x, _law(scale, shape), log)


def pbisa(
    q: Any, scale: Any = 1, shape: Any = None, lower_tail: bool = True, log_p: bool = False
) -> Any:
    """Distribution function of the Birnbaum-Saunders distribution, with the scale first.

    Examples
    --------
    >>> print(round(pbisa(1.2, 2, 0.5), 4))
    0.1508
    """
    return probability(q, _law(scale, shape), lower_tail, log_p)


def qbisa(
    p: Any, scale: Any = 1, shape: Any = None, lower_tail: bool = True, log_p: bool = False
) -> Any:
    """Quantile function of the Birnbaum-Saunders distribution, with the scale first.

    Examples
    --------
    >>> print(round(qbisa(0.1, 2, 0.5), 4))
    1.0649
    """
    return quantile(p, _law(scale, shape), lower_tail, log_p)


def rbisa(n: Any, scale: Any = 1, shape: Any = None, *, rng: Any = None) -> Any:
    """Random values from the Birnbaum-Saunders distribution, with the scale first.

    Examples
    --------
    >>> rbisa(5, 2, 0.5, rng=1).shape
    (5,)
    """
    return random(n, _law(scale, shape), rng)
