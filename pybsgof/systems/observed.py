"""Observed system lifetimes: the extreme value condition, and the extreme value index."""

import math
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from pybsgof.checks import choose, probability, whole_number
from pybsgof.errors import DataError, EstimationError
from pybsgof.numerics import Array
from pybsgof.samples.coerce import as_sample
from pybsgof.syntax import in_command, option
from pybsgof.systems.indices import EXTREMES
from pybsgof.systems.tail_results import ExtremeValueIndex, ExtremeValueTest
from pybsgof.systems.tail_statistics import condition_tests, excess_fit, largest, moment_index

_LEAST_K = 3
_PATH_POINTS = 100
_STATISTICS = ("auto", "e", "t")
ROUNDING_CAVEAT = (
    "Rounding distorts the index, and heavy rounding makes the tests reject for any distribution."
)
_MLE_CAVEAT = (
    "The standard error is asymptotic and too small: at index -0.3 the true one is about 1.6 "
    "times as large for k = 40, and 1.2 times for k = 400."
)
_NOT_REGULAR = "Below an index of -0.5 maximum likelihood has no usual standard error."


class _Tail(NamedTuple):
    """Checked lifetimes, ascending, and which end of them is studied."""

    data: Array
    extreme: str
    shift: bool

    @classmethod
    def of(cls, data: Any, extreme: str, shift: bool) -> "_Tail":
        sample = as_sample(data)
        if sample.failures.size < sample.n:
            raise DataError(f"The tail methods need a complete sample; got {sample.design}.")
        if sample.n <= _LEAST_K:
            raise DataError(f"The tail methods need at least 4 lifetimes; got {sample.n}.")
        if not isinstance(shift, bool | np.bool_):
            raise DataError(f"shift must be True or False; got {shift!r}.")
        return cls(sample.failures, choose(extreme, EXTREMES, "extreme"), bool(shift))

    def check(self, k: Any) -> int:
        return whole_number(k, "k", least=_LEAST_K, most=self.data.size - 1)

    def top(self, k: int) -> Array:
        values = self.data if self.extreme == "max" else -self.data
        return largest(values[None], k, shift=self.shift)

    def threshold(self, k: int) -> float:
        return float(self.data[-k - 1 if self.extreme == "max" else k])

    def ties(self, k: int) -> int:
        return k + 1 - np.unique(self.top(k)).size

    def usable_top(self, k: int, logs: bool) -> Array:
        """`top`, refused if it has no spread or if its logarithms are needed and do not exist."""
        top = self.top(k)
        if top[0, 0] == top[0, -2]:
            raise EstimationError(f"The {k} most extreme lifetimes are equal; use a larger k.")
        if logs and top[0, -1] <= 0:
            after = " after negation, for minima" if self.extreme == "min" else ""
            flag = option("shift") if in_command() else option("shift", True)
            cure = "Use a smaller k" if self.shift else f"Shift the times with {flag}"
            raise DataError(
                f"The E test and the moment estimator take logarithms, so the threshold must be "
                f"positive; at k = {k} it is {top[0, -1]:g}{after}. {cure}, or use the T test or "
                "maximum likelihood, which need no logarithms."
            )
        return top

    def notes(self, k: int, logs: bool) -> list[str]:
        notes = []
        if self.shift and logs:
            end = "shortest" if self.extreme == "max" else "longest"
            notes.append(f"Times are measured from the {end} life; the result depends on that.")
        if 4 * k > self.data.size:
            notes.append("k is over a quarter of the sample, so more than the tail is used.")
        if ties := self.ties(k):
            notes.append(f"{ties:,} of these lifetimes are tied with another. {ROUNDING_CAVEAT}")
        return notes


def _no_fit(k: int) -> EstimationError:
    return EstimationError(
        f"The likelihood of the {k} excesses has no maximum with an index above -1. Use a larger "
        "k, or the E test and the moment estimator."
    )


def extreme_value_test(
    data: Any, *, k: int, statistic: str = "auto", extreme: str = "max", shift: bool = False
) -> ExtremeValueTest:
    """Test whether the lifetimes are in the domain of attraction of an extreme value distribution.

    Parameters
    ----------
    data : array_like or Sample
        A complete sample.
    k : int
        How many of the most extreme lifetimes to use; 3 % to 10 % of them is usual. A small k has
        little power. No rule chooses k, so look at `extreme_value_path` too.
    statistic : {"auto", "e", "t"}
        E needs a positive threshold, and T an index above -1/2. "auto" takes T if both estimates
        of the index exceed 0.05, and E otherwise.
    extreme : {"max", "min"}
        Which tail: the longest lives (parallel-series) or the shortest (series-parallel).
    shift : bool
        Measure the times from the opposite end of the sample. E, unlike T, depends on the origin;
        for the minima of positive lifetimes it always needs this.

    Returns
    -------
    ExtremeValueTest

    References
    ----------
    Dietrich, de Haan and Hüsler (2002) for E; Drees, de Haan and Li (2006) for T; Hüsler and
    Li (2006) for the choice between them; as used in Reis (2011), section 3.4.1.

    Examples
    --------
    >>> from pybsgof import Gumbel
    >>> lives = Gumbel(loc=100, scale=5).rvs(500, rng=1)
    >>> extreme_value_test(lives, k=50).pvalue > 0.05
    True
    """
    tail = _Tail.of(data, extreme, shift)
    return _test(tail, tail.check(k), choose(statistic, _STATISTICS, "statistic"))


def _test(tail: _Tail, k: int, statistic: str) -> ExtremeValueTest:
    tests = condition_tests(tail.usable_top(k, logs=statistic != "t"), statistic)
    name, value, index = "t" if tests.uses_t[0] else "e", tests.statistic[0], tests.index[0]
    if np.isnan(index):
        raise _no_fit(k)
    if np.isnan(value):
        raise EstimationError(
            f"The T test needs an index above -0.5; the estimate is {index:.3g}. Use the E test."
        )
    caveat = (
        "The p-value is asymptotic in k. At a small k the test rejects less often than its level "
        "and has little power, so compare several k."
    )
    return ExtremeValueTest(
        name=name,
        statistic=float(value),
        pvalue=float(tests.pvalue()[0]),
        index=float(index),
        threshold=tail.threshold(k),
        k=k,
        notes=(caveat, *tail.notes(k, logs=name == "e")),
        **tail._asdict(),
    )


def extreme_value_path(
    data: Any,
    *,
    k: Any = None,
    statistic: str = "auto",
    extreme: str = "max",
    shift: bool = False,
    level: float = 0.05,
) -> pd.DataFrame:
    """Run `extreme_value_test` and both estimators of the index over many k.

    `k` is a sequence; by default up to 100 values that reach a quarter of the sample. `level` is
    the level of the critical values. The other arguments are those of `extreme_value_test`.

    Returns
    -------
    DataFrame
        A row for each k, with columns ``k, threshold, ties``, the two estimates ``moment, mle``,
        the test's ``name, statistic, critical_value, pvalue``, and a ``note`` on a missing test.

    Examples
    --------
    >>> from pybsgof import Gumbel
    >>> lives = Gumbel(loc=100, scale=5).rvs(500, rng=1)
    >>> path = extreme_value_path(lives, k=[15, 25, 50])
    >>> (path.pvalue > 0.05).tolist()
    [True, True, True]
    """
    tail = _Tail.of(data, extreme, shift)
    statistic = choose(statistic, _STATISTICS, "statistic")
    if k is None:
        most = max(tail.data.size // 4, _LEAST_K)
        k = np.unique(np.linspace(max(min(10, most // 2), _LEAST_K), most, _PATH_POINTS).round())
    ks = [tail.check(value) for value in (k if np.iterable(k) and not isinstance(k, str) else [k])]
    if not ks:
        raise DataError("k is empty.")
    level = probability(level, "level")
    if statistic != "t" and tail.top(min(ks))[0, -1] <= 0:  # Then no k has a test.
        tail.usable_top(min(ks), logs=True)
    return pd.DataFrame([_path_row(tail, value, statistic, level) for value in ks])


def _path_row(tail: _Tail, k: int, statistic: str, level: float) -> dict[str, Any]:
    top = tail.top(k)
    row: dict[str, Any] = {"k": k, "threshold": tail.threshold(k), "ties": tail.ties(k)}
    row |= {"moment": moment_index(top)[0], "mle": excess_fit(top)[0][0]}
    try:
        test = _test(tail, k, statistic)
    except (DataError, EstimationError) as error:
        missing = dict.fromkeys(("statistic", "critical_value", "pvalue"), math.nan)
        return {**row, "name": "", **missing, "note": str(error)}
    row |= {"name": test.name, "statistic": test.statistic}
    return row | {"critical_value": test.critical_value(level), "pvalue": test.pvalue, "note": ""}


def extreme_value_index(
    data: Any, *, k: int, method: str = "moment", extreme: str = "max", shift: bool = False
) -> ExtremeValueIndex:
    """Estimate the extreme value index from the `k` most extreme lifetimes.

    `method` is "moment", which needs a positive threshold, or "mle", which fits a generalized
    Pareto distribution to the excesses. The other arguments are those of `extreme_value_test`.

    Returns
    -------
    ExtremeValueIndex

    References
    ----------
    Reis (2011), section 3.4.1.

    Examples
    --------
    The index of a Pareto distribution is 1 / shape, here 0.5.

    >>> from pybsgof import Pareto
    >>> index = extreme_value_index(Pareto(shape=2, scale=1).rvs(5000, rng=1), k=500)
    >>> abs(index.estimate - 0.5) < 3 * index.stderr
    True
    """
    tail = _Tail.of(data, extreme, shift)
    k, method = tail.check(k), choose(method, ("moment", "mle"), "method")
    top, notes = tail.usable_top(k, logs=method == "moment"), tail.notes(k, method == "moment")
    if method == "moment":
        estimate, scale = float(moment_index(top)[0]), math.nan
        variance = _moment_variance(estimate)
    else:
        estimate, scale = (float(value[0]) for value in excess_fit(top))
        if math.isnan(estimate):
            raise _no_fit(k)
        variance = (1 + estimate) ** 2 if estimate > -0.5 else math.nan
        notes.append(_MLE_CAVEAT if estimate > -0.5 else _NOT_REGULAR)
    return ExtremeValueIndex(
        estimate=estimate,
        stderr=math.sqrt(variance / k),
        scale=scale,
        threshold=tail.threshold(k),
        k=k,
        method=method,
        notes=tuple(notes),
        **tail._asdict(),
    )


def _moment_variance(g: float) -> float:
    """The limit of k times the variance of the moment estimator at index g."""
    if g >= 0:
        return 1 + g**2
    return (1 - g) ** 2 * (1 - 2 * g) * (1 - g + 6 * g**2) / ((1 - 3 * g) * (1 - 4 * g))
