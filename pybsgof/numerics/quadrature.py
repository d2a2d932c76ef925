"""A fixed tanh-sinh rule, for integrands that are smooth inside their range but not at its ends."""

from collections.abc import Callable

import numpy as np

from pybsgof.numerics import Array
from pybsgof.numerics.logspace import LOG_2, softplus

_STEP = 1 / 16
_GRID = np.arange(-96, 97) * _STEP
_LOGIT = np.pi * np.sinh(_GRID)
LOG_NODES = -softplus(-_LOGIT)
"""Logs of the nodes on (0, 1). They come within 1e-275 of both ends."""
WEIGHTS = _STEP * np.pi * np.cosh(_GRID) * np.exp(LOG_NODES - softplus(_LOGIT))


def exponential_mean(
    function: Callable[[Array], Array], start: Array | float = 0.0, stop: Array | float = np.inf
) -> Array:
    """Integrate function(h) exp(start - h) over h from `start` to `stop`.

    With h a cumulative hazard this is an expectation under any distribution, given survival to
    `start`. `function` receives the nodes on a new first axis. The range is split at log 2, the
    median, where symmetric distributions may have a kink.
    """
    start, stop = np.broadcast_arrays(np.asarray(start, dtype=float), stop)
    middle = np.clip(LOG_2, start, stop)
    shape = (-1,) + (1,) * start.ndim
    log_nodes, weights = LOG_NODES.reshape(shape), WEIGHTS.reshape(shape)
    total = np.zeros(start.shape)
    with np.errstate(all="ignore"):
        for low, high in ((start, middle), (middle, stop)):
            mass = -np.expm1(low - high)
            excess = np.where(np.isinf(high), -log_nodes, -np.log1p(-mass * np.exp(log_nodes)))
            terms = weights * function(low + excess)
            # Only nodes of negligible weight round onto an end, where the integrand may diverge.
            terms = np.where(np.isfinite(terms) | (weights > 1e-15), terms, 0.0)
            total = total + np.where(mass > 0, np.exp(start - low) * mass * terms.sum(axis=0), 0.0)
    return total
