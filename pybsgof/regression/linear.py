"""A regression as a family whose parameters have one value for each unit."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np

from pybsgof.distributions.family import Family, Parameter, Values
from pybsgof.estimation.parametrization import Parametrization
from pybsgof.estimation.scale import Scale
from pybsgof.numerics import Array

_COEFFICIENT = Parameter(above=-np.inf)
_PROBES = np.array([0.1, 0.4])
"""Their quantiles are one standard deviation apart in a normal distribution."""


@dataclass(frozen=True, eq=False)
class LinearPredictor:
    """The linear model of one parameter: of its log, if the parameter is positive.

    Attributes
    ----------
    names : tuple of str
        The names of the coefficients.
    columns : slice
        Where its standardized covariates lie in a block's ``x``, and its coefficients in a point.
    offset_column : int or None
        Where its offset lies in ``x``.
    transform : ndarray
        Turns standardized coefficients into the user's, and the user's covariates into
        standardized ones.
    """

    parameter: str
    names: tuple[str, ...]
    columns: slice
    offset_column: int | None
    transform: Array

    def offset(self, x: Array) -> Any:
        """The offset of each unit."""
        return 0.0 if self.offset_column is None else x[..., self.offset_column]

    def __call__(self, point: Array, x: Array) -> Array:
        """The predictor of each unit, of shape (..., rows, n)."""
        coefficients, own = point[..., self.columns], x[..., self.columns]
        if len(x) == 1:
            linear = np.atleast_2d(coefficients) @ own[0].T
        else:
            linear = np.einsum("...rj,rnj->...rn", np.atleast_2d(coefficients), own)
        return linear if self.offset_column is None else linear + self.offset(x)


@dataclass(frozen=True, eq=False)
class LinearModel(Parametrization):
    """A point holds the standardized coefficients, and then the parameters that all units share.

    Attributes
    ----------
    scale : Scale
        The parameter of the first predictor.
    centre : ndarray, shape (1, 1, p)
        The ``x`` of an average unit.
    """

    scale: Scale
    predictors: tuple[LinearPredictor, ...]
    centre: Array

    @property
    def size(self) -> int:
        """The number of coefficients."""
        return int(self.predictors[-1].columns.stop)

    @cached_property
    def free(self) -> dict[str, Parameter]:
        names = [name for predictor in self.predictors for name in predictor.names]
        return dict.fromkeys(names, _COEFFICIENT) | self._common.free

    @cached_property
    def _common(self) -> Parametrization:
        return self._given([np.float64(0.0)] * len(self.predictors))

    def _given(self, predictions: Sequence[Any]) -> Parametrization:
        """The coordinates of the shared parameters, where the predictors have these values."""
        values = dict(self.fixed)
        for predictor, value in zip(self.predictors, predictions, strict=True):
            above = self.family.parameters[predictor.parameter].above
            value = -value if predictor is self.predictors[0] and self.scale.sign < 0 else value
            value = value if above == -np.inf else np.exp(value)
            values[predictor.parameter] = value + above if -np.inf < above != 0 else value
        return Parametrization(self.family, values)

    def predictions(self, point: Array, x: Array) -> list[Array]:
        """The value of each predictor for each unit."""
        return [predictor(point, x) for predictor in self.predictors]

    def distribution(self, predictions: Sequence[Array], common: Array) -> Family:
        """The distribution of each unit, from its `predictions` and the shared coordinates."""
        return self._given(predictions).law(common)

    def law(self, point: Array) -> Any:
        return UnitDistributions(self, point)

    def common_point(self, values: Values, rows: int) -> Array:
        """The coordinates of the shared parameters."""
        return self._common.point(values, rows) if self._common.free else np.empty((rows, 0))

    def point_of(self, law: Any, rows: int) -> Array:
        point = np.broadcast_to(law.point, (rows, law.point.shape[-1]))
        if law.space.fixed.keys() == self.fixed.keys():
            return np.array(point)
        return np.hstack([point[:, : self.size], self.common_point(law.params, rows)])

    def scatter(self, law: Family) -> Array:
        """About the standard deviation of the lives, on the scale of the main predictor."""
        lives = law.ppf(_PROBES.reshape(2, *[1] * np.ndim(getattr(law, self.scale.name))))
        return lives[1] - lives[0] if self.scale.additive else np.log(lives[1] / lives[0])

    def unit(self, point: Array) -> Array:
        common, given = point[:, self.size :], self._given(self.predictions(point, self.centre))
        unit = np.hstack([np.ones((len(point), self.size)), given.unit(common)])
        scatter = self.scatter(given.law(common))
        most = np.inf if self.scale.additive else 1.0
        usable = (scatter > 0) & (scatter < most)
        unit[:, self.predictors[0].columns] = np.where(usable, scatter, 1.0)
        return unit


@dataclass(frozen=True, eq=False)
class UnitDistributions:
    """A model at some points. `at` gives the distributions of units with given covariates."""

    space: LinearModel
    point: Array

    def at(self, x: Array) -> Family:
        """The distributions of the units `x`, with parameters of shape (..., rows, n)."""
        space, point = self.space, self.point
        return space.distribution(space.predictions(point, x), point[..., space.size :])

    def _rows(self, rows: Array) -> Self:
        return self if self.point.ndim == 1 else type(self)(self.space, self.point[rows])

    @cached_property
    def params(self) -> Values:
        """The coefficients and the shared parameters: numbers for one point, and else columns."""
        space = self.space
        values: Values = {}
        for predictor in space.predictors:
            own = self.point[..., predictor.columns] @ predictor.transform.T
            values |= {name: own[..., j, None] for j, name in enumerate(predictor.names)}
        common = space._common.law(self.point[..., space.size :])
        values |= {key: getattr(common, key) for key in space._common.free}
        if self.point.ndim == 1:
            values = {key: value.item() for key, value in values.items()}
        return values | space.fixed
