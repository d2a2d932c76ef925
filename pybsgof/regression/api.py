"""Fitting a regression to a user's data, and choosing its kernel."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from pybsgof.distributions.birnbaum_saunders import BirnbaumSaunders, GeneralizedBS
from pybsgof.distributions.kernels import Kernel
from pybsgof.distributions.registry import FAMILIES, as_family
from pybsgof.errors import DataError, EstimationError
from pybsgof.estimation.block_fit import OBSERVED
from pybsgof.estimation.fitting import check_support, suggesting_families
from pybsgof.estimation.methods import Estimator
from pybsgof.estimation.own_family import check_broadcasting, check_hooks, is_own
from pybsgof.estimation.parametrization import Parametrization
from pybsgof.numerics.newton import Status
from pybsgof.regression.data import ModelData
from pybsgof.regression.estimator import RegressionEstimator, RegressionFit
from pybsgof.regression.existence import refuse
from pybsgof.regression.formulas.frame import model_frame
from pybsgof.regression.information import Criteria
from pybsgof.regression.log_bs.kernels import describe_kernel, resolve_kernel
from pybsgof.regression.log_bs.route import kernel_of
from pybsgof.regression.model import Regression
from pybsgof.samples.columns.choices import ROLES
from pybsgof.samples.per_unit import PerUnit
from pybsgof.syntax import option

_COLUMN_OPTIONS = (*ROLES, "failure", "where", "units", "until", "date_order")


def regress(
    formula: Any,
    data: Any,
    *,
    family: Any = "bs",
    formulas: Mapping[str, str] | None = None,
    event: Any = None,
    kernel: str = "normal",
    df: float | None = None,
    fixed: Mapping[str, float] | None = None,
    **columns: Any,
) -> Regression:
    """Fit a regression of lifetimes on covariates by maximum likelihood.

    The log of the family's scale is linear in the covariates, so a positive coefficient means a
    longer life. For the Weibull, exponential, lognormal and log-logistic families, the
    coefficients are those of R's ``survreg``. The default is the log-Birnbaum-Saunders
    regression, whose scale is the median.

    Parameters
    ----------
    formula : str or array_like
        An R-style formula with the lifetime itself on the left, such as
        ``"cycles ~ log(stress) + alloy"`` or ``"Surv(hours, failed) ~ I(1 / kelvin)"``. It can
        name the columns of `data` and a few functions, but no variable of the caller. With no
        left side, the lifetimes are found as `read` finds them. Or else the lifetimes themselves,
        and `data` is then the design matrix.
    data : DataFrame, dict or array_like
        The columns of the formula, or a design matrix, to which no intercept is added.
    family : str or Family subclass
        Any family that has a scale, such as "weibull", "lognormal" or "gamma".
    formulas : dict, optional
        Formulas for the logs of other parameters, as in ``{"shape": "~ log(stress)"}``.
    event : str or array_like, optional
        1 for a failure and 0 for a unit still running, or the name of such a column. Arrays are
        matched with the rows by position, so a Series must be in the table's order.
    kernel : str
        For the family "bs". "normal" gives the classical distribution. "t" resists outliers;
        "t4" is short for it with ``df=4``. Any other kernel that is smooth at zero works too.
    df : float, optional
        The degrees of freedom of the t kernel. They are not estimated.
    fixed : dict, optional
        Parameters to hold, or the constants of another kernel.
    **columns
        The options of `read` that say what columns mean, such as ``count``, ``entry``, ``left``,
        ``right``, ``failure`` and ``where``.

    Returns
    -------
    Regression

    Raises
    ------
    DataError
        For an unknown column, a missing value, or a design matrix without full rank.
    EstimationError
        For too few failures, a group without any, or a perfect fit.

    References
    ----------
    Rieck, J. R. and Nedelman, J. R. (1991). A log-linear model for the Birnbaum-Saunders
    distribution. Technometrics 33, 51-60.

    Examples
    --------
    >>> from pybsgof import datasets
    >>> model = regress("cycles ~ log(stress)", datasets.load("aluminium"))
    >>> round(model.params["log(stress)"], 1)
    -5.9
    """
    single = held_family(family, kernel, df, fixed)
    prepared = model_data(formula, data, columns | {"event": event}, formulas)
    with suggesting_families(lambda name: fit_model(prepared, Estimator.of(name).space)):
        return fit_model(prepared, single)


def held_family(
    family: Any, kernel: str, df: float | None = None, fixed: Any = None
) -> Parametrization:
    """The family and its held parameters, from either way of naming them."""
    plain = isinstance(kernel, str) and kernel.lower() == "normal" and df is None
    own = isinstance(fixed, Mapping) and {"alpha", "beta"} & fixed.keys()
    if as_family(family) is BirnbaumSaunders and not (plain and own):
        return _with_kernel(resolve_kernel(kernel, df, fixed))
    if not plain:
        raise DataError(
            f"{option('kernel')} and {option('df')} are for the family bs. Hold the parameters "
            f"of another family with {option('fixed')}."
        )
    return Estimator.of(family, "mle", fixed).space


def _with_kernel(kernel: Kernel) -> Parametrization:
    families = (family for family in FAMILIES.values() if issubclass(family, GeneralizedBS))
    family = next(family for family in families if family._kernel_family is type(kernel))
    return Parametrization(family, {key: np.float64(value) for key, value in kernel.params.items()})


def compare_kernels(
    formula: Any,
    data: Any,
    *,
    event: Any = None,
    kernels: Iterable[str | tuple[str, Mapping[str, float]]] | None = None,
    **columns: Any,
) -> pd.DataFrame:
    """Fit one regression with several kernels and rank them by AIC.

    Parameters
    ----------
    formula, data, event, **columns
        As in `regress`.
    kernels : sequence, optional
        Names, or pairs of a name and its constants such as ``("pearson7", {"q": 3, "r": 1})``.
        The constants do not count as parameters, so AIC and SIC rank alike. By default: "normal",
        "t4", "t8" and "t50".

    Returns
    -------
    DataFrame
        A row for each kernel, the best first, with columns ``loglik, aic, bic, delta_aic, alpha``
        and ``note``, which says why a kernel has no fit.

    Examples
    --------
    >>> from pybsgof import datasets
    >>> table = compare_kernels("cycles ~ log(stress)", datasets.load("aluminium"))
    >>> round(float(table.delta_aic["normal"]))
    29
    """
    given: Any = ("normal", "t4", "t8", "t50") if kernels is None else kernels
    choices: Any = [given] if isinstance(given, str) or not np.iterable(given) else given
    laws = [_listed_kernel(item) for item in choices]
    if not laws:
        raise DataError("kernels is empty.")
    prepared = model_data(formula, data, columns | {"event": event})
    rows = {describe_kernel(law): _kernel_row(prepared, law) for law in laws}
    table = pd.DataFrame.from_dict(rows, orient="index").rename_axis("kernel")
    if table["aic"].isna().all():
        raise EstimationError(table["note"].iloc[0])
    table.insert(3, "delta_aic", table["aic"] - table["aic"].min())
    return table.sort_values("aic", kind="stable")


def _listed_kernel(item: Any) -> Kernel:
    name, constants = item if isinstance(item, tuple) and len(item) == 2 else (item, None)
    return resolve_kernel(name, fixed=constants)


def _kernel_row(data: ModelData, kernel: Kernel) -> dict[str, Any]:
    try:
        model = fit_model(data, _with_kernel(kernel))
    except EstimationError as error:
        return dict.fromkeys(("loglik", "aic", "bic", "alpha"), np.nan) | {"note": str(error)}
    alpha = model.params["alpha"]
    return {"loglik": model.loglik, "aic": model.aic, "bic": model.bic, "alpha": alpha, "note": ""}


def model_data(
    formula: Any, data: Any, columns: Mapping[str, Any], formulas: Any = None
) -> ModelData:
    """Evaluate a user's formulas."""
    if isinstance(data, str):
        raise DataError(
            "regress takes the formula and then a table. Get one from read_table or datasets.load."
        )
    for name in columns.keys() - set(_COLUMN_OPTIONS):
        raise TypeError(
            f"There is no option {name!r}. Those for columns: {', '.join(_COLUMN_OPTIONS)}."
        )
    return ModelData.of(model_frame(formula, data, columns, formulas))


def fit_model(data: ModelData, single: Parametrization) -> Regression:
    """`regress`, for arguments that have been checked."""
    core, sample = _estimate(data, single), data._frame.sample
    space, block = core.estimator.space, core.block
    cov = core.covariance(core.basis).rename_axis(index="parameter", columns="parameter")
    with np.errstate(all="ignore"):
        errors = np.hypot.reduce(np.abs(core.parameter_factor(core.basis)), axis=-1)
        log_times = float(np.log(block.left[block.exact]) @ block.weight[block.exact])
    loglik, sizes = float(core.loglik[0]), (len(space.free), sample.n)
    lifetimes, stderr = (
        Criteria._of(loglik, *sizes),
        dict(zip(core.space.free, errors.tolist(), strict=True)),
    )
    return Regression(
        formula=data.formula,
        kernel=kernel_of(space),
        params={name: core.law.params[name] for name in space.free},
        stderr={name: stderr.get(name, np.nan) for name in space.free},
        cov=cov,
        loglik=loglik,
        aic=lifetimes.aic,
        bic=lifetimes.bic,
        log_time=Criteria._of(loglik + log_times, *sizes),
        n=sample.n,
        n_failures=sample.n_failures,
        data=data,
        notes=(*data.notes, *core.notes(), *_cautions(core)),
        _core=core,
    )


def _estimate(data: ModelData, single: Parametrization) -> RegressionFit:
    sample = data._frame.sample
    space, block = data._model(single)
    check_support(sample, single)
    estimator = RegressionEstimator(space, least=max(1, min(len(space.free), sample.n_failures)))
    with np.errstate(all="ignore"):
        if is_own(space.family):
            check_broadcasting(single)
        law, status = estimator(block)
        point = law.point[0]
        point = np.where(space.on_edge(point), np.round(point / (np.pi / 2)) * np.pi / 2, point)
        core = RegressionFit(estimator, block, PerUnit(sample.design, block), space.law(point))
        if is_own(space.family) and status[0] != Status.UNDEFINED:
            average = core.law.at(space.centre)
            check_hooks(average, average.ppf([0.2, 0.8]))
        if status[0] != Status.CONVERGED or (
            core.basis == OBSERVED and np.isnan(core.cov_factor).any()
        ):
            refuse(data, core, status[0])
    return core


def _cautions(core: RegressionFit) -> Iterable[str]:
    space = core.estimator.space
    if (space.centre[..., space.predictors[0].columns] ** 2).sum() < 1 - 1e-6:
        yield "The model has no intercept, so it depends on the unit of time."
    if issubclass(space.family, GeneralizedBS) and np.max(core.law.at(space.centre).alpha) > 2:
        yield (
            "alpha is above 2, where the likelihood can have several maxima and intervals are "
            "rough. This is the highest maximum found. Look for outliers or a missing covariate."
        )
    if core.small:
        yield (
            "With so few failures, the MLE makes the scatter too small, and the z tests and Wald "
            "intervals are too confident. Rely on the default intervals."
        )
