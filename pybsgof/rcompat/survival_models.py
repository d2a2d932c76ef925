"""survreg, with its predict and anova, from the R package survival."""

import re
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from pybsgof.checks import choose, is_number
from pybsgof.errors import CalibrationWarning, DataError, ignoring
from pybsgof.estimation.parametrization import Parametrization
from pybsgof.numerics import Array
from pybsgof.rcompat.symmetric import Logis
from pybsgof.rcompat.values import RList
from pybsgof.regression import Regression, regress
from pybsgof.regression.api import fit_model
from pybsgof.regression.data import ModelData
from pybsgof.regression.formulas.columns import as_table
from pybsgof.regression.formulas.covariates import FormulaCovariates
from pybsgof.regression.formulas.terms import term_label

# For each of R's names: the family, its spread, and the power of that which is survreg's scale.
_FAMILIES: dict[str, tuple[Any, str, int]] = {
    "weibull": ("weibull", "shape", -1),
    "exponential": ("exponential", "", 1),
    "rayleigh": ("weibull", "shape", -1),
    "lognormal": ("lognormal", "sigma", 1),
    "loggaussian": ("lognormal", "sigma", 1),
    "loglogistic": ("loglogistic", "shape", -1),
    "gaussian": ("normal", "sigma", 1),
    "logistic": (Logis, "sigma", 1),
    "extreme": ("gumbel_min", "scale", 1),
}
_OWN_SCALES = {"exponential": 1.0, "rayleigh": 0.5}
_NAME = r"(?:`[^`]+`|[^\W\d][\w.]*)"
_STRATA = re.compile(rf"(?<=[~+])\s*strata\(\s*({_NAME}(?:\s*,\s*{_NAME})*)\s*\)\s*(?=[-+]|$)")
_LEVEL = re.compile(r"\[(?:T\.)?([^]]*)\]")
"""The library writes g[T.b] for the coefficient that R calls gb."""
_TYPES = ("response", "link", "lp", "linear", "quantile", "uquantile")


def _without_strata(formula: str) -> tuple[str, list[str]]:
    """The formula without its strata() terms, and the columns that they name."""
    names = [name for found in _STRATA.findall(formula) for name in re.findall(_NAME, found)]
    rest = re.sub(r"\+\0", "", _STRATA.sub("\0", formula)).replace("\0", " 1 ")
    if re.search(r"\bstrata\(", rest):
        raise DataError("strata() takes names of columns, and must be added to the other terms.")
    return rest, names


def _with_terms(model: Regression, count: int) -> Regression:
    """The model with only the first `count` terms of its formula. Strata and offsets stay."""
    frame, space = model._frame, model._core.estimator.space
    assert isinstance(frame.main.covariates, FormulaCovariates)
    terms = frame.main.covariates.terms
    if count == len(terms.terms) and (count or terms.intercept):
        return model
    fewer = terms._replace(terms=terms.terms[:count], intercept=terms.intercept or not count)
    data = ModelData.of(replace(frame, main=FormulaCovariates.learn(fewer, frame.table)[0]))
    return fit_model(data, Parametrization(space.family, space.fixed))


def survreg(
    formula: str,
    data: Any,
    weights: Any = None,
    subset: Any = None,
    *,
    dist: str = "weibull",
    scale: float = 0,
) -> RList:
    """Fit an accelerated failure time model, and report it as survival does.

    Parameters
    ----------
    formula : str
        Such as ``"Surv(time, status) ~ age + sex"``. A term ``strata(g)`` gives each group of the
        column g its own scale, and ``offset(z)`` adds z to the linear predictor.
    data : DataFrame or dict
    weights : str or array_like, optional
        The whole number of units that each row stands for, or the name of such a column.
    subset : array_like of bool, optional
        The rows to use.
    dist : str
        "weibull", "exponential", "rayleigh", "lognormal", "loglogistic", "gaussian", "logistic"
        or "extreme". For other families, use `pybsgof.regress`.
    scale : float
        Holds the scale at this value. With 0 it is estimated.

    Returns
    -------
    RList
        ``coefficients``, ``scale``, ``var``, ``loglik`` (of the intercept alone, and of the
        model), ``df``, ``linear_predictors`` and ``dist``; and the ``table`` of R's summary. The
        attribute ``result`` is the library's `Regression`.

    Examples
    --------
    >>> from pybsgof import datasets
    >>> model = survreg("Surv(cycles) ~ log(stress)", datasets.load("aluminium"), dist="lognormal")
    >>> model.coefficients.round(2).to_dict()
    {'(Intercept)': 25.33, 'log(stress)': -5.95}
    """
    if not isinstance(formula, str):
        raise DataError("formula must be text, such as 'Surv(time, status) ~ age'.")
    dist = choose(dist, _FAMILIES, "distribution")
    family, spread, power = _FAMILIES[dist]
    text, strata = _without_strata(formula)
    if not (is_number(scale) and scale >= 0):
        raise DataError(f"scale must be a positive number, or 0 to estimate it; got {scale!r}.")
    if (held := _OWN_SCALES.get(dist, scale)) and (strata or scale not in (0, held)):
        raise DataError(
            f"The scale is held at {held:g}, so it cannot have strata or another value."
        )
    table = as_table(data, "data")
    if subset is not None:
        chosen = np.asarray(subset)
        if chosen.dtype != bool or chosen.shape != (len(table),):
            raise DataError(f"subset must have True or False for each of the {len(table):,} rows.")
        table = table[chosen]
        weights = weights if np.ndim(weights) == 0 else np.asarray(weights)[chosen]
    written = text + " ".join(strata)  # As in R, a column that nothing names plays no part.
    if not re.search(r"(?<![\w.])\.(?![\w.])", text) and not text.lstrip().startswith("~"):
        named = [
            c for c in table if str(c) in written or (isinstance(weights, str) and c == weights)
        ]
        table = table[named] if len(named) else table
    by_group = {spread: "~ 0 + " + ":".join(f"C({name})" for name in strata)} if strata else None
    fixed = {spread: held**power} if held and spread else None
    model = regress(text, table, family=family, formulas=by_group, fixed=fixed, count=weights)
    return _listed(model, dist, held)


def _listed(model: Regression, dist: str, held: float) -> RList:
    """The library's spreads become logs of scales."""
    size, power = model.data.x.shape[1], _FAMILIES[dist][2]
    values, stratified = np.array(list(model.params.values())), bool(model._frame.others)
    slopes = np.append(
        np.ones(size), power / (1.0 + 0 * values[size:] if stratified else values[size:])
    )
    values[size:] = power * (values[size:] if stratified else np.log(values[size:]))
    names = [_LEVEL.sub(r"\1", "(Intercept)" if x == "Intercept" else x) for x in model.data.x]
    strata = (name.partition(":")[2] for name in list(model.params)[size:])
    groups = [", ".join(_LEVEL.findall(name)) for name in strata]
    names += groups if stratified else ["Log(scale)"] * (values.size - size)
    var = pd.DataFrame(model.cov.to_numpy() * np.outer(slopes, slopes), names, names)
    table = pd.DataFrame({"Value": values, "Std. Error": np.sqrt(np.diag(var))}, names)
    table["z"] = table["Value"] / table["Std. Error"]
    table["p"] = 2 * special.ndtr(-table["z"].abs())
    scales = np.exp(table["Value"].iloc[size:])
    return RList(
        model,
        coefficients=table["Value"].iloc[:size].rename(None),
        scale=scales.rename(None) if stratified else held or scales.item(),
        var=var,
        loglik=np.array([_with_terms(model, 0).loglik, model.loglik]),
        df=values.size,
        linear_predictors=_linear(model, None)[0],
        dist=dist,
        table=table,
    )


def _linear(model: Regression, new: Any) -> tuple[Array, Array]:
    """The linear predictor of each unit, and its standard error."""
    side = model.data._at(new)[0]
    x, names = side.x.to_numpy(), list(side.x)
    centre = x @ [model.params[name] for name in names]
    variance = np.einsum("ij,jk,ik->i", x, model.cov.loc[names, names], x)
    return centre + (0.0 if side.offset is None else side.offset), np.sqrt(variance)


def _model_of(fitted: Any, function: str) -> Regression:
    if not (isinstance(fitted, RList) and isinstance(fitted.result, Regression)):
        raise DataError(f"{function} takes results of survreg; got a {type(fitted).__name__}.")
    return fitted.result


def predict(
    object: RList,
    newdata: Any = None,
    type: str = "response",
    se_fit: bool = False,
    *,
    p: Any = (0.1, 0.9),
) -> Any:
    """Predict from a result of `survreg`.

    Parameters
    ----------
    object : RList
    newdata : DataFrame or dict, optional
        The covariates. By default, those of the data.
    type : {"response", "lp", "quantile", "uquantile"}
        "lp", "link" and "linear" give the linear predictor, and "response" the same in the unit
        of time. That is neither the mean nor, for the Weibull distribution, the median.
        "uquantile" gives the quantiles on the scale of the linear predictor.
    se_fit : bool
        Also give standard errors. ``object.result.predict`` gives confidence limits.
    p : float or list of float
        The probabilities of the quantiles.

    Returns
    -------
    ndarray or RList
        A value for each unit; for several units and several quantiles, a row for each unit. With
        `se_fit`, the fields ``fit`` and ``se_fit``.

    Examples
    --------
    >>> table = {"time": [1, 3, 10, 30], "x": [0, 0, 1, 1]}
    >>> model = survreg("Surv(time) ~ x", table, dist="exponential")
    >>> predict(model, {"x": [0, 1]}).round(6).tolist()  # The mean of each group
    [2.0, 20.0]
    """
    model, kind = _model_of(object, "predict"), choose(type, _TYPES, "type of prediction")
    if kind.endswith("quantile"):
        levels, one_error = np.atleast_1d(p).tolist(), special.erf(1 / np.sqrt(2))
        with ignoring(CalibrationWarning):
            table = model.predict(newdata, quantile=levels, level=one_error, method="wald")
        table = table[["estimate", "upper"]].to_numpy().T.reshape(2, -1, len(levels))
        centre, upper = (
            np.atleast_1d(np.squeeze(a)) for a in (np.log(table) if model._positive else table)
        )
        error = upper - centre
    else:
        centre, error = _linear(model, newdata)
    if model._positive and kind in ("response", "quantile"):
        centre, error = np.exp(centre), np.exp(centre) * error
    return RList(fit=centre, se_fit=error) if se_fit else centre


def anova(*fits: RList) -> pd.DataFrame:
    """Likelihood-ratio tests between results of `survreg`, or of the terms of one in their order.

    Returns
    -------
    DataFrame
        A row for each model, with ``Df``, ``Deviance`` and ``Pr(>Chi)`` against the row above,
        ``Resid. Df`` and ``-2*LL``. With few failures these p-values are too small; see
        ``lr_test`` of the attribute ``result``.

    Examples
    --------
    >>> from pybsgof import datasets
    >>> model = survreg("Surv(cycles) ~ log(stress) + stress", datasets.load("aluminium"))
    >>> anova(model).index.tolist()
    ['NULL', 'log(stress)', 'stress']
    """
    models = [_model_of(one, "anova") for one in fits or [None]]
    names = [model.formula for model in models]
    if len(models) == 1:
        rule: Any = models[0]._frame.main.covariates
        names = ["NULL", *map(term_label, rule.terms.terms)]
        models = [_with_terms(models[0], count) for count in range(len(names))]
    table = pd.DataFrame(index=names)
    sizes = np.array([len(model.params) for model in models])
    deviances = -2 * np.array([model.loglik for model in models])
    table["Df"], table["Deviance"] = (
        np.diff(sizes, prepend=np.nan),
        -np.diff(deviances, prepend=np.nan),
    )
    table["Resid. Df"], table["-2*LL"] = models[0].n - sizes, deviances
    if len(fits) > 1:
        for first, second in pairwise(models):
            first.lr_test(second)  # It refuses models that are not nested.
    table["Pr(>Chi)"] = special.chdtrc(table["Df"].abs(), table["Deviance"].abs())
    return table
