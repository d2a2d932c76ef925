"""The intervals of a Pareto fit, which are exact for all that involves the scale."""

from functools import cached_property, partial
from typing import Any

import numpy as np

from pybsgof.distributions import Pareto
from pybsgof.estimation.block_fit import OBSERVED, BlockFit
from pybsgof.estimation.intervals.base import (
    IntervalMethod,
    Limits,
    Question,
    Trial,
    sides_of_limits,
)
from pybsgof.estimation.intervals.profile import PROFILE
from pybsgof.estimation.intervals.wald import WALD
from pybsgof.estimation.likelihood import Likelihood
from pybsgof.estimation.methods import Estimator
from pybsgof.estimation.special.pareto import KnownShape, Pivots
from pybsgof.estimation.targets import Parameters, Quantiles, Reliabilities, Target
from pybsgof.numerics import Array
from pybsgof.samples.block import Block


class ParetoFit(BlockFit):
    """Maximum likelihood fits whose scale is the first failure."""

    @staticmethod
    def suits(estimator: Estimator, block: Any) -> bool:
        """Whether the pivots exist."""
        plain = estimator.method == "mle" and "scale" in estimator.space.free
        return plain and estimator.space.family is Pareto and isinstance(block, Block)

    @cached_property
    def basis(self) -> str:
        return OBSERVED

    @cached_property
    def likelihood(self) -> Likelihood:
        return Likelihood(self.space, self.block)  # A profile holds the scale at its cliff.

    def own_default(self, target: Target) -> str:
        return "exact"

    def own_methods(self) -> dict[str, IntervalMethod]:
        return {
            "exact": IntervalMethod(partial(_limits, None), WALD.applies, _sides),
            "profile": IntervalMethod(partial(_limits, "profile"), WALD.applies),
            "wald": IntervalMethod(partial(_limits, "wald"), WALD.applies),
        }


def _exact(fit: BlockFit, target: Target, tails: Array) -> Array | None:
    """Both limits, of shape (2, ..., rows, components), if a pivot gives them."""
    pivots, shape = Pivots.of(fit.block), fit.estimator.space.fixed.get("shape")
    source = pivots if shape is None else KnownShape(pivots.first, pivots.units, shape)
    below = np.array([tails, 1 - tails])[..., None, None]
    if isinstance(target, Quantiles):
        return np.log(source.quantile_limit(-np.log1p(-target.points), below))
    if isinstance(target, Reliabilities) and target.given is None:
        return -np.log(source.hazard_limit(target.points, 1 - below))
    if not isinstance(target, Parameters):
        return None
    scale = source.quantile_limit(np.zeros(1), below)
    return np.log(np.concatenate([pivots.shape_limit(below), scale][shape is not None :], axis=-1))


def _limits(method: str | None, fit: BlockFit, question: Question) -> Limits:
    """The pivots' limits. A large-sample `method` serves the shape, and what has no pivot."""
    target = question.target
    exact = _exact(fit, target, np.array(question.tail))
    size = fit.values(target).shape[-1]
    ends, names = np.full((2, size), np.nan), np.full(size, method or "profile", dtype=object)
    chosen = np.full(size, exact is not None)
    if isinstance(target, Parameters) and method is not None:
        chosen &= target.index() != "shape"
    if not chosen.all() and fit.space.free:
        ends = (WALD if method == "wald" else PROFILE).limits(fit, question).ends
    if exact is not None:
        ends[:, chosen] = exact[:, 0, chosen]
    names[chosen] = "exact" if fit.design._traits.planned else "approximate pivot"
    return Limits(ends, names)


def _sides(fit: BlockFit, trial: Trial) -> Array:
    exact = _exact(fit, trial.target, trial.tails)
    if exact is None:
        return np.full((len(fit), trial.tails.size, trial.truth.size), np.nan)
    lower, upper = exact.swapaxes(1, 2)
    return sides_of_limits(lower, upper, trial.truth)
