"""Says why a model has no estimate."""

from typing import NoReturn

import numpy as np

from pybsgof.errors import EstimationError, NoMaximumError
from pybsgof.numerics.newton import Status
from pybsgof.regression.data import ModelData
from pybsgof.regression.estimator import RegressionFit
from pybsgof.regression.formulas.columns import listing, name_rows
from pybsgof.regression.matrices import dependence


def refuse(data: ModelData, fit: RegressionFit, status: int) -> NoReturn:
    """Raise the error that names why the only search of `fit` did not converge."""
    space, failures = fit.estimator.space, int(fit.block.failures[0])
    if failures < len(space.free):
        raise EstimationError(
            f"Too few failures: this model needs at least {len(space.free)}, one for each "
            f"parameter, and the data have {failures}."
        )
    failed = data.event
    x, names = data.x.to_numpy(), data.x.columns
    if fit.adjusted is not None:
        perfect = fit.adjusted.likelihood.fit.perfect[0]
    else:
        perfect = fit.estimator.likelihood(fit.block).perfect(fit.point)[0]
    if perfect and len(space.predictors) == 1:
        raise EstimationError(
            "The fit is perfect: the failures, or for a heavy-tailed kernel most of them, lie "
            "exactly on the regression surface, so the likelihood has no bound as the scatter "
            "falls to 0."
        )
    chosen, direction = dependence(x[failed])
    if chosen.any():
        reach = np.abs(x @ direction)
        rows = name_rows(data.x.index, ~failed & (reach > 1e-8 * reach.max()))
        raise EstimationError(
            f"A group has no failures ({rows}), so these data give no limit for its life and "
            f"{listing(names[chosen])} cannot be estimated. Merge the group with another, leave "
            "it out, or describe it by a numeric covariate."
        )
    if len(space.predictors) > 1:
        raise EstimationError(
            f"These data cannot determine the formula for {space.predictors[1].parameter}: the "
            "likelihood has no maximum. Each of its terms needs failures at several different "
            "times. Simplify that formula, or merge groups."
        )
    if status == Status.LIMIT:
        raise NoMaximumError(
            "No finite estimate exists: the likelihood keeps rising as the scatter and the median "
            "life grow together, or toward another limit of the family. This happens when few "
            "units failed and their times are widely spread."
        )
    raise NoMaximumError(
        "No maximum of the likelihood was found. Look for times that are wrong by many orders of "
        "magnitude, or fit fewer terms, another family or a kernel with lighter tails."
    )
