"""Maximum likelihood for an end of the support, where the likelihood may be unbounded.

The profile likelihood of a threshold is scanned over a wide range of distances below the first
failure. Its highest local maximum is the estimate (Smith 1985); the pole at the failure is not.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any, TypeAlias

import numpy as np

from pybsgof.distributions.derived import end_power
from pybsgof.distributions.family import Family
from pybsgof.distributions.thresholds import Shifted
from pybsgof.estimation.parametrization import Parametrization
from pybsgof.estimation.starts import Estimates
from pybsgof.numerics import Array
from pybsgof.numerics.newton import Status
from pybsgof.numerics.roots import find_root
from pybsgof.samples.block import Block
from pybsgof.syntax import option

_Fitter: TypeAlias = Callable[[Parametrization, Any], Estimates]
_TIMES = ("time", "low", "high", "left", "right", "entry")
_FARTHEST = 300.0
"""This many standard deviations below the data, a threshold stands for minus infinity."""


def _moved(block: Any, first: Array, gap: Array) -> Any:
    """The block on a time axis that starts `gap` before `first`. Earlier times go to its start."""
    times = {name: getattr(block, name, None) for name in _TIMES}
    return replace(
        block,
        **{
            name: np.maximum(time - first + gap, 1e-100 * gap)
            for name, time in times.items()
            if time is not None
        },
    )


def _first_failures(block: Any) -> tuple[Array, Array]:
    """The times by which the first and the next different failure had happened, as columns."""
    if isinstance(block, Block):
        time = np.where(block.events > 0, getattr(block, "high", block.time), np.inf)
    else:
        time = block.left if block.right is None else block.right
        time = np.where(block.weight > 0, time, np.inf)
    first = time.min(axis=-1, keepdims=True)
    return first, np.where(time > first, time, np.inf).min(axis=-1, keepdims=True)


def is_scanned(space: Parametrization) -> bool:
    """Whether the fit estimates the threshold of a shifted family that is not an `endpoint`."""
    family = space.family
    return issubclass(family, Shifted) and "threshold" in space.free and not family.endpoint


class _Profile:
    """The profile likelihood of the log of the gap between the threshold and the first failure.

    `fit` maximises the likelihood of the family before it was shifted.
    """

    def __init__(self, space: Parametrization, block: Any, fit: _Fitter) -> None:
        assert issubclass(space.family, Shifted)
        self.parent = Parametrization(space.family._parent, space.fixed)
        self.block, self.fit = block, fit
        self.first, second = _first_failures(block)
        points = block.points()
        self.spread = points.spread(points.time)
        near, far = 1e-3 * np.minimum(second - self.first, self.spread), _FARTHEST * self.spread
        self.grid = np.linspace(np.log(near), np.log(far), 72 if len(block) == 1 else 24)[..., 0]

    def __call__(self, log_gap: Array) -> tuple[Array, Array, Estimates]:
        """The profile log-likelihood, its slope, and the fit."""
        parent, gap = self.parent, np.exp(log_gap)[:, None]
        moved = partial(_moved, self.block, self.first)
        found = Estimates(parent.family._unchecked(parent.fixed), np.zeros(len(gap), dtype=int))
        if parent.free:
            found = self.fit(parent, moved(gap))
        step = 1e-4 * np.minimum(gap, self.spread)
        ahead, behind = (moved(gap + h).loglik(found.law) for h in (step, -step))
        return (ahead + behind) / 2, (ahead - behind) * (gap / step / 2)[:, 0], found


def valley(space: Parametrization, block: Any, fit: _Fitter, estimate: Any) -> tuple[Array, Array]:
    """The first failure, and how far below it the profile is lowest on its way from `estimate`."""
    profile = _Profile(space, block, fit)
    top, grid = np.log(profile.first - estimate)[:, 0], profile.grid
    lowest, deepest = np.full(len(top), np.inf), np.minimum(grid[0], top - 1)
    for place in grid[(grid < top).any(axis=-1)]:
        value = np.where(place < top, profile(place)[0], np.inf)
        deepest, lowest = np.where(value < lowest, place, deepest), np.fmin(value, lowest)
    return profile.first, np.exp(deepest)[:, None]


def interior_maximum(space: Parametrization, block: Any, fit: _Fitter) -> Estimates:
    """Fit a shifted family; `fit` maximises the likelihood of its parent.

    The status is LIMIT if the likelihood rises as the threshold goes to minus infinity, and
    otherwise UNDEFINED if it only rises toward the first failure.
    """
    at = _Profile(space, block, fit)
    first, grid = at.first, at.grid
    value, slope = np.array([at(place)[:2] for place in grid]).swapaxes(0, 1)
    peaks = np.where((slope[:-1] > 0) & (slope[1:] <= 0), np.fmax(value[:-1], value[1:]), -np.inf)
    best, rows = peaks.argmax(axis=0), np.arange(len(block))
    far = (slope[-1] > 0) & (value[-1] > peaks[best, rows])
    inside = ~far & (peaks[best, rows] > -np.inf)
    other = np.where(far, grid[-1], grid[0])
    low, high = (np.where(inside, grid[best + k, rows], other) for k in (0, 1))
    root = np.where(inside, find_root(lambda u: at(u)[1], low, high, tolerance=1e-7), other)
    law, status = at(root)[2]
    status = np.where(inside, status, np.where(far, Status.LIMIT, Status.UNDEFINED))
    values = law.params | {"threshold": first - np.exp(root)[:, None]}
    return Estimates(space.family._unchecked(values), status)


def at_a_pole(law: Family, block: Any) -> Array:
    """Which fits have moved an `endpoint` onto a failure, where the likelihood is unbounded."""
    assert law.endpoint is not None
    end = getattr(law, law.endpoint)
    upper = np.array_equal(end, law.support()[1], equal_nan=True)
    exact = block.events > 0 if isinstance(block, Block) else block.exact & (block.weight > 0)
    time = block.time if isinstance(block, Block) else block.left
    distance = np.where(exact, np.abs(time - end), np.inf)
    nearest = distance.min(axis=-1, keepdims=True)
    following = np.where(distance > nearest, distance, np.inf).min(axis=-1, keepdims=True)
    power = end_power(law, upper=upper)
    touching = nearest < 1e-4 * following
    return (((power < 0.99) & (nearest < np.inf)) | ((power > 1.01) & touching))[:, 0]


def why_no_maximum(space: Parametrization, law: Any, block: Any, status: Status) -> str | None:
    """The reason, if an end of the support is why a likelihood or spacings fit has no estimate."""
    name = "threshold" if is_scanned(space) else space.family.endpoint
    if name not in space.free or not np.isfinite(getattr(law, name)).all():
        return None
    if is_scanned(space) and status == Status.LIMIT:
        points = block.points()
        gap = (_first_failures(block)[0] - law.threshold) / points.spread(points.time)
        if gap.item() > _FARTHEST / 10:
            return (
                "The fit keeps improving as the threshold goes to minus infinity, because the "
                "data are skewed too far to the left. Use a family with no threshold, such as "
                f"{law._parent.name}, normal or gumbel_min."
            )
    if status != Status.UNDEFINED or not (is_scanned(space) or at_a_pole(law, block).all()):
        return None
    remedy = f"Hold it at a known value with {option('fixed')}."
    if isinstance(block, Block):
        remedy = (
            f"Estimate it by the maximum product of spacings, with {option('method', 'mps')}, or "
            f"hold it at a known value with {option('fixed')}."
        )
    return (
        f"The likelihood keeps rising as {name} nears a failure time, where it can be unbounded, "
        f"and no local maximum was found elsewhere. {remedy}"
    )
