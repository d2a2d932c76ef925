"""What the families that are built from another family share."""

import copyreg
from collections.abc import Callable
from functools import cached_property
from typing import Any, ClassVar, cast

import numpy as np

from pybsgof.distributions.family import Family, Values
from pybsgof.errors import DataError


class _Built(type):
    """The type of the families built here, which pickle as the call that builds them."""


class Derived(Family, metaclass=_Built):
    """A family with the parameters of its `parent`, and one more."""

    _parent: ClassVar[type[Family]]

    @cached_property
    def _base(self) -> Family:
        return self._parent._unchecked({key: vars(self)[key] for key in self._parent.parameters})

    @property
    def _spread(self) -> Any:
        """Roughly the interquartile range of the units that fail."""
        base = self._base
        if isinstance(base, Derived):
            return base._spread
        return base.time_at_hazard(np.array(1.4)) - base.time_at_hazard(np.array(0.3))

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or all(name != p.unit for p in self._parent.parameters.values()):
            raise AttributeError(f"{type(self).__name__} has no attribute {name!r}")
        return getattr(self._base, name)

    def tail_indices(self) -> tuple[Any, Any]:
        return self._base.tail_indices()

    @classmethod
    def is_regular(cls, fixed: Values) -> bool:
        return super().is_regular(fixed) and cls._parent.is_regular(fixed)

    @classmethod
    def likelihood_defect(cls, fixed: Values) -> str | None:
        return cls._parent.likelihood_defect(fixed)


def end_power(distribution: Family, *, upper: bool = False) -> Any:
    """The k for which the probability within d of an end of the support is about c d^k.

    The density at that end is infinite if k < 1, and zero if k > 1.
    """
    base = distribution
    while isinstance(base, Derived):
        base = base._base
    x, tail = (base.isf(1e-6), base.logsf) if upper else (base.ppf(1e-6), base.logcdf)
    with np.errstate(all="ignore"):
        power = np.abs(x - base.support()[upper]) * np.exp(base.logpdf(x) - tail(x))
    return np.nan_to_num(power)


def build(
    builder: Callable[[Any], type[Family]], kind: type[Derived], parent: Any, **members: Any
) -> type[Family]:
    """The subclass of `kind` that ``builder(parent)`` returns."""
    members |= {"_parent": parent, "_builder": builder}
    members |= {"__module__": parent.__module__, "__doc__": kind.__doc__}
    members["parameters"] = parent.parameters
    name = f"{builder.__name__}({parent.__name__})"
    return cast(type[Family], _Built(name, (kind,), members))


def parent_family(family: Any, parameter: str) -> Any:
    """Accept the name or the class of a family that does not yet have `parameter`."""
    from pybsgof.distributions.registry import as_family  # which lists the families built here

    parent = as_family(family)
    if parameter in parent.parameters:
        raise DataError(f"The {parent.title} distribution already has a {parameter}.")
    return parent


def _reduce(family: Any) -> Any:
    if "_parent" not in vars(family):  # a class that was written out, which has a name to find
        return family.__qualname__
    return family._builder, (family._parent,)


copyreg.pickle(_Built, _reduce)
