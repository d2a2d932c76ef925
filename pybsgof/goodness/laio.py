"""Laio's test of the Gumbel distribution: A^2 on the scale of the Cramer-von Mises statistic.

References
----------
Laio (2004), as used in Reis (2011), section 2.4.1.
"""

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from pybsgof.distributions.base import Distribution
from pybsgof.goodness.edf import anderson_darling
from pybsgof.numerics import Array
from pybsgof.numerics.roots import invert_increasing
from pybsgof.samples.block import Block

# Location, scale and shape of Weibull fits to the limit distributions of the Cramer-von Mises
# statistic with known parameters, and of A^2 with both Gumbel parameters by maximum likelihood.
_XI_0, _BETA_0, _ETA_0 = 0.0403, 0.116, 0.851
_XI, _BETA, _ETA = 0.169, 0.229, 1.141

_TERMS = np.arange(8)
_ANGLES = (np.arange(128) + 0.5) * np.pi / 128


def omega(a2: ArrayLike) -> Array:
    """Transform the Anderson-Darling statistics of fitted Gumbel distributions."""
    a2 = np.asarray(a2, dtype=float)
    curve = _XI_0 + _BETA_0 * ((np.maximum(a2, 1.2 * _XI) - _XI) / _BETA) ** (_ETA / _ETA_0)
    return curve * np.minimum((a2 - 0.2 * _XI) / _XI, 1)


def statistic(block: Block, law: Distribution) -> Array:
    """Omega for each sample of a block, under its fitted distribution."""
    return omega(anderson_darling(block, law))


def asymptotic_note(value: float) -> str:
    """Give the p-value as Laio computes it, for a maximum likelihood Gumbel fit."""
    return (
        f"Laio's asymptotic p-value is {float(pvalue(value)):.3g}. It runs high in small samples "
        "(a 5 % test rejects 3.9 % of Gumbel samples of 10); the simulated one holds its level."
    )


def pvalue(values: ArrayLike) -> Array:
    """The upper tail of the limit distribution of the Cramer-von Mises statistic at each omega."""
    x = np.clip(np.asarray(values, dtype=float), 1e-3, 1e3)[..., None]
    return np.where(x[..., 0] > 1, _far_tail(x), 1 - _distribution(x))


def critical_value(level: float) -> float:
    """The omega whose asymptotic p-value is `level`."""
    return float(invert_increasing(lambda x: -pvalue(x), np.array(-level), 0.0, 1e3))


def _distribution(x: Array) -> Array:
    """The series in Bessel functions, which is exact to rounding for x up to 1."""
    odd = 4 * _TERMS + 1
    z = odd**2 / (16 * x)
    terms = special.binom(_TERMS - 0.5, _TERMS) * np.sqrt(odd / x) * special.kve(0.25, z)
    return (terms * np.exp(-2 * z)).sum(axis=-1) / np.pi


def _far_tail(x: Array) -> Array:
    """The first of Smirnov's integrals, over u from pi to 2 pi; the others vanish for x above 1."""
    u = np.pi * (1.5 - np.cos(_ANGLES) / 2)
    return np.pi * (np.exp(-x * u**2 / 2) * np.sin(_ANGLES) / np.sqrt(-u * np.sin(u))).mean(axis=-1)
