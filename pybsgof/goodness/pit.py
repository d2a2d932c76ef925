"""Statistics of the probability integral transform, for intervals and for late entry.

A life in (left, right] has its transform F(T) somewhere in (F(left), F(right)]. Spreading each unit
evenly over that range gives a distribution function G(u) whose expectation is u under any
noninformative censoring (Czado, Gneiting and Held 2009). An exact time is a step of G. With late
entry, F is the distribution given survival to the unit's entry.
"""

from typing import Any

import numpy as np

from pybsgof.numerics import Array
from pybsgof.samples.fleets import pick
from pybsgof.samples.units import UnitBlock, at

_STEEPEST = 1e5
"""A rise of G that is steeper than this is taken as a step, which keeps the digits of the rest."""


def _gaps(block: UnitBlock, law: Any) -> tuple[Array, Array, Array]:
    """Knots u from 0 to 1, and G(u) - u at the start and at the end of each stretch between."""
    law = at(law, block.x)
    spent = 0.0 if block.entry is None else law.logsf(block.entry)
    right = block.left if block.right is None else block.right
    low, high = (-np.expm1(law.logsf(limit) - spent) for limit in (block.left, right))
    low, high, weight = np.broadcast_arrays(low, high, block.weight / block.units[:, None])
    steep = weight >= _STEEPEST * (high - low)
    slope = np.where(steep, 0.0, weight / (high - low))
    none, ends = np.zeros((len(low), 1)), np.ones((len(low), 1))
    knots = np.hstack([none, np.where(steep, (low + high) / 2, low), high])
    order = np.argsort(knots, axis=-1)
    knots = np.clip(np.hstack([pick(knots, order), ends]), 1e-300, 1 - 2**-53)
    slopes = np.cumsum(pick(np.hstack([none, slope, -slope]), order), axis=-1) - 1
    steps = pick(np.hstack([none, weight * steep, 0 * weight]), order)
    rise = slopes * np.diff(knots, axis=-1)
    after = np.cumsum(steps + rise, axis=-1)
    return knots, after - rise, after


def anderson_darling(block: UnitBlock, law: Any) -> Array:
    """N times the integral of (G(u) - u)^2 / (u (1 - u))."""
    knots, before, after = _gaps(block, law)
    start, end, length = knots[:, :-1], knots[:, 1:], np.diff(knots, axis=-1)
    slope = np.where(length > 0, (after - before) / length, 0.0)
    at_zero, at_one = before - slope * start, after + slope * (1 - end)
    terms = at_zero**2 * np.log1p(length / start) + at_one**2 * np.log1p(length / (1 - end))
    return block.units * (terms - slope**2 * length).sum(axis=-1)


def cramer_von_mises(block: UnitBlock, law: Any) -> Array:
    """N times the integral of (G(u) - u)^2."""
    knots, before, after = _gaps(block, law)
    squares = (before**2 + before * after + after**2) / 3
    return block.units * (squares * np.diff(knots, axis=-1)).sum(axis=-1)


def _extremes(block: UnitBlock, law: Any) -> tuple[Array, Array]:
    gaps = np.hstack(_gaps(block, law)[1:])
    return gaps.max(axis=-1), -gaps.min(axis=-1)


def kolmogorov_smirnov(block: UnitBlock, law: Any) -> Array:
    """The largest gap between G(u) and u."""
    return np.maximum(*_extremes(block, law))


def kuiper(block: UnitBlock, law: Any) -> Array:
    """The largest gap upward plus the largest gap downward."""
    return np.add(*_extremes(block, law))
