"""Residuals, and the band in which they should lie if the model is right."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from pybsgof.checks import choose, probability
from pybsgof.distributions.birnbaum_saunders import GeneralizedBS
from pybsgof.errors import DataError
from pybsgof.montecarlo.percentiles import fewest_resamples, percentiles
from pybsgof.montecarlo.resampling import Resampling
from pybsgof.numerics import Array
from pybsgof.numerics.logspace import log1mexp
from pybsgof.regression.data import ModelData
from pybsgof.regression.estimator import RegressionFit
from pybsgof.results import Result, note_lines, paragraph

RESIDUALS = ("quantile", "cox_snell", "martingale", "kernel")
_MOST_RANKS = 1000


def block_residuals(fit: RegressionFit, kind: str) -> Array:
    """The residuals of each sample, in the order of its units.

    They rest on the cumulative hazard since entry. For an interval it is the mean over it.
    """
    block, law = fit.block, fit.law.at(fit.block.x)
    with np.errstate(all="ignore"):
        if kind == "kernel":
            if not isinstance(law, GeneralizedBS):
                raise DataError("Only Birnbaum-Saunders models have 'kernel' residuals.")
            return law._to_kernel(block.middle)
        log_cdf, log_sf = law.logcdf_and_logsf(block.left)
        if block.has_intervals:
            width = log_sf - law.logsf(block.right)
            inner = np.where(width > 1e-6, 1 - np.nan_to_num(width / np.expm1(width)), width / 2)
            log_sf = log_sf - np.where(block.failed, inner, 0.0)
        if block.entry is not None:
            log_sf = log_sf - law.logsf(block.entry)
        if kind != "quantile":
            return -log_sf if kind == "cox_snell" else block.failed + log_sf
        if block.has_intervals or block.entry is not None:
            log_cdf = log1mexp(log_sf)
        return np.where(log_cdf < log_sf, special.ndtri_exp(log_cdf), -special.ndtri_exp(log_sf))


@dataclass(frozen=True, repr=False, eq=False)
class Envelope(Result):
    """Sorted residuals with their simulated band, from `Regression.envelope`.

    Attributes
    ----------
    table : DataFrame
        Indexed by rank from 1, at up to 1,000 ranks. ``row``, ``event`` and ``residual`` describe
        the unit of that rank; ``lower``, ``median`` and ``upper`` the simulated residuals.
    residual : str
        The kind of residual.
    level : float
        The coverage of the band at each single rank.
    """

    kind = "residual_envelope"

    table: pd.DataFrame
    residual: str
    level: float
    n_resamples: int
    seed: int
    notes: tuple[str, ...]

    @property
    def outside(self) -> int:
        """The number of the table's residuals that lie outside the band."""
        table = self.table
        return int((~table["residual"].between(table["lower"], table["upper"])).sum())

    def plot(self, *, ax: Any = None) -> Any:
        """Draw the sorted residuals in their band, and return the matplotlib Axes."""
        from pybsgof.plots.regressions import envelope_plot

        return envelope_plot(self, ax)

    def summary(self) -> str:
        text = (
            f"{self.outside:,} of {len(self.table):,} sorted {self.residual} residuals lie outside "
            f"the pointwise {100 * self.level:g}% band of {self.n_resamples:,} simulated samples "
            f"(seed {self.seed}). Neighbours leave the band together, so this count is no test."
        )
        return "\n".join([paragraph("Envelope", text), *note_lines(self.notes)])

    def _content(self) -> dict[str, Any]:
        keys = ("residual", "level", "outside", "table", "n_resamples", "seed", "notes")
        return {key: getattr(self, key) for key in keys}


def _ranked(values: Array, count: Array | None, ranks: Array) -> Array:
    """For each sample, the columns that hold the units of these ranks."""
    order = np.argsort(values, axis=-1, kind="stable")
    if count is None:
        return order[:, ranks]
    reached = np.take_along_axis(np.broadcast_to(count, order.shape), order, -1).cumsum(axis=-1)
    places = np.array([np.searchsorted(row, ranks, side="right") for row in reached])
    return np.take_along_axis(order, places, axis=-1)


def simulate_envelope(
    data: ModelData, fit: RegressionFit, kind: str, level: float, options: Resampling
) -> Envelope:
    """Simulate, censor and refit, and take quantiles of the sorted residuals."""
    kind, level = choose(kind, RESIDUALS, "kind of residual"), probability(level, "level")
    n = fit.design.n
    ranks = np.linspace(0, n - 1, min(n, _MOST_RANKS)).round().astype(int)

    def measure(refit: RegressionFit) -> Array:
        values = block_residuals(refit, kind)
        return np.take_along_axis(values, _ranked(values, refit.block.count, ranks), axis=-1)

    observed = block_residuals(fit, kind)
    drawn = fit.refits(measure, options, width=ranks.size, least=fewest_resamples(level))
    notes, units = drawn.account(), _ranked(observed, fit.block.count, ranks)[0]
    table = pd.DataFrame(index=pd.Index(ranks + 1, name="rank"))
    table["row"] = data.x.index.to_flat_index()[units]
    table["event"], table["residual"] = fit.block.failed[0, units], observed[0, units]
    lower, upper = percentiles(drawn.kept, (1 - level) / 2)
    table = table.assign(lower=lower, median=np.median(drawn.kept, axis=0), upper=upper)
    return Envelope(table, kind, level, drawn.status.size, drawn.seed, notes)
