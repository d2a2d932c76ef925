"""Quantiles of simulated values, in memory that does not grow with their number.

The first values are kept. The later ones are only counted, between those.
"""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from pybsgof.checks import spelled
from pybsgof.errors import DataError
from pybsgof.numerics import Array
from pybsgof.studies.checkpoint import Arrays
from pybsgof.studies.runner import Job, Measure, Runner

_KEPT = 20_000


class Tally(NamedTuple):
    """Ascending simulated values, and how many of all the values are at most each of them."""

    edges: Array
    below: Array
    total: int

    def upper_point(self, level: float) -> tuple[float, float]:
        """The value that a share `level` exceeds, as `gof` takes it, and its standard error.

        The error is a quarter of the distance between the order statistics two binomial standard
        deviations to either side.
        """
        if self.edges.size == 0:
            return np.nan, np.nan
        rank = self.total + 1 - int(level * (self.total + 1) + 1e-9)
        reach = 2 * np.sqrt(self.total * level * (1 - level))
        with np.errstate(invalid="ignore"):
            ranks = [rank - reach, rank, rank + reach]
            low, point, high = np.interp(ranks, self.below, self.edges)
            return float(point), float((high - low) / 4)


def check_resolution(levels: Sequence[float], size: int, name: str) -> None:
    """Refuse a level so extreme that `size` simulated values do not reach it."""
    tail = min(min(level, 1 - level) for level in levels)
    if tail * (min(size, _KEPT) + 1) + 1e-9 >= 1:
        return
    if tail * (_KEPT + 1) < 1:
        raise DataError(f"level must be at least {1 / _KEPT:g} from 0 and from 1.")
    least = int(np.ceil(1 / tail - 1 - 1e-9))
    raise DataError(
        f"A tail probability of {tail:g} needs {spelled(name)} of at least {least:,}; got {size:,}."
    )


def _count(
    measure: Measure, edges: list[Array], generator: np.random.Generator, size: int
) -> Arrays:
    values = np.sort(measure(generator, size)[0], axis=0)
    return tuple(
        np.searchsorted(column, np.append(own, np.inf), side="right")
        for column, own in zip(values.T, edges, strict=True)
    )


def tallies(runner: Runner, jobs: Sequence[Job]) -> list[list[Tally]]:
    """A tally of each column of each job, whose measure returns one array. NaN is left out."""
    first = [job._replace(replicates=min(job.replicates, _KEPT), keep=True) for job in jobs]
    edges = runner.run(
        first, "Simulating", lambda _, kept: [np.sort(v[~np.isnan(v)]) for v in kept[0].T]
    )
    later = {
        index: Job(
            f"{job.name}, continued",
            partial(_count, job.measure, edges[index]),
            job.replicates - _KEPT,
            job.columns,
        )
        for index, job in enumerate(jobs)
        if job.replicates > _KEPT
    }
    counts = dict(zip(later, runner.run(list(later.values()), "Simulating"), strict=True))
    return [
        [
            _tally(own, counts[index][j] if index in counts else None)
            for j, own in enumerate(columns)
        ]
        for index, columns in enumerate(edges)
    ]


def _tally(edges: Array, counts: Array | None) -> Tally:
    own = np.arange(1, edges.size + 1)
    if counts is None:
        return Tally(edges, own, edges.size)
    return Tally(edges, own + counts[:-1], edges.size + int(counts[-1]))
