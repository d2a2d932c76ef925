"""R's conventions for d, p, q and r functions, for any family."""

import warnings
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from pybsgof.checks import is_number, vector, whole_number
from pybsgof.distributions.family import Family
from pybsgof.errors import DataError, PybsgofWarning
from pybsgof.numerics import Array
from pybsgof.numerics.logspace import log1mexp
from pybsgof.numerics.roots import invert_increasing

Law = tuple[type[Family], Mapping[str, Any]]
"""A family, and its parameters as the user gave them: unchecked, and of any lengths."""

_LOG_TINY = -700.0  # Below this, a probability underflows.


def _flat(values: Any, name: str) -> Array:
    """A matrix is read down its columns, as in R."""
    shaped = getattr(values, "ndim", 1) > 1
    return vector(np.asanyarray(values).ravel("F") if shaped else values, name)


def _flag(value: Any, name: str) -> bool:
    """Refuse what is merely truthy: it is most likely a parameter in the wrong place."""
    if isinstance(value, bool | np.bool_) or (is_number(value) and value in (0, 1)):
        return bool(value)
    raise DataError(f"{name} must be True or False; got {value!r}.")


def _recycled(function: Callable[[Family, Array], Any], x: Any, law: Law, size: int = -1) -> Any:
    """Repeat the arguments to the length of the longest, and give NaN where one is invalid."""
    family, given = law
    arrays = [_flat(x, "The first argument"), *(_flat(v, name) for name, v in given.items())]
    sizes = [array.size for array in arrays]
    size = size if size >= 0 else max(sizes) * (min(sizes) > 0)
    first, *others = (np.resize(a, size) if a.size else np.full(size, np.nan) for a in arrays)
    values = dict(zip(given, others, strict=True))
    ranges = [(v > family.parameters[name].above) & (v < np.inf) for name, v in values.items()]
    valid = np.all(ranges, axis=0)
    result = np.full(size, np.nan)
    if valid.any():
        with np.errstate(all="ignore"):
            result[valid] = function(
                family(**{k: v[valid] for k, v in values.items()}), first[valid]
            )
    if (np.isnan(result) & ~np.isnan([first, *others]).any(axis=0)).any():
        warnings.warn("NaNs produced", PybsgofWarning, stacklevel=4)
    shapes = (np.shape(v) for v in (x, *given.values()) if np.size(v) == size)
    return result.reshape(max(shapes, key=len, default=(size,)), order="F")[()]


def density(x: Any, law: Law, log: bool) -> Any:
    """A d function."""
    return _recycled(Family.logpdf if _flag(log, "log") else Family.pdf, x, law)


def hazard(x: Any, law: Law, log: bool) -> Any:
    """An h function."""
    log = _flag(log, "log")

    def compute(law: Family, x: Array) -> Any:
        return law._rate(law.log_hazard, x, np.nan) if log else law.hazard(x)

    return _recycled(compute, x, law)


def probability(q: Any, law: Law, lower_tail: bool, log_p: bool) -> Any:
    """A p function."""
    lower_tail, log_p = _flag(lower_tail, "lower_tail"), _flag(log_p, "log_p")
    lower, upper = (Family.logcdf, Family.logsf) if log_p else (Family.cdf, Family.sf)
    return _recycled(lower if lower_tail else upper, q, law)


def quantile(p: Any, law: Law, lower_tail: bool, log_p: bool) -> Any:
    """A q function."""
    lower_tail, log_p = _flag(lower_tail, "lower_tail"), _flag(log_p, "log_p")
    lower, upper = (_from_log_lower, _from_log_upper) if log_p else (Family.ppf, Family.isf)
    return _recycled(lower if lower_tail else upper, p, law)


def _from_log_upper(law: Family, log_p: Array) -> Any:
    return law.inverse_cumulative_hazard(-log_p)


def _from_log_lower(law: Family, log_p: Array) -> Any:
    x = law.inverse_cumulative_hazard(-log1mexp(np.minimum(log_p, 0)))
    far = (log_p < _LOG_TINY) & (log_p > -np.inf)
    if far.any():
        x = np.where(far, invert_increasing(law.logcdf, log_p, *law.support()), x)
    return np.where(log_p > 0, np.nan, x)


def random(n: Any, law: Law, rng: Any) -> Array:
    """An r function. A vector `n` stands for its length."""
    size = np.size(n) if np.size(n) != 1 else whole_number(np.ravel(n).item(), "n", least=0)
    return _recycled(lambda law, x: law.rvs(x.size, rng=rng), np.zeros(size), law, size)
