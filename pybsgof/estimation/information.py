"""The expected information, as a root of the covariance of a fit's coordinates."""

import numpy as np

from pybsgof.estimation.likelihood import cov_factor_of
from pybsgof.estimation.parametrization import Parametrization
from pybsgof.estimation.search import natural_axes
from pybsgof.numerics import Array
from pybsgof.numerics.quadrature import exponential_mean
from pybsgof.samples.block import Block

_MOST_SEGMENTS = 100


def _merge(stop: Array, watched: Array) -> tuple[Array, Array]:
    """Join neighbouring stretches, to bound the work, and keep their expected failures."""
    first = np.unique(np.linspace(0, stop.size - 1, _MOST_SEGMENTS).round().astype(int))
    mass = np.maximum(-np.diff(np.exp(-stop), prepend=1.0), 1e-300)
    watched = np.add.reduceat(watched * mass, first) / np.add.reduceat(mass, first)
    return stop[np.append(first[1:] - 1, -1)], watched


def expected_cov_factor(space: Parametrization, point: Array, block: Block) -> Array:
    """From the Fisher information, with censoring times taken as fixed in advance.

    It is the expected sum, over failures, of the outer product of the gradient of the log-hazard
    (Efron and Johnstone 1990). Between censoring times the share of units still watched is
    constant, so each stretch is one integral over the cumulative hazard.
    """
    law, axes = space.law(point[0]), natural_axes(space, point)[0]
    stop, watched = np.array([np.inf]), np.ones(1)
    if block.withdrawn is not None:
        withdrawn = block.withdrawn[0]
        left = np.cumprod(1 - withdrawn / np.maximum(block.at_risk - block.events, 1)[0])
        ends = np.flatnonzero(withdrawn)
        stop = np.append(law.cumulative_hazard(block.time[0, ends]), np.inf)
        stop, watched = _merge(stop, np.append(1.0, left[ends]))
    start = np.append(0.0, stop[:-1])

    def products(hazard: Array) -> Array:
        time = law.inverse_cumulative_hazard(hazard[..., 0, 0])
        step = 1e-5
        moved = [
            [space.law(point[0] + sign * step * axis).log_hazard(time) for axis in axes.T]
            for sign in (1, -1)
        ]
        gradient = np.moveaxis(np.subtract(moved[0], moved[1]) / (2 * step), 0, -1)
        gradient = np.where(np.isfinite(gradient), gradient, 0.0)
        return gradient[..., :, None] * gradient[..., None, :]

    stretches = exponential_mean(products, start[:, None, None], stop[:, None, None])
    share = np.einsum("s,sij->ij", watched * np.exp(-start), stretches)
    return cov_factor_of(block.units[0] * share, axes)
