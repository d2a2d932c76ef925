"""On which side of the truth each sample's interval lies, for a whole block at once.

A side is -1 if the interval is too low, 0 if it covers, 1 if it is too high, and NaN if the sample
has no interval. Sides have the shape (samples, levels, components).
"""

from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from pybsgof.distributions import Family, Pareto
from pybsgof.errors import PybsgofError
from pybsgof.estimation.block_fit import BlockFit
from pybsgof.estimation.fitting import fit_sample
from pybsgof.estimation.intervals.base import Trial, sides_of_limits
from pybsgof.estimation.intervals.table import Request, default_method, limits_of, methods_of
from pybsgof.estimation.methods import Estimator
from pybsgof.estimation.result import block_fit
from pybsgof.estimation.targets import Target
from pybsgof.montecarlo.resampling import Resampling
from pybsgof.numerics import Array
from pybsgof.numerics.interrupt import check_interrupt
from pybsgof.numerics.newton import Status
from pybsgof.samples.block import Block
from pybsgof.samples.designs import Design
from pybsgof.samples.sample import Sample
from pybsgof.studies import grid
from pybsgof.studies.checkpoint import Arrays

DEFAULT = "default"
"""In place of a method's name: the method that each sample would get if none were named."""
SIMULATED = ("bootstrap", "calibrated", DEFAULT)
_SINGLE_COST = 1000
"""A sample that is judged alone costs roughly as much as this many in a block."""


def count_sides(sides: Array) -> Array:
    """The samples on each side, of shape (levels, components, 3)."""
    return (sides[..., None] == [-1, 0, 1]).sum(axis=0)


def coverage_columns(counts: Array, replicates: int) -> dict[str, Any]:
    """The columns that all coverage tables share, from the three counts of one row."""
    total = int(counts.sum())
    (low, _), (share, error), (high, _) = (grid.rate(count, total) for count in counts)
    columns = {"coverage": share, "stderr": error, "too_low": low, "too_high": high}
    return columns | {"replicates": replicates, "failed": replicates - total}


def judge(fit: BlockFit, name: str, trial: Trial) -> Array:
    """The sides of a block of regular fits, by the method that users call."""
    sides = np.full((len(fit), trial.tails.size, trial.truth.size), np.nan)
    if name == DEFAULT:
        counts = np.broadcast_to(fit.block.failures, len(fit))  # The choice depends on these.
        _, first, place = np.unique(counts, return_index=True, return_inverse=True)
        names = np.array([default_method(fit.rows(row), trial.target) for row in first[:, None]])[
            place
        ]
        for own in np.unique(names):
            sides[names == own] = judge(fit.rows(np.flatnonzero(names == own)), own, trial)
        return sides
    method = methods_of(fit)[name]
    if method.sides is not None:
        return method.sides(fit, trial)
    for row in range(len(fit)):
        sides[row] = _judge_limits(fit.rows(np.array([row])), name, trial, 0)
    return sides


def _judge_limits(fit: BlockFit, name: str, trial: Trial, seed: int) -> Array:
    """The sides of one sample's intervals, from their limits."""
    check_interrupt()
    ends = np.full((2, trial.tails.size, trial.truth.size), np.nan)
    method, options = None if name == DEFAULT else name, Resampling(trial.n_resamples, seed, 1)
    with suppress(PybsgofError):
        for place, tail in enumerate(trial.tails):
            request = Request(1 - 2 * tail, "both", method, options)
            ends[:, place] = limits_of(fit, trial.target, request)[1].ends
    return sides_of_limits(ends[0], ends[1], trial.truth)


@dataclass(frozen=True)
class _Together(Target):
    """Several targets, for a bootstrap to serve them all at once."""

    targets: tuple[Target, ...]

    def unbounded(self, law: Any) -> Array:
        return np.concatenate([target.unbounded(law) for target in self.targets], axis=-1)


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
    def cost(self) -> int:
        """The work of one sample, in observations, which keeps the tasks of slow routes short."""
        columns = self.design._columns_under(self.law)
        if self.interval in SIMULATED:
            return columns * self.n_resamples
        return columns if self._on_blocks else columns * _SINGLE_COST

    @property
    def _on_blocks(self) -> bool:
        """Whether this interval has a form for blocks."""
        space = self.estimator.space
        if self.interval == "bootstrap":
            return self.design._traits.planned and space.family.endpoint not in space.free
        regular = space.family.is_regular(space.fixed) and space.family is not Pareto
        return self.interval == "exact" or (self.estimator.method == "mle" and regular)

    def _trial(self, target: Target, generator: np.random.Generator) -> Trial:
        tails = (1 - np.array(self.levels)) / 2
        return Trial(target, target.unbounded(self.law), tails, self.n_resamples, generator)

    def count(self, generator: np.random.Generator, size: int) -> Arrays:
        """`count_sides` of a new block."""
        block, space = self.design._record(self.law, generator, size), self.estimator.space
        fitted, status = self.estimator(block)
        rows = np.flatnonzero((status == Status.CONVERGED) & grid.in_range(block, space))
        sides = np.empty((0, len(self.levels), _Together(self.targets).unbounded(self.law).size))
        if rows.size:
            sides = self.sides(block.rows(rows), fitted._rows(rows), generator)
        return (count_sides(sides),)

    def sides(self, block: Block, fitted: Family, generator: np.random.Generator) -> Array:
        """Judge the intervals of samples that have an estimate."""
        if not self._on_blocks:
            return self._one_by_one(block, generator)
        fit = block_fit(self.estimator, block, self.design._as_observed(block), fitted)
        if self.interval == "bootstrap":
            return judge(fit, self.interval, self._trial(_Together(self.targets), generator))
        trials = [self._trial(target, generator) for target in self.targets]
        sides = np.concatenate([judge(fit, self.interval, trial) for trial in trials], axis=-1)
        edge = np.flatnonzero(fit.space.on_edge(fit.point).any(axis=-1))
        if edge.size:  # Such an estimate has no curvature, and a fit treats it apart.
            sides[edge] = self._one_by_one(block.rows(edge), generator)
        return sides

    def _one_by_one(self, block: Block, generator: np.random.Generator) -> Array:
        """Ask each sample's own fit, where its interval has no form for blocks."""
        trials = [self._trial(target, generator) for target in self.targets]
        width = sum(trial.truth.size for trial in trials)
        sides = np.full((len(block), len(self.levels), width), np.nan)
        for row, seed in enumerate(generator.integers(2**53, size=len(block)).tolist()):
            with suppress(PybsgofError):
                sample = Sample._from_block(block.rows(np.array([row])), self.design)
                fit = fit_sample(sample, self.estimator)._core
                sides[row] = np.hstack([_judge_limits(fit, self.interval, t, seed) for t in trials])
        return sides
