"""Interval tables of one fitted model, for its parameters and its predictions."""

import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from pybsgof.checks import choose, probability, require, vector
from pybsgof.errors import CalibrationWarning, DataError, EstimationError
from pybsgof.montecarlo.percentiles import fewest_resamples, percentiles
from pybsgof.numerics import Array
from pybsgof.regression.adjusted import ShapeLikelihood
from pybsgof.regression.bootstrap import Resampling, resample
from pybsgof.regression.data import ModelData
from pybsgof.regression.fitting import BlockFit
from pybsgof.regression.intervals import CoxReidMixture, Percentile, Wald, limits
from pybsgof.regression.targets import LogQuantile, Margin, Target

INTERVAL_METHODS = ("adjusted", "wald", "bootstrap")
_PLENTY = 1000
"""With this many failures for each coefficient, the adjustments change nothing that matters."""
_FEW = 50
_NO_PEAK = "The adjusted likelihood of alpha has no maximum near the MLE"


@dataclass(frozen=True)
class _Choice:
    method: str
    rule: Wald | Percentile | CoxReidMixture
    notes: tuple[str, ...]
    account: dict[str, int] = field(default_factory=dict)
    """The columns that a bootstrap adds."""

    def label(self, table: pd.DataFrame, level: float, notes: tuple[str, ...] = ()) -> pd.DataFrame:
        """Add to a table of limits what a reader must know of their making."""
        table = table.assign(**self.account)
        table.attrs.update(level=level, notes=self.notes + notes)
        return table


@dataclass(frozen=True)
class Inference:
    """Builds the tables, and keeps the adjusted likelihoods that they share."""

    data: ModelData
    fit: BlockFit

    @property
    def large(self) -> bool:
        """Whether the large-sample methods are enough."""
        return bool(self.data.event.sum() >= _PLENTY * self.data.x.shape[1])

    @property
    def small(self) -> bool:
        """Whether the large-sample methods are clearly too confident."""
        return bool(self.data.event.sum() < _FEW * self.data.x.shape[1])

    @cached_property
    def shape(self) -> ShapeLikelihood:
        """The likelihood for alpha that holds its level best."""
        return ShapeLikelihood(self.fit, "fraser_reid")

    @cached_property
    def _averaged(self) -> CoxReidMixture | None:
        return CoxReidMixture.build(self.fit)

    def parameters(self, level: float, method: str | None, options: Resampling) -> pd.DataFrame:
        """Intervals for the coefficients and alpha."""
        level = probability(level, "level")
        choice = self._choose(method, level, options)
        names = [*self.data.x.columns, "alpha"]
        ends = limits(choice.rule, LogQuantile(0.0), np.eye(len(names) - 1), level)
        alpha_ends, alpha_method = self._alpha_limits(choice, level)
        table = pd.DataFrame(index=pd.Index(names, name="parameter"))
        table["estimate"] = self.fit.estimates[0]
        table["lower"], table["upper"] = np.column_stack([ends, alpha_ends])
        table["method"] = [choice.method] * (len(names) - 1) + [alpha_method]
        return choice.label(table, level)

    def _alpha_limits(self, choice: _Choice, level: float) -> tuple[Array, str]:
        tails = np.array([1 - level, 1 + level]) / 2
        if isinstance(choice.rule, Percentile):
            return percentiles(choice.rule.estimates[:, -1], tails[0]), choice.method
        if isinstance(choice.rule, Wald):
            return self.fit.alpha + special.ndtri(tails) * self.fit.stderr[0, -1], choice.method
        defined = np.isfinite(self.shape.estimate.value[0])
        likelihood = self.shape if defined else ShapeLikelihood(self.fit, "profile")
        return np.concatenate(likelihood.interval(level)), likelihood.method

    def quantiles(
        self, new: Any, quantile: Any, level: float, method: str | None, options: Resampling
    ) -> pd.DataFrame:
        """Intervals for the lives by which the shares `quantile` have failed."""
        shares, label = _values(quantile, "quantile")
        require((shares > 0) & (shares < 1), shares, "quantile", "it must lie between 0 and 1")
        targets = {share: LogQuantile(float(self.fit.kernel.ppf(share))) for share in shares}
        design, level = self._design(new), probability(level, "level")
        choice = self._choose(method, level, options)
        return self._predictions(design, targets, np.exp, label, level, choice)

    def reliabilities(
        self, new: Any, time: Any, level: float, method: str | None, options: Resampling
    ) -> pd.DataFrame:
        """Intervals for the shares that survive past `time`."""
        times, label = _values(time, "time")
        require((times > 0) & (times < np.inf), times, "time", "it must be a positive number")
        targets = {value: Margin(np.log(value)) for value in times}
        design, level = self._design(new), probability(level, "level")
        choice = self._choose(method, level, options)
        return self._predictions(design, targets, self.fit.kernel.cdf, label, level, choice)

    def _design(self, new: Any) -> pd.DataFrame:
        return self.data.x if new is None else self.data.covariates.encode(new)

    def _predictions(
        self,
        design: pd.DataFrame,
        targets: Mapping[float, Target],
        finish: Callable[[Array], Array],
        label: str | None,
        level: float,
        choice: _Choice,
    ) -> pd.DataFrame:
        """Intervals for `finish` of each target at each row of `design`.

        With a `label`, the keys of `targets` form a further level of the index.
        """
        x, parts = design.to_numpy(), []
        with np.errstate(all="ignore"):
            for target in targets.values():
                estimate = target.value(x @ self.fit.coefficients[0], self.fit.alpha)
                parts.append(finish(np.vstack([estimate, limits(choice.rule, target, x, level)])))
        index = design.index
        if label is not None:
            pairs = [index.to_flat_index().repeat(len(targets)), np.tile(list(targets), len(x))]
            index = pd.MultiIndex.from_arrays(pairs, names=[index.name or "row", label])
        values = np.stack(parts, axis=-1).reshape(3, -1).T
        table = pd.DataFrame(values, index, ["estimate", "lower", "upper"])
        table["method"] = choice.method
        return choice.label(table, level, self._extrapolation(x))

    def _extrapolation(self, x: Array) -> tuple[str, ...]:
        standardized = self.fit.standardized
        farthest = np.linalg.norm(standardized.block.x[0], axis=-1).max()
        outside = np.hypot.reduce(x @ standardized.transform[0], axis=-1) > farthest * (1 + 1e-6)
        low, high = self.data.block.x[0].min(axis=0), self.data.block.x[0].max(axis=0)
        slack = 1e-9 * (high - low)  # Leverage misses the short side of a lopsided design.
        outside |= ((x < low - slack) | (x > high + slack)).any(axis=-1)
        note = (
            f"The covariates of {outside.sum():,} of {len(x):,} rows lie beyond those of the data. "
            "The intervals assume that the model still holds there."
        )
        return (note,) if outside.any() else ()

    def _choose(self, method: str | None, level: float, options: Resampling) -> _Choice:
        method = None if method is None else choose(method, INTERVAL_METHODS, "interval method")
        notes: tuple[str, ...] = ()
        if method == "adjusted" or (method is None and not self.large):
            if self._averaged is not None:
                return _Choice("adjusted", self._averaged, notes)
            if method == "adjusted":
                raise EstimationError(f"{_NO_PEAK}. Use the method 'bootstrap' or 'wald'.")
            notes = (f"{_NO_PEAK}, so these are Wald intervals, which are too short.",)
            warnings.warn(notes[0], CalibrationWarning, stacklevel=4)
        elif self.small:
            notes = ("With so few failures, Wald and percentile intervals are too short.",)
        if method != "bootstrap":
            return _Choice("wald", Wald(self.fit), notes)
        width = self.fit.point.shape[-1]
        drawn = resample(
            self.data,
            self.fit,
            lambda refit: refit.estimates,
            options,
            width,
            least=fewest_resamples(level),
        )
        counts = {"at_limit": drawn.at_limit, "failed": drawn.lost - drawn.at_limit}
        account = counts | {"seed": drawn.seed}
        return _Choice("bootstrap", Percentile(drawn.values), notes + drawn.notes, account)


def _values(values: Any, name: str) -> tuple[Array, str | None]:
    """The numbers, and the name of their level in the index if they came as a sequence."""
    array = vector(values, name)
    if not 0 < array.size == np.unique(array).size:
        raise DataError(f"{name} must be a number, or a sequence of different numbers.")
    return array, name if np.iterable(values) else None
