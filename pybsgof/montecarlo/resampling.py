"""The one loop that draws samples under a design, measures each, and counts those that fail."""

import warnings
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from pybsgof.checks import whole_number
from pybsgof.errors import CalibrationWarning, EstimationError
from pybsgof.montecarlo.engine import MAX_RESAMPLES, simulate
from pybsgof.montecarlo.streams import Rng, resolve_seed
from pybsgof.numerics import Array
from pybsgof.numerics.newton import Status
from pybsgof.samples.designs import Design

_WORRYING_SHARE = 0.02
_MOST_VALUES = 50_000_000


class Resampling(NamedTuple):
    """A user's options for a simulation."""

    n_resamples: int
    rng: Rng = None
    workers: int | None = None


class Replicates(NamedTuple):
    """A row of values for each simulated sample, and the `Status` of its fit."""

    values: Array
    status: Array
    seed: int

    @property
    def kept(self) -> Array:
        """The values of the samples that have some. Those fitted at a limit are among them."""
        return self.values[self.status != Status.UNDEFINED]

    @property
    def counts(self) -> dict[str, int]:
        """The columns that a table of bootstrap intervals adds."""
        at_limit, failed = self.status == Status.LIMIT, self.status >= Status.STALLED
        return {"at_limit": int(at_limit.sum()), "failed": int(failed.sum()), "seed": self.seed}

    @property
    def lost(self) -> int:
        """The number of samples without values."""
        return int(np.count_nonzero(self.status == Status.UNDEFINED))

    @property
    def lost_note(self) -> str:
        """A note that accounts for those samples."""
        return (
            f"{self.lost:,} of {self.status.size:,} simulated samples have no estimate. The result "
            "rests on the others, as the data themselves have an estimate."
        )

    def account(self) -> tuple[str, ...]:
        """`lost_note`, if any sample is lost. It is a warning or an error if many are."""
        if 2 * self.lost > self.status.size:
            raise EstimationError(
                f"{self.lost:,} of {self.status.size:,} simulated samples have no estimate: the "
                "data are too few for a bootstrap of this model."
            )
        if self.lost > _WORRYING_SHARE * self.status.size:
            warnings.warn(self.lost_note, CalibrationWarning, stacklevel=4)
        return (self.lost_note,) if self.lost else ()


def resample(
    law: Any,
    design: Design,
    measure: Callable[[Any], tuple[Array, Array]],
    options: Resampling,
    *,
    least: int = 1,
    width: int = 1,
    recorded: bool = False,
    label: str = "Simulating",
) -> Replicates:
    """Draw from `law` under `design`, and `measure` each block: its values and its statuses.

    `least` is the fewest samples that serve, and `width` the number of values of each. With
    `recorded`, rounded samples keep their ties. A sample with a NaN counts as undefined.
    """
    most = min(MAX_RESAMPLES, _MOST_VALUES // width)
    count = whole_number(options.n_resamples, "n_resamples", least=least, most=most)
    seed, draw = resolve_seed(options.rng), design._record if recorded else design._draw
    parts = simulate(
        lambda generator, size: measure(draw(law, generator, size)),
        count,
        columns=design._columns_under(law),
        seed=seed,
        workers=options.workers,
        label=label,
    )
    values, status = map(np.concatenate, zip(*parts, strict=True))
    values = values.reshape(count, -1)
    status[np.isnan(values).any(axis=-1)] = Status.UNDEFINED
    return Replicates(values, status, seed)
