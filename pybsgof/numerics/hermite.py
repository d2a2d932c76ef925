"""Cubic Hermite interpolation of a table, for functions too slow to evaluate in a simulation."""

import numpy as np

from pybsgof.numerics import Array


class Hermite:
    """The piecewise cubic with given `heights` and `slopes` at `knots`, continued as a line."""

    def __init__(self, knots: Array, heights: Array, slopes: Array) -> None:
        width = np.diff(knots)
        secant = np.diff(heights) / width
        cubic = (slopes[:-1] + slopes[1:] - 2 * secant) / width**2
        square = (secant - slopes[:-1]) / width - cubic * width
        # Row 0 is the line before the first knot, and the last row the line after the last.
        self._starts = np.append(knots[0], knots)
        self._terms = (
            np.pad(cubic, 1),
            np.pad(square, 1),
            np.append(slopes[0], slopes),
            np.append(heights[0], heights),
        )
        self._step = width[0] if np.allclose(width, width[0]) else None

    def __call__(self, x: Array) -> Array:
        """Interpolate at `x`."""
        starts = self._starts
        x = np.clip(x, -1e300, 1e300)
        if self._step is None:
            row = np.searchsorted(starts[1:], x)
        else:  # `take` clips the row, whatever a NaN was cast to.
            row = np.clip((x - starts[0]) / self._step + 1, 0, starts.size).astype(np.intp)
        offset = x - starts.take(row, mode="clip")
        value = self._terms[0].take(row, mode="clip")
        for term in self._terms[1:]:
            value = value * offset + term.take(row, mode="clip")
        return value
