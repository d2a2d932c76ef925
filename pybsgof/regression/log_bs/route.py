"""The exact log-Birnbaum-Saunders likelihood, and the adjusted intervals that it allows."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from pybsgof.distributions.birnbaum_saunders import GeneralizedBS
from pybsgof.distributions.kernels import Kernel
from pybsgof.errors import EstimationError
from pybsgof.estimation.intervals.base import Limits, Question
from pybsgof.estimation.targets import Parameters, Quantiles, Reliabilities, Target
from pybsgof.numerics import Array
from pybsgof.regression.likelihood import RegressionLikelihood
from pybsgof.regression.linear import LinearModel
from pybsgof.regression.log_bs.adjusted import ShapeLikelihood
from pybsgof.regression.log_bs.block import RegressionBlock
from pybsgof.regression.log_bs.fitting import LogBSFit, fit_block
from pybsgof.regression.log_bs.mixture import CoxReidMixture, KernelReliability, LogQuantile
from pybsgof.regression.log_bs.terms import loglik, score_and_information
from pybsgof.samples.block import weighted_sum
from pybsgof.samples.units import UnitBlock


def kernel_of(space: LinearModel) -> Kernel | None:
    """The kernel of a Birnbaum-Saunders family, unless it has constants to estimate."""
    if not issubclass(space.family, GeneralizedBS):
        return None
    kind = space.family._kernel_family
    known = kind.parameters.keys() <= space.fixed.keys()
    return kind(**{key: space.fixed[key] for key in kind.parameters}) if known else None


class LogBSLikelihood(RegressionLikelihood):
    """A point is the coefficients and then log alpha."""

    @staticmethod
    def suits(space: LinearModel, block: UnitBlock) -> bool:
        """Whether alpha is constant, the kernel smooth, and every life exact or right censored."""
        kernel = kernel_of(space)
        plain = block.entry is None and not block.has_intervals and len(space.predictors) == 1
        built_in = space.family.__module__.startswith("pybsgof.")
        return plain and built_in and "alpha" in space.free and bool(kernel and kernel.is_smooth())

    @cached_property
    def kernel(self) -> Kernel:
        """The distribution of the standardized errors."""
        kernel = kernel_of(self.space)
        assert kernel is not None
        return kernel

    @cached_property
    def _logs(self) -> RegressionBlock:
        block, main = self.block, self.space.predictors[0]
        assert block.x is not None
        y = np.broadcast_to(
            np.log(block.left) - main.offset(block.x), (len(block), block.x.shape[1])
        )
        failed = None if block.failed.all() else np.broadcast_to(block.failed, y.shape)
        return RegressionBlock(y, block.x[..., main.columns], failed, block.count)

    @cached_property
    def _log_jacobian(self) -> Array:
        return weighted_sum(self.block.weight * self.block.failed, np.log(self.block.left))

    def _logs_for(self, point: Array) -> RegressionBlock:
        return self._logs.rows(np.arange(len(point)) % len(self._logs))

    def loglik(self, law: Any) -> Array:
        point = np.atleast_2d(law.point)
        with np.errstate(all="ignore"):
            return loglik(self._logs_for(point), self.kernel, point) - self._log_jacobian

    def score_and_information(self, point: Array) -> tuple[Array, Array]:
        return score_and_information(self._logs_for(point), self.kernel, point)

    @cached_property
    def fit(self) -> LogBSFit:
        """The maximum of each sample."""
        return fit_block(self._logs, self.kernel)

    def estimate(self, start: Array | None, *, local: bool = False) -> tuple[Array, Array]:
        if local:
            return super().estimate(start, local=True)
        return self.fit.reached, self.fit.status.copy()


@dataclass(frozen=True)
class Adjusted:
    """Intervals of one fit that allow for the bias and the uncertainty of alpha."""

    likelihood: LogBSLikelihood

    @cached_property
    def shape(self) -> ShapeLikelihood:
        """The likelihood for alpha that holds its level best."""
        return ShapeLikelihood(self.likelihood.fit, "fraser_reid")

    @cached_property
    def mixture(self) -> CoxReidMixture | None:
        """The distribution of the coefficients, if the Cox-Reid likelihood has a maximum."""
        return CoxReidMixture.build(self.likelihood.fit)

    @staticmethod
    def serves(target: Target) -> bool:
        """Whether there are adjusted limits for this kind of target."""
        survival = isinstance(target, Reliabilities) and target.given is None
        return survival or isinstance(target, Parameters | Quantiles)

    def limits(self, question: Question) -> Limits:
        """Fraser-Reid limits for alpha; for the rest, an average over its Cox-Reid likelihood."""
        target, tail, kernel = question.target, question.tail, self.likelihood.kernel
        if self.mixture is None or not self.serves(target) or tail >= 0.5:
            raise EstimationError(
                "There is no adjusted interval here: it needs a maximum of the adjusted likelihood "
                "of alpha near the MLE, and serves parameters, quantiles and reliabilities. Use "
                "the method 'calibrated', 'bootstrap' or 'wald'."
            )
        main = self.likelihood.space.predictors[0]
        if isinstance(target, Quantiles | Reliabilities):
            assert target.x is not None
            x = target.x[0]
            where = (np.broadcast_to(main.offset(x), len(x)), x[:, main.columns], tail)
            if isinstance(target, Quantiles):
                return Limits(self.mixture.limits(LogQuantile, kernel.ppf(target.points), *where))
            z = self.mixture.limits(KernelReliability, np.log(target.points), *where)
            return Limits(Reliabilities(-z).unbounded(kernel))
        zeros = np.zeros(len(main.names))
        ends = self.mixture.limits(LogQuantile, zeros, zeros, main.transform, tail)
        defined = np.isfinite(self.shape.estimate.value[0])
        shape = self.shape if defined else ShapeLikelihood(self.likelihood.fit, "profile")
        names = np.array(["adjusted"] * zeros.size + [shape.method], dtype=object)
        return Limits(np.hstack([ends, np.log(shape.interval(1 - 2 * tail))]), names)
