"""Samples, designs and distributions as the plain values that the R package takes."""

from typing import Any, cast

import numpy as np

from pybsgof.distributions.base import Distribution
from pybsgof.distributions.derived import Derived
from pybsgof.distributions.family import Family
from pybsgof.distributions.registry import FAMILIES
from pybsgof.errors import DataError
from pybsgof.samples.designs import Design, TypeI
from pybsgof.samples.rounding import Rounded
from pybsgof.samples.sample import Sample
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
    return {"name": item._traits.censoring, "removed": item._traits.withdrawals, "end": end}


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
