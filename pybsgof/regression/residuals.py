"""Residuals, and the band in which they should lie if the model is right."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from pybsgof.checks import choose, probability
from pybsgof.distributions.kernels import Kernel
from pybsgof.montecarlo.percentiles import fewest_resamples, percentiles
from pybsgof.numerics import Array
from pybsgof.regression.bootstrap import Resampling, resample
from pybsgof.regression.data import ModelData
from pybsgof.regression.fitting import BlockFit
from pybsgof.regression.likelihood import Terms
from pybsgof.results import Result, note_lines, paragraph

RESIDUALS: dict[str, Callable[[Kernel, Array, Any], Array]] = {
    "quantile": lambda law, z, failed: -np.sign(z) * special.ndtri_exp(law.logsf(np.abs(z))),
    "cox_snell": lambda law, z, failed: law.cumulative_hazard(z),
    "martingale": lambda law, z, failed: failed - law.cumulative_hazard(z),
    "kernel": lambda law, z, failed: z,
}
_MOST_RANKS = 1000


def block_residuals(fit: BlockFit, kind: str) -> Array:
    """The residuals of each row, in the order of its units. `kind` is a key of `RESIDUALS`."""
    block = fit.standardized.block
    with np.errstate(all="ignore"):
        z = Terms.at(block, fit.kernel, fit.point).z
        return RESIDUALS[kind](fit.kernel, z, 1.0 if block.failed is None else block.failed)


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


def simulate_envelope(
    data: ModelData, fit: BlockFit, kind: str, level: float, options: Resampling
) -> Envelope:
    """Simulate, censor and refit, and take quantiles of the sorted residuals."""
    kind, level = choose(kind, RESIDUALS, "kind of residual"), probability(level, "level")
    n = data.time.size
    ranks = np.linspace(0, n - 1, min(n, _MOST_RANKS)).round().astype(int)

    def measure(refit: BlockFit) -> Array:
        return np.sort(block_residuals(refit, kind), axis=-1)[:, ranks]

    drawn = resample(data, fit, measure, options, ranks.size, least=fewest_resamples(level))
    observed = block_residuals(fit, kind)[0]
    units = np.argsort(observed, kind="stable")[ranks]
    table = pd.DataFrame(index=pd.Index(ranks + 1, name="rank"))
    table["row"] = data.x.index.to_flat_index()[units]
    table["event"], table["residual"] = data.event[units], observed[units]
    lower, upper = percentiles(drawn.values, (1 - level) / 2)
    table = table.assign(lower=lower, median=np.median(drawn.values, axis=0), upper=upper)
    return Envelope(table, kind, level, int(options.n_resamples), drawn.seed, drawn.notes)
