"""Fitting a regression to a user's data, and choosing its kernel."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from pybsgof.distributions.kernels import Kernel
from pybsgof.errors import DataError, EstimationError
from pybsgof.regression.data import ModelData
from pybsgof.regression.existence import require_enough_failures, require_estimate
from pybsgof.regression.fitting import fit_block
from pybsgof.regression.formulas.frame import model_frame
from pybsgof.regression.inference import Inference
from pybsgof.regression.information import Criteria
from pybsgof.regression.kernels import describe_kernel, resolve_kernel
from pybsgof.regression.model import Regression


def regress(
    formula: Any,
    data: Any,
    *,
    event: Any = None,
    kernel: str = "normal",
    df: float | None = None,
    fixed: Mapping[str, float] | None = None,
) -> Regression:
    """Fit a log-Birnbaum-Saunders regression by maximum likelihood.

    Each life has a generalized Birnbaum-Saunders law with the common shape ``alpha``, and the
    log of its median is linear in the covariates.

    Parameters
    ----------
    formula : str or array_like
        An R-style formula with the lifetime itself on the left, such as
        ``"cycles ~ log(stress) + alloy"`` or ``"Surv(hours, failed) ~ I(1 / kelvin)"``. It can
        name the columns of `data` and a few functions, but no variable of the caller. Or else the
        lifetimes, and `data` is then the design matrix.
    data : DataFrame, dict or array_like
        The columns of the formula, or a design matrix, to which no intercept is added.
    event : str or array_like, optional
        1 for a failure and 0 for a unit still running, or the name of such a column. Arrays are
        matched with the rows by position, so a Series must be in the table's order.
    kernel : str
        "normal" gives the classical law. "t" resists outliers; "t4" is short for it with
        ``df=4``. Any other kernel that is smooth at zero works too, such as "logistic".
    df : float, optional
        The degrees of freedom of the t kernel. They are not estimated.
    fixed : dict, optional
        The constants of another kernel.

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
    law = resolve_kernel(kernel, df, fixed)
    return _fit(_prepare(formula, data, event), law)


def compare_kernels(
    formula: Any,
    data: Any,
    *,
    event: Any = None,
    kernels: Iterable[str | tuple[str, Mapping[str, float]]] | None = None,
) -> pd.DataFrame:
    """Fit one regression with several kernels and rank them by AIC.

    Parameters
    ----------
    formula, data, event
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
    """
    given: Any = ("normal", "t4", "t8", "t50") if kernels is None else kernels
    choices: Any = [given] if isinstance(given, str) or not np.iterable(given) else given
    laws = [_listed_kernel(item) for item in choices]
    if not laws:
        raise DataError("kernels is empty.")
    prepared = _prepare(formula, data, event)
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
        model = _fit(data, kernel)
    except EstimationError as error:
        return dict.fromkeys(("loglik", "aic", "bic", "alpha"), np.nan) | {"note": str(error)}
    alpha = model.params["alpha"]
    return {"loglik": model.loglik, "aic": model.aic, "bic": model.bic, "alpha": alpha, "note": ""}


def _prepare(formula: Any, data: Any, event: Any) -> ModelData:
    if isinstance(data, str):
        raise DataError(
            "regress takes the formula and then a table. Get one from read_table or datasets.load."
        )
    prepared = ModelData.of(model_frame(formula, data, {"event": event}))
    require_enough_failures(prepared)
    return prepared


def _fit(data: ModelData, kernel: Kernel) -> Regression:
    fit = fit_block(data.block, kernel)
    require_estimate(data, fit)
    inference = Inference(data, fit)
    names = pd.Index([*data.x.columns, "alpha"], name="parameter")
    loglik, sizes = float(fit.loglik[0]), (len(names), data.time.size)
    lifetimes = Criteria._of(loglik - float(data.block.y[0] @ data.event), *sizes)
    with np.errstate(over="ignore", invalid="ignore"):
        cov = fit.root[0] @ fit.root[0].T
    return Regression(
        formula=data.formula,
        kernel=kernel,
        params=dict(zip(names, fit.estimates[0].tolist(), strict=True)),
        stderr=dict(zip(names, fit.stderr[0].tolist(), strict=True)),
        cov=pd.DataFrame(cov, names, names),
        loglik=lifetimes.loglik,
        aic=lifetimes.aic,
        bic=lifetimes.bic,
        log_time=Criteria._of(loglik, *sizes),
        n=data.time.size,
        n_failures=int(data.event.sum()),
        data=data,
        notes=(*data.notes, *_cautions(inference)),
        _inference=inference,
    )


def _cautions(inference: Inference) -> Iterable[str]:
    basis = inference.fit.standardized.block.x[0]
    if (basis.mean(axis=0) ** 2).sum() < 1 - 1e-6:
        yield "The model has no intercept, so it depends on the unit of time."
    if inference.fit.alpha[0] > 2:
        yield (
            "alpha is above 2, where the likelihood can have several maxima and intervals are "
            "rough. This is the highest maximum found. Look for outliers or a missing covariate."
        )
    if inference.small:
        yield (
            "With so few failures, the MLE of alpha is too low, and the z tests and Wald "
            "intervals are too confident. Rely on the adjusted intervals."
        )
