"""The functions that a formula can call. Each takes its `State` and then the user's arguments."""

from collections.abc import Callable
from functools import partial, reduce
from typing import Any

import numpy as np
import pandas as pd

from pybsgof.errors import DataError
from pybsgof.numerics import Array
from pybsgof.regression.formulas.columns import listing
from pybsgof.regression.formulas.language import CONTRASTS
from pybsgof.regression.formulas.values import (
    Basis,
    Factor,
    State,
    Undefined,
    categories,
    constants,
    level_position,
    missing,
    numeric,
    plain,
    present,
    same,
    truth,
)
from pybsgof.syntax import option

_ELEMENTWISE: dict[str, Any] = {
    name: getattr(np, name)
    for name in [
        "log2",
        "log10",
        "log1p",
        "exp",
        "expm1",
        "sqrt",
        "abs",
        "sin",
        "cos",
        "tan",
        "floor",
    ]
} | {"ceiling": np.ceil, "as.numeric": np.asarray}
_MAX_BASIS = 100
_MAX_BASIS_CELLS = 5 * 10**7


def _elementwise(function: Callable[[Array], Array], state: State, x: Any) -> Array:
    return function(numeric(x))


def _log(state: State, x: Any, base: Any = None) -> Array:
    if base is None:
        return np.log(numeric(x))
    exact = {2: np.log2, 10: np.log10}.get(plain(numeric(base)))
    return exact(numeric(x)) if exact else np.log(numeric(x)) / np.log(numeric(base))


def _extreme(choose: Callable[..., Array], state: State, x: Any, *others: Any) -> Array:
    return reduce(choose, map(numeric, others), numeric(x))


def _summary(function: Callable[[Array], Any], state: State, x: Any) -> Any:
    """A mean or the like. That of the data also serves new units."""
    return state["value"] if state else state.setdefault("value", function(_each(numeric(x))))


def _ifelse(state: State, test: Any, yes: Any, no: Any) -> Any:
    if isinstance(yes, str) and isinstance(no, str):
        return categories(pd.Series(np.where(_each(truth(test)), yes, no)), state)
    chosen = np.where(_each(truth(test)), numeric(yes), numeric(no))
    return chosen.astype(bool) if yes.dtype == no.dtype == bool else chosen


def _each(values: Array) -> Array:
    if not values.ndim:
        raise Undefined("must have one value for each row")
    return values


def _scale(state: State, x: Any, center: Any = True, scale: Any = True, ddof: Any = 1) -> Array:
    x, center, scale = _each(numeric(x)), plain(center), plain(scale)
    x = x - state.setdefault("center", x.mean() if center is True else float(center))
    spread = np.sqrt(x @ x / (x.size - plain(ddof))) if scale is True else scale
    return np.asarray(x / state.setdefault("scale", 1.0 if scale is False else float(spread)))


def _factor(
    state: State, x: Any, levels: Any = None, labels: Any = None, ordered: Any = None
) -> Factor:
    if levels is not None and type(levels) is not tuple and callable(levels):
        return _coded(state, x, levels)
    if not isinstance(x, Factor):
        x = categories(pd.Series(present(x) if np.ndim(x) else _each(numeric(x))), state)
    if levels is not None:
        x = _in_order(x, plain(constants(levels)), labels)
    elif labels is not None:
        x = _in_order(x, list(x.levels), labels)
    if ordered is None:
        return x
    ordered = bool(plain(truth(ordered)))
    return x._replace(ordered=ordered, contrast=_contrast("contr.poly", {}) if ordered else None)


def _in_order(x: Factor, levels: list[Any], labels: Any) -> Factor:
    """Put the levels in the order given, and leave out those that no unit has."""
    names = None if labels is None else plain(constants(labels))
    if any(len(set(given)) != len(levels) for given in (levels, names or levels)):
        raise Undefined("needs different levels, and one label for each")
    if unlisted := [own for own in x.levels if not any(same(own, level) for level in levels)]:
        raise Undefined(f"does not list {listing(unlisted)} among its levels")
    positions = [level_position(tuple(levels), own) for own in x.levels]
    order = np.argsort(positions)
    shown = [names[positions[i]] if names else x.levels[i] for i in order]
    return x._replace(codes=np.append(np.argsort(order), -1)[x.codes], levels=tuple(shown))


def _relevel(state: State, x: Any, ref: Any) -> Factor:
    if not isinstance(x, Factor) or x.ordered:
        raise Undefined("needs categories without an order, as in relevel(factor(x), ref='b')")
    ref = plain(ref)
    numbered = isinstance(ref, int) and 1 <= ref <= len(x.levels)
    if not (numbered or isinstance(ref, str)):
        raise Undefined("needs the name of a level in quotes, or its position from 1")
    first = x.levels[ref - 1 if numbered else level_position(x.levels, ref)]
    return _in_order(x, [first, *(level for level in x.levels if level != first)], None)


def _coded(state: State, x: Any, contrasts: Any = None, *, levels: Any = None) -> Factor:
    """C(): categories, with the contrasts that code them."""
    factor = _factor(state, x, None if levels is None else constants(levels))
    if contrasts is None:
        return factor
    if type(contrasts) is tuple:
        contrasts = partial(_contrast, "custom", {}, contrasts)
    if not callable(contrasts):
        raise Undefined(f"needs one of the contrasts {', '.join(CONTRASTS)}")
    return factor._replace(contrast=contrasts(levels=factor.levels))


def _contrast(name: str, state: State, *given: Any, levels: Any = (), **options: Any) -> Any:
    from formulaic.transforms.contrasts import ContrastsRegistry

    arguments, options = list(map(plain, given)), {k: plain(v) for k, v in options.items()}
    if name not in ("Treatment", "contr.treatment"):
        return getattr(ContrastsRegistry, name.removeprefix("contr."))(*arguments, **options)
    bases = arguments + [options.pop(key) for key in ("base", "reference") if key in options]
    if options or len(bases) > 1:
        raise Undefined("takes one reference level, as in C(alloy, Treatment('B'))")
    return ContrastsRegistry.treatment(levels[level_position(levels, *bases) if bases else 0])


def _chosen_contrast(name: str, state: State, *given: Any, **options: Any) -> Callable[..., Any]:
    """Contrasts are built when C() knows the levels."""
    return partial(_contrast, name, state, *given, **options)


def _basis(name: str, state: State, x: Any, *given: Any, **options: Any) -> Basis:
    """A polynomial or a spline, by formulaic's transforms, which keep their knots in `state`."""
    from formulaic.transforms import TRANSFORMS

    x = _each(numeric(x))
    if not np.isfinite(x).all():
        raise Undefined("is not finite{rows}", ~np.isfinite(x))
    order = {
        "poly": ("degree", "raw"),
        "bs": ("df", "knots", "degree", "intercept"),
        "cr": ("df", "knots"),
    }
    names = [*order[name][: len(given)], *options]
    if len(given) > len(order[name]) or len(set(names)) < len(names) or "_state" in names:
        raise Undefined(f"takes one column and then {', '.join(order[name])}; name other arguments")
    options = dict(zip(names, map(plain, (*given, *options.values())), strict=True))
    options = _in_formulaic_terms(options)
    if not state:
        _check_basis(name, x, options)
    found = TRANSFORMS[name](x, **options, _state=state.setdefault("transform", {}))
    if name == "poly":
        matrix = np.asarray(getattr(found, "__wrapped__", found))
        first = 0 if options.get("raw") else 1
        return Basis(matrix, tuple(f"[{j + first}]" for j in range(matrix.shape[1])))
    whole = options.get("include_intercept") if name == "bs" else "constraints" not in options
    matrix = np.column_stack(list(found.values()))
    return Basis(matrix, tuple(f"[{key}]" for key in found), bool(whole))


def _in_formulaic_terms(options: dict[str, Any]) -> dict[str, Any]:
    if "intercept" in options:
        options["include_intercept"] = options.pop("intercept")
    if "Boundary.knots" in options:
        options["lower_bound"], options["upper_bound"] = sorted(options.pop("Boundary.knots"))
    if "knots" in options:
        options["knots"] = sorted(np.ravel(options["knots"]).tolist())
    return options


def _check_basis(name: str, x: Array, options: dict[str, Any]) -> None:
    sizes = [options[key] for key in ("df", "degree") if key in options]
    if not all(type(size) is int and size >= (name != "bs") for size in sizes):
        raise Undefined("needs positive whole numbers for its degree and df")
    if not isinstance(options.get("raw", False), bool):
        raise Undefined("takes one column, its degree, and TRUE or FALSE for raw")
    size, distinct = max([*sizes, len(options.get("knots", ())), 1]), np.unique(x).size
    most = min(distinct - (name == "poly"), _MAX_BASIS, _MAX_BASIS_CELLS // x.size)
    if size > most:
        raise Undefined(
            f"asks for {size:,} columns, but at most {most} are possible with {distinct:,} "
            "different values. Lower its degree or df"
        )


FUNCTIONS: dict[str, Callable[..., Any]] = {
    "I": lambda state, x: x,
    "log": _log,
    **{name: partial(_elementwise, function) for name, function in _ELEMENTWISE.items()},
    "pmin": partial(_extreme, np.minimum),
    "pmax": partial(_extreme, np.maximum),
    "ifelse": _ifelse,
    "is.na": lambda state, x: missing(x),
    "c": lambda state, *items: constants(*items),
    **{name: partial(_summary, getattr(np, name)) for name in ("mean", "median", "min", "max")},
    "sd": partial(_summary, partial(np.std, ddof=1)),
    "center": lambda state, x: _scale(state, x, scale=False),
    "scale": _scale,
    "C": _coded,
    "factor": _factor,
    "as.factor": _factor,
    "ordered": partial(_factor, ordered=np.True_),
    "relevel": _relevel,
    **{name: partial(_basis, name) for name in ("poly", "bs", "cr")},
    **{name: partial(_chosen_contrast, name) for name in CONTRASTS},
}
TAKE_LABELS = ("C", "factor", "as.factor", "ordered")
"""The functions that take a column as it is written, even if it holds numbers."""


def function(name: str) -> Callable[..., Any]:
    """The function of that name. A missing one is never matched to one that means another thing."""
    if name in FUNCTIONS:
        return FUNCTIONS[name]
    if name == "strata":
        raise DataError(
            "strata() is not offered. To give each group its own shape, as strata(g) does in R's "
            f"survreg, use {option('formulas', {'shape': '~ C(g)'})}."
        )
    if name in ("offset", "Surv"):
        place = "a term of the right side" if name == "offset" else "the whole left side"
        raise DataError(f"{name}() must be {place} of a formula.")
    offered = [*(known for known in FUNCTIONS if known not in CONTRASTS), "offset", "Surv"]
    typed = [known for known in offered if sorted(known.lower()) == sorted(name.lower())]
    hint = f" Did you mean {typed[0]!r}?" if typed else ""
    raise DataError(
        f"Unknown function {name!r}.{hint} Formulas do not offer it, so compute it as a column "
        f"first. They offer: {', '.join(offered)}."
    )
