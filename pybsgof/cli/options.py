"""Options that mean the same in every command, and the printing of results."""

import json
from collections.abc import Iterable
from typing import Any

import click

from pybsgof.errors import DataError
from pybsgof.r.comparison import RESAMPLES, More, attempt
from pybsgof.r.text import comparison_text
from pybsgof.results import Result, plain

seed_option = click.option("--seed", type=int, help="Seed that makes the result repeatable.")
workers_option = click.option("--workers", type=int, help="Threads to use. [default: all cores]")
json_option = click.option("--json", "as_json", is_flag=True, help="Print the result as JSON.")
check_r_option = click.option("--check-r", is_flag=True, help="Recompute in R and show both.")
family_option = click.option(
    "--family", default="bs", show_default=True, help="Distribution family to fit."
)
method_option = click.option(
    "--method", default="mle", show_default=True, help="Estimation method."
)
level_option = click.option(
    "--level", type=float, default=0.95, show_default=True, help="Confidence level of intervals."
)
statistic_option = click.option(
    "--statistic",
    multiple=True,
    default=["combined"],
    show_default=True,
    help="Such as kl, ad, cvm, ks or kuiper. Several, separated by commas, make one joint test.",
)
fixed_option = click.option(
    "--fixed", multiple=True, metavar="NAME=VALUE", help="Fix a parameter. Repeatable."
)


def number_or_word(text: str) -> Any:
    """Parse an option that takes a number or a keyword, which the library then checks."""
    try:
        return float(text)
    except ValueError:
        return text


resolution_option = click.option(
    "--resolution",
    type=number_or_word,
    default="auto",
    show_default=True,
    metavar="STEP|auto",
    help="The step to which times were rounded; 0 treats them as exact.",
)


def _formulas(context: Any, parameter: Any, texts: tuple[str, ...]) -> dict[str, str] | None:
    pairs = [text.partition("=") for text in texts]
    if any("~" in name or not sign for name, sign, _ in pairs):
        raise DataError("--formulas takes a parameter and a formula, as in 'shape=~ log(stress)'.")
    return {name.strip(): formula for name, _, formula in pairs} or None


formulas_option = click.option(
    "--formulas",
    metavar="NAME=FORMULA",
    multiple=True,
    callback=_formulas,
    help="Formula for another parameter, as in 'shape=~ log(stress)'.",
)


def resamples_option(default: int) -> Any:
    """The option for the size of a simulation."""
    text = "Number of samples to simulate."
    return click.option("--n-resamples", type=int, default=default, show_default=True, help=text)


def listed(texts: Iterable[str]) -> list[str]:
    """The values of an option that may be repeated or separated by commas."""
    return [part for text in texts for part in text.split(",") if part.strip()]


def assignments(pairs: Iterable[str], option: str) -> dict[str, float]:
    """Parse repeated or comma-separated ``name=number`` values of an option."""
    values = {}
    for pair in listed(pairs):
        name, _, value = pair.partition("=")
        try:
            values[name.strip()] = float(value)
        except ValueError:
            raise DataError(f"{option} takes name=number, such as df=4; got {pair!r}.") from None
    return values


def print_json(content: dict[str, Any]) -> None:
    """Print a result's dictionary as strict JSON."""
    click.echo(json.dumps(content, indent=2, allow_nan=False))


def show(
    result: Result,
    *,
    as_json: bool,
    check_r: bool = False,
    extra: dict[str, Any] | None = None,
    extra_text: str = "",
    more: More = lambda simulation: [],
    seed: int | None = None,
) -> None:
    """Print a result, what the command adds to it and, if asked, R's version of it.

    `more` gives R's checks of what is added. The exit status is 1 if R disagrees, and 2 if R can
    check nothing; the result is printed in both cases.
    """
    seed = getattr(result, "seed", seed)
    table = attempt(result, more, RESAMPLES, seed) if check_r else None
    if as_json:
        beside = {} if table is None else {"r": table, "r_unchecked": table.attrs["unchecked"]}
        print_json(result.to_dict() | plain((extra or {}) | beside))
    else:
        parts = [
            result.summary(),
            extra_text.rstrip(),
            "" if table is None else comparison_text(table),
        ]
        click.echo("\n\n".join(filter(None, parts)).rstrip())
    if table is not None and (table.empty or not table["passed"].all()):
        raise click.exceptions.Exit(2 if table.empty else 1)
