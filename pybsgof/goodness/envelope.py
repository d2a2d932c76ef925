"""The band in which the points of a probability plot lie if the family is right."""

from dataclasses import dataclass

import numpy as np

from pybsgof.checks import probability, whole_number
from pybsgof.errors import EstimationError
from pybsgof.estimation.result import Fit
from pybsgof.goodness.resolution import design_with_rounding
from pybsgof.montecarlo.percentiles import fewest_resamples, percentiles, spread_ranks
from pybsgof.montecarlo.resampling import Resampling, resample
from pybsgof.montecarlo.streams import Rng
from pybsgof.numerics import Array
from pybsgof.numerics.newton import Status
from pybsgof.samples.base import Design
from pybsgof.samples.block import Block

_MOST_RESAMPLES = 100_000
_MOST_RANKS = 300


@dataclass(frozen=True)
class Envelope:
    """For the failures at some plotting positions, the limits of their fitted cumulative hazard."""

    position: Array
    lower: Array
    upper: Array
    label: str


def has_envelope(fit: Fit) -> bool:
    """Whether the failures can be matched by rank with simulated ones."""
    return isinstance(fit.sample._block, Block) and fit.sample.n_failures > 0


def simulate_envelope(
    fit: Fit,
    design: Design | None = None,
    *,
    level: float,
    n_resamples: int,
    rng: Rng,
    workers: int | None,
) -> Envelope:
    """Simulate `design` under the fit, refit each sample, and take pointwise limits.

    A point's misfit is its fitted cumulative hazard over that of its plotting position. Each
    failure is matched with the simulated one that is as far through its own sample's failures,
    which is the one of equal rank where the design fixes their number. The default design is the
    sample's, rounded if it has ties.
    """
    block = fit.sample._block
    position = block.points().probability[0, block.events[0] > 0]
    tail = (1 - probability(level, "level")) / 2
    least = fewest_resamples(level, floor=1)
    name = f"For a {100 * level:.10g} % envelope, n_resamples"
    n_resamples = whole_number(n_resamples, name, least=least, most=_MOST_RESAMPLES)
    ranks = spread_ranks(position.size, _MOST_RANKS)
    progress = ranks / (position.size - 1) if position.size > 1 else np.array([0.5])
    simulated = _recorded_design(fit) if design is None else design

    misfits = resample(
        fit.distribution,
        simulated,
        lambda block: _misfits(fit, block, progress),
        Resampling(n_resamples, rng, workers),
        recorded=True,
        label="Envelope",
    ).kept
    if len(misfits) < least:
        raise EstimationError(
            f"Only {len(misfits)} of {n_resamples:,} simulated samples could be fitted, too few "
            "for an envelope. Raise n_resamples, or pass envelope=False."
        )
    lower, upper = percentiles(misfits, tail) * -np.log1p(-position[ranks])
    label = f"{100 * level:.10g} % pointwise envelope"
    if lost := n_resamples - len(misfits):
        label += f"\n(no fit in {lost:,} of {n_resamples:,} samples)"
    return Envelope(position[ranks], lower, upper, label)


def _recorded_design(fit: Fit) -> Design:
    space, failures = fit._estimator.space, fit.sample.failures
    if failures[0] == failures[-1]:  # One value reveals no step.
        return fit.sample.design
    return design_with_rounding(fit.sample, "auto", space.family.data_range(space.fixed))[0]


def _misfits(fit: Fit, block: Block, progress: Array) -> tuple[Array, Array]:
    """A row for each sample and a column for each of `progress`, and the status of each fit."""
    law, status = fit._estimator(block)
    failed = np.broadcast_to(block.events > 0, block.time.shape)
    count = failed.sum(axis=-1, keepdims=True)
    ranks = np.rint(progress * np.maximum(count - 1, 0)).astype(int)
    columns = np.take_along_axis(np.argsort(~failed, axis=-1, kind="stable"), ranks, axis=-1)
    time, position = (
        np.take_along_axis(np.broadcast_to(values, failed.shape), columns, axis=-1)
        for values in (block.time, block.points().probability)
    )
    misfit = law.cumulative_hazard(time) / -np.log1p(-position)
    return misfit, np.where(count[:, 0] > 0, status, Status.UNDEFINED)
