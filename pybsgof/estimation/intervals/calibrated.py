"""Likelihood limits with simulated critical values for the signed root.

Samples are drawn from the constrained fit at the limit, not from the estimate: with few failures
under type I censoring, the usual bootstrap at the estimate is worse than no calibration. Like the
data, a simulated sample counts only if it has an estimate. Every simulation has the same seed, so
that the critical value changes smoothly with the limit.
"""

from typing import Any

import numpy as np

from pybsgof.estimation.block_fit import BlockFit
from pybsgof.estimation.intervals.base import IntervalMethod, Limits, Question, Trial
from pybsgof.estimation.intervals.corrected import corrected_limits
from pybsgof.estimation.intervals.profile import (
    ConstrainedFit,
    has_profile,
    roots_at_truth,
    signed_roots,
)
from pybsgof.estimation.targets import Target
from pybsgof.montecarlo.percentiles import fewest_resamples
from pybsgof.montecarlo.progress import Progress
from pybsgof.montecarlo.resampling import resample
from pybsgof.montecarlo.streams import resolve_seed
from pybsgof.numerics import Array
from pybsgof.numerics.newton import Status

_SEED = 0
"""The seed if none is given, so that one sample has one interval."""
_NEVER = 10.0
"""A critical value that in practice rejects nothing."""
_MOST_DRAWS = 8
"""Where few simulated samples have an estimate, up to this many times as many are drawn."""


def _null_roots(
    refits: BlockFit,
    status: Array,
    target: Target,
    component: int,
    parent: ConstrainedFit,
    error: Array,
) -> Array:
    """The signed root of each replicate at its parent's value; NaN if it has no estimate."""
    roots, rows = np.full(status.size, np.nan), np.flatnonzero(status == Status.CONVERGED)
    if rows.size:
        value, start, error = (
            np.repeat(a, status.size // len(a), 0)[rows]
            for a in (parent.value, parent.point, error)
        )
        roots[rows] = signed_roots(refits.rows(rows), target, component, value, error, start)[0]
    return roots


def _local_errors(fit: BlockFit, target: Target, component: Array, near: ConstrainedFit) -> Array:
    """Rough standard errors under the constrained fits."""
    rows = np.arange(component.size) % len(fit)
    secant = (fit.values(target)[rows, component] - near.value) / near.root
    usual = np.nan_to_num(fit.errors(target)[rows, component], nan=1.0)
    return np.where(np.abs(near.root) > 0.1, np.clip(secant, usual / 10, 10 * usual), usual)


def _limits(fit: BlockFit, question: Question) -> Limits:
    target, tail, options = question.target, question.tail, question.options
    options = options._replace(rng=_SEED if options.rng is None else resolve_seed(options.rng))
    space, least = fit.likelihood.space, fewest_resamples(1 - 2 * tail)
    shares: list[float] = []

    def simulate(component: int, parent: ConstrainedFit, error: Array, times: int) -> Array:
        law = space.law(parent.point[0])

        def measure(block: Any) -> tuple[Array, Array]:
            refits, status = fit.refitted(block, law, local=True)
            return _null_roots(refits, status, target, component, parent, error), status

        more = options if times == 1 else options._replace(n_resamples=times * options.n_resamples)
        return resample(law, fit.design, measure, more, least=least).kept[:, 0]

    def critical(sign: Array, component: Array, near: ConstrainedFit) -> Array:
        reached = target.per_row(component).unbounded(space.law(near.point))[:, 0]
        near, values = near._replace(value=reached), np.full(sign.size, np.nan)
        errors = _local_errors(fit, target, component, near)
        for i in range(sign.size):
            parent = ConstrainedFit(*(field[i : i + 1] for field in near))
            roots = simulate(component[i], parent, errors[i : i + 1], usual)
            share = roots.size / (usual * options.n_resamples)
            if tail <= share < 0.5:
                times = usual * min(int(1 / share), _MOST_DRAWS)
                roots = simulate(component[i], parent, errors[i : i + 1], times)
            # Where a sample so seldom has an estimate, the data's own estimate rejects the fit.
            if share >= min(tail, 0.05):
                values[i] = np.quantile(sign[i] * roots, 1 - tail, method="weibull")
                shares.append(share)
            elif fit.design._traits.planned:  # The failures are never too few: give no limit.
                values[i] = _NEVER
            progress.advance()
        return values

    # With a planned number of failures the root is a pivot, or nearly one, and one round is enough.
    # A small sample then affords a larger simulation, and needs it most.
    rounds = 1 if fit.design._traits.planned and target.pivotal else 3
    usual = 4 if rounds == 1 and fit.block.failures[0] * len(space.free) <= 40 else 1
    total = rounds * len(question.ends) * fit.values(target).shape[-1]
    with Progress(total, "Calibrating") as progress:
        ends = corrected_limits(fit, question, critical, 0.08, rounds)
    note = (
        f"Up to {100 * (1 - min(shares, default=0)):.0f} % of the simulated samples had too few "
        "failures or no estimate. The confidence level is that among samples with an estimate."
    )
    return Limits(ends, notes=(note,) if min(shares, default=0) < 0.98 else ())


def _sides(fit: BlockFit, trial: Trial) -> Array:
    """Rank each sample's root at the truth among those of samples from its constrained fit."""
    columns, space = [], fit.likelihood.space
    for j, (root, near) in enumerate(roots_at_truth(fit, trial)):
        refits, status = fit.children(
            space.law(near.point), trial.n_resamples, trial.generator, local=True
        )
        error = _local_errors(fit, trial.target, np.full(len(fit), j), near)
        null = _null_roots(refits, status, trial.target, j, near, error).reshape(len(fit), -1)
        kept = np.count_nonzero(~np.isnan(null), axis=-1)
        # A random place between neighbours makes the rule exact for any number of replicates.
        above = ((null > root[:, None]).sum(axis=-1) + trial.generator.random(len(fit))) / (
            kept + 1
        )
        sides = 1.0 * (above[:, None] < trial.tails) - (1 - above[:, None] < trial.tails)
        columns.append(np.where(np.isnan(root[:, None]), np.nan, sides))
    return np.stack(columns, axis=-1)


def _applies(fit: BlockFit) -> bool:
    return has_profile(fit) and fit.design._traits.parametric


CALIBRATED = IntervalMethod(_limits, _applies, _sides)
