"""Laws of every family, each with its textbook density and tails written for mpmath."""

import mpmath as mp

import pybsgof as bg


def _by_quadrature(density):
    def tail(z):
        peak = density(z)
        return peak * mp.quad(lambda u: density(z + u) / peak, [0, 0.01, 0.1, 1, 10, 100, 1000])

    return density, tail


def _student(df, r):
    def tail(z):
        return mp.betainc(df / 2, 0.5, 0, r / (r + z * z), regularized=True) / 2

    return lambda z: (1 + z * z / r) ** (-(df + 1) / 2) / mp.sqrt(r) / mp.beta(df / 2, 0.5), tail


def _kotz(q, r, s):
    k = (2 * q - 1) / (2 * s)
    return (
        lambda z: s * r**k * z ** (2 * q - 2) * mp.exp(-r * z ** (2 * s)) / mp.gamma(k),
        lambda z: mp.gammainc(k, r * z ** (2 * s), regularized=True) / 2,
    )


def _bessel(q, r):
    def density(z):
        return (z / r) ** q * mp.besselk(q, z / r) / (2**q * r * mp.sqrt(mp.pi) * mp.gamma(q + 0.5))

    def tail(z):  # DLMF 10.43.2, through Struve functions
        x = z / r
        with mp.workdps(40 + int(x / 2)):
            inner = mp.besselk(q, x) * mp.struvel(q - 1, x) + mp.besselk(q - 1, x) * mp.struvel(
                q, x
            )
            return (1 - x * inner) / 2

    return density, tail


def _logistic1():
    constant = 1 / (mp.sqrt(mp.pi) * mp.altzeta(-0.5))
    return _by_quadrature(lambda z: constant / (2 * mp.cosh(z * z / 2)) ** 2)


KERNELS = {
    "normal": lambda: (mp.npdf, lambda z: mp.ncdf(-z)),
    "t": lambda df: _student(df, df),
    "cauchy": lambda: _student(mp.mpf(1), mp.mpf(1)),
    "pearson7": lambda q, r: _student(2 * q - 1, r),
    "logistic": lambda: (lambda z: 1 / (2 * mp.cosh(z / 2)) ** 2, lambda z: 1 / (1 + mp.exp(z))),
    "logistic1": _logistic1,
    "laplace": lambda: (lambda z: mp.exp(-z) / 2, lambda z: mp.exp(-z) / 2),
    "kotz": _kotz,
    "bessel": _bessel,
    "special": lambda: (
        lambda z: mp.sqrt(2) / mp.pi / (1 + z**4),
        lambda z: mp.betainc(0.75, 0.25, 0, 1 / (1 + z**4), regularized=True) / 2,
    ),
}


def _through_kernel(law, z, slope):
    density, tail = KERNELS[law.kernel.name](*map(mp.mpf, law.kernel.params.values()))
    near = tail(abs(z))
    return density(abs(z)) * slope, *((near, 1 - near) if z < 0 else (1 - near, near))


def _gbs(law, x, alpha, beta, **_):
    z = (mp.sqrt(x / beta) - mp.sqrt(beta / x)) / alpha
    return _through_kernel(law, z, (x + beta) / (2 * alpha * mp.sqrt(beta) * x**1.5))


def _sinh(law, x, alpha, mu, sigma=2, **_):
    e = (x - mu) / sigma
    return _through_kernel(law, 2 / alpha * mp.sinh(e), 2 * mp.cosh(e) / (alpha * sigma))


def _lindley(law, x, beta, alpha=1):
    k = -alpha if "inverse" in law.name else alpha
    y = x**k
    density = alpha * beta**2 / (1 + beta) * (1 + y) * mp.exp(-beta * y) * y / x
    upper = (1 + beta * y / (1 + beta)) * mp.exp(-beta * y)
    lower = (-beta * mp.expm1(-beta * y) + mp.gammainc(2, 0, beta * y)) / (1 + beta)
    return (density, lower, upper) if k > 0 else (density, upper, lower)


def _from_hazard(hazard, cumulative):
    return hazard * mp.exp(-cumulative), -mp.expm1(-cumulative), mp.exp(-cumulative)


def _gev(law, x, loc, scale, shape=0):
    z = (loc - x if "min" in law.name else x - loc) / scale
    t = (1 + shape * z) ** (-1 / shape) if shape else mp.exp(-z)
    density, upper, lower = _from_hazard(t ** (1 + shape) / scale, t)
    return (density, upper, lower) if "min" in law.name else (density, lower, upper)


def _gpd(law, x, shape, scale, loc):
    z = abs(x - loc) / scale
    density, lower, upper = _from_hazard(1 / scale / (1 + shape * z), mp.log1p(shape * z) / shape)
    return (density, upper, lower) if "min" in law.name else (density, lower, upper)


def _generalized_exponential(law, x, shape, rate):
    y = rate * x
    log_base = mp.log(-mp.expm1(-y)) if y < 1 else mp.log1p(-mp.exp(-y))
    density = shape * rate * mp.exp((shape - 1) * log_base - y)
    return density, mp.exp(shape * log_base), -mp.expm1(shape * log_base)


def _inverse_gaussian(law, x, mu, shape):
    with mp.workdps(80):
        root = mp.sqrt(shape / x)
        z, mirror = root * (x / mu - 1), mp.exp(2 * shape / mu) * mp.ncdf(-root * (x / mu + 1))
        return root / x * mp.npdf(z), mp.ncdf(z) + mirror, mp.ncdf(-z) - mirror


FORMULAS = {
    "normal": lambda law, x, mu, sigma: _through_kernel(law, (x - mu) / sigma, 1 / sigma),
    "inverse_gaussian": _inverse_gaussian,
    "weibull": lambda law, x, shape, scale: _from_hazard(
        shape / x * (x / scale) ** shape, (x / scale) ** shape
    ),
    "exponential": lambda law, x, rate: _from_hazard(rate, rate * x),
    "pareto": lambda law, x, shape, scale: _from_hazard(shape / x, shape * mp.log(x / scale)),
    "lognormal": lambda law, x, mu, sigma: _through_kernel(
        law, (mp.log(x) - mu) / sigma, 1 / (sigma * x)
    ),
    "loglogistic": lambda law, x, shape, scale: _through_kernel(
        law, shape * mp.log(x / scale), shape / x
    ),
    "gamma": lambda law, x, shape, rate: (
        (rate * x) ** shape * mp.exp(-rate * x) / (x * mp.gamma(shape)),
        mp.gammainc(shape, 0, rate * x, regularized=True),
        mp.gammainc(shape, rate * x, regularized=True),
    ),
    "half_normal": lambda law, x, scale: (
        2 * mp.npdf(x, 0, scale),
        mp.erf(x / scale / mp.sqrt(2)),
        mp.erfc(x / scale / mp.sqrt(2)),
    ),
    "beta": lambda law, x, a, b: (
        x ** (a - 1) * (1 - x) ** (b - 1) / mp.beta(a, b),
        mp.betainc(a, b, 0, x, regularized=True),
        mp.betainc(b, a, 0, 1 - x, regularized=True),
    ),
    "generalized_exponential": _generalized_exponential,
    "log_bs": _sinh,
    "sinh": _sinh,
    "bs": _gbs,
    "g": lambda law, *a, **k: (_gpd if "gpd" in law.name else _gev)(law, *a, **k),
    "": _lindley,
}


def exact_logs(law, x):
    """Log density, log cdf and log survival, in 30 digits."""
    formula = next(f for prefix, f in FORMULAS.items() if law.name.startswith(prefix))
    with mp.workdps(30):
        values = {name: mp.mpf(value) for name, value in law.params.items()}
        density, lower, upper = formula(law, mp.mpf(x), **values)
        if lower < upper:
            return float(mp.log(density)), float(mp.log(lower)), float(mp.log1p(-lower))
        return float(mp.log(density)), float(mp.log1p(-upper)), float(mp.log(upper))


TYPICAL = [
    bg.BirnbaumSaunders(0.5, 2),
    bg.BirnbaumSaundersT(0.4, 3, df=5),
    bg.BirnbaumSaundersCauchy(0.2, 3),
    bg.BirnbaumSaundersLogistic(0.3, 2),
    bg.BirnbaumSaundersLogisticI(0.7, 2),
    bg.BirnbaumSaundersLaplace(0.4, 5),
    bg.BirnbaumSaundersPearsonVII(0.4, 2, q=3.5, r=2),
    bg.BirnbaumSaundersKotz(0.5, 2, q=1, r=0.7, s=1.5),
    bg.BirnbaumSaundersBessel(0.3, 2, q=2, r=0.8),
    bg.BirnbaumSaundersSpecial(0.5, 2),
    bg.LogBS(0.5, 1),
    bg.LogBST(0.5, -1, df=4),
    bg.LogBSCauchy(0.2, 0.5),
    bg.LogBSLogistic(0.4, 1),
    bg.LogBSLogisticI(0.9, 1),
    bg.LogBSLaplace(0.4, 2),
    bg.LogBSPearsonVII(0.5, 1, q=2, r=3),
    bg.LogBSKotz(0.5, 1, q=1, r=2, s=0.75),
    bg.LogBSBessel(0.4, 1, q=1.5, r=1),
    bg.LogBSSpecial(0.6, 1),
    bg.SinhNormal(3, 1, 1.5),
    bg.SinhT(8, 1, 0.7, df=5),
    bg.Lindley(0.7),
    bg.InverseLindley(2),
    bg.PowerLindley(1.7, 0.4),
    bg.InversePowerLindley(3, 2),
    bg.Pareto(3, 2),
    bg.Exponential(0.3),
    bg.Weibull(1.8, 4),
    bg.Gamma(2.5, 0.5),
    bg.Lognormal(1, 0.6),
    bg.LogLogistic(4, 3),
    bg.Gumbel(3, 2),
    bg.GumbelMin(3, 2),
    bg.GEV(3, 2, 0.2),
    bg.GEVMin(3, 2, -0.25),
    bg.GeneralizedPareto(0.2, 2),
    bg.GeneralizedParetoMin(-0.2, 2),
    bg.GeneralizedExponential(2.5, 0.7),
    bg.Beta(2, 3.5),
    bg.HalfNormal(2),
    bg.Normal(3, 2),
    bg.InverseGaussian(2, 7),
]
"""One law of each family, which samples of a few hundred identify."""

EXTREME = [
    bg.BirnbaumSaunders(1e-4, 1e9),
    bg.BirnbaumSaunders(10, 1e-9),
    bg.BirnbaumSaundersT(0.5, 1, df=300),
    bg.BirnbaumSaundersKotz(0.5, 2, q=2, r=1, s=0.6),
    bg.BirnbaumSaundersBessel(0.3, 2, q=0.25, r=1),
    bg.BirnbaumSaundersBessel(0.1, 2, q=30, r=1),
    bg.InversePowerLindley(2, 1000),
    bg.PowerLindley(0.5, 1e-6),
    bg.Weibull(0.3, 1e6),
    bg.Gamma(0.2, 1e3),
    bg.Gamma(2000, 1),
    bg.GEV(0, 1, -0.4),
    bg.GEVMin(0, 1, 0.3),
    bg.GeneralizedPareto(-0.3, 1, loc=5),
    bg.GeneralizedParetoMin(0.3, 1),
    bg.GeneralizedExponential(0.4, 2),
    bg.Beta(300, 0.7),
    bg.InverseGaussian(1e3, 0.1),
    bg.InverseGaussian(1e-3, 50),
]


def constants(law):
    """What `fixed=` must hold for a fit to stay in the law's own family."""
    return {k: v for k, v in law.params.items() if law.parameters[k].constant}
