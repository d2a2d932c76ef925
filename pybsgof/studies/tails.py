"""`extreme_value_power`: how often the tests of the extreme value condition reject."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from pybsgof.checks import choose, whole_number
from pybsgof.distributions import Distribution
from pybsgof.montecarlo.streams import Rng
from pybsgof.samples.designs import MAX_ROWS
from pybsgof.studies import grid
from pybsgof.studies.checkpoint import Arrays, StudyRows
from pybsgof.studies.runner import Job, Path, Runner, run_study
from pybsgof.systems.indices import EXTREMES
from pybsgof.systems.tail_statistics import condition_tests, largest


def extreme_value_power(
    law: Any,
    *,
    n: Any,
    k: Any,
    statistic: str = "auto",
    extreme: str = "max",
    shift: bool = False,
    level: Any = 0.05,
    replicates: int = 10_000,
    rng: Rng = None,
    workers: int | None = None,
    executor: Any = None,
    checkpoint: Path = None,
) -> pd.DataFrame:
    """Simulate `systems.extreme_value_test`, as Reis (2011) does in section 3.4.2.

    For a distribution in a domain of attraction, such as a system of the usual components, the
    power is the size of the test.

    Parameters
    ----------
    law : Distribution, list or dict
        The distribution of the observed lifetimes, usually a system.
    n : int or list
        The number of lifetimes in a sample.
    k, statistic, extreme, shift
        As in `systems.extreme_value_test`; `k` may be a list.
    level, replicates, rng, workers, executor, checkpoint
        As in `power`.

    Returns
    -------
    DataFrame
        Columns ``law, n, k, statistic, level, power, stderr, replicates, failed``. A sample that
        cannot be tested counts as not rejected.

    Examples
    --------
    >>> import pybsgof as bg
    >>> system = bg.systems.parallel_series(bg.Weibull(2), n=20, l=10)
    >>> table = extreme_value_power(system, n=200, k=20, statistic="e", replicates=500, rng=1)
    >>> table.power.item() < 0.1
    True
    """
    laws, levels, replicates = grid.laws(law, "law"), grid.levels(level), grid.count(replicates)
    sizes = grid.each(n, "n", lambda value: whole_number(value, "n", least=4, most=MAX_ROWS))
    ks = grid.each(k, "k", lambda value: whole_number(value, "k", least=3, most=min(sizes) - 1))
    statistic = choose(statistic, ("auto", "e", "t"), "statistic")
    extreme, shift = choose(extreme, EXTREMES, "extreme"), grid.flag(shift, "shift")
    measure = partial(_count, ks, statistic, extreme, shift, levels)
    cells = [(label, size) for label in laws for size in sizes]
    jobs = [
        Job(f"tails: {label}: {size}", partial(measure, laws[label], size), replicates, size)
        for label, size in cells
    ]
    arguments = {
        "law": laws,
        "n": sizes,
        "k": ks,
        "statistic": statistic,
        "extreme": extreme,
        "shift": shift,
        "level": levels,
        "replicates": replicates,
    }

    def study(runner: Runner) -> StudyRows:
        found = runner.run(jobs, "Testing")
        rows = [
            {"law": label, "n": size, "k": top, "statistic": statistic, "level": tail}
            | dict(zip(("power", "stderr"), grid.rate(hits, replicates), strict=True))
            | {"replicates": replicates, "failed": int(failed)}
            for (label, size), counts in zip(cells, found, strict=True)
            for top, (failed, *by_level) in zip(ks, counts, strict=True)
            for tail, hits in zip(levels, by_level, strict=True)
        ]
        consequence = (
            "could not be tested (the E test needs a positive threshold, or shifted times), and "
            "count as not rejected"
        )
        return rows, grid.failure_notes(rows, consequence)

    return run_study("extreme_value_power", study, arguments, rng, workers, executor, checkpoint)


def _count(
    ks: Sequence[int],
    statistic: str,
    extreme: str,
    shift: bool,
    levels: Sequence[float],
    law: Distribution,
    n: int,
    generator: np.random.Generator,
    size: int,
) -> Arrays:
    """For each k, the samples without a test and then the rejections at each level."""
    block = law.draw(generator, (size, n))
    top = largest(block if extreme == "max" else -block, max(ks), shift=shift)
    tests = [condition_tests(top[:, : k + 1], statistic) for k in ks]
    return tuple(
        np.sum([np.isnan(test.statistic), *map(test.reject, levels)], axis=-1) for test in tests
    )
