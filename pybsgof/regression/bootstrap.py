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
from pybsgof.numerics.newton import Status
from pybsgof.regression.block import RegressionBlock
from pybsgof.regression.censoring import Censoring, draw_block
from pybsgof.regression.data import ModelData
from pybsgof.regression.fitting import BlockFit, fit_block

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
    lost: int
    at_limit: int
    """Those of the `lost` in which the likelihood rises for ever."""
    notes: tuple[str, ...]


def resample(
    data: ModelData,
    fit: BlockFit,
    measure: Callable[[BlockFit], Array],
    options: Resampling,
    width: int = 1,
    *,
    least: int,
    censoring: Censoring | None = None,
    record: Callable[[RegressionBlock], RegressionBlock] = lambda block: block,
) -> Replicates:
    """Draw from the model, `record` and refit, and `measure`: `width` numbers a sample, or NaN.

    The `censoring` is by default that of the data. `least` is the fewest samples that serve.
    """
    most = min(MAX_RESAMPLES, _MOST_VALUES // width)
    count = whole_number(options.n_resamples, "n_resamples", least=least, most=most)
    seed = resolve_seed(options.rng)
    x, censoring = data.block.x, censoring or data.censoring
    coefficients, alpha = fit.coefficients, fit.alpha[0]

    def task(generator: np.random.Generator, size: int) -> tuple[Array, Array]:
        block = draw_block(
            x,
            coefficients,
            alpha,
            kernel=fit.kernel,
            censoring=censoring,
            generator=generator,
            size=size,
        )
        refit = fit_block(record(block), fit.kernel)
        return measure(refit).reshape(size, width), refit.status

    blocks = simulate(
        task, count, columns=x.shape[1], seed=seed, workers=options.workers, label="Refitting"
    )
    values, status = map(np.concatenate, zip(*blocks, strict=True))
    values = values[~np.isnan(values).any(axis=-1)]
    lost, at_limit = count - len(values), int(np.count_nonzero(status == Status.LIMIT))
    account = f"{lost:,} of {count:,} simulated samples have no estimate"
    if lost > count / 2:
        raise EstimationError(f"{account}: the data are too few for a bootstrap of this model.")
    note = f"{account}. The result rests on the others, as the data themselves have an estimate."
    if lost > _WORRYING_SHARE * count:
        warnings.warn(note, CalibrationWarning, stacklevel=4)
    return Replicates(values, seed, lost, at_limit, (note,) if lost else ())
