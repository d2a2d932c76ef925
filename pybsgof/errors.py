"""The errors and warnings that the package raises."""

import re
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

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


class NoMaximumError(EstimationError):
    """The family has no estimate, though the data are enough for others to have one."""


class PybsgofWarning(UserWarning):
    """Base class of the package's warnings."""


class CalibrationWarning(PybsgofWarning):
    """A p-value or an interval may not hold its level."""


class ApproximationWarning(PybsgofWarning):
    """An approximation is poor where it is being used."""


class _InThisThread:
    """Stands for the pattern of a warning filter, and matches in one thread only."""

    def __init__(self, pattern: str) -> None:
        self.pattern = pattern
        self.thread: int | None = threading.get_ident()

    def match(self, text: str) -> bool:
        return threading.get_ident() == self.thread and bool(re.match(self.pattern, text))


@contextmanager
def ignoring(category: type[Warning] = Warning, message: str = "") -> Iterator[None]:
    """Ignore the warnings of this thread that match, and leave other threads' alone.

    ``warnings.catch_warnings`` replaces the filters of the whole process, so two threads that
    overlap in it can leave every warning switched off.
    """
    filters: Any = warnings.filters
    matcher = _InThisThread(message)
    filters.insert(0, entry := ("ignore", matcher, category, None, 0))
    try:
        yield
    finally:
        matcher.thread = None  # Another thread may have copied the filters meanwhile.
        with suppress(ValueError):
            filters.remove(entry)
