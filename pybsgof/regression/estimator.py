"""A regression's estimator and its fits, in the form that the intervals and the tests take."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, cast

import numpy as np

from pybsgof.estimation.block_fit import EXPECTED, BlockFit
from pybsgof.estimation.intervals.base import IntervalMethod, Limits, Question
from pybsgof.estimation.intervals.table import too_many
from pybsgof.estimation.methods import Estimator
from pybsgof.estimation.starts import Estimates
from pybsgof.estimation.targets import Target
from pybsgof.montecarlo.resampling import Replicates
from pybsgof.numerics import Array
from pybsgof.numerics.newton import Status
from pybsgof.regression.information import expected_cov_factor
from pybsgof.regression.likelihood import RegressionLikelihood
from pybsgof.regression.linear import LinearModel
from pybsgof.regression.location_scale import LocationScaleLikelihood
from pybsgof.regression.log_bs.route import Adjusted, LogBSLikelihood

_PLENTY = 1000
"""With this many failures for each coefficient, Wald intervals are as good as any."""
_FEW = 50
_ADJUSTABLE = 10
"""The failures for each coefficient from which adjusted limits hold under censoring."""


@dataclass(frozen=True, eq=False)
class RegressionEstimator(Estimator):
    """Maximum likelihood for blocks of units with covariates."""

    space: LinearModel
    method: str = "mle"
    start: Array | None = None
    local: bool = False

    def likelihood(self, block: Any, space: Any = None) -> RegressionLikelihood:
        space = space or self.space
        exact = (
            kind for kind in (LogBSLikelihood, LocationScaleLikelihood) if kind.suits(space, block)
        )
        return next(exact, RegressionLikelihood)(space, block)

    def near(self, law: Any, *, local: bool = False) -> "RegressionEstimator":
        same = law.space.family is self.space.family and law.space.free == self.space.free
        return replace(self, start=law.point if same else None, local=local)

    def __call__(self, block: Any) -> Estimates:
        """Fit each sample. One with too few failures is `Status.UNDEFINED`."""
        point = np.full((len(block), len(self.space.free)), np.nan)
        status = np.full(len(block), int(Status.UNDEFINED))
        rows = np.flatnonzero(block.failures >= (self.least or point.shape[-1]))
        if rows.size:
            start = self.start if self.start is None or self.start.ndim == 1 else self.start[rows]
            with np.errstate(all="ignore"):
                point[rows], status[rows] = self.likelihood(block.rows(rows)).estimate(
                    start, local=self.local
                )
        return Estimates(self.space.law(point), status)


@dataclass(frozen=True)
class RegressionFit(BlockFit):
    """The fits of a regression."""

    estimator: RegressionEstimator

    @property
    def small(self) -> bool:
        """Whether the large-sample tests are clearly too confident."""
        return bool(self.block.failures[0] < _FEW * self.estimator.space.size)

    def cov_factor_by(self, basis: str) -> Array:
        if basis != EXPECTED:
            return super().cov_factor_by(basis)
        return expected_cov_factor(
            cast(LinearModel, self.space), self.point, self.block, self.design._traits
        )

    @cached_property
    def adjusted(self) -> Adjusted | None:
        """The adjusted likelihoods of a log-Birnbaum-Saunders regression."""
        return Adjusted(self.likelihood) if isinstance(self.likelihood, LogBSLikelihood) else None

    def account(self, drawn: Replicates) -> tuple[str, ...]:
        return drawn.account()

    @property
    def _adjustable(self) -> bool:
        """Whether adjusted limits hold their level."""
        needed = _ADJUSTABLE * self.estimator.space.size
        return self.design._traits.complete or bool(self.block.failures[0] >= needed)

    def _adjusted_limits(self, fit: BlockFit, question: Question) -> Limits:
        assert self.adjusted is not None
        note = (
            "With so few failures under censoring, adjusted intervals can be wider than their "
            "level needs. The method 'calibrated' allows for that."
        )
        return self.adjusted.limits(question)._replace(notes=() if self._adjustable else (note,))

    def own_methods(self) -> dict[str, IntervalMethod]:
        method = IntervalMethod(self._adjusted_limits, lambda fit: True)
        return {} if self.adjusted is None else {"adjusted": method}

    def own_default(self, target: Target) -> str | None:
        if self.block.failures[0] >= _PLENTY * self.estimator.space.size and self.regular:
            return "wald"
        if self.adjusted is None or not self.adjusted.serves(target):
            return None
        wanted = self._adjustable or too_many(target)
        return "adjusted" if wanted and self.adjusted.mixture is not None else None
