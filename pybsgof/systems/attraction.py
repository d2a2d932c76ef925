"""Domains of attraction and their normalising constants."""

import math
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from pybsgof.checks import choose
from pybsgof.distributions.base import Distribution
from pybsgof.errors import DataError
from pybsgof.numerics.quadrature import exponential_mean
from pybsgof.results import Result, note_lines, number, paragraph, text_table
from pybsgof.systems.algebra import Tails, time_at
from pybsgof.systems.constants import Constants, exceeded_once, normalising_constants
from pybsgof.systems.distance import sup_distance
from pybsgof.systems.indices import EXTREMES, is_stable, tail_index
from pybsgof.systems.layouts import component, count
from pybsgof.systems.system import System


@dataclass(frozen=True, repr=False, eq=False)
class Attraction(Result):
    """The result of `domain_of_attraction`.

    Attributes
    ----------
    gamma : float
        The extreme value index.
    domain : {"frechet", "gumbel", "weibull"}
        The type of the limit: the index is positive, zero or negative.
    source : {"known", "given", "estimated"}
        Where the index comes from.
    loc, scale : float or None
        b_n and a_n: (extreme of n lives - loc) / scale tends to the standard GEV distribution of
        shape `gamma`. These and the following are None if no n was given.
    distance : float or None
        e_n, the largest difference at this n between the two cdfs.
    classical_loc, classical_scale : float or None
        The constants for the classical Frechet, Gumbel and Weibull forms of the limit.
    law, extreme, n
        The arguments of the call.
    """

    kind: ClassVar[str] = "domain_of_attraction"

    law: Distribution
    extreme: str
    gamma: float
    domain: str
    source: str
    notes: tuple[str, ...]
    n: float | None = None
    loc: float | None = None
    scale: float | None = None
    distance: float | None = None
    classical_loc: float | None = None
    classical_scale: float | None = None

    def summary(self) -> str:
        lines = [
            f"Domain of attraction for {EXTREMES[self.extreme]}: {self.domain.capitalize()}",
            paragraph("Distribution", repr(self.law)),
            f"Extreme value index: {number(self.gamma)} ({self.source})",
        ]
        if self.n is not None:
            rows = [
                ["GEV form", self.loc, self.scale],
                ["classical form", self.classical_loc, self.classical_scale],
            ]
            lines += [
                text_table([f"constants at n = {number(self.n)}", "loc", "scale"], rows),
                f"Largest error in the cdf of the GEV form: {number(self.distance, 4)}",
            ]
        return "\n".join([*lines, *note_lines(self.notes)])

    def _content(self) -> dict[str, Any]:
        return vars(self) | {"law": repr(self.law)}


def domain_of_attraction(
    law: Any, *, extreme: str = "max", n: float | None = None, gamma: float | None = None
) -> Attraction:
    """Find the limiting distribution of the largest or the smallest of many lifetimes.

    Parameters
    ----------
    law : Distribution
        A pybsgof distribution, a fit, a frozen scipy.stats distribution or a system.
    extreme : {"max", "min"}
        Whether to study the largest lifetime or the smallest.
    n : float, optional
        The number of lives, 2 or more, for which to give the normalising constants.
    gamma : float, optional
        The extreme value index, if you know it. It is known for the built-in families and the
        common SciPy distributions. Otherwise it is estimated from far quantiles, and a note says
        so.

    Returns
    -------
    Attraction

    References
    ----------
    Reis (2011), Theorems 1.1 to 1.7 and equation 1.20.

    Examples
    --------
    >>> from pybsgof import Weibull
    >>> domain_of_attraction(Weibull(shape=2), extreme="min").gamma
    -0.5
    """
    law, extreme = component(law, "law"), choose(extreme, EXTREMES, "extreme")
    gamma, source, notes = tail_index(law, extreme, gamma)
    domain = "frechet" if gamma > 0 else "weibull" if gamma < 0 else "gumbel"
    if n is None:
        return Attraction(law, extreme, gamma, domain, source, notes)
    if count(n, "n") < 2:
        raise DataError(f"Normalising constants need n of at least 2; got {n!r}.")
    n = float(n)
    constants = normalising_constants(law, n, extreme, gamma)
    distance, doubts = _error(law, n, extreme, constants)
    numbers = (n, *constants[:2], distance, *_classical(law, n, extreme, gamma))
    return Attraction(law, extreme, gamma, domain, source, notes + doubts, *numbers)


def _error(
    law: Distribution, n: float, extreme: str, constants: Constants
) -> tuple[float, tuple[str, ...]]:
    """e_n, and a note if it is no more than rounding error."""
    if is_stable(law, extreme, constants.shape):
        return 0.0, ()
    system = System("parallel" if extreme == "max" else "series", [law], [n])
    distance = sup_distance(system, constants.law(extreme))
    noise = math.ulp(constants.loc) / constants.scale + 1e-15 * math.log(n)
    if distance > 10 * noise:
        return distance, ()
    return distance, ("The error e_n is as small as rounding error, so it may be overstated.",)


def _classical(law: Distribution, n: float, extreme: str, gamma: float) -> tuple[float, float]:
    edge = float(exceeded_once(law, n, extreme))
    if gamma > 0:
        scale = edge if extreme == "max" else -edge
        return 0.0, scale if scale > 0 else math.nan
    if gamma < 0:
        end = float(law.support()[extreme == "max"])
        return end, abs(end - edge)

    def excess(depth: Any) -> Any:
        near = np.log1p(-np.exp(-depth))
        tails = Tails(near, -depth) if extreme == "max" else Tails(-depth, near)
        return np.abs(time_at(law, tails) - edge)

    return edge, float(exponential_mean(excess, math.log(n)))
