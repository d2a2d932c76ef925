"""The four ways to build a system, with the checks of their arguments."""

import numbers
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from pybsgof.distributions.base import Distribution
from pybsgof.distributions.scipy_law import as_law
from pybsgof.errors import DataError
from pybsgof.systems.system import Group, System

MAX_COUNT = 1e300


def series(*parts: Any, copies: Any = 1) -> System:
    """A system that fails with the first of its independent parts.

    Parameters
    ----------
    *parts : laws
        Our laws, fits, frozen scipy.stats laws or other systems. A law that appears twice stands
        for two independent parts.
    copies : float or sequence of float
        How many of each part, from 1 to 1e300.

    Examples
    --------
    >>> from pybsgof import Weibull
    >>> round(float(series(Weibull(shape=2), copies=100).sf(0.1)), 4)
    0.3679
    """
    return _joined("series", parts, copies)


def parallel(*parts: Any, copies: Any = 1) -> System:
    """A system that fails with the last of its independent parts, all running from the start.

    The arguments are those of `series`.
    """
    return _joined("parallel", parts, copies)


def parallel_series(law: Any, *, n: Any, l: Any) -> System:
    """`n` strings in parallel, each of `l` components in series: the life is a max of mins.

    The distribution function is (1 - S^l)^n, where S is the component's reliability.

    Parameters
    ----------
    law : law or sequence of laws
        The component: one of our laws, a fit, a frozen scipy.stats law or a system.
    n, l : float or sequence of float
        The number of subsystems, and of components in each, from 1 to 1e300. Sequences give
        groups of subsystems, and a single value serves every group.

    References
    ----------
    Reis (2011). PhD thesis, University of Lisbon. Equations 1.36 to 1.46 and 4.2.

    Examples
    --------
    >>> from pybsgof import Weibull
    >>> f"{parallel_series(Weibull(shape=2), n=10**9, l=10**9).median():.6e}"
    '1.452232e-04'
    """
    return from_groups("parallel", _groups(law, n, l))


def series_parallel(law: Any, *, n: Any, l: Any) -> System:
    """`n` blocks in series, each of `l` components in parallel: the life is a min of maxes.

    The reliability is (1 - F^l)^n, where F is the component's distribution function. The
    arguments are those of `parallel_series`.
    """
    return from_groups("series", _groups(law, n, l))


def from_groups(kind: str, groups: Sequence[Group]) -> System:
    """Join checked groups; `kind` is how the subsystems are joined."""
    inner = "parallel" if kind == "series" else "series"
    parts = [System(inner, [group.law], [group.l]) for group in groups]
    return System(kind, parts, [group.n for group in groups])


def component(law: Any, name: str) -> Distribution:
    """Accept one law with scalar parameters."""
    law = as_law(law, name)
    if not isinstance(law, System) and np.ndim(law.logsf(1.0)):
        raise DataError(f"{name} has arrays for parameters; a part of a system is a single law.")
    return law


def count(value: Any, name: str) -> float:
    """Return a number of parts as a float. It need not be whole."""
    real = isinstance(value, numbers.Real) and not isinstance(value, bool)
    if real and 1 <= value <= int(MAX_COUNT):
        return float(value)
    shown = "more" if real and value > int(MAX_COUNT) else repr(value)
    raise DataError(f"{name} must be a count of at least 1 and at most 1e300; got {shown}.")


def _listed(values: Any) -> list[Any]:
    several = np.iterable(values) and not isinstance(values, str | Mapping)
    return list(values) if several else [values]


def _each(check: Any, values: Any, name: str, size: int) -> list[Any]:
    """Check one value for all of `size` places, or one for each."""
    values = _listed(values)
    if len(values) == 1:
        return [check(values[0], name)] * size
    if len(values) != size:
        raise DataError(f"{name} has {len(values)} values; give one, or one for each of {size}.")
    return [check(value, f"{name} at position {place}") for place, value in enumerate(values)]


def _joined(kind: str, parts: Sequence[Any], copies: Any) -> System:
    if len(parts) == 1:
        parts = _listed(parts[0])
    if not parts:
        raise DataError(f"{kind} needs at least one part.")
    laws = _each(component, parts, "part", len(parts))
    return System(kind, laws, _each(count, copies, "copies", len(parts)))


def _groups(law: Any, n: Any, l: Any) -> list[Group]:
    law, n, l = _listed(law), _listed(n), _listed(l)
    size = max(len(law), len(n), len(l), 1)
    laws = _each(component, law, "law", size)
    return list(map(Group, laws, _each(count, n, "n", size), _each(count, l, "l", size)))
