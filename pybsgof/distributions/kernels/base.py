"""What a kernel provides, and how a family is built on one."""

from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from pybsgof.distributions.family import Family, Values
from pybsgof.numerics import Array
from pybsgof.numerics.logspace import LOG_2, log1mexp
from pybsgof.numerics.roots import invert_increasing
from pybsgof.numerics.special import both_tails


class Kernel(Family):
    """A distribution symmetric about zero. Its parameters are constants of shape; it has no scale.

    A subclass defines `log_density`, `log_upper_tail`, `psi` and `psi_slope`.
    """

    domain = (-np.inf, np.inf)

    def log_upper_tail(self, z: Array) -> Array:
        """Hook: log P(Z > z) for z >= 0."""
        raise NotImplementedError

    def upper_quantile(self, log_q: Array) -> Array:
        """Hook: the z >= 0 whose `log_upper_tail` is `log_q`."""
        return invert_increasing(lambda z: -self.log_upper_tail(z), -log_q, 0.0, np.inf)

    def psi(self, z: Array) -> Array:
        """Hook: minus the slope of the log-density."""
        raise NotImplementedError

    def psi_slope(self, z: Array) -> Array:
        """Hook: the slope of `psi`."""
        raise NotImplementedError

    def psi_and_slope(self, z: Array) -> tuple[Array, Array]:
        """`psi` and `psi_slope` together, where that saves work."""
        return self.psi(z), self.psi_slope(z)

    @property
    def heavy_tailed(self) -> bool:
        """Whether the tails fall like a power, so that a likelihood can have several maxima."""
        return bool(np.any(self.tail_indices()[1] < np.inf))

    def is_smooth(self) -> bool:
        """Whether `psi_slope` is finite everywhere, at these constants."""
        return self.is_regular(self.params)

    def hazard_and_slope(self, z: Array) -> tuple[Array, Array]:
        """The hazard h and its slope h (h - psi), which are `psi` and its slope for a survivor."""
        hazard = np.exp(self.log_hazard(z))
        return hazard, hazard * (hazard - self.psi(z))

    def log_tails(self, x: Array) -> tuple[Array, Array]:
        return both_tails(self.log_upper_tail(np.abs(x)), x < 0)

    def log_survival(self, x: Array) -> Array:
        return self.log_tails(x)[1]

    def log_distribution(self, x: Array) -> Array:
        return self.log_survival(-x)

    def time_at_hazard(self, h: Array) -> Array:
        left = h < LOG_2
        size = self.upper_quantile(np.where(left, log1mexp(-h), -h))
        return np.where(left, -size, size)


class KernelFamily(Family):
    """A family of increasing transforms of a kernel, whose constants become its last parameters.

    A subclass defines `_to_kernel`, `_from_kernel` and `_log_slope`, and sets `_kernel_family`.
    """

    _kernel_family: ClassVar[type[Kernel]]

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        if "_kernel_family" in vars(cls):
            cls.parameters = cls._kernel_family.parameters | cls.parameters
            own = [key for key in cls.parameters if key not in cls._kernel_family.parameters]
            order = [*own, *cls._kernel_family.parameters]
            cls.parameters = {key: cls.parameters[key] for key in order}

    @classmethod
    def is_regular(cls, fixed: Values) -> bool:
        return cls._kernel_family.is_regular(fixed)

    @classmethod
    def likelihood_defect(cls, fixed: Values) -> str | None:
        return cls._kernel_family.likelihood_defect(fixed)

    @classmethod
    def _starting_kernel(cls, fixed: Values) -> Kernel:
        """The kernel at its `fixed` constants. Estimated degrees of freedom start at 6."""
        return cls._kernel_family(**{k: fixed.get(k, 6.0) for k in cls._kernel_family.parameters})

    @cached_property
    def kernel(self) -> Kernel:
        """The distribution of `_to_kernel` of a value."""
        constants: dict[str, Any] = {key: vars(self)[key] for key in self._kernel_family.parameters}
        return self._kernel_family._unchecked(constants)

    def _to_kernel(self, x: Array) -> Array:
        """Hook: the increasing transform that has the kernel's distribution."""
        raise NotImplementedError

    def _from_kernel(self, z: Array) -> Array:
        """Hook: the inverse of `_to_kernel`."""
        raise NotImplementedError

    def _log_slope(self, x: Array) -> Array:
        """Hook: the log of the slope of `_to_kernel`."""
        raise NotImplementedError

    def log_density(self, x: Array) -> Array:
        return self.kernel.log_density(self._to_kernel(x)) + self._log_slope(x)

    def log_survival(self, x: Array) -> Array:
        return self.kernel.log_survival(self._to_kernel(x))

    def log_distribution(self, x: Array) -> Array:
        return self.kernel.log_distribution(self._to_kernel(x))

    def log_tails(self, x: Array) -> tuple[Array, Array]:
        return self.kernel.log_tails(self._to_kernel(x))

    def log_hazard(self, x: Array) -> Array:
        return self.kernel.log_hazard(self._to_kernel(x)) + self._log_slope(x)

    def time_at_hazard(self, h: Array) -> Array:
        return self._from_kernel(self.kernel.time_at_hazard(h))

    def draw(self, generator: np.random.Generator, size: tuple[int, ...]) -> Array:
        return self._from_kernel(self.kernel.draw(generator, size))
