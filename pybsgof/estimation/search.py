"""The general route to an estimate: minimise a criterion by a method that suits it."""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np

from pybsgof.distributions.family import Family
from pybsgof.estimation.parametrization import Parametrization
from pybsgof.estimation.starts import Criterion, Estimates, from_starts
from pybsgof.numerics import Array
from pybsgof.numerics.newton import Minimum, Objective, Problem, Status, newton
from pybsgof.numerics.ridge import ridge_search
from pybsgof.numerics.simplex import nelder_mead

Solver: TypeAlias = Callable[[Problem, Parametrization, Array], Minimum]

_PROBES = np.array([[0.03, 0.15, 0.35, 0.5, 0.65, 0.85, 0.97]])


def minus_loglik(block: Any, law: Family) -> Array:
    """The criterion of maximum likelihood."""
    return -block.loglik(law) / block.failures


def problem_of(criterion: Criterion, space: Parametrization, block: Any) -> Problem:
    """Put a criterion in the form that the optimisers take."""

    def problem(rows: Array) -> Objective:
        part = block.rows(rows)
        return lambda point: criterion(part, space.law(point))

    return problem


def natural_axes(space: Parametrization, point: Array) -> Array:
    """Directions from each point that change the distribution appreciably, each in its own way."""
    quantiles = space.law(point).ppf(_PROBES)

    def problem(rows: Array) -> Objective:
        return lambda trial: ((space.law(trial).cdf(quantiles[rows]) - _PROBES) ** 2).sum(axis=-1)

    return newton(problem, point, unit=space.unit(point), iterations=6).axes


def minimise(problem: Problem, space: Parametrization, start: Array, *, smooth: bool) -> Minimum:
    """Newton's method if the objective is `smooth`, else the simplex."""
    if smooth:
        return newton(problem, start, unit=space.unit(start))
    found = nelder_mead(problem, start, natural_axes(space, start))
    # A simplex sees no curvature, so it runs down an endless slope until the gains vanish.
    gone = (np.abs(found.point - start) > 15 * space.unit(start)).any(axis=-1)
    found.status[gone & (found.status == Status.CONVERGED)] = Status.LIMIT
    return found


def maximise_likelihood(problem: Problem, space: Parametrization, start: Array) -> Minimum:
    """Minimise a problem made from the family's likelihood, by the method that its kinks allow."""
    family = space.family
    if family.is_regular(space.fixed) or family.kink_parameter in space.fixed:
        return minimise(problem, space, start, smooth=True)
    if family.kink_parameter is None:
        return minimise(problem, space, start, smooth=False)
    rough, axes = list(space.free).index(family.kink_parameter), natural_axes(space, start)
    return ridge_search(problem, start, rough, unit=space.unit(start), axes=axes)


def search(
    criterion: Criterion,
    space: Parametrization,
    block: Any,
    solver: Solver = maximise_likelihood,
    *,
    method: str = "mle",
) -> Estimates:
    """Minimise `criterion`, which is that of `method`, for each sample of a block."""
    barred = np.array([not item.edge_allowed for item in space.free.values()])

    def refine(part: Any, start: Array) -> Estimates:
        found = solver(problem_of(criterion, space, part), space, start)
        at_edge = (space.on_edge(found.point) & barred).any(axis=-1)
        found.status[at_edge & (found.status != Status.UNDEFINED)] = Status.LIMIT
        return Estimates(space.law(found.point), found.status)

    return from_starts(refine, criterion, space, block, method=method)
