"""Quantities to be estimated: functions of alpha and of a location that rise with the location."""

from dataclasses import dataclass

import numpy as np

from pybsgof.numerics import Array


@dataclass(frozen=True)
class LogQuantile:
    """The log of the life at which the kernel's variable is `z`. At 0 it is the location."""

    z: float

    def value(self, location: Array, alpha: Array) -> Array:
        """The quantity under these parameters."""
        return location + 2 * np.arcsinh(alpha * self.z / 2)

    def location(self, value: Array, alpha: Array) -> Array:
        """The inverse of `value`."""
        return value - 2 * np.arcsinh(alpha * self.z / 2)

    def slopes(self, location: Array, alpha: Array) -> tuple[Array, Array]:
        """The derivatives of `value` in the location and in alpha."""
        return np.ones_like(location), self.z / np.hypot(1, alpha * self.z / 2)


@dataclass(frozen=True)
class Margin:
    """The value at which the kernel's distribution function is the reliability at log-time `y`."""

    y: float

    def value(self, location: Array, alpha: Array) -> Array:
        return 2 * np.sinh(self._half_distance(location)) / alpha

    def location(self, value: Array, alpha: Array) -> Array:
        return self.y + 2 * np.arcsinh(alpha * value / 2)

    def slopes(self, location: Array, alpha: Array) -> tuple[Array, Array]:
        return np.cosh(self._half_distance(location)) / alpha, -self.value(location, alpha) / alpha

    def _half_distance(self, location: Array) -> Array:
        return np.clip((location - self.y) / 2, -300.0, 300.0)


Target = LogQuantile | Margin
