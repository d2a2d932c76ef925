"""From a user's choice of kernel to the distribution itself."""

import re
from collections.abc import Mapping
from typing import Any

from pybsgof.checks import choose, is_number
from pybsgof.distributions.kernels import KERNELS, Kernel
from pybsgof.errors import DataError

_SMOOTH = (
    "normal, t, cauchy, logistic, logistic1, pearson7, special, kotz with q = 1 and s >= 1, "
    "and bessel with q > 1"
)


def resolve_kernel(
    kernel: str, df: float | None = None, fixed: Mapping[str, float] | None = None
) -> Kernel:
    """Build a smooth kernel from its name and constants. "t4" is short for "t" with df 4."""
    if fixed is not None and not isinstance(fixed, Mapping):
        raise DataError(f"fixed must be a dict of the kernel's constants; got {fixed!r}.")
    constants: dict[str, Any] = dict(fixed or {})
    given = [value for value in (df, constants.get("df")) if value is not None]
    if short := re.fullmatch(r"t(\d+\.?\d*)", str(kernel).lower()):
        kernel, given = "t", [*given, float(short[1])]
    if len(given) > 1:
        raise DataError("The degrees of freedom are given twice.")
    if given:
        constants["df"] = given[0]
    family = KERNELS[choose(kernel, KERNELS, "kernel")]
    takes = f"The {family.name} kernel takes {', '.join(family.parameters) or 'no constants'}"
    for name, value in constants.items():
        if name not in family.parameters:
            raise DataError(f"{takes}; got {name!r}.")
        if not is_number(value):
            raise DataError(f"{name} must be a finite number; got {value!r}.")
    for name, parameter in family.parameters.items():
        if name not in constants and parameter.default is None:
            how = "df=4" if name == "df" else f"fixed={{{name!r}: ...}}"
            raise DataError(f"{takes}, which a regression does not estimate: give {how}.")
    law = family(**constants)
    if not law.is_smooth():
        raise DataError(
            f"The kernel {describe_kernel(law)} is not smooth at zero, so it has no observed "
            f"information and cannot serve in a regression. These can: {_SMOOTH}."
        )
    return law


def describe_kernel(kernel: Kernel) -> str:
    """The name with any constants, such as ``t(df=4)``."""
    constants = ", ".join(f"{name}={value:g}" for name, value in kernel.params.items())
    return f"{kernel.name}({constants})" if constants else kernel.name
