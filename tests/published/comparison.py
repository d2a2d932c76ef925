"""Sets recomputed cells against printed ones.

Each cell gets the p-value of its difference, after the rounding of the print is allowed for. A
cell disagrees if that is below FALSE_ALARM / 2, divided by the number of cells in the run. A table
drifts if its differences, none of which need stand out, are too large together; the tables share
the other half. So a run in which everything is right fails with a chance of about FALSE_ALARM.
"""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import stats

FALSE_ALARM = 0.01
FOLDER = Path(__file__).parent / "tables"


class MissingData(Exception):
    """A table needs reference data that the project may not hold."""


@dataclass(frozen=True)
class Run:
    """How much to recompute. `simulations` limits each file to a seeded sample of that many."""

    seed: int = 1
    effort: float = 1.0
    simulations: int | None = None
    reference: Path | None = None
    workers: int | None = None

    def read(self, name, by=None):
        table = pd.read_csv(FOLDER / f"{name}.csv", dtype={"table": str})
        if by is None or self.simulations is None:
            return table
        group = table.groupby(by).ngroup()
        order = np.random.default_rng([self.seed, *name.encode()]).permutation(group.max() + 1)
        return table[group.isin(order[: self.simulations])].reset_index(drop=True)

    def size(self, replicates):
        return max(round(replicates * self.effort), min(replicates, 100))

    def options(self, replicates):
        return {"replicates": self.size(replicates), "rng": self.seed, "workers": self.workers}

    def folder(self):
        if self.reference is None:
            raise MissingData
        return self.reference


def within(printed, ours, tolerance):
    """A computation with no noise."""
    printed, ours = np.asarray(printed, float), np.asarray(ours, float)
    agrees = np.abs(ours - printed) <= np.asarray(tolerance) * (1 + 1e-9)
    return {"printed": printed, "ours": ours, "pvalue": agrees * 1.0, "z": np.nan}


def means(printed, ours, stderr, *, replicates, theirs, rounding):
    """Two nearly normal estimates. Ours has `stderr`; theirs has the same spread per replicate."""
    printed, ours = np.asarray(printed, float), np.asarray(ours, float)
    error = np.asarray(stderr * np.sqrt(1 + replicates / theirs))
    z = np.maximum(np.abs(ours - printed) - np.asarray(rounding), 0) / error
    pvalue = np.nan_to_num(2 * stats.norm.sf(z))
    total = np.sqrt(error**2 + np.asarray(rounding) ** 2 / 3)
    return {"printed": printed, "ours": ours, "pvalue": pvalue, "z": (ours - printed) / total}


def rates(printed, ours, *, replicates, theirs, rounding, span=None):
    """Two binomial shares, by Fisher's exact test. `span` is a range that ours stands for."""
    printed, ours = np.asarray(printed, float), np.asarray(ours, float)
    replicates = np.asarray(replicates)
    low, high = (np.rint(np.asarray(share) * replicates) for share in span or (ours, ours))
    least = np.clip(np.ceil((printed - rounding) * theirs - 1e-6), 0, theirs)
    most = np.clip(np.floor((printed + rounding) * theirs + 1e-6), 0, theirs)
    total = replicates + theirs
    above = stats.hypergeom.sf(low - 1, total, low + most, replicates)
    below = stats.hypergeom.cdf(high, total, high + least, replicates)
    pooled = (ours * replicates + printed * theirs) / total
    variance = pooled * (1 - pooled) * (1 / replicates + 1 / theirs)
    variance = variance + rounding**2 / 3 + ((high - low) / replicates) ** 2 / 12
    informative = np.minimum(pooled, 1 - pooled) * np.minimum(replicates, theirs) >= 5
    z = np.where(informative, (ours - printed) / np.sqrt(np.maximum(variance, 1e-300)), np.nan)
    pvalue = np.nan_to_num(np.minimum(2 * np.minimum(above, below), 1))
    return {"printed": printed, "ours": ours, "pvalue": pvalue, "z": z}


def cells(
    rows, keys, compared, *, simulation=(), table=None, quantity="", erratum="", excused=False
):
    """One row a cell.

    `simulation` names the columns that cells of one simulation share. A cell with an `erratum` is
    compared as corrected, and must agree; if it is `excused` too, it is known not to.
    """

    def text(columns):
        return [
            " ".join(f"{key}={row[key]}" for key in columns if not pd.isna(row[key]))
            for row in rows.to_dict("records")
        ]

    return pd.DataFrame(
        {
            "table": np.asarray(rows["table"]) if table is None else table,
            "cell": [f"{label} {quantity}".strip() for label in text(keys)],
            "simulation": text(simulation),
            **compared,
            "erratum": np.asarray(erratum)[()],
            "excused": np.asarray(excused)[()],
        }
    )


def judge(found):
    """Mark the cells that disagree, and return them all with the outcome of each table."""
    found = found.assign(differs=found.pvalue < FALSE_ALARM / 2 / len(found))
    found["disagrees"] = found.differs & ~found.excused
    tables = found.groupby(["source", "table"], sort=False)
    outcome = pd.DataFrame([_outcome(*key, own) for key, own in tables])
    outcome["drifts"] = outcome.pop("pvalue") < FALSE_ALARM / 2 / len(outcome)
    return found, outcome


def _outcome(source, table, found):
    """Cells of one simulation may move together, so each simulation counts as one chi-squared."""
    noisy = found[found.z.notna() & ~found.excused]
    squares = (noisy.z**2).groupby(noisy.simulation).mean()
    return {
        "source": source,
        "table": table,
        "cells": len(found),
        "excused": int(found.excused.sum()),
        "disagree": int(found.disagrees.sum()),
        "rms_z": np.sqrt(squares.mean()),
        "errata": "; ".join(name for name in found.erratum.unique() if name),
        "pvalue": stats.chi2.sf(squares.sum(), len(squares)) if len(squares) else 1.0,
    }
