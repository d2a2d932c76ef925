"""Lets the main thread stop long loops in worker threads, which never receive Ctrl-C."""

import threading

_local = threading.local()


def watch(event: threading.Event) -> None:
    """Make `check_interrupt` raise in this thread once `event` is set."""
    _local.event = event


def check_interrupt() -> None:
    """Raise KeyboardInterrupt if this thread's work has been abandoned."""
    event = getattr(_local, "event", None)
    if event is not None and event.is_set():
        raise KeyboardInterrupt
