"""Maximum likelihood for generalized Birnbaum-Saunders laws under right censoring.

The kernel's argument is z = a sqrt(t) - b / sqrt(t), with a = 1 / (alpha sqrt(beta)) and
b = sqrt(beta) / alpha. It is linear in (a, b), so for a log-concave kernel the log-likelihood is
concave there and has one maximum. If that has a <= 0, no Birnbaum-Saunders law attains it: the
likelihood rises for ever toward the defective law with a = 0. The search is therefore made over
the whole plane, which decides existence exactly, and then along a = 0 where needed.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from pybsgof.distributions.kernels.base import Kernel
from pybsgof.estimation.chart import Chart
from pybsgof.estimation.search import Estimates, best_start, minus_loglik
from pybsgof.numerics import Array
from pybsgof.numerics.newton import Minimum, Objective, Status, newton
from pybsgof.samples.block import Block, weighted_sum

_VANISHING = 1e-24
"""The ratio of a to b that stands for zero: the law then equals its limit in double precision."""


def _combine(point: Array, terms: Array) -> Array:
    total = point[..., 0, None] * terms[:, 0]
    return total + point[..., 1, None] * terms[:, 1] if terms.shape[1] == 2 else total


def _moments(first: Array, second: Array, terms: Array) -> tuple[Array, Array]:
    gradient = np.einsum("bj,bkj->bk", first, terms)
    return gradient, np.einsum("bkj,blj->bkl", second[:, None] * terms, terms)


@dataclass(frozen=True)
class _Likelihood:
    """Minus the mean log-likelihood. Terms have shape (samples, coefficients, times)."""

    kernel: Kernel
    z: Array
    slope: Array  # of z, up to a constant factor
    weight: Array
    censored_z: Array
    censored_weight: Array

    def rows(self, rows: Array) -> "_Likelihood":
        if rows.size == len(self.z):
            return self
        arrays = {key: value[rows] for key, value in vars(self).items() if key != "kernel"}
        return replace(self, **arrays)

    def along(self, direction: Array) -> "_Likelihood":
        """Restrict each sample to the multiples of one point."""
        terms = {key: getattr(self, key) for key in ("z", "slope", "censored_z")}
        lines: dict[str, Any] = {k: _combine(direction, v)[:, None] for k, v in terms.items()}
        return replace(self, **lines)

    def value(self, point: Array) -> Array:
        density = self.kernel.log_density(_combine(point, self.z))
        density += np.log(_combine(point, self.slope))
        survival = self.kernel.log_survival(_combine(point, self.censored_z))
        return -weighted_sum(self.weight, density) - weighted_sum(self.censored_weight, survival)

    def derivatives(self, point: Array) -> tuple[Array, Array]:
        z, weight = _combine(point, self.z), self.weight
        density = _moments(weight * self.kernel.psi(z), weight * self.kernel.psi_slope(z), self.z)
        inverse = 1 / _combine(point, self.slope)
        jacobian = _moments(-weight * inverse, weight * inverse**2, self.slope)
        hazard, rise = self.kernel.hazard_and_slope(_combine(point, self.censored_z))
        weight = self.censored_weight
        survival = _moments(weight * hazard, weight * rise, self.censored_z)
        return density[0] + jacobian[0] + survival[0], density[1] + jacobian[1] + survival[1]

    def minimum(self, start: Array) -> Minimum:
        def problem(rows: Array) -> Objective:
            return self.rows(rows).value

        return newton(problem, start, derivatives=lambda rows, x: self.rows(rows).derivatives(x))


def maximum_likelihood(chart: Chart, block: Block) -> Estimates:
    """Estimate alpha and beta, for a smooth kernel with its constants held."""
    start: Any = chart.law(best_start(minus_loglik, chart, block))
    alpha, beta = start.alpha, start.beta

    def terms(time: Array) -> Array:
        """Z = p (z at the start) + q cosh(log(t / beta) / 2): well scaled at any alpha."""
        root = np.sqrt(time * beta)
        return np.stack([(time - beta) / (alpha * root), (time + beta) / (2 * root)], axis=1)

    censored_time, withdrawn = block.censored_part
    failures = block.failures[:, None]
    # A censored time has no density; it borrows a failure's, at no weight, to stay finite.
    z = terms(np.where(block.events, block.time, block.first_failure))
    likelihood = _Likelihood(
        start.kernel,
        z,
        np.stack([z[:, 1], z[:, 0] * (alpha**2 / 4)], axis=1),
        np.broadcast_to(block.events / failures, block.time.shape),
        terms(censored_time),
        np.broadcast_to(withdrawn / failures, censored_time.shape),
    )
    point, _, status, _ = likelihood.minimum(np.tile([1.0, 0.0], (len(block), 1)))
    a, b = (point[:, :1] / alpha + sign * point[:, 1:] / 2 for sign in (1, -1))

    beyond = np.flatnonzero((np.minimum(a, b)[:, 0] <= 0) & (status != Status.UNDEFINED))
    if beyond.size:
        late = a[beyond] <= 0
        direction = np.hstack([alpha[beyond] / 2, np.where(late, -1.0, 1.0)])
        edge = likelihood.rows(beyond).along(direction).minimum(np.ones((beyond.size, 1)))
        a[beyond] = edge.point * np.where(late, _VANISHING, 1.0)
        b[beyond] = edge.point * np.where(late, 1.0, _VANISHING)
        status[beyond] = np.where(edge.status == Status.CONVERGED, Status.LIMIT, edge.status)
    values = {"alpha": 1 / np.sqrt(a * b), "beta": beta * b / a}
    return Estimates(chart.family._unchecked(values | chart.fixed), status)
