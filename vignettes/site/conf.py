"""Sphinx settings of the manual. `make.py`, beside this file, builds it."""

import re
from typing import Any

from docutils import nodes
from docutils.utils.math.latex2mathml import tex2mathml

from pybsgof import __version__
from pybsgof.results import Result

project = html_title = "pybsgof"
release = __version__
extensions = ["myst_parser", "sphinx.ext.autodoc", "numpydoc"]

myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 4

default_role = "py:obj"
autodoc_typehints = "none"
autodoc_member_order = "bysource"
numpydoc_show_class_members = False
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_show_copyright = False
html_copy_source = False
html_math_renderer = "mathml"


def _keep_bars(app: Any, what: str, name: str, obj: Any, options: Any, lines: list[str]) -> None:
    """Let a docstring write an absolute value as |z|, which would otherwise be a substitution."""
    code_from = None  # The indentation beyond which lines belong to a block of code.
    in_example = False
    for index, line in enumerate(lines):
        text, depth = line.strip(), len(line) - len(line.lstrip())
        in_example = bool(text) and (in_example or text.startswith(">>>"))
        if not text or in_example or (code_from is not None and depth > code_from):
            continue
        code_from = depth if text.endswith("::") or text.startswith(".. math::") else None
        if not text.startswith(".. math::"):
            lines[index] = re.sub(r"(`+[^`]*`+)|\|", lambda match: match[1] or r"\|", line)


def _hide_constructor(app: Any, what: str, name: str, obj: Any, *rest: Any) -> Any:
    """Results are returned, not built by users, so their signatures are left out."""
    return ("", None) if what == "class" and issubclass(obj, Result) else None


def _write_mathml(writer: Any, node: nodes.Element) -> None:
    """Typeset a formula as MathML, which a browser shows without a script or a network."""
    block = isinstance(node, nodes.math_block)
    formula = tex2mathml(node.astext(), as_block=block)
    writer.body.append(formula.replace("<math", '<math style="padding: 0.6em 0"', int(block)))
    raise nodes.SkipNode


def setup(app: Any) -> None:
    """Register the functions above with Sphinx."""
    app.add_html_math_renderer("mathml", (_write_mathml, None), (_write_mathml, None))
    app.connect("autodoc-process-signature", _hide_constructor, priority=400)
    app.connect("autodoc-process-docstring", _keep_bars, priority=400)
