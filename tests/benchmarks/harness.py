"""Shared by the benchmarks. Each `bench_*.py` defines `measure()`, which yields `Ratio`s."""

import time
from typing import NamedTuple


class Ratio(NamedTuple):
    name: str
    value: float
    target: float | None = None
    at_least: bool = True
    detail: str = ""

    @property
    def met(self):
        if self.target is None:
            return True
        return self.value >= self.target if self.at_least else self.value <= self.target


def best_times(*calls, repeats=5):
    """The shortest wall time of each call. The calls alternate, so that load hits them alike."""
    best = [float("inf")] * len(calls)
    for _ in range(repeats):
        for index, call in enumerate(calls):
            started = time.perf_counter()
            call()
            best[index] = min(best[index], time.perf_counter() - started)
    return best
