"""The numbers of a report: each family's fit, test and B10 life, and the choice among them."""

import math
import re
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from pybsgof.checks import probability, whole_number
from pybsgof.errors import PybsgofError
from pybsgof.estimation.fitting import fit_sample
from pybsgof.estimation.methods import Estimator
from pybsgof.estimation.result import Fit
from pybsgof.goodness.comparison import DEFAULT_FAMILIES
from pybsgof.goodness.ranking import UNIT_DEPENDENT, is_ranked, ranking_notes
from pybsgof.goodness.resolution import COARSE_NOTE, design_with_rounding
from pybsgof.goodness.result import GofResult
from pybsgof.goodness.testing import run_test
from pybsgof.montecarlo.engine import MAX_RESAMPLES, resolve_workers
from pybsgof.montecarlo.progress import Progress
from pybsgof.montecarlo.streams import Rng, resolve_seed
from pybsgof.plots.candidates import estimators_of, held_values
from pybsgof.samples.designs import Design
from pybsgof.samples.sample import Sample

TEST_LEVEL = 0.05
FAR_BEHIND = 10
"""The distance in AIC from the best family beyond which another is not worth using."""
CLOSE = 2
"""A difference in AIC that is too small to choose by."""


class Life(NamedTuple):
    """An estimate with its interval, whose limits are NaN if it has none."""

    estimate: float
    lower: float = math.nan
    upper: float = math.nan
    method: str = "none"


@dataclass(frozen=True, eq=False)
class Candidate:
    """One family. `problem` says why it has no fit, or else no test."""

    estimator: Estimator
    fit: Fit | None = None
    b10: Life = Life(math.nan)  # noqa: RUF009
    test: GofResult | None = None
    problem: PybsgofError | None = None

    @property
    def name(self) -> str:
        """The family's name in options."""
        return self.estimator.space.family.name

    @property
    def depends_on_unit(self) -> bool:
        """Whether another unit of time would give another fit."""
        return self.fit is not None and UNIT_DEPENDENT in ranking_notes(self.fit)

    @property
    def title(self) -> str:
        """The family's name in a sentence."""
        held = held_values(self.estimator).removeprefix(", ")
        return self.estimator.space.family.title + (f" ({held})" if held else "")

    @cached_property
    def aic(self) -> float:
        """Akaike's criterion; infinite without a fit, or where it is not valid."""
        return self.fit.aic if self.fit and is_ranked(self.fit) else math.inf

    @property
    def pvalue(self) -> float:
        """The test's p-value; NaN without a test."""
        return self.test.pvalue if self.test else math.nan

    @property
    def outcome(self) -> str:
        """One of "no estimate", "not tested", "rejected" and "not rejected"."""
        if self.test is None:
            return "not tested" if self.fit else "no estimate"
        return "rejected" if self.pvalue <= TEST_LEVEL else "not rejected"

    @property
    def reason(self) -> str:
        """`problem`, without the advice that only a caller of `fit` can take."""
        sentences = re.split(r"(?<=\.) ", str(self.problem))
        return " ".join(text for text in sentences if not re.search("fixed=|^fit ", text))


@dataclass(frozen=True)
class Settings:
    """The checked options of a report."""

    asked: Estimator
    estimators: list[Estimator]
    level: float
    resolution: Any
    n_resamples: int
    seed: int
    workers: int

    @classmethod
    def of(
        cls,
        family: Any,
        families: Any,
        *,
        level: float,
        resolution: Any,
        n_resamples: int,
        rng: Rng,
        workers: int | None,
    ) -> "Settings":
        """Check a user's options, which are those of `write_report`."""
        estimators = estimators_of(DEFAULT_FAMILIES if families is None else families)
        asked = estimators_of(["bs" if family is None else family])[0]
        if asked not in estimators:
            if family is None:
                asked = estimators[0]
            else:
                estimators.append(asked)
        return cls(
            asked,
            estimators,
            probability(level, "level"),
            resolution,
            whole_number(n_resamples, "n_resamples", least=99, most=MAX_RESAMPLES),
            resolve_seed(rng),
            resolve_workers(workers),
        )


@dataclass(frozen=True, eq=False)
class Analysis:
    """The candidates, best AIC first, with the design that their tests simulate."""

    sample: Sample
    settings: Settings
    design: Design
    notes: tuple[str, ...]
    candidates: list[Candidate]

    @property
    def asked(self) -> Candidate:
        """The family that the verdict is about."""
        return next(one for one in self.candidates if one.estimator == self.settings.asked)

    @property
    def best(self) -> Candidate:
        """The family of the smallest AIC."""
        return self.candidates[0]

    def having(self, outcome: str) -> list[Candidate]:
        """The candidates with this outcome."""
        return [one for one in self.candidates if one.outcome == outcome]

    def notes_on(self, one: Candidate) -> list[str]:
        """What a reader should know of a family, beyond what holds for the data."""
        notes = [one.reason] if one.test is None else one.test.notes
        notes = [*(ranking_notes(one.fit) if one.fit else []), *notes]
        return [note for note in notes if note not in self.notes]

    @property
    def coarse(self) -> bool:
        """Whether the rounding is so coarse that AIC, which takes times as exact, misleads."""
        return any(one.test and COARSE_NOTE in one.test.notes for one in self.candidates)

    @cached_property
    def plausible(self) -> list[Candidate]:
        """The families that pass their test or, if none does, the untested ones near the best."""
        usable = [one for one in self.candidates if one.aic < math.inf or one is self.asked]
        near = [one for one in usable if not self.best.aic + FAR_BEHIND < one.aic < math.inf]
        passing = [one for one in usable if one.outcome == "not rejected"]
        return passing or [one for one in near if one.outcome == "not tested"]

    @property
    def chosen(self) -> Candidate:
        """The family that gives the B10 life: the one asked for, unless the data prefer another.

        Next comes the Weibull family, the usual choice, if AIC cannot tell it from the best. A
        fit that depends on the unit of time is the last resort.
        """
        pool = self.plausible or [one for one in self.candidates if one.aic < math.inf]
        if not pool:
            return self.best
        asked = self.asked
        pool = [one for one in pool if one is asked or not one.depends_on_unit] or pool
        close = self.coarse or not pool[0].aic + FAR_BEHIND < asked.aic < math.inf
        if asked in self.plausible and close:
            return asked
        usual = (one for one in pool if one.name == "weibull" and one.aic < pool[0].aic + CLOSE)
        return next(usual, pool[0])


def analyse(sample: Sample, settings: Settings) -> Analysis:
    """Fit and test every family. If none has an estimate, raise the asked-for one's error."""
    design, notes = design_with_rounding(sample, settings.resolution, (-math.inf, math.inf))
    candidates = []
    with Progress(len(settings.estimators), "Comparing families") as progress:
        for estimator in settings.estimators:
            candidates.append(_candidate(sample, estimator, settings))
            progress.advance()
    candidates.sort(key=lambda one: (one.fit is None, one.aic, one.estimator != settings.asked))
    analysis = Analysis(sample, settings, design, (*sample.notes, *notes), candidates)
    if analysis.best.aic == math.inf and analysis.asked.problem and not analysis.asked.fit:
        raise analysis.asked.problem
    return analysis


def _candidate(sample: Sample, estimator: Estimator, settings: Settings) -> Candidate:
    try:
        fit = fit_sample(sample, estimator)
    except PybsgofError as error:
        return Candidate(estimator, problem=error)
    b10 = _b10(fit, settings)
    try:
        test = run_test(
            sample,
            estimator,
            resolution=settings.resolution,
            n_resamples=settings.n_resamples,
            seed=settings.seed,
            workers=settings.workers,
        )
    except PybsgofError as error:
        return Candidate(estimator, fit, b10, problem=error)
    return Candidate(estimator, fit, b10, test)


def _b10(fit: Fit, settings: Settings) -> Life:
    try:
        table = fit.quantile(0.1, level=settings.level, rng=settings.seed, workers=settings.workers)
    except PybsgofError:
        return Life(float(fit.distribution.ppf(0.1)))
    return Life(*table.iloc[0][list(Life._fields)])
