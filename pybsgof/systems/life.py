"""A summary of a system's exact life distribution."""

from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
import pandas as pd

from pybsgof.checks import require, vector
from pybsgof.results import Result, note_lines, number, paragraph, text_table
from pybsgof.systems.system import System

_PROBES = (0.01, 0.5, 0.99)


@dataclass(frozen=True, repr=False, eq=False)
class SystemLife(Result):
    """The result of `System.life`.

    Attributes
    ----------
    mean : float
        The mean life.
    quantiles : DataFrame
        Columns ``q`` and ``time``: the time by which a fraction q has failed.
    table : DataFrame
        One row for each time, with columns ``time, sf, cdf, logsf, logcdf, pdf, hazard``.
    """

    kind: ClassVar[str] = "system_life"

    system: System
    mean: float
    quantiles: pd.DataFrame
    table: pd.DataFrame
    notes: tuple[str, ...]

    def summary(self) -> str:
        lines = [
            f"Exact life of a system; components: {number(self.system.components, 12)}",
            paragraph("System", repr(self.system)),
            f"Mean life: {number(self.mean)}",
        ]
        if len(self.quantiles):
            rows = [[f"{number(100 * q)} %", time] for q, time in self.quantiles.to_numpy()]
            lines.append(text_table(["failed", "by time"], rows))
        if len(self.table):
            lines.append(text_table(list(self.table), self.table.to_numpy()))
        return "\n".join([*lines, *note_lines(self.notes)])

    def _content(self) -> dict[str, Any]:
        return vars(self) | {"system": repr(self.system), "components": self.system.components}


def system_life(system: System, time: Any, q: Any) -> SystemLife:
    """Evaluate the system."""
    time, q = vector(time, "time"), vector(q, "q")
    require(np.isfinite(time), time, "time", "every time must be a finite number")
    require((q > 0) & (q < 1), q, "q", "a fraction must lie between 0 and 1, exclusive")
    columns = ("sf", "cdf", "logsf", "logcdf", "pdf", "hazard")
    table = pd.DataFrame({"time": time} | {name: getattr(system, name)(time) for name in columns})
    mean, notes = float(system.mean()), []
    if not np.isfinite(mean):
        notes.append("The tail is too heavy for a mean life to exist. Use a quantile instead.")
    if system.cdf(0.0) > 1e-6:
        notes.append(
            "The components' distributions give a negative life with probability "
            f"{system.cdf(0.0):.3g}."
        )
    quantiles = pd.DataFrame({"q": q, "time": system.ppf(q)})
    if not np.allclose(system.cdf(system.ppf(_PROBES)), _PROBES, rtol=1e-6, atol=0):
        notes.append(
            "These figures have fewer than six correct digits. Either a component's tail "
            "probabilities are inaccurate at these times, or the system's life varies too little "
            "for floating-point numbers."
        )
    return SystemLife(system, mean, quantiles, table, tuple(notes))
