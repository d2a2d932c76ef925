"""Plots of the results that are tables. Every other result has its own ``plot`` method.

Each plot takes ``ax=`` and returns the Axes. Matplotlib is imported only when something is drawn.
"""

from pybsgof.plots.candidates import families, ranking
from pybsgof.plots.experiments import bias, coverage, power, study
from pybsgof.plots.extremes import extreme_value_path

__all__ = ["bias", "coverage", "extreme_value_path", "families", "power", "ranking", "study"]
