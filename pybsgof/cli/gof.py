"""``pybsgof gof``."""

from typing import Any

import click

from pybsgof.cli import options
from pybsgof.cli.data import data_options, load_sample
from pybsgof.estimation.methods import Estimator
from pybsgof.goodness.testing import run_test
from pybsgof.montecarlo.streams import resolve_seed


@click.command("gof")
@data_options
@options.family_option
@options.statistic_option
@options.method_option
@options.fixed_option
@click.option("--window", type=options.number_or_word, metavar="N|search", help="Window of kl.")
@options.resolution_option
@click.option(
    "--refit/--no-refit", default=True, help="--no-refit treats the estimates as known parameters."
)
@options.resamples_option(9999)
@options.seed_option
@options.workers_option
@options.json_option
@options.check_r_option
def command(
    family: str,
    statistic: tuple[str, ...],
    method: str,
    fixed: tuple[str, ...],
    window: Any,
    resolution: Any,
    refit: bool,
    n_resamples: int,
    seed: int | None,
    workers: int | None,
    as_json: bool,
    check_r: bool,
    **source: Any,
) -> None:
    """Test whether lifetimes follow a distribution.

    DATA is a file, - for standard input, or a data set such as aluminium_31kpsi. Fixing every
    parameter with --fixed tests a fully specified distribution.
    """
    result = run_test(
        load_sample(**source),
        Estimator.of(family, method, options.assignments(fixed, "--fixed")),
        statistic=options.listed(statistic),
        window=window,
        resolution=resolution,
        refit=refit,
        n_resamples=n_resamples,
        seed=resolve_seed(seed),
        workers=workers,
    )
    options.show(result, as_json=as_json, check_r=check_r)
