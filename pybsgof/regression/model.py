"""A fitted regression, and all that can be asked of it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from pybsgof.checks import choose, require
from pybsgof.distributions.kernels import Kernel
from pybsgof.errors import DataError
from pybsgof.estimation.block_fit import OBSERVED
from pybsgof.estimation.forecast import forecast
from pybsgof.estimation.intervals.table import Request, interval_table
from pybsgof.estimation.targets import Means, Parameters, Quantiles, Reliabilities
from pybsgof.montecarlo.resampling import Resampling
from pybsgof.montecarlo.streams import Rng
from pybsgof.regression import summary
from pybsgof.regression.data import ModelData
from pybsgof.regression.estimator import RegressionFit
from pybsgof.regression.formulas.frame import ModelFrame
from pybsgof.regression.goodness import RegressionGof, bootstrap_gof
from pybsgof.regression.information import Criteria
from pybsgof.regression.nested import nested_test
from pybsgof.regression.predictions import prediction_table
from pybsgof.regression.profile import ShapeProfile
from pybsgof.regression.ratio import LikelihoodRatioTest
from pybsgof.regression.residuals import RESIDUALS, Envelope, block_residuals, simulate_envelope
from pybsgof.results import Result


@dataclass(frozen=True, repr=False, eq=False)
class Regression(Result):
    """A regression of lifetimes on covariates, from `regress`.

    Attributes
    ----------
    params, stderr : dict
        The MLEs of the coefficients and then of the shape, and their standard errors.
    cov : DataFrame
        The inverse of the observed information.
    loglik, aic, bic : float
        Those of the lifetimes, so they compare with other families' and with R's ``survreg``.
    log_time : (loglik, aic, bic)
        Those of the logs of the lifetimes.
    n, n_failures : int
        The numbers of units and of failures.
    kernel : Distribution or None
        For a Birnbaum-Saunders family, the standard symmetric distribution with its constants.
    data : ModelData
        ``time``, ``event``, ``count``, the design matrix ``x``, and the covariates' ``table``.
    """

    kind = "regression"

    formula: str | None
    kernel: Kernel | None
    params: dict[str, float]
    stderr: dict[str, float]
    cov: pd.DataFrame
    loglik: float
    aic: float
    bic: float
    log_time: Criteria
    n: int
    n_failures: int
    data: ModelData
    notes: tuple[str, ...]
    _core: RegressionFit
    _level: float = 0.95
    _resampling: Resampling = Resampling(1999)  # noqa: RUF009
    """With `_level`, how the intervals of the summary are made."""

    @property
    def family(self) -> str:
        """The family's name."""
        return self._core.space.family.name

    @property
    def fixed(self) -> dict[str, float]:
        """The parameters that were held."""
        return {key: float(value) for key, value in self._core.estimator.space.fixed.items()}

    @property
    def _frame(self) -> ModelFrame:
        return self.data._frame

    @property
    def _title(self) -> str:
        return self._core.space.family.title

    @property
    def _positive(self) -> bool:
        return self._core.space.family.domain[0] >= 0

    @property
    def sic(self) -> float:
        """Schwarz's criterion: another name for `bic`."""
        return self.bic

    @property
    def table(self) -> pd.DataFrame:
        """The coefficients, with columns ``estimate, stderr, z, pvalue``."""
        names = self.cov.index[: self._core.estimator.space.size]
        table = pd.DataFrame({"estimate": self.params, "stderr": self.stderr}, names)
        z = table["estimate"] / table["stderr"]
        return table.assign(z=z, pvalue=2 * special.ndtr(-z.abs()))

    def information(self, kind: str = "observed") -> pd.DataFrame:
        """The "observed" or the "expected" information at the MLE.

        The expected information exists for complete, type I and type II censored data. For
        type II it treats the last failure as a fixed stop, which is a large-sample approximation.
        """
        basis = choose(kind, ("observed", "expected"), "kind of information") + " information"
        if basis == OBSERVED != self._core.basis:
            raise DataError(
                "The likelihood of this family is not smooth: it has no observed information."
            )
        return self._core.information(basis).rename_axis(index="parameter", columns="parameter")

    def confint(
        self,
        level: float = 0.95,
        *,
        side: str = "both",
        method: str | None = None,
        n_resamples: int = 1999,
        rng: Rng = None,
        workers: int | None = None,
    ) -> pd.DataFrame:
        """Confidence intervals for the coefficients and the shape.

        The options and the table are those of `Fit.confint`. A Birnbaum-Saunders model with one
        alpha also has the method "adjusted": alpha gets its Fraser-Reid interval, and the rest is
        averaged over the Cox-Reid likelihood. That is its default where it holds its level. From
        1,000 failures for each coefficient, the default of every model is "wald".
        """
        request = Request(level, side, method, Resampling(n_resamples, rng, workers))
        return interval_table(self._core, Parameters(self._core.estimator.space.free), request)

    def profile(self, method: str = "fraser_reid", *, refit: bool = True) -> ShapeProfile:
        """Estimate, test and bound alpha by a profile likelihood.

        Parameters
        ----------
        method : {"fraser_reid", "severini", "cox_reid", "profile"}
            The approximations of Fraser and Reid (1995) and of Severini (1999) to the modified
            profile likelihood of Barndorff-Nielsen (1983); the adjustment of Cox and Reid (1987);
            or none. For complete data "fraser_reid" and "cox_reid" coincide.
        refit : bool
            False holds the coefficients at the MLE instead of maximising them at each alpha. This
            reproduces published tables, but its tests reject too often.
        """
        return ShapeProfile._of(self.data, self._core, method, refit)

    def predict(
        self,
        new: Any = None,
        *,
        quantile: Any = 0.5,
        level: float = 0.95,
        side: str = "both",
        method: str | None = None,
        n_resamples: int = 1999,
        rng: Rng = None,
        workers: int | None = None,
    ) -> pd.DataFrame:
        """Estimate the median or another quantile of life, with a confidence interval.

        Parameters
        ----------
        new : DataFrame, dict or array_like, optional
            The covariates, in the form that was fitted. By default, those of the data.
        quantile : float or sequence of float
            The share that has failed: 0.1 gives the B10 life.
        level, side, method, n_resamples, rng, workers
            As in `confint`. The Wald interval is symmetric in the log of life.

        Returns
        -------
        DataFrame
            As from `confint`, with the index of `new`. A sequence of quantiles adds a level.
        """
        request = Request(level, side, method, Resampling(n_resamples, rng, workers))
        target = Quantiles.of(quantile, "quantile", self._positive)
        label = "quantile" if np.iterable(quantile) else None
        return prediction_table(self.data, self._core, new, target, label, request)

    def quantile(self, q: Any, new: Any = None, **options: Any) -> pd.DataFrame:
        """`predict`, with the fraction first as in `Fit.quantile`."""
        return self.predict(new, quantile=q, **options)

    def reliability(
        self,
        new: Any = None,
        *,
        time: Any,
        given: float | None = None,
        level: float = 0.95,
        side: str = "both",
        method: str | None = None,
        n_resamples: int = 1999,
        rng: Rng = None,
        workers: int | None = None,
    ) -> pd.DataFrame:
        """Estimate the share that survives to the age `time`, a number or a sequence.

        With `given`, it is the share of those that have reached that age. The rest is as in
        `predict`.
        """
        request = Request(level, side, method, Resampling(n_resamples, rng, workers))
        target, label = Reliabilities.of(time, given), "time" if np.iterable(time) else None
        valid = (target.points > 0) | (not self._positive)
        require(valid, target.points, "time", "it must be a positive number")
        return prediction_table(self.data, self._core, new, target, label, request)

    def mean_life(
        self,
        new: Any = None,
        *,
        level: float = 0.95,
        side: str = "both",
        method: str | None = None,
        n_resamples: int = 1999,
        rng: Rng = None,
        workers: int | None = None,
    ) -> pd.DataFrame:
        """Estimate the mean life. The options are those of `predict`."""
        request = Request(level, side, method, Resampling(n_resamples, rng, workers))
        target = Means(np.zeros(1), self._positive)
        return prediction_table(self.data, self._core, new, target, None, request)

    def forecast(
        self,
        horizon: Any,
        *,
        level: float = 0.95,
        side: str = "both",
        method: str | None = None,
        n_resamples: int = 1999,
        rng: Rng = None,
        workers: int | None = None,
    ) -> pd.DataFrame:
        """As `Fit.forecast`, with each survivor at its own covariates."""
        request = Request(level, side, method, Resampling(n_resamples, rng, workers))
        return forecast(self._core, self._core.block, horizon, request)

    def lr_test(
        self,
        other: "Regression",
        *,
        method: str = "asymptotic",
        n_resamples: int = 1999,
        rng: Rng = None,
        workers: int | None = None,
    ) -> LikelihoodRatioTest:
        """Test the smaller of this model and `other` against the larger, which must contain it.

        `method` is "asymptotic" for the chi-squared test, or "bootstrap" to simulate the smaller
        model, which holds the level in small samples.
        """
        if not isinstance(other, Regression):
            raise DataError(f"other must be a result of regress; got {type(other).__name__}.")
        options = Resampling(n_resamples, rng, workers)
        return nested_test(self, other, method, options)

    def residuals(self, kind: str = "quantile") -> pd.Series:
        """The residuals, with the index of the data.

        Parameters
        ----------
        kind : {"quantile", "cox_snell", "martingale", "kernel"}
            If the model is right, "quantile" residuals are about standard normal, "cox_snell"
            ones standard exponential, and "kernel" ones follow the kernel; those of censored
            units are censored too. "martingale" is the event indicator less "cox_snell".
            "kernel" is for Birnbaum-Saunders models.
        """
        kind = choose(kind, RESIDUALS, "kind of residual")
        values = block_residuals(self._core, kind)[0]
        return pd.Series(values, self.data.x.index, name=kind)

    def envelope(
        self,
        kind: str = "quantile",
        *,
        level: float = 0.95,
        n_resamples: int = 999,
        rng: Rng = None,
        workers: int | None = None,
    ) -> Envelope:
        """A pointwise band for the sorted `residuals`, by simulating, censoring and refitting."""
        options = Resampling(n_resamples, rng, workers)
        return simulate_envelope(self.data, self._core, kind, level, options)

    def gof(
        self,
        statistic: str | Sequence[str] = "combined",
        *,
        resolution: float | str = "auto",
        n_resamples: int = 1999,
        rng: Rng = None,
        workers: int | None = None,
    ) -> RegressionGof:
        """Test the family by the parametric bootstrap, under the data's own censoring.

        `statistic` is "ad", "cvm", "ks", "kuiper" or "martingale", taken on the residuals, or a
        list of them; "combined" joins "ad" and "martingale". The other options are those of
        `pybsgof.gof`. To test the form of the trend, use `lr_test` against a richer model.
        """
        options = Resampling(n_resamples, rng, workers)
        return bootstrap_gof(self, statistic, resolution, options)

    def plot(
        self,
        kind: str = "fit",
        *,
        ax: Any = None,
        residual: str = "quantile",
        level: float = 0.95,
        n_resamples: int = 999,
        rng: Rng = 0,
        workers: int | None = None,
    ) -> Any:
        """Draw the model or a check of it, and return the matplotlib Axes.

        Parameters
        ----------
        kind : {"fit", "residuals", "qq", "profile"}
            The lives and their fitted quantiles, against the covariate if there is one and else
            against the fitted median; the residuals against the fitted median; the residuals in
            their `envelope`; or the four likelihoods of alpha.
        ax : matplotlib Axes, optional
            Where to draw; by default a new figure.
        residual : str
            A kind of `residuals`.
        level, n_resamples, rng, workers
            As in `envelope`; `level` also serves the intervals.
        """
        from pybsgof.plots.regressions import regression_plot

        simulation = {"n_resamples": n_resamples, "rng": rng, "workers": workers}
        return regression_plot(self, kind, ax, residual, level, **simulation)

    def summary(self, level: float | None = None) -> str:
        """Describe the model in plain text, with intervals at `level`, by default 0.95."""
        return summary.describe(self, self._level if level is None else level)

    def _content(self) -> dict[str, Any]:
        return summary.content(self, self._level)
