"""Minimum-distance criteria for complete samples (Luceno 2006).

Each is n times a weighted integral of the squared gap between the empirical and the fitted
distribution function, except KS, which is the largest gap.
"""

from collections.abc import Callable

import numpy as np

from pybsgof.distributions.base import Distribution
from pybsgof.numerics import Array


def _ranks(x: Array) -> Array:
    """(2i - 1) / n."""
    return np.arange(1, 2 * x.shape[-1], 2) / x.shape[-1]


def _cvm(x: Array, law: Distribution) -> Array:
    return ((law.cdf(x) - _ranks(x) / 2) ** 2).sum(axis=-1) + 1 / (12 * x.shape[-1])


def _ks(x: Array, law: Distribution) -> Array:
    return np.abs(law.cdf(x) - _ranks(x) / 2).max(axis=-1) + 0.5 / x.shape[-1]


def _ad(x: Array, law: Distribution) -> Array:
    log_cdf, log_sf = law.logcdf_and_logsf(x)
    weight = _ranks(x)
    total = np.einsum("...j,j", log_cdf, weight) + np.einsum("...j,j", log_sf, 2 - weight)
    return -x.shape[-1] - total


def _one_tail(log_tail: Array, weight: Array) -> Array:
    return (2 * np.exp(log_tail) - weight * log_tail - 1.5).sum(axis=-1)


def _one_tail_squared(log_tail: Array, weight: Array) -> Array:
    return (2 * log_tail + weight * np.exp(-log_tail)).sum(axis=-1)


def _ad2(x: Array, law: Distribution) -> Array:
    log_cdf, log_sf = law.logcdf_and_logsf(x)
    return _one_tail_squared(log_cdf, _ranks(x)) + _one_tail_squared(log_sf, 2 - _ranks(x))


DISTANCES: dict[str, Callable[[Array, Distribution], Array]] = {
    "cvm": _cvm,
    "ks": _ks,
    "ad": _ad,
    "adr": lambda x, law: _one_tail(law.logsf(x), 2 - _ranks(x)),
    "adl": lambda x, law: _one_tail(law.logcdf(x), _ranks(x)),
    "ad2r": lambda x, law: _one_tail_squared(law.logsf(x), 2 - _ranks(x)),
    "ad2l": lambda x, law: _one_tail_squared(law.logcdf(x), _ranks(x)),
    "ad2": _ad2,
}
"""Each takes samples sorted along the last axis, and a distribution."""
