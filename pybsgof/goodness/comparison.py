"""`compare`: candidate families side by side."""

import math
from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from typing import Any

import pandas as pd

from pybsgof.checks import choose, whole_number
from pybsgof.errors import DataError, PybsgofError
from pybsgof.estimation.fitting import fit_sample
from pybsgof.estimation.methods import METHODS, Estimator
from pybsgof.goodness.cautions import CONSERVATIVE
from pybsgof.goodness.ranking import is_ranked, ranking_notes
from pybsgof.goodness.resolution import COARSE_NOTE, design_with_rounding
from pybsgof.goodness.statistics import statistic_names
from pybsgof.goodness.testing import run_test
from pybsgof.montecarlo.engine import MAX_RESAMPLES, resolve_workers
from pybsgof.montecarlo.progress import Progress
from pybsgof.montecarlo.streams import Rng, resolve_seed
from pybsgof.samples.coerce import as_sample
from pybsgof.samples.sample import Sample
from pybsgof.syntax import option

DEFAULT_FAMILIES = (
    *("bs", "bs_logistic", "weibull", "lognormal", "gamma", "loglogistic", "exponential"),
    *("pareto", "power_lindley", "inverse_power_lindley"),
)
MOST_RESAMPLES = 1999
"""The samples for each family, unless its simulation stops early."""
_COLUMNS = ["family", "params", "loglik", "aic", "delta_aic", "bic", "pvalue", "mc_error", "note"]


def compare(
    data: Any,
    families: Sequence[Any] | None = None,
    *,
    statistic: str | Sequence[str] = "combined",
    method: str = "mle",
    resolution: float | str = "auto",
    n_resamples: int | None = None,
    rng: Rng = None,
    workers: int | None = None,
    formula: str | None = None,
    formulas: Mapping[str, str] | None = None,
    **columns: Any,
) -> pd.DataFrame:
    """Fit and test several families, and rank them by Akaike's criterion.

    AIC says which candidate is best; the p-value says whether a candidate is adequate at all.
    AIC is not valid for a family whose range ends at an estimated point, such as the Pareto
    family. Its row follows the ranked ones, and has no ``delta_aic``.

    Parameters
    ----------
    data : Sample, array_like, DataFrame or scipy.stats.CensoredData
        The lifetimes.
    families : list, optional
        Names, Family classes, distributions, or pairs of a family and its fixed parameters, such as
        ``("bs_t", {"df": 4})``. The default is ten common lifetime families.
    statistic, method, resolution, rng, workers
        As in `gof`.
    n_resamples : int, optional
        The number of simulated samples. With it and the same seed, a row's p-value is that of
        `gof`. By default up to 1,999 are simulated, and a family's simulation stops early once its
        p-value is clearly above 0.05 (Besag and Clifford 1991). That p-value is still valid, and
        ``mc_error`` shows its larger error.
    formula, formulas, **columns
        As in `regress`, to compare the families of a regression on the table `data`. The default
        families are then six that have a scale, and no simulation stops early.

    Returns
    -------
    DataFrame
        One row per family, best first, with ``family, params, loglik, aic, delta_aic, bic, pvalue,
        mc_error, note``. A family that cannot be fitted or tested keeps its row, with the reason
        in ``note``. ``attrs`` holds the seed, the design and notes on the data.

    Examples
    --------
    >>> from pybsgof import datasets
    >>> table = compare(datasets.load("aluminium_31kpsi"), ["exponential", "bs"], rng=1)
    >>> table["family"].tolist(), (table["pvalue"] < 0.05).tolist()
    (['bs', 'exponential'], [False, True])
    """
    method = choose(method, METHODS, "method")
    if formula is None:
        for name in [*columns, *(["formulas"] if formulas else [])]:
            raise DataError(f"{option(name)} needs a formula. Without one, give it to read.")
        sample = as_sample(data)
        row_of: Any = partial(_row, sample, method)
    else:
        from pybsgof.regression import api, comparison

        if method != "mle":
            raise DataError("A regression is fitted by maximum likelihood only.")
        model = api.model_data(formula, data, columns, formulas)
        sample, row_of = model._frame.sample, partial(comparison.model_row, model)
        families = comparison.FAMILIES if families is None else families
    candidates = _candidates(families)
    # Any family takes "cvm", so only a mistake in the list raises here. Each row tries `method`.
    names = [Estimator.of(family, "cvm", fixed).space.family.name for family, fixed in candidates]
    if not names:
        raise DataError("families is empty.")
    statistic = statistic_names(statistic)
    design, notes = design_with_rounding(sample, resolution, (-math.inf, math.inf), cells=True)
    if method != "mle":
        notes.append(f"AIC and BIC are taken at the {method!r} estimates, not at the maximum.")
    most = MOST_RESAMPLES if n_resamples is None else n_resamples
    options: dict[str, Any] = {
        "statistic": statistic,
        "resolution": resolution,
        "n_resamples": whole_number(most, "n_resamples", most=MAX_RESAMPLES),
        "stop_early": n_resamples is None and formula is None,
        "seed": resolve_seed(rng),
        "workers": resolve_workers(workers),
    }
    rows = []
    with Progress(len(names), "Comparing families") as progress:
        for name, (family, fixed) in zip(names, candidates, strict=True):
            rows.append({"family": name} | row_of(family, fixed, options))
            progress.advance()
    table = pd.DataFrame(rows, columns=_COLUMNS)
    ranked = table["aic"].where([row.get("ranked", False) for row in rows])
    table["delta_aic"] = ranked - ranked.min()
    table = table.sort_values(["delta_aic", "aic"], ignore_index=True)
    table.attrs = {
        "design": str(design),
        "formula": formula,
        "n_resamples": options["n_resamples"],
        "stop_early": options["stop_early"],
        "seed": options["seed"],
        "cautions": sample._cautions,
        "notes": (*(sample.notes if formula is None else model.notes), *notes),
    }
    return table


def _candidates(families: Any) -> list[tuple[Any, Any]]:
    """Each family with its fixed parameters, whether one family is given or many."""
    if families is None:
        families = DEFAULT_FAMILIES
    elif isinstance(families, Mapping):
        families = families.items()
    elif isinstance(families, str) or _is_pair(families) or not isinstance(families, Iterable):
        families = [families]
    return [tuple(item) if _is_pair(item) else (item, None) for item in families]


def _is_pair(item: Any) -> bool:
    two = isinstance(item, tuple | list) and len(item) == 2
    return two and isinstance(item[1], Mapping | pd.Series | None)


def _row(
    sample: Sample, method: str, family: Any, fixed: Any, options: dict[str, Any]
) -> dict[str, Any]:
    row: dict[str, Any] = {"params": {}}
    notes = []
    try:
        estimator = Estimator.of(family, method, fixed)
        fit = fit_sample(sample, estimator)
        row |= {"params": fit.params, "loglik": fit.loglik, "aic": fit.aic, "bic": fit.bic}
        row["ranked"], notes = is_ranked(fit), ranking_notes(fit)
        test = run_test(sample, estimator, fit=fit, **options)
    except PybsgofError as error:
        return row | {"note": " ".join([*notes, str(error)])}
    notes += [*test.cautions, *[f"{CONSERVATIVE}."] * test.conservative]
    if COARSE_NOTE in test.notes:
        notes.append(
            "The rounding is coarse for this distribution, and its AIC takes the times as exact. "
            "For a reliable ranking, enter the rounding cells as intervals."
        )
    if test.n_at_limit:
        notes.append(
            f"{test.n_at_limit:,} simulated samples had no finite estimate, so the limiting "
            "distribution was used."
        )
    if test.n_failed:
        notes.append(f"{test.n_failed:,} simulated samples had too few failures or no estimate.")
    return row | {"pvalue": test.pvalue, "mc_error": test.mc_error, "note": " ".join(notes)}
