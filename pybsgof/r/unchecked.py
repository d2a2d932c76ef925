"""The parts of a result that R does not recompute. They are named, and never count as agreeing."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from pybsgof.r.errors import RWarning

_SENTENCES: ContextVar[list[str] | None] = ContextVar("unchecked", default=None)


@contextmanager
def collected() -> Iterator[list[str]]:
    """A list that receives each sentence of `leave_out` inside this block."""
    sentences: list[str] = []
    token = _SENTENCES.set(sentences)
    try:
        yield sentences
    finally:
        _SENTENCES.reset(token)


def leave_out(what: str, why: str) -> None:
    """Say that a part of the result is not among the rows."""
    sentence = f"R does not recompute {what}: {why}."
    if (sentences := _SENTENCES.get()) is not None and sentence not in sentences:
        sentences.append(sentence)
    warnings.warn(sentence, RWarning, stacklevel=2)
