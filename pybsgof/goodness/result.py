"""The result of `gof`."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from pybsgof.checks import choose, probability
from pybsgof.estimation.methods import METHODS
from pybsgof.estimation.result import Fit
from pybsgof.goodness import calibration
from pybsgof.goodness.cautions import CONSERVATIVE
from pybsgof.goodness.preparation import Prepared
from pybsgof.goodness.procedure import Procedure, Scores
from pybsgof.numerics import Array
from pybsgof.numerics.newton import Status
from pybsgof.results import Result, caution_lines, note_lines, paragraph, text_table
from pybsgof.samples.base import Design
from pybsgof.samples.units import AnyBlock
from pybsgof.syntax import option


@dataclass(frozen=True, repr=False, eq=False)
class GofResult(Result):
    """A goodness-of-fit test.

    Attributes
    ----------
    statistic : float
        The statistic; for a combined test, the smallest p-value of its parts.
    pvalue : float
        The probability of a statistic at least this extreme if the family is right.
    null_distribution : ndarray
        `statistic` in each simulated sample.
    table : DataFrame
        A row for each part, with its ``statistic``, ``pvalue``, ``mc_error``, 5 %
        ``critical_value``, the side that ``rejects`` and its ``window``.
    fit : Fit
        The fit to the data as they were recorded.
    n_resamples, n_at_limit, n_failed : int
        The number of simulated samples; the number with no finite estimate, for which the limiting
        distribution was used; and the number whose fit failed.
    seed : int
        Pass this as `rng` to repeat the test.
    notes : tuple of str
        Remarks on the data and the simulation, which are printed with the result.
    cautions : tuple of str
        Those of the notes that say why the p-value may not hold its level.

    Examples
    --------
    >>> from pybsgof import datasets, gof
    >>> test = gof(datasets.load("aluminium_31kpsi"), "bs", n_resamples=999, rng=1)
    >>> test.table.index.tolist(), test.resolution
    (['kl', 'ad'], 1.0)
    """

    kind = "gof"

    statistic: float
    pvalue: float
    null_distribution: Array
    table: pd.DataFrame
    fit: Fit
    n_resamples: int
    n_at_limit: int
    n_failed: int
    seed: int
    notes: tuple[str, ...]
    cautions: tuple[str, ...]
    _procedure: Procedure
    _design: Design
    _block: AnyBlock
    _null_parts: Array

    @classmethod
    def _from_scores(
        cls,
        fit: Fit,
        prepared: Prepared,
        observed: Array,
        null: Scores,
        *,
        seed: int,
        notes: list[str],
        cautions: list[str],
    ) -> "GofResult":
        procedure = prepared.procedure
        values, parts = null.values[null.status != Status.UNDEFINED], procedure.parts
        pvalues, joint, smallest = calibration.monte_carlo_pvalues(
            procedure.orient(observed), procedure.orient(values)
        )
        sides = [part.statistic.large_rejects for part in parts]
        table = pd.DataFrame(
            {
                "statistic": observed,
                "pvalue": pvalues,
                "mc_error": calibration.mc_error(pvalues, len(values)),
                "critical_value": [
                    calibration.critical_value(column, 0.05, side)
                    for column, side in zip(values.T, sides, strict=True)
                ],
                "rejects": ["large" if side else "small" for side in sides],
                "window": pd.array([part.window for part in parts], dtype="Int64"),
            },
            index=pd.Index([part.name for part in parts], name="name"),
        )
        single = len(parts) == 1
        return cls(
            statistic=float(observed[0] if single else pvalues.min()),
            pvalue=joint,
            null_distribution=values[:, 0] if single else smallest,
            table=table,
            fit=fit,
            n_resamples=null.status.size,
            n_at_limit=int(np.sum(null.status == Status.LIMIT)),
            n_failed=int(np.sum(null.status >= Status.STALLED)),
            seed=seed,
            notes=(*fit.sample.notes, *notes, *cautions),
            cautions=tuple(cautions),
            _procedure=procedure,
            _design=prepared.design,
            _block=prepared.block,
            _null_parts=values,
        )

    @property
    def name(self) -> str:
        """The statistic's name, or "combined"."""
        return str(self.table.index[0]) if len(self.table) == 1 else "combined"

    @property
    def design(self) -> Design:
        """The design that was assumed and simulated, with any rounding."""
        return self._design

    @property
    def resolution(self) -> float:
        """The step to which the data were taken to be rounded, or 0."""
        return self.design._traits.resolution

    @property
    def window(self) -> int | None:
        """The window of the Kullback-Leibler statistic, if the test has one."""
        return next((part.window for part in self._procedure.parts if part.window), None)

    @property
    def conservative(self) -> bool:
        """Whether the test may reject less often than its level here. `notes` says why."""
        return any(note.startswith(CONSERVATIVE) for note in self.notes)

    @property
    def mc_error(self) -> float:
        """The Monte Carlo standard error of `pvalue`."""
        return float(calibration.mc_error(self.pvalue, self.null_distribution.size))

    def critical_value(self, level: float = 0.05, *, statistic: str | None = None) -> float:
        """The value of the statistic, or of the part named, beyond which the test rejects."""
        level = probability(level, "level")
        if statistic is None and len(self.table) > 1:
            return calibration.critical_value(self.null_distribution, level, False)
        names = list(self.table.index)
        column = names.index(choose(statistic or names[0], names, "part of this test"))
        side = self._procedure.parts[column].statistic.large_rejects
        return calibration.critical_value(self._null_parts[:, column], level, side)

    def verdict(self, level: float = 0.05) -> str:
        """The outcome at a significance level, in plain words."""
        level = probability(level, "level")
        estimated = bool(self.fit._estimator.space.free)
        law = f"{'the' if estimated else 'this'} {self.fit.distribution.title} distribution"
        where = f"at the {100 * level:g} % level"
        if level * (self.null_distribution.size + 1) < 1:
            count = option("n_resamples").rstrip("=")
            return f"Too few samples were simulated to decide {where}. Increase {count}."
        if self.pvalue <= level:
            text = f"The data reject {law} {where} (p = {self.pvalue:.2g})."
            text += " Try other families." if estimated else ""
        else:
            text = (
                f"The data do not reject {law} {where} (p = {self.pvalue:.2g}). That does not "
                "prove it right: other distributions may fit as well."
            )
        if abs(self.pvalue - level) < 2 * math.sqrt(level / self.null_distribution.size):
            text += (
                " The p-value is within Monte Carlo error of the level, so the verdict could "
                "change with more simulated samples."
            )
        return text + (" See the caution in the notes." if self.cautions else "")

    def plot(
        self, kind: str = "null", *, ax: Any = None, statistic: str | None = None, **options: Any
    ) -> Any:
        """Draw the null distribution and the observed value, and return the matplotlib Axes.

        `statistic` picks one part of a combined test. The other kinds, with their `options`, are
        those of `Fit.plot`; their envelopes take this test's rounding and seed.
        """
        from pybsgof.plots.nulls import gof_plot

        return gof_plot(self, kind, ax, statistic, **options)

    def summary(self) -> str:
        fit = self.fit
        estimated = bool(fit._estimator.space.free)
        values = ", ".join(
            f"{key} = {value:.6g}" + (" (fixed)" if key in fit.fixed and estimated else "")
            for key, value in fit.params.items()
        )
        origin = METHODS[fit.method].title
        if not estimated:
            origin = (
                "fully specified: the p-value holds only if the distribution was not fitted to "
                "these data"
            )
        rows = [
            (
                part.statistic.title + (f", window {part.window}" if part.window else ""),
                *(row.statistic, f"{row.pvalue:.4f}", f"{row.mc_error:.4f}"),
            )
            for part, row in zip(self._procedure.parts, self.table.itertuples(), strict=True)
        ]
        if len(rows) > 1:
            joint = (self.statistic, f"{self.pvalue:.4f}", f"{self.mc_error:.4f}")
            rows.append(("Combined (smallest p)", *joint))
        return "\n".join(
            [
                *caution_lines(fit.sample._cautions),
                f"Goodness of fit of the {fit.distribution.title} distribution",
                paragraph("Design", str(self.design)),
                paragraph("Fit", f"{values or 'none'} ({origin})"),
                "",
                text_table(["test", "statistic", "p-value", "Monte Carlo error"], rows),
                "",
                paragraph("Verdict", self.verdict()),
                f"Simulation: {self.n_resamples:,} samples, seed {self.seed}",
                *note_lines(self.notes, shown=fit.sample._cautions),
            ]
        )

    def _content(self) -> dict[str, Any]:
        names = "name statistic pvalue mc_error table resolution window n_resamples n_at_limit"
        names += " n_failed seed notes cautions conservative fit"
        return {
            "family": self.fit.family,
            "params": self.fit.params,
            "design": self.fit.sample.design._traits.censoring,
            "design_text": str(self.design),
            "verdict": self.verdict(),
            **{name: getattr(self, name) for name in names.split()},
        }
