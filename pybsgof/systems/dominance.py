"""Which group of a non-homogeneous system governs its life."""

import warnings
from dataclasses import dataclass
from typing import Any, ClassVar

import pandas as pd

from pybsgof.errors import ApproximationWarning
from pybsgof.results import Result, note_lines, number, text_table
from pybsgof.systems.indices import EXTREMES
from pybsgof.systems.limits import LimitModel, limit_model, shares
from pybsgof.systems.system import System

_CLEAR_SHARE = 0.9
_COLUMNS = ["law", "n", "l"]


@dataclass(frozen=True, repr=False, eq=False)
class Dominance(Result):
    """Each group's share of a system's life; see `System.dominance`.

    At the characteristic life the system's -log cdf (in series, its cumulative hazard) is 1, and
    each group's share is its term of that sum. The extreme value indices alone do not say which
    group dominates: the order in Theorem 4.1 of Reis (2011) is reversed for distributions with the
    same lower endpoint, which is the usual case for lifetimes.

    Attributes
    ----------
    table : DataFrame
        One row for each group, with columns ``law, n, l, share``.
    dominant : int
        The position, from 0, of the group with the largest share.
    share, time : float
        That share, and the characteristic life.
    limit : LimitModel
        The Gumbel distribution from the dominant group alone (Theorems 4.1 and 4.2).
    penultimate : LimitModel
        The GEV distribution from all groups, which does not need one to dominate.
    """

    kind: ClassVar[str] = "dominance"

    table: pd.DataFrame
    dominant: int
    share: float
    time: float
    limit: LimitModel
    penultimate: LimitModel
    system: System
    notes: tuple[str, ...]

    def summary(self) -> str:
        groups = [[f"{i}: {law}", *rest] for i, law, *rest in self.table.itertuples()]
        models = {"Gumbel, dominant group": self.limit, "GEV, all groups": self.penultimate}
        rows = [[k, m.loc, m.scale, m.shape, number(m.distance, 4)] for k, m in models.items()]
        return "\n".join(
            [
                f"Shares of the groups in {self.system.kind}, at the characteristic life "
                f"{number(self.time)}",
                text_table(["group", "n", "l", "share"], groups),
                f"Group {self.dominant} has the largest share. "
                f"Limit models for {EXTREMES[self.system.extreme]}:",
                text_table(["model", "loc", "scale", "shape", "largest error"], rows),
                *note_lines(self.notes),
            ]
        )

    def _content(self) -> dict[str, Any]:
        return vars(self) | {"system": repr(self.system)}


def dominance(system: System) -> Dominance:
    """Compute the shares and both models, and warn where a model is inaccurate."""
    time, parts = shares(system)
    table = pd.DataFrame([(repr(law), n, l) for law, n, l in system.groups], columns=_COLUMNS)
    table = table.assign(share=parts).rename_axis("group")
    alone = limit_model(system, "ultimate", "dominant")
    whole = limit_model(system, "penultimate", "direct")
    notes = []
    if parts.max() < _CLEAR_SHARE:
        notes.append(
            f"No group dominates: the largest share is {parts.max():.3g}, so a model from one "
            "group alone leaves out much of the system."
        )
    notes += [f"Dominant group: {caution}" for caution in alone._cautions]
    notes += [f"All groups: {caution}" for caution in whole._cautions]
    for note in notes:
        warnings.warn(note, ApproximationWarning, stacklevel=3)
    best = int(parts.argmax())
    return Dominance(table, best, float(parts[best]), time, alone, whole, system, tuple(notes))
