"""Designs of life tests. Each knows how to draw a block of samples under a given law."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple

import numpy as np

from pybsgof.checks import counts, is_number, whole_number
from pybsgof.distributions.base import Distribution
from pybsgof.distributions.scipy_law import as_law
from pybsgof.errors import DataError
from pybsgof.numerics import Array
from pybsgof.samples.block import Block
from pybsgof.samples.units import UnitBlock

if TYPE_CHECKING:
    from pybsgof.samples.sample import Sample

MAX_ROWS = 1_000_000
"""The most rows, and the most failures, in one sample."""
MAX_UNITS = 10**12
"""The most units in one sample, where censored units come as counts."""


def check_failures(failures: float) -> None:
    """Refuse a simulation of more failure times than a sample can hold."""
    if failures > 2 * MAX_ROWS:
        raise DataError(f"This design gives more than {MAX_ROWS:,} failure times a sample.")


def room_for(failures: float) -> int:
    """The columns that suffice for about this many failures.

    It is a power of 2, so that the last digits of a fit do not change the blocks and their streams.
    """
    return int(2 ** int(np.log2(failures + 8.5) + 1))


class Traits(NamedTuple):
    """What a design does. Other code asks this record, never a design's name or class."""

    withdrawals: Array | None = None
    """The units withdrawn at each failure, if the design fixes the number of failures."""
    stop: float | None = None
    """The time at which the test is planned to end."""
    random: bool = False
    """Whether each unit has a censoring time of its own."""
    intervals: bool = False
    """Whether failures are known only to lie between two times."""
    inspections: tuple[float, ...] | None = None
    """The times of the inspections, if they were planned."""
    hybrid: bool = False
    """Whether the test stops at a number of failures or at a time, as the lives decide."""
    resolution: float = 0.0
    """The step to which times are rounded."""
    counted: bool = False
    """Whether rounded failures come as counts, in cells that all samples share."""
    entry: bool = False
    """Whether units come under observation late."""
    parametric: bool = True
    """False if samples cannot be drawn from a distribution, but only from the observed units."""

    @property
    def planned(self) -> bool:
        """Whether the number of failures is fixed in advance."""
        return self.withdrawals is not None

    @property
    def single_stop(self) -> bool:
        """Whether the number of failures is fixed, and no unit leaves before the last of them."""
        return self.withdrawals is not None and not self.withdrawals[:-1].any()

    @property
    def complete(self) -> bool:
        """Whether every unit runs to failure."""
        return self.withdrawals is not None and not self.withdrawals.any()

    @property
    def censoring(self) -> str:
        """The name of the censoring in stored results, apart from any rounding."""
        if self.intervals:
            return "interval"
        if self.hybrid:
            return "hybrid"
        if self.planned:
            return "complete" if self.complete else "type2" if self.single_stop else "progressive"
        return "random" if self.stop is None else "type1"


class Design:
    """How a sample is observed: the number of units, and when they are withdrawn."""

    name: ClassVar[str]
    if TYPE_CHECKING:

        @property
        def n(self) -> int:
            """The number of units put on test."""

    @property
    def _traits(self) -> Traits:
        raise NotImplementedError

    @property
    def _columns(self) -> int:
        """The most columns that a drawn block has."""
        return self.n

    def _columns_under(self, law: Distribution) -> int:
        """About how many columns a block drawn under `law` has, which sets the size of blocks."""
        return self._columns

    def _rows(self, rows: Array) -> "Design":
        """The designs of some samples, if this one was read from a block of several."""
        return self

    def _as_observed(self, block: Any) -> "Design":
        """The design that a fit would assume for each sample of a block drawn under this one."""
        return self

    def _with_stops(self, stops: Array | None) -> "Design":
        """The design for units whose censoring times are known where `stops` is not NaN."""
        return self

    def _of_units(self, units: UnitBlock) -> "Design | None":
        """The same design for units with covariates or entry, unless `PerUnit` can draw them."""
        return None

    def _ends(self, units: UnitBlock, generator: np.random.Generator, size: int) -> Array:
        """The censoring times of `units` in `size` samples, if their lives do not affect them."""
        raise NotImplementedError

    def _observe(self, life: Array, units: UnitBlock, generator: np.random.Generator) -> UnitBlock:
        """What is seen of `units` if they have these lives, which are in the units' order."""
        return units.censored(life, self._ends(units, generator, len(life)))

    def _draw(self, law: Distribution, generator: np.random.Generator, size: int) -> Any:
        """Draw a block of `size` samples. The law's parameters may be columns of that length."""
        raise NotImplementedError

    def simulate(self, law: Any, *, rng: Any = None) -> "Sample":
        """Draw one sample from `law` under this design. `rng` is a seed or a Generator."""
        from pybsgof.samples.sample import Sample

        law = as_law(law)
        if np.ndim(law.median()):
            raise DataError(f"law must be one law; got arrays of parameters in {law!r}.")
        try:
            generator = np.random.default_rng(rng)
        except (TypeError, ValueError):
            raise DataError(f"rng must be a seed or a Generator; got {rng!r}.") from None
        with np.errstate(all="ignore"):
            block = self._record(law, generator, 1)
        return Sample._from_block(block, self)

    def _record(self, law: Distribution, generator: np.random.Generator, size: int) -> Any:
        """`_draw`, as a laboratory would write the samples down: rounded ones keep their ties."""
        return self._draw(law, generator, size)

    def _set(self, **fields: Any) -> None:
        vars(self).update(fields)


@dataclass(frozen=True)
class Complete(Design):
    """All `n` units run to failure."""

    n: int
    name = "complete"

    def __post_init__(self) -> None:
        self._set(n=whole_number(self.n, "n", most=MAX_ROWS))

    @cached_property
    def _traits(self) -> Traits:
        return Traits(withdrawals=np.zeros(self.n))

    def _observe(self, life: Array, units: UnitBlock, generator: np.random.Generator) -> UnitBlock:
        return replace(units, left=life, right=None)

    def _draw(self, law: Distribution, generator: np.random.Generator, size: int) -> Block:
        time = law.draw(generator, (size, self.n))
        time.sort(axis=-1)
        return Block(time)

    def __str__(self) -> str:
        return f"complete sample of {self.n:,} failures"


def _draw_progressive(
    traits: Traits, law: Distribution, generator: np.random.Generator, size: int
) -> Block:
    """The cumulative hazard between failures is exponential, divided by the units at risk."""
    scheme = np.asarray(traits.withdrawals)
    at_risk = np.cumsum(scheme[::-1] + 1)[::-1]
    hazard = np.cumsum(generator.standard_exponential((size, scheme.size)) / at_risk, axis=-1)
    return Block(law.time_at_hazard(hazard), None, scheme[None] if scheme.any() else None)


def keep_shortest(life: Array, failures: int) -> tuple[Array, Array]:
    """The times and failures of a test stopped at a failure. Of tied lives, the first ones fail."""
    last = np.partition(life, failures - 1, axis=-1)[..., failures - 1, None]
    before, tied = life < last, life == last
    room = failures - before.sum(axis=-1, keepdims=True)
    return np.minimum(life, last), before | (tied & (np.cumsum(tied, axis=-1) <= room))


@dataclass(frozen=True)
class TypeII(Design):
    """`n` units start, and the test stops when `failures` of them have failed."""

    n: int
    failures: int
    name = "type2"

    def __post_init__(self) -> None:
        n = whole_number(self.n, "n", most=MAX_UNITS)
        self._set(n=n, failures=whole_number(self.failures, "failures", most=min(n, MAX_ROWS)))

    @property
    def _columns(self) -> int:
        return self.failures

    @cached_property
    def _traits(self) -> Traits:
        return Traits(withdrawals=np.append(np.zeros(self.failures - 1), self.n - self.failures))

    def _observe(self, life: Array, units: UnitBlock, generator: np.random.Generator) -> UnitBlock:
        time, failed = keep_shortest(life, self.failures)
        return replace(units, left=time, right=np.where(failed, time, np.inf))

    def _draw(self, law: Distribution, generator: np.random.Generator, size: int) -> Block:
        return _draw_progressive(self._traits, law, generator, size)

    def __str__(self) -> str:
        return f"type II censoring, {self.n:,} units stopped at failure {self.failures:,}"


@dataclass(frozen=True)
class Progressive(Design):
    """Progressive type II censoring: ``removed[i]`` survivors are withdrawn at failure i."""

    removed: tuple[int, ...]
    name = "progressive"

    def __post_init__(self) -> None:
        removed = counts(self.removed, "removed")
        whole_number(removed.size, "The number of failures", most=MAX_ROWS)
        whole_number(removed.size + removed.sum(), "The number of units", most=MAX_UNITS)
        self._set(removed=tuple(removed.astype(int).tolist()))

    @property
    def n(self) -> int:
        return len(self.removed) + sum(self.removed)

    @property
    def _columns(self) -> int:
        return len(self.removed)

    @cached_property
    def _traits(self) -> Traits:
        return Traits(withdrawals=np.array(self.removed, dtype=float))

    def _observe(self, life: Array, units: UnitBlock, generator: np.random.Generator) -> UnitBlock:
        limit, lot = np.full(life.shape, np.inf), generator.random(life.shape)
        for removed in self.removed:
            first = np.where(limit < np.inf, np.inf, life).argmin(axis=-1, keepdims=True)
            now = np.take_along_axis(life, first, axis=-1)
            np.put_along_axis(lot, first, -1.0, axis=-1)  # It leaves with those drawn by lot.
            leaving = np.where(limit < np.inf, np.inf, lot).argpartition(removed, axis=-1)
            np.put_along_axis(limit, leaving[:, : removed + 1], now, axis=-1)
        return units.censored(life, limit)

    def _draw(self, law: Distribution, generator: np.random.Generator, size: int) -> Block:
        return _draw_progressive(self._traits, law, generator, size)

    def __str__(self) -> str:
        return f"progressive type II censoring, {self._columns:,} failures among {self.n:,} units"


def design_of_scheme(removed: Array) -> Design:
    """The simplest design that withdraws ``removed[i]`` units at failure i."""
    if not removed.any():
        return Complete(removed.size)
    if not removed[:-1].any():
        return TypeII(removed.size + int(removed[-1]), removed.size)
    return Progressive(tuple(removed))


@dataclass(frozen=True)
class TypeI(Design):
    """`n` units start, and the test stops at `time`."""

    n: int
    time: float
    name = "type1"

    def __post_init__(self) -> None:
        if not is_number(self.time):
            raise DataError(f"time must be a finite number; got {self.time!r}.")
        self._set(n=whole_number(self.n, "n", most=MAX_UNITS), time=float(self.time))

    @property
    def _traits(self) -> Traits:
        return Traits(stop=self.time)

    def _ends(self, units: UnitBlock, generator: np.random.Generator, size: int) -> Array:
        return np.full((1, units.left.shape[-1]), self.time)

    def _columns_under(self, law: Distribution) -> int:
        return min(self.n, room_for(self.n * np.max(law.cdf(self.time))))

    def _draw(self, law: Distribution, generator: np.random.Generator, size: int) -> Block:
        # Only the failures are drawn, so that a large fleet with few of them costs little.
        reached = np.broadcast_to(law.cdf(self.time), (size, 1))
        failures = generator.binomial(self.n, reached)
        check_failures(failures.max())
        failed = np.arange(failures.max() + 1) < failures
        uniform = np.sort(np.where(failed, generator.random(failed.shape), 1.0), axis=-1)
        time = np.full(failed.shape, self.time)
        inner = law.time_at_hazard(-np.log1p(-reached * uniform))
        np.minimum(inner, self.time, out=time, where=failed)
        withdrawn = np.zeros(failed.shape)
        withdrawn[:, -1:] = self.n - failures
        return Block(time, failed.astype(float), withdrawn)

    def __str__(self) -> str:
        return f"type I censoring, {self.n:,} units stopped at time {self.time:g}"
