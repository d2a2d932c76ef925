"""Lists the names, arguments and options that programs may rely on.

``python -m tests.surface`` adds what is new to tests/surface.txt, and removes nothing: a function
that has gained an argument keeps its earlier line too.
"""

import ast
import inspect
from pathlib import Path

import click

import pybsgof as bg
from pybsgof import rcompat
from pybsgof.cli.app import app
from pybsgof.results import Result

RECORD = Path(__file__).with_name("surface.txt")
ROOMS = [bg, bg.datasets, bg.plots, bg.r, bg.studies, bg.systems, rcompat]


def _arguments(function):
    signature = inspect.signature(function)
    plain = [item.replace(annotation=item.empty) for item in signature.parameters.values()]
    return str(inspect.Signature([item for item in plain if item.name != "self"]))


def _class(path, cls, public):
    """The class, and the members that it does not take from another public class."""
    bases = [base for base in cls.__mro__[1:] if base in public or base.__module__ == "builtins"]
    if issubclass(cls, bg.Family):
        yield f"{path}({', '.join(cls.parameters)})"
    elif "__init__" in vars(cls) and not issubclass(cls, Result):
        yield path + _arguments(cls)
    else:
        yield path
    names = {*dir(cls), *getattr(cls, "__dataclass_fields__", ())}
    names -= {*getattr(cls, "parameters", ()), *(name for base in bases for name in dir(base))}
    if issubclass(cls, bg.Family):
        names -= {"name", "title"}  # Every family has them.
    for name in sorted(name for name in names if not name.startswith("_")):
        member = getattr(cls, name, None)
        is_method = inspect.isfunction(member) or inspect.ismethod(member)
        yield f"{path}.{name}{_arguments(member) if is_method else ''}"


def _commands(path, command):
    flags = [flag for item in command.params for flag in (*item.opts, *item.secondary_opts)]
    yield " ".join([path, *flags])
    if isinstance(command, click.Group):
        context = click.Context(command)
        for name in sorted(command.list_commands(context)):
            yield from _commands(f"{path} {name}", command.get_command(context, name))


def surface():
    members = {f"{r.__name__}.{name}": getattr(r, name) for r in ROOMS for name in r.__all__}
    classes = [member for member in members.values() if inspect.isclass(member)]
    for path, member in sorted(members.items()):
        if inspect.isclass(member):
            yield from _class(path, member, classes)
        else:
            yield path + (_arguments(member) if callable(member) else "")
    yield from _commands("$ pybsgof", app)


def _promises(line):
    """What a line lets a program do: use a name, and pass each argument by its place or name."""
    if line.startswith("$"):
        command = line.split(" -")[0].split()
        name = tuple(word for word in command[:4] if word != "data")
        return {(name, word) for word in line.split()}
    name, _, rest = line.partition("(")
    arguments = ast.parse(f"def f({rest or ')'}: ...").body[0].args
    placed = [item.arg for item in (*arguments.posonlyargs, *arguments.args)]
    named = [*placed, *(item.arg for item in arguments.kwonlyargs)]
    defaults = [*[None] * (len(placed) - len(arguments.defaults)), *arguments.defaults]
    pairs = zip(named, [*defaults, *arguments.kw_defaults], strict=True)
    optional = [f"{key} may be left out" for key, default in pairs if default is not None]
    return {(name, part) for part in ("exists", *enumerate(placed), *named, *optional)}


def broken(recorded, current):
    """The recorded lines that the current ones no longer honour."""
    offered = set().union(*map(_promises, current))
    return [line for line in recorded if not _promises(line) <= offered]


if __name__ == "__main__":
    lines = {*RECORD.read_text(encoding="utf-8").splitlines(), *surface()}
    RECORD.write_text("".join(f"{line}\n" for line in sorted(lines)), encoding="utf-8")
