"""Tables of a regression's quantiles, reliabilities and mean lives at given covariates."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from pybsgof.errors import DataError
from pybsgof.estimation.intervals.table import Request, interval_table
from pybsgof.estimation.targets import Means, Quantiles, Reliabilities
from pybsgof.numerics import Array
from pybsgof.regression.data import ModelData, standardized
from pybsgof.regression.estimator import RegressionFit
from pybsgof.regression.formulas.frame import Predictor
from pybsgof.samples.units import group_numbers


def prediction_table(
    data: ModelData,
    fit: RegressionFit,
    new: Any,
    target: Quantiles | Reliabilities | Means,
    label: str | None,
    request: Request,
) -> pd.DataFrame:
    """Intervals for each component of `target` at each unit of `new`.

    With a `label`, the components form a further level of the index.
    """
    points, sides = target.points, data._at(new)
    if not 0 < points.size == np.unique(points).size:
        raise DataError(f"{label} must be a number, or a sequence of different numbers.")
    x = standardized(fit.estimator.space.predictors, sides)
    groups = group_numbers(x[0])  # Units with equal covariates share their limits.
    distinct = x[:, np.unique(groups, return_index=True)[1]]
    every = replace(
        target, points=np.tile(points, distinct.shape[1]), x=distinct.repeat(points.size, axis=1)
    )
    found = interval_table(fit, every, request)
    index = sides[0].x.index
    if label is not None:
        pairs = [index.to_flat_index().repeat(points.size), np.tile(points, len(index))]
        index = pd.MultiIndex.from_arrays(pairs, names=[index.name or "row", label])
    rows = (groups[:, None] * points.size + np.arange(points.size)).ravel()
    table = found.iloc[rows].set_axis(index)
    notes = (*found.attrs["notes"], *_extrapolation(data, fit, sides, x[0]))
    table.attrs = found.attrs | {"notes": notes}
    return table


def _extrapolation(
    data: ModelData, fit: RegressionFit, sides: Sequence[Predictor], x: Array
) -> Iterator[str]:
    outside = np.zeros(len(x), dtype=bool)
    for predictor, known, side in zip(
        fit.estimator.space.predictors, data._sides, sides, strict=True
    ):
        farthest = np.linalg.norm(fit.block.x[0, :, predictor.columns], axis=-1).max()
        outside |= np.hypot.reduce(np.abs(x[:, predictor.columns]), axis=-1) > farthest * (1 + 1e-6)
        low, high, own = known.x.min().to_numpy(), known.x.max().to_numpy(), side.x.to_numpy()
        slack = 1e-9 * (high - low)  # Leverage misses the short side of a lopsided design.
        outside |= ((own < low - slack) | (own > high + slack)).any(axis=-1)
    if outside.any():
        yield (
            f"The covariates of {outside.sum():,} of {len(x):,} rows lie beyond those of the data. "
            "The intervals assume that the model still holds there."
        )
