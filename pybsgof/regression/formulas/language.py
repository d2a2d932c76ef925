"""Parses a formula into a tree, with the operator precedence of R. No text is run as code."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from pybsgof.errors import DataError

_TOKEN = re.compile(
    r"""\s*(?:
      `(?P<quoted>[^`]+)`
    | (?P<text>"[^"\\\n]*"|'[^'\\\n]*')
    | (?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)L?
    | (?P<name>[^\W\d][\w.]*(?:::[\w.]+)?)
    | (?P<sign>\*\*|[=!<>]=|%in%|(?!&&|\|\||<-)[-+*/:^~(),=<>\[\]{}&|.!])
    | (?P<other>&&|\|\||<-|%[^%\s]*%|\S))""",
    re.VERBOSE,
)
_LONGEST = 10_000
_DEEPEST = 60
COMPARISONS = ("==", "!=", "<", "<=", ">", ">=")
_BINARY = {"|": 1, "&": 2, "+": 5, "-": 5, "*": 6, "/": 6, "%in%": 7, ":": 8, "^": 10}
_BINARY |= dict.fromkeys(COMPARISONS, 4)
_UNARY = {"!": 3, "+": 9, "-": 9}
_CLOSING = {"(": ")", "[": "]", "{": "}"}
_LOGICALS = {"True": "True", "TRUE": "True", "False": "False", "FALSE": "False"}
_SWITCHES = ("raw", "center", "scale", "ordered", "intercept")
_ADVICE = {"&&": "Use &.", "||": "Use |.", "<-": "To compare, write < and - with a space between."}
CONTRASTS = ("contr.treatment", "contr.sum", "contr.helmert", "contr.poly", "Treatment")


class Token(NamedTuple):
    """A word, a number or a sign of a formula."""

    kind: str
    text: str


class Node(NamedTuple):
    """A part of a formula.

    The leaves are of the kinds "name", "number", "text", "logical", "contrast" and "dot". The
    kinds "call", "keyword", "operator", "list" and "braces" have `parts`.
    """

    kind: str
    text: str = ""
    parts: tuple["Node", ...] = ()

    def walk(self) -> Iterator["Node"]:
        """Yield this node and all below it, from left to right."""
        waiting = [self]
        while waiting:
            yield (node := waiting.pop())
            waiting += reversed(node.parts)

    def names(self) -> list[str]:
        """The names of the columns that this node mentions."""
        return list(dict.fromkeys(node.text for node in self.walk() if node.kind == "name"))

    def calls(self, *functions: str) -> bool:
        """Whether this node is a call of one of the functions."""
        return self.kind == "call" and self.text in functions


class Formula(NamedTuple):
    """The two sides of a formula. A one-sided formula has no `left`."""

    left: Node | None
    right: Node


def tokenize(formula: str) -> list[Token]:
    """Split a formula. A function loses the prefix of its package, as in np.log."""
    if len(formula) > _LONGEST:
        raise DataError(f"The formula has {len(formula):,} characters; the limit is {_LONGEST:,}.")
    tokens = [
        Token(str(m.lastgroup), m[str(m.lastgroup)]) for m in _TOKEN.finditer(formula.strip())
    ]
    for i, (kind, text) in enumerate(tokens):
        following = tokens[i + 1].text if i + 1 < len(tokens) else ""
        if kind == "other":
            advice = "A column's name with spaces or signs goes in `backticks`."
            raise DataError(f"The formula cannot contain {text!r}. {_ADVICE.get(text, advice)}")
        if kind == "text":
            tokens[i] = Token(kind, text[1:-1])
        elif kind == "sign":
            tokens[i] = Token(kind, "^" if text == "**" else text)
        elif kind == "number":
            whole = text.isdigit() and len(text) < 20
            tokens[i] = Token(kind, repr(int(text) if whole else float(text)))
        elif kind == "name":
            tokens[i] = _word(text, tokens[max(i - 2, 0) : i], following)
        else:
            tokens[i] = Token("name", text)
    return tokens


def _word(text: str, before: list[Token], following: str) -> Token:
    if following == "=":
        return Token("keyword", text)
    if following == "(":
        return Token("call", re.sub(r"^(np\.|(base|stats|splines|survival)::)", "", text))
    if text in ("T", "F") and before and before[0] in [("keyword", key) for key in _SWITCHES]:
        return Token("logical", str(text == "T"))
    if text in _LOGICALS:
        return Token("logical", _LOGICALS[text])
    return Token("contrast" if text in CONTRASTS and text != "Treatment" else "name", text)


def parse(formula: str) -> Formula:
    """Return the trees of both sides.

    >>> label(parse("~ I(a > 1 & b < -2^2)").right)
    'I((a > 1) & (b < -2 ** 2))'
    """
    tokens, tilde = tokenize(formula), Token("sign", "~")
    if tokens.count(tilde) != 1 or tokens[-1] == tilde:
        raise DataError(
            "A formula has one ~ before the covariates, as in '~ log(stress)' or "
            f"'cycles ~ log(stress)'; got {formula!r}."
        )
    at = tokens.index(tilde)
    left = shallow(_Parser(tokens[:at]).whole()) if at else None
    return Formula(left, _Parser(tokens[at + 1 :]).whole())


def shallow(node: Node) -> Node:
    """Return an expression, after checking that it can be walked by recursion."""
    level = [node]
    for _ in range(3 * _DEEPEST):
        if not (level := [part for above in level for part in above.parts]):
            return node
    raise DataError("An expression in the formula is too long. Compute it as a column first.")


class _Parser:
    """A precedence-climbing parser of one side."""

    def __init__(self, tokens: list[Token]) -> None:
        self.waiting = [Token("end", ""), *reversed(tokens)]
        self.depth = 0

    def whole(self) -> Node:
        node = self.expression()
        if self.waiting[-1].kind != "end":
            raise self.unexpected(self.waiting[-1])
        return node

    @property
    def sign(self) -> str:
        """The next token, if it is a sign."""
        return self.waiting[-1].text if self.waiting[-1].kind == "sign" else ""

    def expression(self, above: int = 0) -> Node:
        """Read an operand and the operators that bind more tightly than `above`."""
        self.depth += 1
        if self.depth > _DEEPEST:
            raise DataError(f"The formula is nested more than {_DEEPEST} levels deep.")
        node, previous = self.operand(), ""
        while _BINARY.get(sign := self.sign, 0) > above:
            if sign in COMPARISONS and previous in COMPARISONS:
                raise DataError("Comparisons cannot be chained. Write (1 < x) & (x < 2).")
            self.waiting.pop()
            right = self.expression(_BINARY[sign] - (sign == "^"))  # ^ groups from the right.
            node, previous = Node("operator", sign, (node, right)), sign
        self.depth -= 1
        return node

    def operand(self) -> Node:
        kind, text = token = self.waiting.pop()
        if kind == "call":
            self.waiting.pop()
            return Node(kind, text, self.arguments(")"))
        if kind in ("name", "number", "text", "logical", "contrast"):
            return Node(kind, text)
        if token == ("sign", "."):
            return Node("dot", text)
        if token == ("sign", "["):
            return Node("list", "", self.arguments("]"))
        if kind == "sign" and text in _UNARY:
            return Node("operator", text, (self.expression(_UNARY[text]),))
        if kind != "sign" or text not in _CLOSING:
            raise self.unexpected(token)
        inner = self.expression()
        self.expect(_CLOSING[text])
        return inner if text == "(" else Node("braces", "", (inner,))

    def arguments(self, closing: str) -> tuple[Node, ...]:
        found = []
        while self.sign != closing:
            if self.waiting[-1].kind == "keyword":
                name = self.waiting.pop().text
                self.expect("=")
                found.append(Node("keyword", name, (self.expression(),)))
            else:
                found.append(self.expression())
            if self.sign != closing:
                self.expect(",")
        self.waiting.pop()
        return tuple(found)

    def expect(self, sign: str) -> None:
        if self.sign != sign:
            raise self.unexpected(self.waiting[-1])
        self.waiting.pop()

    @staticmethod
    def unexpected(token: Token) -> DataError:
        problem = f"{token.text!r} is out of place. A name with spaces goes in `backticks`"
        if token.kind == "end":
            problem = "a closing bracket or a term is missing at the end of one side"
        elif token.kind == "keyword":
            problem = f"'{token.text} =' is out of place. To compare, write =="
        return DataError(f"The formula cannot be evaluated: {problem}.")


def split_arguments(call: Node) -> tuple[list[Node], dict[str, Node]]:
    """The arguments of a call that have no name, and those that have one."""
    plain = [part for part in call.parts if part.kind != "keyword"]
    named = {part.text: part.parts[0] for part in call.parts if part.kind == "keyword"}
    if len(plain) + len(named) < len(call.parts):
        raise DataError(f"An argument is given twice in {label(call)!r}.")
    return plain, named


_SPELLED = {"factor": "C", "as.factor": "C", "^": "**"}
_SHOWN = _BINARY | dict.fromkeys((*COMPARISONS, "%in%"), 0)
"""How tightly operators bind in a label. A comparison beside & or | gets brackets."""


def label(node: Node, at_least: int = 0) -> str:
    """Write a node as the names of coefficients do, which is how Python prints an expression."""
    kind, text, parts = node
    if kind == "operator":
        rank, sign = _SHOWN[text] if len(parts) == 2 else _UNARY[text], _SPELLED.get(text, text)
        if len(parts) == 1:
            shown = sign + label(parts[0], _UNARY["-"])
        else:
            left, right = label(parts[0], rank + (rank in (0, 10))), parts[1]
            shown = f"{left} {sign} {label(right, rank + (text != '^'))}"
        return f"({shown})" if rank < at_least else shown
    inner = ", ".join(label(part) for part in parts)
    forms = {
        "call": f"{_SPELLED.get(text, text)}({inner})",
        "keyword": f"{text}={inner}",
        "list": f"[{inner}]",
        "braces": inner,
        "text": repr(text),
    }
    return forms.get(kind, text)
