"""What `write_report` returns."""

import math
from dataclasses import dataclass
from typing import Any

import pandas as pd

from pybsgof.report import wording
from pybsgof.report.analysis import Analysis, Candidate
from pybsgof.results import Result, note_lines, paragraph


@dataclass(frozen=True, repr=False, eq=False)
class Report(Result):
    """The findings of a report.

    Attributes
    ----------
    verdict : str
        Whether the family asked for fits, and how it stands among the others.
    family : str
        The family that the page's B10 life comes from.
    table : DataFrame
        A row a family, best AIC first: the columns of `compare`, the ``outcome`` of the test, and
        ``b10, b10_lower, b10_upper, b10_method``.
    seed : int
        As `rng`, this repeats the report.
    notes : tuple of str
        How the data were read and treated.
    """

    kind = "report"

    verdict: str
    family: str
    table: pd.DataFrame
    seed: int
    notes: tuple[str, ...]
    _analysis: Analysis
    _unit: str

    @classmethod
    def _of(cls, analysis: Analysis, unit: str) -> "Report":
        verdict = " ".join([wording.headline(analysis), *wording.verdict(analysis)])
        table = pd.DataFrame([_row(one, analysis) for one in analysis.candidates])
        family, seed = analysis.chosen.estimator.space.family.name, analysis.settings.seed
        return cls(verdict, family, table, seed, analysis.notes, analysis, unit)

    def summary(self) -> str:
        life = "; ".join(wording.b10_line(self._analysis, self._unit))
        remarks = " ".join(wording.b10_remarks(self._analysis, self._unit))
        size = self._analysis.settings.n_resamples
        return "\n".join(
            [
                paragraph("Verdict", self.verdict),
                paragraph("B10 life", f"{life}. {remarks}"),
                f"Simulation: {size:,} samples each, seed {self.seed}",
                *note_lines(self.notes),
            ]
        )

    def _content(self) -> dict[str, Any]:
        content = {
            key: getattr(self, key) for key in ("verdict", "family", "table", "seed", "notes")
        }
        settings = self._analysis.settings
        return content | {
            "b10": self._analysis.chosen.b10._asdict(),
            "level": settings.level,
            "n_resamples": settings.n_resamples,
        }


def _row(one: Candidate, analysis: Analysis) -> dict[str, Any]:
    fit, test = one.fit, one.test
    return {
        "family": one.estimator.space.family.name,
        "outcome": one.outcome,
        "params": fit.params if fit else {},
        "loglik": fit.loglik if fit else math.nan,
        "aic": fit.aic if fit else math.nan,
        "delta_aic": one.aic - analysis.best.aic if one.aic < math.inf else math.nan,
        "bic": fit.bic if fit else math.nan,
        "pvalue": one.pvalue,
        "mc_error": test.mc_error if test else math.nan,
        **dict(zip(("b10", "b10_lower", "b10_upper", "b10_method"), one.b10, strict=True)),
        "note": " ".join(analysis.notes_on(one)),
    }
