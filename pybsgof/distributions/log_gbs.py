"""The distributions of the logs of generalized Birnbaum-Saunders lifetimes, one for each kernel."""

from pybsgof.distributions import kernels
from pybsgof.distributions.sinh import LogGBS


class LogBS(LogGBS):
    """Distribution of log T, where T follows `BirnbaumSaunders`.

    z = (2 / alpha) sinh((x - mu) / 2) is standard normal.

    Parameters
    ----------
    alpha : float
        Shape.
    mu : float
        The median, which is the log of the median life.

    Notes
    -----
    The distribution function elsewhere:

    - SciPy: ``stats.fatiguelife.cdf(np.exp(x), alpha, scale=np.exp(mu))``
    - R: ``VGAM::pbisa(exp(x), scale = exp(mu), shape = alpha)``
    """

    name = "log_bs"
    title = "log-Birnbaum-Saunders"
    _kernel_family = kernels.Normal


class LogBST(LogGBS):
    """Distribution of log T, where T follows `BirnbaumSaundersT`.

    z = (2 / alpha) sinh((x - mu) / 2) has Student's t distribution with `df` degrees of freedom.

    Parameters
    ----------
    alpha : float
        Shape.
    mu : float
        The median, which is the log of the median life.
    df : float
        Degrees of freedom. A fit estimates them between 1 and 100 unless they are in ``fixed=``.

    Notes
    -----
    The distribution function elsewhere:

    - SciPy: ``stats.t.cdf(z, df)``
    - R: ``stats::pt(z, df)``
    """

    name = "log_bs_t"
    title = "log-Birnbaum-Saunders (t kernel)"
    _kernel_family = kernels.StudentT


class LogBSCauchy(LogGBS):
    """Distribution of log T, where T follows `BirnbaumSaundersCauchy`.

    z = (2 / alpha) sinh((x - mu) / 2) has the density 1 / (pi (1 + z^2)).

    Parameters
    ----------
    alpha : float
        Shape.
    mu : float
        The median, which is the log of the median life.

    Notes
    -----
    The distribution function elsewhere:

    - SciPy: ``stats.cauchy.cdf(z)``
    - R: ``stats::pcauchy(z)``
    """

    name = "log_bs_cauchy"
    title = "log-Birnbaum-Saunders (Cauchy kernel)"
    _kernel_family = kernels.Cauchy


class LogBSLogistic(LogGBS):
    """Distribution of log T, where T follows `BirnbaumSaundersLogistic`.

    z = (2 / alpha) sinh((x - mu) / 2) has the distribution function 1 / (1 + exp(-z)).

    Parameters
    ----------
    alpha : float
        Shape.
    mu : float
        The median, which is the log of the median life.

    Notes
    -----
    The distribution function elsewhere:

    - SciPy: ``stats.logistic.cdf(z)``
    - R: ``stats::plogis(z)``
    """

    name = "log_bs_logistic"
    title = "log-Birnbaum-Saunders (logistic kernel)"
    _kernel_family = kernels.Logistic


class LogBSLogisticI(LogGBS):
    """Distribution of log T, where T follows `BirnbaumSaundersLogisticI`.

    z = (2 / alpha) sinh((x - mu) / 2) has a density proportional to exp(-z^2) / (1 + exp(-z^2))^2.

    Parameters
    ----------
    alpha : float
        Shape.
    mu : float
        The median, which is the log of the median life.

    Notes
    -----
    SciPy and base R have no equivalent.
    """

    name = "log_bs_logistic1"
    title = "log-Birnbaum-Saunders (logistic type I kernel)"
    _kernel_family = kernels.LogisticI


class LogBSLaplace(LogGBS):
    """Distribution of log T, where T follows `BirnbaumSaundersLaplace`.

    z = (2 / alpha) sinh((x - mu) / 2) has the density exp(-abs(z)) / 2.

    Parameters
    ----------
    alpha : float
        Shape.
    mu : float
        The median, which is the log of the median life.

    Notes
    -----
    The distribution function elsewhere:

    - SciPy: ``stats.laplace.cdf(z)``
    - R: ``VGAM::plaplace(z)``
    """

    name = "log_bs_laplace"
    title = "log-Birnbaum-Saunders (Laplace kernel)"
    _kernel_family = kernels.Laplace


class LogBSPearsonVII(LogGBS):
    """Distribution of log T, where T follows `BirnbaumSaundersPearsonVII`.

    z = (2 / alpha) sinh((x - mu) / 2) has a density proportional to (1 + z^2 / r)^(-q).

    Parameters
    ----------
    alpha : float
        Shape.
    mu : float
        The median, which is the log of the median life.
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

    name = "log_bs_pearson7"
    title = "log-Birnbaum-Saunders (Pearson VII kernel)"
    _kernel_family = kernels.PearsonVII


class LogBSKotz(LogGBS):
    """Distribution of log T, where T follows `BirnbaumSaundersKotz`.

    z = (2 / alpha) sinh((x - mu) / 2) has a density proportional to abs(z)^(2q - 2) exp(-r
    abs(z)^(2s)).

    Parameters
    ----------
    alpha : float
        Shape.
    mu : float
        The median, which is the log of the median life.
    q, r, s : float
        A fit holds them at 1, or at the values in ``fixed=``. q must be above 1/2.

    Notes
    -----
    The distribution function elsewhere:

    - SciPy: ``stats.dgamma.cdf(r * z * abs(z)**(2*s - 1), (q - 0.5) / s)``
    - R: ``(1 + sign(z) * stats::pgamma(r * abs(z)^(2*s), (q - 0.5) / s)) / 2``
    """

    name = "log_bs_kotz"
    title = "log-Birnbaum-Saunders (Kotz kernel)"
    _kernel_family = kernels.Kotz


class LogBSBessel(LogGBS):
    """Distribution of log T, where T follows `BirnbaumSaundersBessel`.

    z = (2 / alpha) sinh((x - mu) / 2) has a density proportional to abs(z)^q K_q(abs(z) / r).

    Parameters
    ----------
    alpha : float
        Shape.
    mu : float
        The median, which is the log of the median life.
    q : float
        Above -1/2 and at most 30. A fit holds it at its default, or at the value in ``fixed=``.
    r : float
        Positive. A fit holds it at its default, or at the value in ``fixed=``.

    Notes
    -----
    SciPy and base R have no equivalent.
    """

    name = "log_bs_bessel"
    title = "log-Birnbaum-Saunders (Bessel kernel)"
    _kernel_family = kernels.Bessel


class LogBSSpecial(LogGBS):
    """Distribution of log T, where T follows `BirnbaumSaundersSpecial`.

    z = (2 / alpha) sinh((x - mu) / 2) has the density (sqrt(2) / pi) / (1 + z^4).

    Parameters
    ----------
    alpha : float
        Shape.
    mu : float
        The median, which is the log of the median life.

    Notes
    -----
    SciPy and base R have no equivalent.
    """

    name = "log_bs_special"
    title = "log-Birnbaum-Saunders (special case kernel)"
    _kernel_family = kernels.SpecialCase
