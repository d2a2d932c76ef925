"""Inference on alpha from one of its profile likelihoods."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import pandas as pd
from scipy import special

from pybsgof.checks import choose, positive_number, probability, require, vector
from pybsgof.distributions.kernels import Kernel
from pybsgof.errors import DataError, EstimationError
from pybsgof.regression.data import ModelData
from pybsgof.regression.estimator import RegressionFit
from pybsgof.regression.log_bs.adjusted import METHODS, ShapeLikelihood
from pybsgof.regression.ratio import LikelihoodRatioTest
from pybsgof.results import Result, note_lines, text_table

_MOST_POINTS = 10_000


@dataclass(frozen=True, repr=False, eq=False)
class ShapeProfile(Result):
    """A likelihood for alpha alone, from `Regression.profile`.

    Attributes
    ----------
    method : str
        "profile", "severini", "fraser_reid" or "cox_reid".
    refit : bool
        Whether the coefficients are maximised at each alpha.
    estimate : float
        The maximiser of this likelihood.
    mle : float
        The maximum likelihood estimate, for comparison.
    data, kernel
        Those of the model.
    """

    kind = "shape_profile"

    method: str
    refit: bool
    estimate: float
    mle: float
    data: ModelData
    kernel: Kernel
    notes: tuple[str, ...]
    _likelihood: ShapeLikelihood

    @classmethod
    def _of(cls, data: ModelData, core: RegressionFit, method: str, refit: bool) -> Self:
        method, adjusted = choose(method, METHODS, "profile likelihood"), core.adjusted
        if adjusted is None:
            raise DataError(
                "The adjusted profile likelihoods are for Birnbaum-Saunders models with one alpha "
                "and exact or right-censored times. For other models, confint has the methods "
                "'profile', 'rstar' and 'calibrated'."
            )
        fit = adjusted.likelihood.fit
        if not isinstance(refit, bool | np.bool_):
            raise DataError(f"refit must be True or False; got {refit!r}.")
        usual = refit and method == adjusted.shape.method
        likelihood = adjusted.shape if usual else ShapeLikelihood(fit, method, bool(refit))
        estimate = float(likelihood.estimate.value[0])
        if np.isnan(estimate):
            raise EstimationError(
                f"The {METHODS[method]} likelihood is undefined at the MLE of alpha, or has no "
                "maximum near it: the failures alone say too little about the coefficients. "
                "Try another method; 'profile' always has a maximum."
            )
        notes = []
        if not refit:
            notes.append(
                "The coefficients are held at the MLE. With censoring or a t kernel, the test "
                "then rejects too often and the interval is too short."
            )
        if core.small and method == "profile":
            notes.append(
                "With so few failures, the unadjusted test rejects too often and its interval "
                "lies too low. 'fraser_reid' corrects this."
            )
        alpha = float(fit.alpha[0])
        return cls(method, bool(refit), estimate, alpha, data, fit.kernel, (*notes,), likelihood)

    def test(self, alpha: float) -> LikelihoodRatioTest:
        """Test that the shape equals `alpha`, against both sides, by the chi-squared distribution.

        Raises
        ------
        EstimationError
            If the adjustment is undefined at `alpha`.
        """
        alpha = positive_number(alpha, "alpha")
        statistic, title = float(self._likelihood.statistic(alpha).value[0]), METHODS[self.method]
        if np.isnan(statistic):
            raise EstimationError(
                f"The {title} likelihood is undefined at alpha = {alpha:g}, which is too far from "
                f"its estimate {self.estimate:g}: a determinant in it is not positive there, or is "
                "about to vanish. See whether the confidence interval excludes the value, or use "
                "'profile'."
            )
        pvalue = float(special.chdtrc(1, statistic))
        parts = (f"alpha = {alpha:g}", title, statistic, 1, pvalue)
        return LikelihoodRatioTest(*parts, (self, alpha), self.notes)

    def confint(self, level: float = 0.95) -> pd.DataFrame:
        """The values of alpha around the estimate that `test` does not reject at 1 - `level`.

        Returns
        -------
        DataFrame
            One row, with columns ``estimate, lower, upper, method``. A limit is 0 or infinite
            if the likelihood levels off or becomes undefined first; ``attrs["notes"]`` says so.
        """
        level = probability(level, "level")
        lower, upper = self._likelihood.interval(level)
        columns = {"estimate": self.estimate, "lower": lower, "upper": upper}
        table = pd.DataFrame(columns, pd.Index(["alpha"], name="parameter"))
        table["method"] = self.method
        table.attrs.update(level=level, notes=self.notes + open_limit_notes(lower[0], upper[0]))
        return table

    def curve(self, alpha: Any = None) -> pd.DataFrame:
        """Tabulate the likelihood at the values `alpha`, by default 101 around the estimate.

        Returns
        -------
        DataFrame
            ``alpha``; ``relative_loglik``, which is 0 at the estimate; and ``defined``, which is
            False where the adjustment does not exist and ``relative_loglik`` is NaN.
        """
        if alpha is None:
            alpha = self.estimate * np.exp(np.linspace(-3, 4.5, 101) * self._likelihood.spread)
        alpha = vector(alpha, "alpha")
        require((alpha > 0) & (alpha < np.inf), alpha, "alpha", "it must be a positive number")
        if not 1 <= alpha.size <= _MOST_POINTS:
            raise DataError(f"alpha takes 1 to {_MOST_POINTS:,} values; got {alpha.size:,}.")
        height = self._likelihood.trace(np.log(alpha))[1] - self._likelihood.top[1]
        return pd.DataFrame(
            {"alpha": alpha, "relative_loglik": height, "defined": ~np.isnan(height)}
        )

    def plot(self, *, ax: Any = None, level: float = 0.95) -> Any:
        """Draw the likelihood and the cutoff of `confint`, and return the matplotlib Axes."""
        from pybsgof.plots.regressions import profile_plot

        return profile_plot(self, ax, level)

    def summary(self) -> str:
        interval = self.confint()
        row = ["alpha", self.mle, *interval.iloc[0, :3]]
        table = text_table(["", "MLE", "estimate", "lower 95%", "upper 95%"], [row])
        title = f"The {METHODS[self.method]} likelihood of alpha"
        return "\n".join([title, table, *note_lines(interval.attrs["notes"])])

    def _content(self) -> dict[str, Any]:
        interval = self.confint()
        content = {key: getattr(self, key) for key in ("method", "refit", "estimate", "mle")}
        return content | {"interval": interval, **interval.attrs}


def open_limit_notes(lower: float, upper: float) -> tuple[str, ...]:
    """Explain a likelihood interval that is open at an end."""
    return tuple(
        f"These data give no {side} limit for alpha: its likelihood levels off, or ceases to be "
        "defined, before it has fallen far enough."
        for side, missing in (("lower", lower == 0), ("upper", upper == np.inf))
        if missing
    )
