"""A base for the many families in which one tail is exp(-c(x)) for a simple function c."""

from typing import ClassVar

import numpy as np

from pybsgof.distributions.family import Family
from pybsgof.numerics import Array
from pybsgof.numerics.logspace import log1mexp, log1mexp_of_log


class ExponentFamily(Family):
    """Derives both tails and the quantiles from `_log_exponent` and its inverse."""

    _rising: ClassVar[bool] = True
    """True if exp(-c) is the survival function, False if it is the distribution function."""

    def _log_exponent(self, x: Array) -> Array:
        """Hook: log c(x)."""
        raise NotImplementedError

    def _from_log_exponent(self, log_c: Array) -> Array:
        """Hook: the inverse of `_log_exponent`."""
        raise NotImplementedError

    def log_survival(self, x: Array) -> Array:
        log_c = self._log_exponent(x)
        return -np.exp(log_c) if self._rising else log1mexp_of_log(log_c)

    def log_distribution(self, x: Array) -> Array:
        log_c = self._log_exponent(x)
        return log1mexp_of_log(log_c) if self._rising else -np.exp(log_c)

    def log_tails(self, x: Array) -> tuple[Array, Array]:
        log_c = self._log_exponent(x)
        simple, other = -np.exp(log_c), log1mexp_of_log(log_c)
        return (other, simple) if self._rising else (simple, other)

    def time_at_hazard(self, h: Array) -> Array:
        log_c = np.log(h) if self._rising else np.where(h > 40, -h, np.log(-log1mexp(-h)))
        return self._from_log_exponent(log_c)
