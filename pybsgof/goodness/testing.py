"""`gof`: a goodness-of-fit test calibrated by simulating the sample's own design."""

import math
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from pybsgof.checks import whole_number
from pybsgof.distributions.family import Family
from pybsgof.errors import CalibrationWarning, EstimationError, PybsgofError
from pybsgof.estimation.fitting import fit_sample
from pybsgof.estimation.methods import Estimator
from pybsgof.estimation.result import Fit
from pybsgof.goodness import laio
from pybsgof.goodness.calibration import critical_value, monte_carlo_pvalues
from pybsgof.goodness.cautions import conservative_notes, replicate_notes, size_cautions
from pybsgof.goodness.preparation import prepare, score_data
from pybsgof.goodness.procedure import Procedure, Scores
from pybsgof.goodness.result import GofResult
from pybsgof.montecarlo.engine import MAX_RESAMPLES, resolve_workers
from pybsgof.montecarlo.streams import Rng, resolve_seed
from pybsgof.numerics import Array
from pybsgof.numerics.newton import Status
from pybsgof.samples.coerce import as_sample
from pybsgof.samples.sample import Sample

_STAGES = ((199, 0.2), (599, 0.1))
"""The samples after which a simulation may stop early, and the p-value that lets it."""


def gof(
    data: Any,
    family: Any = "bs",
    *,
    statistic: str | Sequence[str] = "combined",
    method: str = "mle",
    fixed: Mapping[str, float] | None = None,
    window: int | str | None = None,
    resolution: float | str = "auto",
    refit: bool = True,
    n_resamples: int = 9999,
    rng: Rng = None,
    workers: int | None = None,
) -> GofResult:
    """Test whether lifetimes follow a family of distributions.

    The family is fitted; samples are simulated from the fit under the data's own censoring and
    rounding; each is refitted, and its statistic computed, as for the data. The p-value is
    (1 + replicates at least as extreme) / (1 + replicates).

    Parameters
    ----------
    data : Sample, array_like, DataFrame or scipy.stats.CensoredData
        Lifetimes with any censoring, with or without late entry. The result names the design that
        was assumed; give another with ``Sample(..., design=)``.
    family : str, Family subclass or distribution
        A distribution with its parameters, such as ``BirnbaumSaunders(0.5, 2)``, is a fully
        specified null.
    statistic : str or list of str
        "combined" joins "kl" and "ad", or "ad" and "martingale" where the design has no "kl". The
        others are "kl" [1]_, "kl_park" [2]_, "ad", "cvm", "ks", "kuiper", "martingale",
        "ad_truncated", "cvm_truncated", "chen_balakrishnan", "chen_balakrishnan_cvm",
        "correlation", "nelson_aalen" [3]_ and "laio". A list is joined into one test by its
        smallest p-value. Where an estimated end of the support makes "ad" infinite, "combined"
        takes "cvm" instead. Left- and interval-censored data have "ad", which is their default,
        "cvm", "ks" and "kuiper" [4]_; late entry has these and "martingale".
    method, fixed
        How the data and every replicate are fitted, as in `fit`.
    window : int or "search", optional
        The half-width of the spacings in "kl" and "kl_park". The default depends on the number of
        failures. "search" takes the window up to 10 with the best 5 % critical value, as [1]_ does.
    resolution : "auto" or float
        The step to which times were rounded. "auto" finds it when the data have ties. 0 gives the
        textbook statistics.
    refit : bool
        False treats the estimates as known, as many papers do. The p-value is then far too large.
    n_resamples : int
        The number of simulated samples.
    rng : int or Generator, optional
        A seed gives one result whatever `workers` is.
    workers : int, optional
        Threads; by default the usable cores, up to 8.

    Returns
    -------
    GofResult

    Warns
    -----
    CalibrationWarning
        If the p-value may not hold its level. The result's notes say the same.

    References
    ----------
    .. [1] Mendonca, E. B. de. Testes de bondade de ajuste para distribuicao Birnbaum-Saunders
       baseados na informacao de Kullback-Leibler. MSc dissertation, UFCG.
    .. [2] Park, S. (2005). IEEE Transactions on Reliability 54, 22-26.
    .. [3] Saldana Zepeda, D. P. (2008). Una prueba de bondad de ajuste para la distribucion Pareto
       en presencia de censura Tipo II. MSc thesis, Colegio de Postgraduados.
    .. [4] Czado, C., Gneiting, T. and Held, L. (2009). Predictive model assessment for count data.
       Biometrics 65, 1254-1261.

    Examples
    --------
    >>> from pybsgof import datasets
    >>> gof(datasets.load("wood_beams"), "bs", rng=1).pvalue < 0.05
    True

    Units that were inspected at five ages, of which 35 never failed:

    >>> ages = [0, 10, 20, 30, 40, 50, np.inf]
    >>> inspected = Sample.interval(ages[:-1], ages[1:], count=[2, 9, 15, 20, 19, 35])
    >>> [gof(inspected, name, rng=1).pvalue < 0.05 for name in ("weibull", "exponential")]
    [False, True]
    """
    result = run_test(
        as_sample(data),
        Estimator.of(family, method, fixed),
        statistic=statistic,
        window=window,
        resolution=resolution,
        refit=refit,
        n_resamples=n_resamples,
        seed=resolve_seed(rng),
        workers=workers,
    )
    for caution in result.cautions:
        warnings.warn(caution, CalibrationWarning, stacklevel=2)
    return result


def run_test(
    sample: Sample,
    estimator: Estimator,
    *,
    statistic: str | Sequence[str] = "combined",
    window: Any = None,
    resolution: float | str = "auto",
    refit: bool = True,
    n_resamples: int,
    seed: int,
    workers: int | None,
    fit: Fit | None = None,
    stop_early: bool = False,
) -> GofResult:
    """`gof`, without the warnings. `fit` is the estimator's fit to the sample, if it is known."""
    n_resamples = whole_number(n_resamples, "n_resamples", most=MAX_RESAMPLES)
    workers = resolve_workers(workers)
    fit = fit or fit_sample(sample, estimator)
    space = estimator.space
    searching = isinstance(window, str) and window == "search"
    applied = estimator if refit else Estimator.of(fit.distribution)
    prepared = prepare(fit, applied, statistic, 1 if searching else window, resolution)
    procedure, design, block, law, notes = prepared
    if searching:
        procedure = _search_window(procedure, law, n_resamples, seed, workers)
    observed, remarks = score_data(procedure, block, fit.distribution)
    notes += remarks

    if stop_early:
        null = _simulate_in_stages(procedure, law, observed.values[0], n_resamples, seed, workers)
    else:
        null = procedure.simulate(law, n_resamples, seed=seed, workers=workers)
    kept = null.status != Status.UNDEFINED
    if not kept.any():
        raise EstimationError("No simulated sample had enough failures to be fitted and tested.")
    cautions = size_cautions(design, fit, null.status, refit)
    if not space.free and _was_fitted_here(sample, fit.distribution):
        cautions.append(
            "Known-parameter p-value: this distribution is the maximum likelihood fit of these "
            "very data, so the p-value is too large, often by far. Pass its family instead."
        )
    notes += replicate_notes(procedure, null.status) + conservative_notes(procedure, design, fit)
    textbook = design is sample.design and not applied.space.fixed and applied.method == "mle"
    if textbook and procedure.part_names == ["laio"]:
        notes.append(laio.asymptotic_note(observed.values[0, 0]))
    prepared = prepared._replace(procedure=procedure)
    return GofResult._from_scores(
        fit, prepared, observed.values[0], null, seed=seed, notes=notes, cautions=cautions
    )


def _was_fitted_here(sample: Sample, law: Family) -> bool:
    """Whether a fully specified distribution equals the sample's own fit, to six digits."""
    try:
        held = {key: law.params[key] for key, item in law.parameters.items() if item.constant}
        estimator = Estimator.of(type(law), "mle", held)
        own = fit_sample(sample, estimator).params
    except PybsgofError:
        return False
    return bool(estimator.space.free) and all(
        math.isclose(own[key], value, rel_tol=1e-5) for key, value in law.params.items()
    )


def _search_window(
    procedure: Procedure, law: Family, n_resamples: int, seed: int, workers: int
) -> Procedure:
    """Choose, from a simulation of its own, the window whose 5 % point is nearest a perfect fit."""
    part = next(part for part in procedure.parts if part.window)
    windows = range(1, min(10, procedure.widest_window) + 1)
    trial = replace(procedure, parts=tuple(part._replace(window=w) for w in windows))
    values, status = trial.simulate(law, max(n_resamples, 999), seed=seed + 1, workers=workers)
    scores = trial.orient(values[status != Status.UNDEFINED])
    best = windows[np.argmin([critical_value(column, 0.05, True) for column in scores.T])]
    parts = tuple(part._replace(window=best) if part.window else part for part in procedure.parts)
    return replace(procedure, parts=parts)


def _simulate_in_stages(
    procedure: Procedure, law: Family, observed: Array, most: int, seed: int, workers: int
) -> Scores:
    """Stop once the p-value is clearly large (Besag and Clifford 1991, looking at fixed stages).

    The p-value holds every level a: the bounds fall from stage to stage, so a p-value below a
    implies that the first stage whose bound is at most a gave one below a too.
    """
    parts: list[Scores] = []
    done = 0
    for count, bound in [*((n, bound) for n, bound in _STAGES if n < most), (most, 0.0)]:
        own_seed = seed + 2 * len(parts)
        parts.append(procedure.simulate(law, count - done, seed=own_seed, workers=workers))
        null, done = Scores(*map(np.concatenate, zip(*parts, strict=True))), count
        values = procedure.orient(null.values[null.status != Status.UNDEFINED])
        clear = monte_carlo_pvalues(procedure.orient(observed), values)[1] >= bound
        if clear and 2 * len(values) > count:
            break
    return null
