"""The report on one sample."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from pybsgof.errors import DataError, EstimationError
from pybsgof.estimation.fitting import fit_sample
from pybsgof.estimation.methods import Estimator
from pybsgof.estimation.result import Fit
from pybsgof.goodness.envelope import has_envelope, simulate_envelope
from pybsgof.goodness.ranking import ranking_notes
from pybsgof.goodness.resolution import design_with_rounding
from pybsgof.plots.candidates import BEST_SHOWN, draw_fits
from pybsgof.plots.canvas import capital
from pybsgof.plots.fits import fit_bounds, law_label
from pybsgof.plots.positions import has_points
from pybsgof.plots.probability import Series, life_name, probability_plot
from pybsgof.report import lives, wording
from pybsgof.report.analysis import Analysis, Candidate, Model, candidate, fit_test, in_unit
from pybsgof.report.content import Content, Plot
from pybsgof.report.estimates import Estimates, Subject
from pybsgof.report.settings import Settings
from pybsgof.samples.sample import Sample

_PERCENTILES = (0.01, 0.05, 0.1, 0.5, 0.9)
_MOST_RESAMPLES = 499
_FURTHER_RESAMPLES = 399
"""The default size of the tests of the further families, which are slow to fit."""
_ENVELOPE = (
    "If the distribution is right, each point lies inside the envelope 95 times in 100, so a few "
    "outside are normal. The envelope checks the fit; it is not a confidence bound."
)
_NULL = (
    "The test statistic for samples that do follow the distribution, and for these data. A line "
    "in the hatched part rejects the distribution."
)
_CAPTIONS = {
    "survival": "The fraction still working, from the data alone and from the leading fits.",
    "probability": "The leading fits, on a scale that stretches the early failures.",
    "hazard": "The rate at which the surviving units fail. A rising rate means wear-out.",
    "density": "The distribution of the failure times, and each fitted density.",
}


def sample_content(sample: Sample, settings: Settings) -> Content:
    """Compare the families on a sample, and estimate its life."""
    sample = in_unit(sample, settings.unit)
    everywhere = (-math.inf, math.inf)
    design, notes = design_with_rounding(sample, settings.resolution, everywhere, cells=True)
    attempt = partial(_candidate, sample, settings)
    analysis = Analysis(sample, settings, (*sample.notes, *notes), [])
    analysis = analysis.extended(settings.estimators, attempt)
    if settings.default_families:
        size = _FURTHER_RESAMPLES if settings.stop_early else settings.n_resamples
        attempt = partial(_candidate, sample, replace(settings, n_resamples=size))
        analysis = analysis.extended(_further_families(analysis), attempt)
    fit, estimates = analysis.chosen.result, Estimates(settings, sample)
    estimates.add_lives(Subject.of("", fit), _PERCENTILES)
    estimates.add_parameters("", fit)
    estimates.notes += [note for note in fit.notes if note not in sample.notes]
    analysis.adopt(estimates, "")
    remarks = [lives.basis(analysis), lives.spread(analysis), lives.reach(analysis)]
    tested = next((one.test for one in analysis.candidates if one.test), None)
    parts = [part.statistic.title for part in tested._procedure.parts] if tested else []
    plots, tests = list(_plots(analysis, estimates)), wording.test_method(settings, parts)
    if further := [one for one in analysis.candidates if one.estimator not in settings.estimators]:
        tests += (
            f" No usual family described these data, so {wording.listing(further)} were also "
            f"tried, with up to {size:,} samples each."
        )
    return Content(analysis, estimates, capital(str(design)), [""], remarks, plots, tests)


def _candidate(sample: Sample, settings: Settings, estimator: Estimator) -> Candidate:
    def model() -> Model:
        fit = fit_sample(sample, estimator)
        return Model.of(fit, ranking_notes(fit))

    def skip(fit: Fit) -> None:
        raise DataError("Its test is slow with intervals. Name the family to have it tested.")

    aside = settings.default_families and estimator != settings.asked
    if aside and sample.right is not None and estimator.space.family.endpoint:
        return candidate(estimator, settings, model, skip, None)
    test = partial(fit_test, settings=settings)
    return candidate(estimator, settings, model, test, lambda fit: fit.quantile)


def _further_families(analysis: Analysis) -> list[Estimator]:
    """More families, if the usual ones fail or put the life out of reach.

    A limited population needs failures that have stopped well before the observation did, and a
    threshold needs exact times. Neither can mend a sample that mixes populations.
    """
    sample = analysis.sample
    if analysis.plausible and not lives.is_remote(analysis.chosen.life(0.1), sample):
        return []
    times = (sample.time if sample.right is None else sample.right)[sample.event]
    late = sample.count[sample.event] @ (times > lives.last_time(sample) / 2)
    names = []
    if sample.n_censored and late <= 0.1 * sample.n_failures:
        names += ["limited_weibull", "limited_lognormal"]
    elif sample.right is None and sample.entry is None:
        names += ["weibull3", "lognormal3", "normal"]
    further = [] if sample._cautions else [Estimator.of(name) for name in names]
    return [estimator for estimator in further if estimator not in analysis.settings.estimators]


def _plots(analysis: Analysis, estimates: Estimates) -> Iterator[Plot]:
    sample, settings = analysis.sample, analysis.settings
    points = has_points(sample)
    if points:
        yield _bounds_plot(analysis.chosen.result, estimates)
    featured = dict.fromkeys([analysis.asked, analysis.chosen])
    leading = dict.fromkeys([analysis.chosen, *featured, *analysis.plausible, *analysis.candidates])
    fits = [one.result for one in leading if one.model][:BEST_SHOWN]
    kinds = ["survival", "probability"] if points and len(fits) > 1 else ["survival"]
    exact = sample.right is None and sample.entry is None and sample.n_failures
    for kind in [*kinds, "hazard", "density"] if exact else [*kinds, "hazard"]:
        yield Plot(partial(draw_fits, sample=sample, fits=fits, kind=kind), _CAPTIONS[kind])
    for one in featured:
        if one.test and has_envelope(one.result):
            yield from _envelope_plot(one, settings)
        if one.test:
            yield Plot(one.test.plot, _NULL)


def _bounds_plot(fit: Fit, estimates: Estimates) -> Plot:
    settings, marks = estimates.settings, estimates.marks("")
    marks = [mark for mark in marks if not lives.is_remote(mark, fit.sample)]
    bounds = fit_bounds(fit, [mark.probability for mark in marks], settings.level)
    series = Series(law_label(fit.distribution), fit.distribution, None, bounds, marks)
    caption = "If the distribution is right, the points follow the line."
    if bounds:
        caption += " The shaded band gives pointwise, two-sided confidence bounds for the line."
    if marks and not np.isnan(marks[0].lower):
        caption += f" The bar shows the limits of {life_name(marks[0].probability)} in the table."
    return Plot(partial(probability_plot, sample=fit.sample, series=[series]), caption)


def _envelope_plot(one: Candidate, settings: Settings) -> Iterator[Plot]:
    fit, size = one.result, min(settings.n_resamples, _MOST_RESAMPLES)
    try:
        envelope = simulate_envelope(
            fit,
            one.test.design,
            level=0.95,
            n_resamples=size,
            rng=settings.seed,
            workers=settings.workers,
        )
    except (DataError, EstimationError):  # Too few of the simulated samples have a fit.
        return
    series = [Series(law_label(fit.distribution), fit.distribution)]
    draw = partial(probability_plot, sample=fit.sample, series=series, envelope=envelope)
    yield Plot(draw, _ENVELOPE)
