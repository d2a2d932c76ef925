"""A progress bar that appears only on long work, and only where a person is watching."""

import sys
import threading
import time
from typing import Any, Self

_DELAY_SECONDS = 1.0
_outermost = threading.Lock()


def _watched() -> bool:
    return "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())


class Progress:
    """Context manager that counts finished work. Of nested bars, the outermost alone is drawn."""

    def __init__(self, total: int, label: str) -> None:
        self._total, self._label = total, label
        self._done = 0
        self._bar: Any = None

    def __enter__(self) -> Self:
        self._started = time.monotonic()
        self._shown = _watched() and _outermost.acquire(blocking=False)
        return self

    def advance(self, amount: int = 1) -> None:
        """Count `amount` more units of work as done."""
        self._done += amount
        if self._bar is not None:
            self._bar.update(amount)
        elif self._shown and time.monotonic() - self._started >= _DELAY_SECONDS:
            from tqdm import tqdm

            self._bar = tqdm(total=self._total, initial=self._done, desc=self._label, leave=False)

    def __exit__(self, *exception: object) -> None:
        if self._bar is not None:
            self._bar.close()
        if self._shown:
            _outermost.release()
