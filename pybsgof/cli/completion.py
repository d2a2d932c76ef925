"""Completion of option values in the shell. An option is recognised by its name, in any command."""

import glob
from collections.abc import Iterable

import click
from click.shell_completion import CompletionItem

from pybsgof import datasets
from pybsgof.distributions.registry import FAMILIES
from pybsgof.estimation.intervals.table import INTERVALS
from pybsgof.estimation.intervals.table import METHODS as INTERVAL_METHODS
from pybsgof.estimation.methods import METHODS
from pybsgof.goodness.statistics import STATISTICS

_FAMILIES = (*FAMILIES, "weibull3", "lognormal3", "bs3")
_TAIL_STATISTICS = ("auto", "e", "t")
_WORDS: dict[tuple[str, str], Iterable[str]] = {
    ("", "family"): _FAMILIES,
    ("", "families"): _FAMILIES,
    ("", "alternative"): FAMILIES,
    ("", "method"): METHODS,
    ("", "statistic"): ("combined", *STATISTICS),
    ("", "interval"): INTERVALS,
    ("regress", "method"): (*INTERVAL_METHODS, "adjusted"),
    ("system index", "method"): ("moment", "mle"),
    ("system tail", "statistic"): _TAIL_STATISTICS,
    ("system power", "statistic"): _TAIL_STATISTICS,
}
"""The values by command and option. An empty command stands for all the others."""


class _Words(click.types.StringParamType):
    """Free text, for which the shell offers `words`, also after a comma."""

    def __init__(self, words: Iterable[str]) -> None:
        self.words = words

    def shell_complete(
        self, ctx: click.Context, param: click.Parameter, incomplete: str
    ) -> list[CompletionItem]:
        before, comma, last = incomplete.rpartition(",")
        return [CompletionItem(before + comma + w) for w in self.words if w.startswith(last)]


class _File(click.types.StringParamType):
    """The name of a file, or of one of `names`."""

    def __init__(self, names: Iterable[str] = ()) -> None:
        self.names = names

    def shell_complete(
        self, ctx: click.Context, param: click.Parameter, incomplete: str
    ) -> list[CompletionItem]:
        # A shell offers either our words or its files, so files win when any could be meant.
        names = [name for name in self.names if name.startswith(incomplete)]
        if names and incomplete and not glob.glob(f"{glob.escape(incomplete)}*"):
            return list(map(CompletionItem, names))
        return [CompletionItem(incomplete, type="file")]


def with_completion(command: click.Command, parent: str = "") -> click.Command:
    """Give the text options of `command` and of its subcommands their completions."""
    path = f"{parent} {command.name}".strip()
    for parameter in (item for item in command.params if item.type is click.STRING):
        name = str(parameter.name)
        if words := _WORDS.get((path, name), _WORDS.get(("", name))):
            parameter.type = _Words(words)
        elif name in ("data", "others"):
            parameter.type = _File(datasets.names())
        elif parameter.metavar == "FILE":
            parameter.type = _File()
    for subcommand in getattr(command, "commands", {}).values():
        with_completion(subcommand, path)
    return command
