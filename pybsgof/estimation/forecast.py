"""How many of today's survivors will fail, with limits that allow for the estimation.

The expected number is a target like any other. Its confidence limits at every level make a
distribution, and the distribution of the count is averaged over that.
"""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import pandas as pd
from scipy import special

from pybsgof.checks import choose, probability, require, vector
from pybsgof.errors import DataError
from pybsgof.estimation.block_fit import BlockFit
from pybsgof.estimation.intervals.profile import has_profile, invert, signed_roots
from pybsgof.estimation.intervals.table import SIDES, Request, interval_table
from pybsgof.estimation.targets import Target
from pybsgof.numerics import Array
from pybsgof.numerics.roots import invert_increasing
from pybsgof.samples.units import UnitBlock, at

_NODES = np.arange(-3.75, 3.8, 0.5)
_DRAWS = special.ndtri((np.arange(2000) + 0.5) / 2000)


@dataclass(frozen=True)
class Failures(Target):
    """The expected number of `survivors` that fail within `horizon`, as log odds."""

    survivors: UnitBlock
    horizon: float
    rises_with_life = False
    explained = False  # A count has limits in any case.

    def index(self) -> pd.Index:
        return pd.Index([self.horizon], name="horizon")

    def titles(self) -> list[str]:
        return [f"the failures within {self.horizon:g}"]

    def _log_survival(self, law: Any) -> Array:
        law, age = at(law, self.survivors.x), self.survivors.left[0]
        return np.nan_to_num(law.logsf(age + self.horizon) - law.logsf(age), nan=-np.inf)

    def unbounded(self, law: Any) -> Array:
        logs, weight = self._log_survival(law), self.survivors.weight[0]
        odds = np.log(-np.expm1(logs) @ weight) - np.log(np.exp(logs) @ weight)
        return np.reshape(odds, (*np.shape(odds), 1))

    def natural(self, values: Array) -> Array:
        return self.survivors.units[0] * special.expit(values)

    def per_row(self, component: Array) -> Self:
        return self

    def trials(self, law: Any) -> float:
        """The size of the binomial distribution that has the count's mean and variance."""
        chance, weight = -np.expm1(self._log_survival(law)).ravel(), self.survivors.weight[0]
        squares = chance**2 @ weight
        return float((chance @ weight) ** 2 / squares if squares > 0 else weight.sum())


def forecast(fit: BlockFit, units: UnitBlock, horizon: Any, request: Request) -> pd.DataFrame:
    """A row for each horizon, with the expected number of failures and its prediction limits."""
    horizons = vector(horizon, "horizon")
    require((horizons > 0) & (horizons < np.inf), horizons, "horizon", "it must be a positive time")
    survivors = units.columns(~units.failed[0])
    if not survivors.left.size or not horizons.size:
        raise DataError("A forecast needs a horizon, and units that are still running.")
    side, level = choose(request.side, SIDES, "side"), probability(request.level, "level")
    tail, total = (1 - level) / len(SIDES[side]), int(survivors.units[0])
    both = request._replace(side="both", level=max(1 - 2 * tail, 0.8))
    tables = []
    for span in horizons:
        target = Failures(survivors, float(span))
        table = interval_table(fit, target, both)
        with np.errstate(all="ignore"):
            means = _confidence_draws(fit, target, table, both.level)
            ends = _count_limits(means, min(target.trials(fit.law), total), total, tail)
        lower, upper = np.where(np.isin([0, 1], SIDES[side]), ends, [0, total])
        tables.append(table.assign(lower=lower, upper=upper, at_risk=total))
    notes = tuple(dict.fromkeys(note for table in tables for note in table.attrs["notes"]))
    table = pd.concat(tables)
    table.attrs = {"level": level, "side": side, "notes": notes}
    return table


def _confidence_draws(fit: BlockFit, target: Failures, table: pd.DataFrame, level: float) -> Array:
    """Evenly spaced quantiles of the expected number, which pass through its limits in `table`."""
    total, z = target.survivors.units[0], special.ndtri((1 + level) / 2)
    known = special.logit(table[["lower", "estimate", "upper"]].to_numpy()[0] / total)
    if np.isinf(known[1]):  # With no failures, the confidence is an exponential distribution.
        return np.minimum(
            target.natural(known[2]) * special.log_ndtr(-_DRAWS) / special.log_ndtr(-z), total
        )
    if not has_profile(fit):
        reach = np.where(_DRAWS < 0, known[1] - known[0], known[2] - known[1])
        return target.natural(known[1] + reach * _DRAWS / z)
    # The signed root is taken as normal, with the mean and the spread that its limits imply.
    error = np.nan_to_num(fit.errors(target)[0], nan=1.0)
    start = fit.likelihood.space.point_of(fit.law, 1)
    roots = [
        signed_roots(fit, target, 0, end, error, start)[0][0] if np.isfinite(end) else usual
        for end, usual in ((known[0], z), (known[2], -z))
    ]
    wanted = np.mean(roots) + (roots[1] - roots[0]) / (2 * z) * _NODES
    values = invert(fit, target, np.zeros(_NODES.size, dtype=int), wanted, 1e-3).value
    return target.natural(np.interp(_DRAWS, _NODES, np.clip(values, -50.0, 50.0)))


def _count_limits(means: Array, trials: float, total: int, tail: float) -> Array:
    """The quantiles of a mixture of binomial counts."""
    size = np.maximum(trials, means * (1 + 1e-9))[:, None]

    def cdf(count: Array) -> Array:
        count = np.floor(count)
        below = special.betainc(size - count, count + 1, 1 - means[:, None] / size)
        return np.where(count < size, below, 1.0).mean(axis=0)

    return np.floor(invert_increasing(cdf, np.array([tail, 1 - tail]), 0.0, float(total)))
