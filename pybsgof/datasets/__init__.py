"""The data sets that ship with the package."""

from importlib import resources

import pandas as pd

from pybsgof.checks import choose

__all__ = ["describe", "load", "names"]

_COUPONS = (
    "Thousands of cycles to failure of 6061-T6 aluminium coupons{}. Birnbaum and Saunders (1969)."
)
_STRESSES = (21, 26, 31)
_DESCRIPTIONS = {
    **{f"aluminium_{s}kpsi": _COUPONS.format(f" at {s},000 psi") for s in _STRESSES},
    "aluminium": _COUPONS.format(" at three stresses, given in thousands of psi"),
    "insulating_fluid": (
        "Minutes to breakdown of an insulating fluid at 34 kV. Nelson's data, progressively "
        "censored by Viveros and Balakrishnan (1994)."
    ),
    "wood_beams": (
        "Breaking strengths of wooden beams, progressively censored. Huber-Carol et al., as "
        "printed by Mendonça."
    ),
    "pareto_failure_times": "Component lives in hours, type II censored. Ouyang and Wu (1994).",
    "pareto_business_lifetimes": (
        "Years for which businesses operated, type II censored. Nigm and Hamdy (1987)."
    ),
    "pareto_wages": (
        "Annual wages of US production-line workers, in hundreds of dollars. Dyer (1981)."
    ),
    "lindley_glass_fibres": "Known as strengths of glass fibres. Mahmoud and Mandouh (2013).",
}


def names() -> list[str]:
    """List the names of the data sets.

    Examples
    --------
    >>> names()[:3]
    ['aluminium_21kpsi', 'aluminium_26kpsi', 'aluminium_31kpsi']
    """
    return list(_DESCRIPTIONS)


def describe(name: str) -> str:
    """Return what a data set measures, and its source.

    Examples
    --------
    >>> describe("pareto_failure_times")
    'Component lives in hours, type II censored. Ouyang and Wu (1994).'
    """
    return _DESCRIPTIONS[choose(name, _DESCRIPTIONS, "data set")]


def load(name: str) -> pd.DataFrame:
    """Load a data set.

    Parameters
    ----------
    name : str
        One of `names`. "aluminium" stacks the three aluminium sets, with columns ``stress`` and
        ``cycles``, for regression.

    Returns
    -------
    DataFrame
        ``attrs["description"]`` holds the text of `describe`.

    Examples
    --------
    >>> list(load("wood_beams"))
    ['time', 'removed']
    """
    name = choose(name, _DESCRIPTIONS, "data set")
    if name == "aluminium":
        parts = [
            pd.DataFrame({"stress": stress, "cycles": load(f"aluminium_{stress}kpsi")["time"]})
            for stress in _STRESSES
        ]
        frame = pd.concat(parts, ignore_index=True)
    else:
        with (resources.files(__name__) / "data" / f"{name}.csv").open() as file:
            frame = pd.read_csv(file)
    frame.attrs["description"] = _DESCRIPTIONS[name]
    return frame
