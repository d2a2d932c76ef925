"""The cases of distributions, fits, intervals, curves and goodness-of-fit tests."""

from functools import partial
from itertools import cycle, product
from typing import Any

import numpy as np

from pybsgof import datasets
from pybsgof.errors import CalibrationWarning, ignoring
from pybsgof.estimation import Fit, fit
from pybsgof.goodness import gof
from pybsgof.r.cases import inputs
from pybsgof.r.cases.inputs import DESIGNS, LAWS, NO_SIMULATION, RIGHT_CENSORED, Cases
from pybsgof.r.checks import describe, fits
from pybsgof.r.checks.base import Check
from pybsgof.r.checks.limits import Intervals
from pybsgof.samples import Sample, kaplan_meier, nelson_aalen, turnbull

_DISTANCES = ("cvm", "ks", "ad", "adr", "adl", "ad2r", "ad2l", "ad2")
_BS_METHODS = ("modified_moments", "bias_corrected_moments", "bias_corrected_mle")
_PLANNED = ("complete", "type2", "progressive")
_ANY_DESIGN = (
    "ad",
    "cvm",
    "ks",
    "kuiper",
    "martingale",
    "ad_truncated",
    "cvm_truncated",
    "nelson_aalen",
)
_COMPLETE_ONLY = ("chen_balakrishnan", "chen_balakrishnan_cvm", "correlation")
_STATISTICS = {
    "complete": ("kl", "kl_park", *_ANY_DESIGN, *_COMPLETE_ONLY),
    "type2": ("kl", "kl_park", *_ANY_DESIGN),
    "progressive": ("kl", *_ANY_DESIGN),
    "type1": _ANY_DESIGN,
    "random": _ANY_DESIGN,
    "counts": _ANY_DESIGN,
}
_DATA_SETS = {
    "aluminium_21kpsi": "bs",
    "aluminium_31kpsi": "bs",
    "insulating_fluid": "bs",
    "wood_beams": "bs",
    "lindley_glass_fibres": "inverse_power_lindley",
    "pareto_failure_times": "pareto",
    "pareto_business_lifetimes": "pareto",
    "pareto_wages": "pareto",
}


def _fitted(family: str, design: str, method: str = "mle", **fixed: float) -> Fit:
    held = inputs.held(family) | fixed
    return fit(inputs.sample(family, design), family, method=method, fixed=held)


def _law(family: str) -> Check:
    return fits.law(inputs.law(family))


def _fit(family: str, design: str, method: str = "mle", size: int = 0, **fixed: float) -> Check:
    simulation = inputs.simulation(f"{family}/{method}", size)
    return fits.fit(_fitted(family, design, method, **fixed), simulation)


def _limited_fit(family: str, design: str) -> Check:
    """Forty more units are still running when the last of the others is seen."""
    seen = inputs.sample(
        family.removeprefix("limited_"), "complete" if design == "type1" else design
    )
    rows = describe.limits(seen)
    more = {"left": 1.5 * rows["left"].max(), "right": np.inf, "count": 40}
    sample = Sample.interval(**{key: np.append(rows[key], more[key]) for key in rows})
    return fits.fit(fit(sample, family), NO_SIMULATION)


def _held_fit(method: str) -> Check:
    return fits.fit(_fitted("bs", "complete", method, **LAWS["bs"]), NO_SIMULATION)


def _data_set_fit(name: str, method: str = "mle") -> Check:
    return fits.fit(fit(datasets.load(name), _DATA_SETS[name], method=method), NO_SIMULATION)


def _information(family: str, design: str, kind: str) -> Check:
    return fits.information(_fitted(family, design), kind)


def _intervals(family: str, design: str, method: str, **fixed: float) -> Check:
    time = fits.rounded(inputs.law(family).ppf(0.3))[0]
    level, size = (0.8, 300) if method == "bootstrap" else (0.95, 0)
    simulation = inputs.simulation(f"{family}/{design}", size)
    result = _fitted(family, design, "mle", **fixed)
    how: dict[str, Any] = {"level": level, "method": method, "rng": simulation.seed}
    how["n_resamples"] = inputs.OUR_RESAMPLES
    tables = result.confint(**how), result.quantile(0.1, **how), result.reliability(time, **how)
    check = fits.intervals(result, Intervals(level, inputs.OUR_RESAMPLES, *tables), simulation)
    check.arguments["packages"] = True
    return check


def _curve(estimator: Any, design: str) -> Check:
    return fits.curve(estimator(inputs.sample("bs", design, 10.0), level=0.9))


def _test(name: str, data: Any, family: Any, size: int, **options: Any) -> Check:
    """A test whose p-values R simulates from `size` samples, if that is not 0."""
    simulation = inputs.simulation(name, size)
    with ignoring(CalibrationWarning):
        result = gof(data, family, n_resamples=4 * size or 1, rng=simulation.seed, **options)
    return fits.gof(result, simulation)


def _gof(
    name: str, family: str, design: str, size: int, step: float | None = None, **options: Any
) -> tuple[str, inputs.Case]:
    options = {"statistic": _STATISTICS[design], "fixed": inputs.held(family)} | options
    return name, lambda: _test(name, inputs.sample(family, design, step), family, size, **options)


def _data_set_test(name: str, size: int, **options: Any) -> Check:
    return _test(name, datasets.load(name), _DATA_SETS[name], size, **options)


def _fit_cases() -> Cases:
    for family in (*LAWS, "weibull3", "lognormal3", "bs3"):
        yield f"law/{family}", partial(_law, family)
    for family, design in product(LAWS, DESIGNS):
        yield f"fit/{family}/mle/{design}", partial(_fit, family, design)
    for family in ("bs", "weibull", "pareto"):
        yield f"fit/{family}/mle/counts", partial(_fit, family, "counts")
    yield "fit/bs/mle/fixed_alpha", partial(_fit, "bs", "type2", alpha=0.5)
    yield "fit/bs_t/mle/fixed_df", partial(_fit, "bs_t", "random", df=4)
    yield "fit/pareto/mle/fixed_scale", partial(_fit, "pareto", "type2", scale=10)
    by_all = ("bs", "weibull", "inverse_power_lindley", "gev")
    by_one = zip((family for family in LAWS if family not in by_all), cycle(_DISTANCES))
    for family, method in [*product(by_all, _DISTANCES), *by_one]:
        yield f"fit/{family}/{method}/complete", partial(_fit, family, "complete", method)
    for method in _DISTANCES:
        yield f"fit/bs/{method}/all_fixed", partial(_held_fit, method)
        name = "lindley_glass_fibres"
        yield f"fit/inverse_power_lindley/{method}/{name}", partial(_data_set_fit, name, method)
    yield "fit/weibull/ad/bootstrap_errors", partial(_fit, "weibull", "complete", "ad", 200)
    for family, design in product(("weibull", "bs"), RIGHT_CENSORED):
        yield f"fit/{family}/mps/{design}", partial(_fit, family, design, "mps")
    yield "fit/bs/mps/aluminium_31kpsi", partial(_data_set_fit, "aluminium_31kpsi", "mps")
    for family, design in product(("weibull3", "lognormal3", "bs3"), DESIGNS):
        yield f"fit/{family}/mle/{design}", partial(_fit, family, design)
    yield "fit/weibull3/mps/complete", partial(_fit, "weibull3", "complete", "mps")
    for family, design in product(("limited_weibull", "limited_lognormal"), ("type1", "interval")):
        yield f"fit/{family}/mle/{design}", partial(_limited_fit, family, design)
    for method in _BS_METHODS:
        yield f"fit/bs/{method}/complete", partial(_fit, "bs", "complete", method)
    for design in _PLANNED:
        method = "bias_corrected_mle"
        yield f"fit/pareto/{method}/{design}", partial(_fit, "pareto", design, method)
    for name, family in _DATA_SETS.items():
        yield f"fit/{family}/mle/{name}", partial(_data_set_fit, name)


def _uncertainty_cases() -> Cases:
    for family, design in product(("bs", "weibull"), RIGHT_CENSORED):
        yield (
            f"information/{family}/expected/{design}",
            partial(_information, family, design, "expected"),
        )
    for family in ("inverse_power_lindley", "gev", "bs_cauchy", "gamma"):
        yield (
            f"information/{family}/expected/complete",
            partial(_information, family, "complete", "expected"),
        )
    for design in DESIGNS:
        yield f"information/bs/observed/{design}", partial(_information, "bs", design, "observed")
    chosen = [
        *product(("bs", "weibull"), DESIGNS, ("wald", "profile")),
        *product(("gev", "lognormal", "exponential"), ["type2"], ("wald", "profile")),
        *product(["weibull"], DESIGNS, ["bootstrap"]),
        *product(["pareto"], RIGHT_CENSORED, ["exact"]),
        *product(("bs", "pareto"), ["complete"], ["bootstrap"]),
        *product(("bs_t", "bs_laplace", "pareto"), ["type2"], ["profile"]),
    ]
    for family, design, method in chosen:
        yield f"interval/{family}/{method}/{design}", partial(_intervals, family, design, method)
    for design in RIGHT_CENSORED:
        held = partial(_intervals, "pareto", design, "exact", shape=2.5)
        yield f"interval/pareto/exact/{design}_fixed_shape", held
    for estimator, design in product((kaplan_meier, nelson_aalen), (*RIGHT_CENSORED, "counts")):
        yield f"curve/{estimator.__name__}/{design}", partial(_curve, estimator, design)


def _gof_cases() -> Cases:
    for family in LAWS:
        yield _gof(f"gof/{family}/statistics", family, "complete", 0)
    for design in RIGHT_CENSORED:
        yield _gof(f"gof/bs/{design}", "bs", design, 1999 if design == "complete" else 499)
        yield _gof(f"gof/bs/rounded_{design}", "bs", design, 299, step=20.0)
        size = 199 if design == "type2" else 0
        yield _gof(f"gof/bs/coarse_{design}", "bs", design, size, step=50.0)
        yield _gof(f"gof/pareto/{design}", "pareto", design, 499)
    yield _gof("gof/bs/counts", "bs", "counts", 0, resolution=0)
    yield _gof("gof/bs/window", "bs", "complete", 999, statistic="kl", window=9)
    yield _gof("gof/bs/known_estimates", "bs", "complete", 999, refit=False)
    yield _gof("gof/bs/modified_moments", "bs", "complete", 999, method="modified_moments")
    yield _gof("gof/bs/specified_complete", "bs", "complete", 999, fixed=LAWS["bs"])
    yield _gof("gof/bs/specified_random", "bs", "random", 599, fixed=LAWS["bs"])
    yield _gof("gof/weibull/ad_fit", "weibull", "complete", 399, method="ad")
    yield _gof("gof/exponential/type2", "exponential", "type2", 599)
    for family in ("gumbel", "gumbel_min"):
        yield _gof(f"gof/{family}/laio", family, "complete", 399, statistic="laio")
    yield _gof("gof/gumbel/rounded_laio", "gumbel", "complete", 299, step=2.0, statistic="laio")
    for name, family in _DATA_SETS.items():
        yield f"gof/{family}/{name}", partial(_data_set_test, name, 399)
    textbook = partial(_data_set_test, "aluminium_31kpsi", 0, resolution=0)
    yield "gof/bs/textbook", partial(textbook, statistic=_STATISTICS["complete"])


def _inspection_cases() -> Cases:
    for name in inputs.FIELD_DESIGNS:
        size = 0 if name.startswith("entry") else 299
        statistic = ["ad", "cvm", "ks", "kuiper"]
        if name.startswith(("hybrid", "entry_exact")):
            statistic = [*_ANY_DESIGN] if size else [*statistic, "martingale"]
        yield f"gof/weibull/{name}", partial(_field_test, name, size, statistic)
    for name in ("common", "single", "irregular"):
        yield f"curve/turnbull/{name}", partial(_turnbull, name)
    for design in ("complete", "type1"):
        yield _gof(f"gof/bs/cells_{design}", "bs", design, 199, step=50.0, statistic="combined")


def _field_test(name: str, size: int, statistic: Any) -> Check:
    return _test(name, inputs.field_sample(name), "weibull", size, statistic=statistic)


def _turnbull(name: str) -> Check:
    return fits.interval_curve(turnbull(inputs.field_sample(name)))


def cases() -> Cases:
    """Each case with its name."""
    yield from _fit_cases()
    yield from _uncertainty_cases()
    yield from _gof_cases()
    yield from _inspection_cases()
