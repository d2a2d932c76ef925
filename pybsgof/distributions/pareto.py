"""The Pareto distribution of the first kind."""

from typing import TYPE_CHECKING, Any

import numpy as np

from pybsgof.distributions.base import as_floats
from pybsgof.distributions.family import Family, Parameter, Values
from pybsgof.distributions.positions import PlottingPositions
from pybsgof.numerics import Array

if TYPE_CHECKING:
    from pybsgof.samples.block import Block


class Pareto(Family):
    """Pareto distribution of the first kind.

    F(x) = 1 - (scale / x)^shape from x = scale on.

    Parameters
    ----------
    shape : float
        The tail index: moments exist below this order.
    scale : float
        The least possible value.

    Notes
    -----
    The distribution function elsewhere:

    - SciPy: ``stats.pareto.cdf(x, shape, scale=scale)``
    - R: ``actuar::ppareto1(x, shape, min = scale)``
    """

    name = "pareto"
    title = "Pareto"
    endpoint = "scale"

    shape = Parameter()
    scale = Parameter(default=1.0, role="scale")

    def support(self) -> tuple[Any, Any]:
        return self.scale, np.inf

    def log_density(self, x: Array) -> Array:
        return self.log_hazard(x) + self.log_survival(x)

    def log_survival(self, x: Array) -> Array:
        return -self.shape * np.log1p((x - self.scale) / self.scale)

    def log_hazard(self, x: Array) -> Array:
        return np.log(self.shape / x)

    def time_at_hazard(self, h: Array) -> Array:
        return self.scale * np.exp(h / self.shape)

    def tail_indices(self) -> tuple[Any, Any]:
        return np.inf, self.shape

    def mean(self) -> Any:
        return self.mean_residual_life(0.0)

    def mean_residual_life(self, x: Any) -> Any:
        x = as_floats(x)
        start = np.maximum(x, self.scale)
        with np.errstate(all="ignore"):
            return np.where(self.shape > 1, start / (self.shape - 1) + (start - x), np.inf)[()]

    @classmethod
    def data_range(cls, fixed: Values) -> tuple[float, float]:
        return np.nextafter(fixed["scale"], 0) if "scale" in fixed else 0.0, np.inf

    @classmethod
    def starts(cls, points: PlottingPositions, fixed: Values) -> list[Values]:
        logs = np.log(points.time)
        location, spread = points.line(logs, points.hazard)
        below = logs[:, :1] - spread * points.hazard[:, :1]
        return [{"shape": 1 / spread, "scale": np.exp(edge)} for edge in (location, below)]

    @classmethod
    def closed_form_mle(cls, block: "Block", fixed: Values) -> Values | None:
        scale = fixed.get("scale", block.first_failure)
        excess = np.log1p(np.maximum(block.time - scale, 0) / scale)
        return {"shape": block.failures[:, None] / block.total(excess), "scale": scale}
