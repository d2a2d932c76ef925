"""The log-likelihood of the log-times and its derivatives.

A point is a row of coefficients followed by log alpha. Callers turn NumPy's warnings off.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pybsgof.distributions.kernels import Kernel
from pybsgof.numerics import Array
from pybsgof.regression.log_bs.block import RegressionBlock


@dataclass(frozen=True)
class Terms:
    """Each unit's share of the log-likelihood, and its derivatives in location and log alpha."""

    kernel: Kernel
    sinh: Array
    """sinh of half the log-time's distance from its location."""
    alpha: Array | float
    failed: Array | None

    @classmethod
    def at(cls, block: RegressionBlock, kernel: Kernel, point: Array) -> "Terms":
        """The terms of each row of `block` at its row of `point`."""
        sinh = np.sinh(0.5 * (block.y - block.linear(point[:, :-1])))
        return cls(kernel, sinh, np.exp(point[:, -1:]), block.failed)

    @cached_property
    def z(self) -> Array:
        """The residuals on the scale of the kernel."""
        return self.sinh * (2 / self.alpha)

    @cached_property
    def _cosh(self) -> Array:
        return np.sqrt(1 + self.sinh * self.sinh)

    @cached_property
    def _pull(self) -> tuple[Array, Array]:
        """Minus the first two derivatives in z of log f, or for a survivor of log S."""
        first, second = self.kernel.psi(self.z), self.kernel.psi_slope(self.z)
        if self.failed is not None:
            first, second, running = first.copy(), second.copy(), ~self.failed
            first[running], second[running] = self.kernel.hazard_and_slope(self.z[running])
        return first, second

    def of_failures(self, values: Array | float) -> Array | float:
        """`values` where a unit failed, and zero elsewhere."""
        return values if self.failed is None else values * self.failed

    def loglik(self) -> Array:
        """The log-density of a failure's log-time, or the log-reliability of a survivor."""
        values = self.kernel.log_density(self.z) + np.log(self._cosh / self.alpha)
        if self.failed is not None:
            running = ~self.failed
            values[running] = self.kernel.log_survival(self.z[running])
        return values

    def location_score(self) -> Array:
        """The derivative in the location."""
        pull = self._cosh * self._pull[0] / self.alpha
        return pull - 0.5 * self.of_failures(self.sinh / self._cosh)

    def shape_score(self) -> Array:
        """The derivative in log alpha."""
        return self.z * self._pull[0] - self.of_failures(1.0)

    def location_curvature(self) -> Array:
        """Minus the second derivative in the location."""
        first, second = self._pull
        square = self._cosh * self._cosh
        return square * second / self.alpha**2 + (self.z * first - self.of_failures(1 / square)) / 4

    def mixed_and_shape_curvature(self) -> tuple[Array, Array]:
        """Minus the mixed derivative, and minus the second derivative in log alpha."""
        first, second = self._pull
        common = first + self.z * second
        return self._cosh * common / self.alpha, self.z * common


def loglik(block: RegressionBlock, kernel: Kernel, point: Array) -> Array:
    """The log-likelihood of each row's log-times."""
    return np.sum([part.total(Terms.at(part, kernel, point).loglik()) for part in block.parts()], 0)


def assemble(block: RegressionBlock, location: Array, mixed: Array, shape: Array) -> Array:
    """Build information matrices from each unit's three curvatures."""
    size = block.x.shape[-1] + 1
    matrix = np.empty((len(location), size, size))
    matrix[:, :-1, :-1] = block.gram(location)
    matrix[:, :-1, -1] = matrix[:, -1, :-1] = block.cross(mixed)
    matrix[:, -1, -1] = block.total(shape)
    return matrix


def score_and_information(
    block: RegressionBlock, kernel: Kernel, point: Array
) -> tuple[Array, Array]:
    """The gradient of each row's log-likelihood, and minus its Hessian."""
    score, information = np.zeros(point.shape), np.zeros((*point.shape, point.shape[-1]))
    for part in block.parts():
        terms = Terms.at(part, kernel, point)
        score[:, :-1] += part.cross(terms.location_score())
        score[:, -1] += part.total(terms.shape_score())
        mixed, shape = terms.mixed_and_shape_curvature()
        information += assemble(part, terms.location_curvature(), mixed, shape)
    return score, information
