"""Student's t kernel, and the Cauchy and Pearson VII kernels, which are forms of it."""

from typing import Any

import numpy as np
from scipy import special

from pybsgof.distributions.family import Parameter
from pybsgof.distributions.kernels.base import Kernel
from pybsgof.numerics import Array
from pybsgof.numerics.roots import invert_increasing
from pybsgof.numerics.special import patch
from pybsgof.numerics.student import log_t_tail


def _far_t_quantile(df: Array, log_q: Array) -> Array:
    return invert_increasing(lambda z: -log_t_tail(df, z), -log_q, 0.0, np.inf)


class _ScaledT(Kernel):
    """Density proportional to (1 + z^2 / r)^(-(df + 1) / 2)."""

    def _df_and_r(self) -> tuple[Any, Any]:
        raise NotImplementedError

    def log_density(self, x: Array) -> Array:
        df, r = self._df_and_r()
        growth = np.log1p(x * x / r)
        growth = patch(growth, growth == np.inf, lambda x, r: 2 * np.log(abs(x) / r**0.5), x, r)
        return -(df + 1) / 2 * growth - (special.betaln(df / 2, 0.5) + 0.5 * np.log(r))

    def log_upper_tail(self, z: Array) -> Array:
        df, r = self._df_and_r()
        return log_t_tail(df, z * np.sqrt(df / r))

    def upper_quantile(self, log_q: Array) -> Array:
        df, r = self._df_and_r()
        t = -special.stdtrit(df, np.exp(log_q))
        return patch(t, log_q < -30, _far_t_quantile, df, log_q) * np.sqrt(r / df)

    def draw(self, generator: np.random.Generator, size: tuple[int, ...]) -> Array:
        df, r = self._df_and_r()
        return generator.standard_t(df, size) * np.sqrt(r / df)

    def tail_indices(self) -> tuple[Any, Any]:
        df = self._df_and_r()[0]
        return df, df

    def var(self) -> Any:
        df, r = self._df_and_r()
        return np.where(df > 2, r / np.where(df > 2, df - 2, 1), np.inf)[()]

    def psi(self, z: Array) -> Array:
        df, r = self._df_and_r()
        return (df + 1) * z / (r + z * z)

    def psi_slope(self, z: Array) -> Array:
        df, r = self._df_and_r()
        return (df + 1) * (r - z * z) / (r + z * z) ** 2


class StudentT(_ScaledT):
    """Student's t distribution with `df` degrees of freedom."""

    name = title = "t"

    df = Parameter(search=(1.0, 100.0), edge_allowed=True)

    def _df_and_r(self) -> tuple[Any, Any]:
        return self.df, self.df


class PearsonVII(_ScaledT):
    """Density proportional to (1 + z^2 / r)^(-q), for q > 1/2."""

    name = "pearson7"
    title = "Pearson VII"

    q = Parameter(above=0.5, default=1.0, constant=True)
    r = Parameter(default=1.0, constant=True)

    def _df_and_r(self) -> tuple[Any, Any]:
        return 2 * self.q - 1, self.r


class Cauchy(_ScaledT):
    """The standard Cauchy distribution."""

    name = "cauchy"
    title = "Cauchy"

    def _df_and_r(self) -> tuple[Any, Any]:
        return 1.0, 1.0

    def log_upper_tail(self, z: Array) -> Array:
        return np.log(np.arctan2(1, z) / np.pi)

    def upper_quantile(self, log_q: Array) -> Array:
        return 1 / np.tan(np.pi * np.exp(log_q))
