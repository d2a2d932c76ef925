"""The exact distribution of a system of independent parts."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property, reduce
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from pybsgof.distributions.base import Distribution
from pybsgof.numerics import Array
from pybsgof.numerics.interrupt import check_interrupt
from pybsgof.numerics.logspace import log1mexp
from pybsgof.numerics.roots import invert_increasing
from pybsgof.systems.algebra import State, Tails, component_state, join, time_at
from pybsgof.systems.indices import Indices, known_indices, moment_orders
from pybsgof.systems.integration import adaptive_mean

if TYPE_CHECKING:
    from pybsgof.systems.condition import ThesisCondition
    from pybsgof.systems.dominance import Dominance
    from pybsgof.systems.life import SystemLife
    from pybsgof.systems.limits import LimitModel

_VALUES_IN_MEMORY = 2**20
_LONGEST_NAME = 400


class Group(NamedTuple):
    """`n` identical subsystems, each of `l` components that follow `law`."""

    law: Distribution
    n: float
    l: float


class System(Distribution):
    """The life of independent parts in series (their minimum) or in parallel (their maximum).

    Build one with `series`, `parallel`, `parallel_series` or `series_parallel`. It has every
    method of a distribution and can be a part of another system. Its cost grows with the number of
    different parts, never with the number of copies.

    Attributes
    ----------
    kind : {"series", "parallel"}
        How the parts are joined.
    parts : tuple of Distribution
        Components or systems.
    copies : tuple of float
        The number of independent copies of each part.
    components : float
        The number of components at all depths.
    """

    kind: str
    parts: tuple[Distribution, ...]
    copies: tuple[float, ...]
    components: float
    _name: str
    _support: tuple[float, float]
    _orders: tuple[float, float]
    _indices: Indices | None

    def __init__(self, kind: str, parts: Sequence[Distribution], copies: Sequence[float]) -> None:
        # All is derived from the parts' own summaries here, so that no method needs to recurse.
        vars(self).update(kind=kind, parts=tuple(parts), copies=tuple(copies))
        sizes = [part.components if isinstance(part, System) else 1.0 for part in parts]
        lower, upper = zip(*(part.support() for part in parts), strict=True)
        left, right = zip(*map(moment_orders, parts), strict=True)
        pick = min if self._series else max
        vars(self).update(
            components=self._total(sizes),
            _name=self._describe(),
            _indices=self._homogeneous_indices(),
            _support=(float(pick(lower)), float(pick(upper))),
            _orders=(
                (min(left), self._total(right)) if self._series else (self._total(left), min(right))
            ),
        )

    def _total(self, values: Sequence[float]) -> float:
        return sum(count * value for count, value in zip(self.copies, values, strict=True))

    def _homogeneous_indices(self) -> Indices | None:
        """A power of a tail divides its index; a multiple of a tail keeps it."""
        indices = known_indices(self.parts[0]) if len(self.parts) == 1 else None
        if indices is None:
            return None
        (early, late), count = indices, self.copies[0]
        return (early, late / count) if self._series else (early / count, late)

    def _describe(self) -> str:
        if all(count == 1 for count in self.copies):
            counts = ""
        else:
            counts = ", ".join(f"{count:.12g}" for count in self.copies)
            counts = f", copies={counts}" if len(self.copies) == 1 else f", copies=[{counts}]"
        name = f"{self.kind}({', '.join(map(repr, self.parts))}{counts})"
        return name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 4]}...)"

    def __repr__(self) -> str:
        return self._name

    def __setattr__(self, name: str, value: Any) -> None:
        raise AttributeError("A system cannot be changed; build a new one.")

    @property
    def _series(self) -> bool:
        return self.kind == "series"

    @property
    def extreme(self) -> str:
        """Whether the system's life is the minimum ("min") or maximum ("max") of its parts'."""
        return "min" if self._series else "max"

    @property
    def groups(self) -> tuple[Group, ...]:
        """The parts as named tuples ``(law, n, l)``. A mixed subsystem counts as l = 1."""
        return tuple(
            Group(part.parts[0], n, part.copies[0])
            if isinstance(part, System) and part.kind != self.kind and len(part.parts) == 1
            else Group(part, n, 1.0)
            for part, n in zip(self.parts, self.copies, strict=True)
        )

    # Evaluation

    @cached_property
    def _schedule(self) -> list[Distribution]:
        """Every different distribution in the system, each after its parts."""
        done: dict[int, Distribution] = {}
        stack: list[Distribution] = [self]
        while stack:
            parts = stack[-1].parts if isinstance(stack[-1], System) else ()
            waiting = [part for part in parts if id(part) not in done]
            if waiting:
                stack += waiting
            else:
                law = stack.pop()
                done[id(law)] = law
        return list(done.values())

    def _states(self, x: Array, rates: bool) -> Iterator[State]:
        """The state at `x`, flattened and cut into pieces that bound the memory."""
        pieces = 1 + x.size * len(self._schedule) // _VALUES_IN_MEMORY
        for piece in np.array_split(x.ravel(), pieces):
            check_interrupt()
            states: dict[int, State] = {}
            for law in self._schedule:
                if isinstance(law, System):
                    parts = [states[id(part)] for part in law.parts]
                    states[id(law)] = join(parts, np.log(law.copies), law._series)
                else:
                    states[id(law)] = component_state(law, piece, rates)
            yield states[id(law)]  # The last is this system, or the one that it is a copy of.

    def log_tails(self, x: Array) -> tuple[Array, Array]:
        both = np.concatenate([state.tails for state in self._states(x, False)], axis=1)
        return both[0].reshape(x.shape), both[1].reshape(x.shape)

    def log_distribution(self, x: Array) -> Array:
        return self.log_tails(x)[0]

    def log_survival(self, x: Array) -> Array:
        return self.log_tails(x)[1]

    def log_density(self, x: Array) -> Array:
        return self._log_rate(x, "logpdf")

    def log_hazard(self, x: Array) -> Array:
        return self._log_rate(x, "log_hazard")

    def _log_rate(self, x: Array, name: str) -> Array:
        values = np.concatenate([getattr(state, name) for state in self._states(x, True)])
        # At the lower end a reversed hazard is 0/0. NaN asks the base class for the limit.
        return np.where(x == self._support[0], np.nan, values.reshape(x.shape))

    def support(self) -> tuple[float, float]:
        return self._support

    def tail_indices(self) -> tuple[float, float]:
        return self._orders

    # Quantiles, sampling and moments

    def time_at_hazard(self, h: Array) -> Array:
        if len(self.parts) > 1:
            return invert_increasing(self.cumulative_hazard, h, *self._support)
        tails, law = Tails(log1mexp(-h), -h), self
        while True:
            z = tails.loglog(law._series) - math.log(law.copies[0])
            tails, part = Tails.from_loglog(z, law._series), law.parts[0]
            if not isinstance(part, System) or len(part.parts) > 1:
                return time_at(part, tails)
            law = part

    def draw(self, generator: np.random.Generator, size: tuple[int, ...]) -> Array:
        lives = (
            System(self.kind, [part], [count]).time_at_hazard(generator.standard_exponential(size))
            for part, count in zip(self.parts, self.copies, strict=True)
        )
        return reduce(np.minimum if self._series else np.maximum, lives)

    def expect(self, function: Callable[[Array], Array]) -> Any:
        return adaptive_mean(lambda h: function(self.inverse_cumulative_hazard(h)), 0.0)

    def mean_residual_life(self, x: ArrayLike) -> Any:
        spent = self.cumulative_hazard(x)
        life = np.where(spent < np.inf, np.inf, np.nan)
        if self._orders[1] > 1:
            for place in map(tuple, np.argwhere(spent < np.inf)):
                life[place] = self._life_left(np.asarray(x, dtype=float)[place], spent[place])
        return life[()]

    def _life_left(self, age: float, spent: float) -> float:
        return adaptive_mean(lambda h: self.inverse_cumulative_hazard(h) - age, spent)

    def life(self, *, time: Any = (), q: Any = (0.01, 0.1, 0.5, 0.9)) -> "SystemLife":
        """Report the exact mean life, the quantiles `q` and the reliability at `time`.

        Examples
        --------
        >>> import pybsgof as bg
        >>> chain = bg.systems.series(bg.Exponential(rate=0.01), copies=4)
        >>> round(chain.life(time=10).mean, 6)
        25.0
        """
        from pybsgof.systems.life import system_life

        return system_life(self, time, q)

    # Limit theory

    def limit(
        self, model: str = "penultimate", *, constants: str = "direct", gamma: float | None = None
    ) -> "LimitModel":
        """Approximate the system's life by an extreme value distribution, and measure the error.

        Parameters
        ----------
        model : {"penultimate", "ultimate"}
            A GEV distribution whose shape suits this system's size, or the Gumbel distribution. It
            is a distribution for maxima if the outermost parts are in parallel, and for minima if
            they are in series.
        constants : {"direct", "dominant", "thesis", "thesis_exact"}
            "direct" matches the exact distribution and its first two derivatives at one point, and
            suits any system with a smooth density. "dominant" does so for the dominant group alone.
            "thesis" takes the constants of Reis (2011) from the component's domain of attraction,
            with the shape -(gamma + 1) / log n; "thesis_exact" keeps that shape's smaller terms.
        gamma : float, optional
            For Reis's constants, the component's extreme value index: for minima in a
            parallel-series system, for maxima in a series-parallel one. See
            `domain_of_attraction` for the default.

        Warns
        -----
        ApproximationWarning
            If the model is more than 0.05 from the exact distribution, or gives more than 0.1 % of
            the systems a negative life that they cannot have.

        References
        ----------
        Reis (2011), Theorems 2.1, 2.2, 3.1 to 3.3, 4.1 and 4.2.

        Examples
        --------
        >>> import pybsgof as bg
        >>> cable = bg.systems.parallel_series(bg.Weibull(2), n=1000, l=50)
        >>> cable.limit("penultimate").distance < cable.limit("ultimate").distance
        True
        """
        from pybsgof.systems.limits import limit_model

        result = limit_model(self, model, constants, gamma)
        result._warn()
        return result

    def dominance(self) -> "Dominance":
        """Find which part governs the life: each part's share, the largest, and the limit models.

        Warns
        -----
        ApproximationWarning
            If the largest share is below 0.9, so that no part dominates; and as `limit` does.

        Examples
        --------
        >>> import pybsgof as bg
        >>> parts = [bg.Exponential(), bg.Weibull(2)]
        >>> found = bg.systems.parallel_series(parts, n=[30, 70], l=10).dominance()
        >>> found.dominant, round(found.share, 3)
        (1, 0.957)
        """
        from pybsgof.systems.dominance import dominance

        return dominance(self)

    def thesis_condition(self, *, gamma: float | None = None) -> "ThesisCondition":
        """Evaluate condition (2.8) of Reis (2011), under which Reis's constants converge.

        With several groups it is that of the dominant one. `gamma` is as in `limit`.

        Examples
        --------
        The minimum of Weibull lives is exactly Weibull, so the condition holds.

        >>> import pybsgof as bg
        >>> bg.systems.parallel_series(bg.Weibull(2), n=100, l=10).thesis_condition().error
        0.0
        """
        from pybsgof.systems.condition import thesis_condition

        return thesis_condition(self, gamma)
