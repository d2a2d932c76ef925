"""The Gumbel and generalized extreme value distributions, for maxima and for minima."""

from typing import Any

import numpy as np

from pybsgof.distributions.exponent import ExponentFamily
from pybsgof.distributions.family import Parameter, Values
from pybsgof.distributions.positions import PlottingPositions
from pybsgof.numerics import Array

SHAPE_RANGE = (-0.95, 5.0)
"""Where fits look for the shape. Below -1 the likelihood is unbounded."""


def reduce(shape: Any, z: Array) -> Array:
    """log(1 + shape z) / shape, which is z at shape 0."""
    if np.all(shape == 0):
        return z + shape
    shape = np.where(shape == 0, 1e-100, shape)
    return np.log1p(shape * z) / shape


def expand(shape: Any, t: Array) -> Array:
    """The inverse of `reduce`."""
    shape = np.where(shape == 0, 1e-100, shape)
    return np.expm1(shape * t) / shape


class _Extreme(ExponentFamily):
    """The form for minima is the mirror image, about `loc`, of the form for maxima."""

    domain = (-np.inf, np.inf)

    loc = Parameter(above=-np.inf, default=0.0, unit="scale", role="location")
    scale = Parameter(default=1.0)
    shape: Any

    @property
    def _step(self) -> Any:
        return -self.scale if self._rising else self.scale

    def support(self) -> tuple[Any, Any]:
        with np.errstate(divide="ignore"):
            slope = np.divide(self.shape, self._step)
            end = self.loc - 1 / slope
        return np.where(slope > 0, end, -np.inf)[()], np.where(slope < 0, end, np.inf)[()]

    def _log_exponent(self, x: Array) -> Array:
        return -reduce(self.shape, (x - self.loc) / self._step)

    def _from_log_exponent(self, log_c: Array) -> Array:
        return self.loc + self._step * expand(self.shape, -log_c)

    def log_density(self, x: Array) -> Array:
        log_c = self._log_exponent(x)
        return (1 + self.shape) * log_c - np.exp(log_c) - np.log(self.scale)

    def log_hazard(self, x: Array) -> Array:
        if not self._rising:
            return super().log_hazard(x)
        return (1 + self.shape) * self._log_exponent(x) - np.log(self.scale)

    def tail_indices(self) -> tuple[Any, Any]:
        index = 1 / np.maximum(self.shape, 1e-300)
        return (index, np.inf) if self._rising else (np.inf, index)

    @classmethod
    def starts(cls, points: PlottingPositions, fixed: Values) -> list[Values]:
        shapes = [0.0, -0.5, 0.4, 1.2] if "shape" in cls.parameters else [0.0]
        candidates = []
        for shape in [fixed["shape"]] if "shape" in fixed else shapes:
            standard = cls._unchecked({"loc": 0.0, "scale": 1.0, "shape": shape})
            loc, scale = points.line(points.time, points.quantiles(standard))
            # A scale this wide takes every observation into the support.
            reach = np.abs(points.time[:, [0, -1]] - fixed.get("loc", loc)).max(-1, keepdims=True)
            for size in (scale, np.maximum(2 * abs(shape), 0.2) * reach):
                candidates.append({"loc": loc, "scale": size, "shape": shape})
        return candidates


class Gumbel(_Extreme):
    """Gumbel distribution for maxima (largest extreme value).

    F(x) = exp(-exp(-(x - loc) / scale)).

    Parameters
    ----------
    loc : float
        Location.
    scale : float
        Scale.

    Notes
    -----
    The distribution function elsewhere:

    - SciPy: ``stats.gumbel_r.cdf(x, loc, scale)``
    - R: ``evd::pgumbel(x, loc, scale)``
    """

    name = "gumbel"
    title = "Gumbel (maxima)"
    _rising = False
    shape = 0.0


class GumbelMin(_Extreme):
    """Gumbel distribution for minima (smallest extreme value).

    F(x) = 1 - exp(-exp((x - loc) / scale)). The log of a Weibull life has this distribution.

    Parameters
    ----------
    loc : float
        Location.
    scale : float
        Scale.

    Notes
    -----
    The distribution function elsewhere:

    - SciPy: ``stats.gumbel_l.cdf(x, loc, scale)``
    - R: ``1 - evd::pgumbel(-x, -loc, scale)``
    """

    name = "gumbel_min"
    title = "Gumbel (minima)"
    shape = 0.0


class GEV(_Extreme):
    """Generalized extreme value distribution for maxima.

    F(x) = exp(-(1 + shape (x - loc) / scale)^(-1 / shape)).

    Parameters
    ----------
    loc : float
        Location.
    scale : float
        Scale.
    shape : float
        Positive for the Frechet type, and 0 for the Gumbel. SciPy uses the opposite sign. A fit
        looks between -0.95 and 5.

    Notes
    -----
    The distribution function elsewhere:

    - SciPy: ``stats.genextreme.cdf(x, -shape, loc, scale)``
    - R: ``evd::pgev(x, loc, scale, shape)``
    """

    name = "gev"
    title = "generalized extreme value (maxima)"
    _rising = False

    shape = Parameter(above=-np.inf, default=0.0, search=SHAPE_RANGE)


class GEVMin(_Extreme):
    """Generalized extreme value distribution for minima.

    F(x) = 1 - exp(-(1 - shape (x - loc) / scale)^(-1 / shape)).

    Parameters
    ----------
    loc : float
        Location.
    scale : float
        Scale.
    shape : float
        A negative shape gives a three-parameter Weibull distribution. A fit looks between -0.95 and
        5.

    Notes
    -----
    The distribution function elsewhere:

    - SciPy: ``stats.genextreme.sf(-x, -shape, -loc, scale)``
    - R: ``1 - evd::pgev(-x, -loc, scale, shape)``
    """

    name = "gev_min"
    title = "generalized extreme value (minima)"

    shape = Parameter(above=-np.inf, default=0.0, search=SHAPE_RANGE)
