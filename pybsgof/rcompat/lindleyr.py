"""LindleyR's functions for four Lindley distributions.

Its `theta` is the library's `beta`. `mixture` chooses between two ways of drawing the same
distribution, so it is accepted and changes nothing.
"""

from typing import Any

from pybsgof.distributions import InverseLindley, InversePowerLindley, Lindley, PowerLindley
from pybsgof.rcompat.recycling import density, hazard, probability, quantile, random


def dlindley(x: Any, theta: Any, log: bool = False) -> Any:
    """Density of the Lindley distribution.

    Examples
    --------
    >>> print(round(dlindley(1.2, 1.5), 4))
    0.3273
    """
    return density(x, (Lindley, {"beta": theta}), log)


def plindley(q: Any, theta: Any, lower_tail: bool = True, log_p: bool = False) -> Any:
    """Distribution function of the Lindley distribution.

    Examples
    --------
    >>> print(round(plindley(1.2, 1.5), 4))
    0.7157
    """
    return probability(q, (Lindley, {"beta": theta}), lower_tail, log_p)


def qlindley(p: Any, theta: Any, lower_tail: bool = True, log_p: bool = False) -> Any:
    """Quantile function of the Lindley distribution.

    Examples
    --------
    >>> print(round(qlindley(0.1, 1.5), 4))
    0.1146
    """
    return quantile(p, (Lindley, {"beta": theta}), lower_tail, log_p)


def rlindley(n: Any, theta: Any, mixture: bool = True, *, rng: Any = None) -> Any:
    """Random values from the Lindley distribution.

    Examples
    --------
    >>> rlindley(5, 1.5, rng=1).shape
    (5,)
    """
    return random(n, (Lindley, {"beta": theta}), rng)


def hlindley(x: Any, theta: Any, log: bool = False) -> Any:
    """Hazard of the Lindley distribution.

    Examples
    --------
    >>> print(round(hlindley(1.2, 1.5), 4))
    1.1512
    """
    return hazard(x, (Lindley, {"beta": theta}), log)


def dilindley(x: Any, theta: Any, log: bool = False) -> Any:
    """Density of the inverse Lindley distribution.

    Examples
    --------
    >>> print(round(dilindley(1.2, 1.5), 4))
    0.3283
    """
    return density(x, (InverseLindley, {"beta": theta}), log)


def pilindley(q: Any, theta: Any, lower_tail: bool = True, log_p: bool = False) -> Any:
    """Distribution function of the inverse Lindley distribution.

    Examples
    --------
    >>> print(round(pilindley(1.2, 1.5), 4))
    0.4298
    """
    return probability(q, (InverseLindley, {"beta": theta}), lower_tail, log_p)


def qilindley(p: Any, theta: Any, lower_tail: bool = True, log_p: bool = False) -> Any:
    """Quantile function of the inverse Lindley distribution.

    Examples
    --------
    >>> print(round(qilindley(0.1, 1.5), 4))
    0.4822
    """
    return quantile(p, (InverseLindley, {"beta": theta}), lower_tail, log_p)


def rilindley(n: Any, theta: Any, mixture: bool = True, *, rng: Any = None) -> Any:
    """Random values from the inverse Lindley distribution.

    Examples
    --------
    >>> rilindley(5, 1.5, rng=1).shape
    (5,)
    """
    return random(n, (InverseLindley, {"beta": theta}), rng)


def hilindley(x: Any, theta: Any, log: bool = False) -> Any:
    """Hazard of the inverse Lindley distribution.

    Examples
    --------
    >>> print(round(hilindley(1.2, 1.5), 4))
    0.5757
    """
    return hazard(x, (InverseLindley, {"beta": theta}), log)


def dplindley(x: Any, theta: Any, alpha: Any, log: bool = False) -> Any:
    """Density of the power Lindley distribution.

    Examples
    --------
    >>> print(round(dplindley(1.2, 1.5, 2), 4))
    0.6078
    """
    return density(x, (PowerLindley, {"beta": theta, "alpha": alpha}), log)


def pplindley(q: Any, theta: Any, alpha: Any, lower_tail: bool = True, log_p: bool = False) -> Any:
    """Distribution function of the power Lindley distribution.

    Examples
    --------
    >>> print(round(pplindley(1.2, 1.5, 2), 4))
    0.785
    """
    return probability(q, (PowerLindley, {"beta": theta, "alpha": alpha}), lower_tail, log_p)


def qplindley(p: Any, theta: Any, alpha: Any, lower_tail: bool = True, log_p: bool = False) -> Any:
    """Quantile function of the power Lindley distribution.

    Examples
    --------
    >>> print(round(qplindley(0.1, 1.5, 2), 4))
    0.3385
    """
    return quantile(p, (PowerLindley, {"beta": theta, "alpha": alpha}), lower_tail, log_p)


def rplindley(n: Any, theta: Any, alpha: Any, mixture: bool = True, *, rng: Any = None) -> Any:
    """Random values from the power Lindley distribution.

    Examples
    --------
    >>> rplindley(5, 1.5, 2, rng=1).shape
    (5,)
    """
    return random(n, (PowerLindley, {"beta": theta, "alpha": alpha}), rng)


def hplindley(x: Any, theta: Any, alpha: Any, log: bool = False) -> Any:
    """Hazard of the power Lindley distribution.

    Examples
    --------
    >>> print(round(hplindley(1.2, 1.5, 2), 4))
    2.8275
    """
    return hazard(x, (PowerLindley, {"beta": theta, "alpha": alpha}), log)


def dgenilindley(x: Any, theta: Any, alpha: Any, log: bool = False) -> Any:
    """Density of the inverse power Lindley distribution.

    Examples
    --------
    >>> print(round(dgenilindley(1.2, 1.5, 2), 4))
    0.6228
    """
    return density(x, (InversePowerLindley, {"beta": theta, "alpha": alpha}), log)


def pgenilindley(
    q: Any, theta: Any, alpha: Any, lower_tail: bool = True, log_p: bool = False
) -> Any:
    """Distribution function of the inverse power Lindley distribution.

    Examples
    --------
    >>> print(round(pgenilindley(1.2, 1.5, 2), 4))
    0.4999
    """
    return probability(q, (InversePowerLindley, {"beta": theta, "alpha": alpha}), lower_tail, log_p)


def qgenilindley(
    p: Any, theta: Any, alpha: Any, lower_tail: bool = True, log_p: bool = False
) -> Any:
    """Quantile function of the inverse power Lindley distribution.

    Examples
    --------
    >>> print(round(qgenilindley(0.1, 1.5, 2), 4))
    0.6944
    """
    return quantile(p, (InversePowerLindley, {"beta": theta, "alpha": alpha}), lower_tail, log_p)


def rgenilindley(n: Any, theta: Any, alpha: Any, mixture: bool = True, *, rng: Any = None) -> Any:
    """Random values from the inverse power Lindley distribution.

    Examples
    --------
    >>> rgenilindley(5, 1.5, 2, rng=1).shape
    (5,)
    """
    return random(n, (InversePowerLindley, {"beta": theta, "alpha": alpha}), rng)


def hgenilindley(x: Any, theta: Any, alpha: Any, log: bool = False) -> Any:
    """Hazard of the inverse power Lindley distribution.

    Examples
    --------
    >>> print(round(hgenilindley(1.2, 1.5, 2), 4))
    1.2454
    """
    return hazard(x, (InversePowerLindley, {"beta": theta, "alpha": alpha}), log)
