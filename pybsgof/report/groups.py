"""The reports on groups and on failure modes, which fit one family to each part of the data."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from pybsgof.errors import CalibrationWarning, EstimationError, PybsgofError, ignoring
from pybsgof.estimation.methods import Estimator
from pybsgof.goodness.ranking import ranking_notes
from pybsgof.groups.by_group import GroupFits, group_fits, separate_fits
from pybsgof.groups.by_mode import mode_fits
from pybsgof.groups.parts import PartFits
from pybsgof.montecarlo.resampling import Resampling
from pybsgof.numerics import Array
from pybsgof.plots.canvas import literal
from pybsgof.plots.fits import fit_bounds
from pybsgof.plots.parts import parts_plot
from pybsgof.plots.positions import has_points, positions
from pybsgof.plots.probability import Series, confidence_bounds, grouped_probability_plot
from pybsgof.report import lives, wording
from pybsgof.report.analysis import (
    TEST_LEVEL,
    Analysis,
    Candidate,
    Model,
    candidate,
    fit_test,
    in_unit,
)
from pybsgof.report.content import Content, Plot
from pybsgof.report.estimates import BEST, QUICK, Estimates, Subject
from pybsgof.report.settings import Settings
from pybsgof.samples.sample import Sample

_WHOLE = "All modes together"
_MOST_SHOWN = 8
"""Of more parts than this, the plots show those with the most failures, and limits are quick."""
_MOST_BANDS = 3


class _JointTest(NamedTuple):
    """The tests of the parts, joined by Bonferroni's rule."""

    pvalue: float
    mc_error: float
    notes: tuple[str, ...]
    cautions: tuple[str, ...]


def labelled_content(
    sample: Sample, labels: Array, kind: str, column: Any, settings: Settings
) -> Content:
    """Compare the families on the groups (`kind` "by") or the failure modes ("mode")."""
    sample, part = in_unit(sample, settings.unit), "group" if kind == "by" else "failure mode"
    results = [_fits(sample, labels, kind, estimator) for estimator in settings.estimators]
    attempt = partial(_candidate, settings, results, part)
    analysis = Analysis(sample, settings, sample.notes, []).extended(settings.estimators, attempt)
    chosen, estimates = analysis.chosen.result, Estimates(settings, sample)
    whole = kind == "mode" and not chosen.unfitted
    if whole:
        estimates.add_lives(Subject.of(_WHOLE, chosen), (0.1, 0.5))
        analysis.adopt(estimates, _WHOLE)
    methods = BEST if len(chosen.fits) <= _MOST_SHOWN else QUICK
    names = {
        name: f"{column} = {name}" if kind == "by" else f"{name} alone" for name in chosen.fits
    }
    for name, one in chosen.fits.items():
        estimates.add_lives(Subject.of(names[name], one), (0.1, 0.5), methods)
        estimates.add_parameters(names[name], one, methods)
    estimates.notes += [
        f"{names[n]}: {note}" for n, one in chosen.fits.items() for note in one.notes
    ]
    findings = [_homogeneity(sample, labels, analysis)] if kind == "by" else []
    findings += [f"The {part} {name} has no fit. {why}" for name, why in chosen.unfitted.items()]
    shown = sorted(chosen.fits, key=lambda name: -chosen.fits[name].sample.n_failures)
    shown = [name for name in chosen.fits if name in shown[:_MOST_SHOWN]]
    remarks = [lives.basis(analysis), lives.spread(analysis), _remark(analysis, kind, shown)]
    count = f"{len(chosen._samples):,} {part}{'' if len(chosen._samples) == 1 else 's'}"
    return Content(
        analysis,
        estimates,
        f"{count} by {column!r}; {sample.n_failures:,} failures among {sample.n:,} units",
        [_WHOLE] * whole + [names[name] for name in shown],
        remarks,
        list(_plots(chosen, {name: names[name] for name in shown}, part, whole, estimates)),
        wording.test_method(settings, [f"those of the combined test, for each {part}"])
        + f" A family's p-value is the smallest over the {part}s, times their number "
        "(Bonferroni), and its AIC is the sum of theirs.",
        [text for text in findings if text],
        part.capitalize(),
    )


def _fits(sample: Sample, labels: Array, kind: str, one: Estimator) -> PartFits | PybsgofError:
    try:
        if kind == "by":
            return separate_fits(sample, labels, one)
        return mode_fits(sample, labels, one.space.family, one.space.fixed or None)
    except PybsgofError as error:
        return error


def _fittable(results: list[PartFits | PybsgofError]) -> list[str]:
    """The parts on which the families are compared: the most that a family with a shape fits."""

    def merit(result: PartFits) -> tuple[bool, int]:
        return len(next(iter(result.fits.values())).stderr) > 1, len(result.fits)

    fitted = [result for result in results if isinstance(result, PartFits)]
    return list(max(fitted, key=merit).fits) if fitted else []


def _candidate(
    settings: Settings, results: list[Any], part: str, estimator: Estimator
) -> Candidate:
    result, common = results[settings.estimators.index(estimator)], _fittable(results)

    def model() -> Model:
        if isinstance(result, PybsgofError):
            raise result
        for name in (name for name in common if name not in result.fits):
            raise EstimationError(f"The {part} {name} has no fit. {result.unfitted[name]}")
        fits = [result.fits[name] for name in common]
        size, loglik = len(fits) * len(estimator.space.free), sum(fit.loglik for fit in fits)
        notes = [note for fit in fits for note in ranking_notes(fit)]
        aic, bic = (penalty * size - 2 * loglik for penalty in (2, math.log(result.sample.n)))
        return Model(result, {}, loglik, aic, bic, notes)

    whole = hasattr(result, "quantile") and not result.unfitted
    test = partial(_joint_test, names=common, part=part, settings=settings)
    return candidate(estimator, settings, model, test, (lambda r: r.quantile) if whole else None)


def _joint_test(result: PartFits, names: list[str], part: str, settings: Settings) -> _JointTest:
    """Bonferroni's rule needs no independence, which the tests of failure modes lack."""
    least = math.ceil(2 * len(names) / TEST_LEVEL)  # Fewer samples could never reject.
    settings = replace(settings, n_resamples=max(settings.n_resamples, least))
    tests, errors = {}, {}
    for name in names:
        try:
            tests[name] = fit_test(result.fits[name], settings)
        except PybsgofError as error:
            errors[name] = error
    if not tests:
        raise next(iter(errors.values()))
    worst = min(tests, key=lambda name: tests[name].pvalue)
    pvalue = min(1.0, len(tests) * tests[worst].pvalue)
    cautions = tuple(f"For the {part} {n}: {c}" for n, t in tests.items() for c in t.cautions)
    notes = [f"The {part} {name} is not tested. {error}" for name, error in errors.items()]
    if pvalue <= TEST_LEVEL:
        notes.append(f"The fit is poorest for the {part} {worst}.")
    return _JointTest(pvalue, len(tests) * tests[worst].mc_error, (*notes, *cautions), cautions)


def _homogeneity(sample: Sample, labels: Array, analysis: Analysis) -> str:
    settings = analysis.settings
    options = Resampling(settings.n_resamples, settings.seed, settings.workers)
    with ignoring(CalibrationWarning):
        groups: GroupFits = group_fits(sample, labels, analysis.chosen.estimator, options)
    if math.isnan(groups.pvalue):
        return " ".join(groups._own_notes())
    text = "The groups differ"
    if groups.pvalue > TEST_LEVEL:
        text = "The data show no clear difference between the groups"
    test = f"likelihood ratio test of one common {analysis.chosen.title} distribution"
    return " ".join(
        [f"{text} (p = {wording.p_text(groups.pvalue)}, {test}).", *groups._own_notes()]
    )


def _remark(analysis: Analysis, kind: str, shown: list[str]) -> str:
    fits, texts = analysis.chosen.result.fits, []
    if kind == "mode":
        texts.append(
            "The life of one mode alone is what a unit would have if the other modes were "
            "removed. That assumes that the modes are independent, which the data cannot confirm."
        )
    if len(shown) < len(fits):
        texts.append(f"The {len(shown)} with the most failures are shown; the tables have all.")
    return " ".join(texts)


def _plots(
    result: Any, names: Mapping[str, str], part: str, whole: bool, estimates: Estimates
) -> Iterator[Plot]:
    level, series = estimates.settings.level, []
    fits = {name: result.fits[name] for name in names}
    for name, fit in fits.items():
        one = Series(literal(name, 30), fit.distribution, fit.sample)
        if not whole and len(fits) <= _MOST_BANDS and has_points(fit.sample):
            marks = [m for m in estimates.marks(names[name]) if not lives.is_remote(m, fit.sample)]
            bounds = fit_bounds(fit, [mark.probability for mark in marks], level)
            one = one._replace(bounds=bounds, quantiles=marks)
        series.append(one)
    if whole:
        marks = estimates.marks(_WHOLE)
        reach = [*positions(result.sample, result.distribution).probability]
        reach += [mark.probability for mark in marks]
        bounds = confidence_bounds(result.quantile, series[0].law, np.array(reach), level)
        series.append(Series(_WHOLE, result.distribution, None, bounds, marks))
    if any(has_points(fit.sample) for fit in fits.values()):
        draw = partial(grouped_probability_plot, series=series, title=f"by {part}")
        yield Plot(draw, f"If the family is right, the points of each {part} follow its line.")
    captions = {
        "survival": f"The fraction still working for each {part}, from the data and the fit.",
        "hazard": f"The fitted failure rate of each {part}. A rising rate means wear-out.",
    }
    for quantity, caption in captions.items():
        yield Plot(partial(parts_plot, sample=result.sample, fits=fits, kind=quantity), caption)
