"""The generalized Birnbaum-Saunders families, one for each kernel other than the normal."""

from typing import TYPE_CHECKING

import numpy as np

from pybsgof.distributions import kernels
from pybsgof.distributions.birnbaum_saunders import GeneralizedBS
from pybsgof.distributions.family import Values
from pybsgof.numerics import Array
from pybsgof.numerics.roots import invert_increasing

if TYPE_CHECKING:
    from pybsgof.samples.block import Block


class BirnbaumSaundersT(GeneralizedBS):
    """Birnbaum-Saunders distribution with Student's t kernel.

    z = (sqrt(x / beta) - sqrt(beta / x)) / alpha has Student's t distribution with `df` degrees of
    freedom. The mean is finite for df > 2.

    Parameters
    ----------
    alpha : float
        Shape.
    beta : float
        Scale, and the median life.
    df : float
        Degrees of freedom. A fit estimates them between 1 and 100 unless they are in ``fixed=``.

    Notes
    -----
    The distribution function elsewhere:

    - SciPy: ``stats.t.cdf(z, df)``
    - R: ``stats::pt(z, df)``
    """

    name = "bs_t"
    title = "Birnbaum-Saunders (t kernel)"
    _kernel_family = kernels.StudentT


class BirnbaumSaundersCauchy(GeneralizedBS):
    """Birnbaum-Saunders distribution with the Cauchy kernel.

    z = (sqrt(x / beta) - sqrt(beta / x)) / alpha has the density 1 / (pi (1 + z^2)). The mean is
    infinite.

    Parameters
    ----------
    alpha : float
        Shape.
    beta : float
        Scale, and the median life.

    Notes
    -----
    The distribution function elsewhere:

    - SciPy: ``stats.cauchy.cdf(z)``
    - R: ``stats::pcauchy(z)``
    """

    name = "bs_cauchy"
    title = "Birnbaum-Saunders (Cauchy kernel)"
    _kernel_family = kernels.Cauchy


class BirnbaumSaundersLogistic(GeneralizedBS):
    """Birnbaum-Saunders distribution with the ordinary logistic kernel.

    z = (sqrt(x / beta) - sqrt(beta / x)) / alpha has the distribution function 1 / (1 + exp(-z)).

    Parameters
    ----------
    alpha : float
        Shape.
    beta : float
        Scale, and the median life.

    Notes
    -----
    The distribution function elsewhere:

    - SciPy: ``stats.logistic.cdf(z)``
    - R: ``stats::plogis(z)``
    """

    name = "bs_logistic"
    title = "Birnbaum-Saunders (logistic kernel)"
    _kernel_family = kernels.Logistic


class BirnbaumSaundersLogisticI(GeneralizedBS):
    """Birnbaum-Saunders distribution with the type I logistic kernel.

    z = (sqrt(x / beta) - sqrt(beta / x)) / alpha has a density proportional to exp(-z^2) / (1 +
    exp(-z^2))^2.

    Parameters
    ----------
    alpha : float
        Shape.
    beta : float
        Scale, and the median life.

    Notes
    -----
    SciPy and base R have no equivalent.
    """

    name = "bs_logistic1"
    title = "Birnbaum-Saunders (logistic type I kernel)"
    _kernel_family = kernels.LogisticI


class BirnbaumSaundersLaplace(GeneralizedBS):
    """Birnbaum-Saunders distribution with the Laplace kernel.

    z = (sqrt(x / beta) - sqrt(beta / x)) / alpha has the density exp(-abs(z)) / 2.

    Parameters
    ----------
    alpha : float
        Shape.
    beta : float
        Scale, and the median life.

    Notes
    -----
    The distribution function elsewhere:

    - SciPy: ``stats.laplace.cdf(z)``
    - R: ``VGAM::plaplace(z)``
    """

    name = "bs_laplace"
    title = "Birnbaum-Saunders (Laplace kernel)"
    _kernel_family = kernels.Laplace

    @classmethod
    def closed_form_mle(cls, block: "Block", fixed: Values) -> Values | None:
        if fixed or not block.complete:
            return None
        # Given beta, alpha is the mean of |t - beta| / sqrt(t beta). The profile score then changes
        # sign once, often by a jump at an observation, which bisection finds exactly.
        time = block.time
        weight = 1 / np.sqrt(time)

        def falling(beta: Array) -> Array:
            gap = beta - time
            signed = np.copysign(weight, gap)
            slope = signed.sum(axis=-1) / np.einsum("ij,ij->i", signed, gap)
            return (slope - (1 / (time + beta)).mean(axis=-1))[:, None]

        beta = invert_increasing(falling, np.zeros(1), time[:, :1], time[:, -1:])
        alpha = (np.abs(time - beta) * weight).mean(axis=-1, keepdims=True) / np.sqrt(beta)
        return {"alpha": alpha, "beta": beta}


class BirnbaumSaundersPearsonVII(GeneralizedBS):
    """Birnbaum-Saunders distribution with the Pearson VII kernel.

    z = (sqrt(x / beta) - sqrt(beta / x)) / alpha has a density proportional to (1 + z^2 / r)^(-q).

    Parameters
    ----------
    alpha : float
        Shape.
    beta : float
        Scale, and the median life.
    q : float
        Above 1/2. A fit holds it at its default, or at the value in ``fixed=``.
    r : float
        Positive. A fit holds it at its default, or at the value in ``fixed=``.

    Notes
    -----
    The distribution function elsewhere:

    - SciPy: ``stats.t.cdf(z * ((2*q - 1) / r)**0.5, 2*q - 1)``
    - R: ``stats::pt(z * sqrt((2*q - 1) / r), 2*q - 1)``
    """

    name = "bs_pearson7"
    title = "Birnbaum-Saunders (Pearson VII kernel)"
    _kernel_family = kernels.PearsonVII


class BirnbaumSaundersKotz(GeneralizedBS):
    """Birnbaum-Saunders distribution with the Kotz kernel.

    z = (sqrt(x / beta) - sqrt(beta / x)) / alpha has a density proportional to abs(z)^(2q - 2)
    exp(-r abs(z)^(2s)).

    Parameters
    ----------
    alpha : float
        Shape.
    beta : float
        Scale, and the median life.
    q, r, s : float
        A fit holds them at 1, or at the values in ``fixed=``. q must be above 1/2.

    Notes
    -----
    The distribution function elsewhere:

    - SciPy: ``stats.dgamma.cdf(r * z * abs(z)**(2*s - 1), (q - 0.5) / s)``
    - R: ``(1 + sign(z) * stats::pgamma(r * abs(z)^(2*s), (q - 0.5) / s)) / 2``
    """

    name = "bs_kotz"
    title = "Birnbaum-Saunders (Kotz kernel)"
    _kernel_family = kernels.Kotz


class BirnbaumSaundersBessel(GeneralizedBS):
    """Birnbaum-Saunders distribution with the Bessel kernel.

    z = (sqrt(x / beta) - sqrt(beta / x)) / alpha has a density proportional to abs(z)^q K_q(abs(z)
    / r).

    Parameters
    ----------
    alpha : float
        Shape.
    beta : float
        Scale, and the median life.
    q : float
        Above -1/2 and at most 30. A fit holds it at its default, or at the value in ``fixed=``.
    r : float
        Positive. A fit holds it at its default, or at the value in ``fixed=``.

    Notes
    -----
    SciPy and base R have no equivalent.
    """

    name = "bs_bessel"
    title = "Birnbaum-Saunders (Bessel kernel)"
    _kernel_family = kernels.Bessel


class BirnbaumSaundersSpecial(GeneralizedBS):
    """Birnbaum-Saunders distribution with the "special case" kernel.

    z = (sqrt(x / beta) - sqrt(beta / x)) / alpha has the density (sqrt(2) / pi) / (1 + z^4).

    Parameters
    ----------
    alpha : float
        Shape.
    beta : float
        Scale, and the median life.

    Notes
    -----
    SciPy and base R have no equivalent.
    """

    name = "bs_special"
    title = "Birnbaum-Saunders (special case kernel)"
    _kernel_family = kernels.SpecialCase
