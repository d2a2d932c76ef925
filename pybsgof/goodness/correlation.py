"""Correlation statistics: how straight a probability plot is. Small values reject."""

import numpy as np

from pybsgof.distributions.base import Distribution
from pybsgof.distributions.birnbaum_saunders import GeneralizedBS
from pybsgof.distributions.kernels import Normal
from pybsgof.goodness.edf import normal_scores
from pybsgof.numerics import Array
from pybsgof.samples.block import Block


def _pearson(x: Array, y: Array, weight: Array) -> Array:
    """The correlation of the points of weight 1; -1 if one of them is infinite."""
    weight = weight / weight.sum(axis=-1, keepdims=True)
    outside = (np.isinf(x) & (weight > 0)).any(axis=-1)
    x, y = (v - (weight * v).sum(axis=-1, keepdims=True) for v in (np.where(weight, x, 0.0), y))
    xy, xx, yy = ((weight * a * b).sum(axis=-1) for a, b in ((x, y), (x, x), (y, y)))
    return np.where(outside, -1.0, xy / np.sqrt(xx) / np.sqrt(yy))


def probability_plot(block: Block, law: Distribution) -> Array:
    """For a Birnbaum-Saunders distribution, the statistic of Park and Wang's R package bsgof.

    There sqrt(t) times the kernel's quantile is linear in t. For other families this is the
    correlation of the normal scores with their plotting positions.
    """
    n = block.time.shape[-1]
    offset = 3 / 8 if n <= 10 else 1 / 2
    positions = (np.arange(1, n + 1) - offset) / (n + 1 - 2 * offset)
    if isinstance(law, GeneralizedBS):
        time = block.time / block.time[:, -1:]
        return _pearson(time, np.sqrt(time) * law.kernel.ppf(positions), block.events)
    return _pearson(normal_scores(block, law), Normal().ppf(positions), block.events)


def nelson_aalen(block: Block, law: Distribution) -> Array:
    """Correlation of the fitted cumulative hazard with Nelson and Aalen's (Saldana Zepeda 2008).

    Tied failures give one point, and share the risk set of the first of them.
    """
    time, failed = block.time, block.events > 0
    tied = (time[:, 1:] == time[:, :-1]) & failed[:, 1:] & failed[:, :-1]
    at_risk, points = block.at_risk, block.events
    if tied.any():
        alone = np.zeros((len(time), 1), dtype=bool)
        at_risk = np.minimum.accumulate(
            np.where(np.hstack([alone, tied]), np.inf, at_risk), axis=-1
        )
        points = points * ~np.hstack([tied, alone])
    estimate = np.cumsum(block.events / np.maximum(at_risk, 1), axis=-1)
    return _pearson(law.cumulative_hazard(time), estimate, points)
