"""The observed and the expected information on the parameters, and information criteria."""

import math
from typing import NamedTuple, Self

import numpy as np

from pybsgof.distributions.kernels import Kernel
from pybsgof.errors import DataError
from pybsgof.numerics import Array
from pybsgof.regression.censoring import AsObserved
from pybsgof.regression.data import ModelData
from pybsgof.regression.fitting import BlockFit
from pybsgof.regression.likelihood import Terms, assemble, score_and_information

_HALF = np.concatenate([np.arange(0, 8, 0.05), np.arange(8, 150, 0.5)])
_EDGES = np.concatenate([-_HALF[:0:-1], _HALF])
"""Panels in asinh of the kernel's variable, wide enough for the heaviest tails."""
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(8)
_RUN = 2**12


class Criteria(NamedTuple):
    """A log-likelihood with Akaike's and Schwarz's criteria."""

    loglik: float
    aic: float
    bic: float

    @classmethod
    def _of(cls, loglik: float, parameters: int, n: int) -> Self:
        return cls(loglik, 2 * parameters - 2 * loglik, parameters * math.log(n) - 2 * loglik)

    @property
    def sic(self) -> float:
        """Another name for `bic`."""
        return self.bic


def observed_information(data: ModelData, fit: BlockFit) -> Array:
    """Minus the Hessian of the log-likelihood at the MLE."""
    point = np.column_stack([fit.coefficients, fit.point[:, -1]])
    with np.errstate(all="ignore"):
        return _in_alpha(score_and_information(data.block, fit.kernel, point)[1][0], fit.alpha[0])


def expected_information(data: ModelData, fit: BlockFit) -> Array:
    """The mean of the observed information. Type II censoring counts as a stop at a fixed time."""
    if isinstance(data.censoring, AsObserved):
        raise DataError(
            "The expected information needs each unit's censoring time, which randomly censored "
            "data do not give for the failures. Use the observed information."
        )
    block, alpha = data.block, fit.alpha[0]
    stop = np.inf if block.failed is None else block.y.max()
    with np.errstate(all="ignore"):
        z = 2 * np.sinh((stop - block.linear(fit.coefficients)[0]) / 2) / alpha
        distinct, places = np.unique(z, return_inverse=True)
        curvatures = mean_curvatures(fit.kernel, alpha, distinct)[:, None, places]
    return _in_alpha(assemble(block, *curvatures)[0], alpha)


def mean_curvatures(kernel: Kernel, alpha: float, stops: Array) -> Array:
    """The means of a unit's three curvatures, for each censoring point on the kernel's scale."""
    scale = min(1.0, 2 / alpha)

    def weighted(z: Array, log_weight: Array, failed: Array | None) -> Array:
        terms = Terms(kernel, z * alpha / 2, alpha, failed)
        values = np.stack([terms.location_curvature(), *terms.mixed_and_shape_curvature()])
        return np.where(log_weight > -700, values * np.exp(log_weight), 0.0)

    def integral(low: Array, high: Array) -> Array:
        half = (high - low)[:, None] / 2
        v = low[:, None] + half * (1 + _NODES)
        z = scale * np.sinh(v)
        return weighted(z, kernel.logpdf(z) + np.log(scale * np.cosh(v) * half), None) @ _WEIGHTS

    panels = integral(_EDGES[:-1], _EDGES[1:])
    before = np.cumsum(panels, axis=-1) - panels
    means = []
    for run in np.split(stops, range(_RUN, stops.size, _RUN)):
        v = np.clip(np.arcsinh(run / scale), _EDGES[0], _EDGES[-1])
        panel = np.minimum(np.searchsorted(_EDGES, v, side="right"), _EDGES.size - 1) - 1
        z = scale * np.sinh(v)
        survivor = weighted(z, kernel.logsf(run), np.zeros(z.shape, dtype=bool))
        means.append(before[:, panel] + integral(_EDGES[panel], v) + survivor)
    return np.concatenate(means, axis=-1)


def _in_alpha(information: Array, alpha: float) -> Array:
    """Change from log alpha to alpha, where the score is zero or has mean zero."""
    factor = np.append(np.ones(len(information) - 1), 1 / alpha)
    return information * factor * factor[:, None]
