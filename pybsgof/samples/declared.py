"""Checks the design that a user gives against the data."""

from typing import Any

import numpy as np

from pybsgof.errors import DataError
from pybsgof.numerics import Array
from pybsgof.samples.base import Design
from pybsgof.samples.designs import Complete, Progressive, TypeI, TypeII
from pybsgof.samples.grids import Grid
from pybsgof.samples.hybrid import Hybrid
from pybsgof.samples.inspections import Inspections
from pybsgof.samples.per_unit import PerUnit
from pybsgof.samples.random_censoring import RandomCensoring
from pybsgof.samples.rounding import Rounded
from pybsgof.samples.units import UnitBlock

DESIGNS: dict[str, Any] = {
    "complete": Complete,
    "type1": TypeI,
    "type2": TypeII,
    "progressive": Progressive,
    "hybrid": Hybrid,
    "inspections": Inspections,
    "random": RandomCensoring,
    "rounded": Rounded,
}
"""The designs that a user can give, by their names in commands and saved files."""
_TOLERANCE = 1e-9


def declared_design(design: Any, block: UnitBlock) -> Design:
    """The design of the units in `block`, if `design` could have produced them."""
    if not isinstance(design, Design) or type(design) not in DESIGNS.values():
        names = ", ".join(kind.__name__ for kind in DESIGNS.values())
        raise DataError(f"design must be one of {names}; got {design!r}.")
    if conflict := _conflict(design, block):
        raise DataError(
            f"The data contradict the design ({design}): {conflict}. Correct the design, or leave "
            "it out so that it is inferred from the data."
        )
    return design if block.entry is None else PerUnit(design, block)


def _conflict(design: Design, block: UnitBlock, slack: float = 0.0) -> str | None:
    """What the design cannot explain. Times may differ by `slack` from those that it sets."""
    traits = design._traits
    if block.units[0] != design.n:
        return f"they hold {block.units[0]:,.0f} units"
    if isinstance(design, Inspections):
        return _inspection_conflict(design, block)
    if block.has_intervals:
        return "some failures are known only as intervals, which needs inspections"
    if block.entry is not None and (traits.planned or traits.hybrid):
        return "some units enter late, so the test cannot have stopped at a number of failures"
    failures, ends = np.unique(block.left[block.failed]), np.unique(block.left[~block.failed])
    if isinstance(design, Rounded):
        off = Grid(design.resolution, design.origin).offsets(failures) > 1e-3 * design.resolution
        if (off := off & (failures != traits.stop)).any():
            return f"the failure at {failures[off][0]:g} is not on the grid"
        return _conflict(design.design, block, design.resolution / 2)
    if isinstance(design, RandomCensoring):
        low, high = design.censoring.support()
        outside = ends[(ends < low - slack) | (ends > high + slack)] if block.entry is None else []
        return f"no unit can be censored at {outside[0]:g}" if len(outside) else None
    if traits.withdrawals is not None:
        return _planned_conflict(traits.withdrawals, block)
    stop, last = traits.stop, failures.max(initial=-np.inf)
    if isinstance(design, Hybrid):
        times = np.sort(np.repeat(block.left[block.failed], block.weight[block.failed].astype(int)))
        deciding = np.append(times, np.inf)[min(times.size, design.failures - 1)]
        stop = float(design._end(deciding))
        by_count = design.stop == "first" or deciding > design.time + slack
        if stop == np.inf or (by_count and times.size > design.failures):
            return f"they hold {times.size:,} failures"
    assert stop is not None
    slack += _TOLERANCE * abs(stop)
    if last > stop + slack:
        return f"a unit fails at {last:g}, after the test stopped at {stop:g}"
    if (strays := ends[np.abs(ends - stop) > slack]).size:
        return f"a unit is censored at {strays[0]:g}, but the test stopped at {stop:g}"
    return None


def _planned_conflict(scheme: Array, block: UnitBlock) -> str | None:
    if block.failures[0] != scheme.size:
        return f"they hold {block.failures[0]:,.0f} failures"
    times, index = np.unique(block.left[0], return_inverse=True)
    failures = np.bincount(index, (block.weight * block.failed)[0]).astype(int)
    planned = np.bincount(np.repeat(np.arange(times.size), failures), scheme, times.size)
    return _withdrawal_conflict(times, np.bincount(index, block.weight[0]) - failures, planned)


def _withdrawal_conflict(times: Array, seen: Array, planned: Array) -> str | None:
    for k in np.flatnonzero(seen != planned):
        return f"{seen[k]:,.0f} units are censored at {times[k]:g}, in place of {planned[k]:,.0f}"
    return None


def _inspection_conflict(design: Inspections, block: UnitBlock) -> str | None:
    if block.exact.any():
        return f"the failure at {block.left[block.exact][0]:g} has an exact time, not an interval"
    assert block.right is not None
    times, left, failed, count = (
        np.array(design.times),
        block.left[0],
        block.failed[0],
        block.weight[0],
    )
    seen = np.where(failed, block.right[0], left)
    place = np.searchsorted((times[:-1] + times[1:]) / 2, seen)
    if (off := ~np.isclose(seen, times[place], rtol=_TOLERANCE, atol=0)).any():
        return f"{seen[off][0]:g} is not the time of an inspection"
    entry = np.full(left.size, -np.inf) if block.entry is None else block.entry[0]
    before = np.maximum(np.append(-np.inf, times)[place], entry)
    fits = np.isclose(left, before, rtol=_TOLERANCE, atol=0) | ((place == 0) & (left == 0))
    if (off := failed & ~fits).any():
        return f"({left[off][0]:g}, {seen[off][0]:g}] is not the interval between two inspections"
    failures, withdrawn = (np.bincount(place, count * who, times.size) for who in (failed, ~failed))
    entered = np.cumsum(np.bincount(np.searchsorted(times, entry), count, times.size))
    alive = entered[: times.size] - np.cumsum(failures + withdrawn) + withdrawn
    return _withdrawal_conflict(times, withdrawn, np.minimum(alive, design._scheme))
