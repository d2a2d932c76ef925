"""What fits by group and by failure mode share: labels, a fit for each, and their table."""

import os
import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from inspect import signature
from typing import Any, ClassVar, TypeVar

import numpy as np
import pandas as pd

from pybsgof.checks import choose
from pybsgof.errors import ApproximationWarning, DataError, EstimationError
from pybsgof.estimation.fitting import check_support, fit_sample
from pybsgof.estimation.methods import Estimator
from pybsgof.estimation.result import Fit
from pybsgof.estimation.rounded import rounding_caution
from pybsgof.io.reading import read, read_labelled
from pybsgof.numerics import Array
from pybsgof.results import Result, caution_lines, note_lines, paragraph, text_table
from pybsgof.samples.columns import is_table
from pybsgof.samples.columns.numbers import is_missing
from pybsgof.samples.sample import Sample

_MOST_PARTS = 200


def labelled(table: Any, role: str, column: Any, options: dict[str, Any]) -> tuple[Sample, Array]:
    """The lifetimes of a table, and the text of each row's cell in `column`."""
    if not (is_table(table) or isinstance(table, str | os.PathLike) or hasattr(table, "read")):
        raise DataError(
            f"Expected a table or a file that has the column {column!r}; got "
            f"{type(table).__name__}."
        )
    if isinstance(column, bool) or not isinstance(column, str | int):
        raise DataError(f"{role} takes one column's name or number; got {type(column).__name__}.")
    known = list(signature(read).parameters)[1:]
    options = {choose(key, known, "option"): value for key, value in options.items()}
    sample, labels = read_labelled(table, **options, **{role: column})
    assert labels is not None
    return sample, labels


def names_in(sample: Sample, labels: Array, rows: Array, what: str, remedy: str) -> list[str]:
    """The different labels of some rows: numbers by their size, and else in order of appearance."""
    names = list(dict.fromkeys(labels[rows].tolist()))
    for name in filter(is_missing, names):
        row = int(np.flatnonzero(rows & (labels == name))[0])
        place = sample._place(row) if sample._place else f"Row {row + 1}"
        raise DataError(f"{place}: this row has no {what}. {remedy}")
    if len(names) > _MOST_PARTS:
        raise DataError(
            f"There are {len(names):,} different {what}s, and the limit is {_MOST_PARTS}. For a "
            "column of measurements, use a regression."
        )
    try:
        return sorted(names, key=float)
    except ValueError:
        return names


def fit_each(
    whole: Sample, samples: Mapping[str, Sample], estimator: Callable[[str], Estimator]
) -> tuple[dict[str, Fit], dict[str, str]]:
    """The fits that exist, and the reasons why the others do not. At least one must exist."""
    fits, reasons = {}, {}
    for name, sample in samples.items():
        check_support(whole, estimator(name).space)  # which can name the row of the file
        try:
            if not sample.n_failures:
                raise EstimationError(f"None of its {sample.n:,} units failed.")
            fits[name] = fit_sample(sample, estimator(name))
        except EstimationError as error:
            reasons[name] = str(error)
    if not fits:
        name, reason = next(iter(reasons.items()))
        raise EstimationError(f"None of {', '.join(reasons)} can be fitted. For {name}: {reason}")
    return fits, reasons


@dataclass(frozen=True, repr=False, eq=False)
class PartFits(Result):
    """The base of `GroupFits` and `ModeFits`."""

    _part: ClassVar[str]

    fits: dict[str, Fit]
    unfitted: dict[str, str]
    sample: Sample
    _samples: dict[str, Sample]

    @property
    def table(self) -> pd.DataFrame:
        """The counts, estimates and B10 life of each, with NaN where there is no fit."""
        rows = []
        for name, sample in self._samples.items():
            row: dict[str, Any] = {"units": sample.n, "failures": sample.n_failures}
            if fit := self.fits.get(name):
                row |= fit.params | {"B10": float(fit.distribution.ppf(0.1))}
            rows.append(row)
        table = pd.DataFrame(rows, index=pd.Index(list(self._samples), name=self._part))
        return table[[*table.columns.drop("B10"), "B10"]]

    @property
    def notes(self) -> tuple[str, ...]:
        """What a reader of the estimates should know."""
        part = self._part.capitalize()
        missing = (f"{part} {name} is not fitted. {why}" for name, why in self.unfitted.items())
        own = (
            f"{part} {name}: {note}"
            for name, fit in self.fits.items()
            for note in fit.notes
            if note not in self.sample.notes
        )
        return (*self.sample.notes, *missing, *own, *self._own_notes())

    def _own_notes(self) -> tuple[str, ...]:
        raise NotImplementedError

    def _findings(self) -> list[str]:
        raise NotImplementedError

    def summary(self) -> str:
        table = self.table.reset_index()
        counts = table[["units", "failures"]].map("{:,}".format)
        titles = " and ".join(dict.fromkeys(fit.distribution.title for fit in self.fits.values()))
        return "\n".join(
            [
                *caution_lines(self.sample._cautions),
                f"{titles} distribution fitted to each {self._part} by maximum likelihood",
                paragraph("Design", str(self.sample.design)),
                "",
                text_table(list(table.columns), table.assign(**counts).to_numpy()),
                "",
                *self._findings(),
                *note_lines(self.notes, shown=self.sample._cautions),
            ]
        )

    def _content(self) -> dict[str, Any]:
        content = {name: getattr(self, name) for name in ("table", "fits", "unfitted", "notes")}
        return content | {"n": self.sample.n, "n_failures": self.sample.n_failures}


_Parts = TypeVar("_Parts", bound=PartFits)


def warned_of_rounding(result: _Parts, remedy: str | None = None) -> _Parts:
    """Warn, as `fit` does, of the first part whose rounded times change its estimates.

    A `remedy` replaces the advice to give the resolution.
    """
    for name, fit in result.fits.items():
        if caution := rounding_caution(fit):
            if remedy:
                caution = f"{caution.partition(' To fit ')[0]} {remedy}"
            caution = f"{result._part.capitalize()} {name}: {caution}"
            warnings.warn(caution, ApproximationWarning, stacklevel=3)
            return replace(result, sample=result.sample._with_cautions(caution))
    return result
