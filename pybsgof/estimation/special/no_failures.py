"""The bound from a test in which nothing failed, when only the scale is unknown.

At confidence c, the scale exceeds the one under which all units survive with the chance 1 - c.
"""

from functools import cached_property
from typing import Any

import numpy as np

from pybsgof.distributions.family import Family
from pybsgof.estimation.block_fit import BlockFit
from pybsgof.estimation.intervals.base import IntervalMethod, Limits, Question
from pybsgof.estimation.intervals.table import METHODS
from pybsgof.estimation.methods import Estimator
from pybsgof.estimation.parametrization import Parametrization
from pybsgof.estimation.scale import scale_of
from pybsgof.estimation.targets import Parameters, Target
from pybsgof.numerics import Array
from pybsgof.numerics.roots import invert_increasing


def _sign(space: Parametrization) -> float:
    scale = scale_of(space)
    return 0.0 if scale is None else scale.sign


class NoFailuresFit(BlockFit):
    """A sample without failures. Its likelihood is highest where lives are endless."""

    @staticmethod
    def endless(estimator: Estimator) -> Family | None:
        """That limit of the family, if the scale is the only parameter to estimate."""
        space = estimator.space
        if estimator.method != "mle" or len(space.free) != 1 or not _sign(space):
            return None
        with np.errstate(all="ignore"):
            values = space.law(np.array([_sign(space) * np.inf])).params
        return space.family._unchecked({key: np.ravel(value)[0] for key, value in values.items()})

    @cached_property
    def basis(self) -> str:
        return "none"

    @cached_property
    def irregular(self) -> dict[str, Any]:
        return {key: np.float64(self.law.params[key]) for key in self.estimator.space.free}

    def values(self, target: Target) -> Array:
        if isinstance(target, Parameters):
            return super().values(target)
        return np.full((1, len(target.index())), np.inf if target.rises_with_life else -np.inf)

    def notes(self) -> list[str]:
        return [
            "No unit failed, so there is no finite estimate, and the data bound the life from "
            "below only. The bound relies on the family and on any fixed shape, which these data "
            "cannot check."
        ]

    def own_default(self, target: Target) -> str:
        return "exact"

    def own_methods(self) -> dict[str, IntervalMethod]:
        barred = {name: item._replace(applies=lambda fit: False) for name, item in METHODS.items()}
        return barred | {"exact": IntervalMethod(_limits, lambda fit: True)}


def _limits(fit: BlockFit, question: Question) -> Limits:
    space, likelihood = fit.estimator.space, fit.likelihood
    sign = _sign(space)
    reach = 700.0 if next(iter(space.free.values())).above > -np.inf else np.inf
    least = invert_increasing(
        lambda life: likelihood.value(sign * life[:, None]), np.log([question.tail]), -reach, reach
    )
    bound = question.target.unbounded(space.law(sign * least))
    return Limits(np.sort([bound, fit.values(question.target)[0]], axis=0))
