"""``pybsgof power``."""

import os
import re
from functools import partial
from typing import Any

import click
import pandas as pd

from pybsgof import studies
from pybsgof.cli import options
from pybsgof.cli.laws import parse_law
from pybsgof.distributions.registry import as_family
from pybsgof.errors import DataError
from pybsgof.io import write_csv
from pybsgof.results import note_lines, number, record, text_table
from pybsgof.samples import Design, Rounded, TypeI
from pybsgof.samples.designs import MAX_ROWS
from pybsgof.samples.saving import design_of_text
from pybsgof.studies import grid

_TITLES = {
    "power": "Power: the fraction of samples in which the test rejects the family.",
    "sample_size": "The smallest n that reaches the power.",
    "rank_schemes": "Progressive schemes, the most powerful first.",
}
_ALWAYS = {"n", "n_lower", "n_upper", "scheme", "power", "stderr", "duration", "near_best"}
_RUN = re.compile(r"\s*([0-9]{1,13})\s*(?:\*\s*([0-9]{1,7})\s*)?")


@click.command("power")
@click.option(
    "--alternative",
    multiple=True,
    required=True,
    metavar="DISTRIBUTION",
    help='The true distribution, such as "weibull(shape=2)". Repeatable.',
)
@options.family_option
@click.option("--n", multiple=True, metavar="N[,N...]", help="Numbers of units.")
@click.option(
    "--censored",
    multiple=True,
    metavar="FRACTION[,...]",
    help="Fraction of units still running when the test stops (type II).",
)
@click.option("--stop-time", type=float, help="End the test at this time (type I).")
@click.option(
    "--design",
    metavar="TEXT",
    help="Another design, such as 'hybrid failures=8 time=500' or 'inspections times=10,20,40'.",
)
@click.option("--resolution", type=float, help="The step to which times will be rounded.")
@click.option("--power", "target", type=float, help="Find the smallest n with this power.")
@click.option("--max-n", type=int, help="Largest n that --power tries.  [default: 2000]")
@click.option("--failures", type=int, help="Rank the usual progressive schemes for --n units.")
@click.option("--scheme", multiple=True, help='Rank this scheme, such as "5,0*9". Repeatable.')
@click.option(
    "--statistic",
    multiple=True,
    default=["combined"],
    show_default=True,
    help="Repeat it to compare tests. Several, separated by commas, make one joint test.",
)
@click.option(
    "--window", multiple=True, metavar="W[,W...]", help="Window sizes of the kl statistic."
)
@click.option("--level", type=float, default=0.05, show_default=True, help="Level of the test.")
@options.method_option
@options.fixed_option
@click.option(
    "--calibration", metavar="fitted|nested|DISTRIBUTION", help="[default: fitted, as gof does]"
)
@click.option(
    "--replicates",
    type=int,
    default=10_000,
    show_default=True,
    help="Samples to test in each setting.",
)
@click.option("--n-resamples", type=int, help="Size of each null simulation.")
@options.seed_option
@options.workers_option
@click.option(
    "--checkpoint", metavar="FILE", help="Save progress in this file, and resume from it."
)
@click.option("--csv", "csv_path", metavar="FILE", help="Write the table as CSV; - prints it.")
@options.json_option
def command(
    alternative: tuple[str, ...],
    family: str,
    statistic: tuple[str, ...],
    fixed: tuple[str, ...],
    seed: int | None,
    csv_path: str | None,
    as_json: bool,
    **rest: Any,
) -> None:
    """Plan a life test: its power, its number of units, or its censoring scheme.

    With --n it gives the power of `pybsgof gof` against each alternative. With --power it finds
    the number of units. With --failures or --scheme it ranks progressive censoring schemes.
    """
    if as_json and csv_path == "-":
        raise DataError("--json and --csv - would both print. Choose one.")
    if csv_path and rest["checkpoint"] and _resolved(csv_path) == _resolved(rest["checkpoint"]):
        raise DataError("--csv would overwrite the checkpoint. Choose another file.")
    names = ("level", "method", "replicates", "n_resamples", "workers", "checkpoint")
    shared = {name: rest.pop(name) for name in names}
    shared |= {"family": family, "alternative": {text: parse_law(text) for text in alternative}}
    shared |= {"statistic": [text.split(",") for text in statistic], "rng": seed}
    shared |= {"fixed": options.assignments(fixed, "--fixed")}
    table = _study({name: value for name, value in rest.items() if value not in (None, ())}, shared)
    if as_json:
        options.print_json(record(table.attrs["kind"], {"table": table, **table.attrs}))
    elif csv_path != "-":
        click.echo(_describe(table))
    if csv_path:
        write_csv(table, csv_path)


def _resolved(path: str) -> str:
    return os.path.realpath(os.path.expanduser(path))


def _study(given: dict[str, Any], shared: dict[str, Any]) -> pd.DataFrame:
    if "target" in given:
        _allow(given, "--power", "target", "max_n", "censored", "stop_time", "design", "resolution")
        design = partial(_design, given, shared["family"], _only(given, "censored", 0))
        limit = {"max_n": given["max_n"]} if "max_n" in given else {}
        return studies.sample_size(power=given["target"], design=design, **limit, **shared)
    if "scheme" in given:
        _allow(given, "--scheme", "scheme")
        return studies.rank_schemes(schemes=list(map(_scheme, given["scheme"])), **shared)
    if "n" not in given:
        raise DataError(
            "Give --n to find the power, --power to find the number of units, or --scheme to rank "
            "censoring schemes."
        )
    if "failures" in given:
        _allow(given, "--failures", "failures", "n")
        return studies.rank_schemes(n=_only(given, "n", None), failures=given["failures"], **shared)
    names = ("n", "censored", "stop_time", "design", "resolution", "window", "calibration")
    _allow(given, "--n", *names)
    sizes, shares = _numbers(given, "n", None), _numbers(given, "censored", 0)
    calibration = given.get("calibration", "fitted")
    return studies.power(
        design=[_design(given, shared["family"], share, n) for n in sizes for share in shares],
        window=_numbers(given, "window", None),
        calibration=calibration if calibration in ("fitted", "nested") else parse_law(calibration),
        **shared,
    )


def _allow(given: dict[str, Any], mode: str, *names: str) -> None:
    if others := sorted(given.keys() - names):
        raise DataError(f"--{others[0].replace('_', '-')} cannot be used with {mode}.")


def _numbers(given: dict[str, Any], name: str, default: Any) -> list[Any]:
    if name not in given:
        return [default]
    values = map(options.number_or_word, ",".join(given[name]).split(","))
    return [int(v) if isinstance(v, float) and v.is_integer() else v for v in values]


def _only(given: dict[str, Any], name: str, default: Any) -> Any:
    first, *others = _numbers(given, name, default)
    if others:
        raise DataError(f"--{name} takes one value here; got {len(others) + 1}.")
    return first


def _design(given: dict[str, Any], family: str, censored: float, n: int) -> Design:
    design = grid.stopped_early(n, censored)
    if "stop_time" in given:
        if censored:
            raise DataError("--censored and --stop-time are two ways to end a test. Choose one.")
        design = TypeI(n, given["stop_time"])
    if "design" in given:
        if censored or "stop_time" in given:
            raise DataError(
                "--design says how the test ends. Leave out --censored and --stop-time."
            )
        design = design_of_text(given["design"], n)
    if not given.get("resolution"):
        return design
    return Rounded(design, given["resolution"], 0.0, *as_family(family).domain)


def _scheme(text: str) -> list[int]:
    matches = [_RUN.fullmatch(part) for part in text.split(",")]
    runs = [(int(match[1]), int(match[2] or 1)) for match in matches if match]
    if len(runs) < len(matches) or sum(times for _, times in runs) > MAX_ROWS:
        raise DataError(
            f"--scheme lists the units withdrawn at each of up to {MAX_ROWS:,} failures, such as "
            f"5,0,0,5 or 5,0*9; got {text!r}."
        )
    return [units for units, times in runs for _ in range(times)]


def _cell(name: str, value: Any) -> str:
    if name in ("power", "stderr"):
        return f"{value:.4f}"
    if isinstance(value, bool):
        return "yes" if value else "no"
    return number(value, 4 if name == "duration" else 12)


def _describe(table: pd.DataFrame) -> str:
    """What all rows share is said once, above the columns that vary."""
    kind = table.attrs["kind"]
    shown = table.drop(columns="rank", errors="ignore").astype(object)
    varying = [name for name in shown if name in _ALWAYS or shown[name].nunique(dropna=False) > 1]
    first = shown.iloc[0].drop(varying).dropna()
    rows = ([_cell(*pair) for pair in row.items()] for row in shown[varying].to_dict("records"))
    return "\n".join(
        [
            _TITLES[kind],
            *(f"  {name}: {number(value, 10)}" for name, value in first.items()),
            f"  seed: {table.attrs['seed']}",
            "",
            text_table(varying, rows),
            *note_lines(table.attrs["notes"]),
        ]
    )
