"""``pybsgof system``: a subcommand for each question about a system."""

import dataclasses
import os
import re
from collections.abc import Callable, Sequence
from typing import Any

import click

from pybsgof import estimation, goodness, systems
from pybsgof.checks import choose, whole_number
from pybsgof.cli.data import data_options, load_sample
from pybsgof.cli.laws import parse_law
from pybsgof.cli.options import (
    check_r_option,
    family_option,
    json_option,
    print_json,
    resamples_option,
    resolution_option,
    seed_option,
    show,
)
from pybsgof.distributions.registry import FAMILIES
from pybsgof.errors import DataError
from pybsgof.montecarlo.streams import resolve_seed
from pybsgof.results import note_lines, record, text_table
from pybsgof.systems.limits import CONSTANTS, MODELS
from pybsgof.systems.observed import ROUNDING_CAVEAT

_LAYOUTS = ("parallel_series", "series_parallel", "series", "parallel")
_MOST_DRAWS = 10**7

Decorator = Callable[[Callable[..., Any]], Callable[..., Any]]


def _stacked(*decorators: Decorator) -> Decorator:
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


def _list_option(*names: str, help: str) -> Decorator:
    return click.option(*names, multiple=True, callback=_numbers, metavar="X[,X...]", help=help)


_output = _stacked(json_option, check_r_option)
_component_options = _stacked(family_option, data_options)
_system_options = _stacked(
    click.option(
        "--layout",
        default=_LAYOUTS[0],
        show_default=True,
        help="parallel_series (max of mins), series_parallel (min of maxes), series or parallel.",
    ),
    _list_option("--n", help="Subsystems, for each group. [default: 1]"),
    _list_option("--l", help="Components in a subsystem, for each group. [default: 1]"),
    _component_options,
    click.argument("others", nargs=-1, metavar="[DATA]..."),
)
_gamma_option = click.option("--gamma", type=float, help="The component's extreme value index.")
_extreme_option = click.option(
    "--extreme",
    type=click.Choice(["max", "min"]),
    default="max",
    show_default=True,
    help="max for parts in parallel, min for parts in series.",
)
_tail_options = _stacked(
    _extreme_option,
    click.option("--shift", is_flag=True, help="Measure times from the sample's other end."),
)
_COMPONENT = (
    "DATA is the component: a law such as 'weibull(shape=2, scale=1)', or a file or data set to "
    "which --family is fitted."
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
    laws, notes = zip(*(_component(text, **options) for text in texts), strict=True)
    return list(laws), [note for some in notes for note in some]


def _component(data: str, family: str, **reading: Any) -> tuple[Any, list[str]]:
    """The law that `data` spells or that is fitted to it, and notes on a fit."""
    if _is_law(data):
        return parse_law(data), []
    fit = estimation.fit(load_sample(data, **reading), family)
    note = (
        f"The {fit.distribution.title} law is fitted to {data} and then taken as exact. A large "
        "system depends on its far tail, so check the family with pybsgof gof."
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


def _show(result: Any, notes: Sequence[str], as_json: bool, check_r: bool) -> None:
    noted = dataclasses.replace(result, notes=(*notes, *result.notes))
    show(noted, as_json=as_json, check_r=check_r)


class _InOrder(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)


@click.group("system", cls=_InOrder)
def command() -> None:
    """Reliability of systems of independent components.

    With a component's law or test data, use exact, draw, limit, groups, size, domain and
    condition. With lifetimes of whole systems, use gumbel, tail, index and fit.
    """


@command.command(epilog=_GROUPS)
@_list_option("--at", help="Times at which to give the reliability.")
@_list_option("--quantile", help="Fractions failed. [default: 0.01,0.1,0.5,0.9]")
@_output
@_system_options
def exact(
    at: list[float], quantile: list[float], as_json: bool, check_r: bool, **options: Any
) -> None:
    """Give the exact reliability, quantiles and mean life."""
    system, notes = _system(**options)
    life = system.life(time=at, q=quantile) if quantile else system.life(time=at)
    _show(life, notes, as_json, check_r)


@command.command(epilog=_GROUPS)
@click.option("--size", type=int, default=10, show_default=True, help="Lifetimes to draw.")
@seed_option
@json_option
@_system_options
def draw(size: int, seed: int | None, as_json: bool, **options: Any) -> None:
    """Draw random lifetimes of the system, one a line."""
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
@_output
@_system_options
def limit(
    model: str, constants: str, gamma: float | None, as_json: bool, check_r: bool, **options: Any
) -> None:
    """Find a simple law for the system, with its error."""
    system, notes = _system(**options)
    _show(system.limit(model, constants=constants, gamma=gamma), notes, as_json, check_r)


@command.command(epilog=_GROUPS)
@_output
@_system_options
def groups(as_json: bool, check_r: bool, **options: Any) -> None:
    """Find which component type governs the life."""
    system, notes = _system(**options)
    _show(system.dominance(), notes, as_json, check_r)


@command.command(epilog=_COMPONENT)
@click.option("--at", type=float, required=True, help="Mission time.")
@click.option("--reliability", type=float, required=True, help="Least chance to survive it.")
@click.option("--l", type=float, help="Find how many strings of this length. [default: 1]")
@click.option("--n", type=float, help="Or find the size of each of this many blocks in series.")
@_output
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
    _show(needed, notes, as_json, check_r)


@command.command(epilog=_COMPONENT)
@_extreme_option
@click.option("--n", type=float, help="Lives for which to give the normalising constants.")
@_gamma_option
@_output
@_component_options
def domain(
    extreme: str, n: float | None, gamma: float | None, as_json: bool, check_r: bool, **options: Any
) -> None:
    """Give a component's domain of attraction and constants."""
    (law,), notes = _components([options.pop("data")], **options)
    found = systems.domain_of_attraction(law, extreme=extreme, n=n, gamma=gamma)
    _show(found, notes, as_json, check_r)


@command.command(epilog=_GROUPS)
@_gamma_option
@_output
@_system_options
def condition(gamma: float | None, as_json: bool, check_r: bool, **options: Any) -> None:
    """Check the condition for the thesis's constants."""
    system, notes = _system(**options)
    _show(system.thesis_condition(gamma=gamma), notes, as_json, check_r)


def _family(name: str, extreme: str) -> str:
    return name if extreme == "max" else f"{name}_min"


@command.command()
@_extreme_option
@resolution_option
@resamples_option(9999)
@seed_option
@_output
@data_options
def gumbel(extreme: str, seed: int | None, as_json: bool, check_r: bool, **options: Any) -> None:
    """Test whether system lifetimes are Gumbel (Laio's test)."""
    calibration = {name: options.pop(name) for name in ("resolution", "n_resamples")}
    family = _family("gumbel", extreme)
    test = goodness.gof(load_sample(**options), family, statistic="laio", rng=seed, **calibration)
    show(test, as_json=as_json, check_r=check_r)


@command.command()
@_list_option("--k", help="Extreme lifetimes to use. One k gives a test, several or none a path.")
@click.option("--statistic", default="auto", show_default=True, help="auto, e or t.")
@_tail_options
@_output
@data_options
def tail(
    k: list[float],
    statistic: str,
    extreme: str,
    shift: bool,
    as_json: bool,
    check_r: bool,
    **reading: Any,
) -> None:
    """Test their extreme value condition (E and T tests)."""
    if check_r and len(k) != 1:
        raise DataError("--check-r recomputes one test; give a single --k.")
    sample = load_sample(**reading)
    options: dict[str, Any] = {"statistic": statistic, "extreme": extreme, "shift": shift}
    if len(k) == 1:
        test = systems.extreme_value_test(sample, k=k[0], **options)  # type: ignore[arg-type]
        _show(test, sample.notes, as_json, check_r)
        return
    path = systems.extreme_value_path(sample, k=k or None, **options)
    notes = [*sample.notes, *[f"There are ties. {ROUNDING_CAVEAT}"] * bool(path["ties"].any())]
    if as_json:
        print_json(record("extreme_value_path", {**options, "path": path, "notes": notes}))
        return
    table = path.drop(columns="note")
    gaps = [f"No test at k = {row.k}. {row.note}" for row in path.itertuples() if row.note]
    click.echo("Tests of the extreme value condition, with asymptotic p-values and 5 % points")
    click.echo(text_table(list(table), table.itertuples(index=False)))
    for line in note_lines([*notes, *gaps]):
        click.echo(line)


@command.command()
@click.option("--k", type=int, required=True, help="Extreme lifetimes to use.")
@click.option("--method", default="moment", show_default=True, help="moment or mle.")
@_tail_options
@_output
@data_options
def index(
    k: int, method: str, extreme: str, shift: bool, as_json: bool, check_r: bool, **reading: Any
) -> None:
    """Estimate the extreme value index of system lifetimes."""
    sample = load_sample(**reading)
    found = systems.extreme_value_index(sample, k=k, method=method, extreme=extreme, shift=shift)
    _show(found, sample.notes, as_json, check_r)


@command.command()
@_extreme_option
@_output
@data_options
def fit(extreme: str, as_json: bool, check_r: bool, **reading: Any) -> None:
    """Fit the GEV law to system lifetimes."""
    fitted = estimation.fit(load_sample(**reading), _family("gev", extreme))
    show(fitted, as_json=as_json, check_r=check_r)


@command.command()
def studies() -> None:
    """Say where to rerun the simulation studies."""
    click.echo("The studies run from Python: see help(pybsgof.studies).")
