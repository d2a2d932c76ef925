"""Censors complete lifetimes, for trying a regression on a shorter test."""

from typing import Any

import numpy as np

from pybsgof.checks import require, vector, whole_number
from pybsgof.numerics import Array
from pybsgof.samples.designs import keep_shortest


def censor_type2(time: Any, failures: int) -> tuple[Array, Array]:
    """Censor complete lifetimes as if the test had stopped at a given failure.

    Parameters
    ----------
    time : array_like
        The lifetimes, in any order.
    failures : int
        How many of the shortest stay failures. Of tied times, the first ones do.

    Returns
    -------
    time, event : ndarray
        In the order given, so each unit keeps its covariates. `event` is 1 for a failure.

    Examples
    --------
    >>> censor_type2([30, 10, 50, 20], 2)
    (array([20., 10., 20., 20.]), array([0, 1, 0, 1]))
    """
    time = vector(time, "time")
    require(np.isfinite(time), time, "time", "every time must be a finite number")
    time, failed = keep_shortest(time, whole_number(failures, "failures", most=time.size))
    return time, failed.astype(int)
