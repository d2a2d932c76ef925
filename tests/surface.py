"""Lists the names, arguments and options that programs may rely on.

python -m tests.surface > tests/surface.txt
"""

import inspect

import click

import pybsgof as bg
from pybsgof import rcompat
from pybsgof.cli.app import app
from pybsgof.results import Result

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


if __name__ == "__main__":
    print(*surface(), sep="\n")
