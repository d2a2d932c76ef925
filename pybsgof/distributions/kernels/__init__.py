"""Standard symmetric laws, the kernels of the generalized Birnbaum-Saunders families."""

from pybsgof.distributions.kernels.base import Kernel
from pybsgof.distributions.kernels.normal import Normal
from pybsgof.distributions.kernels.student import StudentT

KERNELS: dict[str, type[Kernel]] = {kernel.name: kernel for kernel in (Normal, StudentT)}
