"""Any family, for a population of which only a fraction ever fails."""

from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np

from pybsgof.distributions.derived import Derived, build, parent_family
from pybsgof.distributions.family import Family, Parameter, Values
from pybsgof.distributions.positions import PlottingPositions
from pybsgof.distributions.thresholds import Shifted, shifted
from pybsgof.errors import DataError
from pybsgof.numerics import Array


class _Fraction(Parameter):
    def check(self, name: str, value: Any) -> Any:
        checked = super().check(name, value)
        if np.any(checked > 1):
            raise DataError(f"{name} must be above 0 and at most 1; got {value!r}.")
        return checked


class Limited(Derived):
    """The distribution function is fraction * F(x); the other units live for ever."""

    fraction: Any

    def support(self) -> tuple[Any, Any]:
        return self._base.support()[0], np.inf

    def log_density(self, x: Array) -> Array:
        return np.log(self.fraction) + self._base.logpdf(x)

    def log_tails(self, x: Array) -> tuple[Array, Array]:
        left, right = self._base.logcdf_and_logsf(x)
        left = left + np.log(self.fraction)
        survival = np.log(1 - self.fraction + self.fraction * np.exp(right))
        right = np.where(self.fraction == 1, right, survival)
        return left, np.where(left < -1, np.log1p(-np.exp(left)), right)

    def log_survival(self, x: Array) -> Array:
        return self.log_tails(x)[1]

    def log_distribution(self, x: Array) -> Array:
        return np.log(self.fraction) + self._base.logcdf(x)

    def time_at_hazard(self, h: Array) -> Array:
        share = np.minimum(-np.expm1(-h) / self.fraction, 1.0)
        return self._base.inverse_cumulative_hazard(
            np.where(self.fraction == 1, h, -np.log1p(-share))
        )

    def draw(self, generator: np.random.Generator, size: tuple[int, ...]) -> Array:
        lives = self._base.draw(generator, size)
        return np.where(generator.random(size) < self.fraction, lives, np.inf)

    def tail_indices(self) -> tuple[Any, Any]:
        left, right = self._base.tail_indices()
        return left, np.where(self.fraction < 1, 1e-300, right)

    def mean(self) -> Any:
        return np.where(self.fraction < 1, np.inf, self._base.mean())[()]

    def var(self) -> Any:
        return np.where(self.fraction < 1, np.inf, self._base.var())[()]

    def _notes(self, fixed: Values) -> list[str]:
        if self.fraction == 1:
            return []
        return [
            f"Only {100 * self.fraction:.3g} % of the units ever fail under this fit, so higher "
            "quantiles and the mean life are infinite. The fraction is well determined only if "
            "the failures had died out before the observation ended."
        ]

    @classmethod
    def data_range(cls, fixed: Values) -> tuple[float, float]:
        return cls._parent.data_range(fixed)

    @classmethod
    def starts(cls, points: PlottingPositions, fixed: Values) -> list[Values]:
        seen = points.probability[:, -1:]
        fractions = [seen / (seen + (1 - seen) * share) for share in (0.98, 0.7, 0.3, 0.03)]
        least = fractions[0]
        candidates = []
        for fraction in [fixed["fraction"]] if "fraction" in fixed else fractions:
            scaled = replace(points, probability=points.probability / np.maximum(fraction, least))
            candidates += [c | {"fraction": fraction} for c in cls._parent.starts(scaled, fixed)]
        return candidates


def limited(family: str | type[Family]) -> type[Family]:
    """Let only a `fraction` of the units ever fail: F(x) = fraction * F0(x).

    This is the limited failure population, or cure model. A name such as "limited_weibull" stands
    for the same family.

    Parameters
    ----------
    family : str or Family subclass
        The distribution of the units that can fail.

    Returns
    -------
    Family subclass
        It has the parameters of `family` and then `fraction`, which is above 0 and at most 1.
        Quantiles above the fraction are infinite, and so is the mean.

    Examples
    --------
    >>> import pybsgof as bg
    >>> data = bg.Sample([2, 5, 9, 14, 30, 1000], [1, 1, 1, 1, 1, 0], [1, 1, 1, 1, 1, 95])
    >>> round(bg.fit(data, bg.limited("weibull")).params["fraction"], 4)
    0.05
    """
    return _limited(parent_family(family, "fraction"))


@cache
def _limited(parent: Any) -> type[Family]:
    if issubclass(parent, Shifted):  # The order does not matter, and fits need the threshold last.
        return shifted(limited(parent._parent))
    return build(
        limited,
        Limited,
        parent,
        name=f"limited_{parent.name}",
        title=f"limited-population {parent.title}",
        fraction=_Fraction(default=1.0, search=(0.0, 1.0), edge_allowed=True),
        domain=(parent.domain[0], np.inf),
        endpoint=parent.endpoint,
        kink_parameter=parent.kink_parameter,
    )
