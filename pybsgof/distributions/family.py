"""Parametric distributions: how a family declares its parameters and helps its own estimation."""

import itertools
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar, Literal, Self, TypeAlias

import numpy as np

from pybsgof.distributions.base import Distribution
from pybsgof.distributions.positions import PlottingPositions
from pybsgof.errors import DataError
from pybsgof.numerics import Array

if TYPE_CHECKING:
    from pybsgof.samples.block import Block

Values: TypeAlias = dict[str, Any]
"""Parameters by name. In a block each is a number or has a last axis of length 1."""


@dataclass(frozen=True, kw_only=True)
class Parameter:
    """Declares one parameter of a `Family`.

    Parameters
    ----------
    above : float
        Values must exceed this. The default makes the parameter positive; ``-inf`` makes it real.
    default : float, optional
        The value when none is given.
    constant : bool
        Fits hold the parameter at its default, or at the value in ``fixed=``.
    unit : str, optional
        For a real parameter, the name of the scale parameter in whose units it moves.
    search : (float, float), optional
        Fits look in this range only. One that ends on its edge has found no estimate.
    edge_allowed : bool
        An edge of `search` is accepted as the estimate, with a note.
    role : {"scale", "rate", "log_scale", "location"}, optional
        Marks the one parameter that a regression models. Lives are proportional to a scale, to the
        reciprocal of a rate, or to the exponential of a log scale; a location is added to them.
        A regression tries a parameter named ``scale`` or ``rate`` if none is marked.
    """

    above: float = 0.0
    default: float | None = None
    constant: bool = False
    unit: str | None = None
    search: tuple[float, float] | None = None
    edge_allowed: bool = False
    role: Literal["scale", "rate", "log_scale", "location"] | None = None

    if TYPE_CHECKING:  # A distribution stores the value under the parameter's name.

        def __get__(self, law: object, family: type | None = None) -> Any: ...

    def check(self, name: str, value: Any) -> Any:
        """Return `value` as a float or a float array, if it is in range."""
        rule = "a finite number" + (f" above {self.above:g}" if self.above > -np.inf else "")
        try:
            array = np.array(value, dtype=float)
        except (TypeError, ValueError):
            array = np.array(np.nan)
        if not np.all((array > self.above) & (array < np.inf)):
            raise DataError(f"{name} must be {rule}; got {value!r}.")
        array.flags.writeable = False
        return array if array.ndim else np.float64(array)


class Family(Distribution):
    """A distribution with named parameters. The class is the family; an instance is one member.

    Declare each parameter as a `Parameter` and define `log_density` and `log_survival` with NumPy
    operations that broadcast: in a simulation a parameter is a column, one value a replicate.

    Examples
    --------
    >>> class Rayleigh(Family):
    ...     sigma = Parameter()
    ...     def log_density(self, x):
    ...         return np.log(x / self.sigma**2) + self.log_survival(x)
    ...     def log_survival(self, x):
    ...         return -0.5 * (x / self.sigma) ** 2
    >>> round(float(Rayleigh(sigma=2).median()), 4)
    2.3548
    """

    name: ClassVar[str]
    """The name in results and, for built-in families, in `fit` and `gof`."""
    title: ClassVar[str]
    """The name in a sentence."""
    parameters: ClassVar[dict[str, Parameter]] = {}
    domain: ClassVar[tuple[float, float]] = (0.0, np.inf)
    """The open range that data must lie in, whatever the parameters."""
    kink_parameter: ClassVar[str | None] = None
    """If not `is_regular`: the parameter, if only one, in which the likelihood has kinks."""
    endpoint: ClassVar[str | None] = None
    """The parameter, if any, that is an end of the support, where the likelihood has a cliff."""
    _rival_shapes: ClassVar[tuple[Values, ...]] = ()
    """Values of some parameters near which another optimum may lie. Fits start there too."""

    def __init_subclass__(cls) -> None:
        own = {key: item for key, item in vars(cls).items() if isinstance(item, Parameter)}
        for key in own:
            if hasattr(Family, key) or key in ("name", "title"):
                raise DataError(
                    f"{key!r} cannot name a parameter, because every distribution has a {key}."
                )
        cls.parameters = cls.parameters | own
        cls.kink_parameter = cls.kink_parameter or cls.endpoint
        cls.name = vars(cls).get("name", cls.__name__)
        cls.title = vars(cls).get("title", cls.__name__)

    def __init__(self, *args: Any, **values: Any) -> None:
        usage = f"{type(self).__name__} takes {', '.join(self.parameters) or 'no parameters'}"
        positional = dict(zip(self.parameters, args, strict=False))
        if len(args) > len(self.parameters) or positional.keys() & values.keys():
            raise DataError(f"{usage}, once each.")
        values |= positional
        for key in values.keys() - self.parameters.keys():
            raise DataError(f"{usage}; got {key!r}.")
        for key, parameter in self.parameters.items():
            if key not in values and parameter.default is None:
                raise DataError(f"{usage}; {key} is missing.")
            vars(self)[key] = parameter.check(key, values.get(key, parameter.default))

    @classmethod
    def _unchecked(cls, values: Mapping[str, Any]) -> Self:
        """Build a distribution from an optimiser's values, which may be out of range."""
        law = object.__new__(cls)
        vars(law).update(values)
        return law

    def _rows(self, rows: Any) -> Self:
        """Select replicates from a distribution whose parameters are columns."""
        return self._unchecked({k: v[rows] if np.ndim(v) else v for k, v in self.params.items()})

    @property
    def params(self) -> Values:
        """The parameters by name."""
        values = {key: vars(self)[key] for key in self.parameters}
        return {key: value if np.ndim(value) else float(value) for key, value in values.items()}

    def support(self) -> tuple[Any, Any]:
        return self.domain

    if TYPE_CHECKING:  # The family of a fit, and so its parameters, are known only at run time.

        def __getattr__(self, name: str) -> Any: ...

    def __setattr__(self, name: str, value: Any) -> None:
        raise AttributeError("A distribution cannot be changed; build a new one.")

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Family) or type(other) is not type(self):
            return NotImplemented
        return all(map(np.array_equal, self.params.values(), other.params.values()))

    def __hash__(self) -> int:
        return hash((type(self), *(np.asarray(v).tobytes() for v in self.params.values())))

    def __repr__(self) -> str:
        values = ", ".join(f"{key}={value!r}" for key, value in self.params.items())
        return f"{type(self).__name__}({values})"

    def _notes(self, fixed: Values) -> list[str]:
        """What the reader of a fit should know about these estimates."""
        return []

    # Hooks for estimation

    @classmethod
    def data_range(cls, fixed: Values) -> tuple[float, float]:
        """Hook: `domain`, narrowed by the parameters that are not estimated."""
        return cls.domain

    @classmethod
    def is_regular(cls, fixed: Values) -> bool:
        """Hook: False if the likelihood has kinks, and so no observed information."""
        return cls.endpoint is None or cls.endpoint in fixed

    @classmethod
    def likelihood_defect(cls, fixed: Values) -> str | None:
        """Hook: why maximum likelihood has no meaning at these fixed values, if that is so."""
        return None

    @classmethod
    def starts(cls, points: PlottingPositions, fixed: Values) -> list[Values]:
        """Hook: candidate starting values from the data; each sample starts from its best one.

        `fixed` holds the parameters that are not estimated. The default tries 1 and the centre
        and spread of the data and of their logs, and the reciprocals, for every parameter.
        A family that defines `support` also gets values beyond the data.
        """
        x = points.time
        logs = np.log(np.abs(x))
        centre, spread, log_spread = points.mean(x), points.spread(x), points.spread(logs)
        sizes: list[Any] = [
            1.0,
            np.abs(centre),
            1 / np.abs(centre),
            spread,
            log_spread,
            1 / log_spread,
        ]
        places = [0.0, centre, points.mean(logs), x[:, :1] - spread, 1 / np.abs(centre)]
        if cls.support is not Family.support:
            sizes += [np.abs(x[:, :1]) / 2, np.abs(x[:, -1:]) + spread]
            places += [x[:, -1:] + spread]
        options = {
            key: places if parameter.above == -np.inf else [parameter.above + s for s in sizes]
            for key, parameter in cls.parameters.items()
            if key not in fixed
        }
        return [dict(zip(options, c, strict=True)) for c in itertools.product(*options.values())]

    @classmethod
    def closed_form_mle(cls, block: "Block", fixed: Values) -> Values | None:
        """Hook: the maximum likelihood estimates as columns, or None to use the general search.

        The general search also takes over the rows in which an estimate is NaN.
        """
        return None

    @classmethod
    def decorrelate(cls, free: dict[str, Array]) -> dict[str, Array]:
        """Hook: change to coordinates in which the likelihood has no narrow, curved valley.

        `free` holds the estimated parameters only, positive ones as logs. `correlate` undoes it.
        """
        return free

    @classmethod
    def correlate(cls, free: dict[str, Array]) -> dict[str, Array]:
        """Hook: the inverse of `decorrelate`."""
        return free
