"""`fit_modes`: a fit for each failure mode, and the life of the unit that has them all."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from pybsgof.distributions.base import Distribution
from pybsgof.errors import DataError, EstimationError
from pybsgof.estimation.block_fit import BlockFit
from pybsgof.estimation.forecast import forecast
from pybsgof.estimation.intervals.table import Request, interval_table
from pybsgof.estimation.methods import Estimator
from pybsgof.estimation.result import Fit
from pybsgof.estimation.targets import Means, Quantiles, Reliabilities
from pybsgof.groups.competing import joint_fit
from pybsgof.groups.parts import PartFits, fit_each, labelled, names_in, warned_of_rounding
from pybsgof.montecarlo.resampling import Resampling
from pybsgof.montecarlo.streams import Rng
from pybsgof.numerics import Array
from pybsgof.samples.columns.codes import OUTCOMES, as_code
from pybsgof.samples.sample import Sample
from pybsgof.syntax import option
from pybsgof.systems import series

_FEW_FAILURES = 5


class _ModeFit(Fit):
    """The fit of one mode. Its censored units include those that other modes have ended."""

    def forecast(self, *arguments: Any, **options: Any) -> pd.DataFrame:
        raise DataError(
            "One failure mode has no forecast, because units that failed from other modes would "
            "count as still running. Forecast from the result for all the modes."
        )


@dataclass(frozen=True, repr=False, eq=False)
class ModeFits(PartFits):
    """A fit for each failure mode, and the life of a unit, which ends at the first of them.

    Attributes
    ----------
    fits : dict of str to Fit
        For each mode, the life that a unit would have if that were its only mode.
    unfitted : dict of str to str
        For each other mode, why it has no fit. The unit's life is then not given.
    sample : Sample
        The units, with the failures of all modes.
    """

    kind = "mode_fits"
    _part = "mode"

    def _all_fits(self) -> list[Fit]:
        if self.unfitted:
            raise EstimationError(self._no_unit())
        return list(self.fits.values())

    def _no_unit(self) -> str:
        return (
            f"The unit's life is not given, because it would be too long without "
            f"{', '.join(self.unfitted)}. Join rare modes under one label, or use a family that "
            "needs fewer failures, such as the exponential."
        )

    @property
    def distribution(self) -> Distribution:
        """The life of the unit: the series system of its modes."""
        return series(*self._all_fits())

    @property
    def loglik(self) -> float:
        """The log-likelihood of the times and the modes together."""
        return sum(fit.loglik for fit in self._all_fits())

    @property
    def _core(self) -> BlockFit:
        fits = self._all_fits()
        return joint_fit(fits, self.sample, np.argmax([fit.sample.event for fit in fits], axis=0))

    @property
    def _positive(self) -> bool:
        return all(fit.distribution.domain[0] >= 0 for fit in self.fits.values())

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
        """The life by which a fraction `q` of the units fails, from any mode.

        The intervals come from the joint likelihood of all modes, with the options of
        `Fit.confint`. With few failures the default method is "rstar"; "calibrated" is more
        accurate and much slower.
        """
        request = Request(level, side, method, Resampling(n_resamples, rng, workers))
        return interval_table(self._core, Quantiles.of(q, "q", self._positive), request)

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
        """The probability that no mode fails by the age `time`, as in `Fit.reliability`."""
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
        """The mean life (MTTF) of the unit, with an interval as in `quantile`."""
        request = Request(level, side, method, Resampling(n_resamples, rng, workers))
        return interval_table(self._core, Means(np.zeros(1), self._positive), request)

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
        """As `Fit.forecast`, for failures from any of the modes."""
        request = Request(level, side, method, Resampling(n_resamples, rng, workers))
        return forecast(self._core, self.sample._units, horizon, request)

    def _own_notes(self) -> tuple[str, ...]:
        notes = ["The modes are taken as independent, which these data cannot confirm."]
        rare = [name for name, fit in self.fits.items() if fit.sample.n_failures < _FEW_FAILURES]
        if self.unfitted:
            notes.append(self._no_unit())
        elif rare:
            notes.append(
                f"There are fewer than {_FEW_FAILURES} failures from {', '.join(rare)}, so the "
                "confidence level of the unit's intervals is approximate."
            )
        return tuple(notes)

    def _unit_life(self) -> dict[str, float] | None:
        if self.unfitted:
            return None
        unit = self._core.law
        with np.errstate(all="ignore"):
            return {"B10": float(unit.ppf(0.1)), "mean": float(unit.mean())}

    def _findings(self) -> list[str]:
        if not (life := self._unit_life()):
            return []
        return [f"Unit with all modes: B10 life {life['B10']:.6g}, mean life {life['mean']:.6g}"]

    def _content(self) -> dict[str, Any]:
        loglik = None if self.unfitted else self.loglik
        return super()._content() | {"unit": self._unit_life(), "loglik": loglik}


def fit_modes(
    table: Any,
    mode: str | int,
    family: Any = "bs",
    *,
    fixed: Mapping[str, float] | None = None,
    **options: Any,
) -> ModeFits:
    """Fit a family to each failure mode, and combine the fits into the life of the unit.

    Parameters
    ----------
    table : DataFrame, another table, or a file
        Exact or right-censored lifetimes, in any layout that `read` takes.
    mode : str or int
        The column that names the mode of each failure. It may also mark the censored units, with
        a word such as "suspended".
    family : str, Family subclass or dict
        As in `fit`. A dict gives each mode a family of its own.
    fixed : dict, optional
        Parameters to hold in every mode.
    **options
        The options of `read`, such as ``time="Hours"``.

    Returns
    -------
    ModeFits
        A mode with too few failures is listed in ``unfitted``, and the others are still fitted.

    Notes
    -----
    The modes are assumed to be independent. Each is then fitted by maximum likelihood with the
    failures from other modes as censored, and the unit is the series system of the modes.

    Examples
    --------
    With constant hazards, the mean life is the total time over the number of failures.

    >>> import pandas as pd
    >>> modes = ["seal", "gear", "seal", "suspended"]
    >>> table = pd.DataFrame({"hours": [20, 50, 80, 150], "failure mode": modes})
    >>> unit = fit_modes(table, mode="failure mode", family="exponential")
    >>> round(float(unit.distribution.mean()), 6)
    100.0
    """
    result = mode_fits(*labelled(table, "mode", mode, options), family, fixed)
    return warned_of_rounding(
        result, "Failure modes need exact times, so use finer ones if you can."
    )


def mode_fits(sample: Sample, labels: Array, family: Any, fixed: Any = None) -> ModeFits:
    """`fit_modes`, for a sample and a label for each of its rows."""
    if sample.right is not None:
        raise DataError(
            "Failure modes need exact or right-censored times. When a failure is only known to "
            "lie in an interval, the modes cannot be fitted one by one."
        )
    remedy = (
        f"If the unit did not fail, name the status column with {option('event')} and the codes "
        f"of the failures with {option('failure')}. If it did, give it a label such as other."
    )
    names = names_in(sample, labels, sample.event & (sample.count > 0), "failure mode", remedy)
    if not names:
        raise EstimationError(f"All {sample.n:,} units are censored, so there is no mode to fit.")
    for name in names:
        if OUTCOMES.get(as_code(name)) is False:
            raise DataError(f"Units with the mode {name!r} were read as failures. {remedy}")
    families = {str(k): v for k, v in family.items()} if isinstance(family, Mapping) else None
    if families is not None and set(families) != set(names):
        raise DataError(f"family must have one entry for each mode: {', '.join(names)}.")
    samples = {
        name: Sample(sample.time, sample.event & (labels == name), sample.count, sample.entry)
        for name in names
    }
    for part in samples.values():
        vars(part)["_unit"] = sample._unit

    def estimator(name: str) -> Estimator:
        return Estimator.of(family if families is None else families[name], "mle", fixed)

    fits, unfitted = fit_each(sample, samples, estimator)
    own: dict[str, Fit] = {
        name: _ModeFit(fit.distribution, fit.loglik, fit.sample, fit._estimator)
        for name, fit in fits.items()
    }
    return ModeFits(own, unfitted, sample, samples)
