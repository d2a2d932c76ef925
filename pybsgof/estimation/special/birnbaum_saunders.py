"""Estimators of the Birnbaum-Saunders distribution for complete samples."""

import numpy as np

from pybsgof.distributions.family import Values
from pybsgof.numerics import Array


def _mean(values: Array, other: Array | None = None) -> Array:
    total = np.einsum("ij->i", values) if other is None else np.einsum("ij,ij->i", values, other)
    return total[:, None] / values.shape[-1]


def _centre_and_excess(time: Array) -> tuple[Array, Array]:
    """sqrt(s r) and sqrt(s / r) - 1, for the arithmetic mean s and the harmonic mean r."""
    mean = _mean(time)
    deviation = time - mean
    gap = _mean(deviation, deviation / time) / mean  # s / r - 1, free of cancellation
    ratio = np.sqrt(1 + gap)
    return mean / ratio, gap / (1 + ratio)


def modified_moments(time: Array) -> Values:
    """The estimates that match the means of T and 1 / T (Ng, Kundu and Balakrishnan 2003)."""
    centre, excess = _centre_and_excess(time)
    return {"alpha": np.sqrt(2 * excess), "beta": centre}


def maximum_likelihood(time: Array) -> Values:
    """Solve the profile score for u = log(beta / sqrt(s r)), within r < beta < s."""
    centre, excess = _centre_and_excess(time)
    ratio, high = 1 + excess, np.log1p(excess)
    u, low = np.zeros_like(centre), -high

    def alpha_squared(u: Array) -> Array:
        return 2 * excess * np.cosh(u) + 4 * np.sinh(u / 2) ** 2

    for _ in range(100):
        beta, square = centre * np.exp(u), alpha_squared(u)
        share = time + beta
        np.divide(beta, share, out=share)
        mean_share, pull = _mean(share), ratio * np.sinh(u) / square
        score = mean_share - 0.5 - pull
        slope = mean_share - _mean(share, share) - ratio * np.cosh(u) / square + 2 * pull**2
        low, high = np.where(score > 0, u, low), np.where(score > 0, high, u)
        step = -score / slope
        safe = (u + step >= low) & (u + step <= high)
        u = np.where(safe, u + step, (low + high) / 2)
        if not np.any((np.abs(step) > 1e-6) | (~safe & (high - low > 1e-14))):
            break
    return {"alpha": np.sqrt(alpha_squared(u)), "beta": centre * np.exp(u)}


def correct_bias(estimates: Values, n: int) -> Values:
    """The corrections of Ng, Kundu and Balakrishnan (2003), for either estimator above."""
    alpha = estimates["alpha"] * n / (n - 1)
    return {"alpha": alpha, "beta": estimates["beta"] / (1 + alpha**2 / (4 * n))}


def moments_log_errors(alpha: float, n: int) -> Array:
    """Large-sample standard errors of the logs of the moment estimates, which are independent."""
    spread = alpha * np.sqrt(1 + 0.75 * alpha**2) / (1 + alpha**2 / 2)
    return np.array([np.sqrt(0.5), spread]) / np.sqrt(n)
