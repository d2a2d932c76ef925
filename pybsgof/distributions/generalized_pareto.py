"""The generalized Pareto distributions, for maxima and for minima."""

from typing import Any

import numpy as np

from pybsgof.distributions.exponent import ExponentFamily
from pybsgof.distributions.extreme_value import SHAPE_RANGE, expand, reduce
from pybsgof.distributions.family import Parameter, Values
from pybsgof.distributions.positions import PlottingPositions
from pybsgof.numerics import Array


class _Excess(ExponentFamily):
    domain = (-np.inf, np.inf)

    shape = Parameter(above=-np.inf, search=SHAPE_RANGE)
    scale = Parameter(default=1.0, role="scale")
    loc = Parameter(above=-np.inf, default=0.0, constant=True)

    @property
    def _step(self) -> Any:
        return self.scale if self._rising else -self.scale

    def support(self) -> tuple[Any, Any]:
        with np.errstate(divide="ignore"):
            end = self.loc + self._step / np.abs(np.minimum(self.shape, 0))
        return (self.loc, end) if self._rising else (end, self.loc)

    def _exponent(self, x: Array) -> Array:
        return reduce(self.shape, (x - self.loc) / self._step)

    def _log_exponent(self, x: Array) -> Array:
        return np.log(self._exponent(x))

    def _from_log_exponent(self, log_c: Array) -> Array:
        return self.loc + self._step * expand(self.shape, np.exp(log_c))

    def log_density(self, x: Array) -> Array:
        return -(1 + self.shape) * self._exponent(x) - np.log(self.scale)

    def tail_indices(self) -> tuple[Any, Any]:
        index = 1 / np.maximum(self.shape, 1e-300)
        return (np.inf, index) if self._rising else (index, np.inf)

    @classmethod
    def data_range(cls, fixed: Values) -> tuple[float, float]:
        return (fixed["loc"], np.inf) if cls._rising else (-np.inf, fixed["loc"])

    @classmethod
    def starts(cls, points: PlottingPositions, fixed: Values) -> list[Values]:
        excess = np.abs(points.time - fixed["loc"])
        candidates = []
        for shape in [fixed["shape"]] if "shape" in fixed else [0.0, -0.5, 0.4, 1.2]:
            standard = points.quantiles(cls(shape=shape))
            scale = np.exp(points.mean(np.log(excess / np.abs(standard))))
            least = -1.1 * shape * excess.max(axis=-1, keepdims=True)  # keeps all in the support
            candidates.append({"shape": shape, "scale": np.maximum(scale, least)})
        return candidates


class GeneralizedPareto(_Excess):
    """Generalized Pareto distribution of excesses over a threshold.

    F(x) = 1 - (1 + shape (x - loc) / scale)^(-1 / shape) for x > loc.

    Parameters
    ----------
    shape : float
        Positive for a heavy tail, and negative for a bounded one. A fit looks between -0.95 and 5.
    scale : float
        Scale.
    loc : float
        The threshold. A fit holds it at 0, or at the value in ``fixed=``.

    Notes
    -----
    The distribution function elsewhere:

    - SciPy: ``stats.genpareto.cdf(x, shape, loc, scale)``
    - R: ``evd::pgpd(x, loc, scale, shape)``
    """

    name = "gpd"
    title = "generalized Pareto (maxima)"


class GeneralizedParetoMin(_Excess):
    """Generalized Pareto distribution of shortfalls under a threshold.

    F(x) = (1 - shape (x - loc) / scale)^(-1 / shape) for x < loc.

    Parameters
    ----------
    shape : float
        Positive for a heavy tail, and negative for a bounded one. A fit looks between -0.95 and 5.
    scale : float
        Scale.
    loc : float
        The threshold. A fit holds it at 0, or at the value in ``fixed=``.

    Notes
    -----
    The distribution function elsewhere:

    - SciPy: ``stats.genpareto.sf(-x, shape, -loc, scale)``
    - R: ``1 - evd::pgpd(-x, -loc, scale, shape)``
    """

    name = "gpd_min"
    title = "generalized Pareto (minima)"
    _rising = False
