"""The cases of `validate`, by name. Each is a function that builds a `Check` when called."""

from pybsgof.r.cases import (
    bounds,
    fits,
    linear,
    nulls,
    outside_fits,
    outside_models,
    outside_tests,
    regressions,
    systems,
)
from pybsgof.r.cases.inputs import Case

_MODULES = (
    *(fits, bounds, regressions, linear, systems),
    *(nulls, outside_tests, outside_fits, outside_models),
)
CASES: dict[str, Case] = {name: case for module in _MODULES for name, case in module.cases()}
