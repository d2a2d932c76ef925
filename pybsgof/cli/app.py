"""The group of commands, and the one place where errors become messages."""

import importlib
import sys
import warnings
from typing import Any

import click

from pybsgof.cli.completion import with_completion
from pybsgof.errors import PybsgofError, PybsgofWarning
from pybsgof.syntax import command_syntax
from pybsgof.version import __version__

_COMMANDS = ("gof", "fit", "compare", "regress", "system", "power", "report", "validate")


class _Commands(click.Group):
    """Each command is the object ``command`` of the module of its name, imported when asked for."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _COMMANDS:
            return None
        return with_completion(importlib.import_module(f"pybsgof.cli.{cmd_name}").command)

    def invoke(self, ctx: click.Context) -> Any:
        with warnings.catch_warnings(), command_syntax():
            warnings.simplefilter("default", PybsgofWarning)
            warnings.showwarning = _show_warning
            try:
                return super().invoke(ctx)
            except PybsgofError as error:
                click.echo(f"Error: {error}", err=True)
                ctx.exit(2)
            except BrokenPipeError:  # The reader has left, and click ends quietly.
                raise
            except OSError as error:  # Such as a full disk.
                click.echo(f"Error: {error}.", err=True)
                ctx.exit(2)


def _show_warning(message: Warning | str, *details: Any, **more: Any) -> None:
    click.echo(f"Warning: {message}", err=True)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="pybsgof")
def app() -> None:
    """Fit distributions to lifetime data, test their fit, and estimate reliability."""


def main() -> None:
    """Run the command line."""
    if hasattr(sys.stdout, "reconfigure"):  # A column's name may not fit the console's code page.
        sys.stdout.reconfigure(errors="backslashreplace")
    app(prog_name="pybsgof")
