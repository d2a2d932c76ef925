"""Likelihood limits for the fits of shifted and of limited families."""

from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any, Self

import numpy as np

from pybsgof.distributions.derived import end_power
from pybsgof.distributions.populations import Limited
from pybsgof.distributions.thresholds import STEEP
from pybsgof.estimation.block_fit import BlockFit
from pybsgof.estimation.intervals.base import IntervalMethod, Limits, Question
from pybsgof.estimation.intervals.calibrated import CALIBRATED
from pybsgof.estimation.intervals.profile import PROFILE
from pybsgof.estimation.intervals.rstar import RSTAR
from pybsgof.estimation.likelihood import Likelihood
from pybsgof.estimation.methods import METHODS, Estimator
from pybsgof.estimation.targets import Parameters, Quantiles, Target
from pybsgof.estimation.threshold import is_scanned, valley
from pybsgof.numerics import Array

_STEEPNESS = 50.0


@dataclass(frozen=True)
class _Walled(Likelihood):
    """Falls steeply where the threshold comes closer than `gap` to the `first` failure."""

    first: Array
    gap: Array

    def rows(self, rows: Array) -> Self:
        if len(self.block) == 1:
            return self
        return replace(super().rows(rows), first=self.first[rows], gap=self.gap[rows])

    def loglik(self, law: Any) -> Array:
        beyond = np.log(self.gap / np.maximum(self.first - law.threshold, 0.0))[..., 0]
        return super().loglik(law) - _STEEPNESS * np.maximum(beyond, 0.0) ** 2


class ThresholdFit(BlockFit):
    """A local maximum of a likelihood that may be unbounded at the first failure.

    Profiles stay on the estimate's side of the valley between the two. Simulated samples often have
    no such maximum, and so cannot calibrate the limits.
    """

    @cached_property
    def likelihood(self) -> _Walled:
        space = self.estimator.space
        with np.errstate(all="ignore"):
            wall = valley(space, self.block, METHODS["mle"].fit, self.law.threshold)
        return _Walled(space, self.block, *wall)

    def own_methods(self) -> dict[str, Any]:
        methods = {"profile": PROFILE, "rstar": RSTAR}
        return {
            name: method._replace(limits=partial(_up_to_the_first_failure, method))
            for name, method in methods.items()
        } | {"calibrated": CALIBRATED._replace(applies=lambda fit: False)}

    def own_default(self, target: Target) -> str:
        return "profile"


def _up_to_the_first_failure(method: IntervalMethod, fit: Any, question: Question) -> Limits:
    """An interval for the threshold that reaches the valley extends to the first failure."""
    found, wall = method.limits(fit, question), fit.likelihood
    if isinstance(question.target, Parameters):
        reached = found.ends[1] > (wall.first - wall.gap).item()
        found.ends[1, reached & (question.target.index() == "threshold")] = wall.first.item()
    return found._replace(notes=(*found.notes, STEEP)) if end_power(fit.law) < 2 else found


class LimitedFit(BlockFit):
    """A fit under which only a fraction fails, so that the higher quantiles are infinite."""

    def own_methods(self) -> dict[str, Any]:
        methods = {"profile": PROFILE, "rstar": RSTAR, "calibrated": CALIBRATED}
        return {
            name: method._replace(limits=partial(_finite_quantiles, method))
            for name, method in methods.items()
        }


def _finite_quantiles(method: IntervalMethod, fit: BlockFit, question: Question) -> Limits:
    """A quantile has no upper limit if the fraction that fails may be below its probability."""
    target = question.target
    if not isinstance(target, Quantiles):
        return method.limits(fit, question)
    every = Parameters(fit.estimator.space.free)
    lowest = every.natural(method.limits(fit, question._replace(target=every, ends=(0,))).ends[0])
    least = lowest[every.index() == "fraction"]
    finite, bounded = target.points < fit.law.fraction, target.points < least
    ends = np.array([np.full(finite.size, np.nan), np.where(finite, np.inf, np.nan)])
    notes: list[str] = []
    for chosen, sides in ((bounded, {0, 1}), (finite & ~bounded, {0})):
        wanted = sorted(sides & set(question.ends))
        if chosen.any() and wanted:
            part = replace(target, points=target.points[chosen])
            found = method.limits(fit, question._replace(target=part, ends=tuple(wanted)))
            ends[np.ix_(np.array(wanted), np.flatnonzero(chosen))] = found.ends[wanted]
            notes += found.notes
    if not finite.all():
        notes.append(f"Quantiles above the fitted fraction, {fit.law.fraction:.3g}, are infinite.")
    return Limits(ends, notes=tuple(dict.fromkeys(notes)))


def derived_kind(estimator: Estimator) -> type[BlockFit]:
    """The kind of fit for a shifted or a limited family, and else the general kind."""
    space = estimator.space
    if estimator.method == "mle" and is_scanned(space):
        return ThresholdFit
    limited = issubclass(space.family, Limited) and "fraction" in space.free
    return LimitedFit if limited else BlockFit
