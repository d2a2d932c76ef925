"""Runs a simulation in blocks, on threads, with one result per seed."""

import os
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from functools import cache
from typing import TypeVar

import numpy as np

from pybsgof.checks import whole_number
from pybsgof.montecarlo.progress import Progress
from pybsgof.montecarlo.streams import stream
from pybsgof.numerics.interrupt import watch

T = TypeVar("T")
U = TypeVar("U")

MAX_RESAMPLES = 10_000_000
_BLOCK_CELLS = 2**16
"""Observations in a block: small enough for the cache, large enough to leave the GIL free."""


def block_sizes(replicates: int, columns: int, cells: int = _BLOCK_CELLS) -> list[int]:
    """Split `replicates` samples of `columns` observations into blocks of nearly equal size."""
    blocks = -(-replicates // max(1, cells // columns))
    size, extra = divmod(replicates, blocks)
    return [size + 1] * extra + [size] * (blocks - extra)


def resolve_workers(workers: int | None) -> int:
    """Return the number of threads: as asked, or for None and -1 the usable cores, up to 8."""
    if workers is not None and workers != -1:
        return whole_number(workers, "workers", most=1024)
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, 8)


@cache
def _keep_freed_memory() -> None:
    """Free one large array, after which glibc reuses a block's temporaries.

    Until then it returns each to the system, and page faults cost as much as the arithmetic.
    """
    np.empty(30 * 2**20, dtype=np.uint8)


def ordered_map(function: Callable[[T], U], items: Iterable[T], workers: int) -> Iterator[U]:
    """Map on threads, in order, with few results held at once and a prompt stop on Ctrl-C."""
    _keep_freed_memory()
    if workers == 1:
        yield from map(function, items)
        return
    abandoned = threading.Event()
    pool = ThreadPoolExecutor(workers, initializer=watch, initargs=(abandoned,))
    pending: deque[Future[U]] = deque()
    try:
        for item in items:
            pending.append(pool.submit(function, item))
            if len(pending) >= 4 * workers:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    finally:
        abandoned.set()
        pool.shutdown(wait=False, cancel_futures=True)


def simulate(
    task: Callable[[np.random.Generator, int], T],
    replicates: int,
    *,
    columns: int,
    seed: int,
    workers: int | None = None,
    label: str = "Simulating",
) -> list[T]:
    """Call ``task(generator, size)`` for each block and return the results in block order.

    The blocks and their streams depend on `replicates`, `columns` and `seed` alone, so `workers`
    changes the time taken and nothing else. NumPy's floating-point warnings are off inside
    `task`, which must account for values that are not finite.
    """
    # A long run has blocks enough to share out evenly, and larger ones wait less for the GIL.
    long = replicates * columns > 64 * _BLOCK_CELLS
    sizes = block_sizes(replicates, columns, _BLOCK_CELLS * (2 if long else 1))
    threads = min(resolve_workers(workers), len(sizes))

    def run(index: int) -> T:
        with np.errstate(all="ignore"):
            return task(stream(seed, index), sizes[index])

    results = []
    with Progress(replicates, label) as progress:
        for result, size in zip(ordered_map(run, range(len(sizes)), threads), sizes, strict=True):
            results.append(result)
            progress.advance(size)
    return results
