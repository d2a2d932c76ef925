"""From a table of cells to a DataFrame with typed columns, and back."""

import unicodedata
from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from pybsgof.errors import DataError
from pybsgof.numerics import Array
from pybsgof.samples.columns.choices import STATUS_ROLES
from pybsgof.samples.columns.codes import (
    SIDES,
    few_codes,
    holds_only_outcomes,
    looks_like_flags,
    names_outcomes,
    names_sides,
)
from pybsgof.samples.columns.legends import zero_is_failure
from pybsgof.samples.columns.names import fold, role_of, time_rank
from pybsgof.samples.columns.numbers import is_missing, is_numeral, mostly_numbers, parse
from pybsgof.samples.columns.status import failures
from pybsgof.samples.columns.table import (
    Column,
    StoredCells,
    Table,
    abridged,
    cell_of,
    check_size,
    counted,
    option,
    quote,
)

R_MISSING_INTEGER = -(2**31)
"""How R's NA arrives in a column of integers through reticulate."""
_TRUTH = {"true": True, "verdadeiro": True, "verdadero": True, "false": False, "falso": False}


def is_table(data: Any) -> bool:
    """Whether `as_frame` takes the data."""
    foreign = hasattr(data, "__arrow_c_stream__") or hasattr(data, "collect_schema")
    return isinstance(data, pd.DataFrame | Mapping) or (foreign and hasattr(data, "schema"))


def as_frame(data: Any) -> pd.DataFrame:
    """A pandas, polars or Arrow table, or a mapping from names to columns, as a DataFrame."""
    if isinstance(data, pd.DataFrame):
        return data
    if not is_table(data):
        raise DataError(
            "Expected a table (a pandas, polars or Arrow frame, or a dict of columns); got "
            f"{type(data).__name__}."
        )
    columns = dict(data) if isinstance(data, Mapping) else _foreign_columns(data)
    columns = {
        name: list(column) if isinstance(column, Iterator) else column
        for name, column in columns.items()
    }
    sizes = {name: len(c) for name, c in columns.items() if pd.api.types.is_list_like(c)}
    if len(set(sizes.values())) > 1:
        lengths = abridged([f"{name} has {size:,}" for name, size in sizes.items()])
        raise DataError(f"The columns differ in their numbers of values: {lengths}.")
    series = [column for column in columns.values() if isinstance(column, pd.Series)]
    if any(not series[0].index.isin(other.index).all() for other in series[1:]):
        columns = {  # Labels that do not match cannot pair the rows, so positions do.
            name: c.reset_index(drop=True) if isinstance(c, pd.Series) else c
            for name, c in columns.items()
        }
    try:
        return pd.DataFrame(columns if sizes else [columns])
    except (TypeError, ValueError) as error:
        raise DataError(f"Each column must be a flat list of values ({error}).") from None


def _foreign_columns(data: Any) -> dict[str, Any]:
    """The columns of a polars or Arrow table. Polars' own conversion would need pyarrow."""
    import narwhals as nw

    frame = nw.from_native(data.read_all() if hasattr(data, "read_all") else data)
    if isinstance(frame, nw.LazyFrame):
        frame = frame.collect()
    columns: dict[str, Any] = {}
    for name, kind in frame.schema.items():
        values = frame[name]
        if kind in (nw.Categorical, nw.Enum):
            levels = values.cat.get_categories().to_list()
            columns[name] = pd.Categorical(values.to_list(), levels).remove_unused_categories()
        elif kind == nw.Decimal:
            columns[name] = values.cast(nw.Float64).to_numpy()
        elif kind.is_numeric() or kind in (nw.Datetime, nw.Duration, nw.Date):
            columns[name] = values.to_numpy()
        else:
            columns[name] = values.to_list()
    return columns


def from_frame(frame: pd.DataFrame, source: str | None = None) -> Table:
    """A frame's cells. Columns labelled 0, 1, ... have no names.

    Rows count from 1, unless `read_table` labelled them with their numbers in the file.
    """
    source = source or frame.attrs.get("source", "the table")
    check_size(source, len(frame), 1)
    if frame.empty:
        raise DataError(f"{source} has no rows of data.")
    unnamed = list(frame.columns) == list(range(frame.shape[1]))
    numbered = frame.attrs.get("row_numbers") and frame.index.dtype.kind == "i"
    rows: Any = frame.index.to_numpy() if numbered else np.arange(1, len(frame) + 1)
    columns = [
        Column(source, "" if unnamed else str(name).strip(), position, _cells(values), rows)
        for position, (name, values) in enumerate(frame.items(), 1)
    ]
    for column, (_, values) in zip(columns, frame.items(), strict=True):
        column.factor = _factor(values)
        _restore_status(column, frame.attrs.get("statuses", {}))
    return Table(source, columns)


def _factor(values: pd.Series) -> pd.CategoricalDtype | None:
    """The levels of a factor, unless its cells as plain text would give the same ones."""
    if not isinstance(values.dtype, pd.CategoricalDtype):
        return None
    used = values.cat.remove_unused_categories().cat.categories
    levels = [str(cell) for cell in dict.fromkeys(_cells(pd.Series(used))) if cell]
    alphabetical = levels == sorted(levels) == sorted(levels, key=fold)
    distinct = len({fold(level).rstrip(".") for level in levels}) == len(levels)
    if alphabetical and distinct and not (values.cat.ordered or mostly_numbers(levels)):
        return None
    return pd.CategoricalDtype(levels, values.cat.ordered)


def _restore_status(column: Column, statuses: Mapping[str, tuple[str, int, int]]) -> None:
    """Put back in words what the file said of a status that `to_frame` gave as 0 and 1."""
    if column.name not in statuses or not set(column.cells) <= {"0", "1"}:
        return
    failure, size, ones = statuses[column.name]
    if len(column.cells) != size or column.cells.count("1") == ones:  # Else it was recoded.
        column.cells = ["failed" if cell == failure else "censored" for cell in column.cells]


def _cells(values: pd.Series) -> Sequence[str]:
    if values.dtype.kind in "iuf":
        whole = values.dtype.kind != "f" and not values.hasnans
        numbers = values.to_numpy() if whole else values.to_numpy(float, na_value=np.nan)
        numbers = numbers.astype(np.int64) if whole and numbers.dtype == object else numbers
        if values.dtype.kind == "i" and (numbers == R_MISSING_INTEGER).any():
            numbers = np.where(numbers == R_MISSING_INTEGER, np.nan, numbers)
        return StoredCells(numbers)
    if isinstance(values.dtype, pd.CategoricalDtype | pd.StringDtype) or values.dtype == bool:
        index, found = pd.factorize(values)
        return np.array([*map(cell_of, found.tolist()), ""], dtype=object)[index].tolist()
    present = zip(values.tolist(), values.notna().tolist(), strict=True)
    return [
        cell_of(v.item() if isinstance(v, np.generic) else v) if ok else "" for v, ok in present
    ]


def to_frame(table: Table, text: Collection[Column]) -> pd.DataFrame:
    """Give each column its type. Those in `text` stay as they are written."""
    data: dict[str, Any] = {}
    statuses = {}
    for name, column in zip(_distinct_names(table), table.columns, strict=True):
        if column in text or not _is_numeric(column):
            data[name] = _words(column, table, literal=column in text)
            if getattr(data[name], "dtype", None) == np.int64 and not role_of(name):
                statuses[name] = ("1", len(data[name]), int(data[name].sum()))
        else:
            data |= _numbers(name, column, table)
            if _note_reversed_status(column, table):
                statuses[name] = ("0", len(data[name]), column.cells.count("1"))
    frame = pd.DataFrame(data)
    if statuses:
        frame.attrs["statuses"] = statuses
    summary = (
        f"Read {counted(len(frame), 'row')} from {table.source}, with columns {table.listing()}."
    )
    frame.attrs["notes"] = (summary, *table.notes)
    return frame


def _distinct_names(table: Table) -> list[str]:
    names = [column.name or f"column{column.position}" for column in table.columns]
    name, uses = Counter(names).most_common(1)[0]
    if uses > 1:
        raise DataError(f"{table.source} has {uses} columns named {name!r}. Rename them.")
    return names


def _is_numeric(column: Column) -> bool:
    lifetimes = time_rank(column.name) > 1 or role_of(column.name) in (*STATUS_ROLES, "count")
    if column.factor is not None and not lifetimes:
        return False
    if role_of(column.name) == "identifier":  # Serial numbers may mix digits and letters.
        return all(cell.isascii() and cell.isdigit() for cell in column.cells)
    return mostly_numbers(column.cells) or all(map(is_missing, column.cells))


def _numbers(name: str, column: Column, table: Table) -> dict[str, Any]:
    try:
        values, censored, below = parse(column, table)
    except DataError as error:
        if all(is_numeral(cell) or is_missing(cell) for cell in column.cells):
            raise
        hint = f"If the column holds labels, use {option('text', column.handle)}."
        raise DataError(f"{error} {hint}") from None
    if below.any():
        table.notes.append(f"The signs such as < in {column} keep it as text.")
        signs = np.select([below, censored], ["<", ">"], "")
        return {
            name: [f"{sign}{cell_of(v)}" for sign, v in zip(signs, values.tolist(), strict=True)]
        }
    missing = np.flatnonzero(np.isnan(values))
    if 0 < missing.size < values.size:
        table.notes.append(
            f"{counted(missing.size, 'value')} missing in {column}, from row "
            f"{column.rows[missing[0]]}."
        )
    whole = np.all(np.abs(values) < 2**53) and np.all(values == np.floor(values))
    typed = {name: values.astype(np.int64) if whole else values}
    if not censored.any():
        return typed
    if any(role_of(other.name) in STATUS_ROLES for other in table.columns):
        problem = f"has a censoring sign beside a status column. Remove it, or use {option('text')}"
        raise column.fault(np.flatnonzero(censored).tolist(), problem)
    flags = f"{name}_event" if any("censoring signs" in note for note in table.notes) else "event"
    table.notes.append(
        f"The censoring signs of {column} became the column {flags!r} (0 = censored). A model "
        "allows for the censoring only if it is given that column as its event."
    )
    return typed | {flags: (~censored).astype(np.int64)}


def _words(column: Column, table: Table, *, literal: bool) -> Any:
    """Text, except that TRUE/FALSE becomes a flag and a status in words becomes 1 and 0."""
    if not literal:
        truth = {cell: _TRUTH.get(fold(cell)) for cell in set(column.cells)}
        if None not in truth.values():
            return np.array([truth[cell] for cell in column.cells])
        if (flags := _status(column, table)) is not None:
            return flags
        if column.factor is not None:
            return pd.Categorical([cell or None for cell in column.cells], dtype=column.factor)
    spelling = {} if literal else _usual_spellings(column, table)
    return [
        np.nan if cell in ("", "NA") else spelling.get(cell, str(cell)) for cell in column.cells
    ]


def _status(column: Column, table: Table) -> Array | None:
    """A status in words as 1 and 0: 1 for a failure, unless the column is named "censored"."""
    role = role_of(column.name)
    sides = names_sides(column) and any(
        SIDES.get(c) in ("left", "interval") for c in few_codes(column)
    )
    if sides:  # 1 and 0 cannot tell these kinds apart.
        return None
    answers = role in ("event", "censored") and looks_like_flags(column)
    if role == "event" and (answers or names_outcomes(column)):
        event, coding = failures(column, role, margins=table.margins)
    elif answers or (role not in ("covariate", "censoring") and holds_only_outcomes(column)):
        event, coding = failures(column, "censored", margins=table.margins)
    else:
        return None
    marked = "a censored unit" if role == "censored" else "a failure"
    table.notes.append(
        f"In {column} ({coding}), {marked} became 1 and the others 0. A model allows for the "
        "censoring only if it is given the status."
    )
    return (event != (role == "censored")).astype(np.int64)


def _note_reversed_status(column: Column, table: Table) -> bool:
    """Numbers stay as written, so say where the file's own legend makes 0 a failure."""
    named = role_of(column.name) in ("event", "censoring")
    if found := named and zero_is_failure(column, table.margins):
        table.notes.append(
            f"The file says that 0 is a failure in {column}, which is kept as written. A model "
            "takes 1 as a failure, so give it the status as in Surv(time, status == 0)."
        )
    return found


def _usual_spellings(column: Column, table: Table) -> dict[str, str]:
    """Map "Steel" and "steel." to a commoner "steel", lest a slip become a group of its own."""
    usual: dict[str, str] = {}
    spelling = {}
    for cell, _ in Counter(column.cells).most_common():
        key = unicodedata.normalize("NFKC", cell)
        if len(key) > 2:  # Short codes, such as Aa and AA, differ on purpose.
            key = " ".join(key.casefold().rstrip(".").split())
        if usual.setdefault(key, cell) != cell:
            spelling[cell] = usual[key]
    if spelling:
        changes = abridged([f"{quote(slip)} as {quote(word)}" for slip, word in spelling.items()])
        table.notes.append(f"In {column}, read {changes}; {option('text')} keeps them apart.")
    return spelling
