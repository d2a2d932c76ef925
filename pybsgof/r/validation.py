"""`validate`: every family, estimator, interval, test and model, in both languages."""

from collections.abc import Iterable, Mapping
from fnmatch import fnmatchcase

import pandas as pd

from pybsgof.errors import DataError
from pybsgof.montecarlo.progress import Progress
from pybsgof.r import bridge
from pybsgof.r.cases import CASES
from pybsgof.r.errors import RError
from pybsgof.r.installation import OPTIONAL_PACKAGES, PACKAGES
from pybsgof.r.recorded import MARK


def select(only: str | Iterable[str] | None) -> list[str]:
    """The names of the cases that contain one of the patterns, in which * stands for anything."""
    if only is None:
        return list(CASES)
    patterns: list[object] = (
        list(only) if isinstance(only, Iterable) and not isinstance(only, str) else [only]
    )
    chosen: set[str] = set()
    for pattern in patterns or [only]:
        found = {n for n in CASES if isinstance(pattern, str) and fnmatchcase(n, f"*{pattern}*")}
        if not found:
            groups = ", ".join(dict.fromkeys(name.split("/")[0] for name in CASES))
            raise DataError(
                f"No case matches {pattern!r}. Names look like fit/weibull/mle/type2, and begin "
                f"with one of: {groups}."
            )
        chosen |= found
    return [name for name in CASES if name in chosen]


def versions() -> dict[str, str]:
    """The versions of R and of the packages that serve as references."""
    found = bridge.call("versions", packages=PACKAGES + OPTIONAL_PACKAGES)
    return {name: version for name, (version,) in found.items()}


def stack(tables: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """The tables of the cases as one, with their names in the first column."""
    return pd.concat(tables, names=["case"]).reset_index("case").reset_index(drop=True)


def outside_share(table: pd.DataFrame) -> float:
    """The share of the cases in which an outside package gives at least one value."""
    return float(table.groupby("case")["established"].any().mean())


def validate(*, only: str | Iterable[str] | None = None) -> pd.DataFrame:
    """Run the library's cases in Python and in R, and show both.

    Parameters
    ----------
    only : str or list of str, optional
        Run the cases whose names contain one of these, such as "weibull" or ``"fit/*/type2"``.

    Returns
    -------
    DataFrame
        The name of the ``case``, the columns of `compare`, and whether R's value was ``recorded``
        earlier. That is so for large simulations, and for packages that are not installed here.
        ``attrs["versions"]`` has the versions of R and its packages, and ``attrs["outside_share"]``
        the share of the cases in which an outside package gives a value. All is well if
        ``table["passed"].all()``.

    Raises
    ------
    RUnavailableError, RError
        If R cannot be loaded, or stops with an error.

    Examples
    --------
    >>> import pybsgof as bg
    >>> table = bg.r.validate(only="fit/weibull/mle")
    >>> bool(table["passed"].all()), table.attrs["outside_share"]
    (True, 1.0)
    """
    names, found, tables = select(only), versions(), {}
    with Progress(len(names), "Validating") as progress:
        for name in names:
            check = CASES[name]()
            try:
                tables[name] = check.judge(check.ask())
            except RError as error:
                raise RError(f"In the case {name}, {error}") from None
            progress.advance()
    table = stack(tables)
    table["recorded"] = table["reference"].str.endswith(MARK)
    table.attrs["versions"] = found
    table.attrs["outside_share"] = outside_share(table)
    return table
