"""``pybsgof fit``."""

from typing import Any

import click
import pandas as pd

from pybsgof.cli import options
from pybsgof.cli.data import data_options, load_sample
from pybsgof.estimation import fit
from pybsgof.montecarlo.streams import resolve_seed
from pybsgof.r.checks import fits
from pybsgof.r.checks.base import Check, Simulation
from pybsgof.r.checks.limits import Intervals
from pybsgof.results import text_table


@click.command("fit")
@data_options
@options.family_option
@options.method_option
@options.fixed_option
@click.option(
    "--quantile",
    type=float,
    multiple=True,
    default=[0.1],
    show_default=True,
    help="Report the life by which this fraction fails. Repeatable.",
)
@click.option("--reliability", type=float, multiple=True, help="Report survival to this time.")
@click.option("--interval", help="profile, wald, bootstrap or exact. [default: the best one]")
@options.level_option
@options.resamples_option(1999)
@options.seed_option
@options.workers_option
@options.json_option
@options.check_r_option
def command(
    family: str,
    method: str,
    fixed: tuple[str, ...],
    quantile: tuple[float, ...],
    reliability: tuple[float, ...],
    interval: str | None,
    level: float,
    n_resamples: int,
    seed: int | None,
    workers: int | None,
    as_json: bool,
    check_r: bool,
    **source: Any,
) -> None:
    """Estimate a law's parameters and B10 life, with intervals.

    DATA is a file, - for standard input, or a data set such as aluminium_31kpsi.
    """
    held = options.assignments(fixed, "--fixed")
    result = fit(load_sample(**source), family, method=method, fixed=held)
    how: dict[str, Any] = {"level": level, "method": interval, "n_resamples": n_resamples}
    how |= {"rng": resolve_seed(seed), "workers": workers}
    tables = {}
    if result.stderr:
        tables = {"confint": result.confint(**how), "quantile": result.quantile(quantile, **how)}
        if reliability:
            tables["reliability"] = result.reliability(reliability, **how)

    def checks(simulation: Simulation) -> list[Check]:
        ours = Intervals(level, n_resamples, *tables.values()) if tables else None
        check = ours and fits.intervals(result, ours, simulation)
        return [check] if check else []

    options.show(
        result,
        check_r=check_r,
        more=checks,
        seed=how["rng"],
        as_json=as_json,
        extra={"level": level, **tables},
        extra_text=_describe(tables, level),
    )


def _describe(tables: dict[str, pd.DataFrame], level: float) -> str:
    if not tables:
        return ""
    labels = {
        "confint": str,
        "quantile": lambda q: f"B{100 * q:g} life",
        "reliability": lambda t: f"reliability at {t:g}",
    }
    rows = [
        (labels[kind](row.Index), row.estimate, row.lower, row.upper, row.method)
        for kind, table in tables.items()
        for row in table.itertuples()
    ]
    text = text_table([f"{100 * level:g} % interval", "estimate", "lower", "upper", "method"], rows)
    first = tables["confint"].iloc[0]
    if "seed" in first:
        text += (
            f"\n\nBootstrap: seed {first['seed']}; refits at a limiting law: {first['at_limit']}; "
            f"failed: {first['failed']}"
        )
    return text
