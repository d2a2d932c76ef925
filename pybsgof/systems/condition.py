"""The condition under which the constants of Reis (2011) converge."""

import math
from dataclasses import dataclass
from typing import Any, ClassVar

from pybsgof.results import Result, note_lines, number, paragraph, text_table
from pybsgof.systems.attraction import domain_of_attraction
from pybsgof.systems.indices import OPPOSITE
from pybsgof.systems.limits import dominant_group
from pybsgof.systems.system import System


@dataclass(frozen=True, repr=False, eq=False)
class ThesisCondition(Result):
    """Condition (2.8) of Reis (2011): D_n = (l / n) n^(n / l) e_n tends to 0.

    The condition is sufficient for Reis's ultimate model, but not necessary, and it describes a
    sequence of growing systems. To judge one system, use the `distance` of its limit model.

    Attributes
    ----------
    error : float
        e_n, the sup-distance of the extreme of n components from its limit distribution.
    log_ultimate, log_penultimate : float
        log D_n, and log(D_n log^2 n), which the penultimate model needs to be very negative.
    gamma : float
        The component's extreme value index.
    """

    kind: ClassVar[str] = "thesis_condition"

    error: float
    log_ultimate: float
    log_penultimate: float
    gamma: float
    system: System
    notes: tuple[str, ...]

    def summary(self) -> str:
        rows = [["ultimate", self.log_ultimate], ["penultimate", self.log_penultimate]]
        return "\n".join(
            [
                "Condition (2.8) for the constants of Reis (2011)",
                paragraph("System", repr(self.system)),
                f"Component: index {number(self.gamma)}, error e_n {number(self.error, 4)}",
                text_table(["model", "log of the term that must tend to 0"], rows),
                *note_lines(self.notes),
            ]
        )

    def _content(self) -> dict[str, Any]:
        return vars(self) | {"system": repr(self.system)}


def thesis_condition(system: System, gamma: float | None) -> ThesisCondition:
    """Evaluate the condition for the system's dominant group."""
    (law, n, l), _ = dominant_group(system)
    found = domain_of_attraction(law, extreme=OPPOSITE[system.extreme], n=n, gamma=gamma)
    error, log_n, notes = found.distance or 0.0, math.log(n), found.notes
    log_d = math.log(l) + (n / l - 1) * log_n + math.log(error) if error else -math.inf
    if log_d > 0:
        notes += (
            "D_n exceeds 1, so the theorems give no guarantee at this size. Reis's constants may "
            "still be accurate; check the largest error of the limit model. The direct constants "
            "do not need this condition.",
        )
    return ThesisCondition(error, log_d, log_d + 2 * math.log(log_n), found.gamma, system, notes)
