"""The families of a report, each fitted and tested, and the choice among them."""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Any, NamedTuple

from pybsgof.errors import PybsgofError
from pybsgof.estimation.methods import Estimator
from pybsgof.estimation.result import Fit
from pybsgof.goodness.ranking import UNIT_DEPENDENT, UNRANKED
from pybsgof.goodness.resolution import COARSE_NOTE
from pybsgof.goodness.testing import run_test
from pybsgof.montecarlo.progress import Progress
from pybsgof.plots.candidates import held_values
from pybsgof.report.estimates import QUICK, Estimates, Life, Question, answer, lives
from pybsgof.report.settings import Settings
from pybsgof.samples.sample import Sample

TEST_LEVEL = 0.05
FAR_BEHIND = 10
"""The distance in AIC from the best family beyond which another is not worth using."""
CLOSE = 2
"""A difference in AIC that is too small to choose by."""


class Model(NamedTuple):
    """A fitted result, with the numbers by which it is ranked and the notes on those."""

    result: Any
    params: dict[str, float]
    loglik: float
    aic: float
    bic: float
    notes: Sequence[str] = ()

    @classmethod
    def of(cls, result: Any, notes: Sequence[str] = ()) -> "Model":
        """The model of a fit or a regression."""
        return cls(result, result.params, result.loglik, result.aic, result.bic, notes)


@dataclass(frozen=True, eq=False)
class Candidate:
    """One family. `problem` says why it has no model, or else no test.

    `test` has the ``pvalue``, ``mc_error``, ``notes`` and ``cautions`` of a `GofResult`.
    """

    estimator: Estimator
    model: Model | None = None
    quantiles: dict[float, Life] = field(default_factory=dict)
    test: Any = None
    problem: PybsgofError | None = None

    @property
    def name(self) -> str:
        """The family's name in options."""
        return self.estimator.space.family.name

    @property
    def title(self) -> str:
        """The family's name in a sentence."""
        held = held_values(self.estimator).removeprefix(", ")
        return self.estimator.space.family.title + (f" ({held})" if held else "")

    @property
    def result(self) -> Any:
        """The fit, the regression or the like; None without an estimate."""
        return self.model and self.model.result

    @property
    def depends_on_unit(self) -> bool:
        """Whether another unit of time would give another fit."""
        return self.model is not None and UNIT_DEPENDENT in self.model.notes

    @property
    def aic(self) -> float:
        """Akaike's criterion; infinite without a fit, or where it is not valid."""
        return self.model.aic if self.model and UNRANKED not in self.model.notes else math.inf

    @property
    def pvalue(self) -> float:
        """The test's p-value; NaN without a test."""
        return float(self.test.pvalue) if self.test else math.nan

    @property
    def outcome(self) -> str:
        """One of "no estimate", "not tested", "rejected" and "not rejected"."""
        if self.test is None:
            return "not tested" if self.model else "no estimate"
        return "rejected" if self.pvalue <= TEST_LEVEL else "not rejected"

    @property
    def reason(self) -> str:
        """`problem`, without the advice that only a caller of `fit` can take."""
        sentences = re.split(r"(?<=\.) ", str(self.problem))
        return " ".join(text for text in sentences if not re.search("fixed=|--fixed|^fit ", text))

    def life(self, share: float) -> Life:
        """A quantile of the report's main subject."""
        return self.quantiles.get(share, Life(math.nan))


@dataclass(frozen=True, eq=False)
class Analysis:
    """The candidates, best AIC first. `noun` is what each is: "distribution" or "regression"."""

    sample: Sample
    settings: Settings
    notes: tuple[str, ...]
    candidates: list[Candidate]
    noun: str = "distribution"

    @property
    def asked(self) -> Candidate:
        """The family that the verdict is about."""
        return next(one for one in self.candidates if one.estimator == self.settings.asked)

    @property
    def best(self) -> Candidate:
        """The family of the smallest AIC."""
        return self.candidates[0]

    @property
    def unit(self) -> str:
        """The unit of time, if one is known."""
        return self.sample._unit or ""

    def having(self, outcome: str) -> list[Candidate]:
        """The candidates with this outcome."""
        return [one for one in self.candidates if one.outcome == outcome]

    def notes_on(self, one: Candidate) -> list[str]:
        """What a reader should know of a family, beyond what holds for the data."""
        notes = [one.reason] if one.test is None else one.test.notes
        notes = [*(one.model.notes if one.model else []), *notes]
        return [note for note in dict.fromkeys(notes) if note not in self.notes]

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

    @cached_property
    def chosen(self) -> Candidate:
        """The family that gives the estimates: the one asked for, unless the data prefer another.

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

    def extended(
        self, estimators: Sequence[Estimator], attempt: Callable[[Estimator], Candidate]
    ) -> "Analysis":
        """Try more families. If none at all has an estimate, raise the asked-for one's error."""
        candidates = list(self.candidates)
        with Progress(len(estimators), "Comparing families") as progress:
            for estimator in estimators:
                candidates.append(attempt(estimator))
                progress.advance()
        asked = self.settings.asked
        candidates.sort(key=lambda one: (one.model is None, one.aic, one.estimator != asked))
        analysis = replace(self, candidates=candidates)
        if analysis.best.aic == math.inf and analysis.asked.problem and not analysis.asked.model:
            raise analysis.asked.problem
        return analysis

    def adopt(self, estimates: Estimates, label: str) -> None:
        """Give the chosen family's row the more accurate limits of the tables."""
        for share in {0.1, self.settings.quantiles[0]}:
            if life := estimates.life(label, share):
                self.chosen.quantiles[share] = life


def candidate(
    estimator: Estimator,
    settings: Settings,
    fit: Callable[[], Model],
    test: Callable[[Any], Any],
    quantile: Callable[[Any], Question] | None,
) -> Candidate:
    """Fit a family, test the result, and take its B10 life and the life that was asked for."""
    try:
        model = fit()
    except PybsgofError as error:
        return Candidate(estimator, problem=error)
    shares, found = sorted({0.1, settings.quantiles[0]}), {}
    if quantile is not None:
        question = partial(quantile(model.result), shares)
        try:
            table = answer(question, settings, (*QUICK, None), settings.side)
            found = dict(zip(shares, lives(table), strict=True))
        except PybsgofError:  # With every parameter held, there are no limits.
            if isinstance(model.result, Fit):
                found = {q: Life(float(model.result.distribution.ppf(q))) for q in shares}
    try:
        return Candidate(estimator, model, found, test(model.result))
    except PybsgofError as error:
        return Candidate(estimator, model, found, problem=error)


def fit_test(fit: Fit, settings: Settings) -> Any:
    """The test of one fit, as `compare` makes it."""
    return run_test(
        fit.sample,
        fit._estimator,
        fit=fit,
        resolution=settings.resolution,
        n_resamples=settings.n_resamples,
        stop_early=settings.stop_early,
        seed=settings.seed,
        workers=settings.workers,
    )


def in_unit(sample: Sample, unit: str | None) -> Sample:
    """The sample with another unit of time for its labels, if one is given."""
    labelled = sample._with_notes()
    vars(labelled)["_unit"] = unit or sample._unit
    return labelled
