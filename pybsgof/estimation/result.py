"""The result of `fit`."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from pybsgof.checks import choose, require, vector
from pybsgof.distributions.family import Family
from pybsgof.errors import DataError
from pybsgof.estimation.distances import DISTANCES
from pybsgof.estimation.methods import METHODS, Estimator
from pybsgof.estimation.targets import Parameters, Quantiles, Reliabilities
from pybsgof.estimation.uncertainty import Uncertainty
from pybsgof.montecarlo.streams import Rng
from pybsgof.numerics.newton import Status
from pybsgof.results import Result, note_lines, paragraph, text_table
from pybsgof.samples.sample import Sample


@dataclass(frozen=True, repr=False, eq=False)
class Fit(Result):
    """A family fitted to a sample.

    Attributes
    ----------
    distribution : Family
        The fitted law.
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
    def _uncertainty(self) -> Uncertainty:
        return Uncertainty(self.distribution, self.sample, self._estimator)

    @property
    def stderr_method(self) -> str:
        """What `stderr` and `cov` rest on, such as "observed information" or "bootstrap"."""
        return self._uncertainty.basis

    @property
    def cov(self) -> pd.DataFrame:
        """Covariance of the estimated parameters."""
        return self._uncertainty.covariance(self.stderr_method)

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
        if basis.startswith("observed") and basis != self.stderr_method:
            raise DataError(
                "The observed information needs a maximum likelihood fit of a smooth likelihood. "
                'Use kind="expected".'
            )
        if basis.startswith("expected") and self.sample.right is not None:
            raise DataError(
                "Interval-censored data have no expected information, as the inspection plan is "
                'unknown. Use kind="observed".'
            )
        regular = list(self._uncertainty.space.free)
        cov = self._uncertainty.covariance(basis).loc[regular, regular]
        scale = np.outer(*[np.sqrt(np.diag(cov))] * 2)
        return pd.DataFrame(np.linalg.inv(cov / scale) / scale, index=regular, columns=regular)

    def confint(
        self,
        level: float = 0.95,
        *,
        method: str | None = None,
        n_resamples: int = 1999,
        rng: Rng = None,
        workers: int | None = None,
    ) -> pd.DataFrame:
        """Two-sided confidence intervals for the estimated parameters.

        Parameters
        ----------
        level : float
            The confidence level.
        method : {"profile", "wald", "bootstrap", "exact"}, optional
            The default is "profile" after maximum likelihood, "exact" for the Pareto law, and
            "bootstrap" after other methods. Wald intervals are symmetric on the log scale for
            positive parameters. The bootstrap simulates the sample's design and takes percentiles;
            both cover less than `level` in small samples.
        n_resamples, rng, workers
            For the bootstrap: its size, a seed or Generator, and the number of threads.

        Returns
        -------
        DataFrame
            Columns ``estimate, lower, upper, method``. A limit of 0 or infinity means that the
            data set no limit on that side; method "none" marks a row with no interval. The
            bootstrap adds its ``seed`` and its counts of refits ``at_limit`` and ``failed``.
        """
        target = Parameters(self._estimator.space.free)
        return self._uncertainty.intervals(target, level, method, n_resamples, rng, workers)

    def quantile(
        self,
        q: ArrayLike,
        *,
        level: float = 0.95,
        method: str | None = None,
        n_resamples: int = 1999,
        rng: Rng = None,
        workers: int | None = None,
    ) -> pd.DataFrame:
        """The life by which a fraction `q` fails (B10 is 0.1), with intervals as in `confint`."""
        fractions = vector(q, "q")
        rule = "a quantile's fraction must be between 0 and 1, such as 0.1 for the B10 life"
        require((fractions > 0) & (fractions < 1), fractions, "q", rule)
        target = Quantiles(fractions, self.distribution.domain[0] >= 0)
        return self._uncertainty.intervals(target, level, method, n_resamples, rng, workers)

    def reliability(
        self,
        time: ArrayLike,
        *,
        level: float = 0.95,
        method: str | None = None,
        n_resamples: int = 1999,
        rng: Rng = None,
        workers: int | None = None,
    ) -> pd.DataFrame:
        """The probability of surviving past `time`, with intervals as in `confint`."""
        times = vector(time, "time")
        require(np.isfinite(times), times, "time", "it must be a finite number")
        target = Reliabilities(times)
        return self._uncertainty.intervals(target, level, method, n_resamples, rng, workers)

    @property
    def notes(self) -> tuple[str, ...]:
        """What a reader of the estimates should know."""
        notes = list(self.sample.notes)
        irregular = self._uncertainty.irregular
        for key, value in irregular.items():
            if key == self.distribution.endpoint:
                notes.append(f"{key} is the end of the support, so it has no standard error.")
            else:
                notes.append(
                    f"{key} = {value:g} is the end of the range searched, so it has no standard "
                    "error; the other errors take it as known."
                )
        if self.loglik == -math.inf:
            notes.append("Some data lie outside the support of this law: their likelihood is 0.")
        if any(math.isnan(error) for key, error in self.stderr.items() if key not in irregular):
            notes.append("The data determine the parameters too weakly for standard errors.")
        elif self.family.startswith(("gev", "gpd")) and self.params["shape"] <= -0.5:
            notes.append("With a shape of -0.5 or less, errors and intervals are unreliable.")
        if self.stderr_method == "bootstrap" and self._estimator.space.free:
            status = self._uncertainty.error_refits[1]
            if lost := np.count_nonzero(status != Status.CONVERGED):
                notes.append(
                    f"{lost} of the {status.size:,} bootstrap samples behind the standard errors "
                    "had no estimate and are left out, so the errors may be too small."
                )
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
        """Draw the fitted law against the data, and return the matplotlib Axes.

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
                f"{self.distribution.title} law {origin}",
                paragraph("Design", str(self.sample.design)),
                "",
                text_table(["parameter", "estimate", "std. error"], rows),
                "",
                *[f"Standard errors: {self.stderr_method}"] * bool(errors),
                f"Log-likelihood {self.loglik:.4f}, AIC {self.aic:.4f}, BIC {self.bic:.4f}",
                *note_lines(self.notes),
            ]
        )

    def _content(self) -> dict[str, Any]:
        names = "family method params fixed stderr stderr_method loglik aic bic objective notes"
        content = {name: getattr(self, name) for name in names.split()}
        counts = {"n": self.sample.n, "n_failures": self.sample.n_failures}
        return content | {"cov": self.cov.to_dict(), "design": self.sample.design.name} | counts
