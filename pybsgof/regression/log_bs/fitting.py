"""Maximum likelihood for every row of a block."""

from dataclasses import dataclass

import numpy as np

from pybsgof.distributions.kernels import Kernel
from pybsgof.numerics import Array
from pybsgof.numerics.newton import Status, symmetric_eigen
from pybsgof.regression.log_bs.block import RegressionBlock, Standardized, standardize
from pybsgof.regression.log_bs.search import Maximum, least_squares_start, maximise, restart, units
from pybsgof.regression.log_bs.terms import score_and_information

_ROUNDING = 1e-12
"""An alpha below this share of the log-times is rounding error: the fit is perfect."""
_FLAT = 1e-6
"""Less curvature than this for each failure is a likelihood levelling off, not a maximum."""


@dataclass(frozen=True)
class LogBSFit:
    """The fits of a block's rows. Where `status` is not CONVERGED, the numbers are NaN.

    Attributes
    ----------
    standardized : Standardized
        The data, in the coordinates of the search.
    point : ndarray, shape (rows, p + 1)
        The standardized coefficients and log alpha.
    axes : ndarray, shape (rows, p + 1, p + 1)
        A matrix that, times its transpose, is the covariance of `point`.
    loglik : ndarray
        The log-likelihood of the log-times.
    status : ndarray of Status
        LIMIT where the likelihood levels off or rises for ever as a parameter grows, as with a
        group without failures. UNDEFINED for a design without full rank, no more failures than
        coefficients, or a perfect fit.
    perfect : ndarray of bool
        Where the likelihood has no bound as alpha falls to zero.
    reached : ndarray
        Where each search ended, even short of a maximum, with the block's own coefficients.
    """

    standardized: Standardized
    kernel: Kernel
    point: Array
    axes: Array
    loglik: Array
    status: Array
    perfect: Array
    reached: Array

    @property
    def converged(self) -> Array:
        """Whether each row has a verified maximum."""
        return self.status == Status.CONVERGED

    @property
    def alpha(self) -> Array:
        """The shape of each row."""
        return np.exp(self.point[:, -1])


def fit_block(block: RegressionBlock, kernel: Kernel) -> LogBSFit:
    """Fit the model to each row of `block`, which must have more units than columns."""
    with np.errstate(all="ignore"):
        standardized = standardize(block)
        data = standardized.block
        floor = np.log(_ROUNDING * np.maximum(np.abs(block.y).max(axis=-1), 1.0))
        start = least_squares_start(data)
        perfect = start[:, -1] < floor
        start[perfect | ~standardized.full_rank | (data.failures <= data.x.shape[-1])] = np.nan
        maximum = maximise(data, kernel, start, hold_alpha=False)
        restart(data, kernel, maximum, hold_alpha=False)
        perfect |= maximum.point[:, -1] < floor
        maximum.status[perfect] = Status.UNDEFINED
        axes = _verify(data, kernel, maximum)
        reached = np.column_stack(
            [standardized.restore(maximum.point[:, :-1]), maximum.point[:, -1]]
        )
    for array in (maximum.point, maximum.loglik, axes):
        array[maximum.status != Status.CONVERGED] = np.nan
    return LogBSFit(
        standardized, kernel, maximum.point, axes, maximum.loglik, maximum.status, perfect, reached
    )


def _verify(block: RegressionBlock, kernel: Kernel, maximum: Maximum) -> Array:
    """Mark the maxima that are too flat to be maxima, and return roots of the covariances."""
    unit = units(maximum.point)
    information = score_and_information(block, kernel, maximum.point)[1]
    information *= unit[:, :, None] * unit[:, None]
    finite = np.isfinite(information.sum(axis=(1, 2)))
    curvature, vectors = symmetric_eigen(np.where(finite[:, None, None], information, 0.0))
    flat = finite & (np.abs(curvature).min(axis=-1) < _FLAT * block.failures)
    maximum.status[(maximum.status == Status.CONVERGED) & (curvature.min(axis=-1) <= 0)] = (
        Status.STALLED
    )
    maximum.status[flat & (maximum.status != Status.UNDEFINED)] = Status.LIMIT
    return unit[:, :, None] * vectors / np.sqrt(curvature)[:, None]
