"""Expands the right side of a formula into terms, by the rules of Wilkinson and Rogers (1973)."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from pybsgof.errors import DataError
from pybsgof.regression.formulas.language import Node, label, shallow

MAX_COEFFICIENTS = 500
_MAX_PRODUCTS = 200_000

Term = tuple[Node, ...]
"""The variables whose product a term is."""


class Terms(NamedTuple):
    """A right side. Main effects come first, and `variables` are in the order of mention."""

    intercept: bool
    terms: tuple[Term, ...]
    offsets: tuple[Node, ...]
    variables: tuple[Node, ...]

    def names(self) -> list[str]:
        """The names that the terms and offsets mention."""
        nodes = (*self.variables, *self.offsets)
        return list(dict.fromkeys(name for node in nodes for name in node.names()))


def expand(right: Node, dot: Sequence[str] = ()) -> Terms:
    """Expand a right side, in which a dot stands for the columns `dot`.

    >>> from pybsgof.regression.formulas.language import parse
    >>> [term_label(term) for term in expand(parse("~ a * b + c / d - a").right).terms]
    ['b', 'c', 'a:b', 'c:d']
    """
    expansion = _Expansion(dot)
    found = sorted(expansion.terms(right, keep=True), key=len)
    nodes = list(expansion.numbers)
    terms = [tuple(nodes[i] for i in term) for term in found]
    offsets = tuple(node for node in nodes if node.calls("offset"))
    if [term for term in terms if set(term) & set(offsets)] != [(node,) for node in offsets]:
        raise DataError("An offset can only be added to the other terms, as in '~ x + offset(z)'.")
    terms = [term for term in terms if term[0] not in offsets]
    variables = tuple(node for node in nodes if any(node in term for term in terms))
    return Terms(expansion.intercept, tuple(terms), offsets, variables)


def term_label(term: Term) -> str:
    """The name of a term."""
    return ":".join(map(variable_label, term))


def variable_label(node: Node) -> str:
    """The name of a variable. A comparison that stands outside I() keeps its brackets."""
    return f"({label(node)})" if node.kind == "operator" else label(node)


_Numbered = list[tuple[int, ...]]


class _Expansion:
    """The state of one expansion. A term is a tuple of the numbers of its variables."""

    def __init__(self, dot: Sequence[str]) -> None:
        self.dot, self.intercept, self.products = dot, True, 0
        self.numbers: dict[Node, int] = {}

    def terms(self, node: Node, keep: bool) -> _Numbered:
        """The terms of a node. `keep` is false to the right of a minus, where 1 and 0 swap."""
        steps = []
        while node.kind == "operator" and len(node.parts) == 2 and node.text in _JOINS:
            steps.append(node)
            node = node.parts[0]
        found = self.operand(node, keep)
        for step in reversed(steps):
            right = self.terms(step.parts[1], keep != (step.text == "-"))
            if step.text not in "+-" and any(part.kind == "number" for part in step.parts):
                raise _arithmetic(step.text)
            found = self.join(step.text, found, right)
        return found

    def operand(self, node: Node, keep: bool) -> _Numbered:
        kind, text, parts = node
        if kind == "dot":
            return _distinct(self.variable(Node("name", name)) for name in self.dot)
        if kind == "number" and float(text) in (0, 1):
            self.intercept = keep == (float(text) == 1)
            return []
        if kind == "operator" and text in "+-":
            found = self.terms(parts[0], keep == (text == "+"))
            return found if text == "+" else []
        if kind == "operator" and text == "^":
            return self.power(parts[0], parts[1], keep)
        if kind == "operator" and text == "|":
            raise DataError(
                "The formula's right side cannot be split into parts by |. For a logical 'or', "
                "write I(a | b)."
            )
        if kind not in ("name", "call", "braces", "operator"):
            raise DataError(
                f"{label(node)} cannot be a term of a formula. Put arithmetic in I(), and the name "
                "of a column in `backticks`."
            )
        return [self.variable(shallow(node))]

    def variable(self, node: Node) -> tuple[int]:
        if node.calls("factor", "as.factor") and len(node.parts) == 1:
            node = node._replace(text="C")
        return (self.numbers.setdefault(node, len(self.numbers)),)

    def power(self, base: Node, exponent: Node, keep: bool) -> _Numbered:
        found = first = self.terms(base, keep)
        order = float(exponent.text) if exponent.kind == "number" else 0.0
        if (len(first) < 2 and base.kind != "dot") or order < 1 or not order.is_integer():
            raise _arithmetic("^")
        for _ in range(min(int(order), len(first)) - 1):
            found = self.cross(first, found)
        return found

    def join(self, sign: str, left: _Numbered, right: _Numbered) -> _Numbered:
        if sign == "+":
            return _distinct(left + right)
        if sign == "-":
            removed = set(map(frozenset, right))
            return [term for term in left if frozenset(term) not in removed]
        if not left or not right:
            raise DataError(f"In the formula, {sign} needs a term on each side.")
        if sign == "%in%":
            return self.cross([sum(right, ())], left)
        if sign == "/":
            return _distinct(left + self.cross([sum(left, ())], right))
        products = self.cross(left, right)
        return products if sign == ":" else _distinct(left + right + products)

    def cross(self, left: _Numbered, right: _Numbered) -> _Numbered:
        self.products += len(left) * len(right)
        if self.products > _MAX_PRODUCTS:
            raise _too_many()
        return _distinct(tuple(dict.fromkeys(a + b)) for a in left for b in right)


_JOINS = ("+", "-", "*", "/", ":", "%in%")


def _distinct(terms: Iterable[tuple[int, ...]]) -> _Numbered:
    found: dict[frozenset[int], tuple[int, ...]] = {}
    for term in terms:
        found.setdefault(frozenset(term), term)
        if len(found) > MAX_COEFFICIENTS:
            raise _too_many()
    return list(found.values())


def _too_many() -> DataError:
    return DataError(
        f"The formula expands into too many terms; a model has at most {MAX_COEFFICIENTS} "
        "coefficients. Use fewer covariates, or interactions of a lower order."
    )


def _arithmetic(sign: str) -> DataError:
    return DataError(
        f"In a formula, {sign} combines terms and does no arithmetic. Put arithmetic in I(), as in "
        "I(1 / kelvin) or I(stress^2)."
    )
