"""Reads vectors, data frames and Surv objects from R's .rds and .RData files, without R."""

import dataclasses
import struct
from collections.abc import Iterator, Mapping
from functools import partial
from types import MappingProxyType
from typing import Any

import numpy as np
import pandas as pd

from pybsgof.errors import DataError, ignoring
from pybsgof.samples.coerce import surv_limits
from pybsgof.samples.columns.codes import outcome_of
from pybsgof.samples.columns.names import fold, role_of
from pybsgof.samples.columns.table import abridged, check_size, option, quote

_WORKSPACE = (b"RDX2\n", b"RDX3\n", b"RDA2\n", b"RDA3\n", b"RDB2\n", b"RDB3\n")
_SINGLE = (b"X\n\x00\x00\x00", b"B\n\x02\x00", b"B\n\x03\x00", b"A\n2\n1", b"A\n3\n2")
_LIST, _VECTORS, _CLASSED, _ATTRIBUTES = 19, (10, 13, 14, 16), 1 << 8, 1 << 9
"""Types and flags in R's serialization format."""


class _Labelled(np.ndarray):
    """Numbers with the value labels of SPSS, Stata or SAS, as the package haven keeps them."""

    labels: Mapping[Any, str] = MappingProxyType({})


def is_r_file(content: bytes) -> bool:
    """Whether the unpacked content is what saveRDS or save writes."""
    return content.startswith(_WORKSPACE + _SINGLE)


def read_r_file(content: bytes, source: str, name: str | int | None) -> tuple[str, pd.DataFrame]:
    """The object called `name`, or the only one that holds data, and what messages call it."""
    if name is None:
        _check_length(content, source)
    with ignoring():  # rdata warns of each class that it does not know.
        frames = _contents(_parse(content, source))
    key = _choose(list(frames), source, name)
    source, frame = f"{source}, object {quote(key)}" if key else source, frames[key]
    if isinstance(frame, DataError):
        raise DataError(f"{source} cannot be used: {frame}")
    if isinstance(frame, Exception):
        raise DataError(f"{source} is damaged, or only R can read it.")
    return source, frame


def _check_length(content: bytes, source: str) -> None:
    """Refuse an .rds file whose first vector is too long, without the cost of parsing it."""
    if not content.startswith(b"X\n") or len(content) < 100:
        return
    version, encoding = struct.unpack_from(">i8xi", content, 2)
    at = 14 if version == 2 else 18 + min(max(encoding, 0), 50)
    flags, length = struct.unpack_from(">Ii", content, at)
    if flags & 0xFF == _LIST and flags & _CLASSED:  # A data frame, and its first column.
        flags, length = struct.unpack_from(">Ii", content, at + 8)
    if flags & 0xFF in _VECTORS and not flags & _ATTRIBUTES:
        check_size(source, length, 1)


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

    constructors: dict[Any, Any] = {
        **conversion.DEFAULT_CLASS_MAP,
        "Surv": _surv,
        "data.frame": _data_frame,
        "table": _table,
        "factor": _factor,
        "ordered": partial(_factor, ordered=True),
        "integer64": _integer64,
        "haven_labelled": _labelled,
        "labelled": _labelled,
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
    if isinstance(vector, pd.Categorical):
        return vector
    if not np.ma.isMaskedArray(vector):
        return np.asarray(vector)
    return np.array(vector.tolist(), dtype=object)


def _factor(codes: Any, attributes: Mapping[str, Any], ordered: bool = False) -> Any:
    levels = [None, *(None if level is None else str(level) for level in attributes["levels"])]
    known = [level for level in dict.fromkeys(levels) if level is not None]
    return pd.Categorical([levels[code or 0] for code in _values(codes)], known, ordered)


def _integer64(doubles: Any, attributes: Mapping[str, Any]) -> Any:
    """The package bit64 keeps each integer in the bytes of a double, and NA as the smallest."""
    integers = np.array(np.ma.getdata(doubles), dtype=float).view(np.int64)
    missing = integers == np.iinfo(np.int64).min
    return np.ma.masked_array(integers, missing) if missing.any() else integers


def _labelled(vector: Any, attributes: Mapping[str, Any]) -> Any:
    """Attach the labels, and make missing the values that SPSS declares missing."""
    values = _values(vector)
    missing = np.isin(values, _values(attributes.get("na_values", [])))
    if "na_range" in attributes:
        low, high = _values(attributes["na_range"])
        missing |= (values.astype(float) >= low) & (values.astype(float) <= high)
    labelled = (np.where(missing, np.nan, values) if missing.any() else values).view(_Labelled)
    codes: Any = attributes.get("labels")
    if hasattr(codes, "coords"):
        names = map(str, codes.coords[codes.dims[0]].values)
        labelled.labels = dict(zip(codes.values.tolist(), names, strict=True))
    return labelled


def _meanings(column: _Labelled, name: str) -> Any:
    """The labels of a status, in place of its codes. Other columns keep their numbers, as in R."""
    values = np.asarray(column)
    used = {code: label for code, label in column.labels.items() if (values == code).any()}
    outcomes = {code: outcome_of(fold(label)) for code, label in used.items()}
    if len(used) == 2 == pd.Series(values).nunique() and set(outcomes.values()) == {True, False}:
        used = {code: "failed" if failed else "censored" for code, failed in outcomes.items()}
    elif role_of(name) not in ("event", "censored", "censoring"):
        return values
    elif used.keys() <= {0, 1} and set(outcomes.values()) <= {None}:
        reversed_answers = fold(used.get(0, "")) == "yes" or fold(used.get(1, "")) == "no"
        used = used if reversed_answers else {}  # Other words for 0 and 1 add nothing.
    return np.array([used.get(code, code) for code in values.tolist()], dtype=object)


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
    if kind == "counting":
        return pd.DataFrame({"entry": time, "time": others[0], "event": status})
    if kind == "left":
        status = 2 - status
    elif kind != "interval":
        raise DataError(
            f"it has a Surv of type {kind!r}. Right, left and interval censoring and late entry "
            "can be read; several states cannot."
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
        elif isinstance(column, _Labelled):
            flat[str(name)] = _meanings(column, str(name))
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
