"""Likelihood-ratio tests between nested models."""

from functools import partial

import numpy as np
from scipy import special

from pybsgof.checks import choose
from pybsgof.errors import DataError, EstimationError
from pybsgof.goodness.calibration import monte_carlo_pvalues
from pybsgof.numerics import Array
from pybsgof.regression.block import RegressionBlock
from pybsgof.regression.bootstrap import Resampling, resample
from pybsgof.regression.fitting import BlockFit, fit_block
from pybsgof.regression.formulas.columns import listing
from pybsgof.regression.inference import Inference
from pybsgof.regression.ratio import LikelihoodRatioTest


def nested_statistic(fit: BlockFit, larger: Array) -> Array:
    """Each row's statistic for its own design within the design `larger`; NaN if a fit fails."""
    block = fit.standardized.block  # What it lacks of the log-times lies within both designs.
    full = fit_block(RegressionBlock(block.y, larger, block.failed), fit.kernel)
    return np.maximum(2 * (full.loglik - fit.loglik), 0.0)


def nested_test(
    first: Inference, second: Inference, method: str, options: Resampling
) -> LikelihoodRatioTest:
    """Test the smaller of two models against the larger."""
    method = choose(method, ("asymptotic", "bootstrap"), "method")
    small, large = sorted((first, second), key=lambda model: model.data.x.shape[1])
    models = (small, large)
    _require_nested(small, large)
    statistic = float(2 * (large.fit.loglik[0] - small.fit.loglik[0]))
    if statistic < -1e-6:
        raise EstimationError(
            "The larger model has the lower likelihood, so its fit is one of several maxima and "
            "not the highest. The data are too few or too scattered for it."
        )
    statistic, df = max(statistic, 0.0), large.data.x.shape[1] - small.data.x.shape[1]
    names = [m.data.formula or listing(m.data.x.columns) for m in models]
    parts = (f"{names[0]} is enough, against {names[1]}", "nested models", statistic, df)
    if method == "asymptotic":
        note = (
            "With so few failures the chi-squared p-value is too small. method='bootstrap' "
            "holds its level."
        )
        notes = (note,) if large.small else ()
        return LikelihoodRatioTest(*parts, float(special.chdtrc(df, statistic)), models, notes)
    measure = partial(nested_statistic, larger=large.data.block.x)
    drawn = resample(
        small.data, small.fit, measure, options, least=19, censoring=large.data.censoring
    )
    pvalue = monte_carlo_pvalues(np.array([statistic]), drawn.values)[1]
    return LikelihoodRatioTest(*parts, pvalue, models, drawn.notes, drawn.values[:, 0], drawn.seed)


def _require_nested(small: Inference, large: Inference) -> None:
    same_times = np.array_equal(small.data.time, large.data.time)
    if not (same_times and np.array_equal(small.data.event, large.data.event)):
        raise DataError("The models must be fitted to the same lifetimes, in the same order.")
    if small.fit.kernel != large.fit.kernel:
        raise DataError("Models with different kernels are not nested. Compare their AICs.")
    inner, outer = (model.fit.standardized.block.x[0] for model in (small, large))
    left = inner - outer @ np.linalg.lstsq(outer, inner, rcond=None)[0]
    if np.sqrt(np.mean(left**2, axis=0)).max() > 1e-6:
        raise DataError("Neither model is a special case of the other. Compare their AICs.")
    if inner.shape == outer.shape:
        raise DataError("The two models are the same, so there is nothing to test.")
