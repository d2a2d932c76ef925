"""The generalized Birnbaum-Saunders families, one for each kernel other than the normal."""

from pybsgof.distributions import kernels
from pybsgof.distributions.birnbaum_saunders import GeneralizedBS


class BirnbaumSaundersT(GeneralizedBS):
    """Birnbaum-Saunders law with Student's t kernel.

    A fit estimates `df` between 1 and 100 unless it is given in ``fixed=``. The mean needs df > 2.
    """

    name = "bs_t"
    title = "Birnbaum-Saunders (t kernel)"
    kernel_family = kernels.StudentT


class BirnbaumSaundersCauchy(GeneralizedBS):
    """Birnbaum-Saunders law with the Cauchy kernel. It has no mean."""

    name = "bs_cauchy"
    title = "Birnbaum-Saunders (Cauchy kernel)"
    kernel_family = kernels.Cauchy


class BirnbaumSaundersLogistic(GeneralizedBS):
    """Birnbaum-Saunders law with the ordinary logistic kernel of scale 1."""

    name = "bs_logistic"
    title = "Birnbaum-Saunders (logistic kernel)"
    kernel_family = kernels.Logistic


class BirnbaumSaundersLogisticI(GeneralizedBS):
    """Birnbaum-Saunders law with the type I logistic kernel, logistic in z^2."""

    name = "bs_logistic1"
    title = "Birnbaum-Saunders (logistic type I kernel)"
    kernel_family = kernels.LogisticI


class BirnbaumSaundersLaplace(GeneralizedBS):
    """Birnbaum-Saunders law with the kernel exp(-|z|) / 2."""

    name = "bs_laplace"
    title = "Birnbaum-Saunders (Laplace kernel)"
    kernel_family = kernels.Laplace


class BirnbaumSaundersPearsonVII(GeneralizedBS):
    """Birnbaum-Saunders law with the kernel (1 + z^2 / r)^(-q); fits hold q and r."""

    name = "bs_pearson7"
    title = "Birnbaum-Saunders (Pearson VII kernel)"
    kernel_family = kernels.PearsonVII


class BirnbaumSaundersKotz(GeneralizedBS):
    """Birnbaum-Saunders law with the kernel |z|^(2q - 2) exp(-r |z|^(2s)).

    Fits hold q, r and s, at 1 unless given in ``fixed=``.
    """

    name = "bs_kotz"
    title = "Birnbaum-Saunders (Kotz kernel)"
    kernel_family = kernels.Kotz


class BirnbaumSaundersBessel(GeneralizedBS):
    """Birnbaum-Saunders law with the kernel |z|^q K_q(|z| / r); fits hold q and r."""

    name = "bs_bessel"
    title = "Birnbaum-Saunders (Bessel kernel)"
    kernel_family = kernels.Bessel


class BirnbaumSaundersSpecial(GeneralizedBS):
    """Birnbaum-Saunders law with the "special case" kernel 1 / (1 + z^4)."""

    name = "bs_special"
    title = "Birnbaum-Saunders (special case kernel)"
    kernel_family = kernels.SpecialCase
