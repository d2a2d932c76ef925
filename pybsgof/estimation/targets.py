"""What an interval can be for: parameters, quantiles, reliabilities and mean lives.

A target maps a distribution to an unbounded scale that rises with the quantity. Wald intervals are
symmetric on that scale, and profiles are searched on it. With parameters of shape (..., 1), a
target gives one value for each of its components on the last axis.
"""

from dataclasses import dataclass, replace
from typing import Any, ClassVar, Self

import numpy as np
import pandas as pd

from pybsgof.checks import require, vector
from pybsgof.distributions.family import Parameter
from pybsgof.numerics import Array
from pybsgof.samples.units import at


class Target:
    """Some quantities of a distribution."""

    pivotal: ClassVar[bool] = False
    """Whether a change of location and scale leaves the signed root's distribution as it is."""
    rises_with_life: ClassVar[bool] = True
    explained: ClassVar[bool] = True
    """Whether a side without a limit gets a note."""

    def index(self) -> pd.Index:
        """The labels of the components."""
        raise NotImplementedError

    def titles(self) -> list[str]:
        """The names of the components in a sentence."""
        raise NotImplementedError

    def unbounded(self, law: Any) -> Array:
        """The components on the unbounded scale."""
        raise NotImplementedError

    def natural(self, values: Array) -> Array:
        """Map values of `unbounded` back."""
        raise NotImplementedError

    def per_row(self, component: Array) -> Self:
        """The target whose only value, in row i of a block, is component ``component[i]``."""
        raise NotImplementedError

    def logarithmic(self, component: Array) -> Array | bool:
        """Whether the unbounded scale of these components is a log."""
        return True

    def certain(self, lower: float, upper: float) -> Array | bool:
        """Which components are the same for all distributions with values in this range."""
        return False


@dataclass(frozen=True)
class Parameters(Target):
    """Parameters; the positive ones on the log scale."""

    declared: dict[str, Parameter]
    component: Array | None = None
    pivotal = True

    def index(self) -> pd.Index:
        return pd.Index(list(self.declared), name="parameter")

    def titles(self) -> list[str]:
        return list(self.declared)

    def unbounded(self, law: Any) -> Array:
        params = law.params
        columns = [
            params[key] if item.above == -np.inf else np.log(params[key] - item.above)
            for key, item in self.declared.items()
        ]
        values = np.concatenate(np.broadcast_arrays(*map(np.atleast_1d, columns)), axis=-1)
        if self.component is None:
            return values
        return values[..., np.arange(self.component.size), self.component, None]

    def natural(self, values: Array) -> Array:
        above = np.array([item.above for item in self.declared.values()])
        ranges = np.array([item.search or (-np.inf, np.inf) for item in self.declared.values()])
        return np.clip(np.where(above == -np.inf, values, above + np.exp(values)), *ranges.T)

    def per_row(self, component: Array) -> Self:
        return replace(self, component=component)

    def logarithmic(self, component: Array) -> Array:
        return np.array([item.above > -np.inf for item in self.declared.values()])[component]


@dataclass(frozen=True)
class _Lives(Target):
    """Quantities of the life of a unit.

    Attributes
    ----------
    points : ndarray
        The probability or the time of each component.
    positive : bool
        Whether lives are positive, and so are taken on the log scale.
    x : ndarray, shape (1, components, p), optional
        In a regression, the covariates of each component.
    """

    points: Array
    positive: bool = True
    x: Array | None = None
    label: ClassVar[str]

    def index(self) -> pd.Index:
        return pd.Index(self.points, name=self.label)

    def _life(self, law: Any) -> Array:
        raise NotImplementedError

    def unbounded(self, law: Any) -> Array:
        life = self._life(at(law, self.x))
        return np.log(life) if self.positive else life

    def natural(self, values: Array) -> Array:
        return np.exp(values) if self.positive else values

    def per_row(self, component: Array) -> Self:
        x = None if self.x is None else self.x[0, component, None]
        return replace(self, points=self.points[component, None], x=x)

    def logarithmic(self, component: Array) -> bool:
        return self.positive


class Quantiles(_Lives):
    """The times by which the fractions `points` fail."""

    label = "probability"
    pivotal = True

    @classmethod
    def of(cls, q: Any, name: str, positive: bool) -> Self:
        """Check a user's fractions."""
        fractions = vector(q, name)
        rule = "a quantile's fraction must lie between 0 and 1, such as 0.1 for the B10 life"
        require((fractions > 0) & (fractions < 1), fractions, name, rule)
        return cls(fractions, positive)

    def titles(self) -> list[str]:
        return [f"the B{100 * q:g} life" for q in self.points]

    def _life(self, law: Any) -> Array:
        return law.ppf(self.points)


class Means(_Lives):
    """Mean lives. `points` holds zeros."""

    def index(self) -> pd.Index:
        return pd.Index(["mean life"] * self.points.size, name="quantity")

    def titles(self) -> list[str]:
        return ["the mean life"] * self.points.size

    def _life(self, law: Any) -> Array:
        return law.mean() + self.points


@dataclass(frozen=True)
class Reliabilities(_Lives):
    """The chances to survive to the ages `points`, as minus the logs of cumulative hazards.

    With `given`, they are those of a unit that has survived to that age.
    """

    given: float | None = None
    label = "time"

    @classmethod
    def of(cls, time: Any, given: Any) -> Self:
        """Check a user's times."""
        times = vector(time, "time")
        require(np.isfinite(times), times, "time", "it must be a finite number")
        if given is None:
            return cls(times)
        age = vector(given, "given")
        require(np.isfinite(age) & (age.size == 1), age, "given", "it must be one finite number")
        rule = f"it is the total age to be reached, so it cannot be below the given age {age[0]:g}"
        require(times >= age, times, "time", rule)
        return cls(times, given=float(age[0]))

    def titles(self) -> list[str]:
        given = "" if self.given is None else f" after surviving to {self.given:g}"
        return [f"the reliability at {time:g}{given}" for time in self.points]

    def unbounded(self, law: Any) -> Array:
        law = at(law, self.x)
        log_cdf, log_sf = law.logcdf_and_logsf(self.points)
        if self.given is not None:
            return -np.log(np.maximum(law.logsf(self.given) - log_sf, 0.0))
        return -np.where(log_cdf < -36, log_cdf, np.log(-log_sf))

    def natural(self, values: Array) -> Array:
        return np.exp(-np.exp(-values))

    def certain(self, lower: float, upper: float) -> Array:
        return (self.points <= lower) | (self.points >= upper) | (self.points == self.given)
