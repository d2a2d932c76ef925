"""The log-logistic distribution."""

from typing import TYPE_CHECKING, Any

import numpy as np

from pybsgof.distributions import likelihood_equations
from pybsgof.distributions.family import Parameter, Values
from pybsgof.distributions.kernels import Logistic
from pybsgof.distributions.kernels.base import KernelFamily
from pybsgof.distributions.positions import PlottingPositions
from pybsgof.numerics import Array

if TYPE_CHECKING:
    from pybsgof.samples.block import Block


class LogLogistic(KernelFamily):
    """Log-logistic distribution.

    F(x) = 1 / (1 + (x / scale)^(-shape)) for x > 0.

    Parameters
    ----------
    shape : float
        Moments exist below this order.
    scale : float
        The median.

    Notes
    -----
    The distribution function elsewhere:

    - SciPy: ``stats.fisk.cdf(x, shape, scale=scale)``
    - R: ``actuar::pllogis(x, shape, scale = scale)``
    """

    name = "loglogistic"
    title = "log-logistic"
    _kernel_family = Logistic

    shape = Parameter()
    scale = Parameter(default=1.0, role="scale")

    def _to_kernel(self, x: Array) -> Array:
        return self.shape * np.log(x / self.scale)

    def _from_kernel(self, z: Array) -> Array:
        return self.scale * np.exp(z / self.shape)

    def _log_slope(self, x: Array) -> Array:
        return np.log(self.shape) - np.log(x)

    def tail_indices(self) -> tuple[Any, Any]:
        return np.inf, self.shape

    def mean(self) -> Any:
        return np.where(self.shape > 1, self.scale / np.sinc(1 / self.shape), np.inf)[()]

    @classmethod
    def starts(cls, points: PlottingPositions, fixed: Values) -> list[Values]:
        location, spread = points.line(np.log(points.time), points.quantiles(Logistic()))
        return [{"shape": 1 / spread, "scale": np.exp(location)}]

    @classmethod
    def closed_form_mle(cls, block: "Block", fixed: Values) -> Values | None:
        if fixed:
            return None
        logs = np.log(block.time)
        location, spread = likelihood_equations.location_and_scale(Logistic(), logs, block)
        return {"shape": 1 / spread, "scale": np.exp(location)}
