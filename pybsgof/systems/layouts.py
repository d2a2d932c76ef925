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
    """Build a series system, which fails when the first of its independent parts fails.

    Parameters
    ----------
    *parts : Distribution
        pybsgof distributions, fits, frozen scipy.stats distributions or other systems. One that
        appears twice stands for two independent parts.
    copies : float or sequence of float
        The number of copies of each part, from 1 to 1e300.

    Returns
    -------
    System

    Examples
    --------
    >>> from pybsgof import Weibull
    >>> round(float(series(Weibull(shape=2), copies=100).sf(0.1)), 4)
    0.3679
    """
    return _joined("series", parts, copies)


def parallel(*parts: Any, copies: Any = 1) -> System:
    """Build a parallel system, which fails when the last of its independent parts fails.

    All parts operate from time 0. The arguments are those of `series`.

    Examples
    --------
    Two units with a mean life of 1 each last 1 + 1/2 on average.

    >>> from pybsgof import Exponential
    >>> round(float(parallel(Exponential(rate=1), copies=2).mean()), 6)
    1.5
    """
    return _joined("parallel", parts, copies)


def parallel_series(law: Any, *, n: Any, l: Any) -> System:
    """Build a system of `n` strings in parallel, each with `l` components in series.

    The distribution function is (1 - S^l)^n, where S is the component's reliability.

    Parameters
    ----------
    law : Distribution or sequence of Distribution
        The component: a pybsgof distribution, a fit, a frozen scipy.stats distribution or a system.
    n, l : float or sequence of float
        The number of subsystems, and of components in each, from 1 to 1e300. Sequences give
        groups of subsystems, and a single value serves every group.

    Returns
    -------
    System

    References
    ----------
    Reis (2011), equations 1.36 to 1.46 and 4.2.

    Examples
    --------
    >>> from pybsgof import Weibull
    >>> f"{parallel_series(Weibull(shape=2), n=10**9, l=10**9).median():.6e}"
    '1.452232e-04'
    """
    return from_groups("parallel", _groups(law, n, l))


def series_parallel(law: Any, *, n: Any, l: Any) -> System:
    """Build a system of `n` blocks in series, each with `l` components in parallel.

    The reliability is (1 - F^l)^n, where F is the component's distribution function. The
    arguments are those of `parallel_series`.

    Examples
    --------
    At time 1, each component has failed with probability 1/2, so the reliability is (3/4)^2.

    >>> from pybsgof import BirnbaumSaunders
    >>> round(float(series_parallel(BirnbaumSaunders(0.5, 1), n=2, l=2).sf(1)), 6)
    0.5625
    """
    return from_groups("series", _groups(law, n, l))


def from_groups(kind: str, groups: Sequence[Group]) -> System:
    """Join checked groups; `kind` is how the subsystems are joined."""
    inner = "parallel" if kind == "series" else "series"
    parts = [System(inner, [group.law], [group.l]) for group in groups]
    return System(kind, parts, [group.n for group in groups])


def component(law: Any, name: str) -> Distribution:
    """Accept one distribution with scalar parameters."""
    law = as_law(law, name)
    if not isinstance(law, System) and np.ndim(law.logsf(1.0)):
        raise DataError(
            f"{name} has arrays for parameters; a part of a system is a single distribution."
        )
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
