"""The options that ask for confidence limits, and the sentences in which limits are printed."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any

import click
import pandas as pd

from pybsgof.cli import options
from pybsgof.errors import DataError
from pybsgof.estimation.intervals.table import SIDES
from pybsgof.results import number

_OPTIONS = (
    click.option(
        "--reliability",
        type=float,
        metavar="AGE",
        multiple=True,
        help="Report the chance to survive to this age.",
    ),
    click.option(
        "--given", type=float, metavar="AGE", help="For a unit that has reached this age."
    ),
    click.option("--mean-life", is_flag=True, help="Report the mean life (MTTF)."),
    click.option(
        "--forecast",
        type=float,
        metavar="TIME",
        multiple=True,
        help="Report how many survivors will fail in this much more time.",
    ),
    click.option(
        "--side",
        type=click.Choice(list(SIDES)),
        default="both",
        show_default=True,
        help="Two-sided intervals, or one-sided bounds.",
    ),
    options.level_option,
)


def bound_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """Add the options that `fit` and `regress` share."""
    for option in reversed(_OPTIONS):
        command = option(command)
    return command


def interval_options(given: dict[str, Any], method: str | None) -> dict[str, Any]:
    """The arguments of `confint`."""
    if given["given"] is not None and not given["reliability"]:
        raise DataError("--given needs --reliability, the age that the unit is to reach.")
    how = {key: given[key] for key in ("level", "side", "n_resamples", "workers")}
    return how | {"method": method, "rng": given["seed"]}


def subject(kind: str, point: Any, given: float | None = None) -> str:
    """The name of one row of a table of limits."""
    if kind == "quantile":
        return f"B{100 * point:g} life"
    if kind == "reliability":
        return f"reliability at {point:g}" + ("" if given is None else f", given {given:g}")
    if kind == "forecast":
        return f"failures in the next {point:g}"
    return str(point)


def statements(subjects: Iterable[str], table: pd.DataFrame) -> Iterator[str]:
    """A sentence for each one-sided bound, as engineers say it."""
    side, level = table.attrs["side"], f"{100 * table.attrs['level']:g} %"
    if side == "both":
        return
    verb = "exceeds" if side == "lower" else "is below"
    if "at_risk" in table:
        verb = "is at least" if side == "lower" else "is at most"
    for name, limit in zip(subjects, table[side], strict=True):
        name = name.replace(" life", "", name.startswith("B"))
        article = "" if name.startswith("B") else "the number of " if "at_risk" in table else "the "
        if 0 < abs(limit) < float("inf") or "at_risk" in table:
            yield f"{level} confident that {article}{name} {verb} {number(limit)}."


def notes_of(tables: Iterable[pd.DataFrame]) -> list[str]:
    """The notes of some tables of limits, each once."""
    return list(dict.fromkeys(note for table in tables for note in table.attrs.get("notes", ())))
