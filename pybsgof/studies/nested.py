"""The route that is always valid: run the user's own test, simulation and all, on each sample."""

from collections.abc import Iterator, Sequence

import numpy as np

from pybsgof.distributions import Distribution
from pybsgof.errors import PybsgofError
from pybsgof.goodness.calibration import monte_carlo_pvalues
from pybsgof.goodness.procedure import Procedure
from pybsgof.goodness.testing import run_test
from pybsgof.numerics import Array
from pybsgof.numerics.interrupt import check_interrupt
from pybsgof.samples.designs import Design
from pybsgof.samples.rounding import Rounded
from pybsgof.samples.sample import Sample
from pybsgof.studies import grid
from pybsgof.studies.battery import Battery
from pybsgof.studies.runner import Arrays


def users_samples(
    design: Design, law: Distribution, generator: np.random.Generator, size: int
) -> Iterator[tuple[Sample, int]]:
    """Samples as a user enters them, each with a seed. Those that are refused are left out."""
    block = grid.observe(design, law, generator, size)
    for row, seed in enumerate(generator.integers(2**53, size=size).tolist()):
        check_interrupt()
        try:
            sample = Sample._from_block(block.rows(np.array([row])), design)
        except PybsgofError:
            continue
        yield sample, seed


def count_rejections(
    battery: Battery,
    law: Distribution,
    levels: Sequence[float],
    n_resamples: int,
    generator: np.random.Generator,
    size: int,
) -> Arrays:
    """The samples tested, then each test's rejections of shape (levels, 1)."""
    tested, rejected = 0, np.zeros((len(battery.tests), len(levels), 1), dtype=int)
    for sample, seed in users_samples(battery.design, law, generator, size):
        try:
            pvalues = _pvalues(battery, sample, n_resamples, seed)
        except PybsgofError:
            continue
        tested += 1
        rejected[:, :, 0] += pvalues[:, None] <= np.add(levels, 1e-12)
    return np.array(tested), *rejected


def _pvalues(battery: Battery, sample: Sample, n_resamples: int, seed: int) -> Array:
    """The p-value of each test. Those of one window share a simulation."""
    estimator, design = battery.procedure.estimator, battery.design
    usual = next((test.window for test in battery.tests if test.window), None)
    groups: dict[int | None, dict[int, list[str]]] = {}
    for index, test in enumerate(battery.tests):
        # What "combined" joins depends on the censoring that this very sample shows.
        parts = Procedure.of(estimator, sample.design, test.name.split("+")).parts
        groups.setdefault(test.window or usual, {})[index] = [part.name for part in parts]
    pvalues = np.empty(len(battery.tests))
    for window, members in groups.items():
        names = list(dict.fromkeys(name for own in members.values() for name in own))
        result = run_test(
            sample,
            estimator,
            statistic=names,
            window=window,
            resolution=design.resolution if isinstance(design, Rounded) else "auto",
            n_resamples=n_resamples,
            seed=seed,
            workers=1,
        )
        observed = result._procedure.orient(result.table["statistic"].to_numpy())
        null = result._procedure.orient(result._null_parts)
        for index, own in members.items():
            columns = [names.index(name) for name in own]
            pvalues[index] = monte_carlo_pvalues(observed[columns], null[:, columns])[1]
    return pvalues
