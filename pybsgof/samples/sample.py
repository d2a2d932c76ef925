"""A user's lifetimes, checked once, with the design that they imply."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
import pandas as pd

from pybsgof.checks import counts, require, vector, whole_number
from pybsgof.errors import DataError
from pybsgof.numerics import Array
from pybsgof.results import record
from pybsgof.samples.base import MAX_ROWS, MAX_UNITS, Design
from pybsgof.samples.block import Block
from pybsgof.samples.cells import Cells, has_many_ties
from pybsgof.samples.declared import declared_design
from pybsgof.samples.designs import TypeI, design_of_scheme
from pybsgof.samples.inputs import (
    check_same_order,
    column,
    entry_ages,
    finite_times,
    frequencies,
    matching,
)
from pybsgof.samples.observed_inspections import inspection_design
from pybsgof.samples.per_unit import PerUnit, observed_follow_up
from pybsgof.samples.random_censoring import ObservedCensoring, ObservedUnits
from pybsgof.samples.saving import design_of_values, design_values
from pybsgof.samples.units import AnyBlock, UnitBlock


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Sample:
    """Lifetimes, complete or censored.

    The design is type II if every censored time equals the last failure, type I if all equal one
    later time, and random censoring otherwise. Times need only be finite here: each family checks
    its own support, so the distributions of logs and of extremes can take negative values.

    Parameters
    ----------
    time : array_like
        When each unit failed or was last seen running, in any order.
    event : array_like, optional
        1 or True where the unit failed, 0 or False where it was still running.
    count : array_like, optional
        The number of units that each row stands for.
    entry : array_like, optional
        The age at which each unit came under observation (left truncation). Units that failed
        before that age would not be in the data.
    design : Design, optional
        How the test was run, where the data cannot show it, as for `Hybrid` and `Inspections`.
        A design that the data contradict is refused.

    Attributes
    ----------
    time, event, count : ndarray
        The rows as given. `type2` and `progressive` add a row for each withdrawal.
    right : ndarray or None
        For left- or interval-censored data, the upper limits; `time` then holds the lower ones.
    entry : ndarray or None
        The ages at entry, unless all are 0.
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
    entry: Array | None
    design: Design
    notes: tuple[str, ...]
    _place: Callable[[int], str] | None = None  # Where a row stands in the file it came from.
    _cautions: tuple[str, ...] = ()  # Those of the notes that put the answer in doubt.
    _unit: str | None = None  # The unit of time that the table's header gives, for axis labels.

    def __init__(
        self, time: Any, event: Any = None, count: Any = None, entry: Any = None, design: Any = None
    ) -> None:
        check_same_order(time=time, event=event, count=count, entry=entry)
        time = finite_times(time, "time")
        flags = np.ones(time.size) if event is None else vector(event, "event")
        flags = matching(flags, "event", time.size)
        rule = "use 1 for a failure and 0 for a unit still running"
        require((flags == 0) | (flags == 1), flags, "event", rule)
        failed, weights = flags == 1, frequencies(count, time.size)
        self._store(time, failed, weights, entry=entry_ages(entry, time, failed))
        self._take(design)

    def _store(
        self,
        time: Array,
        event: Array,
        count: Array,
        right: Array | None = None,
        entry: Array | None = None,
    ) -> None:
        count = count.astype(np.int64)
        for array in (time, event, count, right, entry):
            if array is not None:
                array.flags.writeable = False
        vars(self).update(time=time, event=event, count=count, right=right, entry=entry, notes=())

    def _take(self, design: Any) -> None:
        """Set the design that the user gave, or else the one that the data suggest."""
        if design is None:
            vars(self)["design"] = self._implied_design()
        else:
            vars(self)["design"] = declared_design(design, self._units)

    def _with_design(self, design: Any) -> Self:
        sample = self._with_notes()
        vars(sample).pop("_block", None)
        sample._take(design)
        return sample

    def _implied_design(self) -> Design:
        if self.right is not None and self._units.has_intervals:
            return inspection_design(self._units)
        if self.right is not None or self.n_failures > MAX_ROWS:
            return ObservedUnits(self._units)
        if self.entry is not None:
            return observed_follow_up(self._units)
        failures = self.failures
        censored = self.time[~self.event & (self.count > 0)]
        last = failures[-1] if failures.size else -np.inf
        if failures.size and np.all(censored == last):
            return design_of_scheme(np.append(np.zeros(failures.size - 1), self.n_censored))
        if censored.min() == censored.max() > last:
            return TypeI(self.n, censored[0])
        return ObservedCensoring(self._sorted)

    @classmethod
    def type2(cls, failures: Any, n: int) -> Self:
        """The first `failures` of `n` units; the others were stopped at the last of them.

        Examples
        --------
        >>> Sample.type2([12, 31, 40], n=10)
        Sample: type II censoring, 10 units stopped at failure 3
        """
        time = np.sort(finite_times(failures, "failures"))
        n = whole_number(n, "n", most=MAX_UNITS)
        if n < time.size:
            raise DataError(f"n is {n}, fewer than the {time.size} failures; n counts all units.")
        return cls.progressive(time, np.append(np.zeros(time.size - 1), n - time.size))

    @classmethod
    def progressive(cls, failures: Any, removed: Any) -> Self:
        """Progressive type II censoring: ``removed[i]`` survivors left at ``failures[i]``.

        Examples
        --------
        >>> Sample.progressive([12, 31, 40], removed=[2, 0, 5])
        Sample: progressive type II censoring, 3 failures among 10 units
        """
        check_same_order(failures=failures, removed=removed)
        time = finite_times(failures, "failures")
        scheme = matching(counts(removed, "removed"), "removed", time.size)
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
    def interval(
        cls, left: Any, right: Any, count: Any = None, entry: Any = None, design: Any = None
    ) -> Self:
        """Lifetimes known to lie in (left, right].

        Equal limits give an exact time. A `right` that is infinite or missing means still
        running; a `left` that is minus infinity or missing means failed before `right`, and so
        does 0 for a lifetime distribution. `count`, `entry` and `design` are as in `Sample`.

        Examples
        --------
        >>> Sample.interval([0, 10, 0, 20], [10, None, 20, None], count=[1, 9, 4, 6])
        Sample: interval censoring, 5 failures among 20 units, one inspection for each unit
        """
        check_same_order(left=left, right=right, count=count, entry=entry)
        low = column(left, "left")
        high = matching(column(right, "right"), "right", low.size)
        low, high = np.where(np.isnan(low), -np.inf, low), np.where(np.isnan(high), np.inf, high)
        require(np.isfinite(low) | np.isfinite(high), low, "left", "a row needs a finite limit")
        require(low <= high, low, "left", "it must not exceed its right limit")
        weights = frequencies(count, low.size)
        if np.all((low == high) | (high == np.inf)):
            return cls(low, low == high, weights, entry, design)
        ages = entry_ages(entry, np.where(low > 0, low, high), (low == high) | (low <= 0))
        sample = object.__new__(cls)
        low = low if ages is None else np.maximum(low, ages)
        sample._store(low, high < np.inf, weights, high, ages)
        sample._take(design)
        return sample

    @classmethod
    def _from_block(cls, block: AnyBlock, design: Design) -> Self:
        """The first sample of a block. It keeps only a design that its data could not reveal."""
        traits = design._traits
        kept = design if traits.hybrid or traits.inspections else None
        if isinstance(block, UnitBlock):
            units = block.columns(np.flatnonzero(block.weight[0]))
            right = units.left if units.right is None else units.right
            entry = None if units.entry is None else units.entry[0]
            kept = kept.design if isinstance(kept, PerUnit) else kept
            return cls.interval(units.left[0], right[0], units.weight[0], entry, kept)
        time = block.time[0]
        if traits.planned:
            return cls.progressive(time, traits.withdrawals)
        assert block.withdrawn is not None
        count = block.events[0] + block.withdrawn[0]
        return cls(time[count > 0], block.events[0, count > 0], count[count > 0], design=kept)

    def _with_notes(self, *notes: str) -> Self:
        sample = object.__new__(type(self))
        vars(sample).update(vars(self), notes=(*self.notes, *notes))
        return sample

    def _with_cautions(self, *cautions: str) -> Self:
        sample = self._with_notes(*cautions)
        vars(sample)["_cautions"] = (*self._cautions, *cautions)
        return sample

    def _in_cells(self, step: float, below: float, floor: float) -> Self:
        """Take each failure time as a cell of width `step`, with the share `below` under it."""
        right = np.where(self.event, self.time, np.inf) if self.right is None else self.right
        rows = UnitBlock(self.time[None], right[None])
        rows = rows if self.entry is None else replace(rows, entry=self.entry[None])
        cells = Cells.around(self.design, float(rows.left[rows.exact].min()), step, below, floor)
        rows = cells._in_cells(rows)
        assert rows.right is not None
        sample = object.__new__(type(self))
        sample._store(rows.left[0], self.event, self.count, rows.right[0], self.entry)
        traits = self.design._traits
        if has_many_ties(self._units) and (traits.complete or not traits.planned):
            cells = replace(cells, counted=sample._units)
        design = cells if cells._traits.parametric else ObservedUnits(sample._units)
        kept = {key: getattr(self, key) for key in ("notes", "_place", "_cautions", "_unit")}
        vars(sample).update(kept, design=design)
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
        """The exactly known failure times, ascending, one for each unit."""
        exact = self.event if self.right is None else self.time == self.right
        if (total := self.count[exact].sum()) > 10 * MAX_ROWS:
            raise DataError(f"The data hold {total:,} failures, too many to list one by one.")
        return np.sort(np.repeat(self.time[exact], self.count[exact]))

    @cached_property
    def _units(self) -> UnitBlock:
        """The rows that have units, as a block of one."""
        right = np.where(self.event, self.time, np.inf) if self.right is None else self.right
        fields: list[Any] = [
            self.time,
            None if np.array_equal(right, self.time) else right,
            None if (self.count == 1).all() else self.count.astype(float),
            self.entry,
        ]
        fields = [None if field is None else field[None, self.count > 0] for field in fields]
        return UnitBlock(*fields)

    @cached_property
    def _sorted(self) -> Block:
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
        """The sample as a block of one: a `Block` if that can hold it, and else a `UnitBlock`."""
        traits = self.design._traits
        if traits.intervals or traits.entry or not traits.parametric:
            return self._units
        if traits.withdrawals is None:
            return self._sorted
        return Block(
            self.failures[None], None, None if traits.complete else traits.withdrawals[None]
        )

    def to_frame(self) -> pd.DataFrame:
        """The data as a table that every function takes back. It does not hold a given design."""
        traits = self.design._traits
        last = {"count": self.count} | ({} if self.entry is None else {"entry": self.entry})
        if self.right is not None:
            return pd.DataFrame({"left": self.time, "right": self.right} | last)
        if traits.planned and not traits.single_stop:
            removed = np.asarray(traits.withdrawals, dtype=int)
            return pd.DataFrame({"time": self.failures, "removed": removed})
        return pd.DataFrame({"time": self.time, "event": self.event.astype(int)} | last)

    def to_dict(self) -> dict[str, Any]:
        """The data and their design as plain values, ready for strict JSON.

        Examples
        --------
        >>> Sample.from_dict(Sample([12, 31], entry=[0, 20]).to_dict()).entry.tolist()
        [0.0, 20.0]
        """
        names = ("time", "event", "count", "right", "entry", "notes")
        content = {name: getattr(self, name) for name in names}
        return record("sample", content | {"design": design_values(self.design)})

    @classmethod
    def from_dict(cls, saved: Mapping[str, Any]) -> Self:
        """The sample that `to_dict` saved, such as `read_result` gives from a file."""
        names = {"time", "event", "count", "right", "entry", "notes", "design"}
        if not isinstance(saved, Mapping) or not names <= saved.keys():
            raise DataError("This is not a saved sample. Save one with Sample.to_dict.")
        time, count, entry = saved["time"], saved["count"], saved["entry"]
        design = saved["design"] and design_of_values(saved["design"], 0)
        if saved["right"] is None:
            sample = cls(time, saved["event"], count, entry, design)
        else:
            left, right = (np.array(saved[key], dtype=object) for key in ("time", "right"))
            left[left == "-inf"], right[right == "inf"] = -np.inf, np.inf
            sample = cls.interval(left, right, count, entry, design)
        return sample._with_notes(*saved["notes"])

    def __len__(self) -> int:
        return self.n

    def __repr__(self) -> str:
        return f"Sample: {self.design}"
