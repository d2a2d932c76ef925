"""The file in which a study keeps its finished tasks and, at the end, its table.

The layout, and the text that `describe` gives each argument, are a promise to files on users'
disks. An argument that a study gains later must be None where it changes nothing.
"""

import dataclasses
import io
import json
import os
import sqlite3
import time
import warnings
import zlib
from collections.abc import Callable, Iterator, Mapping
from contextlib import closing, contextmanager
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from pybsgof.distributions.base import Distribution
from pybsgof.errors import DataError, PybsgofWarning
from pybsgof.estimation.methods import Estimator
from pybsgof.numerics import Array
from pybsgof.studies.grid import law_label
from pybsgof.version import __version__

Arrays: TypeAlias = tuple[Array, ...]
StudyRows: TypeAlias = tuple[list[dict[str, Any]], list[str]]
"""The rows of a study's table, and its notes."""

FORMAT = 1
SOFTWARE = f"pybsgof {__version__} with NumPy {np.__version__}"
"""What a seed's numbers depend on."""

_APPLICATION = int.from_bytes(b"bsgf")
_PATIENCE = 30.0
"""The seconds for which a finished study waits for another program to release its file."""
_TABLES = (
    "study (header TEXT NOT NULL)",
    "tasks (job INTEGER, first INTEGER, software TEXT, name TEXT, replicates INTEGER, arrays BLOB,"
    " PRIMARY KEY (job, first, software))",
    "result (software TEXT NOT NULL, outcome TEXT NOT NULL)",
)


class Place(NamedTuple):
    """A task's place: its job's number and name, its first replicate, and how many it has."""

    job: int
    name: str
    first: int
    replicates: int


def describe(value: Any) -> Any:
    """Reduce a study's arguments to JSON that is the same in every process and release."""
    if isinstance(value, Distribution):  # The quantiles tell apart laws that print alike.
        return [law_label(value), *(f"{x:.6g}" for x in value.ppf([0.1, 0.5, 0.9]))]
    if isinstance(value, type):
        return getattr(value, "name", value.__name__)
    if isinstance(value, Estimator):
        family, fixed = value.space.family, sorted(value.space.fixed.items())
        given = getattr(family, "law", None)  # A law that stands as a family of one member.
        return describe([family.name if given is None else given, value.method, fixed])
    if dataclasses.is_dataclass(value):
        # A field that is newer than the format is left out at its default, so that old files open.
        names = [
            field.name
            for field in dataclasses.fields(value)
            if field.init and not (field.metadata and getattr(value, field.name) == field.default)
        ]
        return {"type": type(value).__name__} | {k: describe(getattr(value, k)) for k in names}
    if isinstance(value, Mapping):  # As pairs, since their order is that of the table's rows.
        return describe(list(value.items()))
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, list | tuple):
        return [describe(item) for item in value]
    return value


def _is_database(path: Any) -> bool:
    """Whether a file is empty or SQLite's. SQLite itself would overwrite a very short one."""
    with open(path, "rb") as file:
        return file.read(16) in (b"", b"SQLite format 3\0")


def _pack(arrays: Arrays) -> bytes:
    buffer = io.BytesIO()
    for array in arrays:
        np.lib.format.write_array(buffer, np.asarray(array), allow_pickle=False)
    return zlib.compress(buffer.getvalue(), 1)


def _unpack(packed: bytes) -> Arrays:
    raw = zlib.decompress(packed)
    buffer, arrays = io.BytesIO(raw), []
    while buffer.tell() < len(raw):
        arrays.append(np.lib.format.read_array(buffer, allow_pickle=False))
    return tuple(arrays)


def _agree(stored: Arrays, fresh: Arrays) -> bool:
    return list(map(np.shape, stored)) == list(map(np.shape, fresh)) and all(
        np.allclose(old, new, rtol=1e-6, atol=1e-9, equal_nan=True)
        for old, new in zip(stored, fresh, strict=True)
    )


class Checkpoint:
    """Each write is one transaction, so a kill at any moment leaves a file that can be resumed.

    While another program holds the file, as a backup or a viewer does, the study goes on and its
    writes wait in memory.

    `seed` is the study's seed. Without one, that of the file is taken, or `fresh` in a new file.
    """

    def __init__(
        self, path: Any, kind: str, arguments: Mapping[str, Any], seed: int | None, fresh: int
    ) -> None:
        if not isinstance(path, str | os.PathLike) or not os.fspath(path):
            raise DataError(f"checkpoint must be the path of a file; got {path!r}.")
        self._name, path = repr(os.fspath(path)), os.path.abspath(os.path.expanduser(path))
        self._confirmed: set[tuple[str, int]] = set()
        self._differing: list[str] = []
        self._waiting: list[tuple[str, list[Any]]] = []
        described = {name: describe(value) for name, value in arguments.items()}
        header = {"study": kind, "seed": fresh if seed is None else seed, "arguments": described}
        with self._explained():
            if os.path.exists(path) and not (os.path.isfile(path) and _is_database(path)):
                raise self._stranger()
            self._file = sqlite3.connect(path, isolation_level=None, timeout=_PATIENCE)
        try:
            with self._explained():
                stored = self._header(header)
                self.seed: int = stored["seed"] if seed is None else seed
                self._compare(stored, header | {"seed": self.seed})
        except BaseException:
            self.close()
            raise

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except DataError:
            raise
        except (sqlite3.Error, OSError, zlib.error, ValueError, KeyError, TypeError) as error:
            raise DataError(f"Cannot use {self._name} as a checkpoint: {error}.") from None

    def _one(self, query: str) -> Any:
        return self._file.execute(query).fetchone()[0]

    def _header(self, new: dict[str, Any]) -> dict[str, Any]:
        """Read the header, after writing `new` if the file is empty."""
        if self._one("PRAGMA page_count") == 0:
            self._file.execute("BEGIN IMMEDIATE")
            self._file.execute(f"PRAGMA application_id = {_APPLICATION}")
            self._file.execute(f"PRAGMA user_version = {FORMAT}")
            for table in _TABLES:
                self._file.execute(f"CREATE TABLE {table}")
            self._file.execute("INSERT INTO study VALUES (?)", [json.dumps(new)])
            self._file.execute("COMMIT")
        if self._one("PRAGMA application_id") != _APPLICATION:
            raise self._stranger()
        if (version := self._one("PRAGMA user_version")) != FORMAT:
            raise DataError(
                f"{self._name} has checkpoint format {version}, and this pybsgof reads format "
                f"{FORMAT}. Upgrade pybsgof, or start a new file."
            )
        return json.loads(self._one("SELECT header FROM study"))

    def _compare(self, stored: dict[str, Any], wanted: dict[str, Any]) -> None:
        if stored["study"] != wanted["study"]:
            raise self._foreign(f"it is a checkpoint of {stored['study']}, not {wanted['study']}")
        theirs, ours = (one["arguments"] | {"rng": one["seed"]} for one in (stored, wanted))
        if changed := [key for key in ours | theirs if theirs.get(key) != ours.get(key)]:
            raise self._foreign(f"it differs in {'; '.join(changed)}")

    def _stranger(self) -> DataError:
        return DataError(f"{self._name} is not a pybsgof checkpoint. Choose another file.")

    def _foreign(self, reason: str) -> DataError:
        return DataError(
            f"{self._name} belongs to another study: {reason}. Repeat the call that began it, "
            "or choose another file."
        )

    def load(self, place: Place, redo: Callable[[], Arrays]) -> Arrays | None:
        """The result of a task, or None if it has not finished.

        The tasks of other software count while the first of each job is what `redo` gives here.
        So a table never mixes the numbers of releases that simulate differently.
        """
        with self._explained():
            rows = self._file.execute(
                "SELECT software, name, replicates, arrays FROM tasks WHERE job = ? AND first = ? "
                "ORDER BY software = ?",
                [place.job, place.first, SOFTWARE],
            )
            found = [(who, (name, size), _unpack(packed)) for who, name, size, packed in rows]
        for software, task, arrays in found:
            fits = task == (place.name, place.replicates)
            if software == SOFTWARE:
                if not fits:
                    raise self._foreign(f"its simulation {place.job} is not that of this call")
                return arrays
            if software in self._differing:
                continue
            if fits and ((software, place.job) in self._confirmed or _agree(arrays, redo())):
                self._confirmed.add((software, place.job))
                return arrays
            self._differing.append(software)
        return None

    def save(self, place: Place, arrays: Arrays) -> None:
        """Keep the result of a task."""
        row = [place.job, place.first, SOFTWARE, place.name, place.replicates, _pack(arrays)]
        self._waiting.append(("INSERT OR REPLACE INTO tasks VALUES (?, ?, ?, ?, ?, ?)", row))
        self._write(0)

    def _write(self, patience: float) -> None:
        """Make the waiting writes, unless the file stays locked for `patience` seconds."""
        deadline = time.monotonic() + patience
        with self._explained():
            self._file.execute("PRAGMA busy_timeout = 0")  # SQLite's own wait ignores Ctrl-C.
            try:
                while self._waiting:
                    try:
                        self._file.execute(*self._waiting[0])
                        del self._waiting[0]
                    except sqlite3.OperationalError as error:
                        if error.sqlite_errorcode & 0xFF != sqlite3.SQLITE_BUSY:
                            self._waiting.clear()
                            raise
                        if time.monotonic() >= deadline:
                            return
                        time.sleep(0.05)
            finally:
                self._file.execute(f"PRAGMA busy_timeout = {int(1000 * _PATIENCE)}")

    def outcome(self, compute: Callable[[], StudyRows]) -> StudyRows:
        """The outcome that the file holds, whichever release wrote it; else compute and keep it."""
        with self._explained():
            for software, text in self._file.execute("SELECT * FROM result").fetchall():
                stored = json.loads(text)
                origin = f"This table is the checkpoint's, and was computed by {software}."
                return stored["rows"], stored["notes"] + [origin] * (software != SOFTWARE)
        rows, notes = compute()
        notes = notes + [
            f"The checkpoint was begun by {software}, which gives other numbers for this seed. "
            "Its tasks were redone from the first that differs."
            for software in self._differing
        ]
        text = json.dumps({"rows": rows, "notes": notes}, default=np.generic.item)
        self._waiting.append(("INSERT INTO result VALUES (?, ?)", [SOFTWARE, text]))
        self._write(_PATIENCE)
        if self._waiting:
            warnings.warn(
                f"Another program kept {self._name} locked, so the end of the study was not saved "
                "there. The returned table is complete.",
                PybsgofWarning,
                stacklevel=4,
            )
        return rows, notes

    def close(self) -> None:
        """Release the file."""
        with closing(self._file):
            if self._waiting:
                self._write(1)
