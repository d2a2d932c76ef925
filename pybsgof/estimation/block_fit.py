"""The fits of a block's samples, with their standard errors. A user's fit is a block of one."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
import pandas as pd

from pybsgof.estimation.information import expected_cov_factor
from pybsgof.estimation.likelihood import Likelihood
from pybsgof.estimation.methods import Estimator
from pybsgof.estimation.parametrization import Parametrization
from pybsgof.estimation.special.birnbaum_saunders import moments_log_errors
from pybsgof.estimation.targets import Parameters, Target
from pybsgof.montecarlo.resampling import Replicates, Resampling, resample
from pybsgof.numerics import Array
from pybsgof.numerics.newton import Status
from pybsgof.samples.block import Block
from pybsgof.samples.designs import Design

OBSERVED, EXPECTED = "observed information", "expected information"
_ERROR_RESAMPLING = Resampling(1000, 0)
"""The bootstrap behind standard errors. Its seed is fixed, so that a fit has one value."""


@dataclass(frozen=True)
class BlockFit:
    """Everything that follows from samples, their design, an estimator and its estimates.

    Attributes
    ----------
    law : Family, or the fitted model of a regression
        Its parameters are numbers for one sample, and columns for several. Several samples must
        all have `regular` maximum likelihood estimates for their errors to be found.
    """

    estimator: Estimator
    block: Any
    design: Design
    law: Any

    def __len__(self) -> int:
        return len(self.block)

    def rows(self, rows: Array) -> Self:
        """Select samples."""
        if len(self) == len(rows) == 1:
            return self
        block, design, law = self.block.rows(rows), self.design._rows(rows), self.law._rows(rows)
        return replace(self, block=block, design=design, law=law)

    @property
    def regular(self) -> bool:
        """Whether the estimates maximise a smooth likelihood."""
        space = self.estimator.space
        return self.estimator.method == "mle" and space.family.is_regular(space.fixed)

    @cached_property
    def basis(self) -> str:
        """What the standard errors rest on."""
        method = self.estimator.method
        if method.endswith("moments"):
            return "large-sample formula"
        if self.regular:
            return OBSERVED
        return EXPECTED if method.endswith("mle") and isinstance(self.block, Block) else "bootstrap"

    @cached_property
    def irregular(self) -> dict[str, Any]:
        """Estimates with no curvature to measure: an end of the support, or of a search range."""
        values, space = self.law.params, self.estimator.space
        single = [key for key in space.free if np.ndim(values[key]) == 0]
        held = [
            key
            for key in single
            if np.isclose(values[key], space.free[key].search or (), 1e-12, 0).any()
        ]
        if (end := space.family.endpoint) in single and self.basis != "bootstrap":
            held.append(end)
        return {key: np.float64(values[key]) for key in held}

    @cached_property
    def space(self) -> Parametrization:
        """The coordinates of the parameters that have standard errors."""
        space = self.estimator.space
        return replace(space, fixed=space.fixed | self.irregular) if self.irregular else space

    @cached_property
    def point(self) -> Array:
        """The estimates in those coordinates."""
        return self.space.point_of(self.law, len(self))

    @cached_property
    def likelihood(self) -> Likelihood:
        """The likelihood of all the estimated parameters, the `irregular` ones included."""
        return self.estimator.likelihood(self.block)

    @cached_property
    def loglik(self) -> Array:
        """The log-likelihood at the estimates."""
        return self.likelihood.loglik(self.law)

    def values(self, target: Target) -> Array:
        """The estimates of a target on its unbounded scale, one row a sample."""
        return np.atleast_2d(target.unbounded(self.law))

    def cov_factor_by(self, basis: str) -> Array:
        """For each sample, L such that L L' is the covariance of `point`."""
        if basis == OBSERVED:
            return self.estimator.likelihood(self.block, self.space).cov_factor(self.point)
        if basis == EXPECTED:
            return expected_cov_factor(self.space, self.point, self.block)[None]
        if basis == "large-sample formula":
            return np.diag(moments_log_errors(self.law.params["alpha"], self.design.n))[None]
        points = self.error_refits.values[self.error_refits.status == Status.CONVERGED]
        if len(points) < 2:
            return np.full((1, *[points.shape[1]] * 2), np.nan)
        _, sizes, axes = np.linalg.svd(points - points.mean(axis=0), full_matrices=False)
        return (axes.T * sizes / np.sqrt(len(points) - 1))[None]

    @cached_property
    def cov_factor(self) -> Array:
        """`cov_factor_by` the `basis` that suits the fit."""
        with np.errstate(all="ignore"):
            return self.cov_factor_by(self.basis)

    @cached_property
    def error_refits(self) -> Replicates:
        """The points of the bootstrap behind standard errors."""
        return self.refits(lambda fit: self.space.point_of(fit.law, len(fit)), _ERROR_RESAMPLING)

    def jacobian(self, target: Target, cov_factor: Array) -> Array:
        """The delta method: J with J J' the target's covariance, of shape (rows, components, p)."""
        step = 1e-4
        moves = step * cov_factor.transpose(2, 0, 1)
        ahead, behind = (target.unbounded(self.space.law(self.point + m)) for m in (moves, -moves))
        return (ahead - behind).transpose(1, 2, 0) / (2 * step)

    def errors(self, target: Target) -> Array:
        """The standard errors of `values`; NaN where there is none."""
        if not self.space.free:
            return np.full(self.values(target).shape, np.nan)
        errors = np.hypot.reduce(np.abs(self.jacobian(target, self.cov_factor)), axis=-1)
        return np.where(errors > 0, errors, np.nan)

    def parameter_factor(self, basis: str) -> Array:
        """A root of the covariance of the regular parameters, on their own scales."""
        free, values = self.space.free, self.law.params
        slope = [
            1.0 if item.above == -np.inf else values[k] - item.above for k, item in free.items()
        ]
        factor = self.cov_factor if basis == self.basis else self.cov_factor_by(basis)
        return np.array(slope)[:, None] * self.jacobian(Parameters(free), factor)[0]

    def covariance(self, basis: str) -> pd.DataFrame:
        """The covariance of the estimated parameters; NaN for the `irregular` ones."""
        names, regular = list(self.estimator.space.free), list(self.space.free)
        if not regular:
            return pd.DataFrame(np.nan, index=names, columns=names)
        with np.errstate(all="ignore"):
            factor = self.parameter_factor(basis)
            table = pd.DataFrame(factor @ factor.T, index=regular, columns=regular)
        return table.reindex(index=names, columns=names)

    def information(self, basis: str) -> pd.DataFrame:
        """The inverse of the covariance of the regular parameters."""
        regular = list(self.space.free)
        cov = self.covariance(basis).loc[regular, regular]
        scale = np.outer(*[np.sqrt(np.diag(cov))] * 2)
        return pd.DataFrame(np.linalg.inv(cov / scale) / scale, index=regular, columns=regular)

    def refitted(self, block: Any, parent: Any, *, local: bool = False) -> tuple[Self, Array]:
        """The fits and the statuses of samples that were drawn from `parent`."""
        law, status = self.estimator.near(parent, local=local)(block)
        return replace(self, block=block, law=law), status

    def children(
        self, law: Any, each: int, generator: np.random.Generator, *, local: bool = False
    ) -> tuple[Self, Array]:
        """`refitted` for `each` samples from every row of `law`, under that row's own design."""
        rows = np.repeat(np.arange(len(self)), each)
        parents, design = law._rows(rows), self.design._rows(rows)
        block = design._draw(parents, generator, rows.size)
        return replace(self, design=design).refitted(block, parents, local=local)

    def refits(
        self,
        measure: Callable[[Self], Array],
        options: Resampling,
        *,
        parent: Any = None,
        design: Design | None = None,
        **limits: int,
    ) -> Replicates:
        """Simulate the design under the fit, or under `parent`; refit; and `measure` the refits."""
        parent = self.law if parent is None else parent

        def task(block: Any) -> tuple[Array, Array]:
            fit, status = self.refitted(block, parent)
            return measure(fit), status

        design = design or self.design
        return resample(parent, design, task, options, label="Refitting", recorded=False, **limits)

    def account(self, drawn: Replicates) -> tuple[str, ...]:
        """The notes on the samples that a bootstrap has lost."""
        return (drawn.lost_note,) if drawn.lost else ()

    def notes(self) -> list[str]:
        """What a reader of the standard errors should know."""
        notes, end = [], self.estimator.space.family.endpoint
        for key, value in self.irregular.items():
            if key == end:
                notes.append(f"{key} is the end of the support, so it has no standard error.")
            else:
                notes.append(
                    f"{key} = {value:g} is the end of the range searched, so it has no standard "
                    "error; the other errors take it as known."
                )
        if self.space.free and np.isnan(self.cov_factor).any():
            notes.append("The data determine the parameters too weakly for standard errors.")
        if self.basis == "bootstrap" and self.space.free:
            status = self.error_refits.status
            if lost := np.count_nonzero(status != Status.CONVERGED):
                notes.append(
                    f"{lost} of the {status.size:,} bootstrap samples behind the standard errors "
                    "had no estimate and are left out, so the errors may be too small."
                )
        return notes

    def own_methods(self) -> dict[str, Any]:
        """Interval methods that replace or join the general ones for this kind of fit."""
        return {}

    def own_default(self, target: Target) -> str | None:
        """The default interval method, if this kind of fit has one of its own."""
        return None
