"""Samples, designs and distributions as the plain values that the R package takes."""

from typing import Any, cast

import numpy as np

from pybsgof.distributions.base import Distribution
from pybsgof.distributions.derived import Derived
from pybsgof.distributions.family import Family
from pybsgof.distributions.registry import FAMILIES
from pybsgof.errors import DataError
from pybsgof.samples.cells import Cells
from pybsgof.samples.designs import Design, TypeI
from pybsgof.samples.hybrid import Hybrid
from pybsgof.samples.inspections import Inspections
from pybsgof.samples.observed_inspections import (
    CommonInspections,
    IrregularInspections,
    SingleInspections,
)
from pybsgof.samples.rounding import Rounded
from pybsgof.samples.sample import Sample
from pybsgof.samples.units import UnitBlock
from pybsgof.systems.system import System

_DEEPEST = 50


def limits(sample: Sample) -> dict[str, Any]:
    """The rows that have units, each as the interval that holds its lifetime."""
    right = np.where(sample.event, sample.time, np.inf) if sample.right is None else sample.right
    used = sample.count > 0
    columns = {"left": sample.time, "right": right, "count": sample.count, "entry": sample.entry}
    return {name: values[used] for name, values in columns.items() if values is not None}


def design(item: Design) -> dict[str, Any]:
    """The censoring, with any rounding."""
    if isinstance(item, Rounded):
        grid = {key: getattr(item, key) for key in ("origin", "floor", "ceiling")}
        return design(item.design) | {"rounding": grid | {"step": item.resolution}}
    end = item.time if isinstance(item, TypeI) else None
    plain = {"name": item._traits.censoring, "removed": item._traits.withdrawals, "end": end}
    if isinstance(item, Hybrid):
        return plain | {"hybrid": {key: getattr(item, key) for key in ("failures", "time", "stop")}}
    return plain | ({"inspections": found} if (found := inspections(item)) else {})


def inspections(item: Design | None) -> dict[str, Any] | None:
    """The inspections of interval-censored data, if R can simulate them."""
    if isinstance(item, Cells):
        return inspections(item._by_counts)
    if isinstance(item, Inspections):
        return {"kind": "planned", "times": np.array(item.times), "removed": np.array(item._scheme)}
    if isinstance(item, CommonInspections):
        return {"kind": "common", "times": item.times}
    if isinstance(item, SingleInspections | IrregularInspections):
        return {"kind": "single" if isinstance(item, SingleInspections) else "irregular"}
    return None


def units(block: UnitBlock) -> dict[str, Any]:
    """One sample of a block, as `limits` gives a user's."""
    right = block.left if block.right is None else block.right
    columns = {"left": block.left, "right": right, "count": block.weight, "entry": block.entry}
    return {name: values[0] for name, values in columns.items() if values is not None}


def family_name(family: type[Any]) -> str:
    """The name of a family, if R has it."""
    if issubclass(family, Derived):
        family_name(family._parent)
    elif FAMILIES.get(getattr(family, "name", "")) is not family:
        raise DataError(
            f"R has no version of the distribution {family.__name__}. It knows the built-in "
            "families, but not your own nor those of scipy.stats."
        )
    return family.name


def law(item: Distribution, depth: int = 0) -> dict[str, Any]:
    """A component, or a system with all its parts."""
    if not isinstance(item, System):
        name, values = family_name(type(item)), cast(Family, item).params
        if any(map(np.ndim, values.values())):
            raise DataError(
                "R is given one distribution at a time; this one has arrays as parameters."
            )
        return {"family": name, "par": values}
    if depth >= _DEEPEST:
        raise DataError(f"R recomputes systems that are nested at most {_DEEPEST} deep.")
    parts = [law(part, depth + 1) for part in item.parts]
    return {"kind": item.kind, "parts": parts, "copies": item.copies}
