"""Percentile intervals of the parametric bootstrap. Refits at a limit of the family are kept."""

import numpy as np

from pybsgof.errors import EstimationError
from pybsgof.estimation.block_fit import BlockFit
from pybsgof.estimation.intervals.base import (
    IntervalMethod,
    Limits,
    Question,
    Trial,
    sides_of_limits,
)
from pybsgof.estimation.targets import Parameters
from pybsgof.montecarlo.percentiles import fewest_resamples, percentiles
from pybsgof.numerics import Array
from pybsgof.numerics.newton import Status
from pybsgof.samples.block import Block


def _limits(fit: BlockFit, question: Question) -> Limits:
    target, tail = question.target, question.tail
    centre, least = fit.values(target)[0], fewest_resamples(1 - 2 * tail)
    drawn = fit.refits(lambda refit: refit.values(target), question.options, least=least)
    if not len(drawn.kept):
        raise EstimationError("No bootstrap sample could be fitted: they have too few failures.")
    ends = percentiles(drawn.kept, tail)
    if fit.estimator.method == "mle" and isinstance(fit.block, Block):
        # The refits of an end of the support all fall on one side of its estimate, and the true
        # value lies on the other. So its percentiles are turned about the estimate.
        end = fit.estimator.space.family.endpoint
        at = (target.index() == end) & isinstance(target, Parameters)
        ends[:, at] = 2 * centre[at] - ends[::-1, at]
    return Limits(ends, columns=drawn.counts, notes=fit.account(drawn))


def _sides(fit: BlockFit, trial: Trial) -> Array:
    refits, status = fit.children(fit.law, trial.n_resamples, trial.generator)
    values = refits.values(trial.target).reshape(len(fit), trial.n_resamples, -1)
    kept = (status != Status.UNDEFINED).reshape(len(fit), -1)
    ends = np.full((2, len(fit), trial.tails.size, trial.truth.size), np.nan)
    for row in np.flatnonzero(kept.any(axis=-1)):
        ends[:, row] = np.stack([percentiles(values[row, kept[row]], a) for a in trial.tails], 1)
    return sides_of_limits(ends[0], ends[1], trial.truth)


BOOTSTRAP = IntervalMethod(_limits, lambda fit: True, _sides)
