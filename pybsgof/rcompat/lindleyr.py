"""LindleyR's functions for four Lindley laws.

Its `theta` is the library's `beta`. `mixture` chooses between two ways of drawing the same law, so
it is accepted and changes nothing.
"""

from typing import Any

from pybsgof.distributions import InverseLindley, InversePowerLindley, Lindley, PowerLindley
from pybsgof.rcompat.recycling import density, hazard, probability, quantile, random


def dlindley(x: Any, theta: Any, log: bool = False) -> Any:
    """Density of the Lindley law."""
    return density(x, (Lindley, {"beta": theta}), log)


def plindley(q: Any, theta: Any, lower_tail: bool = True, log_p: bool = False) -> Any:
    """Distribution function of the Lindley law."""
    return probability(q, (Lindley, {"beta": theta}), lower_tail, log_p)


def qlindley(p: Any, theta: Any, lower_tail: bool = True, log_p: bool = False) -> Any:
    """Quantile function of the Lindley law."""
    return quantile(p, (Lindley, {"beta": theta}), lower_tail, log_p)


def rlindley(n: Any, theta: Any, mixture: bool = True, *, rng: Any = None) -> Any:
    """Random values from the Lindley law."""
    return random(n, (Lindley, {"beta": theta}), rng)


def hlindley(x: Any, theta: Any, log: bool = False) -> Any:
    """Hazard of the Lindley law."""
    return hazard(x, (Lindley, {"beta": theta}), log)


def dilindley(x: Any, theta: Any, log: bool = False) -> Any:
    """Density of the inverse Lindley law."""
    return density(x, (InverseLindley, {"beta": theta}), log)


def pilindley(q: Any, theta: Any, lower_tail: bool = True, log_p: bool = False) -> Any:
    """Distribution function of the inverse Lindley law."""
    return probability(q, (InverseLindley, {"beta": theta}), lower_tail, log_p)


def qilindley(p: Any, theta: Any, lower_tail: bool = True, log_p: bool = False) -> Any:
    """Quantile function of the inverse Lindley law."""
    return quantile(p, (InverseLindley, {"beta": theta}), lower_tail, log_p)


def rilindley(n: Any, theta: Any, mixture: bool = True, *, rng: Any = None) -> Any:
    """Random values from the inverse Lindley law."""
    return random(n, (InverseLindley, {"beta": theta}), rng)


def hilindley(x: Any, theta: Any, log: bool = False) -> Any:
    """Hazard of the inverse Lindley law."""
    return hazard(x, (InverseLindley, {"beta": theta}), log)


def dplindley(x: Any, theta: Any, alpha: Any, log: bool = False) -> Any:
    """Density of the power Lindley law."""
    return density(x, (PowerLindley, {"beta": theta, "alpha": alpha}), log)


def pplindley(q: Any, theta: Any, alpha: Any, lower_tail: bool = True, log_p: bool = False) -> Any:
    """Distribution function of the power Lindley law."""
    return probability(q, (PowerLindley, {"beta": theta, "alpha": alpha}), lower_tail, log_p)


def qplindley(p: Any, theta: Any, alpha: Any, lower_tail: bool = True, log_p: bool = False) -> Any:
    """Quantile function of the power Lindley law."""
    return quantile(p, (PowerLindley, {"beta": theta, "alpha": alpha}), lower_tail, log_p)


def rplindley(n: Any, theta: Any, alpha: Any, mixture: bool = True, *, rng: Any = None) -> Any:
    """Random values from the power Lindley law."""
    return random(n, (PowerLindley, {"beta": theta, "alpha": alpha}), rng)


def hplindley(x: Any, theta: Any, alpha: Any, log: bool = False) -> Any:
    """Hazard of the power Lindley law."""
    return hazard(x, (PowerLindley, {"beta": theta, "alpha": alpha}), log)


def dgenilindley(x: Any, theta: Any, alpha: Any, log: bool = False) -> Any:
    """Density of the inverse power Lindley law."""
    return density(x, (InversePowerLindley, {"beta": theta, "alpha": alpha}), log)


def pgenilindley(
    q: Any, theta: Any, alpha: Any, lower_tail: bool = True, log_p: bool = False
) -> Any:
    """Distribution function of the inverse power Lindley law."""
    return probability(q, (InversePowerLindley, {"beta": theta, "alpha": alpha}), lower_tail, log_p)


def qgenilindley(
    p: Any, theta: Any, alpha: Any, lower_tail: bool = True, log_p: bool = False
) -> Any:
    """Quantile function of the inverse power Lindley law."""
    return quantile(p, (InversePowerLindley, {"beta": theta, "alpha": alpha}), lower_tail, log_p)


def rgenilindley(n: Any, theta: Any, alpha: Any, mixture: bool = True, *, rng: Any = None) -> Any:
    """Random values from the inverse power Lindley law."""
    return random(n, (InversePowerLindley, {"beta": theta, "alpha": alpha}), rng)


def hgenilindley(x: Any, theta: Any, alpha: Any, log: bool = False) -> Any:
    """Hazard of the inverse power Lindley law."""
    return hazard(x, (InversePowerLindley, {"beta": theta, "alpha": alpha}), log)
