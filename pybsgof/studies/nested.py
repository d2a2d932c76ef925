"""The route that is always valid: each sample has its own null simulation, as in `gof`."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import partial

import numpy as np

from pybsgof.distributions import Distribution
from pybsgof.errors import PybsgofError
from pybsgof.goodness.calibration import monte_carlo_pvalues
from pybsgof.goodness.entropy import default_window
from pybsgof.goodness.procedure import Procedure
from pybsgof.goodness.testing import run_test
from pybsgof.numerics import Array
from pybsgof.numerics.interrupt import check_interrupt
from pybsgof.numerics.newton import Status
from pybsgof.samples.block import Block
from pybsgof.samples.sample import Sample
from pybsgof.studies import grid
from pybsgof.studies.checkpoint import Arrays
from pybsgof.studies.sets import SetOfTests


def count_rejections(
    test_set: SetOfTests,
    law: Distribution,
    levels: Sequence[float],
    n_resamples: int,
    generator: np.random.Generator,
    size: int,
) -> Arrays:
    """The samples tested, then each test's rejections of shape (levels, 1)."""
    block = test_set.design._record(law, generator, size)
    traits = test_set.design._traits
    declared = bool(traits.hybrid or traits.inspections) and not traits.resolution
    as_drawn = np.full(size, test_set.is_planned or declared)
    if traits.stop is not None and not traits.resolution:  # With no survivor, it reads as complete.
        as_drawn = block.failures < test_set.design.n
    as_drawn &= size > 1  # The resamples of a lone sample may need several blocks, as in `gof`.
    found: list[Array] = []
    for rows, route in (as_drawn, _together), (~as_drawn, _one_by_one):
        if rows.any():
            found += route(test_set, block.rows(np.flatnonzero(rows)), n_resamples, generator)
    pvalues = np.reshape(found, (len(found), len(test_set.tests), 1, 1))
    return np.array(len(found)), *(pvalues <= np.add(levels, 1e-12)[:, None]).sum(axis=0)


def _together(
    test_set: SetOfTests, block: Block, n_resamples: int, generator: np.random.Generator
) -> Iterator[Array]:
    """The p-values of the samples that can be tested, with all their resamples in one block."""
    procedure = test_set.procedure
    (values, status), fitted = procedure.fit_and_score(block)
    if procedure.reduces:
        fitted = procedure.estimator(block).law
    kept = (status == Status.CONVERGED) & grid.in_range(block, procedure.estimator.space)
    if not kept.any():
        return
    parents = np.repeat(np.flatnonzero(kept), n_resamples)
    null = procedure.score(test_set.design._draw(fitted._rows(parents), generator, parents.size))
    nulls = procedure.orient(null.values).reshape(-1, n_resamples, values.shape[-1])
    defined = (null.status != Status.UNDEFINED).reshape(-1, n_resamples)
    columns = [list(test.columns) for test in test_set.tests]
    for observed, own, usable in zip(procedure.orient(values[kept]), nulls, defined, strict=True):
        if usable.any():
            yield np.array(
                [monte_carlo_pvalues(observed[c], own[usable][:, c])[1] for c in columns]
            )


def _one_by_one(
    test_set: SetOfTests, block: Block, n_resamples: int, generator: np.random.Generator
) -> Iterator[Array]:
    """The same where each sample has its own design: `gof` reads its censoring and its ties."""
    for row, seed in enumerate(generator.integers(2**53, size=len(block)).tolist()):
        check_interrupt()
        with suppress(PybsgofError):
            sample = Sample._from_block(block.rows(np.array([row])), test_set.design)
            yield _pvalues(test_set, sample, n_resamples, seed)


def _pvalues(test_set: SetOfTests, sample: Sample, n_resamples: int, seed: int) -> Array:
    """The p-value of each test. Those of one window share a simulation."""
    estimator, design = test_set.procedure.estimator, test_set.design
    usual = next((test.window for test in test_set.tests if test.window), None)
    groups: dict[int | None, dict[int, list[str]]] = {}
    pvalues = np.empty(len(test_set.tests))
    resolution = design._traits.resolution or "auto"
    run = partial(
        run_test,
        sample,
        estimator,
        resolution=resolution,
        n_resamples=n_resamples,
        seed=seed,
        workers=1,
    )
    for index, test in enumerate(test_set.tests):
        by_default = test.name == "combined" and test.window in (
            None,
            default_window(sample.n_failures),
        )
        if by_default and design._traits.resolution:  # Coarse rounding is tested on its cells.
            pvalues[index] = run().pvalue
            continue
        # What "combined" joins depends on the censoring that this very sample shows.
        parts = Procedure.of(estimator, sample.design, test.name.split("+")).parts
        groups.setdefault(test.window or usual, {})[index] = [part.name for part in parts]
    for window, members in groups.items():
        names = list(dict.fromkeys(name for own in members.values() for name in own))
        result = run(statistic=names, window=window)
        observed = result._procedure.orient(result.table["statistic"].to_numpy())
        null = result._procedure.orient(result._null_parts)
        for index, own in members.items():
            columns = [names.index(name) for name in own]
            pvalues[index] = monte_carlo_pvalues(observed[columns], null[:, columns])[1]
    return pvalues
