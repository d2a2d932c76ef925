"""The reference samples of system lifetimes, from a generator that any language can repeat."""

import numpy as np


def reference_lifetimes(shape):
    """200 lives of 20 parallel strings of 5 Weibull components."""
    modulus = 2**31 - 1
    u = np.array([12345 * pow(16807, i, modulus) % modulus for i in range(1, 201)]) / modulus
    return (-np.log(1 - u ** (1 / 20)) / 5) ** (1 / shape)
