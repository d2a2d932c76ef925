"""Standard errors and intervals of one fit."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from pybsgof.checks import choose, probability, whole_number
from pybsgof.distributions import Family, Pareto
from pybsgof.errors import DataError, EstimationError
from pybsgof.estimation.birnbaum_saunders import moments_log_errors
from pybsgof.estimation.information import expected_root, observed_root, propagate
from pybsgof.estimation.methods import Estimator
from pybsgof.estimation.parametrization import Parametrization
from pybsgof.estimation.pareto import KnownShape, Pivots
from pybsgof.estimation.profile import profile_limits
from pybsgof.estimation.targets import Parameters, Quantiles, Reliabilities, Target
from pybsgof.montecarlo.engine import MAX_RESAMPLES, simulate
from pybsgof.montecarlo.percentiles import fewest_resamples, percentiles
from pybsgof.montecarlo.streams import Rng, resolve_seed
from pybsgof.numerics import Array
from pybsgof.numerics.newton import Status
from pybsgof.samples.sample import Sample

INTERVALS = ("profile", "wald", "bootstrap", "exact")
_ERROR_RESAMPLES = 1000


@dataclass(frozen=True)
class Uncertainty:
    """Everything that follows from a fitted law, its sample and its estimator."""

    law: Family
    sample: Sample
    estimator: Estimator

    @cached_property
    def irregular(self) -> dict[str, Any]:
        """Estimates with no curvature to measure: an end of the support, or of a search range."""
        values, free = self.law.params, self.estimator.space.free
        held = [key for key, item in free.items() if values[key] in (item.search or ())]
        if self.law.endpoint in free and self.basis != "bootstrap":
            held.append(self.law.endpoint)
        return {key: np.float64(values[key]) for key in held}

    @cached_property
    def space(self) -> Parametrization:
        """The coordinates of the parameters that have standard errors."""
        return Parametrization(type(self.law), self.estimator.space.fixed | self.irregular)

    @cached_property
    def point(self) -> Array:
        """The estimate in those coordinates."""
        return self.space.point(self.law.params, 1)

    @cached_property
    def basis(self) -> str:
        """What the standard errors rest on."""
        method, space = self.estimator.method, self.estimator.space
        if method.endswith("moments"):
            return "large-sample formula"
        if not method.endswith("mle"):
            return "bootstrap"
        if space.family.is_regular(space.fixed) and method == "mle":
            return "observed information"
        if self.sample.right is not None:
            return "bootstrap"
        return "observed information" if self._has_pivots else "expected information"

    @property
    def _has_pivots(self) -> bool:
        plain = self.estimator.method == "mle" and "scale" in self.estimator.space.free
        return plain and type(self.law) is Pareto and self.sample.right is None

    def root(self, basis: str) -> Array:
        """L such that L L' is the covariance of `point`."""
        if basis == "observed information":
            return observed_root(self.space, self.point, self.sample._block)
        if basis == "expected information":
            return expected_root(self.space, self.point, self.sample._block)
        if basis == "large-sample formula":
            return np.diag(moments_log_errors(self.law.params["alpha"], self.sample.n))
        law, status = self.error_refits
        points = self.space.point(law.params, status.size)[status == Status.CONVERGED]
        if len(points) < 2:
            return np.full((points.shape[1],) * 2, np.nan)
        _, spread, axes = np.linalg.svd(points - points.mean(axis=0), full_matrices=False)
        return axes.T * spread / np.sqrt(len(points) - 1)

    @cached_property
    def error_refits(self) -> tuple[Family, Array]:
        """The bootstrap behind standard errors. Its seed is fixed, so that a fit has one value."""
        return self.refits(_ERROR_RESAMPLES, 0, None)

    @cached_property
    def default_root(self) -> Array:
        """`root` on the `basis` that suits the fit."""
        return self.root(self.basis)

    def covariance(self, basis: str) -> pd.DataFrame:
        """The covariance of the estimated parameters; NaN for the `irregular` ones."""
        names, regular = list(self.estimator.space.free), list(self.space.free)
        if not regular:
            return pd.DataFrame(np.nan, index=names, columns=names)
        target = Parameters(self.space.free)
        with np.errstate(all="ignore"):
            root = self.default_root if basis == self.basis else self.root(basis)
            slope = [
                1.0 if item.above == -np.inf else getattr(self.law, key) - item.above
                for key, item in self.space.free.items()
            ]
            spread = np.array(slope)[:, None] * self._spread(target, root)
            table = pd.DataFrame(spread @ spread.T, index=regular, columns=regular)
        return table.reindex(index=names, columns=names)

    def _spread(self, target: Target, root: Array) -> Array:
        return propagate(target.unbounded, self.space, self.point, root)

    def refits(self, n_resamples: int, seed: int, workers: int | None) -> tuple[Family, Array]:
        """Simulate the sample's design under the fitted law, and refit: laws and statuses."""
        design, free = self.sample.design, self.estimator.space.free

        def task(generator: np.random.Generator, size: int) -> Any:
            return self.estimator(design._draw(self.law, generator, size))

        parts = simulate(
            task,
            n_resamples,
            columns=design._columns_under(self.law),
            seed=seed,
            workers=workers,
            label="Bootstrap",
        )
        columns = {key: np.concatenate([getattr(p.law, key) for p in parts]) for key in free}
        law = type(self.law)._unchecked(columns | self.estimator.space.fixed)
        return law, np.concatenate([part.status for part in parts])

    def interval_methods(self) -> list[str]:
        """The kinds of interval that this fit has, the best first."""
        if self._has_pivots and self.estimator.space.fixed:
            return ["profile", "bootstrap"]  # Only the scale is left, so the first is exact too.
        if self._has_pivots:
            return ["exact", "profile", "wald", "bootstrap"]
        if self.estimator.method == "mle" and self.law.endpoint not in self.estimator.space.free:
            return ["profile", "wald", "bootstrap"]
        return ["bootstrap", "wald"]

    def intervals(
        self,
        target: Target,
        level: float,
        method: str | None,
        n_resamples: int,
        rng: Rng,
        workers: int | None,
    ) -> pd.DataFrame:
        """A table of estimates and two-sided limits."""
        if not self.estimator.space.free:
            raise DataError("Every parameter is fixed, so nothing has an interval.")
        usable = self.interval_methods()
        method = usable[0] if method is None else choose(method, INTERVALS, "interval method")
        if method not in usable and not (method == "exact" and self._has_pivots):
            raise DataError(f"This fit has no {method} interval. Use: {', '.join(usable)}.")
        tail = (1 - probability(level, "level")) / 2
        extra: dict[str, Any] = {}
        with np.errstate(all="ignore"):
            centre = target.unbounded(self.law)
            if method == "bootstrap":
                least = fewest_resamples(level)
                n_resamples = whole_number(
                    n_resamples, "n_resamples", least=least, most=MAX_RESAMPLES
                )
                limits, extra = self._percentiles(target, tail, n_resamples, rng, workers)
                self._reflect_endpoint(target, centre, limits)
            else:
                limits = self._large_sample(target, centre, tail, method)
            names = np.full(centre.size, method, dtype=object)
            if self._has_pivots and method != "bootstrap":
                self._apply_pivots(target, tail, limits, names)
            ends = np.sort(target.natural(limits), axis=0)
            columns = {"estimate": target.natural(centre), "lower": ends[0], "upper": ends[1]}
        names[np.isnan(ends).any(axis=0)] = "none"
        return pd.DataFrame(columns | {"method": names} | extra, index=target.index())

    def _reflect_endpoint(self, target: Target, centre: Array, limits: Array) -> None:
        """Turn the percentiles of an end of the support about its estimate.

        The refits all fall on one side of that estimate, and the true value lies on the other.
        """
        exact = self.estimator.method == "mle" and self.sample.right is None
        if exact and isinstance(target, Parameters):
            at = target.index() == self.law.endpoint
            limits[:, at] = 2 * centre[at] - limits[:, at]

    def _large_sample(self, target: Target, centre: Array, tail: float, method: str) -> Array:
        z = -special.ndtri(tail)
        error = np.full(centre.size, np.nan)
        if self.space.free:
            error = np.linalg.norm(self._spread(target, self.default_root), axis=-1)
        limits = centre + z * np.array([[-1], [1]]) * np.where(error > 0, error, np.nan)
        if method == "profile" and (self.space.free or not self._has_pivots):
            space, point = self.space, self.point
            if not self._has_pivots:  # A profile may leave the edge of a search range.
                space = self.estimator.space
                point, error = space.point(self.law.params, 1), np.where(error > 0, error, 1.0)
            size = int(np.clip(20_000 // max(self.sample.time.size, self.sample.n_failures), 1, 32))
            for first in range(0, centre.size, size):
                part = slice(first, first + size)
                limits[:, part] = profile_limits(
                    space, point, self.sample._block, target.part(part), error[part], z
                )
        if isinstance(target, Reliabilities):  # Outside every law's support, nothing is in doubt.
            lower, upper = self.law.data_range(self.space.fixed)
            limits = np.where((target.time <= lower) | (target.time >= upper), centre, limits)
        return limits

    def _apply_pivots(self, target: Target, tail: float, limits: Array, names: Array) -> None:
        """Put in the Pareto law's exact limits: for all that involves the scale, or as asked."""
        pivots, sides = Pivots.of(self.sample._block), np.array([[tail], [1 - tail]])
        chosen = np.ones(names.size, dtype=bool)
        shape = self.estimator.space.fixed.get("shape")
        source = pivots if shape is None else KnownShape(pivots.first, pivots.units, shape)
        if isinstance(target, Quantiles):
            exact = source.quantile_limit(-np.log1p(-target.probability), sides)
        elif isinstance(target, Reliabilities):
            exact = source.hazard_limit(target.time, sides)
        elif shape is not None:
            exact = source.quantile_limit(np.zeros(1), sides)
        else:
            exact = np.hstack(
                [pivots.shape_limit(sides), pivots.quantile_limit(np.zeros(1), sides)]
            )
            chosen[0] = names[0] == "exact"
        limits[:, chosen] = np.log(exact)[:, chosen]
        names[chosen] = "exact" if self.sample.design._traits.planned else "approximate pivot"

    def _percentiles(
        self, target: Target, tail: float, n_resamples: int, rng: Rng, workers: int | None
    ) -> tuple[Array, dict[str, int]]:
        seed = resolve_seed(rng)
        law, status = self.refits(n_resamples, seed, workers)
        kept = status != Status.UNDEFINED
        if not kept.any():
            raise EstimationError(
                "No bootstrap sample could be fitted: they have too few failures."
            )
        counts = {
            "at_limit": int(np.sum(status == Status.LIMIT)),
            "failed": int(np.sum(status >= Status.STALLED)),
        }
        return percentiles(target.unbounded(law._rows(kept)), tail), counts | {"seed": seed}
