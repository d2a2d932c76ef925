"""Columns that a formula does not name, although they may change what a row means."""

import re

import pandas as pd

from pybsgof.errors import DataError
from pybsgof.samples.coerce import FLAG_NAMES

_PLAINLY_STATUS = re.compile("status|event|failed|censor(ed|ing)?")
_CODE = re.compile(r"[012](\.0)?|-1(\.0)?|[fscynt+]|yes|no|true|false|ok")


def refuse_ignored_flags(unused: pd.DataFrame) -> None:
    """A forgotten status column would silently turn survivors into failures."""
    for label, values in unused.items():
        if _looks_like_flags(str(label).strip().lower(), values):
            raise DataError(
                f"The column {str(label)!r} looks like censoring flags, but every unit would count "
                "as a failure. Use it, as in Surv(time, status) ~ ..., or drop it if all failed."
            )


def _looks_like_flags(name: str, values: pd.Series) -> bool:
    """Whether the name suggests a status, and the values bear that out."""
    if not FLAG_NAMES.search(name):
        return False
    codes = {code.strip().lower() for code in values.dropna().astype(str).unique()}
    if not 2 <= len(codes) <= 3:
        return False
    coded = all(map(_CODE.fullmatch, codes)) or any(map(FLAG_NAMES.match, codes))
    return coded or bool(_PLAINLY_STATUS.fullmatch(name))


def ignored_count_notes(unused: pd.DataFrame) -> tuple[str, ...]:
    """`fit` reads these columns as numbers of units; a regression does not."""
    return tuple(
        f"The column {str(label)!r} is not read as a number of units: each row counts as one. "
        "Give each unit a row of its own."
        for label in unused.columns
        if str(label).strip().lower() in ("count", "removed")
    )
