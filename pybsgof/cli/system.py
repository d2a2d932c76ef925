"""``pybsgof system``: a subcommand for each question about a system."""

import os
import re
from collections.abc import Sequence
from typing import Any

import click

from pybsgof import estimation, studies, systems
from pybsgof.checks import choose, whole_number
from pybsgof.cli import system_lives
from pybsgof.cli.data import data_options, load_sample
from pybsgof.cli.laws import parse_law
from pybsgof.cli.options import (
    family_option,
    json_option,
    print_json,
    seed_option,
    workers_option,
)
from pybsgof.cli.system_options import (
    extreme_option,
    list_option,
    output_options,
    show_with_notes,
    stacked,
    tail_options,
)
from pybsgof.distributions.registry import FAMILIES
from pybsgof.errors import DataError
from pybsgof.montecarlo.streams import resolve_seed
from pybsgof.results import note_lines, paragraph, record, text_table
from pybsgof.systems.limits import CONSTANTS, MODELS

_LAYOUTS = ("parallel_series", "series_parallel", "series", "parallel")
_MOST_DRAWS = 10**7

_component_options = stacked(family_option, data_options)
_system_options = stacked(
    click.option(
        "--layout",
        default=_LAYOUTS[0],
        show_default=True,
        help="parallel_series (max of mins), series_parallel (min of maxes), series or parallel.",
    ),
    list_option("--n", help="Subsystems, for each group. [default: 1]"),
    list_option("--l", help="Components in a subsystem, for each group. [default: 1]"),
    _component_options,
    click.argument("others", nargs=-1, metavar="[DATA]..."),
)
_gamma_option = click.option("--gamma", type=float, help="The component's extreme value index.")
_COMPONENT = (
    "DATA is the component: a distribution such as 'weibull(shape=2, scale=1)', or a file or data "
    "set to which --family is fitted."
)
_GROUPS = f"{_COMPONENT} Give several for groups of different components."


def _is_law(data: str) -> bool:
    called = "(" in data and not re.search(r"\.[a-zA-Z]+$", data)
    return (called or data in FAMILIES) and not os.path.isfile(data)


def _components(texts: Sequence[str], **options: Any) -> tuple[list[Any], list[str]]:
    given = [f"--{key}" for key, value in options.items() if value is not None and key != "family"]
    if given and all(map(_is_law, texts)):
        hint = " Give a mission time with --at." * ("--time" in given)
        raise DataError(f"{given[0]} says how to read a data file, and none is given.{hint}")
    if options["family"] != "bs" and all(map(_is_law, texts)):
        raise DataError(
            "--family names the family to fit to data, but the component is a distribution "
            "already. Leave --family out."
        )
    laws, notes = zip(*(_component(text, **options) for text in texts), strict=True)
    return list(laws), [note for some in notes for note in some]


def _component(data: str, family: str, **reading: Any) -> tuple[Any, list[str]]:
    """The distribution that `data` spells or that is fitted to it, and notes on a fit."""
    if _is_law(data):
        return parse_law(data), []
    fit = estimation.fit(load_sample(data, **reading), family)
    note = (
        f"The {fit.distribution.title} distribution is fitted to {data} and then taken as exact. A "
        "large system depends on the far tail of that distribution, so check the family with "
        "pybsgof gof."
    )
    return fit.distribution, [note, *fit.notes]


def _system(
    data: str, others: Sequence[str], layout: str, n: list[float], l: list[float], **options: Any
) -> tuple[systems.System, list[str]]:
    layout = choose(layout, _LAYOUTS, "layout")
    laws, notes = _components([data, *others], **options)
    if not (others or n or l) and isinstance(laws[0], systems.System):
        system = laws[0]
    elif "_" in layout:
        system = getattr(systems, layout)(laws, n=n or 1, l=l or 1)
    elif l:
        raise DataError(f"The {layout} layout has no subsystems; give the copies with --n alone.")
    else:
        system = getattr(systems, layout)(laws, copies=n or 1)
    return system, notes


class _InOrder(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)


@click.group("system", cls=_InOrder)
def command() -> None:
    """Reliability of systems of independent components.

    With a component's distribution or test data, use exact, draw, limit, groups, size, domain,
    condition and power. With lifetimes of whole systems, use gumbel, tail, index and fit.
    """


@command.command(epilog=_GROUPS)
@list_option("--at", help="Times at which to give the reliability.")
@list_option("--quantile", help="Fractions failed. [default: 0.01,0.1,0.5,0.9]")
@output_options
@_system_options
def exact(
    at: list[float], quantile: list[float], as_json: bool, check_r: bool, **options: Any
) -> None:
    """Give the exact reliability, quantiles and mean life."""
    system, notes = _system(**options)
    life = system.life(time=at, q=quantile) if quantile else system.life(time=at)
    show_with_notes(life, notes, as_json, check_r)


@command.command(epilog=_GROUPS)
@click.option("--size", type=int, default=10, show_default=True, help="Lifetimes to draw.")
@seed_option
@json_option
@_system_options
def draw(size: int, seed: int | None, as_json: bool, **options: Any) -> None:
    """Draw random lifetimes of the system, one on each line."""
    size, seed = whole_number(size, "size", most=_MOST_DRAWS), resolve_seed(seed)
    system, notes = _system(**options)
    lives = system.rvs(size, rng=seed)
    if as_json:
        content = {"system": repr(system), "seed": seed, "time": lives, "notes": notes}
        print_json(record("system_draws", content))
    else:
        click.echo("\n".join(["time", *map(repr, lives.tolist())]))


@command.command(epilog=_GROUPS)
@click.option("--model", default=MODELS[0], show_default=True, help=" or ".join(MODELS) + ".")
@click.option("--constants", default="direct", show_default=True, help=", ".join(CONSTANTS) + ".")
@_gamma_option
@output_options
@_system_options
def limit(
    model: str, constants: str, gamma: float | None, as_json: bool, check_r: bool, **options: Any
) -> None:
    """Approximate the life by an extreme value distribution."""
    system, notes = _system(**options)
    show_with_notes(system.limit(model, constants=constants, gamma=gamma), notes, as_json, check_r)


@command.command(epilog=_GROUPS)
@output_options
@_system_options
def groups(as_json: bool, check_r: bool, **options: Any) -> None:
    """Find which component type governs the life."""
    system, notes = _system(**options)
    show_with_notes(system.dominance(), notes, as_json, check_r)


@command.command(epilog=_COMPONENT)
@click.option("--at", type=float, required=True, help="Mission time.")
@click.option("--reliability", type=float, required=True, help="Required reliability at that time.")
@click.option("--l", type=float, help="Find how many strings of this length. [default: 1]")
@click.option("--n", type=float, help="Or find the size of each of this many blocks in series.")
@output_options
@_component_options
def size(
    at: float,
    reliability: float,
    l: float | None,
    n: float | None,
    as_json: bool,
    check_r: bool,
    **options: Any,
) -> None:
    """Find the redundancy that a target reliability needs."""
    (law,), notes = _components([options.pop("data")], **options)
    needed = systems.redundancy(law, time=at, reliability=reliability, l=l, n=n)
    show_with_notes(needed, notes, as_json, check_r)


@command.command(epilog=_COMPONENT)
@extreme_option
@click.option("--n", type=float, help="Lives for which to give the normalising constants.")
@_gamma_option
@output_options
@_component_options
def domain(
    extreme: str, n: float | None, gamma: float | None, as_json: bool, check_r: bool, **options: Any
) -> None:
    """Give a component's domain of attraction and constants."""
    (law,), notes = _components([options.pop("data")], **options)
    found = systems.domain_of_attraction(law, extreme=extreme, n=n, gamma=gamma)
    show_with_notes(found, notes, as_json, check_r)


@command.command(epilog=_GROUPS)
@_gamma_option
@output_options
@_system_options
def condition(gamma: float | None, as_json: bool, check_r: bool, **options: Any) -> None:
    """Check the convergence condition of Reis (2011)."""
    system, notes = _system(**options)
    show_with_notes(system.thesis_condition(gamma=gamma), notes, as_json, check_r)


@command.command(epilog=_GROUPS)
@list_option("--size", help="Lifetimes in a simulated sample. [default: 500]")
@list_option("--k", help="Extreme lifetimes to use. [default: a tenth of --size]")
@click.option("--statistic", default="auto", show_default=True, help="auto, e or t.")
@click.option("--level", type=float, default=0.05, show_default=True, help="Level of the test.")
@click.option("--replicates", type=int, default=10_000, show_default=True, help="Samples to test.")
@tail_options
@seed_option
@workers_option
@json_option
@_system_options
def power(
    size: list[float], k: list[float], seed: int | None, as_json: bool, **options: Any
) -> None:
    """Simulate how often the tail test rejects this system's lives."""
    names = ("statistic", "level", "replicates", "extreme", "shift", "workers")
    study = {name: options.pop(name) for name in names}
    system, notes = _system(**options)
    size = size or [500]
    k = k or [max(min(size) // 10, 3)]
    table = studies.extreme_value_power(system, n=size, k=k, rng=seed, **study)
    notes += table.attrs["notes"]
    if as_json:
        print_json(record(table.attrs["kind"], {"table": table, **table.attrs, "notes": notes}))
        return
    shown = table.drop(columns="law").rename(columns={"n": "size"})
    lines = [
        f"Rejections by the test of the extreme value condition, seed {table.attrs['seed']}",
        paragraph("System", repr(system)),
        text_table(list(shown), shown.itertuples(index=False)),
    ]
    click.echo("\n".join([*lines, *note_lines(notes)]))


for observed in system_lives.COMMANDS:
    command.add_command(observed)
