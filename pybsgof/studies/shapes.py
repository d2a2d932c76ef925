"""Finds the parameters that a test's null distribution depends on, and where to tabulate it."""

from typing import NamedTuple

import numpy as np

from pybsgof.distributions import Distribution, Family
from pybsgof.montecarlo.streams import stream
from pybsgof.numerics import Array
from pybsgof.numerics.newton import Status
from pybsgof.studies import grid
from pybsgof.studies.sets import SetOfTests

_LOG_STEP = 0.2
_LINEAR_STEP = 0.1
_MOST_KNOTS = 60
_PROBES = 12


def pilot_fits(
    test_set: SetOfTests, law: Distribution, generator: np.random.Generator, size: int
) -> tuple[Array]:
    """The free parameters of the samples that have an estimate, one sample a row."""
    estimator = test_set.procedure.estimator
    block = test_set.design._draw(law, generator, size)
    fitted, status = estimator(block)
    kept = (status == Status.CONVERGED) & grid.in_range(block, estimator.space)
    return (np.hstack([getattr(fitted, key) for key in estimator.space.free])[kept],)


def typical_law(test_set: SetOfTests, fits: Array) -> Family:
    """The fit whose parameters are nearest to the middle of their ranks."""
    space = test_set.procedure.estimator.space
    ranks = fits.argsort(axis=0).argsort(axis=0)
    middle = fits[np.abs(ranks - len(fits) / 2).sum(axis=-1).argmin()]
    return space.family(**space.fixed, **dict(zip(space.free, middle, strict=True)))


def _probe(test_set: SetOfTests, law: Family) -> Array:
    """The statistics of a few samples of `law`, from random numbers that are always the same."""
    with np.errstate(all="ignore"):
        return test_set.procedure.score(test_set.design._draw(law, stream(0), _PROBES)).values


def _alike(base: Array, *trials: Array) -> bool:
    same = np.isclose(trials, base, rtol=1e-5, atol=1e-6).all(axis=(0, 2))
    return bool(same.mean() >= 0.5)  # A few searches may end apart, at a limit or on a kink.


def influential(test_set: SetOfTests, law: Family) -> list[str]:
    """The parameters that change the statistics near `law`, when the random numbers stay the same.

    No other parameter can change the null distribution there. This is tried rather than declared,
    since it depends on the statistic too: the Weibull shape matters to "kl" and not to "ad".
    """
    base, names = _probe(test_set, law), []
    for key, item in test_set.procedure.estimator.space.free.items():
        value = law.params[key]
        if item.above == -np.inf:
            unit = getattr(law, item.unit) if item.unit else 0.3
            moved = [value - unit, value + unit]
        else:
            moved = [item.above + (value - item.above) * factor for factor in (0.4, 2.5)]
        trials = [_probe(test_set, type(law)(**law.params | {key: other})) for other in moved]
        if not _alike(base, *trials):
            names.append(key)
    return names


def stands_for(test_set: SetOfTests, other: Family, law: Family, names: list[str]) -> bool:
    """Whether `other` gives the statistics of `law`, once it has its values of `names`."""
    moved = type(law)(**other.params | {key: law.params[key] for key in names})
    return _alike(_probe(test_set, law), _probe(test_set, moved))


class Axis(NamedTuple):
    """The one parameter that matters, on the scale on which thresholds are interpolated."""

    law: Family
    name: str

    def place(self, value: Array) -> Array:
        """The position of values of the parameter, in steps between knots."""
        above = self.law.parameters[self.name].above
        if above == -np.inf:
            return np.arcsinh(value) / _LINEAR_STEP
        return np.log(value - above) / _LOG_STEP

    def law_at(self, knot: float) -> Family:
        """The distribution to simulate at a knot."""
        item = self.law.parameters[self.name]
        value = item.above + np.exp(knot * _LOG_STEP)
        if item.above == -np.inf:
            value = np.sinh(knot * _LINEAR_STEP)
        value = np.clip(value, *(item.search or (-np.inf, np.inf)))
        return type(self.law)(**self.law.params | {self.name: value})

    def knots(self, values: Array) -> Array:
        """Whole-numbered positions that span `values`, thinned in sparse tails if too many."""
        places = self.place(values)
        knots = np.arange(np.floor(places.min()), np.floor(places.max()) + 2)
        if knots.size <= _MOST_KNOTS:
            return knots
        inner = np.rint(np.quantile(places, np.linspace(0, 1, _MOST_KNOTS)))
        return np.union1d(knots[[0, -1]], inner)
