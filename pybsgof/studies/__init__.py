"""Simulation studies: how a test, an estimator or an interval behaves in a given experiment.

Every study returns a tidy DataFrame with Monte Carlo standard errors and counts of failed fits.
Its ``attrs`` hold ``kind`` (the function's name), ``seed`` and ``notes``.
"""

from pybsgof.studies.accuracy import estimators
from pybsgof.studies.covering import coverage
from pybsgof.studies.critical import critical_values
from pybsgof.studies.planning import rank_schemes, sample_size
from pybsgof.studies.regression_fits import regression_coverage, regression_estimators
from pybsgof.studies.regression_model import RegressionModel
from pybsgof.studies.regression_ratios import regression_quantiles, regression_tests
from pybsgof.studies.rejection import power
from pybsgof.studies.tails import extreme_value_power

__all__ = [
    "RegressionModel",
    "coverage",
    "critical_values",
    "estimators",
    "extreme_value_power",
    "power",
    "rank_schemes",
    "regression_coverage",
    "regression_estimators",
    "regression_quantiles",
    "regression_tests",
    "sample_size",
]
