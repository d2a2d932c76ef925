"""Kernels whose tail has no closed form: it is integrated once and then interpolated."""

from functools import lru_cache

import numpy as np

from pybsgof.distributions.kernels.base import Kernel
from pybsgof.numerics import Array
from pybsgof.numerics.hermite import Hermite
from pybsgof.numerics.logspace import LOG_2
from pybsgof.numerics.quadrature import LOG_NODES, WEIGHTS
from pybsgof.numerics.special import patch

LOG_KNOTS = np.arange(-30 * 256, 14 * 256 + 1) / 256
"""The values of log z at which tables are made."""


class TabulatedKernel(Kernel):
    """A light-tailed kernel defined by `log_density` and `psi`; tails are good to about 1e-10.

    The table holds log(-log(2 S(z))) against log z, which is nearly straight at both ends.
    """

    def log_upper_tail(self, z: Array) -> Array:
        log_z = np.log(z)
        tail = -np.exp(_tables(self)[0](log_z)) - LOG_2
        return patch(tail, log_z > LOG_KNOTS[-1], self._far_tail, z)

    def _far_tail(self, z: Array) -> Array:
        return np.where(z < np.inf, self.log_density(z) - np.log(self.psi(z)), -np.inf)

    def upper_quantile(self, log_q: Array) -> Array:
        z = np.exp(_tables(self)[1](np.log(np.maximum(-log_q - LOG_2, 0))))
        return patch(z, np.log(z) > LOG_KNOTS[-1], super().upper_quantile, log_q)


@lru_cache(maxsize=32)
def _tables(kernel: TabulatedKernel) -> tuple[Hermite, Hermite]:
    z = np.exp(LOG_KNOTS)
    log_f = kernel.log_density(z)
    nodes, weights = LOG_NODES[::2], 2 * WEIGHTS[::2]

    inner = 2 * z * sum(w * kernel.pdf(z * np.exp(u)) for u, w in zip(nodes, weights, strict=True))
    exponent = -np.log1p(-np.minimum(inner, 0.5))  # The outer values are replaced below.
    outer = ~(inner < 0.5) | (z > 10)
    decay = np.maximum(kernel.psi(z[outer]), 0.5 / (1 + z[outer]))  # of f, just beyond z
    beyond = kernel.log_density(z[outer] - LOG_NODES[:, None] / decay) - log_f[outer]
    mills = np.nansum(WEIGHTS[:, None] * np.exp(beyond - LOG_NODES[:, None]), axis=0) / decay
    exponent[outer] = -(LOG_2 + log_f[outer] + np.log(mills))
    hazard = 2 * np.exp(log_f + exponent)
    hazard[outer] = 1 / mills

    height, slope = np.log(exponent), z * hazard / exponent
    return Hermite(LOG_KNOTS, height, slope), Hermite(height, LOG_KNOTS, 1 / slope)
