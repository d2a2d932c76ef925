"""The built-in families by name."""

from typing import Any

from pybsgof.checks import choose
from pybsgof.distributions.birnbaum_saunders import BirnbaumSaunders
from pybsgof.distributions.family import Family
from pybsgof.distributions.weibull import Weibull
from pybsgof.errors import DataError

LIFETIME_FAMILIES: tuple[type[Family], ...] = (BirnbaumSaunders, Weibull)
"""The families meant for positive lifetimes."""

FAMILIES: dict[str, type[Family]] = {family.name: family for family in LIFETIME_FAMILIES}

_ALIASES = {"birnbaum_saunders": "bs", "fatiguelife": "bs"}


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
