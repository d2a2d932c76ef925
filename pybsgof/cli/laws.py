"""Distributions as text, such as ``weibull(shape=2)``. The text is parsed, never run."""

import ast
from collections.abc import Callable
from typing import Any

from pybsgof import systems
from pybsgof.checks import choose
from pybsgof.distributions.base import Distribution
from pybsgof.distributions.registry import FAMILIES, as_family
from pybsgof.distributions.scipy_law import as_law
from pybsgof.errors import DataError, ignoring

_LONGEST = 2000
_SYSTEMS = ("series", "parallel", "parallel_series", "series_parallel")
_CLASSES = {family.__name__: family for family in FAMILIES.values()}
_EXAMPLE = "Write a distribution like weibull(shape=2, scale=1)."


def parse_law(text: str) -> Distribution:
    """Build the distribution that `text` spells.

    Accepted are a family with its parameters, by name or in order (``bs(0.5, beta=2)``, or plain
    ``exponential`` for the defaults), a continuous SciPy distribution
    (``scipy.stats.uniform(0, 2)``), and systems of these
    (``series(weibull(2), bs(0.5), copies=[3, 1])``).
    """
    if len(text) > _LONGEST:
        raise DataError(
            f"A distribution's text is limited to {_LONGEST:,} characters; got {len(text):,}."
        )
    try:
        with ignoring():  # Python's syntax warnings do not apply here.
            tree = ast.parse(text.strip(), mode="eval").body
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        raise DataError(f"Cannot read {text!r}. {_EXAMPLE}") from None
    try:
        return _law(tree)
    except RecursionError:
        raise DataError(f"Cannot read {text!r}: it is nested too deeply.") from None


def _law(node: ast.expr) -> Distribution:
    call = node if isinstance(node, ast.Call) else ast.Call(node, [], [])
    name = ast.unparse(call.func)
    if not all(part.isidentifier() for part in name.split(".")):
        raise DataError(f"{name} is not a distribution. {_EXAMPLE}")
    build = _builder(name)
    argument = _part if name in _SYSTEMS else _number
    keywords = {item.arg or "**": argument(item.value) for item in call.keywords}
    if len(keywords) < len(call.keywords):
        raise DataError(f"{ast.unparse(node)} gives a parameter twice.")
    try:
        return as_law(build(*map(argument, call.args), **keywords))
    except TypeError as error:
        reason = str(error).partition("() ")[2] or str(error)
        raise DataError(f"{ast.unparse(node)} has the wrong parameters: {reason}.") from None


def _builder(name: str) -> Callable[..., Any]:
    if name in _SYSTEMS:
        return getattr(systems, name)
    if not name.startswith("scipy.stats."):
        return _CLASSES.get(name) or as_family(name)
    from scipy import stats

    known = {key: law for key, law in vars(stats).items() if isinstance(law, stats.rv_continuous)}
    return known[choose(name.removeprefix("scipy.stats."), known, "continuous SciPy distribution")]


def _part(node: ast.expr) -> Any:
    """An argument of a system: a distribution, a count, or a list of either."""
    if isinstance(node, ast.List | ast.Tuple):
        return [_part(item) for item in node.elts]
    return _law(node) if isinstance(node, ast.Call | ast.Name | ast.Attribute) else _number(node)


def _number(node: ast.expr) -> float:
    text = ast.unparse(node)
    try:
        return float(text)
    except ValueError:
        raise DataError(f"{text} is not a plain number, such as 2.5 or 1e9. {_EXAMPLE}") from None
