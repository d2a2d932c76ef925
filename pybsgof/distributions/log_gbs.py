"""The laws of the logs of generalized Birnbaum-Saunders lifetimes, one for each kernel."""

from pybsgof.distributions import kernels
from pybsgof.distributions.sinh import LogGBS


class LogBS(LogGBS):
    """Law of log T for a Birnbaum-Saunders T, with mu = log(beta)."""

    name = "log_bs"
    title = "log-Birnbaum-Saunders"
    _kernel_family = kernels.Normal


class LogBST(LogGBS):
    """Law of log T for T from `BirnbaumSaundersT`."""

    name = "log_bs_t"
    title = "log-Birnbaum-Saunders (t kernel)"
    _kernel_family = kernels.StudentT


class LogBSCauchy(LogGBS):
    """Law of log T for T from `BirnbaumSaundersCauchy`."""

    name = "log_bs_cauchy"
    title = "log-Birnbaum-Saunders (Cauchy kernel)"
    _kernel_family = kernels.Cauchy


class LogBSLogistic(LogGBS):
    """Law of log T for T from `BirnbaumSaundersLogistic`."""

    name = "log_bs_logistic"
    title = "log-Birnbaum-Saunders (logistic kernel)"
    _kernel_family = kernels.Logistic


class LogBSLogisticI(LogGBS):
    """Law of log T for T from `BirnbaumSaundersLogisticI`."""

    name = "log_bs_logistic1"
    title = "log-Birnbaum-Saunders (logistic type I kernel)"
    _kernel_family = kernels.LogisticI


class LogBSLaplace(LogGBS):
    """Law of log T for T from `BirnbaumSaundersLaplace`."""

    name = "log_bs_laplace"
    title = "log-Birnbaum-Saunders (Laplace kernel)"
    _kernel_family = kernels.Laplace


class LogBSPearsonVII(LogGBS):
    """Law of log T for T from `BirnbaumSaundersPearsonVII`."""

    name = "log_bs_pearson7"
    title = "log-Birnbaum-Saunders (Pearson VII kernel)"
    _kernel_family = kernels.PearsonVII


class LogBSKotz(LogGBS):
    """Law of log T for T from `BirnbaumSaundersKotz`."""

    name = "log_bs_kotz"
    title = "log-Birnbaum-Saunders (Kotz kernel)"
    _kernel_family = kernels.Kotz


class LogBSBessel(LogGBS):
    """Law of log T for T from `BirnbaumSaundersBessel`."""

    name = "log_bs_bessel"
    title = "log-Birnbaum-Saunders (Bessel kernel)"
    _kernel_family = kernels.Bessel


class LogBSSpecial(LogGBS):
    """Law of log T for T from `BirnbaumSaundersSpecial`."""

    name = "log_bs_special"
    title = "log-Birnbaum-Saunders (special case kernel)"
    _kernel_family = kernels.SpecialCase
