"""The generalized Birnbaum-Saunders families, one for each kernel other than the normal."""

from typing import Any

import numpy as np

from pybsgof.distributions import kernels
from pybsgof.distributions.birnbaum_saunders import GeneralizedBS
from pybsgof.distributions.family import Values
from pybsgof.numerics import Array
from pybsgof.numerics.roots import invert_increasing


class BirnbaumSaundersT(GeneralizedBS):
    """Birnbaum-Saunders law with Student's t kernel.

    A fit estimates `df` between 1 and 100 unless it is given in ``fixed=``. The mean needs df > 2.
    """

    name = "bs_t"
    title = "Birnbaum-Saunders (t kernel)"
    _kernel_family = kernels.StudentT


class BirnbaumSaundersCauchy(GeneralizedBS):
    """Birnbaum-Saunders law with the Cauchy kernel. It has no mean."""

    name = "bs_cauchy"
    title = "Birnbaum-Saunders (Cauchy kernel)"
    _kernel_family = kernels.Cauchy


class BirnbaumSaundersLogistic(GeneralizedBS):
    """Birnbaum-Saunders law with the ordinary logistic kernel of scale 1."""

    name = "bs_logistic"
    title = "Birnbaum-Saunders (logistic kernel)"
    _kernel_family = kernels.Logistic


class BirnbaumSaundersLogisticI(GeneralizedBS):
    """Birnbaum-Saunders law with the type I logistic kernel, logistic in z^2."""

    name = "bs_logistic1"
    title = "Birnbaum-Saunders (logistic type I kernel)"
    _kernel_family = kernels.LogisticI


class BirnbaumSaundersLaplace(GeneralizedBS):
    """Birnbaum-Saunders law with the kernel exp(-|z|) / 2."""

    name = "bs_laplace"
    title = "Birnbaum-Saunders (Laplace kernel)"
    _kernel_family = kernels.Laplace

    @classmethod
    def closed_form_mle(cls, block: Any, fixed: Values) -> Values | None:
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
    """Birnbaum-Saunders law with the kernel (1 + z^2 / r)^(-q); fits hold q and r."""

    name = "bs_pearson7"
    title = "Birnbaum-Saunders (Pearson VII kernel)"
    _kernel_family = kernels.PearsonVII


class BirnbaumSaundersKotz(GeneralizedBS):
    """Birnbaum-Saunders law with the kernel |z|^(2q - 2) exp(-r |z|^(2s)).

    Fits hold q, r and s, at 1 unless given in ``fixed=``.
    """

    name = "bs_kotz"
    title = "Birnbaum-Saunders (Kotz kernel)"
    _kernel_family = kernels.Kotz


class BirnbaumSaundersBessel(GeneralizedBS):
    """Birnbaum-Saunders law with the kernel |z|^q K_q(|z| / r); fits hold q and r."""

    name = "bs_bessel"
    title = "Birnbaum-Saunders (Bessel kernel)"
    _kernel_family = kernels.Bessel


class BirnbaumSaundersSpecial(GeneralizedBS):
    """Birnbaum-Saunders law with the "special case" kernel 1 / (1 + z^4)."""

    name = "bs_special"
    title = "Birnbaum-Saunders (special case kernel)"
    _kernel_family = kernels.SpecialCase
