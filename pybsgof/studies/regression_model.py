"""The model from which a regression study draws its samples."""

from collections.abc import Iterator
from dataclasses import KW_ONLY, dataclass, field
from typing import Any

import numpy as np

from pybsgof.checks import choose, is_number, positive_number, require, vector, whole_number
from pybsgof.distributions.kernels import Kernel
from pybsgof.errors import DataError
from pybsgof.numerics import Array
from pybsgof.regression.adjusted import METHODS
from pybsgof.regression.block import RegressionBlock, standardize
from pybsgof.regression.censoring import AtFailure, Censoring, draw_block
from pybsgof.regression.fitting import BlockFit, fit_block
from pybsgof.regression.kernels import describe_kernel, resolve_kernel
from pybsgof.samples.designs import MAX_ROWS
from pybsgof.studies import grid
from pybsgof.studies.runner import Job, Measure

_MOST_COVARIATES = 100


@dataclass(frozen=True, eq=False)
class RegressionModel:
    """A log-Birnbaum-Saunders regression to simulate, and the kernel with which it is fitted.

    Parameters
    ----------
    alpha : float
        The true shape.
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
    _kernels: tuple[Kernel, Kernel] = field(init=False, repr=False)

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
            _kernels=tuple(map(resolve_kernel, (self.kernel, self.fitted_kernel or self.kernel))),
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

    def _draw(self, generator: np.random.Generator, size: int) -> RegressionBlock:
        x = self.covariates
        x = generator.random((size, self.n, x)) if is_number(x) else x[None]
        x = np.concatenate([np.ones((len(x), self.n, 1)), x], axis=-1)
        return self._redraw(x, self.coefficients, self.alpha, self._kernels[0], generator, size)

    def _redraw(
        self,
        x: Array,
        coefficients: Array,
        alpha: Any,
        kernel: Kernel,
        generator: np.random.Generator,
        size: int,
    ) -> RegressionBlock:
        rule = AtFailure(self.failures) if self.failures < self.n else Censoring()
        return draw_block(
            x, coefficients, alpha, kernel=kernel, censoring=rule, generator=generator, size=size
        )

    def _fit(self, block: RegressionBlock) -> BlockFit:
        return fit_block(block, self._kernels[1])

    def _columns(self) -> dict[str, Any]:
        true, fitted = map(describe_kernel, self._kernels)
        sizes = {"n": self.n, "failures": self.failures, "p": self.coefficients.size}
        return {"alpha": self.alpha, **sizes, "kernel": true, "fitted_kernel": fitted}

    def _job(self, role: str, measure: Measure, replicates: int, resamples: int = 1) -> Job:
        return Job(f"{role}: {self._columns()}", measure, replicates, self.n * resamples)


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
    design = np.column_stack([np.ones(len(x)), x])[None]
    if not standardize(RegressionBlock(np.zeros((1, len(x))), design)).full_rank[0]:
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


def likelihoods(method: Any) -> list[str]:
    """The names of one or several likelihoods for alpha."""
    return grid.each(method, "method", lambda name: choose(name, METHODS, "profile likelihood"))


def numbered(models: list[RegressionModel], results: list[Any]) -> Iterator[tuple[Any, ...]]:
    """The columns that describe each model, with the model and its result."""
    for index, (model, result) in enumerate(zip(models, results, strict=True)):
        yield {"model": index, **model._columns()}, model, result
