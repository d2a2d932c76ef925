"""Families built from another: with a threshold, or with a fraction that never fails."""

import copyreg
from dataclasses import replace
from functools import cache, cached_property
from typing import Any, ClassVar, cast

import numpy as np

from pybsgof.distributions.family import Family, Parameter, Values
from pybsgof.distributions.positions import PlottingPositions
from pybsgof.errors import DataError
from pybsgof.numerics import Array

THREE_PARAMETER = ("weibull", "lognormal", "bs")
"""The families whose shifted form has the customary name that ends in 3."""


class _Built(type):
    """The type of the families built here, which pickle as the call that builds them."""


class Derived(Family, metaclass=_Built):
    """A family with the parameters of its `parent`, and one more."""

    _parent: ClassVar[type[Family]]

    @cached_property
    def _base(self) -> Family:
        return self._parent._unchecked({key: vars(self)[key] for key in self._parent.parameters})

    @property
    def _spread(self) -> Any:
        """Roughly the interquartile range of the units that fail."""
        base = self._base
        if isinstance(base, Derived):
            return base._spread
        return base.time_at_hazard(np.array(1.4)) - base.time_at_hazard(np.array(0.3))

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or all(name != p.unit for p in self._parent.parameters.values()):
            raise AttributeError(f"{type(self).__name__} has no attribute {name!r}")
        return getattr(self._base, name)

    def tail_indices(self) -> tuple[Any, Any]:
        return self._base.tail_indices()

    @classmethod
    def is_regular(cls, fixed: Values) -> bool:
        return super().is_regular(fixed) and cls._parent.is_regular(fixed)

    @classmethod
    def likelihood_defect(cls, fixed: Values) -> str | None:
        return cls._parent.likelihood_defect(fixed)


class Shifted(Derived):
    """The distribution of threshold + X."""

    domain = (-np.inf, np.inf)
    threshold: Any

    def support(self) -> tuple[Any, Any]:
        lower, upper = self._base.support()
        return self.threshold + lower, self.threshold + upper

    def log_density(self, x: Array) -> Array:
        return self._base.log_density(x - self.threshold)

    def log_survival(self, x: Array) -> Array:
        return self._base.log_survival(x - self.threshold)

    def log_distribution(self, x: Array) -> Array:
        return self._base.log_distribution(x - self.threshold)

    def log_tails(self, x: Array) -> tuple[Array, Array]:
        return self._base.log_tails(x - self.threshold)

    def log_hazard(self, x: Array) -> Array:
        return self._base.log_hazard(x - self.threshold)

    def time_at_hazard(self, h: Array) -> Array:
        return self.threshold + self._base.time_at_hazard(h)

    def draw(self, generator: np.random.Generator, size: tuple[int, ...]) -> Array:
        return self.threshold + self._base.draw(generator, size)

    def mean(self) -> Any:
        return self.threshold + self._base.mean()

    def var(self) -> Any:
        return self._base.var() + 0 * self.threshold

    def _notes(self, fixed: Values) -> list[str]:
        notes = self._base._notes(fixed)
        if "threshold" in fixed:
            return notes
        if self.threshold < 0 < self.median():
            notes.append(
                f"The threshold is negative, so the fit gives values below 0 a probability of "
                f"{self.cdf(0):.2g}. For lifetimes, prefer the {self._parent.title} distribution."
            )
        if self.endpoint is None and end_power(self._base) < 2:
            notes.append(
                "The density rises steeply from the threshold, as a Weibull density does with a "
                "shape below 2. Large-sample standard errors and intervals are unreliable there."
            )
        return notes

    @classmethod
    def data_range(cls, fixed: Values) -> tuple[float, float]:
        return fixed.get("threshold", -np.inf), np.inf

    @classmethod
    def starts(cls, points: PlottingPositions, fixed: Values) -> list[Values]:
        first = np.where(points.weight > 0, points.time, np.inf).min(axis=-1, keepdims=True)
        thresholds = [first - gap * points.spread(points.time) for gap in (0.003, 0.05, 0.4, 2)]
        candidates = []
        for threshold in [fixed["threshold"]] if "threshold" in fixed else thresholds:
            moved = replace(points, time=np.maximum(points.time, first) - threshold)
            candidates += [c | {"threshold": threshold} for c in cls._parent.starts(moved, fixed)]
        return candidates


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


def end_power(distribution: Family, *, upper: bool = False) -> Any:
    """The k for which the probability within d of an end of the support is about c d^k.

    The density at that end is infinite if k < 1, and zero if k > 1.
    """
    base: Any = distribution._base if isinstance(distribution, Limited) else distribution
    x, tail = (base.isf(1e-6), base.logsf) if upper else (base.ppf(1e-6), base.logcdf)
    with np.errstate(all="ignore"):
        power = np.abs(x - base.support()[upper]) * np.exp(base.logpdf(x) - tail(x))
    return np.nan_to_num(power)


def _build(kind: type[Derived], parent: type[Family], **members: Any) -> type[Family]:
    members |= {"_parent": parent, "__module__": parent.__module__, "__doc__": kind.__doc__}
    members["parameters"] = parent.parameters
    name = f"{kind.__name__.lower()}({parent.__name__})"
    return cast(type[Family], _Built(name, (kind,), members))


def _family(family: Any, parameter: str) -> type[Family]:
    from pybsgof.distributions.registry import as_family  # which lists the families built here

    parent = as_family(family)
    if parameter in parent.parameters:
        raise DataError(f"The {parent.title} distribution already has a {parameter}.")
    return parent


def shifted(family: str | type[Family]) -> type[Family]:
    """Add a `threshold` to a family of positive values: F(x) = F0(x - threshold).

    No unit fails before the threshold. The names "weibull3", "lognormal3" and "bs3" stand for the
    usual three-parameter families, and a name such as "shifted_gamma" for any other.

    Parameters
    ----------
    family : str or Family subclass
        A family whose values start at 0.

    Returns
    -------
    Family subclass
        It has the parameters of `family` and then `threshold`, which is SciPy's ``loc``.

    Notes
    -----
    The likelihood is often unbounded as the threshold nears the first failure. A fit reports the
    highest local maximum below that. If there is none it raises `EstimationError`, and
    ``method="mps"`` still gives an estimate.

    Examples
    --------
    >>> import pybsgof as bg
    >>> lives = [640, 735, 790, 850, 905, 960, 1020, 1090, 1170, 1260, 1400, 1610]
    >>> round(bg.fit(lives, bg.shifted("weibull")).params["threshold"], 2)
    607.83
    """
    return _shifted(_family(family, "threshold"))


@cache
def _shifted(parent: type[Family]) -> type[Family]:
    if parent.domain != (0, np.inf) or parent.endpoint:
        raise DataError(
            "Only a family whose values start at 0 and have no upper limit can be shifted, and "
            f"the {parent.title} distribution is not one."
        )
    name, title = f"shifted_{parent.name}", f"shifted {parent.title}"
    if parent.name.removeprefix("limited_") in THREE_PARAMETER:
        name = f"{parent.name}3"
    if parent.name in THREE_PARAMETER:
        title = f"three-parameter {parent.title}"
    return _build(
        Shifted,
        parent,
        name=name,
        title=title,
        threshold=Parameter(above=-np.inf, default=0.0, unit="_spread"),
        endpoint="threshold" if _starts_with_a_jump(parent) else None,
        kink_parameter=None,
    )


def _starts_with_a_jump(family: type[Family]) -> bool:
    """Whether the density is finite and positive at 0, as the exponential one always is."""
    values = {
        key: np.float64(np.mean(item.search) if item.search else max(item.above, 0) + 0.7)
        for key, item in family.parameters.items()
    }
    return bool(abs(end_power(family._unchecked(values)) - 1) < 1e-3)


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
    return _limited(_family(family, "fraction"))


@cache
def _limited(parent: type[Family]) -> type[Family]:
    if issubclass(parent, Shifted):  # The order does not matter, and fits need the threshold last.
        return _shifted(_limited(parent._parent))
    return _build(
        Limited,
        parent,
        name=f"limited_{parent.name}",
        title=f"limited-population {parent.title}",
        fraction=_Fraction(default=1.0, search=(0.0, 1.0), edge_allowed=True),
        domain=(parent.domain[0], np.inf),
        endpoint=parent.endpoint,
        kink_parameter=parent.kink_parameter,
    )


def _reduce(family: Any) -> Any:
    if "_parent" not in vars(family):  # a class that was written out, which has a name to find
        return family.__qualname__
    return _shifted if issubclass(family, Shifted) else _limited, (family._parent,)


copyreg.pickle(_Built, _reduce)
