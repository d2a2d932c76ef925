"""What the subcommands of ``pybsgof system`` share."""

import dataclasses
from collections.abc import Callable, Sequence
from typing import Any

import click

from pybsgof.cli.options import (
    check_r_option,
    json_option,
    show,
)
from pybsgof.errors import DataError

Decorator = Callable[[Callable[..., Any]], Callable[..., Any]]


def stacked(*decorators: Decorator) -> Decorator:
    """Apply several decorators as one."""

    def decorate(function: Callable[..., Any]) -> Callable[..., Any]:
        for decorator in reversed(decorators):
            function = decorator(function)
        return function

    return decorate


def _numbers(context: click.Context, option: click.Parameter, texts: Sequence[str]) -> list[float]:
    parts = [part for text in texts for part in text.split(",")]
    try:
        return [float(part) for part in parts]
    except ValueError:
        raise DataError(f"{option.opts[0]} takes numbers; got {','.join(texts)!r}.") from None


def list_option(*names: str, help: str) -> Decorator:
    """An option for numbers, repeated or separated by commas."""
    return click.option(*names, multiple=True, callback=_numbers, metavar="X[,X...]", help=help)


output_options = stacked(json_option, check_r_option)
extreme_option = click.option(
    "--extreme",
    type=click.Choice(["max", "min"]),
    default="max",
    show_default=True,
    help="max for parts in parallel, min for parts in series.",
)
tail_options = stacked(
    extreme_option,
    click.option("--shift", is_flag=True, help="Measure times from the sample's other end."),
)


def show_with_notes(result: Any, notes: Sequence[str], as_json: bool, check_r: bool) -> None:
    """Print a result, with `notes` ahead of its own."""
    noted = dataclasses.replace(result, notes=(*notes, *result.notes))
    show(noted, as_json=as_json, check_r=check_r)
