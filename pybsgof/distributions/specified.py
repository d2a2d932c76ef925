"""Any distribution as a family of one member, to serve as a fully specified null hypothesis."""

import copyreg
from typing import Any, ClassVar, cast

import numpy as np

from pybsgof.distributions.base import Distribution
from pybsgof.distributions.family import Family
from pybsgof.errors import DataError

_HOOKS = (
    *("log_density", "log_survival", "log_distribution", "log_tails", "log_hazard"),
    *("time_at_hazard", "draw", "tail_indices", "support"),
)


class _Specified(type):
    """The type of the families built here, which pickle as their distribution."""

    law: ClassVar[Distribution]


def family_of_one(law: Distribution) -> type[Family]:
    """A family with no parameters, whose hooks are those of `law`."""
    if np.ndim(law.median()):
        raise DataError(f"{law!r} has arrays for parameters; give one distribution at a time.")
    members: dict[str, Any] = {hook: getattr(law, hook) for hook in _HOOKS}
    members |= {"law": law, "name": repr(law), "title": repr(law)}
    members["domain"] = (-float("inf") if law.support()[0] < 0 else 0.0, float("inf"))
    return cast(type[Family], _Specified("Specified", (Family,), members))


def _reduce(family: _Specified) -> Any:
    return family_of_one, (family.law,)


copyreg.pickle(_Specified, _reduce)
