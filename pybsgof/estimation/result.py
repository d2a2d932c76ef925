"""The result of `fit`."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from pybsgof.checks import choose
from pybsgof.distributions.family import Family
from pybsgof.errors import DataError
from pybsgof.estimation.block_fit import EXPECTED, OBSERVED, BlockFit
from pybsgof.estimation.distances import DISTANCES
from pybsgof.estimation.forecast import forecast
from pybsgof.estimation.intervals.table import Request, interval_table
from pybsgof.estimation.methods import METHODS, Estimator
from pybsgof.estimation.special.derived_fits import derived_kind
from pybsgof.estimation.special.no_failures import NoFailuresFit
from pybsgof.estimation.special.pareto_fit import ParetoFit
from pybsgof.estimation.targets import Means, Parameters, Quantiles, Reliabilities
from pybsgof.montecarlo.resampling import Resampling
from pybsgof.montecarlo.streams import Rng
from pybsgof.results import Result, caution_lines, note_lines, paragraph, text_table
from pybsgof.samples.block import Block
from pybsgof.samples.designs import Design
from pybsgof.samples.sample import Sample


def block_fit(estimator: Estimator, block: Any, design: Design, law: Family) -> BlockFit:
    """The kind of `BlockFit` that suits these estimates."""
    kind = ParetoFit if ParetoFit.suits(estimator, block) else derived_kind(estimator)
    return (kind if block.failures.any() else NoFailuresFit)(estimator, block, design, law)


@dataclass(frozen=True, repr=False, eq=False)
class Fit(Result):
    """A family fitted to a sample.

    Attributes
    ----------
    distribution : Family
        The fitted distribution.
    loglik : float
        The log-likelihood of the lifetimes at the estimate, without combinatorial constants.
    sample : Sample
        The data, with the design assumed for them.
    """

    kind = "fit"

    distribution: Family
    loglik: float
    sample: Sample
    _estimator: Estimator

    @property
    def family(self) -> str:
        """The family's name."""
        return self.distribution.name

    @property
    def method(self) -> str:
        """The estimation method's name."""
        return self._estimator.method

    @property
    def params(self) -> dict[str, float]:
        """Every parameter, estimated or fixed."""
        return self.distribution.params

    @property
    def fixed(self) -> dict[str, float]:
        """The parameters that were held."""
        return {key: float(value) for key, value in self._estimator.space.fixed.items()}

    @property
    def objective(self) -> float:
        """The distance that the method minimised; for other methods, minus `loglik`."""
        if self.method not in DISTANCES:
            return -self.loglik
        with np.errstate(all="ignore"):
            return float(DISTANCES[self.method](self.sample.failures, self.distribution))

    @property
    def aic(self) -> float:
        """Akaike's criterion; smaller is better."""
        return 2 * len(self._estimator.space.free) - 2 * self.loglik

    @property
    def bic(self) -> float:
        """Schwarz's criterion, with n the number of units, censored ones included."""
        return math.log(self.sample.n) * len(self._estimator.space.free) - 2 * self.loglik

    @cached_property
    def _core(self) -> BlockFit:
        return block_fit(self._estimator, self.sample._block, self.sample.design, self.distribution)

    @property
    def stderr_method(self) -> str:
        """What `stderr` and `cov` rest on, such as "observed information" or "bootstrap"."""
        return self._core.basis

    @property
    def cov(self) -> pd.DataFrame:
        """Covariance of the estimated parameters."""
        return self._core.covariance(self.stderr_method)

    @property
    def stderr(self) -> dict[str, float]:
        """Standard errors of the estimated parameters. NaN where none exists; `notes` says why."""
        cov = self.cov
        return {key: math.sqrt(cov.loc[key, key]) for key in cov.index}

    def information(self, kind: str = "observed") -> pd.DataFrame:
        """The "observed" or "expected" information of the sample about the regular parameters.

        The expected information takes the censoring times as fixed in advance, which for type II
        and progressive designs is a large-sample approximation.
        """
        basis = choose(kind, ("observed", "expected"), "kind of information") + " information"
        if basis == OBSERVED and basis != self.stderr_method:
            raise DataError(
                "The observed information needs a maximum likelihood fit of a smooth likelihood. "
                'Use kind="expected".'
            )
        if basis == EXPECTED and not isinstance(self.sample._block, Block):
            raise DataError(
                "Data with intervals or late entry have no expected information here. Use "
                'kind="observed".'
            )
        return self._core.information(basis)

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
        """Confidence intervals for the estimated parameters.

        Parameters
        ----------
        level : float
            The confidence level.
        side : {"both", "lower", "upper"}
            "lower" gives a lower bound that holds with the whole `level`, and no upper one.
        method : {"calibrated", "rstar", "profile", "wald", "bootstrap", "exact"}, optional
            The first three invert the likelihood-ratio test: with critical values simulated
            under the sample's design, with the r* correction, or with the chi-squared
            distribution. After maximum likelihood, the default is the cheapest of them that holds
            its level with this many failures. It is "exact" for the Pareto distribution and for
            a test without failures, and "bootstrap" after other methods of estimation. Wald
            intervals are symmetric on the log scale for positive parameters.
        n_resamples, rng, workers
            For "calibrated" and "bootstrap": the size of each simulation, a seed or Generator,
            and the number of threads. Without `rng`, "calibrated" gives the same limits each time.

        Returns
        -------
        DataFrame
            Columns ``estimate, lower, upper, method``. A limit of 0 or infinity means that there
            is no limit on that side; method "none" marks a row with no interval. The bootstrap
            adds its ``seed`` and its counts of refits ``at_limit`` and ``failed``. ``attrs`` holds
            the ``level``, the ``side`` and the ``notes``.

        Warns
        -----
        CalibrationWarning
            If the default method may not hold its level.

        Examples
        --------
        >>> from pybsgof import Sample, fit
        >>> passed = Sample([500, 800], [0, 0], count=[6, 4])
        >>> bound = fit(passed, "weibull", fixed={"shape": 2}).confint(0.9, side="lower")
        >>> round(float(bound.loc["scale", "lower"]), 1)
        1327.9
        """
        request = Request(level, side, method, Resampling(n_resamples, rng, workers))
        return interval_table(self._core, Parameters(self._estimator.space.free), request)

    def quantile(
        self,
        q: ArrayLike,
        *,
        level: float = 0.95,
        side: str = "both",
        method: str | None = None,
        n_resamples: int = 1999,
        rng: Rng = None,
        workers: int | None = None,
    ) -> pd.DataFrame:
        """The life by which a fraction `q` fails (B10 is 0.1), with intervals as in `confint`."""
        request = Request(level, side, method, Resampling(n_resamples, rng, workers))
        target = Quantiles.of(q, "q", self.distribution.domain[0] >= 0)
        return interval_table(self._core, target, request)

    def reliability(
        self,
        time: ArrayLike,
        *,
        given: float | None = None,
        level: float = 0.95,
        side: str = "both",
        method: str | None = None,
        n_resamples: int = 1999,
        rng: Rng = None,
        workers: int | None = None,
    ) -> pd.DataFrame:
        """The probability of surviving to the age `time`, with intervals as in `confint`.

        With `given`, it is the probability for a unit that has already survived to that age.
        """
        request = Request(level, side, method, Resampling(n_resamples, rng, workers))
        return interval_table(self._core, Reliabilities.of(time, given), request)

    def mean_life(
        self,
        *,
        level: float = 0.95,
        side: str = "both",
        method: str | None = None,
        n_resamples: int = 1999,
        rng: Rng = None,
        workers: int | None = None,
    ) -> pd.DataFrame:
        """The mean life (MTTF), with an interval as in `confint`."""
        request = Request(level, side, method, Resampling(n_resamples, rng, workers))
        target = Means(np.zeros(1), self.distribution.domain[0] >= 0)
        return interval_table(self._core, target, request)

    def forecast(
        self,
        horizon: ArrayLike,
        *,
        level: float = 0.95,
        side: str = "both",
        method: str | None = None,
        n_resamples: int = 1999,
        rng: Rng = None,
        workers: int | None = None,
    ) -> pd.DataFrame:
        """How many of the units still running will fail if each runs for `horizon` more.

        ``estimate`` is the expected number, and ``at_risk`` the number of survivors. ``lower`` and
        ``upper`` are prediction limits for the count itself: they allow both for chance and for
        the error of the fit, which `method` measures as in `confint`.
        """
        request = Request(level, side, method, Resampling(n_resamples, rng, workers))
        return forecast(self._core, self.sample._units, horizon, request)

    @property
    def notes(self) -> tuple[str, ...]:
        """What a reader of the estimates should know."""
        notes = [*self.sample.notes, *self._core.notes(), *self.distribution._notes(self.fixed)]
        if self.loglik == -math.inf:
            notes.append("Some data lie outside the fitted support, so their likelihood is 0.")
        if self.family.startswith(("gev", "gpd")) and self.params["shape"] <= -0.5:
            notes.append("With a shape of -0.5 or less, errors and intervals are unreliable.")
        return tuple(notes)

    def plot(
        self,
        kind: str | None = None,
        *,
        ax: Any = None,
        envelope: bool = True,
        bounds: bool = False,
        quantile: ArrayLike | None = None,
        level: float = 0.95,
        n_resamples: int = 999,
        rng: Rng = 0,
        workers: int | None = None,
    ) -> Any:
        """Draw the fitted distribution against the data, and return the matplotlib Axes.

        Parameters
        ----------
        kind : str, optional
            "probability" (the default), "pp", "qq", "survival" (the default for intervals), "cdf",
            "density", "hazard" or "cumulative_hazard".
        ax : matplotlib Axes, optional
            Where to draw; by default a new figure.
        envelope : bool
            Whether the first three kinds get a band from simulating the sample's design and
            refitting. It holds each single point with probability `level`, so a few points
            outside it are no evidence against the family: `gof` is the test.
        bounds : bool
            Give the probability plot confidence bounds of the fitted line in place of the envelope.
            Intervals and late entry have no envelope, and get bounds by default.
        quantile : float or list, optional
            Fractions failed to mark, such as 0.1 for the B10 life. The bounds are drawn that far.
        level : float
            The pointwise level of the band, or of the limits of a step estimate.
        n_resamples, rng, workers
            For the envelope. The seed has a default so that one fit gives one picture.
        """
        from pybsgof.plots.fits import fit_plot

        simulation: dict[str, Any] = {"n_resamples": n_resamples, "rng": rng, "workers": workers}
        band: dict[str, Any] = {"envelope": envelope, "bounds": bounds, "quantile": quantile}
        return fit_plot(self, kind, ax, level=level, **band, **simulation)

    def summary(self) -> str:
        errors = self.stderr
        rows = [(key, value, errors.get(key, "fixed")) for key, value in self.params.items()]
        origin = f"fitted by {METHODS[self.method].title}" if errors else "with no parameter to fit"
        return "\n".join(
            [
                *caution_lines(self.sample._cautions),
                f"{self.distribution.title} distribution {origin}",
                paragraph("Design", str(self.sample.design)),
                "",
                text_table(["parameter", "estimate", "std. error"], rows),
                "",
                *[f"Standard errors: {self.stderr_method}"] * bool(errors),
                f"Log-likelihood {self.loglik:.4f}, AIC {self.aic:.4f}, BIC {self.bic:.4f}",
                *note_lines(self.notes, shown=self.sample._cautions),
            ]
        )

    def _content(self) -> dict[str, Any]:
        names = "family method params fixed stderr stderr_method loglik aic bic objective notes"
        content = {name: getattr(self, name) for name in names.split()}
        counts = {"n": self.sample.n, "n_failures": self.sample.n_failures}
        return content | {"cov": self.cov.to_dict(), "design": self.sample.design.name} | counts
