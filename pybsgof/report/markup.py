"""HTML elements. All text goes through `tag`, which escapes it."""

import html
from collections.abc import Iterable, Sequence
from typing import NamedTuple

_EMPTY_TAGS = ("img", "meta")


class Markup(str):
    """Text that is HTML already."""


class Row(NamedTuple):
    """A row of a table: the content of its heading, its other cells, and its style."""

    heading: Sequence[str]
    cells: Sequence[str]
    style: str = ""


def _escape(text: str) -> str:
    printable = "".join(c if c.isprintable() or c.isspace() else "\ufffd" for c in text)
    return html.escape(printable)


def tag(element: str, /, *content: str, **attributes: str) -> Markup:
    """An element. In an attribute's name, a last underscore is dropped and others are dashes."""
    names = (name.rstrip("_").replace("_", "-") for name in attributes)
    pairs = zip(names, attributes.values(), strict=True)
    opening = element + "".join(f' {name}="{_escape(value)}"' for name, value in pairs)
    if element in _EMPTY_TAGS:
        return Markup(f"<{opening}>\n")
    inner = "".join(part if isinstance(part, Markup) else _escape(part) for part in content)
    return Markup(f"<{opening}>{inner}</{element}>\n")


def paragraphs(texts: Iterable[str], **attributes: str) -> list[Markup]:
    """A paragraph for each text that is not empty."""
    return [tag("p", text, **attributes) for text in texts if text]


def bullets(texts: Iterable[str], **attributes: str) -> Markup:
    """A list of the different texts."""
    return tag("ul", *(tag("li", text) for text in dict.fromkeys(texts)), **attributes)


def section(heading: str, *content: str, **attributes: str) -> Markup:
    """A part of the page under a heading."""
    return tag("section", tag("h2", heading), *content, **attributes)


def table(first: str, columns: Sequence[tuple[str, str]], rows: Iterable[Row]) -> Markup:
    """A table. `first` heads the rows' headings; `columns` are names with "text" or "number"."""
    header = [tag("th", n, scope="col", class_=s) for n, s in [(first, "text"), *columns]]
    body = [
        tag(
            "tr",
            tag("th", *row.heading, scope="row"),
            *(
                tag("td", text, class_=style, data_name=name)
                for text, (name, style) in zip(row.cells, columns, strict=True)
            ),
            class_=row.style,
        )
        for row in rows
    ]
    whole = tag("table", tag("thead", tag("tr", *header)), tag("tbody", *body))
    return tag("div", whole, class_="scroll")
