"""The interface of every distribution, derived from its log-density and log-survival function."""

import datetime
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from pybsgof.checks import probability, whole_number
from pybsgof.errors import DataError
from pybsgof.numerics import Array
from pybsgof.numerics.logspace import LOG_2, log1mexp
from pybsgof.numerics.quadrature import exponential_mean
from pybsgof.numerics.roots import invert_increasing


def as_floats(values: ArrayLike) -> Array:
    """Convert to a float array. Dates and durations are refused, as their unit is unknown."""
    try:
        array = np.asarray(values)
        if array.dtype.kind not in "mM" and not any(map(_is_date, _objects(array))):
            return np.asarray(array if array.dtype.kind in "biuf" else values, dtype=float)
    except (TypeError, ValueError) as error:
        raise DataError(f"A distribution takes numbers: {error}.") from None
    raise DataError(
        "A distribution takes numbers, not dates or durations. Convert them to the unit of the "
        "data, such as `durations / pandas.Timedelta(hours=1)`."
    )


def _objects(array: Array) -> Any:
    return array.flat if array.dtype.kind == "O" else ()


def _is_date(value: Any) -> bool:
    return isinstance(value, datetime.date | datetime.timedelta | np.datetime64 | np.timedelta64)


class Distribution:
    """A continuous distribution, with SciPy's method names.

    A subclass defines the hooks `log_density` and `log_survival`, and `support` unless it is the
    positive half-line. The other hooks have general defaults and are overridden for speed or for
    accuracy far in a tail. Hooks take float arrays, run with NumPy's warnings off, and may return
    anything outside the support: the public methods fill those places in.
    """

    # Hooks

    def log_density(self, x: Array) -> Array:
        """Hook: log f(x)."""
        raise NotImplementedError(f"{type(self).__name__} must define log_density(self, x).")

    def log_survival(self, x: Array) -> Array:
        """Hook: log P(X > x)."""
        raise NotImplementedError(f"{type(self).__name__} must define log_survival(self, x).")

    def log_distribution(self, x: Array) -> Array:
        """Hook: log P(X <= x)."""
        return log1mexp(self.log_survival(x))

    def log_tails(self, x: Array) -> tuple[Array, Array]:
        """Hook: `log_distribution` and `log_survival` together, where that saves work."""
        return self.log_distribution(x), self.log_survival(x)

    def log_hazard(self, x: Array) -> Array:
        """Hook: the log of density over survival."""
        return self.log_density(x) - self.log_survival(x)

    def time_at_hazard(self, h: Array) -> Array:
        """Hook: the x whose cumulative hazard is h > 0. One inverse thus serves both tails."""
        return invert_increasing(self.cumulative_hazard, h, *self.support())

    def draw(self, generator: np.random.Generator, size: tuple[int, ...]) -> Array:
        """Hook: independent values, in an array of shape `size`."""
        return self.time_at_hazard(generator.standard_exponential(size))

    def tail_indices(self) -> tuple[Any, Any]:
        """Hook: the orders from which moments diverge in the left and in the right tail."""
        return np.inf, np.inf

    def support(self) -> tuple[Any, Any]:
        """Return the ends of the range of values."""
        return 0.0, np.inf

    # Densities and probabilities

    def logpdf(self, x: ArrayLike) -> Any:
        """Log of the density."""
        return self._rate(self.log_density, as_floats(x), -np.inf)

    def pdf(self, x: ArrayLike) -> Any:
        """Density."""
        with np.errstate(all="ignore"):
            return np.exp(self.logpdf(x))

    def logcdf(self, x: ArrayLike) -> Any:
        """Log of the probability of failure by `x`."""
        x = as_floats(x)
        with np.errstate(all="ignore"):
            return self._fill_ends(self.log_distribution(x), x, -np.inf, 0.0)

    def cdf(self, x: ArrayLike) -> Any:
        """Probability of failure by `x`."""
        return np.exp(self.logcdf(x))

    def logsf(self, x: ArrayLike) -> Any:
        """Log of the reliability."""
        x = as_floats(x)
        with np.errstate(all="ignore"):
            return self._fill_ends(self.log_survival(x), x, 0.0, -np.inf)

    def sf(self, x: ArrayLike) -> Any:
        """Reliability: the probability of survival past `x`."""
        return np.exp(self.logsf(x))

    def logcdf_and_logsf(self, x: ArrayLike) -> tuple[Any, Any]:
        """`logcdf` and `logsf`, often for the price of one."""
        x = as_floats(x)
        with np.errstate(all="ignore"):
            left, right = self.log_tails(x)
            if self._inside(x):
                return left[()], right[()]
            return self._fill_ends(left, x, -np.inf, 0.0), self._fill_ends(right, x, 0.0, -np.inf)

    def hazard(self, x: ArrayLike) -> Any:
        """Failure rate among the survivors at `x`. It is NaN where none survive."""
        with np.errstate(all="ignore"):
            return np.exp(self._rate(self.log_hazard, as_floats(x), np.nan))

    def cumulative_hazard(self, x: ArrayLike) -> Any:
        """Minus the log of the reliability."""
        return 0.0 - self.logsf(x)

    def _inside(self, x: Array) -> bool:
        lower, upper = self.support()
        if type(lower) is not float or type(upper) is not float:
            lower, upper = np.max(lower), np.min(upper)
        return bool(x.size and x.min() > lower and x.max() < upper)

    def _fill_ends(self, values: Array, x: Array, below: float, above: float) -> Any:
        if not self._inside(x):
            lower, upper = self.support()
            values = np.where(x <= lower, below, np.where(x >= upper, above, values))
            values = np.where(np.isnan(x), np.nan, values)
        return np.asarray(values)[()]

    def _rate(self, hook: Callable[[Array], Array], x: Array, above: float) -> Any:
        """Evaluate a log-density or log-hazard, which may be finite at an end of the support."""
        with np.errstate(all="ignore"):
            values = hook(x)
            if not self._inside(x):
                lower, upper = self.support()
                unsettled = np.isnan(values) & ((x == lower) | (x == upper))
                if unsettled.any():  # 0 * log(0) and the like: take the limit from inside.
                    gap = np.where(x == lower, 1, -1) * np.maximum(np.spacing(np.abs(x)), 1e-290)
                    near, far = hook(x + gap), hook(x + 16 * gap)
                    limit = np.where(
                        np.abs(near - far) < 1e-9, near, np.where(near > far, np.inf, -np.inf)
                    )
                    values = np.where(unsettled, limit, values)
                values = np.where((x < lower) | (x == -np.inf), -np.inf, values)
                values = np.where((x > upper) | (x == np.inf), above, values)
                values = np.where(np.isnan(x), np.nan, values)
        return np.asarray(values)[()]

    # Quantiles and sampling

    def inverse_cumulative_hazard(self, h: ArrayLike) -> Any:
        """The time at which the cumulative hazard reaches `h`."""
        h = as_floats(h)
        lower, upper = self.support()
        with np.errstate(all="ignore"):
            inner = self.time_at_hazard(np.where((h > 0) & (h < np.inf), h, 1.0))
        x = np.where(h == 0, lower, np.where(h == np.inf, upper, inner))
        return np.where(h >= 0, x, np.nan)[()]

    def ppf(self, q: ArrayLike) -> Any:
        """Quantile: the time by which a fraction `q` has failed. NaN outside [0, 1]."""
        with np.errstate(all="ignore"):
            return self.inverse_cumulative_hazard(-np.log1p(-as_floats(q)))

    def isf(self, q: ArrayLike) -> Any:
        """The time that a fraction `q` survives. NaN outside [0, 1]."""
        with np.errstate(all="ignore"):
            return self.inverse_cumulative_hazard(-np.log(as_floats(q)))

    def median(self) -> Any:
        """The time by which half have failed."""
        return self.inverse_cumulative_hazard(LOG_2)

    def interval(self, confidence: float) -> tuple[Any, Any]:
        """The central range that holds a fraction `confidence` of the values."""
        tail = (1 - probability(confidence, "confidence")) / 2
        return self.ppf(tail), self.isf(tail)

    def rvs(
        self,
        size: int | tuple[int, ...] | None = None,
        *,
        rng: Any = None,
        random_state: Any = None,
    ) -> Any:
        """Draw random values. `rng` is a seed or a Generator; SciPy calls it `random_state`."""
        if rng is not None and random_state is not None:
            raise DataError("rng and random_state are two names for one option; give only one.")
        rng = random_state if rng is None else rng
        if isinstance(rng, np.random.RandomState):
            rng = rng.randint(2**31, size=4)
        elif isinstance(rng, float) and rng.is_integer():  # R has no other kind of number.
            rng = int(rng)
        if size is None:
            size = np.shape(self.median())
        lengths = size if isinstance(size, tuple | list) else (size,)
        shape = tuple(whole_number(length, "size", least=0) for length in lengths)
        try:
            generator = np.random.default_rng(rng)
        except (TypeError, ValueError):
            raise DataError(f"rng must be a seed or a Generator; got {rng!r}.") from None
        with np.errstate(all="ignore"):
            return np.asarray(self.draw(generator, shape))[()]

    # Moments

    def expect(self, function: Callable[[Array], Array]) -> Any:
        """The mean of function(X), by quadrature over the quantiles. It must be finite."""
        start = np.zeros(np.shape(self.median()))
        return exponential_mean(lambda h: function(self.inverse_cumulative_hazard(h)), start)[()]

    def moment(self, order: int) -> Any:
        """The mean of X to the power `order`: infinite if a tail diverges, NaN if undefined."""
        order = whole_number(order, "order", least=0)
        left, right = self.tail_indices()
        diverging = np.where(order >= left, (-1) ** order * np.inf, 0.0)
        with np.errstate(invalid="ignore"):
            diverging = diverging + np.where(order >= right, np.inf, 0.0)
        return np.where(diverging == 0, self.expect(lambda x: x**order), diverging)[()]

    def mean(self) -> Any:
        """Mean life."""
        return self.moment(1)

    def var(self) -> Any:
        """Variance."""
        mean = self.mean()
        finite = np.minimum(*self.tail_indices()) > 2
        diverging = np.where(np.isnan(mean), np.nan, np.inf)
        return np.where(finite, self.expect(lambda x: (x - mean) ** 2), diverging)[()]

    def std(self) -> Any:
        """Standard deviation."""
        return np.sqrt(self.var())

    def entropy(self) -> Any:
        """Differential entropy, in nats."""
        return -self.expect(self.logpdf)

    def mean_residual_life(self, x: ArrayLike) -> Any:
        """Mean life left to a unit that has survived to `x`. It is NaN where none survive."""
        x = as_floats(x)
        spent = self.cumulative_hazard(x)
        life = exponential_mean(lambda h: self.inverse_cumulative_hazard(h) - x, spent)
        life = np.where(self.tail_indices()[1] > 1, life, np.inf)
        return np.where(spent < np.inf, life, np.nan)[()]
