"""The estimation methods by name, and the `Estimator` that applies one to blocks."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from pybsgof.checks import choose
from pybsgof.distributions import BirnbaumSaunders, Family, Pareto
from pybsgof.distributions.birnbaum_saunders import GeneralizedBS
from pybsgof.distributions.family import Values
from pybsgof.distributions.registry import as_family
from pybsgof.distributions.scipy_law import as_law, is_distribution
from pybsgof.distributions.specified import family_of_one
from pybsgof.errors import DataError
from pybsgof.estimation.distances import DISTANCES
from pybsgof.estimation.likelihood import Likelihood
from pybsgof.estimation.minimum_ks import minimum_ks
from pybsgof.estimation.own_family import is_own
from pybsgof.estimation.parametrization import Parametrization
from pybsgof.estimation.search import minimise, minus_loglik, search
from pybsgof.estimation.spacings import maximum_spacings
from pybsgof.estimation.special import birnbaum_saunders, generalized_bs
from pybsgof.estimation.special.pareto import Pivots
from pybsgof.estimation.starts import Estimates
from pybsgof.estimation.threshold import at_a_pole, interior_maximum, is_scanned
from pybsgof.numerics import Array
from pybsgof.numerics.newton import Status
from pybsgof.samples.block import Block
from pybsgof.samples.designs import Design


def _closed(space: Parametrization, values: Values, rows: int) -> Estimates:
    columns = {key: np.full((rows, 1), values[key]) for key in space.free}
    status = np.full(rows, int(Status.CONVERGED))
    for key, item in space.free.items():
        status[~((columns[key] > item.above) & (columns[key] < np.inf))[:, 0]] = Status.UNDEFINED
    return Estimates(space.family._unchecked(columns | space.fixed), status)


def _search_likelihood(space: Parametrization, block: Any) -> Estimates:
    family = space.family
    both = issubclass(family, GeneralizedBS) and {"alpha", "beta"} <= space.free.keys()
    if both and type(block) is Block and family.is_regular(space.fixed):
        return generalized_bs.maximum_likelihood(space, block)
    found = search(minus_loglik, space, block)
    if family.endpoint in space.free and not issubclass(family, Pareto):
        found.status[at_a_pole(found.law, block)] = Status.UNDEFINED
    return found


def _maximum_likelihood(space: Parametrization, block: Any) -> Estimates:
    """The family's own solution, which needs exact times, and a search where it has none."""
    family, values = space.family, None
    if is_scanned(space):
        return interior_maximum(space, block, _maximum_likelihood)
    if type(block) is Block:
        values = _own_solution(family, block, space.fixed)
    if values is None:
        return _search_likelihood(space, block)
    found = _closed(space, values, len(block))
    columns = [getattr(found.law, key) for key in space.free]
    rows = np.flatnonzero(np.isnan(np.hstack(columns)).any(axis=-1))
    return found.redo(rows, space, lambda: _search_likelihood(space, block.rows(rows)))


def _own_solution(family: type[Family], block: Block, fixed: Values) -> Values | None:
    if family is BirnbaumSaunders and block.complete and not fixed:
        return birnbaum_saunders.maximum_likelihood(block.time)
    if _redefined(family):
        return None
    return family.closed_form_mle(block, fixed)


def _redefined(family: type[Family]) -> bool:
    """Whether a subclass has changed the distribution that its inherited solution was made for."""
    owner = next(base for base in family.__mro__ if "closed_form_mle" in vars(base))
    later = [base for base in family.__mro__ if is_own(base) and not issubclass(owner, base)]
    changed = any({"log_density", "log_survival"} & vars(base).keys() for base in later)
    added = bool(later) and family.parameters.keys() != vars(owner)["parameters"].keys()
    return not is_own(owner) and (changed or added)


def _distance_criterion(name: str, block: Block, law: Family) -> Array:
    value = DISTANCES[name](block.time, law)
    if name == "ks":
        return value
    value = value * ((6 if name == "cvm" else 1) / block.time.shape[-1])  # all of one size
    if not name.startswith("ad2"):
        return value
    # Far from the data these grow like 1 / tail probability, which Newton's method would crawl
    # down. Their log does not, and where they overflow it is about minus that probability's log.
    value = np.log1p(value)
    if np.isinf(value).any():
        first, last = law.logcdf(block.time[:, :1]), law.logsf(block.time[:, -1:])
        least = {"ad2l": first, "ad2r": last, "ad2": np.minimum(first, last)}[name]
        value = np.where(np.isinf(value), -least[..., 0], value)
    return value


def _minimum_distance(name: str, space: Parametrization, block: Block) -> Estimates:
    solver = partial(minimise, smooth=name != "ks")
    general = partial(search, partial(_distance_criterion, name), space, solver=solver, method=name)
    return minimum_ks(space, block, general) if name == "ks" else general(block)


def _modified_moments(space: Parametrization, block: Block) -> Estimates:
    return _closed(space, birnbaum_saunders.modified_moments(block.time), len(block))


def _corrected(
    estimator: Callable[[Array], Values], space: Parametrization, block: Block
) -> Estimates:
    if space.family is Pareto:
        return _closed(space, Pivots.of(block).unbiased(), len(block))
    values = birnbaum_saunders.correct_bias(estimator(block.time), block.time.shape[-1])
    return _closed(space, values, len(block))


def _always(space: Parametrization, design: Design) -> bool:
    return True


def _complete(space: Parametrization, design: Design) -> bool:
    return design._traits.complete and not design._traits.intervals


def _exact_times(space: Parametrization, design: Design) -> bool:
    return not design._traits.intervals and not design._traits.entry


def _complete_bs(space: Parametrization, design: Design) -> bool:
    return space.family is BirnbaumSaunders and not space.fixed and _complete(space, design)


def _correctable(space: Parametrization, design: Design) -> bool:
    pareto = space.family is Pareto and not space.fixed and design._traits.planned
    return pareto or _complete_bs(space, design)


@dataclass(frozen=True)
class Method:
    """A way to estimate, and where it has a meaning."""

    title: str
    fit: Callable[[Parametrization, Any], Estimates]
    applies: Callable[[Parametrization, Design], bool]
    needs: str


_DISTANCE_TITLES = {
    "cvm": "Cramer-von Mises",
    "ks": "Kolmogorov-Smirnov",
    "ad": "Anderson-Darling",
    "adr": "right-tail Anderson-Darling",
    "adl": "left-tail Anderson-Darling",
    "ad2r": "second-order right-tail Anderson-Darling",
    "ad2l": "second-order left-tail Anderson-Darling",
    "ad2": "second-order Anderson-Darling",
}
_COMPLETE_BS = "complete Birnbaum-Saunders data with no parameter fixed"

METHODS: dict[str, Method] = {
    "mle": Method("maximum likelihood", _maximum_likelihood, _always, ""),
    **{
        name: Method(
            f"minimum {title} distance",
            partial(_minimum_distance, name),
            _complete,
            "complete data",
        )
        for name, title in _DISTANCE_TITLES.items()
    },
    "mps": Method(
        "maximum product of spacings",
        maximum_spacings,
        _exact_times,
        "exact or right-censored times, with no late entry",
    ),
    "modified_moments": Method("modified moments", _modified_moments, _complete_bs, _COMPLETE_BS),
    "bias_corrected_moments": Method(
        "bias-corrected modified moments",
        partial(_corrected, birnbaum_saunders.modified_moments),
        _complete_bs,
        _COMPLETE_BS,
    ),
    "bias_corrected_mle": Method(
        "bias-corrected maximum likelihood",
        partial(_corrected, birnbaum_saunders.maximum_likelihood),
        _correctable,
        f"{_COMPLETE_BS}, or Pareto data with a planned number of failures",
    ),
}


def _held_values(family: type[Family], fixed: Any) -> Values:
    fixed = fixed.to_dict() if isinstance(fixed, pd.Series) else fixed
    if not isinstance(fixed, Mapping | None):
        raise DataError(f"fixed must map parameters to values, such as {{'df': 4}}; got {fixed!r}.")
    values = {key: item.default for key, item in family.parameters.items() if item.constant}
    for spelled, value in (fixed or {}).items():
        key = choose(spelled, family.parameters, f"parameter of the {family.title} distribution")
        values[key] = family.parameters[key].check(key, value)
        if np.ndim(value):
            raise DataError(f"The fixed value of {key} must be one number; got {value!r}.")
    return {key: np.float64(value) for key, value in values.items()}


@dataclass(frozen=True)
class Estimator:
    """A family, a method and the parameters held: all that it takes to fit a block."""

    space: Parametrization
    method: str
    least: int | None = None
    """The different failure times that a sample needs, if fewer than there are parameters."""

    @classmethod
    def of(cls, family: Any, method: str = "mle", fixed: Any = None) -> "Estimator":
        """Check a user's choices. A distribution in place of a family is held fixed."""
        if is_distribution(family):
            if isinstance(fixed, pd.Series) or fixed:
                raise DataError(
                    "A distribution already has its parameters; pass its family with fixed=."
                )
            law = as_law(family, "family")
            family, fixed = (
                (type(law), law.params) if isinstance(law, Family) else (family_of_one(law), {})
            )
        else:
            family = as_family(family)
        space = Parametrization(family, _held_values(family, fixed))
        method = choose(method, METHODS, "method")
        defect = family.likelihood_defect(space.fixed) if method == "mle" and space.free else None
        if defect:
            raise DataError(
                f"The {family.title} likelihood cannot be maximised: {defect}. For complete data "
                f"these methods work: {', '.join(DISTANCES)}."
            )
        return cls(space, method)

    def check_design(self, design: Design) -> None:
        """Refuse a design for which the method has no meaning, and list the methods that have."""
        if not METHODS[self.method].applies(self.space, design):
            usable = [name for name, item in METHODS.items() if item.applies(self.space, design)]
            raise DataError(
                f"Method {self.method!r} needs {METHODS[self.method].needs}. For the "
                f"{self.space.family.title} distribution and this design ({design}) use: "
                f"{', '.join(usable)}."
            )

    def likelihood(self, block: Any, space: Parametrization | None = None) -> Likelihood:
        """The likelihood of a block, in this estimator's coordinates or in `space`."""
        return Likelihood(space or self.space, block)

    def near(self, law: Any, *, local: bool = False) -> "Estimator":
        """The estimator for samples that are drawn from `law`, where a search may start.

        If `local`, the maximum nearest to `law` is enough.
        """
        return self

    def __call__(self, block: Any) -> Estimates:
        """Fit each sample. One with too few different failure times is `Status.UNDEFINED`."""
        space, least = self.space, self.least or len(self.space.free)
        if not space.free:
            return Estimates(space.family._unchecked(space.fixed), np.zeros(len(block), dtype=int))
        with np.errstate(all="ignore"):
            enough = np.broadcast_to(block.distinct_failures() >= least, len(block))
            if enough.all():
                return METHODS[self.method].fit(space, block)
            columns = {key: np.full((len(block), 1), np.nan) for key in space.free}
            status = np.full(len(block), int(Status.UNDEFINED))
            if enough.any():
                law, status[enough] = self(block.rows(np.flatnonzero(enough)))
                for key, column in columns.items():
                    column[enough] = getattr(law, key)
        return Estimates(space.family._unchecked(columns | space.fixed), status)
