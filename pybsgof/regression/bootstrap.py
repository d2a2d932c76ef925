"""The parametric bootstrap of a fitted model: same covariates, same censoring, same estimator."""

import warnings
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from pybsgof.checks import whole_number
from pybsgof.errors import CalibrationWarning, EstimationError
from pybsgof.montecarlo.engine import MAX_RESAMPLES, simulate
from pybsgof.montecarlo.streams import Rng, resolve_seed
from pybsgof.numerics import Array
from pybsgof.regression.block import RegressionBlock
from pybsgof.regression.censoring import draw_block
from pybsgof.regression.data import ModelData
from pybsgof.regression.fitting import BlockFit

_WORRYING_SHARE = 0.02
_MOST_VALUES = 50_000_000


class Resampling(NamedTuple):
    """A user's options for a simulation."""

    n_resamples: int
    rng: Rng
    workers: int | None


class Replicates(NamedTuple):
    """The values of the replicates that have them, with an account of the others."""

    values: Array
    seed: int
    failed: int
    notes: tuple[str, ...]


def resample(
    data: ModelData,
    fit: BlockFit,
    measure: Callable[[RegressionBlock], Array],
    options: Resampling,
    width: int = 1,
    *,
    least: int = 19,
) -> Replicates:
    """Draw from the model and apply `measure`: `width` numbers a sample, NaN without a fit.

    Percentiles of fewer than `least` samples would give a band of hardly any width.
    """
    most = min(MAX_RESAMPLES, _MOST_VALUES // width)
    count = whole_number(options.n_resamples, "n_resamples", least=least, most=most)
    seed = resolve_seed(options.rng)
    x, censoring = data.block.x, data.censoring
    coefficients, alpha = fit.coefficients, fit.alpha[0]

    def task(generator: np.random.Generator, size: int) -> Array:
        block = draw_block(
            x,
            coefficients,
            alpha,
            kernel=fit.kernel,
            censoring=censoring,
            generator=generator,
            size=size,
        )
        return measure(block).reshape(size, width)

    blocks = simulate(
        task, count, columns=x.shape[1], seed=seed, workers=options.workers, label="Refitting"
    )
    values = np.concatenate(blocks)
    values = values[~np.isnan(values).any(axis=-1)]
    failed = count - len(values)
    account = f"{failed:,} of {count:,} simulated samples have no estimate"
    if failed > count / 2:
        raise EstimationError(f"{account}: the data are too few for a bootstrap of this model.")
    note = f"{account}. The result rests on the others, as the data themselves have an estimate."
    if failed > _WORRYING_SHARE * count:
        warnings.warn(note, CalibrationWarning, stacklevel=4)
    return Replicates(values, seed, failed, (note,) if failed else ())
