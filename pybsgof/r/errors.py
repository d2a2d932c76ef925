"""What can go wrong on the way to R and back."""

from pybsgof.errors import PybsgofError, PybsgofWarning


class RUnavailableError(PybsgofError, RuntimeError):
    """R, rpy2 or an R package cannot be loaded. The message has the command that fixes it."""


class RError(PybsgofError, RuntimeError):
    """R stopped with an error."""


class RWarning(PybsgofWarning):
    """R gave a warning."""
