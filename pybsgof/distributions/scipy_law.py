"""Frozen scipy.stats laws behind the package's interface."""

from typing import Any

import numpy as np

from pybsgof.distributions.base import Distribution
from pybsgof.errors import DataError
from pybsgof.numerics import Array
from pybsgof.numerics.logspace import LOG_2


class ScipyLaw(Distribution):
    """A frozen continuous law of scipy.stats. Its far tails are as accurate as SciPy's."""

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
        return np.where(early, left, far), np.where(early, far, right)

    def time_at_hazard(self, h: Array) -> Array:
        return np.where(h < LOG_2, self.frozen.ppf(-np.expm1(-h)), self.frozen.isf(np.exp(-h)))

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
        keywords = [f"{key}={np.asarray(v).tolist()}" for key, v in self.frozen.kwds.items()]
        values = [str(np.asarray(value).tolist()) for value in self.frozen.args]
        return f"scipy.stats.{self.frozen.dist.name}({', '.join(values + keywords)})"


def as_law(law: Any, name: str = "law") -> Distribution:
    """Accept one of our laws, a fit (for its fitted law) or a frozen scipy.stats law."""
    law = getattr(law, "distribution", law)
    if isinstance(law, Distribution):
        return law
    if hasattr(law, "dist") and hasattr(law.dist, "logpdf"):
        return ScipyLaw(law)
    raise DataError(
        f"{name} must be a law with its parameters, such as Weibull(shape=2, scale=1), a fit, or "
        f"a frozen continuous scipy.stats law; got {law!r}."
    )
