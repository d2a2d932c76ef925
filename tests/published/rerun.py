"""Recomputes the tables of the five sources: ``python -m tests.published.rerun --help``."""

import os
import sys
import time
from pathlib import Path

import click
import pandas as pd

from tests.published import mendonca, menezes, regression, reis, saldana
from tests.published.comparison import MissingData, Run, judge

SOURCES = {
    module.__name__.rpartition(".")[2]: module.FILES
    for module in (mendonca, saldana, menezes, regression, reis)
}
FILES = {file.__name__: (source, file) for source, files in SOURCES.items() for file in files}


def recompute(name, run):
    """The cells of one file, and whether some were skipped for want of reference data."""
    source, file = FILES[name]
    parts, skipped = [], False
    try:
        for part in file(run):
            parts.append(part.assign(source=source, file=name))
    except MissingData:
        skipped = True
    return pd.concat(parts, ignore_index=True) if parts else None, skipped


def report(found):
    """Print the outcome, and return whether all is well."""
    found, outcome = judge(found)
    click.echo(outcome.to_string(index=False, float_format="{:.2f}".format, na_rep="-"))
    wrong = found.loc[found.disagrees, ["source", "table", "cell", "printed", "ours", "z"]]
    if len(wrong):
        click.echo(f"\nCells that disagree:\n{wrong.to_string(index=False)}")
    click.echo(
        f"\n{len(found):,} cells: {len(wrong):,} disagree, {found.excused.sum():,} are excused by "
        f"an erratum. {outcome.drifts.sum()} of {len(outcome)} tables drift."
    )
    return not (len(wrong) or outcome.drifts.any())


@click.command()
@click.argument("names", nargs=-1, type=click.Choice([*SOURCES, *FILES]), metavar="[NAME]...")
@click.option("--effort", default=1.0, show_default=True, help="Multiplies all the replicates.")
@click.option("--simulations", type=click.IntRange(1), help="Sample this many from each file.")
@click.option("--seed", default=1, show_default=True)
@click.option("--workers", type=int, help="Threads. [default: the cores]")
@click.option("--output", type=click.Path(dir_okay=False), help="Write every cell to this CSV.")
def main(names, effort, simulations, seed, workers, output):
    """Recompute the printed tables and compare them cell by cell.

    A NAME is a source (mendonca, saldana, menezes, regression, reis) or a file of
    tests/published/tables without its ending. The exit status is 1 if a cell disagrees or a table
    drifts.
    """
    folder = os.environ.get("PYBSGOF_REFERENCE_DATA")
    run = Run(seed, effort, simulations, Path(folder) if folder else None, workers)
    parts = []
    for name, (source, _) in FILES.items():
        if not names or name in names or source in names:
            started = time.process_time()
            part, skipped = recompute(name, run)
            parts += [] if part is None else [part]
            missing = "; cells that need PYBSGOF_REFERENCE_DATA are skipped" * skipped
            click.echo(f"{name}: {time.process_time() - started:.0f} s of CPU{missing}", err=True)
    if not parts:
        raise click.ClickException("Nothing was compared.")
    found = pd.concat(parts, ignore_index=True)
    if output:
        judge(found)[0].to_csv(output, index=False)
    sys.exit(0 if report(found) else 1)


if __name__ == "__main__":
    main()
