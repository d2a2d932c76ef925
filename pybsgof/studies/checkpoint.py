"""The file in which a study keeps its finished tasks: an SQLite database of NumPy arrays."""

import dataclasses
import hashlib
import io
import json
import os
import sqlite3
import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import numpy as np

from pybsgof.distributions.base import Distribution
from pybsgof.errors import DataError
from pybsgof.numerics import Array
from pybsgof.studies.grid import law_label
from pybsgof.version import __version__

FORMAT = 1
"""The layout of the file, and the way in which a study is cut into tasks."""

_APPLICATION = int.from_bytes(b"bsgf")


def describe(value: Any) -> Any:
    """Reduce a study's arguments to JSON that is the same in every process."""
    if isinstance(value, Distribution):  # The quantiles tell apart laws that print alike.
        return [law_label(value), *(f"{x:.8g}" for x in value.ppf([0.1, 0.5, 0.9]))]
    if isinstance(value, type):
        return value.__name__
    if dataclasses.is_dataclass(value):
        fields = {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}
        return [type(value).__name__, describe(fields)]
    if isinstance(value, Mapping):
        return {str(key): describe(item) for key, item in value.items()}
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, list | tuple):
        return [describe(item) for item in value]
    return value


def _is_database(path: Any) -> bool:
    """Whether a file is empty or SQLite's. SQLite itself would overwrite a very short one."""
    with open(path, "rb") as file:
        return file.read(16) in (b"", b"SQLite format 3\0")


class Checkpoint:
    """Each task is one transaction, so a kill at any moment leaves a file that can be resumed.

    `seed` is the study's seed. Without one, that of the file is taken, or `fresh` in a new file.
    """

    def __init__(
        self, path: Any, kind: str, arguments: Mapping[str, Any], seed: int | None, fresh: int
    ) -> None:
        if not isinstance(path, str | os.PathLike) or not os.fspath(path):
            raise DataError(f"checkpoint must be the path of a file; got {path!r}.")
        self._name = repr(os.fspath(path))
        digests = {
            name: hashlib.sha256(json.dumps(describe(value), sort_keys=True).encode()).hexdigest()
            for name, value in arguments.items()
        }
        header = {"study": kind, "pybsgof": __version__, "arguments": digests}
        with self._explained():
            if os.path.exists(path) and not (os.path.isfile(path) and _is_database(path)):
                raise self._stranger()
            self._file = sqlite3.connect(os.path.abspath(path), isolation_level=None)
        try:
            with self._explained():
                stored = self._header(header | {"seed": fresh if seed is None else seed})
                self._compare(stored, header | {"seed": stored["seed"] if seed is None else seed})
        except BaseException:
            self.close()
            raise
        self.seed: int = stored["seed"]

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except DataError:
            raise
        except (sqlite3.Error, OSError, zlib.error, ValueError, KeyError, TypeError) as error:
            raise DataError(f"Cannot use {self._name} as a checkpoint: {error}.") from None

    def _one(self, query: str, *values: Any) -> Any:
        row = self._file.execute(query, values).fetchone()
        return row and row[0]

    def _header(self, new: dict[str, Any]) -> dict[str, Any]:
        """Read the header, after writing `new` if the file is empty."""
        if self._one("PRAGMA page_count") == 0:
            self._file.execute("BEGIN IMMEDIATE")
            self._file.execute(f"PRAGMA application_id = {_APPLICATION}")
            self._file.execute(f"PRAGMA user_version = {FORMAT}")
            self._file.execute("CREATE TABLE study (header TEXT NOT NULL)")
            self._file.execute("CREATE TABLE tasks (number INTEGER PRIMARY KEY, job, arrays)")
            self._file.execute("INSERT INTO study VALUES (?)", [json.dumps(new)])
            self._file.execute("COMMIT")
        if self._one("PRAGMA application_id") != _APPLICATION:
            raise self._stranger()
        if (version := self._one("PRAGMA user_version")) != FORMAT:
            raise DataError(
                f"{self._name} has checkpoint format {version}, and this pybsgof reads format "
                f"{FORMAT}. Finish the study with the version that began it, or start a new file."
            )
        return json.loads(self._one("SELECT header FROM study"))

    def _compare(self, stored: dict[str, Any], wanted: dict[str, Any]) -> None:
        if stored["pybsgof"] != __version__:
            raise DataError(
                f"{self._name} was written by pybsgof {stored['pybsgof']}, whose numbers may "
                f"differ from those of {__version__}. Use that version, or start a new file."
            )
        theirs = stored["arguments"]
        changed = [key for key, value in wanted["arguments"].items() if theirs.get(key) != value]
        changed += ["rng"] * (stored["seed"] != wanted["seed"])
        if stored["study"] != wanted["study"]:
            raise self._foreign(f"it is a checkpoint of {stored['study']}, not {wanted['study']}")
        if changed:
            raise self._foreign(f"it differs in {'; '.join(changed)}")

    def _stranger(self) -> DataError:
        return DataError(f"{self._name} is not a pybsgof checkpoint. Choose another file.")

    def _foreign(self, reason: str) -> DataError:
        return DataError(
            f"{self._name} belongs to another study: {reason}. Repeat the call that began it, "
            "or choose another file."
        )

    def load(self, number: int, job: str) -> tuple[Array, ...] | None:
        """The result of a task, or None if it has not finished."""
        with self._explained():
            packed = self._one("SELECT arrays FROM tasks WHERE number = ?", number)
            if packed is None:
                return None
            if self._one("SELECT job FROM tasks WHERE number = ?", number) != job:
                raise self._foreign(f"its task {number} is not that of this call")
            raw = zlib.decompress(packed)
            buffer, arrays = io.BytesIO(raw), []
            while buffer.tell() < len(raw):
                arrays.append(np.lib.format.read_array(buffer, allow_pickle=False))
        return tuple(arrays)

    def save(self, number: int, job: str, arrays: tuple[Array, ...]) -> None:
        """Keep the result of a task."""
        buffer = io.BytesIO()
        for array in arrays:
            np.lib.format.write_array(buffer, np.asarray(array), allow_pickle=False)
        packed = zlib.compress(buffer.getvalue(), 1)
        with self._explained():
            self._file.execute(
                "INSERT OR REPLACE INTO tasks VALUES (?, ?, ?)", [number, job, packed]
            )

    def close(self) -> None:
        """Release the file."""
        self._file.close()
