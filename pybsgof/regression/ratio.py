"""The result of a likelihood-ratio test."""

from dataclasses import dataclass
from typing import Any

from scipy import special

from pybsgof.checks import probability
from pybsgof.goodness import calibration
from pybsgof.numerics import Array
from pybsgof.results import Result, note_lines, number, paragraph


@dataclass(frozen=True, repr=False, eq=False)
class LikelihoodRatioTest(Result):
    """A likelihood-ratio test of a value of alpha, or of a model within a larger one.

    Attributes
    ----------
    hypothesis : str
        The null hypothesis, in words.
    method : str
        The likelihood that was used.
    statistic, df, pvalue : float, int, float
        Twice the fall in the log-likelihood, its degrees of freedom, and the p-value.
    null_distribution : ndarray or None
        The simulated statistics, or None where the p-value comes from the chi-squared distribution.
    """

    kind = "likelihood_ratio_test"

    hypothesis: str
    method: str
    statistic: float
    df: int
    pvalue: float
    _tested: tuple[Any, Any]
    """A `ShapeProfile` and the value of alpha, or the two models, the smaller first."""
    notes: tuple[str, ...] = ()
    null_distribution: Array | None = None
    seed: int | None = None

    @property
    def mc_error(self) -> float:
        """The Monte Carlo standard error of `pvalue`; 0 if it is not simulated."""
        null = self.null_distribution
        return 0.0 if null is None else float(calibration.mc_error(self.pvalue, null.size))

    def critical_value(self, level: float = 0.05) -> float:
        """The value of the statistic above which the test rejects at `level`."""
        level = probability(level, "level")
        if self.null_distribution is None:
            return float(special.chdtri(self.df, level))
        return calibration.critical_value(self.null_distribution, level, True)

    def plot(self, *, ax: Any = None) -> Any:
        """Draw the null distribution and the observed value, and return the matplotlib Axes."""
        from pybsgof.plots.nulls import ratio_plot

        return ratio_plot(self, ax)

    def summary(self) -> str:
        source = f"chi-squared with {self.df} df"
        if self.null_distribution is not None:
            source = f"{self.null_distribution.size:,} simulated samples, seed {self.seed}"
        lines = [
            f"Likelihood-ratio test ({self.method})",
            paragraph("Null hypothesis", self.hypothesis),
            f"Statistic {number(self.statistic)}, p-value {number(self.pvalue, 4)} ({source})",
        ]
        return "\n".join([*lines, *note_lines(self.notes)])

    def _content(self) -> dict[str, Any]:
        keys = ("hypothesis", "method", "statistic", "df", "pvalue", "mc_error", "seed", "notes")
        return {key: getattr(self, key) for key in keys}
