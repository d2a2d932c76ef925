"""Profile-likelihood limits for any function of the parameters.

No family has to be rewritten in terms of the function g. The likelihood is maximised under a stiff
quadratic penalty that pulls g toward an anchor. Whatever value g then takes, the point is the best
one with that value, so it lies on the profile. The anchor is moved until the deviance is right.
"""

from functools import partial
from typing import Any

import numpy as np

from pybsgof.estimation.parametrization import Parametrization
from pybsgof.estimation.search import maximise_likelihood
from pybsgof.estimation.targets import Parameters, Target
from pybsgof.numerics import Array
from pybsgof.numerics.newton import Objective
from pybsgof.numerics.roots import find_root

_SLACKS = (0.2, 0.01)
"""Widths of the penalty, in standard errors. Where two branches of a profile cross, the point
jumps over the values between them, and the second width narrows the jump."""
_FARTHEST = 1e4
"""A side is open if the deviance levels off, or is too small this many standard errors away."""


class _Profile:
    """One row for each side of each component."""

    def __init__(
        self, space: Parametrization, point: Array, block: Any, target: Target, error: Array
    ) -> None:
        self.space, self.block, self.target = space, block, target
        law = space.law(point)
        self.component = np.tile(np.arange(error.size), 2)
        self.centre = target.unbounded(law)[0, self.component]
        self.stride = np.concatenate([-error, error])
        self.peak = block.loglik(law)[0]
        point = point + 0.01 * space.on_edge(point)  # A search would not leave an edge.
        self.inner = np.repeat(point, 2 * error.size, axis=0)  # the last point found inside
        self.reached = self.centre.copy()

    def _value(self, law: Any, rows: Array) -> Array:
        return self.target.unbounded(law)[..., np.arange(rows.size), self.component[rows]]

    def _starts(self, inner: Array) -> Array:
        """With estimated degrees of freedom, a profile can have a branch at each of their ends."""
        free = np.array([item.edge_allowed for item in self.space.free.values()])
        ends = [np.where(free, end, inner) for end in (0.15, np.pi / 2 - 0.15) if free.any()]
        return np.concatenate([inner, *ends])

    def excess(self, rows: Array, distance: Array, z: float, slack: float = _SLACKS[0]) -> Array:
        """How far the root of the deviance exceeds z, with anchors `distance` errors out."""
        anchor = self.centre[rows] + distance * self.stride[rows]
        width = slack * self.stride[rows] * np.maximum(1, distance / 10)

        starts = self._starts(self.inner[rows])

        def problem(searches: Array) -> Objective:
            part = searches % rows.size

            def objective(point: Array) -> Array:
                law = self.space.law(point)
                pull = (self._value(law, rows[part]) - anchor[part]) / width[part]
                return (pull**2 / 2 - self.block.loglik(law)) / self.block.failures

            return objective

        found = maximise_likelihood(problem, self.space, starts)
        best = np.fmin(found.value, np.inf).reshape(-1, rows.size).argmin(axis=0)
        point = found.point[best * rows.size + np.arange(rows.size)]
        law = self.space.law(point)
        excess = np.sqrt(2 * np.maximum(self.peak - self.block.loglik(law), 0)) - z
        self.inner[rows[excess < 0]] = point[excess < 0]
        self.reached[rows] = self._value(law, rows)
        return excess


def profile_limits(
    space: Parametrization, point: Array, block: Any, target: Target, error: Array, z: float
) -> Array:
    """Where the deviance reaches z^2 on either side, as (2, components) on the unbounded scale.

    `error` holds rough standard errors. A side on which it never does is infinite.
    """
    profile = _Profile(space, point, block, target, error)
    usable = np.isfinite(profile.centre + profile.stride) & (profile.stride != 0)
    near, far = np.zeros(usable.size), np.full(usable.size, z / 2)
    limits = np.where(usable, np.sign(profile.stride) * np.inf, np.nan)
    root, closed = np.zeros(usable.size), np.zeros(usable.size, dtype=bool)
    rows = np.flatnonzero(usable)
    while rows.size and far[rows[0]] < _FARTHEST:
        before, root[rows] = root[rows], profile.excess(rows, far[rows], z) + z
        closed[rows] = ~(root[rows] < z)
        # Far out on a plateau the searches fail, which would pass for a fall of the likelihood.
        change = np.abs(root[rows] - before)
        level = change < 1e-6 + np.minimum(1e-3 * before, 0.02 * (z - root[rows]))
        ended = ~closed[rows] & level & (far[rows] > 10)
        if not isinstance(target, Parameters):  # They are clipped to their ranges later.
            held = rows[ended & space.on_edge(profile.inner[rows]).all(axis=-1)]
            limits[held] = profile.reached[held]  # The ranges of the search set this limit.
        rows = rows[~closed[rows] & ~ended]
        near[rows], far[rows] = far[rows], 2.2 * far[rows]
    rows = np.flatnonzero(closed)
    for slack in _SLACKS:
        if rows.size == 0:
            break
        excess = partial(profile.excess, rows, z=z, slack=slack)
        distance = find_root(excess, near[rows], far[rows], tolerance=1e-7)
        missed = np.abs(excess(np.where(np.isnan(distance), far[rows], distance))) > 1e-4
        limits[rows] = profile.reached[rows]
        near[rows] = 0.0
        rows = rows[missed]
    return limits.reshape(2, -1)
