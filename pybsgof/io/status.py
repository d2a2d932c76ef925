"""Tells failures from censored units, however the status is coded."""

import re
from collections.abc import Iterable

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
    "falha falhou falhado rompido rompeu obito morte evento falla fallo fallado fallido muerto",
    "s c + susp suspended suspension cens censored censor rightcensored running survived survivor "
    "alive working runout unfailed notfailed nofailure suspenso suspensa suspensao censura "
    "censurado censurada funcionando operando vivo naofalhou suspendido suspendida nofallo",
)
"""Codes that say by themselves whether the unit failed, whatever their column is called."""
_ANSWERS = (
    _coding("1 true t yes y verdadeiro verdadero v sim si", "0 false f no n falso nao"),
    _coding("s sim si", "n nao no"),
)
"""Codes that answer the question which the column's name asks."""
_CENSORING_WORDS = re.compile(
    r"(?<![a-z])(cens[ou]r|susp|run.?out|survived|still running|no[nt]?.?fail|n[aã]o falh|no fall)"
)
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


def failures(column: Column, role: str, failure: object = None) -> tuple[Array, str]:
    """Which rows are failures, and the coding in words.

    `role` is "event" if yes means a failure, "censored" if it means the opposite, and "censoring"
    if the column's name leaves that open. `failure` is the user's code, or codes, for a failure.
    """
    code_of = {cell: _code(cell) for cell in dict.fromkeys(column.cells)}
    codes = set(code_of.values())
    if marked := _marks(column, role, codes, failure):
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
        coding = _legend(column.name, codes) or _customary(column, role, code_of)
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
    if "" not in column.cells or not marks or any(is_missing(c) for c in set(column.cells) if c):
        return None
    if failure is not None:
        coding = _given(column, codes, failure)
        return coding if all(coding[code] for code in marks) and not coding[""] else None
    suspensions = role == "censored" and all(_OUTCOMES.get(code) is False for code in marks)
    ticks = marks <= _TICKS and role != "censoring" and role_of(column.name) in (role, None)
    if not (suspensions or (ticks and _is_question(column.name))):
        return None
    return dict.fromkeys(marks, role == "event") | {"": role != "event"}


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


def _legend(name: str, codes: set[str]) -> dict[str, bool] | None:
    """The coding that a header such as "Status (1 = censored)" spells out."""
    pairs = [
        (_code(left), _code(right.strip()))
        for left, right in re.findall(r"(\w+)\s*[=:-]\s*([^\W\d][a-z -]*|\d)", fold(name[:200]))
    ]
    pairs += [(right, left) for left, right in pairs]
    coding = {a: _OUTCOMES[b] for a, b in pairs if a in codes and len(b) > 1 and b in _OUTCOMES}
    unexplained = codes - coding.keys()
    if len(set(coding.values())) == 1 and len(unexplained) == 1:
        coding[unexplained.pop()] = not any(coding.values())
    return None if unexplained else coding


def _customary(column: Column, role: str, code_of: dict[str, str]) -> dict[str, bool]:
    codes = set(code_of.values())
    if codes <= _OUTCOMES.keys():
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
    return column.fault(
        min(misfits, key=len),
        f"is not a status that fits the column. Use 1/0, TRUE/FALSE or failed/suspended, {advice}",
    )
