"""What all results share: a readable summary, and a versioned dictionary for JSON."""

import html
import math
import re
import textwrap
from collections.abc import Container, Iterable, Mapping, Sequence
from contextvars import ContextVar
from typing import Any, ClassVar

import numpy as np
import pandas as pd

from pybsgof.version import __version__

FORMAT_VERSION = 1
"""Version of the layout of `to_dict`. Within a version, keys are added and never changed."""

_WIDTH = 88
_TABLES: ContextVar[dict[str, list[list[str]]] | None] = ContextVar("tables", default=None)
"""While a summary is written for a notebook: the cells of each of its tables, by their text."""


class Result:
    """Base of the result classes, which are declared ``@dataclass(frozen=True, repr=False)``."""

    kind: ClassVar[str]

    def summary(self) -> str:
        """Describe the result in plain text."""
        raise NotImplementedError

    def _content(self) -> dict[str, Any]:
        raise NotImplementedError

    def to_dict(self) -> dict[str, Any]:
        """Return the result as plain values, ready for strict JSON.

        A number that does not exist is None, and infinities are "inf" and "-inf".
        """
        return record(self.kind, self._content())

    def __repr__(self) -> str:
        return self.summary()

    def _repr_html_(self) -> str:
        tables: dict[str, list[list[str]]] = {}
        token = _TABLES.set(tables)
        try:
            text = self.summary()
        finally:
            _TABLES.reset(token)
        longest_first = sorted(tables, key=len, reverse=True)
        parts = re.split(f"({'|'.join(map(re.escape, longest_first))})", text) if tables else [text]
        return "\n".join(
            _html_table(tables[part]) if part in tables else _html_text(part)
            for part in parts
            if part.strip()
        )


def _html_text(text: str) -> str:
    return "<pre>" + html.escape(text.strip("\n")) + "</pre>"


def _html_table(lines: Sequence[Sequence[str]]) -> str:
    def row(tag: str, cells: Sequence[str]) -> str:
        first, *others = map(html.escape, cells)
        start = f'<tr><th style="text-align: left">{first}</th>'
        return start + "".join(f"<{tag}>{cell}</{tag}>" for cell in others) + "</tr>"

    head, body = row("th", lines[0]), "".join(row("td", line) for line in lines[1:])
    # The classes keep a notebook from reading dollar signs in a label as mathematics.
    opening = '<table class="tex2jax_ignore mathjax_ignore">'
    return f"{opening}<thead>{head}</thead><tbody>{body}</tbody></table>"


def record(kind: str, content: Mapping[str, Any]) -> dict[str, Any]:
    """Stamp `content` with its kind and the versions that wrote it."""
    return {"kind": kind, "format": FORMAT_VERSION, "pybsgof": __version__, **plain(content)}


def plain(value: Any) -> Any:
    """Convert arrays, frames and results, at any depth, to the types of JSON."""
    if isinstance(value, Result):
        return value.to_dict()
    if isinstance(value, pd.DataFrame):
        named = any(name is not None for name in value.index.names)
        return plain(value.reset_index(drop=not named).to_dict("records"))
    if isinstance(value, Mapping | pd.Series):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, np.ndarray | np.generic):
        return plain(value.tolist())
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        return None if math.isnan(value) else str(value)
    return None if value is pd.NA else value


def number(value: Any, digits: int = 6) -> str:
    """Format a cell: text as it is, a number to `digits` digits, a missing number as a dash."""
    if isinstance(value, str):
        return value
    return "-" if pd.isna(value) else f"{value:.{digits}g}"


def text_table(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> str:
    """Lay out an indented table, the first column to the left and the others to the right."""
    lines = [list(header), *([number(cell) for cell in row] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    text = "\n".join(
        "  ".join(["", line[0].ljust(widths[0]), *map(str.rjust, line[1:], widths[1:])]).rstrip()
        for line in lines
    )
    if (tables := _TABLES.get()) is not None:
        tables[text] = lines
    return text


def paragraph(label: str, text: str) -> str:
    """Wrap `text` behind a label."""
    return textwrap.fill(f"{label}: {text}", _WIDTH, subsequent_indent="  ", break_on_hyphens=False)


def caution_lines(cautions: Iterable[str]) -> list[str]:
    """The doubts about the data, to stand above a result. A command in them is not wrapped."""
    lines = []
    for caution in cautions:
        text, *commands = re.split(r"(?: or)? (?=pybsgof[ .]\w+[ (])", caution)
        lines.append(paragraph("Warning", text))
        if commands:
            lines.append("\n  or\n".join(f"    {command}" for command in commands))
    return lines


def note_lines(notes: Iterable[str], shown: Container[str] = ()) -> list[str]:
    """One wrapped paragraph a note, but for those that are already `shown`."""
    return [paragraph("Note", note) for note in notes if note not in shown]
