"""Solves the likelihood equations of the common families, with exact derivatives.

Each function takes a block of complete or right-censored samples and returns columns of estimates.
A row that does not converge is NaN, which hands it to the general search.
"""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

import numpy as np
from scipy import special

from pybsgof.distributions.kernels.base import Kernel
from pybsgof.distributions.kernels.normal import Normal
from pybsgof.numerics import Array
from pybsgof.numerics.special import log_gamma_tails, log_gamma_weight

if TYPE_CHECKING:
    from pybsgof.samples.block import Block

_ITERATIONS = 40


def dot(first: Array, second: Array) -> Array:
    """The sum of products along each row."""
    return np.einsum("...j,...j->...", first, second)


def iterate(
    step: Callable[..., tuple[Sequence[Array], Array]],
    state: Sequence[Array],
    data: Sequence[Array],
    tolerance: float = 1e-6,
) -> Array:
    """Repeat ``state, error = step(*state, *data)`` in each row until the error is small."""
    found = np.full((len(state), len(state[0])), np.nan)
    rows = np.arange(len(state[0]))
    for _ in range(_ITERATIONS):
        state, error = step(*state, *data)
        done, going = error <= tolerance, error > tolerance
        found[:, rows[done]] = np.array(state)[:, done]
        if not going.any():
            break
        if not going.all():
            rows, state = rows[going], [item[going] for item in state]
            data = [item if len(item) == 1 else item[going] for item in data]
    return found[..., None]


def packed(values: Array, weight: Array) -> tuple[Array, Array]:
    """The `values` that have a weight, in as few columns as hold them, and those weights."""
    used = weight > 0
    if len(weight) == 1:
        return values[:, used[0]], weight[:, used[0]]
    count = used.sum(axis=-1, keepdims=True)
    filled = np.arange(count.max()) < count
    kept, weights = np.repeat(values[:, -1:], filled.shape[-1], axis=-1), np.zeros(filled.shape)
    places = np.flatnonzero(used)
    kept[filled], weights[filled] = values.take(places), weight.take(places)
    return kept, weights


def _moments(y: Array, weight: Array) -> tuple[Array, Array]:
    total = weight.sum(axis=-1)
    mean = dot(y, weight) / total
    deviation = y - mean[:, None]
    return mean, np.sqrt(dot(deviation * deviation, weight) / total)


def _newton(
    score_a: Array, score_b: Array, aa: Array, ab: Array, bb: Array
) -> tuple[Array, Array, Array]:
    """Newton's step from the score and information of one failure, and its full length.

    Length is measured by the information, and the step is cut to 0.7. An argument whose log is a
    term of the log-likelihood therefore stays positive.
    """
    move_a = (bb * score_a - ab * score_b) / np.abs(aa * bb - ab**2)
    move_b = (score_b - ab * move_a) / bb
    size = np.sqrt(move_a * score_a + move_b * score_b)
    damping = np.maximum(size / 0.7, 1)
    at_a_saddle = (size < 1e-4) & (aa * bb <= ab**2)
    return move_a / damping, move_b / damping, np.where(at_a_saddle, np.nan, size)


def weibull(block: "Block") -> tuple[Array, Array]:
    """Shape and scale, by Halley's method on the profile equation of the shape.

    Under the weights t^shape, the mean of log t exceeds its mean over the failures by 1 / shape.
    """
    y = np.log(block.time / block.time[:, -1:])
    square = y * y
    middle = dot(y, block.events) / block.failures
    spread = np.sqrt(dot(square, block.events) / block.failures - middle**2)
    # The root is never below -1 / middle, and nears it as the censoring grows heavy.
    share = block.failures / block.units
    start = np.fmax(-1 / middle, np.where(spread > 0, share * 1.283 / spread, 0))

    def step(
        shape: Array, _: Array, middle: Array, y: Array, square: Array, *count: Array
    ) -> tuple[Sequence[Array], Array]:
        power = y * shape[:, None]
        np.exp(power, out=power)
        if count:
            power *= count[0]
        total = power.sum(axis=-1)
        mean, second = dot(power, y) / total, dot(power, square) / total
        power *= y
        variance = second - mean**2
        skew = dot(power, square) / total - mean * (3 * variance + mean**2)
        slope = variance + shape**-2
        move = (middle + 1 / shape - mean) / slope
        move /= np.clip(1 + move * (skew / 2 - shape**-3) / slope, 0.5, 2)
        move = np.maximum(move, -0.7 * shape)
        log_total = np.log(total) + move * (mean + move * (variance / 2 + move * skew / 6))
        return (shape + move, log_total), np.abs(move / shape)

    data = [middle, y, square] if block.complete else [middle, y, square, block.leaving]
    shape, log_total = iterate(step, (start, start), data, tolerance=2e-4)
    return shape, block.time[:, -1:] * np.exp((log_total - np.log(block.failures[:, None])) / shape)


def location_and_scale(kernel: Kernel, y: Array, block: "Block") -> tuple[Array, Array]:
    """The estimates when (y - location) / scale follows a log-concave `kernel`.

    The log-likelihood is concave in (a, b), where a y - b is that ratio, so Newton's method
    can converge only to its one maximum.
    """
    failures, weight, failed = block.failures, block.events, y
    centre, spread = _moments(y, weight)
    if isinstance(kernel, Normal):
        if block.withdrawn is None:
            return centre[:, None], spread[:, None]
        # Two points with the failures' mean and variance have the same likelihood as they do.
        failed = centre[:, None] + spread[:, None] * [-1, 1]
        weight = np.repeat(failures[:, None] / 2, 2, axis=-1)
    share = failures / block.units
    parts = [failed, weight]
    if block.withdrawn is not None:
        parts += packed(y, block.withdrawn)
        centre, spread = _moments(y, block.leaving)
        spread = np.maximum(spread, _moments(y, np.ones((1, y.shape[-1])))[1])
    parts[::2] = [(part - centre[:, None]) / spread[:, None] for part in parts[::2]]
    slopes = (kernel.psi_and_slope, kernel.hazard_and_slope)

    def step(a: Array, b: Array, failures: Array, *parts: Array) -> tuple[Sequence[Array], Array]:
        sums = np.zeros((5, len(a)))
        sums[0], sums[2] = failures / a, failures / a**2
        for y, weight, function in zip(parts[::2], parts[1::2], slopes, strict=False):
            first, second = function(y * a[:, None] - b[:, None])
            moment = weight * y
            sums[:2] += -dot(first, moment), dot(first, weight)
            sums[2:] += dot(second * y, moment), -dot(second, moment), dot(second, weight)
        move_a, move_b, size = _newton(*(sums / failures))
        return (a + move_a, b + move_b), size

    # Start with the kernel's own standard deviation, and with fewer early failures if few failed.
    a = np.full(len(y), kernel.time_at_hazard(np.log(8.0)) / 1.1)
    b = np.zeros(len(y)) - kernel.time_at_hazard(np.log1p(share))
    a, b = iterate(step, (a, b), [failures, *parts])
    return centre[:, None] + spread[:, None] * b / a, spread[:, None] / a


def birnbaum_saunders(block: "Block") -> tuple[Array, Array]:
    """Alpha and beta under censoring. A row whose likelihood has no maximum is NaN.

    With u = log(t / centre) / 2, the log-likelihood is concave in (a, b), where the normal score
    is a sinh(u) - b cosh(u). They stand for a Birnbaum-Saunders distribution if |b| < a.
    """
    assert block.withdrawn is not None
    logs = np.log(block.time) / 2
    centre, spread = _moments(logs, block.leaving)
    spread = np.maximum(spread, _moments(logs, np.ones((1, logs.shape[-1])))[1])
    logs -= centre[:, None]
    failures = block.failures[:, None]
    (failed, weight), (censored, count) = packed(logs, block.events), packed(logs, block.withdrawn)
    weight, count = weight / failures, count / failures
    failed = np.where(weight > 0, failed, 0.0)
    sinh, cosh = np.sinh(failed), np.cosh(failed)
    squares = np.column_stack([dot(sinh**2, weight), dot(sinh * cosh, weight)])
    kernel = Normal()

    def step(a: Array, b: Array, *data: Array) -> tuple[Sequence[Array], Array]:
        squares, tanh, weight, sinh, cosh, count = data
        ss, sc = squares.T
        inverse = 1 / (a[:, None] - b[:, None] * tanh)  # of the score's slope, over cosh(u)
        share, mixed = weight * inverse, tanh * inverse
        first, second = kernel.hazard_and_slope(a[:, None] * sinh - b[:, None] * cosh)
        first, second = first * count, second * count
        move_a, move_b, size = _newton(
            share.sum(axis=-1) - a * ss + b * sc - dot(first, sinh),
            a * sc - b * (1 + ss) - dot(share, tanh) + dot(first, cosh),
            ss + dot(share, inverse) + dot(second * sinh, sinh),
            -sc - dot(share, mixed) - dot(second * sinh, cosh),
            1 + ss + dot(share * tanh, mixed) + dot(second * cosh, cosh),
        )
        return (a + move_a, b + move_b), size

    data = [squares, sinh / cosh, weight, np.sinh(censored), np.cosh(censored), count]
    a = 1 / np.sinh(spread)
    b = np.minimum(-kernel.time_at_hazard(np.log1p(block.failures / block.units)), a / 2)
    a, b = iterate(step, (a, b), data)
    a = np.where(np.abs(b) < a * (1 - 1e-6), a, np.nan)
    return 2 / np.sqrt((a - b) * (a + b)), np.exp(2 * centre[:, None]) * (a + b) / (a - b)


def gamma_shape(gap: Array) -> Array:
    """Solve log(a) - digamma(a) = gap by Newton's method in 1 / a, where it is nearly linear."""
    shape = (3 - gap + np.sqrt((gap - 3) ** 2 + 24 * gap)) / (12 * gap)
    for _ in range(4):
        excess = np.log(shape) - special.digamma(shape) - gap
        shape = 1 / (1 / shape + excess / (shape - shape**2 * special.zeta(2, shape)))
    return np.where(gap < 1e-4, 1 / (2 * gap) + 1 / 6 - gap / 18, shape)  # The left side cancels.


def gamma(block: "Block") -> tuple[Array, Array]:
    """Shape and rate, by Newton's method in the logs of the shape and of 1 / mean.

    The failures enter through two means. The survival function has no simple derivative in the
    shape, so that one is a central difference.
    """
    failures = block.failures[:, None]
    mean = dot(block.time, block.events)[:, None] / failures
    ratio = block.time / mean
    gap = dot(ratio - 1 - np.log(ratio), block.events) / block.failures
    if block.withdrawn is None:
        shape = gamma_shape(gap)[:, None]
        return shape, shape / mean
    h = 1e-4

    def step(
        s: Array, m: Array, gap: Array, time: Array, count: Array
    ) -> tuple[Sequence[Array], Array]:
        count = np.broadcast_to(count, time.shape)
        row, column = np.nonzero(count)
        weight, shapes = count[row, column], np.exp(s + np.array([[-h], [0], [h]]))
        a = shapes[:, row]
        x = a * (np.exp(m)[row] * time[row, column])
        log_tail = log_gamma_tails(a, x)[1]
        hazard = np.exp(log_gamma_weight(a[1], x[1]) - log_tail[1])  # of log t
        slope = (log_tail[2] - log_tail[0]) / (2 * h)
        bend = (log_tail[2] - 2 * log_tail[1] + log_tail[0]) / h**2
        shape = shapes[1]
        excess = np.log(shape) - special.digamma(shape)
        rise = a[1] * (excess[row] + 1 + np.log(x[1] / a[1])) - x[1] - slope  # of log(hazard), in s
        terms = slope, -hazard, -bend, hazard * rise, hazard * (a[1] - x[1] + hazard)
        score_s, score_m = shape * (excess + m - np.expm1(m) - gap), -shape * np.expm1(m)
        information = shape * (shape * special.zeta(2, shape) - 1) - score_s
        sums = np.array([score_s, score_m, information, -score_m, shape * np.exp(m)])
        sums += [np.bincount(row, weight * term, len(s)) for term in terms]
        move_s, move_m, size = _newton(*sums)
        damping = np.maximum(np.abs(move_s), 1)
        return (s + move_s / damping, m + move_m / damping), size

    # Start from the Weibull fit: its spread if most units fail, and its lower tail if few do.
    power, scale = (column[:, 0] for column in weibull(block))
    share = block.failures / block.units
    whole = gamma_shape(special.gammaln(1 + 1 / power) + np.euler_gamma / power)
    shape = np.maximum(power * (whole / power) ** np.sqrt(share), whole / (1 - 3 * np.log(share)))
    time = scale * (-np.log1p(-0.6 * share)) ** (1 / power) / mean[:, 0]
    start = np.log(shape), np.log(special.gammaincinv(shape, 0.6 * share) / (shape * time))
    censored, count = packed(ratio, block.withdrawn)
    s, m = iterate(step, start, [gap, censored, count / failures], tolerance=1e-5)
    return np.exp(s), np.exp(s + m) / mean
