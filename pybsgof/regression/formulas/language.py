"""R-style formulas, made safe for formulaic.

Formulaic evaluates a formula as Python. It is therefore given a rewritten one, in which each
column has a made-up name and every other name is one of a few functions. It sees neither the
names of a user's columns nor the caller's variables.
"""

import itertools
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from pybsgof.checks import choose
from pybsgof.errors import DataError
from pybsgof.regression.formulas.columns import column, listing

_ELEMENTWISE = ("log", "log2", "log10", "log1p", "exp", "sqrt", "abs", "sin", "cos")


def _unary(name: str) -> Callable[..., Any]:
    """NumPy's function, which would take a second argument as the place for its result."""

    def function(*arguments: Any) -> Any:
        if len(arguments) != 1:
            raise TypeError(f"{name} takes one argument")
        return getattr(np, name)(*arguments)

    return function


FUNCTIONS = {name: _unary(name) for name in _ELEMENTWISE} | {"I": lambda x: x}
_SPELLINGS = (
    {name: name for name in (*FUNCTIONS, "C", "poly", "bs", "cr", "center", "scale", "Surv")}
    | {f"np.{name}": name for name in _ELEMENTWISE}
    | {"factor": "C", "as.factor": "C", "Treatment": "Treatment"}
)
_CONTRASTS = ("contr.treatment", "contr.sum", "contr.helmert", "contr.poly")
_CONSTANTS = {"True": "True", "TRUE": "True", "False": "False", "FALSE": "False"}
_TOKEN = re.compile(
    r"""\s*(?:
      `(?P<quoted>[^`]+)`
    | (?P<text>"[^"\\\n]*"|'[^'\\\n]*')
    | (?P<number>(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)
    | (?P<name>[^\W\d][\w.]*)
    | (?P<sign>\*\*|[=!<>]=|%in%|[-+*/:^~(),=<>\[\]{}&|.])
    | (?P<other>\S))""",
    re.VERBOSE,
)
_ALIAS = re.compile(r"_column\d+_")
_LONGEST = 10_000


class Variable(NamedTuple):
    """One use of a column."""

    name: str
    as_category: bool
    """Whether it stands alone inside C()."""


class _Token(NamedTuple):
    kind: str
    text: str


@dataclass(frozen=True)
class Formula:
    """The two sides of a formula, with aliases in the place of the columns."""

    left: str
    right: str
    variables: dict[str, Variable]
    named: frozenset[str]
    """The columns that the user wrote out, unlike those that a dot stands for."""

    def used_in(self, code: str) -> dict[str, Variable]:
        """The variables that `code` mentions, by alias."""
        return {key: self.variables[key] for key in _ALIAS.findall(code) if key in self.variables}

    def restore(self, text: str) -> str:
        """Put the columns' own names back into a label or a message."""
        names = {alias: variable.name for alias, variable in self.variables.items()}
        return _ALIAS.sub(lambda found: names.get(found[0], found[0]), text)


def parse(formula: str, table: pd.DataFrame, reserved: str | None = None) -> Formula:
    """Check every name in `formula` and rewrite it. A dot leaves out the column `reserved`."""
    if len(formula) > _LONGEST:
        raise DataError(f"The formula has {len(formula):,} characters; the limit is {_LONGEST:,}.")
    tokens = [_Token(str(m.lastgroup), m[str(m.lastgroup)]) for m in _TOKEN.finditer(formula)]
    tildes = [i for i, token in enumerate(tokens) if token == ("sign", "~")]
    if len(tildes) != 1 or tildes[0] in (0, len(tokens) - 1):
        raise DataError(
            f"A formula has the lifetime, one ~ and the covariates, as in 'cycles ~ log(stress)'; "
            f"got {formula!r}."
        )
    _refuse_bare_arithmetic(tokens[tildes[0] + 1 :])
    aliases: dict[Variable, str] = {}
    left = _rewrite(tokens[: tildes[0]], table, aliases, [])
    taken = {variable.name for variable in aliases} | {reserved}
    others = [str(name) for name in table.columns if str(name) not in taken]
    right = _rewrite(tokens[tildes[0] + 1 :], table, aliases, others)
    named = {text for kind, text in tokens if kind in ("name", "quoted")}
    variables = {alias: variable for variable, alias in aliases.items()}
    return Formula(left, right, variables, frozenset(named & {v.name for v in aliases}))


def _refuse_bare_arithmetic(tokens: list[_Token]) -> None:
    """Outside a function, 1 / x and x^2 are operations on terms, and both would mean plain x."""
    in_call: list[bool] = []
    single_term = False
    for before, token in itertools.pairwise([_Token("sign", "~"), *tokens]):
        power = token.text in ("^", "**") and single_term
        ratio = token.text == "/" and before.kind == "number"
        if (power or ratio) and not any(in_call):
            raise DataError(
                f"In a formula, {token.text} combines terms and does no arithmetic. Put "
                "arithmetic in I(), as in I(1 / kelvin) or I(stress^2)."
            )
        single_term = token.kind in ("name", "quoted")
        if token.text in ("(", "{"):
            in_call.append(token.text == "{" or before.kind == "name")
        elif token.text in (")", "}") and in_call:
            single_term = in_call.pop()


def _rewrite(
    tokens: list[_Token], table: pd.DataFrame, aliases: dict[Variable, str], others: list[str]
) -> str:
    def alias(name: str, as_category: bool = False) -> str:
        column(table, name)
        return aliases.setdefault(Variable(name, as_category), f"_column{len(aliases)}_")

    words: list[str] = []
    signs = [text if kind == "sign" else "" for kind, text in tokens[1:]] + [""]
    for (kind, text), following in zip(tokens, signs, strict=True):
        word = _plain_word(kind, text, following)
        if word is None:
            word = alias(text, words[-2:] == ["C", "("] and following in (",", ")"))
        elif word == ".":
            word = f"({' + '.join(map(alias, others)) or 1})"
        words.append(word)
    # Only a function touches its bracket, so no two words can fuse into a new one.
    callable_words = {*_SPELLINGS.values(), *_CONTRASTS}
    return "".join(word if word in callable_words else f"{word} " for word in words).strip()


def _plain_word(kind: str, text: str, following: str) -> str | None:
    """How formulaic spells a token, or None if the token names a column."""
    if text == "!":
        raise DataError("The formula cannot contain '!'. Write a comparison, such as lost == 0.")
    if kind == "other":
        raise DataError(
            f"The formula cannot contain {text!r}. A column's name with spaces or signs goes in "
            "`backticks`."
        )
    if kind == "quoted":
        return None
    if kind != "name":
        return "**" if text == "^" else text
    if text in _CONTRASTS or following == "=":
        return text
    if following != "(":
        return _CONSTANTS.get(text)
    if text not in _SPELLINGS:
        shown = [name for name in _SPELLINGS if "." not in name]
        meant = choose(text, shown, "function")
        raise DataError(f"Unknown function {text!r}. Did you mean {listing([meant])}?")
    return _SPELLINGS[text]
