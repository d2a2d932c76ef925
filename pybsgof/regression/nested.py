"""Likelihood-ratio tests between nested models."""

from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy import special

from pybsgof.checks import choose
from pybsgof.errors import DataError, EstimationError
from pybsgof.goodness.calibration import monte_carlo_pvalues
from pybsgof.montecarlo.resampling import Replicates, Resampling, resample
from pybsgof.numerics import Array
from pybsgof.regression.estimator import RegressionFit
from pybsgof.regression.formulas.columns import listing
from pybsgof.regression.ratio import LikelihoodRatioTest
from pybsgof.samples.per_unit import PerUnit
from pybsgof.syntax import option

if TYPE_CHECKING:
    from pybsgof.regression.model import Regression


def nested_test(
    first: "Regression", second: "Regression", method: str, options: Resampling
) -> LikelihoodRatioTest:
    """Test the smaller of two models against the larger."""
    method = choose(method, ("asymptotic", "bootstrap"), "method")
    small, large = sorted((first, second), key=lambda model: len(model.params))
    _require_nested(small._core, large._core)
    statistic = 2 * (large.loglik - small.loglik)
    if statistic < -1e-6:
        raise EstimationError(
            "The larger model has the lower likelihood, so its fit is one of several maxima and "
            "not the highest. The data are too few or too scattered for it."
        )
    statistic, df = max(statistic, 0.0), len(large.params) - len(small.params)
    models = (small, large)
    names = [model.formula or listing(model.data.x.columns) for model in models]
    names = [listing(model.params) for model in models] if names[0] == names[1] else names
    parts = (f"{names[0]} is enough, against {names[1]}", "nested models", statistic, df)
    if method == "asymptotic":
        note = (
            "With so few failures the chi-squared p-value is too small. "
            f"{option('method', 'bootstrap')} holds its level."
        )
        notes: tuple[str, ...] = (note,) if large._core.small else ()
        return LikelihoodRatioTest(*parts, float(special.chdtrc(df, statistic)), models, notes)
    drawn = _null_statistics(small._core, large._core, options)
    notes, null = drawn.account(), drawn.kept
    pvalue = monte_carlo_pvalues(np.array([statistic]), null)[1]
    return LikelihoodRatioTest(*parts, pvalue, models, notes, null[:, 0], drawn.seed)


def _null_statistics(small: RegressionFit, large: RegressionFit, options: Resampling) -> Replicates:
    """Simulate the smaller model, on units that carry the covariates of both."""
    split = small.block.x.shape[-1]
    both = replace(small.block, x=np.concatenate([small.block.x, large.block.x], axis=-1))

    def measure(block: Any) -> tuple[Array, Array]:
        inner, status = small.refitted(replace(block, x=block.x[..., :split]), small.law)
        outer, other = large.refitted(replace(block, x=block.x[..., split:]), large.law)
        return np.maximum(2 * (outer.loglik - inner.loglik), 0.0), np.maximum(status, other)

    design = PerUnit(large.design, both)
    return resample(small.law, design, measure, options, least=19, label="Refitting")


def _linear_form(fit: RegressionFit, name: str) -> tuple[Array, Array]:
    """The design matrix and the offset of one parameter of the family, however it is modelled."""
    space, x = fit.estimator.space, fit.block.x[0]
    for predictor in space.predictors:
        if predictor.parameter == name:
            return x[:, predictor.columns], predictor.offset(x) + np.zeros(len(x))
    if name not in space.fixed:
        return np.ones((len(x), 1)), np.zeros(len(x))
    above, value = space.family.parameters[name].above, space.fixed[name]
    return np.zeros((len(x), 1)), np.full(
        len(x), value if above == -np.inf else np.log(value - above)
    )


def _require_nested(small: RegressionFit, large: RegressionFit) -> None:
    for field in ("left", "right", "count", "entry"):
        if not np.array_equal(getattr(small.block, field), getattr(large.block, field)):
            raise DataError("The models must be fitted to the same lifetimes, in the same order.")
    (family, held), other = (small.space.family, small.estimator.space.fixed), large.estimator.space
    if family is not other.family or any(held.get(key) != other.fixed[key] for key in other.fixed):
        raise DataError(
            "Models of different families, or different kernels, are not nested. Compare AICs."
        )
    for name in family.parameters:
        (inner, shift), (outer, offset) = _linear_form(small, name), _linear_form(large, name)
        inner = np.column_stack([inner, shift - offset])
        left = inner - outer @ np.linalg.lstsq(outer, inner, rcond=None)[0]
        if np.sqrt(np.mean(left**2, axis=0)).max() > 1e-6:
            raise DataError("Neither model is a special case of the other. Compare their AICs.")
    if len(small.estimator.space.free) == len(other.free):
        raise DataError("The two models are the same, so there is nothing to test.")
