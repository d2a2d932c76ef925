"""Cuts simulations into tasks and runs them here, on threads or on an executor.

A task's random numbers depend on the seed, its job's name and its blocks' numbers. Results are
merged in task order. So neither the place where a task runs nor a restart changes a digit.
"""

import hashlib
import itertools
import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import closing, contextmanager
from functools import reduce
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import pandas as pd

from pybsgof.errors import DataError
from pybsgof.montecarlo.engine import block_sizes, ordered_map, resolve_workers
from pybsgof.montecarlo.progress import Progress
from pybsgof.montecarlo.streams import Rng, resolve_seed, stream
from pybsgof.numerics import Array
from pybsgof.numerics.interrupt import check_interrupt
from pybsgof.studies.checkpoint import Checkpoint

Arrays: TypeAlias = tuple[Array, ...]
Measure: TypeAlias = Callable[[np.random.Generator, int], Arrays]
Path: TypeAlias = str | os.PathLike[str] | None

_BLOCKS_IN_TASK = 4
_IN_FLIGHT = 256
"""Tasks handed to an executor ahead of the first unfinished one, unless `workers` asks for more."""


class Job(NamedTuple):
    """One simulation.

    Attributes
    ----------
    name : str
        Selects the random streams. Jobs of one name and size see the same random numbers.
    measure : callable
        Takes a generator and a number of samples, and returns arrays. It can be pickled.
    columns : int
        The observations that one replicate takes.
    keep : bool
        Whether the arrays of the blocks are stacked. Otherwise they are added, in constant memory.
    """

    name: str
    measure: Measure
    replicates: int
    columns: int
    keep: bool = False

    def merge(self, parts: Iterable[Arrays]) -> Arrays:
        """Join results, in their order."""
        if self.keep:
            return tuple(map(np.concatenate, zip(*parts, strict=True)))
        with np.errstate(all="ignore"):
            return reduce(lambda total, part: tuple(map(np.add, total, part)), parts)


class _Task(NamedTuple):
    number: int
    job: Job
    seed: int
    first_block: int
    sizes: list[int]
    result: Arrays | None


def _perform(task: _Task) -> Arrays:
    key = int.from_bytes(hashlib.sha256(task.job.name.encode()).digest()[:8])
    parts = []
    for block, size in enumerate(task.sizes, task.first_block):
        check_interrupt()
        with np.errstate(all="ignore"):
            parts.append(task.job.measure(stream(task.seed, key, block), size))
    return task.job.merge(parts)


def _complete(task: _Task) -> tuple[_Task, Arrays]:
    return task, task.result or _perform(task)


class Runner:
    """Runs the jobs of one study, stage after stage."""

    def __init__(
        self, kind: str, seed: int, workers: int, executor: Any, checkpoint: Checkpoint | None
    ) -> None:
        self.kind, self.seed = kind, seed
        self._workers, self._executor, self._checkpoint = workers, executor, checkpoint
        self._numbers = itertools.count()

    def run(
        self, jobs: Sequence[Job], label: str, then: Callable[[int, Arrays], Any] | None = None
    ) -> list[Any]:
        """The merged result of each job, or what ``then(index, result)`` makes of it at once."""
        tasks = (task for job in jobs for task in self._tasks(job))
        finished = self._on_threads(tasks) if self._executor is None else self._submitted(tasks)
        results = []
        with Progress(sum(job.replicates for job in jobs), label) as progress, closing(finished):
            for index, job in enumerate(jobs):
                merged = job.merge(_take(finished, job.replicates, progress))
                results.append(then(index, merged) if then else merged)
        return results

    def table(self, rows: Any, notes: Iterable[str] = ()) -> pd.DataFrame:
        """The study's result, with its kind, its seed and its notes in ``attrs``."""
        table = pd.DataFrame(rows).reset_index(drop=True)
        for column in {"n", "failures", "window", "n_lower", "n_upper"}.intersection(table.columns):
            if table[column].isna().any():
                table[column] = table[column].astype("Int64")
        table.attrs = {"kind": self.kind, "seed": self.seed, "notes": tuple(dict.fromkeys(notes))}
        return table

    def _tasks(self, job: Job) -> Iterator[_Task]:
        sizes = block_sizes(job.replicates, job.columns)
        for first in range(0, len(sizes), _BLOCKS_IN_TASK):
            number = next(self._numbers)
            saved = self._checkpoint.load(number, job.name) if self._checkpoint else None
            yield _Task(
                number, job, self.seed, first, sizes[first : first + _BLOCKS_IN_TASK], saved
            )

    def _save(self, task: _Task, result: Arrays) -> None:
        if self._checkpoint and task.result is None:
            self._checkpoint.save(task.number, task.job.name, result)

    def _on_threads(self, tasks: Iterator[_Task]) -> Any:
        results: Any = ordered_map(_complete, tasks, self._workers)
        with closing(results):
            for task, result in results:
                self._save(task, result)
                yield task, result

    def _submitted(self, tasks: Iterator[_Task]) -> Any:
        """Yield in order, but save each result as it arrives."""
        room = max(_IN_FLIGHT, 4 * self._workers)
        waiting: dict[int, _Task] = {}
        running: dict[Future[Arrays], _Task] = {}
        try:
            while True:
                for task in itertools.islice(tasks, room - len(waiting)):
                    waiting[task.number] = task
                    if task.result is None:
                        running[self._executor.submit(_perform, task)] = task
                if not waiting:
                    return
                first = next(iter(waiting))
                while (result := waiting[first].result) is None:
                    for future in wait(running, return_when=FIRST_COMPLETED).done:
                        task = running.pop(future)
                        self._save(task, future.result())
                        waiting[task.number] = task._replace(result=future.result())
                yield waiting.pop(first), result
        finally:
            for future in running:
                future.cancel()


def _take(
    finished: Iterator[tuple[_Task, Arrays]], replicates: int, progress: Progress
) -> Iterator[Arrays]:
    while replicates:
        task, result = next(finished)
        replicates -= sum(task.sizes)
        progress.advance(sum(task.sizes))
        yield result


@contextmanager
def running(
    kind: str,
    arguments: Mapping[str, Any],
    rng: Rng,
    workers: int | None,
    executor: Any,
    path: Path,
) -> Iterator[Runner]:
    """Open a study. `arguments` holds all that its numbers depend on, apart from the seed."""
    seed, workers = resolve_seed(rng), resolve_workers(workers)
    if hasattr(executor, "get_executor"):  # A Dask client; its tasks must not be taken for twins.
        executor = executor.get_executor(pure=False)
    if executor is not None and (isinstance(executor, type) or not hasattr(executor, "submit")):
        raise DataError(
            "executor must be a concurrent.futures executor or a dask.distributed client; "
            f"got {executor!r}."
        )
    if path is None:
        yield Runner(kind, seed, workers, executor, None)
        return
    with closing(Checkpoint(path, kind, arguments, None if rng is None else seed, seed)) as file:
        yield Runner(kind, file.seed, workers, executor, file)
