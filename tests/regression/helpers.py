"""Simulated data, and a likelihood written with SciPy's laws alone."""

import numpy as np
import pandas as pd
from scipy import stats

import pybsgof as bg


def fatigue(n=24, alpha=0.5, seed=1, failures=None):
    """Lives `t` with log median 1 + x, a status `e`, and a category `g` without effect."""
    generator = np.random.default_rng(seed)
    x = generator.random(n)
    t = stats.fatiguelife.rvs(alpha, scale=np.exp(1 + x), random_state=generator)
    t, e = bg.censor_type2(t, failures or n)
    return pd.DataFrame({"t": t, "e": e, "x": x, "g": np.resize(["a", "b", "c"], n)})


def unit_logliks(params, x, time, event, law=stats.norm):
    ratio, alpha = np.sqrt(time / np.exp(x @ params[:-1])), params[-1]
    z = (ratio - 1 / ratio) / alpha
    density = law.logpdf(z) + np.log((ratio + 1 / ratio) / (2 * alpha * time))
    return np.where(event, density, law.logsf(z))


def hessian(function, point, step=1e-4):
    moves = step * np.eye(len(point))

    def bend(a, b):
        even = function(point + a + b) + function(point - a - b)
        return (even - function(point + a - b) - function(point - a + b)) / (4 * step**2)

    return np.array([[bend(a, b) for b in moves] for a in moves])


def assert_share(hits, expected, other_size=np.inf):
    """Within 3.5 standard errors, counting those of a simulated `expected`."""
    variance = expected * (1 - expected) * (1 / len(hits) + 1 / other_size)
    assert abs(np.mean(hits) - expected) < 3.5 * np.sqrt(variance)


def array(by_name):
    return np.array(list(by_name.values()))
