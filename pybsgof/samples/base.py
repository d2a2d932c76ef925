"""What every design shares: its traits, its hooks, and the limits on a sample."""

from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple

import numpy as np

from pybsgof.distributions.base import Distribution
from pybsgof.distributions.scipy_law import as_law
from pybsgof.errors import DataError
from pybsgof.numerics import Array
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
    """How a sample is observed: the number of units, and when they are withdrawn.

    Examples
    --------
    >>> from pybsgof import Sample
    >>> Sample([12, 31, 50], event=[1, 1, 0]).design
    TypeI(n=3, time=50.0)
    """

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
        """Draw a block of `size` samples. The parameters may be columns of that length."""
        raise NotImplementedError

    def simulate(self, law: Any, *, rng: Any = None) -> "Sample":
        """Draw one sample under this design.

        Parameters
        ----------
        law : distribution
            The distribution of the lives.
        rng : int or Generator, optional
            The source of random numbers.

        Returns
        -------
        Sample

        Examples
        --------
        >>> from pybsgof import TypeII, Weibull
        >>> TypeII(20, failures=8).simulate(Weibull(2, 100), rng=1).n_censored
        12
        """
        from pybsgof.samples.sample import Sample

        law = as_law(law)
        if np.ndim(law.median()):
            raise DataError(f"Give one distribution, not arrays of parameters; got {law!r}.")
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
