"""The exponential law."""

from typing import Any

import numpy as np

from pybsgof.distributions.family import Family, Parameter, Values
from pybsgof.distributions.positions import PlottingPositions
from pybsgof.numerics import Array


class Exponential(Family):
    """Exponential law with origin 0 and constant hazard `rate`; the mean life is 1 / rate."""

    name = title = "exponential"

    rate = Parameter(default=1.0, role="rate")

    def log_density(self, x: Array) -> Array:
        return np.log(self.rate) - self.rate * x

    def log_survival(self, x: Array) -> Array:
        return -self.rate * x

    def log_hazard(self, x: Array) -> Array:
        return np.log(self.rate) + np.zeros_like(x)

    def time_at_hazard(self, h: Array) -> Array:
        return h / self.rate

    def mean(self) -> Any:
        return 1 / self.rate

    @classmethod
    def starts(cls, points: PlottingPositions, fixed: Values) -> list[Values]:
        return [{"rate": np.exp(points.mean(np.log(points.hazard / points.time)))}]

    @classmethod
    def closed_form_mle(cls, block: Any, fixed: Values) -> Values | None:
        return {"rate": block.failures[:, None] / block.total(block.time)}
