"""What an interval can be for: parameters, quantiles and reliabilities.

A target maps a law to a scale on which it has no limits, where Wald intervals are symmetric and
profiles are searched. With a law of shape (..., 1) it gives one value a component on the last axis.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from pybsgof.distributions.family import Family, Parameter
from pybsgof.numerics import Array


class Target:
    """Some quantities of a law."""

    def index(self) -> pd.Index:
        """The labels of the components."""
        raise NotImplementedError

    def unbounded(self, law: Family) -> Array:
        """The components on the unbounded scale."""
        raise NotImplementedError

    def natural(self, values: Array) -> Array:
        """Map values of `unbounded` back."""
        raise NotImplementedError

    def part(self, components: slice) -> "Target":
        """Some of the components."""
        raise NotImplementedError


@dataclass(frozen=True)
class Parameters(Target):
    """Parameters; the positive ones on the log scale."""

    declared: dict[str, Parameter]

    def index(self) -> pd.Index:
        return pd.Index(list(self.declared), name="parameter")

    def unbounded(self, law: Family) -> Array:
        columns = [
            getattr(law, key) if item.above == -np.inf else np.log(getattr(law, key) - item.above)
            for key, item in self.declared.items()
        ]
        return np.concatenate(np.broadcast_arrays(*map(np.atleast_1d, columns)), axis=-1)

    def natural(self, values: Array) -> Array:
        above = np.array([item.above for item in self.declared.values()])
        ranges = np.array([item.search or (-np.inf, np.inf) for item in self.declared.values()])
        return np.clip(np.where(above == -np.inf, values, above + np.exp(values)), *ranges.T)

    def part(self, components: slice) -> "Parameters":
        return Parameters(dict(list(self.declared.items())[components]))


@dataclass(frozen=True)
class Quantiles(Target):
    """The times by which given fractions fail; on the log scale for a law of positive values."""

    probability: Array
    positive: bool

    def index(self) -> pd.Index:
        return pd.Index(self.probability, name="probability")

    def unbounded(self, law: Family) -> Array:
        time = law.ppf(self.probability)
        return np.log(time) if self.positive else time

    def natural(self, values: Array) -> Array:
        return np.exp(values) if self.positive else values

    def part(self, components: slice) -> "Quantiles":
        return Quantiles(self.probability[components], self.positive)


@dataclass(frozen=True)
class Reliabilities(Target):
    """Survival probabilities at given times, as logs of cumulative hazards."""

    time: Array

    def index(self) -> pd.Index:
        return pd.Index(self.time, name="time")

    def unbounded(self, law: Family) -> Array:
        log_cdf, log_sf = law.logcdf_and_logsf(self.time)
        return np.where(log_cdf < -36, log_cdf, np.log(-log_sf))

    def natural(self, values: Array) -> Array:
        return np.exp(-np.exp(values))

    def part(self, components: slice) -> "Reliabilities":
        return Reliabilities(self.time[components])
