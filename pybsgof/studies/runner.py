"""Cuts simulations into tasks and runs them here, on threads or on an executor.

A task's random numbers depend on the seed, its job's name and its blocks' numbers. Results are
merged in task order. So neither the place where a task runs nor a restart changes a digit.
"""

import hashlib
import itertools
import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import closing
from functools import partial, reduce
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import pandas as pd

from pybsgof.errors import DataError
from pybsgof.montecarlo.engine import block_sizes, ordered_map, resolve_workers
from pybsgof.montecarlo.progress import Progress
from pybsgof.montecarlo.streams import Rng, resolve_seed, stream
from pybsgof.numerics.interrupt import check_interrupt
from pybsgof.studies.checkpoint import Arrays, Checkpoint, Place, StudyRows

Measure: TypeAlias = Callable[[np.random.Generator, int], Arrays]
Path: TypeAlias = str | os.PathLike[str] | None

_FEWEST_CELLS, _MOST_CELLS = 2**14, 2**17
"""Observations in a block. The larger it is, the smaller the share of its time under the GIL."""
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

    def cut(self) -> Iterator[list[tuple[int, int]]]:
        """The number and the size of each block of each task.

        Even a short job has several tasks for the workers to share. A long one has up to four
        blocks in a task, which spreads the cost of sending and saving it.
        """
        quarter = -(-self.replicates // 4) * self.columns
        cells = min(max(quarter, _FEWEST_CELLS), _MOST_CELLS)
        sizes = block_sizes(self.replicates, self.columns, cells)
        step = min(max(len(sizes) // 16, 1), 4)
        for first in range(0, len(sizes), step):
            yield list(enumerate(sizes[first : first + step], first))


class _Task(NamedTuple):
    place: Place
    job: Job
    seed: int
    blocks: list[tuple[int, int]]
    result: Arrays | None = None


def _perform(task: _Task) -> Arrays:
    key = int.from_bytes(hashlib.sha256(task.job.name.encode()).digest()[:8])

    def measure(block: tuple[int, int]) -> Arrays:
        check_interrupt()
        with np.errstate(all="ignore"):
            return task.job.measure(stream(task.seed, key, block[0]), block[1])

    # The engine's map also prepares the allocator, without which a new process is a third slower.
    return task.job.merge(ordered_map(measure, task.blocks, 1))


def _complete(task: _Task) -> tuple[_Task, Arrays]:
    return task, task.result or _perform(task)


class Runner:
    """Runs the jobs of one study, stage after stage."""

    def __init__(
        self, seed: int, workers: int, executor: Any = None, checkpoint: Checkpoint | None = None
    ) -> None:
        self._seed, self._workers = seed, workers
        self._executor, self._checkpoint = executor, checkpoint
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

    def _tasks(self, job: Job) -> Iterator[_Task]:
        number, first = next(self._numbers), 0
        for blocks in job.cut():
            place = Place(number, job.name, first, sum(size for _, size in blocks))
            task, first = _Task(place, job, self._seed, blocks), first + place.replicates
            if self._checkpoint:
                task = task._replace(result=self._checkpoint.load(place, partial(_perform, task)))
            yield task

    def _save(self, task: _Task, result: Arrays) -> None:
        if self._checkpoint and task.result is None:
            self._checkpoint.save(task.place, result)

    def _on_threads(self, tasks: Iterator[_Task]) -> Any:
        results: Any = ordered_map(_complete, tasks, self._workers)
        with closing(results):
            for task, result in results:
                self._save(task, result)
                yield task, result

    def _submitted(self, tasks: Iterator[_Task]) -> Any:
        """Yield in order, but save each result as it arrives."""
        room = max(_IN_FLIGHT, 4 * self._workers)
        waiting: dict[Place, _Task] = {}
        running: dict[Future[Arrays], _Task] = {}
        try:
            while True:
                for task in itertools.islice(tasks, room - len(waiting)):
                    waiting[task.place] = task
                    if task.result is None:
                        running[self._executor.submit(_perform, task)] = task
                if not waiting:
                    return
                first = next(iter(waiting))
                while (result := waiting[first].result) is None:
                    for future in wait(running, return_when=FIRST_COMPLETED).done:
                        task = running.pop(future)
                        self._save(task, future.result())
                        waiting[task.place] = task._replace(result=future.result())
                yield waiting.pop(first), result
        finally:
            for future in running:
                future.cancel()


def _take(
    finished: Iterator[tuple[_Task, Arrays]], replicates: int, progress: Progress
) -> Iterator[Arrays]:
    while replicates:
        task, result = next(finished)
        replicates -= task.place.replicates
        progress.advance(task.place.replicates)
        yield result


def run_study(
    kind: str,
    study: Callable[[Runner], StudyRows],
    arguments: Mapping[str, Any],
    rng: Rng,
    workers: int | None,
    executor: Any,
    path: Path,
) -> pd.DataFrame:
    """Run a study, or read it back. `arguments` holds all that it depends on, but the seed."""
    seed, workers = resolve_seed(rng), resolve_workers(workers)
    if hasattr(executor, "get_executor"):  # A Dask client; its tasks must not be taken for twins.
        executor = executor.get_executor(pure=False)
    if executor is not None and (isinstance(executor, type) or not hasattr(executor, "submit")):
        raise DataError(
            "executor must be a concurrent.futures executor or a dask.distributed client; "
            f"got {executor!r}."
        )
    if path is None:
        return _table(kind, seed, *study(Runner(seed, workers, executor)))
    with closing(Checkpoint(path, kind, arguments, None if rng is None else seed, seed)) as file:
        runner = Runner(file.seed, workers, executor, file)
        return _table(kind, file.seed, *file.outcome(partial(study, runner)))


def _table(kind: str, seed: int, rows: list[dict[str, Any]], notes: list[str]) -> pd.DataFrame:
    table = pd.DataFrame(rows)
    for column in {"n", "failures", "window", "n_lower", "n_upper"}.intersection(table.columns):
        if table[column].isna().any():
            table[column] = table[column].astype("Int64")
    table.attrs = {"kind": kind, "seed": seed, "notes": tuple(dict.fromkeys(notes))}
    return table
