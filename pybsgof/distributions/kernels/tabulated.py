"""Kernels whose tail has no closed form: it is integrated once and then interpolated."""

from functools import lru_cache
from typing import Any

import numpy as np

from pybsgof.distributions.kernels.base import Kernel
from pybsgof.errors import DataError
from pybsgof.numerics import Array
from pybsgof.numerics.logspace import LOG_2
from pybsgof.numerics.quadrature import LOG_NODES, WEIGHTS
from pybsgof.numerics.special import patch

_LOG_NEAREST, _LOG_FARTHEST = -30.0, 14.0


class TabulatedKernel(Kernel):
    """A light-tailed kernel defined by `log_density` and `psi`; tails are good to about 1e-10.

    The table holds log(-log(2 S(z))) against log z, which is nearly straight at both ends.
    """

    def log_upper_tail(self, z: Array) -> Array:
        log_z = np.log(z)
        tail = -np.exp(_interpolate(_tables(self)[0], log_z)) - LOG_2
        return patch(tail, log_z > _LOG_FARTHEST, self._far_tail, z)

    def _far_tail(self, z: Array) -> Array:
        return np.where(z < np.inf, self.log_density(z) - np.log(self.psi(z)), -np.inf)

    def upper_quantile(self, log_q: Array) -> Array:
        z = np.exp(_interpolate(_tables(self)[1], np.log(np.maximum(-log_q - LOG_2, 0))))
        return patch(z, np.log(z) > _LOG_FARTHEST, super().upper_quantile, log_q)


def _interpolate(spline: Any, x: Array) -> Array:
    inside = np.clip(x, spline.x[0], spline.x[-1])
    return spline(inside) + (x - inside) * spline(spline.x[0], 1)


@lru_cache(maxsize=32)
def _tables(kernel: TabulatedKernel) -> tuple[Any, Any]:
    from scipy.interpolate import CubicHermiteSpline

    if any(np.ndim(value) for value in kernel.params.values()):
        raise DataError(f"The constants of the {kernel.title} kernel must be numbers, not arrays.")
    log_z = np.append(np.arange(_LOG_NEAREST, -4, 1 / 32), np.arange(-4, 14.01, 1 / 256))
    z = np.exp(log_z)
    log_f = kernel.log_density(z)
    nodes, weights = LOG_NODES[::2, None], 2 * WEIGHTS[::2, None]

    inner = 2 * z * np.nansum(weights * np.exp(kernel.logpdf(z * np.exp(nodes))), axis=0)
    exponent = -np.log1p(-inner)
    outer = ~(inner < 0.5) | (z > 10)
    decay = np.maximum(kernel.psi(z[outer]), 0.5 / (1 + z[outer]))  # of f, just beyond z
    beyond = kernel.log_density(z[outer] - LOG_NODES[:, None] / decay) - log_f[outer]
    mills = np.nansum(WEIGHTS[:, None] * np.exp(beyond - LOG_NODES[:, None]), axis=0) / decay
    exponent[outer] = -(LOG_2 + log_f[outer] + np.log(mills))
    hazard = 2 * np.exp(log_f + exponent)
    hazard[outer] = 1 / mills

    height, slope = np.log(exponent), z * hazard / exponent
    return CubicHermiteSpline(log_z, height, slope), CubicHermiteSpline(height, log_z, 1 / slope)
