"""Ultimate and penultimate models of a system's life, each with its error."""

import math
import warnings
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from pybsgof.checks import choose
from pybsgof.distributions.base import Distribution
from pybsgof.errors import ApproximationWarning, DataError
from pybsgof.numerics import Array
from pybsgof.results import Result, note_lines, number, paragraph, text_table
from pybsgof.syntax import option
from pybsgof.systems.algebra import Tails, time_at_variate
from pybsgof.systems.constants import Constants, direct_constants, thesis_constants
from pybsgof.systems.distance import sup_distance
from pybsgof.systems.indices import EXTREMES, OPPOSITE, tail_index
from pybsgof.systems.layouts import from_groups
from pybsgof.systems.system import Group, System

MODELS = ("penultimate", "ultimate")
CONSTANTS = ("direct", "dominant", "thesis", "thesis_exact")

_FAR = 0.05
_NEGATIVE_MASS = 0.001
_B_LIVES = {"B1 life": 0.01, "B10 life": 0.1, "median": 0.5}


@dataclass(frozen=True, repr=False, eq=False)
class LimitModel(Result):
    """An extreme value distribution that approximates a system's life; see `System.limit`.

    Attributes
    ----------
    loc, scale, shape : float
        The distribution's parameters. The shape is 0 for the ultimate model, and has the sign of
        R's evd.
    distance : float
        The largest difference between its cdf and the exact one. It bounds absolute errors only:
        small probabilities of early failure can be wrong by orders of magnitude.
    distribution : Distribution
        The approximating distribution.
    model, constants, system
        The arguments of the call.
    gamma : float or None
        The component's extreme value index, where the constants use it.
    """

    kind: ClassVar[str] = "limit_model"

    loc: float
    scale: float
    shape: float
    distance: float
    distribution: Distribution
    model: str
    constants: str
    system: System
    gamma: float | None
    notes: tuple[str, ...]

    @property
    def extreme(self) -> str:
        """Whether the distribution is one for maxima ("max") or for minima ("min")."""
        return self.system.extreme

    def quantile(self, q: ArrayLike) -> Any:
        """Return the model's `q` quantile, with a warning if it is an impossible negative life."""
        life = self.distribution.ppf(q)
        if self.system.support()[0] >= 0 and np.any(life < 0):
            message = f"The {self.model} model gives a negative life. Use the exact quantile."
            warnings.warn(message, ApproximationWarning, stacklevel=2)
        return life

    @property
    def _cautions(self) -> list[str]:
        return _doubts(self.system, self.distribution, self.distance)

    def _warn(self) -> None:
        for doubt in self._cautions:
            warnings.warn(doubt, ApproximationWarning, stacklevel=3)

    def plot(self, kind: str = "density", *, ax: Any = None) -> Any:
        """Draw the exact distribution and both limit models, and return the matplotlib Axes.

        `kind` is "density", "cdf", "survival", "hazard", "cumulative_hazard", or "error" for each
        model's cdf minus the exact one.
        """
        from pybsgof.plots.extremes import limit_plot

        return limit_plot(self, kind, ax)

    def summary(self) -> str:
        family = "GEV" if self.model == "penultimate" else "Gumbel"
        lives = [[k, self.system.ppf(q), self.distribution.ppf(q)] for k, q in _B_LIVES.items()]
        return "\n".join(
            [
                f"{self.model.capitalize()} model: {family} distribution for "
                f"{EXTREMES[self.extreme]}, with the {self.constants} constants",
                paragraph("System", repr(self.system)),
                f"Parameters: loc {number(self.loc)}, scale {number(self.scale)}, "
                f"shape {number(self.shape)}",
                f"Largest error in the cdf: {number(self.distance, 4)}",
                text_table(["", "exact", "model"], lives),
                *note_lines(self.notes),
            ]
        )

    def _content(self) -> dict[str, Any]:
        content = {key: value for key, value in vars(self).items() if key != "distribution"}
        return content | {"extreme": self.extreme, "system": repr(self.system)}


def shares(system: System) -> tuple[float, Array]:
    """The characteristic life, and each part's share of -log cdf (in series, -log sf) there."""
    time = time_at_variate(system, 0.0, system.extreme)
    with np.errstate(all="ignore"):
        z = [Tails(*p.logcdf_and_logsf(time)).loglog(system._series) for p in system.parts]
        logs = np.clip(np.log(system.copies) + z, -1e300, 1e300)
        parts = np.exp(logs - logs.max())
    return float(time), parts / parts.sum()


def dominant_group(system: System) -> tuple[Group, float]:
    """The group of the largest share, grown to the total n, and its fraction of that total."""
    group, total = system.groups[int(shares(system)[1].argmax())], sum(system.copies)
    return group._replace(n=total), group.n / total


def limit_model(
    system: System, model: str, constants: str, gamma: float | None = None
) -> LimitModel:
    """Build the model without warning; the warnings are kept in its notes."""
    model, constants = choose(model, MODELS, "model"), choose(constants, CONSTANTS, "constants")
    if gamma is not None and not constants.startswith("thesis"):
        raise DataError(
            f"The {constants} constants do not use gamma. Leave it out, or choose the constants of "
            f"Reis (2011) with {option('constants', 'thesis')}."
        )
    values, fraction, gamma, notes = _constants(system, constants, gamma)
    if model == "ultimate":
        values = values._replace(shape=0.0)
    values = values.power(fraction, system.extreme)
    law = values.law(system.extreme)
    distance = sup_distance(system, law)
    notes += _doubts(system, law, distance)
    return LimitModel(*values, distance, law, model, constants, system, gamma, tuple(notes))


def _constants(
    system: System, constants: str, gamma: float | None
) -> tuple[Constants, float, float | None, list[str]]:
    """The constants, the power still to be applied to their cdf, the index and the notes."""
    if constants == "direct":
        return direct_constants(system, system.extreme), 1.0, None, []
    group, fraction = dominant_group(system)
    notes = [f"Only the dominant group, of {group.law!r}, is used."] if fraction < 1 else []
    if constants == "dominant":
        alone = from_groups(system.kind, [group])
        return direct_constants(alone, system.extreme), fraction, None, notes
    index = tail_index(group.law, OPPOSITE[system.extreme], gamma)
    values, size = thesis_constants(group, system.extreme, index.gamma, constants == "thesis_exact")
    if math.ulp(size) > 1e-4 * values.scale:
        notes.append(
            "Rounding error makes the location from Reis's constants inaccurate here. Use the "
            "direct constants."
        )
    return values, fraction, index.gamma, [*notes, *index.notes]


def _doubts(system: System, law: Distribution, distance: float) -> list[str]:
    doubts = []
    if distance > _FAR:
        doubts.append(
            f"The limit model is far from the exact distribution: their cdfs differ by up to "
            f"{distance:.3g}. Use the exact distribution, which is just as fast to compute."
        )
    if system.support()[0] >= 0 and law.cdf(0.0) > _NEGATIVE_MASS:
        doubts.append(
            f"The limit model gives a negative life to {100 * law.cdf(0.0):.3g} % of the systems. "
            "Use the exact distribution for early failures."
        )
    return doubts
