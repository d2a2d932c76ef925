"""The sinh-spherical families, in which (2 / alpha) sinh((Y - mu) / sigma) follows a kernel."""

from typing import Any

import numpy as np

from pybsgof.distributions.family import Parameter, Values
from pybsgof.distributions.kernels import Normal, StudentT
from pybsgof.distributions.kernels.base import KernelFamily
from pybsgof.distributions.positions import PlottingPositions
from pybsgof.numerics import Array
from pybsgof.numerics.logspace import log_cosh

_TWO_MODES = {"alpha": 15.0}


class _Sinh(KernelFamily):
    domain = (-np.inf, np.inf)
    kink_parameter = "mu"

    alpha = Parameter()
    mu = Parameter(above=-np.inf, default=0.0, unit="sigma", role="location")
    sigma: Any

    def _to_kernel(self, x: Array) -> Array:
        return 2 / self.alpha * np.sinh((x - self.mu) / self.sigma)

    def _from_kernel(self, z: Array) -> Array:
        return self.mu + self.sigma * np.arcsinh(z * (self.alpha / 2))

    def _log_slope(self, x: Array) -> Array:
        return log_cosh((x - self.mu) / self.sigma) + np.log(2 / (self.alpha * self.sigma))

    def mean(self) -> Any:
        return self.median()

    @classmethod
    def starts(cls, points: PlottingPositions, fixed: Values) -> list[Values]:
        kernel = cls._starting_kernel(fixed)
        standard = points.quantiles(kernel)
        fixed = fixed if "sigma" in cls.parameters else fixed | {"sigma": cls.sigma}
        candidates = []
        for alpha in (fixed["alpha"],) if "alpha" in fixed else (0.5, 2.0, 8.0):
            mu, sigma = points.line(points.time, np.arcsinh(standard * alpha / 2))
            if "sigma" in fixed:
                sigma = fixed["sigma"]
                size = points.mean(np.abs(np.sinh((points.time - mu) / sigma)))
                alpha = 2 * size / points.mean(np.abs(standard))
            candidates.append({"alpha": alpha, "mu": mu, "sigma": sigma, **kernel.params})
        return candidates


class LogGBS(_Sinh):
    """Base of the families of log T for a generalized Birnbaum-Saunders T: the case sigma = 2."""

    sigma = 2.0


class SinhNormal(_Sinh):
    """Sinh-normal distribution of Rieck and Nedelman (1991).

    z = (2 / alpha) sinh((x - mu) / sigma) is standard normal. The density has two modes for alpha >
    2.

    Parameters
    ----------
    alpha : float
        Shape.
    mu : float
        The centre of symmetry.
    sigma : float
        Scale.

    Notes
    -----
    The distribution function elsewhere:

    - SciPy: ``stats.norm.cdf(z)``
    - R: ``stats::pnorm(z)``
    """

    name = "sinh_normal"
    title = "sinh-normal"
    _kernel_family = Normal
    _rival_shapes = (_TWO_MODES,)

    sigma = Parameter(default=2.0)


class SinhT(_Sinh):
    """Sinh-t distribution.

    z = (2 / alpha) sinh((x - mu) / sigma) has Student's t distribution with `df` degrees of
    freedom.

    Parameters
    ----------
    alpha : float
        Shape.
    mu : float
        The centre of symmetry.
    sigma : float
        Scale.
    df : float
        Degrees of freedom. A fit estimates them between 1 and 100 unless they are in ``fixed=``.

    Notes
    -----
    The distribution function elsewhere:

    - SciPy: ``stats.t.cdf(z, df)``
    - R: ``stats::pt(z, df)``
    """

    name = "sinh_t"
    title = "sinh-t"
    _kernel_family = StudentT
    # The sinh lightens the tails that the kernel makes heavy, so a small df with a large alpha
    # gives nearly the distribution of a large df with a small alpha.
    _rival_shapes = (
        _TWO_MODES,
        *({"df": df} | modes for df in (1.1, 30.0) for modes in ({}, _TWO_MODES)),
    )

    sigma = Parameter(default=2.0)
