"""Unconstrained coordinates for the parameters that a fit estimates."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from pybsgof.distributions.family import Family, Parameter, Values
from pybsgof.numerics import Array


def _search_scale(value: Array, search: tuple[float, float]) -> Array:
    """A positive range is searched in reciprocals, in which degrees of freedom act evenly."""
    return 1 / value if search[0] > 0 else value


def _encode(parameter: Parameter, value: Array) -> Array:
    if parameter.search is None:
        return value if parameter.above == -np.inf else np.log(value - parameter.above)
    low, high = _search_scale(np.array(parameter.search), parameter.search)
    share = (_search_scale(value, parameter.search) - low) / (high - low)
    return np.arcsin(np.sqrt(np.clip(share, 0, 1)))


def _decode(parameter: Parameter, free: Array) -> Array:
    if parameter.search is None:
        return free if parameter.above == -np.inf else parameter.above + np.exp(free)
    # Under sin^2 an optimum on an edge of the range is an ordinary stationary point.
    low, high = _search_scale(np.array(parameter.search), parameter.search)
    return _search_scale(low + (high - low) * np.sin(free) ** 2, parameter.search)


@dataclass(frozen=True)
class Parametrization:
    """Maps the members of a family, with some parameters held, to points with no constraints."""

    family: type[Family]
    fixed: Values

    @cached_property
    def free(self) -> dict[str, Parameter]:
        """The estimated parameters, in the order of a point's coordinates."""
        return {key: item for key, item in self.family.parameters.items() if key not in self.fixed}

    def point(self, values: Values, rows: int) -> Array:
        """The points, of shape (rows, p), of parameters that are numbers or columns."""
        free = {key: _encode(item, np.asarray(values[key])) for key, item in self.free.items()}
        free = self.family.decorrelate(free)
        return np.concatenate([np.broadcast_to(free[key], (rows, 1)) for key in self.free], axis=-1)

    def point_of(self, law: Any, rows: int) -> Array:
        """`point` for a distribution that `law` built, here or with fewer parameters held."""
        return self.point(law.params, rows)

    def law(self, point: Array) -> Family:
        """The distributions at `point`. Each parameter has a last axis of length 1."""
        free = self.family.correlate({key: point[..., i, None] for i, key in enumerate(self.free)})
        values = {key: _decode(item, free[key]) for key, item in self.free.items()}
        return self.family._unchecked(values | self.fixed)

    def unit(self, point: Array) -> Array:
        """The size of a large move in each coordinate, near `point`."""
        law = self.law(point)
        unit = np.ones(point.shape)
        for i, (key, item) in enumerate(self.free.items()):
            if item.search is not None:
                unit[:, i] = 0.2
            elif item.unit is not None:
                unit[:, i : i + 1] = getattr(law, item.unit)
            elif item.above == -np.inf:
                unit[:, i : i + 1] = np.maximum(np.abs(getattr(law, key)), 1.0)
        return unit

    def on_edge(self, point: Array) -> Array:
        """Which coordinates lie on an edge of their parameter's search range."""
        ranged = np.array([item.search is not None for item in self.free.values()])
        # A fraction may be 1 but never 0, so a tiny one is an ordinary estimate.
        open_below = [
            item.edge_allowed and item.search is not None and item.search[0] == item.above
            for item in self.free.values()
        ]
        tiny = np.array(open_below, dtype=bool) & (np.abs(np.sin(point)) < 0.5)
        return ranged & ~tiny & (np.abs(np.sin(2 * point)) < 2e-3)
