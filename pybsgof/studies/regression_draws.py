"""A block of simulated regression samples, and their fits."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from pybsgof.estimation.intervals.profile import signed_roots
from pybsgof.estimation.targets import Parameters
from pybsgof.numerics import Array
from pybsgof.numerics.newton import Status
from pybsgof.regression.estimator import RegressionEstimator, RegressionFit
from pybsgof.regression.likelihood import RegressionLikelihood
from pybsgof.regression.log_bs.adjusted import ShapeLikelihood
from pybsgof.regression.log_bs.route import LogBSLikelihood
from pybsgof.samples.block import take_rows
from pybsgof.samples.designs import Design, Traits
from pybsgof.samples.units import UnitBlock


@dataclass(frozen=True, eq=False)
class AtCovariates(Design):
    """`design`, for units whose covariates `x` may differ from sample to sample."""

    design: Design
    x: Array

    @property
    def n(self) -> int:
        return self.design.n

    @property
    def _traits(self) -> Traits:
        return self.design._traits

    def _rows(self, rows: Array) -> Design:
        return replace(self, x=take_rows(self.x, rows))

    def _draw(self, law: Any, generator: np.random.Generator, size: int) -> UnitBlock:
        life = law.at(self.x).draw(generator, (size, self.n))
        return self.design._observe(life, UnitBlock(life, x=self.x), generator)


@dataclass(frozen=True)
class Draws:
    """What is asked of the samples is NaN for those without an estimate."""

    estimator: RegressionEstimator
    block: UnitBlock
    design: Design

    @cached_property
    def _likelihood(self) -> RegressionLikelihood:
        return self.estimator.likelihood(self.block)

    @cached_property
    def _points(self) -> Array:
        point, status = self._likelihood.estimate(None)
        return np.where((status == Status.CONVERGED)[:, None], point, np.nan)

    @property
    def estimates(self) -> Array:
        """The coefficients and the shape of each sample."""
        return np.column_stack([self._points[:, :-1], np.exp(self._points[:, -1])])

    @property
    def parameters(self) -> Parameters:
        """The same, as a target."""
        return Parameters(self.estimator.space.free)

    @cached_property
    def converged(self) -> Array:
        """The rows that have an estimate."""
        return np.flatnonzero(~np.isnan(self._points[:, -1]))

    @cached_property
    def fit(self) -> RegressionFit:
        """The fits of the `converged` rows."""
        law = self.estimator.space.law(self._points)
        return RegressionFit(self.estimator, self.block, self.design, law).rows(self.converged)

    def shape_likelihood(self, method: str, refit: bool) -> ShapeLikelihood:
        """A likelihood for alpha alone, of log-Birnbaum-Saunders samples."""
        assert isinstance(self._likelihood, LogBSLikelihood)
        return ShapeLikelihood(self._likelihood.fit, method, refit)

    def shape_statistic(self, method: str, refit: bool, shape: float) -> Array:
        """The likelihood-ratio statistic of a value of the shape."""
        if isinstance(self._likelihood, LogBSLikelihood):
            return self.shape_likelihood(method, refit).statistic(shape).value
        values, fit, target = np.full(len(self.block), np.nan), self.fit, self.parameters
        if self.converged.size:
            error = np.nan_to_num(fit.errors(target)[:, -1], nan=1.0)
            last = fit.point.shape[-1] - 1
            roots = signed_roots(fit, target, last, np.log([shape]), error, fit.point)[0]
            values[self.converged] = roots**2
        return values
