"""Decides whether a sample counts as rounded, to what step, and how its ties are spread."""

from dataclasses import replace
from typing import Any

import numpy as np

from pybsgof.checks import is_number
from pybsgof.distributions.family import Family
from pybsgof.errors import DataError
from pybsgof.estimation.methods import Estimator
from pybsgof.goodness.procedure import Procedure
from pybsgof.numerics import Array
from pybsgof.numerics.newton import Status
from pybsgof.samples.base import Design
from pybsgof.samples.block import Block
from pybsgof.samples.cells import Cells, has_many_ties
from pybsgof.samples.designs import Complete, TypeI
from pybsgof.samples.fleets import like_units
from pybsgof.samples.grids import Grid, find_grid, gaps_between
from pybsgof.samples.per_unit import PerUnit
from pybsgof.samples.rounding import Rounded
from pybsgof.samples.sample import Sample
from pybsgof.syntax import option

COARSE_NOTE = (
    "The rounding is so coarse that the density changes much within a step. The test sees only "
    "how many failures fall in each step."
)
_STEPS_IF_FINE = 20
"""Between the quartiles, for the density to count as level within a step."""
_MOST_TIES = 100_000
"""The failures that are looked at to find a grid."""
_TOLERATED_DISTORTION = 0.02
"""Of the Anderson-Darling statistic: a twentieth of what chance gives after a fit."""


def design_with_rounding(
    sample: Sample, resolution: Any, limits: tuple[float, float], *, cells: bool = False
) -> tuple[Design, list[str]]:
    """The design to simulate, and notes on it. `limits` is the range of possible values.

    Data with intervals or late entry are taken as exact, unless `cells` is true. Then their times
    are taken as the cells that they were rounded from or, if these are fine, spread within them.
    """
    automatic = isinstance(resolution, str) and resolution == "auto"
    if not automatic and not (is_number(resolution) and resolution >= 0):
        raise DataError(f'resolution must be "auto", 0 or a positive step; got {resolution!r}.')
    design, plain = sample.design, isinstance(sample._block, Block)
    if design._traits.resolution and (automatic or not isinstance(design, Rounded)):
        return design, []
    if not (plain or cells):
        return design, []
    design = design.design if isinstance(design, Rounded) else design
    failures = exact_times(sample)
    distinct = np.unique(failures)
    tied = distinct.size < failures.size
    if (automatic and not (tied and (plain or distinct.size > 1))) or distinct.size == 0:
        return design, []
    if resolution == 0:
        caution = (
            f"The data have ties but {option('resolution', 0)} treats them as exact, which makes "
            "the p-value too small if the rounding is coarse."
        )
        return design, [caution] if tied else []
    if automatic:
        grid, note = _grid_of_ties(failures)
    elif resolution < 1e-12 * np.abs(distinct).max():
        raise DataError(
            f"{option('resolution', resolution)} is finer than these numbers can show; use 0."
        )
    else:
        grid = _grid_of_step(distinct, float(resolution))
        note = f"The data, and every simulated sample, are rounded to steps of {grid.step:g}."
    if plain:
        return Rounded(design, *grid, *limits), [note]
    fine = _STEPS_IF_FINE * grid.step <= np.ptp(np.quantile(failures, [0.25, 0.75]))
    if fine and isinstance(design, PerUnit) and not design._traits.intervals:
        return replace(design, design=Rounded(design._exact, *grid, *limits)), [note]
    found = _cells_of(design, grid, distinct[0], limits[0])
    return counted_cells(sample, found) if has_many_ties(sample._units) else found, [note]


def exact_times(sample: Sample) -> Array:
    """The exact failure times, ascending, one for each unit unless their ties are very many."""
    block = sample._units
    count = block.weight[block.exact]
    kept = np.ceil(count * min(1.0, _MOST_TIES / max(count.sum(), 1)))
    kept = np.maximum(kept, np.minimum(count, 2))
    return np.sort(np.repeat(block.left[block.exact], kept.astype(int)))


def _cells_of(design: Design, grid: Grid, first: float, floor: float) -> Cells:
    point = grid.origin + grid.step * np.rint((first - grid.origin) / grid.step)
    return Cells.around(design, point + grid.step * (point <= floor), grid.step, 0.5, floor)


def counted_cells(sample: Sample, design: Rounded | Cells) -> Cells:
    """The design that draws the count in each cell, for a sample with many or coarse ties."""
    block = sample._units
    if isinstance(design, Rounded):
        grid, first = Grid(design.resolution, design.origin), block.left[block.failed].min()
        design = _cells_of(design.design, grid, first, design.floor)
    cells, ends = design._in_cells(block), np.unique(block.left[~block.failed])
    last = block.left[block.failed].max()
    if ends.size == 1 and ends[0] >= last and not block.has_intervals and block.entry is None:
        # A test that stops at a failure sees an unknown part of the last cell, which is left out.
        at_failure = ends[0] == last and design._traits.stop is None
        stop = cells.left[block.failed].max() if at_failure else ends[0]
        design = replace(design, design=TypeI(design.n, stop))
        cells = design._in_cells(block.censored(np.where(block.failed, block.left, np.inf), stop))
    assert cells.right is not None
    return replace(design, counted=like_units(cells, cells.left[0], cells.right[0])[0])


def _grid_of_step(values: Array, step: float) -> Grid:
    """The grid of this step through all the values if there is one, and else through 0."""
    grid = Grid(step, float(values[0]))
    return grid if grid.offsets(values).max() < 1e-3 * step else Grid(step, 0.0)


def _grid_of_ties(failures: Array) -> tuple[Grid, str]:
    gaps = gaps_between(failures)
    if gaps.size == 0:
        raise DataError(f"The data are constant: every failure is at {failures[0]:g}.")
    grid = find_grid(failures)
    if grid is None:
        return _grid_of_step(failures, float(gaps[0])), (
            f"The data have ties but lie on no grid, so they are treated as rounded to their "
            f"smallest gap, {gaps[0]:g}. If the ties are repeated records, the test is too strict."
        )
    note = (
        f"The data have ties, so they are treated as rounded to steps of {grid.step:g}, and so is "
        "every simulated sample."
    )
    if between := np.count_nonzero(grid.offsets(failures) > 1e-3 * grid.step):
        note += f" That moves {between:,} of the {failures.size:,} failures, recorded more finely."
    return grid, f"{note} A resolution of 0 gives the textbook statistics."


def allow_for_rounding(
    procedure: Procedure, design: Rounded, block: Block, fitted: Family
) -> tuple[Procedure, Family]:
    """Choose how to spread ties, and the distribution to simulate.

    Rounding biases a plain fit, so the distribution to simulate is fitted to the counts in the
    cells. Spreading ties evenly is cheap, and right where the density is nearly level within a
    cell. Elsewhere the statistics would mostly measure the spreading, and the test would lose its
    level.
    """
    space, cells = procedure.estimator.space, design._grouped(block)
    used = int(cells.distinct_failures()[0])
    if used <= max(len(space.free), 1):
        raise DataError(
            f"At a resolution of {design.resolution:g} the failures take {used} different "
            "values, too few to tell one distribution from another."
        )
    law = fit_to_cells(procedure, cells)
    if law is None:
        return procedure, fitted
    return replace(procedure, spreads_by_fit=is_coarse(design, law, block)), law


def fit_to_cells(procedure: Procedure, cells: Any) -> Family | None:
    """The maximum likelihood fit to one sample of cells, if it has one."""
    space = procedure.estimator.space
    law, status = Estimator(space, "mle")(cells)
    if status[0] > Status.LIMIT:
        return None
    return space.family._unchecked({key: np.ravel(value)[0] for key, value in law.params.items()})


def is_coarse(design: Rounded, law: Family, block: Block) -> bool:
    """Whether even spreading would add much to the Anderson-Darling statistic of such a sample."""
    reach = 1 - block.kaplan_meier[0, -1]
    part = min(1.0, 4 * np.max(law.cdf(block.time[0, -1])))  # A fleet shows only its first lives.
    size = min(1000 + round(10 * part * design.n), 200_000)
    exact = part * (np.arange(size) + 0.5) / size
    perfect, rounding = Block(law.ppf(exact[None])), replace(design, design=Complete(size))
    with np.errstate(all="ignore"):  # The far quantiles of a heavy tail overflow, but are unused.
        terms = (law.cdf(rounding._spread(perfect).time[0]) - exact) ** 2 / (exact * (1 - exact))
    seen = np.count_nonzero(exact <= reach)
    distortion = part * terms[:seen].sum() / size
    if design._ends_within_a_cell and seen:  # The last failures are stretched over a whole cell.
        cells, reach = rounding._round(perfect).time[0], exact[seen - 1]
        distortion += (part * np.mean(cells == cells[seen - 1])) ** 3 / (12 * reach * (1 - reach))
    return bool(design.n * distortion > _TOLERATED_DISTORTION)
