"""Probabilities of parts in series and in parallel, computed accurately in both tails.

A product of probabilities p is a sum of the z = log(-log p) on the log-sum-exp scale, and a power
m adds log m. A count therefore enters only through its logarithm.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pybsgof.distributions.base import Distribution
from pybsgof.numerics import Array
from pybsgof.numerics.logspace import log1mexp_of_log
from pybsgof.numerics.roots import invert_increasing

_NEGLIGIBLE = -40.0
"""Below this log probability p, -log(1 - p) and p are the same double."""


class Tails(NamedTuple):
    """The logs of the cdf and of the reliability. Together they keep the digits of both."""

    logcdf: Array
    logsf: Array

    def loglog(self, series: bool) -> Array:
        """log(-log p), where p is the reliability in series and the cdf in parallel."""
        other, own = self if series else self[::-1]
        return np.where(other < _NEGLIGIBLE, other, np.log(0.0 - own))

    @staticmethod
    def from_loglog(z: Array, series: bool) -> "Tails":
        """The inverse of `loglog`."""
        own, other = -np.exp(z), log1mexp_of_log(z)
        return Tails(other, own) if series else Tails(own, other)


class State(NamedTuple):
    """A distribution at some times. The two rates are None where only the tails are wanted."""

    tails: Tails
    logpdf: Array = None  # type: ignore[assignment]
    log_hazard: Array = None  # type: ignore[assignment]


def component_state(law: Distribution, x: Array, rates: bool) -> State:
    """Evaluate one component."""
    tails = Tails(*law.logcdf_and_logsf(x))
    if not rates:
        return State(tails)
    return State(tails, law.logpdf(x), law._rate(law.log_hazard, x, np.inf))


def join(parts: Sequence[State], log_copies: Array, series: bool) -> State:
    """Evaluate parts in series or in parallel from their own states."""
    log_copies = log_copies[:, None]
    z = log_sum(log_copies + [part.tails.loglog(series) for part in parts])
    tails = Tails.from_loglog(z, series)
    if parts[0].logpdf is None:
        return State(tails)
    if series:
        log_hazard = log_sum(log_copies + [part.log_hazard for part in parts])
        logpdf = np.where(tails.logsf == -np.inf, -np.inf, log_hazard + tails.logsf)
        return State(tails, logpdf, log_hazard)
    reversed_hazards = [part.logpdf - part.tails.logcdf for part in parts]
    logpdf = log_sum(log_copies + reversed_hazards) + tails.logcdf
    logpdf = np.where(tails.logcdf == -np.inf, -np.inf, logpdf)
    late = _last_survivor_hazard(parts, log_copies)
    return State(tails, logpdf, np.where(tails.logsf < _NEGLIGIBLE, late, logpdf - tails.logsf))


def _last_survivor_hazard(parts: Sequence[State], log_copies: Array) -> Array:
    """The log hazard in parallel when at most one part is alive, where logpdf - logsf cancels."""
    logsf = np.array([part.tails.logsf for part in parts])
    best = logsf.max(axis=0)
    weights = log_copies + np.where(logsf == best, 0.0, logsf - best)
    terms = np.where(weights == -np.inf, -np.inf, weights + [part.log_hazard for part in parts])
    return log_sum(terms) - log_sum(weights)


def log_sum(terms: Array) -> Array:
    """log(sum(exp(terms))) over the first axis."""
    if len(terms) == 1:
        return terms[0]
    top = terms.max(axis=0)
    return np.where(np.isinf(top), top, top + np.log(np.exp(terms - top).sum(axis=0)))


def time_at(law: Distribution, tails: Tails) -> Array:
    """The times at which a distribution has the given tails."""
    time = np.array(law.inverse_cumulative_hazard(0.0 - tails.logsf))
    underflown = (tails.logcdf < -700) & (tails.logcdf > -np.inf)
    if underflown.any():
        time[underflown] = invert_increasing(law.logcdf, tails.logcdf[underflown], *law.support())
    return time


def time_at_variate(law: Distribution, y: Array | float, extreme: str) -> Array:
    """The time at reduced Gumbel variate y: cdf = exp(-exp(-y)) for "max", sf for "min"."""
    with np.errstate(all="ignore"):
        return time_at(law, Tails.from_loglog(-np.asarray(y, dtype=float), extreme == "min"))
