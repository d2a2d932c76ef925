"""``pybsgof validate``: the library's cases in Python and in R."""

import click

from pybsgof.cli import options
from pybsgof.r.text import validation_text
from pybsgof.r.validation import select, validate
from pybsgof.results import record


@click.command("validate")
@click.option(
    "--only",
    multiple=True,
    metavar="PATTERN",
    help="Run the cases whose names contain this; * stands for anything. Repeatable.",
)
@click.option("--list", "list_only", is_flag=True, help="Print the cases' names. Needs no R.")
@click.option("--verbose", is_flag=True, help="Print every value, not only the disagreements.")
@options.json_option
def command(only: tuple[str, ...], list_only: bool, verbose: bool, as_json: bool) -> None:
    """Check every distribution, fit, test and model against R.

    The exit status is 1 if the two disagree, and 2 if R cannot be used.
    """
    if list_only:
        names = select(only or None)
        if as_json:
            options.print_json(record("validation_cases", {"cases": names}))
        else:
            click.echo("\n".join(names))
        return
    table = validate(only=only or None)
    passed = bool(table["passed"].all())
    if as_json:
        options.print_json(record("validation", {"passed": passed, **table.attrs, "rows": table}))
    else:
        click.echo(validation_text(table, every_row=verbose))
    if not passed:
        raise click.exceptions.Exit(1)
