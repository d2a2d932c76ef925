"""The points of a probability plot, from which families take their starting values."""

from dataclasses import dataclass

import numpy as np

from pybsgof.distributions.base import Distribution
from pybsgof.numerics import Array


@dataclass(frozen=True)
class PlottingPositions:
    """Sorted times with estimates of their distribution function, one row a sample.

    `Family.starts` receives this, and returns starting values as columns. The methods `mean`,
    `spread` and `line` give such columns.

    Attributes
    ----------
    time : ndarray
        Ascending along the last axis.
    probability : ndarray
        Plotting positions, strictly between 0 and 1, allowing for censoring.
    weight : ndarray
        Zero for censored times, apart from the last; each row sums to 1.

    Examples
    --------
    The line of a Weibull plot gives the log of the scale, and 1 / shape:

    >>> time, probability = np.array([[1.0, 2.0]]), 1 - np.exp([[-0.25, -1.0]])
    >>> points = PlottingPositions(time, probability, weight=np.array([[0.5, 0.5]]))
    >>> location, spread = points.line(np.log(points.time), np.log(points.hazard))
    >>> round(np.exp(location).item(), 6), round(1 / spread.item(), 6)
    (2.0, 2.0)
    """

    time: Array
    probability: Array
    weight: Array

    @property
    def hazard(self) -> Array:
        """The plotting positions as cumulative hazards."""
        return -np.log1p(-self.probability)

    def quantiles(self, distribution: Distribution) -> Array:
        """The quantiles of one standard `distribution` at the plotting positions, roughly."""
        hazard = self.hazard
        if hazard.size <= 512:
            return distribution.time_at_hazard(hazard)
        grid = np.linspace(np.log(hazard.min()), np.log(hazard.max()), 256)
        return np.interp(np.log(hazard), grid, distribution.time_at_hazard(np.exp(grid)))

    def densest_half(self, values: Array) -> "PlottingPositions":
        """The half of the points whose ascending `values` lie closest together."""
        count = np.cumsum(np.broadcast_to(self.weight > 0, values.shape), axis=-1)
        half = count[:, -1:] // 2
        values = np.sort(np.where(self.weight > 0, values, np.nan), axis=-1)
        last = np.arange(values.shape[-1]) + half
        length = np.take_along_axis(values, np.minimum(last, values.shape[-1] - 1), -1) - values
        first = np.where(last < count[:, -1:], length, np.inf).argmin(axis=-1, keepdims=True)
        weight = self.weight * ((count > first) & (count <= first + half + 1))
        return PlottingPositions(
            self.time, self.probability, weight / weight.sum(axis=-1, keepdims=True)
        )

    def mean(self, values: Array) -> Array:
        """Mean over the points, as a column."""
        return np.einsum("...j,...j->...", values, self.weight)[..., None]

    def spread(self, values: Array) -> Array:
        """Standard deviation over the points, as a column."""
        return np.sqrt(self.mean((values - self.mean(values)) ** 2))

    def line(self, values: Array, standard: Array) -> tuple[Array, Array]:
        """Location and scale of the least-squares line of `values` on `standard` quantiles."""
        centre, middle = self.mean(standard), self.mean(values)
        deviation = standard - centre
        scale = self.mean(deviation * (values - middle)) / self.mean(deviation**2)
        return middle - scale * centre, scale
