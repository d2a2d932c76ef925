"""The likelihood of a regression for any family, and the search for its maximum.

Each unit's term is differentiated numerically in the family's two or three parameters. The chain
rule then gives the derivatives in the coefficients, however many they are.
"""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np

from pybsgof.distributions.family import Family
from pybsgof.estimation.likelihood import Likelihood, Penalty, cov_factor_of
from pybsgof.estimation.parametrization import Parametrization
from pybsgof.estimation.search import minus_loglik
from pybsgof.estimation.starts import best_start
from pybsgof.numerics import Array
from pybsgof.numerics.newton import Minimum, Status, differences, newton
from pybsgof.numerics.simplex import nelder_mead
from pybsgof.regression.linear import LinearModel
from pybsgof.regression.matrices import RUN, cross_product
from pybsgof.samples.units import UnitBlock

_STEP = 2e-4
_NO_SCATTER = 1e-9

UnitValues: TypeAlias = tuple[tuple[int, ...], Array]
"""One or two coordinates, and a derivative in them for each unit."""


class UnitCoordinates:
    """The units of a block, each with a coordinate for every predictor and shared parameter."""

    def __init__(self, space: LinearModel, point: Array, unit: Array, x: Array) -> None:
        self.space, self.common = space, point[:, space.size :]
        self.predictions = space.predictions(point, x)
        shared = range(space.size, point.shape[-1])
        self.places = [p.columns for p in space.predictors] + [slice(j, j + 1) for j in shared]
        self.steps = [_STEP * unit[:, place.start, None] for place in self.places]
        self._ones = np.ones((1, x.shape[1], 1))
        self.designs = [x[..., p.columns] for p in space.predictors] + [self._ones] * len(shared)

    def moved(self, sign: int, *which: int) -> Family:
        """The units' distributions after one step in each of the coordinates `which`."""
        predictions, common = list(self.predictions), self.common.copy()
        for i in which:
            if i < len(predictions):
                predictions[i] = predictions[i] + sign * self.steps[i]
            else:
                common[:, i - len(predictions), None] += sign * self.steps[i]
        return self.space.distribution(predictions, common)

    def add(self, total: Array, which: tuple[int, ...], values: Array) -> None:
        """Add the units' values for one coordinate to a gradient, or for two to a Hessian."""
        i, j = which[0], which[-1]
        if len(which) == 1:
            total[:, self.places[i]] += cross_product(self.designs[i], self._ones, values)[..., 0]
            return
        part = cross_product(self.designs[i], self.designs[j], values)
        total[:, self.places[i], self.places[j]] += part
        if i != j:
            total[:, self.places[j], self.places[i]] += part.transpose(0, 2, 1)


@dataclass(frozen=True)
class RegressionLikelihood(Likelihood):
    """The log-likelihood of each sample of a block of units with covariates."""

    space: LinearModel
    block: UnitBlock

    def score_and_information(self, point: Array) -> tuple[Array, Array]:
        """The gradient of each row's log-likelihood, and minus its Hessian."""
        score, information = np.zeros(point.shape), np.zeros((*point.shape, point.shape[-1]))
        unit, width = self.space.unit(point), self.block.left.shape[-1]
        for first in range(0, width, RUN):
            part = self.block.columns(slice(first, first + RUN)) if width > RUN else self.block
            assert part.x is not None
            units = UnitCoordinates(self.space, point, unit, part.x)
            for which, values in self._unit_derivatives(units, part):
                if part.count is not None:
                    values = np.where(part.count > 0, part.count * values, 0.0)
                units.add(score if len(which) == 1 else information, which, values)
        return score, information

    def _unit_derivatives(self, units: UnitCoordinates, block: UnitBlock) -> Iterator[UnitValues]:
        """Each unit's first derivatives, and minus its second ones, by central differences."""
        twice, steps, bends = 2 * block.log_terms(units.moved(0)), units.steps, []
        for i, step in enumerate(steps):
            ahead, behind = (block.log_terms(units.moved(sign, i)) for sign in (1, -1))
            bends.append(twice - ahead - behind)
            yield (i,), (ahead - behind) / (2 * step)
            yield (i, i), bends[i] / step**2
        for i, j in itertools.combinations(range(len(steps)), 2):
            ahead, behind = (block.log_terms(units.moved(sign, i, j)) for sign in (1, -1))
            yield (i, j), (twice - ahead - behind - bends[i] - bends[j]) / (2 * steps[i] * steps[j])

    def derivatives(self, point: Array, axes: Array) -> tuple[Array, Array]:
        score, information = self.score_and_information(point)
        return np.einsum("ri,rij->rj", score, axes), -axes.transpose(0, 2, 1) @ information @ axes

    def cov_factor(self, point: Array) -> Array:
        axes = self.space.unit(point)[:, :, None] * np.eye(point.shape[-1])
        return cov_factor_of(-self.derivatives(point, axes)[1], axes)

    def maximise(self, start: Array, penalty: Penalty | None = None) -> Minimum:
        space, problem, unit = self.space, self.problem(penalty), self.space.unit(start)
        axes, family = unit[:, :, None] * np.eye(start.shape[-1]), space.family
        if not family.is_regular(space.fixed) and family.endpoint is None:
            return nelder_mead(problem, start, axes)

        def derivatives(rows: Array, point: Array) -> tuple[Array, Array]:
            part = self.rows(rows)
            score, information = part.score_and_information(point)
            if penalty is not None:
                pull, scale = penalty.rows(rows), unit[rows]
                value = pull.reached(space.law(point))
                normal, bend = differences(
                    lambda p: pull.reached(space.law(p)), point, value, axes[rows], 1e-4
                )
                normal, bend = normal / scale, bend / scale[:, :, None] / scale[:, None]
                gap, stiffness = (value - pull.anchor)[:, None], pull.width[:, None] ** -2
                score -= stiffness * gap * normal
                information += stiffness[..., None] * (
                    normal[:, :, None] * normal[:, None] + gap[..., None] * bend
                )
            return -score / part.size[:, None], information / part.size[:, None, None]

        return newton(problem, start, unit=unit, derivatives=derivatives)

    def estimate(self, start: Array | None, *, local: bool = False) -> tuple[Array, Array]:
        """Each sample's maximum and `Status`: from `start`, and from the data where that fails."""
        size = len(self.block)
        point, value = np.full((size, len(self.space.free)), np.nan), np.full(size, np.inf)
        status, rows = np.full(size, int(Status.UNDEFINED)), np.arange(size)
        for kind in ("given", "least squares", "pooled")[start is None : 2 if local else 3]:
            part = self.rows(rows)
            if start is not None and kind == "given":
                found = part.maximise(np.array(np.broadcast_to(start, point.shape)))
            else:
                found = part.maximise(part._start(pooled=kind == "pooled"))
            better = (found.value < value[rows]) | (found.status == Status.CONVERGED)
            for mine, theirs in zip((point, value, status), found, strict=False):
                mine[rows[better]] = theirs[better]
            rows = rows[status[rows] >= (Status.STALLED if start is not None else Status.LIMIT)]
            if rows.size == 0:
                break
        barred = np.array([not item.edge_allowed for item in self.space.free.values()])
        status[(self.space.on_edge(point) & barred).any(axis=-1)] = Status.LIMIT
        status[self.perfect(point)] = Status.UNDEFINED
        return point, status

    def perfect(self, point: Array) -> Array:
        """Which searches have left some units no scatter, where the likelihood has no bound."""
        space = self.space
        x = space.centre if len(space.predictors) == 1 else self.block.x
        law = space.law(point).at(x)
        size = np.abs(getattr(law, space.scale.name)) if space.scale.additive else 1.0
        return np.any(space.scatter(law) < _NO_SCATTER * size, axis=-1)

    def _start(self, *, pooled: bool) -> Array:
        """The least-squares slopes, or none, with the family's own start for what they leave."""
        space, block = self.space, self.block
        assert block.x is not None
        main, size = space.predictors[0], len(block)
        x, weight = block.x[..., main.columns], np.minimum(block.weight, 1.0) + np.zeros((size, 1))
        y = (block.middle if space.scale.additive else np.log(block.middle)) - main.offset(block.x)
        inverse = np.linalg.pinv(cross_product(x, x, weight))
        slopes = inverse @ cross_product(x, np.ones_like(x[..., :1]), np.nan_to_num(weight * y))
        slopes = slopes[..., 0] * (not pooled)
        shift = main(slopes, block.x)
        level = (weight * shift).sum(axis=-1, keepdims=True) / weight.sum(axis=-1, keepdims=True)
        shift = level - shift
        times = {key: getattr(block, key) for key in ("left", "right", "entry")}
        times = {
            key: value + shift if space.scale.additive else value * np.exp(shift)
            for key, value in times.items()
            if value is not None
        }
        single = Parametrization(space.family, space.fixed)
        values = single.law(
            best_start(minus_loglik, single, replace(block, x=None, **times))
        ).params
        parts = []
        for predictor in space.predictors:
            own, above = block.x[..., predictor.columns], single.free[predictor.parameter].above
            value = values[predictor.parameter]
            value = value if above == -np.inf else np.log(value - above)
            value = space.scale.sign * value - level if predictor is main else value
            rest = value - (0.0 if predictor is main else predictor.offset(block.x))
            totals = cross_product(own, np.ones_like(own[..., :1]), weight * rest)
            parts.append((np.linalg.pinv(cross_product(own, own, weight)) @ totals)[..., 0])
        parts[0] += slopes
        return np.hstack([*parts, space.common_point(values, size)])
