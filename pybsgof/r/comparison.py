"""`compare`: a user's own result, recomputed in R."""

from collections.abc import Callable, Iterable
from typing import Any

import pandas as pd

from pybsgof import systems as system_types
from pybsgof.checks import whole_number
from pybsgof.distributions.family import Family
from pybsgof.errors import DataError
from pybsgof.estimation.result import Fit
from pybsgof.goodness.result import GofResult
from pybsgof.groups.parts import PartFits
from pybsgof.montecarlo.streams import Rng, resolve_seed
from pybsgof.r import unchecked
from pybsgof.r.checks import fits, formulas, regressions, systems
from pybsgof.r.checks.base import Check, Simulation, table_of
from pybsgof.r.errors import RError
from pybsgof.regression.goodness import RegressionGof
from pybsgof.regression.model import Regression
from pybsgof.regression.profile import ShapeProfile
from pybsgof.regression.ratio import LikelihoodRatioTest
from pybsgof.samples.curves import Curve
from pybsgof.samples.interval_curve import IntervalCurve

More = Callable[[Simulation], Iterable[Check]]
"""Checks of what was derived from a result, such as its intervals."""

RESAMPLES = 999
_LEAST_RESAMPLES, _MOST_RESAMPLES = 99, 100_000
_SIMULATED: dict[type, Callable[[Any, Simulation], Check]] = {
    Fit: fits.fit,
    GofResult: fits.gof,
    RegressionGof: regressions.gof,
    LikelihoodRatioTest: regressions.ratio_test,
}
_DIRECT: dict[type, Callable[[Any], Check]] = {
    Family: fits.law,
    Curve: fits.curve,
    IntervalCurve: fits.interval_curve,
    Regression: regressions.regression,
    ShapeProfile: regressions.profile,
    system_types.System: systems.system,
    system_types.SystemLife: systems.life,
    system_types.LimitModel: systems.limit,
    system_types.Dominance: systems.dominance,
    system_types.Redundancy: systems.redundancy,
    system_types.Attraction: systems.attraction,
    system_types.ThesisCondition: systems.condition,
    system_types.ExtremeValueTest: systems.tail_test,
    system_types.ExtremeValueIndex: systems.tail_index,
}


def _check_of(result: Any, simulation: Simulation) -> Check:
    """The check that suits a result."""
    for kind in type(result).__mro__:
        if kind in _SIMULATED:
            return _SIMULATED[kind](result, simulation)
        if kind in _DIRECT:
            return _DIRECT[kind](result)
    raise DataError(
        f"R cannot recompute a {type(result).__name__}. It takes a distribution, a fit, a test, "
        "a curve, a regression or its profile, a system, or a result of pybsgof.systems."
    )


def compare(result: Any, *, n_resamples: int = RESAMPLES, rng: Rng = None) -> pd.DataFrame:
    """Recompute a result in R, from its data and options alone, and show both.

    Parameters
    ----------
    result
        A distribution, a fit, a test, a curve, a regression or its profile, a system, a result of
        `pybsgof.systems`, or a fit or a test from `pybsgof.rcompat`.
    n_resamples : int
        The samples that R simulates for a p-value; a bootstrap standard error takes at most 200.
        0 leaves out the rows that need a simulation.
    rng : int or Generator, optional
        Seeds R's simulation. R's own random stream is left as it was.

    Returns
    -------
    DataFrame
        A row for each value that R gives: ``quantity, python, r, difference, tolerance``, the
        ``reference`` that computed it, whether that is an ``established`` package rather than
        our own R code, and whether the row ``passed``. ``attrs["unchecked"]`` names the parts of
        the result that R does not recompute; each also gives an `RWarning`.

    Raises
    ------
    DataError
        If R has no version of the result, as for a family of your own.
    RUnavailableError, RError
        If R cannot be loaded, or stops with an error.

    Examples
    --------
    >>> import pybsgof as bg
    >>> table = bg.r.compare(bg.fit(bg.datasets.load("wood_beams"), "weibull"))
    >>> bool(table["passed"].all())
    True
    """
    n_resamples = whole_number(n_resamples, "n_resamples", least=0, most=_MOST_RESAMPLES)
    if 0 < n_resamples < _LEAST_RESAMPLES:
        raise DataError(
            f"n_resamples must be 0, or at least {_LEAST_RESAMPLES}; got {n_resamples}."
        )
    return compare_with(result, lambda simulation: (), n_resamples, rng)


def compare_with(result: Any, more: More, n_resamples: int, rng: Rng) -> pd.DataFrame:
    """The table of `compare`, followed by the rows of further checks."""
    simulation = Simulation(n_resamples, resolve_seed(rng) % (2**31 - 1))
    if isinstance(result, dict) and (own := getattr(result, "result", None)) is not None:
        result = own  # A list of pybsgof.rcompat.
    with unchecked.collected() as left_out:
        if isinstance(result, PartFits):
            tables = _tables_of_parts(result, simulation)
        else:
            check = _check_of(result, simulation)
            tables = [check.judge(check.ask())]
        if isinstance(result, Regression):
            for check in formulas.formula_checks(result._frame):
                tables += _further(check)
        try:
            for check in more(simulation):
                tables += _further(check)
        except DataError as error:
            unchecked.leave_out("the remaining results", str(error).rstrip("."))
    table = pd.concat(tables, ignore_index=True)
    table.attrs["unchecked"] = left_out
    return table


def _tables_of_parts(result: PartFits, simulation: Simulation) -> list[pd.DataFrame]:
    """A table for the fit of each group or failure mode."""
    unchecked.leave_out(
        f"the limits, or what the {result._part}s give together", "it has no version of them"
    )
    checks = {name: fits.fit(part, simulation) for name, part in result.fits.items()}
    tables = {name: check.judge(check.ask()) for name, check in checks.items()}
    return [
        table.assign(quantity=f"{name}: " + table["quantity"]) for name, table in tables.items()
    ]


def _further(check: Check) -> list[pd.DataFrame]:
    """The table of a further check, unless R stops on it."""
    if not check.expected:
        return []
    try:
        return [check.judge(check.ask())]
    except RError as error:
        first, *others = (check.labels.get(name, name) for name in check.expected)
        what = f"{first} and {len(others)} related values" if others else first
        unchecked.leave_out(what, str(error).rstrip("."))
        return []


def attempt(result: Any, more: More, n_resamples: int, rng: Rng) -> pd.DataFrame:
    """`compare_with`; or, if R cannot check the result at all, no rows and the reason."""
    try:
        return compare_with(result, more, n_resamples, rng)
    except (DataError, RError) as error:
        table = table_of()
        table.attrs["unchecked"] = [str(error)]
        return table
