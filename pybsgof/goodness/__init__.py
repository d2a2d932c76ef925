"""Goodness-of-fit tests, and the comparison of families."""

from pybsgof.goodness.comparison import compare
from pybsgof.goodness.result import GofResult
from pybsgof.goodness.testing import gof

__all__ = ["GofResult", "compare", "gof"]
