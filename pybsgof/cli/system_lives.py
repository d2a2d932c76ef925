"""The subcommands of ``pybsgof system`` for observed lifetimes of whole systems."""

from typing import Any

import click

from pybsgof import estimation, goodness, systems
from pybsgof.cli.data import data_options, load_sample
from pybsgof.cli.options import (
    print_json,
    resamples_option,
    resolution_option,
    seed_option,
    show,
    workers_option,
)
from pybsgof.cli.system_options import (
    extreme_option,
    list_option,
    output_options,
    show_with_notes,
    tail_options,
)
from pybsgof.errors import DataError
from pybsgof.results import note_lines, record, text_table
from pybsgof.systems.observed import ROUNDING_CAVEAT


def _family(name: str, extreme: str) -> str:
    return name if extreme == "max" else f"{name}_min"


@click.command()
@extreme_option
@resolution_option
@resamples_option(9999)
@seed_option
@workers_option
@output_options
@data_options
def gumbel(extreme: str, seed: int | None, as_json: bool, check_r: bool, **options: Any) -> None:
    """Test whether system lifetimes are Gumbel (Laio's test)."""
    calibration = {name: options.pop(name) for name in ("resolution", "n_resamples", "workers")}
    family = _family("gumbel", extreme)
    test = goodness.gof(load_sample(**options), family, statistic="laio", rng=seed, **calibration)
    show(test, as_json=as_json, check_r=check_r)


@click.command()
@list_option(
    "--k", help="Number of extreme lifetimes to use. Several values, or none, give a table."
)
@click.option("--statistic", default="auto", show_default=True, help="auto, e or t.")
@tail_options
@output_options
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
    """Test the extreme value condition (E and T tests)."""
    if check_r and len(k) != 1:
        raise DataError("--check-r recomputes one test; give a single --k.")
    sample = load_sample(**reading)
    options: dict[str, Any] = {"statistic": statistic, "extreme": extreme, "shift": shift}
    if len(k) == 1:
        test = systems.extreme_value_test(sample, k=k[0], **options)  # type: ignore[arg-type]
        show_with_notes(test, sample.notes, as_json, check_r)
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


@click.command()
@click.option("--k", type=int, required=True, help="Extreme lifetimes to use.")
@click.option("--method", default="moment", show_default=True, help="moment or mle.")
@tail_options
@output_options
@data_options
def index(
    k: int, method: str, extreme: str, shift: bool, as_json: bool, check_r: bool, **reading: Any
) -> None:
    """Estimate the extreme value index of system lifetimes."""
    sample = load_sample(**reading)
    found = systems.extreme_value_index(sample, k=k, method=method, extreme=extreme, shift=shift)
    show_with_notes(found, sample.notes, as_json, check_r)


@click.command()
@extreme_option
@output_options
@data_options
def fit(extreme: str, as_json: bool, check_r: bool, **reading: Any) -> None:
    """Fit the GEV distribution to system lifetimes."""
    fitted = estimation.fit(load_sample(**reading), _family("gev", extreme))
    show(fitted, as_json=as_json, check_r=check_r)


COMMANDS = (gumbel, tail, index, fit)
