"""Distributions, one file a family. Exporting a family here gives it a name in `fit`."""

from pybsgof.distributions.base import Distribution
from pybsgof.distributions.beta import Beta
from pybsgof.distributions.birnbaum_saunders import BirnbaumSaunders
from pybsgof.distributions.exponential import Exponential
from pybsgof.distributions.extreme_value import GEV, GEVMin, Gumbel, GumbelMin
from pybsgof.distributions.family import Family, Parameter
from pybsgof.distributions.gamma import Gamma
from pybsgof.distributions.generalized_bs import (
    BirnbaumSaundersBessel,
    BirnbaumSaundersCauchy,
    BirnbaumSaundersKotz,
    BirnbaumSaundersLaplace,
    BirnbaumSaundersLogistic,
    BirnbaumSaundersLogisticI,
    BirnbaumSaundersPearsonVII,
    BirnbaumSaundersSpecial,
    BirnbaumSaundersT,
)
from pybsgof.distributions.generalized_exponential import GeneralizedExponential
from pybsgof.distributions.generalized_pareto import GeneralizedPareto, GeneralizedParetoMin
from pybsgof.distributions.half_normal import HalfNormal
from pybsgof.distributions.inverse_gaussian import InverseGaussian
from pybsgof.distributions.lindley import InverseLindley, InversePowerLindley, Lindley, PowerLindley
from pybsgof.distributions.log_gbs import (
    LogBS,
    LogBSBessel,
    LogBSCauchy,
    LogBSKotz,
    LogBSLaplace,
    LogBSLogistic,
    LogBSLogisticI,
    LogBSPearsonVII,
    LogBSSpecial,
    LogBST,
)
from pybsgof.distributions.log_logistic import LogLogistic
from pybsgof.distributions.lognormal import Lognormal
from pybsgof.distributions.normal import Normal
from pybsgof.distributions.pareto import Pareto
from pybsgof.distributions.populations import limited
from pybsgof.distributions.positions import PlottingPositions
from pybsgof.distributions.sinh import SinhNormal, SinhT
from pybsgof.distributions.thresholds import shifted
from pybsgof.distributions.weibull import Weibull

__all__ = [
    "GEV",
    "Beta",
    "BirnbaumSaunders",
    "BirnbaumSaundersBessel",
    "BirnbaumSaundersCauchy",
    "BirnbaumSaundersKotz",
    "BirnbaumSaundersLaplace",
    "BirnbaumSaundersLogistic",
    "BirnbaumSaundersLogisticI",
    "BirnbaumSaundersPearsonVII",
    "BirnbaumSaundersSpecial",
    "BirnbaumSaundersT",
    "Distribution",
    "Exponential",
    "Family",
    "GEVMin",
    "Gamma",
    "GeneralizedExponential",
    "GeneralizedPareto",
    "GeneralizedParetoMin",
    "Gumbel",
    "GumbelMin",
    "HalfNormal",
    "InverseGaussian",
    "InverseLindley",
    "InversePowerLindley",
    "Lindley",
    "LogBS",
    "LogBSBessel",
    "LogBSCauchy",
    "LogBSKotz",
    "LogBSLaplace",
    "LogBSLogistic",
    "LogBSLogisticI",
    "LogBSPearsonVII",
    "LogBSSpecial",
    "LogBST",
    "LogLogistic",
    "Lognormal",
    "Normal",
    "Parameter",
    "Pareto",
    "PlottingPositions",
    "PowerLindley",
    "SinhNormal",
    "SinhT",
    "Weibull",
    "limited",
    "shifted",
]
