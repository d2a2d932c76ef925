"""Tells failures from censored units, however the status is coded."""

import re
from collections.abc import Sequence

import numpy as np

from pybsgof.errors import DataError
from pybsgof.numerics import Array
from pybsgof.samples.columns.codes import (
    ANSWERS,
    OUTCOMES,
    R_CODING,
    SIDES,
    as_code,
    few_codes,
    is_question,
    lists_modes,
    marks_suspensions,
    names_sides,
    outcome_of,
)
from pybsgof.samples.columns.legends import header_legend, marginal_legend
from pybsgof.samples.columns.names import fold, is_failure_mode, role_of, side_of
from pybsgof.samples.columns.numbers import is_missing
from pybsgof.samples.columns.table import Column, abridged, option, options, quote

_LETTERS = {"l": "left", "r": "right", "i": "interval", "e": "exact"}
_R_KINDS = {"0": "right", "1": "exact", "2": "left", "3": "interval"}
_MEANINGS = {
    "failed": "failure",
    "exact": "failure",
    "left": "failed earlier",
    "interval": "failed between the limits",
    "right": "censored",
}
_TICKS = {"x", "*", "\u2713", "\u2714", "yes", "y", "sim", "si"}


def kinds(
    column: Column, role: str, failure: object, margins: Sequence[str], *, limits: bool
) -> tuple[Array, str]:
    """Each row's kind, and the coding in words. The arguments are as for `failures`.

    A kind is "left", "right", "interval" or "exact", or "failed" if the status says no more.
    `limits` says that the table has two limits, for which R has the codes 0 to 3.
    """
    index, cells = column.levels
    named = _named_kinds(column, limits)
    if named is None:
        failed, coding = failures(column, role, failure, margins)
        return np.where(failed, "failed", "right"), coding
    if failure is not None:
        wanted = _given(column, set(map(as_code, cells)), failure)
        listed = np.array([wanted[as_code(cell)] for cell in cells])
        problem = f"is a failure too. Leave out {option('failure')}: the words say what happened"
        column.require((listed == (np.array(named) != "right"))[index], problem)
    coding = ", ".join(f"{cell} = {_MEANINGS[k]}" for cell, k in zip(cells, named, strict=True))
    return np.array(named)[index], coding


def _named_kinds(column: Column, limits: bool) -> list[str] | None:
    """The kind that each different cell names, if the column is coded by kinds of censoring."""
    codes = few_codes(column)
    outcomes = {code: "failed" if failed else "right" for code, failed in OUTCOMES.items()}
    if names_sides(column):
        signs = not any(code.isalpha() for code in codes)
        coding = outcomes | SIDES | {"none": "exact"} | ({"": "exact"} if signs else {})
    elif codes <= {*_LETTERS, "f", "s"} and not codes.isdisjoint("li") and len(codes) > 1:
        coding = outcomes | _LETTERS
    elif limits and "3" in codes and codes <= _R_KINDS.keys():
        coding = _R_KINDS
    else:
        return None
    index, cells = column.levels
    named = [coding.get(as_code(cell), "") for cell in cells]
    problem = "gives no status. Say whether the unit failed or was censored"
    column.require(np.array(named)[index] != "", problem)
    return named


def failures(
    column: Column, role: str, failure: object = None, margins: Sequence[str] = ()
) -> tuple[Array, str]:
    """Which rows are failures, and the coding in words.

    `role` is "event" if yes means a failure, "censored" if it means the opposite, and "censoring"
    if the column's name leaves that open. `failure` is the user's code, or codes, for a failure.
    `margins` is the text around the table.
    """
    index, cells = column.levels
    code_of = {cell: as_code(cell) for cell in cells}
    codes = set(code_of.values())
    if marked := _marks(column, role, codes, failure) or _remarks(column, role, code_of, failure):
        coding = marked
    elif any(map(is_missing, code_of)) and not (failure and is_failure_mode(column.name)):
        wrong = [i for i, cell in enumerate(column.cells) if is_missing(cell)]
        raise column.fault(
            wrong,
            "gives no status. Say whether the unit failed or was censored or, if only the failures "
            f"are marked, list their codes with {option('failure')}",
        )
    elif failure is not None:
        coding = _given(column, codes, failure)
    elif lists_modes(column):
        coding = {code: len(code) == 1 or OUTCOMES.get(code, True) for code in codes}
    else:
        coding = (
            header_legend(column, role, codes)
            or marginal_legend(margins, codes)
            or _customary(column, role, code_of)
        )
    meaning = {cell: coding[code] for cell, code in code_of.items()}
    parts = [
        f"{abridged(found, most=3)} = {word}"
        for failed, word in ((True, "failure"), (False, "censored"))
        if (found := [quote(cell)[1:-1] or "empty" for cell in meaning if meaning[cell] == failed])
    ]
    return np.array([meaning[cell] for cell in cells])[index], ", ".join(parts)


def _marks(column: Column, role: str, codes: set[str], failure: object) -> dict[str, bool] | None:
    """The coding of a column in which one kind of unit is marked and the other left empty."""
    marks = codes - {""}
    if "" not in codes or not marks or any(map(is_missing, set(column.levels[1]) - {"", "-", "*"})):
        return None
    if failure is not None:
        coding = _given(column, codes, failure)
        # Where the censored units have a code of their own, a gap is not one of them.
        coded = any(OUTCOMES.get(c) is False or c in ANSWERS[0] for c in marks if not coding[c])
        return None if coded or coding[""] else coding
    suspensions = role == "censored" and marks_suspensions(column)
    ticks = marks <= _TICKS and role != "censoring" and role_of(column.name) in (role, None)
    if not (suspensions or (ticks and is_question(column.name))):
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
    coded = any(code in ANSWERS[0] or code.isdigit() for code in written)
    if coded or (gaps and any(map(OUTCOMES.get, written))):
        return None
    censored = {code for code, text in written.items() if outcome_of(text) is False}
    if gaps and len(written) == 1:
        censored = set(written)
    return {code: code not in censored for code in code_of.values()} if censored else None


def listed_codes(failure: object) -> set[str]:
    """The codes that the user gave for a failure."""
    listed = failure if isinstance(failure, list | tuple | set) else str(failure).split(",")
    return {as_code(str(code).strip()) for code in listed}


def _given(column: Column, codes: set[str], failure: object) -> dict[str, bool]:
    wanted = listed_codes(failure)
    if not wanted <= codes:
        raise DataError(
            f"{column.source}: {column} never holds the failure code {min(wanted - codes)!r}. "
            f"It holds {abridged([quote(cell) for cell in dict.fromkeys(column.cells)])}."
        )
    return {code: code in wanted for code in codes}


def _customary(column: Column, role: str, code_of: dict[str, str]) -> dict[str, bool]:
    codes = set(code_of.values())
    sim = codes == {"s"} and re.match(r"\W*(fal[hl]|romp|quebr)(?!.*f/s)", fold(column.name))
    if codes <= OUTCOMES.keys() and not sim:
        return OUTCOMES
    for answers in ANSWERS:
        if codes <= answers.keys():
            if role == "censoring":
                raise DataError(
                    f"{column.source}: {column} may mark the censored units or the failures; "
                    f"both uses are common. Use {option('censored', column.handle)} if 1 or yes "
                    f"means censored, or {option('event', column.handle)} if it means a failure."
                )
            return {code: answer == (role == "event") for code, answer in answers.items()}
    # Under a name such as "Failed", 1 and 2 may as well be numbers of units.
    if codes <= R_CODING.keys() and role == "event" and side_of(column.name) != "failed":
        return R_CODING
    raise _unknown_code(column, code_of)


def count_advice(column: Column) -> str:
    """The options for a column that may count the failures at each time."""
    return (
        f"If these are numbers of units, use {option('count', column.handle)} for failures at "
        f"the times given, or {options(count=column.handle, left='previous')} for failures found "
        f"at inspections. If more units were observed than failed, give their total with "
        f"{option('units')}"
    )


def _unknown_code(column: Column, code_of: dict[str, str]) -> DataError:
    """Blame the cells outside the coding that explains most of the column."""
    misfits = (
        [i for i, cell in enumerate(column.cells) if code_of[cell] not in coding]
        for coding in (OUTCOMES, *ANSWERS)
    )
    advice = f"or name the code of a failure with {option('failure')}"
    if known := [cell for cell, code in code_of.items() if len(code) > 1 and OUTCOMES.get(code)]:
        advice = f"or use {option('failure', ','.join(known))} if all other units were censored"
    elif all(code.isdigit() for code in code_of.values()):
        advice += f". {count_advice(column)}"
    else:
        advice += f". If the column is no status, use {option('event', 'none')}"
    return column.fault(
        min(misfits, key=len),
        f"is not a status that fits the column. Use 1/0, TRUE/FALSE or failed/suspended, {advice}",
    )
