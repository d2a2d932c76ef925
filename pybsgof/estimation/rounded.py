"""Fits of rounded failure times: to their cells, or to the times with a caution."""

from typing import Any

import numpy as np

from pybsgof.checks import choose, is_number
from pybsgof.errors import DataError
from pybsgof.estimation.methods import Estimator
from pybsgof.estimation.parametrization import Parametrization
from pybsgof.estimation.result import Fit
from pybsgof.estimation.targets import Parameters
from pybsgof.numerics.newton import Status
from pybsgof.samples.cells import ROUNDINGS
from pybsgof.samples.grids import find_grid
from pybsgof.samples.sample import Sample
from pybsgof.syntax import option

_FINE = 0.02
"""A step below this share of the shortest life and of the estimates' precision does no harm."""


def in_cells(sample: Sample, space: Parametrization, resolution: Any, rounding: str) -> Sample:
    """The sample with each failure time replaced by its cell, if a step is given."""
    rounding = choose(rounding, ROUNDINGS, "rounding")
    if resolution is None and rounding != "nearest":
        raise DataError(
            f"{option('rounding', rounding)} needs the step, as {option('resolution')}."
        )
    if resolution is not None and not (is_number(resolution) and resolution >= 0):
        raise DataError(f"resolution must be 0 or a positive step; got {resolution!r}.")
    exact = sample.event if sample.right is None else sample.time == sample.right
    if not resolution or not exact.any():
        return sample
    floor = space.family.data_range(space.fixed)[0]
    sample._require(~exact | (sample.time >= floor), f"it must not be below {floor:g}")
    how = "to the nearest multiple" if rounding == "nearest" else f"{rounding} to a multiple"
    note = f"Each failure time is fitted as an interval, being rounded {how} of {resolution:g}."
    return sample._in_cells(float(resolution), ROUNDINGS[rounding], floor)._with_notes(note)


def rounding_caution(fit: Fit) -> str | None:
    """Say if tied times lie on a grid whose cells give other estimates than the times do."""
    sample, core = fit.sample, fit._core
    if sample.right is not None or not core.regular or not core.space.free:
        return None
    failed = sample.event & (sample.count > 0)
    times = np.repeat(sample.time[failed], np.minimum(sample.count[failed], 20))
    grid = find_grid(times) if np.unique(times).size < times.size else None
    if grid is None:
        return None
    if grid.step < _FINE * min(np.abs(times).min(), 10 * times.std() / sample.n_failures**0.5):
        return None
    target = Parameters(core.space.free)
    for rounding in ("nearest", "up"):
        cells = in_cells(sample, core.space, grid.step, rounding)
        with np.errstate(all="ignore"):
            law, status = Estimator(core.space, "mle")(cells._block)
            moves = np.nan_to_num(
                np.abs(target.unbounded(law) - core.values(target)) / core.errors(target)
            )[0]
        # Whole periods are often rounded up, but a measurement with decimals seldom is.
        enough = 0.5 if rounding == "nearest" or grid.step >= 1 else 1.0
        if status[0] == Status.CONVERGED and moves.max() >= enough:
            key, step = target.titles()[moves.argmax()], float(f"{grid.step:.6g}")
            how = "to the nearest step" if rounding == "nearest" else "up, as at inspections"
            return (
                f"The failure times look rounded to steps of {step:g}, but are fitted as exact. If "
                f"they were rounded {how}, {key} is {law.params[key].item():.4g} and not "
                f"{fit.params[key]:.4g}. To fit the intervals that the times stand for, use "
                f"{option('resolution', step)}, with {option('rounding', 'up')} if they were "
                f"rounded up. {option('resolution', 0)} declares them exact."
            )
    return None
