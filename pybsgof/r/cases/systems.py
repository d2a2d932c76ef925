"""The cases of systems, limit models and tail tests."""

from collections.abc import Callable
from functools import partial
from itertools import product
from typing import Any

import numpy as np

from pybsgof import systems
from pybsgof.errors import ApproximationWarning, ignoring
from pybsgof.r.cases import inputs
from pybsgof.r.cases.inputs import Cases, law
from pybsgof.r.checks import systems as checks
from pybsgof.r.checks.base import Check
from pybsgof.r.checks.fits import rounded

_LAYOUTS = ("parallel_series", "series_parallel")
_REGULAR = (
    *(("weibull", 100, 10), ("lognormal", 3, 4), ("pareto", 20, 50)),
    *(("bs", 1e12, 1e9), ("gev_min", 1e9, 3)),
)
_MODELS = ("penultimate", "ultimate")
_CONSTANTS = ("direct", "dominant", "thesis", "thesis_exact")


def _regular(layout: str, family: str, n: float, l: float) -> systems.System:
    return getattr(systems, layout)(law(family), n=n, l=l)


def _mixed(layout: str) -> systems.System:
    return getattr(systems, layout)([law("gamma"), law("half_normal")], n=[30, 70], l=[10, 4])


def _flat(layout: str) -> systems.System:
    return getattr(systems, layout)(law("bs"), law("lognormal"), law("weibull"), copies=[3, 1, 2])


def _nested() -> systems.System:
    inner = systems.parallel(_flat("series"), law("bs_t"), copies=[2, 1])
    return systems.series(inner, _regular("parallel_series", "exponential", 50, 8), copies=[4, 1])


def _exact(build: Callable[..., systems.System], *arguments: Any) -> Check:
    return checks.system(build(*arguments))


def _quietly(check: Callable[[Any], Check], result: Callable[[], Any]) -> Check:
    """A model that is far from the exact distribution serves as a case all the same."""
    with ignoring(ApproximationWarning):
        return check(result())


def _limit(build: Callable[[], systems.System], model: str, constants: str) -> Check:
    return _quietly(checks.limit, lambda: build().limit(model, constants=constants))


def _dominance(layout: str) -> Check:
    return _quietly(checks.dominance, lambda: _mixed(layout).dominance())


def _condition(layout: str) -> Check:
    return checks.condition(_regular(layout, "gamma", 100, 500).thesis_condition())


def _redundancy(**size: Any) -> Check:
    return checks.redundancy(systems.redundancy(law("bs"), time=90, reliability=0.999, **size))


def _attraction(family: str, extreme: str) -> Check:
    return checks.attraction(systems.domain_of_attraction(law(family), extreme=extreme, n=1000))


def _lifetimes(extreme: str) -> Any:
    """200 lives of 20 strings of 5 Weibull(0.5) components; for minima, 10 minus those."""
    lives = rounded((-np.log1p(-(inputs.uniforms(200) ** (1 / 20))) / 5) ** 2)
    return lives if extreme == "max" else 10 - lives


def _tail_test(statistic: str, extreme: str, k: int) -> Check:
    options: dict[str, Any] = {"k": k, "extreme": extreme, "shift": extreme == "min"}
    test = systems.extreme_value_test(_lifetimes(extreme), statistic=statistic, **options)
    return checks.tail_test(test)


def _tail_index(method: str, extreme: str, k: int) -> Check:
    options: dict[str, Any] = {"k": k, "extreme": extreme, "shift": extreme == "min"}
    index = systems.extreme_value_index(_lifetimes(extreme), method=method, **options)
    return checks.tail_index(index)


def cases() -> Cases:
    """Each case with its name."""
    yield "system/nested", partial(_exact, _nested)
    for layout in ("series", "parallel"):
        yield f"system/{layout}", partial(_exact, _flat, layout)
    for layout in _LAYOUTS:
        for family, n, l in _REGULAR:
            yield f"system/{layout}/{family}", partial(_exact, _regular, layout, family, n, l)
        yield f"system/{layout}/groups", partial(_exact, _mixed, layout)
        yield f"system/{layout}/dominance", partial(_dominance, layout)
        yield f"system/{layout}/condition", partial(_condition, layout)
        builds = {"regular": partial(_regular, layout, "weibull", 1000, 2000)}
        builds["groups"] = partial(_mixed, layout)
        for (kind, build), model, constants in product(builds.items(), _MODELS, _CONSTANTS):
            yield (
                f"limit/{layout}/{kind}/{model}/{constants}",
                partial(_limit, build, model, constants),
            )
    yield "system/parallel_series/redundancy", partial(_redundancy, l=12)
    yield "system/series_parallel/redundancy", partial(_redundancy, n=500)
    for family, extreme in product(("bs", "weibull", "pareto", "gpd", "beta"), ("max", "min")):
        yield f"attraction/{family}/{extreme}", partial(_attraction, family, extreme)
    for extreme, k in product(("max", "min"), (20, 40)):
        for statistic in ("e", "t"):
            yield f"tail/{statistic}/{extreme}/{k}", partial(_tail_test, statistic, extreme, k)
        for method in ("moment", "mle"):
            yield f"tail/{method}/{extreme}/{k}", partial(_tail_index, method, extreme, k)
    yield "tail/laio", partial(checks.laio_transform, [0.15, 0.3, 0.76, 1.5, 3.0])
