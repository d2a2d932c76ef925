"""Roots of many monotone or bracketed functions at once."""

from collections.abc import Callable

import numpy as np

from pybsgof.numerics import Array
from pybsgof.numerics.interrupt import check_interrupt

_SIGN_BIT = np.int64(-(2**63))


def _rank(x: Array) -> Array:
    """Map the bits of floats to integers in the same order. The map is its own inverse."""
    bits = np.array(x).view(np.int64)
    return np.where(bits < 0, _SIGN_BIT - bits, bits)


def invert_increasing(
    function: Callable[[Array], Array], target: Array, lower: Array | float, upper: Array | float
) -> Array:
    """Return the smallest float in (lower, upper] at which `function` reaches `target`.

    The bisection halves the number of floats in the bracket, not its length. It therefore needs
    no starting point or scale, takes infinite ends, and is exact within 64 evaluations.
    """
    target, lower, upper = np.broadcast_arrays(target, lower, upper)
    low, high = _rank(lower.astype(float)), _rank(upper.astype(float))
    with np.errstate(all="ignore"):
        for _ in range(64):
            check_interrupt()
            if np.all(low + 1 >= high):
                break
            middle = (low >> 1) + (high >> 1) + (low & high & 1)
            short = function(_rank(middle).view(float)) < target
            low, high = np.where(short, middle, low), np.where(short, high, middle)
        return _rank(high).view(float)


def find_root(
    function: Callable[[Array], Array], a: Array, b: Array, *, tolerance: Array | float = 1e-12
) -> Array:
    """Find a root between `a` and `b`, to an absolute `tolerance`, for each element.

    Inverse quadratic interpolation where it is safe and bisection elsewhere (Chandrupatla 1997).
    The result is NaN where `function` has the same sign at both ends.
    """
    a, b = (np.array(end, dtype=float) for end in np.broadcast_arrays(a, b))
    with np.errstate(all="ignore"):
        fa, fb = function(a), function(b)
        bracketed = np.sign(fa) * np.sign(fb) <= 0
        root = np.where(np.abs(fa) < np.abs(fb), a, b)
        done = ~bracketed | (fa == 0) | (fb == 0)
        fraction = np.full(a.shape, 0.5)
        for _ in range(200):
            if done.all():
                break
            check_interrupt()
            x = np.where(done, root, a + fraction * (b - a))
            fx = function(x)
            same = np.sign(fx) == np.sign(fa)
            c, fc = np.where(same, a, b), np.where(same, fa, fb)
            a, fa, b, fb = x, fx, np.where(same, b, a), np.where(same, fb, fa)
            root = np.where(done, root, np.where(np.abs(fa) < np.abs(fb), a, b))
            margin = (tolerance + 4e-16 * np.abs(root)) / (2 * np.abs(b - a))
            done |= (margin >= 0.5) | (fa == 0)
            place, height = (a - b) / (c - b), (fa - fb) / (fc - fb)
            safe = (height**2 < place) & ((1 - height) ** 2 < 1 - place)
            quadratic = fa / (fb - fa) * fc / (fb - fc)
            quadratic += (c - a) / (b - a) * fa / (fc - fa) * fb / (fc - fb)
            fraction = np.clip(np.where(safe, quadratic, 0.5), margin, 1 - margin)
    return np.where(bracketed, root, np.nan)


def remembering(function: Callable[[Array, Array], Array], rows: Array) -> Callable[[Array], Array]:
    """`function` on `rows`, recomputed only where x has moved, so finished rows cost nothing."""
    last, values = np.full((2, rows.size), np.nan)

    def evaluate(x: Array) -> Array:
        moved = (x != last) & np.isfinite(x)
        if moved.any():
            last[moved], values[moved] = x[moved], function(rows[moved], x[moved])
        return values.copy()

    return evaluate
