"""The report on a regression."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from pybsgof.errors import CalibrationWarning, DataError, PybsgofError, ignoring
from pybsgof.estimation.methods import Estimator
from pybsgof.plots.life_stress import condition_name, condition_series, life_stress_lines
from pybsgof.plots.life_stress import life_stress_plot as draw_lines
from pybsgof.plots.probability import grouped_probability_plot
from pybsgof.regression.api import fit_model
from pybsgof.regression.data import ModelData
from pybsgof.regression.formulas.columns import column
from pybsgof.regression.model import Regression
from pybsgof.report import lives, wording
from pybsgof.report.analysis import Analysis, Candidate, Model, candidate, in_unit
from pybsgof.report.content import Content, Plot
from pybsgof.report.estimates import BEST, QUICK, Estimates, Subject
from pybsgof.report.settings import Settings
from pybsgof.results import number
from pybsgof.samples.columns import as_frame
from pybsgof.syntax import in_command, option

_MOST_CONDITIONS = 8
_RESAMPLES = 499
"""The default size of the tests and the envelope. A regression's test cannot stop early."""
_CAPTIONS = {
    "lines": "The fitted life at each level. A runout is a unit that had not failed when stopped.",
    "fit": "The observed lives, and the quantiles of the fitted regression.",
    "levels": (
        "If the regression is right, the points of each condition follow its line. A slope that "
        "differs between conditions suggests that the scatter changes with them."
    ),
    "residuals": (
        "If the regression is right, the residuals show no trend and an even scatter. Where most "
        "units are censored, only the lowest residuals are seen as failures."
    ),
    "envelope": "If the family is right, each residual lies inside the envelope 95 times in 100.",
}


def regression_content(data: ModelData, at: Any, notes: Any, settings: Settings) -> Content:
    """Compare the families on a regression, and estimate the life at the covariates `at`."""
    sample = in_unit(data._frame.sample, settings.unit)
    data = replace(data, _frame=replace(data._frame, sample=sample))
    new = _conditions(data, at)
    tests = replace(settings, n_resamples=_RESAMPLES, stop_early=False)
    tests = tests if settings.stop_early else settings
    attempt = partial(_candidate, data, new.iloc[:1], tests)
    known = tuple(dict.fromkeys([*notes, *data.notes]))
    analysis = Analysis(sample, tests, known, [], "regression")
    analysis = analysis.extended(settings.estimators, attempt)
    model, estimates = analysis.chosen.result, Estimates(settings, sample)
    labels = [condition_name(row) for row in new.to_dict("records")]
    for index, label in enumerate(labels):
        methods = QUICK if at is None and index else BEST
        estimates.add_lives(_subject(label, model, new.iloc[[index]]), (0.1, 0.5), methods)
    estimates.notes = [note for note in estimates.notes if "lie beyond those" not in note]
    estimates.add_parameters("", model)
    estimates.notes += [note for note in model.notes if note not in known]
    analysis.adopt(estimates, labels[0])
    shown = labels[:1] if at is None else labels
    remarks = [lives.basis(analysis), lives.spread(analysis), _reach(data, new, at)]
    return Content(
        analysis,
        estimates,
        f"Regression {data.formula}; {sample.n_failures:,} failures among {sample.n:,} units",
        shown,
        remarks,
        list(_plots(model, new.iloc[: 0 if at is None else None], estimates, tests)),
        wording.test_method(tests, ["Anderson-Darling and martingale, on the residuals"])
        + " The test checks the family. Judge the form of the trend by the plots.",
        subjects="Condition",
    )


def _conditions(data: ModelData, at: Any) -> pd.DataFrame:
    """The covariates to estimate at. By default they are the data's own, longest lives first."""
    known = data.table
    if known.columns.empty:
        raise DataError(f"The formula has no covariate. Leave out {option('formula')}.")
    if at is None:
        ages = pd.Series(
            np.log(np.abs(data._frame.sample._units.middle[0]) + 1e-300),
            index=known.index[data.count > 0],
        )
        rows = known[data.count > 0].reset_index(drop=True)
        means = ages.reset_index(drop=True).groupby([rows[name] for name in rows], observed=True)
        order = np.argsort(-means.transform("mean").to_numpy(), kind="stable")
        distinct = rows.iloc[order].drop_duplicates()
        few = len(distinct) <= _MOST_CONDITIONS
        return distinct if few else distinct.iloc[[0, len(distinct) // 2, -1]]
    records = isinstance(at, list | tuple) and all(isinstance(row, Mapping) for row in at)
    given = pd.DataFrame(list(at)) if records else as_frame(at)
    new = pd.DataFrame({name: column(given, name) for name in known}).drop_duplicates()
    if not 0 < len(new) <= _MOST_CONDITIONS:
        raise DataError(
            f"{option('at')} takes 1 to {_MOST_CONDITIONS} conditions; got {len(new):,}."
        )
    data._at(new)  # Refuses an unknown level before the work.
    return new


def _subject(label: str, model: Regression, new: pd.DataFrame) -> Subject:
    return Subject(
        label,
        partial(model.quantile, new=new),
        lambda time, **options: model.reliability(new, time=time, **options),
        partial(model.mean_life, new),
    )


def _candidate(
    data: ModelData, new: pd.DataFrame, settings: Settings, estimator: Estimator
) -> Candidate:
    def test(model: Regression) -> Any:
        with ignoring(CalibrationWarning):  # The result has the same cautions.
            return model.gof(
                resolution=settings.resolution,
                n_resamples=settings.n_resamples,
                rng=settings.seed,
                workers=settings.workers,
            )

    return candidate(
        estimator,
        settings,
        lambda: Model.of(fit_model(data, estimator.space)),
        test,
        lambda model: partial(model.quantile, new=new),
    )


def _reach(data: ModelData, new: pd.DataFrame, at: Any) -> str:
    if at is None:
        values = new.to_dict("records")[0]
        pairs = ",".join(f"{name}={number(value)}" for name, value in values.items())
        example = option("at", pairs if in_command() else values)
        return f"For the life at a condition of use, give its covariates, as in {example}."
    known = data.table.select_dtypes("number")
    outside = [
        f"{name} was tested from {wording.figure(low)} to {wording.figure(high)} only"
        for name, low, high in zip(known, known.min(), known.max(), strict=True)
        if not new[name].between(low, high).all()
    ]
    if not outside:
        return ""
    return (
        f"This is an extrapolation: {'; '.join(outside)}. The limits assume that the formula "
        "still holds beyond that range, which the data cannot check."
    )


def _plots(
    model: Regression, new: pd.DataFrame, estimates: Estimates, settings: Settings
) -> Iterator[Plot]:
    share = settings.quantiles[0]
    if lines := life_stress_lines(model, new, share, settings.level):
        yield Plot(partial(draw_lines, model=model, lines=lines), _CAPTIONS["lines"])
    else:
        yield Plot(model.plot, _CAPTIONS["fit"])
    if series := condition_series(model, new, estimates.marks, settings.level):
        draw = partial(grouped_probability_plot, series=series, title="by condition")
        yield Plot(draw, _CAPTIONS["levels"], large=True)
    try:
        model.residuals()
        yield Plot(partial(model.plot, "residuals"), _CAPTIONS["residuals"])
        size = min(settings.n_resamples, _RESAMPLES)
        with ignoring(CalibrationWarning):
            envelope = model.envelope(n_resamples=size, rng=settings.seed, workers=settings.workers)
    except PybsgofError as error:
        estimates.notes.append(f"A plot of the residuals is left out. {error}")
    else:
        yield Plot(envelope.plot, _CAPTIONS["envelope"])
