"""The Surv function of the R package survival."""

from typing import Any

import numpy as np

from pybsgof.checks import choose, require, vector
from pybsgof.errors import DataError
from pybsgof.numerics import Array
from pybsgof.samples import Sample
from pybsgof.samples.coerce import surv_limits

_TYPES = ("right", "left", "interval", "interval2", "counting")


def Surv(time: Any, time2: Any = None, event: Any = None, type: str | None = None) -> Sample:
    """Build censored lifetimes as survival does.

    Parameters
    ----------
    time : array_like
    time2 : array_like, optional
        The upper limits for the interval types. In ``Surv(time, status)``, the status.
    event : array_like, optional
        1/0, True/False or 2/1 for failed/censored. For type "interval", 0 is right-censored,
        1 exact, 2 left-censored and 3 an interval.
    type : {"right", "left", "interval", "interval2", "counting"}, optional
        With "interval2", a missing limit leaves that side open. "counting", which is the type of
        ``Surv(start, stop, event)``, is late entry at the age `time`.

    Returns
    -------
    Sample
        Every function of the library takes it.

    Examples
    --------
    >>> Surv([12, 31, 40, 40], [2, 2, 2, 1]).n_failures
    3
    """
    counting = time2 is not None and event is not None
    kind = choose(type or ("counting" if counting else "right"), _TYPES, "type of censoring")
    given = [value for value in (time2, event) if value is not None]
    if kind == "right" and not given:
        return Sample(time)
    if len(given) != (2 if kind in ("interval", "counting") else 1):
        needs = dict.fromkeys(("interval", "counting"), "time, time2 and event")
        needs["interval2"] = "time and time2"
        raise DataError(f"Surv of type {kind!r} takes {needs.get(kind, 'time and event')}.")
    if kind == "interval2":
        return Sample.interval(time, given[0])
    if kind == "interval":
        return _coded_intervals(
            vector(time, "time"), vector(time2, "time2"), vector(event, "event")
        )
    status = vector(given[-1], "event")
    status = status - 1 if set(status) in ({1, 2}, {2}) else status
    if kind == "counting":
        return Sample(time2, status, entry=time)
    sample = Sample(time, status)
    if kind == "right":
        return sample
    return Sample.interval(np.where(sample.event, sample.time, -np.inf), sample.time)


def _coded_intervals(time: Array, time2: Array, status: Array) -> Sample:
    if not time.size == time2.size == status.size:
        raise DataError("time, time2 and event must have the same length.")
    require(np.isin(status, range(4)), status, "event", "it must be 0, 1, 2 or 3")
    require(~np.isnan(time), time, "time", "every row needs one")
    require(~np.isnan(time2) | (status != 3), time2, "time2", "an interval needs its upper limit")
    return Sample.interval(**surv_limits(time, time2, status))
