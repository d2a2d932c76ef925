"""Student's t kernel."""

from typing import Any

import numpy as np
from scipy import special

from pybsgof.distributions.family import Parameter
from pybsgof.distributions.kernels.base import Kernel
from pybsgof.numerics import Array


class StudentT(Kernel):
    """Student's t law with `df` degrees of freedom."""

    name = title = "t"

    df = Parameter(search=(1.0, 100.0))

    def log_density(self, x: Array) -> Array:
        constant = special.betaln(self.df / 2, 0.5) + 0.5 * np.log(self.df)
        return -(self.df + 1) / 2 * np.log1p(x * x / self.df) - constant

    def log_upper_tail(self, z: Array) -> Array:
        return np.log(special.stdtr(self.df, -z))

    def upper_quantile(self, log_q: Array) -> Array:
        return -special.stdtrit(self.df, np.exp(log_q))

    def draw(self, generator: np.random.Generator, size: tuple[int, ...]) -> Array:
        return generator.standard_t(self.df, size)

    def tail_indices(self) -> tuple[Any, Any]:
        return self.df, self.df

    def psi(self, z: Array) -> Array:
        return (self.df + 1) * z / (self.df + z * z)

    def psi_slope(self, z: Array) -> Array:
        return (self.df + 1) * (self.df - z * z) / (self.df + z * z) ** 2
