"""Makes the tables of vignettes/size.md. It takes about an hour of one core."""

import argparse
import zlib
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import pybsgof as bg
from pybsgof.distributions.registry import LIFETIME_FAMILIES
from tests.distributions.cases import TYPICAL
from tests.stress import batched
from tests.stress.size import design_for, run_tests

SAMPLES = 2000
CENSORED = ["type2", "progressive", "type1", "random"]
LAWS = {f"bs, alpha {alpha}": bg.BirnbaumSaunders(alpha) for alpha in (0.2, 2)}
LAWS |= {law.name: law for law in TYPICAL if type(law) in LIFETIME_FAMILIES}


def censored(kind):
    return [(kind, 10, 0.4), (kind, 30, 0.4), (kind, 30, 0.8), (kind, 200, 0.8)]


def uncensored(kind):
    return [(kind, n, 0) for n in (10, 30, 200)]


TABLES = [
    uncensored("complete") + censored("type2") + censored("progressive"),
    censored("type1") + censored("random"),
    uncensored("rounded") + [(f"rounded {kind}", 30, 0.4) for kind in CENSORED],
]
FAMILY_CELLS = [(label, *cell) for label in LAWS for table in TABLES for cell in table]
MAIN_KINDS = ["complete", *CENSORED, "beta/10", "rounded"]
MAIN_CELLS = [
    (alpha, kind, n, 0.3 * (kind in CENSORED))
    for alpha in (0.2, 0.7, 2)
    for n in (20, 50, 100)
    for kind in MAIN_KINDS
]


def setting(cell):
    label, kind, n, share = cell
    law = LAWS[label] if label in LAWS else bg.BirnbaumSaunders(label)
    design = (
        bg.Rounded(bg.Complete(n), 0.1) if kind == "beta/10" else design_for(kind, law, n, share)
    )
    return law, design, zlib.crc32(repr(cell).encode())


def simulate(cell):
    """A row for each sample tested: through `gof` itself for the main table, else in blocks."""
    law, design, seed = setting(cell)
    if cell[0] in LAWS:
        return batched.outcomes(law, design, SAMPLES, 19, seed)
    tests = filter(None, run_tests(law, design, SAMPLES, seed, n_resamples=99))
    return pd.DataFrame([{"rejected": test.pvalue <= 0.05} for test in tests])


def cached(folder, cell):
    if folder is None:
        return simulate(cell)
    path = folder / ("_".join(map(str, cell)).replace("/", "") + ".json")
    if not path.exists():
        simulate(cell).to_json(path)
    return pd.read_json(path)


def entry(folder, cell):
    """The size in per cent: bold if out of range, with a dagger if most results say so."""
    found = cached(folder, cell)
    if len(found) < SAMPLES / 2:
        return "-"
    size = round(100 * found.rejected.mean(), 1)
    if 3.5 <= size <= 6.5:
        return f"{size}"
    law, design, seed = setting(cell)
    tests = filter(None, run_tests(law, design, 100, seed, n_resamples=19))
    said = np.mean([test.conservative for test in tests]) > 0.5
    return f"**{size}**" + "†" * bool(said)


def table(header, rows):
    lines = [header, ["---"] * len(header), *rows]
    return "".join(f"| {' | '.join(map(str, line))} |\n" for line in lines)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cache", type=Path, help="a folder that keeps finished cells")
    parser.add_argument("--workers", type=int)
    options = parser.parse_args()
    if options.cache:
        options.cache.mkdir(parents=True, exist_ok=True)
    cells = FAMILY_CELLS + MAIN_CELLS
    with ProcessPoolExecutor(options.workers) as pool:
        found = dict(zip(cells, pool.map(partial(entry, options.cache), cells), strict=True))
    rows = [
        [*cells[0][::2], *(found[cell] for cell in cells)]
        for cells in zip(*[iter(MAIN_CELLS)] * len(MAIN_KINDS), strict=True)
    ]
    print(table(["alpha", "n", *MAIN_KINDS], rows))
    for columns in TABLES:
        header = [f"{kind} {n}" + f", {share:.0%}" * bool(share) for kind, n, share in columns]
        rows = [[label, *(found[label, *column] for column in columns)] for label in LAWS]
        print(table(["family", *header], rows))


if __name__ == "__main__":
    main()
