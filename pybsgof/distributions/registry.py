"""The built-in families by name."""

from typing import Any

from pybsgof import distributions
from pybsgof.checks import choose
from pybsgof.distributions.family import Family
from pybsgof.errors import DataError

FAMILIES: dict[str, type[Family]] = {
    item.name: item
    for item in (getattr(distributions, name) for name in distributions.__all__)
    if issubclass(item, Family) and item.parameters
}

LIFETIME_FAMILIES = tuple(f for f in FAMILIES.values() if f.domain == Family.domain)
"""The families of positive, unbounded values."""

_ALIASES = {"birnbaum_saunders": "bs", "fatiguelife": "bs", "log_logistic": "loglogistic"}


def as_family(family: Any) -> type[Family]:
    """Accept a family's name or its class."""
    if isinstance(family, type) and issubclass(family, Family):
        if not family.parameters:
            raise DataError(f"{family.__name__} declares no Parameter, so it cannot be fitted.")
        return family
    if not isinstance(family, str):
        raise DataError(f"family must be a name, such as 'bs', or a Family class; got {family!r}.")
    name = choose(family, [*FAMILIES, *_ALIASES], "family")
    return FAMILIES[_ALIASES.get(name, name)]
