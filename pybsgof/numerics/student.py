"""The tail of Student's t distribution, several times as fast as SciPy's on large arrays.

With c and s the cosine and sine of arctan(z / sqrt(df)), the tail is c^df times a function of s
whose only singularity is at s = -1. After a map that stretches the small s, where that function
falls like the normal Mills ratio, a polynomial gives it to 14 digits. The polynomials'
coefficients are in turn interpolated in log df, so that every sample may have its own df.
"""

from functools import cache
from typing import Any

import numpy as np
from numpy.polynomial import chebyshev
from scipy import special

from pybsgof.numerics import Array
from pybsgof.numerics.logspace import LOG_2, softplus
from pybsgof.numerics.special import mend_log_beta, patch

_LOG_DF_RANGE = np.log([0.99, 101.0])
_DF_TERMS, _TERMS = 32, 18
_STRETCH = 4.5
_WORTHWHILE = 200
"""SciPy is faster for fewer values than this, and four more for each df."""


def log_t_tail(df: Any, z: Array) -> Array:
    """Log P(T > z) for z >= 0."""
    df = np.asarray(df)
    if z.size < _WORTHWHILE + 4 * df.size:
        return _from_scipy(df, z)
    low, high = _LOG_DF_RANGE
    place = (2 * np.log(df) - (low + high)) / (high - low)
    beyond = np.abs(place) > 1
    if beyond.all():
        return _from_scipy(df, z)
    square = z * z
    stretch = _STRETCH / np.sqrt(df)
    scaled = np.sqrt(square + df) * stretch
    u = (z * (1 + 2 * stretch) - scaled) / (z + scaled)  # the sine, mapped to [-1, 1]
    basis = np.cos(np.multiply.outer(np.arange(_DF_TERMS), np.arccos(place)))
    first, *others = np.einsum("ij,i...->j...", _terms(), basis)
    ratio = first * u
    for term in others[:-1]:
        ratio += term
        ratio *= u
    tail = np.log(ratio + others[-1]) - df / 2 * np.log1p(square / df)
    return patch(tail, beyond | (z > 1e100), _from_scipy, df, z)


def _from_scipy(df: Any, z: Array) -> Array:
    twice = np.log(2 * special.stdtr(df, -z))
    log_x = -softplus(2 * np.log(z) - np.log(df))
    twice = np.where(z > 1e100, -np.inf, twice)  # SciPy squares z.
    return mend_log_beta(twice, df / 2, 0.5, log_x) - LOG_2


@cache
def _terms() -> Array:
    """Row i, column j: the share of Chebyshev term i in df within power j, the highest first."""
    place, u = chebyshev.chebpts1(_DF_TERMS), chebyshev.chebpts1(_TERMS)
    df = np.exp(np.interp(place, (-1, 1), _LOG_DF_RANGE))[:, None]
    stretch = _STRETCH / np.sqrt(df)
    sine = stretch * (1 + u) / (1 + 2 * stretch - u)
    # The series of 2F1(df, 1; df / 2 + 1; (1 - s) / 2), which SciPy's hyp2f1 gets wrong at large df
    k = np.arange(200)[:, None, None]
    total = 1 + np.cumprod((df + k) / (df + 2 + 2 * k) * (1 - sine), axis=0).sum(axis=0)
    ratio = total / (df * special.beta(df / 2, 0.5))
    series = chebyshev.chebfit(place, chebyshev.chebfit(u, ratio.T, _TERMS - 1).T, _DF_TERMS - 1)
    return np.array([chebyshev.cheb2poly(row)[::-1] for row in series])
