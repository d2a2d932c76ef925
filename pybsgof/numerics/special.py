"""Logs of special functions, valid where SciPy's values underflow or cancel."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import special

from pybsgof.numerics import Array
from pybsgof.numerics.logspace import LOG_SQRT_2PI
from pybsgof.numerics.roots import invert_increasing

_TINY = -600.0
"""Below this log, a probability is recomputed without leaving log space."""


def patch(values: Array, where: Array, function: Callable[..., Array], *arguments: Any) -> Array:
    """Replace `values` by function(*arguments) at `where`, evaluating it there only."""
    if not np.any(where):
        return values
    values, where, *spread = np.broadcast_arrays(values, where, *arguments)
    values = values.copy()
    values[where] = function(*(argument[where] for argument in spread))
    return values


def both_tails(near: Array, left: Array) -> tuple[Array, Array]:
    """Log cdf and log survival from `near`, which is the former where `left`, else the latter."""
    far = np.log1p(-np.exp(near))
    return np.where(left, near, far), np.where(left, far, near)


def stirling_error(a: Array) -> Array:
    """Log Gamma(a) less Stirling's approximation (a - 1/2) log a - a + log sqrt(2 pi)."""
    w = 1 / np.maximum(a, 15.0) ** 2
    series = (1 / 12 - w * (1 / 360 - w * (1 / 1260 - w * (1 / 1680 - w / 1188)))) * np.sqrt(w)
    return np.where(a < 15, special.gammaln(a) - (a - 0.5) * np.log(a) + a - LOG_SQRT_2PI, series)


def log_gamma_weight(a: Array, x: Array) -> Array:
    """log(x^a exp(-x) / Gamma(a)), without the cancellation of its terms at large a."""
    ratio = x / a
    return a * (np.log(ratio) - (ratio - 1)) + (np.log(a) / 2 - LOG_SQRT_2PI - stirling_error(a))


def _far_lower_gamma(a: Array, x: Array) -> Array:
    return log_gamma_weight(a, x) + np.log(special.hyp1f1(1, a + 1, x) / a)


def _far_upper_gamma(a: Array, x: Array) -> Array:
    fraction = np.zeros_like(x)  # Legendre's continued fraction, quick this far out
    for k in range(40, 0, -1):
        fraction = k * (a - k) / (x + 2 * k + 1 - a + fraction)
    return np.where(x < np.inf, log_gamma_weight(a, x) - np.log(x + 1 - a + fraction), -np.inf)


def log_gamma_tails(a: Array, x: Array) -> tuple[Array, Array]:
    """Logs of the regularised lower and upper incomplete gamma functions."""
    lower = special.gammainc(a, x)
    left = lower < 0.99  # The upper function is slower, and needed only where it is small.
    near = np.log(patch(lower, ~left, special.gammaincc, a, x))
    near = patch(near, (near < _TINY) & left, _far_lower_gamma, a, x)
    return both_tails(patch(near, (near < _TINY) & ~left, _far_upper_gamma, a, x), left)


def _far_beta(a: Array, b: Array, log_x: Array) -> Array:
    x = np.exp(log_x)
    weight = a * log_x + b * np.log1p(-x) - np.log(a) - special.betaln(a, b)
    fraction = np.zeros_like(x)  # the continued fraction of DLMF 8.17.22
    for k in range(80, 0, -1):
        m = k // 2
        term = -(a + m) * (a + b + m) if k % 2 else m * (b - m)
        fraction = term * x / ((a + k - 1) * (a + k)) / (1 + fraction)
    return weight - np.log1p(fraction)


def mend_log_beta(log_value: Array, a: Any, b: Any, log_x: Array) -> Array:
    """Recompute `log_value`, the log of the incomplete beta ratio I_x(a, b), where it is tiny."""
    return patch(log_value, log_value < _TINY, _far_beta, a, b, log_x)


def _far_gamma_quantile(a: Array, h: Array) -> Array:
    return invert_increasing(lambda x: -log_gamma_tails(a, x)[1], h, 0.0, np.inf)


def inverse_gamma_hazard(a: Array, h: Array) -> Array:
    """The x at which the regularised upper incomplete gamma function is exp(-h)."""
    x = special.gammaincinv(a, -np.expm1(-h))
    x = patch(x, h > 4, special.gammainccinv, a, np.exp(-h))
    return patch(x, h > -_TINY, _far_gamma_quantile, a, h)
