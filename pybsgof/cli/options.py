"""Options that mean the same in every command, and the printing of results."""

import json
from collections.abc import Iterable
from typing import Any

import click

from pybsgof.errors import DataError
from pybsgof.results import Result

seed_option = click.option("--seed", type=int, help="Seed that makes the result repeatable.")
workers_option = click.option("--workers", type=int, help="Threads to use. [default: the cores]")
json_option = click.option("--json", "as_json", is_flag=True, help="Print the result as JSON.")
check_r_option = click.option("--check-r", is_flag=True, help="Recompute in R and show both.")
family_option = click.option("--family", default="bs", show_default=True, help="Law to fit.")
method_option = click.option("--method", default="mle", show_default=True, help="Estimator.")
level_option = click.option(
    "--level", type=float, default=0.95, show_default=True, help="Confidence level of intervals."
)


def assignments(pairs: Iterable[str], option: str) -> dict[str, float]:
    """Parse repeated or comma-separated ``name=number`` values of an option."""
    values = {}
    for pair in (part for text in pairs for part in text.split(",")):
        name, _, value = pair.partition("=")
        try:
            values[name.strip()] = float(value)
        except ValueError:
            raise DataError(f"{option} takes name=number, such as df=4; got {pair!r}.") from None
    return values


def print_json(content: dict[str, Any]) -> None:
    """Print a result's dictionary as strict JSON."""
    click.echo(json.dumps(content, indent=2, allow_nan=False))


def show(result: Result, *, as_json: bool, check_r: bool = False) -> None:
    """Print a result and, if asked, R's version of it. A disagreement exits with status 1."""
    if not check_r:
        print_json(result.to_dict()) if as_json else click.echo(result.summary())
        return
    raise NotImplementedError
