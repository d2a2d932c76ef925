"""The percentiles, mean life, reliabilities and parameters of a report, with their bounds."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple, TypeAlias

import pandas as pd

from pybsgof.errors import CalibrationWarning, PybsgofError, ignoring
from pybsgof.plots.probability import Quantile, life_name
from pybsgof.report.settings import Settings
from pybsgof.samples.sample import Sample

Question: TypeAlias = Callable[..., pd.DataFrame]
"""A method such as `Fit.quantile`, which lacks only the options of its intervals."""

BEST, QUICK = (None, "profile", "wald"), ("profile", "wald")
"""The interval methods to try in turn. None is the default one, which may simulate."""
FEWER_RESAMPLES = 499
"""By default, the size of the simulation behind each limit that was not asked for."""
MEAN = "Mean life"


class Life(NamedTuple):
    """An estimate with its confidence limits, which are NaN if it has none."""

    estimate: float
    lower: float = math.nan
    upper: float = math.nan
    method: str = "none"


class Estimate(NamedTuple):
    """A row of a report's tables. `kind` is "life", "reliability" or "parameter"."""

    subject: str
    kind: str
    quantity: str
    life: Life


class Subject(NamedTuple):
    """What has a life: the one sample, a group, a failure mode, or units at given covariates."""

    label: str
    quantile: Question
    reliability: Question
    mean_life: Question

    @classmethod
    def of(cls, label: str, fit: Any) -> "Subject":
        """The subject of a result that has these three methods."""
        return cls(label, fit.quantile, fit.reliability, fit.mean_life)


class Estimates:
    """Collects the rows of the tables, and the notes on their limits."""

    def __init__(self, settings: Settings, sample: Sample) -> None:
        self.settings = settings
        self.rows: list[Estimate] = []
        self.notes: list[str] = []
        self._labels: dict[str, list[str]] = {}
        fewer = replace(settings, n_resamples=FEWER_RESAMPLES)
        self._fewer = fewer if settings.stop_early else settings
        self._slow = settings.stop_early and sample.right is not None

    def add_lives(
        self, subject: Subject, usual: Sequence[float], methods: Sequence[str | None] = BEST
    ) -> None:
        """Add the quantiles asked for and the `usual` ones, the mean, and any reliabilities."""
        asked, times = sorted(self.settings.quantiles), self.settings.times
        others, first = sorted(set(usual) - set(asked)), len(self.rows)
        add = partial(self._add, subject.label, methods, self.settings)
        extra = self._extra(subject.label, methods)
        add("life", partial(subject.quantile, asked), list(map(life_name, asked)))
        if others:
            extra("life", partial(subject.quantile, others), list(map(life_name, others)))
        self.rows[first:] = sorted(self.rows[first:], key=lambda row: float(row.quantity[1:]))
        extra("life", subject.mean_life, [MEAN])
        if times:
            names = [f"Reliability at {time:.10g}" for time in times]
            add("reliability", partial(subject.reliability, list(times)), names)

    def add_parameters(self, label: str, fit: Any, methods: Sequence[str | None] = BEST) -> None:
        """Add the estimated parameters of a fit or a regression."""
        self._extra(label, methods)("parameter", fit.confint, list(fit.stderr))

    def _extra(self, label: str, methods: Sequence[str | None]) -> Callable[..., None]:
        """`_add`, for what was not asked for. With intervals, simulating all that is too slow."""
        return partial(self._add, label, ("rstar", *QUICK) if self._slow else methods, self._fewer)

    def _add(
        self,
        label: str,
        methods: Sequence[str | None],
        settings: Settings,
        kind: str,
        question: Question,
        names: list[str],
    ) -> None:
        side = "both" if kind == "parameter" else self.settings.side
        try:
            table = answer(question, settings, methods, side)
        except PybsgofError as error:
            self.notes += [f"{', '.join(names)}: {error}"] if names else []
            return
        self.rows += [Estimate(label, kind, *row) for row in zip(names, lives(table), strict=True)]
        notes = table.attrs.get("notes", ())
        if (table["estimate"] == math.inf).all():  # That an infinite life has no limits is plain.
            notes = [note for note in notes if not note.startswith("These data give no")]
        for note in notes:
            self._note(label, note)

    def _note(self, label: str, note: str) -> None:
        """Add a note on a subject. One that several subjects share is written once."""
        labels = self._labels.setdefault(note, [])
        if not label:
            self.notes.append(note)
        elif label not in labels:
            earlier = f"{'; '.join(labels)}: {note}"
            labels.append(label)
            self.notes = [text for text in self.notes if text != earlier]
            self.notes.append(f"{'; '.join(labels)}: {note}")

    def life(self, label: str, share: float) -> Life | None:
        """The quantile of a subject, if it is in the table."""
        key = label, "life", life_name(share)
        return next((row.life for row in self.rows if row[:3] == key), None)

    def marks(self, label: str) -> list[Quantile]:
        """The quantiles that were asked for, as a probability plot marks them."""
        found = ((share, self.life(label, share)) for share in self.settings.quantiles)
        return [Quantile(share, *life[:3]) for share, life in found if life]

    def frame(self) -> pd.DataFrame:
        """The rows, as `Report.estimates` holds them."""
        rows = [(row.subject, row.quantity, *row.life) for row in self.rows]
        return pd.DataFrame(rows, columns=["subject", "quantity", *Life._fields])


def answer(
    question: Question, settings: Settings, methods: Sequence[str | None], side: str
) -> pd.DataFrame:
    """The table by the first of `methods` that works. Doubts about it are among its notes."""
    options = {"level": settings.level, "side": side, "workers": settings.workers}
    options |= {"rng": settings.seed, "n_resamples": settings.n_resamples}
    with ignoring(CalibrationWarning):
        for method in methods[:-1]:
            try:
                return question(method=method, **options)
            except PybsgofError:
                continue
        return question(method=methods[-1], **options)


def lives(table: pd.DataFrame) -> Iterator[Life]:
    """The rows of a table of intervals."""
    for estimate, *ends, method in table[list(Life._fields)].itertuples(index=False):
        yield Life(estimate) if method == "none" else Life(estimate, ends[0], ends[1], method)
