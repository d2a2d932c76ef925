"""Output files that are checked before the work, and replaced only by a finished version."""

import os
import secrets
import shutil
import stat
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from pybsgof.errors import DataError


@contextmanager
def _explained(path: Any) -> Iterator[None]:
    try:
        yield
    except DataError:
        raise
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise DataError(f"Cannot write {os.fspath(path)!r}: {reason}.") from None


def _draft(target: Path) -> Path:
    """A new, empty file beside `target`."""
    draft = target.with_name(f".pybsgof-{secrets.token_hex(6)}.tmp")
    draft.touch(exist_ok=False)
    return draft


def writable(path: Any) -> Path:
    """Where `path` leads, if a file can be written there. Nothing is changed."""
    if not isinstance(path, str | os.PathLike) or os.fspath(path) in ("", "-"):
        raise DataError(f"The output needs a file's name, such as report.html; got {path!r}.")
    with _explained(path):
        given, reason = os.path.expanduser(os.fsdecode(path)), None
        target = Path(os.path.realpath(given))
        if not target.parent.is_dir():
            reason = "its folder does not exist"
        elif target.is_dir() or not os.path.basename(given):
            reason = "it names a folder. Add a file's name"
        elif target.exists() or target.is_symlink():
            if not stat.S_ISREG(target.stat().st_mode):
                reason = "it is not an ordinary file"
            elif not os.access(target, os.W_OK):
                reason = "it is read-only"
        if reason:
            raise DataError(f"Cannot write {os.fspath(path)!r}: {reason}.")
        _draft(target).unlink()
    return target


def writable_page(path: Any) -> Path:
    """`writable`, for a page. Only a page is replaced, so a slip cannot cost a file of data."""
    target = writable(path)
    if target.exists() and target.suffix.lower() not in (".html", ".htm") and target.stat().st_size:
        raise DataError(
            f"{os.fspath(path)!r} exists and is not an .html file, so it is left as it is. Give "
            "the report another name."
        )
    return target


def replace_files(writers: Mapping[Path, Callable[[Path], Any]]) -> None:
    """Have each writer fill a draft, and put the drafts in place once all are complete."""
    drafts: dict[Path, Path] = {}
    try:
        for target, write in writers.items():
            with _explained(target):
                drafts[target] = _draft(target)
                write(drafts[target])
                if target.exists():
                    shutil.copymode(target, drafts[target])
        for target, draft in drafts.items():
            with _explained(target):
                draft.replace(target)
    finally:
        for draft in drafts.values():
            draft.unlink(missing_ok=True)
