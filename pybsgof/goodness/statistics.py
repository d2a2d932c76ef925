"""The test statistics by name. Each is a function of a block and a distribution."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import partial
from operator import attrgetter
from typing import Any, TypeAlias

from pybsgof.checks import choose
from pybsgof.distributions.family import Family
from pybsgof.errors import DataError
from pybsgof.goodness import correlation, counts, edf, entropy, laio, martingale, pit
from pybsgof.numerics import Array
from pybsgof.samples.base import Design, Traits

Rule: TypeAlias = Callable[[Traits], bool]
_COMPLETE: Rule = attrgetter("complete")
_TYPE2: Rule = attrgetter("single_stop")
_PLANNED: Rule = attrgetter("planned")


def _any(traits: Traits) -> bool:
    return True


def _late_entry(traits: Traits) -> bool:
    return traits.entry and (not traits.intervals or traits.resolution > 0)


@dataclass(frozen=True)
class Statistic:
    """A function of a block and a distribution, and where it has a meaning."""

    title: str
    function: Callable[..., Array]
    large_rejects: bool = True
    designs: Rule = _any
    windowed: bool = False
    """Whether `function` takes a window as its third argument."""
    families: tuple[str, ...] | None = None


STATISTICS: dict[str, Statistic] = {
    "kl": Statistic("Kullback-Leibler", entropy.progressive, designs=_PLANNED, windowed=True),
    "kl_park": Statistic("Kullback-Leibler (Park)", entropy.park, designs=_TYPE2, windowed=True),
    "ad": Statistic("Anderson-Darling", edf.anderson_darling),
    "cvm": Statistic("Cramer-von Mises", edf.cramer_von_mises),
    "ks": Statistic("Kolmogorov-Smirnov", edf.kolmogorov_smirnov),
    "kuiper": Statistic("Kuiper", edf.kuiper),
    "martingale": Statistic("Observed less expected failures", martingale.cramer_von_mises),
    "ad_truncated": Statistic(
        "Anderson-Darling, to the last failure", partial(edf.anderson_darling, truncated=True)
    ),
    "cvm_truncated": Statistic(
        "Cramer-von Mises, to the last failure", partial(edf.cramer_von_mises, truncated=True)
    ),
    "chen_balakrishnan": Statistic(
        "Chen-Balakrishnan A2", partial(edf.chen_balakrishnan, distance="ad"), designs=_COMPLETE
    ),
    "chen_balakrishnan_cvm": Statistic(
        "Chen-Balakrishnan W2", partial(edf.chen_balakrishnan, distance="cvm"), designs=_COMPLETE
    ),
    "correlation": Statistic(
        "Probability-plot correlation", correlation.probability_plot, False, designs=_COMPLETE
    ),
    "nelson_aalen": Statistic("Nelson-Aalen correlation", correlation.nelson_aalen, False),
    "laio": Statistic(
        "Laio's omega", laio.statistic, designs=_COMPLETE, families=("gumbel", "gumbel_min")
    ),
}

INFINITE_AT_AN_END = frozenset(
    ("ad", "ad_truncated", "chen_balakrishnan", "chen_balakrishnan_cvm", "correlation")
)
"""The statistics that one failure at an end of the support leaves with no meaning."""

_OF_UNITS: dict[str, Statistic] = {
    name: replace(STATISTICS[name], function=function, designs=designs)
    for name, function, designs in [
        ("ad", pit.anderson_darling, _any),
        ("cvm", pit.cramer_von_mises, _any),
        ("ks", pit.kolmogorov_smirnov, _any),
        ("kuiper", pit.kuiper, _any),
        ("martingale", martingale.with_entry, _late_entry),
    ]
}
"""The forms that statistics take for interval-censored data and late entry."""
_OF_COUNTS = _OF_UNITS | {
    "kl": Statistic("Kullback-Leibler", counts.kullback_leibler, False, _COMPLETE),
    "martingale": replace(STATISTICS["martingale"], function=counts.martingale),
}
_COMPLETE_KL = Statistic("Kullback-Leibler", entropy.complete, False, _COMPLETE, windowed=True)


def statistic_names(statistic: Any) -> list[str]:
    """The names in a user's choice of one statistic or several. One may be "combined"."""
    several = isinstance(statistic, Iterable) and not isinstance(statistic, str)
    options = ["combined", *STATISTICS]
    names = [choose(name, options, "statistic") for name in (statistic if several else [statistic])]
    if not names:
        raise DataError(f"statistic is empty. Choose from: {', '.join(options)}.")
    return names


def statistics_for(family: type[Family], design: Design) -> dict[str, Statistic]:
    """The statistics that are defined for this family and design, each in the form it takes."""
    traits = design._traits
    forms = STATISTICS | ({"kl": _COMPLETE_KL} if traits.complete else {})
    if traits.intervals or traits.entry:
        forms = _OF_COUNTS if traits.counted and not traits.entry else _OF_UNITS
    return {
        name: item
        for name, item in forms.items()
        if item.designs(traits) and family.name in (item.families or [family.name])
    }
