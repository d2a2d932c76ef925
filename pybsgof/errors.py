"""The errors and warnings that the package raises."""

__all__ = [
    "ApproximationWarning",
    "CalibrationWarning",
    "DataError",
    "EstimationError",
    "PybsgofError",
    "PybsgofWarning",
]


class PybsgofError(Exception):
    """Base class of the package's errors."""


class DataError(PybsgofError, ValueError):
    """The data or an option cannot be used. The message names the cause and the place."""


class EstimationError(PybsgofError, RuntimeError):
    """No estimate exists for these data, or none was found. The message says why."""


class PybsgofWarning(UserWarning):
    """Base class of the package's warnings."""


class CalibrationWarning(PybsgofWarning):
    """A p-value or an interval may not hold its level."""


class ApproximationWarning(PybsgofWarning):
    """An approximation is poor where it is being used."""
