"""The words and codes that people use for a unit's status, and the columns that hold them."""

import re

import numpy as np

from pybsgof.samples.columns.names import fold, is_failure_mode, role_of, side_of, word_set
from pybsgof.samples.columns.numbers import is_missing, rough_value
from pybsgof.samples.columns.table import Column, StoredCells


def _coding(true: str, false: str) -> dict[str, bool]:
    return dict.fromkeys(true.split(), True) | dict.fromkeys(false.split(), False)


OUTCOMES = _coding(
    "f fail failed failure event dead death died broken broke fractured observed exact uncensored "
    "break fracture falha falhou falhado rompido rompida rompeu quebrou quebra fraturou ruptura "
    "obito morte evento falla fallo fallado fallada fallido rotura roto rota rompio averia muerto",
    "s c + susp suspended suspension cens censored censor rightcensored running survived survivor "
    "alive working runout stillrunning inservice dnf suspenso suspensa suspensao censura censurado "
    "censurada funcionando operando emoperacao vivo suspendido suspendida enoperacion enservicio",
)
"""Codes that say by themselves whether the unit failed, whatever their column is called."""
OUTCOMES |= {
    negation + word: not failed
    for word, failed in OUTCOMES.items()
    for negation in ("no", "not", "didnot", "un", "nao", "sem", "sin")
    if len(word) > 3 and (failed or word.startswith("cens"))
}
ANSWERS = (
    _coding("1 true t yes y verdadeiro verdadero v sim si", "0 false f no n falso nao"),
    _coding("s sim si", "n nao no"),
)
"""Codes that answer the question which the column's name asks."""
CENSORING_WORDS = re.compile(
    r"(?<![a-z])(cens[ou]r|susp|run.?out|survived|still running|stopped|interr[ou]m?p|dnf\b|"
    r"preventiv|(no[nt]?|n[aã]o|sem|sin).?(fail|fal[hl]|br[eo]a?k|romp|rot[oau]|rup|quebr))"
)
R_CODING = {"1": False, "2": True}
SIDES = {
    prefix + word + suffix: kind
    for kind, words in {
        "left": "left esquerda izquierda",
        "right": "right direita derecha",
        "interval": "interval intervalo intervalar",
        "exact": "exact exato exata exacto exacta complete",
    }.items()
    for word in words.split()
    for prefix in ("", "censuraa", "censura", "censuradoa")
    for suffix in ("", "censored", "censoring", "cens")
}
SIDES |= {"lc": "left", "rc": "right", "ic": "interval"}
SIDES |= {"<": "left", "<=": "left", ">": "right", ">=": "right", "=": "exact"}
"""Words that say on which side of its time, or between which times, a unit failed."""
NOTHING = word_set(
    "none ok good intact pass passed nff end removed withdrawn nenhum nenhuma ninguno ninguna"
)
"""What may stand for the failure mode of a unit that did not fail."""


def as_code(cell: str) -> str:
    """A cell without its case, accents and punctuation, or a number in one spelling."""
    value = rough_value(cell)
    return f"{value:g}" if np.isfinite(value) else re.sub(r"[\s_.-]", "", fold(cell))


def few_codes(column: Column) -> set[str]:
    """The codes in a column; none if it has too many different cells to be a status."""
    if "codes" not in column.judged:
        column.judged["codes"] = {as_code(cell) for cell in column.few if not is_missing(cell)}
    return column.judged["codes"]


def names_sides(column: Column) -> bool:
    """Whether the column tells kinds of censoring apart, with words such as Left and Interval."""
    codes = few_codes(column)
    return not codes.isdisjoint(SIDES) and codes <= SIDES.keys() | OUTCOMES.keys()


def lists_modes(column: Column) -> bool:
    """Whether the column gives each unit's failure mode, or says that it was censored."""
    codes = few_codes(column)
    unclear = any(map(is_missing, column.few)) or not codes.isdisjoint(NOTHING)
    worded = any(OUTCOMES.get(code) is False for code in codes if len(code) > 1)
    return is_failure_mode(column.name) and worded and not unclear


def names_outcomes(column: Column) -> bool:
    """Whether the column holds words such as failed and suspended, and little else."""
    codes = few_codes(column)
    known = codes & OUTCOMES.keys()
    telling = len({OUTCOMES[code] for code in known}) == 2 or any(len(c) > 1 for c in known)
    return telling and 2 * len(known) > len(codes)


def marks_suspensions(column: Column) -> bool:
    """Whether the column is empty but for words such as runout."""
    codes = few_codes(column)
    return "" in column.few and bool(codes) and all(OUTCOMES.get(c) is False for c in codes)


def holds_only_outcomes(column: Column) -> bool:
    """Whether words, and not just letters, tell both kinds of unit apart in every row."""
    codes = few_codes(column)
    both = {OUTCOMES.get(code) for code in codes} == {True, False}
    complete = both and not any(map(is_missing, column.few))
    return any(len(code) > 1 for code in codes) and (complete or marks_suspensions(column))


def mentions_censoring(column: Column) -> bool:
    """Whether the column's name or its remarks speak of units that did not fail."""
    if CENSORING_WORDS.search(fold(column.name)):
        return True
    codes = few_codes(column)
    if len(codes) == 2 and any(len(code) > 1 and code in OUTCOMES for code in codes):
        return True
    stored = isinstance(column.cells, StoredCells)
    return not stored and bool(CENSORING_WORDS.search(" ".join(column.levels[1]).lower()))


def looks_like_flags(column: Column) -> bool:
    """Whether the column holds only yes-or-no codes, or R's 1 and 2."""
    codes = few_codes(column)
    return bool(codes) and any(codes <= coding.keys() for coding in (*ANSWERS, R_CODING))


def is_question(name: str) -> bool:
    """Whether a tick under this name has one meaning, as under "Failed" but not "Status"."""
    return role_of(name) != "event" or side_of(name) == "failed"


def outcome_of(phrase: str) -> bool | None:
    """Whether a legend's phrase means a failure, going by its first words; None if unknown."""
    words = phrase.replace("-", " ").split()
    for code in ("".join(words[:size]) for size in (3, 2, 1)):
        if len(code) > 1 and code in OUTCOMES:
            return OUTCOMES[code]
    return False if CENSORING_WORDS.search(phrase) else None
