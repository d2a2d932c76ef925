"""The cases of `validate`, by name. Each is a function that builds a `Check` when called."""

from pybsgof.r.cases import fits, regressions, systems
from pybsgof.r.cases.inputs import Case

CASES: dict[str, Case] = dict([*fits.cases(), *regressions.cases(), *systems.cases()])
