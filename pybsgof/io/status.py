"""Tells failures from censored units, however the status is coded."""

import re
from collections.abc import Iterable, Sequence

import numpy as np

from pybsgof.errors import DataError
from pybsgof.io.names import fold, role_of, side_of
from pybsgof.io.numbers import is_missing, rough_value
from pybsgof.io.table import Column, abridged, option, quote
from pybsgof.numerics import Array


def _coding(true: str, false: str) -> dict[str, bool]:
    return dict.fromkeys(true.split(), True) | dict.fromkeys(false.split(), False)


_OUTCOMES = _coding(
    "f fail failed failure event dead death died broken broke fractured observed exact uncensored "
    "break fracture falha falhou falhado rompido rompida rompeu quebrou quebra fraturou ruptura "
    "obito morte evento falla fallo fallado fallada fallido rotura roto rota rompio averia muerto",
    "s c + susp suspended suspension cens censored censor rightcensored running survived survivor "
    "alive working runout stillrunning inservice dnf suspenso suspensa suspensao censura censurado "
    "censurada funcionando operando emoperacao vivo suspendido suspendida enoperacion enservicio",
)
"""Codes that say by themselves whether the unit failed, whatever their column is called."""
_OUTCOMES |= {
    negation + word: not failed
    for word, failed in _OUTCOMES.items()
    for negation in ("no", "not", "didnot", "un", "nao", "sem", "sin")
    if len(word) > 3 and (failed or word.startswith("cens"))
}
_ANSWERS = (
    _coding("1 true t yes y verdadeiro verdadero v sim si", "0 false f no n falso nao"),
    _coding("s sim si", "n nao no"),
)
"""Codes that answer the question which the column's name asks."""
_CENSORING_WORDS = re.compile(
    r"(?<![a-z])(cens[ou]r|susp|run.?out|survived|still running|stopped|interr[ou]m?p|dnf\b|"
    r"preventiv|(no[nt]?|n[aã]o|sem|sin).?(fail|fal[hl]|br[eo]a?k|romp|rot[oau]|rup|quebr))"
)
_DEFINITION = r"\b(?=(\w+)(?:{})([^\W\d](?:(?!\b\w+ *=)[a-z -])*|\d))"
_EQUALS = re.compile(_DEFINITION.format(" *= *"))
_MEANS = re.compile(_DEFINITION.format(" *[=:\u2013-] *| (?:if|se|si|for|para|means) "))
_TICKS = {"x", "*", "\u2713", "\u2714", "yes", "y", "sim", "si"}
_R_CODING = {"1": False, "2": True}


def _code(cell: str) -> str:
    value = rough_value(cell)
    return f"{value:g}" if np.isfinite(value) else re.sub(r"[\s_.-]", "", fold(cell))


def _codes(cells: Iterable[str]) -> set[str]:
    return {_code(cell) for cell in set(cells) if not is_missing(cell)}


def _few_codes(column: Column) -> set[str]:
    distinct = set(column.cells)
    return _codes(distinct) if len(distinct) <= 20 else set()


def names_outcomes(column: Column) -> bool:
    """Whether the column holds words such as failed and suspended, and little else."""
    codes = _few_codes(column)
    known = codes & _OUTCOMES.keys()
    telling = len({_OUTCOMES[code] for code in known}) == 2 or any(len(c) > 1 for c in known)
    return telling and 2 * len(known) > len(codes)


def marks_suspensions(column: Column) -> bool:
    """Whether the column is empty but for words such as runout."""
    codes = _few_codes(column)
    return "" in column.cells and bool(codes) and all(_OUTCOMES.get(c) is False for c in codes)


def holds_only_outcomes(column: Column) -> bool:
    """Whether words, and not just letters, tell both kinds of unit apart in every row."""
    codes = _few_codes(column)
    both = {_OUTCOMES.get(code) for code in codes} == {True, False}
    complete = both and not any(map(is_missing, set(column.cells)))
    return any(len(code) > 1 for code in codes) and (complete or marks_suspensions(column))


def zero_is_failure(column: Column, margins: Sequence[str]) -> bool:
    """Whether a legend, in the header or around the table, says so of a column of 0 and 1."""
    codes = _few_codes(column)
    coding = _marginal_legend([column.name, *margins], codes) if codes == {"0", "1"} else None
    return coding is not None and coding["0"]


def mentions_censoring(column: Column) -> bool:
    """Whether the column's name or its remarks speak of units that did not fail."""
    if _CENSORING_WORDS.search(fold(column.name)):
        return True
    codes = _few_codes(column)
    if len(codes) == 2 and any(len(code) > 1 and code in _OUTCOMES for code in codes):
        return True
    return bool(_CENSORING_WORDS.search(" ".join(set(column.cells)).lower()))


def looks_like_flags(column: Column) -> bool:
    """Whether the column holds only yes-or-no codes, or R's 1 and 2."""
    codes = _few_codes(column)
    return bool(codes) and any(codes <= coding.keys() for coding in (*_ANSWERS, _R_CODING))


def failures(
    column: Column, role: str, failure: object = None, margins: Sequence[str] = ()
) -> tuple[Array, str]:
    """Which rows are failures, and the coding in words.

    `role` is "event" if yes means a failure, "censored" if it means the opposite, and "censoring"
    if the column's name leaves that open. `failure` is the user's code, or codes, for a failure.
    `margins` is the text around the table.
    """
    code_of = {cell: _code(cell) for cell in dict.fromkeys(column.cells)}
    codes = set(code_of.values())
    if marked := _marks(column, role, codes, failure) or _remarks(column, role, code_of, failure):
        coding = marked
    elif any(map(is_missing, code_of)):
        wrong = [i for i, cell in enumerate(column.cells) if is_missing(cell)]
        raise column.fault(
            wrong,
            "gives no status. Say whether the unit failed or was censored or, if only the failures "
            f"are marked, list their codes with {option('failure')}",
        )
    elif failure is not None:
        coding = _given(column, codes, failure)
    else:
        coding = (
            _legend(column, role, codes)
            or _marginal_legend(margins, codes)
            or _customary(column, role, code_of)
        )
    meaning = {cell: coding[code] for cell, code in code_of.items()}
    parts = [
        f"{abridged(found, most=3)} = {word}"
        for failed, word in ((True, "failure"), (False, "censored"))
        if (found := [quote(cell)[1:-1] or "empty" for cell in meaning if meaning[cell] == failed])
    ]
    return np.array([meaning[cell] for cell in column.cells]), ", ".join(parts)


def _marks(column: Column, role: str, codes: set[str], failure: object) -> dict[str, bool] | None:
    """The coding of a column in which one kind of unit is marked and the other left empty."""
    marks = codes - {""}
    if "" not in codes or not marks or any(is_missing(c) for c in set(column.cells) - {"", "-"}):
        return None
    if failure is not None:
        coding = _given(column, codes, failure)
        return coding if all(coding[code] for code in marks) and not coding[""] else None
    suspensions = role == "censored" and marks_suspensions(column)
    ticks = marks <= _TICKS and role != "censoring" and role_of(column.name) in (role, None)
    if not (suspensions or (ticks and _is_question(column.name))):
        return None
    return dict.fromkeys(marks, role == "event") | {"": role != "event"}


def _remarks(
    column: Column, role: str, code_of: dict[str, str], failure: object
) -> dict[str, bool] | None:
    """The coding of free remarks that the user has named as marking the censored units."""
    if (
        role != "censored"
        or failure is not None
        or role_of(column.name) not in (None, "identifier")
    ):
        return None
    written = {code: fold(cell) for cell, code in code_of.items() if not is_missing(cell)}
    gaps = any(map(is_missing, code_of))
    coded = any(code in _ANSWERS[0] or code.isdigit() for code in written)
    if coded or (gaps and any(map(_OUTCOMES.get, written))):
        return None
    censored = {code for code, text in written.items() if _outcome(text) is False}
    if gaps and len(written) == 1:
        censored = set(written)
    return {code: code not in censored for code in code_of.values()} if censored else None


def _is_question(name: str) -> bool:
    """Whether a tick under this name has one meaning, as under "Failed" but not "Status"."""
    return role_of(name) != "event" or side_of(name) == "failed"


def _given(column: Column, codes: set[str], failure: object) -> dict[str, bool]:
    listed = failure if isinstance(failure, list | tuple | set) else str(failure).split(",")
    wanted = {_code(str(code).strip()) for code in listed}
    if not wanted <= codes:
        raise DataError(
            f"{column.source}: {column} never holds the failure code {min(wanted - codes)!r}. "
            f"It holds {abridged([quote(cell) for cell in dict.fromkeys(column.cells)])}."
        )
    return {code: code in wanted for code in codes}


def _outcome(phrase: str) -> bool | None:
    """Whether a legend's phrase means a failure, going by its first words; None if unknown."""
    words = phrase.replace("-", " ").split()
    for code in ("".join(words[:size]) for size in (3, 2, 1)):
        if len(code) > 1 and code in _OUTCOMES:
            return _OUTCOMES[code]
    return False if _CENSORING_WORDS.search(phrase) else None


def _explained(pairs: Iterable[tuple[str, str]], codes: set[str]) -> dict[str, bool]:
    outcomes = ((_code(code), _outcome(phrase)) for code, phrase in pairs if _code(code) in codes)
    return {code: failed for code, failed in outcomes if failed is not None}


def _completed(coding: dict[str, bool], codes: set[str]) -> dict[str, bool] | None:
    """A coding of all the codes. Where one is left unexplained, it means the other thing."""
    unexplained = codes - coding.keys()
    if len(set(coding.values())) == 1 and len(unexplained) == 1:
        return coding | {unexplained.pop(): not any(coding.values())}
    return None if unexplained else coding


def _legend(column: Column, role: str, codes: set[str]) -> dict[str, bool] | None:
    """The coding that a header such as "Status (1 = censored)" or "Event (2 = no)" spells out."""
    pairs = _MEANS.findall(fold(column.name[:200]))
    defined = {code: text.strip() for code, text in pairs if code in codes and code.isdigit()}
    answers = {
        code: _ANSWERS[0][text] == (role == "event")
        for code, text in defined.items()
        if len(text) > 1 and text in _ANSWERS[0]
    }
    coding = answers | _explained([*pairs, *((b.strip(), a) for a, b in pairs)], codes)
    if not coding and any(len(t) > 1 for t in defined.values()) and not _is_question(column.name):
        raise DataError(
            f"{column.source}: the name of {column} defines its codes in words that are not "
            f"known. Name the code of a failure with {option('failure')}."
        )
    return _completed(coding, codes)


def _marginal_legend(margins: Sequence[str], codes: set[str]) -> dict[str, bool] | None:
    """The coding that a title or a footnote spells out, as "Table 1: Censored data" does not."""
    text = "\n".join(fold(line[:500]) for line in margins)
    loose = _explained(_MEANS.findall(text), codes)
    both = len(set(loose.values())) == 2
    return _completed(loose if both else _explained(_EQUALS.findall(text), codes), codes)


def _customary(column: Column, role: str, code_of: dict[str, str]) -> dict[str, bool]:
    codes = set(code_of.values())
    sim = codes == {"s"} and re.match(r"\W*(fal[hl]|romp|quebr)(?!.*f/s)", fold(column.name))
    if codes <= _OUTCOMES.keys() and not sim:
        return _OUTCOMES
    for answers in _ANSWERS:
        if codes <= answers.keys():
            if role == "censoring":
                raise DataError(
                    f"{column.source}: {column} may mark the censored units or the failures; "
                    f"both uses are common. Use {option('censored', column.handle)} if 1 or yes "
                    f"means censored, or {option('event', column.handle)} if it means a failure."
                )
            return {code: answer == (role == "event") for code, answer in answers.items()}
    # Under a name such as "Failed", 1 and 2 may as well be numbers of units.
    if codes <= _R_CODING.keys() and role == "event" and side_of(column.name) != "failed":
        return _R_CODING
    raise _unknown_code(column, code_of)


def _unknown_code(column: Column, code_of: dict[str, str]) -> DataError:
    """Blame the cells outside the coding that explains most of the column."""
    misfits = (
        [i for i, cell in enumerate(column.cells) if code_of[cell] not in coding]
        for coding in (_OUTCOMES, *_ANSWERS)
    )
    advice = f"or name the code of a failure with {option('failure')}"
    if all(code.isdigit() for code in code_of.values()):
        advice += f". If these are numbers of units, use --count or --removed {column.handle}"
    else:
        advice += ". If the column is no status, use --event none"
    return column.fault(
        min(misfits, key=len),
        f"is not a status that fits the column. Use 1/0, TRUE/FALSE or failed/suspended, {advice}",
    )
