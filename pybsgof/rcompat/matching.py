"""Estimates that match moments or quantiles: the methods "mme" and "qme" of fitdistrplus."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from scipy import optimize

from pybsgof.checks import require, vector, whole_number
from pybsgof.distributions.family import Family
from pybsgof.errors import DataError, EstimationError, ignoring
from pybsgof.estimation.methods import Estimator
from pybsgof.estimation.parametrization import Parametrization
from pybsgof.numerics import Array
from pybsgof.numerics.newton import Status
from pybsgof.samples import Sample
from pybsgof.samples.block import Block

Misfit = Callable[[Family], Array]
"""How far a distribution is from the data in each matched quantity, in units of their spread."""

_MATCHED = 1e-7
_QUANTILE_TYPES = (
    *("inverted_cdf", "averaged_inverted_cdf", "closest_observation", "interpolated_inverted_cdf"),
    *("hazen", "weibull", "linear", "median_unbiased", "normal_unbiased"),
)


@dataclass(frozen=True)
class Matcher:
    """A family with some parameters held, and the quantities that its estimate must match."""

    space: Parametrization
    misfit_of: Callable[[Array], Misfit]
    what: str

    def solve(self, x: Array, near: Family | None = None) -> Family | None:
        """The distribution that matches the sorted values `x`, or None if none is found."""
        misfit = self.misfit_of(x)

        def at(point: Array) -> Family:
            found = self.space.law(point).params
            return self.space.family._unchecked({k: np.squeeze(v)[()] for k, v in found.items()})

        with np.errstate(all="ignore"), ignoring():
            for start in self._starts(x, near):
                unit = self.space.unit(start[None])[0]

                def residuals(step: Array, start: Array = start, unit: Array = unit) -> Array:
                    return np.nan_to_num(misfit(at(start + unit * step)), nan=1e9).clip(-1e9, 1e9)

                with suppress(DataError, ValueError):
                    found = optimize.least_squares(
                        residuals, 0 * start, xtol=1e-13, ftol=1e-13, gtol=None, max_nfev=100
                    )
                    if np.abs(found.fun).max() < _MATCHED:
                        return self.space.family(**at(start + unit * found.x).params)
        return None

    def _starts(self, x: Array, near: Family | None) -> Iterator[Array]:
        """Likelihood fits of the data, drawn ever closer together so that moments come to exist."""
        if near is not None:
            yield self.space.point(near.params, 1)[0]
        for share in (1.0, 0.3, 0.03):
            block = Block((np.median(x) + share * (x - np.median(x)))[None])
            found, status = Estimator(self.space, "mle")(block)
            if status[0] != Status.UNDEFINED:
                yield self.space.point(found.params, 1)[0]


class Matched(NamedTuple):
    """A matching estimate, with what `gofstat` and `bootdist` need of it."""

    sample: Sample
    distribution: Family
    fixed: dict[str, float]
    matcher: Matcher

    @property
    def loglik(self) -> float:
        """The log-likelihood at the estimate."""
        return float(self.distribution.logpdf(self.sample.failures).sum())


def _one_each(values: Array, name: str, space: Parametrization) -> Array:
    if values.size != len(space.free) or np.unique(values).size != values.size:
        raise DataError(
            f"{name} needs {len(space.free)} different values, one for each estimated parameter; "
            f"got {values.tolist()}."
        )
    return values


def by_moments(space: Parametrization, order: Any, memp: Any) -> Matcher:
    """Match the raw moments of each `order`, which `memp(x, order)` computes from the data."""
    given = np.arange(1.0, len(space.free) + 1) if order is None else vector(order, "order")
    orders = [whole_number(k, "order", most=20) for k in _one_each(given, "order", space)]
    if memp is not None and not callable(memp):
        raise DataError(f"memp must be a function of (x, order); got {memp!r}.")

    def misfit_of(x: Array) -> Misfit:
        wanted = np.array([memp(x, k) if memp else np.mean(x**k) for k in orders], float)
        units = np.array([np.std(x**k) for k in orders])
        if sorted(orders) != [1, 2]:
            return lambda item: (np.array([item.moment(k) for k in orders]) - wanted) / units
        # The same two equations, in a form that keeps its digits when the spread is small.
        mean, square = wanted[np.argsort(orders)]
        variance = square - mean**2 if memp else np.var(x)
        return lambda item: np.array(
            [(item.mean() - mean) / x.std(), np.log(item.var() / variance)]
        )

    return Matcher(space, misfit_of, "moments")


def by_quantiles(space: Parametrization, probs: Any, qtype: int) -> Matcher:
    """Match the quantiles at `probs`. `qtype` is the ``type`` of R's function ``quantile``."""
    if probs is None:
        raise DataError("The method 'qme' needs probs, with one probability for each parameter.")
    levels = _one_each(vector(probs, "probs"), "probs", space)
    require((levels > 0) & (levels < 1), levels, "probs", "it must be between 0 and 1, exclusive")
    method: Any = _QUANTILE_TYPES[whole_number(qtype, "qtype", most=9) - 1]

    def misfit_of(x: Array) -> Misfit:
        wanted = np.quantile(x, levels, method=method)
        if space.family.domain[0] == 0:
            return lambda item: np.log(item.ppf(levels) / wanted) / np.log(x).std()
        return lambda item: (item.ppf(levels) - wanted) / x.std()

    return Matcher(space, misfit_of, "quantiles")


def match(sample: Sample, matcher: Matcher) -> Matched:
    """Estimate from a user's sample."""
    space, x = matcher.space, np.sort(sample.failures)
    if not sample.design._traits.complete:
        raise DataError(f"Matching {matcher.what} needs complete data. Use fitdistcens.")
    low, high = space.family.data_range(space.fixed)
    rule = f"the {space.family.title} distribution takes values from {low:g} to {high:g}"
    require((sample.time > low) & (sample.time < high), sample.time, "data", rule)
    found = matcher.solve(x) if x[0] < x[-1] else None
    if found is None:
        raise EstimationError(
            f"No {space.family.title} distribution was found that has the {matcher.what} of these "
            "data. Use method='mle', or another family."
        )
    return Matched(sample, found, {k: float(v) for k, v in space.fixed.items()}, matcher)
