"""The signed root of the likelihood ratio, and the limits at which it reaches given values.

For a target with the estimate e and the profile log-likelihood l, the signed root at v is
sign(e - v) sqrt(2 (l(e) - l(v))). The profile interval takes it as standard normal.
"""

from functools import partial
from typing import NamedTuple

import numpy as np
from scipy import special

from pybsgof.estimation.block_fit import BlockFit
from pybsgof.estimation.intervals.base import (
    IntervalMethod,
    Limits,
    Question,
    Trial,
    sides_of_roots,
)
from pybsgof.estimation.likelihood import Likelihood, Penalty
from pybsgof.estimation.targets import Parameters, Target
from pybsgof.numerics import Array
from pybsgof.numerics.roots import find_root, remembering
from pybsgof.samples.block import Block

_SLACKS = (0.2, 0.01)
"""Widths of the penalty, in standard errors. Where two branches of a profile cross, the point
jumps over the values between them, and the second width narrows the jump."""
_FARTHEST = 1e4
"""A side is open if the deviance levels off, or is too small this many standard errors away."""
_LARGEST_LOG = 400.0
"""It is open too if a positive quantity has moved this far on the log scale, toward overflow."""
_PULLS = 8
_CELLS = 40_000


class ConstrainedFit(NamedTuple):
    """A point on a profile for each row, with the target's value and the signed root there."""

    point: Array
    value: Array
    root: Array


def _constrained(
    likelihood: Likelihood, peak: Array, centre: Array, start: Array, penalty: Penalty
) -> ConstrainedFit:
    space, rows = likelihood.space, np.arange(len(start))
    # With estimated degrees of freedom, a profile can have a branch at each of their ends.
    free = np.array([item.edge_allowed for item in space.free.values()])
    ends = [np.where(free, end, start) for end in (0.15, np.pi / 2 - 0.15) if free.any()]
    again = np.tile(rows, 1 + len(ends))
    found = likelihood.rows(again).maximise(np.concatenate([start, *ends]), penalty.rows(again))
    best = np.fmin(found.value, np.inf).reshape(-1, rows.size).argmin(axis=0)
    point = found.point[best * rows.size + rows]
    law = space.law(point)
    value, fall = penalty.reached(law), np.maximum(peak - likelihood.loglik(law), 0.0)
    return ConstrainedFit(point, value, np.copysign(np.sqrt(2 * fall), centre - value))


def signed_roots(
    fit: BlockFit, target: Target, component: int, value: Array, error: Array, start: Array
) -> tuple[Array, ConstrainedFit]:
    """Each sample's signed root at its `value` of one component, and a constrained fit near it.

    `error` is a rough standard error. The penalty's pull is the slope of the profile. It bridges
    the gap to the value if that is small, and else sets the next anchor and width.
    """
    size = len(fit)
    value, width = np.broadcast_to(value, size), np.broadcast_to(_SLACKS[0] * error, size)
    penalty = Penalty(target, np.full(size, component), value.copy(), width.copy())
    centre = np.broadcast_to(penalty.reached(fit.law), size)
    near = ConstrainedFit(
        np.array(np.broadcast_to(start, (size, start.shape[-1]))), *np.empty((2, size))
    )
    root, rows = np.empty(size), np.arange(size)
    for _ in range(_PULLS):
        pull, likelihood = penalty.rows(rows), fit.likelihood.rows(rows)
        found = _constrained(likelihood, fit.loglik[rows], centre[rows], near.point[rows], pull)
        for field, part in zip(near, found, strict=True):
            field[rows] = part
        gap, slope = value[rows] - found.value, (pull.anchor - found.value) / pull.width**2
        bridge = np.where(np.abs(found.root) > 1e-3, gap * slope / found.root, 0.0)
        width = np.fmin(pull.width, _SLACKS[0] * np.abs(found.root / slope))
        root[rows], penalty.width[rows] = found.root + bridge, width
        penalty.anchor[rows] = value[rows] + slope * width**2
        rows = rows[np.abs(bridge) > 0.15]
        if rows.size == 0:
            break
    return root, near


class _Walk:
    """Moves along the profiles of one sample. Each row is one side of one component."""

    def __init__(self, fit: BlockFit, target: Target, component: Array, stride: Array) -> None:
        self.fit, self.target, self.component, self.stride = fit, target, component, stride
        space = fit.likelihood.space
        point = space.point_of(fit.law, 1)
        point = point + 0.01 * space.on_edge(point)  # A search would not leave an edge.
        self.centre = fit.values(target)[0, component]
        self.inner = np.repeat(point, component.size, axis=0)  # the last point found inside
        self.last = ConstrainedFit(self.inner.copy(), self.centre.copy(), np.zeros(component.size))

    def excess(self, rows: Array, distance: Array, z: Array, slack: float = _SLACKS[0]) -> Array:
        """How far the size of the root exceeds z, with anchors `distance` errors out."""
        anchor = self.centre[rows] + distance * self.stride[rows]
        width = slack * self.stride[rows] * np.maximum(1, distance / 10)
        penalty, fit = Penalty(self.target, self.component[rows], anchor, width), self.fit
        found = _constrained(
            fit.likelihood, fit.loglik, self.centre[rows], self.inner[rows], penalty
        )
        for field, part in zip(self.last, found, strict=True):
            field[rows] = part
        excess = np.abs(found.root) - z[rows]
        self.inner[rows[excess < 0]] = found.point[excess < 0]
        return excess

    def to(self, z: Array, tolerance: float) -> ConstrainedFit:
        """Go to where the size of the root is z. If it never is, the value is infinite."""
        usable = np.isfinite(self.centre + self.stride) & (self.stride != 0)
        near, far = np.zeros(z.size), np.maximum(z, 0.1) / 2
        limits = np.where(usable, np.sign(self.stride) * np.inf, np.nan)
        root, closed = np.zeros(z.size), np.zeros(z.size, dtype=bool)
        logs = self.target.logarithmic(self.component)
        room = _LARGEST_LOG + np.maximum(-np.sign(self.stride) * self.centre, 0.0)
        farthest = np.minimum(_FARTHEST, np.where(logs, room / np.abs(self.stride), np.inf))
        rows = np.flatnonzero(usable)
        while rows.size:
            before, root[rows] = root[rows], self.excess(rows, far[rows], z) + z[rows]
            closed[rows] = ~(root[rows] < z[rows])
            # Far out on a plateau the searches fail, which would pass for a fall of the likelihood.
            change = np.abs(root[rows] - before)
            level = change < 1e-6 + np.minimum(1e-3 * before, 0.02 * (z[rows] - root[rows]))
            ended = ~closed[rows] & level & (far[rows] > 10)
            if not isinstance(self.target, Parameters):  # They are clipped to their ranges later.
                edge = self.fit.likelihood.space.on_edge(self.inner[rows]).all(axis=-1)
                held = rows[ended & edge]
                limits[held] = self.last.value[held]  # The ranges of the search set this limit.
            rows = rows[~closed[rows] & ~ended & (2.2 * far[rows] < farthest[rows])]
            near[rows], far[rows] = far[rows], 2.2 * far[rows]
        rows = np.flatnonzero(closed)
        for slack in _SLACKS:
            if rows.size == 0:
                break
            excess = remembering(partial(self.excess, z=z, slack=slack), rows)
            distance = find_root(excess, near[rows], far[rows], tolerance=tolerance)
            left = excess(np.where(np.isnan(distance), far[rows], distance))
            limits[rows], near[rows] = self.last.value[rows], 0.0
            rows = rows[np.abs(left) > max(1e-4, 10 * tolerance)]
        return self.last._replace(value=limits)


def _width(fit: BlockFit) -> int:
    return (fit.block.time if isinstance(fit.block, Block) else fit.block.left).shape[-1]


def invert(
    fit: BlockFit, target: Target, component: Array, root: Array, tolerance: float = 1e-7
) -> ConstrainedFit:
    """Where the signed root of each `component` of one sample equals `root`."""
    stride = -np.copysign(np.nan_to_num(fit.errors(target)[0], nan=1.0)[component], root)
    size = int(np.clip(_CELLS // _width(fit), 2, 64))
    parts = [
        _Walk(fit, target, component[run], stride[run]).to(np.abs(root[run]), tolerance)
        for run in (slice(first, first + size) for first in range(0, root.size, size))
    ]
    return ConstrainedFit(*map(np.concatenate, zip(*parts, strict=True)))


def cases(fit: BlockFit, question: Question) -> tuple[Array, Array]:
    """The end (0 or 1) and the component of each limit that is asked for."""
    count = fit.values(question.target).shape[-1]
    return np.repeat(question.ends, count), np.tile(np.arange(count), len(question.ends))


def gathered(end: Array, component: Array, values: Array) -> Array:
    """Arrange the values of `cases` as (2, components)."""
    ends = np.full((2, component.max() + 1), np.nan)
    ends[end, component] = values
    return ends


def roots_at_truth(fit: BlockFit, trial: Trial) -> list[tuple[Array, ConstrainedFit]]:
    """`signed_roots` at the true value of each component."""
    errors = np.nan_to_num(fit.errors(trial.target), nan=1.0)
    return [
        signed_roots(fit, trial.target, j, truth, errors[:, j], fit.point)
        for j, truth in enumerate(trial.truth)
    ]


def has_profile(fit: BlockFit) -> bool:
    """Whether the estimates maximise a likelihood that has no cliff."""
    space = fit.estimator.space
    return fit.estimator.method == "mle" and space.family.endpoint not in space.free


def _limits(fit: BlockFit, question: Question) -> Limits:
    end, component = cases(fit, question)
    root = special.ndtri(question.tail) * (2 * end - 1)
    return Limits(gathered(end, component, invert(fit, question.target, component, root).value))


def _sides(fit: BlockFit, trial: Trial) -> Array:
    roots = [root for root, _ in roots_at_truth(fit, trial)]
    return sides_of_roots(np.column_stack(roots), trial.tails)


PROFILE = IntervalMethod(_limits, has_profile, _sides)
