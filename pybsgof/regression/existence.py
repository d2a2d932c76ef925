"""Says why a model has no estimate."""

import numpy as np

from pybsgof.errors import DataError, EstimationError
from pybsgof.numerics import Array
from pybsgof.numerics.newton import Status
from pybsgof.regression.block import RANK_TOLERANCE, triangle
from pybsgof.regression.data import ModelData
from pybsgof.regression.fitting import BlockFit
from pybsgof.regression.formulas.columns import listing, name_rows


def require_enough_failures(data: ModelData) -> None:
    """Raise unless there are more failures than coefficients."""
    failures, size = int(data.event.sum()), data.x.shape[1]
    if failures <= size:
        raise EstimationError(
            f"Too few failures: this model needs at least {size + 1}, one for each coefficient "
            f"and one for the shape, and the data have {failures}."
        )


def require_estimate(data: ModelData, fit: BlockFit) -> None:
    """Raise, with the cause, unless the only row of `fit` converged."""
    if fit.converged[0]:
        return
    names = data.x.columns
    if not fit.standardized.full_rank[0]:
        involved = names[_dependence(data.x.to_numpy())[0]]
        fault = "is zero in every row" if len(involved) == 1 else "are linearly dependent"
        raise DataError(
            f"The design matrix is rank deficient: {listing(involved)} {fault}, so the "
            "coefficients cannot be told apart. Remove a term, or merge categories."
        )
    if fit.perfect[0]:
        raise EstimationError(
            "The fit is perfect: the failures, or for a heavy-tailed kernel most of them, lie "
            "exactly on the regression surface, so the likelihood has no bound as alpha falls to 0."
        )
    chosen, direction = _dependence(data.x.to_numpy()[data.event])
    if chosen.any():
        reach = np.abs(data.x.to_numpy() @ direction)
        rows = name_rows(data.x.index, ~data.event & (reach > 1e-8 * reach.max()))
        raise EstimationError(
            f"A group has no failures ({rows}), so the data set no limit to its life and "
            f"{listing(names[chosen])} cannot be estimated. Merge the group with another, leave "
            "it out, or describe it by a numeric covariate."
        )
    if fit.status[0] == Status.LIMIT:
        raise EstimationError(
            "No finite estimate exists: the likelihood keeps rising as alpha and the median life "
            "grow together. This happens when few units failed and their times are widely spread."
        )
    raise EstimationError(
        "No maximum of the likelihood was found. Look for times that are wrong by many orders of "
        "magnitude, or fit fewer terms or a kernel with lighter tails."
    )


def _dependence(x: Array) -> tuple[Array, Array]:
    """The columns of the first linear dependence in `x`, if any, and the weights that show it."""
    upper = triangle(x)
    size = np.abs(upper).max(axis=0)
    weights = np.zeros(x.shape[1])
    for j in np.flatnonzero(np.abs(np.diag(upper)) <= RANK_TOLERANCE * size)[:1]:
        weights[:j], weights[j] = np.linalg.solve(upper[:j, :j], upper[:j, j]), -1.0
        return (np.abs(weights) * size > 1e-8 * size[j]) | (np.arange(size.size) == j), weights
    return weights != 0, weights
