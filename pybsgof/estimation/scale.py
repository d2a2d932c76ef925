"""Finds the parameter that stretches or shifts a family's lives."""

from typing import NamedTuple

import numpy as np

from pybsgof.estimation.parametrization import Parametrization

_SIGNS = {"location": 1.0, "log_scale": 1.0, "scale": 1.0, "rate": -1.0}
"""In the order in which a parameter is preferred."""
_PROBES = np.array([0.05, 0.2, 0.4])


class Scale(NamedTuple):
    """The parameter that a regression models. Positive ones are taken on the log scale."""

    name: str
    sign: float
    """1 if lives grow with it, and -1 if they shrink."""
    additive: bool
    """Whether it is added to the lives, and not to their logs."""


def scale_of(space: Parametrization) -> Scale | None:
    """The estimated parameter that is marked with a role, or else one that acts as a scale."""
    for role, sign in _SIGNS.items():
        for name, item in space.free.items():
            if item.role == role:
                return Scale(name, sign, role == "location")
    if any(item.role for item in space.family.parameters.values()):
        return None
    with np.errstate(all="ignore"):
        values = space.law(np.full(len(space.free), 0.5)).params
        lives = space.family._unchecked(values).ppf(_PROBES)
        for name, item in space.free.items():
            moved = values[name] + 1 if item.above == -np.inf else values[name] * np.e
            others = space.family._unchecked(values | {name: moved}).ppf(_PROBES)
            for sign in (1.0, -1.0):
                if item.search is None and np.allclose(np.log(others / lives), sign):
                    return Scale(name, sign, False)
            if item.above == -np.inf and np.allclose(others - lives, 1.0):
                return Scale(name, 1.0, True)
    return None
