"""``pybsgof compare``."""

from typing import Any

import click
import pandas as pd

from pybsgof.cli import options
from pybsgof.cli.data import column_options, data_options, file_options, load_sample, load_table
from pybsgof.goodness import compare
from pybsgof.results import caution_lines, note_lines, number, paragraph, record, text_table


@click.command("compare")
@data_options
@click.option(
    "--families",
    "--family",
    multiple=True,
    help="Families to try, separated by commas. [default: ten common ones]",
)
@click.option("--formula", metavar="TEXT", help="Compare regressions, as in '~ log(stress)'.")
@options.formulas_option
@options.statistic_option
@options.method_option
@options.resolution_option
@click.option(
    "--n-resamples", type=int, help="Samples to simulate. [default: up to 1999, stopping early]"
)
@options.seed_option
@options.workers_option
@options.json_option
def command(
    families: tuple[str, ...],
    formula: str | None,
    formulas: dict[str, str] | None,
    statistic: tuple[str, ...],
    method: str,
    resolution: Any,
    n_resamples: int | None,
    seed: int | None,
    workers: int | None,
    as_json: bool,
    **source: Any,
) -> None:
    """Fit and test several families, and rank them by AIC.

    DATA is a file, - for standard input, or a data set such as aluminium_31kpsi.
    """
    data: Any
    if formula is None:
        data, columns = load_sample(**source), {}
    else:
        data, columns = load_table(**file_options(source)), column_options(source)
    table = compare(
        data,
        options.listed(families) or None,
        statistic=options.listed(statistic),
        method=method,
        resolution=resolution,
        n_resamples=n_resamples,
        rng=seed,
        workers=workers,
        formula=formula,
        formulas=formulas,
        **columns,
    )
    if as_json:
        options.print_json(record("compare", {"table": table, **table.attrs}))
    else:
        click.echo(_describe(table))


def _criteria(row: Any) -> tuple[str, str]:
    if pd.isna(row.aic):
        return "-", "-"
    return ("unranked", "-") if pd.isna(row.delta_aic) else (f"{row.aic:.2f}", f"{row.bic:.2f}")


def _describe(table: pd.DataFrame) -> str:
    rows = [
        (
            row.family,
            *_criteria(row),
            *("-" if pd.isna(value) else f"{value:.4f}" for value in (row.pvalue, row.mc_error)),
            ", ".join(f"{key} {number(value, 4)}" for key, value in row.params.items()) or "-",
        )
        for row in table.itertuples()
    ]
    shared = table.groupby("note", sort=False)["family"].agg(", ".join)
    if len(shared) == 1 < len(table):
        shared[:] = "Every family"
    samples = f"{'up to ' if table.attrs.get('stop_early') else ''}{table.attrs['n_resamples']:,}"
    return "\n".join(
        [
            *caution_lines(table.attrs["cautions"]),
            "Families by AIC, best first. A p-value below 0.05 rejects a family.",
            *([paragraph("Model", table.attrs["formula"])] if table.attrs["formula"] else []),
            paragraph("Design", table.attrs["design"]),
            "",
            text_table(["family", "AIC", "BIC", "p-value", "MC error", "estimates"], rows),
            "",
            f"Simulation: {samples} samples each, seed {table.attrs['seed']}",
            *note_lines(table.attrs["notes"], shown=table.attrs["cautions"]),
            *(paragraph(names, note) for note, names in shared.items() if note),
        ]
    )
