"""Laws of lifetimes, one short file a family."""

from pybsgof.distributions.base import Distribution
from pybsgof.distributions.birnbaum_saunders import BirnbaumSaunders
from pybsgof.distributions.family import Family, Parameter
from pybsgof.distributions.weibull import Weibull

__all__ = ["BirnbaumSaunders", "Distribution", "Family", "Parameter", "Weibull"]
