"""Docstrings, messages and the manual: examples, standard terms and cited works."""

import ast
import doctest
import inspect
import re
import unicodedata
from pathlib import Path

import pytest

from tests.surface import ROOMS

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "vignettes").glob("*.md"))]
BIBLIOGRAPHY = ROOT / "vignettes" / "bibliography.md"

# Code, quoted names, and the lines of a docstring that list arguments or attributes.
NOT_PROSE = re.compile(
    r"```.*?```|``.*?``|`[^`\n]*`|\"laws?\"|^ *(?:>>>|\.\.\.) [^\n]*|^ *\w+(?:, \w+)*(?: : |$)",
    re.DOTALL | re.MULTILINE,
)
UNCLEAR = re.compile(
    r"(?<!power[ -])(?<!inverse )(?<![\w./-])laws?\b(?![=(_])|\bthe (?:thesis|dissertation)\b",
    re.IGNORECASE,
)
CITATION = re.compile(r"([A-Z][\w-]+)(?: et al\.)?(?:'s)? \(?((?:19|20)\d\d)\)")


def texts():
    """Each page, and each docstring and message of the package, with its place."""
    for page in PAGES:
        if page != BIBLIOGRAPHY:  # Titles are quoted as they are.
            yield page.name, page.read_text(encoding="utf-8")
    for path in sorted((ROOT / "pybsgof").rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Constant) and isinstance(node.value, str) and " " in node.value:
                yield f"{path.relative_to(ROOT)}:{node.lineno}", node.value


def prose(text):
    return " ".join(NOT_PROSE.sub("_", text).split())


def test_the_text_says_distribution_and_names_its_sources():
    found = [f"{place}: {word}" for place, text in texts() for word in UNCLEAR.findall(prose(text))]
    assert not found, "\n".join(found)


def without_accents(text):
    return unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode()


def test_every_cited_work_is_in_the_bibliography():
    entries = re.split(r"^[-|] ", without_accents(BIBLIOGRAPHY.read_text("utf-8")), flags=re.M)
    missing = {
        f"{author} ({year})": place
        for place, text in texts()
        for author, year in CITATION.findall(without_accents(prose(text)))
        if not any(author in entry and year in entry for entry in entries)
    }
    assert missing == {}


@pytest.mark.parametrize("room", ROOMS, ids=lambda room: room.__name__)
def test_every_public_function_has_an_example(room):
    """Pytest runs the examples as doctests."""
    functions = {n: f for n in room.__all__ if inspect.isfunction(f := getattr(room, n))}
    examples = doctest.DocTestParser().get_examples
    missing = [
        name
        for name, function in functions.items()
        if all(example.options.get(doctest.SKIP) for example in examples(function.__doc__ or ""))
    ]
    assert not missing, " ".join(missing)
