"""Fleets, censored and rounded data and the KS method, as multiples of the plain test."""

import time

import numpy as np

import pybsgof as bg
from pybsgof.goodness.envelope import simulate_envelope
from tests.benchmarks.harness import Ratio

LAW = bg.BirnbaumSaunders(0.5, 2)
X = LAW.rvs(100, rng=1)
HOW = {"rng": 1, "workers": 1}


def costs(*calls, repeats=3):
    """The least processor time of each call. The calls alternate, so that load hits them alike."""
    best = np.full(len(calls), np.inf)
    for _ in range(repeats):
        for index, call in enumerate(calls):
            started = time.process_time()
            call()
            best[index] = min(best[index], time.process_time() - started)
    return best


def multiple(name, call, target):
    ours, plain = costs(call, lambda: bg.gof(X, **HOW))
    return Ratio(f"{name}, cost over the plain test", ours / plain, target, False, f"{ours:.2f} s")


def fleet(units, failures):
    """Survivors of twenty ages, and failures as a Weibull distribution would give them."""
    ages = 100.0 * np.arange(1, 21)
    rng = np.random.default_rng(1)
    lives = rng.choice(ages, failures, p=ages**2 / np.sum(ages**2)) * np.sqrt(rng.random(failures))
    count = np.append(np.ones(failures), np.full(20, units // 20))
    return bg.Sample(np.append(lives, ages), np.arange(count.size) < failures, count)


def fleets():
    few = {"n_resamples": 999, **HOW}
    jobs = {
        "test": lambda data: bg.gof(data, "weibull", **HOW),
        "bootstrap bound": lambda data: bg.fit(data, "weibull").quantile(
            0.1, method="bootstrap", **HOW
        ),
        "envelope": lambda data: simulate_envelope(bg.fit(data, "weibull"), level=0.95, **few),
        "test of inspections": lambda data: bg.gof(inspected(data), "weibull", **few),
    }
    samples = [fleet(units, 83) for units in (50_000, 500_000, 10**9)]
    for name, job in jobs.items():
        small, large, huge = costs(*(lambda data=data, job=job: job(data) for data in samples))
        detail = f"83 failures; {small:.2f} s for 50,000 units, {huge:.2f} s for a billion"
        yield Ratio(f"Fleet {name}, ten times the units", large / small, 1.5, False, detail)
    small = fleet(1700, 6)
    yield multiple("`compare` of 1,700 units with 6 failures", lambda: bg.compare(small, **HOW), 20)


def inspected(sample):
    right = np.where(sample.event, 100 * np.ceil(sample.time / 100), np.inf)
    return bg.Sample.interval(np.where(sample.event, right - 100, sample.time), right, sample.count)


def censored_and_rounded():
    censored = bg.RandomCensoring(100, bg.Lognormal(1, 0.5)).simulate(LAW, rng=2)
    coarse = np.maximum(np.rint(X), 1)
    for family, target in (("bs", 5), ("weibull", 5), ("gamma", 15)):
        name = f"`{family}`, {censored.n_censored} of 100 randomly censored"
        yield multiple(name, lambda family=family: bg.gof(censored, family, **HOW), target)
        name = f"`{family}`, coarsely rounded"
        yield multiple(name, lambda family=family: bg.gof(coarse, family, **HOW), 5)
    yield multiple("The KS method", lambda: bg.gof(X, method="ks", **HOW), 60)


def measure():
    yield from fleets()
    yield from censored_and_rounded()
