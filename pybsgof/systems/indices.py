"""Extreme value indices: from a table where they are known, and otherwise estimated."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from pybsgof import distributions as laws
from pybsgof.checks import is_number
from pybsgof.distributions.base import Distribution
from pybsgof.distributions.birnbaum_saunders import GeneralizedBS
from pybsgof.distributions.registry import FAMILIES
from pybsgof.distributions.scipy_law import ScipyLaw
from pybsgof.errors import DataError, EstimationError, ignoring
from pybsgof.syntax import option
from pybsgof.systems.algebra import Tails, time_at_variate

EXTREMES = {"max": "maxima", "min": "minima"}
OPPOSITE = {"max": "min", "min": "max"}

Indices = tuple[float, float]
"""The index for minima, and the index for maxima."""

_BUILT_IN: dict[type, Callable[[Any], Indices]] = {
    laws.Beta: lambda law: (-1 / law.a, -1 / law.b),
    laws.Exponential: lambda law: (-1, 0),
    laws.Gamma: lambda law: (-1 / law.shape, 0),
    laws.GeneralizedExponential: lambda law: (-1 / law.shape, 0),
    laws.GeneralizedPareto: lambda law: (-1, law.shape),
    laws.GeneralizedParetoMin: lambda law: (law.shape, -1),
    laws.GEV: lambda law: (0, law.shape),
    laws.GEVMin: lambda law: (law.shape, 0),
    laws.Gumbel: lambda law: (0, 0),
    laws.GumbelMin: lambda law: (0, 0),
    laws.HalfNormal: lambda law: (-1, 0),
    laws.InverseGaussian: lambda law: (0, 0),
    laws.InverseLindley: lambda law: (0, 1),
    laws.InversePowerLindley: lambda law: (0, 1 / law.alpha),
    laws.Lindley: lambda law: (-1, 0),
    laws.LogLogistic: lambda law: (-1 / law.shape, 1 / law.shape),
    laws.Lognormal: lambda law: (0, 0),
    laws.Normal: lambda law: (0, 0),
    laws.Pareto: lambda law: (-1, 1 / law.shape),
    laws.PowerLindley: lambda law: (-1 / law.alpha, 0),
    laws.SinhNormal: lambda law: (0, 0),
    laws.SinhT: lambda law: (0, 0),
    laws.Weibull: lambda law: (-1 / law.shape, 0),
}
_BUILT_IN |= {f: lambda law: (0, 0) for name, f in FAMILIES.items() if name.startswith("log_bs")}
_BUILT_IN |= {
    family: lambda law: (-1 / law.tail_indices()[1], 1 / law.tail_indices()[1])
    for family in FAMILIES.values()
    if issubclass(family, GeneralizedBS)
}

_SCIPY: dict[str, Callable[..., Indices]] = {
    "beta": lambda a, b: (-1 / a, -1 / b),
    "burr12": lambda c, d: (-1 / c, 1 / (c * d)),
    "cauchy": lambda: (1, 1),
    "chi2": lambda df: (-2 / df, 0),
    "expon": lambda: (-1, 0),
    "exponweib": lambda a, c: (-1 / (a * c), 0),
    "f": lambda dfn, dfd: (-2 / dfn, 2 / dfd),
    "fatiguelife": lambda c: (0, 0),
    "fisk": lambda c: (-1 / c, 1 / c),
    "gamma": lambda a: (-1 / a, 0),
    "genextreme": lambda c: (0, -c),
    "genpareto": lambda c: (-1, c),
    "gompertz": lambda c: (-1, 0),
    "gumbel_l": lambda: (0, 0),
    "gumbel_r": lambda: (0, 0),
    "halfcauchy": lambda: (-1, 1),
    "halfnorm": lambda: (-1, 0),
    "invgamma": lambda a: (0, 1 / a),
    "invgauss": lambda mu: (0, 0),
    "invweibull": lambda c: (0, 1 / c),
    "laplace": lambda: (0, 0),
    "levy": lambda: (0, 2),
    "logistic": lambda: (0, 0),
    "lognorm": lambda s: (0, 0),
    "lomax": lambda c: (-1, 1 / c),
    "norm": lambda: (0, 0),
    "pareto": lambda b: (-1, 1 / b),
    "rayleigh": lambda: (-0.5, 0),
    "t": lambda df: (1 / df, 1 / df),
    "uniform": lambda: (-1, -1),
    "weibull_max": lambda c: (0, -1 / c),
    "weibull_min": lambda c: (-1 / c, 0),
}

# Distributions by our class or by SciPy's name.
_STABLE: dict[str, set[Any]] = {
    "min": {laws.Exponential, laws.GEVMin, laws.GumbelMin, laws.Weibull}
    | {"expon", "gumbel_l", "rayleigh", "weibull_min"},
    "max": {laws.GEV, laws.Gumbel, "genextreme", "gumbel_r", "invweibull", "weibull_max"},
}
_PARETO_TAIL: dict[str, set[Any]] = {
    "min": {laws.GeneralizedParetoMin, "uniform"},
    "max": {laws.GeneralizedPareto, "genpareto", "uniform"},
}

_DEPTHS = (400, 200, 100, 48, 24, 12, 6)


class TailIndex(NamedTuple):
    """An extreme value index, and whether it is "known", "given" or "estimated"."""

    gamma: float
    source: str
    notes: tuple[str, ...] = ()


def _key(law: Distribution) -> type | str:
    return law.frozen.dist.name if isinstance(law, ScipyLaw) else type(law)


def known_indices(law: Distribution) -> Indices | None:
    """Both indices, if they follow from the distribution's family."""
    if type(law) in _BUILT_IN:
        return _BUILT_IN[type(law)](law)
    if isinstance(law, ScipyLaw) and law.frozen.dist.name in _SCIPY:
        frozen = law.frozen
        names = (frozen.dist.shapes or "").replace(",", " ").split()
        values = dict(zip(names, frozen.args, strict=False)) | frozen.kwds
        return _SCIPY[frozen.dist.name](*(values[name] for name in names))
    return getattr(law, "_indices", None)  # A system derives its own from its parts.


def _known_index(law: Distribution, extreme: str) -> float | None:
    indices = known_indices(law)
    return None if indices is None else float(indices[extreme == "max"]) + 0.0


def is_stable(law: Distribution, extreme: str, gamma: float) -> bool:
    """Whether the distribution is itself the GEV distribution of shape `gamma` for this extreme."""
    known = _known_index(law, extreme)
    return _key(law) in _STABLE[extreme] and known is not None and math.isclose(known, gamma)


def has_pareto_tail(law: Distribution, extreme: str) -> bool:
    """Whether the distribution is the uniform or the generalized Pareto one for this extreme."""
    return _key(law) in _PARETO_TAIL[extreme]


def moment_orders(law: Distribution) -> tuple[float, float]:
    """The orders from which the moments are infinite, in the left and the right tail."""
    indices = known_indices(law)
    if indices is None or not isinstance(law, ScipyLaw):
        left, right = law.tail_indices()
    else:
        left, right = (1 / gamma if gamma > 0 else math.inf for gamma in indices)
    return float(left), float(right)


def tail_index(law: Distribution, extreme: str, gamma: float | None = None) -> TailIndex:
    """The given index, else the known one, else an estimate."""
    known = _known_index(law, extreme)
    if gamma is None:
        return _estimate(law, extreme) if known is None else TailIndex(known, "known")
    if not is_number(gamma):
        raise DataError(f"gamma must be a finite number; got {gamma!r}.")
    if known is None or math.isclose(gamma, known, rel_tol=1e-3):
        return TailIndex(float(gamma), "given")
    note = (
        f"gamma is given as {gamma:g}, but this distribution's index for {EXTREMES[extreme]} is "
        f"{known:g}."
    )
    return TailIndex(float(gamma), "given", (note,))


def _local_shapes(law: Distribution, extreme: str, depth: float) -> Any:
    """v''/v' at a quarter, a half and all of the depth, or None if the quantiles are unsound."""
    y = depth * np.array([[0.25], [0.5], [1]]) + [-1, 0, 1]
    with np.errstate(all="ignore"), ignoring(RuntimeWarning):  # SciPy warns far in a tail.
        time = time_at_variate(law, y, extreme)
        reached = -Tails(*law.logcdf_and_logsf(time)).loglog(series=extreme == "min")
        steps = np.diff(time)
        shapes = np.log(steps[:, 1] / steps[:, 0])
    sound = np.allclose(reached, y, rtol=0, atol=1e-6) and np.isfinite(shapes).all()
    return shapes if sound else None


def _estimate(law: Distribution, extreme: str) -> TailIndex:
    """Extrapolate the local shape from the farthest quantiles that the distribution can compute."""
    for depth in _DEPTHS:
        shapes = _local_shapes(law, extreme, depth)
        if shapes is not None:
            break
    else:
        raise EstimationError(
            f"The extreme quantiles of {law!r} are too inaccurate to estimate its extreme value "
            f"index. Give the index with {option('gamma')}."
        )
    first, second = np.diff(shapes)
    # Aitken's extrapolation is exact for a shape that settles like a power of the depth.
    correction = second**2 / (first - second) if abs(second) < 0.9 * abs(first) else 0.0
    gamma = float(shapes[-1] + correction)
    doubt = max(abs(correction), abs(second), 1e-5)
    note = (
        f"The index {gamma:.4g} is estimated from quantiles out to a tail probability of "
        f"{math.exp(-depth):.0e}, and is uncertain by about {doubt:.1g}. This does not prove that "
        f"a limit exists. If you know the index, give it with {option('gamma')}."
    )
    if abs(gamma) <= doubt:
        return TailIndex(0.0, "estimated", (note, "The index is taken to be 0."))
    return TailIndex(gamma, "estimated", (note,))
