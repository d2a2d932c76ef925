"""Checks that R reads a model's formulas as we do.

R gets the table's columns and the formula's tokens. It applies its own precedence, expands the
terms, and builds the design matrix and the response. Both sides then report weighted sums of what
they built, with a different weight for each row.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from scipy import linalg

from pybsgof.numerics import Array
from pybsgof.r.checks.base import Check, Expected, close
from pybsgof.regression.formulas.covariates import FormulaCovariates, Predictor
from pybsgof.regression.formulas.frame import ModelFrame, Source
from pybsgof.regression.formulas.language import Token, tokenize
from pybsgof.samples.sample import Sample

_ACCURACY = 1e-10
_LABELS = {
    "columns": "columns of the design matrix",
    "values": "checksum of the design matrix",
    "rank": "rank of the design matrix",
    "space": "checksum of the design matrix's span",
    "offset": "checksum of the offset",
    "failures": "rows with a failure",
    "lower limits": "checksum of the times",
    "upper limits": "checksum of the failures",
    "entry": "checksum of the entry",
}


def formula_checks(frame: ModelFrame) -> Iterator[Check]:
    """A check for each formula of a model. A plain design matrix has none."""
    source = frame.source
    if source is None or frame.formula is None:
        return
    tokens, expected = tokenize(frame.formula), _design_sums(frame.main, source)
    if source.left_side_is_whole:
        expected |= _response_sums(frame.sample, source, Token("call", "Surv") in tokens)
    else:
        tokens = tokens[tokens.index(Token("sign", "~")) :]
    yield _check(tokens, source, expected, "formula")
    for name, predictor in frame.others.items():
        expected = _design_sums(predictor, source)
        yield _check(tokenize(source.formulas[name]), source, expected, f"formula of {name}")


def _check(tokens: list[Token], source: Source, expected: dict[str, Expected], title: str) -> Check:
    if not source.dot:  # R refuses a dot that stands for no column.
        tokens = [Token("number", "1") if token == ("sign", ".") else token for token in tokens]
    written = {text for kind, text in tokens if kind == "name"}
    names = [name for name in source.table if name in written or name in source.dot]
    arguments = {
        "tokens": [_token(token, names) for token in tokens],
        "columns": [_column(source.table[name]) for name in names],
        "dot": [names.index(name) + 1 for name in source.dot],
        "size": len(source.table),
    }
    labels = {quantity: f"{title}: {_LABELS[quantity]}" for quantity in expected}
    return Check("check_formula", arguments, expected, labels)


def _token(token: Token, names: list[str]) -> dict[str, Any]:
    kind, text = token
    if kind == "name" and text in names:
        return {"kind": "column", "value": names.index(text) + 1}
    if kind == "number":
        return {"kind": kind, "value": float(text)}
    return {"kind": "constant" if kind in ("name", "logical") else kind, "value": text}


def _column(values: pd.Series) -> dict[str, Any]:
    """A column as numbers, as logicals, or as labels with each row's position among them."""
    kind = pd.api.types.infer_dtype(values)
    if kind == "boolean" and values.notna().all():
        return {"values": values.to_numpy(dtype=bool)}
    if kind in ("boolean", "integer", "floating", "mixed-integer-float", "decimal", "empty"):
        return {"values": values.to_numpy(dtype=float, na_value=np.nan)}
    found = values.astype("category").cat.remove_unused_categories().cat
    return {
        "values": np.where(found.codes < 0, np.nan, found.codes + 1.0),
        "levels": [f"{v:.15g}" if isinstance(v, float) else str(v) for v in found.categories],
        "text": kind == "string",
        "ordered": bool(found.ordered),
    }


def _weights(size: int) -> Array:
    return 1.5 + np.sin(np.arange(1.0, size + 1) ** 2)


def _sum(values: Array) -> Expected:
    terms = _weights(len(values)) * np.where(np.isfinite(values), values, 0)
    return close(terms.sum(), 0.0, _ACCURACY * np.abs(terms).sum())


def _design_sums(predictor: Predictor, source: Source) -> dict[str, Expected]:
    x = predictor.x.to_numpy()[source.first_rows]
    weights, norms = _weights(len(x)), np.linalg.norm(x, axis=0)
    rule = predictor.covariates
    if isinstance(rule, FormulaCovariates) and any(piece.trimmed for piece in rule.pieces):
        # R keeps columns that repeat others, so only the spaces that they span can agree.
        space = linalg.orth(x / norms)
        projection = float(np.sum((weights @ space) ** 2))
        expected = {"rank": close(space.shape[1], 0.0), "space": close(projection, 1e-8)}
    else:
        total = float(np.sum(weights @ x / norms + np.log(norms)))
        expected = {"columns": close(x.shape[1], 0.0), "values": close(total, 1e-9, 1e-7)}
    if predictor.offset is not None:
        expected["offset"] = _sum(predictor.offset[source.first_rows])
    return expected


def _response_sums(sample: Sample, source: Source, surv: bool) -> dict[str, Expected]:
    rows = source.first_rows
    expected = {"lower limits": _sum(sample.time[rows])}
    if surv:
        high = sample.time * sample.event if sample.right is None else sample.right
        expected |= {"failures": close(sample.event.sum(), 0.0), "upper limits": _sum(high[rows])}
    if source.entry_in_formula:
        expected["entry"] = _sum((0 * sample.time if sample.entry is None else sample.entry)[rows])
    return expected
