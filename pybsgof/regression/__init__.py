"""Regression of lifetimes on covariates, for every family that has a scale.

A regression is a family whose parameters have one value for each unit (`linear`). Its estimator and
its likelihood have the interfaces of those of one sample, so the intervals of `estimation` serve it
unchanged. `formulas` builds the design matrices, and `log_bs` holds what is special to the
log-Birnbaum-Saunders model.
"""

from pybsgof.regression.api import compare_kernels, regress
from pybsgof.regression.censoring import censor_type2
from pybsgof.regression.goodness import RegressionGof
from pybsgof.regression.model import Regression
from pybsgof.regression.profile import ShapeProfile
from pybsgof.regression.ratio import LikelihoodRatioTest
from pybsgof.regression.residuals import Envelope

__all__ = [
    "Envelope",
    "LikelihoodRatioTest",
    "Regression",
    "RegressionGof",
    "ShapeProfile",
    "censor_type2",
    "compare_kernels",
    "regress",
]
