"""Arithmetic on logarithms that keeps its digits in both tails."""

import math

import numpy as np

from pybsgof.numerics import Array

LOG_2 = math.log(2)
LOG_SQRT_2PI = 0.5 * math.log(2 * math.pi)


def log1mexp(x: Array) -> Array:
    """log(1 - exp(x)) for x <= 0: the log of the complement of a log probability."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(x > -LOG_2, np.log(-np.expm1(x)), np.log1p(-np.exp(x)))


def log1mexp_of_log(log_h: Array) -> Array:
    """log(1 - exp(-h)) from log h. It stays finite where h underflows."""
    with np.errstate(over="ignore"):
        return np.where(log_h < -40, log_h, log1mexp(-np.exp(log_h)))


def softplus(x: Array) -> Array:
    """log(1 + exp(x)), several times as fast as `numpy.logaddexp`."""
    return np.maximum(x, 0) + np.log1p(np.exp(-np.abs(x)))


def log_cosh(x: Array) -> Array:
    """log(cosh(x)) without overflow."""
    size = np.abs(x)
    return size + np.log1p(np.exp(-2 * size)) - LOG_2
