"""A test as one function of a block: fit each sample, then compute the statistics."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from pybsgof.checks import whole_number
from pybsgof.distributions import Distribution, Exponential, Family, Pareto
from pybsgof.errors import DataError
from pybsgof.estimation.methods import Estimator
from pybsgof.estimation.starts import Estimates
from pybsgof.goodness.entropy import default_window, widest_window
from pybsgof.goodness.statistics import (
    INFINITE_AT_AN_END,
    STATISTICS,
    Statistic,
    statistic_names,
    statistics_for,
)
from pybsgof.montecarlo.resampling import Resampling, resample
from pybsgof.numerics import Array
from pybsgof.numerics.newton import Status
from pybsgof.samples.base import MAX_ROWS, Design
from pybsgof.samples.block import Block
from pybsgof.samples.rounding import Rounded
from pybsgof.samples.units import UnitBlock

_EXPONENTIAL = Estimator.of(Exponential)


class Part(NamedTuple):
    """One statistic of a test."""

    name: str
    statistic: Statistic
    window: int | None


class Scores(NamedTuple):
    """The statistics of a block, one column a part, and the `Status` of each sample's fit."""

    values: Array
    status: Array


@dataclass(frozen=True)
class Procedure:
    """What is done to the data and to every replicate alike."""

    estimator: Estimator
    design: Design
    parts: tuple[Part, ...] = ()
    spreads_by_fit: bool = False
    """Whether ties are spread by each sample's own fit to its cells, rather than evenly."""

    @classmethod
    def of(
        cls,
        estimator: Estimator,
        design: Design,
        statistic: str | Sequence[str] = "combined",
        window: int | None = None,
    ) -> "Procedure":
        """Check a user's choices against the design."""
        if not design._traits.parametric:
            raise DataError(
                f"These data ({design}) cannot be tested, because samples with more than "
                f"{MAX_ROWS:,} failures are simulated only as counts in common intervals."
            )
        estimator.check_design(design)
        procedure = cls(estimator, design)
        if design._traits.planned:
            procedure.check_failures(design._columns)
        names = procedure._names(statistic)
        if window is not None and not any(STATISTICS[name].windowed for name in names):
            raise DataError(f"window applies to 'kl' and 'kl_park', not to {', '.join(names)}.")
        return replace(procedure, parts=tuple(procedure._part(name, window) for name in names))

    def _names(self, statistic: Any) -> list[str]:
        space, family = self.estimator.space, self.estimator.space.family
        usable = list(statistics_for(family, self.design))
        why = f"this design ({self.design})"
        at_end = family.endpoint in space.free and not self.design._traits.intervals
        if at_end and self.estimator.method == "mle" and not self.reduces:
            usable = [name for name in usable if name not in INFINITE_AT_AN_END]
            why += f", where the estimate of {family.endpoint} is one of the failures"
        gap = "ad" if "ad" in usable else "cvm"
        names = []
        for name in statistic_names(statistic):
            if name == "combined":
                others = ["martingale"] if "martingale" in usable else []
                names += ["kl", gap] if "kl" in usable else [gap, *others]
            elif name in usable:
                names.append(name)
            else:
                raise DataError(
                    f"Statistic {name!r} is not defined for the {family.title} distribution and "
                    f"{why}. Use: combined, {', '.join(usable)}."
                )
        return list(dict.fromkeys(names))

    def _part(self, name: str, window: int | None) -> Part:
        statistic = statistics_for(self.estimator.space.family, self.design)[name]
        if not statistic.windowed:
            return Part(name, statistic, None)
        failures = self.design._columns - self.reduces
        if window is None:
            return Part(name, statistic, default_window(failures))
        label = f"With {self.design._columns} failures, window"
        return Part(name, statistic, whole_number(window, label, most=self.widest_window))

    @property
    def part_names(self) -> list[str]:
        """The names of the statistics."""
        return [part.name for part in self.parts]

    @property
    def widest_window(self) -> int:
        """The widest window that the failures allow."""
        return widest_window(self.design._columns - self.reduces)

    @cached_property
    def reduces(self) -> bool:
        """Whether this is a Pareto test made as a test of exponentiality."""
        space, traits = self.estimator.space, self.design._traits
        plain = self.estimator.method == "mle" and not (traits.intervals or traits.entry)
        return space.family is Pareto and plain and not space.fixed

    @property
    def least_failures(self) -> int:
        """With fewer failures than this, the fit absorbs all that a statistic could see."""
        free = len(self.estimator.space.free)
        if not free and not self.design._traits.planned and "nelson_aalen" not in self.part_names:
            return 0  # Against a given distribution, the number of failures is itself evidence.
        return max(4 if self.reduces else 3, free + 1)  # The reduction uses up the first failure.

    def check_failures(self, failures: int) -> None:
        """Refuse a sample that is too small to test."""
        if failures < self.least_failures:
            raise DataError(
                f"Too few failures: a test of the {self.estimator.space.family.title} distribution "
                f"needs at least {self.least_failures}, and there are {failures}."
            )

    def score(self, block: Any) -> Scores:
        """Fit and score each sample. One with too few failures is `Status.UNDEFINED`."""
        return self.fit_and_score(block)[0]

    def fit_and_score(self, block: Any) -> tuple[Scores, Family]:
        """`score`, and the fitted distributions: exponential ones if the procedure `reduces`."""
        with np.errstate(all="ignore"):
            enough = block.failures >= self.least_failures
            if self.design._traits.intervals:
                enough = enough & has_enough_cells(block, len(self.estimator.space.free))
                if not enough.all():  # Empty samples are not fitted, which saves endless searches.
                    block = replace(block, count=block.weight * enough[:, None])
            if self.spreads_by_fit and isinstance(self.design, Rounded):
                pilot = Estimator(self.estimator.space, "mle")(self.design._grouped(block))
                block = self.design._spread(block, pilot.law)
            if self.reduces:
                block = _reduce(block)
            estimates: Estimates = (_EXPONENTIAL if self.reduces else self.estimator)(block)
            values = np.column_stack([_evaluate(p, block, estimates.law) for p in self.parts])
        defined = enough & ~np.isnan(values).any(axis=-1)
        return Scores(values, np.where(defined, estimates.status, Status.UNDEFINED)), estimates.law

    def simulate(
        self, law: Distribution, replicates: int, *, seed: int, workers: int | None
    ) -> Scores:
        """Score samples drawn from `law` under the design."""
        drawn = resample(law, self.design, self.score, Resampling(replicates, seed, workers))
        return Scores(drawn.values, drawn.status)

    def orient(self, values: Array) -> Array:
        """Change signs so that large values of every part reject."""
        return values * [1 if part.statistic.large_rejects else -1 for part in self.parts]


def has_enough_cells(block: UnitBlock, parameters: int) -> Array:
    """Whether each sample has more limits than parameters, and intervals that set its spread."""
    used = block.weight > 0
    shared = np.where(used, block.left, -np.inf).max(axis=-1) <= np.where(
        used, block.left if block.right is None else block.right, np.inf
    ).min(axis=-1)
    return (block.distinct_failures() > parameters) & ~(shared & (parameters > 1))


def _evaluate(part: Part, block: Block, law: Distribution) -> Array:
    return part.statistic.function(block, law, *([part.window] if part.window else []))


def _reduce(block: Block) -> Block:
    """log(x / first failure) of the other units: exponential, if the data are Pareto."""
    first = block.first_failure
    time = np.log1p((block.time - first) / first)
    if block.failed is None:
        withdrawn = None if block.withdrawn is None else block.withdrawn[:, 1:]
        return Block(time[:, 1:], None, withdrawn)
    assert block.withdrawn is not None
    later = np.cumsum(block.failed, axis=-1) - block.failed > 0
    # The columns up to the first failure stay, with no units, at the time of the next column.
    time = np.maximum(time, np.where(later, time, time[:, -1:]).min(axis=-1, keepdims=True))
    return Block(time, block.failed * later, block.withdrawn * later)
