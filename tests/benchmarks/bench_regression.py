"""The regression beside VGAM's vglm and survival's survreg, and its growth with the data."""

import subprocess
import tempfile
import tracemalloc
from pathlib import Path

import numpy as np
import pandas as pd

import pybsgof as bg
from tests.benchmarks.harness import Ratio, best_times

# From its default start vglm can fail to converge, so it gets least squares, as we do.
VGLM = """
suppressMessages(library(VGAM))
starts <- lapply(split(data, data$sample), function(d) {
  line <- lm(log(t) ~ x0, d)
  list(d, c(coef(line)[1], log(2 * sqrt(mean(sinh(resid(line) / 2)^2))), coef(line)[2]))
})
run <- function() for (s in starts) vglm(t ~ x0, bisa, data = s[[1]], coefstart = s[[2]])
"""
SURVREG = """
library(survival)
run <- function() survreg(Surv(t, e) ~ ., data, dist = "weibull")
"""
SURVREG_REFITS = """
library(survival)
samples <- split(data, data$sample)
run <- function() for (d in samples) survreg(Surv(t) ~ x0, d, dist = "weibull")
"""


def lives(n, covariates):
    generator = np.random.default_rng(1)
    x = generator.random((n, covariates))
    errors = bg.BirnbaumSaunders(alpha=0.4).rvs(n, rng=generator)
    return pd.DataFrame(x).add_prefix("x").assign(t=np.exp(x.sum(axis=1)) * errors)


def censored(n):
    data = lives(n, 10)
    data["t"], data["e"] = bg.censor_type2(data["t"], 7 * n // 10)
    return data


def r_seconds(script, data):
    """The best of three calls of the script's `run`, without R's start or the reading."""
    timing = 'cat(min(replicate(3, system.time(run())[["elapsed"]])))'
    with tempfile.TemporaryDirectory() as folder:
        data.to_csv(Path(folder) / "data.csv", index=False)
        (Path(folder) / "time.R").write_text(f'data <- read.csv("data.csv")\n{script}\n{timing}')
        return float(subprocess.check_output(["Rscript", "time.R"], cwd=folder, text=True))


def fit(data, family="bs"):
    return bg.regress("Surv(t, e) ~ .", data, family=family)


def peak_bytes(call):
    tracemalloc.start()
    call()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def measure():
    model = bg.regress("t ~ x0", lives(46, 1))
    options = {"method": "bootstrap", "n_resamples": 10_000, "rng": 1, "workers": 1}
    ours = best_times(lambda: model.confint(**options))[0] / 10_000
    theirs = r_seconds(VGLM, lives(46 * 30, 1).assign(sample=np.arange(46 * 30) // 46)) / 30
    detail = f"{ours * 1e6:.0f} us and {theirs * 1e3:.1f} ms a fit, one thread"
    yield Ratio("bootstrap refits at n = 46, against vglm", theirs / ours, 100, detail=detail)

    weibull = bg.regress("t ~ x0", lives(46, 1), family="weibull")
    ours = best_times(lambda: weibull.confint(**options))[0] / 10_000
    many = lives(46 * 100, 1).assign(sample=np.arange(46 * 100) // 46)
    theirs = r_seconds(SURVREG_REFITS, many) / 100
    detail = f"{ours * 1e6:.0f} us and {theirs * 1e3:.1f} ms a fit, one thread"
    yield Ratio("Weibull refits at n = 46, against survreg", theirs / ours, 50, detail=detail)

    data, tenfold = censored(100_000), censored(1_000_000)
    # Calls of equal length meet the same load.
    ten, longer = best_times(lambda: [fit(data).n for _ in range(10)], lambda: fit(tenfold))
    ours = ten / 10
    theirs = r_seconds(SURVREG, data)
    detail = f"{ours:.2f} s and {theirs:.2f} s, 30% censored"
    yield Ratio("100,000 rows and 10 covariates, against survreg", theirs / ours, 1, detail=detail)
    weibull = best_times(lambda: fit(data, "weibull"))[0]
    detail = f"{weibull:.2f} s and {theirs:.2f} s"
    yield Ratio("the same with the Weibull family", theirs / weibull, 1, detail=detail)
    yield Ratio(
        "regression time for ten times the rows", longer / ours, 13, False, f"{longer:.1f} s"
    )
    memory = peak_bytes(lambda: fit(tenfold)) / tenfold.memory_usage().sum()
    yield Ratio("regression peak memory, in sizes of its table", memory, at_least=False)
