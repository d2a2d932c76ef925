"""Build the manual as a searchable site: ``python vignettes/site/make.py [FOLDER]``.

The README is the front page and gives the order of the other pages. The reference is made from
each module's ``__all__`` and from the help of the commands. Any warning fails the build.
"""

import inspect
import re
import shutil
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from types import ModuleType

import click
from sphinx.cmd.build import build_main

import pybsgof as bg
from pybsgof import rcompat
from pybsgof.cli.app import app

HERE = Path(__file__).resolve().parent
VIGNETTES = HERE.parent
TOPICS = {
    "samples": "Samples and designs",
    "io": "Files",
    "distributions": "Distributions",
    "estimation": "Fitting",
    "goodness": "Goodness of fit",
    "regression": "Regression",
    "report": "The report",
    "errors": "Errors and warnings",
}
"""The titles under which the names of the top level are grouped, by the module that has them."""


def functions_first(module: ModuleType) -> list[str]:
    """The public names of a module, with its classes last."""
    return sorted(module.__all__, key=lambda name: inspect.isclass(getattr(module, name)))


def directive(module: ModuleType, name: str) -> str:
    """The autodoc directive for one public name."""
    member, path = getattr(module, name), f"{module.__name__}.{name}"
    if inspect.isclass(member):
        return f".. autoclass:: {path}\n   :members:\n"
    return f".. autofunction:: {path}\n" if callable(member) else f".. py:data:: {path}\n"


def reference_pages() -> Iterator[tuple[str, str]]:
    """The name and the text of each page of functions and classes."""
    groups: dict[str, list[str]] = {topic: [] for topic in TOPICS}
    modules = [rcompat]
    for name in functions_first(bg):
        member = getattr(bg, name)
        if inspect.ismodule(member):
            modules.insert(-1, member)
        elif not name.startswith("_"):
            groups.setdefault(member.__module__.split(".")[1], []).append(directive(bg, name))
    for topic, entries in groups.items():
        yield topic, page(TOPICS.get(topic, topic.capitalize()), entries)
    for module in modules:
        entries = [directive(module, name) for name in functions_first(module)]
        intro = f".. automodule:: {module.__name__}\n"
        yield module.__name__, page(module.__name__, [intro, *entries])
    yield "commands", page("Commands", list(command_help(app, "pybsgof")))


def page(title: str, parts: list[str]) -> str:
    """A page of reStructuredText."""
    return "\n".join([title, "=" * len(title), "", *parts])


def command_help(command: click.Command, path: str) -> Iterator[str]:
    """A section for the help of a command, and one for each of its subcommands."""
    context = click.Context(command, info_name=path, terminal_width=88)
    text = "".join(f"   {line}\n" for line in command.get_help(context).splitlines())
    yield f"{path}\n{'-' * len(path)}\n\n.. code-block:: text\n\n{text}"
    if isinstance(command, click.Group):
        for name in command.list_commands(context):
            yield from command_help(command.get_command(context, name), f"{path} {name}")


def contents(caption: str, pages: list[str]) -> str:
    """A table of contents for the side bar."""
    return "\n".join(["", "```{toctree}", ":hidden:", f":caption: {caption}", "", *pages, "```\n"])


def gather(source: Path) -> None:
    """Write all the pages into the folder `source`."""
    shutil.copytree(VIGNETTES / "images", source / "vignettes" / "images")
    names = sorted(path.stem for path in VIGNETTES.glob("*.md"))
    for name in names:
        text = (VIGNETTES / f"{name}.md").read_text("utf-8").replace("../README.md", "../index.md")
        (source / "vignettes" / f"{name}.md").write_text(text, "utf-8")
    (source / "api").mkdir()
    reference = dict(reference_pages())
    for name, text in reference.items():
        (source / "api" / f"{name}.rst").write_text(text, "utf-8")
    readme = (VIGNETTES.parent / "README.md").read_text("utf-8")
    listed = re.findall(r"\(vignettes/([\w-]+)\.md\)", readme.rpartition("| Page |")[2])
    readme += contents("Manual", [f"vignettes/{name}" for name in dict.fromkeys(listed + names)])
    readme += contents("Functions and commands", [f"api/{name}" for name in reference])
    (source / "index.md").write_text(readme, "utf-8")


def main(output: Path) -> int:
    """Build the site in `output`, and return the exit status."""
    with tempfile.TemporaryDirectory() as scratch:
        source = Path(scratch) / "source"
        gather(source)
        options = ["-q", "-W", "--keep-going", "-c", str(HERE), "-d", f"{scratch}/doctrees"]
        status = build_main([*options, str(source), str(output)])
    if status == 0:
        print(f"The manual is at {output / 'index.html'}")
    return status


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]) if sys.argv[1:] else HERE / "build"))
