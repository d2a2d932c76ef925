"""The model from which a regression study draws its samples."""

from collections.abc import Iterator
from dataclasses import KW_ONLY, dataclass, field
from typing import Any

import numpy as np

from pybsgof.checks import choose, is_number, positive_number, require, vector, whole_number
from pybsgof.errors import DataError
from pybsgof.estimation.parametrization import Parametrization
from pybsgof.numerics import Array
from pybsgof.regression.api import held_family
from pybsgof.regression.data import modelled_scale
from pybsgof.regression.estimator import RegressionEstimator
from pybsgof.regression.linear import LinearModel, LinearPredictor
from pybsgof.regression.log_bs.adjusted import METHODS
from pybsgof.regression.log_bs.kernels import describe_kernel
from pybsgof.regression.log_bs.route import kernel_of
from pybsgof.regression.matrices import orthogonaliser
from pybsgof.samples.designs import MAX_ROWS, Complete, TypeII
from pybsgof.studies import grid
from pybsgof.studies.regression_draws import AtCovariates, Draws
from pybsgof.studies.runner import Job, Measure

ALL_LIKELIHOODS = tuple(METHODS)
_MOST_COVARIATES = 100


@dataclass(frozen=True, eq=False)
class RegressionModel:
    """A regression to simulate. By default it is a log-Birnbaum-Saunders regression.

    Parameters
    ----------
    alpha : float
        The true shape: the parameter of the family that is not its scale.
    n : int, optional
        The number of units; by default the rows of `covariates`.
    covariates : int or table of numbers
        A number of covariates that are uniform on (0, 1) and drawn afresh for each sample, or
        the covariates of a planned experiment, one unit a row. An intercept is added.
    coefficients : list of float, optional
        The intercept and the slopes, on the scale of log time. By default all are 1.
    censored : float
        The share of the units still running when the test stops (type II).
    kernel, fitted_kernel : str
        The true kernel, such as "normal", "logistic" or "t4", and the fitted one if it differs.
    family : str or Family subclass
        A family with a scale and one more parameter, such as "weibull" or "lognormal".

    Examples
    --------
    >>> RegressionModel(0.5, n=20, censored=0.3, kernel="t4").failures
    14
    """

    alpha: float
    _: KW_ONLY
    n: Any = None
    covariates: Any = 1
    coefficients: Any = None
    censored: float = 0.0
    kernel: str = "normal"
    fitted_kernel: str | None = None
    family: Any = field(default="bs", metadata={"recorded": "unless default"})
    _spaces: tuple[LinearModel, LinearModel] = field(init=False, repr=False)

    def __post_init__(self) -> None:
        covariates, n = self.covariates, self.n
        if is_number(covariates):
            covariates = size = whole_number(
                covariates, "covariates", least=0, most=_MOST_COVARIATES
            )
        else:
            covariates = _matrix(covariates)
            if n not in (None, len(covariates)):
                raise DataError(f"n is {n!r}, but covariates has {len(covariates):,} rows.")
            n, size = covariates.shape
        given = np.ones(size + 1) if self.coefficients is None else self.coefficients
        coefficients = vector(given, "coefficients")
        require(np.isfinite(coefficients), coefficients, "coefficients", "it must be finite")
        if coefficients.size != size + 1:
            raise DataError(
                f"coefficients needs {size + 1} values, intercept first; got {coefficients.size}."
            )
        vars(self).update(
            alpha=positive_number(self.alpha, "alpha"),
            n=whole_number(n, "n", most=MAX_ROWS),
            covariates=covariates,
            coefficients=coefficients,
            _spaces=tuple(
                _linear_model(held_family(self.family, kernel), size + 1)
                for kernel in (self.kernel, self.fitted_kernel or self.kernel)
            ),
        )
        if self.failures <= size + 1:
            raise DataError(
                f"Too few failures: this model needs at least {size + 2}, one for each coefficient "
                f"and one for the shape, and it has {self.failures}."
            )

    @property
    def failures(self) -> int:
        """The number of failures in each sample."""
        return grid.failures_of(self.n, self.censored)

    @property
    def _truth(self) -> Any:
        return self._spaces[0].law(np.append(self.coefficients, np.log(self.alpha)))

    def _draw(self, generator: np.random.Generator, size: int) -> "Draws":
        x = self.covariates
        x = generator.random((size, self.n, x)) if is_number(x) else x[None]
        x = np.concatenate([np.ones((len(x), self.n, 1)), x], axis=-1)
        censoring = TypeII(self.n, self.failures) if self.failures < self.n else Complete(self.n)
        design = AtCovariates(censoring, x)
        block = design._draw(self._truth, generator, size)
        return Draws(RegressionEstimator(self._spaces[1]), block, design)

    def _columns(self) -> dict[str, Any]:
        kernels = [(kernel_of(space), space.family.name) for space in self._spaces]
        true, fitted = (describe_kernel(kernel) if kernel else name for kernel, name in kernels)
        sizes = {"n": self.n, "failures": self.failures, "p": self.coefficients.size}
        return {"alpha": self.alpha, **sizes, "kernel": true, "fitted_kernel": fitted}

    def _job(self, role: str, measure: Measure, replicates: int, resamples: int = 1) -> Job:
        return Job(f"{role}: {self._columns()}", measure, replicates, self.n * resamples)


def _linear_model(single: Parametrization, size: int) -> LinearModel:
    scale = modelled_scale(single)
    if [item.above for name, item in single.free.items() if name != scale.name] != [0.0]:
        raise DataError("A regression study needs a family with a scale and one positive shape.")
    names = ("Intercept", *(f"x{j}" for j in range(1, size)))
    predictor = LinearPredictor(scale.name, names, slice(0, size), None, np.eye(size))
    return LinearModel(single.family, single.fixed, scale, (predictor,), np.eye(size)[None, :1])


def _matrix(covariates: Any) -> Array:
    try:
        x = np.array(covariates, dtype=float)
    except (TypeError, ValueError):
        x = np.array(np.nan)
    x = x[:, None] if x.ndim == 1 else x
    if x.ndim != 2 or not np.isfinite(x).all() or not x.shape[1] < len(x):
        raise DataError(
            "covariates must be a whole number, or a table of finite numbers with a row for each "
            "unit and fewer columns than rows."
        )
    if not orthogonaliser(np.column_stack([np.ones(len(x)), x]))[1]:
        raise DataError("The covariates are linearly dependent. Leave the intercept's column out.")
    return x


def models_of(model: Any) -> list[RegressionModel]:
    """One model or several."""

    def check(value: Any) -> RegressionModel:
        if not isinstance(value, RegressionModel):
            raise DataError(
                f"model must be a RegressionModel, like RegressionModel(0.5, n=20); got {value!r}."
            )
        return value

    return grid.each(model, "model", check)


def all_log_bs(models: list[RegressionModel]) -> bool:
    """Whether every model has the adjusted likelihoods."""
    return all(kernel_of(model._spaces[1]) for model in models)


def likelihoods(method: Any, models: list[RegressionModel]) -> list[str]:
    """The names of one or several likelihoods for the shape. Other families have "profile"."""
    known = ALL_LIKELIHOODS if all_log_bs(models) else ("profile",)
    method = known if isinstance(method, tuple) and method == ALL_LIKELIHOODS else method
    return grid.each(method, "method", lambda name: choose(name, known, "profile likelihood"))


def numbered(models: list[RegressionModel], results: list[Any]) -> Iterator[tuple[Any, ...]]:
    """The columns that describe each model, with the model and its result."""
    for index, (model, result) in enumerate(zip(models, results, strict=True)):
        yield {"model": index, **model._columns()}, model, result
