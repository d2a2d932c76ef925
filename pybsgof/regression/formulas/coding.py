"""Turns terms into the columns of a design matrix, as R's model.matrix does.

A factor in a term is coded by contrasts if the rest of the term is part of an earlier term, and by
an indicator for each level otherwise (Chambers and Hastie, Statistical Models in S, chapter 2).
Where that rule repeats a direction, as in ``g:h`` with an intercept, R reports a coefficient as NA.
Here the repeated directions are left out, which gives the same model.
"""

import itertools
import math
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from pybsgof.errors import DataError
from pybsgof.numerics import Array
from pybsgof.regression.formulas.language import Node
from pybsgof.regression.formulas.terms import (
    MAX_COEFFICIENTS,
    Term,
    Terms,
    term_label,
    variable_label,
)
from pybsgof.regression.formulas.values import Basis, Factor

_MAX_CELLS = 10**8


class Piece(NamedTuple):
    """Adjacent columns: the product of `variables`, where those in `full` keep every level."""

    variables: Term
    full: frozenset[Node] = frozenset()
    trimmed: bool = False
    """Whether R codes the term with more columns, which repeat earlier ones."""


def check_size(rows: int, columns: int, cause: str = "") -> None:
    """Refuse a design matrix that is empty or too large."""
    if not 1 <= columns <= MAX_COEFFICIENTS or rows * columns > _MAX_CELLS:
        raise DataError(
            f"The design matrix would have {rows:,} rows and {columns:,} columns{cause}; it takes "
            f"from 1 to {MAX_COEFFICIENTS} columns and at most {_MAX_CELLS:,} cells."
        )


def plan(terms: Terms, values: Mapping[Node, Any], rows: int) -> tuple[Piece, ...]:
    """Decide the pieces of the design matrix, and check its size before it is built."""
    factors = [node for node in terms.variables if _is_factor(values[node])]
    pieces = [Piece(())] if terms.intercept else []
    covered: set[frozenset[Node]] = {frozenset()} if terms.intercept else set()
    total = len(pieces)
    splines = {
        n for n, value in values.items() if isinstance(value, Basis) and value.spans_intercept
    }
    for term, full in _as_in_r(terms, factors):
        whole = Piece(term, frozenset(full | splines.intersection(term)))
        check_size(rows, _width(whole, values), f" for the term {term_label(whole.variables)!r}")
        new = [part for part in _directions(whole) if frozenset(part) not in covered]
        covered.update(map(frozenset, new))
        merged = [whole] if len(new) == 2 ** len(whole.full) else _merged(new, whole.full)
        pieces += merged
        total += sum(_width(piece, values) for piece in merged)
        check_size(rows, max(total, 1), f" up to the term {term_label(whole.variables)!r}")
    check_size(rows, total)
    return tuple(pieces)


def _is_factor(value: Any) -> bool:
    return isinstance(value, Factor) or (isinstance(value, np.ndarray) and value.dtype == bool)


def _as_in_r(terms: Terms, factors: list[Node]) -> Iterator[tuple[Term, set[Node]]]:
    """Each term, and its factors that keep all levels, as the first does without an intercept."""
    earlier: list[set[Node]] = [set()]
    has_constant = terms.intercept
    for term in terms.terms:
        own = [node for node in factors if node in term]
        rests = {node: set(term) - {node} for node in own}
        full = {node for node, rest in rests.items() if not any(map(rest.issubset, earlier))}
        if own and not has_constant:
            full.add(own[0])
            has_constant = True
        earlier.append(set(term))
        yield term, full


def _directions(piece: Piece) -> list[Term]:
    """A factor with all its levels spans its contrasts and a constant."""
    choices = [((node,), ()) if node in piece.full else ((node,),) for node in piece.variables]
    return sorted((sum(chosen, ()) for chosen in itertools.product(*choices)), key=len)


def _merged(directions: list[Term], factors: frozenset[Node]) -> list[Piece]:
    """Join a piece and its product with a factor's contrasts into one with all the levels."""
    pieces: list[Piece] = []
    for variables in directions:
        piece = Piece(variables)
        while found := next(_partners(piece, pieces, factors), None):
            pieces.remove(found[0])
            piece = Piece(variables, piece.full | {found[1]})
        pieces.append(piece)
    return [piece._replace(trimmed=True) for piece in pieces]


def _partners(
    piece: Piece, others: list[Piece], factors: frozenset[Node]
) -> Iterator[tuple[Piece, Node]]:
    for other in others:
        if other.full == piece.full and len(other.variables) == len(piece.variables) - 1:
            extra = set(piece.variables) - set(other.variables)
            if len(extra) == 1 and extra <= factors:
                yield other, extra.pop()


def _width(piece: Piece, values: Mapping[Node, Any]) -> int:
    def size(node: Node) -> int:
        value = values[node]
        if isinstance(value, Basis):
            return len(value.suffixes) - (value.spans_intercept and node not in piece.full)
        if isinstance(value, Factor):
            return len(value.levels) - (node not in piece.full)
        return 2 if node in piece.full else 1

    return math.prod(map(size, piece.variables))


def build(
    pieces: tuple[Piece, ...], values: Mapping[Node, Any], rows: int
) -> tuple[Array, list[str]]:
    """The design matrix and its columns' names. The first variable of a term varies fastest."""
    blocks, names = [], []
    for piece in pieces:
        block, labels = np.ones((rows, 1)), [""]
        for node in piece.variables:
            columns, suffixes = _columns(values[node], node in piece.full)
            block = (columns[:, :, None] * block[:, None, :]).reshape(rows, -1)
            name = variable_label(node)
            labels = [f"{before}:{name}{suffix}" for suffix in suffixes for before in labels]
        blocks.append(block)
        names += [label[1:] or "Intercept" for label in labels]
    return np.hstack(blocks), names


def _columns(value: Any, full: bool) -> tuple[Array, list[str]]:
    if isinstance(value, Basis):
        first = int(value.spans_intercept and not full)
        return value.matrix[:, first:], list(value.suffixes[first:])
    if not isinstance(value, Factor):
        column = value.astype(float)[:, None]
        return (np.hstack([1 - column, column]), ["[False]", "[True]"]) if full else (column, [""])
    levels, indicators = value.levels, np.eye(len(value.levels))
    if full:
        return indicators[value.codes], [f"[{level}]" for level in levels]
    if value.contrast is None:
        return indicators[value.codes, 1:], [f"[T.{level}]" for level in levels[1:]]
    try:
        coding = value.contrast.get_coding_matrix(list(levels), reduced_rank=True)
    except (TypeError, ValueError) as error:
        raise DataError(f"The contrasts do not suit {len(levels)} levels: {error}.") from None
    form = value.contrast.get_factor_format(list(levels), reduced_rank=True)
    suffixes = [form.format(name="", field=name) for name in coding.columns]
    return coding.to_numpy(dtype=float)[value.codes], suffixes
