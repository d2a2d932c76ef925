"""Names an option as the caller would write it: as a flag of the command, or in Python."""

import shlex
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_COMMAND: ContextVar[bool] = ContextVar("in_command", default=False)


@contextmanager
def command_syntax() -> Iterator[None]:
    """Write the messages that are raised inside this block for a user of the command."""
    token = _COMMAND.set(True)
    try:
        yield
    finally:
        _COMMAND.reset(token)


def in_command() -> bool:
    """Whether the caller is the command."""
    return _COMMAND.get()


def option(name: str, value: object = None) -> str:
    """Spell an option, with its value if one is given.

    >>> option("event", "Failure Mode")
    "event='Failure Mode'"
    >>> with command_syntax():
    ...     option("event", "Failure Mode")
    "--event 'Failure Mode'"
    """
    if not in_command():
        return f"{name}=" if value is None else f"{name}={value!r}"
    flag = f"--{name.replace('_', '-')}"
    if isinstance(value, dict):
        return " ".join(f"{flag} {shlex.quote(f'{key}={item}')}" for key, item in value.items())
    return flag if value is None else f"{flag} {shlex.quote(str(value))}"
