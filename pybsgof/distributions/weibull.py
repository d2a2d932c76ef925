"""The Weibull distribution."""

from typing import TYPE_CHECKING, Any

import numpy as np
from scipy import special

from pybsgof.distributions import likelihood_equations
from pybsgof.distributions.exponent import ExponentFamily
from pybsgof.distributions.family import Parameter, Values
from pybsgof.distributions.positions import PlottingPositions
from pybsgof.numerics import Array

if TYPE_CHECKING:
    from pybsgof.samples.block import Block


class Weibull(ExponentFamily):
    """Weibull distribution.

    F(x) = 1 - exp(-(x / scale)^shape) for x > 0.

    Parameters
    ----------
    shape : float
        The hazard falls for a shape below 1 and rises for a shape above 1.
    scale : float
        The characteristic life, by which 63.2 % have failed.

    Notes
    -----
    The distribution function elsewhere:

    - SciPy: ``stats.weibull_min.cdf(x, shape, scale=scale)``
    - R: ``stats::pweibull(x, shape, scale)``

    R's ``survreg`` reports log(scale) as its intercept and 1 / shape as its scale.

    Examples
    --------
    >>> round(float(Weibull(shape=2, scale=1000).ppf(0.1)), 1)
    324.6
    """

    name = "weibull"
    title = "Weibull"

    shape = Parameter()
    scale = Parameter(default=1.0, role="scale")

    def _log_exponent(self, x: Array) -> Array:
        return self.shape * np.log(x / self.scale)

    def log_density(self, x: Array) -> Array:
        log_h = self._log_exponent(x)
        return (1 - 1 / self.shape) * log_h - np.exp(log_h) + np.log(self.shape / self.scale)

    def log_hazard(self, x: Array) -> Array:
        return (self.shape - 1) * np.log(x / self.scale) + np.log(self.shape / self.scale)

    def _from_log_exponent(self, log_c: Array) -> Array:
        return self.scale * np.exp(log_c / self.shape)

    def mean(self) -> Any:
        return self.scale * special.gamma(1 + 1 / self.shape)

    @classmethod
    def starts(cls, points: PlottingPositions, fixed: Values) -> list[Values]:
        location, spread = points.line(np.log(points.time), np.log(points.hazard))
        return [{"shape": 1 / spread, "scale": np.exp(location)}]

    @classmethod
    def closed_form_mle(cls, block: "Block", fixed: Values) -> Values | None:
        if "scale" in fixed:
            return None
        if "shape" not in fixed:
            shape, scale = likelihood_equations.weibull(block)
            return {"shape": shape, "scale": scale}
        last = block.time[:, -1:]
        mean = block.total((block.time / last) ** fixed["shape"]) / block.failures[:, None]
        return {"scale": last * mean ** (1 / fixed["shape"])}
