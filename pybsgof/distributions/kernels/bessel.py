"""The Bessel kernel."""

from functools import cached_property, lru_cache, partial

import numpy as np
from scipy import special

from pybsgof.distributions.family import Parameter, Values
from pybsgof.distributions.kernels.base import Kernel
from pybsgof.distributions.kernels.tabulated import LOG_KNOTS, TabulatedKernel
from pybsgof.errors import DataError
from pybsgof.numerics import Array
from pybsgof.numerics.hermite import Hermite
from pybsgof.numerics.logspace import LOG_2
from pybsgof.numerics.special import patch

_LARGEST_ORDER = 30
"""Beyond this K_q overflows where the density is not yet level."""


def _scaled_k(order: float, x: Array) -> Array:
    """exp(x) K(x). SciPy's routine gives up beyond 1e9."""
    far = np.sqrt(np.pi / (2 * x)) * (1 + (4 * order**2 - 1) / (8 * x))
    return np.where(x > 1e8, far, special.kve(order, x))


def _log_growth(q: float, size: Array) -> Array:
    """log(x^q exp(x) K_q(x)), which varies slowly at both ends."""
    value = q * np.log(size) + np.log(_scaled_k(q, size))
    at_zero = (q - 1) * LOG_2 + special.gammaln(q) + size if q > 0 else np.inf
    return np.where(np.isfinite(value), value, np.where(size < 1, at_zero, 0.0))


@lru_cache(maxsize=32)
def _tables(q: float) -> tuple[Hermite, Hermite]:
    """`_log_growth` and the log of K_(q-1) / K_q against log x; Bessel functions are slow."""
    x = np.exp(LOG_KNOTS)
    ratio = _scaled_k(q - 1, x) / _scaled_k(q, x)
    ratio = np.where(ratio > 0, ratio, x / (2 * (q - 1)) if q > 1 else np.nan)  # K overflowed.
    return (
        Hermite(LOG_KNOTS, _log_growth(q, x), x * (1 - ratio)),
        Hermite(LOG_KNOTS, np.log(ratio), x * (ratio - 1 / ratio) + 2 * q - 1),
    )


class _UnitBessel(TabulatedKernel):
    """The Bessel kernel with r = 1."""

    q = Parameter(above=-0.5)

    def log_density(self, x: Array) -> Array:
        size, q = np.abs(x), float(self.q)
        log_size = np.log(size)
        beyond = (log_size < LOG_KNOTS[0]) | (log_size > LOG_KNOTS[-1])
        growth = patch(_tables(q)[0](log_size), beyond, partial(_log_growth, q), size)
        return growth - size - (q * LOG_2 + np.log(np.pi) / 2 + special.gammaln(q + 0.5))

    def psi(self, z: Array) -> Array:
        log_size = np.log(np.maximum(np.abs(z), 1e-10))
        ratio = np.exp(_tables(float(self.q))[1](log_size))
        far = log_size > LOG_KNOTS[-1]
        return np.sign(z) * patch(ratio, far, lambda z: 1 - (self.q - 0.5) / np.abs(z), z)


class Bessel(Kernel):
    """Density proportional to |z|^q K_q(|z| / r), for -1/2 < q <= 30."""

    name = "bessel"
    title = "Bessel"

    q = Parameter(above=-0.5, default=2.0, constant=True)
    r = Parameter(default=1.0, constant=True)

    @cached_property
    def _unit(self) -> _UnitBessel:
        if np.ndim(self.q) or self.q > _LARGEST_ORDER:
            raise DataError(f"The Bessel kernel's q must be one number, at most {_LARGEST_ORDER}.")
        return _UnitBessel(self.q)

    def log_density(self, x: Array) -> Array:
        return self._unit.log_density(x / self.r) - np.log(self.r)

    def log_upper_tail(self, z: Array) -> Array:
        return self._unit.log_upper_tail(z / self.r)

    def upper_quantile(self, log_q: Array) -> Array:
        return self.r * self._unit.upper_quantile(log_q)

    def draw(self, generator: np.random.Generator, size: tuple[int, ...]) -> Array:
        variance = 2 * generator.standard_gamma(
            self.q + 0.5, size
        )  # a mixture of normal distributions
        return self.r * np.sqrt(variance) * generator.standard_normal(size)

    def psi(self, z: Array) -> Array:
        return self._unit.psi(z / self.r) / self.r

    def psi_slope(self, z: Array) -> Array:
        size = np.maximum(np.abs(z) / self.r, 1e-10)
        ratio = self._unit.psi(size)
        return (ratio * (ratio + (2 * self.q - 1) / size) - 1) / self.r**2

    @classmethod
    def is_regular(cls, fixed: Values) -> bool:
        return bool(fixed["q"] > 1)

    @classmethod
    def likelihood_defect(cls, fixed: Values) -> str | None:
        if fixed["q"] >= 0.5:
            return None
        return "for q < 1/2 it has a pole or a cusp at every observation"
