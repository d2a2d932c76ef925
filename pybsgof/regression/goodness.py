"""A bootstrap test of a fitted regression, by the distribution of its residuals."""

import warnings
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from pybsgof.checks import choose, probability
from pybsgof.distributions import Exponential
from pybsgof.errors import CalibrationWarning, DataError
from pybsgof.goodness import calibration
from pybsgof.goodness.cautions import FEW_UNPLANNED, NOISY, conservative_because, tie_cautions
from pybsgof.goodness.resolution import design_with_rounding
from pybsgof.goodness.statistics import STATISTICS, statistics_for
from pybsgof.montecarlo.resampling import Resampling
from pybsgof.numerics import Array
from pybsgof.numerics.newton import Status
from pybsgof.regression.estimator import RegressionFit
from pybsgof.regression.residuals import block_residuals
from pybsgof.results import Result, note_lines, number, paragraph, text_table
from pybsgof.samples.block import Block
from pybsgof.samples.per_unit import PerUnit, group_stops
from pybsgof.samples.rounding import Rounded
from pybsgof.samples.units import UnitBlock, group_numbers, sorted_block
from pybsgof.syntax import option

if TYPE_CHECKING:
    from pybsgof.regression.model import Regression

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
    _model: "Regression"
    _grid: Rounded | None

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

    def verdict(self, level: float = 0.05) -> str:
        """The outcome at a significance level, in plain words."""
        level, size = probability(level, "level"), self.null_distribution.size
        model, where = f"the {self._model._title} regression", f"at the {100 * level:g} % level"
        if level * (size + 1) < 1:
            return (
                f"Too few samples were simulated to decide {where}. Increase "
                f"{option('n_resamples')}."
            )
        if self.pvalue <= level:
            return f"The data reject {model} {where} (p = {self.pvalue:.2g})."
        return f"The data do not reject {model} {where} (p = {self.pvalue:.2g})."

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
            paragraph("Verdict", self.verdict()),
            f"Simulation: {self.n_resamples:,} samples, seed {self.seed}",
        ]
        return "\n".join([*lines, *note_lines(self.notes)])

    def _content(self) -> dict[str, Any]:
        keys = "name statistic pvalue mc_error table resolution n_resamples n_failed seed notes"
        content = {key: getattr(self, key) for key in [*keys.split(), "cautions"]}
        return content | {"verdict": self.verdict()}


def residual_distances(fit: RegressionFit, names: Sequence[str]) -> Array:
    """A column for each statistic of each sample's Cox-Snell residuals."""
    units, traits = fit.block, fit.design._traits
    if traits.intervals or traits.entry:  # Their statistics take units as they are.
        statistics = statistics_for(fit.space.family, fit.design)
        return np.column_stack([statistics[name].function(units, fit.law) for name in names])
    hazard = block_residuals(fit, "cox_snell")
    if units.count is None and units.failed.all():
        block = Block(np.sort(hazard, axis=-1))
    else:
        block = sorted_block(hazard, units.failed, units.weight)
    return np.column_stack([STATISTICS[name].function(block, Exponential()) for name in names])


def _failures_apart(block: UnitBlock) -> UnitBlock:
    """One sample with a column for each failure."""
    if block.count is None:
        return block
    columns = np.repeat(
        np.arange(block.count.size), np.where(block.failed, block.count, 1)[0].astype(int)
    )
    return replace(block, count=np.where(block.failed, 1.0, block.count)).columns(columns)


def bootstrap_gof(
    model: "Regression", statistic: Any, resolution: Any, options: Resampling
) -> RegressionGof:
    """Score the data, and simulated samples that are censored, rounded and refitted alike."""
    fit, space, sample = model._core, model._core.estimator.space, model._frame.sample
    _require_testable(fit)
    names, block = _names(statistic, statistics_for(space.family, fit.design)), fit.block
    block = block if block.has_intervals else _failures_apart(block)
    recorded, notes = design_with_rounding(sample, resolution, space.family.data_range(space.fixed))
    grid = recorded if isinstance(recorded, Rounded) else None
    scored = replace(fit, block=block)
    if grid is not None:
        scored, status = fit.refitted(grid._spread_units(block), fit.law)
        if status[0] != Status.CONVERGED:
            raise DataError(
                f"Rounded to steps of {grid.resolution:g}, the data have no fit to test."
            )
    measure = partial(residual_distances, names=names)
    with np.errstate(all="ignore"):
        observed = measure(scored)[0]
    drawn = fit.refits(measure, options, design=PerUnit(recorded, fit.block))
    notes += [*_censoring_notes(fit, names), *drawn.account()]
    null = drawn.kept
    pvalues, joint, smallest = calibration.monte_carlo_pvalues(observed, null)
    columns = {
        "statistic": observed,
        "pvalue": pvalues,
        "mc_error": calibration.mc_error(pvalues, len(null)),
        "critical_value": [calibration.critical_value(column, 0.05, True) for column in null.T],
    }
    cautions = () if grid is None else tuple(_cautions(fit, sample.failures, grid))
    for caution in cautions:
        warnings.warn(caution, CalibrationWarning, stacklevel=3)
    single = len(names) == 1
    return RegressionGof(
        statistic=float(observed[0] if single else pvalues.min()),
        pvalue=joint,
        null_distribution=null[:, 0] if single else smallest,
        table=pd.DataFrame(columns, pd.Index(names, name="name")),
        resolution=recorded._traits.resolution,
        n_resamples=len(null) + drawn.lost,
        n_failed=drawn.lost,
        seed=drawn.seed,
        notes=(*notes, *cautions),
        cautions=cautions,
        _model=model,
        _grid=grid,
    )


def _names(statistic: Any, usable: Collection[str]) -> list[str]:
    names: list[str] = []
    known = [name for name in RESIDUAL_STATISTICS if name in usable]
    for spelled in statistic if isinstance(statistic, list | tuple) and statistic else [statistic]:
        name = choose(spelled, ("combined", *known), "statistic")
        names += [part for part in _COMBINED if part in known] if name == "combined" else [name]
    return list(dict.fromkeys(names))


def _require_testable(fit: RegressionFit) -> None:
    """Refuse data of which the fit absorbs all that a statistic could see."""
    block, least = fit.block, len(fit.estimator.space.free) + 1
    if not fit.design._traits.parametric:
        raise DataError(f"These data ({fit.design}) are too many to simulate for a test.")
    if block.failures[0] < least:
        raise DataError(
            f"Too few failures: a test of this model needs at least {least}, and there are "
            f"{block.failures[0]:.0f}."
        )
    if block.has_intervals:
        limits = np.append(block.left[0], block.right[0])
        cells = np.column_stack([np.tile(group_numbers(block.x[0]), 2), limits])
        if (count := len(np.unique(cells[(limits != 0) & np.isfinite(limits)], axis=0))) < least:
            raise DataError(
                f"Too few cells: a test of this model needs at least {least} different inspection "
                f"times over all groups, and there are {count}."
            )


def _censoring_notes(fit: RegressionFit, names: Sequence[str]) -> Iterator[str]:
    """What the simulation assumes of the censoring, and where that costs the test its level."""
    traits, failures = fit.design._traits, fit.block.failures[0]
    if traits.intervals:
        yield f"The simulation assumes this design: {fit.design}."
    elif traits.random and fit.estimator.space.size > 1:
        if group_stops(fit.block) is None:
            yield (
                "The censoring times are taken to be unrelated to the covariates. If they follow "
                "them, the p-value is approximate."
            )
        else:
            yield "Units with equal covariates are taken to have been stopped at one set time."
    few = not traits.planned and failures < 10
    noisy = (
        traits.censoring == "random"
        and failures <= 0.8 * fit.design.n
        and "martingale" not in names
    )
    yield from conservative_because({FEW_UNPLANNED: few, NOISY: noisy})


def _cautions(fit: RegressionFit, failures: Array, grid: Rounded) -> Iterator[str]:
    yield from tie_cautions(failures, grid)
    space, law = fit.estimator.space, fit.law.at(fit.block.x[:, fit.block.failed[0]])
    with np.errstate(all="ignore"):
        scatter = space.scatter(law) * (1.0 if space.scale.additive else law.median())
    if grid.resolution >= _COARSE * np.quantile(scatter, 0.25):
        yield (
            f"The p-value is approximate: a step of {grid.resolution:g} exceeds the scatter of the "
            "shorter lives, and the fit that is simulated does not allow for that."
        )
