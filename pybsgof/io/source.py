"""From a path, standard input or an open file to bytes, and from bytes to text."""

import codecs
import difflib
import importlib
import io
import os
import re
import sys
import zlib
from typing import IO, Any

from pybsgof.errors import DataError
from pybsgof.io.limits import check_lines
from pybsgof.samples.columns.table import option

MAX_BYTES = 100_000_000
"""The largest file, before and after unpacking."""

_PACKERS = {b"\x1f\x8b": "gzip", b"\xfd7zXZ\x00": "lzma"}
_PACKERS |= {b"BZh%d1AY" % level: "bz2" for level in range(1, 10)}
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_CONTROLS = [chr(code) for code in (*range(9), *range(14, 26))]
_PUNCTUATION = rb"[\x85\x91-\x97\xa0]"
"""The ellipsis, quotation marks, bullet, dashes and fixed space of Windows-1252."""
_SIGNS = b"\x80\x84\x99\xa7\xa9\xab\xae\xb0\xb1\xb2\xb3\xb5\xb7\xba\xbb\xd7"
_FOREIGN = {
    b"%PDF": "a PDF document",
    b"PAR1": "a Parquet file",
    b"{\\rtf": "a rich-text document",
}


def too_large(name: str) -> DataError:
    """The error for a file past the limit."""
    return DataError(f"{name} is too large; the limit is {MAX_BYTES // 10**6} MB.")


def load(path: Any) -> tuple[str, bytes]:
    """The name by which messages call the source, and its content, unpacked."""
    if isinstance(path, str) and path == "-":
        name = "standard input"
        content = _drain(getattr(sys.stdin, "buffer", sys.stdin), name)
    elif hasattr(path, "read"):
        name = os.path.basename(str(getattr(path, "name", "the file")))
        content = _drain(path, name)
    elif isinstance(path, str | os.PathLike):
        name, content = _open(os.fsdecode(path))
    else:
        raise DataError(
            f"Expected a path, '-' or an open file; got {type(path).__name__}. "
            "Numbers in memory go to pybsgof.Sample."
        )
    content = _unpack(content, name)
    if not content:
        raise DataError(f"{name} is empty.")
    return name, content


def _open(path: str) -> tuple[str, bytes]:
    name = os.path.basename(path)
    if "://" in path:
        raise DataError(f"{path} is a web address. Download the file and give its path.")
    path = os.path.expanduser(path)
    try:
        if os.path.getsize(path) > MAX_BYTES:
            raise too_large(name)
        with open(path, "rb") as file:
            return name, _drain(file, name)
    except DataError:
        raise
    except FileNotFoundError:
        raise DataError(f"There is no file {path!r}.{_nearest_file(path)}") from None
    except (OSError, ValueError) as error:
        raise DataError(f"Cannot open {path!r}: {getattr(error, 'strerror', error)}.") from None


def _nearest_file(path: str) -> str:
    folder, name = os.path.split(path)
    try:
        nearest = difflib.get_close_matches(name, os.listdir(folder or "."), n=1, cutoff=0.8)
    except OSError:
        return ""
    return f" Did you mean {os.path.join(folder, nearest[0])!r}?" if nearest else ""


def _drain(file: IO[Any], name: str) -> bytes:
    try:
        content = file.read(MAX_BYTES + 1)
    except UnicodeDecodeError as error:
        raise DataError(f"{name} is not {error.encoding} text. Open it in binary mode.") from None
    if len(content) > MAX_BYTES:
        raise too_large(name)
    return content.encode("utf-8-sig", "replace") if isinstance(content, str) else content


def _unpack(content: bytes, name: str) -> bytes:
    packer = next((module for mark, module in _PACKERS.items() if content.startswith(mark)), None)
    if packer is None:
        return content
    module = importlib.import_module(packer)
    try:
        with module.open(io.BytesIO(content)) as file:
            return _drain(file, name)
    except (OSError, EOFError, zlib.error, getattr(module, "LZMAError", OSError)):
        raise DataError(f"{name} is compressed, but damaged or cut short.") from None


def decode(content: bytes, name: str, encoding: str | None) -> tuple[str, list[str]]:
    """The text of a file, and a note if its encoding had to be guessed."""
    for mark, kind in _FOREIGN.items():
        if content.startswith(mark):
            raise DataError(f"{name} is {kind}. Save the data as CSV or .xlsx.")
    check_lines(content, name)
    marked = next((codec for mark, codec in _MARKS.items() if content.startswith(mark)), None)
    codec = marked or encoding or _unmarked_encoding(content)
    try:
        text = content.decode(codec).rstrip("\x00\x1a")  # Padding, and the end mark of DOS.
    except (LookupError, TypeError):
        raise DataError(f"Unknown encoding {encoding!r}. Try utf-8, utf-16 or cp1252.") from None
    except ValueError as error:
        row = content.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise DataError(
            f"{name} is not {codec} text at row {row}. Retype that row, or name the encoding with "
            f"{option('encoding')}."
        ) from None
    if any(control in text for control in _CONTROLS):
        raise DataError(f"{name} is not text, a workbook or an R file (.rds, .RData).")
    guessed = not (marked or encoding or codec.startswith("utf"))
    note = f"The file is not UTF-8, and was read as {codec}; {option('encoding')} overrides that."
    return text.replace("\ufeff", ""), [note] if guessed else []


def _unmarked_encoding(content: bytes) -> str:
    even, odd = content[0:2000:2].count(0), content[1:2000:2].count(0)
    if abs(even - odd) > len(content[:2000]) / 4:
        return "utf-16-le" if odd > even else "utf-16-be"
    if content.isascii():
        return "utf-8"
    text = content.decode(errors="replace")
    broken = text.count("\ufffd") - content.count("\ufffd".encode())
    sound = len(text) - len(text.encode("ascii", "ignore")) - broken
    # Mostly sound UTF-8 with a stray byte is refused as UTF-8, not garbled by a code page.
    return "utf-8" if sound >= 3 * broken else _code_page(content)


def _code_page(content: bytes) -> str:
    """Western text has accents one or two at a time, too few for a statistical detector."""
    if b"\r" in content and b"\n" not in content and re.search(rb"[A-Za-z][\x80-\x9f]", content):
        return "mac_roman"  # Excel's "CSV (Macintosh)".
    runs = set(re.findall(rb"[\x80-\xff]{3,}", content))
    letters = (part.strip(_SIGNS) for run in runs for part in re.split(_PUNCTUATION, run))
    if any(len(part) > 2 for part in letters) or re.search(rb"[\x81\x8d\x8f\x90\x9d]", content):
        import charset_normalizer

        best = charset_normalizer.from_bytes(content).best()
        if best is not None and not best.encoding.startswith("utf"):
            return best.encoding
    # In Excel's "CSV (MS-DOS)", accented letters are signs that no Windows word holds.
    return (
        "cp850"
        if re.search(rb"[A-Za-z][\x82\xa1\xa2\xa4]|[a-z]\x87[a-z\xc6\xe4]|[Nn]\xc6o", content)
        else "cp1252"
    )
