"""Decides whether a sample counts as rounded, and to what step."""

from typing import Any

import numpy as np

from pybsgof.checks import is_number
from pybsgof.errors import DataError
from pybsgof.samples.designs import Design
from pybsgof.samples.rounding import Rounded, find_step
from pybsgof.samples.sample import Sample


def design_with_rounding(
    sample: Sample, resolution: Any, limits: tuple[float, float]
) -> tuple[Design, list[str]]:
    """The design to simulate, and notes on it. `limits` is the range of possible values."""
    automatic = isinstance(resolution, str) and resolution == "auto"
    if not automatic and not (is_number(resolution) and resolution >= 0):
        raise DataError(f'resolution must be "auto", 0 or a positive step; got {resolution!r}.')
    failures = sample.failures
    distinct = np.unique(failures)
    tied = distinct.size < failures.size
    if sample.right is not None or (automatic and not tied) or distinct.size == 0:
        return sample.design, []
    if resolution == 0:
        caution = (
            "The data have ties but resolution=0 treats them as exact, which makes the p-value too "
            "small if the rounding is coarse."
        )
        return sample.design, [caution] * tied
    step = find_step(distinct) if automatic else float(resolution)
    if step is None:
        if distinct.size == 1:
            raise DataError(f"The data are constant: every failure is at {distinct[0]:g}.")
        step = float(np.diff(distinct).min())
        note = (
            f"The data have ties but lie on no grid, so they are treated as rounded to their "
            f"smallest gap, {step:g}. If the ties are repeated records, the test is too strict."
        )
    elif automatic:
        note = (
            f"The data have ties, so they are treated as rounded to steps of {step:g}, and so is "
            "every simulated sample. resolution=0 gives the textbook statistics."
        )
    else:
        note = f"The data, and every simulated sample, are rounded to steps of {step:g}."
    cells = (distinct - distinct[0]) / step
    origin = distinct[0] if np.abs(cells - np.rint(cells)).max() < 1e-3 else 0.0
    return Rounded(sample.design, step, float(origin), *limits), [note]
