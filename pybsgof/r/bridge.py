"""Calls into the R package ``r_reference``. Data and names cross as values, never as code.

Only rpy2's low level is used, which has no converters to set up in each thread. R is not
re-entrant, so one lock guards every use of it.
"""

import importlib.util
import os
import shutil
import threading
import warnings
from collections.abc import Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from pybsgof.r.errors import RError, RUnavailableError, RWarning

PACKAGES = ("VGAM", "survival", "fitdistrplus", "goftest", "evd", "actuar")
LOCK = threading.RLock()

_INSTALL_RPY2 = 'pip install "rpy2>=3.6.2" "rpy2-rinterface<3.6.6"'


def package_folder() -> Path:
    """The R package's sources: beside this file in a wheel, at the top level of a checkout."""
    here = Path(__file__).resolve().parent
    shipped = here / "r_reference"
    return shipped if shipped.is_dir() else here.parents[1] / "r_reference"


def _apt(packages: Sequence[str]) -> str:
    return " ".join(f"r-cran-{name.lower()}" for name in packages)


def _check_installed() -> None:
    home = os.environ.get("R_HOME")
    if home and not Path(home, "library", "base").is_dir():
        raise RUnavailableError(f"R_HOME is {home!r}, which holds no R. Run: unset R_HOME")
    if not home and shutil.which("R") is None and os.name != "nt":  # Windows has a registry.
        raise RUnavailableError(
            "R is not installed, or not on PATH. On Debian or Ubuntu run: sudo apt-get install "
            f"r-base-dev {_apt(PACKAGES)} && {_INSTALL_RPY2}"
        )
    if importlib.util.find_spec("rpy2") is None:
        raise RUnavailableError(f"rpy2 is not installed. Run: {_INSTALL_RPY2}")


@cache
def _start() -> Any:
    _check_installed()
    library_path = os.environ.get("LD_LIBRARY_PATH")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # Start-up remarks on threads and on the environment.
            rinterface = importlib.import_module("rpy2.rinterface")
            rinterface.initr()
    except Exception as error:  # A mismatch is rarely an ImportError.
        cause = " ".join(str(error).split())
        raise RUnavailableError(
            f"rpy2 does not work with this R ({cause}). Run: {_INSTALL_RPY2} "
            "--force-reinstall --no-cache-dir"
        ) from None
    finally:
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
    for path in sorted((package_folder() / "R").glob("*.R")):
        base["sys.source"](str(path), envir=functions)
    return functions


@cache
def require(packages: tuple[str, ...] = PACKAGES) -> None:
    """Raise `RUnavailableError` unless R, rpy2 and these R packages are all there."""
    with LOCK:
        missing = list(_reference()["missing_packages"](encode(packages)))
    if missing:
        quoted = ", ".join(f'"{name}"' for name in missing)
        raise RUnavailableError(
            f"R lacks {', '.join(missing)}. Run: Rscript -e 'install.packages(c({quoted}))' "
            f"or, on Debian or Ubuntu: sudo apt-get install {_apt(missing)}"
        )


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
    missing = r.baseenv["is.na"](value)
    return [None if absent else item for item, absent in zip(value, missing, strict=True)]


def call_raw(function: str, /, **arguments: Any) -> Any:
    """Call a function of the R package. Its warnings and errors become Python's."""
    with LOCK:
        value, cautions, error = _reference()["guarded"](_reference()[function], encode(arguments))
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
