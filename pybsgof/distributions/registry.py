"""The built-in families by name."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from pybsgof import distributions
from pybsgof.checks import choose
from pybsgof.distributions.family import Family
from pybsgof.distributions.populations import limited
from pybsgof.distributions.thresholds import THREE_PARAMETER, shifted
from pybsgof.errors import DataError
from pybsgof.results import Result

FAMILIES: dict[str, type[Family]] = {
    item.name: item
    for item in (getattr(distributions, name) for name in distributions.__all__)
    if isinstance(item, type) and issubclass(item, Family) and item.parameters
}

LIFETIME_FAMILIES = tuple(f for f in FAMILIES.values() if f.domain == Family.domain)
"""The families of positive, unbounded values."""

_ALIASES = {
    "birnbaum_saunders": "bs",
    "fatiguelife": "bs",
    "log_logistic": "loglogistic",
    "log_normal": "lognormal",
}
_SHIFTED = {f"{name}3": name for name in THREE_PARAMETER}
_BUILDERS = {"shifted": shifted, "limited": limited}


def as_family(family: Any) -> type[Family]:
    """Accept a family's name or its class."""
    if isinstance(family, type) and issubclass(family, Family):
        if not family.parameters:
            raise DataError(f"{family.__name__} declares no Parameter, so it cannot be fitted.")
        return family
    if isinstance(family, Result):
        raise DataError("family is a result. To use the family of a fit, pass fit.family.")
    if not isinstance(family, str | Mapping) and np.iterable(family):
        raise DataError(
            "family must be one name, such as 'bs', or a Family class; got several values. A "
            "status goes with its times, as Sample(time, event), and compare takes many families."
        )
    if not isinstance(family, str):
        raise DataError(f"family must be a name, such as 'bs', or a Family class; got {family!r}.")
    prefix, _, rest = re.sub("[- ]", "_", family.strip().lower()).partition("_")
    if prefix in _BUILDERS and rest:
        return _BUILDERS[prefix](rest)
    name = choose(family, [*FAMILIES, *_ALIASES, *_SHIFTED, "limited_weibull"], "family")
    return shifted(_SHIFTED[name]) if name in _SHIFTED else FAMILIES[_ALIASES.get(name, name)]
