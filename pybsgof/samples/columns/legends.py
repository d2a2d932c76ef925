"""Reads a legend such as "1 = censored" from a column's name, a title or a footnote."""

import re
from collections.abc import Iterable, Sequence

from pybsgof.errors import DataError
from pybsgof.samples.columns.codes import ANSWERS, as_code, few_codes, is_question, outcome_of
from pybsgof.samples.columns.names import fold
from pybsgof.samples.columns.table import Column, option

_DEFINITION = r"\b(?=(\w+)(?:{})([^\W\d](?:(?!\b\w+ *=)[a-z -])*|\d))"
_EQUALS = re.compile(_DEFINITION.format(" *= *"))
_MEANS = re.compile(_DEFINITION.format(" *[=:\u2013-] *| (?:if|se|si|for|para|means) "))


def zero_is_failure(column: Column, margins: Sequence[str]) -> bool:
    """Whether a legend, in the header or around the table, says so of a column of 0 and 1."""
    codes = few_codes(column)
    coding = marginal_legend([column.name, *margins], codes) if codes == {"0", "1"} else None
    return coding is not None and coding["0"]


def _explained(pairs: Iterable[tuple[str, str]], codes: set[str]) -> dict[str, bool]:
    outcomes = (
        (as_code(code), outcome_of(phrase)) for code, phrase in pairs if as_code(code) in codes
    )
    return {code: failed for code, failed in outcomes if failed is not None}


def _completed(coding: dict[str, bool], codes: set[str]) -> dict[str, bool] | None:
    """A coding of all the codes. Where one is left unexplained, it means the other thing."""
    unexplained = codes - coding.keys()
    if len(set(coding.values())) == 1 and len(unexplained) == 1:
        return coding | {unexplained.pop(): not any(coding.values())}
    return None if unexplained else coding


def header_legend(column: Column, role: str, codes: set[str]) -> dict[str, bool] | None:
    """The coding that a header such as "Status (1 = censored)" or "Event (2 = no)" spells out."""
    pairs = _MEANS.findall(fold(column.name[:200]))
    defined = {code: text.strip() for code, text in pairs if code in codes and code.isdigit()}
    answers = {
        code: ANSWERS[0][text] == (role == "event")
        for code, text in defined.items()
        if len(text) > 1 and text in ANSWERS[0]
    }
    coding = answers | _explained([*pairs, *((b.strip(), a) for a, b in pairs)], codes)
    if not coding and any(len(t) > 1 for t in defined.values()) and not is_question(column.name):
        raise DataError(
            f"{column.source}: the name of {column} defines its codes in words that are not "
            f"known. Name the code of a failure with {option('failure')}."
        )
    return _completed(coding, codes)


def marginal_legend(margins: Sequence[str], codes: set[str]) -> dict[str, bool] | None:
    """The coding that a title or a footnote spells out, as "Table 1: Censored data" does not."""
    text = "\n".join(fold(line[:500]) for line in margins)
    loose = _explained(_MEANS.findall(text), codes)
    both = len(set(loose.values())) == 2
    return _completed(loose if both else _explained(_EQUALS.findall(text), codes), codes)
