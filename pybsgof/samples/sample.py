"""A user's lifetimes, checked once, with the design that they imply."""

from collections.abc import Callable, Sized
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any, Self

import numpy as np
import pandas as pd

from pybsgof.checks import counts, require, vector, whole_number
from pybsgof.errors import DataError
from pybsgof.numerics import Array
from pybsgof.samples.block import Block, IntervalBlock
from pybsgof.samples.designs import MAX_ROWS, MAX_UNITS, Design, TypeI, design_of_scheme
from pybsgof.samples.random_censoring import IntervalCensoring, ObservedCensoring


def _times(values: Any, name: str) -> Array:
    time = _rows(values, name)
    require(np.isfinite(time), time, name, "every time must be a finite number")
    return time


def _rows(values: Any, name: str) -> Array:
    if np.iterable(values) and isinstance(values, Sized) and len(values) > MAX_ROWS:
        raise DataError(f"{name} has {len(values):,} values; the limit is {MAX_ROWS:,}.")
    array = vector(values, name)
    if array.size == 0:
        raise DataError(f"{name} is empty.")
    return array


def _matching(array: Array, name: str, size: int) -> Array:
    if array.size != size:
        raise DataError(f"{name} has {array.size:,} values for {size:,} times; give one for each.")
    return array


def _same_order(**columns: Any) -> None:
    """Rows are paired by position, so refuse Series that their labels would pair otherwise."""
    series = [(name, c.index) for name, c in columns.items() if isinstance(c, pd.Series)]
    for (name, index), (other, labels) in pairwise(series):
        if len(index) == len(labels) and not index.equals(labels) and index.isin(labels).all():
            raise DataError(
                f"{name} and {other} have the same labels in different orders. Put them in one "
                "DataFrame to pair them by label, or pass .to_numpy() to pair them by position."
            )


def _frequencies(count: Any, size: int) -> Array:
    if count is None:
        return np.ones(size)
    array = _matching(counts(count, "count"), "count", size)
    if not 1 <= array.sum() <= MAX_UNITS:
        raise DataError(f"count must add up to between 1 and {MAX_UNITS:,}; got {array.sum():g}.")
    return array


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Sample:
    """Lifetimes, complete or censored.

    The design is type II if every censored time equals the last failure, type I if all equal one
    later time, and random censoring otherwise. Times need only be finite here: each family checks
    its own support, so the laws of logs and of extremes can take negative values.

    Parameters
    ----------
    time : array_like
        When each unit failed or was last seen running, in any order.
    event : array_like, optional
        1 or True where the unit failed, 0 or False where it was still running.
    count : array_like, optional
        The number of units that each row stands for.

    Attributes
    ----------
    time, event, count : ndarray
        The rows as given. `type2` and `progressive` add a row for each withdrawal.
    right : ndarray or None
        For left- or interval-censored data, the upper limits; `time` then holds the lower ones.
    design : Design
        The design that tests and bootstraps simulate.
    notes : tuple of str
        How a file was read, if the sample came from one.

    Examples
    --------
    >>> Sample([12, 31, 40, 40], event=[1, 1, 1, 0])
    Sample: type II censoring, 4 units stopped at failure 3
    """

    time: Array
    event: Array
    count: Array
    right: Array | None
    design: Design
    notes: tuple[str, ...]
    _place: Callable[[int], str] | None = None  # Where a row stands in the file it came from.

    def __init__(self, time: Any, event: Any = None, count: Any = None) -> None:
        _same_order(time=time, event=event, count=count)
        time = _times(time, "time")
        flags = np.ones(time.size) if event is None else vector(event, "event")
        flags = _matching(flags, "event", time.size)
        rule = "use 1 for a failure and 0 for a unit still running"
        require((flags == 0) | (flags == 1), flags, "event", rule)
        self._store(time, flags == 1, _frequencies(count, time.size))
        vars(self)["design"] = self._implied_design()

    def _store(self, time: Array, event: Array, count: Array, right: Array | None = None) -> None:
        if right is None and count[event].sum() > MAX_ROWS:
            failures = count[event].sum()
            raise DataError(f"The data hold {failures:,.0f} failures; the limit is {MAX_ROWS:,}.")
        count = count.astype(np.int64)
        for array in (time, event, count, right):
            if array is not None:
                array.flags.writeable = False
        vars(self).update(time=time, event=event, count=count, right=right, notes=())

    def _implied_design(self) -> Design:
        failures = self.failures
        censored = self.time[~self.event & (self.count > 0)]
        last = failures[-1] if failures.size else -np.inf
        if failures.size and np.all(censored == last):
            return design_of_scheme(np.append(np.zeros(failures.size - 1), self.n_censored))
        if censored.min() == censored.max() > last:
            return TypeI(self.n, censored[0])
        return ObservedCensoring(self._unit_block())

    @classmethod
    def type2(cls, failures: Any, n: int) -> Self:
        """The first `failures` of `n` units; the others were stopped at the last of them."""
        time = np.sort(_times(failures, "failures"))
        n = whole_number(n, "n", most=MAX_UNITS)
        if n < time.size:
            raise DataError(f"n is {n}, fewer than the {time.size} failures; n counts all units.")
        return cls.progressive(time, np.append(np.zeros(time.size - 1), n - time.size))

    @classmethod
    def progressive(cls, failures: Any, removed: Any) -> Self:
        """Progressive type II censoring: ``removed[i]`` survivors left at ``failures[i]``."""
        _same_order(failures=failures, removed=removed)
        time = _times(failures, "failures")
        scheme = _matching(counts(removed, "removed"), "removed", time.size)
        order = np.argsort(time, kind="stable")
        design = design_of_scheme(scheme[order])
        sample = object.__new__(cls)
        withdrawals = scheme > 0
        sample._store(
            np.append(time, time[withdrawals]),
            np.arange(time.size + withdrawals.sum()) < time.size,
            np.append(np.ones(time.size), scheme[withdrawals]),
        )
        vars(sample)["design"] = design
        return sample

    @classmethod
    def interval(cls, left: Any, right: Any, *, count: Any = None) -> Self:
        """Lifetimes known to lie in (left, right].

        Equal limits give an exact time. A `right` that is infinite or missing means still
        running; a `left` that is minus infinity or missing means failed before `right`, and so
        does 0 for a lifetime law.
        """
        _same_order(left=left, right=right, count=count)
        low = _rows(left, "left")
        high = _matching(_rows(right, "right"), "right", low.size)
        low, high = np.where(np.isnan(low), -np.inf, low), np.where(np.isnan(high), np.inf, high)
        require(np.isfinite(low) | np.isfinite(high), low, "left", "a row needs a finite limit")
        require(low <= high, low, "left", "it must not exceed its right limit")
        weights = _frequencies(count, low.size)
        if np.all((low == high) | (high == np.inf)):
            return cls(low, low == high, weights)
        sample = object.__new__(cls)
        sample._store(low, high < np.inf, weights, high)
        used = weights > 0
        block = IntervalBlock(low[used], high[used], weights[None, used])
        vars(sample)["design"] = IntervalCensoring(block)
        return sample

    @classmethod
    def _from_block(cls, block: Block, design: Design) -> Self:
        time = block.time[0]
        if design._scheme is not None:
            return cls.progressive(time, design._scheme)
        assert block.withdrawn is not None
        count = block.events[0] + block.withdrawn[0]
        return cls(time[count > 0], block.events[0, count > 0], count[count > 0])

    def _with_notes(self, *notes: str) -> Self:
        sample = object.__new__(type(self))
        vars(sample).update(vars(self), notes=(*self.notes, *notes))
        return sample

    def _with_place(self, place: Callable[[int], str]) -> Self:
        sample = self._with_notes()
        vars(sample)["_place"] = place
        return sample

    def _require(self, valid: Array, rule: str) -> None:
        """Refuse the first time that is not `valid`, by its place in the file if it has one."""
        if self._place is None or valid.all():
            return require(valid, self.time, "time", rule)
        first = int(valid.argmin())
        value = self.time[first]
        shown = "zero" if value == 0 else f"negative ({value:g})" if value < 0 else f"{value:g}"
        raise DataError(f"{self._place(first)}: the time is {shown}, but {rule}.")

    @property
    def n(self) -> int:
        """The number of units."""
        return int(self.count.sum())

    @property
    def n_failures(self) -> int:
        """The number of units that failed."""
        return int(self.count[self.event].sum())

    @property
    def n_censored(self) -> int:
        """The number of units still running when last seen."""
        return self.n - self.n_failures

    @property
    def failures(self) -> Array:
        """The exactly known failure times, ascending, one a unit."""
        exact = self.event if self.right is None else self.time == self.right
        return np.sort(np.repeat(self.time[exact], self.count[exact]))

    def _unit_block(self) -> Block:
        """A column for each failure and for each different censored time."""
        failures = self.failures
        running = ~self.event & (self.count > 0)
        censored, index = np.unique(self.time[running], return_inverse=True)
        time = np.append(failures, censored)
        withdrawn = np.append(np.zeros(failures.size), np.bincount(index, self.count[running]))
        order = np.argsort(time, kind="stable")
        failed = (order < failures.size).astype(float)
        return Block(time[None, order], failed[None], withdrawn[None, order])

    @cached_property
    def _block(self) -> Any:
        """The sample as a block of one."""
        if isinstance(self.design, IntervalCensoring | ObservedCensoring):
            return self.design.observed
        scheme = self.design._scheme
        if scheme is None:
            return self._unit_block()
        return Block(self.failures[None], None, scheme[None] if scheme.any() else None)

    def to_frame(self) -> pd.DataFrame:
        """The data as a table that every function takes back with the same design."""
        if self.right is not None:
            return pd.DataFrame({"left": self.time, "right": self.right, "count": self.count})
        if self.design.name == "progressive":
            removed = np.asarray(self.design._scheme, dtype=int)
            return pd.DataFrame({"time": self.failures, "removed": removed})
        event = self.event.astype(int)
        return pd.DataFrame({"time": self.time, "event": event, "count": self.count})

    def __len__(self) -> int:
        return self.n

    def __repr__(self) -> str:
        return f"Sample: {self.design}"
