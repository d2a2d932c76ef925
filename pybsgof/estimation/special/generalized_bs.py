"""Maximum likelihood for generalized Birnbaum-Saunders distributions under right censoring.

The kernel's argument is z = a sqrt(t) - b / sqrt(t), with a = 1 / (alpha sqrt(beta)) and
b = sqrt(beta) / alpha. It is linear in (a, b), so for a log-concave kernel the log-likelihood is
concave there and has one maximum. If that has a <= 0, no Birnbaum-Saunders distribution attains it:
the likelihood rises for ever toward the defective distribution with a = 0. The search is therefore
made over the whole plane, which decides existence exactly, and then along a = 0 where needed.
"""

from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from pybsgof.distributions.kernels.base import Kernel
from pybsgof.estimation.parametrization import Parametrization
from pybsgof.estimation.search import minus_loglik
from pybsgof.estimation.starts import Estimates, from_starts
from pybsgof.numerics import Array
from pybsgof.numerics.newton import Minimum, Objective, Status, newton
from pybsgof.samples.block import Block, weighted_sum

_VANISHING = 1e-24
"""The ratio of a to b that stands for zero: the fit then equals its limit in double precision."""
_DF_STEP = 1e-4


def _combine(point: Array, terms: Array) -> Array:
    return np.einsum("bk,bkj->bj", point[:, : terms.shape[1]], terms)


def _gradient(first: Array, terms: Array) -> Array:
    return np.einsum("bj,bkj->bk", first, terms)


def _hessian(second: Array, terms: Array) -> Array:
    return np.stack([_gradient(second * term, terms) for term in terms.swapaxes(0, 1)], axis=1)


@dataclass(frozen=True)
class _Likelihood:
    """Minus the mean log-likelihood. Terms have shape (samples, coefficients, times).

    A point holds the coefficients, and then the kernel's degrees of freedom if they are estimated.
    """

    kernels: Parametrization
    z: Array
    slope: Array  # of z, up to a constant factor
    weight: Array
    censored_z: Array
    censored_weight: Array

    def rows(self, rows: Array) -> "_Likelihood":
        if rows.size == len(self.z):
            return self
        arrays = {key: value[rows] for key, value in vars(self).items() if key != "kernels"}
        return replace(self, **arrays)

    def along(self, direction: Array) -> "_Likelihood":
        """Restrict each sample to the multiples of one pair of coefficients."""
        terms = {key: getattr(self, key) for key in ("z", "slope", "censored_z")}
        lines: dict[str, Any] = {k: _combine(direction, v)[:, None] for k, v in terms.items()}
        return replace(self, **lines)

    def _kernel(self, point: Array) -> Any:
        return self.kernels.law(point[:, self.z.shape[1] :])

    def _kernel_part(self, kernel: Kernel, z: Array, censored_z: Array) -> Array:
        total = weighted_sum(self.weight, kernel.log_density(z))
        if censored_z.size:
            total += weighted_sum(self.censored_weight, kernel.log_survival(censored_z))
        return -total

    def value(self, point: Array) -> Array:
        z, censored_z = _combine(point, self.z), _combine(point, self.censored_z)
        jacobian = weighted_sum(self.weight, np.log(_combine(point, self.slope)))
        return self._kernel_part(self._kernel(point), z, censored_z) - jacobian

    def derivatives(self, point: Array) -> tuple[Array, Array]:
        kernel, weight = self._kernel(point), self.weight
        z, censored_z = _combine(point, self.z), _combine(point, self.censored_z)
        slope = _combine(point, self.slope)
        share = weight / slope
        gradient = _gradient(weight * kernel.psi(z), self.z) - _gradient(share, self.slope)
        hessian = _hessian(weight * kernel.psi_slope(z), self.z)
        hessian += _hessian(share / slope, self.slope)
        if censored_z.size:
            hazard, rise = kernel.hazard_and_slope(censored_z)
            gradient += _gradient(self.censored_weight * hazard, self.censored_z)
            hessian += _hessian(self.censored_weight * rise, self.censored_z)
        if not self.kernels.free:
            return gradient, hessian
        ahead, behind = self._kernel(point + _DF_STEP), self._kernel(point - _DF_STEP)
        high, middle, low = (self._kernel_part(k, z, censored_z) for k in (ahead, kernel, behind))
        cross = _gradient(weight * (ahead.psi(z) - behind.psi(z)), self.z)
        if censored_z.size:
            change = np.exp(ahead.log_hazard(censored_z)) - np.exp(behind.log_hazard(censored_z))
            cross += _gradient(self.censored_weight * change, self.censored_z)
        full = np.empty((*point.shape, point.shape[1]))
        full[:, :-1, :-1] = hessian
        full[:, -1, :-1] = full[:, :-1, -1] = cross / (2 * _DF_STEP)
        full[:, -1, -1] = (high - 2 * middle + low) / _DF_STEP**2
        return np.column_stack([gradient, (high - low) / (2 * _DF_STEP)]), full

    def minimum(self, start: Array) -> Minimum:
        def problem(rows: Array) -> Objective:
            return self.rows(rows).value

        def derivatives(rows: Array, point: Array) -> tuple[Array, Array]:
            return self.rows(rows).derivatives(point)

        size = self.z.shape[1]
        unit = np.hstack([np.ones((len(start), size)), self.kernels.unit(start[:, size:])])
        return newton(problem, start, unit=unit, derivatives=derivatives)


def maximum_likelihood(space: Parametrization, block: Block) -> Estimates:
    """Estimate alpha and beta for a smooth kernel, and its degrees of freedom unless held."""
    return from_starts(partial(_refine, space), minus_loglik, space, block)


def _refine(space: Parametrization, block: Block, first: Array) -> Estimates:
    start: Any = space.law(first)
    alpha, beta = start.alpha, start.beta
    kernels = Parametrization(start._kernel_family, space.fixed)

    def terms(time: Array) -> Array:
        """Z = p (z at the start) + q cosh(log(t / beta) / 2): well scaled at any alpha."""
        root = np.sqrt(time * beta)
        return np.stack([(time - beta) / (alpha * root), (time + beta) / (2 * root)], axis=1)

    censored_time, withdrawn = block.censored_part
    failures = block.failures[:, None]
    # A censored time has no density; it borrows a failure's, at no weight, to stay finite.
    z = terms(np.where(block.events, block.time, block.first_failure))
    likelihood = _Likelihood(
        kernels,
        z,
        np.stack([z[:, 1], z[:, 0] * (alpha**2 / 4)], axis=1),
        np.broadcast_to(block.events / failures, block.time.shape),
        terms(censored_time),
        np.broadcast_to(withdrawn / failures, censored_time.shape),
    )
    first = np.column_stack([np.ones(len(block)), np.zeros(len(block)), first[:, 2:]])
    point, _, status, _ = likelihood.minimum(first)
    a, b = (point[:, :1] / alpha + sign * point[:, 1:2] / 2 for sign in (1, -1))

    beyond = np.flatnonzero((np.minimum(a, b)[:, 0] <= 0) & (status != Status.UNDEFINED))
    if beyond.size:
        late = a[beyond] <= 0
        direction = np.hstack([alpha[beyond] / 2, np.where(late, -1.0, 1.0)])
        ray = likelihood.rows(beyond).along(direction)
        edge = ray.minimum(np.delete(first[beyond], 1, axis=1))
        a[beyond] = edge.point[:, :1] * np.where(late, _VANISHING, 1.0)
        b[beyond] = edge.point[:, :1] * np.where(late, 1.0, _VANISHING)
        point[beyond, 2:] = edge.point[:, 1:]
        status[beyond] = np.where(edge.status == Status.CONVERGED, Status.LIMIT, edge.status)
    values = {"alpha": 1 / np.sqrt(a * b), "beta": beta * b / a}
    return Estimates(space.family._unchecked(values | kernels.law(point[:, 2:]).params), status)
