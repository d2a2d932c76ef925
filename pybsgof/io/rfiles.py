"""Reads vectors, data frames and Surv objects from R's .rds and .RData files, without R."""

import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from pybsgof.errors import DataError
from pybsgof.io.table import abridged, check_size, option, quote
from pybsgof.samples.coerce import surv_limits

_WORKSPACE = (b"RDX2\n", b"RDX3\n", b"RDA2\n", b"RDA3\n", b"RDB2\n", b"RDB3\n")
_SINGLE = (b"X\n\x00\x00\x00", b"B\n\x02\x00", b"B\n\x03\x00", b"A\n2\n1", b"A\n3\n2")


def is_r_file(content: bytes) -> bool:
    """Whether the unpacked content is what saveRDS or save writes."""
    return content.startswith(_WORKSPACE + _SINGLE)


def read_r_file(content: bytes, source: str, name: str | int | None) -> tuple[str, pd.DataFrame]:
    """The object called `name`, or the only one that holds data, and what messages call it."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # rdata warns of each class that it does not know.
            frames = _frames(_objects(content), "")
    except Exception as error:  # rdata reports damage with whatever error its parser meets.
        raise DataError(
            f"{source} is an R file that is damaged or cannot be read without R "
            f"({quote(str(error), 80)}). Save the data alone, with saveRDS or write.csv."
        ) from None
    if not frames:
        raise DataError(f"{source} holds no vector, data frame or Surv object.")
    listing = abridged([quote(key) for key in frames], most=12)
    if name is None and len(frames) > 1:
        raise DataError(
            f"{source} holds several objects. Choose with {option('sheet')} from: {listing}."
        )
    found = [key for key in frames if name is None or str(name) in (key, key.split("$")[-1])]
    if len(found) != 1:
        raise DataError(f"{source} has no single object {name!r}. It has: {listing}.")
    source = f"{source}, object {quote(found[0])}" if found[0] else source
    frame = frames[found[0]]
    if kind := frame.attrs.get("unsupported"):
        raise DataError(
            f"{source} has a Surv object of type {kind!r}. Right, left and interval censoring "
            "can be read; delayed entry and several states cannot."
        )
    check_size(source, *frame.shape)
    return source, frame


def _objects(content: bytes) -> Any:
    import rdata

    extension = ".rda" if content.startswith(_WORKSPACE) else ".rds"
    constructors = {
        **rdata.conversion.DEFAULT_CLASS_MAP,
        "Surv": _surv,
        "data.frame": _data_frame,
        "factor": _factor,
        "ordered": _factor,
        "Date": lambda days, _: pd.to_datetime(_values(days), unit="D"),
        "POSIXct": lambda seconds, _: pd.to_datetime(_values(seconds), unit="s"),
    }
    parsed = rdata.parser.parse_data(content, extension=extension)
    return rdata.conversion.convert(parsed, constructors, default_encoding="utf-8")


def _values(vector: Any) -> Any:
    """An array with R's NA as a missing value."""
    if not np.ma.isMaskedArray(vector):
        return np.asarray(vector)
    return np.array(vector.tolist(), dtype=object)


def _factor(codes: Any, attributes: Mapping[str, Any]) -> Any:
    levels = [None, *map(str, attributes["levels"])]
    return np.array([levels[code or 0] for code in _values(codes)], dtype=object)


def _surv(matrix: Any, attributes: Mapping[str, Any]) -> pd.DataFrame:
    kind = str(attributes["type"][0])
    time, *others, status = np.asarray(matrix, dtype=float).T
    if kind == "right":
        return pd.DataFrame({"time": time, "event": status})
    if kind == "left":
        status = 2 - status
    elif kind != "interval":
        frame = pd.DataFrame({"time": time})
        frame.attrs["unsupported"] = kind
        return frame
    return pd.DataFrame(surv_limits(time, others[0] if others else time, status))


def _data_frame(columns: Mapping[str, Any], _: Any = None) -> pd.DataFrame:
    """A frame in which a Surv or matrix column becomes several."""
    flat: dict[str, Any] = {}
    attrs = {}
    for name, column in columns.items():
        if np.ndim(column) < 2:
            flat[str(name)] = _values(column)
            continue
        inner = _as_frame(column)
        attrs.update(inner.attrs)
        for part in inner:
            own = isinstance(column, pd.DataFrame) and part not in columns and part not in flat
            flat[part if own else f"{name}_{part}"] = inner[part]
    frame = pd.DataFrame(flat)
    frame.attrs.update(attrs)
    return frame


def _as_frame(matrix: Any) -> pd.DataFrame:
    if isinstance(matrix, pd.DataFrame):
        return matrix
    dimension = getattr(matrix, "dims", ("",))[-1]
    named = np.ndim(matrix) == 2 and dimension in getattr(matrix, "coords", ())
    names = list(map(str, matrix.coords[dimension].values)) if named else None
    return pd.DataFrame(_values(matrix), columns=names)


def _frames(value: Any, path: str) -> dict[str, pd.DataFrame]:
    """Every table within an object, under its path as R writes it."""
    if isinstance(value, dict):
        columns = [v for v in value.values() if np.ndim(v) == 1 and hasattr(v, "dtype")]
        if "time" in value and len(columns) == len(value) and len(set(map(len, columns))) == 1:
            return {path: _data_frame(value)}
        inner = ((f"{path}${key}".lstrip("$"), v) for key, v in value.items() if key[:1] != ".")
        return {key: frame for name, v in inner for key, frame in _frames(v, name).items()}
    numeric = hasattr(value, "dtype") and value.dtype.kind in "iuf" and value.ndim in (1, 2)
    if isinstance(value, pd.DataFrame) or (numeric and value.size > 1):
        return {path: _as_frame(value)}
    return {}
