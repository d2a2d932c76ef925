"""The likelihood-ratio test that several groups share one distribution.

Each group is simulated under its own design, from the fit to all groups together. Like the data, a
simulated group counts only if it has an estimate. The groups are independent, so each is drawn
again by itself until it has one.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from pybsgof.checks import whole_number
from pybsgof.estimation.methods import Estimator
from pybsgof.estimation.result import Fit
from pybsgof.goodness.calibration import at_least
from pybsgof.montecarlo.engine import MAX_RESAMPLES, simulate
from pybsgof.montecarlo.resampling import Resampling
from pybsgof.montecarlo.streams import resolve_seed
from pybsgof.numerics import Array
from pybsgof.numerics.newton import Status
from pybsgof.samples.block import Block
from pybsgof.samples.units import AnyBlock, UnitBlock

_SURPLUS = (1.1, 4, 32)
"""How many times the needed samples of a group are drawn, in each attempt."""


class Homogeneity(NamedTuple):
    """The outcome of the test. `n_resamples` is 0 if the p-value is not a simulated one."""

    statistic: float = np.nan
    df: int = 0
    pvalue: float = np.nan
    n_resamples: int = 0
    seed: int | None = None
    notes: tuple[str, ...] = ()
    caution: str | None = None


def _side_by_side(arrays: Sequence[Any], shapes: Sequence[Array], absent: float) -> Array:
    rows = max(map(len, shapes))
    return np.hstack(
        [
            np.broadcast_to(absent if array is None else array, (rows, like.shape[-1]))
            for array, like in zip(arrays, shapes, strict=True)
        ]
    )


def joined(blocks: Sequence[Any]) -> AnyBlock:
    """The units of several blocks together, sample by sample."""
    if all(type(block) is Block for block in blocks):
        times = [block.time for block in blocks]
        time = np.hstack(times)
        if all(block.complete for block in blocks):
            return Block(np.sort(time, axis=-1))
        failed = _side_by_side([block.failed for block in blocks], times, 1.0)
        withdrawn = _side_by_side([block.withdrawn for block in blocks], times, 0.0)
        order = np.lexsort((failed == 0, time), axis=-1)
        return Block(*(np.take_along_axis(a, order, axis=-1) for a in (time, failed, withdrawn)))
    units = [block if isinstance(block, UnitBlock) else UnitBlock.of(block) for block in blocks]
    left = [np.broadcast_to(part.left, (len(part), part.left.shape[-1])) for part in units]
    right = [part.left if part.right is None else part.right for part in units]
    entry = [part.entry for part in units]
    return UnitBlock(
        np.hstack(left),
        _side_by_side(right, left, np.nan),
        _side_by_side([part.count for part in units], left, 1.0),
        None if all(ages is None for ages in entry) else _side_by_side(entry, left, -np.inf),
    )


def _fitted_draws(
    fit: Fit, common: Any, generator: np.random.Generator, size: int
) -> tuple[Any, Array, float]:
    """Up to `size` samples of a group that have estimates, their log-likelihoods, and the share."""
    for surplus in _SURPLUS:
        block = fit.sample.design._draw(common, generator, int(surplus * size) + 4)
        found, status = fit._estimator(block)
        rows = np.flatnonzero(status == Status.CONVERGED)
        if rows.size >= size:
            break
    return block.rows(rows[:size]), block.loglik(found)[rows[:size]], rows.size / len(block)


def homogeneity(fits: Sequence[Fit], estimator: Estimator, options: Resampling) -> Homogeneity:
    """Test that the samples of `fits` come from one member of their family."""
    count = whole_number(options.n_resamples, "n_resamples", most=MAX_RESAMPLES)
    seed, free = resolve_seed(options.rng), len(estimator.space.free)
    if len(fits) < 2 or not free:
        return Homogeneity(notes=("The test of one common distribution needs two fitted groups.",))
    together = Estimator(estimator.space, "mle", least=1)

    def ratio(blocks: Sequence[Any], separate: Any) -> tuple[Array, Any]:
        block = joined(blocks)
        with np.errstate(all="ignore"):
            found, status = together(block)
            value = np.maximum(2 * (separate - block.loglik(found)), 0.0)
        return np.where(status == Status.UNDEFINED, np.nan, value), found

    observed, found = ratio([fit.sample._block for fit in fits], sum(fit.loglik for fit in fits))
    if np.isnan(observed[0]):
        return Homogeneity(notes=("The groups have no estimate in common, so there is no test.",))
    common = found._unchecked({key: np.ravel(value)[0] for key, value in found.params.items()})
    result = Homogeneity(float(observed[0]), free * (len(fits) - 1))

    def task(generator: np.random.Generator, size: int) -> tuple[Array, float]:
        blocks, logliks, shares = zip(
            *(_fitted_draws(fit, common, generator, size) for fit in fits), strict=True
        )
        rows = np.arange(min(map(len, logliks)))
        if not rows.size:
            return np.empty(0), min(shares)
        separate = sum(loglik[rows] for loglik in logliks)
        return ratio([block.rows(rows) for block in blocks], separate)[0], min(shares)

    if not all(fit.sample.design._traits.parametric for fit in fits):
        return _approximate(result, "this design cannot be simulated")
    columns = sum(fit.sample.design._columns_under(common) for fit in fits)
    parts = simulate(task, count, columns=columns, seed=seed, workers=options.workers)
    null = np.concatenate([values for values, _ in parts])
    null, share = null[~np.isnan(null)], np.mean([share for _, share in parts])
    if null.size < count / 10:
        return _approximate(result, "few simulated samples had an estimate in every group")
    notes = []
    if share < 0.95:
        notes.append(
            "Under one common distribution, a group has no estimate in up to "
            f"{100 - 100 * share:.0f} % of samples. The p-value is that among samples in which "
            "every group has one."
        )
    if null.size < count:
        notes.append(f"{count - null.size:,} of {count:,} simulated samples had no estimate.")
    pvalue = float(1 + at_least(observed, null)[0]) / (1 + null.size)
    return result._replace(pvalue=pvalue, n_resamples=null.size, seed=seed, notes=tuple(notes))


def _approximate(result: Homogeneity, reason: str) -> Homogeneity:
    caution = (
        f"The p-value is from the chi-squared distribution, because {reason}. With few failures "
        "it is too small."
    )
    pvalue = float(special.chdtrc(result.df, result.statistic))
    return result._replace(pvalue=pvalue, notes=(caution,), caution=caution)
