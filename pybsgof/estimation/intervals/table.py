"""The interval methods by name, the choice of the default, and the table that a user gets."""

import warnings
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from pybsgof.checks import choose, probability
from pybsgof.errors import CalibrationWarning, DataError
from pybsgof.estimation.block_fit import BlockFit
from pybsgof.estimation.intervals.base import IntervalMethod, Limits, Question
from pybsgof.estimation.intervals.bootstrap import BOOTSTRAP
from pybsgof.estimation.intervals.calibrated import CALIBRATED
from pybsgof.estimation.intervals.profile import PROFILE
from pybsgof.estimation.intervals.rstar import RSTAR
from pybsgof.estimation.intervals.wald import WALD
from pybsgof.estimation.targets import Target
from pybsgof.montecarlo.resampling import Resampling
from pybsgof.numerics import Array

METHODS = {
    "calibrated": CALIBRATED,
    "rstar": RSTAR,
    "profile": PROFILE,
    "bootstrap": BOOTSTRAP,
    "wald": WALD,
}
"""The general methods, the most accurate first. A kind of fit may add its `own_methods`."""
INTERVALS = (*METHODS, "exact")
SIDES = {"both": (0, 1), "lower": (0,), "upper": (1,)}
_MOST_CALIBRATED = 12
_LARGE_SAMPLE = ("profile", "wald", "bootstrap")


class Request(NamedTuple):
    """A user's options for an interval."""

    level: float
    side: str
    method: str | None
    options: Resampling


def methods_of(fit: BlockFit) -> dict[str, IntervalMethod]:
    """The methods that this fit has."""
    return {name: item for name, item in (METHODS | fit.own_methods()).items() if item.applies(fit)}


def failures_needed(fit: BlockFit) -> dict[str, float]:
    """From how many failures r* and the profile err in 1.5 to 3.5 % of samples on each side.

    The bias of the signed root is about (3 p - 1) / sqrt(18 failures) for p parameters. r* takes
    the units as independent, and so leaves some of that bias if a test is stopped at a failure.
    """
    p, traits = len(fit.estimator.space.free), fit.design._traits
    stopped = traits.planned and not traits.complete
    return {"rstar": (60 + 15 * p) if stopped else (20 + 5 * p), "profile": 8 * (3 * p - 1) ** 2}


def too_many(target: Target) -> bool:
    """Whether a table is too long to calibrate by default, at about a second a row."""
    return len(target.index()) > _MOST_CALIBRATED


def default_method(fit: BlockFit, target: Target) -> str:
    """The cheapest method that holds its level, or else the most accurate affordable one.

    A likelihood with kinks, or with estimated degrees of freedom, takes minutes to calibrate.
    """
    usable, free = methods_of(fit), fit.estimator.space.free
    needed = failures_needed(fit)
    enough = [name for name in ("profile", "rstar") if fit.block.failures[0] >= needed[name]]
    if not fit.regular or any(item.edge_allowed for item in free.values()):
        enough = ["profile", "bootstrap"]
    elif too_many(target):
        enough += ["rstar", "profile"]
    return fit.own_default(target) or next(name for name in (*enough, *METHODS) if name in usable)


def quick_method(fit: BlockFit, target: Target) -> str:
    """The default, or the best method without simulation, for the many limits of a plot."""
    usable, name = methods_of(fit), default_method(fit, target)
    quick = (other for other in ("rstar", "profile", "wald") if other in usable)
    return next(quick) if name in ("calibrated", "bootstrap") else name


def doubts(fit: BlockFit, method: str) -> Iterator[str]:
    """Say where limits by `method` are known not to hold their level."""
    failures, size = int(fit.block.failures[0]), len(fit.estimator.space.free)
    needed = failures_needed(fit)
    count = f"{failures:,} failure{'' if failures == 1 else 's'}"
    better = " The method 'calibrated' allows for that." if "calibrated" in methods_of(fit) else ""
    if method in _LARGE_SAMPLE and failures < needed["profile"]:
        yield f"With {count}, {method} intervals may be too short for their level.{better}"
    elif method == "rstar" and failures < needed["rstar"]:
        yield f"With {count}, the confidence level of rstar intervals is approximate.{better}"
    elif method == "calibrated" and failures <= size:
        yield f"With only {count}, the confidence level is approximate."


def limits_of(fit: BlockFit, target: Target, request: Request) -> tuple[str, Limits]:
    """Check a request, and return the name of the method and its answer."""
    if not fit.estimator.space.free:
        raise DataError("Every parameter is fixed, so nothing has an interval.")
    usable, ends = methods_of(fit), SIDES[choose(request.side, SIDES, "side")]
    name = default_method(fit, target) if request.method is None else request.method
    name = choose(name, {*INTERVALS, *usable}, "interval method")
    if name not in usable:
        raise DataError(f"This fit has no {name} interval. Use: {', '.join(usable)}.")
    tail = (1 - probability(request.level, "level")) / len(ends)
    with np.errstate(all="ignore"):
        return name, usable[name].limits(fit, Question(target, tail, ends, request.options))


def interval_table(fit: BlockFit, target: Target, request: Request) -> pd.DataFrame:
    """A table of estimates and limits. ``attrs`` holds the level, the side and the notes."""
    name, found = limits_of(fit, target, request)
    side, space = choose(request.side, SIDES, "side"), fit.estimator.space
    wanted = np.isin([0, 1], SIDES[side])[:, None]
    with np.errstate(all="ignore"):
        centre = fit.values(target)[0]
        certain = target.certain(*space.family.data_range(space.fixed))
        ends = np.where(wanted, np.where(certain, centre, found.ends), np.nan)
        names = np.full(centre.size, name, dtype=object) if found.names is None else found.names
        names = np.where((np.isnan(ends) & wanted).any(axis=0), "none", names)
        ends = np.where(np.isnan(ends), [[-np.inf], [np.inf]], ends)
        lower, upper = target.natural(ends)
        columns = {"estimate": target.natural(centre), "lower": lower, "upper": upper}
    cautions = [note for own in dict.fromkeys(names) for note in doubts(fit, own)]
    if request.method is None and fit.block.failures[0] < failures_needed(fit)["rstar"]:
        for caution in cautions:
            warnings.warn(caution, CalibrationWarning, stacklevel=3)
    table = pd.DataFrame(columns | {"method": names} | dict(found.columns), index=target.index())
    missing = _open_notes(target, np.isinf(ends) & wanted & ~np.asarray(certain) & target.explained)
    table.attrs.update(level=request.level, side=side, notes=(*found.notes, *missing, *cautions))
    return table


def _open_notes(target: Target, missing: Array) -> Iterator[str]:
    titles = np.array(target.titles(), dtype=object)
    for side, chosen in zip(("lower", "upper"), missing, strict=True):
        if chosen.any():
            yield f"These data give no {side} limit for {', '.join(dict.fromkeys(titles[chosen]))}."
