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
    as_code,
    is_question,
    marks_suspensions,
    outcome_of,
)
from pybsgof.samples.columns.legends import header_legend, marginal_legend
from pybsgof.samples.columns.names import fold, role_of, side_of
from pybsgof.samples.columns.numbers import is_missing
from pybsgof.samples.columns.table import Column, abridged, option, quote

_TICKS = {"x", "*", "\u2713", "\u2714", "yes", "y", "sim", "si"}


def failures(
    column: Column, role: str, failure: object = None, margins: Sequence[str] = ()
) -> tuple[Array, str]:
    """Which rows are failures, and the coding in words.

    `role` is "event" if yes means a failure, "censored" if it means the opposite, and "censoring"
    if the column's name leaves that open. `failure` is the user's code, or codes, for a failure.
    `margins` is the text around the table.
    """
    code_of = {cell: as_code(cell) for cell in dict.fromkeys(column.cells)}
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


def _given(column: Column, codes: set[str], failure: object) -> dict[str, bool]:
    listed = failure if isinstance(failure, list | tuple | set) else str(failure).split(",")
    wanted = {as_code(str(code).strip()) for code in listed}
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


def _unknown_code(column: Column, code_of: dict[str, str]) -> DataError:
    """Blame the cells outside the coding that explains most of the column."""
    misfits = (
        [i for i, cell in enumerate(column.cells) if code_of[cell] not in coding]
        for coding in (OUTCOMES, *ANSWERS)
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
