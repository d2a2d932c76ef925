"""Independent failure modes as one model, so that the interval methods of a fit serve the unit.

The unit fails at the first of its modes. In a block, the covariate of a failure is the number of
its mode, and its density is the hazard of that mode times the reliability of the unit.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, reduce
from typing import Any, ClassVar

import numpy as np

from pybsgof.distributions.base import Distribution
from pybsgof.distributions.family import Family, Values
from pybsgof.estimation.block_fit import BlockFit
from pybsgof.estimation.intervals.table import failures_needed, methods_of
from pybsgof.estimation.methods import Estimator
from pybsgof.estimation.parametrization import Parametrization
from pybsgof.estimation.result import Fit
from pybsgof.estimation.starts import Estimates
from pybsgof.estimation.targets import Target
from pybsgof.numerics import Array
from pybsgof.numerics.logspace import log1mexp
from pybsgof.numerics.roots import find_root
from pybsgof.samples.designs import Design, Traits
from pybsgof.samples.random_censoring import ObservedUnits
from pybsgof.samples.sample import Sample
from pybsgof.samples.units import UnitBlock, sorted_block

_HAZARDS = np.array([1e-12, 1e-8, 1e-5, 1e-3, 0.02, 0.15, 0.6, 1.5, 3, 6, 11, 19, 30, 45])
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(8)


def _numbered(values: Sequence[Values]) -> Values:
    """The values of all modes, under names such as "0:shape"."""
    return {f"{j}:{key}": value for j, own in enumerate(values) for key, value in own.items()}


class _FirstMode(Family):
    """The life of the unit. `_joint_family` gives it the parameters of its modes."""

    _spaces: ClassVar[tuple[Parametrization, ...]]

    @cached_property
    def _modes(self) -> list[Family]:
        return [
            space.family._unchecked({k: vars(self)[f"{j}:{k}"] for k in space.family.parameters})
            for j, space in enumerate(self._spaces)
        ]

    def __getattr__(self, name: str) -> Any:
        number, colon, key = name.partition(":")
        if not colon:
            raise AttributeError(name)
        return getattr(self._modes[int(number)], key)

    def at(self, x: Array) -> "_Cause":
        return _Cause(self, x[..., 0])

    def log_hazards(self, x: Array) -> list[Array]:
        return [mode._rate(mode.log_hazard, x, np.inf) for mode in self._modes]

    def support(self) -> tuple[Any, Any]:
        lower, upper = zip(*(mode.support() for mode in self._modes), strict=True)
        return reduce(np.minimum, lower), reduce(np.minimum, upper)

    def log_survival(self, x: Array) -> Array:
        return reduce(np.add, (mode.logsf(x) for mode in self._modes))

    def log_tails(self, x: Array) -> tuple[Array, Array]:
        right = self.log_survival(x)
        return log1mexp(right), right

    def log_density(self, x: Array) -> Array:
        return reduce(np.logaddexp, self.log_hazards(x)) + self.log_survival(x)

    def time_at_hazard(self, h: Array) -> Array:
        # No mode alone has more than h there, and some mode has at least its share.
        low, high = (
            reduce(np.minimum, (mode.inverse_cumulative_hazard(h * share) for mode in self._modes))
            for share in (0.99 / len(self._modes), 1.01)
        )
        if not np.isfinite(high - low).all():
            return super().time_at_hazard(h + np.zeros(np.shape(low)))

        def excess(u: Array) -> Array:
            return np.log(-self.log_survival(self._time(u)) / h)

        low, high = self._place(low), self._place(high)
        return self._time(find_root(excess, low, high, tolerance=1e-15 * (high - low)))

    def _place(self, time: Array) -> Array:
        """The scale on which roots and integrals are found: logarithmic for positive lives."""
        return time if self.domain[0] < 0 else np.log(np.maximum(time, 1e-300))

    def _time(self, place: Array) -> Array:
        return place if self.domain[0] < 0 else np.exp(place)

    def mean(self) -> Any:
        """The integral of the reliability, in pieces between the quantiles of every mode."""
        cuts = [mode.inverse_cumulative_hazard(_HAZARDS) for mode in self._modes]
        last = reduce(np.minimum, (times[..., -1:] for times in cuts))
        if np.any(np.minimum(*self.tail_indices()) < 3) or not np.isfinite(last).all():
            return super().mean()
        ends = np.sort(np.concatenate([np.minimum(times, last) for times in cuts], axis=-1))
        places = self._place(ends)
        half = np.diff(places)[..., None] / 2
        shape = (*ends.shape[:-1], -1)
        time = self._time(places[..., :-1, None] + half * (1 + _NODES)).reshape(shape)
        weight = (half * _WEIGHTS).reshape(shape) * (1.0 if self.domain[0] < 0 else time)
        mean = ends[..., :1] + (weight * self.sf(time)).sum(axis=-1, keepdims=True)
        return mean if mean.ndim > 1 else mean[0]

    def draw(self, generator: np.random.Generator, size: tuple[int, ...]) -> Array:
        return reduce(np.minimum, (mode.draw(generator, size) for mode in self._modes))

    def tail_indices(self) -> tuple[Any, Any]:
        left, right = zip(*(mode.tail_indices() for mode in self._modes), strict=True)
        return reduce(np.minimum, left), sum(right)

    @classmethod
    def is_regular(cls, fixed: Values) -> bool:
        return all(space.family.is_regular(space.fixed) for space in cls._spaces)


class _Cause(Distribution):
    """The terms of the likelihood for units whose modes are known."""

    def __init__(self, unit: _FirstMode, mode: Array) -> None:
        self.unit, self.mode = unit, mode

    def logsf(self, x: Any) -> Any:
        return self.unit.logsf(x)

    def logpdf(self, x: Any) -> Any:
        hazards = self.unit.log_hazards(x)
        return np.select([self.mode == j for j in range(len(hazards))], hazards) + self.logsf(x)


def _joint_family(spaces: Sequence[Parametrization]) -> type[_FirstMode]:
    members: dict[str, Any] = {"_spaces": tuple(spaces), "title": "competing modes"}
    for j, space in enumerate(spaces):
        for key, item in space.family.parameters.items():
            members[f"{j}:{key}"] = replace(item, unit=item.unit and f"{j}:{item.unit}")
        if space.family.endpoint in space.free:
            members["endpoint"] = f"{j}:{space.family.endpoint}"
    members["domain"] = min(space.family.domain[0] for space in spaces), np.inf
    return type("CompetingModes", (_FirstMode,), members)


@dataclass(frozen=True, kw_only=True)
class _ModeEstimator(Estimator):
    """The likelihood is a product, so each mode is fitted alone, with the others as censored."""

    parts: tuple[Estimator, ...]

    def __call__(self, block: Any) -> Estimates:
        found = []
        for j, estimator in enumerate(self.parts):
            own = block.failed & (block.x[..., 0] == j) & (block.weight > 0)
            if block.entry is None:
                found.append(estimator(sorted_block(block.left, own, block.weight)))
            else:
                right = np.where(own, block.left, np.inf)
                found.append(estimator(replace(block, right=right, x=None)))
        unit = self.space.family._unchecked(_numbered([law.params for law, _ in found]))
        return Estimates(unit, np.max([status for _, status in found], axis=0))


@dataclass(frozen=True, eq=False)
class _ModeDesign(Design):
    """Draws the units under `design`, and then the mode of each failure from the hazards."""

    design: Design

    @property
    def n(self) -> int:
        return self.design.n

    @property
    def _traits(self) -> Traits:
        return self.design._traits

    def _columns_under(self, law: Any) -> int:
        return self.design._columns_under(law)

    def _draw(self, law: Any, generator: np.random.Generator, size: int) -> UnitBlock:
        drawn = self.design._draw(law, generator, size)
        block = drawn if isinstance(drawn, UnitBlock) else UnitBlock.of(drawn)
        hazards = np.array(law.log_hazards(block.left))
        mode = (hazards + generator.gumbel(size=hazards.shape)).argmax(axis=0)
        return replace(block, x=mode[..., None])


class _JointFit(BlockFit):
    def own_default(self, target: Target) -> str | None:
        """The r* interval, as a calibrated one takes minutes with the parameters of all modes."""
        few = self.block.failures[0] < failures_needed(self)["rstar"]
        return "rstar" if few and "rstar" in methods_of(self) else None


def joint_fit(fits: Sequence[Fit], sample: Sample, mode: Array) -> BlockFit:
    """The `fits` of the modes as one. `mode` numbers the mode of each row that is a failure."""
    parts = tuple(fit._estimator for fit in fits)
    family = _joint_family([part.space for part in parts])
    space = Parametrization(family, _numbered([part.space.fixed for part in parts]))
    block = replace(sample._units, x=mode[None, sample.count > 0, None])
    design = (
        _ModeDesign(sample.design) if sample.design._traits.parametric else ObservedUnits(block)
    )
    unit = family(**_numbered([fit.params for fit in fits]))
    return _JointFit(_ModeEstimator(space, "mle", parts=parts), block, design, unit)
