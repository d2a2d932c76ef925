"""Reads vectors, data frames and Surv objects from R's .rds and .RData files, without R."""

import dataclasses
import warnings
from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from pybsgof.errors import DataError
from pybsgof.samples.coerce import surv_limits
from pybsgof.samples.columns.names import role_of
from pybsgof.samples.columns.table import abridged, check_size, option, quote

_WORKSPACE = (b"RDX2\n", b"RDX3\n", b"RDA2\n", b"RDA3\n", b"RDB2\n", b"RDB3\n")
_SINGLE = (b"X\n\x00\x00\x00", b"B\n\x02\x00", b"B\n\x03\x00", b"A\n2\n1", b"A\n3\n2")


def is_r_file(content: bytes) -> bool:
    """Whether the unpacked content is what saveRDS or save writes."""
    return content.startswith(_WORKSPACE + _SINGLE)


def read_r_file(content: bytes, source: str, name: str | int | None) -> tuple[str, pd.DataFrame]:
    """The object called `name`, or the only one that holds data, and what messages call it."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # rdata warns of each class that it does not know.
        frames = _contents(_parse(content, source))
    key = _choose(list(frames), source, name)
    source, frame = f"{source}, object {quote(key)}" if key else source, frames[key]
    if isinstance(frame, DataError):
        raise DataError(f"{source} cannot be used: {frame}")
    if isinstance(frame, Exception):
        raise DataError(f"{source} is damaged, or only R can read it.")
    return source, frame


def _choose(keys: list[str], source: str, name: str | int | None) -> str:
    if not keys:
        raise DataError(f"{source} holds no vector, data frame or Surv object.")
    listing = abridged(list(map(quote, keys)), most=12)
    if name is None:
        if len(keys) == 1:
            return keys[0]
        raise DataError(
            f"{source} holds several objects. Choose with {option('sheet')} from: {listing}."
        )
    found = [k for k in keys if k == name] or [k for k in keys if k.endswith(f"${name}")]
    if len(found) != 1:
        raise DataError(f"{source} has no single object {name!r}. It has: {listing}.")
    return found[0]


def _parse(content: bytes, source: str) -> Any:
    from rdata import parser

    def expand(constructor: Any, state: Any) -> Any:
        check_size(source, state.value[0], 1)  # R stores 1:1e9 in a few bytes.
        return constructor(state)

    compact = {
        kind: partial(expand, constructor) if kind.startswith(b"compact") else constructor
        for kind, constructor in parser.DEFAULT_ALTREP_MAP.items()
    }
    extension = ".rda" if content.startswith(_WORKSPACE) else ".rds"
    try:
        parsed = parser.parse_data(content, extension=extension, altrep_constructor_dict=compact)
        objects = dict(_workspace(parsed.object)) if extension == ".rda" else {"": parsed.object}
    except DataError:
        raise
    except Exception:  # rdata reports damage with whatever error its parser meets.
        raise DataError(
            f"{source} is an R file that is damaged or that only R can read. Save the data alone, "
            "with saveRDS or write.csv."
        ) from None
    return {name: dataclasses.replace(parsed, object=item) for name, item in objects.items()}


def _workspace(pairs: Any) -> Iterator[tuple[str, Any]]:
    """The named objects that may be data: not functions, and not hidden like .Random.seed."""
    while pairs.info.type.name == "LIST":
        name = (pairs.tag.referenced_object or pairs.tag).value.value.decode(errors="replace")
        item, pairs = pairs.value
        if not name.startswith(".") and item.info.type.name not in ("CLO", "ENV", "LANG"):
            yield name, item


def _contents(objects: Mapping[str, Any]) -> dict[str, pd.DataFrame | Exception]:
    """The tables in each object, or what stops it being read, so that one cannot spoil the rest."""
    from rdata import conversion

    constructors = {
        **conversion.DEFAULT_CLASS_MAP,
        "Surv": _surv,
        "data.frame": _data_frame,
        "table": _table,
        "factor": _factor,
        "ordered": _factor,
        "Date": lambda days, _: pd.to_datetime(_values(days), unit="D"),
        "POSIXct": lambda seconds, _: pd.to_datetime(_values(seconds), unit="s"),
    }
    found: dict[str, pd.DataFrame | Exception] = {}
    vectors = {}
    for name, parsed in objects.items():
        try:
            value = conversion.convert(parsed, constructors, default_encoding="utf-8")
            if not (isinstance(value, dict) and parsed.object.info.object):  # A fitted model.
                found |= _frames(value, name)
            if name and _is_vector(value):
                vectors[name] = value
        except Exception as error:
            found[name] = error
    # A status kept as a vector of its own belongs to the other vectors of its length.
    for size in {len(vector) for name, vector in vectors.items() if _describes_times(name)}:
        columns = {name: vector for name, vector in vectors.items() if len(vector) == size}
        if len(columns) > 1:
            found = {name: frame for name, frame in found.items() if name not in columns}
            found[",".join(list(columns)[:2])] = _data_frame(columns, {})
    return found


def _is_vector(value: Any) -> bool:
    return hasattr(value, "dtype") and value.ndim == 1 and value.size > 1


def _describes_times(name: str) -> bool:
    """Whether the name is that of a status, a count or a limit, which is no use alone."""
    return role_of(name) not in (None, "identifier", "covariate", "failures")


def _values(vector: Any) -> Any:
    """An array with R's NA as a missing value."""
    if not np.ma.isMaskedArray(vector):
        return np.asarray(vector)
    return np.array(vector.tolist(), dtype=object)


def _factor(codes: Any, attributes: Mapping[str, Any]) -> Any:
    levels = [None, *map(str, attributes["levels"])]
    return np.array([levels[code or 0] for code in _values(codes)], dtype=object)


def _table(counts: Any, attributes: Mapping[str, Any]) -> pd.DataFrame:
    """What R's table() makes of lifetimes. Its values are counts, and its names the times."""
    if np.ndim(counts) != 1:
        raise DataError("it is a table of several factors. Save as.data.frame() of it.")
    times = map(float, counts.coords[counts.dims[0]].values)
    return pd.DataFrame({"time": list(times), "count": _values(counts)})


def _surv(matrix: Any, attributes: Mapping[str, Any]) -> pd.DataFrame:
    kind = str(attributes["type"][0])
    time, *others, status = np.asarray(matrix, dtype=float).T
    if kind == "right":
        return pd.DataFrame({"time": time, "event": status})
    if kind == "left":
        status = 2 - status
    elif kind != "interval":
        raise DataError(
            f"it has a Surv of type {kind!r}. Right, left and interval censoring can be read; "
            "delayed entry and several states cannot."
        )
    return pd.DataFrame(surv_limits(time, others[0] if others else time, status))


def _data_frame(columns: Mapping[str, Any], attributes: Mapping[str, Any]) -> pd.DataFrame:
    """A frame in which a Surv or matrix column becomes several."""
    if len(attributes.get("names", columns)) > len(columns):
        raise DataError("it has two columns of one name.")
    flat: dict[str, Any] = {}
    for name, column in columns.items():
        if isinstance(column, list):
            flat[str(name)] = ["(list)"] * len(column)
        elif np.ndim(column) < 2:
            flat[str(name)] = _values(column)
        else:
            inner, taken = _as_frame(column), {**columns, **flat}
            clash = any(not np.array_equal(taken[p], inner[p]) for p in inner if p in taken)
            prefix = f"{name}_" if clash or inner is not column else ""
            flat |= {f"{prefix}{part}": inner[part] for part in inner}
    return pd.DataFrame(flat)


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
        named = "time" in value or any(_describes_times(str(name)) for name in value)
        if (
            named
            and all(map(_is_vector, value.values()))
            and len(set(map(len, value.values()))) == 1
        ):
            return {path: _data_frame(value, {})}
        inner = ((f"{path}${key}".lstrip("$"), v) for key, v in value.items())
        return {key: frame for name, v in inner for key, frame in _frames(v, name).items()}
    numeric = hasattr(value, "dtype") and value.dtype.kind in "iuf" and value.ndim in (1, 2)
    if isinstance(value, pd.DataFrame) or (numeric and value.size > 1):
        return {path: _as_frame(value)}
    return {}
