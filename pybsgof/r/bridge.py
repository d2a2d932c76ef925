"""Calls into the R package ``r_reference``. Data and names cross as values, never as code.

Only rpy2's low level is used, which has no converters to set up in each thread. R is not
re-entrant, so one lock guards every use of it.
"""

import importlib
import os
import signal
import threading
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from pybsgof.errors import ignoring
from pybsgof.r import installation
from pybsgof.r.errors import RError, RUnavailableError, RWarning
from pybsgof.r.installation import PACKAGES

LOCK = threading.RLock()


def package_folder() -> Path:
    """The R package's sources: beside this file in a wheel, at the top level of a checkout."""
    here = Path(__file__).resolve().parent
    shipped = here / "r_reference"
    return shipped if shipped.is_dir() else here.parents[1] / "r_reference"


@contextmanager
def _interruptible() -> Iterator[None]:
    """Make Ctrl-C stop R, and then reach Python's handler, which is put back afterwards.

    While R runs, Python's handler runs only inside rpy2's callbacks, which drop its exception.
    """
    handler = signal.getsignal(signal.SIGINT)
    if threading.current_thread() is not threading.main_thread() or not callable(handler):
        yield
        return
    library = importlib.import_module("rpy2.rinterface_lib.openrlib").rlib
    flag = "UserBreak" if os.name == "nt" else "R_interrupts_pending"
    frames = []

    def stop_r(number: int, frame: Any) -> None:
        frames.append(frame)
        setattr(library, flag, 1)

    signal.signal(signal.SIGINT, stop_r)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)
        if frames:
            setattr(library, flag, 0)
            handler(signal.SIGINT, frames[0])


@cache
def _start() -> Any:
    installation.check_installed()
    handler = signal.getsignal(signal.SIGINT)
    library_path = os.environ.get("LD_LIBRARY_PATH")
    try:
        with ignoring():  # Start-up remarks on threads and on the environment.
            rinterface = importlib.import_module("rpy2.rinterface")
            rinterface.initr()
    except Exception as error:  # A mismatch is rarely an ImportError.
        cause = " ".join(str(error).split())
        advice = installation.rpy2_advice(" --force-reinstall --no-cache-dir")
        raise RUnavailableError(f"rpy2 does not work with this R ({cause}). {advice}") from None
    finally:
        if handler is not None and signal.getsignal(signal.SIGINT) != handler:  # rpy2 resets it.
            signal.signal(signal.SIGINT, handler)
        # rpy2 exports R's library path, with which child Pythons can load the wrong libpython.
        os.environ.pop("LD_LIBRARY_PATH", None)
        if library_path is not None:
            os.environ["LD_LIBRARY_PATH"] = library_path
    return rinterface


def interface() -> Any:
    """The module ``rpy2.rinterface``, with R started."""
    with LOCK:
        return _start()


@cache
def _reference() -> Any:
    """The package's functions, read into an environment that a user's variables cannot mask."""
    base = interface().baseenv
    functions = base["new.env"](parent=base["asNamespace"]("stats"))
    with _interruptible():
        for path in sorted((package_folder() / "R").glob("*.R")):
            base["sys.source"](str(path), envir=functions)
    return functions


@cache
def missing(packages: tuple[str, ...]) -> list[str]:
    """Those of these R packages that are not installed."""
    with LOCK:
        return list(_reference()["missing_packages"](encode(packages)))


def require(packages: tuple[str, ...] = PACKAGES) -> None:
    """Raise `RUnavailableError` unless R, rpy2 and these R packages are all there."""
    if absent := missing(packages):
        raise installation.lacking(absent)


def encode(value: Any) -> Any:
    """The R value of a number, text, array, mapping or sequence. Numbers become doubles."""
    r = interface()
    if value is None:
        return r.NULL
    if isinstance(value, r.Sexp):
        return value
    if isinstance(value, Mapping):
        items = r.ListSexpVector([encode(item) for item in value.values()])
        items.names = r.StrSexpVector([str(key) for key in value])
        return items
    if isinstance(value, list | tuple) and any(isinstance(item, Mapping) for item in value):
        return r.ListSexpVector([encode(item) for item in value])
    array = np.asarray(value)
    vector = {"U": r.StrSexpVector, "b": r.BoolSexpVector}.get(array.dtype.kind)
    flat = array.ravel(order="F")
    result = vector(flat.tolist()) if vector else r.FloatSexpVector(flat.astype(float).tolist())
    if array.ndim > 1:
        result.do_slot_assign("dim", r.IntSexpVector(array.shape))
    return result


def decode(value: Any) -> Any:
    """A named list as a dict, another list as a list, and an atomic vector as a list of values."""
    r = interface()
    if value.typeof == r.RTYPES.NILSXP:
        return None
    if value.typeof == r.RTYPES.VECSXP:
        items = [decode(item) for item in value]
        names = decode(r.baseenv["names"](value))
        return items if names is None else dict(zip(names, items, strict=True))
    if value.typeof == r.RTYPES.REALSXP:
        return list(value)
    unknown = r.baseenv["is.na"](value)
    return [None if absent else item for item, absent in zip(value, unknown, strict=True)]


def call_raw(function: str, /, **arguments: Any) -> Any:
    """Call a function of the R package. Its warnings and errors become Python's."""
    with LOCK:
        functions = _reference()
        with _interruptible():
            value, cautions, error = functions["guarded"](functions[function], encode(arguments))
        cautions, error = decode(cautions), decode(error)
    for caution in dict.fromkeys(cautions):
        warnings.warn(f"R warns: {caution}", RWarning, stacklevel=3)
    if error:
        raise RError(f"R stopped: {error[0]}")
    return value


def call(function: str, /, **arguments: Any) -> Any:
    """`call_raw`, with all the R packages at hand and the answer in Python's types."""
    require()
    with LOCK:
        return decode(call_raw(function, **arguments))
