"""Frozen scipy.stats distributions behind the package's interface."""

from functools import cached_property
from types import SimpleNamespace
from typing import Any

import numpy as np

from pybsgof.distributions.base import Distribution
from pybsgof.errors import DataError
from pybsgof.numerics import Array
from pybsgof.numerics.logspace import LOG_2
from pybsgof.numerics.roots import invert_increasing

_SLACK = 1e-10


class ScipyLaw(Distribution):
    """A continuous distribution of scipy.stats. Its quantiles are verified against its tails."""

    def __init__(self, frozen: Any) -> None:
        self.frozen = frozen
        self._support = frozen.support()
        if np.isnan(self._support).any():
            raise DataError(f"{self!r} has parameters out of range.")

    def log_density(self, x: Array) -> Array:
        return self.frozen.logpdf(x)

    def log_survival(self, x: Array) -> Array:
        return self.log_tails(x)[1]

    def log_distribution(self, x: Array) -> Array:
        return self.log_tails(x)[0]

    def log_tails(self, x: Array) -> tuple[Array, Array]:
        left, right = self.frozen.logcdf(x), self.frozen.logsf(x)
        early = left < right  # The smaller tail holds the digits of both.
        far = np.log1p(-np.exp(np.minimum(left, right)))
        left, right = np.where(early, left, far), np.where(early, far, right)
        # Where a formula overflows it gives NaN or the wrong tail, and the right one is empty.
        before = (x < self._quartiles[0]) & ~(left < right)
        after = (x > self._quartiles[1]) & ~(left > right)
        left = np.where(before, -np.inf, np.where(after, 0.0, left))
        return left, np.where(before, 0.0, np.where(after, -np.inf, right))

    @cached_property
    def _quartiles(self) -> tuple[Array, Array]:
        return self.frozen.ppf(0.25), self.frozen.ppf(0.75)

    def time_at_hazard(self, h: Array) -> Array:
        time = np.where(h < LOG_2, self.frozen.ppf(-np.expm1(-h)), self.frozen.isf(np.exp(-h)))
        # Many distributions compute isf(q) as ppf(1 - q), which is infinite for q below 1e-16.
        wrong = ~self._reaches(time, h)
        if wrong.any():
            # With arrays for parameters, a subset of the times would not line up with them.
            part: Any = ... if np.ndim(self._quartiles[0]) else wrong
            target = np.broadcast_to(h, time.shape)[part]
            found = invert_increasing(self.cumulative_hazard, target, *self.support())
            # Where the search fails too, the fault is in the tails, and a finite quantile stands.
            exact = np.abs(self.cumulative_hazard(found) / target - 1) < _SLACK
            time[part] = np.where(exact | ~np.isfinite(time[part]), found, time[part])
        return time

    def _reaches(self, time: Array, h: Array) -> Array:
        low, high = (self.cumulative_hazard(time + s * np.abs(time)) for s in (-_SLACK, _SLACK))
        return (low <= h * (1 + _SLACK)) & (h * (1 - _SLACK) <= high)

    def draw(self, generator: np.random.Generator, size: tuple[int, ...]) -> Array:
        return self.frozen.rvs(size=size, random_state=generator)

    def support(self) -> tuple[Any, Any]:
        return self._support

    def tail_indices(self) -> tuple[Any, Any]:
        # SciPy knows whether the mean and the variance exist, which bounds the index from above.
        mean, variance = self.frozen.stats("mv")
        index = np.where(np.isfinite(mean), np.where(np.isfinite(variance), np.inf, 2.0), 1.0)
        lower, upper = (np.where(np.isinf(end), index, np.inf) for end in self._support)
        return lower, upper

    def moment(self, order: int) -> Any:
        return self.frozen.moment(order)

    def var(self) -> Any:
        return self.frozen.var()

    def __repr__(self) -> str:
        if isinstance(self.frozen, _RandomVariable):
            return " ".join(str(self.frozen.variable).split())
        keywords = [f"{key}={np.asarray(v).tolist()}" for key, v in self.frozen.kwds.items()]
        values = [str(np.asarray(value).tolist()) for value in self.frozen.args]
        return f"scipy.stats.{self.frozen.dist.name}({', '.join(values + keywords)})"


class _RandomVariable:
    """Gives one of SciPy's newer distributions, such as ``Normal()``, the names of a frozen one."""

    dist = SimpleNamespace(name=None)

    def __init__(self, variable: Any) -> None:
        self.variable = variable

    def __getattr__(self, name: str) -> Any:
        renamed = {"logsf": "logccdf", "ppf": "icdf", "isf": "iccdf", "var": "variance"}
        return getattr(self.variable, renamed.get(name, name))

    def __reduce__(self) -> Any:
        if not hasattr(self.variable, "reset_cache"):  # a mixture
            return _checked, (self.variable, self.variable.icdf(0.9))
        return _restore, (type(self.variable), vars(self.variable), self.variable.icdf(0.9))

    def rvs(self, size: tuple[int, ...], random_state: np.random.Generator) -> Array:
        own = np.ndim(self.variable.median())  # SciPy appends the shape of the parameters.
        if own:
            return self.variable.icdf(random_state.random(size))
        return self.variable.sample(size, rng=random_state)

    def stats(self, _: str) -> tuple[Any, Any]:
        return self.variable.mean(), self.variable.variance()


def _restore(kind: type, state: dict[str, Any], quantile: Array) -> _RandomVariable:
    """Unpickle. Left to itself, SciPy's ``Normal(mu=3)`` comes back as the standard normal."""
    variable: Any = object.__new__(kind)
    vars(variable).update(state)
    variable.reset_cache()
    return _checked(variable, quantile)


def _checked(variable: Any, quantile: Array) -> _RandomVariable:
    if not np.allclose(variable.icdf(0.9), quantile, rtol=1e-9, atol=0):
        raise DataError("SciPy did not restore a distribution from its pickle; build it again.")
    return _RandomVariable(variable)


def is_distribution(value: Any) -> bool:
    """Whether `value` is a distribution with its parameters, ours or SciPy's, and not a family."""
    if isinstance(value, type):
        return False
    return isinstance(value, Distribution) or hasattr(value, "dist") or hasattr(value, "iccdf")


def as_law(law: Any, name: str = "distribution") -> Distribution:
    """Accept one of our distributions, a fit, or one of SciPy's continuous distributions."""
    law = getattr(law, "distribution", law)
    if isinstance(law, Distribution):
        return law
    if hasattr(law, "dist") and hasattr(law.dist, "logpdf"):
        return ScipyLaw(law)
    discrete = any(base.__name__ == "DiscreteDistribution" for base in type(law).__mro__)
    if is_distribution(law) and hasattr(law, "iccdf") and not discrete:
        return ScipyLaw(_RandomVariable(law))
    shown = repr(law) if len(repr(law)) < 80 else f"a {type(law).__name__}"
    raise DataError(
        f"{name} must be a distribution with its parameters, such as Weibull(shape=2, scale=1), a "
        f"fit, or a frozen continuous scipy.stats distribution; got {shown}."
    )
