"""Systems of independent parts: exact life distributions, limit models and tail tests."""

from pybsgof.systems.attraction import Attraction, domain_of_attraction
from pybsgof.systems.condition import ThesisCondition
from pybsgof.systems.dominance import Dominance
from pybsgof.systems.layouts import parallel, parallel_series, series, series_parallel
from pybsgof.systems.life import SystemLife
from pybsgof.systems.limits import LimitModel
from pybsgof.systems.observed import extreme_value_index, extreme_value_path, extreme_value_test
from pybsgof.systems.sizing import Redundancy, redundancy
from pybsgof.systems.system import System
from pybsgof.systems.tail_results import ExtremeValueIndex, ExtremeValueTest

__all__ = [
    "Attraction",
    "Dominance",
    "ExtremeValueIndex",
    "ExtremeValueTest",
    "LimitModel",
    "Redundancy",
    "System",
    "SystemLife",
    "ThesisCondition",
    "domain_of_attraction",
    "extreme_value_index",
    "extreme_value_path",
    "extreme_value_test",
    "parallel",
    "parallel_series",
    "redundancy",
    "series",
    "series_parallel",
]
