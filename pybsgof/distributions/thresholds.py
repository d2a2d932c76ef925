"""Any family of positive values, moved to start at a threshold."""

from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np

from pybsgof.distributions.derived import Derived, build, end_power, parent_family
from pybsgof.distributions.family import Family, Parameter, Values
from pybsgof.distributions.positions import PlottingPositions
from pybsgof.errors import DataError
from pybsgof.numerics import Array

THREE_PARAMETER = ("weibull", "lognormal", "bs")
"""The families whose shifted form has the customary name that ends in 3."""
STEEP = (
    "The density rises steeply from the threshold, as a Weibull density does with a shape below 2. "
    "Standard errors and confidence levels are then only approximate, even in large samples."
)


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
            notes.append(STEEP)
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
    return _shifted(parent_family(family, "threshold"))


@cache
def _shifted(parent: Any) -> type[Family]:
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
    return build(
        shifted,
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
