"""How a regression sample is censored, and how to draw blocks that are censored alike."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from pybsgof.checks import require, vector, whole_number
from pybsgof.distributions.kernels import Kernel
from pybsgof.numerics import Array
from pybsgof.regression.block import RegressionBlock, apply, group_numbers


class Censoring:
    """A rule that censors log-lives. This base lets every unit fail."""

    name: ClassVar[str] = "complete"
    title: ClassVar[str] = "no censoring"

    def censor(self, y: Array, generator: np.random.Generator) -> tuple[Array, Array | None]:
        """Return what is seen of the log-lives `y`, and which units failed."""
        return y, None


@dataclass(frozen=True)
class AtFailure(Censoring):
    """Type II censoring: all units run together until `failures` of them have failed."""

    failures: int
    name = "type2"
    title = "type II censoring"

    def censor(self, y: Array, generator: np.random.Generator) -> tuple[Array, Array]:
        return _keep_shortest(y, self.failures)


@dataclass(frozen=True)
class AtTime(Censoring):
    """Type I censoring: every unit stops at the log-time `limit`."""

    limit: float
    name = "type1"
    title = "type I censoring"

    def censor(self, y: Array, generator: np.random.Generator) -> tuple[Array, Array]:
        return np.minimum(y, self.limit), y <= self.limit


class AsObserved(Censoring):
    """Random censoring, by the conditional bootstrap of Davison and Hinkley (1997).

    A censored unit keeps its censoring time. A failed unit draws one from the Kaplan-Meier
    estimate of the censoring law of all units, given that it is not before the failure. Where each
    group of equal covariates was stopped at a time of its own, its failed units keep that too.
    """

    name = "random"
    title = "random censoring"

    def __init__(self, y: Array, failed: Array, x: Array) -> None:
        order = np.lexsort((~failed, y))
        self._y, self._failed, self._x, self._times = y, failed, x, np.append(y[order], np.inf)
        self._uncensored = np.cumprod(1 - ~failed[order] / np.arange(y.size, 0, -1))
        self._reached = self._uncensored[np.argsort(order)][failed]

    @cached_property
    def stops(self) -> Array:
        """The log-time at which each unit's group was stopped, or NaN if that is not known.

        The groups count as stopped if no survivor left before another unit of its group, and some
        two of one group left together.
        """
        groups, running = group_numbers(self._x), ~self._failed
        last, survivors = np.full(groups.size, -np.inf), np.bincount(groups, running)[groups]
        np.maximum.at(last, groups, self._y)
        stopped = survivors.max() > 1 and (self._y == last[groups])[running].all()
        return np.where(stopped & (survivors > 0), last[groups], np.nan)

    def censor(self, y: Array, generator: np.random.Generator) -> tuple[Array, Array]:
        level = self._reached * generator.random((len(y), self._reached.size))
        limit = np.tile(self._y, (len(y), 1))
        limit[:, self._failed] = self._times[np.searchsorted(-self._uncensored, -level)]
        limit = np.where(np.isnan(self.stops), limit, self.stops)
        return np.minimum(y, limit), y <= limit


def implied_censoring(y: Array, failed: Array, x: Array) -> Censoring:
    """The rule that one sample suggests, by the same reading as `Sample`."""
    if failed.all():
        return Censoring()
    first, last, latest_failure = y[~failed].min(), y[~failed].max(), y[failed].max()
    if first == last == latest_failure:
        return AtFailure(int(failed.sum()))
    return AtTime(float(last)) if first == last > latest_failure else AsObserved(y, failed, x)


def draw_block(
    x: Array,
    coefficients: Array,
    alpha: float,
    *,
    kernel: Kernel,
    censoring: Censoring,
    generator: np.random.Generator,
    size: int,
) -> RegressionBlock:
    """Draw `size` samples at the covariates `x`, of shape (1, n, p) or (size, n, p)."""
    errors = 2 * np.arcsinh(kernel.draw(generator, (size, x.shape[1])) * (alpha / 2))
    y, failed = censoring.censor(apply(x, np.atleast_2d(coefficients)) + errors, generator)
    return RegressionBlock(y, x, failed)


def _keep_shortest(y: Array, failures: int) -> tuple[Array, Array]:
    last = np.partition(y, failures - 1, axis=-1)[..., failures - 1, None]
    before, tied = y < last, y == last
    room = failures - before.sum(axis=-1, keepdims=True)
    return np.minimum(y, last), before | (tied & (np.cumsum(tied, axis=-1) <= room))


def censor_type2(time: Any, failures: int) -> tuple[Array, Array]:
    """Censor complete lifetimes as if the test had stopped at a given failure.

    Parameters
    ----------
    time : array_like
        The lifetimes, in any order.
    failures : int
        How many of the shortest stay failures. Of tied times, the first ones do.

    Returns
    -------
    time, event : ndarray
        In the order given, so each unit keeps its covariates. `event` is 1 for a failure.

    Examples
    --------
    >>> censor_type2([30, 10, 50, 20], 2)
    (array([20., 10., 20., 20.]), array([0, 1, 0, 1]))
    """
    time = vector(time, "time")
    require(np.isfinite(time), time, "time", "every time must be a finite number")
    time, failed = _keep_shortest(time, whole_number(failures, "failures", most=time.size))
    return time, failed.astype(int)
