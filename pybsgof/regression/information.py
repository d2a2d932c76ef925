"""The expected information on a regression's parameters, and information criteria."""

import itertools
import math
from typing import NamedTuple, Self

import numpy as np

from pybsgof.errors import DataError
from pybsgof.estimation.likelihood import cov_factor_of
from pybsgof.numerics import Array
from pybsgof.numerics.quadrature import exponential_mean
from pybsgof.regression.likelihood import UnitCoordinates
from pybsgof.regression.linear import LinearModel
from pybsgof.samples.designs import Traits
from pybsgof.samples.units import UnitBlock, group_numbers

_RUN = 2**9
_STENCIL = ((1, 2 / 3), (2, -1 / 12))


class Criteria(NamedTuple):
    """A log-likelihood with Akaike's and Schwarz's criteria."""

    loglik: float
    aic: float
    bic: float

    @classmethod
    def _of(cls, loglik: float, parameters: int, n: int) -> Self:
        return cls(loglik, 2 * parameters - 2 * loglik, parameters * math.log(n) - 2 * loglik)

    @property
    def sic(self) -> float:
        """Another name for `bic`."""
        return self.bic


def expected_cov_factor(
    space: LinearModel, point: Array, block: UnitBlock, traits: Traits
) -> Array:
    """From the Fisher information. Type II censoring counts as a stop at a fixed time.

    It is the expected sum, over failures, of the outer product of the gradient of the log-hazard.
    """
    if traits.intervals or traits.entry or not (traits.single_stop or traits.stop is not None):
        raise DataError(
            "The expected information needs each unit's censoring time, which randomly censored "
            "data do not give for the failures. Use the observed information."
        )
    assert block.x is not None
    stop, groups = np.inf if traits.complete else block.left.max(), group_numbers(block.x[0])
    x, count = (
        block.x[:, np.unique(groups, return_index=True)[1]],
        np.bincount(groups, block.weight[0]),
    )
    unit, information = space.unit(point), np.zeros((1, *[point.shape[-1]] * 2))
    for first in range(0, count.size, _RUN):
        units = UnitCoordinates(space, point, unit, x[:, first : first + _RUN])
        for (i, j), mean in _mean_products(units, stop).items():
            units.add(information, (i, j), mean * count[first : first + _RUN])
    axes = unit[:, :, None] * np.eye(point.shape[-1])
    return cov_factor_of(axes @ information @ axes, axes)


def _mean_products(units: UnitCoordinates, stop: float) -> dict[tuple[int, int], Array]:
    law = units.moved(0)
    pairs = list(itertools.combinations_with_replacement(range(len(units.steps)), 2))

    def products(hazard: Array) -> Array:
        time = law.inverse_cumulative_hazard(hazard)
        slopes = [
            sum(
                w * (units.moved(k, i).log_hazard(time) - units.moved(-k, i).log_hazard(time))
                for k, w in _STENCIL
            )
            / step
            for i, step in enumerate(units.steps)
        ]
        values = np.concatenate([slopes[i] * slopes[j] for i, j in pairs], axis=-2)
        return np.where(np.isfinite(values), values, 0.0)

    end = np.broadcast_to(law.cumulative_hazard(stop), units.predictions[0].shape)
    return dict(
        zip(pairs, exponential_mean(products, np.zeros(end.shape), end)[:, None], strict=True)
    )
