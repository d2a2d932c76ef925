"""A bootstrap test of a fitted regression, by the distance of its residuals from their law."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from pybsgof.checks import choose, probability
from pybsgof.goodness.statistics import STATISTICS
from pybsgof.numerics import Array
from pybsgof.regression.block import RegressionBlock
from pybsgof.regression.bootstrap import Resampling, exceedance, resample
from pybsgof.regression.data import ModelData
from pybsgof.regression.fitting import BlockFit, fit_block
from pybsgof.regression.residuals import block_residuals
from pybsgof.results import Result, note_lines, number
from pybsgof.samples.block import Block

EDF_STATISTICS = ("ad", "cvm", "ks", "kuiper")


def residual_distance(fit: BlockFit, statistic: str) -> Array:
    """One of `EDF_STATISTICS` for each row's residuals under the kernel; NaN without a fit."""
    z, failed = block_residuals(fit, "kernel"), fit.standardized.block.failed
    z[~fit.converged] = 0.0
    if failed is None:
        block = Block(np.sort(z, axis=-1))
    else:
        order = np.lexsort((~failed, z), axis=-1)
        events = np.take_along_axis(failed, order, axis=-1).astype(float)
        block = Block(np.take_along_axis(z, order, axis=-1), events, 1 - events)
    with np.errstate(all="ignore"):
        return np.where(fit.converged, STATISTICS[statistic].function(block, fit.kernel), np.nan)


@dataclass(frozen=True, repr=False, eq=False)
class RegressionGof(Result):
    """A goodness-of-fit test, from `Regression.gof`.

    Attributes
    ----------
    name : str
        The statistic's name, such as "ad".
    statistic, pvalue : float
        Its value, which is large for a poor fit, and its bootstrap p-value.
    null_distribution : ndarray
        Its values in the simulated samples that have a fit.
    """

    kind = "regression_gof"

    name: str
    statistic: float
    pvalue: float
    null_distribution: Array
    n_resamples: int
    seed: int
    notes: tuple[str, ...]

    def critical_value(self, level: float = 0.05) -> float:
        """The value above which the p-value is at most `level`; infinite if it never is."""
        null = np.append(np.sort(self.null_distribution), np.inf)
        return float(null[-1 - min(int(probability(level, "level") * null.size), null.size - 1)])

    def plot(self, *, ax: Any = None) -> Any:
        """Draw the null distribution and the observed value, and return the matplotlib Axes."""
        from pybsgof.plots.nulls import regression_gof_plot

        return regression_gof_plot(self, ax)

    def summary(self) -> str:
        lines = [
            f"{STATISTICS[self.name].title} test of the regression's residuals",
            f"Statistic {number(self.statistic)}, p-value {number(self.pvalue, 4)} "
            f"({self.n_resamples:,} simulated samples, seed {self.seed})",
        ]
        return "\n".join([*lines, *note_lines(self.notes)])

    def _content(self) -> dict[str, Any]:
        keys = ("name", "statistic", "pvalue", "n_resamples", "seed", "notes")
        return {key: getattr(self, key) for key in keys}


def bootstrap_gof(
    data: ModelData, fit: BlockFit, statistic: str, options: Resampling
) -> RegressionGof:
    """Score the data, and simulated samples that are censored and refitted alike."""
    name = choose(statistic, EDF_STATISTICS, "statistic")

    def measure(block: RegressionBlock) -> Array:
        return residual_distance(fit_block(block, fit.kernel), name)

    observed, drawn = float(residual_distance(fit, name)[0]), resample(data, fit, measure, options)
    null, notes = drawn.values[:, 0], drawn.notes
    residuals = block_residuals(fit, "kernel")[0, data.event]
    if np.unique(residuals).size < 0.75 * residuals.size:
        notes += (
            "Many failures are tied. The simulated times are not rounded, so coarse rounding "
            "alone can make this p-value small.",
        )
    pvalue = exceedance(null, observed)
    return RegressionGof(name, observed, pvalue, null, int(options.n_resamples), drawn.seed, notes)
