"""The data of the outside packages' cases, as the script ``outside.R`` builds them."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from pybsgof import datasets
from pybsgof.numerics import Array
from pybsgof.r.cases.inputs import Case
from pybsgof.r.checks.base import Expected, close
from pybsgof.r.recorded import Outside, numbered, outside_cases
from pybsgof.samples.sample import Sample

Values = dict[str, Expected]
Recorded = Mapping[str, Any]
"""A case's recorded values. They are read only for its inputs, such as a window."""


def case(name: str, build: Callable[..., Values], *arguments: Any) -> tuple[str, Case]:
    """The case `name`, whose values on our side are ``build(recorded, *arguments)``."""
    return f"outside/{name}", lambda: Outside(
        name, {}, build(outside_cases()[name]["values"], *arguments)
    )


def near(relative: float, absolute: float = 0.0, /, **values: Any) -> Values:
    """Numbers or lists of them, with a tolerance that allows for ten recorded digits."""
    return {
        key: close(value, relative + 5e-10, absolute)
        for item in values.items()
        for key, value in numbered(*item).items()
    }


def flexsurv_values(estimates: dict[str, float], errors: Any, loglik: float) -> Values:
    """A fit as flexsurv reports it. Its standard errors come from a numerical Hessian."""
    values = near(1e-6, **estimates) | near(1e-3, se_on_fitting_scale=errors)
    return values | near(0.0, 1e-6, loglik=loglik)


def _times(name: str) -> Array:
    return datasets.load(name).iloc[:, 0].to_numpy(float)


def lives(name: str) -> Array:
    """A complete sample, by its name in the script."""
    glass, aluminium = _times("lindley_glass_fibres"), _times("aluminium_21kpsi")
    return {
        "glass": glass,
        "excess": np.round(glass[::3] - 1, 3),
        "aluminium_21": aluminium,
        "ten": aluminium[4:95:10],
        "aluminium_31": _times("aluminium_31kpsi"),
        "wood": _times("wood_beams"),
        "early": _times("pareto_failure_times")[:20],
    }[name]


def stopped(times: Array, end: float) -> Sample:
    """The lives, censored at `end`."""
    return Sample(np.minimum(times, end), times <= end)


def small_sample(design: str) -> Sample:
    """Ten complete lives, or the first ten of twenty."""
    if design == "complete":
        return Sample(lives("ten"))
    return Sample.type2(lives("aluminium_21")[2:98:5][:10], 20)


def aluminium(end: float = np.inf) -> pd.DataFrame:
    """The three stresses, with z = log(stress / 26) and the lives censored at `end`."""
    parts = [
        pd.DataFrame({"time": _times(f"aluminium_{stress}kpsi"), "z": np.log(stress / 26)})
        for stress in (21, 26, 31)
    ]
    table = pd.concat(parts, ignore_index=True)
    return table.assign(time=table["time"].clip(upper=end), event=1 * (table["time"] <= end))
