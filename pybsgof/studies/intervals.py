"""On which side of the truth each sample's interval lies, for a whole block at once.

A side is -1 if the interval is too low, 0 if it covers, 1 if it is too high, and NaN if the sample
has no interval. Sides have the shape (samples, levels, components).
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special

from pybsgof.distributions import Family, Pareto
from pybsgof.errors import PybsgofError
from pybsgof.estimation.fitting import fit_sample
from pybsgof.estimation.information import propagate
from pybsgof.estimation.methods import Estimator
from pybsgof.estimation.parametrization import Parametrization
from pybsgof.estimation.pareto import Pivots
from pybsgof.estimation.search import minimise, minus_loglik, problem_of
from pybsgof.estimation.targets import Quantiles, Reliabilities, Target
from pybsgof.estimation.uncertainty import Uncertainty
from pybsgof.numerics import Array
from pybsgof.numerics.interrupt import check_interrupt
from pybsgof.numerics.newton import Objective, Status, differences, newton, symmetric_eigen
from pybsgof.samples.block import Block
from pybsgof.samples.designs import Design
from pybsgof.samples.rounding import Rounded
from pybsgof.samples.sample import Sample
from pybsgof.studies import grid
from pybsgof.studies.checkpoint import Arrays

_SLACK = 0.2
"""The width of the penalty that holds a quantity at its true value, in standard errors."""
_PULLS = 8
_SINGLE_COST = 1000
"""A sample that is judged alone costs roughly as much as this many in a block."""


def sides_of_limits(lower: Array, upper: Array, truth: Any) -> Array:
    """The sides of intervals that are given by their limits."""
    return np.where(
        np.isnan(lower) | np.isnan(upper), np.nan, 1.0 * (lower > truth) - (upper < truth)
    )


def sides_of_roots(root: Array, levels: Any) -> Array:
    """The sides of the intervals that hold what is within the normal quantile of a signed root."""
    z = special.ndtri((1 + np.asarray(levels)[:, None]) / 2)
    return sides_of_limits(root[:, None] - z, root[:, None] + z, 0.0)


def count_sides(sides: Array) -> Array:
    """The samples on each side, of shape (levels, components, 3)."""
    return (sides[..., None] == [-1, 0, 1]).sum(axis=0)


def coverage_columns(counts: Array, replicates: int) -> dict[str, Any]:
    """The columns that all coverage tables share, from the three counts of one row."""
    total = int(counts.sum())
    (low, _), (share, error), (high, _) = (grid.rate(count, total) for count in counts)
    columns = {"coverage": share, "stderr": error, "too_low": low, "too_high": high}
    return columns | {"replicates": replicates, "failed": replicates - total}


def _direction(target: Target) -> int:
    return -1 if isinstance(target, Reliabilities) else 1


@dataclass(frozen=True)
class Experiment:
    """Draws samples, fits them and judges one kind of interval."""

    law: Family
    design: Design
    estimator: Estimator
    targets: tuple[Target, ...]
    interval: str
    levels: tuple[float, ...]
    n_resamples: int

    @property
    def truth(self) -> Array:
        """The true values, on the scale of `_values`."""
        return self._values(self.law)

    @property
    def _space(self) -> Parametrization:
        return self.estimator.space

    @property
    def cost(self) -> int:
        """The work of one sample, in observations, which keeps the tasks of slow routes short."""
        columns = self.design._columns_under(self.law)
        if self.interval == "bootstrap":
            return columns * self.n_resamples
        return columns if self._on_blocks else columns * _SINGLE_COST

    @property
    def _on_blocks(self) -> bool:
        """Whether this interval has a form for blocks."""
        family, space = self._space.family, self._space
        if self.interval == "bootstrap":
            return self.design._traits.planned and family.endpoint not in space.free
        regular = family.is_regular(space.fixed) and family is not Pareto
        return self.interval == "exact" or (self.estimator.method == "mle" and regular)

    @property
    def _tails(self) -> Array:
        return (1 - np.array(self.levels)) / 2

    def _values(self, law: Family) -> Array:
        """The targets on unbounded scales that rise with them."""
        values = [_direction(target) * target.unbounded(law) for target in self.targets]
        return np.concatenate(values, axis=-1)

    def count(self, generator: np.random.Generator, size: int) -> Arrays:
        """`count_sides` of a new block."""
        block = self.design._record(self.law, generator, size)
        fitted, status = self.estimator(block)
        rows = np.flatnonzero((status == Status.CONVERGED) & grid.in_range(block, self._space))
        sides = np.empty((0, len(self.levels), self.truth.size))
        if rows.size:
            sides = self.sides(block.rows(rows), fitted._rows(rows), generator)
        return (count_sides(sides),)

    def sides(self, block: Block, fitted: Family, generator: np.random.Generator) -> Array:
        """Judge the intervals of samples that have an estimate."""
        if not self._on_blocks:
            return self._one_by_one(block, generator)
        if self.interval == "exact":
            return self._exact(block)
        if self.interval == "bootstrap":
            return self._bootstrap(fitted, len(block), generator)
        space = self._space
        point = space.point(fitted.params, len(block))
        offset, error = self._values(fitted) - self.truth, self._errors(block, point)
        root = offset / error
        if self.interval == "profile":
            deviances = [self._deviance(block, point, j, own) for j, own in enumerate(error.T)]
            root = np.sign(offset) * np.sqrt(np.column_stack(deviances))
        sides = sides_of_roots(root, self.levels)
        edge = np.flatnonzero(space.on_edge(point).any(axis=-1))
        if edge.size:  # Such an estimate has no curvature, and a fit treats it apart.
            sides[edge] = self._one_by_one(block.rows(edge), generator)
        return sides

    def _errors(self, block: Block, point: Array) -> Array:
        """Standard errors by the observed information and the delta method."""
        problem = problem_of(minus_loglik, self._space, block)
        axes = newton(problem, point, unit=self._space.unit(point)).axes
        objective = problem(np.arange(len(block)))
        hessian = differences(objective, point, objective(point), axes)[1]
        curvature, vectors = symmetric_eigen(np.nan_to_num(hessian) * block.failures[:, None, None])
        root = axes @ vectors / np.sqrt(curvature)[:, None]
        spread = propagate(self._values, self._space, point, root.transpose(1, 0, 2))
        return np.linalg.norm(spread, axis=-1).T

    def _deviance(self, block: Block, point: Array, component: int, error: Array) -> Array:
        """The likelihood-ratio statistic of a true value, by the method of multipliers.

        A penalty pulls the quantity toward an anchor, which moves until the quantity is true.
        """
        space, truth = self._space, self.truth[component]
        peak, width = block.loglik(space.law(point)), _SLACK * np.where(error > 0, error, 1.0)
        point, anchor = point.copy(), np.full(len(block), truth)
        deviance, rows = np.full(len(block), np.nan), np.arange(len(block))

        def problem(part: Array) -> Objective:
            own, samples = rows[part], block.rows(rows[part])

            def objective(trial: Array) -> Array:
                law = space.law(trial)
                pull = (self._values(law)[..., component] - anchor[own]) / width[own]
                return (pull**2 / 2 - samples.loglik(law)) / samples.failures

            return objective

        for _ in range(_PULLS):
            point[rows] = minimise(problem, space, point[rows], smooth=True).point
            law = space.law(point[rows])
            gap = truth - self._values(law)[:, component]
            # The penalty's pull is the slope of the profile, which bridges the gap that is left.
            slope = (anchor[rows] - truth + gap) / width[rows] ** 2
            deviance[rows] = 2 * (peak[rows] - block.rows(rows).loglik(law) + slope * gap)
            anchor[rows] += gap
            rows = rows[np.abs(gap) > 0.05 * width[rows]]
            if rows.size == 0:
                break
        return np.maximum(deviance, 0.0)

    def _bootstrap(self, fitted: Family, size: int, generator: np.random.Generator) -> Array:
        """A percentile limit passes the truth when too few refits lie on the truth's other side."""
        design = self.design.design if isinstance(self.design, Rounded) else self.design
        parents = fitted._rows(np.repeat(np.arange(size), self.n_resamples))
        refits, status = self.estimator(design._draw(parents, generator, size * self.n_resamples))
        values = np.where((status != Status.UNDEFINED)[:, None], self._values(refits), np.nan)
        values = values.reshape(size, 1, self.n_resamples, -1)
        below, above = (values <= self.truth).sum(axis=2), (values >= self.truth).sum(axis=2)
        kept = np.count_nonzero(~np.isnan(values), axis=2)
        rank = np.maximum(np.floor(self._tails[:, None] * (kept + 1) + 1e-9), 1)
        return np.where(kept > 0, 1.0 * (below < rank) - (above < rank), np.nan)

    def _exact(self, block: Block) -> Array:
        pivots, columns = Pivots.of(block), []
        ends = np.array([self._tails, 1 - self._tails])[:, :, None, None]
        for target in self.targets:
            if isinstance(target, Quantiles):
                columns.append(pivots.quantile_limit(-np.log1p(-target.probability), ends))
            elif isinstance(target, Reliabilities):
                columns.append(1 / pivots.hazard_limit(target.time, ends))
            else:
                columns += [pivots.shape_limit(ends), pivots.quantile_limit(np.zeros(1), ends)]
        lower, upper = np.sort(np.log(np.concatenate(columns, axis=-1)), axis=0).swapaxes(1, 2)
        return sides_of_limits(lower, upper, self.truth)

    def _one_by_one(self, block: Block, generator: np.random.Generator) -> Array:
        """Ask each sample's own fit, where its interval has no form for blocks."""
        limits = np.full((len(block), len(self.levels), self.truth.size, 2), np.nan)
        for row, seed in enumerate(generator.integers(2**53, size=len(block)).tolist()):
            check_interrupt()
            try:
                sample = Sample._from_block(block.rows(np.array([row])), self.design)
                law = fit_sample(sample, self.estimator).distribution
                known = Uncertainty(law, sample, self.estimator)
                for place, level in enumerate(self.levels):
                    options = (level, self.interval, self.n_resamples, seed, 1)
                    tables = [known.intervals(target, *options) for target in self.targets]
                    limits[row, place] = np.vstack([t[["lower", "upper"]] for t in tables])
            except PybsgofError:
                continue
        truth = [target.natural(target.unbounded(self.law)) for target in self.targets]
        return sides_of_limits(limits[..., 0], limits[..., 1], np.concatenate(truth))
