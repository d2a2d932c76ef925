"""A fitted regression, and all that can be asked of it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd
from scipy import special

from pybsgof.checks import choose
from pybsgof.distributions.kernels import Kernel
from pybsgof.errors import DataError
from pybsgof.montecarlo.streams import Rng
from pybsgof.regression import summary
from pybsgof.regression.bootstrap import Resampling
from pybsgof.regression.data import ModelData
from pybsgof.regression.goodness import RegressionGof, bootstrap_gof
from pybsgof.regression.inference import Inference
from pybsgof.regression.information import Criteria, expected_information, observed_information
from pybsgof.regression.nested import nested_test
from pybsgof.regression.profile import ShapeProfile
from pybsgof.regression.ratio import LikelihoodRatioTest
from pybsgof.regression.residuals import RESIDUALS, Envelope, block_residuals, simulate_envelope
from pybsgof.results import Result


@dataclass(frozen=True, repr=False, eq=False)
class Regression(Result):
    """A log-Birnbaum-Saunders regression, from `regress`.

    Attributes
    ----------
    params, stderr : dict
        The MLEs of the coefficients and then of ``alpha``, and their standard errors.
    cov : DataFrame
        The inverse of the observed information.
    loglik, aic, bic : float
        Those of the lifetimes, so they compare with other families' and with R's ``survreg``.
    log_time : (loglik, aic, bic)
        Those of the logs of the lifetimes.
    n, n_failures : int
        The numbers of units and of failures.
    kernel : Distribution
        The standard symmetric law, with its constants.
    data : ModelData
        ``time``, ``event``, the design matrix ``x``, and the covariates' ``table``.
    """

    kind = "regression"

    formula: str | None
    kernel: Kernel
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
    _inference: Inference
    _level: float = 0.95

    @property
    def sic(self) -> float:
        """Schwarz's criterion: another name for `bic`."""
        return self.bic

    @property
    def table(self) -> pd.DataFrame:
        """The coefficients, with columns ``estimate, stderr, z, pvalue``."""
        table = pd.DataFrame({"estimate": self.params, "stderr": self.stderr}, self.cov.index[:-1])
        z = table["estimate"] / table["stderr"]
        return table.assign(z=z, pvalue=2 * special.ndtr(-z.abs()))

    def information(self, kind: str = "observed") -> pd.DataFrame:
        """The "observed" or the "expected" information at the MLE.

        The expected information exists for complete, type I and type II censored data. For
        type II it treats the last failure as a fixed stop, which is a large-sample approximation.
        """
        kinds = {"observed": observed_information, "expected": expected_information}
        matrix = kinds[choose(kind, kinds, "kind of information")](self.data, self._inference.fit)
        return pd.DataFrame(matrix, self.cov.index, self.cov.columns)

    def confint(
        self,
        level: float = 0.95,
        *,
        method: str | None = None,
        n_resamples: int = 1999,
        rng: Rng = None,
        workers: int | None = None,
    ) -> pd.DataFrame:
        """Confidence intervals for the coefficients and alpha.

        Parameters
        ----------
        level : float
            The confidence level.
        method : {"adjusted", "wald", "bootstrap"}, optional
            "adjusted" allows for the bias and the uncertainty of alpha in small samples: alpha
            gets its Fraser-Reid interval, and the rest is averaged over the Cox-Reid likelihood.
            "wald" is the estimate plus and minus a multiple of its standard error. "bootstrap" is
            the parametric percentile interval. Both are too short in small samples. The default
            is "adjusted", but "wald" from 1,000 failures for each coefficient.
        n_resamples, rng, workers
            For the bootstrap: its size, a seed or a Generator, and the number of threads.

        Returns
        -------
        DataFrame
            Columns ``estimate`` (the MLE), ``lower, upper, method``. The bootstrap adds its
            ``seed`` and its counts of the refits that it leaves out: ``at_limit``, in which a
            parameter grows without bound, and ``failed``. ``attrs`` holds ``level`` and ``notes``.
        """
        return self._inference.parameters(level, method, Resampling(n_resamples, rng, workers))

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
        return ShapeProfile._of(self._inference, method, refit)

    def predict(
        self,
        new: Any = None,
        *,
        quantile: Any = 0.5,
        level: float = 0.95,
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
        level, method, n_resamples, rng, workers
            As in `confint`. The Wald interval is symmetric in the log of life.

        Returns
        -------
        DataFrame
            As from `confint`, with the index of `new`. A sequence of quantiles adds a level.
        """
        options = Resampling(n_resamples, rng, workers)
        return self._inference.quantiles(new, quantile, level, method, options)

    def reliability(
        self,
        new: Any = None,
        *,
        time: Any,
        level: float = 0.95,
        method: str | None = None,
        n_resamples: int = 1999,
        rng: Rng = None,
        workers: int | None = None,
    ) -> pd.DataFrame:
        """Estimate the share that survives past `time`, a number or a sequence.

        The rest is as in `predict`. The Wald interval is symmetric on the kernel's scale.
        """
        options = Resampling(n_resamples, rng, workers)
        return self._inference.reliabilities(new, time, level, method, options)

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

        `method` is "asymptotic" for the chi-squared law, or "bootstrap" to simulate the smaller
        model, which holds the level in small samples.
        """
        if not isinstance(other, Regression):
            raise DataError(f"other must be a result of regress; got {type(other).__name__}.")
        options = Resampling(n_resamples, rng, workers)
        return nested_test(self._inference, other._inference, method, options)

    def residuals(self, kind: str = "quantile") -> pd.Series:
        """The residuals, with the index of the data.

        Parameters
        ----------
        kind : {"quantile", "cox_snell", "martingale", "kernel"}
            If the model is right, "quantile" residuals are about standard normal, "cox_snell"
            ones standard exponential, and "kernel" ones follow the kernel; those of censored
            units are censored too. "martingale" is the event indicator less "cox_snell".
        """
        kind = choose(kind, RESIDUALS, "kind of residual")
        values = block_residuals(self._inference.fit, kind)[0]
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
        return simulate_envelope(self.data, self._inference.fit, kind, level, options)

    def gof(
        self,
        statistic: str | Sequence[str] = "combined",
        *,
        resolution: float | str = "auto",
        n_resamples: int = 1999,
        rng: Rng = None,
        workers: int | None = None,
    ) -> RegressionGof:
        """Test the law of the errors by the parametric bootstrap, under the data's censoring.

        `statistic` is "ad", "cvm", "ks", "kuiper" or "martingale", taken on the residuals, or a
        list of them; "combined" joins "ad" and "martingale". The other options are those of
        `pybsgof.gof`. To test the form of the trend, use `lr_test` against a richer model.
        """
        options = Resampling(n_resamples, rng, workers)
        return bootstrap_gof(self._inference, statistic, resolution, options)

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
