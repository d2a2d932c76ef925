"""Distances between the empirical distribution of a block and a distribution.

Under right censoring the Kaplan-Meier estimate takes the place of the empirical distribution, and
the supremum or integral stops at the last observed time, unless the estimate reaches 1 there. This
is the classical statistic for complete data, and that of Pettitt and Stephens (1976) for type II.
"""

import numpy as np
from scipy import special

from pybsgof.distributions.base import Distribution
from pybsgof.distributions.kernels import Normal
from pybsgof.estimation.distances import DISTANCES
from pybsgof.numerics import Array
from pybsgof.samples.block import Block, weighted_sum


def _steps(block: Block) -> tuple[Array, Array]:
    """The estimated distribution function just before and just after each time."""
    after = 1 - block.kaplan_meier
    return np.concatenate([np.zeros((len(after), 1)), after[:, :-1]], axis=-1), after


def _gaps(block: Block, law: Distribution) -> tuple[Array, Array]:
    before, after = _steps(block)
    u = law.cdf(block.time)
    return np.maximum((after - u).max(axis=-1), 0), (u - before).max(axis=-1)


def kolmogorov_smirnov(block: Block, law: Distribution) -> Array:
    """The largest gap."""
    return np.maximum(*_gaps(block, law))


def kuiper(block: Block, law: Distribution) -> Array:
    """The largest gap upward plus the largest gap downward."""
    return np.add(*_gaps(block, law))


def cramer_von_mises(block: Block, law: Distribution, *, truncated: bool = False) -> Array:
    """N times the integral of the squared gap; `truncated` always stops it at the last time."""
    before, after = _steps(block)
    u = law.cdf(block.time)
    # Each jump of the estimate contributes the change in the antiderivative (u - F)^3 / 3.
    jump = after - before
    total = weighted_sum(jump, (u - (before + after) / 2) ** 2 + jump**2 / 12)
    last = after[:, -1]
    end = np.where((last < 1) | truncated, (u[:, -1] - last) ** 3 / 3, 0.0)
    return block.units * (total + end)


def anderson_darling(block: Block, law: Distribution, *, truncated: bool = False) -> Array:
    """As `cramer_von_mises`, with the weight 1 / (u (1 - u)) that stresses the tails."""
    if block.complete and not truncated:
        return DISTANCES["ad"](block.time, law)
    before, after = _steps(block)
    log_cdf, log_sf = law.logcdf_and_logsf(block.time)
    # The antiderivative is F^2 log u - (1 - F)^2 log(1 - u) - u.
    total = -weighted_sum(after**2 - before**2, log_cdf)
    total -= weighted_sum((1 - before) ** 2 - (1 - after) ** 2, log_sf)
    last, log_cdf, log_sf = after[:, -1:], log_cdf[:, -1:], log_sf[:, -1:]
    end = weighted_sum(last**2, log_cdf) - weighted_sum((1 - last) ** 2, log_sf)
    end = np.where((last[:, 0] < 1) | truncated, end - np.exp(log_cdf[:, 0]), -1.0)
    value = block.units * (total + end)
    # Only a time outside the distribution's support gives infinity less infinity.
    return np.where(np.isnan(value) & ~np.isnan(log_sf[:, 0]), np.inf, value)


def normal_scores(block: Block, law: Distribution) -> Array:
    """The standard normal quantiles at the fitted probabilities, accurate in both tails."""
    log_cdf, log_sf = law.logcdf_and_logsf(block.time)
    return np.copysign(special.ndtri_exp(np.minimum(log_cdf, log_sf)), log_cdf - log_sf)


def chen_balakrishnan(block: Block, law: Distribution, *, distance: str) -> Array:
    """The `distance` of standardised normal scores from normal (Chen and Balakrishnan 1995)."""
    scores = normal_scores(block, law)
    outside = np.isinf(scores).any(axis=-1)
    scores = scores - scores.mean(axis=-1, keepdims=True)
    scores /= scores.std(axis=-1, ddof=1, keepdims=True)
    return np.where(outside, np.inf, DISTANCES[distance](scores, Normal()))
