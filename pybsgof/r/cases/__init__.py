"""The cases of `validate`, by name. Each is a function that builds a `Check` when called."""

from pybsgof.r.cases import fits, outside_fits, outside_tests, regressions, systems
from pybsgof.r.cases.inputs import Case

_MODULES = (fits, regressions, systems, outside_tests, outside_fits)
CASES: dict[str, Case] = {name: case for module in _MODULES for name, case in module.cases()}
