"""Summaries of an estimator from sums of powers of its errors, which blocks can add up."""

import math
from typing import Any

import numpy as np
import pandas as pd
from numpy.polynomial import polynomial

from pybsgof.numerics import Array

_ORDERS = 9
"""The standard error of the kurtosis takes the eighth moment."""


def power_sums(errors: Array) -> Array:
    """The sums of powers 0 to 8 of each column, of shape (columns, 9). NaN is left out."""
    known = ~np.isnan(errors)
    return (
        polynomial.polyvander(np.where(known, errors, 0.0), _ORDERS - 1) * known[..., None]
    ).sum(0)


def summarize(sums: Array, truth: float, unit: float = 1.0) -> dict[str, float]:
    """Moments with their delta-method standard errors, from errors measured in `unit`."""
    with np.errstate(all="ignore"):
        size, raw = sums[0], sums / sums[0]
        central = np.array(
            [
                sum(math.comb(k, j) * raw[j] * (-raw[1]) ** (k - j) for j in range(k + 1))
                for k in range(_ORDERS)
            ]
        )
        spread = np.sqrt(central[2])
        standard = central / spread ** np.arange(_ORDERS)
        skewness, kurtosis = standard[3:5]

        def error(*influence: float) -> Any:
            square = np.convolve(influence, influence)
            return np.sqrt(square @ standard[: square.size] / (size - 1))

        return {
            "truth": truth,
            "mean": truth + unit * raw[1],
            "bias": unit * raw[1],
            "bias_stderr": unit * spread / np.sqrt(size - 1),
            "variance": unit**2 * central[2] * size / (size - 1),
            "variance_stderr": unit**2 * central[2] * error(-1, 0, 1),
            "mse": unit**2 * raw[2],
            "mse_stderr": unit**2 * np.sqrt((raw[4] - raw[2] ** 2) / (size - 1)),
            "skewness": skewness,
            "skewness_stderr": error(skewness / 2, -3, -1.5 * skewness, 1),
            "kurtosis": kurtosis,
            "kurtosis_stderr": error(kurtosis, -4 * skewness, -2 * kurtosis, 0, 1),
        }


def ranked(rows: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """Rank the methods of one cell, parameter by parameter, on absolute bias and on MSE."""
    table = pd.DataFrame(rows, columns=["parameter", "bias", "mse"])
    ranks = table[["bias", "mse"]].abs().groupby(table["parameter"]).rank(method="min")
    return [
        row | {"bias_rank": bias, "mse_rank": mse}
        for row, (bias, mse) in zip(rows, ranks.to_numpy(), strict=True)
    ]
