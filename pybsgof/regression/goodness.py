"""A bootstrap test of a fitted regression, by the distance of its residuals from their law."""

import math
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from pybsgof.checks import choose, probability
from pybsgof.errors import CalibrationWarning, DataError
from pybsgof.goodness import calibration
from pybsgof.goodness.cautions import FEW_UNPLANNED, NOISY, conservative_because, tie_cautions
from pybsgof.goodness.statistics import STATISTICS
from pybsgof.numerics import Array
from pybsgof.regression.bootstrap import Resampling, resample
from pybsgof.regression.censoring import AsObserved, AtTime
from pybsgof.regression.data import ModelData
from pybsgof.regression.fitting import BlockFit, fit_block
from pybsgof.regression.inference import Inference
from pybsgof.regression.residuals import block_residuals
from pybsgof.regression.rounding import Rounding
from pybsgof.results import Result, note_lines, number, text_table
from pybsgof.samples.block import Block
from pybsgof.samples.rounding import Rounded

RESIDUAL_STATISTICS = ("ad", "cvm", "ks", "kuiper", "martingale")
_COMBINED = ("ad", "martingale")
_COARSE = 1.0
"""A step above this many standard deviations of the shorter lives biases the fit too much."""


@dataclass(frozen=True, repr=False, eq=False)
class RegressionGof(Result):
    """A goodness-of-fit test, from `Regression.gof`.

    Attributes
    ----------
    statistic : float
        The statistic, which is large for a poor fit; for a combined test, the smallest p-value of
        its parts.
    pvalue : float
        The chance of a misfit this large if the model is right.
    null_distribution : ndarray
        `statistic` in each simulated sample that has a fit.
    table : DataFrame
        A row for each part, with its ``statistic``, ``pvalue``, ``mc_error`` and 5 %
        ``critical_value``.
    resolution : float
        The step to which the times were taken to be rounded, or 0.
    n_resamples, n_failed : int
        The samples simulated, and those without a fit.
    notes, cautions : tuple of str
        What a reader should know, and those notes that say why the p-value may not hold its level.
    """

    kind = "regression_gof"

    statistic: float
    pvalue: float
    null_distribution: Array
    table: pd.DataFrame
    resolution: float
    n_resamples: int
    n_failed: int
    seed: int
    notes: tuple[str, ...]
    cautions: tuple[str, ...]
    _model: Inference

    @property
    def name(self) -> str:
        """The statistic's name, or "combined"."""
        return str(self.table.index[0]) if len(self.table) == 1 else "combined"

    @property
    def _title(self) -> str:
        return "Combined" if self.name == "combined" else STATISTICS[self.name].title

    @property
    def mc_error(self) -> float:
        """The Monte Carlo standard error of `pvalue`."""
        return float(calibration.mc_error(self.pvalue, self.null_distribution.size))

    def critical_value(self, level: float = 0.05) -> float:
        """The value of `statistic` beyond which the test rejects at `level`."""
        level = probability(level, "level")
        return calibration.critical_value(self.null_distribution, level, self.name != "combined")

    def plot(self, *, ax: Any = None) -> Any:
        """Draw the null distribution and the observed value, and return the matplotlib Axes."""
        from pybsgof.plots.nulls import regression_gof_plot

        return regression_gof_plot(self, ax)

    def summary(self) -> str:
        parts = [(STATISTICS[name].title, *row[:3]) for name, *row in self.table.itertuples()]
        if len(parts) > 1:
            parts.append(("Combined (smallest p)", self.statistic, self.pvalue, self.mc_error))
        rows = [(title, value, number(p, 4), number(error, 2)) for title, value, p, error in parts]
        lines = [
            "Goodness of fit of the regression's residuals",
            text_table(["test", "statistic", "p-value", "Monte Carlo error"], rows),
            f"Simulation: {self.n_resamples:,} samples, seed {self.seed}",
        ]
        return "\n".join([*lines, *note_lines(self.notes)])

    def _content(self) -> dict[str, Any]:
        keys = "name statistic pvalue mc_error table resolution n_resamples n_failed seed notes"
        return {key: getattr(self, key) for key in [*keys.split(), "cautions"]}


def residual_distances(fit: BlockFit, names: Sequence[str]) -> Array:
    """A column for each statistic of each row's residuals under the kernel; NaN without a fit."""
    z, failed = block_residuals(fit, "kernel"), fit.standardized.block.failed
    z[~fit.converged] = 0.0
    if failed is None:
        block = Block(np.sort(z, axis=-1))
    else:
        order = np.lexsort((~failed, z), axis=-1)
        events = np.take_along_axis(failed, order, axis=-1).astype(float)
        block = Block(np.take_along_axis(z, order, axis=-1), events, 1 - events)
    with np.errstate(all="ignore"):
        values = np.column_stack([STATISTICS[name].function(block, fit.kernel) for name in names])
    return np.where(fit.converged[:, None], values, np.nan)


def bootstrap_gof(
    model: Inference, statistic: Any, resolution: Any, options: Resampling
) -> RegressionGof:
    """Score the data, and simulated samples that are censored, rounded and refitted alike."""
    data, fit = model.data, model.fit
    names, rounding = _names(statistic), Rounding.of(data, resolution)
    _require_spare_failures(data)
    measure = partial(residual_distances, names=names)
    observed = measure(fit_block(rounding.spread(data.block), fit.kernel))[0]
    if np.isnan(observed).any():
        raise DataError(f"Rounded to steps of {rounding.step:g}, the data have no fit to test.")
    drawn = resample(data, fit, measure, options, len(names), least=1, record=rounding.spread)
    null = drawn.values
    pvalues, joint, smallest = calibration.monte_carlo_pvalues(observed, null)
    columns = {
        "statistic": observed,
        "pvalue": pvalues,
        "mc_error": calibration.mc_error(pvalues, len(null)),
        "critical_value": [calibration.critical_value(column, 0.05, True) for column in null.T],
    }
    cautions = tuple(_cautions(data, fit, rounding.grid))
    for caution in cautions:
        warnings.warn(caution, CalibrationWarning, stacklevel=3)
    single = len(names) == 1
    return RegressionGof(
        statistic=float(observed[0] if single else pvalues.min()),
        pvalue=joint,
        null_distribution=null[:, 0] if single else smallest,
        table=pd.DataFrame(columns, pd.Index(names, name="name")),
        resolution=rounding.step,
        n_resamples=len(null) + drawn.lost,
        n_failed=drawn.lost,
        seed=drawn.seed,
        notes=(*rounding.notes, *_censoring_notes(data, names), *drawn.notes, *cautions),
        cautions=cautions,
        _model=model,
    )


def _names(statistic: Any) -> list[str]:
    names: list[str] = []
    for spelled in statistic if isinstance(statistic, list | tuple) and statistic else [statistic]:
        name = choose(spelled, ("combined", *RESIDUAL_STATISTICS), "statistic")
        names += _COMBINED if name == "combined" else [name]
    return list(dict.fromkeys(names))


def _require_spare_failures(data: ModelData) -> None:
    """With one failure to spare, the fit absorbs all that a statistic could see."""
    failures, least = int(data.event.sum()), data.x.shape[1] + 2
    if failures < least:
        raise DataError(
            f"Too few failures: a test of this model needs at least {least}, and there are "
            f"{failures}."
        )


def _censoring_notes(data: ModelData, names: Sequence[str]) -> Iterator[str]:
    """What the simulation assumes of the censoring, and where that costs the test its level."""
    censoring = data.censoring
    if isinstance(censoring, AsObserved) and data.x.shape[1] > 1:
        if np.isnan(censoring.stops).all():
            yield (
                "The censoring times are taken to be unrelated to the covariates. If they follow "
                "them, the p-value is approximate."
            )
        else:
            yield "Units with equal covariates are taken to have been stopped at one set time."
    few = isinstance(censoring, AsObserved | AtTime) and data.event.sum() < 10
    noisy = isinstance(censoring, AsObserved) and data.event.mean() <= 0.8
    yield from conservative_because(
        {FEW_UNPLANNED: few, NOISY: noisy and "martingale" not in names}
    )


def _cautions(data: ModelData, fit: BlockFit, grid: Rounded | None) -> Iterator[str]:
    if grid is None:
        return
    yield from tie_cautions(data.time[data.event], grid)
    log_median = np.quantile(data.block.linear(fit.coefficients)[0, data.event], 0.25)
    if math.log(grid.resolution / (_COARSE * fit.alpha[0])) >= log_median:
        yield (
            f"The p-value is approximate: a step of {grid.resolution:g} exceeds the scatter of the "
            "shorter lives, and the fit that is simulated does not allow for that."
        )
