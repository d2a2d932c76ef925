"""Maximum likelihood for every row of a block."""

from dataclasses import dataclass

import numpy as np

from pybsgof.distributions.kernels import Kernel
from pybsgof.numerics import Array
from pybsgof.numerics.newton import Status, symmetric_eigen
from pybsgof.regression.block import RegressionBlock, Standardized, standardize
from pybsgof.regression.likelihood import score_and_information
from pybsgof.regression.search import Peak, climb, least_squares_start, restart, units

_ROUNDING = 1e-12
"""An alpha below this share of the log-times is rounding error: the fit is perfect."""
_FLAT = 1e-6
"""Less curvature than this for each failure is a likelihood levelling off, not a maximum."""


@dataclass(frozen=True)
class BlockFit:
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
    """

    standardized: Standardized
    kernel: Kernel
    point: Array
    axes: Array
    loglik: Array
    status: Array
    perfect: Array

    @property
    def converged(self) -> Array:
        """Whether each row has a verified maximum."""
        return self.status == Status.CONVERGED

    @property
    def coefficients(self) -> Array:
        """The coefficients of the block's own columns, of shape (rows, p)."""
        return self.standardized.restore(self.point[:, :-1])

    @property
    def alpha(self) -> Array:
        """The shape of each row."""
        return np.exp(self.point[:, -1])

    @property
    def estimates(self) -> Array:
        """The coefficients and then alpha, of shape (rows, p + 1)."""
        return np.column_stack([self.coefficients, self.alpha])

    @property
    def root(self) -> Array:
        """A matrix that, times its transpose, is the inverse observed information."""
        location = self.standardized.transform @ self.axes[:, :-1]
        return np.concatenate([location, self.alpha[:, None, None] * self.axes[:, -1:]], axis=1)

    @property
    def stderr(self) -> Array:
        """The standard errors of `estimates`."""
        return np.hypot.reduce(self.root, axis=-1)


def fit_block(block: RegressionBlock, kernel: Kernel) -> BlockFit:
    """Fit the model to each row of `block`, which must have more units than columns."""
    with np.errstate(all="ignore"):
        standardized = standardize(block)
        data = standardized.block
        floor = np.log(_ROUNDING * np.maximum(np.abs(block.y).max(axis=-1), 1.0))
        start = least_squares_start(data)
        perfect = start[:, -1] < floor
        start[perfect | ~standardized.full_rank | (data.failures <= data.x.shape[-1])] = np.nan
        peak = climb(data, kernel, start, hold_alpha=False)
        restart(data, kernel, peak, hold_alpha=False)
        perfect |= peak.point[:, -1] < floor
        peak.status[perfect] = Status.UNDEFINED
        axes = _verify(data, kernel, peak)
    for array in (peak.point, peak.loglik, axes):
        array[peak.status != Status.CONVERGED] = np.nan
    return BlockFit(standardized, kernel, peak.point, axes, peak.loglik, peak.status, perfect)


def _verify(block: RegressionBlock, kernel: Kernel, peak: Peak) -> Array:
    """Mark the peaks that are too flat to be maxima, and return roots of the covariances."""
    unit = units(peak.point)
    information = score_and_information(block, kernel, peak.point)[1]
    information *= unit[:, :, None] * unit[:, None]
    finite = np.isfinite(information.sum(axis=(1, 2)))
    curvature, vectors = symmetric_eigen(np.where(finite[:, None, None], information, 0.0))
    flat = finite & (np.abs(curvature).min(axis=-1) < _FLAT * block.failures)
    peak.status[(peak.status == Status.CONVERGED) & (curvature.min(axis=-1) <= 0)] = Status.STALLED
    peak.status[flat & (peak.status != Status.UNDEFINED)] = Status.LIMIT
    return unit[:, :, None] * vectors / np.sqrt(curvature)[:, None]
