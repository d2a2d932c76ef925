"""Fitting a family to data, with standard errors and intervals."""

from pybsgof.estimation.fitting import fit
from pybsgof.estimation.result import Fit

__all__ = ["Fit", "fit"]
