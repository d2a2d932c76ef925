"""Numerical tools that work on many problems at once and know nothing of statistics."""

from typing import Any, TypeAlias

from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
