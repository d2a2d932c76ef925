"""What `write_report` returns."""

import math
from dataclasses import dataclass
from typing import Any

import pandas as pd

from pybsgof.plots.probability import life_name
from pybsgof.report import lives, wording
from pybsgof.report.analysis import Analysis, Candidate
from pybsgof.report.content import Content
from pybsgof.results import Result, caution_lines, note_lines, paragraph


@dataclass(frozen=True, repr=False, eq=False)
class Report(Result):
    """The findings of a report.

    Attributes
    ----------
    verdict : str
        Whether the family asked for fits, and how it stands among the others.
    family : str
        The family that the page's estimates come from.
    table : DataFrame
        A row a family, best AIC first: the columns of `compare`, the ``outcome`` of the test, and
        ``b10, b10_lower, b10_upper, b10_method``. If another quantile comes first, the columns
        ``life, life_lower, life_upper, life_method`` hold it. For a regression the lives are
        those at the first covariates asked for; for groups they are missing.
    estimates : DataFrame
        The percentiles, mean life, reliabilities and parameters under `family`, with the columns
        ``subject, quantity, estimate, lower, upper, method``. The subject is the group, the
        failure mode or the covariates, and is empty for one sample.
    seed : int
        As `rng`, this repeats the report.
    notes : tuple of str
        How the data were read and treated.
    """

    kind = "report"

    verdict: str
    family: str
    table: pd.DataFrame
    estimates: pd.DataFrame
    seed: int
    notes: tuple[str, ...]
    _page: Content

    @classmethod
    def _of(cls, content: Content) -> "Report":
        analysis = content.analysis
        return cls(
            " ".join([wording.headline(analysis), *wording.verdict(analysis), *content.findings]),
            analysis.chosen.name,
            pd.DataFrame([_row(one, analysis) for one in analysis.candidates]),
            content.estimates.frame(),
            analysis.settings.seed,
            analysis.notes,
            content,
        )

    def summary(self) -> str:
        content = self._page
        settings, cautions = content.analysis.settings, content.analysis.sample._cautions
        name = f"{life_name(settings.quantiles[0])} life"
        size = f"{'up to ' if settings.stop_early else ''}{settings.n_resamples:,}"
        return "\n".join(
            [
                *caution_lines(cautions),
                paragraph("Verdict", self.verdict),
                *(
                    paragraph(f"{name}, {label}" if label else name, f"{life}; {interval}.")
                    for label, life, interval in lives.headlines(content)
                ),
                *(
                    paragraph(", ".join(filter(None, [row.quantity, row.subject])), text)
                    for row in content.estimates.rows
                    if row.kind == "reliability" and row.subject in content.lives
                    for text in [wording.reliability_text(row.life, settings)]
                ),
                paragraph("Remarks", " ".join(filter(None, content.remarks))),
                f"Simulation: {size} samples each, seed {self.seed}",
                *note_lines(self.notes, shown=cautions),
            ]
        )

    def _content(self) -> dict[str, Any]:
        names = ("verdict", "family", "table", "estimates", "seed", "notes")
        analysis = self._page.analysis
        settings = analysis.settings
        return {name: getattr(self, name) for name in names} | {
            "b10": analysis.chosen.life(0.1)._asdict(),
            "cautions": analysis.sample._cautions,
            "unit": analysis.sample._unit,
            "level": settings.level,
            "side": settings.side,
            "n_resamples": settings.n_resamples,
        }


def _row(one: Candidate, analysis: Analysis) -> dict[str, Any]:
    model, share = one.model, analysis.settings.quantiles[0]
    shares = {"b10": 0.1} if share == 0.1 else {"b10": 0.1, "life": share}
    return {
        "family": one.name,
        "outcome": one.outcome,
        "params": model.params if model else {},
        "loglik": model.loglik if model else math.nan,
        "aic": model.aic if model else math.nan,
        "delta_aic": one.aic - analysis.best.aic if one.aic < math.inf else math.nan,
        "bic": model.bic if model else math.nan,
        "pvalue": one.pvalue,
        "mc_error": one.test.mc_error if one.test else math.nan,
        **{
            name + suffix: value
            for name, q in shares.items()
            for suffix, value in zip(("", "_lower", "_upper", "_method"), one.life(q), strict=True)
        },
        "note": " ".join(analysis.notes_on(one)),
    }
