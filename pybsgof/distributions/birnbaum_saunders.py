"""The Birnbaum-Saunders distribution, and its form for any symmetric kernel."""

from typing import TYPE_CHECKING, Any

import numpy as np

from pybsgof.distributions import likelihood_equations
from pybsgof.distributions.family import Parameter, Values
from pybsgof.distributions.kernels.base import KernelFamily
from pybsgof.distributions.kernels.normal import Normal
from pybsgof.distributions.positions import PlottingPositions
from pybsgof.numerics import Array
from pybsgof.numerics.special import patch

if TYPE_CHECKING:
    from pybsgof.samples.block import Block


class GeneralizedBS(KernelFamily):
    """Base of the families in which (sqrt(T / beta) - sqrt(beta / T)) / alpha follows a kernel.

    References
    ----------
    Diaz-Garcia, J. A. and Leiva-Sanchez, V. (2005). A new family of life distributions based on
    the elliptically contoured distributions. J. Statist. Plann. Inference 128, 445-457.
    """

    kink_parameter = "beta"

    alpha = Parameter()
    beta = Parameter(default=1.0, role="scale")

    def _to_kernel(self, x: Array) -> Array:
        return (x - self.beta) / np.sqrt(x) * (1 / (self.alpha * np.sqrt(self.beta)))

    def _from_kernel(self, z: Array) -> Array:
        w = z * (self.alpha / 2)
        root = patch(w + np.sqrt(1 + w * w), w < -2, lambda far: np.exp(np.arcsinh(far)), w)
        return self.beta * root * root

    def _log_slope(self, x: Array) -> Array:
        return np.log((x + self.beta) / (2 * self.alpha * np.sqrt(self.beta))) - 1.5 * np.log(x)

    def tail_indices(self) -> tuple[Any, Any]:
        return np.inf, self.kernel.tail_indices()[1] / 2

    def mean(self) -> Any:
        return self.beta * (1 + self.alpha**2 * self.kernel.var() / 2)

    @classmethod
    def starts(cls, points: PlottingPositions, fixed: Values) -> list[Values]:
        kernel = cls._starting_kernel(fixed)
        standard = points.quantiles(kernel)
        x = points.time
        half = np.abs(points.probability - 0.5) + (points.weight == 0)
        nearest = np.broadcast_to(half.argmin(axis=-1)[:, None], (len(x), 1))
        candidates = []
        for beta in (
            np.take_along_axis(x, nearest, axis=-1),
            np.exp(points.line(np.log(x), standard)[0]),
        ):
            beta = fixed.get("beta", beta)
            alpha = points.mean(np.abs(x - beta) / np.sqrt(x)) / np.sqrt(beta)
            alpha = alpha / points.mean(np.abs(standard))
            candidates.append({"alpha": alpha, "beta": beta, **kernel.params})
        return candidates


class BirnbaumSaunders(GeneralizedBS):
    """Birnbaum-Saunders (fatigue life) distribution.

    z = (sqrt(x / beta) - sqrt(beta / x)) / alpha is standard normal.

    Parameters
    ----------
    alpha : float
        Shape. When small, it is close to the coefficient of variation.
    beta : float
        Scale, and the median life.

    Notes
    -----
    The distribution function elsewhere:

    - SciPy: ``stats.fatiguelife.cdf(x, alpha, scale=beta)``
    - R: ``VGAM::pbisa(x, scale = beta, shape = alpha)``

    References
    ----------
    Birnbaum, Z. W. and Saunders, S. C. (1969). A new family of life distributions. J. Appl. Probab.
    6, 319-327.

    Examples
    --------
    >>> round(float(BirnbaumSaunders(alpha=0.5, beta=1).logsf(500)), 2)
    -1000.72
    """

    name = "bs"
    title = "Birnbaum-Saunders"
    _kernel_family = Normal

    def mean(self) -> Any:
        return self.beta * (1 + self.alpha**2 / 2)

    def var(self) -> Any:
        return (self.alpha * self.beta) ** 2 * (1 + 1.25 * self.alpha**2)

    @classmethod
    def closed_form_mle(cls, block: "Block", fixed: Values) -> Values | None:
        if fixed or block.withdrawn is None:
            return None
        alpha, beta = likelihood_equations.birnbaum_saunders(block)
        return {"alpha": alpha, "beta": beta}
