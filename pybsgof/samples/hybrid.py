"""Tests that stop at a number of failures or at a time."""

from dataclasses import dataclass

import numpy as np

from pybsgof.checks import choose
from pybsgof.distributions.base import Distribution
from pybsgof.numerics import Array
from pybsgof.samples.base import Design, Traits, check_failures
from pybsgof.samples.block import Block
from pybsgof.samples.designs import TypeI, TypeII
from pybsgof.samples.units import UnitBlock


@dataclass(frozen=True)
class Hybrid(Design):
    """Hybrid censoring: the test stops at a number of failures or at a time.

    The data of such a test look like type I or type II data, so pass this design to `Sample`.

    Parameters
    ----------
    n : int
        The number of units put on test.
    failures : int
        The number of failures at which the test may stop.
    time : float
        The time at which it may stop.
    stop : {"first", "last"}
        Whether it stops at whichever of the two comes first (type I hybrid censoring), or at
        whichever comes last (type II hybrid censoring).

    Examples
    --------
    >>> print(Hybrid(20, failures=8, time=500))
    hybrid censoring, 20 units stopped at failure 8 or time 500, whichever is first
    """

    n: int
    failures: int
    time: float
    stop: str = "first"
    name = "hybrid"

    def __post_init__(self) -> None:
        by_count, by_time = TypeII(self.n, self.failures), TypeI(self.n, self.time)
        stop = choose(self.stop, ("first", "last"), "stop")
        self._set(n=by_count.n, failures=by_count.failures, time=by_time.time, stop=stop)

    @property
    def _traits(self) -> Traits:
        return Traits(hybrid=True)

    def _columns_under(self, law: Distribution) -> int:
        by_time = TypeI(self.n, self.time)._columns_under(law) if self.stop == "last" else 0
        return max(self.failures, by_time)

    def _end(self, deciding: Array) -> Array:
        """When the test stops, given the time of the failure at which it may."""
        return (np.minimum if self.stop == "first" else np.maximum)(deciding, self.time)

    def _observe(self, life: Array, units: UnitBlock, generator: np.random.Generator) -> UnitBlock:
        deciding = np.partition(life, self.failures - 1, axis=-1)[:, self.failures - 1, None]
        return units.censored(life, self._end(deciding))

    def _draw(self, law: Distribution, generator: np.random.Generator, size: int) -> Block:
        # The cumulative hazard between failures is exponential, divided by the units at risk.
        needed = law.cumulative_hazard(self.time) if self.stop == "last" else -np.inf
        hazard, drawn, wanted = np.zeros((size, 1)), 0, self.failures
        while drawn < wanted:
            check_failures(wanted)
            at_risk = self.n - np.arange(drawn, wanted)
            steps = generator.standard_exponential((size, at_risk.size)) / at_risk
            hazard, drawn = np.hstack([hazard, hazard[:, -1:] + np.cumsum(steps, axis=-1)]), wanted
            if (hazard[:, -1:] < needed).any():
                wanted = min(self.n, wanted + 8 + wanted // 4)
        life = law.time_at_hazard(hazard[:, 1:])
        end = self._end(life[:, self.failures - 1, None])
        failed = (life <= end).astype(float)
        survivors = self.n - failed.sum(axis=-1, keepdims=True)
        end = np.where(survivors > 0, end, life[:, -1:])
        none = np.zeros((size, 1))
        time = np.hstack([np.minimum(life, end), end])
        return Block(time, np.hstack([failed, none]), np.hstack([0 * failed, survivors]))

    def __str__(self) -> str:
        return (
            f"hybrid censoring, {self.n:,} units stopped at failure {self.failures:,} or time "
            f"{self.time:g}, whichever is {self.stop}"
        )
