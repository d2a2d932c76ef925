"""Settles how one sample is tested, and refuses the samples that cannot be."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from pybsgof.distributions.family import Family
from pybsgof.errors import DataError
from pybsgof.estimation.methods import Estimator
from pybsgof.estimation.result import Fit
from pybsgof.goodness.procedure import Procedure, Scores
from pybsgof.goodness.resolution import (
    COARSE_NOTE,
    allow_for_rounding,
    counted_cells,
    design_with_rounding,
    fit_to_cells,
)
from pybsgof.goodness.statistics import INFINITE_AT_AN_END, statistic_names
from pybsgof.numerics.newton import Status
from pybsgof.samples.base import Design
from pybsgof.samples.block import Block
from pybsgof.samples.cells import Cells, has_many_ties
from pybsgof.samples.per_unit import PerUnit
from pybsgof.samples.rounding import Rounded
from pybsgof.samples.units import AnyBlock, UnitBlock
from pybsgof.syntax import option

_ON_CELLS = {"combined", "ad", "cvm", "ks", "kuiper"}
_COUNTED_NOTE = "The tied failures are so many that the test works on their number in each step."


class Prepared(NamedTuple):
    """What a test of one sample needs."""

    procedure: Procedure
    design: Design
    """The design to report. That of the procedure may be a faster form of it."""
    block: AnyBlock
    """The data, in the form that the procedure's replicates take."""
    law: Family
    """The distribution to simulate."""
    notes: list[str]


def prepare(
    fit: Fit, estimator: Estimator, statistic: str | Sequence[str], window: Any, resolution: Any
) -> Prepared:
    """Choose the statistics, and allow for any rounding of the data."""
    sample, space, law = fit.sample, fit._estimator.space, fit.distribution
    limits = space.family.data_range(space.fixed)
    design, notes = design_with_rounding(sample, resolution, limits, cells=True)
    procedure = Procedure.of(estimator, design, statistic, window)
    procedure.check_failures(sample.n_failures)
    if isinstance(design, Rounded):
        names, traits = statistic_names(statistic), design._traits
        procedure, law = allow_for_rounding(procedure, design, sample._block, law)
        coarse = procedure.spreads_by_fit
        one_stop = traits.complete or traits.stop is not None
        many = has_many_ties(sample._units) and (traits.single_stop or not traits.planned)
        usable = estimator.method == "mle" and window is None and _ON_CELLS.issuperset(names)
        notes += [COARSE_NOTE] if coarse else [_COUNTED_NOTE] if many and usable else []
        quicker = usable and (many or (coarse and one_stop and names == ["combined"]))
        counted = counted_cells(sample, design) if quicker else None
        if counted is None or not (many or counted._traits.counted):
            return Prepared(procedure, design, design._spread(sample._block), law, notes)
        procedure = Procedure.of(estimator, counted, statistic)
    cells, block = procedure.design, sample._block
    if isinstance(cells, Cells):
        block = cells._in_cells(sample._units) if cells.counted is None else cells.counted
        law = fit_to_cells(procedure, block) or law
    elif isinstance(cells, PerUnit) and isinstance(cells.design, Rounded):
        block = cells.design._spread_units(cells._each_failure)
    return Prepared(procedure, design, block, law, notes)


def score_data(procedure: Procedure, block: AnyBlock, fitted: Family) -> tuple[Scores, list[str]]:
    """The statistics of the data, and notes on them."""
    if isinstance(block, UnitBlock):
        _check_cells(procedure, block)
    else:
        _check_ends(procedure, block, fitted)
    observed = procedure.score(block)
    if isinstance(block, Block):
        _check_ties(procedure, block, observed)
    elif observed.status[0] == Status.UNDEFINED:
        raise DataError(
            "Too few cells to test: the failures do not show how widely the lives are spread. "
            "Inspect more often, or record the times more finely."
        )
    outside = "Some data lie outside the support of the distribution, so a statistic is infinite."
    return observed, [outside] if np.isinf(observed.values).any() else []


def _check_cells(procedure: Procedure, block: UnitBlock) -> None:
    limits, free = int(block.distinct_failures()[0]), len(procedure.estimator.space.free)
    if block.has_intervals and limits <= free:
        raise DataError(
            f"Too few cells to test: the limits of the intervals divide time into {limits + 1} "
            f"cells, and a fit of {free} parameters can match any counts in so few. "
            f"A test needs at least {free + 2} cells. Inspect more often, "
            f"or hold a parameter with {option('fixed')}."
        )


def _check_ends(procedure: Procedure, block: Block, law: Family) -> None:
    """Refuse a statistic that a failure at a given end of the support would make infinite."""
    broken = [part.statistic.title for part in procedure.parts if part.name in INFINITE_AT_AN_END]
    at_end = np.isin(block.time[0, block.events[0] > 0], law.support()).any()
    if broken and at_end and law.endpoint not in procedure.estimator.space.free:
        raise DataError(
            "A failure lies exactly at an end of the distribution's support, which breaks the "
            f"{broken[0]} statistic however good the fit is. Use {option('statistic', 'cvm')}, or "
            "give the resolution to which the data were rounded."
        )


def _check_ties(procedure: Procedure, block: Block, observed: Scores) -> None:
    """Refuse statistics that ties have broken."""
    time = block.time[0, block.events[0] > 0]
    tied_minimum = procedure.reduces and time[0] == time[1]
    spaced = time[1:] if procedure.reduces else time
    remedy = 'Leave resolution at "auto", or give the step to which the data were rounded.'
    for part, value in zip(procedure.parts, observed.values[0], strict=True):
        if part.window and _has_empty_spacing(spaced, part.window):
            raise DataError(
                f"Ties make a spacing zero at window {part.window}, which leaves the "
                f"{part.statistic.title} statistic no meaning. Widen the window. Or: {remedy}"
            )
        if tied_minimum and np.isinf(value):
            raise DataError(
                f"The two smallest failures are tied, which makes the {part.statistic.title} "
                f"statistic of a Pareto test infinite. {remedy}"
            )
    if np.unique(time).size < procedure.least_failures or observed.status[0] == Status.UNDEFINED:
        raise DataError(
            f"Too few different failure times: the test needs {procedure.least_failures} that the "
            f"fitted distribution can tell apart. {remedy}"
        )


def _has_empty_spacing(time: Any, window: int) -> bool:
    padded = np.pad(time, window, mode="edge")
    return bool(np.any(padded[2 * window :] == padded[: -2 * window]))
