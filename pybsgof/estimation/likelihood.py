"""A model joined to a block: the likelihood that every interval and test is written against."""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Self

import numpy as np

from pybsgof.estimation.parametrization import Parametrization
from pybsgof.estimation.search import maximise_likelihood
from pybsgof.estimation.targets import Target
from pybsgof.numerics import Array
from pybsgof.numerics.newton import Minimum, Objective, Problem, differences, newton
from pybsgof.samples.units import AnyBlock


class Penalty(NamedTuple):
    """Pulls one component of a target toward an anchor, in each row of a block.

    No family has to be rewritten in terms of the target. Whatever value the target takes at the
    penalised maximum, that point is the best one with that value, so it lies on the profile.
    """

    target: Target
    component: Array
    anchor: Array
    width: Array

    def rows(self, rows: Array) -> "Penalty":
        """Select rows."""
        return Penalty(self.target, self.component[rows], self.anchor[rows], self.width[rows])

    def reached(self, law: Any) -> Array:
        """The value of the component in each row."""
        return self.target.per_row(self.component).unbounded(law)[..., 0]

    def __call__(self, law: Any) -> Array:
        return ((self.reached(law) - self.anchor) / self.width) ** 2 / 2


def cov_factor_of(information: Array, axes: Array) -> Array:
    """L with L L' the covariance, from the information along `axes`; NaN where it is singular."""
    finite = np.isfinite(information).all(axis=(-2, -1), keepdims=True)
    values, vectors = np.linalg.eigh(np.where(finite, information, 0.0))
    values = np.where(values[..., :1] > 0, values, np.nan)
    return axes @ vectors / np.sqrt(values)[..., None, :]


@dataclass(frozen=True)
class Likelihood:
    """The log-likelihood of each sample of a block. A block of one sample serves any rows."""

    space: Parametrization
    block: AnyBlock

    def rows(self, rows: Array) -> Self:
        """Select samples."""
        return self if len(self.block) == 1 else replace(self, block=self.block.rows(rows))

    @property
    def size(self) -> Array:
        """What the log-likelihood is divided by in a search, whose tolerances are absolute."""
        return np.maximum(self.block.failures, 1.0)

    def loglik(self, law: Any) -> Array:
        """The log-likelihood under the distributions that `space` builds."""
        return self.block.loglik(law)

    def value(self, point: Array) -> Array:
        """The log-likelihood at points of shape (..., rows, p)."""
        return self.loglik(self.space.law(point))

    def derivatives(self, point: Array, axes: Array) -> tuple[Array, Array]:
        """The gradient and the Hessian along `axes`, which are about one standard error long."""
        return differences(self.value, point, self.value(point), axes, 2e-3)

    def problem(self, penalty: Penalty | None = None) -> Problem:
        """The search for the maximum, in the form that the optimisers take."""

        def problem(rows: Array) -> Objective:
            part, pull = self.rows(rows), None if penalty is None else penalty.rows(rows)
            size = part.size

            def objective(point: Array) -> Array:
                law = self.space.law(point)
                return ((0.0 if pull is None else pull(law)) - part.loglik(law)) / size

            return objective

        return problem

    def maximise(self, start: Array, penalty: Penalty | None = None) -> Minimum:
        """Climb from `start` to the maximum of the log-likelihood less the `penalty`."""
        return maximise_likelihood(self.problem(penalty), self.space, start)

    def cov_factor(self, point: Array) -> Array:
        """A root of the inverse observed information at a maximum, by extrapolated differences."""
        problem = self.problem()
        axes = newton(problem, point, unit=self.space.unit(point)).axes
        hessian, rows = np.empty(axes.shape), np.arange(len(point))
        for step in (4e-3, 4e-4, 4e-5):  # The shorter steps serve near an end of the support.
            objective, here = problem(rows), point[rows]
            coarse, fine = (
                differences(objective, here, objective(here), axes[rows], h)[1]
                for h in (step, step / 2)
            )
            hessian[rows] = (4 * fine - coarse) / 3
            rows = rows[~(np.abs(coarse - fine).max(axis=(1, 2)) < 1e-3)]
            if rows.size == 0:
                break
        return cov_factor_of(self.size[:, None, None] * hessian, axes)
