"""Samples, tables and tests as R objects, and back."""

import importlib
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from pybsgof.errors import DataError
from pybsgof.estimation.result import Fit
from pybsgof.goodness.result import GofResult
from pybsgof.goodness.statistics import STATISTICS
from pybsgof.r import bridge
from pybsgof.r.checks.describe import limits
from pybsgof.regression.goodness import RegressionGof
from pybsgof.regression.model import Regression
from pybsgof.regression.ratio import LikelihoodRatioTest
from pybsgof.results import Result, number, paragraph
from pybsgof.samples.curves import Curve
from pybsgof.samples.designs import MAX_ROWS
from pybsgof.samples.sample import Sample
from pybsgof.systems import ExtremeValueTest

_NULLABLE = {"integer": "Int64", "logical": "boolean"}


@dataclass(frozen=True, repr=False, eq=False)
class HTest(Result):
    """A test as R's class ``htest`` holds it.

    Attributes
    ----------
    method, data_name : str
        The test's title, and a description of its data.
    statistic, parameter, estimate : dict
        Numbers by name. Each may be empty.
    pvalue : float
        NaN if the test has none.
    """

    kind = "htest"

    method: str
    data_name: str
    statistic: dict[str, float]
    parameter: dict[str, float]
    estimate: dict[str, float]
    pvalue: float

    def summary(self) -> str:
        values = self.statistic | self.parameter | {"p-value": self.pvalue}
        lines = [self.method, paragraph("Data", self.data_name), _listed(values)]
        return "\n".join(
            lines + [paragraph("Estimates", _listed(self.estimate))] * bool(self.estimate)
        )

    def _content(self) -> dict[str, Any]:
        return dict(vars(self))


def _listed(values: dict[str, float]) -> str:
    return ", ".join(f"{name} = {number(value)}" for name, value in values.items())


def to_r(value: Any) -> Any:
    """Convert a sample, a table or a result to an object of ``rpy2.robjects``.

    Parameters
    ----------
    value
        A `Sample` becomes a ``Surv`` with a row for each unit. A test becomes an ``htest``. A
        DataFrame or a curve becomes a ``data.frame``, and so do the estimates and standard
        errors of a fit or a regression. Labels of the index, if unique, become row names.

    Examples
    --------
    >>> import pybsgof as bg
    >>> bg.r.to_r(bg.Sample([12, 31, 40], event=[1, 1, 0])).rclass[0]
    'Surv'
    """
    with bridge.LOCK:
        bridge.require(("survival",))
        converted = _convert(value)
        robjects = importlib.import_module("rpy2.robjects")
        with robjects.default_converter.context():
            return robjects.default_converter.rpy2py(converted)


def _convert(value: Any) -> Any:
    if isinstance(value, Sample):
        return _surv(value)
    if isinstance(value, Fit | Regression):
        estimates = pd.Series(value.params)
        errors = pd.Series(value.stderr, dtype=float).reindex(estimates.index)
        value = pd.DataFrame({"estimate": estimates, "stderr": errors})
    elif isinstance(value, Curve):
        value = value.table
    if isinstance(value, pd.DataFrame):
        return _frame(value)
    return bridge.call_raw("make_htest", **vars(_as_htest(value)))


def _surv(sample: Sample) -> Any:
    if sample.n > MAX_ROWS:
        raise DataError(
            f"A Surv has a row for each unit, up to {MAX_ROWS:,}; this sample has {sample.n:,}. "
            "Convert sample.to_frame(), which keeps the counts."
        )
    rows = limits(sample)
    if "entry" in rows and sample.right is not None:
        raise DataError(
            "A Surv cannot hold both intervals and late entry. Convert sample.to_frame()."
        )
    ends = {key: np.repeat(rows[key], rows["count"]) for key in rows.keys() - {"count"}}
    return bridge.call_raw("make_surv", **ends)


def _frame(frame: pd.DataFrame) -> Any:
    columns = {str(i): _column(values) for i, (_, values) in enumerate(frame.items())}
    labels = pd.Index([str(label) for label in frame.index], dtype=object)
    named = labels.is_unique and not frame.index.equals(pd.RangeIndex(len(frame)))
    return bridge.call_raw(
        "make_frame",
        columns=columns,
        names=[str(name) for name in frame.columns],
        row_names=list(labels) if named else None,
    )


def _column(values: pd.Series) -> Any:
    types = pd.api.types
    if isinstance(values.dtype, pd.CategoricalDtype):
        codes, levels = values.cat.codes.to_numpy() + 1.0, list(map(str, values.cat.categories))
        return bridge.call_raw(
            "make_factor", codes=codes, levels=levels, ordered=values.cat.ordered
        )
    missing = values.isna().to_numpy()
    items: Any
    if types.is_bool_dtype(values) or types.is_any_real_numeric_dtype(values):
        items = values.to_numpy(float, na_value=0.0)
        whole = types.is_integer_dtype(values) and np.all(np.abs(items) < 2**31)
        mode = "logical" if types.is_bool_dtype(values) else "integer" if whole else "double"
    else:
        items, mode = [str(item) for item in values], "character"
    return bridge.call_raw("with_missing", values=items, missing=missing, mode=mode)


def _as_htest(test: Any) -> HTest:
    if isinstance(test, HTest):
        return test
    if isinstance(test, GofResult):
        single = len(test.table) == 1
        title = STATISTICS[test.name].title if single else "Combined"
        method = f"{title} test of the {test.fit.distribution.title} distribution"
        statistic = {test.name if single else "smallest p": test.statistic}
        size = {"n_resamples": float(test.n_resamples)}
        return HTest(method, str(test.design), statistic, size, test.fit.params, test.pvalue)
    if isinstance(test, LikelihoodRatioTest):
        method = f"Likelihood-ratio test ({test.method})"
        values = {"LR": test.statistic}, {"df": float(test.df)}
        return HTest(method, test.hypothesis, *values, {}, test.pvalue)
    if isinstance(test, RegressionGof):
        method = f"{test._title} test of a regression"
        values = {test.name: test.statistic}, {"n_resamples": float(test.n_resamples)}
        return HTest(method, "residuals", *values, {}, test.pvalue)
    if isinstance(test, ExtremeValueTest):
        values = {test.name.upper(): test.statistic}, {"k": float(test.k)}
        method, data = "Test of the extreme value condition", f"{test.data.size:,} lifetimes"
        return HTest(method, data, *values, {"index": test.index}, test.pvalue)
    raise DataError(
        f"A {type(test).__name__} has no R form. Convert a Sample, a DataFrame, a curve, a fit, a "
        "regression or a test."
    )


def from_r(value: Any) -> Any:
    """Convert an rpy2 object: a ``Surv``, a ``data.frame``, an ``htest`` or a plain vector.

    Returns
    -------
    Sample, DataFrame, HTest or Series
        A ``Surv`` column of a data frame becomes the columns ``time, event``, or ``left, right``
        if it is left- or interval-censored. A ``Surv`` does not record a progressive scheme, so
        such a sample comes back as randomly censored; its ``to_frame()`` keeps the scheme.

    Examples
    --------
    >>> import pybsgof as bg
    >>> bg.r.from_r(bg.r.to_r(bg.Sample([12, 31, 40], event=[1, 1, 0]))).n
    3
    """
    with bridge.LOCK:
        if not isinstance(value, bridge.interface().Sexp):
            raise DataError(f"from_r takes an object of rpy2; got a {type(value).__name__}.")
        parts = bridge.decode(bridge.call_raw("take_apart", x=value))
    kind = parts["kind"][0]
    if kind == "Surv":
        columns = _surv_columns(parts)
        return Sample(**columns) if "time" in columns else Sample.interval(**columns)
    if kind == "frame":
        return _data_frame(parts)
    if kind == "htest":
        texts = {key: " ".join(parts[key] or []) for key in ("method", "data_name")}
        numbers = {key: _numbers(parts[key]) for key in ("statistic", "parameter", "estimate")}
        fields: dict[str, Any] = texts | numbers
        return HTest(**fields, pvalue=(parts["pvalue"] or [np.nan])[0])
    return _series(parts)


def _numbers(part: dict[str, list[Any]]) -> dict[str, float]:
    return dict(zip(part["names"], part["values"], strict=True))


def _surv_columns(parts: dict[str, Any]) -> dict[str, Any]:
    if parts["type"][0] == "right":
        return dict(zip(("time", "event"), map(np.array, parts["columns"]), strict=True))
    if parts["type"][0] == "counting":
        return dict(zip(("entry", "time", "event"), map(np.array, parts["columns"]), strict=True))
    if parts["type"][0] not in ("left", "interval"):
        raise DataError(
            f"A Surv of type {parts['type'][0]!r} has no counterpart here. The types right, left, "
            "interval, interval2 and counting do."
        )
    return dict(zip(("left", "right"), map(np.array, parts["limits"]), strict=True))


def _series(parts: dict[str, Any]) -> pd.Series:
    kind = parts["kind"][0]
    if kind == "factor":
        return pd.Series(pd.Categorical(parts["values"], parts["levels"], parts["ordered"][0]))
    if "values" not in parts:
        raise DataError(
            f"An R object of class {parts['class'][0]!r} cannot be converted. A Surv, a "
            "data.frame, an htest, a factor and a plain vector can."
        )
    values = parts["values"]
    return pd.Series(values, dtype=_NULLABLE.get(kind) if None in values else None)


def _data_frame(parts: dict[str, Any]) -> pd.DataFrame:
    columns = []
    for name, column in zip(parts["names"], parts["columns"], strict=True):
        if column["kind"] == ["Surv"]:
            columns += [
                pd.Series(values, name=key) for key, values in _surv_columns(column).items()
            ]
        else:
            columns.append(_series(column).rename(name))
    frame = pd.concat(columns, axis=1) if columns else pd.DataFrame()
    return frame.set_axis(parts["row_names"]) if parts["row_names"] and columns else frame
