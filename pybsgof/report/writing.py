"""`write_report`: from lifetimes to a page on disk."""

import os
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from pybsgof.errors import DataError
from pybsgof.estimation.methods import Estimator
from pybsgof.io.writing import write_csv
from pybsgof.montecarlo.streams import Rng
from pybsgof.report import output, page
from pybsgof.report.analysis import Settings, analyse
from pybsgof.report.result import Report
from pybsgof.results import plain
from pybsgof.samples.coerce import as_sample
from pybsgof.samples.sample import Sample

_TITLE = "Life data report"
_LONGEST = {"title": 300, "unit": 40}


def write_report(
    data: Any,
    path: str | os.PathLike[str],
    *,
    family: Any = None,
    families: Sequence[Any] | None = None,
    title: str | None = None,
    unit: str | None = None,
    level: float = 0.95,
    resolution: float | str = "auto",
    n_resamples: int = 1999,
    rng: Rng = None,
    workers: int | None = None,
) -> Report:
    """Write one HTML page: the verdict, the B10 life, the families compared, and plots.

    The page has no scripts and loads nothing. The fits and tests are those of `compare`, and the
    intervals those of `Fit.quantile`. The B10 life comes from `family` if it passes its test at
    the 5 % level and is within 10 of the best AIC among those that pass, and otherwise from that
    best one.

    Parameters
    ----------
    data : Sample, array_like, DataFrame or scipy.stats.CensoredData
        The lifetimes. A Sample from `read` brings its account of the file to the page.
    path : str or path
        The file to write. An earlier .html file is replaced once the new page is complete; any
        other existing file is refused.
    family : str or Family subclass, optional
        The family that the verdict is about: by default "bs", or the first of `families` if they
        leave it out.
    families : list, optional
        The candidates, as in `compare`. `family` is added to them.
    title, unit : str, optional
        The page's heading, and the unit of time, such as "hours".
    level : float
        The confidence level of the B10 intervals.
    resolution, n_resamples, rng, workers
        As in `gof`.

    Returns
    -------
    Report

    Raises
    ------
    DataError
        If `path` cannot be written, which is found before any work.
    EstimationError
        If no family has an estimate.
    """
    target = output.writable_page(path)
    settings = Settings.of(
        family,
        families,
        level=level,
        resolution=resolution,
        n_resamples=n_resamples,
        rng=rng,
        workers=workers,
    )
    given = {
        "family": None if family is None else _spelled(settings.asked),
        "families": None if families is None else list(map(_spelled, settings.estimators)),
        "title": title,
        "unit": unit,
        "level": settings.level,
        "resolution": plain(resolution),
        "n_resamples": settings.n_resamples,
        "rng": settings.seed,
    }
    options = "".join(f", {key}={value!r}" for key, value in given.items() if value is not None)
    call = f"pybsgof.write_report(data, {os.path.basename(os.fsdecode(path))!r}{options})"
    return publish(as_sample(data), settings, target, title=title, unit=unit, command=call)


def _spelled(estimator: Estimator) -> Any:
    """A family as it is written in a call."""
    name, fixed = estimator.space.family.name, estimator.space.fixed
    return (name, {key: float(value) for key, value in fixed.items()}) if fixed else name


def publish(
    sample: Sample,
    settings: Settings,
    target: Path,
    *,
    title: str | None,
    unit: str | None,
    command: str,
    csv: Path | None = None,
) -> Report:
    """Analyse, and write the page and any `csv` table to places that have been checked."""
    title, unit = _text(title, "title") or _TITLE, _text(unit, "unit")
    analysis = analyse(sample, settings)
    report = Report._of(analysis, unit)
    content = page.render(analysis, title=title, unit=unit, command=command).encode()
    writers: dict[Path, Callable[[Path], Any]] = {target: lambda draft: draft.write_bytes(content)}
    if csv is not None:
        params = [", ".join(f"{k}={v!r}" for k, v in row.items()) for row in report.table["params"]]
        writers[csv] = lambda draft: write_csv(report.table.assign(params=params), draft)
    output.replace_files(writers)
    return report


def _text(value: Any, name: str) -> str:
    if not isinstance(value, str | None):
        raise DataError(f"{name} must be text; got {type(value).__name__}.")
    if value and len(value) > _LONGEST[name]:
        raise DataError(f"{name} takes up to {_LONGEST[name]} characters; got {len(value):,}.")
    return " ".join((value or "").split())
