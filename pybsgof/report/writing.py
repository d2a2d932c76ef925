"""`write_report`: from lifetimes to a page on disk."""

import os
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from pybsgof.errors import DataError
from pybsgof.estimation.methods import Estimator
from pybsgof.groups.parts import labelled
from pybsgof.io.reading import read
from pybsgof.io.writing import write_csv
from pybsgof.montecarlo.streams import Rng
from pybsgof.regression.api import model_data
from pybsgof.report import output, page
from pybsgof.report.content import Content
from pybsgof.report.groups import labelled_content
from pybsgof.report.regression import regression_content
from pybsgof.report.result import Report
from pybsgof.report.settings import Settings, kind_of
from pybsgof.report.single import sample_content
from pybsgof.results import plain
from pybsgof.samples.coerce import as_sample
from pybsgof.samples.columns import as_frame, is_table


def write_report(
    data: Any,
    path: str | os.PathLike[str],
    *,
    family: Any = None,
    families: Sequence[Any] | None = None,
    quantile: float | Sequence[float] = 0.1,
    reliability: float | Sequence[float] | None = None,
    by: str | None = None,
    mode: str | None = None,
    formula: str | None = None,
    formulas: Mapping[str, str] | None = None,
    at: Any = None,
    title: str | None = None,
    unit: str | None = None,
    level: float = 0.95,
    side: str = "both",
    resolution: float | str = "auto",
    n_resamples: int | None = None,
    rng: Rng = None,
    workers: int | None = None,
    **columns: Any,
) -> Report:
    """Write one HTML page: the verdict, the life with its confidence limits, tables and plots.

    The page has no scripts and loads nothing. The fits and tests are those of `compare`, and the
    limits those of `Fit.quantile`. The estimates come from `family` if it passes its test at the
    5 % level and is within 10 of the best AIC among those that pass. Otherwise they come from that
    best one, or from the Weibull family if it is within 2 of it.

    Parameters
    ----------
    data : Sample, array_like, DataFrame or scipy.stats.CensoredData
        The lifetimes. A Sample from `read` brings its account of the file to the page. With `by`,
        `mode` or `formula`, it is a table.
    path : str or path
        The file to write. An earlier .html file is replaced once the new page is complete; any
        other existing file is refused.
    family : str or Family subclass, optional
        The family that the verdict is about. The default is "bs", or "weibull" for groups and
        failure modes, or the first of `families` if they leave that out.
    families : list, optional
        The candidates, as in `compare`. `family` is added to them.
    quantile : float or list
        The fractions failed whose lives are wanted: 0.1 is the B10 life. The first is the headline.
    reliability : float or list, optional
        The times at which the reliability is wanted.
    by, mode : str, optional
        The column of groups, as in `fit_groups`, or of failure modes, as in `fit_modes`.
    formula, formulas : optional
        A regression, as in `regress`.
    at : dict, list of dict or DataFrame, optional
        The covariates at which a regression's life is wanted, such as ``{"stress": 24}``.
    title, unit : str, optional
        The page's heading, and the unit of time. By default the unit is that of the table's header.
    level : float
        The confidence level of the limits.
    side : {"both", "lower", "upper"}
        "lower" gives one-sided lower bounds of the lives and the reliabilities.
    resolution, n_resamples, rng, workers
        As in `compare`.
    **columns
        For a table, the options of `read` that say what its columns mean, such as ``event``.

    Returns
    -------
    Report

    Raises
    ------
    DataError
        If `path` cannot be written, which is found before any work.
    EstimationError
        If no family has an estimate.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> from pybsgof import datasets
    >>> coupons = datasets.load("aluminium_31kpsi")
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     page = pathlib.Path(folder, "coupons.html")
    ...     report = write_report(coupons, page, families=["bs", "exponential"], rng=1)
    >>> report.table["outcome"].tolist()
    ['not rejected', 'rejected']
    """
    target = output.writable_page(path)
    model = {"by": by, "mode": mode, "formula": formula, "formulas": formulas, "at": at}
    options: dict[str, Any] = {"quantile": quantile, "reliability": reliability}
    options |= {"title": title, "unit": unit}
    options |= {"level": level, "side": side, "resolution": resolution, "n_resamples": n_resamples}
    kind = kind_of(**model)
    choice: dict[str, Any] = {
        "family": family,
        "families": families,
        "rng": rng,
        "workers": workers,
    }
    settings = Settings.of(kind, **choice, **options)
    if (kind != "sample" or columns) and not is_table(data):
        name = next(iter(columns)) if kind == "sample" else kind
        raise DataError(f"With {name}=, data must be a table; got {type(data).__name__}.")
    if kind == "sample":
        content = sample_content(read(data, **columns) if columns else as_sample(data), settings)
    elif kind == "formula":
        prepared = model_data(formula, table := as_frame(data), columns, formulas)
        content = regression_content(prepared, at, table.attrs.get("notes", ()), settings)
    else:
        parts = labelled(data, kind, model[kind], columns)
        content = labelled_content(*parts, kind, model[kind], settings)
    given = {
        "family": None if family is None else _spelled(settings.asked),
        "families": None if families is None else list(map(_spelled, settings.estimators)),
        **plain(model | columns | options),
        "rng": settings.seed,
    }
    defaults = write_report.__kwdefaults__ or {}
    words = (f", {key}={value!r}" for key, value in given.items() if value != defaults.get(key))
    call = f"pybsgof.write_report(data, {os.path.basename(os.fsdecode(path))!r}{''.join(words)})"
    return publish(content, target, call)


def _spelled(estimator: Estimator) -> Any:
    """A family as it is written in a call."""
    name, fixed = estimator.space.family.name, estimator.space.fixed
    return (name, {key: float(value) for key, value in fixed.items()}) if fixed else name


def publish(content: Content, target: Path, command: str, csv: Path | None = None) -> Report:
    """Write the page, and any `csv` table, to places that have been checked."""
    report, text = Report._of(content), page.render(content, command).encode()
    writers: dict[Path, Callable[[Path], Any]] = {target: lambda draft: draft.write_bytes(text)}
    if csv is not None:
        params = [", ".join(f"{k}={v!r}" for k, v in row.items()) for row in report.table["params"]]
        writers[csv] = lambda draft: write_csv(report.table.assign(params=params), draft)
    output.replace_files(writers)
    return report
