"""The size of the default test, measured by running it as a user does on data from the null."""

import warnings

import numpy as np
from scipy import optimize

import pybsgof as bg
from tests.distributions.cases import constants


def design_for(kind, law, n, censored=0.0):
    """A design that censors about this share of the units. "rounded" may precede any kind."""
    if kind.startswith("rounded"):
        inner = design_for(kind.removeprefix("rounded").strip() or "complete", law, n, censored)
        return bg.Rounded(inner, float(np.diff(law.ppf([0.25, 0.75]))[0]) / 3)
    failures = round(n * (1 - censored))
    if kind == "type2":
        return bg.TypeII(n, failures)
    if kind == "progressive":
        return bg.Progressive(np.diff(np.linspace(0, n - failures, failures + 1).round()))
    if kind == "type1":
        return bg.TypeI(n, float(law.isf(censored)))
    if kind == "random":
        # Lognormal censoring times, about as widely spread as the lifetimes
        sigma = float(np.diff(np.log(law.ppf([0.16, 0.84])))[0]) / 2
        lives = law.ppf((np.arange(500) + 0.5) / 500)
        centre = np.log(law.median())
        mu = optimize.brentq(
            lambda mu: bg.Lognormal(mu, sigma).cdf(lives).mean() - censored,
            centre - 30,
            centre + 30,
        )
        return bg.RandomCensoring(n, bg.Lognormal(mu, sigma))
    return bg.Complete(n)


def run_tests(law, design, samples, seed, *, family=None, n_resamples=39):
    """Yield the default test of each sample drawn from `law`, or None where it is refused."""
    rng = np.random.default_rng(seed)
    options = {"n_resamples": n_resamples, "rng": rng, "workers": 1}
    if family is None:
        family, options["fixed"] = type(law), constants(law)
    for _ in range(samples):
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", bg.CalibrationWarning)
                test = bg.gof(design.simulate(law, rng=rng), family, **options)
        except bg.PybsgofError:
            test = None
        yield test
