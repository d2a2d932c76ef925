"""Standard symmetric distributions, the kernels of the generalized Birnbaum-Saunders families."""

from pybsgof.distributions.kernels.base import Kernel
from pybsgof.distributions.kernels.bessel import Bessel
from pybsgof.distributions.kernels.kotz import Kotz, Laplace
from pybsgof.distributions.kernels.logistic import Logistic, LogisticI
from pybsgof.distributions.kernels.normal import Normal
from pybsgof.distributions.kernels.special_case import SpecialCase
from pybsgof.distributions.kernels.student import Cauchy, PearsonVII, StudentT

KERNELS: dict[str, type[Kernel]] = {
    kernel.name: kernel
    for kernel in (
        *(Normal, StudentT, Cauchy, Logistic, LogisticI),
        *(Laplace, PearsonVII, Kotz, Bessel, SpecialCase),
    )
}
