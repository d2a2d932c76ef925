"""What the user said about a table, and the role that each column has been given."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from pybsgof.checks import choose, whole_number
from pybsgof.errors import DataError
from pybsgof.samples.columns.names import fold, tokens
from pybsgof.samples.columns.table import Column, Table
from pybsgof.samples.designs import MAX_UNITS

ROLES = (
    *("time", "event", "censored", "removed", "count", "left", "right", "entry"),
    *("at_risk", "tested", "start", "end"),
)
STATUS_ROLES = ("event", "censored", "censoring")
_KEYWORDS = {"time": ("all",), "left": ("previous", "zero")}


def find_column(table: Table, wanted: Any, what: str) -> Column:
    """The column that an option names: exactly, by its number, or whatever its case and units."""
    text = str(wanted)
    tests = (
        lambda column: column.name == wanted,
        lambda column: str(column.position) == text,
        lambda column: fold(column.name) == fold(text),
        lambda column: tokens(column.name) == tokens(text) != [],
    )
    for test in tests:
        found = list(filter(test, table.columns))
        if len(found) > 1:
            numbers = " or ".join(str(column.position) for column in found[:6])
            raise DataError(
                f"{table.source} has several columns named {wanted!r}. Give {what} as the "
                f"column's number: {numbers}."
            )
        if found:
            return found[0]
    raise DataError(
        f"{table.source} has no column {wanted!r} for {what}. Its columns are: {table.listing()}."
    )


@dataclass
class Choices:
    """The options of `read`. `columns` maps roles to names, where "none" rules a role out."""

    columns: Mapping[str, Any] = field(default_factory=dict)
    failure: Any = None
    where: Any = None
    units: int | None = None
    until: Any = None
    date_order: str | None = None
    covariates: tuple[Any, ...] = ()
    """Columns that a model uses, which therefore have no role."""
    mode: Any = None
    """The column of failure modes, if the analysis uses it. It may also give the status."""
    lenient: bool = False
    """Warn of a slight doubt, and do not refuse: the caller may have no options to settle it."""
    path: str = "FILE"
    file_options: Mapping[str, Any] = field(default_factory=dict)
    """With `path`, how the command opened the table, for messages that suggest a command."""

    def __post_init__(self) -> None:
        self.columns = {role: name for role, name in self.columns.items() if name is not None}
        for role, name in self.columns.items():
            if isinstance(name, bool) or not isinstance(name, str | int):
                kind = type(name).__name__
                raise DataError(f"{role} takes a column's name or number; got {kind}.")
        if self.units is not None:
            self.units = whole_number(self.units, "units", most=MAX_UNITS)
        if self.date_order is not None:
            self.date_order = choose(self.date_order, ("dmy", "mdy", "ymd"), "date order")


class Doubt(NamedTuple):
    """What an unused column may mean, and the options for it."""

    text: str
    slight: bool = False
    """Whether the column more likely means nothing of the kind."""


class Roles(dict[str, Column]):
    """Maps roles to the columns of a table. It begins with those that the user named."""

    def __init__(self, table: Table, choices: Choices) -> None:
        self.table, self.choices = table, choices
        self.idle = 0  # The units left out because they were never under observation.
        names = {column.name for column in table.columns}
        self.keywords = {
            role: name
            for role, name in choices.columns.items()
            if name in ("none", *_KEYWORDS.get(role, ())) and name not in names
        }
        wanted = {r: name for r, name in choices.columns.items() if r not in self.keywords}
        super().__init__({role: find_column(table, name, role) for role, name in wanted.items()})
        if len(set(self.values())) < len(self):
            raise DataError(f"One column cannot serve twice; got {wanted}.")
        covariates = (find_column(table, name, "by") for name in choices.covariates)
        self.covariates = [column for column in covariates if column not in self.values()]

    def asked(self, *roles: str) -> bool:
        """Whether the user named a column for any of these roles, or ruled one out."""
        return not self.choices.columns.keys().isdisjoint(roles)

    def declined(self, *roles: str) -> bool:
        """Whether the user ruled out any of these roles."""
        return any(self.keywords.get(role) == "none" for role in roles)

    def has(self, *roles: str) -> bool:
        """Whether a column has any of these roles."""
        return not self.keys().isdisjoint(roles)

    @property
    def free(self) -> list[Column]:
        """The columns that nothing uses yet."""
        taken = {*self.values(), *self.covariates}
        return [column for column in self.table.columns if column not in taken]

    @property
    def status(self) -> str | None:
        """The role of the column that gives the status."""
        return next((role for role in STATUS_ROLES if role in self), None)
